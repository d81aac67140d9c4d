//! What the shaders found in the last frame of a mesher.

use std::pin::pin;

use wgpu::WasmNotSend;

use super::GpuMesher;
use crate::error::Error;
use crate::gpu::runtime::structs::{
    FLAG_OVERFLOWED, FLAG_TOO_LARGE, FLAG_UNPROVEN, MESH_BAD_PATCH, MESH_COARSENING, MESH_FLAGS,
    MESH_TRIANGLES, MESH_VERTICES, MESH_WORDS, MESH_WORST_ROUNDING,
};
use crate::gpu::runtime::{Readback, block_on, check_may_wait};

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
    /// The largest bound on rounding, in pixels.
    pub(super) rounding: f32,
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

    fn parse(status: &[u32]) -> Result<Self, Error> {
        let flagged = |flag: u32| status[MESH_FLAGS] & flag != 0;
        if flagged(FLAG_TOO_LARGE) {
            let problem = "puts a flat part of a patch beside more tiles than a shader can stitch; \
                           cut that patch smaller, or raise the tolerance";
            return Err(Error::argument("view", problem));
        }
        let bad_patch = status[MESH_BAD_PATCH];
        Ok(Self {
            vertex_count: status[MESH_VERTICES] as usize,
            triangle_count: status[MESH_TRIANGLES] as usize,
            overflowed: flagged(FLAG_OVERFLOWED),
            unproven: flagged(FLAG_UNPROVEN),
            bad_patch: (bad_patch != 0).then_some(!bad_patch as usize),
            coarsening: f32::from_bits(status[MESH_COARSENING]).max(1.0),
            rounding: f32::from_bits(status[MESH_WORST_ROUNDING]),
        })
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
            rounding: 0.0,
        }
    }
}

impl GpuMesher {
    /// Reads the report of the work submitted last. It submits a small copy, and waits for it.
    /// Without a view it only repeats the counts of the prepared mesh.
    ///
    /// In a browser it fails with [`Error::WouldBlock`].
    pub fn report(&self) -> Result<MeshReport, Error> {
        block_on(pin!(self.polled_report()))
    }

    /// The report, from a future that has the device polled by itself.
    pub(super) async fn polled_report(&self) -> Result<MeshReport, Error> {
        check_may_wait()?;
        let report = self.report_async();
        self.context.wait(None).await?;
        report.await
    }

    /// Like [`report`](Self::report), without waiting. The copy is submitted at once, and the future
    /// is ready after a later submission or `Device::poll` finds it done. A browser needs neither,
    /// and only there the future is not `Send`.
    pub fn report_async(
        &self,
    ) -> impl Future<Output = Result<MeshReport, Error>> + WasmNotSend + use<> {
        let (vertex_count, triangle_count) = (self.vertex_count(), self.triangle_count());
        let (context, status) = (&self.context, [(self.stages.status.raw.clone(), MESH_WORDS)]);
        let submit = || Readback::submit(context, context.encoder(), &status, None);
        let readback = self.viewed.map(|_| context.catch(submit));
        let context = context.clone();
        async move {
            match readback {
                Some(readback) => Ok(readback?.read(MeshReport::parse).await?.0),
                None => {
                    context.settle().await?;
                    Ok(MeshReport { vertex_count, triangle_count, ..MeshReport::default() })
                }
            }
        }
    }
}
