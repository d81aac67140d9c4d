// Fixed-point arithmetic, for work under a camera. A close view magnifies the rounding of f32 until it
// takes the whole tolerance. Integers round up to 32 times less, and give the same bits in every
// shader and on every device.
//
// A coordinate or a weight is an integer of magnitude below FIXED_RANGE, so that the difference of two
// is at most FRACTION_ONE. A fraction, such as t, runs from 0 to FRACTION_ONE. Errors are counted in
// units of the last bit.
//
// Method: docs/camera.md, "Rounding".

const FIXED_RANGE = 1i << 29u;
const FRACTION_ONE = 1i << 30u;

// value * fraction / FRACTION_ONE, for |value| <= FRACTION_ONE. The error is less than 1, and none for
// the fractions 0 and 1. WGSL has no wide product, so it is made of halves of 15 bits. The product of
// the low halves is left out, and rounding the middle ones up makes good for it.
fn scaled(value: vec4i, fraction: vec4i) -> vec4i {
    const half = vec4(15u);
    const mask = vec4(0x7fffi);
    let middle = (value >> half) * (fraction & mask) + (value & mask) * (fraction >> half);
    return (value >> half) * (fraction >> half) + ((middle + mask) >> half);
}

// One step of De Casteljau's recurrence. The result lies from a to b, with an error of less than 1.
fn fixed_mix(a: vec4i, b: vec4i, t: i32) -> vec4i {
    return a + scaled(b - a, vec4(t));
}

// part / whole as a fraction, rounded down, for part <= whole <= 2^24. It divides six bits at a time.
fn fraction_of(part: u32, whole: u32) -> i32 {
    var quotient = 0u;
    var remainder = part;
    for (var digit = 0u; digit < 5u; digit++) { // unroll
        let next = (remainder << 6u) / whole;
        remainder = (remainder << 6u) - next * whole;
        quotient = (quotient << 6u) + next;
    }
    return i32(quotient);
}

// The homogeneous divide of (w p, w), where a weight of 1 is FIXED_RANGE. The weight must be positive,
// and p within FIXED_RANGE. An estimate in f32 is corrected by its remainder, so p is off by less than
// 4 FIXED_RANGE / w. The last bit may differ from shader to shader.
fn divided(point: vec4i) -> vec3i {
    const limit = vec3(f32(FIXED_RANGE));
    let inverse = f32(FIXED_RANGE) / f32(max(point.w, 1));
    let estimate = vec3i(clamp(vec3f(point.xyz) * inverse, -limit, limit));
    let remainder = point.xyz - scaled(vec4(estimate, 0), vec4(2 * max(point.w, 0))).xyz;
    return estimate + vec3i(clamp(vec3f(remainder) * inverse, -limit, limit));
}
