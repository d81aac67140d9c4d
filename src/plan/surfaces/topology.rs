//! Finds which corners and borders the patches of a batch have in common.
//!
//! Side `2 * axis + end` of a patch runs along `axis`, where the other parameter is `end`. A *seam*
//! is two or more whole sides that are the same curve.
//!
//! Method: docs/surfaces.md, "Borders, poles and creases".

use glam::DVec3;

use super::border::Border;
use super::overlaps::Overlaps;
use super::weld::{WeldPoint, sort_pairs, weld};
use crate::geometry::float::length;
use crate::geometry::surfaces::net::max_length;
use crate::geometry::surfaces::rounding::WELD_TOLERANCE;
use crate::geometry::{BatchPatch, Patch, SurfaceBatch};

/// The corners at which each side begins and ends. Corner `2 * u + v` lies at (u, v).
pub(super) const SIDE_CORNERS: [[usize; 2]; 4] = [[0, 2], [1, 3], [0, 1], [2, 3]];

/// What one side of a patch meets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// No other side.
    Free,
    /// The side has shrunk to a point.
    Pole,
    /// Other sides, perhaps of the same patch, run along all of it. `reversed` if the side runs
    /// against the seam's direction.
    Shared { seam: usize, reversed: bool },
    /// Other sides run along parts of this side, or this side along a part of another.
    Overlapped,
}

/// A patch that has an area, and what it meets.
#[derive(Debug, Clone, Copy)]
pub(super) struct Face {
    /// An index into the batch's pieces.
    pub piece: usize,
    /// Indices into [`Topology::corners`].
    pub corners: [usize; 4],
    pub sides: [Side; 4],
    /// The fewest steps in u and in v at which no two edges of the mesh coincide.
    pub min_steps: [usize; 2],
    /// How many faces the row before this one has. On a spline, its neighbour in u is that far back.
    pub row_length: usize,
    /// How far a point may be from one of the patch's and still be welded to it.
    pub slack: f64,
}

impl Face {
    fn seam(&self, side: usize) -> Option<usize> {
        match self.sides[side] {
            Side::Shared { seam, .. } => Some(seam),
            _ => None,
        }
    }

    /// Whether the patch's two ends along `axis` are joined, as those of a tube are.
    pub fn wraps(&self, axis: usize) -> bool {
        let first = 2 * (1 - axis);
        self.seam(first).is_some() && self.sides[first] == self.sides[first + 1]
    }

    /// Whether both sides along `axis` are poles.
    pub fn has_two_poles(&self, axis: usize) -> bool {
        self.sides[2 * axis..][..2] == [Side::Pole; 2]
    }

    pub fn require_steps(&mut self, axis: usize, steps: usize) {
        self.min_steps[axis] = self.min_steps[axis].max(steps);
    }
}

/// One side of one face.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct FaceSide {
    pub face: usize,
    pub side: usize,
}

impl FaceSide {
    /// The side at this place in a list of all four sides of each face.
    fn number(index: usize) -> Self {
        Self { face: index / 4, side: index % 4 }
    }
}

/// The faces of a batch, and how they are connected.
#[derive(Debug, Default)]
pub(super) struct Topology {
    pub faces: Vec<Face>,
    /// The faces' corners. Faces refer to one representative of those that are welded.
    pub corners: Vec<[f64; 3]>,
    /// The furthest that welding moves a point of a patch.
    pub gap: f64,
    pub overlaps: Overlaps,
    /// The sides of all seams, seam after seam. A seam takes its direction and its points from its
    /// first side, and ends at its entry in `seam_ends`.
    seam_sides: Vec<FaceSide>,
    seam_ends: Vec<usize>,
}

impl Topology {
    /// Joins corners and sides that differ by rounding, and by at most `allowance` more.
    pub fn new(batch: &SurfaceBatch, allowance: f64) -> Self {
        let mut topology = Self::default();
        topology.faces.reserve(batch.pieces.len());
        for piece in 0..batch.pieces.len() {
            let slack = slack(&batch.pieces[piece], allowance);
            if has_area(&batch.pieces[piece].patch, slack) {
                let (corners, sides) = ([0; 4], [Side::Free; 4]);
                topology.faces.push(Face {
                    piece,
                    corners,
                    sides,
                    min_steps: [1; 2],
                    row_length: 0,
                    slack,
                });
            }
        }
        topology.join_corners(batch);
        topology.join_sides(batch);
        if batch.surface_count() > 1 {
            topology.overlaps = Overlaps::find(batch, &mut topology, allowance);
        }
        (0..topology.faces.len()).for_each(|face| topology.keep_edges_apart(face));
        topology
    }

    pub fn seams(&self) -> impl ExactSizeIterator<Item = &[FaceSide]> {
        (0..self.seam_ends.len()).map(|seam| self.seam(seam))
    }

