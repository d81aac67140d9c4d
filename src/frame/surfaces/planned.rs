//! A frame's mesh without a view: the host plans it, and the shaders evaluate the plan.

use super::GpuMesher;
use crate::error::Error;
use crate::geometry::{Arithmetic, SurfaceBatch, WeldedVertex};
use crate::gpu::runtime::structs::{MeshParams, Weld};
use crate::gpu::runtime::{Size, Source};
use crate::gpu::surfaces::tasks::{VertexTasks, add_triangles};
use crate::options::MeshOptions;
use crate::plan::surfaces::plan_mesh;

impl GpuMesher {
    /// Plans and uploads the layout, and lists the stages that write its vertices and triangles.
    pub(super) fn plan(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
    ) -> Result<(), Error> {
        if options.budget.is_some() {
            return Err(Error::argument("budget", "needs a view"));
        }
        let options = options.clone().with_max_vertices(self.max_capacity(options) as u64);
        plan_mesh(&self.host, batch, &options, Arithmetic::Single, &mut self.layout)?;
        self.skipped = self.layout.skipped;

        let (layout, list, mut tasks) = (&self.layout, &mut self.list, VertexTasks::default());
        for block in layout.blocks(|_| usize::MAX / 2) {
            tasks.push(&batch.pieces[block.piece], layout, &block, Arithmetic::Single);
        }
        tasks.add_to(list, &mut self.vertices)?;
        add_triangles(list, &mut self.indices, layout, 0..layout.triangle_count(), usize::MAX)?;

        let weld = |welded: &WeldedVertex| {
            let [x, y, z] = layout.shared[welded.shared as usize].map(|x| x as f32);
            Weld { vertex: welded.vertex, x, y, z }
        };
        self.welds.upload(&layout.welds.iter().map(weld).collect::<Vec<_>>())?;
        let params = MeshParams { invocations: layout.welds.len() as u32, ..MeshParams::default() };
        let bindings = [self.welds.bind("welds"), self.vertices.output.bind("vertices")];
        let size = Size::Direct(layout.welds.len());
        list.add(Source::new("frame/weld.wgsl"), &params, size, &bindings)
    }
}
