//! Options for evaluating surfaces on a grid.

use super::MAX_VERTICES;

/// Where [`Tessellator::evaluate_grid`](crate::Tessellator::evaluate_grid) evaluates each surface,
/// and what it gives.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GridOptions<'a> {
    /// The values of u and of v.
    pub(crate) parameters: [&'a [f64]; 2],
    pub(crate) derivatives: bool,
    pub(crate) max_vertices: u64,
}

impl<'a> GridOptions<'a> {
    /// The points at every pair of a value of `u` and a value of `v`, which may come in any order.
    ///
    /// They are each surface's own parameters: knot values on a spline, and from 0 to 1 on a patch.
    /// A value outside one of the [domains](crate::SurfaceBatch::domains) is an error.
    pub fn new(u: &'a [f64], v: &'a [f64]) -> Self {
        Self { parameters: [u, v], derivatives: false, max_vertices: MAX_VERTICES }
    }

    /// Whether to give the partial derivatives ∂u and ∂v too.
    #[must_use]
    pub fn with_derivatives(self, derivatives: bool) -> Self {
        Self { derivatives, ..self }
    }

    /// Refuses a job of more points than this, on all surfaces together, before it takes their
    /// memory. The default is 500 million.
    #[must_use]
    pub fn with_max_vertices(self, max_vertices: u64) -> Self {
        Self { max_vertices, ..self }
    }
}