    fn seam(&self, seam: usize) -> &[FaceSide] {
        let start = seam.checked_sub(1).map_or(0, |before| self.seam_ends[before]);
        &self.seam_sides[start..self.seam_ends[seam]]
    }

    #[inline]
    pub fn border<'a>(&self, batch: &'a SurfaceBatch, of: FaceSide) -> Border<'a> {
        Border::of_side(&batch.pieces[self.faces[of.face].piece].patch, of.side)
    }

    fn join_corners(&mut self, batch: &SurfaceBatch) {
        let mut points: Vec<WeldPoint> = Vec::with_capacity(2 * self.faces.len());
        // Most corners of a spline's patch are those of the patch before it, or of that in the row
        // before. Finding them there leaves a quarter as many to sort.
        let (mut row_start, mut row_length) = (0, 0);
        for index in 0..self.faces.len() {
            let (Face { piece, slack, .. }, mut corners) = (self.faces[index], [0; 4]);
            if batch.pieces[piece].range[1][0] == 0.0 {
                (row_start, row_length) = (index, index - row_start);
            }
            let corners_of = |back: usize| self.faces[index.saturating_sub(back)].corners;
            let (before, above) = (corners_of(1), corners_of(row_length));
            let first = if index == row_start { above[2] } else { before[1] };
            let likely = [first, above[3], before[3], usize::MAX];
            for (corner, point) in batch.pieces[piece].patch.corners().into_iter().enumerate() {
                let own = WeldPoint { point, slack };
                corners[corner] =
                    match points.get_mut(likely[corner]).filter(|twin| twin.meets(own)) {
                        Some(twin) => {
                            twin.slack = twin.slack.max(slack);
                            likely[corner]
                        }
                        None => {
                            points.push(own);
                            points.len() - 1
                        }
                    };
            }
            (self.faces[index].corners, self.faces[index].row_length) = (corners, row_length);
        }
        let kept = weld(&points);
        for face in &mut self.faces {
            face.corners = face.corners.map(|corner| kept[corner]);
            let own = batch.pieces[face.piece].patch.corners();
            let moves = (0..4).map(|corner| own[corner] - points[face.corners[corner]].point);
            self.gap = self.gap.max(max_length(moves));
        }
        self.corners.extend(points.iter().map(|corner| corner.point.to_array()));
    }

    /// Marks the poles, and sorts the other sides by their ends to find the seams.
    fn join_sides(&mut self, batch: &SurfaceBatch) {
        let corner_gap = self.gap;
        let mut open = Vec::with_capacity(4 * self.faces.len());
        for index in 0..4 * self.faces.len() {
            let at = FaceSide::number(index);
            let face = &mut self.faces[at.face];
            let [from, to] = SIDE_CORNERS[at.side].map(|corner| face.corners[corner]);
            if from == to {
                let extent = Border::of_side(&batch.pieces[face.piece].patch, at.side).extent();
                if extent <= 2.0 * face.slack {
                    face.sides[at.side] = Side::Pole;
                    self.gap = self.gap.max(corner_gap + extent);
                    continue;
                }
                // A closed loop takes three steps to enclose anything.
                face.require_steps(at.side / 2, 3);
            }
            open.push(((from.min(to) as u64) << 32 | from.max(to) as u64, index));
        }
        let mut open = sorted_by_ends(&open, self.corners.len());
        self.seam_sides.reserve(open.len());
        self.seam_ends.reserve(open.len() / 2);

        for same_ends in open.chunk_by_mut(|a, b| a.0 == b.0) {
            if same_ends.len() > 2 {
                self.sort_by_middle(batch, same_ends);
            }
            let mut curves = 0;
            for alike in same_ends.chunk_by_mut(|a, b| a.0 == b.0) {
                curves += self.take_seams(batch, alike);
            }
            // With one step each, different curves between the same corners would become one edge.
            if curves > 1 {
                for at in same_ends.iter().map(|side| FaceSide::number(side.1)) {
                    self.faces[at.face].require_steps(at.side / 2, 2);
                }
            }
        }
    }

    /// Keys and sorts sides by their welded middles, so a globe's meridians are not all compared.
    fn sort_by_middle(&self, batch: &SurfaceBatch, sides: &mut [(u64, usize)]) {
        let (mut middles, mut scratch) = (Vec::new(), Vec::new());
        let mut points = Vec::with_capacity(sides.len());
        for (index, side) in sides.iter().map(|side| FaceSide::number(side.1)).enumerate() {
            self.border(batch, side).eval(&[0.5], &mut scratch, &mut middles);
            let point = DVec3::from(middles[index]);
            points.push(WeldPoint { point, slack: self.faces[side.face].slack });
        }
        sides.iter_mut().zip(weld(&points)).for_each(|(side, middle)| side.0 = middle as u64);
        sort_pairs(sides);
    }

    /// Makes a seam of each two or more `sides` that are the same curve, and returns how many
    /// different curves there are. The sides all have the same two ends.
    fn take_seams(&mut self, batch: &SurfaceBatch, mut sides: &mut [(u64, usize)]) -> usize {
        let mut curves = 0;
        while let Some((&mut (_, first), others)) = sides.split_first_mut() {
            let (first, seam, mut unmatched) = (FaceSide::number(first), self.seam_ends.len(), 0);
            self.seam_sides.push(first);
            for index in 0..others.len() {
                let at = FaceSide::number(others[index].1);
                if let Some((reversed, gap)) = self.compare(batch, first, at) {
                    self.faces[at.face].sides[at.side] = Side::Shared { seam, reversed };
                    self.seam_sides.push(at);
                    self.gap = self.gap.max(gap);
                } else {
                    others[unmatched] = others[index];
                    unmatched += 1;
                }
            }
            if unmatched < others.len() {
                self.faces[first.face].sides[first.side] = Side::Shared { seam, reversed: false };
                self.seam_ends.push(self.seam_sides.len());
            } else {
                self.seam_sides.pop();
            }
            (sides, curves) = (&mut others[..unmatched], curves + 1);
        }
        curves
    }

    /// If two sides are the same curve: whether `other` runs against `first`, and their gap.
    #[inline]
    fn compare(
        &self,
        batch: &SurfaceBatch,
        first: FaceSide,
        other: FaceSide,
    ) -> Option<(bool, f64)> {
        let corner =
            |at: FaceSide, end: usize| self.faces[at.face].corners[SIDE_CORNERS[at.side][end]];
        let slack = self.faces[first.face].slack.min(self.faces[other.face].slack);
        let (curve, border) = (self.border(batch, first), self.border(batch, other));
        let try_way = |reversed: bool| {
            Some((reversed, curve.whole_gap(border, reversed))).filter(|way| way.1 <= 2.0 * slack)
        };
        // A closed loop begins at the same corner in both directions.
        let is_loop = corner(other, 0) == corner(other, 1);
        try_way(corner(other, 0) != corner(first, 0)).or_else(|| is_loop.then(|| try_way(true))?)
    }

    /// Asks for enough steps that a coarse mesh of a closed surface does not fold flat.
    pub fn keep_edges_apart(&mut self, index: usize) {
        let face = &self.faces[index];
        let neighbour = |side: usize| {
            self.seam(face.seam(side)?).iter().map(|at| at.face).find(|&other| other != index)
        };
        let [a, b, c, d] = [neighbour(0), neighbour(1), neighbour(2), neighbour(3)];
        // Several poles, opposite corners welded, or one neighbour on two adjacent sides.
        let pinched = face.sides.iter().filter(|&&side| side == Side::Pole).count() > 1
            || face.corners[0] == face.corners[3]
            || face.corners[1] == face.corners[2]
            || [a, b].iter().any(|other| other.is_some() && [c, d].contains(other));
        let face = &mut self.faces[index];
        for axis in 0..2 {
            face.require_steps(axis, if face.wraps(axis) { 3 } else { 1 + usize::from(pinched) });
        }
    }
}

