//! Joins the edges of a body that only one face uses and that run along each other, and closes loops whose
//! edges do not name the same vertices.

use std::collections::HashMap;

use glam::DVec3;

use super::model::{Model, ModelEdge};
use crate::geometry::EdgeId;
use crate::geometry::bounds::box_of;
use crate::geometry::brep::Surface;
use crate::plan::runs::{Borders, Run, find_runs};
use crate::plan::sets::Sets;

/// The open edges of one body, each with its face.
struct OpenEdges<'a> {
    model: &'a Model<'a>,
    edges: Vec<(usize, usize)>,
    hulls: Vec<[DVec3; 2]>,
}

impl Borders for OpenEdges<'_> {
    fn count(&self) -> usize {
        self.edges.len()
    }

    fn point(&self, border: usize, t: f64) -> DVec3 {
        let edge = &self.model.edges[self.edges[border].0];
        edge.point(edge.parameter(t))
    }

    fn hull(&self, border: usize) -> [DVec3; 2] {
        self.hulls[border]
    }

    fn steps(&self, border: usize) -> usize {
        self.model.edges[self.edges[border].0].steps().max(4)
    }

    /// Two edges of one face are a seam only on a closed surface. Anywhere else the face is just narrow.
    fn may_join(&self, borders: [usize; 2]) -> bool {
        let [own, other] = borders.map(|border| self.edges[border].1);
        let surface: &Surface = &self.model.faces[own].region.surface;
        own != other || surface.periods().max_element() > 0.0
    }
}

/// A box around an edge, from samples and a margin.
fn hull(edge: &ModelEdge) -> [DVec3; 2] {
    let samples: Vec<DVec3> = edge.samples(edge.steps()).collect();
    let step = samples.array_windows().map(|[a, b]| a.distance(*b)).fold(0.0, f64::max);
    let ([low, high], margin) = (box_of(samples), if edge.is_line() { 0.0 } else { step / 4.0 });
    [low - margin, high + margin]
}

