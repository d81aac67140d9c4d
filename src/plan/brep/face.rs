//! Meshes one face, given the polylines of its edges.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec2, DVec3};

use super::border::{Border, PointId, Ring, Side};
use super::chart::{Chart, Sample};
use super::creases::Creases;
use super::domain::Domain;
use super::polygon::{Obstacle, Polygon, hiding_segments};
use super::refine::{Halt, Refiner};
use super::topology::next;
use super::track::STRIP_SHARE;
use crate::plan::polygon::HalfEdges;

/// How often crowded edges are halved, and how often a seam's segments are doubled.
const MAX_ROUNDS: usize = 6;

/// A face is given up at this many times the vertices that it seems to need.
const MAX_EXCESS: f64 = 256.0;

/// Two points are one if they differ by this share of the coordinates around them.
const COINCIDENT: f64 = 1e-12;

#[derive(Debug, Clone, Copy)]
pub(super) struct FaceVertex {
    pub at: DVec2,
    pub position: DVec3,
    /// Along ∂u × ∂v.
    pub normal: DVec3,
    pub is_on_border: bool,
}

/// A side of a triangle between two points that other faces may have too.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link {
    /// As the triangle runs.
    pub ends: [PointId; 2],
    /// Whether the face has a triangle on its other side too. That one has no link of its own.
    pub is_inner: bool,
    /// The edge and the segment of its polyline that it is, if it is one and is not straight.
    pub chord: Option<[u32; 2]>,
}

/// A face's triangles, counter-clockwise about ∂u × ∂v.
#[derive(Debug, Default)]
pub(super) struct FaceMesh {
    pub vertices: Vec<FaceVertex>,
    pub triangles: Vec<[u32; 3]>,
    pub links: Vec<Link>,
    /// The ends of those sides that are two points of the mesh, and differ by rounding at most.
    pub coincident: Vec<[DVec3; 2]>,
    /// What the input's inaccuracy adds to the tolerance.
    pub gap: f64,
}

/// Why a face has no mesh.
#[derive(Debug, Clone)]
pub(super) enum Setback {
    /// It needs these segments, each an edge and an index, halved.
    TooLong(Vec<[u32; 2]>),
    TooManyVertices,
    Failure(&'static str),
}

/// The vertices that all faces together may still have.
pub(super) struct Allowance {
    pub limit: usize,
    pub taken: AtomicUsize,
}

impl Allowance {
    /// How many are left once `count` more are taken.
    pub fn take(&self, count: usize) -> Result<usize, Setback> {
        let count = count.min(self.limit + 1);
        self.limit
            .checked_sub(self.taken.fetch_add(count, Ordering::Relaxed).saturating_add(count))
            .ok_or(Setback::TooManyVertices)
    }
}

pub(super) struct FaceJob<'a> {
    pub chart: &'a Chart<'a>,
    pub border: Border,
    /// The vertices that are loops by themselves.
    pub points: Vec<(PointId, DVec3)>,
    /// Whether it runs along an edge as its neighbour there does.
    pub is_contrary: bool,
    /// The pairs of points that no inner edge may join, since another face has an edge there, in
    /// ascending order.
    pub forbidden: &'a [[PointId; 2]],
    /// Whether shorter segments may be asked for to keep chords apart.
    pub may_ask: bool,
    /// Where the face's vertices are counted, unless an earlier try has been.
    pub allowance: &'a Allowance,
    pub is_counted: bool,
}

fn too_long(sides: impl IntoIterator<Item = Side>) -> Vec<[u32; 2]> {
    let chord = |side| {
        if let Side::Edge { edge, segment, .. } = side { Some([edge, segment]) } else { None }
    };
    sides.into_iter().filter_map(chord).collect()
}

