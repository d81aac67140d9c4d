//! Paths from kurbo.

use kurbo::{BezPath, PathEl};

use super::batch::{Batch, PathElement};
use crate::geometry::{CurveError, Point};

impl Point for kurbo::Point {
    #[inline]
    fn dimension(&self) -> usize {
        2
    }

    #[inline]
    fn coordinate(&self, axis: usize) -> f64 {
        [self.x, self.y][axis]
    }
}

impl From<PathEl> for PathElement<kurbo::Point> {
    #[inline]
    fn from(element: PathEl) -> Self {
        match element {
            PathEl::MoveTo(a) => Self::MoveTo(a),
            PathEl::LineTo(a) => Self::LineTo(a),
            PathEl::QuadTo(a, b) => Self::QuadTo(a, b),
            PathEl::CurveTo(a, b, c) => Self::CubicTo(a, b, c),
            PathEl::ClosePath => Self::Close,
        }
    }
}

impl Batch {
    /// Adds each subpath of a kurbo path to a batch of dimension 2. Needs the feature `kurbo`.
    pub fn push_kurbo(&mut self, path: &BezPath) -> Result<(), CurveError> {
        self.push_elements(path.iter().map(PathElement::from))
    }
}
