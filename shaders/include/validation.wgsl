// Checks the numbers of a frame's curve, which the caller's own shaders may have written.

#import include/control_points.wgsl
#import include/curve_params.wgsl
#import include/status.wgsl
#import include/structs.rs

@group(0) @binding(3) var<storage, read> entries: array<CurveEntry>;

// Selects the group's curve of this index, and returns whether its numbers are within their limits.
// If not, the status names its path. Arithmetic on NaN and infinity is undefined in WGSL, so the
// bits are compared: positive floats are in the order of their bits.
fn select_and_validate(index: u32) -> bool {
    select_curve(index);
    var valid = true;
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll if SMALL
        for (var axis = 0u; axis < AXES; axis++) { // unroll
            valid &= (bitcast<u32>(control_word(i, axis)) & 0x7fffffffu) <= bitcast<u32>(MAX_FRAME_COORDINATE);
        }
        if WEIGHTED == 1u { // static
            let weight = bitcast<u32>(control_word(i, AXES));
            valid &= weight >= bitcast<u32>(MIN_FRAME_WEIGHT) && weight <= bitcast<u32>(MAX_FRAME_WEIGHT);
        }
    }
    if !valid {
        // The largest complement is the lowest path.
        atomicMax(&refinements[STATUS_BAD_PATH], ~(entries[group.first_curve + index].path >> 1u));
    }
    return valid;
}
