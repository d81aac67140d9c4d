//! Adds vertices to a curved face's triangulation until every triangle is certified.
//!
//! Triangles are kept Delaunay in a metric that makes the ideal one equilateral, with sides of about 1. A
//! front advances from the border, and puts each vertex where it completes such a triangle.
//!
//! Method: S. Rebay, "Efficient unstructured mesh generation by means of Delaunay triangulation and
//! Bowyer-Watson algorithm" (1993).

use std::collections::VecDeque;

use glam::DVec2;

use super::border::Side;
use super::certificate::{is_folded, without_poles};
use super::chart::{Chart, Sample};
use super::topology::{next, previous};
use crate::geometry::brep::Kink;
use crate::interrupt::checkpoint;
use crate::plan::polygon::{HalfEdges, rectangle};

/// The radius, in the metric, of the circle about a new triangle. At ½ it would use up the budget.
const RADIUS: f64 = 0.47;

/// A triangle with a side longer than this is halved, so that the front does not drag long fans along.
const LONG: f64 = 48.0;

/// The most flips for each vertex, on average.
const FLIPS: usize = 64;

/// The turn of a spline's normal is not limited on a triangle whose error is below this share of the budget.
const SMOOTH_SHARE: f64 = 1.0 / 64.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Verdict {
    Unknown,
    Passes,
    /// It is within the budget, but its normal turns too much.
    Turns,
    Fails,
    /// Sliding reverses it, so its bound does not hold.
    Folds,
}

/// Why refinement ended early.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Halt {
    TooManyVertices,
    /// Triangles keep folding, so the face is to be done without sliding.
    Folded,
    /// Triangles have become too small for their parameters' digits.
    Unresolved,
}

pub(super) struct Refiner<'a> {
    chart: &'a Chart<'a>,
    budget: f64,
    slides: bool,
    /// What each segment of the border runs along.
    sides: &'a [Side],
    pub samples: Vec<Sample>,
    pub mesh: HalfEdges,
    /// Each vertex that was put on a pole's side, with one that was there before.
    pub pole_copies: Vec<[usize; 2]>,
    /// The segments of the border that a triangle cannot pass with.
    pub too_long: Vec<usize>,
    verdicts: Vec<Verdict>,
    unknown: Vec<usize>,
    front: VecDeque<usize>,
    folds_left: usize,
    /// The metric varies, so flips could go round in a circle.
    flips_left: usize,
    /// No side is split that is shorter than this along both axes.
    resolution: DVec2,
}

impl<'a> Refiner<'a> {
    pub fn new(
        chart: &'a Chart<'a>,
        budget: f64,
        slides: bool,
        sides: &'a [Side],
        samples: Vec<Sample>,
        mesh: HalfEdges,
    ) -> Self {
        let ([low, high], count) =
            (rectangle(samples.iter().map(|sample| sample.at)), mesh.triangle_count());
        let mut refiner = Self {
            chart,
            budget,
            slides,
            sides,
            flips_left: FLIPS * samples.len(),
            folds_left: 16 + samples.len() / 2,
            resolution: 1e-13 * low.abs().max(high.abs()),
            samples,
            mesh,
            pole_copies: Vec::new(),
            too_long: Vec::new(),
            verdicts: vec![Verdict::Unknown; count],
            unknown: (0..count).rev().collect(),
            front: VecDeque::new(),
        };
        let mut edges: Vec<usize> = (0..3 * count)
            .filter(|&edge| refiner.mesh.twin(edge).is_ok_and(|twin| twin < edge))
            .collect();
        refiner.restore_delaunay(&mut edges, true);
        refiner
    }

    /// About how many vertices the face will need.
    pub fn estimate(&self) -> f64 {
        let area = |triangle: usize| {
            let corners = self.corners(3 * triangle);
            let [a, b, c] = corners.map(|corner| corner.at);
            let in_metric =
                |metric: DVec2| (b - a).perp_dot(c - a) / 2.0 * (metric.x * metric.y).sqrt();
            match in_metric(corners.iter().fold(DVec2::ZERO, |max, corner| max.max(corner.metric)))
            {
                ..64.0 => 0.0,
                _ => {
                    in_metric(self.chart.sample((a + b + c) / 3.0, self.budget, self.slides).metric)
                }
            }
        };
        (0..self.mesh.triangle_count()).map(area).sum()
    }

    /// The segments of the border that are so far from the surface that no triangle on them can pass.
    pub fn hopeless_segments(&self) -> impl Iterator<Item = usize> {
        (0..self.mesh.corners.len()).filter_map(|edge| {
            let segment = self.mesh.twin(edge).err().filter(|&it| self.sides[it] != Side::Pole)?;
            (self.segment_error(edge) > 4.0 * self.budget).then_some(segment)
        })
    }

