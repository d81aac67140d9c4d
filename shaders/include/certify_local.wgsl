// How curves/certify.wgsl proves a segment in f32: on the local curve, whose unit is the distance to keep.

#import include/certificate.wgsl
#import include/local_curves.wgsl

// Whether the part between two parameters, in units of 1 / T_ONE, may be one segment.
fn part_passes(index: u32, start: u32, end: u32) -> bool {
    load_local_curve(index);
    cut(start, max(end, 1u));
    return passes();
}
