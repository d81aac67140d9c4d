//! How a batch is stored, as the back ends read it.

use super::Batch;
use crate::geometry::CurveRef;
use crate::geometry::curves::stats::BatchStats;

/// Marks a path without knots.
pub(super) const NONE: u32 = u32::MAX;

/// Where one curve lies in a batch's arrays. `first_point` counts points, not coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CurveRecord {
    pub first_point: u32,
    pub degree: u8,
    pub starts_path: bool,
    pub(super) rational: bool,
}

impl CurveRecord {
    #[inline]
    pub fn is_rational(&self) -> bool {
        self.rational
    }
}

/// Where one path begins in each of a batch's arrays.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PathRecord {
    pub first_curve: u32,
    /// How many nonlinear curves the earlier paths have.
    pub first_nonlinear: u32,
    pub first_point: u32,
    pub(super) first_knot: u32,
}

/// A curve whose degree is not 1. `curve` is its index among all curves of the batch.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NonlinearCurve {
    pub curve: u32,
    pub first_point: u32,
    pub degree: u8,
    pub rational: bool,
}

impl NonlinearCurve {
    #[inline]
    pub fn last_point(&self) -> usize {
        self.first_point as usize + usize::from(self.degree)
    }
}

impl Batch {
    #[inline(always)]
    pub(crate) fn curve_ref(&self, index: usize) -> CurveRef<'_> {
        let record = &self.curves[index];
        let (dimension, count) = (self.dimension, record.degree as usize + 1);
        let points = &self.points[record.first_point as usize * dimension..][..count * dimension];
        let weights = record
            .is_rational()
            .then(|| &self.weights[self.first_weights[index] as usize..][..count]);
        CurveRef { dimension, points, weights }
    }

    /// The batch's coordinates from a curve's first on, and likewise its weights if it is `rational`.
    /// `dimension` is the batch's, which a kernel knows as a constant.
    #[inline(always)]
    pub(crate) fn values_from(
        &self,
        curve: &NonlinearCurve,
        dimension: usize,
        rational: bool,
    ) -> (&[f64], &[f64]) {
        let first_weight = || self.first_weights[curve.curve as usize] as usize;
        let weights = if rational { &self.weights[first_weight()..] } else { &[] };
        (&self.points[curve.first_point as usize * dimension..], weights)
    }

    #[inline]
    pub(crate) fn records(&self) -> &[CurveRecord] {
        &self.curves
    }

    #[inline]
    pub(crate) fn coordinates(&self) -> &[f64] {
        &self.points
    }

    #[inline]
    pub(crate) fn stats(&self) -> &BatchStats {
        self.recount.as_ref().map_or(&self.stats, |recount| recount.get_or_init(|| self.count()))
    }

    /// The statistics of the curves as they are now.
    fn count(&self) -> BatchStats {
        let mut stats = BatchStats::default();
        (0..self.curves.len()).for_each(|curve| stats.add(self.curve_ref(curve), true));
        stats
    }

    /// The first curve of a path, or the number of curves for the path past the last.
    #[inline]
    pub(crate) fn first_curve(&self, path: usize) -> usize {
        self.paths.get(path).map_or(self.curves.len(), |path| path.first_curve as usize)
    }

    #[inline]
    pub(crate) fn nonlinear(&self) -> &[NonlinearCurve] {
        &self.nonlinear
    }

    #[inline]
    pub(crate) fn path_records(&self) -> &[PathRecord] {
        &self.paths
    }

    pub(crate) fn closed_flags(&self) -> &[bool] {
        &self.closed
    }

    /// Whether each curve is a path of its own.
    pub(crate) fn has_single_curve_paths(&self) -> bool {
        self.paths.len() == self.curves.len()
    }

    /// Whether some curve has weights.
    #[inline]
    pub(crate) fn is_rational(&self) -> bool {
        !self.weights.is_empty()
    }

    /// The degree of all curves that are not lines, if they share one and no curve has weights.
    /// Where all are lines, it is 2.
    #[inline]
    pub(crate) fn only_degree(&self) -> Option<usize> {
        let degree = self.nonlinear.first().map_or(2, |curve| curve.degree);
        let others = self.stats().degrees & !(2 | 1 << degree);
        (others == 0 && !self.is_rational()).then_some(degree.into())
    }

    /// Whether every curve is a path of its own, polynomial, and of this degree.
    pub(crate) fn has_only_separate_polynomials_of(&self, degree: usize) -> bool {
        self.has_single_curve_paths() && !self.is_rational() && self.stats().degrees == 1 << degree
    }

    /// The path that a curve belongs to.
    pub(crate) fn path_of(&self, curve: usize) -> usize {
        if self.has_single_curve_paths() {
            return curve;
        }
        self.paths.partition_point(|path| path.first_curve as usize <= curve) - 1
    }

    /// If the path was made from a spline, the spline's parameter at the ends of its curves.
    pub(crate) fn path_knots(&self, path: usize) -> Option<&[f64]> {
        let first = self.paths[path].first_knot;
        (first != NONE).then(|| &self.knots[first as usize..][..=self.path_curves(path).len()])
    }
}
