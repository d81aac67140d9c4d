// Reads control points of patches from the caller's buffer, and takes them to fixed point. For a
// batch the host does the same, in src/frame/surfaces/fixed.rs.

#import include/fixed.wgsl
#import include/structs.rs
#import include/tile.wgsl

// Each point's coordinates and then, if WEIGHTS = 1, its weight. They are not multiplied by it.
@group(0) @binding(6) var<storage, read> control_points: array<u32>;
// Lists of indices into `control_points`: one for each patch, or for each seam's curve and corner.
@group(0) @binding(7) var<storage, read> point_indices: array<u32>;

// The box around a list of points, and the scale in which the list is held.
struct Quantiser {
    // Whether all numbers are within their limits. The others count as 1.
    valid: bool,
    low: vec3f,
    high: vec3f,
    origin: vec3f,
    // Powers of two: the length of the last bit, and the size of that of a weight.
    unit: f32,
    weight_unit: f32,
}

fn caller_words(entry: u32) -> vec4u {
    let at = params.point_offset + point_indices[entry] * params.point_stride;
    var words = vec4(control_points[at], control_points[at + 1u], control_points[at + 2u], bitcast<u32>(1.0f));
    if WEIGHTS == 1u { // static
        words.w = control_points[at + 3u];
    }
    return words;
}

// Arithmetic on NaN and infinity is undefined in WGSL, so the bits are compared: positive floats are
// in the order of their bits.
fn is_valid(words: vec4u) -> bool {
    let finite = all((words.xyz & vec3(0x7fffffffu)) <= vec3(bitcast<u32>(MAX_FRAME_COORDINATE)));
    return finite && words.w >= bitcast<u32>(MIN_FRAME_WEIGHT) && words.w <= bitcast<u32>(MAX_FRAME_WEIGHT);
}

fn caller_point(words: vec4u) -> vec4f {
    return bitcast<vec4f>(select(vec4(bitcast<u32>(1.0f)), words, is_valid(words)));
}

// The least power of two in which `size` is less than FIXED_RANGE.
fn unit_for(size: f32) -> f32 {
    return bitcast<f32>((bitcast<u32>(max(size, 1e-21)) & 0x7f800000u) - (28u << 23u));
}

// The exact inverse of a power of two. A quotient may be 2.5 ulp off.
fn inverse_of(unit: f32) -> f32 {
    return bitcast<f32>(0x7f000000u - bitcast<u32>(unit));
}

// For the list of `count` points that begins at this entry of `point_indices`.
fn quantiser(first: u32, count: u32) -> Quantiser {
    var valid = true;
    var low = vec4(MAX_FRAME_COORDINATE);
    var high = -low;
    for (var i = 0u; i < count; i++) {
        let words = caller_words(first + i);
        valid &= is_valid(words);
        low = min(low, caller_point(words));
        high = max(high, caller_point(words));
    }
    // The origin is the end of the box that is nearer to zero, if the other is within twice that. Then
    // subtracting it is exact, by Sterbenz's lemma. Else it is zero.
    let positive = select(vec3(0.0), low.xyz, high.xyz <= 2.0 * low.xyz);
    let origin = select(positive, high.xyz, low.xyz >= 2.0 * high.xyz);
    let sizes = max(high.xyz - origin, origin - low.xyz);
    return Quantiser(valid, low.xyz, high.xyz, origin, unit_for(max(max(sizes.x, sizes.y), sizes.z)), unit_for(high.w));
}

// The point at this entry of `point_indices`, as (w p, w).
fn quantised(scale: Quantiser, entry: u32) -> vec4i {
    let point = caller_point(caller_words(entry));
    let local = vec4(vec3i((point.xyz - scale.origin) * inverse_of(scale.unit)), FIXED_RANGE);
    if WEIGHTS == 1u { // static
        return scaled(local, vec4(2 * max(i32(point.w * inverse_of(scale.weight_unit)), 1)));
    } else {
        return local;
    }
}
