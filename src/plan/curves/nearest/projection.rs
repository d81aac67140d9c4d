//! The point of one curve with positive weights that is nearest to a query point, by branch and bound.
//!
//! The squared distance along a part of the curve is a rational function in Bernstein form, so its
//! least coefficient bounds it from below. A part that may hold a nearer point than the best so far
//! is split: at the minimum that Newton's method finds, if the coefficients show just one, and else
//! in the middle. Newton's method only speeds the search up; the bounds alone end it.
//!
//! Method: X.-D. Chen, J.-H. Yong, G. Wang, J.-C. Paul and G. Xu, "Computing the minimum distance
//! between a point and a NURBS curve", Computer-Aided Design 40 (2008).

use crate::geometry::CurveRef;
use crate::geometry::float::{largest, norm, unit_scale};
use crate::geometry::homogeneous::descend;

/// Every third split is in the middle, so at this depth a part is smaller than its rounding error.
const MAX_DEPTH: u32 = 3 * 64;

const MAX_NEWTON_STEPS: usize = 16;

/// After a step this small, the next would be lost in rounding.
const LAST_STEP: f64 = 1e-9;

/// A range of the curve's t, and how many splits led to it.
#[derive(Clone, Copy)]
struct Part {
    range: [f64; 2],
    depth: u32,
}

/// A curve as seen from a query point, and scratch memory that is kept from curve to curve.
#[derive(Default)]
pub(super) struct Projection {
    /// How many numbers a row has: w·(P − query)·`scale`, and then w.
    stride: usize,
    scale: f64,
    /// The parts that are still to be searched, and their control points as rows, part after part.
    parts: Vec<Part>,
    rows: Vec<f64>,
    scratch: Vec<f64>,
    /// The binomial coefficients of the curve's degree.
    binomials: Vec<f64>,
    /// The coefficients of the squared distance along the last part.
    squares: Vec<f64>,
}

impl Projection {
    /// The t within `range` and the distance of the curve's nearest point, if that is nearer than
    /// `radius`. The distance is the least but for rounding at the size of the control points' offsets
    /// from the query.
    pub fn nearest(
        &mut self,
        curve: CurveRef,
        range: [f64; 2],
        query: &[f64],
        radius: f64,
    ) -> Option<(f64, f64)> {
        self.load(curve, range, query);
        let length = self.rows.len();
        // Scaled offsets are below 2 on each axis, and a coefficient sums this many rounded terms.
        let terms = (2 * curve.degree() + curve.dimension) as f64;
        let rounding = 2.0 * f64::EPSILON * terms * (curve.dimension as f64).sqrt();
        let (mut best, mut least) = (None, radius * self.scale);
        while let Some(Part { range: [from, to], depth }) = self.parts.pop() {
            let start = self.rows.len() - length;
            for (t, row) in [(from, start), (to, start + length - self.stride)] {
                let (point, weight) = self.rows[row..][..self.stride].split_at(curve.dimension);
                let distance = norm(point.iter().copied()) / weight[0];
                if distance < least {
                    (best, least) = (Some(t), distance);
                }
            }
            self.square(start);
            let lower_bound = self.squares.iter().fold(f64::MAX, |a, b| a.min(*b)).max(0.0).sqrt();
            if lower_bound >= least - rounding || depth == MAX_DEPTH {
                self.rows.truncate(start);
                continue;
            }
            let guess = single_minimum(&self.squares).filter(|_| depth % 3 != 2);
            let t = guess.map_or(0.5, |guess| self.newton(start, guess));
            self.split(start, t);
            let middle = (from + t * (to - from)).min(to);
            let halves = [[middle, to], [from, middle]];
            self.parts.extend(halves.map(|range| Part { range, depth: depth + 1 }));
        }
        best.map(|t| (t, least / self.scale))
    }

    /// Sets `points` to the control points of the part of `curve` in `range`.
    pub fn control_points(&mut self, curve: CurveRef, range: [f64; 2], points: &mut Vec<f64>) {
        self.load(curve, range, curve.first());
        points.clear();
        for row in self.rows.chunks_exact(self.stride) {
            let point = row.iter().zip(curve.first());
            points.extend(point.map(|(h, origin)| origin + h / row[curve.dimension] / self.scale));
        }
    }

