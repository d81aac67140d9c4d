// A curve of a frame in fixed point, for views so close that the rounding of f32 would take much of
// the tolerance. Parts are cut and vertices evaluated in integers. It takes up to three axes.
//
// Method: docs/camera.md, "Curves".

#import include/control_points.wgsl
#import include/fixed.wgsl
#import include/float.wgsl
#import include/structs.rs

// Homogeneous control points (w p, w). A polynomial curve has only p.
alias FixedCurve = array<vec4i, DEGREE + 1u>;

// The integers p stand for the point `origin` + `unit` p.
struct Quantization {
    origin: vec3f,
    // A power of two, and its inverse.
    unit: f32,
    scale: f32,
    // The power of two that takes the largest weight to FIXED_RANGE or just below.
    weight_scale: f32,
    // The least weight of a control point, where the largest is 1 or just below.
    least_weight: f32,
    // No control point is further from zero, or from the middle of their box.
    magnitude: f32,
    radius: f32,
}

var<private> quantization: Quantization;
var<private> fixed_curve: FixedCurve;

fn control_point(index: u32) -> vec3f {
    var point = vec3f();
    for (var axis = 0u; axis < AXES; axis++) { // unroll
        point[axis] = control_word(index, axis);
    }
    return point;
}

// The least power of two that is no less than `value`, and its inverse. Both are exact.
fn power_above(value: f32) -> vec2f {
    let exponent = (bitcast<u32>(value) + 0x7fffffu) >> 23u;
    return bitcast<vec2f>(vec2(exponent, 254u - exponent) << vec2(23u));
}

// Sets `quantization` for the selected curve.
fn choose_quantization() {
    var low = control_point(0u);
    var high = low;
    var weights = vec2(MAX_FRAME_WEIGHT, MIN_FRAME_WEIGHT);
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        low = min(low, control_point(i));
        high = max(high, control_point(i));
        if WEIGHTED == 1u { // static
            weights = vec2(min(weights.x, control_word(i, AXES)), max(weights.y, control_word(i, AXES)));
        }
    }
    let magnitude = norm(max(abs(low), abs(high)));
    // The origin is only near the middle of the box, so the range has a little to spare.
    let range = power_above(0.501 * largest(high - low) + 1e-6 * magnitude + 1e-25);
    let unit = range.x * (1.0 / f32(FIXED_RANGE));
    let scale = range.y * f32(FIXED_RANGE);
    // A multiple of 2^15 units, which `load_fixed_curve` can subtract exactly.
    let origin = round((low + high) * (scale * 0x1p-16f)) * (unit * 0x1p15f);
    let inverse = power_above(weights.y).y;
    let least_weight = select(1.0, weights.x * inverse, WEIGHTED == 1u);
    let radius = 0.5 * norm(high - low);
    quantization = Quantization(origin, unit, scale, inverse * f32(FIXED_RANGE), least_weight, magnitude, radius);
}

// Sets `quantization` and `fixed_curve` from the selected curve.
fn load_fixed_curve() {
    choose_quantization();
    let scale = quantization.scale * 0x1p-15f;
    let origin = round(quantization.origin * scale);
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        // The bits above and below 2^15 units go apart, so that no difference in f32 rounds.
        let point = control_point(i) * scale;
        let upper = trunc(point);
        fixed_curve[i] = vec4(vec3i(upper - origin) * 0x8000 + vec3i(round((point - upper) * 0x1p15f)), 0);
        if WEIGHTED == 1u { // static
            let weight = max(i32(round(control_word(i, AXES) * quantization.weight_scale)), 1);
            fixed_curve[i] = vec4(scaled(fixed_curve[i], vec4(2 * weight)).xyz, weight);
        }
    }
}

// De Casteljau's recurrence: the control points of the part from t to 1. At a high degree the levels
// stay a loop, in which each goes over all points, so that no index is a variable.
fn part_after(points: FixedCurve, t: i32) -> FixedCurve {
    var p = points;
    if FIXED_UNROLLED == 1u { // static
        for (var level = 0u; level < DEGREE; level++) { // unroll
            for (var i = 0u; i < DEGREE - level; i++) { // unroll
                p[i] = fixed_mix(p[i], p[i + 1u], t);
            }
        }
    } else {
        for (var level = 0u; level < DEGREE; level++) {
            for (var i = 0u; i < DEGREE; i++) { // unroll
                p[i] = fixed_mix(p[i], p[i + 1u], select(0, t, i + level < DEGREE));
            }
        }
        // A compiler does not see that a missing axis stays zero through the loop, and would keep it.
        const present = vec4(true, AXES > 1u, AXES > 2u, WEIGHTED == 1u);
        for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
            p[i] = select(vec4(0), p[i], present);
        }
    }
    return p;
}

// The loaded curve's point at the fraction t, in the caller's coordinates.
fn fixed_point_at(t: i32) -> vec3f {
    let homogeneous = part_after(fixed_curve, t)[0];
    var point = homogeneous.xyz;
    if WEIGHTED == 1u { // static
        point = divided(homogeneous);
    }
    return quantization.origin + vec3f(point) * quantization.unit;
}
