//! Checks the vertices and the tolerance of polylines and samples against the `f64` reference.

mod arcs;
mod deviation;
mod exact;
mod frustum;
mod in_view;

use std::ops::Range;

use glam::DVec2;
use rayon::prelude::*;

use super::verification::Verification;
use crate::error::Error;
use crate::geometry::{
    Batch, CurveParameter, ErrorBounds, MAX_DIMENSION, Polylines, Samples, Scalar, Viewed,
};
use crate::options::Parameters;
use deviation::DeviationSearch;
use exact::{ExactCurve, homogeneous_rows};
use in_view::{CurveInView, in_space};

/// How many vertices one parallel task checks.
const BLOCK: usize = 1 << 14;

/// Checks polylines made from `batch`, or a chunk of them, against the `f64` reference.
///
/// Ends must be exact, every other vertex within the rounding bound of the arithmetic that made
/// it, and the tolerance must hold. Unless they are equal steps, the polylines must have been made
/// [`with_parameters`](crate::FlattenOptions::with_parameters) or
/// [`with_view`](crate::FlattenOptions::with_view). Under a view the tolerance is in pixels, and must
/// hold both ways for what is in view. [Arcs](crate::fit_arcs) are measured at many points each.
/// It runs on rayon's current pool.
///
/// ```
/// # use casteljau::{Batch, FlattenOptions, Tessellator};
/// # let mut batch = Batch::new(2)?;
/// # batch.push(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
/// let options = FlattenOptions::tolerance(0.01).with_parameters(true);
/// let polylines = Tessellator::new()?.flatten(&batch, &options)?;
/// let found = casteljau::verify(&batch, &polylines)?;
/// assert!(found.passed(), "{found}");
/// # Ok::<(), casteljau::Error>(())
/// ```
pub fn verify<T: Scalar>(batch: &Batch, polylines: &Polylines<T>) -> Result<Verification, Error> {
    let paths = polylines.first_path..polylines.first_path + polylines.len();
    if paths.is_empty() {
        return Ok(Verification::default());
    }
    if paths.end > batch.path_count() || polylines.dimension() != batch.dimension() {
        return Err(mismatch());
    }
    let (points, offsets, bounds) =
        (polylines.points(), polylines.offsets(), polylines.error_bounds);
    let mut lines = paths.clone().zip(offsets.windows(2));
    if let Some(steps) = bounds.segments.map(|steps| steps.try_into().unwrap_or(usize::MAX)) {
        let expected = |path| batch.path_curves(path).len().saturating_mul(steps);
        if lines.any(|(path, ends)| ends[1] - ends[0] - 1 != expected(path)) {
            return Err(mismatch());
        }
        return Ok(check_vertices(batch, points, bounds, None, |first| {
            let mut line = offsets.partition_point(|&offset| offset <= first) - 1;
            (first..).map(move |vertex| {
                line += usize::from(vertex == offsets[line + 1]);
                // A joint belongs to the curve that ends there.
                let step = vertex - offsets[line];
                let before = step.saturating_sub(1) / steps;
                let curve = batch.first_curve(paths.start + line) + before;
                CurveParameter::step(curve, step - before * steps, steps)
            })
        }));
    }
    let Some(parameters) = &polylines.curve_parameters else {
        if polylines.parameters().is_some() {
            return Err(super::deserialized("polylines"));
        }
        return Err(Error::argument("polylines", "need parameters to be verified"));
    };
    let parameters = &parameters[..polylines.vertex_count()];
    if parameters.iter().any(|parameter| parameter.curve >= batch.curve_count()) {
        return Err(mismatch());
    }
    let parameters_from = |first: usize| parameters[first..].iter().copied();
    let of_chords = bounds.tolerance.filter(|_| polylines.bulges().is_none());
    let bounds = ErrorBounds { tolerance: of_chords, ..bounds };
    let mut found =
        check_vertices(batch, points, bounds, polylines.viewed.as_ref(), parameters_from);
    check_arcs(batch, polylines, parameters, &mut found);
    for (path, ends) in lines {
        let every_curve = of_chords.is_some();
        if !follows_path(&parameters[ends[0]..ends[1]], batch.path_curves(path), every_curve) {
            found.fail(|| format!("polyline {path} does not follow its path from end to end"));
        }
    }
    Ok(found)
}

/// Records how far each arc is from its curves, if the polylines have bulges.
fn check_arcs<T: Scalar>(
    batch: &Batch,
    polylines: &Polylines<T>,
    parameters: &[CurveParameter],
    found: &mut Verification,
) {
    let Some(tolerance) = polylines.tolerance() else { return };
    for (line, first) in polylines.iter().zip(polylines.offsets()) {
        for (index, &bulge) in line.bulges.unwrap_or_default().iter().enumerate() {
            let point =
                |i: usize| DVec2::new(line.points[2 * i].into(), line.points[2 * i + 1].into());
            let interval = [parameters[first + index], parameters[first + index + 1]];
            let ends = [point(index), point(index + 1)];
            let distance = arcs::deviation(batch, interval, ends, bulge.into(), tolerance);
            let name = || format!("arc {index} of polyline {}", line.path);
            found.record_deviation(distance * tolerance, tolerance, name);
        }
    }
}

