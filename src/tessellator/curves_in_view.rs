//! Flattens curves under a camera in one call: a frame's shaders do the work, a run of curves at a
//! time, and the host reads it back.
//!
//! The shaders get the curves in `f32`, measured from a point near the eye and scaled to about 1, so
//! that the scene's size and place do not matter.

use std::ops::Range;

use glam::DVec3;

use super::backends::Backends;
use super::started::Unfinished;
use crate::error::{Error, two_digits_above};
use crate::frame::GpuFlattener;
use crate::frame::curves::read_back::{DrawnCurves, FrameOutcome};
use crate::geometry::float::{largest, unit_scale};
use crate::geometry::rounding::{OF_CONVERSION, UNIT_F32, UNIT_F64};
use crate::geometry::{
    Batch, CurveError, CurveParameter, CurveRef, ErrorBounds, Polylines, Scalar, View, Viewed,
    store,
};
use crate::gpu::curves::groups::CurveGroups;
use crate::gpu::curves::shape::Shape;
use crate::gpu::runtime::Context;
use crate::gpu::runtime::structs::FULL_DISPATCH;
use crate::options::FlattenOptions;
use crate::plan::curves::{Output, Subdivision};
use crate::plan::{check_count, check_range};

/// A run of so many curves is long enough, even if some of its shapes fill no dispatch. Each curve takes
/// about 2 kB of the device's memory.
const ENOUGH_CURVES: usize = 2 * FULL_DISPATCH;

/// A part of a streamed result ends with the path in which a run takes it past so many vertices, or
/// past what a small device's buffer holds.
const PART_VERTICES: usize = 1 << 22;

/// How often a larger tolerance is tried, to name one that can be proven.
const MAX_RAISES: usize = 24;

/// A checked job under a camera.
pub(super) struct ViewJob<'a> {
    batch: &'a Batch,
    options: &'a FlattenOptions,
    context: Context,
    view: View,
    pixels: f64,
    /// The same paths in well-conditioned curves, unless the batch's own are.
    subdivision: Option<Subdivision>,
    /// A point p goes to the shaders as (p − `origin`) · `scale`.
    origin: DVec3,
    scale: f64,
    /// How far the host's rounding may move a point, on the way there and back.
    host_error: f64,
}

/// Why some curves were not flattened.
enum Stop {
    /// The tolerance is unproven, and would have to be about this.
    Unproven(f64),
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Backends {
    /// Plans a job for a result of type `T`, and gives the flattener for it.
    pub(super) async fn plan_curves_in_view<'a, T: Scalar>(
        &mut self,
        batch: &'a Batch,
        options: &'a FlattenOptions,
        view: View,
    ) -> Result<(ViewJob<'a>, &mut GpuFlattener), Error> {
        let pixels = options.pixels(batch.dimension())?;
        view.check()?;
        check_count((batch.curve_count() + batch.path_count()) as f64, options.max_vertices)?;
        let subdivision = Subdivision::of_ill_conditioned(batch)?;
        let pieces = subdivision.as_ref().map_or(batch, |pieces| &pieces.batch);
        let magnitude = pieces.stats().max_coordinate();
        check_range::<T>(magnitude)?;
        let (mut origin, mut scale) = (DVec3::ZERO, 1.0);
        if let Some(bounds) = pieces.bounds() {
            origin = view.focus(&bounds);
            let halves = bounds.min.iter().zip(&bounds.max).map(|(min, max)| max / 2.0 - min / 2.0);
            // A scene that is a single point has no size of its own, so it keeps the view's.
            scale = Some(largest(halves)).filter(|size| *size > 0.0).map_or(1.0, unit_scale);
        }
        // Arcs and splines became Bézier curves, the camera and the curves are moved to the origin,
        // and the vertices are moved back and stored.
        let roundings = (OF_CONVERSION + 12.0) * UNIT_F64 + T::UNIT;
        let host_error = (roundings * magnitude + T::MIN_NORMAL)
            * (batch.dimension() as f64).sqrt()
            + subdivision.as_ref().map_or(0.0, |pieces| pieces.error);
        let context = self.context_for_view().await?;
        let flattener = match &mut self.flattener {
            Some(kept) => kept,
            none => none.insert(Box::new(GpuFlattener::on(&context)?)),
        };
        let job = ViewJob {
            batch,
            options,
            context,
            view,
            pixels,
            subdivision,
            origin,
            scale,
            host_error,
        };
        Ok((job, flattener))
    }
}

