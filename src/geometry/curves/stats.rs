//! Statistics of a whole batch, from which a job is planned before any curve is read again.
//!
//! Method: Wang's formula, in R. Goldman, "Pyramid Algorithms" (2003), section 5.6.3, and for
//! rational curves "`fastest`" in docs/tolerance.md.

use std::ops::Range;

use super::batch::Batch;
use super::curve::CurveRef;
use crate::geometry::float::{larger, largest, norm, root_of_dimension, smaller};
use crate::geometry::rounding::{self, MAX_WEIGHT_RATIO};

/// A value for the even axes and one for the odd. Keeping them apart until they are read lets one
/// instruction update both.
type Pair = [f64; 2];

/// Sums and maxima over a batch's curves, updated as each curve is added. That must take a few
/// nanoseconds, so lengths, which need roots, are only bounded.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BatchStats {
    /// The largest magnitude of a coordinate, on curves up to degree 1 and on the others.
    straight_size: Pair,
    curved_size: Pair,
    /// The largest magnitude of a coordinate of Pᵢ − P₀, above degree 1.
    extent: Pair,
    /// Together at least the sum of the squares of [`CurveRef::wang_factor`].
    wang_squares: Pair,
    /// How many scalar interpolations it takes to evaluate one point on every curve.
    pub work: u64,
    /// Bit n is set if some curve has degree n.
    pub degrees: u128,
    /// Whether some curve is not [well-conditioned](CurveRef::is_well_conditioned).
    pub ill_conditioned: bool,
}

impl BatchStats {
    /// Counts `curve` in. Unless it `starts_path`, its first point has been counted.
    #[inline(always)]
    pub fn add(&mut self, curve: CurveRef, starts_path: bool) {
        let (n, dimension) = (curve.degree(), curve.dimension);
        self.work += (n * (n + 1) / 2 * dimension) as u64;
        self.degrees |= 1 << n;
        let well_conditioned = curve.is_well_conditioned();
        self.ill_conditioned |= !well_conditioned;
        let size = |i: usize, axis: usize| curve.points[i * dimension + axis].abs();
        if n < 2 {
            if starts_path {
                raise(&mut self.straight_size, dimension, 0..1, size);
            }
            return raise(&mut self.straight_size, dimension, n..n + 1, size);
        }
        raise(&mut self.curved_size, dimension, 0..n + 1, size);
        raise(
            &mut self.extent,
            dimension,
            1..n + 1,
            #[inline(always)]
            |i, axis| curve.offset(i, axis).abs(),
        );
        // A length is at most the sum of its coordinates' magnitudes.
        for axis in 0..dimension {
            let difference = match curve.weights {
                None => largest_of(
                    2..n + 1,
                    #[inline(always)]
                    |i| curve.second_difference(i, axis).abs(),
                ),
                Some(weights) if well_conditioned => curve.rational_difference_on(axis, weights),
                Some(_) => 0.0,
            };
            self.wang_squares[axis % 2] += wang_constant(n) * difference;
        }
    }

    /// The largest magnitude of a coordinate.
    #[inline]
    pub fn max_coordinate(&self) -> f64 {
        larger(larger(self.straight_size[0], self.straight_size[1]), self.max_curved_coordinate())
    }

    /// The same for curves above degree 1, which alone get vertices between their ends.
    #[inline]
    pub fn max_curved_coordinate(&self) -> f64 {
        larger(self.curved_size[0], self.curved_size[1])
    }
}

impl Batch {
    /// The largest [`CurveRef::rounding_bound`] of a curve above degree 1. It reads all of those.
    pub(crate) fn rounding_bound(&self) -> f64 {
        largest(self.curved().map(|curve| curve.rounding_bound()))
    }

    /// At least [`rounding_bound`](Self::rounding_bound), in constant time.
    #[inline(always)]
    pub(crate) fn rounding_ceiling(&self) -> f64 {
        let (BatchStats { extent, degrees, .. }, dimension) = (self.stats(), self.dimension());
        // Plane polynomial curves up to degree 3 get a constant, so that a short job computes less.
        let per_radius = match (degrees >> 4, dimension, self.is_rational()) {
            (0, 2, false) => rounding::of_certificate(3, 2, false),
            (.., rational) => {
                rounding::of_certificate((degrees | 1).ilog2() as usize, dimension, rational)
            }
        };
        per_radius * root_of_dimension(dimension) * larger(extent[0], extent[1])
    }

    /// The sum of [`CurveRef::wang_factor`]. It reads all curves above degree 1.
    pub(crate) fn wang_sum(&self) -> f64 {
        self.curved().map(|curve| curve.wang_factor()).sum()
    }

    /// At least the square of [`wang_sum`](Self::wang_sum), by Cauchy and Schwarz, in constant time.
    #[inline]
    pub(crate) fn wang_square_ceiling(&self) -> f64 {
        let [even, odd] = self.stats().wang_squares;
        f64::from(self.nonlinear().len() as u32) * (even + odd)
    }

    fn curved(&self) -> impl Iterator<Item = CurveRef<'_>> {
        self.nonlinear().iter().map(|record| self.curve_ref(record.curve as usize))
    }
}

/// Raises `pair` to the largest `value(point, axis)` over these points.
#[inline(always)]
fn raise(
    pair: &mut Pair,
    dimension: usize,
    points: Range<usize>,
    value: impl Fn(usize, usize) -> f64,
) {
    for axis in 0..dimension {
        pair[axis % 2] = larger(pair[axis % 2], largest_of(points.clone(), |i| value(i, axis)));
    }
}

