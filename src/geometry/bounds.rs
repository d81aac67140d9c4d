//! Axis-aligned bounding boxes.

use glam::DVec3;

use super::float::norm;

/// A box with sides along the axes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The least coordinate on each axis.
    pub min: Vec<f64>,
    /// The greatest coordinate on each axis.
    pub max: Vec<f64>,
}

impl Bounds {
    /// The distance between opposite corners.
    pub fn diagonal(&self) -> f64 {
        norm(self.max.iter().zip(&self.min).map(|(max, min)| max - min))
    }

    pub(crate) fn of_point(point: &[f64]) -> Self {
        Self { min: point.to_vec(), max: point.to_vec() }
    }

    /// Grows the box to contain `point`.
    #[inline]
    pub(crate) fn include(&mut self, point: &[f64]) {
        for ((min, max), &x) in self.min.iter_mut().zip(&mut self.max).zip(point) {
            *min = min.min(x);
            *max = max.max(x);
        }
    }
}

/// The least and the greatest corner of the box around `points`. They are infinite without a point.
pub(crate) fn box_of(points: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    let grow = |[min, max]: [DVec3; 2], point| [min.min(point), max.max(point)];
    points.into_iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], grow)
}

/// The diagonal of the box around `points`, or zero without a point.
pub(crate) fn extent(points: impl IntoIterator<Item = DVec3>) -> f64 {
    let [min, max] = box_of(points);
    (max - min).max(DVec3::ZERO).length()
}

/// The eight corners of a box.
pub(crate) fn corners_of([min, max]: [DVec3; 2]) -> [DVec3; 8] {
    std::array::from_fn(|at| DVec3::select([1, 2, 4].map(|bit| at & bit != 0).into(), max, min))
}
