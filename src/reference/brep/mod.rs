//! Checks the mesh of a `Brep` against its surfaces, edges and trims.

mod exact;
mod trims;

use glam::{DVec2, DVec3, Vec3};
use rayon::prelude::*;

use super::Verification;
use super::surfaces::PROBES;
use super::surfaces::nearest::to_triangle;
use crate::error::Error;
use crate::geometry::brep::{BodyMesh, Chord, FaceShape, Origin, ROUNDING_SHARE, Region, Surface};
use crate::geometry::{Brep, BrepMesh, MeshPart};
use exact::Exact;
use trims::Loops;

/// The most triangles of a face that are held against its trims.
const TRIM_PROBES: usize = 256;

/// Checks a mesh made from `brep` against the `f64` reference.
///
/// A vertex within a face must be on the surface but for rounding, and have its normal. The distance is
/// measured both ways at the centre of each triangle and the middles of its sides, and along each segment of
/// an edge, and must be within the tolerance plus the [gap](BrepMesh::gap). Triangles must be on the kept side
/// of trims, and no body may have more open edges than the mesh says. It runs on rayon's current pool.
pub fn verify_brep(brep: &Brep, mesh: &BrepMesh) -> Result<Verification, Error> {
    if mesh.origins.len() != mesh.mesh.vertex_count() {
        return Err(super::deserialized("mesh"));
    }
    let fits = mesh.bodies.len() == brep.bodies.len()
        && mesh.face_ids.iter().all(|face| face.index() < brep.faces.len())
        && mesh.chords.iter().all(|chord| (chord.edge as usize) < brep.edges.len());
    if !fits {
        return Err(Error::argument("brep", "is not the one that the mesh was made from"));
    }
    let parts: Vec<_> = mesh
        .bodies
        .iter()
        .flat_map(|body| mesh.parts()[body.parts.clone()].iter().map(move |part| (body, part)))
        .collect();
    let of_face = |(body, part): (&BodyMesh, &MeshPart)| {
        let (index, mut found) = (mesh.face_ids[part.surface].index(), Verification::default());
        let name = brep.faces[index]
            .id
            .map_or_else(|| format!("face {index}"), |id| format!("face #{id}"));
        if let FaceShape::Region(region) = &brep.faces[index].shape {
            FaceChecker {
                mesh,
                body,
                part,
                region,
                name,
                scale: mesh.tolerance() / body.tolerance,
                exact: Exact::default(),
                found: &mut found,
            }
            .check();
        }
        found
    };
    let mut outcomes: Vec<_> = parts.into_par_iter().map(of_face).collect();
    outcomes
        .par_extend(mesh.chords.par_chunks(1 << 10).map(|chords| check_chords(brep, mesh, chords)));
    outcomes.par_extend(
        mesh.bodies.par_iter().enumerate().map(|(index, body)| check_closure(mesh, index, body)),
    );
    let mut found = Verification::default();
    outcomes.iter().for_each(|outcome| found.merge(outcome));
    Ok(found)
}

fn check_chords(brep: &Brep, mesh: &BrepMesh, chords: &[Chord]) -> Verification {
    let (mut found, mut exact) = (Verification::default(), Exact::default());
    for &Chord { edge, body, range: [from, to], ends: [start, end] } in chords {
        let body = &mesh.bodies[body as usize];
        let point = |step: u8| {
            exact.on_trace(
                &brep.edges[edge as usize].trace,
                from + (to - from) * f64::from(step) / 4.0,
            )
        };
        let distance = (0..=4)
            .map(point)
            .map(|point| to_triangle(point, [start, end, end]))
            .fold(0.0, f64::max);
        let scale = mesh.tolerance() / body.tolerance;
        found.record_deviation(scale * distance, scale * (body.tolerance + body.gap), || {
            format!("edge {edge}")
        });
    }
    found
}

