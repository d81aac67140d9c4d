//! Makes the [`Model`] of a `Brep`, and shares out the tolerance.

use std::sync::Arc;

use glam::DVec3;

use super::chart::Chart;
use super::model::{Curve, Model, ModelEdge, ModelFace};
use super::trims::{self, TRIM_SHARE};
use crate::geometry::bounds::extent;
use crate::geometry::brep::{FaceShape, Region, Surface};
use crate::geometry::{Brep, EdgeId};
use crate::plan::Host;
use crate::plan::runs::NEAR_SHARE;

/// A loop fails if it is open by more than this share of the tolerance.
const OPENING_SHARE: f64 = 4.0;

/// What is asked of one body, in its own coordinates.
#[derive(Debug, Clone, Copy)]
pub(super) struct BodyGoal {
    /// What is left of the tolerance after rounding.
    pub tolerance: f64,
    /// What sewing has taken of that. So much of a face's gap is within the tolerance.
    pub sewn: f64,
}

/// A face that has failed, by its body and its place there, with the cause.
pub(super) type Failure = (usize, usize, String);

/// The model of the faces that are `wanted`, of the bodies that have a goal. Their edges turn by `angle`.
pub(super) fn prepare<'a>(
    host: &Host,
    brep: &'a Brep,
    goals: &mut [Option<BodyGoal>],
    angle: f64,
    wanted: &dyn Fn(usize, &Region) -> bool,
    failures: &mut Vec<Failure>,
) -> Model<'a> {
    let own_edge = |(edge, source): (&'a crate::geometry::brep::Edge, u32)| ModelEdge {
        vertices: edge.vertices,
        curve: Curve::Trace(&edge.trace),
        range: edge.range,
        source: Some(source),
    };
    let mut model = Model {
        vertices: brep.vertices.clone(),
        edges: brep.edges.iter().zip(0..).map(own_edge).collect(),
        ..Model::default()
    };
    let mut regions = Vec::new();
    for (body, goal) in goals.iter().enumerate().filter_map(|(body, goal)| Some((body, (*goal)?))) {
        for (place, face) in brep.bodies[body].faces.iter().enumerate() {
            match &brep.faces[face.index()].shape {
                FaceShape::Region(region) if wanted(body, region) => {
                    regions.push((body, place, region, goal.tolerance))
                }
                FaceShape::Unreadable(cause) => failures.push((body, place, cause.clone())),
                _ => {}
            }
        }
    }
    let trimmed =
        host.map(regions.len(), |index| {
            let (_, _, region, tolerance) = regions[index];
            let (Surface::Spline(spline), []) = (&region.surface, &region.loops[..]) else {
                return None;
            };
            let chart =
                Chart::new(&region.surface, tolerance, angle, spline.size).map_err(String::from);
            Some(chart.and_then(|chart| {
                Ok((trims::parts(&chart, spline, &region.trims)?, Arc::new(chart)))
            }))
        });
    let mut same = Vec::new();
    for ((body, place, region, tolerance), trimmed) in regions.into_iter().zip(trimmed) {
        match trimmed {
            Some(Err(cause)) => failures.push((body, place, cause)),
            Some(Ok((parts, chart))) => {
                for polygons in parts {
                    let loops = polygons
                        .iter()
                        .map(|points| model.add_polygon(&chart, points))
                        .filter(|it| !it.is_empty())
                        .collect();
                    model.faces.push(ModelFace {
                        body,
                        place,
                        region,
                        loops,
                        tolerance: (1.0 - TRIM_SHARE) * tolerance,
                    });
                }
            }
            None => {
                let backward =
                    |edges: &Vec<EdgeId>| edges.iter().rev().map(|edge| edge.reversed()).collect();
                let mut loops = if region.reversed {
                    region.loops.iter().map(backward).collect()
                } else {
                    region.loops.clone()
                };
                let before = same.len();
                match loops
                    .iter_mut()
                    .map(|edges| model.close(edges, &mut same))
                    .fold(0.0, f64::max)
                {
                    opening if opening <= OPENING_SHARE * tolerance => {
                        model.faces.push(ModelFace { body, place, region, loops, tolerance })
                    }
                    opening => {
                        same.truncate(before);
                        failures.push((
                            body,
                            place,
                            format!("one of its loops is open by {opening:.3e}"),
                        ));
                    }
                }
            }
        }
    }
    let start = |body: usize| model.faces.partition_point(|face| face.body < body);
    model.bodies = (0..goals.len()).map(|body| start(body)..start(body + 1)).collect();
    for (body, goal) in
        goals.iter_mut().enumerate().filter_map(|(body, goal)| Some((body, goal.as_mut()?)))
    {
        // Samples have found the gap, and the faces will measure it again.
        let reach = NEAR_SHARE * goal.tolerance;
        goal.sewn = (4.0 * model.sew(body, reach, &mut same)).min(2.0 * reach);
        model.faces[model.bodies[body].clone()]
            .iter_mut()
            .for_each(|face| face.tolerance -= goal.sewn);
    }
    model.merge_vertices(&same);
    model
}

impl<'a> Model<'a> {
    /// The chart of a face. A pole is kept clear of the short edges near it.
    pub fn chart(&self, face: usize, angle: f64) -> Result<Chart<'a>, &'static str> {
        let ModelFace { region, loops, tolerance, .. } = &self.faces[face];
        let edges = || loops.iter().flatten().map(|edge| &self.edges[edge.index()]);
        let size = match &region.surface {
            Surface::Plane(_) => 0.0,
            Surface::Lathe(lathe) if loops.is_empty() => 4.0 * lathe.profile.bend(),
            _ => extent(edges().flat_map(|edge| edge.samples(if edge.is_line() { 1 } else { 3 }))),
        };
        let mut chart = Chart::new(&region.surface, *tolerance, angle, size.max(1e-6 * tolerance))?;
        for (pole, reach) in &mut chart.poles {
            let is_near = |point: DVec3| point.distance(pole.point) <= *reach;
            let near = edges().filter(|edge| {
                edge.vertices.iter().any(|&vertex| is_near(self.vertices[vertex as usize]))
            });
            *reach =
                near.map(|edge| pole.extent + extent(edge.samples(3)) / 8.0).fold(*reach, f64::min);
        }
        Ok(chart)
    }
}
