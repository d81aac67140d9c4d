// How curves/certify.wgsl proves a segment under a camera: the part is cut in fixed point, and must be
// out of view with its segment, or near enough to that on the screen.
//
// Method: docs/camera.md, "Curves".

#import include/camera.wgsl
#import include/certificate.wgsl
#import include/fixed_part.wgsl
#import include/fixed_rounding.wgsl
#import include/projection.wgsl
#import include/status.wgsl

// Whether the part between two parameters, in units of 1 / T_ONE, may be one segment. If rounding
// allows no proof, it passes once it is as fine as rounding allows, and the status says so.
fn part_passes(index: u32, start: u32, end: u32) -> bool {
    cut_fixed(index, start, end);
    let placement = place_part();
    if placement.outside != 0u {
        return true;
    }
    let factor = coarsening();
    let tolerance = factor * camera.tolerance;
    let projection = project_part(tolerance, LEAST_SHARE);
    let allowed = certified_distance(projection.rounding, tolerance, factor);
    let limit = allowed - projection.part_error;
    scale_part(max(limit, allowed / 16.0));
    let near_enough = select(crossing_passes(placement, projection, limit), passes(), placement.within_depth);
    let passed = projection.in_front && limit >= allowed / 16.0 && near_enough;
    let least = least_tolerance(projection.rounding, factor);
    if passed && least <= tolerance {
        return true;
    }
    // The rounding is that of the nearest control point, so it is believed only if the rest are near too.
    let finest = passed && projection.furthest <= 2.0 * projection.nearest;
    if finest || end - start <= 1u || (placement.unresolved && !projection.in_front) {
        raise_flag(FLAG_UNPROVEN);
        atomicMax(&refinements[STATUS_LEAST_TOLERANCE], bitcast<u32>(select(0.0, least, projection.in_front)));
        return true;
    }
    return false;
}
