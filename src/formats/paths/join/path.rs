//! What joining needs to know of one path, in up to three dimensions.

use glam::DVec3;

use crate::geometry::float::length;
use crate::geometry::{Batch, CurveRef};

#[derive(Clone, Copy)]
pub(super) struct Path<'a> {
    pub batch: &'a Batch,
    pub index: usize,
}

/// The control point of this index, with zeros for the axes that the curve lacks.
pub(super) fn control_point(curve: CurveRef, index: usize) -> DVec3 {
    let point = &curve.points[index * curve.dimension..][..curve.dimension];
    DVec3::from_array(std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0)))
}

/// The least and the greatest corner of the box about some points.
pub(super) fn box_about(points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    let empty = [DVec3::INFINITY, DVec3::NEG_INFINITY];
    points.fold(empty, |[min, max], point| [min.min(point), max.max(point)])
}

impl<'a> Path<'a> {
    pub fn curves(
        self,
    ) -> impl DoubleEndedIterator<Item = CurveRef<'a>> + ExactSizeIterator + Clone {
        self.batch.path_curves(self.index).map(move |curve| self.batch.curve_ref(curve))
    }

    pub fn is_closed(self) -> bool {
        self.batch.is_closed(self.index)
    }

    /// The control points that are places and not directions, with each joint twice.
    pub fn points(self) -> impl DoubleEndedIterator<Item = DVec3> + Clone + 'a {
        self.curves().flat_map(|curve| {
            let indices = (0..=curve.degree()).filter(move |&index| curve.weight(index) != 0.0);
            indices.map(move |index| control_point(curve, index))
        })
    }

    /// The box about the control points.
    pub fn hull(self) -> [DVec3; 2] {
        box_about(self.points())
    }

    pub fn size(self) -> f64 {
        let [min, max] = self.hull();
        length(max - min)
    }

    /// The first or the last point, and the unit vector from it into the path, or zero.
    pub fn end(self, is_last: bool) -> [DVec3; 2] {
        fn leaving(mut points: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
            let end = points.next().unwrap_or_default();
            let step = points.find(|point| *point != end).map(|point| point - end);
            [end, step.map_or(DVec3::ZERO, |step| step / length(step))]
        }
        if is_last { leaving(self.points().rev()) } else { leaving(self.points()) }
    }
}
