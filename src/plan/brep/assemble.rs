//! Gathers the meshes of the faces into the result.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use super::face::{FaceMesh, FaceVertex};
use super::model::Model;
use super::prepare::BodyGoal;
use super::rounds::Rounds;
use super::shells::open_edges_of_facets;
use crate::geometry::brep::{BodyMesh, Chord, FaceShape, Facets, Origin, Surface};
use crate::geometry::float::bits;
use crate::geometry::{Brep, BrepMesh, FaceId, MeshPart};
use crate::plan::polygon::rectangle;
use crate::plan::sets::Sets;

/// The result, without its tolerance, its gap and its failures.
pub(super) fn assemble(
    brep: &Brep,
    model: &Model,
    rounds: &Rounds,
    goals: &[Option<BodyGoal>],
) -> BrepMesh {
    let mut all = BrepMesh { instances: brep.instances.clone(), ..BrepMesh::default() };
    let meshes = || rounds.meshes.iter().flatten();
    all.reserve(
        meshes().map(|mesh| mesh.vertices.len()).sum(),
        meshes().map(|mesh| mesh.triangles.len()).sum(),
    );
    let mut parts = Vec::new();
    for (index, (body, goal)) in brep.bodies.iter().zip(goals).enumerate() {
        let (first, mut gap) = (parts.len(), 0.0_f64);
        let welds =
            Welds::new(rounds.members(index).flat_map(|(_, member)| &member.mesh.coincident));
        let mut members = rounds
            .members(index)
            .map(|(_, member)| member)
            .zip(&rounds.fits[index].reversed)
            .peekable();
        let faces = || {
            body.faces
                .iter()
                .filter(|_| goal.is_some())
                .map(|&id| (id, &brep.faces[id.index()].shape))
        };
        for (place, (id, shape)) in faces().enumerate() {
            let starts = [all.mesh.vertex_count(), all.mesh.triangle_count()];
            match shape {
                FaceShape::Facets(facets) => all.add_facets(facets),
                FaceShape::Region(region) => {
                    while let Some((member, &is_reversed)) =
                        members.next_if(|(member, _)| member.place == place)
                    {
                        all.add_face(member.mesh, &region.surface, is_reversed, &welds);
                        gap = gap.max(member.mesh.gap);
                    }
                }
                FaceShape::Unreadable(_) => {}
            }
            all.end_part(id, starts, &mut parts);
        }
        let facets = faces().filter_map(|(_, shape)| {
            if let FaceShape::Facets(facets) = shape { Some(&**facets) } else { None }
        });
        let open_edges = rounds.fits[index].open_edges + open_edges_of_facets(facets);
        let gap = (gap - goal.map_or(0.0, |goal| goal.sewn)).max(0.0);
        all.bodies.push(BodyMesh { parts: first..parts.len(), open_edges, tolerance: 0.0, gap });
    }
    all.mesh.listed_parts = Some(parts);
    for (index, (edge, polyline)) in model.edges.iter().zip(&rounds.polylines).enumerate() {
        let meshed = rounds.faces_of(index).find(|&face| rounds.meshes[face].is_ok());
        let Some((edge, face)) = edge.source.zip(meshed) else { continue };
        let chord = |[a, b]: &[super::polyline::Station; 2]| Chord {
            edge,
            body: model.faces[face].body as u32,
            range: [a.t, b.t],
            ends: [a.position, b.position],
        };
        all.chords.extend(polyline.stations.array_windows().map(chord));
    }
    all
}

/// Where the points of a body go that differ from a neighbour only by rounding, as where two edges cross a pole.
struct Welds(HashMap<[u64; 3], DVec3>);

impl Welds {
    fn new<'a>(pairs: impl Iterator<Item = &'a [DVec3; 2]>) -> Self {
        let points: Vec<DVec3> = pairs.flatten().copied().collect();
        let (mut sets, mut firsts) = (Sets::new(points.len()), HashMap::new());
        for (index, &point) in points.iter().enumerate() {
            sets.join([index, index ^ 1], false);
            sets.join([index, *firsts.entry(bits(point)).or_insert(index)], false);
        }
        Self(firsts.into_iter().map(|(key, index)| (key, points[sets.root(index).0])).collect())
    }

    fn moved(&self, point: DVec3) -> DVec3 {
        self.0.get(&bits(point)).copied().unwrap_or(point)
    }
}

impl BrepMesh {
    fn reserve(&mut self, vertices: usize, triangles: usize) {
        self.mesh.positions.reserve(vertices);
        self.mesh.normals.reserve(vertices);
        self.mesh.uvs.reserve(vertices);
        self.mesh.parameters.reserve(vertices);
        self.origins.reserve(vertices);
        self.mesh.triangles.reserve(triangles);
    }

    fn add_vertex(&mut self, vertex: FaceVertex, texture: DVec2) {
        self.mesh.positions.push(vertex.position.to_array());
        self.mesh.normals.push(vertex.normal.as_vec3().to_array());
        self.mesh.uvs.push(texture.as_vec2().to_array());
        self.mesh.parameters.push(vertex.at.to_array());
        self.origins.push(if vertex.is_on_border { Origin::Border } else { Origin::Surface });
    }

    fn add_facets(&mut self, facets: &Facets) {
        let first = self.mesh.vertex_count() as u32;
        for (&position, &normal) in facets.positions.iter().zip(&facets.normals) {
            self.add_vertex(
                FaceVertex { at: DVec2::ZERO, position, normal, is_on_border: true },
                DVec2::ZERO,
            );
        }
        self.mesh
            .triangles
            .extend(facets.triangles.iter().map(|corners| corners.map(|at| first + at)));
    }

    fn add_face(&mut self, face: &FaceMesh, surface: &Surface, is_reversed: bool, welds: &Welds) {
        let [low, high] = match surface {
            Surface::Spline(spline) => spline.domain,
            _ => rectangle(face.vertices.iter().map(|vertex| vertex.at)),
        };
        let (first, sign) =
            (self.mesh.vertex_count() as u32, DVec3::splat(if is_reversed { -1.0 } else { 1.0 }));
        let scale = (high - low).max(DVec2::splat(1e-300)).recip();
        for vertex in &face.vertices {
            self.add_vertex(
                FaceVertex {
                    position: welds.moved(vertex.position),
                    normal: vertex.normal * sign,
                    ..*vertex
                },
                (vertex.at - low) * scale,
            );
        }
        let wound = |&[a, b, c]: &[u32; 3]| {
            if is_reversed { [a, c, b] } else { [a, b, c] }.map(|at| first + at)
        };
        let has_area = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|at| self.mesh.positions[at as usize]);
            a != b && b != c && c != a
        };
        self.mesh.triangles.extend(face.triangles.iter().map(wound).filter(has_area));
    }

    /// Makes a part of what was added since there were so many vertices and triangles, if that is anything.
    fn end_part(
        &mut self,
        face: FaceId,
        [vertex, triangle]: [usize; 2],
        parts: &mut Vec<MeshPart>,
    ) {
        let (vertices, triangles) =
            (vertex..self.mesh.vertex_count(), triangle..self.mesh.triangle_count());
        if !vertices.is_empty() {
            parts.push(MeshPart { surface: parts.len(), vertices, triangles });
            self.face_ids.push(face);
        }
    }
}
