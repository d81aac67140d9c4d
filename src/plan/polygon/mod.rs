//! Plane polygons: combining them, mending their crossings, and filling them with triangles.

pub(crate) mod overlay;
mod triangulate;
mod untangle;

pub(crate) use triangulate::{BORDER, HalfEdges, triangulate, triangulate_along};
#[cfg(feature = "formats")]
pub(crate) use untangle::doubles;
pub(crate) use untangle::{Tangle, tangles};

use glam::DVec2;

/// Twice the area of the closed polygon through `points`. It is positive if they run counter-clockwise.
pub(crate) fn doubled_area(points: impl Iterator<Item = DVec2> + Clone) -> f64 {
    let Some(first) = points.clone().next() else { return 0.0 };
    points.clone().zip(points.skip(1)).map(|(a, b)| (a - first).perp_dot(b - first)).sum()
}

/// The least and the greatest corner of the box around `points`.
#[inline]
pub(crate) fn rectangle(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    let grow = |[min, max]: [DVec2; 2], point| [min.min(point), max.max(point)];
    points.into_iter().fold([DVec2::INFINITY, DVec2::NEG_INFINITY], grow)
}
