//! Replaces runs of a polyline's segments by circular arcs that keep the same tolerance.
//!
//! The polyline's vertices are the only candidates for an arc's ends, and a segment that no arc
//! covers stays as it is. So the result never has more segments than the polyline.
//!
//! Method: docs/tolerance.md, "Arcs".

mod certificate;
mod fitter;
mod joints;

use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::error::Error;
use crate::geometry::{Batch, Polylines};
use fitter::{Fitter, Segment};

/// One thread fits this many runs in one go.
const RUNS_PER_BLOCK: usize = 64;

/// Turns polylines in the plane into lines and circular arcs, within their tolerance of `batch` both
/// ways. The result keeps some of the vertices, and has a [bulge](Polylines::bulges) for each segment.
///
/// A line stays a line, an arc stays one arc, and a full circle becomes two. The polylines, or a chunk
/// of them, must have been made from `batch` to a tolerance,
/// [`with_parameters`](crate::FlattenOptions::with_parameters). It runs on rayon's current pool.
///
/// ```
/// use casteljau::{Batch, EllipticArc, FlattenOptions, Tessellator};
///
/// let mut batch = Batch::new(2)?;
/// batch.push_arc([0.0, 0.0], &EllipticArc::new([5.0, 0.0], [0.0, 5.0], 0.0, 2.0))?;
/// let options = FlattenOptions::tolerance(0.001).with_parameters(true);
/// let polylines = Tessellator::new()?.flatten(&batch, &options)?;
/// let arcs = casteljau::fit_arcs(&batch, &polylines)?;
/// assert_eq!(arcs.segment_count(), 1);
/// assert!((arcs.bulges().unwrap()[0] - 0.5f64.tan()).abs() < 1e-12);
/// # Ok::<(), casteljau::Error>(())
/// ```
pub fn fit_arcs(batch: &Batch, polylines: &Polylines) -> Result<Polylines, Error> {
    if batch.dimension() != 2 {
        let problem =
            format!("are for plane curves, and these have {} coordinates", batch.dimension());
        return Err(Error::argument("arcs", problem));
    }
    if polylines.is_empty() {
        return Ok(Polylines { bulges: Some(Vec::new()), ..polylines.clone() });
    }
    let (Some(tolerance), Some(parameters), None, None) =
        (polylines.tolerance(), &polylines.curve_parameters, polylines.viewed, &polylines.bulges)
    else {
        let problem =
            "must be straight segments with parameters, made to a tolerance without a view";
        return Err(Error::argument("polylines", problem));
    };
    let parameters = &parameters[..polylines.vertex_count()];
    if polylines.dimension != 2 || parameters.iter().any(|at| at.curve >= batch.curve_count()) {
        return Err(Error::argument("batch", "is not the one that the result was made from"));
    }
    let fitter = Fitter { batch, points: polylines.points().as_chunks().0, parameters, tolerance };
    let runs: Vec<_> =
        polylines.offsets().windows(2).flat_map(|ends| fitter.runs(ends[0]..ends[1])).collect();
    let fit = |runs: &[RangeInclusive<usize>]| {
        let mut segments = Vec::new();
        runs.iter().for_each(|run| fitter.fit(run.clone(), &mut segments));
        segments
    };
    let segments = match runs.len() <= RUNS_PER_BLOCK {
        true => fit(&runs),
        false => runs.par_chunks(RUNS_PER_BLOCK).flat_map_iter(fit).collect(),
    };
    Ok(keep_ends(polylines, &segments))
}

/// The polylines with only their first vertices and those at the ends of `segments`, and their values.
fn keep_ends(polylines: &Polylines, segments: &[Segment]) -> Polylines {
    let (mut kept, mut offsets) = (Vec::new(), vec![0]);
    let mut ends = segments.iter().map(|segment| segment.end).peekable();
    for &[first, next] in polylines.offsets().array_windows() {
        kept.push(first);
        kept.extend(std::iter::from_fn(|| ends.next_if(|end| *end < next)));
        offsets.push(kept.len());
    }
    fn rows<V: Copy>(values: &[V], width: usize, kept: &[usize]) -> Vec<V> {
        kept.iter().flat_map(|vertex| &values[vertex * width..][..width]).copied().collect()
    }
    Polylines {
        points: rows(&polylines.points, 2, &kept),
        offsets,
        closed: polylines.closed.clone(),
        parameters: polylines.parameters().map(|values| rows(values, 1, &kept)),
        tangents: polylines.tangents().map(|values| rows(values, 2, &kept)),
        curvature: polylines.curvature().map(|values| rows(values, 1, &kept)),
        bulges: Some(segments.iter().map(|segment| segment.bulge).collect()),
        curve_parameters: polylines.curve_parameters.as_ref().map(|all| rows(all, 1, &kept)),
        ..*polylines
    }
}
