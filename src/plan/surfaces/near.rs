//! Joins the sides of patches that would stay open, and that run along each other within a distance that is
//! wider than rounding, whatever their pace.
//!
//! Method: docs/surfaces.md, "Borders, poles and creases".

use std::cell::RefCell;
use std::collections::HashMap;

use glam::{DVec3, DVec4};

use super::border::Border;
use super::overlaps::{Pair, SidePart};
use super::topology::{FaceSide, SIDE_CORNERS, Side, Topology};
use crate::geometry::SurfaceBatch;
use crate::geometry::bounds::box_of;
use crate::geometry::float::length;
use crate::plan::runs::{Borders, Run, find_runs};
use crate::plan::sets::Sets;

/// An open side is a pole only if it is shorter than this share of its patch.
const POLE_SHARE: f64 = 1e-3;

/// The parts of sides that nothing is joined to.
struct OpenSides<'a> {
    parts: Vec<(SidePart, Border<'a>)>,
    topology: &'a Topology,
    scratch: RefCell<(Vec<DVec4>, Vec<[f64; 3]>)>,
}

impl SidePart {
    /// The side's parameter at a `share` of the part.
    fn at(&self, share: f64) -> f64 {
        if share == 1.0 {
            self.span[1]
        } else {
            self.span[0] + share * (self.span[1] - self.span[0])
        }
    }
}

impl Borders for OpenSides<'_> {
    fn count(&self) -> usize {
        self.parts.len()
    }

    fn point(&self, border: usize, t: f64) -> DVec3 {
        let (part, curve) = &self.parts[border];
        if t == 0.0 || t == 1.0 {
            return self.topology.corners[part.corners[t as usize]].into();
        }
        let (scratch, points) = &mut *self.scratch.borrow_mut();
        points.clear();
        curve.eval(&[part.at(t)], scratch, points);
        points[0].into()
    }

    fn hull(&self, border: usize) -> [DVec3; 2] {
        self.parts[border].1.hull()
    }

    fn steps(&self, border: usize) -> usize {
        4 * self.parts[border].1.degree()
    }

    /// Two sides of one patch are a seam only if the patch is wide between them.
    fn may_join(&self, borders: [usize; 2]) -> bool {
        let [(own, curve), (other, _)] = borders.map(|border| self.parts[border]);
        own.owner.face != other.owner.face
            || own.owner.side / 2 == other.owner.side / 2
                && curve.is_closed_across(own.owner.side / 2)
    }
}

impl Topology {
    /// Joins the open sides that are within `reach()` of each other. That is at most `most`, and is asked for
    /// only if it matters.
    pub fn join_near(&mut self, batch: &SurfaceBatch, most: f64, reach: impl Fn() -> f64) {
        let open = self.open_sides(batch);
        let is_point = |&(_, curve): &(SidePart, Border), reach: f64| {
            curve.extent() <= reach.min(POLE_SHARE * curve.patch_radius())
        };
        let is_short = |part: &(SidePart, Border)| {
            length(open.topology.span_of(&part.0)) <= most && is_point(part, most)
        };
        let may_have_poles = open.parts.iter().any(is_short);
        let mut runs = find_runs(&open, most);
        if runs.is_empty() && !may_have_poles {
            return;
        }
        let reach = reach();
        if reach < most {
            runs = find_runs(&open, reach);
        }
        // A short side that runs along another one is the edge of a thin part, and no pole.
        let mut is_pole: Vec<bool> = open
            .parts
            .iter()
            .map(|part| part.0.span == [0.0, 1.0] && is_point(part, reach))
            .collect();
        for (border, span) in runs.iter().flat_map(|run| run.borders.into_iter().zip(run.spans)) {
            is_pole[border] &= (span[1] - span[0]).abs() < 1.0;
        }
        runs.retain(|run| !run.borders.iter().any(|&border| is_pole[border]));
        let poles = open.parts.iter().zip(is_pole).filter(|(_, is_pole)| *is_pole);
        let poles: Vec<_> = poles.map(|((part, curve), _)| (*part, curve.extent())).collect();
        let parts: Vec<_> = open.parts.iter().map(|it| it.0).collect();
        self.join_runs(batch, &parts, &runs, &poles, reach);
    }

    /// From a part's first corner to its last.
    fn span_of(&self, part: &SidePart) -> DVec3 {
        DVec3::from(self.corners[part.corners[1]]) - DVec3::from(self.corners[part.corners[0]])
    }

    fn open_sides<'a>(&'a self, batch: &'a SurfaceBatch) -> OpenSides<'a> {
        let mut parts = self.overlaps.rests.clone();
        for (face, own) in self.faces.iter().enumerate() {
            let corners = |side: usize| SIDE_CORNERS[side].map(|corner| own.corners[corner]);
            let free = (0..4).filter(|&side| own.sides[side] == Side::Free);
            parts.extend(free.map(|side| SidePart {
                owner: FaceSide { face, side },
                span: [0.0, 1.0],
                corners: corners(side),
            }));
        }
        let parts = parts.into_iter().map(|part| (part, self.border(batch, part.owner))).collect();
        OpenSides { parts, topology: self, scratch: RefCell::default() }
    }

