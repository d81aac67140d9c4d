//! Many curves in flat arrays, joined into paths.

mod building;
mod bulk;
mod editing;
pub(crate) mod records;
mod shortcuts;

use std::ops::Range;
use std::sync::OnceLock;

use super::curve::{Curve, CurveRef};
use super::stats::BatchStats;
use crate::geometry::Point;
use crate::geometry::fault::{CurveError, Fault, check_dimension, check_finite};
pub use bulk::PathElement;
use records::{CurveRecord, NonlinearCurve, PathRecord};

/// Valid Bézier curves of one dimension and any mix of degrees, joined into paths.
///
/// Each path becomes one polyline. The `push` methods add a whole path; [`move_to`](Self::move_to)
/// begins one that the `_to` methods continue.
///
/// ```
/// use casteljau::Batch;
///
/// let mut batch = Batch::new(2)?;
/// batch.push(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
/// batch.move_to([0.0, 0.0])?;
/// batch.line_to([4.0, 0.0])?;
/// batch.curve_to(&[[4.0, 3.0], [0.0, 3.0]])?;
/// batch.close()?;
/// assert_eq!((batch.path_count(), batch.curve_count()), (2, 4));
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Batch {
    dimension: usize,
    /// The control points' coordinates, path after path with no gaps. Consecutive curves of a path
    /// share one stored joint, so they cannot fail to meet.
    points: Vec<f64>,
    /// The rational curves' weights, each curve's scaled by its own
    /// [`weight_scale`](crate::geometry::weights::weight_scale).
    weights: Vec<f64>,
    /// Where each curve's weights begin, up to the last curve that has any.
    first_weights: Vec<u32>,
    /// For each path made from a spline, the spline's parameter at the ends of its curves.
    knots: Vec<f64>,
    curves: Vec<CurveRecord>,
    /// A second list of the curves whose degree is not 1, so that flattening can skip the lines.
    nonlinear: Vec<NonlinearCurve>,
    paths: Vec<PathRecord>,
    closed: Vec<bool>,
    pen: Pen,
    stats: BatchStats,
    /// Set once a control point has moved. A maximum cannot be taken back, so `stats` is then out of
    /// date, and the curves are counted again when a job next asks.
    recount: Option<OnceLock<BatchStats>>,
    /// The dimension, or zero while the `shortcuts` may not be taken: they do not reset `recount`,
    /// and they bound the number of curves by that of points, which fails at degree 0.
    shortcut_dimension: u8,
}

/// Whether a path is open, and has a curve.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Pen {
    Up,
    /// The last point begins a path that has no curve yet.
    Moved,
    Drawing,
}

impl Batch {
    /// An empty batch for points of `dimension` coordinates.
    pub fn new(dimension: usize) -> Result<Self, Fault> {
        check_dimension(dimension)?;
        Ok(Self {
            dimension,
            points: Vec::new(),
            weights: Vec::new(),
            first_weights: Vec::new(),
            knots: Vec::new(),
            curves: Vec::new(),
            nonlinear: Vec::new(),
            paths: Vec::new(),
            closed: Vec::new(),
            pen: Pen::Up,
            stats: BatchStats::default(),
            recount: None,
            shortcut_dimension: dimension as u8,
        })
    }

