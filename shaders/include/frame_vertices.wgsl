// How curves/emit.wgsl writes the vertices of a frame in f32, in the caller's coordinates.

#import include/caller_curves.wgsl
#import include/curve.wgsl
#import include/store_segment.wgsl

fn load_curve_to_emit(index: u32) {
    select_curve(index);
    load_selected_curve();
}

fn emit_step(vertex: u32, path: u32, taken: u32, steps: u32) {
    store_segment_start(vertex, path, point_at(step_parameter(taken, steps)));
}

// t is in units of 1 / T_ONE.
fn emit_at(vertex: u32, path: u32, t: u32) {
    store_segment_start(vertex, path, point_at(exact_parameter(t)));
}
