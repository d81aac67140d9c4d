//! Joins sides that run along parts of each other, as those of splines with different knots do.
//!
//! Method: docs/surfaces.md, "Borders, poles and creases".

use std::collections::HashMap;

use glam::DVec3;

use super::topology::{FaceSide, SIDE_CORNERS, Side, Topology};
use crate::geometry::{Layout, SurfaceBatch};

/// Every two free sides at a corner are compared, unless the corner has more than this many.
const MAX_SIDES_AT_CORNER: usize = 16;

/// A directed part of a side: its parameters and its [`Topology::corners`], from start to end.
#[derive(Debug, Clone, Copy)]
pub(super) struct SidePart {
    pub owner: FaceSide,
    pub span: [f64; 2],
    pub corners: [usize; 2],
}

/// A vertex that a side must have at parameter `t`, and its position's index in [`Layout::shared`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct BorderVertex {
    pub owner: FaceSide,
    pub t: f64,
    pub shared: usize,
}

/// Two parts that are the same curve in the same direction.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pair {
    pub parts: [SidePart; 2],
    /// Without one, they keep the same pace and differ by rounding. With one, they may be so far apart.
    pub reach: Option<f64>,
}

#[derive(Debug, Default)]
pub(super) struct Overlaps {
    pub pairs: Vec<Pair>,
    /// What is left open of the sides that have a part in a pair.
    pub rests: Vec<SidePart>,
    /// Vertices of a pair's two parts that are closer than this become one.
    pub snap: f64,
}

impl Overlaps {
    /// Follows the free sides that leave a corner together until they part, and marks them in
    /// `topology` as overlapped.
    pub fn find(batch: &SurfaceBatch, topology: &mut Topology, allowance: f64) -> Self {
        // The part of each free side that is not yet matched, and which of these meet each corner.
        let mut open: Vec<Option<SidePart>> = Vec::new();
        let mut at_corner: HashMap<usize, Vec<usize>> = HashMap::new();
        for (index, face) in topology.faces.iter().enumerate() {
            for side in (0..4).filter(|&side| face.sides[side] == Side::Free) {
                let corners = SIDE_CORNERS[side].map(|corner| face.corners[corner]);
                corners.iter().for_each(|&end| at_corner.entry(end).or_default().push(open.len()));
                let owner = FaceSide { face: index, side };
                open.push(Some(SidePart { owner, span: [0.0, 1.0], corners }));
            }
        }
        let mut corners: Vec<usize> = at_corner.keys().copied().collect();
        corners.sort_unstable();
        let mut overlaps = Self::default();
        while let Some(corner) = corners.pop() {
            let sides = at_corner.get(&corner).filter(|sides| sides.len() <= MAX_SIDES_AT_CORNER);
            let sides = sides.cloned().unwrap_or_default();
            for (&long, &short) in sides.iter().flat_map(|a| sides.iter().map(move |b| (a, b))) {
                let (Some(whole), Some(part)) = (open[long], open[short]) else { continue };
                let mut ways =
                    whole.leaving(corner).flat_map(|a| part.leaving(corner).map(move |b| (a, b)));
                let found = ways.find_map(|(a, b)| a.begins_with(b, batch, topology));
                let Some((whole, pair, gap)) = found else { continue };
                // The short part is used up. The rest of the long one goes on from the next corner.
                let (t, next) = (pair[0].span[1], pair[0].corners[1]);
                let mut rest = whole;
                (rest.span[0], rest.corners[0]) = (t, next);
                (open[long], open[short]) = ((t != whole.span[1]).then_some(rest), None);
                at_corner.entry(next).or_default().push(long);
                corners.push(next);
                topology.gap = topology.gap.max(gap);
                overlaps.pairs.push(Pair { parts: pair, reach: None });
            }
        }
        for SidePart { owner, .. } in overlaps.pairs.iter().flat_map(|pair| &pair.parts) {
            let face = &mut topology.faces[owner.face];
            face.sides[owner.side] = Side::Overlapped;
            let snap = if allowance.is_finite() { allowance / 4.0 } else { face.slack };
            overlaps.snap = overlaps.snap.max(snap);
        }
        let is_rest = |part: &SidePart| {
            topology.faces[part.owner.face].sides[part.owner.side] == Side::Overlapped
        };
        overlaps.rests.extend(open.into_iter().flatten().filter(is_rest));
        topology.gap += 2.0 * overlaps.snap;
        overlaps
    }

