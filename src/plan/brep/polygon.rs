//! The first triangulation of a face, between the nodes of its rings.
//!
//! Where chords cross although their edges do not, it asks for shorter ones. Where the edges themselves
//! cross or touch, by the input's inaccuracy, it moves a node in (u, v). The mesh's vertex stays where it is.

use glam::DVec2;

use super::border::{Node, Ring, Side};
use super::certificate::to_segment;
use super::chart::Chart;
use super::creases::Creases;
use crate::plan::polygon::{
    HalfEdges, Tangle, doubled_area, rectangle, tangles, triangulate, triangulate_along,
};

/// How often nodes are moved before a face is given up.
const MAX_MOVES: i32 = 24;

/// A face is given up at once at a crossing that is this many times as deep as chords and moves can mend.
const HOPELESS: f64 = 16.0;

const CROSSES: &str = "its border crosses itself";

/// The rings as distinct points, and segments between them.
pub(super) struct Polygon {
    pub nodes: Vec<Node>,
    pub segments: Vec<[u32; 2]>,
    pub sides: Vec<Side>,
    /// Whether a node was moved.
    pub is_mended: bool,
}

/// Why a polygon has no triangles yet.
pub(super) enum Obstacle {
    /// These segments of the polygon are to be halved.
    TooLong(Vec<Side>),
    Failure(&'static str),
}

fn width(side: Side) -> f64 {
    if let Side::Edge { width, .. } = side { width } else { 0.0 }
}

impl Polygon {
    /// Nodes of one point of the mesh that are in one place become one.
    pub fn new(rings: &[Ring]) -> Self {
        let mut nodes: Vec<Node> = rings.concat();
        let [low, high] = rectangle(nodes.iter().map(|node| node.at));
        let mut order: Vec<u32> = (0..nodes.len() as u32).collect();
        order.sort_unstable_by_key(|&node| (nodes[node as usize].id, node));
        let mut kept: Vec<u32> = (0..nodes.len() as u32).collect();
        for same in order.chunk_by(|&a, &b| nodes[a as usize].id == nodes[b as usize].id) {
            for (place, &node) in same.iter().enumerate().skip(1) {
                let meets = |&&other: &&u32| {
                    (nodes[other as usize].at - nodes[node as usize].at)
                        .abs()
                        .cmple(1e-5 * (high - low))
                        .all()
                };
                kept[node as usize] = same[..place]
                    .iter()
                    .take(256)
                    .find(meets)
                    .map_or(node, |&other| kept[other as usize]);
            }
        }
        let (mut sides, mut count): (Vec<Side>, _) =
            (nodes.iter().map(|node| node.side).collect(), 0);
        for index in 0..nodes.len() {
            kept[index] = if kept[index] as usize == index {
                nodes[count] = nodes[index];
                count += 1;
                count as u32 - 1
            } else {
                kept[kept[index] as usize]
            };
        }
        nodes.truncate(count);
        let (mut segments, mut first) = (Vec::with_capacity(kept.len()), 0);
        for ring in rings {
            for step in 0..ring.len() {
                let ends = [step, (step + 1) % ring.len()].map(|node| kept[first + node]);
                if ends[0] != ends[1] {
                    sides[segments.len()] = sides[first + step];
                    segments.push(ends);
                }
            }
            first += ring.len();
        }
        sides.truncate(segments.len());
        Self { nodes, segments, sides, is_mended: false }
    }

