//! Knot vectors of B-splines: their spans, their basis functions, and the Bézier form of a span.
//!
//! Method: W. Boehm, "Inserting new knots into B-spline curves", Computer-Aided Design 12 (1980),
//! and C. de Boor, "On calculating with B-splines", Journal of Approximation Theory 6 (1972).

use glam::DVec3;

use super::MAX_DEGREE;
use super::fault::{Fault, check_finite};

/// Checks a knot vector for a spline of `points` control points, and returns the spline's degree.
pub(crate) fn check_knots(points: usize, knots: &[f64]) -> Result<usize, Fault> {
    check_finite(knots)?;
    let degree = knots.len().checked_sub(points + 1).filter(|&degree| degree < points);
    let degree = degree.ok_or(Fault::KnotCount { points, knots: knots.len() })?;
    if degree > MAX_DEGREE {
        return Err(Fault::Degree(degree));
    }
    if let Some(before) = knots.windows(2).position(|pair| pair[1] < pair[0]) {
        return Err(Fault::FallingKnot(before + 1));
    }
    if knots[degree] == knots[points] { Err(Fault::EmptyKnotRange) } else { Ok(degree) }
}

/// The index of the knot that begins the span of `t`, which is never empty. A knot belongs to the
/// span that begins there. At or past an end of the valid range it is the span at that end.
pub(crate) fn find_span(knots: &[f64], degree: usize, t: f64) -> usize {
    let valid = &knots[degree..knots.len() - degree];
    let (first, last) = (valid[0], valid[valid.len() - 1]);
    // `max` also turns NaN into a number.
    degree + valid.partition_point(|&knot| knot <= t.max(first) && knot < last) - 1
}

/// Fills `basis` with the B-spline basis functions that act on the span that begins at knot `span`:
/// the value of each at `t`, and its first and second derivative. Its length sets the degree.
pub(crate) fn basis_functions(knots: &[f64], span: usize, t: f64, basis: &mut [DVec3]) {
    basis[0] = DVec3::X;
    for degree in 1..basis.len() {
        // Each function of one degree less adds to two neighbouring functions of this degree.
        let mut carried = DVec3::ZERO;
        for (at, function) in basis[..degree].iter_mut().enumerate() {
            let (from, to) = (knots[span + 1 + at - degree], knots[span + 1 + at]);
            let slope = function.truncate() * degree as f64 / (to - from);
            let falling = DVec3::new(function.x * ((to - t) / (to - from)), -slope.x, -slope.y);
            let rising = DVec3::new(function.x * ((t - from) / (to - from)), slope.x, slope.y);
            (*function, carried) = (carried + falling, rising);
        }
        basis[degree] = carried;
    }
}

/// Turns the n + 1 control points that act on a knot span, rows of `stride` numbers, into the
/// span's Bézier points. `knots` are the 2n knots around it; the middle two are its ends.
pub(crate) fn span_to_bezier(rows: &mut [f64], stride: usize, knots: &[f64]) {
    for_each_insertion(knots.len() / 2, |step| {
        let ([s, t], Insertion { target, left, .. }) = (step.factors(knots), step);
        for c in 0..stride {
            rows[target * stride + c] =
                s * rows[left * stride + c] + t * rows[(left + 1) * stride + c];
        }
    });
}

/// One step of knot insertion: point `target` becomes a blend of points `left` and `left + 1`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Insertion {
    pub target: usize,
    pub left: usize,
    /// Among the 2n knots around the span: the inserted one, and those on either side of it.
    knots: [usize; 3],
}

impl Insertion {
    /// The factors of the two points, given the 2n knots around the span.
    #[inline]
    pub fn factors(self, knots: &[f64]) -> [f64; 2] {
        let [at, from, to] = self.knots.map(|index| knots[index]);
        [(to - at) / (to - from), (at - from) / (to - from)]
    }
}

/// Visits the steps that turn a span of degree `n` into Bézier form, in order. The span's start,
/// and then its end, is inserted as a knot until its multiplicity is n.
#[inline(always)]
pub(crate) fn for_each_insertion(n: usize, mut visit: impl FnMut(Insertion)) {
    for round in 1..n {
        for i in 0..n - round {
            visit(Insertion { target: i, left: i, knots: [n - 1, i + round - 1, i + n] });
        }
    }
    for round in 1..n {
        for i in (round + 1..n + 1).rev() {
            visit(Insertion { target: i, left: i - 1, knots: [n, n - 1, n + i - round] });
        }
    }
}
