// Interval arithmetic on four numbers at once. Each result is widened for its own rounding.
//
// Method: R. Moore, "Interval Analysis" (1966).

#import include/float.wgsl

struct Interval {
    low: vec4f,
    high: vec4f,
}

fn empty_interval() -> Interval {
    return Interval(vec4(1e30), vec4(-1e30));
}

fn including(a: Interval, value: vec4f) -> Interval {
    return Interval(min(a.low, value), max(a.high, value));
}

fn magnitude(a: Interval) -> vec4f {
    return max(-a.low, a.high);
}

fn widened(a: Interval, by: vec4f) -> Interval {
    return Interval(a.low - by, a.high + by);
}

fn rounded_out(a: Interval) -> Interval {
    return widened(a, 16.0 * ROUNDOFF * magnitude(a));
}

// For a positive factor.
fn multiple(factor: f32, a: Interval) -> Interval {
    return rounded_out(Interval(factor * a.low, factor * a.high));
}

fn minus(a: Interval, b: Interval) -> Interval {
    return rounded_out(Interval(a.low - b.high, a.high - b.low));
}

// Each number of `a` times the last of `b`.
fn times_last(a: Interval, b: Interval) -> Interval {
    let by_low = Interval(min(a.low * b.low.w, a.high * b.low.w), max(a.low * b.low.w, a.high * b.low.w));
    return rounded_out(including(including(by_low, a.low * b.high.w), a.high * b.high.w));
}
