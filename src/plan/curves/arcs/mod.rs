//! Replaces runs of a polyline's segments by circular arcs that keep the same tolerance.
//!
//! The polyline's vertices are the only candidates for an arc's ends, and a segment that no arc
//! covers stays as it is. So the result never has more segments than the polyline.
//!
//! Method: docs/tolerance.md, "Arcs".

mod certificate;
mod joints;

use std::ops::Range;

use glam::DVec2;
use rayon::prelude::*;

use crate::error::Error;
use crate::geometry::{Batch, CurveParameter, Polylines};
use certificate::{CircularArc, Piece};

/// Polylines of fewer vertices in all are fitted on the caller's thread.
const PARALLEL_VERTICES: usize = 2048;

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
    let fit = |ends: &[usize]| fitter.polyline(ends[0]..ends[1]);
    let fitted: Vec<_> = match polylines.vertex_count() < PARALLEL_VERTICES {
        true => polylines.offsets().windows(2).map(fit).collect(),
        false => polylines.offsets().par_windows(2).map(fit).collect(),
    };
    Ok(keep_ends(polylines, &fitted))
}

/// A segment of the result, which starts where the one before it ends.
struct Segment {
    /// The index of its last vertex in the polylines.
    end: usize,
    bulge: f64,
}

/// The polylines with only the vertices at the ends of the `fitted` segments, and their values.
fn keep_ends(polylines: &Polylines, fitted: &[Vec<Segment>]) -> Polylines {
    let (mut kept, mut offsets) = (Vec::new(), vec![0]);
    for (first, segments) in polylines.offsets().iter().zip(fitted) {
        kept.push(*first);
        kept.extend(segments.iter().map(|segment| segment.end));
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
        bulges: Some(fitted.iter().flatten().map(|segment| segment.bulge).collect()),
        curve_parameters: polylines.curve_parameters.as_ref().map(|all| rows(all, 1, &kept)),
        ..*polylines
    }
}

struct Fitter<'a> {
    batch: &'a Batch,
    points: &'a [[f64; 2]],
    parameters: &'a [CurveParameter],
    tolerance: f64,
}

impl Fitter<'_> {
    /// The segments for the polyline that has these vertices.
    fn polyline(&self, vertices: Range<usize>) -> Vec<Segment> {
        let (mut segments, mut start) = (Vec::new(), vertices.start);
        for end in vertices.start + 1..vertices.end {
            let curve = |vertex: usize| self.batch.curve_ref(self.parameters[vertex].curve);
            let goes_on = end + 1 < vertices.end
                && (!self.is_joint(end) || joints::may_span(curve(end), curve(end + 1)));
            if goes_on {
                continue;
            }
            match curve(end).degree() {
                ..2 => segments.extend((start + 1..=end).map(|end| Segment { end, bulge: 0.0 })),
                _ => Run::new(self, start, end).fit(&mut segments),
            }
            start = end;
        }
        segments
    }

    /// Whether one curve ends at this vertex and the next begins. It may not be a polyline's last.
    fn is_joint(&self, vertex: usize) -> bool {
        self.parameters[vertex].curve != self.parameters[vertex + 1].curve
    }
}

/// Consecutive segments without a corner between them. Vertices are counted from its first.
struct Run<'a> {
    fitter: &'a Fitter<'a>,
    first: usize,
    /// The part of a curve that each segment stands for.
    pieces: Vec<Piece>,
}

impl<'a> Run<'a> {
    fn new(fitter: &'a Fitter, first: usize, last: usize) -> Self {
        let piece = |end: usize| {
            let [from, to] = [end - 1, end].map(|vertex| fitter.parameters[vertex]);
            let from = if from.curve == to.curve { from.t } else { 0.0 };
            let ends = [end - 1, end].map(|vertex| fitter.points[vertex].into());
            Piece::new(fitter.batch.curve_ref(to.curve), [from, to.t], ends, fitter.tolerance)
        };
        Self { fitter, first, pieces: (first + 1..=last).map(piece).collect() }
    }

    fn point(&self, vertex: usize) -> DVec2 {
        self.fitter.points[self.first + vertex].into()
    }

    /// Whether the segment that ends at this vertex is part of a conic.
    fn follows_conic(&self, vertex: usize) -> bool {
        let curve = self.fitter.parameters[self.first + vertex].curve;
        joints::is_conic(self.fitter.batch.curve_ref(curve))
    }

    fn fit(&self, segments: &mut Vec<Segment>) {
        let last = self.pieces.len();
        // No one arc returns to its start, and two halves are the best conditioned pair.
        let mut middle = last;
        if self.point(0) == self.point(last) && last > 1 {
            let joints = (1..last).filter(|vertex| self.fitter.is_joint(self.first + vertex));
            middle = joints.min_by_key(|joint| (2 * joint).abs_diff(last)).unwrap_or(last / 2);
        }
        let mut start = 0;
        while start < last {
            let (end, bulge) = self.longest(start, if start < middle { middle } else { last });
            segments.push(Segment { end: self.first + end, bulge });
            start = end;
        }
    }

    /// The end and the bulge of a long arc from `start`, found by doubling and then bisecting.
    fn longest(&self, start: usize, last: usize) -> (usize, f64) {
        let (mut best, mut failed) = (None, None);
        loop {
            let passed = best.map_or(start + 1, |(end, _)| end);
            let end =
                failed.map_or(last.min(2 * passed - start), |end| usize::midpoint(passed, end));
            if end == passed {
                break;
            }
            match self.bulge(start, end) {
                Some(bulge) => best = Some((end, bulge)),
                None => failed = Some(end),
            }
        }
        let Some((end, bulge)) = best else { return (start + 1, self.single_bulge(start)) };
        // An arc of the input should not lose its first stretch to the one before it.
        let joint = (start + 1..end).rfind(|vertex| self.fitter.is_joint(self.first + vertex));
        let joint = joint.filter(|_| {
            end < last && self.follows_conic(end) && !self.fitter.is_joint(self.first + end)
        });
        joint.and_then(|joint| Some((joint, self.bulge(start, joint)?))).unwrap_or((end, bulge))
    }

    /// The bulge of one segment. Its chord is proven already, and a barely bent arc is no better.
    fn single_bulge(&self, start: usize) -> f64 {
        let half_chord =
            ((self.point(start + 1) - self.point(start)) / self.fitter.tolerance) / 2.0;
        let is_bent = |bulge: &f64| (half_chord * *bulge).length() > 1.0 / 16.0;
        let bulge = self.bulge(start, start + 1);
        bulge.filter(|bulge| self.follows_conic(start + 1) || is_bent(bulge)).unwrap_or(0.0)
    }

    /// The bulge of the arc through two vertices and the curve halfway, if that keeps the tolerance.
    fn bulge(&self, start: usize, end: usize) -> Option<f64> {
        let (pieces, ends) = (&self.pieces[start..end], [self.point(start), self.point(end)]);
        let halfway = if pieces.len() % 2 == 0 { 0.0 } else { 0.5 };
        let tolerance = self.fitter.tolerance;
        let arc = CircularArc::through(ends, &pieces[pieces.len() / 2], halfway, tolerance)?;
        arc.covers(pieces).then_some(arc.bulge)
    }
}
