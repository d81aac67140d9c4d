//! The weights of rational curves and patches: their scale, and the roots of their denominator.
//!
//! Method: subdivision and the convex hull property, as in G. Farin, "Curves and Surfaces for
//! CAGD", 5th edition (2002).

use super::float::{largest, unit_scale};
use super::homogeneous::Homogeneous;

/// The signed power of two that makes the first weight positive and every magnitude less than 2.
pub(crate) fn weight_scale(weights: &[f64]) -> f64 {
    unit_scale(largest(weights.iter().copied())).copysign(weights[0])
}

/// Whether a curve's denominator Σ wᵢBᵢ(t) comes within rounding of zero for a t in [0, 1].
pub(crate) fn has_root(weights: &[f64]) -> bool {
    /// A sum this small beside the sum of its terms' magnitudes has few correct digits left.
    const CANCELLED: f64 = 1e-12;
    /// An end weight this small beside the largest one would underflow in products.
    const VANISHED: f64 = 1e-250;

    nearly_vanishes(weights, CANCELLED, VANISHED)
}

/// Whether Σ wᵢBᵢ(t) falls to `cancelled` · Σ |wᵢ|Bᵢ(t) for a t in [0, 1], or an end weight is less
/// than about `vanished` times the largest weight.
pub(crate) fn nearly_vanishes(weights: &[f64], cancelled: f64, vanished: f64) -> bool {
    let scale = weight_scale(weights);
    if [weights[0], weights[weights.len() - 1]].iter().any(|w| w * scale < vanished) {
        return true;
    }
    if weights.iter().all(|w| w * scale >= 0.0) {
        return false;
    }
    // Rows (|w|, w), so that both sums are subdivided together.
    let values = weights.iter().flat_map(|w| [(w * scale).abs(), w * scale]).collect();
    let mut pending = vec![Homogeneous::new(2, values)];
    let is_positive = |row: &[f64]| row[1] > cancelled * row[0];
    // Halving closes in on each of at most 64 minima, and no f64 can be halved 1,100 times.
    for _ in 0..64 * 1100 {
        let Some(part) = pending.pop() else { return false };
        if !is_positive(&part.values[..2]) || !is_positive(&part.values[part.values.len() - 2..]) {
            return true;
        }
        if !part.rows().all(is_positive) {
            pending.extend(part.split(0, 0.5));
        }
    }
    true
}

/// Zeroes each point of weight zero. Such a point has no effect on the curve, and is stored as a
/// direction, so the direction must be the zero vector.
pub(crate) fn erase_weightless(points: &mut [f64], dimension: usize, weights: &[f64]) {
    for (point, _) in points.chunks_exact_mut(dimension).zip(weights).filter(|(_, w)| **w == 0.0) {
        point.fill(0.0);
    }
}
