//! Inserts a vertex into a face's triangulation, and flips edges until that is Delaunay in the metric again.

use glam::DVec2;

use super::{FLIPS, Refiner, Verdict};
use crate::geometry::brep::Kink;
use crate::plan::brep::certificate::is_folded;

impl Refiner<'_> {
    /// Puts a vertex at the middle of an inner edge, or of a segment along a pole.
    pub fn halve(&mut self, edge: usize) {
        let [from, to, _] = self.mesh.around(edge);
        self.insert(Place::Edge(edge), self.samples[from].at.midpoint(self.samples[to].at));
    }

    pub(super) fn insert(&mut self, place: Place, at: DVec2) {
        let vertex = self.samples.len();
        if let Place::Edge(edge) = place
            && self.mesh.twin(edge).is_err()
        {
            self.pole_copies.push([vertex, self.mesh.around(edge)[0]]);
        }
        self.samples.push(self.chart.sample(at, self.budget, self.slides));
        let mut fan = match place {
            Place::Triangle(triangle) => self.mesh.split_triangle(triangle, vertex),
            Place::Edge(edge) => self.mesh.split_edge(edge, vertex),
        };
        self.verdicts.resize(self.mesh.triangle_count(), Verdict::Passes);
        self.forget(&fan);
        fan.iter_mut().for_each(|triangle| *triangle *= 3);
        self.restore_delaunay(&mut fan, false);
    }

    /// Marks triangles that have changed.
    fn forget(&mut self, triangles: &[usize]) {
        for &triangle in triangles {
            if std::mem::replace(&mut self.verdicts[triangle], Verdict::Unknown) != Verdict::Unknown
            {
                self.unknown.push(triangle);
            }
        }
    }

    /// Flips `edges`, and those that the flips expose: on all sides, or else only away from a new vertex.
    pub(super) fn restore_delaunay(&mut self, edges: &mut Vec<usize>, on_all_sides: bool) {
        // One circle must not use up the flips of the vertices that follow.
        self.flips_left += FLIPS;
        let kept = self.flips_left / 2;
        while let Some(edge) = edges.pop().filter(|_| self.flips_left > kept) {
            if let Some([first, second]) = self.flip_if(edge, is_in_circle) {
                edges.extend([3 * first, 3 * second]);
                edges.extend([3 * first + 2, 3 * second + 1].into_iter().filter(|_| on_all_sides));
                self.flips_left -= 1;
            }
        }
    }

    /// Flips an inner edge if that gives two sound triangles, and `gains` says so of the edge's ends and the
    /// two opposite corners, in the metric. An edge along a kink that needs one stays.
    pub(super) fn flip_if(
        &mut self,
        edge: usize,
        gains: impl Fn([DVec2; 4]) -> bool,
    ) -> Option<[usize; 2]> {
        let twin = self.mesh.twin(edge).ok()?;
        let ([a, b, c], [.., d]) = (self.corners(edge), self.corners(twin));
        let scale = (a.metric + b.metric + c.metric + d.metric).map(f64::sqrt);
        let points @ [p, q, r, _] = [a, b, c, d].map(|corner| (corner.at - d.at) * scale);
        let least = 1e-9 * r.length_squared();
        let is_kink = |axis: usize| {
            let matters = |kink: Kink| {
                kink.is_crease || kink.jump > 4.0 * self.budget * a.metric[axis].sqrt()
            };
            a.at[axis] == b.at[axis] && self.chart.kink_at(axis, a.at[axis]).is_some_and(matters)
        };
        let folds = || {
            self.slides
                && (is_folded([a, d, c]) || is_folded([d, b, c]))
                && !is_folded([a, b, c])
                && !is_folded([b, a, d])
        };
        if !gains(points)
            || r.perp_dot(p) <= least
            || q.perp_dot(r) <= least
            || is_kink(0)
            || is_kink(1)
            || folds()
        {
            return None;
        }
        let triangles = self.mesh.flip(edge, twin);
        self.forget(&triangles);
        Some(triangles)
    }
}

/// Where a new vertex goes.
#[derive(Debug, Clone, Copy)]
pub(super) enum Place {
    Triangle(usize),
    Edge(usize),
}

/// Whether the origin, which is the fourth point, is clearly within the circle through the other three.
fn is_in_circle([a, b, c, _]: [DVec2; 4]) -> bool {
    let terms = [
        a.length_squared() * b.perp_dot(c),
        b.length_squared() * c.perp_dot(a),
        c.length_squared() * a.perp_dot(b),
    ];
    terms.iter().sum::<f64>() > 1e-6 * terms.iter().map(|term| term.abs()).sum::<f64>()
}
