//! Writes meshes.

mod glb;
mod obj;
mod picture;
mod ply;
mod raster;
mod stl;

use std::io::{self, BufWriter, Write};
use std::ops::Range;

use glam::DVec3;

use super::BUFFER_SIZE;
use crate::formats::{Colour, Drawing, Label};
use crate::geometry::bounds::{box_of, corners_of};
use crate::geometry::{BodyId, BrepMesh, FaceId, Mesh, MeshPart, SurfaceBatch};

/// A format that meshes are written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MeshFormat {
    /// Wavefront's text, with normals and texture coordinates.
    Obj,
    /// Binary STL: bare triangles in `f32`.
    Stl,
    /// Binary PLY, with normals and texture coordinates.
    Ply,
    /// Binary glTF in `f32`, with normals and texture coordinates.
    Glb,
    /// A shaded picture, with z up.
    Png,
}

impl MeshFormat {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Obj, Self::Stl, Self::Ply, Self::Glb, Self::Png];

    /// The extension of its files, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Ply => "ply",
            Self::Glb => "glb",
            Self::Png => "png",
        }
    }

    /// How far at most the format's numbers move a vertex of these surfaces. For a file that keeps
    /// a tolerance, mesh to that much less.
    pub fn rounding(self, surfaces: &SurfaceBatch) -> f64 {
        let single = matches!(self, Self::Stl | Self::Glb);
        let Some(bounds) = single.then(|| surfaces.bounds()).flatten() else { return 0.0 };
        let magnitude = bounds.min.iter().chain(&bounds.max).fold(0.0, |max, x| x.abs().max(max));
        let mut largest = 3f64.sqrt() * magnitude;
        if self == Self::Glb {
            largest = largest.min(glb::MAX_STORED_DISTANCE * bounds.diagonal());
        }
        single_rounding(largest)
    }

    /// How far at most the format's numbers move a vertex of these placed bodies. For a file that keeps a
    /// tolerance, the mesh's must be that much less.
    pub fn brep_rounding(self, mesh: &BrepMesh) -> f64 {
        if !matches!(self, Self::Stl | Self::Glb) {
            return 0.0;
        }
        let mut boxes = std::collections::HashMap::new();
        let furthest = mesh.instances().iter().filter_map(|instance| {
            let own =
                *boxes.entry(instance.body).or_insert_with(|| body_extents(mesh, instance.body));
            let distance = |corner: DVec3| match self {
                Self::Glb => instance.stretch() * corner.distance(glb::origin_of(own)),
                _ => instance.placement.transform_point3(corner).length(),
            };
            corners_of(own).into_iter().map(distance).reduce(f64::max)
        });
        single_rounding(furthest.fold(0.0, f64::max))
    }
}

/// How far `f32` moves a point that is at most so far from zero.
fn single_rounding(distance: f64) -> f64 {
    // Half a unit in the last place, and 1 % for vertices that rounding put outside the box.
    0.505 * f64::from(f32::EPSILON) * distance + f64::from(f32::MIN_POSITIVE)
}

/// Writes the mesh of a drawing's surfaces to a stream, with buffering. Names come from the
/// drawing.
pub fn write_mesh(
    mut out: impl Write,
    format: MeshFormat,
    drawing: &Drawing,
    mesh: &Mesh,
) -> io::Result<()> {
    let out = &mut BufWriter::with_capacity(BUFFER_SIZE, &mut out as &mut dyn Write);
    match format {
        MeshFormat::Obj => obj::write(out, mesh, &parts(mesh, drawing)),
        MeshFormat::Stl => stl::write(out, mesh),
        MeshFormat::Ply => ply::write(out, mesh),
        MeshFormat::Glb => glb::write(out, mesh, &parts(mesh, drawing)),
        MeshFormat::Png => picture::write(out, mesh, &[]),
    }?;
    out.flush()
}

