//! Splits polylines into runs without a corner, and covers each run with long arcs.

use std::ops::{Range, RangeInclusive};

use glam::DVec2;

use super::certificate::{CircularArc, Piece};
use super::joints;
use crate::geometry::{Batch, CurveParameter, CurveRef};

/// A segment of the result, which starts where the one before it ends.
pub(super) struct Segment {
    /// The index of its last vertex in the polylines.
    pub end: usize,
    pub bulge: f64,
}

/// The vertices of polylines, and the curves that they lie on.
pub(super) struct Fitter<'a> {
    pub batch: &'a Batch,
    pub points: &'a [[f64; 2]],
    pub parameters: &'a [CurveParameter],
    pub tolerance: f64,
}

impl Fitter<'_> {
    /// The curve of the segment that ends at this vertex.
    fn curve(&self, vertex: usize) -> CurveRef<'_> {
        self.batch.curve_ref(self.parameters[vertex].curve)
    }

    /// Whether one curve ends at this vertex and the next begins. It may not be a polyline's last.
    fn is_joint(&self, vertex: usize) -> bool {
        self.parameters[vertex].curve != self.parameters[vertex + 1].curve
    }

    /// The vertices of each run of the polyline that has these vertices.
    pub fn runs(&self, vertices: Range<usize>) -> impl Iterator<Item = RangeInclusive<usize>> {
        let ends = (vertices.start + 1..vertices.end).filter(move |&end| {
            end + 1 == vertices.end
                || self.is_joint(end) && !joints::may_span(self.curve(end), self.curve(end + 1))
        });
        ends.scan(vertices.start, |start, end| Some(std::mem::replace(start, end)..=end))
    }

    /// Adds the segments for one run.
    pub fn fit(&self, vertices: RangeInclusive<usize>, segments: &mut Vec<Segment>) {
        let (first, last, before) = (*vertices.start(), *vertices.end(), segments.len());
        if self.curve(last).degree() < 2 {
            return segments.extend((first + 1..=last).map(|end| Segment { end, bulge: 0.0 }));
        }
        // Circular arcs need no vertices but their joints.
        let joints = vertices.clone().filter(|&it| it == first || it == last || self.is_joint(it));
        if joints.clone().skip(1).all(|end| joints::is_circular(self.curve(end)))
            && Run::new(self, joints.collect()).fit(segments)
        {
            return;
        }
        segments.truncate(before);
        Run::new(self, vertices.collect()).fit(segments);
    }
}

/// Some vertices of a run, at which arcs may end. They are named by their place in that list.
struct Run<'a> {
    fitter: &'a Fitter<'a>,
    vertices: Vec<usize>,
    /// The part of a curve between each two.
    pieces: Vec<Piece>,
}

impl<'a> Run<'a> {
    fn new(fitter: &'a Fitter, vertices: Vec<usize>) -> Self {
        let piece = |ends: &[usize; 2]| {
            let [from, to] = ends.map(|vertex| fitter.parameters[vertex]);
            let from =
                if from.curve == to.curve { from } else { CurveParameter::new(to.curve, 0.0) };
            let points = ends.map(|vertex| fitter.points[vertex].into());
            Piece::new(fitter.curve(ends[1]), [from, to], points, fitter.tolerance)
        };
        Self { fitter, pieces: vertices.array_windows().map(piece).collect(), vertices }
    }

    fn point(&self, place: usize) -> DVec2 {
        self.fitter.points[self.vertices[place]].into()
    }

    fn is_joint(&self, place: &usize) -> bool {
        self.fitter.is_joint(self.vertices[*place])
    }

    /// Whether the piece that ends at this place is part of a conic.
    fn follows_conic(&self, place: usize) -> bool {
        joints::is_conic(self.fitter.curve(self.vertices[place]))
    }

    /// Adds arcs, and the chord of each piece that no arc covers. Returns whether there is no such chord.
    fn fit(&self, segments: &mut Vec<Segment>) -> bool {
        let last = self.pieces.len();
        // No one arc returns to its start, and two halves are the best conditioned pair.
        let mut middle = last;
        if self.point(0) == self.point(last) && last > 1 {
            let joints = (1..last).filter(|place| self.is_joint(place));
            middle = joints.min_by_key(|joint| (2 * joint).abs_diff(last)).unwrap_or(last / 2);
        }
        let (mut start, mut is_covered) = (0, true);
        while start < last {
            let arc = self.longest(start, if start < middle { middle } else { last });
            let (end, bulge) = arc.unwrap_or((start + 1, 0.0));
            segments.push(Segment { end: self.vertices[end], bulge });
            (start, is_covered) = (end, is_covered && arc.is_some());
        }
        is_covered
    }

    /// The end and the bulge of a long arc from `start`, found by doubling and then bisecting.
    fn longest(&self, start: usize, last: usize) -> Option<(usize, f64)> {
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
        let Some((end, bulge)) = best else { return Some((start + 1, self.single_bulge(start)?)) };
        // An arc of the input should not lose its first stretch to the one before it.
        let joint = (start + 1..end).rfind(|place| self.is_joint(place));
        let joint = joint.filter(|_| end < last && self.follows_conic(end) && !self.is_joint(&end));
        joint.and_then(|joint| Some((joint, self.bulge(start, joint)?))).or(Some((end, bulge)))
    }

    /// The bulge of one piece, unless that is no conic and so barely bent that its chord is as good.
    fn single_bulge(&self, start: usize) -> Option<f64> {
        let half_chord = (self.point(start + 1) - self.point(start)) / self.fitter.tolerance / 2.0;
        let is_bent = |bulge: &f64| (half_chord * *bulge).length() > 1.0 / 16.0;
        self.bulge(start, start + 1).filter(|bulge| self.follows_conic(start + 1) || is_bent(bulge))
    }

    /// The bulge of the arc through two vertices and the curve halfway, if that keeps the tolerance.
    fn bulge(&self, start: usize, end: usize) -> Option<f64> {
        let (pieces, ends) = (&self.pieces[start..end], [self.point(start), self.point(end)]);
        let halfway = if pieces.len() % 2 == 0 { 0.0 } else { 0.5 };
        let arc =
            CircularArc::through(ends, &pieces[pieces.len() / 2], halfway, self.fitter.tolerance)?;
        arc.covers(pieces).then_some(arc.bulge)
    }
}
