//! The true distance from a piece of a curve to its segment, by branch and bound.
//!
//! One direction is enough. The piece runs from one end of the segment to the other, so each point
//! of the segment is the foot of a point of the piece, or is nearer to its end than the vertex.
//!
//! Method: docs/tolerance.md, "Rounding".

use crate::geometry::CurveParameter;
use crate::reference::{de_casteljau, exact_scale, keep_start};

/// A result may fall short of the true distance by this fraction, unless the tolerance is between.
pub(super) const PRECISION: f64 = 1e-3;

/// Rounding can keep a hull from closing in. Weights of 10²⁵⁰ take some thousand halvings.
pub(super) const MAX_HALVINGS: usize = 100_000;

/// Reusable memory for the branch and bound.
#[derive(Default)]
pub(super) struct DeviationSearch {
    /// A stack of the parts that may still hold a further point, as homogeneous control points.
    parts: Vec<f64>,
}

impl DeviationSearch {
    /// The largest distance from `segment` of the curve between `from` and `to`, or `known` if that
    /// is larger. `curve` holds rows (w·P, w), and lengths are in units of the tolerance.
    pub fn deviation(
        &mut self,
        curve: &[f64],
        interval: [CurveParameter; 2],
        segment: [&[f64]; 2],
        known: f64,
    ) -> f64 {
        let stride = segment[0].len() + 1;
        let size = curve.len();
        cut(curve, stride, interval, &mut self.parts);
        let mut worst = known;
        for _ in 0..MAX_HALVINGS {
            let Some(start) = self.parts.len().checked_sub(size) else { break };
            let part = &mut self.parts[start..];
            let scale = exact_scale(part.iter().skip(stride - 1).step_by(stride).copied());
            // All control points bound the distance from above; the two ends bound it from below.
            let mut hull = 0.0f64;
            for (index, row) in part.chunks_exact_mut(stride).enumerate() {
                row.iter_mut().for_each(|value| *value *= scale);
                let distance = distance(row, segment);
                hull = hull.max(distance);
                if index == 0 || (index + 1) * stride == size {
                    worst = worst.max(distance);
                }
            }
            if hull <= (worst * (1.0 + PRECISION)).max(PRECISION) && (hull <= 1.0 || worst > 1.0) {
                self.parts.truncate(start);
                continue;
            }
            halve(&mut self.parts, size, stride);
        }
        worst
    }
}

/// Sets `part` to the rows of `curve` between two parameters, or empties it if both are 0.
#[inline]
pub(super) fn cut(
    curve: &[f64],
    stride: usize,
    [from, to]: [CurveParameter; 2],
    part: &mut Vec<f64>,
) {
    part.clear();
    if to.t > 0.0 {
        part.extend_from_slice(curve);
        let t = from.t / to.t;
        keep_start(part, stride, to.s, to.t);
        de_casteljau(part, stride, (from.s - t * to.s).max(0.0), t);
    }
}

/// Replaces the last part of a stack, which has `size` values, by its halves.
#[inline]
pub(super) fn halve(parts: &mut Vec<f64>, size: usize, stride: usize) {
    // Where the end weights differ, the middle of the shape is not at t = 1/2.
    let start = parts.len() - size;
    let (first, last) = (parts[start + stride - 1], parts[start + size - 1]);
    let even = first < 2.0 * last && last < 2.0 * first;
    let inverse_degree = stride as f64 / (size - stride) as f64;
    let ratio = if even { 1.0 } else { (first / last).powf(inverse_degree) };
    let (s, t) = (1.0 / (1.0 + ratio), ratio / (1.0 + ratio));
    parts.extend_from_within(start..);
    keep_start(&mut parts[start..][..size], stride, s, t);
    de_casteljau(&mut parts[start + size..], stride, s, t);
}

/// The distance of a homogeneous point from a segment. It is infinite if the weight is not
/// positive, because the convex hull then bounds nothing.
#[inline]
fn distance(row: &[f64], [from, to]: [&[f64]; 2]) -> f64 {
    let weight = row[from.len()];
    if weight <= 0.0 {
        return f64::INFINITY;
    }
    let inverse = weight.recip();
    let offsets = || (0..from.len()).map(|a| (row[a] * inverse - from[a], to[a] - from[a]));
    let (along, length) = offsets().fold((0.0, 0.0), |(a, l), (p, c)| (a + p * c, l + c * c));
    let foot = if length > 0.0 { (along / length).clamp(0.0, 1.0) } else { 0.0 };
    let square: f64 = offsets().map(|(p, c)| (p - foot * c).powi(2)).sum();
    if square.is_nan() { f64::INFINITY } else { square.sqrt() }
}
