//! The result of meshing a [`Brep`](crate::Brep).

use std::ops::Range;

use glam::{DMat3, DVec3, Vec3};

use super::{BodyId, FaceError, FaceId, Instance};
use crate::geometry::{Mesh, MeshPart};

/// The triangles of each body of a [`Brep`](crate::Brep), once and in the body's own coordinates, with
/// where its copies go. [`to_placed`](Self::to_placed) makes one mesh of all the copies.
#[derive(Debug, Clone, Default)]
pub struct BrepMesh {
    pub(crate) mesh: Mesh,
    /// For each body of the `Brep`. One that is not placed has no parts.
    pub(crate) bodies: Vec<BodyMesh>,
    /// For each part of the mesh.
    pub(crate) face_ids: Vec<FaceId>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) failures: Vec<FaceError>,
    pub(crate) gap: f64,
    /// What each vertex stands for.
    pub(crate) origins: Vec<Origin>,
    /// The segments of the `Brep`'s own edges.
    pub(crate) chords: Vec<Chord>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct BodyMesh {
    /// Among the mesh's parts.
    pub parts: Range<usize>,
    pub open_edges: usize,
    /// The tolerance, and the gap that comes on top of it, in the body's own coordinates.
    pub tolerance: f64,
    pub gap: f64,
}

/// Where a vertex's position comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// The face's surface, at the vertex's parameters.
    Surface,
    /// An edge, a vertex or a seam, so that other vertices of the mesh have it too.
    Border,
}

/// A segment of an edge: the parameters of its ends on the edge's trace, and their positions.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chord {
    pub edge: u32,
    pub body: u32,
    pub range: [f64; 2],
    pub ends: [DVec3; 2],
}

impl BrepMesh {
    /// All bodies that are placed, one after the other. Each [part](Mesh::parts) is a face.
    /// Texture coordinates run from 0 to 1 over a spline,
    /// and over the face on any other surface.
    pub fn bodies(&self) -> &Mesh {
        &self.mesh
    }

    /// The faces of one body in order, each with its part of the [`bodies`](Self::bodies).
    pub fn faces(
        &self,
        body: BodyId,
    ) -> impl ExactSizeIterator<Item = (FaceId, &MeshPart)> + Clone {
        self.parts_of(body).iter().map(|part| (self.face_ids[part.surface], part))
    }

    pub(crate) fn parts(&self) -> &[MeshPart] {
        self.mesh.listed_parts.as_deref().unwrap_or_default()
    }

    pub(crate) fn parts_of(&self, body: BodyId) -> &[MeshPart] {
        self.bodies.get(body.index()).map_or(&[], |body| &self.parts()[body.parts.clone()])
    }

    /// The placed bodies, as the `Brep` has them.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// How many vertices all placed bodies have.
    pub fn vertex_count(&self) -> usize {
        self.placed_count(|part| &part.vertices)
    }

    /// How many triangles all placed bodies have.
    pub fn triangle_count(&self) -> usize {
        self.placed_count(|part| &part.triangles)
    }

    fn placed_count(&self, of: impl Fn(&MeshPart) -> &Range<usize>) -> usize {
        let count = |instance: &Instance| {
            let faces = self.parts_of(instance.body);
            faces
                .first()
                .zip(faces.last())
                .map_or(0, |(first, last)| of(last).end - of(first).start)
        };
        self.instances.iter().map(count).fold(0, usize::saturating_add)
    }

    /// How many edges of the placed bodies have a triangle on one side only. With none, each is closed.
    pub fn open_edge_count(&self) -> usize {
        self.instances.iter().map(|it| self.bodies[it.body.index()].open_edges).sum()
    }

    /// The tolerance that the placed bodies keep, but for the [`gap`](Self::gap).
    pub fn tolerance(&self) -> f64 {
        self.mesh.tolerance().unwrap_or_default()
    }

    /// The furthest that an edge was found off the surface of one of its faces, or a vertex off its edge.
    /// The mesh follows the edges and vertices, so this comes on top of the tolerance.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The faces that were left out, if the options said to [keep going](crate::BrepOptions::with_keep_going).
    pub fn failures(&self) -> &[FaceError] {
        &self.failures
    }

    /// One mesh of all placed bodies. Each [part](Mesh::parts) is a body, and its `surface` the index of
    /// the [instance](Self::instances).
    pub fn to_placed(&self) -> Mesh {
        let (from, mut mesh, mut parts) = (&self.mesh, Mesh::new(), Vec::new());
        mesh.positions.reserve_exact(self.vertex_count());
        mesh.normals.reserve_exact(self.vertex_count());
        mesh.uvs.reserve_exact(self.vertex_count());
        mesh.triangles.reserve_exact(self.triangle_count());
        for (surface, Instance { body, placement }) in self.instances.iter().enumerate() {
            let faces = self.parts_of(*body);
            let Some((first, last)) = faces.first().zip(faces.last()) else { continue };
            let (own, starts) = (
                first.vertices.start..last.vertices.end,
                [mesh.vertex_count(), mesh.triangle_count()],
            );
            let (positions, normals) = (&from.positions[own.clone()], &from.normals[own.clone()]);
            // Adding zero turns the -0 that a turn leaves into 0.
            mesh.positions.extend(
                positions
                    .iter()
                    .map(|&it| (placement.transform_point3(it.into()) + 0.0).to_array()),
            );
            let for_normals: DMat3 = placement.matrix3.inverse().transpose();
            let turned = |normal: &[f32; 3]| {
                (for_normals * Vec3::from(*normal).as_dvec3()).normalize_or(DVec3::Z)
            };
            mesh.normals.extend(normals.iter().map(|normal| turned(normal).as_vec3().to_array()));
            mesh.uvs.extend_from_slice(&from.uvs[own.clone()]);
            let mirrors = placement.matrix3.determinant() < 0.0;
            mesh.triangles.extend(
                from.triangles[first.triangles.start..last.triangles.end].iter().map(|corners| {
                    let [a, b, c] =
                        corners.map(|vertex| vertex - own.start as u32 + starts[0] as u32);
                    if mirrors { [a, c, b] } else { [a, b, c] }
                }),
            );
            let (vertices, triangles) =
                (starts[0]..mesh.vertex_count(), starts[1]..mesh.triangle_count());
            parts.push(MeshPart { surface, vertices, triangles });
        }
        mesh.listed_parts = Some(parts);
        mesh.layout.tolerance = from.tolerance();
        mesh
    }
}