/// Writes the mesh of a drawing's [`brep`](Drawing::brep) to a stream, with buffering. Each placed body is an
/// object, with the drawing's name for it. GLB has each body once, and GLB and PNG have the colours.
pub fn write_brep_mesh(
    mut out: impl Write,
    format: MeshFormat,
    drawing: &Drawing,
    mesh: &BrepMesh,
) -> io::Result<()> {
    let out = &mut BufWriter::with_capacity(BUFFER_SIZE, &mut out as &mut dyn Write);
    let placed = if format == MeshFormat::Glb { Mesh::new() } else { mesh.to_placed() };
    let label = |instance: usize| drawing.instance_labels.get(instance);
    match format {
        MeshFormat::Obj => {
            let mut parts = Vec::new();
            for whole in placed.parts() {
                let (mut vertex, mut triangle) = (whole.vertices.start, whole.triangles.start);
                for own in objects(drawing, mesh, whole.surface) {
                    let (vertices, triangles) = (
                        vertex..vertex + own.vertices.len(),
                        triangle..triangle + own.triangles.len(),
                    );
                    (vertex, triangle) = (vertices.end, triangles.end);
                    parts.push(Part { vertices, triangles, ..own });
                }
            }
            obj::write(out, &placed, &parts)
        }
        MeshFormat::Stl => stl::write(out, &placed),
        MeshFormat::Ply => ply::write(out, &placed),
        MeshFormat::Glb => glb::write_bodies(out, drawing, mesh),
        MeshFormat::Png => {
            let mut colours: Vec<Option<Colour>> = Vec::new();
            for (index, instance) in mesh.instances().iter().enumerate() {
                for (face, part) in mesh.faces(instance.body) {
                    let own = drawing.face_colour(face);
                    colours.resize(
                        colours.len() + part.vertices.len(),
                        own.or(label(index).and_then(|it| it.colour)),
                    );
                }
            }
            picture::write(out, &placed, &colours)
        }
    }?;
    out.flush()
}

type Out<'a> = BufWriter<&'a mut dyn Write>;

/// A run of consecutive surfaces or faces that have the same name.
struct Part<'a> {
    name: Option<&'a str>,
    triangles: Range<usize>,
    vertices: Range<usize>,
}

fn parts<'a>(mesh: &Mesh, drawing: &'a Drawing) -> Vec<Part<'a>> {
    runs(mesh.parts().map(|part| (name_in(&drawing.surface_labels, part.surface), part)))
}

/// The objects of one instance, within the mesh of all bodies: one, unless its faces have names.
fn objects<'a>(drawing: &'a Drawing, mesh: &BrepMesh, instance: usize) -> Vec<Part<'a>> {
    let name = |face: FaceId| {
        name_in(&drawing.face_labels, face.index()).or(name_in(&drawing.instance_labels, instance))
    };
    runs(mesh.faces(mesh.instances()[instance].body).map(|(face, part)| (name(face), part.clone())))
}

fn name_in(labels: &[Label], index: usize) -> Option<&str> {
    labels.get(index)?.name.as_deref()
}

fn runs<'a>(named: impl Iterator<Item = (Option<&'a str>, MeshPart)>) -> Vec<Part<'a>> {
    let mut parts: Vec<Part> = Vec::new();
    for (name, part) in named.filter(|(_, part)| !part.triangles.is_empty()) {
        match parts.last_mut().filter(|last| last.name == name) {
            Some(last) => {
                last.triangles.end = part.triangles.end;
                last.vertices.end = part.vertices.end;
            }
            None => parts.push(Part { name, triangles: part.triangles, vertices: part.vertices }),
        }
    }
    parts
}

/// The minimum and maximum corner of the bounding box, which is at zero without a position.
fn extents(positions: &[[f64; 3]]) -> [DVec3; 2] {
    if positions.is_empty() {
        [DVec3::ZERO; 2]
    } else {
        box_of(positions.iter().map(|&it| it.into()))
    }
}

/// The [`extents`] of one body, in its own coordinates.
fn body_extents(mesh: &BrepMesh, body: BodyId) -> [DVec3; 2] {
    let parts = mesh.parts_of(body);
    extents(parts.first().zip(parts.last()).map_or(&[], |(first, last)| {
        &mesh.bodies().positions()[first.vertices.start..last.vertices.end]
    }))
}

fn write_f32(out: &mut Out, values: &[f32]) -> io::Result<()> {
    values.iter().try_for_each(|value| out.write_all(&value.to_le_bytes()))
}

fn write_u32(out: &mut Out, values: &[u32]) -> io::Result<()> {
    values.iter().try_for_each(|value| out.write_all(&value.to_le_bytes()))
}

/// Fails unless the mesh `fits` the format, whose `limit` the message names.
fn check_limit(fits: bool, limit: &str) -> io::Result<()> {
    let cause = || format!("the mesh is past the limit of {limit}; write OBJ or PLY");
    if fits { Ok(()) } else { Err(io::Error::new(io::ErrorKind::InvalidInput, cause())) }
}