/// Counts the sides of a body's triangles that have no partner between the same two positions.
fn check_closure(mesh: &BrepMesh, index: usize, body: &BodyMesh) -> Verification {
    let bits = |vertex: u32| mesh.mesh.positions[vertex as usize].map(|x| (x + 0.0).to_bits());
    let triangles = mesh.parts()[body.parts.clone()]
        .iter()
        .flat_map(|part| &mesh.mesh.triangles[part.triangles.clone()]);
    let sides =
        triangles.flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).map(|ends| ends.map(bits));
    let mut sides: Vec<_> =
        sides.filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    sides.sort_unstable();
    let (open, mut found) = (
        sides.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).count(),
        Verification::default(),
    );
    if open > body.open_edges {
        found.fail(|| format!("body {index} has {open} open edges, not {}", body.open_edges));
    }
    found
}

struct FaceChecker<'a> {
    mesh: &'a BrepMesh,
    body: &'a BodyMesh,
    part: &'a MeshPart,
    region: &'a Region,
    name: String,
    /// From the body's lengths to the result's.
    scale: f64,
    exact: Exact,
    found: &'a mut Verification,
}

impl FaceChecker<'_> {
    fn corners(&self, triangle: usize) -> ([DVec3; 3], [DVec2; 3]) {
        let (mesh, corners) =
            (&self.mesh.mesh, self.mesh.mesh.triangles[triangle].map(|at| at as usize));
        (corners.map(|at| mesh.positions[at].into()), corners.map(|at| mesh.parameters[at].into()))
    }

    fn check(&mut self) {
        let (surface, limit) = (&self.region.surface, self.body.tolerance + self.body.gap);
        // The triangles at each vertex.
        let mut around = vec![Vec::new(); self.part.vertices.len()];
        for triangle in self.part.triangles.clone() {
            self.mesh.mesh.triangles[triangle]
                .iter()
                .for_each(|&at| around[at as usize - self.part.vertices.start].push(triangle));
        }
        let mut worst = 0.0_f64;
        for triangle in self.part.triangles.clone() {
            let (points, uvs) = self.corners(triangle);
            let widths = uvs[0].max(uvs[1]).max(uvs[2]) - uvs[0].min(uvs[1]).min(uvs[2]);
            for vertex in self.mesh.mesh.triangles[triangle].map(|at| at as usize) {
                if around[vertex - self.part.vertices.start][0] == triangle {
                    self.check_vertex(vertex, widths);
                }
            }
            for probe in PROBES {
                let at: DVec2 = (0..3).map(|corner| uvs[corner] * probe[corner]).sum();
                let on_mesh: DVec3 = (0..3).map(|corner| points[corner] * probe[corner]).sum();
                worst = worst.max(self.distance_to_surface(on_mesh, at, uvs, worst));
                let on_surface = self.exact.on_surface(surface, at);
                worst = worst.max(self.distance_to_mesh(on_surface, triangle, &around, worst));
            }
            let name = || format!("triangle {triangle}, of {},", self.name);
            self.found.record_deviation(self.scale * worst, self.scale * limit, name);
        }
        if !self.region.trims.is_empty() {
            self.check_trims(limit);
        }
    }

    /// Checks a vertex of a triangle of these `widths` in (u, v).
    fn check_vertex(&mut self, vertex: usize, widths: DVec2) {
        let (mesh, surface) = (&self.mesh.mesh, &self.region.surface);
        let (at, name) =
            (mesh.parameters[vertex].into(), || format!("vertex {vertex}, of {},", self.name));
        let error =
            self.scale * self.exact.on_surface(surface, at).distance(mesh.positions[vertex].into());
        let (rounding, normal) =
            (ROUNDING_SHARE * self.mesh.tolerance(), Vec3::from(mesh.normals[vertex]).as_dvec3());
        if self.mesh.origins[vertex] == Origin::Border {
            self.found.record_vertex(0.0, rounding, name);
            return self.found.record_deviation(
                error,
                self.scale * (self.body.tolerance + self.body.gap),
                name,
            );
        }
        self.found.record_vertex(error, rounding, name);
        let mut is_wrong = |steps: f64| {
            let tangents = self.exact.tangents(surface, at, widths / steps);
            // Where a line of the surface has shrunk to a point, its tangent is only rounding.
            let [a, b] = tangents.map(DVec3::length);
            let [du, dv] = tangents.map(DVec3::normalize_or_zero);
            (du.cross(dv).length() > 0.1 && a.min(b) > 1e-7 * a.max(b))
                .then(|| normal.dot(du.cross(dv).normalize()).abs() < 0.99)
        };
        // The longer step rounds less, but may reach across a crease.
        if is_wrong(1024.0) == Some(true) && is_wrong(1e8) != Some(false) {
            self.found.fail(|| format!("{} has a wrong normal", name()));
        }
    }

    /// An upper bound on the distance from `point` to the surface, by a descent from `at` in the triangle `uvs`.
    /// The search stops at any distance within `enough`.
    fn distance_to_surface(
        &mut self,
        point: DVec3,
        at: DVec2,
        uvs: [DVec2; 3],
        enough: f64,
    ) -> f64 {
        const STEPS: u8 = 8;

        let (surface, [a, b, c]) = (&self.region.surface, uvs);
        let widths = a.max(b).max(c) - a.min(b).min(c);
        let mut least = self.exact.distance(surface, point, at, widths, enough);
        // Where the surface's pace is very uneven, a descent can end on a fold, so others start all over it.
        for (i, j) in (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| (i, j))) {
            if least <= enough.max(self.body.tolerance) {
                break;
            }
            let start = a + ((b - a) * f64::from(i) + (c - a) * f64::from(j)) / f64::from(STEPS);
            least = least.min(self.exact.distance(surface, point, start, widths, enough));
        }
        least
    }

    /// The distance from `point` to the face's triangles, by a walk from `triangle`. The search stops at any
    /// distance within `enough`.
    fn distance_to_mesh(
        &self,
        point: DVec3,
        triangle: usize,
        around: &[Vec<usize>],
        enough: f64,
    ) -> f64 {
        let distance = |triangle: usize| (to_triangle(point, self.corners(triangle).0), triangle);
        let mut best = distance(triangle);
        while best.0 > enough {
            let near = self.mesh.mesh.triangles[best.1]
                .into_iter()
                .flat_map(|at| &around[at as usize - self.part.vertices.start]);
            let Some(closer) = near
                .map(|&other| distance(other))
                .filter(|it| it.0 < best.0)
                .min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                // A seam or a pole may be in the way.
                let others = self
                    .part
                    .triangles
                    .clone()
                    .filter(|_| best.0 > self.body.tolerance && self.found.passed());
                return others.map(|other| distance(other).0).fold(best.0, f64::min);
            };
            best = closer;
        }
        best.0
    }

    /// Checks that the centres of some triangles are kept, or within `limit` of a trim.
    fn check_trims(&mut self, limit: f64) {
        let (loops, surface) = (Loops::new(&self.region.trims), &self.region.surface);
        for triangle in self
            .part
            .triangles
            .clone()
            .step_by(self.part.triangles.len().div_ceil(TRIM_PROBES).max(1))
        {
            let uvs = self.corners(triangle).1;
            let (at, widths) =
                (uvs.iter().sum::<DVec2>() / 3.0, DVec2::splat(uvs[0].distance(uvs[1]) / 256.0));
            if !loops.keep(at) {
                let speeds = self.exact.tangents(surface, at, widths).map(DVec3::length).into();
                let distance = self
                    .exact
                    .on_surface(surface, loops.nearest(at, speeds))
                    .distance(self.exact.on_surface(surface, at));
                // The chords along the trims are themselves off by a share of the surface's size.
                if distance
                    > limit
                        + if let Surface::Spline(spline) = surface {
                            1e-4 * spline.size
                        } else {
                            0.0
                        }
                {
                    self.found.fail(|| {
                        format!("triangle {triangle}, of {}, is where a trim cuts", self.name)
                    });
                }
            }
        }
    }
}
