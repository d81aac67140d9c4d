// Cuts a part out of a curve in fixed point, and takes it to f32 from an origin of its own. The errors of f32
// then shrink with the part.

#import include/control_points.wgsl
#import include/fixed.wgsl
#import include/fixed_curve.wgsl
#import include/structs.rs

struct FixedPart {
    // A point next to the part's first, in the caller's coordinates.
    base: vec3f,
    // No control point is further from `base`.
    radius: f32,
    least_weight: f32,
    // (w (Q - base), w) of each control point Q. No weight is above 1.
    points: array<vec4f, DEGREE + 1u>,
}

var<private> fixed_part: FixedPart;

// Sets `fixed_part` to the group's curve of this index between two parameters, which are in units of
// 1 / T_ONE.
fn cut_fixed(index: u32, start: u32, end: u32) {
    select_curve(index);
    load_fixed_curve();
    var points = fixed_curve;
    if end - start < T_ONE {
        // The recurrence keeps the part after t, so the part before `end` is cut from the reverse.
        let fractions = vec2(i32(T_ONE - end) * (FRACTION_ONE / i32(T_ONE)), fraction_of(start, max(end, 1u)));
        for (var side = 0u; side < 2u; side++) { // unroll if FIXED_UNROLLED
            var reverse: FixedCurve;
            for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
                reverse[i] = points[DEGREE - i];
            }
            points = part_after(reverse, select(fractions.y, fractions.x, side == 0u));
        }
    }
    // The base is an integer that f32 holds exactly.
    var base = vec3f(points[0].xyz);
    if WEIGHTED == 1u { // static
        const range = f32(FIXED_RANGE);
        base = round(clamp(base * (range / f32(points[0].w)), vec3(-range), vec3(range)));
    }
    var radius = 0.0;
    var least_weight = 1.0;
    for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
        var weighted_base = vec3i(base);
        var weight = 1.0;
        if WEIGHTED == 1u { // static
            weighted_base = scaled(vec4(weighted_base, 0), vec4(2 * points[i].w)).xyz;
            weight = f32(points[i].w) * (1.0 / f32(FIXED_RANGE));
        }
        let offset = vec3f(points[i].xyz - weighted_base);
        radius = max(radius, dot(offset, offset) / (weight * weight));
        least_weight = min(least_weight, weight);
        fixed_part.points[i] = vec4(offset * quantization.unit, weight);
    }
    fixed_part.base = quantization.origin + base * quantization.unit;
    fixed_part.radius = sqrt(radius) * quantization.unit;
    fixed_part.least_weight = least_weight;
}
