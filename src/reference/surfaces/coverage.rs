//! Looks for a point of a patch that is in view, and that no triangle covers.
//!
//! Method: in the patch's (u, v), a point is covered if the open edges of the triangles wind around
//! it. A hole in view either has an open edge in view, so the far side of each such edge is probed,
//! or is a whole connected part of what is in view. Those parts are found by subdividing the patch
//! where it crosses the frustum.

use std::collections::{HashMap, VecDeque};

use glam::{DVec2, DVec4};

use super::pixels::PixelChecker;
use super::screen::{MeshPoint, PLANES, cut, in_view};
use crate::reference::{de_casteljau, keep_start};

/// How far beyond an open edge it is probed, as a fraction of its length.
const BEYOND: f64 = 1e-6;

/// The most cells that the search of one patch visits, and how many more for each open edge. A patch
/// that grazes the frustum from outside would take them without end.
const CELLS: usize = 512;
const CELLS_PER_EDGE: usize = 4;

/// The search halves u and v this often at most, which is as far as `f32` tells them apart.
const MAX_DEPTH: u32 = 24;

/// The ends of an edge, with its triangle to the left in (u, v).
type Edge = [MeshPoint; 2];

/// The region that the triangles of one patch cover.
pub(super) struct Coverage<'a, 'b> {
    patch: &'a mut PixelChecker<'b>,
    /// The edges that have a triangle on one side only.
    open: Vec<Edge>,
    /// Those of them that end on a pole.
    spokes: Vec<Edge>,
}

/// A square of (u, v), and the patch's control points there, in clip space and v fastest.
struct Cell {
    low: DVec2,
    depth: u32,
    net: Vec<DVec4>,
}

impl<'a, 'b> Coverage<'a, 'b> {
    pub fn new(patch: &'a mut PixelChecker<'b>, triangles: &[[u32; 3]]) -> Self {
        let edges = triangles.iter().flat_map(|corners| {
            let [a, b, c] = corners.map(|vertex| patch.vertex(vertex as usize));
            [[a, b], [b, c], [c, a]]
        });
        // Edges are matched by (u, v), since a patch may have several vertices at one point.
        let key = |edge: Edge| edge.map(|end| end.uv.to_array().map(|t| (t + 0.0).to_bits()));
        let mut unmatched: HashMap<_, Vec<Edge>> = HashMap::new();
        for edge @ [from, to] in edges {
            match unmatched.remove(&key([to, from])) {
                Some(mut twins) if twins.len() > 1 => {
                    twins.pop();
                    unmatched.insert(key([to, from]), twins);
                }
                Some(_) => {}
                None => unmatched.entry(key(edge)).or_default().push(edge),
            }
        }
        let mut open: Vec<_> = unmatched.into_values().flatten().collect();
        open.sort_by_key(|&edge| key(edge));
        let is_spoke = |edge: &Edge| edge.iter().any(|end| patch.is_on_pole(end.uv));
        Self { spokes: open.iter().copied().filter(is_spoke).collect(), patch, open }
    }

    /// The (u, v) of a point in view that is not covered, if one is found.
    pub fn find_hole(&mut self) -> Option<DVec2> {
        let beyond = self.open.iter().flat_map(|[from, to]| {
            let outwards = (from.uv - to.uv).perp() * BEYOND;
            [0.5, 0.05, 0.95].map(|t| from.uv.lerp(to.uv, t) + outwards)
        });
        let is_inside = |uv: &DVec2| uv.min_element() > 0.0 && uv.max_element() < 1.0;
        let probes: Vec<_> = beyond.filter(is_inside).collect();
        probes.into_iter().find(|&uv| self.is_hole(uv)).or_else(|| self.search())
    }

