//! Adds vertices to a curved face's triangulation until every triangle is certified.
//!
//! Triangles are kept Delaunay in a metric that makes the ideal one equilateral, with sides of about 1. A
//! front advances from the border, and puts each vertex where it completes such a triangle.
//!
//! Method: S. Rebay, "Efficient unstructured mesh generation by means of Delaunay triangulation and
//! Bowyer-Watson algorithm" (1993).

mod delaunay;
mod placement;

use std::collections::VecDeque;

use glam::DVec2;

use super::border::Side;
use super::certificate::{is_folded, without_poles};
use super::chart::{Chart, Sample};
use crate::interrupt::checkpoint;
use crate::plan::polygon::{HalfEdges, rectangle};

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
    pub fn run(&mut self, max_vertices: usize) -> Result<(), Halt> {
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
}
