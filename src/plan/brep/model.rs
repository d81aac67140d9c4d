//! The faces and edges that are meshed: those of the placed bodies, with trims turned into edges and open
//! borders sewn.

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::certificate::to_segment;
use super::chart::Chart;
use crate::geometry::EdgeId;
use crate::geometry::brep::{Region, Spline, Trace};
use crate::plan::polygon::rectangle;

#[derive(Default)]
pub(super) struct Model<'a> {
    pub vertices: Vec<DVec3>,
    /// The `Brep`'s own come first, at their indices.
    pub edges: Vec<ModelEdge<'a>>,
    /// Body after body, in each body's order. A face whose trims leave several parts has one for each.
    pub faces: Vec<ModelFace<'a>>,
    /// For each body, its range of `faces`.
    pub bodies: Vec<Range<usize>>,
}

pub(super) struct ModelFace<'a> {
    pub body: usize,
    /// The face's place in its body's list.
    pub place: usize,
    pub region: &'a Region,
    /// In (u, v), the face lies to the left of each.
    pub loops: Vec<Vec<EdgeId>>,
    /// What the face may use of the tolerance.
    pub tolerance: f64,
}

#[derive(Clone)]
pub(super) struct ModelEdge<'a> {
    pub vertices: [u32; 2],
    pub curve: Curve<'a>,
    pub range: [f64; 2],
    /// The `Brep`'s edge that this is a part of.
    pub source: Option<u32>,
}

#[derive(Clone)]
pub(super) enum Curve<'a> {
    Trace(&'a Trace),
    Trim(Arc<TrimCurve<'a>>),
}

/// A polyline in a spline's (u, v).
pub(super) struct TrimCurve<'a> {
    pub chart: Arc<Chart<'a>>,
    pub points: Vec<DVec2>,
    /// The parameter of each point, which rises about as the length in space does.
    pub parameters: Vec<f64>,
}

impl TrimCurve<'_> {
    pub fn at(&self, t: f64) -> DVec2 {
        let next = self.parameters.partition_point(|&it| it < t).clamp(1, self.points.len() - 1);
        let [from, to] = [self.parameters[next - 1], self.parameters[next]];
        if t == to {
            self.points[next]
        } else {
            self.points[next - 1]
                + (self.points[next] - self.points[next - 1]) * ((t - from) / (to - from))
        }
    }

    /// The indices of the points strictly between two parameters.
    fn between(&self, [from, to]: [f64; 2]) -> Range<usize> {
        self.parameters.partition_point(|&t| t <= from)
            ..self.parameters.partition_point(|&t| t < to)
    }
}