    /// Makes a pair of each run between open `parts`, and a pole of each of `poles`, which has some extent.
    fn join_runs(
        &mut self,
        batch: &SurfaceBatch,
        parts: &[SidePart],
        runs: &[Run],
        poles: &[(SidePart, f64)],
        reach: f64,
    ) {
        // A run that ends within a part gives it a corner there.
        let (mut cuts, mut same) =
            (HashMap::new(), Vec::from_iter(poles.iter().map(|pole| pole.0.corners)));
        for run in runs {
            let own = |which: usize| {
                let part = parts[run.borders[which]];
                let corners = run.spans[which].map(|share| match share {
                    0.0 | 1.0 => part.corners[share as usize],
                    _ => *cuts.entry((run.borders[which], share.to_bits())).or_insert_with(|| {
                        let curve = Border::of_side(
                            &batch.pieces[self.faces[part.owner.face].piece].patch,
                            part.owner.side,
                        );
                        curve.eval(&[part.at(share)], &mut Vec::new(), &mut self.corners);
                        self.corners.len() - 1
                    }),
                });
                SidePart { span: run.spans[which].map(|share| part.at(share)), corners, ..part }
            };
            let parts = [0, 1].map(own);
            same.extend([0, 1].map(|end| parts.map(|part| part.corners[end])));
            // Samples have found the gap. A vertex that would move further than this stays apart.
            let reach = (4.0 * run.gap + 1e-6 * reach).min(2.0 * reach);
            self.overlaps.pairs.push(Pair { parts, reach: Some(reach) });
        }
        let mut sets = Sets::new(self.corners.len());
        same.into_iter().for_each(|pair| sets.join(pair, false));
        let mut moved = 0.0_f64;
        let pairs = self
            .overlaps
            .pairs
            .iter_mut()
            .flat_map(|pair| &mut pair.parts)
            .flat_map(|part| &mut part.corners);
        for corner in self.faces.iter_mut().flat_map(|face| &mut face.corners).chain(pairs) {
            let root = sets.root(*corner).0;
            let distance =
                length(DVec3::from(self.corners[root]) - DVec3::from(self.corners[*corner]));
            if distance <= 2.0 * reach {
                (*corner, moved) = (root, moved.max(distance));
            }
        }
        self.absorb_overshoots(batch, 2.0 * reach);
        let mut widest = moved + poles.iter().map(|pole| pole.1).fold(0.0, f64::max);
        for (SidePart { owner, .. }, _) in poles {
            self.faces[owner.face].sides[owner.side] = Side::Pole;
            self.keep_edges_apart(owner.face);
        }
        for pair in self.overlaps.pairs.iter().filter(|pair| pair.reach.is_some()) {
            widest = widest.max(pair.reach.unwrap_or(0.0));
            for part in &pair.parts {
                let (face, axis) = (&mut self.faces[part.owner.face], part.owner.side / 2);
                face.sides[part.owner.side] = Side::Overlapped;
                face.require_steps(
                    axis,
                    if part.corners[0] == part.corners[1] {
                        3
                    } else {
                        1 + usize::from(pair.parts[0].owner.face == pair.parts[1].owner.face)
                    },
                );
                face.require_steps(
                    1 - axis,
                    if pair.parts[0].owner.face == pair.parts[1].owner.face { 3 } else { 1 },
                );
            }
        }
        // Curved sides between the same two corners would be one edge with a step each.
        let mut by_ends: Vec<_> =
            self.overlaps.pairs.iter().map(|pair| (pair.parts[0].corners, pair.parts)).collect();
        by_ends.iter_mut().for_each(|(ends, _)| ends.sort_unstable());
        by_ends.sort_unstable_by_key(|it| it.0);
        for part in by_ends
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|same| same.len() > 1)
            .flatten()
            .flat_map(|it| it.1)
        {
            self.faces[part.owner.face].require_steps(part.owner.side / 2, 2);
        }
        let snap = if runs.is_empty() { 0.0 } else { reach / 16.0 };
        self.gap += widest + 2.0 * (snap - self.overlaps.snap).max(0.0);
        self.overlaps.snap = self.overlaps.snap.max(snap);
    }

    /// Where a side ran up to `reach` past its partner, and the two corners there have become one, makes the pair
    /// go on to the side's end.
    fn absorb_overshoots(&mut self, batch: &SurfaceBatch, reach: f64) {
        let mut pairs = std::mem::take(&mut self.overlaps.pairs);
        let extent = |part: &SidePart, span: [f64; 2]| {
            let (mut points, middle) = (Vec::new(), span[0].midpoint(span[1]));
            self.border(batch, part.owner).eval(
                &[span[0], middle, span[1]],
                &mut Vec::new(),
                &mut points,
            );
            let [low, high] = box_of(points.into_iter().map(DVec3::from));
            length(high - low)
        };
        let is_point = |part: &SidePart| {
            part.corners[0] == part.corners[1] && extent(part, part.span) <= reach
        };
        pairs.retain(|pair| !pair.parts.iter().all(is_point));
        for Pair { parts, reach: own } in &mut pairs {
            for (part, end) in (0..4).map(|index| (index / 2, index % 2)) {
                let SidePart { owner, span, corners } = parts[part];
                let tip = usize::from(span[end] > span[1 - end]);
                let corner = self.faces[owner.face].corners[SIDE_CORNERS[owner.side][tip]];
                if span[end] != tip as f64
                    && corners[end] == corner
                    && let rest = extent(&parts[part], [span[end], tip as f64])
                    && rest <= reach
                {
                    (parts[part].span[end], *own) =
                        (tip as f64, Some(own.unwrap_or(0.0).max(rest)));
                }
            }
        }
        self.overlaps.pairs = pairs;
    }
}
