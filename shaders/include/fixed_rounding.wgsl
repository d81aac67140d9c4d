// What rounding leaves of the tolerance, for a curve that is cut and evaluated in fixed point.
//
// Method: docs/camera.md, "Curves".

#import include/camera.wgsl // if CAMERA == 1u
#import include/fixed_curve.wgsl
#import include/float.wgsl
#import include/transform.wgsl // if CAMERA == 0u

// Three lengths, in the caller's units or in pixels.
struct Rounding {
    // All that rounding can add to the distance between a part and its segment, but for the errors
    // that shrink with the part.
    bound: f32,
    // About how far rounding moves a stored vertex. A smaller distance is not worth more segments.
    resolution: f32,
    // About how far it moves the control points of a part, and with them the certified distance.
    noise: f32,
}

// For a part of the curve of `quantization` that has no weight below `least_weight`.
fn rounding_in_space(least_weight: f32) -> Rounding {
    let unit = quantization.unit * sqrt(f32(AXES));
    var magnified = unit;
    if WEIGHTED == 1u { // static
        // The weight with which a vertex is computed may be this much below the part's.
        const last_bit = 1.0 / f32(FIXED_RANGE);
        magnified = unit / max(least_weight - f32(4u * DEGREE) * last_bit, 64.0 * last_bit);
    }
    // An integer in range is converted to f32 within 16 units, and the sum with the origin rounds.
    let storing = 16.0 * unit + ROUNDOFF * quantization.magnitude;
    // A batch's control points and weights were rounded to f32 too.
    let uploading = f32(TEXTURE) * ROUNDOFF * (quantization.magnitude + f32(WEIGHTED) * quantization.radius);
    let host_error = camera.host_error; // if CAMERA == 1u
    let host_error = transform.host_error; // if CAMERA == 0u
    let bound = (2.0 * CUT_UNITS + VERTEX_UNITS) * magnified + storing + uploading + host_error;
    return Rounding(1.001 * bound, 0.5 * storing, 0.25 * CUT_UNITS * magnified);
}

// The least tolerance that can be proven, in a frame that is coarsened by `factor`.
fn least_tolerance(rounding: Rounding, factor: f32) -> f32 {
    return rounding.bound + factor * rounding.resolution + rounding.noise;
}

// The distance that a segment is certified to. Below the least tolerance it stays what it is there.
fn certified_distance(rounding: Rounding, tolerance: f32, factor: f32) -> f32 {
    return max(tolerance - rounding.bound, factor * rounding.resolution + rounding.noise);
}

// The distance that segments are proposed for: less, so that noise fails few of them. It is in proportion
// to the factor, so that frame/coarsen.wgsl can tell how the segments will fall.
fn proposed_distance(rounding: Rounding, tolerance: f32, factor: f32) -> f32 {
    return max(tolerance - factor * (rounding.bound + rounding.noise), factor * rounding.resolution);
}
