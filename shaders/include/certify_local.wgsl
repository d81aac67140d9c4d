// How curves/certify.wgsl proves a segment in f32: on the local curve, whose unit is the distance to keep.

#import include/certificate.wgsl
#import include/local_curves.wgsl

fn load_curve_to_certify(index: u32) {
    load_local_curve(index);
}

// Whether the part between two parameters, in units of 1 / T_ONE, may be one segment.
fn part_passes(start: u32, end: u32) -> bool {
    cut(start, max(end, 1u));
    return passes();
}