/// Checks the positions that `batch` gave at `parameters` against the `f64` reference, like
/// [`verify`].
pub fn verify_samples<T: Scalar>(
    batch: &Batch,
    parameters: Parameters,
    samples: &Samples<T>,
) -> Result<Verification, Error> {
    parameters.check(batch)?;
    if parameters.count(batch).saturating_mul(batch.dimension()) != samples.points().len() {
        return Err(mismatch());
    }
    let parameter = |point: usize| parameters.locate(batch, point);
    let unit = samples.unit.or(samples.is_empty().then_some(0.0));
    let unit = unit.ok_or_else(|| super::deserialized("samples"))?;
    let bounds = ErrorBounds { unit, ..ErrorBounds::default() };
    Ok(check_vertices(batch, samples.points(), bounds, None, |first| (first..).map(parameter)))
}

fn mismatch() -> Error {
    Error::argument("batch", "is not the one that the result was made from")
}

/// Whether `parameters` run in order from the start of the first of `curves` to the end of the
/// last. With `every_curve`, they must also stop at the end of each curve.
fn follows_path(parameters: &[CurveParameter], curves: Range<usize>, every_curve: bool) -> bool {
    let in_order = |pair: &[CurveParameter]| {
        let (a, b) = (pair[0], pair[1]);
        let joint = a.s == 0.0 && b.curve == a.curve + 1;
        if a.curve == b.curve {
            a.t * b.s <= b.t * a.s
        } else {
            joint || !every_curve && a.curve < b.curve
        }
    };
    parameters.first().is_some_and(|first| first.curve == curves.start && first.t == 0.0)
        && parameters.last().is_some_and(|last| last.curve + 1 == curves.end && last.s == 0.0)
        && parameters.windows(2).all(in_order)
}

/// Checks all vertices in parallel. `parameters_from(i)` yields the parameters from vertex i on.
fn check_vertices<T: Scalar, P: Iterator<Item = CurveParameter>>(
    batch: &Batch,
    points: &[T],
    bounds: ErrorBounds,
    viewed: Option<&Viewed>,
    parameters_from: impl Fn(usize) -> P + Sync,
) -> Verification {
    let count = points.len() / batch.dimension();
    let block = |first: usize| {
        let before = first.checked_sub(1).and_then(|vertex| parameters_from(vertex).next());
        let vertices = (first..count.min(first + BLOCK)).zip(parameters_from(first));
        check_block(batch, points, bounds, viewed, before, vertices)
    };
    let blocks: Vec<_> = (0..count).into_par_iter().step_by(BLOCK).map(block).collect();
    let mut found = Verification::default();
    blocks.iter().for_each(|block| found.merge(block));
    found
}

/// Checks consecutive vertices, and the segment that ends at each. `before` is the parameter of the
/// vertex before the first.
fn check_block<T: Scalar>(
    batch: &Batch,
    points: &[T],
    bounds: ErrorBounds,
    viewed: Option<&Viewed>,
    mut before: Option<CurveParameter>,
    vertices: impl Iterator<Item = (usize, CurveParameter)>,
) -> Verification {
    let dimension = batch.dimension();
    let point = |vertex: usize| &points[vertex * dimension..][..dimension];
    let mut found = Verification::default();
    let mut exact = ExactCurve::default();
    let mut search = DeviationSearch::default();
    let mut in_view = CurveInView::default();
    let mut loaded = None;
    // `scaled_rows`, `worst` and `ends` are in units of the tolerance.
    let mut scaled_rows = Vec::new();
    let mut worst = 0.0;
    for (vertex, at) in vertices {
        let curve = batch.curve_ref(at.curve);
        if loaded.replace(at.curve) != Some(at.curve) {
            exact.load(curve, bounds);
            match (viewed, bounds.tolerance) {
                (Some(viewed), _) => in_view.load(curve, viewed),
                (_, Some(tolerance)) => {
                    homogeneous_rows(curve, tolerance.recip(), &mut scaled_rows)
                }
                _ => {}
            }
        }
        let name = || format!("the vertex at t = {} of curve {}", at.t, at.curve);
        let (error, mut limit) = exact.error(curve, at, point(vertex));
        if viewed.is_some() && at.end_of(curve).is_none() {
            limit += in_view.vertex_bound(in_space(point(vertex))) + bounds.subdivision_error;
        }
        found.record_vertex(error, limit, name);
        let start = before.replace(at).filter(|start| start.curve == at.curve);
        let Some(tolerance) = bounds.tolerance.filter(|_| at.t > 0.0 && vertex > 0) else {
            continue;
        };
        let interval = [start.unwrap_or(CurveParameter::new(at.curve, 0.0)), at];
        if viewed.is_none() {
            let mut ends = [[0.0; MAX_DIMENSION]; 2];
            for (end, vertex) in ends.iter_mut().zip([vertex - 1, vertex]) {
                for ((end, &x), origin) in end.iter_mut().zip(point(vertex)).zip(curve.first()) {
                    *end = (x.into() - origin) / tolerance;
                }
            }
            if curve.degree() > 1 {
                let segment = [&ends[0][..dimension], &ends[1][..dimension]];
                worst = search.deviation(&scaled_rows, interval, segment, worst);
            }
            worst = worst.max(error / tolerance);
        } else if curve.degree() > 1 {
            let segment = [vertex - 1, vertex].map(|end| in_space(point(end)));
            worst =
                in_view.deviation(interval, segment, [tolerance, bounds.subdivision_error], worst);
        }
        let segment_name = || format!("the segment to {}", name());
        found.record_deviation(worst * tolerance, tolerance, segment_name);
    }
    found
}
