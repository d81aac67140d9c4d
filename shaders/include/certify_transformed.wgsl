// How curves/certify.wgsl proves a segment of a curve that the caller's transform magnifies past the
// reach of f32: it is cut in fixed point, and only then transformed.

#import include/certificate.wgsl
#import include/fixed_part.wgsl
#import include/fixed_rounding.wgsl
#import include/status.wgsl
#import include/transform.wgsl

// Whether the part between two parameters, in units of 1 / T_ONE, may be one segment.
// frame/localize.wgsl has reported it if the tolerance cannot be proven.
fn part_passes(index: u32, start: u32, end: u32) -> bool {
    cut_fixed(index, start, end);
    let factor = coarsening();
    let distance_limit = certified_distance(rounding_in_space(quantization.least_weight), coarsened_tolerance(factor), factor);
    let limit = distance_limit - PART_ROUNDING * fixed_part.radius;
    let inverse = 1.0 / max(limit, distance_limit / 16.0);
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        let point = vec4((transform.linear * fixed_part.points[i].xyz) * inverse, fixed_part.points[i].w);
        for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
            part[axis][i] = point[axis];
        }
        part[DIMENSION][i] = point.w; // if RATIONAL == 1u
    }
    return passes() && limit >= distance_limit / 16.0;
}