    fn segment_error(&self, edge: usize) -> f64 {
        let [a, b, _] = self.corners(edge);
        self.chart.segment_error([a.at, b.at], [a.point, b.point], self.budget, self.slides)
    }

    /// Refines until every triangle passes, or stands on a segment that is [too long](Self::too_long).
    /// It does nothing if one is known to be.
    pub fn run(&mut self, max_vertices: usize) -> Result<(), Halt> {
        if !self.too_long.is_empty() {
            return Ok(());
        }
        loop {
            while let Some(triangle) = self.unknown.pop() {
                checkpoint();
                if self.verdicts[triangle] == Verdict::Unknown {
                    self.settle(triangle, self.verdict(triangle));
                }
            }
            let Some(triangle) = self.front.pop_front() else { return Ok(()) };
            if self.samples.len() > max_vertices {
                return Err(Halt::TooManyVertices);
            } else if !self.too_long.is_empty() && 16 * self.samples.len() > max_vertices {
                // The face will be done again, so going on would only find more such segments.
                return Ok(());
            } else if let Some(base) = self.base(triangle) {
                self.improve(base)?;
            }
        }
    }

    #[inline]
    fn corners(&self, edge: usize) -> [&Sample; 3] {
        self.mesh.around(edge).map(|corner| &self.samples[corner])
    }

    /// The square of a half edge's length in the metric.
    fn squared_length(&self, edge: usize) -> f64 {
        let [a, b, _] = self.corners(edge);
        (a.metric + b.metric).dot((b.at - a.at) * (b.at - a.at)) / 2.0
    }

    fn verdict(&self, triangle: usize) -> Verdict {
        let (chart, corners) = (self.chart, self.corners(3 * triangle));
        let [low, high] =
            rectangle(if self.slides { without_poles(corners) } else { corners.map(|it| it.at) });
        // A wider triangle could share two corners with itself around a closed surface.
        if (chart.periods.cmpgt(DVec2::ZERO) & (3.0 * (high - low)).cmpgt(chart.periods)).any() {
            return Verdict::Fails;
        }
        let error = chart.triangle_error(corners, self.budget, self.slides);
        let turns = || match chart.spline {
            None => ((high - low) * chart.turning_axes()).max_element() > chart.turn * (1.0 + 1e-6),
            Some(_) if error.sampled <= SMOOTH_SHARE * self.budget => false,
            Some(_) => {
                let middle = corners.iter().map(|corner| corner.at).sum::<DVec2>() / 3.0;
                let normals = corners.map(|corner| chart.normal_towards(corner, middle));
                (0..3).any(|at| normals[at].dot(normals[(at + 1) % 3]) < chart.turn.cos())
            }
        };
        match error.bound <= self.budget {
            false => Verdict::Fails,
            true if self.slides && is_folded(corners) => Verdict::Folds,
            true if turns() => Verdict::Turns,
            true => Verdict::Passes,
        }
    }

    /// Records a verdict, and queues the triangles that may now be at the front.
    fn settle(&mut self, triangle: usize, verdict: Verdict) {
        self.verdicts[triangle] = verdict;
        if verdict != Verdict::Passes {
            return self.front.push_back(triangle);
        }
        let neighbours =
            (0..3).filter_map(|side| self.mesh.twin(3 * triangle + side).ok()).map(|twin| twin / 3);
        self.front.extend(
            neighbours
                .filter(|&it| !matches!(self.verdicts[it], Verdict::Passes | Verdict::Unknown)),
        );
    }

    /// The shortest side that a failing triangle has on the border or beside one that passes.
    fn base(&self, triangle: usize) -> Option<usize> {
        let is_front = |&edge: &usize| {
            self.mesh.twin(edge).ok().is_none_or(|twin| self.verdicts[twin / 3] == Verdict::Passes)
        };
        let sides =
            (3 * triangle..3 * triangle + 3).filter(|_| self.verdicts[triangle] != Verdict::Passes);
        sides
            .filter(is_front)
            .min_by(|&a, &b| self.squared_length(a).total_cmp(&self.squared_length(b)))
    }

    /// Changes the failing triangle of `base`.
    fn improve(&mut self, base: usize) -> Result<(), Halt> {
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

    /// Puts a vertex at the middle of an inner edge, or of a segment along a pole.
    pub fn halve(&mut self, edge: usize) {
        let [from, to, _] = self.mesh.around(edge);
        self.insert(Place::Edge(edge), self.samples[from].at.midpoint(self.samples[to].at));
    }

    fn insert(&mut self, place: Place, at: DVec2) {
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
    fn restore_delaunay(&mut self, edges: &mut Vec<usize>, on_all_sides: bool) {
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
    fn flip_if(&mut self, edge: usize, gains: impl Fn([DVec2; 4]) -> bool) -> Option<[usize; 2]> {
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
enum Place {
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
