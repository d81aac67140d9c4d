//! Statistics of a whole batch, from which a job is planned before any curve is read again.
//!
//! Method: Wang's formula, in R. Goldman, "Pyramid Algorithms" (2003), section 5.6.3.

use super::curve::CurveRef;
use crate::geometry::float::{largest, norm};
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

impl BatchStats {
    /// The statistics with `curve` added.
    #[inline]
    pub fn with(mut self, curve: CurveRef) -> Self {
        let degree = curve.degree();
        let max_coordinate = largest(curve.points.iter().copied());
        self.max_coordinate = self.max_coordinate.max(max_coordinate);
        self.work += (degree * (degree + 1) / 2 * curve.dimension) as f64;
        self.degrees |= 1 << degree;
        self.ill_conditioned |= !curve.is_well_conditioned();
        if degree > 1 {
            self.max_curved_coordinate = self.max_curved_coordinate.max(max_coordinate);
            self.rounding_bound = self.rounding_bound.max(curve.rounding_bound());
            self.wang_sum += curve.wang_factor();
        }
        self
    }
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

    /// This over √T is about how many equal steps keep a well-conditioned curve within tolerance T.
    #[inline]
    pub fn wang_factor(&self) -> f64 {
        let (degree, stride, p) = (self.degree(), self.dimension, self.points);
        let second_difference = |i: usize| p[i] - 2.0 * p[i - stride] + p[i - 2 * stride];
        let size = match self.weights {
            Some(_) => 4.0 * self.radius(),
            None => largest((2 * stride..p.len()).map(second_difference)) * (stride as f64).sqrt(),
        };
        ((degree * degree.saturating_sub(1)) as f64 / 8.0 * size).sqrt()
    }
}
