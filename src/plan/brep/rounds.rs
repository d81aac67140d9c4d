//! Meshes the edges and the faces of a model, in rounds. A face may ask for shorter segments of its edges,
//! and then those edges and all their faces are done again.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::border::{Border, PointId};
use super::chart::Chart;
use super::face::{Allowance, FaceJob, FaceMesh, Setback};
use super::model::Model;
use super::polyline::{Flattening, Polyline, Refusal};
use super::shells::{Fit, Member, fit};
use crate::geometry::Brep;
use crate::plan::Host;

/// The rounds in which faces may ask for shorter segments to keep chords apart, and all rounds.
const ASKING_ROUNDS: usize = 10;
const MAX_ROUNDS: usize = 24;

/// The job has more vertices than its limit.
pub(super) struct PastLimit;

/// Is told how many faces are done, and of how many.
pub(crate) type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

pub(super) struct Rounds<'a> {
    model: &'a Model<'a>,
    angle: f64,
    allowance: Allowance,
    charts: Vec<Result<Chart<'a>, &'static str>>,
    /// Each edge with each face that uses it, in ascending order.
    uses: Vec<[u32; 2]>,
    /// The pairs of vertices that several edges lie between, in ascending order.
    doubled: Vec<[u32; 2]>,
    /// For each face, whether the direction of its loops is in doubt.
    contrary: Vec<bool>,
    forbidden: Vec<Vec<[PointId; 2]>>,
    pub polylines: Vec<Polyline>,
    pub meshes: Vec<Result<FaceMesh, Setback>>,
    /// For each body.
    pub fits: Vec<Fit>,
}

impl<'a> Rounds<'a> {
    pub fn run(
        host: &Host,
        brep: &Brep,
        model: &'a Model<'a>,
        angle: f64,
        limit: usize,
        progress: Progress,
    ) -> Result<Self, PastLimit> {
        let mut all = Self::new(host, model, angle, limit);
        let mut edges: Vec<(usize, Vec<f64>)> = all
            .uses
            .chunk_by(|a, b| a[0] == b[0])
            .map(|uses| (uses[0][0] as usize, Vec::new()))
            .collect();
        let (mut faces, done): (Vec<usize>, _) =
            ((0..model.faces.len()).collect(), AtomicUsize::new(0));
        for round in 0..MAX_ROUNDS {
            let polylines =
                host.map(edges.len(), |index| all.flatten(edges[index].0, &edges[index].1));
            for ((edge, _), polyline) in edges.iter().zip(polylines) {
                all.polylines[*edge] = polyline?;
            }
            let meshes = host.map(faces.len(), |index| {
                let mesh = all.mesh(faces[index], round);
                if round == 0 {
                    progress(done.fetch_add(1, Ordering::Relaxed) + 1, faces.len());
                }
                mesh
            });
            let mut too_long = Vec::new();
            for (&face, mesh) in faces.iter().zip(meshes) {
                match &mesh {
                    Err(Setback::TooLong(chords)) => too_long.extend(chords),
                    Err(Setback::TooManyVertices) => return Err(PastLimit),
                    _ => {}
                }
                all.meshes[face] = mesh;
            }
            faces = all.fit_bodies(
                host,
                brep,
                &faces,
                (round < ASKING_ROUNDS).then_some(&mut too_long),
            );
            edges = all.halved(too_long);
            faces.extend(edges.iter().flat_map(|(edge, _)| all.faces_of(*edge)));
            faces.sort_unstable();
            faces.dedup();
            if faces.is_empty() {
                break;
            }
        }
        Ok(all)
    }

    fn new(host: &Host, model: &'a Model<'a>, angle: f64, limit: usize) -> Self {
        let uses = (0..).zip(&model.faces).flat_map(|(face, own)| {
            own.loops.iter().flatten().map(move |edge| [edge.index() as u32, face])
        });
        let mut uses: Vec<[u32; 2]> = uses.collect();
        uses.sort_unstable();
        uses.dedup();
        let ends = uses
            .chunk_by(|a, b| a[0] == b[0])
            .map(|uses| model.edges[uses[0][0] as usize].vertices);
        let mut ends: Vec<[u32; 2]> = ends.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        ends.sort_unstable();
        Self {
            model,
            angle,
            allowance: Allowance { limit, taken: AtomicUsize::new(0) },
            charts: host.map(model.faces.len(), |face| model.chart(face, angle)),
            uses,
            doubled: ends
                .chunk_by(|a, b| a == b)
                .filter(|same| same.len() > 1)
                .map(|same| same[0])
                .collect(),
            contrary: model.contrary_faces(),
            forbidden: vec![Vec::new(); model.faces.len()],
            polylines: model.edges.iter().map(|_| Polyline::default()).collect(),
            meshes: model.faces.iter().map(|_| Ok(FaceMesh::default())).collect(),
            fits: vec![Fit::default(); model.bodies.len()],
        }
    }

    pub fn faces_of(&self, edge: usize) -> impl Iterator<Item = usize> {
        let later = &self.uses[self.uses.partition_point(|it| (it[0] as usize) < edge)..];
        later.iter().take_while(move |it| it[0] as usize == edge).map(|it| it[1] as usize)
    }