/// Sorts pairs of a side's two ends, the lower in the high 32 bits, and its number. A counting sort
/// by the lower end leaves only the few sides at each of the `corners` to compare.
fn sorted_by_ends(sides: &[(u64, usize)], corners: usize) -> Vec<(u64, usize)> {
    let lower_end = |side: &(u64, usize)| (side.0 >> 32) as usize;
    let mut next = vec![0; corners + 1];
    sides.iter().for_each(|side| next[lower_end(side) + 1] += 1);
    (0..corners).for_each(|corner| next[corner + 1] += next[corner]);
    let mut sorted = vec![(0, 0); sides.len()];
    for side in sides {
        sorted[next[lower_end(side)]] = *side;
        next[lower_end(side)] += 1;
    }
    sorted.chunk_by_mut(|a, b| lower_end(a) == lower_end(b)).for_each(sort_pairs);
    sorted
}

/// The [`Face::slack`] of a piece.
fn slack(piece: &BatchPatch, allowance: f64) -> f64 {
    piece.rounding_gap() + allowance.min(WELD_TOLERANCE * piece.patch.radius.max(piece.spread))
}

/// Whether a patch is more than a point or a curve: its rows differ, and so do its columns.
fn has_area(patch: &Patch, slack: f64) -> bool {
    (0..2).all(|axis| {
        let line = |line| Border::of_line(patch, axis, line);
        let start = |index| line(index).start();
        (1..patch.counts[1 - axis]).any(|other| {
            length(start(other) - start(0)) > slack
                || line(0).whole_gap(line(other), false) > 2.0 * slack
        })
    })
}
