// How curves/emit.wgsl writes the vertices of a frame that it evaluates in fixed point. They are stored
// as f32, in the caller's coordinates.

#import include/curve.wgsl
#import include/curve_params.wgsl
#import include/fixed.wgsl
#import include/fixed_curve.wgsl
#import include/store_segment.wgsl
#import include/structs.rs

fn load_curve_to_emit(index: u32) {
    select_curve(index);
}

fn emit(vertex: u32, path: u32, t: i32) {
    // The start is copied, so that curves that meet share their vertex bit for bit. A curve that is
    // out of view or invalid has no other.
    var point = control_point(0u);
    if t > 0 {
        load_fixed_curve();
        point = fixed_point_at(t);
    }
    var coordinates: Vector;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        coordinates[axis] = point[axis];
    }
    store_segment_start(vertex, path, coordinates);
}

fn emit_step(vertex: u32, path: u32, taken: u32, steps: u32) {
    emit(vertex, path, fraction_of(taken, steps));
}

// t is in units of 1 / T_ONE.
fn emit_at(vertex: u32, path: u32, t: u32) {
    emit(vertex, path, i32(t) * (FRACTION_ONE / i32(T_ONE)));
    if group.parameters == 1u && vertex < group.vertices {
        indices[vertex - path].x = t;
    }
}
