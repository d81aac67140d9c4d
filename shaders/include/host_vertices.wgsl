// How curves/emit.wgsl writes vertices that the host reads back. They stay in the curve's local
// origin and scale, which the host undoes in f64. The host also copies the curves' ends, so only the
// vertices between them are written: each one's coordinates, and then its t if PARAMETERS = 1.

#import include/curve.wgsl
#import include/curve_params.wgsl
#import include/local_curves.wgsl
#import include/store_point.wgsl

fn load_curve_to_emit(index: u32) {
    load_local_curve(index);
}

// Writes the vertex at `at` = (1 - t, t), if it is in the range that this dispatch is to write.
fn emit(vertex: u32, path: u32, at: vec2f) {
    // A vertex before the range wraps around to a large number.
    let within = vertex - group.first_vertex;
    if at.y > 0.0 && within < group.vertices {
        let first = (group.output_start + within) * (DIMENSION + PARAMETERS);
        store_point(first, jet_at(at.x, at.y).point);
        if PARAMETERS == 1u { // static
            vertices[first + DIMENSION] = at.y;
        }
    }
}

fn emit_step(vertex: u32, path: u32, taken: u32, steps: u32) {
    emit(vertex, path, step_parameter(taken, steps));
}

fn emit_at(vertex: u32, path: u32, t: u32) {
    emit(vertex, path, exact_parameter(t));
}