impl ViewJob<'_> {
    /// Sets `polylines` to all paths, or empties it after an error.
    pub async fn flatten<T: Scalar>(
        &self,
        flattener: &mut GpuFlattener,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        self.flatten_paths(flattener, 0..self.batch.path_count(), [0, usize::MAX], polylines).await
    }

    /// Likewise for the next part of a streamed result, which begins at path `start` and after so
    /// many vertices.
    pub async fn flatten_part<T: Scalar>(
        &self,
        flattener: &mut GpuFlattener,
        start: usize,
        made: usize,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        let (pieces, count) = (self.pieces(), self.batch.path_count());
        let run = self.gather(pieces.first_curve(start)..pieces.curve_count());
        let end = if run.is_empty() { count } else { pieces.path_of(run.end - 1) + 1 };
        let enough = PART_VERTICES.min(self.context.max_words);
        self.flatten_paths(flattener, start..end, [made, enough], polylines).await
    }

    /// Flattens these paths of a job that has `made` vertices so far. Once a run has given `enough`
    /// vertices, no further path is begun.
    async fn flatten_paths<T: Scalar>(
        &self,
        flattener: &mut GpuFlattener,
        paths: Range<usize>,
        [made, enough]: [usize; 2],
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        let (pieces, dimension) = (self.pieces(), self.batch.dimension());
        polylines.reset(dimension, paths.start, self.options);
        let unfinished = Unfinished::new(polylines, Polylines::clear);
        let polylines = &mut *unfinished.result;
        // Verification needs each vertex's parameter.
        polylines.curve_parameters = Some(Vec::new());
        let mut output = Output::new(polylines, made, self.options.max_vertices);
        let curves = pieces.first_curve(paths.start)..pieces.first_curve(paths.end);
        let take = |curves, drawn: &_| {
            self.unpack(curves, drawn, &mut output).map(|()| output.vertex_count() >= enough)
        };
        if let Err(stop) = self.for_each_run(flattener, curves, self.pixels, take).await {
            return Err(self.error_of(stop, flattener).await);
        }
        let begun = output.offsets().len();
        output.finish(&self.batch.closed_flags()[paths.start..][..begun]);
        let piece_error =
            self.subdivision.as_ref().map_or(0.0, |it| UNIT_F32 * it.ill_conditioned_bound);
        polylines.error_bounds = ErrorBounds {
            unit: UNIT_F32,
            subdivision_error: self.host_error + piece_error,
            segments: None,
            tolerance: Some(self.pixels),
        };
        polylines.viewed = Some(Viewed { view: self.view, origin: self.origin });
        unfinished.keep();
        Ok(())
    }

    fn pieces(&self) -> &Batch {
        self.subdivision.as_ref().map_or(self.batch, |pieces| &pieces.batch)
    }

    /// Flattens these pieces to a tolerance, and hands `take` one run of them after another. Once
    /// that returns `true`, the pieces end with the path that is begun.
    async fn for_each_run(
        &self,
        flattener: &mut GpuFlattener,
        mut curves: Range<usize>,
        pixels: f64,
        mut take: impl FnMut(Range<usize>, &DrawnCurves) -> Result<bool, Error>,
    ) -> Result<(), Stop> {
        let options =
            FlattenOptions::tolerance(pixels).with_view(self.view.rebased(self.origin, self.scale));
        let mut most = curves.len();
        while !curves.is_empty() {
            let run = self.gather(curves.start..curves.end.min(curves.start + most));
            let batch = self.rebased(run.clone())?;
            match flattener.flatten_once(&batch, &options, self.host_error * self.scale).await? {
                FrameOutcome::Drawn(drawn) => {
                    curves.start = run.end;
                    if take(run, &drawn)? {
                        let pieces = self.pieces();
                        curves.end = pieces.first_curve(pieces.path_of(curves.start - 1) + 1);
                    }
                }
                // No curve's result depends on its run.
                FrameOutcome::TooLarge if run.len() > 1 => most = run.len() / 2,
                FrameOutcome::TooLarge => {
                    return Err(
                        Error::Device("one curve's segments are past its limits".into()).into()
                    );
                }
                FrameOutcome::Unproven(least) => return Err(Stop::Unproven(least)),
            }
        }
        Ok(())
    }

    /// The first of these pieces: as many as fill the device, within its buffers, and at least one.
    fn gather(&self, curves: Range<usize>) -> Range<usize> {
        let (mut words, mut groups) = (128, CurveGroups::default());
        let ends_run = |&index: &usize| {
            // A run takes in what would be left, if that fills no dispatch.
            let may_end = curves.end - index >= FULL_DISPATCH
                && (groups.is_full() || groups.curves >= ENOUGH_CURVES);
            // A curve takes some words of a buffer for itself, and its group those of a uniform.
            let shape = Shape::of(self.pieces().curve_ref(index));
            if groups.add(shape, 1).index == 0 {
                words += self.context.uniform_alignment / 4;
            }
            words += 32 + shape.control_words();
            index > curves.start && (may_end || words > self.context.max_words)
        };
        curves.start..curves.clone().find(ends_run).unwrap_or(curves.end)
    }

    /// These pieces as the shaders get them, each as a path of its own.
    fn rebased(&self, curves: Range<usize>) -> Result<Batch, Error> {
        let (dimension, origin) = (self.batch.dimension(), self.origin.to_array());
        let (mut batch, mut points) = (Batch::new(dimension)?, Vec::new());
        for index in curves {
            let curve = self.pieces().curve_ref(index);
            let pairs = curve.points.iter().zip(origin[..dimension].iter().cycle());
            points.clear();
            // Halves, so that the difference cannot overflow.
            points.extend(pairs.map(|(x, origin)| (x / 2.0 - origin / 2.0) * self.scale * 2.0));
            batch.move_to(&points[..dimension])?;
            let joined = batch.join(CurveRef { points: &points, ..curve });
            joined.map_err(|fault| CurveError { curve: index, fault })?;
        }
        Ok(batch)
    }

    /// Appends a run's vertices, in the caller's coordinates. The ends of curves are copied.
    fn unpack<T: Scalar>(
        &self,
        curves: Range<usize>,
        drawn: &DrawnCurves,
        output: &mut Output<T>,
    ) -> Result<(), Error> {
        for (in_run, index) in curves.enumerate() {
            let (curve, inner) = (self.pieces().curve_ref(index), drawn.inner_vertices(in_run));
            let starts_path = self.pieces().records()[index].starts_path;
            output.begin_polylines(starts_path.then_some(0));
            let mut slice = output.extend(usize::from(starts_path) + inner.len() + 1)?;
            let mut write = |t: f64, point: &[f64]| {
                let (vertex, at) = (slice.take(1), CurveParameter::new(index, t));
                store(point, vertex.points);
                vertex.parameters.fill(self.subdivision.as_ref().map_or(at, |it| it.origin_of(at)));
            };
            if starts_path {
                write(0.0, curve.first());
            }
            for (t, rebased) in inner {
                let mut point = self.origin.to_array();
                point
                    .iter_mut()
                    .zip(rebased)
                    .for_each(|(x, &offset)| *x += f64::from(offset) / self.scale);
                write(t, &point[..curve.dimension]);
            }
            write(1.0, curve.last());
        }
        Ok(())
    }

    /// The error for `stop`. For an unproven tolerance it finds one that the whole job proves.
    async fn error_of(&self, mut stop: Stop, flattener: &mut GpuFlattener) -> Error {
        let (mut tried, all) = (self.pixels, 0..self.pieces().curve_count());
        for _ in 0..MAX_RAISES {
            let needed = match stop {
                Stop::Failed(error) => return error,
                // Longer segments come nearer to the eye, and need a little more.
                Stop::Unproven(least) if least > tried => 1.25 * least,
                Stop::Unproven(_) => 4.0 * tried,
            };
            tried = two_digits_above(needed);
            match self.for_each_run(flattener, all.clone(), tried, |_, _| Ok(false)).await {
                Ok(()) => {
                    return Error::ToleranceTooSmall {
                        tolerance: self.pixels,
                        least: tried,
                        arithmetic: "f32",
                    };
                }
                Err(next) => stop = next,
            }
        }
        let problem = "has its eye so close to a curve that f32 can prove no tolerance; \
                       move the eye or the near plane";
        Error::argument("view", problem)
    }
}