impl FaceJob<'_> {
    pub fn run(&mut self) -> Result<FaceMesh, Setback> {
        // Loops that run against their face are a common slip, and may pass a pole on the wrong side.
        match self.run_directed(false) {
            Err(Setback::Failure(cause)) if !self.chart.poles.is_empty() => {
                self.run_directed(true).map_err(|setback| match setback {
                    Setback::Failure(_) => Setback::Failure(cause),
                    other => other,
                })
            }
            done => done,
        }
    }

    fn run_directed(&mut self, is_backward: bool) -> Result<FaceMesh, Setback> {
        let chart = self.chart;
        let (mut slides, mut seam_density) = (chart.may_slide(), 1);
        while seam_density <= 1 << MAX_ROUNDS {
            let mut domain = Domain {
                chart,
                points: self.points.clone(),
                is_contrary: self.is_contrary,
                seam_density,
                own_points: 0,
            };
            let mut rings =
                domain.lay_out(self.border.rings(chart, is_backward)).map_err(Setback::Failure)?;
            if !chart.poles.is_empty() && chart.has_creases() {
                rings.iter_mut().for_each(|ring| *ring = chart.with_creases_at_poles(ring));
            }
            match self.fill(&rings, slides, domain.own_points) {
                Err(None) => slides = false,
                Err(Some(Setback::TooLong(chords))) if chords.is_empty() => seam_density *= 2,
                Err(Some(setback)) => return Err(setback),
                // Only a face between edges can be a sliver without an area.
                Ok(mesh) if mesh.triangles.is_empty() && self.border.is_empty() => {
                    return Err(Setback::Failure("its surface encloses nothing"));
                }
                Ok(mesh) => return Ok(mesh),
            }
        }
        Err(Setback::Failure("its seam cannot be brought within the tolerance"))
    }

    /// The mesh within `rings`, which have named so many `own_points`. The error is `None` if the face is
    /// to be tried without sliding.
    fn fill(
        &mut self,
        rings: &[Ring],
        slides: bool,
        own_points: usize,
    ) -> Result<FaceMesh, Option<Setback>> {
        let (chart, mut polygon) = (self.chart, Polygon::new(rings));
        let budget = chart.tolerance - self.border.width.min(STRIP_SHARE * chart.tolerance);
        let sample = |at: DVec2| chart.sample(at, budget, slides);
        let mut samples: Vec<Sample> = polygon.nodes.iter().map(|node| sample(node.at)).collect();
        let scale = samples.iter().map(|sample| sample.metric.map(f64::sqrt)).sum::<DVec2>();
        let reach = chart.tolerance + 3.0 * self.border.gap;
        let mut mesh = polygon.triangulate(chart, scale / scale.x, self.may_ask, reach).map_err(
            |obstacle| match obstacle {
                Obstacle::TooLong(sides) => Setback::TooLong(too_long(sides)),
                Obstacle::Failure(cause) => Setback::Failure(cause),
            },
        )?;
        if rings.len() > 1
            && self.may_ask
            && let hiding @ [_, ..] = &hiding_segments(rings, &polygon, &mesh)[..]
        {
            return Err(Some(Setback::TooLong(too_long(hiding.iter().copied()))));
        }
        let mut gap = self.border.gap;
        for (own, node) in samples.iter_mut().zip(&polygon.nodes) {
            if own.at != node.at {
                *own = sample(node.at);
                gap = gap.max(own.point.distance(node.position) + self.border.gap);
            } else if own.is_pole {
                gap = gap.max(own.point.distance(node.position));
            }
        }
        if chart.has_creases()
            && let Some(creases) = Creases::new(chart, &polygon, self.allowance.limit)
            && let Some(creased) = polygon.triangulate_along(&creases, scale / scale.x)
        {
            samples.extend(creases.points.into_iter().map(sample));
            mesh = creased;
        }
        let mut ids: Vec<PointId> = polygon.nodes.iter().map(|node| node.id).collect();
        let (samples, mesh) = match chart.is_plane() {
            true => (samples, mesh),
            false => self.refine(
                Refiner::new(chart, budget, slides, &polygon.sides, samples, mesh),
                &polygon,
                &mut ids,
                own_points,
            )?,
        };
        let mut done = FaceMesh { gap: gap + chart.flaw(), ..FaceMesh::default() };
        done.gather(chart, &polygon, &samples, &ids, &mesh);
        Ok(done)
    }

    /// Refines until the triangles pass and no edge is crowded. `ids` gets a name for each new vertex.
    fn refine(
        &mut self,
        mut refiner: Refiner,
        polygon: &Polygon,
        ids: &mut Vec<PointId>,
        own_points: usize,
    ) -> Result<(Vec<Sample>, HalfEdges), Option<Setback>> {
        // The estimate is low on purpose, so that no job within the limit is refused by it.
        let is_counted = std::mem::replace(&mut self.is_counted, true);
        let estimate = refiner.estimate();
        self.allowance.take(if is_counted { 0 } else { (estimate / 2.0) as usize })?;
        let shorter = |segments: &[usize]| {
            Err(Some(Setback::TooLong(too_long(segments.iter().map(|&it| polygon.sides[it])))))
        };
        // Where an edge's feet jump, no halving helps, and each round would refine the face in vain.
        if is_counted && let hopeless @ [_, ..] = &Vec::from_iter(refiner.hopeless_segments())[..] {
            return shorter(hopeless);
        }
        let most = (MAX_EXCESS * (estimate + 256.0 + refiner.samples.len() as f64)) as usize;
        for _ in 0..MAX_ROUNDS {
            refiner.run(most.min(self.allowance.limit)).map_err(|halt| match halt {
                Halt::Folded => None,
                Halt::TooManyVertices if most >= self.allowance.limit => {
                    Some(Setback::TooManyVertices)
                }
                Halt::TooManyVertices | Halt::Unresolved => Some(Setback::Failure(
                    "its surface jumps, or is too crowded for 64-bit numbers",
                )),
            })?;
            if !refiner.too_long.is_empty() {
                return shorter(&refiner.too_long);
            }
            ids.extend(
                (ids.len()..refiner.samples.len()).map(|vertex| PointId::own(own_points + vertex)),
            );
            refiner.pole_copies.iter().for_each(|&[copy, original]| ids[copy] = ids[original]);
            let crowded = self.crowded_edges(&refiner.mesh, ids, polygon);
            if crowded.is_empty() {
                return Ok((refiner.samples, refiner.mesh));
            }
            for (edge, corners) in crowded {
                if refiner.mesh.around(edge)[..2] == corners {
                    refiner.halve(edge);
                }
            }
        }
        Err(Some(Setback::Failure("its triangles keep sharing edges around its closed surface")))
    }

    /// The inner half edges, with their corners, that would be one with another edge of the solid.
    fn crowded_edges(
        &self,
        mesh: &HalfEdges,
        ids: &[PointId],
        polygon: &Polygon,
    ) -> Vec<(usize, [usize; 2])> {
        let mut named: Vec<PointId> = polygon.nodes.iter().map(|node| node.id).collect();
        named.sort_unstable();
        let twice: Vec<PointId> = named
            .chunk_by(|a, b| a == b)
            .filter(|same| same.len() > 1)
            .map(|same| same[0])
            .collect();
        if twice.is_empty() && self.forbidden.is_empty() {
            return Vec::new();
        }
        let ends = |edge: usize| [edge, next(edge)].map(|edge| ids[mesh.corners[edge] as usize]);
        let is_doubtful = |&edge: &usize| {
            ends(edge).iter().any(|id| {
                twice.binary_search(id).is_ok() || id.is_shared() && !self.forbidden.is_empty()
            })
        };
        let kept = (0..mesh.corners.len()).filter(|&edge| !is_collapsed(mesh, ids, edge / 3));
        let mut edges: Vec<_> = kept.filter(is_doubtful).map(|edge| (ends(edge), edge)).collect();
        edges.sort_unstable();
        let is_forbidden =
            |[a, b]: [PointId; 2]| self.forbidden.binary_search(&[a.min(b), a.max(b)]).is_ok();
        let crowded = edges
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|same| same.len() > 1 || is_forbidden(same[0].0))
            .flatten();
        let inner = crowded.filter(|(_, edge)| mesh.twin(*edge).is_ok());
        inner
            .map(|&(_, edge)| (edge, [edge, next(edge)].map(|edge| mesh.corners[edge] as usize)))
            .collect()
    }
}

