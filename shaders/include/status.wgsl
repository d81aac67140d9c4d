// The status words at the start of `refinements`, for the stages that change them.

#import include/structs.rs

@group(0) @binding(6) var<storage, read_write> refinements: array<atomic<u32>>;

fn raise_flag(flag: u32) {
    atomicOr(&refinements[STATUS_FLAGS], flag);
}

// The factor on the tolerance, by which frame/coarsen.wgsl makes a frame fit its budget. Past
// MAX_COARSENING, every curve is to be one segment.
fn coarsening() -> f32 {
    return max(bitcast<f32>(atomicLoad(&refinements[STATUS_COARSENING])), 1.0);
}
