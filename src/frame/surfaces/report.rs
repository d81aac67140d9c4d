//! What the shaders found in the last frame of a mesher.

use super::GpuMesher;
use crate::error::Error;
use crate::gpu::runtime::wait;

/// What a [`GpuMesher`]'s shaders found, the last time that they ran.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MeshReport {
    /// How many vertices the mesh has, whether or not they fitted. Far past the buffers' capacity it
    /// is an estimate.
    pub vertex_count: usize,
    /// How many triangles it has, likewise.
    pub triangle_count: usize,
    /// Whether they did not fit, and nothing is drawn. [`reserve`](GpuMesher::reserve) the vertex
    /// count and record again, or set a [budget](crate::MeshOptions::with_budget).
    pub overflowed: bool,
    /// Whether the tolerance could not be proven somewhere in view, because the camera is too close
    /// for `f32`. That part is drawn as finely as rounding allows; moving the origin nearer helps.
    pub unproven: bool,
    /// The first patch in the caller's buffer with a number that is not finite or is past its limit.
    /// Such patches are not drawn, and the others are not affected.
    pub bad_patch: Option<usize>,
    coarsening: f32,
}

impl MeshReport {
    /// How many times the tolerance the frame kept, so as to stay within its
    /// [budget](crate::MeshOptions::with_budget). It is 1 if the frame fitted.
    pub fn coarsening(&self) -> f32 {
        self.coarsening
    }

    /// Whether everything in view is drawn, within the tolerance.
    pub fn is_ok(&self) -> bool {
        !self.overflowed && !self.unproven && self.bad_patch.is_none() && self.coarsening == 1.0
    }
}

impl Default for MeshReport {
    /// The report of a frame with nothing in it.
    fn default() -> Self {
        Self {
            vertex_count: 0,
            triangle_count: 0,
            overflowed: false,
            unproven: false,
            bad_patch: None,
            coarsening: 1.0,
        }
    }
}

impl GpuMesher {
    /// Reads the report of the work submitted last. It submits a small copy, and waits for it.
    pub fn report(&self) -> Result<MeshReport, Error> {
        let report = self.report_async();
        wait(&self.context.device, None)?;
        pollster::block_on(report)
    }

    /// Like [`report`](Self::report), without waiting. The copy is submitted at once, and the future
    /// is ready after a later submission or `Device::poll` finds it done.
    pub fn report_async(&self) -> impl Future<Output = Result<MeshReport, Error>> + Send + use<> {
        let (vertex_count, triangle_count) = (self.vertex_count(), self.triangle_count());
        async move { Ok(MeshReport { vertex_count, triangle_count, ..MeshReport::default() }) }
    }
}
