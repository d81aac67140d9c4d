//! Boxes in the plane, with sides along the axes.

use glam::DVec2;

use crate::geometry::Batch;
use crate::geometry::float::plane_length;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Rect {
    pub min: DVec2,
    pub max: DVec2,
}

/// The unit vector along a vector, or zero.
pub(super) fn direction(vector: DVec2) -> DVec2 {
    if vector == DVec2::ZERO { vector } else { vector / plane_length(vector) }
}

impl Rect {
    pub const EMPTY: Self = Self { min: DVec2::INFINITY, max: DVec2::NEG_INFINITY };

    pub fn of(points: impl IntoIterator<Item = DVec2>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    /// The least box about the curves of a plane batch, if it has any.
    pub fn of_curves(batch: &Batch) -> Option<Self> {
        let bounds = batch.bounds()?;
        Some(Self { min: DVec2::from_slice(&bounds.min), max: DVec2::from_slice(&bounds.max) })
    }

    #[inline]
    pub fn with(self, point: DVec2) -> Self {
        self.union(Self { min: point, max: point })
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub fn intersection(self, other: Self) -> Self {
        Self { min: self.min.max(other.min), max: self.max.min(other.max) }
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - margin, max: self.max + margin }
    }

    pub fn is_empty(self) -> bool {
        !self.min.cmple(self.max).all()
    }

    /// Whether the boxes share a point.
    pub fn meets(self, other: Self) -> bool {
        !self.intersection(other).is_empty()
    }

    #[inline]
    pub fn contains(self, other: Self) -> bool {
        self.min.cmple(other.min).all() && other.max.cmple(self.max).all()
    }

    pub fn diagonal(self) -> f64 {
        plane_length((self.max - self.min).max(DVec2::ZERO))
    }

    /// The largest absolute coordinate.
    pub fn magnitude(self) -> f64 {
        self.min.abs().max(self.max.abs()).max_element()
    }
}
