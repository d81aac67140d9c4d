//! The GPU back end: runs the stages in `shaders/` on a wgpu device.

pub(crate) mod camera;
pub(crate) mod curves;
pub(crate) mod runtime;
pub(crate) mod surfaces;

use curves::stages::FlattenStages;
pub use curves::wgsl::Wgsl;
#[cfg(not(target_arch = "wasm32"))]
pub use runtime::adapters::adapters;
pub use runtime::adapters::adapters_async;
use runtime::{ChunkRunner, Context, StageBuffers};

/// What a [`Tessellator`](crate::Tessellator) keeps on a device from job to job.
pub(crate) struct Gpu {
    pub adapter: wgpu::AdapterInfo,
    runner: ChunkRunner,
    /// Two sets, so that one chunk can be counted while another waits to be emitted.
    stages: [FlattenStages; 2],
    buffers: StageBuffers,
}

impl Gpu {
    pub fn new(context: &Context) -> Box<Self> {
        let context = &context.renewed();
        // On a lost device the buffers come out invalid, and the first job says so.
        let _ignored = context.error_scope();
        Box::new(Self {
            adapter: context.device.adapter_info(),
            runner: ChunkRunner::new(context),
            stages: [(); 2].map(|()| FlattenStages::new(context)),
            buffers: StageBuffers::new(context, "vertices", wgpu::BufferUsages::empty()),
        })
    }

    /// Replaces all buffers and shaders first, if a browser has reported an error with one of them.
    pub fn recovered(&mut self) -> &mut Self {
        if self.context().is_spoiled() {
            *self = *Self::new(self.context());
        }
        self
    }

    pub fn context(&self) -> &Context {
        &self.runner.context
    }
}
