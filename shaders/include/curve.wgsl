// The curve that an invocation works on, and its points and derivatives.

#import de_casteljau.wgsl
#import include/structs.rs

// Homogeneous control points, measured from the first point P0: a row of w (P - P0) for each axis,
// and then a row of the weights w if the curve is rational.
alias Curve = array<Row, DIMENSION + RATIONAL>;
alias Vector = array<f32, DIMENSION>;

// Filled by local_curves.wgsl or caller_curves.wgsl.
var<private> curve: Curve;

// A point of the curve, measured from P0, and the first and second derivative there.
struct Jet {
    point: Vector,
    first: Vector,
    second: Vector,
}

// (1 - t, t) after `taken` of so many equal steps.
fn step_parameter(taken: u32, steps: u32) -> vec2f {
    return vec2(f32(steps - taken), f32(taken)) / f32(steps);
}

// (1 - t, t) for a t in units of 1 / T_ONE.
fn exact_parameter(t: u32) -> vec2f {
    return vec2(f32(T_ONE - t), f32(t)) * (1.0 / f32(T_ONE));
}

// The jet that has this value, first and second derivative in each homogeneous row.
fn jet_of(homogeneous: array<vec3f, DIMENSION + RATIONAL>) -> Jet {
    var jet: Jet;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        var h = homogeneous[axis];
        if RATIONAL == 1u { // static
            // The homogeneous divide, and the quotient rule.
            let w = homogeneous[DIMENSION];
            h.x = h.x / w.x;
            h.y = (h.y - h.x * w.y) / w.x;
            h.z = (h.z - 2.0 * h.y * w.y - h.x * w.z) / w.x;
        }
        jet.point[axis] = h.x;
        jet.first[axis] = h.y;
        jet.second[axis] = h.z;
    }
    return jet;
}

// Evaluates `curve` at t, with s = 1 - t.
fn jet_at(s: f32, t: f32) -> Jet {
    var homogeneous: array<vec3f, DIMENSION + RATIONAL>;
    for (var axis = 0u; axis < DIMENSION + RATIONAL; axis++) { // unroll if SMALL
        let triangle = de_casteljau(curve[axis], s, t);
        homogeneous[axis] = vec3(triangle.rest[0], triangle.first_derivative, triangle.second_derivative);
    }
    return jet_of(homogeneous);
}
