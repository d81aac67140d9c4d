//! Where a failing triangle gets a vertex: on a kink, ahead of the front, or on its longest side.

use glam::DVec2;

use super::delaunay::Place;
use super::{Halt, Refiner, Verdict};
use crate::plan::brep::border::Side;
use crate::plan::brep::topology::{next, previous};

/// The radius, in the metric, of the circle about a new triangle. At ½ it would use up the budget.
const RADIUS: f64 = 0.47;

/// A triangle with a side longer than this is halved, so that the front does not drag long fans along.
const LONG: f64 = 48.0;

impl Refiner<'_> {
    /// Changes the failing triangle of `base`.
    pub(super) fn improve(&mut self, base: usize) -> Result<(), Halt> {
        let (triangle, before) = (base / 3, self.mesh.around(base));
        let mut edges = [base, next(base), previous(base)];
        // All three are measured alike. By the metrics at its own ends, a side along a kink could stay the
        // shortest while the triangle collapses onto it.
        let metric = self.corners(base).iter().map(|corner| corner.metric).sum::<DVec2>();
        let size = |edge: usize| {
            let [from, to, _] = self.corners(edge);
            metric.dot((to.at - from.at) * (to.at - from.at))
        };
        edges.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
        let longest = self.squared_length(edges[0]).sqrt();
        if self.verdicts[triangle] == Verdict::Folds {
            self.folds_left = self.folds_left.checked_sub(1).ok_or(Halt::Folded)?;
            if edges.iter().any(|&edge| self.flip_if(edge, |_| true).is_some()) {
                return Ok(());
            }
        } else if let Some((edge, at)) = self.kink_crossing(edges, longest) {
            self.insert(Place::Edge(edge), at);
            return Ok(());
        } else if let Some((place, at)) = self.frontal_place(base).filter(|_| longest < LONG) {
            self.insert(place, at);
            if self.mesh.around(base) != before {
                return Ok(());
            }
        }
        self.split(edges[0])
    }

    /// Where one of a triangle's `edges` crosses a kink that needs a vertex. A side along a pole comes first,
    /// since vertices on the others would only creep towards it. Other sides of the border are left.
    fn kink_crossing(&self, edges: [usize; 3], longest: f64) -> Option<(usize, DVec2)> {
        let is_pole =
            |&edge: &usize| self.mesh.twin(edge).is_err_and(|it| self.sides[it] == Side::Pole);
        let inner = edges.into_iter().filter(|&edge| self.mesh.twin(edge).is_ok());
        edges.into_iter().filter(is_pole).chain(inner).find_map(|edge| {
            let [from, to, _] = self.corners(edge).map(|corner| corner.at);
            let (axis, value, _) = self
                .chart
                .worst_kink([from, to], self.budget)
                .filter(|kink| kink.2 || longest < 2.0)?;
            let mut at = from.lerp(to, (value - from[axis]) / (to[axis] - from[axis]));
            at[axis] = value;
            Some((edge, at))
        })
    }

    /// The point that makes the ideal triangle with `base`, or comes as near to that as the circumcentre of
    /// the triangle that is there. `None` if it is outside the face or too near its border.
    fn frontal_place(&self, base: usize) -> Option<(Place, DVec2)> {
        let [a, b, c] = self.corners(base);
        let scale = (a.metric.midpoint(b.metric)).map(f64::sqrt);
        let middle = a.at.midpoint(b.at);
        let (half, apex) = ((b.at - middle) * scale, (c.at - middle) * scale);
        let inward = half.perp().try_normalize()?;
        let to_centre = (apex.length_squared() - half.length_squared()) / (2.0 * apex.dot(inward));
        let ideal =
            RADIUS.max(half.length()) + (RADIUS * RADIUS - half.length_squared()).max(0.0).sqrt();
        let height = Some(ideal.min(to_centre)).filter(|&height| height > 0.5 * half.length())?;
        // A vertex just beside a crease would leave slivers between itself and those on it.
        let at = self.chart.onto_creases(middle + inward * height / scale, 0.4 * height / scale);
        let mut triangle = base / 3;
        for _ in 0..64 {
            // How far the point is within each side, in the metric.
            let depths = [0, 1, 2].map(|side| {
                let [from, to, _] =
                    self.corners(3 * triangle + side).map(|corner| (corner.at - at) * scale);
                (from.perp_dot(to) / from.distance(to), 3 * triangle + side)
            });
            let (depth, edge) = depths.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
            if depth < 0.0 {
                triangle = self.mesh.twin(edge).ok()? / 3;
                continue;
            }
            let crowds_border = depths
                .iter()
                .any(|&(depth, edge)| self.mesh.twin(edge).is_err() && depth < 0.3 * height);
            let crowds_corner = self
                .corners(edge)
                .iter()
                .any(|corner| ((corner.at - at) * scale).length() < 0.5 * height);
            let place =
                if depth < 1e-6 * height { Place::Edge(edge) } else { Place::Triangle(triangle) };
            return (!crowds_border && !crowds_corner && depth.is_finite()).then_some((place, at));
        }
        None
    }

    /// Halves a triangle's longest `edge`, or if that is on the border gives the triangle a vertex within. A
    /// vertex that would crowd a segment of the border shows that only a shorter segment helps.
    fn split(&mut self, edge: usize) -> Result<(), Halt> {
        let (triangle, [a, b, c]) = (edge / 3, self.corners(edge));
        let (verdict, along) = (self.verdicts[triangle], b.at - a.at);
        let is_border =
            self.mesh.twin(edge).is_err_and(|segment| self.sides[segment] != Side::Pole);
        let at = if is_border { (a.at + b.at + c.at) / 3.0 } else { a.at.midpoint(b.at) };
        let fails = || self.segment_error(edge) > 0.95 * self.budget;
        let crowded = match verdict {
            Verdict::Turns => {
                is_border.then_some(edge).or_else(|| self.crowded_side(edge, at, 1.0 / 8.0))
            }
            _ => (is_border && fails())
                .then_some(edge)
                .or_else(|| self.crowded_side(edge, at, 1.0 / 128.0)),
        };
        match (crowded.map(|side| (side, self.mesh.twin(side))), verdict) {
            (_, Verdict::Turns) if crowded.is_some() || self.squared_length(edge) < 1.0 / 256.0 => {
                self.settle(triangle, Verdict::Passes)
            }
            _ if along.abs().cmple(self.resolution).all() => return Err(Halt::Unresolved),
            (Some((side, Err(segment))), _) if self.sides[segment] == Side::Pole => {
                self.halve(side);
                self.front.push_back(triangle);
            }
            (Some(_), Verdict::Folds) => return Err(Halt::Folded),
            (Some((_, Err(segment))), _) => {
                self.too_long.push(segment);
                self.settle(triangle, Verdict::Passes);
            }
            _ if is_border => self.insert(Place::Triangle(triangle), at),
            _ => self.halve(edge),
        }
        Ok(())
    }

    /// A half edge of the border, in the triangles at `edge` or beside those, that `at` is within this `share`
    /// of its length from.
    fn crowded_side(&self, edge: usize, at: DVec2, share: f64) -> Option<usize> {
        let sides = |edge: usize| [edge, next(edge), previous(edge)];
        let near = [edge].into_iter().chain(self.mesh.twin(edge).ok()).flat_map(sides);
        let all = near.flat_map(|side| self.mesh.twin(side).map_or([side; 3], sides));
        all.filter(|&side| {
            self.mesh.twin(side).is_err()
                && (side != edge
                    || self.corners(edge)[0].at.midpoint(self.corners(edge)[1].at) != at)
        })
        .find(|&side| {
            let [a, b, _] = self.corners(side);
            let [from, to] =
                [a, b].map(|end| (end.at - at) * a.metric.midpoint(b.metric).map(f64::sqrt));
            from.dot(to) < 0.0 && from.perp_dot(to).abs() < share * from.distance_squared(to)
        })
    }
}