    /// Probes the middle of ever smaller cells, as long as they may be partly in view and are not
    /// known to be covered.
    fn search(&mut self) -> Option<DVec2> {
        let matrix = self.patch.screen.matrix;
        let net = self.patch.exact.control_points().map(|point| matrix * point).collect();
        let mut cells = VecDeque::from([Cell { low: DVec2::ZERO, depth: 0, net }]);
        for _ in 0..CELLS + CELLS_PER_EDGE * self.open.len() {
            let cell = cells.pop_front()?;
            // The patch lies in the convex hull of its control points.
            if PLANES.iter().any(|plane| cell.net.iter().all(|&point| plane.dot(point) < 0.0)) {
                continue;
            }
            let middle = cell.low + cell.size() / 2.0;
            if self.is_hole(middle) {
                return Some(middle);
            }
            let settled = cell.net.iter().all(|&point| in_view(point))
                || self.covers(middle) && !self.open.iter().any(|edge| cell.may_meet(edge));
            if !settled && cell.depth < MAX_DEPTH {
                cells.extend(cell.quarters(self.patch.exact.columns));
            }
        }
        None
    }

    fn is_hole(&mut self, uv: DVec2) -> bool {
        let point = self.patch.screen.to_clip(self.patch.exact.jet(uv.x, uv.y)[0]);
        in_view(point) && !self.covers(uv) && !self.is_beside_pole(point)
    }

    /// Whether the winding number of the open edges about `uv` is positive.
    fn covers(&self, uv: DVec2) -> bool {
        let crossing = |[from, to]: &Edge| {
            let side = (to.uv - from.uv).perp_dot(uv - from.uv);
            match (from.uv.y <= uv.y, to.uv.y <= uv.y) {
                (true, false) if side > 0.0 => 1,
                (false, true) if side < 0.0 => -1,
                _ => 0,
            }
        };
        self.open.iter().map(crossing).sum::<i64>() > 0
    }

    /// A triangle with two corners on a pole has no area, and is left out. It is a line that its
    /// neighbour has as an edge, so its part of the patch must show within the tolerance of that.
    fn is_beside_pole(&self, point: DVec4) -> bool {
        let (screen, pixel) = (&self.patch.screen, self.patch.screen.pixel(point));
        self.spokes.iter().any(|spoke| {
            // Only what is in front of the eye has a place on the screen.
            let mut part = spoke.to_vec();
            screen.side_planes(self.patch.tolerance).into_iter().for_each(|it| cut(&mut part, it));
            part.windows(2).any(|ends| {
                let [from, to] = [0, 1].map(|end| screen.pixel(ends[end].clip));
                let along = (pixel - from).dot(to - from) / from.distance_squared(to).max(1e-300);
                pixel.distance(from.lerp(to, along.clamp(0.0, 1.0))) <= self.patch.tolerance
            })
        })
    }
}

impl Cell {
    fn size(&self) -> f64 {
        0.5f64.powi(self.depth as i32)
    }

    /// Whether the box around an edge overlaps the inside of the cell.
    fn may_meet(&self, [from, to]: &Edge) -> bool {
        let (low, high) = (from.uv.min(to.uv), from.uv.max(to.uv));
        (high.cmpgt(self.low) & low.cmplt(self.low + self.size())).all()
    }

    /// The four cells of half the size. The net has this many control points along v.
    fn quarters(&self, columns: usize) -> [Self; 4] {
        [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[u, v]: [u8; 2]| {
            let keep = |half| if half == 0 { keep_start } else { de_casteljau };
            let mut net: Vec<f64> = self.net.iter().flat_map(DVec4::to_array).collect();
            keep(u)(&mut net, 4 * columns, 0.5, 0.5);
            net.chunks_exact_mut(4 * columns).for_each(|row| keep(v)(row, 4, 0.5, 0.5));
            let low = self.low + DVec2::new(u.into(), v.into()) * self.size() / 2.0;
            Self { low, depth: self.depth + 1, net: net.chunks(4).map(DVec4::from_slice).collect() }
        })
    }
}
