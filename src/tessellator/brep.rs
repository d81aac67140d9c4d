//! Meshes trimmed faces.

use std::pin::pin;

use glam::Vec3;

use super::Tessellator;
use super::backends::{Backends, Engine, Processor};
use crate::error::{Error, try_grow};
use crate::geometry::{Arithmetic, Brep, BrepMesh, Mesh};
use crate::gpu::runtime::block_on;
use crate::options::{Backend, BrepOptions};
use crate::plan::brep::patches::{PatchPoints, patch_points};
use crate::plan::brep::{Progress, default_tolerance, mesh_brep};

impl Tessellator {
    /// Meshes each placed body of a [`Brep`] once. Faces are done in parallel, and the result is the same
    /// with any number of threads.
    ///
    /// The host plans the triangles, and has every vertex in `f64` by then, so [`Backend::Auto`] leaves it at
    /// that. With [`Backend::Gpu`] the shaders evaluate the vertices within the faces.
    pub fn mesh_brep(&mut self, brep: &Brep, options: &BrepOptions) -> Result<BrepMesh, Error> {
        self.mesh_brep_with_progress(brep, options, |_, _| ())
    }

    /// Like [`mesh_brep`](Self::mesh_brep). After each face, `progress` is told on some thread how many are
    /// done, and of how many.
    pub fn mesh_brep_with_progress(
        &mut self,
        brep: &Brep,
        options: &BrepOptions,
        progress: impl Fn(usize, usize) + Sync,
    ) -> Result<BrepMesh, Error> {
        block_on(pin!(self.backends.mesh_brep(brep, options, &progress)))
    }

    /// 10⁻³ of the diagonal of the box around all placed faces, to about 1 %, or of 1 where that is zero.
    pub fn default_brep_tolerance(&self, brep: &Brep) -> f64 {
        default_tolerance(&self.backends.cpu.host, brep)
    }

    /// [`mesh_brep`](Self::mesh_brep), as a future.
    pub async fn mesh_brep_async(
        &mut self,
        brep: &Brep,
        options: &BrepOptions,
    ) -> Result<BrepMesh, Error> {
        self.backends.mesh_brep(brep, options, &|_, _| ()).await
    }
}

impl Backends {
    async fn mesh_brep(
        &mut self,
        brep: &Brep,
        options: &BrepOptions,
        progress: Progress<'_>,
    ) -> Result<BrepMesh, Error> {
        let processor =
            if self.policy == Backend::Gpu { self.choose(None).await? } else { Processor::Cpu };
        self.auto.skip();
        let Engine { cpu, gpu } = self.engine(processor);
        let mut mesh = mesh_brep(&cpu.host, brep, options, progress)?;
        let Some(gpu) = gpu else { return Ok(mesh) };
        let PatchPoints { batch, layout, vertices } = patch_points(brep, &mesh);
        let mut points = Mesh { layout, ..Mesh::new() };
        try_grow(&mut points.positions, vertices.len())?;
        try_grow(&mut points.normals, vertices.len())?;
        try_grow(&mut points.uvs, vertices.len())?;
        Box::pin(gpu.mesh(&batch, &mut points)).await?;
        for ((vertex, position), normal) in
            vertices.into_iter().zip(points.positions).zip(points.normals)
        {
            // The host's normal knows which way the face looks.
            let sign = Vec3::from(normal).dot(mesh.mesh.normals[vertex].into()).signum();
            (mesh.mesh.positions[vertex], mesh.mesh.normals[vertex]) =
                (position, normal.map(|x| sign * x));
        }
        mesh.mesh.arithmetic = Arithmetic::Mixed;
        Ok(mesh)
    }
}