impl ModelEdge<'_> {
    #[inline]
    pub fn point(&self, t: f64) -> DVec3 {
        match &self.curve {
            Curve::Trace(trace) => trace.point(t),
            Curve::Trim(trim) => trim.chart.surface.point(trim.at(t)),
        }
    }

    /// The parameter at a `share` of the range.
    pub fn parameter(&self, share: f64) -> f64 {
        if share == 1.0 {
            self.range[1]
        } else {
            self.range[0] + share * (self.range[1] - self.range[0])
        }
    }

    pub fn is_line(&self) -> bool {
        matches!(self.curve, Curve::Trace(Trace::Line { .. }))
    }

    pub fn spline(&self) -> Option<&Spline> {
        if let Curve::Trace(Trace::Spline(spline)) = self.curve { Some(spline) } else { None }
    }

    /// How many equal steps show the edge's shape.
    pub fn steps(&self) -> usize {
        match &self.curve {
            Curve::Trace(Trace::Line { .. }) => 1,
            Curve::Trace(Trace::Ellipse { .. }) => 8,
            Curve::Trace(Trace::Spline(spline)) => {
                (spline.spans(0, self.range).count() * spline.counts[0]).max(8)
            }
            Curve::Trim(trim) => (2 * trim.between(self.range).len()).max(16),
        }
    }

    /// The points at the ends of so many equal steps.
    pub fn samples(&self, steps: usize) -> impl Iterator<Item = DVec3> + Clone {
        (0..=steps).map(move |step| self.point(self.parameter(step as f64 / steps as f64)))
    }

    /// Bounds the distance between the curve and its chord, at equal shares of a `range`.
    pub fn interpolation_error(&self, range @ [from, to]: [f64; 2]) -> f64 {
        let smooth = |second: f64| second * (to - from) * (to - from) / 8.0;
        match &self.curve {
            Curve::Trace(Trace::Line { .. }) => 0.0,
            Curve::Trace(Trace::Ellipse { arms, .. }) => {
                smooth(arms[0].length().max(arms[1].length()))
            }
            Curve::Trace(Trace::Spline(spline)) => {
                spline.derivatives().map_or(f64::INFINITY, |derivatives| {
                    let kinked: f64 = derivatives
                        .kinks_within(spline, 0, range)
                        .map(|kink| kink.deviation(range))
                        .sum();
                    smooth(derivatives.over(spline, DVec2::X * from, DVec2::X * to).second.x)
                        + kinked
                })
            }
            Curve::Trim(trim) => {
                let (ends, inner) = (range.map(|t| trim.at(t)), trim.between(range));
                let off = |at: usize| {
                    (trim.points[at]
                        - ends[0].lerp(ends[1], (trim.parameters[at] - from) / (to - from)))
                    .abs()
                };
                let [low, high] = rectangle(inner.clone().map(|at| trim.points[at]).chain(ends));
                let speeds = trim
                    .chart
                    .spline
                    .map_or(DVec2::ONE, |(spline, it)| it.over(spline, low, high).first);
                trim.chart.crude_error(ends)
                    + inner.map(|at| off(at).dot(speeds)).fold(0.0, f64::max)
            }
        }
    }

    /// Bounds the distance, both ways, between the curve over a `range` and its `chord`. The bound is
    /// loose by a small part of `budget` at most, unless the derivatives vary wildly.
    pub fn sag(&self, range @ [from, to]: [f64; 2], chord: [DVec3; 2], budget: f64) -> f64 {
        if let Curve::Trace(trace @ Trace::Ellipse { centre, .. }) = self.curve {
            return trace.point(from.midpoint(to)).distance(*centre)
                * 2.0
                * ((to - from) / 4.0).sin().powi(2);
        }
        let crude = self.interpolation_error(range);
        if crude <= budget / 8.0 {
            return crude;
        }
        let steps = (12.0 * crude / budget).sqrt().ceil().min(16.0) as usize;
        let t = |step: usize| from + (to - from) * step as f64 / steps as f64;
        let sampled =
            (1..steps).map(|step| to_segment(self.point(t(step)), chord)).fold(0.0, f64::max);
        crude.min(
            sampled
                + (0..steps)
                    .map(|step| self.interpolation_error([t(step), t(step + 1)]))
                    .fold(0.0, f64::max),
        )
    }
}

impl Model<'_> {
    /// The vertices at which a use of an edge begins and ends.
    pub fn ends(&self, edge: EdgeId) -> [u32; 2] {
        edge.directed(self.edges[edge.index()].vertices)
    }

    /// For each face, whether it runs along some edge as the one other face there does. The loops of one of the
    /// two are then the wrong way round.
    pub fn contrary_faces(&self) -> Vec<bool> {
        let uses = |face: &ModelFace| {
            let (edges, is_reversed) = (face.loops.concat(), face.region.reversed);
            edges.into_iter().map(move |edge| (edge.index(), edge.is_reversed() != is_reversed))
        };
        let mut counts = vec![[0_usize; 2]; self.edges.len()];
        self.faces
            .iter()
            .flat_map(uses)
            .for_each(|(edge, way)| counts[edge][usize::from(way)] += 1);
        let is_contrary = |(edge, _): (usize, bool)| matches!(counts[edge], [2, 0] | [0, 2]);
        self.faces.iter().map(|face| uses(face).any(is_contrary)).collect()
    }

    pub fn add_vertex(&mut self, point: DVec3) -> u32 {
        self.vertices.push(point);
        self.vertices.len() as u32 - 1
    }
}
