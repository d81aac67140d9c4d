//! Runs one frame under a view for a [`Tessellator`](crate::Tessellator), and reads its mesh back.

use glam::{DVec3, Vec3};

use super::scene::Rebase;
use super::{GpuMesher, MeshReport};
use crate::error::{Error, two_digits_above};
use crate::geometry::float::{largest, unit_scale};
use crate::geometry::{Arithmetic, Bounds, Mesh, PatchGrid, SurfaceBatch, View};
use crate::gpu::runtime::structs::{MAX_ROUNDING_SHARE, VERTEX_WORDS};
use crate::options::{Density, MeshOptions};
use crate::plan::check_memory;
use crate::plan::surfaces::conditioning::PatchPart;

/// A bound on rounding past this many pixels is as good as none.
const UNBOUNDED: f32 = 1e8;

/// About the memory that the host takes for each vertex: as read back, and in the mesh's growing lists.
const HOST_BYTES: f64 = 224.0;

impl GpuMesher {
    /// Fills the empty `mesh`. The shaders work near the eye and in a scale near 1, and the host undoes
    /// both in `f64`, so the size and place of the surfaces do not matter.
    pub(crate) async fn mesh(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
        view: View,
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        view.check()?;
        let rebase = rebase_for(batch, &view);
        let options = options.clone().with_view(view.rebased(rebase.origin, rebase.scale));
        self.recover()?;
        self.reserved = 0;
        let parts = self.change(|this| this.upload_batch(batch, &options, Some(rebase)))?;
        let tolerance = self.viewed.map_or(0.0, |viewed| viewed.tolerance);
        let report = self.run_to_fit(&options).await?;
        if report.unproven {
            let least = self.least_tolerance(&options, report).await?;
            return Err(Error::ToleranceTooSmall { tolerance, least, arithmetic: "f32" });
        }

        check_memory(|| HOST_BYTES * report.vertex_count as f64)?;
        let offsets: Vec<u32> =
            self.context.download(&self.stages.offsets, 2 * parts.len() + 1).await?;
        let vertices = self.context.download(&self.vertices.output, report.vertex_count).await?;
        let triangles = self.context.download(&self.indices.output, report.triangle_count).await?;
        (mesh.view, mesh.arithmetic) = (Some(view), Arithmetic::Single);
        (mesh.layout.tolerance, mesh.layout.skipped) = (Some(tolerance), self.skipped);
        Output { offsets, vertices, triangles }.unpack(batch, &parts, rebase, mesh);
        Ok(())
    }

    /// Runs frames, and grows the buffers, until one fits.
    async fn run_to_fit(&mut self, options: &MeshOptions) -> Result<MeshReport, Error> {
        loop {
            self.context.catch(|| {
                let mut encoder = self.context.encoder();
                self.record(&mut encoder);
                Ok(self.context.queue.submit([encoder.finish()]))
            })?;
            let report = self.polled_report().await?;
            if !report.overflowed {
                return Ok(report);
            }
            self.reserve(report.vertex_count).map_err(|error| match error {
                Error::TooManyVertices { limit } if limit < options.max_vertices => {
                    let problem = format!(
                        "needs more than the {limit} vertices that one buffer holds; raise the tolerance"
                    );
                    Error::argument("view", problem)
                }
                _ => error,
            })?;
        }
    }

    /// A tolerance that is proven, after a frame that is not. Larger tiles round a little more, so that
    /// takes some tries.
    async fn least_tolerance(
        &mut self,
        options: &MeshOptions,
        mut report: MeshReport,
    ) -> Result<f64, Error> {
        while report.rounding < UNBOUNDED {
            let least = two_digits_above(f64::from(report.rounding / MAX_ROUNDING_SHARE));
            let density = Density::Tolerance(Some(least));
            self.upload_camera(&MeshOptions { density, ..options.clone() })?;
            report = self.run_to_fit(options).await?;
            if !report.unproven {
                return Ok(least);
            }
        }
        Err(Error::argument("view", "comes too close to a surface for f32 to place it"))
    }
}

fn rebase_for(batch: &SurfaceBatch, view: &View) -> Rebase {
    let first = batch.patches().next().map_or(DVec3::ZERO, |patch| patch.origin());
    let mut bounds = Bounds::of_point(&first.to_array());
    for patch in batch.patches() {
        bounds.include(&(patch.origin() - patch.radius).to_array());
        bounds.include(&(patch.origin() + patch.radius).to_array());
    }
    let size = largest(bounds.max.iter().zip(&bounds.min).map(|(max, min)| max - min));
    Rebase { origin: view.focus(&bounds), scale: if size > 0.0 { unit_scale(size) } else { 1.0 } }
}

/// What a frame has left in its buffers.
struct Output {
    /// The first vertex of each patch of the scene, and then its first triangle plus all vertices.
    offsets: Vec<u32>,
    vertices: Vec<[f32; VERTEX_WORDS]>,
    triangles: Vec<[u32; 3]>,
}

impl Output {
    /// Appends the scene's patches to `mesh`, in the order of the batch's.
    fn unpack(&self, batch: &SurfaceBatch, parts: &[PatchPart], rebase: Rebase, mesh: &mut Mesh) {
        let range = |at: usize, less: u32| {
            (self.offsets[at] - less) as usize..(self.offsets[at + 1] - less) as usize
        };
        let triangles_of = |patch: usize| range(parts.len() + patch, self.offsets[parts.len()]);
        let mut order: Vec<_> =
            (0..parts.len()).filter(|&it| !triangles_of(it).is_empty()).collect();
        order.sort_by_key(|&patch| parts[patch].piece);
        for patches in order.chunk_by(|&a, &b| parts[a].piece == parts[b].piece) {
            let (index, starts) =
                (parts[patches[0]].piece, [mesh.vertex_count(), mesh.triangle_count()]);
            let piece = &batch.pieces[index];
            for &patch in patches {
                let own = range(patch, 0);
                let (from, to) = (own.start as u32, mesh.vertex_count() as u32);
                let moved = |triangle: &[u32; 3]| triangle.map(|vertex| vertex - from + to);
                mesh.triangles.extend(self.triangles[triangles_of(patch)].iter().map(moved));
                for &[x, y, z, a, b, c, u, v] in &self.vertices[own] {
                    let position = Vec3::new(x, y, z).as_dvec3() / rebase.scale + rebase.origin;
                    let at =
                        [(0, u), (1, v)].map(|(axis, t)| parts[patch].parameter(axis, t.into()));
                    mesh.positions.push(position.to_array());
                    mesh.normals.push([a, b, c]);
                    mesh.uvs.push([0, 1].map(|axis| piece.texture(axis, at[axis])));
                    mesh.parameters.push(at);
                }
            }
            mesh.layout.grids.push(PatchGrid {
                piece: index,
                surface: piece.surface,
                vertices: starts[0]..mesh.positions.len(),
                triangles: starts[1]..mesh.triangles.len(),
                ..PatchGrid::default()
            });
        }
    }
}