    /// Makes the part of `curve` in `range` the only one to be searched.
    fn load(&mut self, curve: CurveRef, range @ [from, to]: [f64; 2], query: &[f64]) {
        let offsets = curve.points.iter().zip(query.iter().cycle()).map(|(x, query)| x - query);
        (self.stride, self.scale) = (curve.dimension + 1, unit_scale(largest(offsets)));
        self.rows.clear();
        for (index, point) in curve.points.chunks_exact(curve.dimension).enumerate() {
            let (weight, scale) = (curve.weight(index), self.scale);
            self.rows
                .extend(point.iter().zip(query).map(|(x, query)| (x - query) * scale * weight));
            self.rows.push(weight);
        }
        let length = self.rows.len();
        if to < 1.0 {
            self.split(0, to);
            self.rows.drain(..length);
        }
        if from > 0.0 {
            self.split(0, from / to);
            self.rows.truncate(length);
        }
        self.parts.clear();
        self.parts.push(Part { range, depth: 0 });
        let n = curve.degree();
        if self.binomials.len() != n + 1 {
            self.binomials = vec![1.0; n + 1];
            (0..n).for_each(|i| {
                self.binomials[i + 1] = self.binomials[i] * (n - i) as f64 / (i + 1) as f64
            });
        }
    }

    /// Replaces the last part, whose rows begin at `start`, by its part after `t` and then that before.
    fn split(&mut self, start: usize, t: f64) {
        let (stride, mut end) = (self.stride, self.rows.len());
        while end > start {
            self.rows.extend_from_within(start..start + stride);
            descend(&mut self.rows[start..end], stride, t);
            end -= stride;
        }
    }

    /// Sets `squares` for the last part: the coefficients of |H|² over those of w², for rows (H, w).
    fn square(&mut self, start: usize) {
        let (stride, n) = (self.stride, self.binomials.len() - 1);
        let row = |index: usize| self.rows[start + index * stride..][..stride].split_at(stride - 1);
        self.squares.clear();
        self.squares.extend((0..=2 * n).map(|k| {
            let (mut numerator, mut denominator) = (0.0, 0.0);
            for i in k.saturating_sub(n)..=k / 2 {
                let ((a, a_weight), (b, b_weight)) = (row(i), row(k - i));
                let count = if 2 * i == k { 1.0 } else { 2.0 };
                let factor = count * self.binomials[i] * self.binomials[k - i];
                numerator += factor * a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
                denominator += factor * a_weight[0] * b_weight[0];
            }
            numerator / denominator
        }));
    }

    /// Improves a guess `t` at the one minimum of the distance along the last part. It stays in [0, 1].
    fn newton(&mut self, start: usize, mut t: f64) -> f64 {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..MAX_NEWTON_STEPS {
            let [slope, curvature] = self.derivatives(start, t);
            *(if slope < 0.0 { &mut low } else { &mut high }) = t;
            let step = slope / curvature;
            let is_inside = (low..=high).contains(&(t - step));
            t = if is_inside { t - step } else { f64::midpoint(low, high) };
            if is_inside && step.abs() <= LAST_STEP {
                break;
            }
        }
        t
    }

    /// The first and the second derivative of half the squared distance along the last part.
    fn derivatives(&mut self, start: usize, t: f64) -> [f64; 2] {
        let (stride, n) = (self.stride, self.binomials.len() - 1);
        self.scratch.clear();
        self.scratch.extend_from_slice(&self.rows[start..]);
        for count in (4..=n + 1).rev() {
            descend(&mut self.scratch[..count * stride], stride, t);
        }
        // One column's value and derivatives, from the last levels of De Casteljau's triangle.
        let jet = |column: usize| {
            let at = |row: usize| self.scratch[row * stride + column];
            let lerp = |a: f64, b: f64| (1.0 - t) * a + t * b;
            if n == 1 {
                return [lerp(at(0), at(1)), at(1) - at(0), 0.0];
            }
            let (a, b, n) = (lerp(at(0), at(1)), lerp(at(1), at(2)), n as f64);
            [lerp(a, b), n * (b - a), n * (n - 1.0) * (at(0) - 2.0 * at(1) + at(2))]
        };
        let w = jet(stride - 1);
        (0..stride - 1).map(jet).fold([0.0; 2], |[slope, curvature], h| {
            let point = h[0] / w[0];
            let first = (h[1] - point * w[1]) / w[0];
            let second = (h[2] - 2.0 * first * w[1] - point * w[2]) / w[0];
            [slope + point * first, curvature + first * first + point * second]
        })
    }
}

/// If the coefficients fall and then rise, the function has one minimum inside. Returns a guess at it:
/// where the control polygon of the derivative crosses zero.
fn single_minimum(coefficients: &[f64]) -> Option<f64> {
    let last = coefficients.len() - 1;
    let turn =
        coefficients.windows(2).position(|pair| pair[1] > pair[0]).filter(|&turn| turn > 0)?;
    let [before, least, after] = [turn - 1, turn, turn + 1].map(|index| coefficients[index]);
    let crossing = (before - least) / ((before - least) + (after - least));
    coefficients[turn..].is_sorted().then(|| ((turn - 1) as f64 + crossing) / (last - 1) as f64)
}
