//! The solids and trimmed faces of a file. No camera refines those, so they are meshed once, on the host.

use casteljau::{Brep, BrepOptions, Tessellator};
use glam::DVec3;

use super::Placement;
use crate::Result;

/// The mesh is this many times as fine as the command's default.
const FINENESS: f64 = 4.0;

/// More would not fit the buffers that every device has.
const MOST_VERTICES: u64 = 3_000_000;

#[derive(Default)]
pub struct Solid {
    pub face_count: usize,
    pub positions: Vec<DVec3>,
    normals: Vec<[f32; 3]>,
    pub triangles: Vec<[u32; 3]>,
}

impl Solid {
    /// Meshes all placed bodies, and adds a warning for the faces that fail.
    pub fn new(brep: &Brep, warnings: &mut Vec<String>) -> Result<Self> {
        if brep.placed_face_count() == 0 {
            return Ok(Self::default());
        }
        let mut tessellator = Tessellator::new()?;
        let options = BrepOptions::tolerance(tessellator.default_brep_tolerance(brep) / FINENESS);
        let meshed = tessellator
            .mesh_brep(brep, &options.with_keep_going(true).with_max_vertices(MOST_VERTICES));
        let meshed = meshed.map_err(|error| match error {
            casteljau::Error::TooManyVertices { .. } => {
                format!("this is past the viewer's limit of {MOST_VERTICES} vertices")
            }
            _ => error.to_string(),
        })?;
        if let failures @ [first, ..] = meshed.failures() {
            warnings.push(format!("faces were left out: {}, such as {first}", failures.len()));
        }
        let mesh = meshed.to_placed().into_vecs();
        let positions = mesh.positions.into_iter().map(DVec3::from).collect();
        Ok(Self {
            face_count: brep.placed_face_count(),
            positions,
            normals: mesh.normals,
            triangles: mesh.triangles,
        })
    }

    /// Moves it into the scene.
    pub fn placed(mut self, placement: &Placement) -> Self {
        self.positions
            .iter_mut()
            .for_each(|point| *point = (*point - placement.centre) * placement.axes);
        self
    }

    /// The vertices in the layout of a `GpuMesher`'s.
    pub fn vertices(&self) -> Vec<[f32; 8]> {
        let vertex = |(point, &[a, b, c]): (&DVec3, &[f32; 3])| {
            [point.x as f32, point.y as f32, point.z as f32, a, b, c, 0.0, 0.0]
        };
        self.positions.iter().zip(&self.normals).map(vertex).collect()
    }
}