    /// The triangles that are Delaunay when (u, v) is multiplied by `scale`. Shorter segments are asked for
    /// only if the face `may_ask`. No node moves further than `reach`.
    pub fn triangulate(
        &mut self,
        chart: &Chart,
        scale: DVec2,
        may_ask: bool,
        reach: f64,
    ) -> Result<HalfEdges, Obstacle> {
        let origin = self.nodes.first().map_or(DVec2::ZERO, |node| node.at);
        let mut points: Vec<DVec2> =
            self.nodes.iter().map(|node| (node.at - origin) * scale).collect();
        for round in 0..MAX_MOVES {
            let [low, high] = rectangle(points.iter().copied());
            let margin = 1e-10 * low.distance(high) * 1.7_f64.powi(round);
            // Most polygons are sound. One that was not is quicker to search than to triangulate.
            let mut found =
                if round == 0 { Vec::new() } else { tangles(&points, &self.segments, margin) };
            if found.is_empty() {
                match triangulate(&points, &self.segments) {
                    Some(mesh) => return Ok(mesh),
                    None if round == 0 => found = tangles(&points, &self.segments, margin),
                    None => break,
                }
            }
            let target = |tangle: &Tangle| origin + tangle.target / scale;
            let depth = |tangle: &Tangle| {
                chart
                    .surface
                    .point(target(tangle))
                    .distance(chart.surface.point(self.nodes[tangle.point].at))
            };
            let is_hopeless = |tangle: &Tangle| {
                let widths: f64 = tangle.segments.iter().map(|&it| width(self.sides[it])).sum();
                depth(tangle) > HOPELESS * (reach + widths)
            };
            if found.iter().any(is_hopeless) {
                break;
            }
            // Only a crossing that is no deeper than the strips are wide can be the chords' fault.
            let widest = |tangle: &Tangle| {
                let [a, b] = tangle.segments.map(|segment| self.sides[segment]);
                let side = if width(a) > width(b) { a } else { b };
                (depth(tangle) <= 4.0 * width(side) && width(side) > 1e-4 * chart.tolerance)
                    .then_some(side)
            };
            let too_long: Vec<Side> = found.iter().filter(|_| may_ask).filter_map(widest).collect();
            if !too_long.is_empty() {
                return Err(Obstacle::TooLong(too_long));
            }
            let mut is_touched = vec![false; self.segments.len()];
            for tangle in &found {
                if tangle.segments.iter().any(|&segment| is_touched[segment]) {
                    continue;
                } else if chart
                    .surface
                    .point(target(tangle))
                    .distance(self.nodes[tangle.point].position)
                    > reach
                {
                    return Err(Obstacle::Failure(CROSSES));
                }
                tangle.segments.iter().for_each(|&segment| is_touched[segment] = true);
                (points[tangle.point], self.nodes[tangle.point].at, self.is_mended) =
                    (tangle.target, target(tangle), true);
            }
        }
        Err(Obstacle::Failure(CROSSES))
    }

    /// The same triangles, but with the points and the edges of `creases`, if those touch nothing.
    pub fn triangulate_along(&self, creases: &Creases, scale: DVec2) -> Option<HalfEdges> {
        let all = self.nodes.iter().map(|node| &node.at).chain(&creases.points);
        let points: Vec<DVec2> = all.map(|at| (at - self.nodes[0].at) * scale).collect();
        triangulate_along(&points, &self.segments, &creases.edges)
    }
}

/// The segments whose strips hold a whole ring that `mesh` has on the wrong side: a small hole between a
/// chord and its edge, which would be filled in place of cut out.
pub(super) fn hiding_segments(rings: &[Ring], polygon: &Polygon, mesh: &HalfEdges) -> Vec<Side> {
    let areas: Vec<f64> =
        rings.iter().map(|ring| doubled_area(ring.iter().map(|node| node.at)).abs()).collect();
    let largest = areas.iter().fold(0.0, |max, area| area.max(max));
    let (expected, least) = (
        2.0 * largest - areas.iter().sum::<f64>(),
        areas.iter().fold(largest, |min, area| area.min(min)),
    );
    let triangles = mesh.corners.as_chunks::<3>().0.iter();
    let filled: f64 = triangles
        .map(|corners| doubled_area(corners.iter().map(|&at| polygon.nodes[at as usize].at)))
        .sum();
    if filled - expected < least {
        return Vec::new();
    }
    let hides = |&(ends, side): &(&[u32; 2], &Side)| {
        let chord = ends.map(|end| polygon.nodes[end as usize]);
        let is_near = |ring: &Ring| {
            to_segment(ring[0].position, chord.map(|node| node.position)) < width(*side)
                && ring.iter().all(|node| node.id != chord[0].id)
        };
        rings.iter().take(4096).any(is_near)
    };
    polygon.segments.iter().zip(&polygon.sides).filter(hides).map(|(_, side)| *side).collect()
}
