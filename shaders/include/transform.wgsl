// The uniform of a frame without a camera, which says how distances are measured.

// The host has divided the first three fields by the most that the caller's transform can lengthen a
// vector. So an error in the caller's coordinates is no larger after `linear`.
struct Transform {
    // The linear part of the caller's transform, for the first SPATIAL axes.
    linear: mat3x3f,
    // The factor for any axes after the third.
    scale: f32,
    tolerance: f32,
    // How far the host's rounding may have moved curves, as in subdividing them.
    host_error: f32,
}

@group(0) @binding(8) var<uniform> transform: Transform;

// The tolerance in the caller's units, times a factor. The product stays finite.
fn coarsened_tolerance(factor: f32) -> f32 {
    return min(transform.tolerance, 1e34 / factor) * factor;
}