    /// An edge's polyline, through the `cuts` if it has some. It has no stations if the edge cannot be
    /// resolved.
    fn flatten(&self, index: usize, cuts: &[f64]) -> Result<Polyline, PastLimit> {
        let edge = &self.model.edges[index];
        let [a, b] = edge.vertices;
        // A loop encloses nothing with less than three segments, and two chords between the same vertices
        // would be one.
        let is_doubled =
            !edge.is_line() && self.doubled.binary_search(&[a.min(b), a.max(b)]).is_ok();
        let curved = |face: usize| {
            Some((face, self.charts[face].as_ref().ok().filter(|chart| !chart.is_plane())?))
        };
        let mut job = Flattening {
            edge,
            ends: [a, b].map(|vertex| self.model.vertices[vertex as usize]),
            faces: self.faces_of(index).filter_map(curved).collect(),
            tolerance: self
                .faces_of(index)
                .map(|face| self.model.faces[face].tolerance)
                .fold(f64::INFINITY, f64::min),
            angle: self.angle,
            min_segments: if a == b && !edge.is_line() { 3 } else { 1 + usize::from(is_doubled) },
            max_vertices: self.allowance.take(0).map_err(|_| PastLimit)?,
        };
        match job.run(cuts) {
            Ok(polyline) => self
                .allowance
                .take(polyline.stations.len().saturating_sub(cuts.len() + 2))
                .map(|_| polyline)
                .map_err(|_| PastLimit),
            Err(Refusal::Unresolved) => Ok(Polyline::default()),
            Err(Refusal::TooManyVertices) => Err(PastLimit),
        }
    }

    fn mesh(&self, face: usize, round: usize) -> Result<FaceMesh, Setback> {
        let chart = self.charts[face].as_ref().map_err(|cause| Setback::Failure(cause))?;
        let border = Border::new(self.model, face, chart, &self.polylines);
        let points = self.model.faces[face].region.points.iter();
        let mut job = FaceJob {
            chart,
            border: border
                .ok_or(Setback::Failure("one of its edges cannot be followed on its surface"))?,
            points: points
                .map(|vertex| {
                    (PointId::of_vertex(vertex.0), self.model.vertices[vertex.0 as usize])
                })
                .collect(),
            is_contrary: self.contrary[face],
            forbidden: &self.forbidden[face],
            may_ask: round < ASKING_ROUNDS,
            allowance: &self.allowance,
            is_counted: round > 0,
        };
        job.run()
    }

    /// The faces of a body that have a mesh, by their indices in the model.
    pub fn members(&self, body: usize) -> impl Iterator<Item = (usize, Member<'_>)> {
        self.model.bodies[body].clone().filter_map(|face| {
            let (own, mesh) = (&self.model.faces[face], self.meshes[face].as_ref().ok()?);
            let is_curved = self.charts[face].as_ref().is_ok_and(|chart| !chart.is_plane());
            Some((
                face,
                Member { place: own.place, mesh, is_curved, is_reversed: own.region.reversed },
            ))
        })
    }

    /// Fits the bodies of the `changed` faces. If segments may still be added to `too_long`, it adds those
    /// that crowd others, and returns the faces that must be done again without an inner edge.
    fn fit_bodies(
        &mut self,
        host: &Host,
        brep: &Brep,
        changed: &[usize],
        mut too_long: Option<&mut Vec<[u32; 2]>>,
    ) -> Vec<usize> {
        let mut bodies: Vec<usize> =
            changed.iter().map(|&face| self.model.faces[face].body).collect();
        bodies.dedup();
        let fits = host.map(bodies.len(), |index| {
            let (faces, members): (Vec<_>, Vec<_>) = self.members(bodies[index]).unzip();
            (fit(&members, &brep.bodies[bodies[index]].shells), faces)
        });
        let mut again = Vec::new();
        for (body, (fit, faces)) in bodies.into_iter().zip(fits) {
            if let Some(too_long) = &mut too_long {
                too_long.extend(&fit.too_long);
                for &(member, ends) in &fit.forbidden {
                    self.forbidden[faces[member]].push(ends);
                    again.push(faces[member]);
                }
            }
            self.fits[body] = fit;
        }
        again.sort_unstable();
        again.dedup();
        again.iter().for_each(|&face| self.forbidden[face].sort_unstable());
        again
    }

    /// Each edge that has segments among `chords`, with the parameters that it has once those are halved.
    fn halved(&self, mut chords: Vec<[u32; 2]>) -> Vec<(usize, Vec<f64>)> {
        chords.sort_unstable();
        chords.dedup();
        let cuts = |chords: &[[u32; 2]]| {
            let stations = &self.polylines[chords[0][0] as usize].stations;
            let middles = chords.iter().map(|chord| {
                stations[chord[1] as usize].t.midpoint(stations[chord[1] as usize + 1].t)
            });
            let mut cuts: Vec<f64> =
                stations.iter().map(|station| station.t).chain(middles).collect();
            cuts.sort_by(f64::total_cmp);
            cuts.dedup();
            (cuts.len() > stations.len()).then_some((chords[0][0] as usize, cuts))
        };
        chords.chunk_by(|a, b| a[0] == b[0]).filter_map(cuts).collect()
    }
}
