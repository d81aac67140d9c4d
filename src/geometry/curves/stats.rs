//! Statistics of a whole batch, from which a job is planned before any curve is read again.
//!
//! Method: Wang's formula, in R. Goldman, "Pyramid Algorithms" (2003), section 5.6.3, and for
//! rational curves "`fastest`" in docs/tolerance.md.

use super::curve::CurveRef;
use crate::geometry::float::{largest, norm, unit_scale};
use crate::geometry::rounding::{self, MAX_WEIGHT_RATIO};

/// Sums and maxima over a batch's curves, updated as each curve is added.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct BatchStats {
    /// The largest magnitude of a coordinate.
    pub max_coordinate: f64,
    /// The same for curves above degree 1, which alone get vertices between their ends.
    pub max_curved_coordinate: f64,
    /// The largest [`CurveRef::rounding_bound`] of a curve above degree 1.
    pub rounding_bound: f64,
    /// The sum of [`CurveRef::wang_factor`] over those curves.
    pub wang_sum: f64,
    /// How many scalar interpolations it takes to evaluate one point on every curve.
    pub work: f64,
    /// Bit n is set if some curve has degree n.
    pub degrees: u128,
    /// Whether some curve is not [well-conditioned](CurveRef::is_well_conditioned).
    pub ill_conditioned: bool,
}

/// What a curve's size and shape mean for flattening it. Both are zero up to degree 1.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct CurveStats {
    /// See [`CurveRef::rounding_bound`].
    pub rounding_bound: f64,
    /// See [`CurveRef::wang_factor`].
    pub wang_factor: f64,
}

impl BatchStats {
    /// Counts `curve` in, and returns its own statistics.
    #[inline(always)]
    pub fn add(&mut self, curve: CurveRef) -> CurveStats {
        let degree = curve.degree();
        let max_coordinate = largest(curve.points.iter().copied());
        raise(&mut self.max_coordinate, max_coordinate);
        self.work += (degree * (degree + 1) / 2 * curve.dimension) as f64;
        self.degrees |= 1 << degree;
        self.ill_conditioned |= !curve.is_well_conditioned();
        let stats = curve.stats();
        if degree > 1 {
            raise(&mut self.max_curved_coordinate, max_coordinate);
            raise(&mut self.rounding_bound, stats.rounding_bound);
            self.wang_sum += stats.wang_factor;
        }
        stats
    }
}

/// Sets `max` to the larger number. Neither is NaN, so one instruction does it, unlike `f64::max`.
#[inline(always)]
fn raise(max: &mut f64, value: f64) {
    *max = if *max > value { *max } else { value };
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
        let end_weight = self.weight(0).min(self.weight(self.degree()));
        let radius = self.radius();
        !self.is_well_conditioned() && radius > 0.0 && end_weight * radius < 1e-280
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
    #[inline]
    pub fn wang_factor(&self) -> f64 {
        self.stats().wang_factor
    }

    #[inline(always)]
    fn stats(&self) -> CurveStats {
        let (degree, rational) = (self.degree(), self.weights.is_some());
        if degree < 2 {
            return CurveStats::default();
        }
        let (mut radius, mut difference) = self.radius_and_difference(1.0);
        if !(radius > 1e-100 && radius < 1e100) {
            (radius, difference) = self.rescaled_radius_and_difference();
        }
        CurveStats {
            rounding_bound: rounding::of_certificate(degree, self.dimension, rational) * radius,
            wang_factor: ((degree * (degree - 1)) as f64 / 8.0 * difference).sqrt(),
        }
    }

    /// The [radius](Self::radius) and the largest second difference of the curve times `scale`,
    /// which must keep their squares in range.
    #[inline(always)]
    fn radius_and_difference(&self, scale: f64) -> (f64, f64) {
        let offset =
            |i: usize, a: usize| (self.points[i * self.dimension + a] - self.points[a]) * scale;
        let (mut radius, mut difference) = (self.square(|a| offset(1, a)), 0.0);
        for i in 2..self.degree() + 1 {
            raise(&mut radius, self.square(|a| offset(i, a)));
            let before = |a| if i == 2 { 0.0 } else { offset(i - 2, a) };
            let second =
                self.square(|a| (offset(i, a) - offset(i - 1, a)) - (offset(i - 1, a) - before(a)));
            difference = if i == 2 || second > difference { second } else { difference };
        }
        match self.weights {
            None => (radius.sqrt(), difference.sqrt()),
            Some(weights) => (radius.sqrt(), self.rational_difference(weights, scale)),
        }
    }

    #[cold]
    fn rescaled_radius_and_difference(self) -> (f64, f64) {
        let scale = unit_scale(self.radius());
        let (radius, difference) = self.radius_and_difference(scale);
        (radius / scale, difference / scale)
    }

    /// What takes the second difference's place on a rational curve: max (|Δ²H| + ρ·|Δ²w|) / min w,
    /// with c the chord's middle, H = w·(P − c) and ρ = max |P − c|. Zero if it is ill-conditioned.
    #[inline(always)]
    fn rational_difference(&self, w: &[f64], scale: f64) -> f64 {
        if !self.is_well_conditioned() {
            return 0.0;
        }
        let n = self.degree();
        let offset =
            |i: usize, a: usize| (self.points[i * self.dimension + a] - self.points[a]) * scale;
        let centred = |i: usize, a: usize| offset(i, a) - offset(n, a) / 2.0;
        let radius = largest((0..n + 1).map(|i| self.square(|a| centred(i, a)))).sqrt();
        let difference = |i: usize| {
            let second =
                |value: &dyn Fn(usize) -> f64| value(i - 1) - 2.0 * value(i) + value(i + 1);
            self.square(|a| second(&|j| w[j] * centred(j, a))).sqrt()
                + radius * second(&|j| w[j]).abs()
        };
        largest((1..n).map(difference)) / w.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The squared length of the vector with this coordinate on each axis.
    #[inline(always)]
    fn square(&self, coordinate: impl Fn(usize) -> f64) -> f64 {
        (1..self.dimension).fold(coordinate(0).powi(2), |sum, a| sum + coordinate(a).powi(2))
    }
}
