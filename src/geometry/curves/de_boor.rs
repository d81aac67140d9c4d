//! A point or a derivative of a B-spline curve on one knot span.
//!
//! Method: C. de Boor, "On calculating with B-splines", Journal of Approximation Theory 6 (1972).

use crate::geometry::{Homogeneous, MAX_DEGREE};

/// The derivative of `order` 0, 1 or 2 at `u`. `rows` are the n + 1 homogeneous control points that
/// act on the span, and `knots` the 2n knots around it. Unless `rational`, the weights are 1.
pub(super) fn derivative(
    rows: Homogeneous,
    knots: &[f64],
    rational: bool,
    u: f64,
    order: usize,
) -> Vec<f64> {
    // The derivatives of one column, up to `order`.
    let jet = |column: usize| {
        let mut values = [0.0; MAX_DEGREE + 1];
        values.iter_mut().zip(rows.rows()).for_each(|(value, row)| *value = row[column]);
        let (mut knots, mut jet) = (knots, [0.0; 3]);
        jet[0] = de_boor(values, knots, u);
        for derivative in &mut jet[1..=order.min(rows.degree())] {
            knots = differentiate(&mut values, knots);
            *derivative = de_boor(values, knots, u);
        }
        jet
    };
    let dimension = rows.counts[1] - 1;
    let w = if rational { jet(dimension) } else { [1.0, 0.0, 0.0] };
    let quotient = |h: [f64; 3]| {
        let point = h[0] / w[0];
        let first = (h[1] - point * w[1]) / w[0];
        [point, first, (h[2] - 2.0 * first * w[1] - point * w[2]) / w[0]][order]
    };
    (0..dimension).map(jet).map(quotient).collect()
}

/// The value at `u` of the spline with these 2n `knots` and the first n + 1 of `values`.
fn de_boor(mut values: [f64; MAX_DEGREE + 1], knots: &[f64], u: f64) -> f64 {
    let n = knots.len() / 2;
    for round in 0..n {
        for i in 0..n - round {
            let (from, to) = (knots[i + round], knots[i + n]);
            let (s, t) = ((to - u) / (to - from), (u - from) / (to - from));
            values[i] = s * values[i] + t * values[i + 1];
        }
    }
    values[0]
}

/// Replaces the values of a spline of degree n ≥ 1 by those of its derivative, and returns the
/// derivative's knots.
fn differentiate<'a>(values: &mut [f64], knots: &'a [f64]) -> &'a [f64] {
    let n = knots.len() / 2;
    for i in 0..n {
        values[i] = n as f64 * (values[i + 1] - values[i]) / (knots[i + n] - knots[i]);
    }
    &knots[1..2 * n - 1]
}
