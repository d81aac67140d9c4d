//! What a back end is asked to prove when it flattens curves to a tolerance.

use crate::error::Error;
use crate::geometry::{Batch, CurveRef};
use crate::options::Strategy;

/// No entry of a curve's table of segment density is less than this share of its neighbours' sum.
/// An entry that falls on an inflection would otherwise read zero.
pub(crate) const DENSITY_FLOOR: f64 = 0.3;

/// Well-conditioned curves, and a tolerance of which the back end's rounding takes at most half.
pub(crate) struct FlattenRequest<'a> {
    pub batch: &'a Batch,
    /// What is left of `asked` once subdividing and storing the vertices have had their share.
    pub tolerance: f64,
    /// The tolerance that the caller gave.
    pub asked: f64,
    pub strategy: Strategy,
}

impl FlattenRequest<'_> {
    /// Estimates the vertices of all curves from a bound on Wang's counts, so it is seldom too low.
    #[inline]
    pub fn estimated_vertices(&self) -> f64 {
        (self.batch.wang_square_ceiling() / self.tolerance).sqrt() + self.least_vertices()
    }

    /// Whether that estimate is below `vertices`. This takes no root and no quotient.
    #[inline(always)]
    pub fn has_fewer_vertices_than(&self, vertices: f64) -> bool {
        let left = vertices - self.least_vertices();
        left > 0.0 && self.batch.wang_square_ceiling() < left * left * self.tolerance
    }

    /// Whether the request has fewer `vertices` by Wang's counts themselves. It reads the curves only
    /// where the estimate is not below, which a few long curves among many short ones can cause.
    #[inline]
    pub fn counts_fewer_vertices_than(&self, vertices: f64) -> bool {
        self.has_fewer_vertices_than(vertices)
            || self.batch.wang_sum() / self.tolerance.sqrt() + self.least_vertices() < vertices
    }

    /// The ends of all curves. A batch counts them in 32 bits.
    #[inline]
    fn least_vertices(&self) -> f64 {
        f64::from((self.batch.curve_count() + self.batch.path_count()) as u32)
    }

    pub fn vertices_per_curve(&self) -> f64 {
        self.estimated_vertices() / self.batch.curve_count().max(1) as f64
    }

    /// The same estimate for the segments of one curve.
    #[inline]
    pub fn estimated_segments(&self, curve: CurveRef) -> f64 {
        if curve.degree() < 2 { 1.0 } else { 1.0 + curve.wang_factor() / self.tolerance.sqrt() }
    }

    /// The error for a segment that fails the certificate however far it is refined.
    pub fn unproven_error(&self, arithmetic: &str) -> Error {
        let problem = format!(
            "{:e} could not be proven for a curve in {arithmetic}; try a larger one",
            self.asked
        );
        Error::argument("tolerance", problem)
    }
}
