// Loads a curve of a frame into `curve`, and evaluates it in f32, in the caller's coordinates.

#import de_casteljau.wgsl
#import include/control_points.wgsl
#import include/curve.wgsl

// The loaded curve's ends, exactly as the caller gave them.
var<private> first_point: Vector;
var<private> last_point: Vector;

// Fills `curve`, `first_point` and `last_point` from the selected curve.
fn load_selected_curve() {
    var weights: Row;
    if RATIONAL == 1u { // static
        for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
            weights[i] = control_word(i, DIMENSION);
        }
        curve[DIMENSION] = weights;
    }
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll if SMALL
        var row: Row;
        let origin = control_word(0u, axis);
        for (var i = 1u; i < DEGREE + 1u; i++) { // unroll
            row[i] = (control_word(i, axis) - origin) * select(1.0, weights[i], RATIONAL == 1u);
        }
        first_point[axis] = origin;
        last_point[axis] = control_word(DEGREE, axis);
        curve[axis] = row;
    }
}

// The loaded curve's point at `at` = (1 - t, t), in the caller's coordinates. The ends are copied
// and not computed, so that curves that meet share their vertex bit for bit.
fn point_at(at: vec2f) -> Vector {
    var point = jet_at(at.x, at.y).point;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        let inner = select(first_point[axis] + point[axis], last_point[axis], at.x == 0.0);
        point[axis] = select(inner, first_point[axis], at.y == 0.0);
    }
    return point;
}
