// Proves that a part of `curve` is within a distance of 1 of its chord, from the part's control points.
//
// Method: "The certificate" in docs/tolerance.md, whose symbols the comments use. With n = DEGREE, Q
// are the part's control points, F their nearest points on the chord, and e = Q - F. The part passes
// if either of two bounds on its distance does:
//
// - The hull bound is the largest |e|.
// - The fit bound is exact for a parabola. The offset from the chord is t (1 - t) times a curve with
//   the control points f[i] = e[i] w[i] n (n - 1) / (i (n - i)). That curve is bounded by the line
//   through its ends, m + x δ with x = 2t - 1, plus the largest distance of an f from that line. The
//   sum is divided by the least weight.

#import de_casteljau.wgsl
#import include/curve.wgsl
#import include/structs.rs

// The homogeneous control points of the part that is being certified.
var<private> part: Curve;

// Sets `part` to `curve` between two parameters, which are in units of 1 / T_ONE.
fn cut(start: u32, end: u32) {
    // The (s, t) of the two splits: at `end` on the reversed curve, and at start / end on the rest.
    let at_end = vec2(f32(end), f32(T_ONE - end)) * (1.0 / f32(T_ONE));
    let at_start = vec2(f32(end - start), f32(start)) / f32(end);
    for (var axis = 0u; axis < DIMENSION + RATIONAL; axis++) { // unroll if SMALL
        var row = curve[axis];
        // The recurrence keeps the part after t, so the part before is cut from the reverse.
        for (var side = 0u; side < 2u; side++) { // unroll if SMALL
            var reverse: Row;
            for (var i = 0u; i < DEGREE + 1u; i++) { // unroll
                reverse[i] = row[DEGREE - i];
            }
            let at = select(at_start, at_end, side == 0u);
            row = de_casteljau(reverse, at.x, at.y).rest;
        }
        part[axis] = row;
    }
}

// The weight of a control point of `part`.
fn part_weight(i: u32) -> f32 {
    return select(1.0, part[DIMENSION + RATIONAL - 1u][i], RATIONAL == 1u);
}

// A ratio that evens the weights out. Multiplying weight i by ratio^i changes only the curve's
// parameter and not its shape, so any ratio is valid.
fn balancing_ratio() -> f32 {
    var inner = 0.0;
    for (var i = 1u; i < DEGREE; i++) { // unroll
        inner += part_weight(i);
    }
    // The clamp keeps ratio^DEGREE between 1/8 and 8.
    const most = 1.0 + 2.0 / f32(DEGREE);
    return clamp((inner + part_weight(0u)) / (inner + part_weight(DEGREE)), 1.0 / most, most);
}

// Q[i] - Q[0].
fn from_start(i: u32) -> Vector {
    var point: Vector;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        point[axis] = part[axis][i] / part_weight(i) - part[axis][0] / part_weight(0u); // if RATIONAL == 1u
        point[axis] = part[axis][i] - part[axis][0]; // if RATIONAL == 0u
    }
    return point;
}

fn dot_product(a: Vector, b: Vector) -> f32 {
    var sum = 0.0;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        sum += a[axis] * b[axis];
    }
    return sum;
}

// e[i]. `inverse` is 1 over the squared length of the chord.
fn offset_from_chord(i: u32, chord: Vector, inverse: f32) -> Vector {
    var offset = from_start(i);
    // The foot on the segment, not on its line: a collinear curve can overshoot its ends.
    let foot = saturate(dot_product(offset, chord) * inverse);
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        offset[axis] -= foot * chord[axis];
    }
    return offset;
}

// Whether `part` is within PASS_FRACTION, a little less than 1, of its chord. It takes one control
// point after another, and so needs few registers besides `part`.
fn passes() -> bool {
    let chord = from_start(DEGREE);
    let inverse = 1.0 / max(dot_product(chord, chord), 1e-20);
    // The weights are evened out as they are used.
    let ratio = balancing_ratio(); // if RATIONAL == 1u
    let ratio = 1.0; // if RATIONAL == 0u
    var last_weight = part_weight(DEGREE - 1u);
    for (var i = 1u; i < DEGREE; i++) { // unroll
        last_weight *= ratio;
    }

    // The fitted line runs from the first f to the last. Their sum and difference are 2m and 2δ.
    var first = offset_from_chord(1u, chord, inverse);
    let last = offset_from_chord(DEGREE - 1u, chord, inverse);
    var hull = max(dot_product(first, first), dot_product(last, last));
    var sum: Vector;
    var difference: Vector;
    for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
        first[axis] *= part_weight(1u) * ratio * f32(DEGREE);
        sum[axis] = last[axis] * (last_weight * f32(DEGREE)) + first[axis];
        difference[axis] = last[axis] * (last_weight * f32(DEGREE)) - first[axis];
    }

    // `hull` and `residual` are the largest squared lengths: of an e, and of how far an f is from the line.
    var residual = 0.0;
    var power = ratio;
    var least_weight = min(min(part_weight(0u), part_weight(1u) * ratio), last_weight);
    for (var i = 2u; i < DEGREE - 1u; i++) { // unroll
        power *= ratio;
        let weight = part_weight(i) * power;
        least_weight = min(least_weight, weight);
        var offset = offset_from_chord(i, chord, inverse);
        hull = max(hull, dot_product(offset, offset));
        let factor = weight * (f32(DEGREE * (DEGREE - 1u)) / f32(i * (DEGREE - i)));
        for (var axis = 0u; axis < DIMENSION; axis++) { // unroll
            offset[axis] = offset[axis] * factor - first[axis] - difference[axis] * (f32(i - 1u) / f32(DEGREE - 2u));
        }
        residual = max(residual, dot_product(offset, offset));
    }
    // `power` becomes ratio^(DEGREE - 1), for the weight of the part's end.
    power *= ratio; // if DEGREE > 2u
    least_weight = min(least_weight, part_weight(DEGREE) * power * ratio);

    let mean = dot_product(sum, sum);
    let slope = dot_product(difference, difference);
    // At least the square of the largest (1 - x²)(2m + 2xδ). By Cauchy and Schwarz,
    // |a + x b|² ≤ (1 + λx²)(|a|² + |b|² / λ), and the three pairs of factors are for λ = 2, 5 and 20.
    let peak = min(mean + 0.5 * slope, min(1.28 * mean + 0.256 * slope, 3.43 * mean + 0.1715 * slope));
    let fit = 0.125 * sqrt(peak) + 0.25 * sqrt(residual);
    return hull <= PASS_FRACTION * PASS_FRACTION || fit <= PASS_FRACTION * least_weight;
}
