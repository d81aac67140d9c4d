//! NURBS surfaces, and their knot spans as Bézier patches.
//!
//! Method: W. Boehm, "Inserting new knots into B-spline curves" (1980), in u and then in v.

use glam::DVec4;

use super::batch::{BatchPatch, SurfaceBatch};
use super::net::{corner_indices, homogenise, project, projected_points, weighted_points};
use super::patch::Patch;
use crate::geometry::float::{largest, unit_scale};
use crate::geometry::knots::{check_knots, span_to_bezier};
use crate::geometry::{Fault, Point, SurfaceError};

/// An untrimmed B-spline surface, polynomial or rational.
///
/// `counts` says how many control points there are along u and along v. The points come in one
/// list, v fastest. In each direction the knots mean what they do for a [`Nurbs`](crate::Nurbs).
///
/// ```
/// use casteljau::{NurbsSurface, SurfaceBatch};
///
/// let roof = [[0, 0, 0], [0, 4, 0], [1, 0, 1], [1, 4, 1], [2, 0, 0], [2, 4, 0]];
/// let (u, v) = ([0.0, 0.0, 1.0, 2.0, 2.0], [0.0, 0.0, 1.0, 1.0]);
/// let mut batch = SurfaceBatch::new();
/// batch.push_nurbs(&NurbsSurface::new([3, 2], &roof, [&u, &v])?)?;
/// assert_eq!((batch.surface_count(), batch.patch_count()), (1, 2));
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct NurbsSurface {
    pub(crate) counts: [usize; 2],
    /// The points (P, w), v fastest.
    pub(crate) points: Vec<DVec4>,
    pub(crate) knots: [Vec<f64>; 2],
}

impl NurbsSurface {
    /// A polynomial B-spline surface.
    pub fn new<P: Point>(
        counts: [usize; 2],
        control_points: &[P],
        knots: [&[f64]; 2],
    ) -> Result<Self, Fault> {
        Self::from_net(counts, weighted_points(counts, control_points, None)?, knots)
    }

    /// A rational B-spline surface. A root of its denominator is found when it is added to a batch.
    pub fn rational<P: Point>(
        counts: [usize; 2],
        control_points: &[P],
        weights: &[f64],
        knots: [&[f64]; 2],
    ) -> Result<Self, Fault> {
        Self::from_net(counts, weighted_points(counts, control_points, Some(weights))?, knots)
    }

    /// A rational B-spline surface from points (w·x, w·y, w·z, w). One with w = 0 is a direction.
    pub fn homogeneous<P: Point>(
        counts: [usize; 2],
        control_points: &[P],
        knots: [&[f64]; 2],
    ) -> Result<Self, Fault> {
        Self::from_net(counts, projected_points(counts, control_points)?, knots)
    }

    pub(crate) fn from_net(
        counts: [usize; 2],
        points: Vec<DVec4>,
        knots: [&[f64]; 2],
    ) -> Result<Self, Fault> {
        check_knots(counts[0], knots[0])?;
        check_knots(counts[1], knots[1])?;
        Ok(Self { counts, points, knots: knots.map(<[f64]>::to_vec) })
    }

    /// The degrees in u and in v: knots − points − 1.
    pub fn degrees(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.knots[axis].len() - self.counts[axis] - 1)
    }

    /// The indices of the knots that begin a non-empty span along `axis`.
    fn spans(&self, axis: usize) -> Vec<usize> {
        let all = self.degrees()[axis]..self.counts[axis];
        all.filter(|&span| self.knots[axis][span] < self.knots[axis][span + 1]).collect()
    }

    /// The control points that act on a pair of spans, scaled so that the largest weight is near 1.
    fn active_points(&self, spans: [usize; 2]) -> Vec<DVec4> {
        let degrees = self.degrees();
        let row = |u| &self.points[u * self.counts[1]..][spans[1] - degrees[1]..=spans[1]];
        let mut points: Vec<DVec4> =
            (spans[0] - degrees[0]..=spans[0]).flat_map(row).copied().collect();
        let scale = unit_scale(largest(points.iter().map(|point| point.w)));
        for point in &mut points {
            *point = if point.w == 0.0 { *point * scale } else { point.with_w(point.w * scale) };
        }
        points
    }

    /// The Bézier patch over a pair of spans.
    fn piece(&self, spans: [usize; 2], surface: usize) -> Result<BatchPatch, Fault> {
        let degrees = self.degrees();
        let active = self.active_points(spans);
        let finite = || active.iter().filter(|point| point.w != 0.0);
        let origin = finite().next().ok_or(Fault::Pole)?.truncate();
        let span_knots = |axis: usize| {
            &self.knots[axis][spans[axis] + 1 - degrees[axis]..spans[axis] + 1 + degrees[axis]]
        };
        let mut values: Vec<f64> =
            active.iter().flat_map(|&point| homogenise(point, origin).to_array()).collect();
        let counts = degrees.map(|degree| degree + 1);
        let stride = 4 * counts[1];
        span_to_bezier(&mut values, stride, span_knots(0));
        values.chunks_exact_mut(stride).for_each(|row| span_to_bezier(row, 4, span_knots(1)));
        if active.iter().all(|point| point.w == active[0].w) {
            // Equal weights stay equal, whatever the rounding.
            values.chunks_exact_mut(4).for_each(|point| point[3] = active[0].w);
        }
        let mut points = project(&values, origin)?;

        // Where knots are repeated `degree` times, the surface passes through a control point.
        let clamped = |axis: usize, end: usize| {
            let knots = &span_knots(axis)[end * degrees[axis]..][..degrees[axis]];
            knots.first() == knots.last()
        };
        for (corner, at) in corner_indices(counts).into_iter().enumerate() {
            if clamped(0, corner / 2) && clamped(1, corner % 2) {
                points[at] = active[at];
            }
        }
        let range = [0, 1].map(|axis| {
            let knots = &self.knots[axis];
            let (first, last) = (knots[degrees[axis]], knots[self.counts[axis]]);
            [0, 1].map(|end| (knots[spans[axis] + end] - first) / (last - first))
        });
        let spread = largest(finite().map(|point| (point.truncate() - origin).abs().element_sum()));
        Ok(BatchPatch { patch: Patch::from_net(counts, points)?, surface, range, spread })
    }
}

impl SurfaceBatch {
    /// Adds a NURBS surface, as one patch for each pair of knot spans.
    pub fn push_nurbs(&mut self, spline: &NurbsSurface) -> Result<(), SurfaceError> {
        let (surface, before) = (self.surface_count(), self.pieces.len());
        let columns = spline.spans(1);
        for u in spline.spans(0) {
            for &v in &columns {
                match spline.piece([u, v], surface) {
                    Ok(piece) => self.pieces.push(piece),
                    Err(fault) => {
                        self.pieces.truncate(before);
                        return Err(SurfaceError { surface, fault });
                    }
                }
            }
        }
        Ok(())
    }
}