    /// Removes all curves and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.points.clear();
        self.weights.clear();
        self.first_weights.clear();
        self.knots.clear();
        self.curves.clear();
        self.nonlinear.clear();
        self.paths.clear();
        self.closed.clear();
        (self.pen, self.stats) = (Pen::Up, BatchStats::default());
        self.recount = None;
        self.shortcut_dimension = self.dimension as u8;
    }

    /// How many coordinates a point has.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// How many Bézier curves there are in all paths. A spline has one for each knot span.
    #[inline]
    pub fn curve_count(&self) -> usize {
        self.curves.len()
    }

    /// How many paths there are.
    #[inline]
    pub fn path_count(&self) -> usize {
        self.paths.len()
    }

    /// Whether there is no curve.
    pub fn is_empty(&self) -> bool {
        self.curves.is_empty()
    }

    /// A copy of the curve of this index. Its weights may all differ by a common factor.
    pub fn curve(&self, index: usize) -> Option<Curve> {
        (index < self.curves.len()).then(|| self.curve_ref(index).to_curve())
    }

    /// The indices of a path's curves.
    ///
    /// # Panics
    /// If there is no such path.
    pub fn path_curves(&self, path: usize) -> Range<usize> {
        self.paths[path].first_curve as usize..self.first_curve(path + 1)
    }

    /// Whether a path is closed: by [`close`](Self::close), or because it was pushed whole and
    /// returns to its start.
    ///
    /// # Panics
    /// If there is no such path.
    pub fn is_closed(&self, path: usize) -> bool {
        self.closed[path]
    }

    /// Adds a polynomial curve as a path of its own.
    #[inline]
    pub fn push<P: Point>(&mut self, control_points: &[P]) -> Result<(), CurveError> {
        if self.try_push(control_points) { Ok(()) } else { self.push_points(control_points, None) }
    }

    /// Adds a rational curve as a path of its own.
    pub fn push_rational<P: Point>(
        &mut self,
        control_points: &[P],
        weights: &[f64],
    ) -> Result<(), CurveError> {
        self.push_points(control_points, Some(weights))
    }

    /// Adds a curve as a path of its own.
    pub fn push_curve(&mut self, curve: &Curve) -> Result<(), CurveError> {
        self.atomically(|batch| {
            batch.begin(curve.as_ref().first())?;
            batch.join(curve.as_ref())?;
            batch.end_path(false);
            Ok(())
        })
    }

    #[inline(never)]
    fn push_points<P: Point>(
        &mut self,
        points: &[P],
        weights: Option<&[f64]>,
    ) -> Result<(), CurveError> {
        self.atomically(|batch| batch.add_path(points, weights))
    }

    /// Begins a path. It counts as one once it has a curve.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn move_to(&mut self, start: impl Point) -> Result<(), CurveError> {
        if self.try_move_to(&start) { Ok(()) } else { self.out_of_line(|batch| batch.begin(start)) }
    }

    /// Continues the path with a straight line.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn line_to(&mut self, end: impl Point) -> Result<(), CurveError> {
        self.curve_to(&[end])
    }

    /// Continues the path with a polynomial curve, given by the control points after its first.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn curve_to<P: Point>(&mut self, control_points: &[P]) -> Result<(), CurveError> {
        if self.try_curve_to(control_points) {
            return Ok(());
        }
        self.out_of_line(|batch| batch.extend(control_points, None))
    }

    /// Continues the path with a rational curve, given by the control points after its first, and
    /// by the weights of them all.
    pub fn rational_to<P: Point>(
        &mut self,
        control_points: &[P],
        weights: &[f64],
    ) -> Result<(), CurveError> {
        self.atomically(|batch| batch.extend(control_points, Some(weights)))
    }

    /// Ends the path as a closed one, with a line back to its start unless it is there already.
    /// A path without a curve is dropped.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn close(&mut self) -> Result<(), CurveError> {
        if self.try_close() { Ok(()) } else { self.out_of_line(Self::close_path) }
    }

    /// Adds the paths of another batch of the same dimension.
    pub fn append(&mut self, other: &Self) -> Result<(), CurveError> {
        self.atomically(|batch| {
            batch.copy_paths(other, |curve, points| points.extend(curve.points))
        })
    }

    /// Appends the paths of `source` with their knots and closed flags. `map` writes each curve's
    /// control points into an empty list.
    fn copy_paths(
        &mut self,
        source: &Self,
        map: impl Fn(CurveRef, &mut Vec<f64>),
    ) -> Result<(), Fault> {
        let mut points = Vec::new();
        for path in 0..source.path_count() {
            for index in source.path_curves(path) {
                let curve = source.curve_ref(index);
                points.clear();
                map(curve, &mut points);
                check_finite(&points)?;
                let dimension = points.len() / (curve.degree() + 1);
                if source.curves[index].starts_path {
                    self.begin(&points[..dimension])?;
                }
                self.join(CurveRef { dimension, points: &points, ..curve })?;
            }
            if let Some(knots) = source.path_knots(path) {
                self.set_knots(knots);
            }
            self.closed[self.paths.len() - 1] = source.is_closed(path);
            self.pen = Pen::Up;
        }
        Ok(())
    }
}
