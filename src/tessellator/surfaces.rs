//! Meshes a batch on either back end.

use super::backends::{Backends, Engine};
use crate::error::{Error, try_grow};
use crate::frame::GpuMesher;
use crate::geometry::{Arithmetic, Mesh, SurfaceBatch};
use crate::options::{Backend, MeshOptions};
use crate::plan::Cost;
use crate::plan::surfaces::plan_mesh;

impl Backends {
    pub fn mesh(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        super::refuse_budget(options.budget)?;
        if let Some(view) = options.view {
            let context = self.context_for_view()?;
            let mesher = match &mut self.mesher {
                Some(mesher) => mesher,
                none => none.insert(Box::new(GpuMesher::on(&context)?)),
            };
            mesh.clear();
            return mesher.mesh(batch, options, view, mesh);
        }
        mesh.view = None;
        mesh.parameters.clear();
        let arithmetic = |on_gpu| if on_gpu { Arithmetic::Mixed } else { Arithmetic::Double };
        mesh.arithmetic = arithmetic(self.policy == Backend::Gpu);
        plan_mesh(&self.cpu.host, batch, options, mesh.arithmetic, &mut mesh.layout)?;
        let processor = self.choose(Cost::of_mesh(batch, &mesh.layout));
        self.run(processor, |Engine { cpu, gpu }| {
            // The cost is known only from a plan, and a plan holds only for its own arithmetic.
            if mesh.arithmetic != arithmetic(gpu.is_some()) {
                mesh.arithmetic = arithmetic(gpu.is_some());
                plan_mesh(&cpu.host, batch, options, mesh.arithmetic, &mut mesh.layout)?;
            }
            let vertices = mesh.layout.vertex_count();
            resize(&mut mesh.positions, vertices)?;
            resize(&mut mesh.normals, vertices)?;
            resize(&mut mesh.uvs, vertices)?;
            resize(&mut mesh.triangles, mesh.layout.triangle_count())?;
            match gpu {
                Some(gpu) => gpu.mesh(batch, mesh)?,
                None => cpu.mesh(batch, mesh),
            }
            mesh.weld_vertices();
            Ok(())
        })
    }
}

fn resize<T: Clone + Default>(values: &mut Vec<T>, length: usize) -> Result<(), Error> {
    values.truncate(length);
    try_grow(values, length)
}
