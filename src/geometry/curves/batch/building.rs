//! The steps that add curves to a batch. After a fault a step leaves the batch half changed, so
//! every step runs inside [`Batch::atomically`].

use std::ops::Range;
use std::sync::OnceLock;

use super::records::{CurveRecord, NONE, NonlinearCurve, PathRecord};
use super::{Batch, Pen};
use crate::geometry::fault::{CurveError, Fault, check_finite, check_point_count, check_weights};
use crate::geometry::point::{Point, append_points};
use crate::geometry::weights::{erase_weightless, has_root, weight_scale};
use crate::geometry::{CurveRef, IS_32_BIT, MAX_BATCH_BYTES, MAX_DIMENSION};
use crate::interrupt::checkpoint;

impl Batch {
    /// Runs `change`, and on a fault rolls the batch back to its state before the call.
    #[inline]
    pub(in crate::geometry) fn atomically(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), CurveError> {
        let (points, weights, knots) = (self.points.len(), self.weights.len(), self.knots.len());
        let (curves, paths, pen) = (self.curves.len(), self.paths.len(), self.pen);
        // Once a job has counted the curves again, adding to that count keeps it right.
        if let Some(stats) = self.recount.as_mut().and_then(OnceLock::take) {
            (self.stats, self.recount) = (stats, None);
            self.shortcut_dimension = if stats.degrees & 1 == 0 { self.dimension as u8 } else { 0 };
        }
        let (stats, nonlinear) = (self.stats, self.nonlinear.len());
        // `begin` and `end_path` may overwrite the open path's last point, so save that point.
        let mut saved = [0.0; MAX_DIMENSION];
        let saved = &mut saved[..if pen == Pen::Up { 0 } else { self.dimension }];
        if pen != Pen::Up {
            saved.copy_from_slice(&self.points[points - saved.len()..]);
        }
        change(self).map_err(|fault| {
            let curve = self.curves.len();
            self.points.truncate(points - saved.len());
            self.points.extend_from_slice(saved);
            self.weights.truncate(weights);
            self.knots.truncate(knots);
            self.curves.truncate(curves);
            self.first_weights.truncate(curves);
            self.nonlinear.truncate(nonlinear);
            self.paths.truncate(paths);
            self.closed.truncate(paths);
            if pen == Pen::Drawing {
                self.closed[paths - 1] = false;
            }
            (self.pen, self.stats) = (pen, stats);
            CurveError { curve, fault }
        })
    }

    /// [`atomically`](Self::atomically), kept out of a caller's loop that mostly takes a shortcut.
    /// The error comes back in a box, so that the loop need not keep its own result in memory.
    #[inline(always)]
    pub(super) fn out_of_line(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), CurveError> {
        #[cold]
        #[inline(never)]
        fn run(
            batch: &mut Batch,
            change: impl FnOnce(&mut Batch) -> Result<(), Fault>,
        ) -> Option<Box<CurveError>> {
            batch.atomically(change).err().map(Box::new)
        }
        run(self, change).map_or(Ok(()), |error| Err(*error))
    }

    /// Checks a curve and adds it as a path of its own.
    pub(super) fn add_path<P: Point>(
        &mut self,
        points: &[P],
        weights: Option<&[f64]>,
    ) -> Result<(), Fault> {
        let (first, rest) = points.split_first().ok_or(Fault::NoPoints)?;
        self.begin(first)?;
        self.extend(rest, weights)?;
        self.end_path(false);
        Ok(())
    }

    /// Begins a path at `start`. It replaces a path that has no curve, so no stray point is kept.
    #[inline(never)]
    pub(in crate::geometry) fn begin(&mut self, start: impl Point) -> Result<(), Fault> {
        if self.try_move_to(&start) {
            return Ok(());
        }
        if std::mem::replace(&mut self.pen, Pen::Moved) == Pen::Moved {
            self.points.truncate(self.points.len() - self.dimension);
        }
        append_points(&[start], self.dimension, &mut self.points)
    }

    /// Checks a curve and continues the open path with it. `points` are the control points after
    /// the first; `weights` include that of the first.
    #[inline(never)]
    pub(in crate::geometry) fn extend<P: Point>(
        &mut self,
        points: &[P],
        weights: Option<&[f64]>,
    ) -> Result<(), Fault> {
        if weights.is_none() && self.try_curve_to(points) {
            return Ok(());
        }
        self.check_open()?;
        check_point_count(points.len() + 1)?;
        let start = self.points.len() - self.dimension;
        append_points(points, self.dimension, &mut self.points)?;
        if let Some(weights) = weights {
            check_weights(points.len() + 1, weights)?;
            if has_root(weights) {
                return Err(Fault::Pole);
            }
            erase_weightless(&mut self.points[start..], self.dimension, weights);
        }
        self.record(points.len(), weights)
    }

    /// Continues the open path with `curve`, whose first point is taken to be the current one.
    pub(crate) fn join(&mut self, curve: CurveRef) -> Result<(), Fault> {
        self.points.extend_from_slice(&curve.points[self.dimension..]);
        self.record(curve.degree(), curve.weights)
    }