impl Model<'_> {
    /// Sews the open edges of a `body` that are within `reach` of each other, and gives the widest gap that
    /// was closed. The vertices that become one are added to `same`.
    pub fn sew(&mut self, body: usize, reach: f64, same: &mut Vec<[u32; 2]>) -> f64 {
        let faces = self.bodies[body].clone();
        let mut uses: Vec<(usize, usize)> = faces
            .clone()
            .flat_map(|face| {
                self.faces[face].loops.iter().flatten().map(move |edge| (edge.index(), face))
            })
            .collect();
        uses.sort_unstable();
        let edges: Vec<_> = uses
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|uses| uses.len() == 1)
            .map(|uses| uses[0])
            .collect();
        if edges.len() < 2 {
            return 0.0;
        }
        let hulls = edges.iter().map(|open| hull(&self.edges[open.0])).collect();
        let open = OpenEdges { model: self, edges, hulls };
        let (runs, edges) = (find_runs(&open, reach), open.edges);

        // Each edge with a run is cut into parts, each from its share of the edge on.
        let mut cuts: Vec<(usize, f64)> = Vec::new();
        for Run { borders, spans, .. } in &runs {
            cuts.extend((0..2).flat_map(|own| {
                [0.0, spans[own][0], spans[own][1], 1.0].map(|t| (edges[borders[own]].0, t))
            }));
        }
        cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        cuts.dedup();
        let mut parts: HashMap<usize, Vec<(f64, EdgeId)>> = HashMap::new();
        for own in cuts.chunk_by(|a, b| a.0 == b.0) {
            parts.insert(own[0].0, self.cut(own[0].0, own.iter().map(|cut| cut.1)));
        }
        for Run { borders, spans, .. } in &runs {
            let [(_, _, kept), (edge, place, dropped)] = [0, 1].map(|own| {
                let (edge, [from, to]) = (edges[borders[own]].0, spans[own]);
                let place = parts[&edge].partition_point(|part| part.0 < from.min(to));
                (
                    edge,
                    place,
                    if from < to {
                        parts[&edge][place].1
                    } else {
                        parts[&edge][place].1.reversed()
                    },
                )
            });
            same.extend([0, 1].map(|end| [self.ends(kept)[end], self.ends(dropped)[end]]));
            parts.entry(edge).or_default()[place].1 =
                if dropped.is_reversed() { kept.reversed() } else { kept };
        }
        for edges in self.faces[faces].iter_mut().flat_map(|face| &mut face.loops) {
            let replaced = |edge: &EdgeId| match parts.get(&edge.index()) {
                None => vec![*edge],
                Some(parts) if edge.is_reversed() => {
                    parts.iter().rev().map(|part| part.1.reversed()).collect()
                }
                Some(parts) => parts.iter().map(|part| part.1).collect(),
            };
            *edges = edges.iter().flat_map(replaced).collect();
        }
        runs.iter().map(|run| run.gap).fold(0.0, f64::max)
    }

    /// Adds the parts of an edge between `shares` of it, which rise from 0 to 1. Each comes with its start.
    fn cut(&mut self, edge: usize, shares: impl Iterator<Item = f64>) -> Vec<(f64, EdgeId)> {
        let (whole, mut parts, mut start) =
            (self.edges[edge].clone(), Vec::new(), (0.0, self.edges[edge].vertices[0]));
        for share in shares.skip(1) {
            let range = [whole.parameter(start.0), whole.parameter(share)];
            let end = if share == 1.0 {
                whole.vertices[1]
            } else {
                self.add_vertex(whole.point(range[1]))
            };
            parts.push((start.0, EdgeId::new(self.edges.len(), false)));
            self.edges.push(ModelEdge { vertices: [start.1, end], range, ..whole.clone() });
            start = (share, end);
        }
        parts
    }

    /// Puts the edges of a loop in order, if they name its vertices but do not follow each other. Then adds to
    /// `same` the vertices at which it is still open, and gives the widest opening.
    pub fn close(&self, edges: &mut [EdgeId], same: &mut Vec<[u32; 2]>) -> f64 {
        let joints = |edges: &[EdgeId]| {
            let pairs = edges.iter().zip(edges.iter().cycle().skip(1));
            pairs
                .map(|(&before, &after)| [self.ends(before)[1], self.ends(after)[0]])
                .filter(|[a, b]| a != b)
                .collect::<Vec<_>>()
        };
        if joints(edges).is_empty() {
            return 0.0;
        }
        let mut at_vertex: HashMap<u32, Vec<(usize, EdgeId)>> = HashMap::new();
        for (place, edge) in edges
            .iter()
            .enumerate()
            .flat_map(|(place, edge)| [(place, edge.reversed()), (place, *edge)])
        {
            at_vertex.entry(self.ends(edge)[0]).or_default().push((place, edge));
        }
        let (mut chain, mut is_taken) = (vec![edges[0]], vec![false; edges.len()]);
        is_taken[0] = true;
        while let Some((place, edge)) =
            at_vertex.get_mut(&self.ends(chain[chain.len() - 1])[1]).and_then(Vec::pop)
        {
            if !std::mem::replace(&mut is_taken[place], true) {
                chain.push(edge);
            }
        }
        if chain.len() == edges.len() && joints(&chain).is_empty() {
            edges.copy_from_slice(&chain);
        }
        let joints = joints(edges);
        same.extend(&joints);
        joints
            .iter()
            .map(|&[a, b]| self.vertices[a as usize].distance(self.vertices[b as usize]))
            .fold(0.0, f64::max)
    }

    /// Makes each pair of vertices one.
    pub fn merge_vertices(&mut self, same: &[[u32; 2]]) {
        if !same.is_empty() {
            let mut sets = Sets::new(self.vertices.len());
            same.iter().for_each(|pair| sets.join(pair.map(|vertex| vertex as usize), false));
            for vertex in self.edges.iter_mut().flat_map(|edge| &mut edge.vertices) {
                *vertex = sets.root(*vertex as usize).0 as u32;
            }
        }
    }
}
