//! NURBS surfaces: their control points and knots.

use std::ops::RangeInclusive;

use glam::DVec4;

use super::net::{is_rational, projected_points, weighted_points};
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
/// let spline = NurbsSurface::new([3, 2], &roof, [&u, &v])?;
/// assert_eq!(spline.domain(), [0.0..=2.0, 0.0..=1.0]);
/// assert_eq!(spline.eval(1.5, 0.25), [1.5, 1.0, 0.5]);
/// assert_eq!(spline.derivatives(1.5, 0.25), [[1.0, 0.0, -1.0], [0.0, 4.0, 0.0]]);
///
/// let mut batch = SurfaceBatch::new();
/// batch.push_nurbs(&spline)?;
/// assert_eq!((batch.surface_count(), batch.patch_count()), (1, 2));
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct NurbsSurface {
    pub(crate) counts: [usize; 2],
    /// The points (P, w), v fastest. The weights are all 1 unless the surface is `rational`.
    pub(crate) points: Vec<DVec4>,
    pub(crate) rational: bool,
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
        mut points: Vec<DVec4>,
        knots: [&[f64]; 2],
    ) -> Result<Self, Fault> {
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

    /// How many control points there are along u and along v.
    pub fn counts(&self) -> [usize; 2] {
        self.counts
    }

    /// The control points, v fastest. One of weight zero lies at infinity, and its direction is
    /// given.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + Clone {
        self.points.iter().map(|point| point.truncate().to_array())
    }

    /// The weights, v fastest, if the surface is rational. With equal weights it is not.
    pub fn weights(&self) -> Option<impl ExactSizeIterator<Item = f64> + Clone> {
        self.rational.then(|| self.points.iter().map(|point| point.w))
    }

    /// The knots in u and in v, each as often as it is repeated.
    pub fn knots(&self) -> [&[f64]; 2] {
        [&self.knots[0], &self.knots[1]]
    }

    /// The valid ranges of u and of v: from knot number `degree` to knot number `count`.
    pub fn domain(&self) -> [RangeInclusive<f64>; 2] {
        let degrees = self.degrees();
        [0, 1].map(|axis| self.knots[axis][degrees[axis]]..=self.knots[axis][self.counts[axis]])
    }

    /// The rows of control points (P, w) that act on the spans that begin at these knots. There are
    /// `rows` of `columns` points, one more than each degree.
    #[inline(always)]
    pub(super) fn active_rows(
        &self,
        spans: [usize; 2],
        [rows, columns]: [usize; 2],
    ) -> impl Iterator<Item = &[DVec4]> + Clone {
        let first = (spans[0] + 1 - rows) * self.counts[1] + spans[1] + 1 - columns;
        (0..rows).map(move |row| &self.points[first + row * self.counts[1]..][..columns])
    }
}