/// Whether two corners of a triangle are one point of the mesh, as at a pole.
fn is_collapsed(mesh: &HalfEdges, ids: &[PointId], triangle: usize) -> bool {
    let [a, b, c] = mesh.around(3 * triangle).map(|corner| ids[corner]);
    a == b || b == c || c == a
}

impl FaceMesh {
    /// Takes the triangles that have an area, and the vertices that they use. A vertex on a crease is
    /// taken once for each side.
    fn gather(
        &mut self,
        chart: &Chart,
        polygon: &Polygon,
        samples: &[Sample],
        ids: &[PointId],
        mesh: &HalfEdges,
    ) {
        let own_positions: HashMap<PointId, DVec3> = match chart.poles.is_empty() {
            true => HashMap::new(),
            false => polygon
                .nodes
                .iter()
                .filter(|node| node.side == Side::Pole)
                .map(|node| (node.id, node.position))
                .collect(),
        };
        let (mut numbers, mut on_creases) = (vec![u32::MAX; samples.len()], HashMap::new());
        let has_creases = chart.has_creases();
        self.vertices.reserve(samples.len());
        self.triangles.reserve(mesh.triangle_count());
        self.links.reserve(2 * polygon.nodes.len());
        for triangle in
            (0..mesh.triangle_count()).filter(|&triangle| !is_collapsed(mesh, ids, triangle))
        {
            let corners = mesh.around(3 * triangle);
            let numbered = corners.map(|corner| {
                let (Sample { at, point, mut normal, .. }, mut number) =
                    (samples[corner], &mut numbers[corner]);
                let creases = [0, 1].map(|axis| {
                    has_creases && chart.kink_at(axis, at[axis]).is_some_and(|kink| kink.is_crease)
                });
                if creases != [false; 2] {
                    let inward = corners.iter().map(|&other| samples[other].at - at).sum::<DVec2>();
                    normal = chart.normal_towards(&samples[corner], at + inward / 3.0);
                    number = on_creases
                        .entry((corner, [0, 1].map(|axis| creases[axis] && inward[axis] > 0.0)))
                        .or_insert(u32::MAX);
                }
                if *number == u32::MAX {
                    let given = polygon
                        .nodes
                        .get(corner)
                        .map(|node| node.position)
                        .or_else(|| own_positions.get(&ids[corner]).copied());
                    *number = self.vertices.len() as u32;
                    let is_on_border = given.is_some() || creases != [false; 2];
                    self.vertices.push(FaceVertex {
                        at,
                        position: given.unwrap_or(point),
                        normal,
                        is_on_border,
                    });
                }
                *number
            });
            self.triangles.push(numbered);
            for side in 0..3 {
                let (edge, ends) = (
                    3 * triangle + side,
                    [corners[side], corners[(side + 1) % 3]].map(|corner| ids[corner]),
                );
                let is_inner = mesh.twin(edge).is_ok_and(|twin| !is_collapsed(mesh, ids, twin / 3));
                if ends[0].is_shared() && ends[1].is_shared() && (!is_inner || ends[0] < ends[1]) {
                    let chord = match mesh.twin(edge).map_err(|segment| polygon.sides[segment]) {
                        Err(Side::Edge { edge, segment, width })
                            if width > 1e-9 * chart.tolerance =>
                        {
                            Some([edge, segment])
                        }
                        _ => None,
                    };
                    self.links.push(Link { ends, is_inner, chord });
                    let [a, b, c] = [0, 1, 2]
                        .map(|at| self.vertices[numbered[(side + at) % 3] as usize].position);
                    let size = a.abs().max(c.abs()).max_element();
                    if a.abs_diff_eq(b, (COINCIDENT * size).min(1e-6 * chart.tolerance)) {
                        self.coincident.push([a, b]);
                    }
                }
            }
        }
    }
}