/// The largest value at these indices, of which there is at least one.
#[inline(always)]
fn largest_of(indices: Range<usize>, value: impl Fn(usize) -> f64) -> f64 {
    // A `fold` may stay a call, which slows the filling of a batch by a fifth.
    let mut max = value(indices.start);
    for i in indices.start + 1..indices.end {
        max = larger(max, value(i));
    }
    max
}

/// One step over a whole curve of this degree is off by at most this times a second difference.
#[inline(always)]
pub(crate) fn wang_constant(degree: usize) -> f64 {
    (degree * degree.saturating_sub(1)) as f64 / 8.0
}

impl CurveRef<'_> {
    /// Whether the weights are positive and within [`MAX_WEIGHT_RATIO`] of each other.
    #[inline]
    pub fn is_well_conditioned(&self) -> bool {
        self.weights.is_none_or(|weights| {
            let max = largest(weights.iter().copied());
            weights.iter().all(|weight| weight * MAX_WEIGHT_RATIO >= max)
        })
    }

    /// Whether an ill-conditioned curve's smaller end weight times its radius is too small for
    /// `f64`. The end weights are the least that the denominator, and so the scale of the
    /// numerator, can come down to.
    pub fn underflows(&self) -> bool {
        if self.is_well_conditioned() {
            return false;
        }
        let end_weight = self.weight(0).min(self.weight(self.degree()));
        let radius = self.radius();
        radius > 0.0 && end_weight * radius < 1e-280
    }

    /// The largest distance of a control point from the first.
    #[inline]
    pub fn radius(&self) -> f64 {
        let offset = |(p, o): (&f64, &f64)| p - o;
        let points = self.points.chunks_exact(self.dimension).skip(1);
        let offsets = points.map(|point| point.iter().zip(self.first()).map(offset));
        let square = largest(offsets.clone().map(|point| point.map(|x| x * x).sum()));
        if square > 1e-280 && square < 1e280 { square.sqrt() } else { largest(offsets.map(norm)) }
    }

    /// The largest magnitude of a coordinate of w·(P − P₀), which is finite for directions too.
    pub fn homogeneous_size(&self) -> f64 {
        let row = |index| (0..self.dimension).map(move |axis| self.local(index, axis));
        largest((0..=self.degree()).flat_map(row))
    }

    /// Bounds the rounding in a well-conditioned curve's certificate, divided by the unit roundoff.
    #[inline]
    pub fn rounding_bound(&self) -> f64 {
        let rational = self.weights.is_some();
        rounding::of_certificate(self.degree(), self.dimension, rational) * self.radius()
    }

    /// This over √T is Wang's count, before it is rounded up: so many equal steps keep a
    /// well-conditioned curve within T. The rounding of its second differences is not included.
    pub fn wang_factor(&self) -> f64 {
        let (n, axes) = (self.degree(), 0..self.dimension);
        let difference = match self.weights {
            None => {
                largest((2..=n).map(|i| norm(axes.clone().map(|a| self.second_difference(i, a)))))
            }
            Some(weights) if self.is_well_conditioned() => self.rational_difference(weights),
            Some(_) => 0.0,
        };
        (wang_constant(n) * difference).sqrt()
    }

    /// What takes the second difference's place on a rational curve: max (|Δ²H| + ρ·|Δ²w|) / min w,
    /// with c the chord's middle, H = w·(P − c) and ρ = max |P − c|.
    fn rational_difference(&self, w: &[f64]) -> f64 {
        let (n, axes) = (self.degree(), 0..self.dimension);
        let centred = |i: usize, axis: usize| self.offset(i, axis) - self.offset(n, axis) / 2.0;
        let radius = largest((0..=n).map(|i| norm(axes.clone().map(|axis| centred(i, axis)))));
        let second = |[a, b, c]: [f64; 3]| a - 2.0 * b + c;
        let difference = |i: usize| {
            let of_points = |axis| second([i - 1, i, i + 1].map(|j| w[j] * centred(j, axis)));
            norm(axes.clone().map(of_points)) + radius * second([w[i - 1], w[i], w[i + 1]]).abs()
        };
        largest((1..n).map(difference)) / w.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// [`rational_difference`](Self::rational_difference) for one coordinate, with each term at its
    /// largest. It takes one pass and no root.
    #[inline(always)]
    fn rational_difference_on(&self, axis: usize, weights: &[f64]) -> f64 {
        let (origin, middle) = (self.points[axis], self.offset(weights.len() - 1, axis) / 2.0);
        let (mut radius, mut least, mut differences) = (0.0, f64::INFINITY, [0.0; 2]);
        let mut earlier = [[0.0; 2]; 2];
        for (i, (point, &weight)) in
            self.points.chunks_exact(self.dimension).zip(weights).enumerate()
        {
            let centred = point[axis] - origin - middle;
            (radius, least) = (larger(radius, centred.abs()), smaller(least, weight));
            let [a, b, c] = [earlier[0], earlier[1], [weight * centred, weight]];
            if i >= 2 {
                differences =
                    [0, 1].map(|k| larger(differences[k], (a[k] - 2.0 * b[k] + c[k]).abs()));
            }
            earlier = [b, c];
        }
        (differences[0] + radius * differences[1]) / least
    }

    /// A coordinate of Pᵢ − P₀.
    #[inline(always)]
    fn offset(&self, i: usize, axis: usize) -> f64 {
        self.points[i * self.dimension + axis] - self.points[axis]
    }

    /// A coordinate of Pᵢ − 2Pᵢ₋₁ + Pᵢ₋₂, rounded at the curve's size and not at its place.
    #[inline(always)]
    fn second_difference(&self, i: usize, axis: usize) -> f64 {
        let before = if i == 2 { 0.0 } else { self.offset(i - 2, axis) };
        (self.offset(i, axis) - self.offset(i - 1, axis)) - (self.offset(i - 1, axis) - before)
    }
}
