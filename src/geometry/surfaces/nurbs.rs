//! NURBS surfaces: their control points and knots, and their points and derivatives.
//!
//! Method: the sums of L. Piegl and W. Tiller, "The NURBS Book", 2nd edition (1997), chapter 4.

use glam::{DVec3, DVec4};

use super::net::{is_rational, projected_points, weighted_points};
use crate::geometry::float::{largest, unit_scale};
use crate::geometry::knots::check_knots;
use crate::geometry::{Fault, Point};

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
    pub(super) counts: [usize; 2],
    /// The points (P, w), v fastest. The weights are all 1 unless the surface is `rational`.
    pub(super) points: Vec<DVec4>,
    pub(super) rational: bool,
    pub(super) knots: [Vec<f64>; 2],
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

    fn from_net(counts: [usize; 2], mut points: Vec<DVec4>, knots: [&[f64]; 2]) -> Result<Self, Fault> {
        check_knots(counts[0], knots[0])?;
        check_knots(counts[1], knots[1])?;
        let rational = is_rational(&points);
        if !rational {
            points.iter_mut().for_each(|point| point.w = 1.0);
        }
        Ok(Self { counts, points, rational, knots: knots.map(<[f64]>::to_vec) })
    }

    /// The degrees in u and in v: knots − points − 1.
    pub fn degrees(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.knots[axis].len() - self.counts[axis] - 1)
    }

    /// The control points (P, w) that act on the spans that begin at these knots, v fastest. They
    /// are scaled so that the largest weight is near 1.
    #[inline(always)]
    pub(super) fn active_points(&self, spans: [usize; 2], [rows, columns]: [usize; 2]) -> Vec<DVec4> {
        let mut points = Vec::with_capacity(rows * columns);
        for row in spans[0] + 1 - rows..spans[0] + 1 {
            let first = row * self.counts[1] + spans[1] + 1 - columns;
            points.extend_from_slice(&self.points[first..][..columns]);
        }
        if self.rational {
            let scale = unit_scale(largest(points.iter().map(|point| point.w)));
            for point in &mut points {
                *point = if point.w == 0.0 { *point * scale } else { point.with_w(point.w * scale) };
            }
        }
        points
    }
}