    /// Records the last `degree + 1` points as a curve of the open path. Equal weights are dropped,
    /// and others are stored scaled by [`weight_scale`].
    pub(super) fn record(&mut self, degree: usize, weights: Option<&[f64]>) -> Result<(), Fault> {
        checkpoint();
        if IS_32_BIT && size_of_val(&self.points[..]) > MAX_BATCH_BYTES {
            return Err(Fault::BatchFull);
        }
        let index = |length: usize| {
            u32::try_from(length).ok().filter(|&i| i < NONE - 256).ok_or(Fault::BatchFull)
        };
        let dimension = self.dimension;
        let start = self.points.len() - (degree + 1) * dimension;
        let first_point = index(start / dimension)?;
        index(self.curves.len() + self.paths.len())?;
        let mut first_weight = None;
        if let Some(weights) = weights.filter(|weights| weights.iter().any(|w| *w != weights[0])) {
            let first = *first_weight.insert(self.weights.len());
            self.first_weights.resize(self.curves.len() + 1, index(first)?);
            let scale = weight_scale(weights);
            let points = &mut self.points[start..];
            for (point, weight) in points.chunks_exact_mut(dimension).zip(weights) {
                if weight * scale == 0.0 {
                    // A direction scales like the weights. A point whose weight underflows is lost.
                    let factor = if *weight == 0.0 { scale } else { 0.0 };
                    point.iter_mut().for_each(|direction| *direction *= factor);
                    check_finite(point)?;
                }
                self.weights.push(weight * scale);
            }
            let weights = Some(&self.weights[first..]);
            if (CurveRef { dimension, points, weights }).underflows() {
                return Err(Fault::Crowded);
            }
        }
        let weights = first_weight.map(|first| &self.weights[first..]);
        let points = &self.points[start..];
        // With the commonest dimensions known, the loops over axes unroll.
        match dimension {
            2 => self.stats.add(CurveRef { dimension: 2, points, weights }, true),
            3 => self.stats.add(CurveRef { dimension: 3, points, weights }, true),
            _ => self.stats.add(CurveRef { dimension, points, weights }, true),
        }
        if degree == 0 {
            self.shortcut_dimension = 0;
        }
        self.push_records(first_point, first_weight.is_some(), degree, self.pen == Pen::Moved);
        Ok(())
    }

    /// Lists a curve of the open path, whose points and weights are stored.
    #[inline(always)]
    pub(super) fn push_records(
        &mut self,
        first_point: u32,
        rational: bool,
        degree: usize,
        starts_path: bool,
    ) {
        let curve = self.curves.len() as u32;
        if starts_path {
            self.paths.push(PathRecord {
                first_curve: curve,
                first_nonlinear: self.nonlinear.len() as u32,
                first_point,
                first_knot: NONE,
            });
            self.closed.push(false);
            self.pen = Pen::Drawing;
        }
        let degree = degree as u8;
        self.curves.push(CurveRecord { first_point, degree, starts_path, rational });
        if degree != 1 {
            self.nonlinear.push(NonlinearCurve { curve, first_point, degree, rational });
        }
    }

    /// Does what [`close`](Self::close) promises.
    pub(super) fn close_path(&mut self) -> Result<(), Fault> {
        match self.pen {
            Pen::Up => return Err(Fault::NoPath),
            Pen::Moved => self.points.truncate(self.points.len() - self.dimension),
            Pen::Drawing => {
                let start = self.path_start();
                if self.points[start.clone()] != *self.current_point() {
                    self.points.extend_from_within(start);
                    self.record(1, None)?;
                }
                self.end_path(true);
            }
        }
        self.pen = Pen::Up;
        Ok(())
    }

    /// Ends the open path, which must have a curve. The path is marked closed if it ends at its
    /// start, and either `closed` is set or some control point lies elsewhere.
    pub(in crate::geometry) fn end_path(&mut self, closed: bool) {
        let start = self.path_start();
        let end = self.points.len() - self.dimension;
        let mut points = self.points[start.start..].chunks_exact(self.dimension);
        let returned = self.points[start.clone()] == self.points[end..];
        if returned && (closed || points.any(|point| *point != self.points[start.clone()])) {
            // 0.0 equals −0.0, but a closed polyline must repeat its first vertex bit for bit.
            self.points.copy_within(start, end);
            self.closed[self.paths.len() - 1] = true;
        }
        self.pen = Pen::Up;
    }

    /// Gives the last path the parameter values at the ends of its curves.
    pub(in crate::geometry) fn set_knots(&mut self, knots: &[f64]) {
        let last = self.paths.len() - 1;
        self.paths[last].first_knot = self.knots.len() as u32;
        self.knots.extend_from_slice(knots);
    }

    /// Refuses to go on where no path has been begun.
    pub(in crate::geometry) fn check_open(&self) -> Result<(), Fault> {
        if self.pen == Pen::Up { Err(Fault::NoPath) } else { Ok(()) }
    }

    pub(in crate::geometry) fn current_point(&self) -> &[f64] {
        &self.points[self.points.len() - self.dimension..]
    }

    /// Where the last path's first point lies in `points`.
    pub(super) fn path_start(&self) -> Range<usize> {
        let start = self.paths[self.paths.len() - 1].first_point as usize * self.dimension;
        start..start + self.dimension
    }
}
