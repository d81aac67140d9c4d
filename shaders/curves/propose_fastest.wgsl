// One invocation per curve, lines aside. Writes to `proposals` how many equal steps of t keep the
// tolerance. The count is a proven bound, so no certify stage follows.
//
// Method: Wang's formula, from the largest second difference of the control points (R. Goldman,
// "Pyramid Algorithms", 2003, section 5.6.3). docs/tolerance.md extends it to rational curves.

#import de_casteljau.wgsl
#import include/curve.wgsl
#import include/curve_params.wgsl
#import include/local_curves.wgsl
#import include/status.wgsl
#import include/structs.rs

@group(0) @binding(4) var<storage, read_write> proposals: array<u32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let index = begin(id);
    if index >= group.curves {
        return;
    }
    load_local_curve(index);
    var weights: Row;
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        weights[i] = select(1.0, curve[DIMENSION + RATIONAL - 1u][i], RATIONAL == 1u);
    }
    // Squared lengths: of each control point from the middle of the chord, and of each second
    // difference of the homogeneous points about that middle.
    var distances: Row;
    var differences: Row;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll if SMALL
        var row = curve[axis];
        let middle = 0.5 * row[DEGREE] / weights[DEGREE];
        for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
            row[i] -= middle * weights[i];
            distances[i] += (row[i] / weights[i]) * (row[i] / weights[i]);
        }
        for (var i = 1u; i < DEGREE; i++) { // unroll
            let second = (row[i + 1u] - row[i]) - (row[i] - row[i - 1u]);
            differences[i] += second * second;
        }
    }
    var radius = 0.0;
    var least_weight = weights[0];
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        radius = max(radius, distances[i]);
        least_weight = min(least_weight, weights[i]);
    }
    radius = sqrt(radius);
    // For a rational curve, the second differences of the weights count too.
    var largest = 0.0;
    for (var i = 1u; i < DEGREE; i++) { // unroll
        let second = (weights[i + 1u] - weights[i]) - (weights[i] - weights[i - 1u]);
        largest = max(largest, sqrt(differences[i]) + radius * abs(second));
    }
    if FRAME == 1u { // static
        // For a curve in fixed point, frame/localize.wgsl has not taken its own rounding off the
        // tolerance, and has left the curve's radius in the head.
        largest += LOCAL_ROUNDING * bitcast<f32>(proposals[group.heads_start + group.first_curve + index] & ~HEAD_FIXED);
    }
    largest = (largest + DIFFERENCE_ROUNDING * radius) / least_weight;
    let count = ceil(sqrt(f32(DEGREE * (DEGREE - 1u)) / (8.0 * PASS_FRACTION) * largest));
    if count > f32(MAX_SEGMENTS) {
        raise_flag(FLAG_UNPROVEN);
    }
    proposals[group.first_curve + index] = u32(clamp(count, 1.0, f32(MAX_SEGMENTS)));
}
