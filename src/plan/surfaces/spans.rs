//! Describes what the sides of patches meet, for the shaders that stitch a mesh under a camera.
//!
//! Every side is covered by *spans*. The spans of one *seam* trace the same curve at the same pace.
//! Side `2 * axis + end` of a patch runs along `axis`, where the other parameter is `end`.
//!
//! Method: docs/camera.md, "Stitching".

use std::collections::HashMap;

use glam::{DVec3, DVec4};

use super::border::Border;
use super::topology::{FaceSide, SIDE_CORNERS, Side, Topology};
use crate::geometry::SurfaceBatch;
use crate::geometry::surfaces::net::line_indices;

/// What a span meets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Meets {
    Nothing,
    /// The span has shrunk to its first corner.
    Pole,
    /// The other spans of the seam of this number.
    Seam(usize),
}

/// A side of a patch, or a part of one.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    pub face: usize,
    pub side: usize,
    /// The side's parameters at the beginning and the end of the seam, and the corners there.
    pub range: [f64; 2],
    pub corners: [usize; 2],
    pub meets: Meets,
}

impl Span {
    fn whole(face: usize, side: usize, corners: [usize; 2], meets: Meets) -> Self {
        Self { face, side, range: [0.0, 1.0], corners, meets }
    }

    fn reversed_if(self, reversed: bool) -> Self {
        let ([from, to], [first, last]) = (self.range, self.corners);
        if reversed { Self { range: [to, from], corners: [last, first], ..self } } else { self }
    }

    pub fn is_reversed(&self) -> bool {
        self.range[1] < self.range[0]
    }
}

/// How the patches of a batch are joined.
pub(crate) struct BatchSeams {
    /// For each patch that has an area, its index in the batch.
    pub faces: Vec<usize>,
    /// In the order of face, side and parameter.
    pub spans: Vec<Span>,
    /// The control points (P, w) of each seam, and the points that spans name as their corners.
    pub curves: Vec<Vec<DVec4>>,
    pub corners: Vec<[f64; 3]>,
    /// The furthest that welding moves a point of a patch.
    pub gap: f64,
    /// For each face, a bound on the speed along those of its sides that have several spans.
    pub speeds: Vec<f64>,
}

impl BatchSeams {
    /// For patches whose weights are positive.
    pub fn new(batch: &SurfaceBatch) -> Self {
        let topology = Topology::new(batch, f64::INFINITY);
        let (mut curves, mut speeds) = (Vec::new(), vec![0.0_f64; topology.faces.len()]);
        let border = |at: FaceSide| topology.border(batch, at);
        for sides in topology.seams() {
            let directed = sides.iter().map(|&at| match topology.faces[at.face].sides[at.side] {
                Side::Shared { reversed: true, .. } => border(at).part([1.0, 0.0]),
                _ => border(at),
            });
            curves.push(simplest(directed));
        }
        let mut parts: HashMap<(usize, usize), Vec<Span>> = HashMap::new();
        for pair in topology.overlaps.pairs.iter().map(|pair| &pair.parts) {
            for part in pair {
                let (FaceSide { face, side }, meets) = (part.owner, Meets::Seam(curves.len()));
                let span = Span { face, side, range: part.span, corners: part.corners, meets };
                parts.entry((face, side)).or_default().push(span);
                if (part.span[1] - part.span[0]).abs() < 1.0 {
                    speeds[face] = speeds[face].max(border(part.owner).max_speed());
                }
            }
            curves.push(simplest(pair.iter().map(|part| border(part.owner).part(part.span))));
        }

        let mut spans = Vec::with_capacity(4 * topology.faces.len());
        for (index, face) in topology.faces.iter().enumerate() {
            for (side, ends) in SIDE_CORNERS.into_iter().enumerate() {
                let whole = |meets| Span::whole(index, side, ends.map(|i| face.corners[i]), meets);
                match face.sides[side] {
                    Side::Free => spans.push(whole(Meets::Nothing)),
                    Side::Pole => spans.push(whole(Meets::Pole)),
                    Side::Shared { seam, reversed } => {
                        spans.push(whole(Meets::Seam(seam)).reversed_if(reversed));
                    }
                    Side::Overlapped => {
                        let own = parts.remove(&(index, side)).unwrap_or_default();
                        cover(whole(Meets::Nothing), own, &mut spans);
                    }
                }
            }
        }
        let faces = topology.faces.iter().map(|face| face.piece).collect();
        Self { faces, spans, curves, corners: topology.corners, gap: topology.gap, speeds }
    }
}

/// The control points (P, w) of the one of these equal curves that has the fewest, and so rounds least.
fn simplest<'a>(borders: impl Iterator<Item = Border<'a>>) -> Vec<DVec4> {
    let Some(border) = borders.min_by_key(|border| border.degree()) else { return Vec::new() };
    let origin: DVec3 = border.start();
    let mut points = border.homogeneous(origin);
    points.iter_mut().for_each(|p| *p = (p.truncate() / p.w + origin).extend(p.w));
    points
}

/// Appends the `parts` of a side in order, and between them what is left of `rest`, the whole side.
fn cover(mut rest: Span, mut parts: Vec<Span>, spans: &mut Vec<Span>) {
    let ascending = |span: &Span| span.reversed_if(span.is_reversed());
    parts.sort_by(|a, b| ascending(a).range[0].total_cmp(&ascending(b).range[0]));
    for part in parts {
        let Span { range, corners, .. } = ascending(&part);
        if rest.range[0] < range[0] {
            let (range, corners) = ([rest.range[0], range[0]], [rest.corners[0], corners[0]]);
            spans.push(Span { range, corners, ..rest });
        }
        spans.push(part);
        (rest.range[0], rest.corners[0]) = (range[1], corners[1]);
    }
    if rest.range[0] < 1.0 {
        spans.push(rest);
    }
}

/// Joins patches that are given as their counts and the indices of their control points. Returns the
/// four spans of each, whose corners are such indices too, and the indices along each seam.
pub(crate) fn join_by_indices<'a>(
    patches: impl Iterator<Item = ([usize; 2], &'a [u32])>,
) -> (Vec<Span>, Vec<Vec<u32>>) {
    let (mut spans, mut seams) = (Vec::new(), HashMap::new());
    for (face, (counts, indices)) in patches.enumerate() {
        for side in 0..4 {
            let line = line_indices(counts, side / 2, side % 2 * (counts[1 - side / 2] - 1));
            let mut points: Vec<u32> = line.map(|at| indices[at]).collect();
            let corners = [points[0], points[points.len() - 1]].map(|point| point as usize);
            if points.iter().all(|point| *point == points[0]) {
                spans.push(Span::whole(face, side, corners, Meets::Pole));
                continue;
            }
            // A seam runs in the direction whose indices sort first.
            let reversed = points.iter().rev().lt(&points);
            if reversed {
                points.reverse();
            }
            let next = seams.len();
            let meets = Meets::Seam(*seams.entry(points).or_insert(next));
            spans.push(Span::whole(face, side, corners, meets).reversed_if(reversed));
        }
    }
    let mut curves = vec![Vec::new(); seams.len()];
    seams.into_iter().for_each(|(points, seam)| curves[seam] = points);
    (spans, curves)
}