    /// Gives both parts of each pair a vertex at the lines of both grids, and appends the positions
    /// to [`Layout::shared`]. Returns the vertices sorted by side and parameter.
    pub fn border_vertices(
        &self,
        batch: &SurfaceBatch,
        topology: &Topology,
        layout: &mut Layout,
    ) -> Vec<BorderVertex> {
        let width = |part: &SidePart| (part.span[1] - part.span[0]).abs();
        let narrowest =
            self.pairs.iter().flat_map(|pair| &pair.parts).map(width).fold(1.0, f64::min);
        let (mut vertices, mut scratch) = (Vec::new(), Vec::new());
        for Pair { parts: pair, reach } in &self.pairs {
            let borders = pair.map(|part| topology.border(batch, part.owner));
            let snap = borders.map(|border| (self.snap / border.max_speed()).min(narrowest / 4.0));
            let mut lines: Vec<(usize, f64)> = Vec::new();
            let spans = [0, 1].map(|own| {
                let SidePart { owner, span, corners } = pair[own];
                let range = layout.grids[owner.face].lines[owner.side / 2].clone();
                let all = &layout.parameters[range];
                let [from, to] = span.map(|t| snapped(t, all, snap[own]));
                let cuts = [from, to].into_iter().zip(corners).filter(|&(t, _)| 0.0 < t && t < 1.0);
                vertices.extend(cuts.map(|(t, shared)| BorderVertex { owner, t, shared }));
                let within = all.partition_point(|&t| t <= from.min(to))
                    ..all.partition_point(|&t| t < from.max(to));
                lines.extend(all[within].iter().map(|&t| (own, t)));
                [from, to]
            });
            let along = |own: usize, t: f64| (t - spans[own][0]) / (spans[own][1] - spans[own][0]);
            // Each line within the pair: how far along it is, which part's it is, its t there and on the other.
            let matched = |(own, t): (usize, f64)| {
                let span @ [from, to] = spans[1 - own];
                let Some(reach) = reach else {
                    return Some((along(own, t), own, t, from + along(own, t) * (to - from)));
                };
                let mut point = Vec::new();
                borders[own].eval(&[t], &mut Vec::new(), &mut point);
                let (across, _) = borders[1 - own].locate(point[0].into(), span, *reach)?;
                // A vertex must stay clear of the pair's ends, which have their own.
                let across = if span.contains(&across) {
                    across + (from.midpoint(to) - across) * 1e-12
                } else {
                    across
                };
                Some((along(0, if own == 0 { t } else { across }), own, t, across))
            };
            let mut lines: Vec<_> = lines.into_iter().filter_map(matched).collect();
            lines.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut lines = lines.into_iter().peekable();
            while let Some((_, own, t, across)) = lines.next() {
                let other = 1 - own;
                let twin =
                    lines.next_if(|next| next.1 == other && (next.2 - across).abs() <= snap[other]);
                let shared = layout.shared.len();
                borders[own].eval(&[t], &mut scratch, &mut layout.shared);
                vertices.push(BorderVertex { owner: pair[own].owner, t, shared });
                let t = twin.map_or(across, |twin| twin.2);
                vertices.push(BorderVertex { owner: pair[other].owner, t, shared });
            }
        }
        vertices.sort_by(|a, b| a.owner.cmp(&b.owner).then(a.t.total_cmp(&b.t)));
        vertices.dedup();
        vertices
    }
}

/// Moves `t` to an inner line that is at most `snap` from it, if there is one. 0 and 1 stay.
fn snapped(t: f64, lines: &[f64], snap: f64) -> f64 {
    let next = lines[..lines.len() - 1].partition_point(|&line| line < t - snap).max(1);
    let found = 0.0 < t && t < 1.0 && lines[next] < 1.0 && (lines[next] - t).abs() <= snap;
    if found { lines[next] } else { t }
}

impl SidePart {
    /// The part, in each direction in which it begins at `corner`.
    fn leaving(self, corner: usize) -> impl Iterator<Item = Self> {
        let ([from, to], [first, last]) = (self.span, self.corners);
        let back = Self { span: [to, from], corners: [last, first], ..self };
        [self, back].into_iter().filter(move |way| way.corners[0] == corner)
    }

    /// Checks whether all of `part` runs along the beginning of `self`, on another surface. If so,
    /// returns `self`, that beginning paired with `part`, and the gap between the two.
    fn begins_with(
        self,
        part: Self,
        batch: &SurfaceBatch,
        topology: &Topology,
    ) -> Option<(Self, [Self; 2], f64)> {
        let [own, other] = [self, part].map(|part| &topology.faces[part.owner.face]);
        if batch.pieces[own.piece].surface == batch.pieces[other.piece].surface {
            return None;
        }
        let border = topology.border(batch, self.owner);
        let slack = 2.0 * own.slack.min(other.slack);
        let (end, [from, to]) = (part.corners[1], self.span);
        let (t, miss) = match end == self.corners[1] {
            true => (to, 0.0),
            false => border.locate(DVec3::from(topology.corners[end]), self.span, slack)?,
        };
        let gap = border.part([from, t]).gap(topology.border(batch, part.owner).part(part.span));
        let start = Self { span: [from, t], corners: part.corners, ..self };
        (t != from && gap <= slack).then_some((self, [start, part], gap.max(miss)))
    }
}
