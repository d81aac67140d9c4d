//! The GPU back end: runs the stages in `shaders/` on a wgpu device.

pub(crate) mod camera;
pub(crate) mod curves;
pub(crate) mod runtime;
pub(crate) mod surfaces;

use curves::stages::FlattenStages;
pub use curves::wgsl::Wgsl;
pub use runtime::adapters::adapters;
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
        // On a lost device the buffers come out invalid, and the first job says so.
        let _ignored = context.error_scope();
        Box::new(Self {
            adapter: context.device.adapter_info(),
            runner: ChunkRunner::new(context),
            stages: [(); 2].map(|()| FlattenStages::new(context)),
            buffers: StageBuffers::new(context, "vertices", wgpu::BufferUsages::empty()),
        })
    }

    pub fn context(&self) -> &Context {
        &self.runner.context
    }
}
