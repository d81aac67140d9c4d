//! What the shaders found in the last frame.

use std::pin::pin;

use wgpu::WasmNotSend;

use super::GpuFlattener;
use crate::error::Error;
use crate::gpu::runtime::structs::{
    FLAG_OVERFLOWED, FLAG_TOO_LARGE, FLAG_UNPROVEN, MAX_COARSENING, STATUS_BAD_PATH,
    STATUS_COARSENING, STATUS_FLAGS, STATUS_SEGMENTS, STATUS_VERTICES, STATUS_WORDS,
};
use crate::gpu::runtime::{Readback, block_on, check_may_wait};

/// What the shaders found, the last time that they ran.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameReport {
    /// How many vertices the polylines have, whether or not they fitted. Far past the buffers'
    /// capacity it is an estimate.
    pub vertex_count: usize,
    /// How many segments they have.
    pub segment_count: usize,
    /// Whether they did not fit, and nothing is drawn. [`reserve`](GpuFlattener::reserve) the
    /// vertex count and record again, or set a [budget](crate::FlattenOptions::with_budget).
    pub overflowed: bool,
    /// Whether `f32` could not prove the tolerance for some curve. That is drawn as finely as
    /// rounding allows; moving the origin nearer to it, or cutting it smaller, helps.
    pub unproven: bool,
    /// The first path with a number that is not finite or is past its limit. Its vertices mean
    /// nothing, and the other paths are not affected.
    pub bad_path: Option<usize>,
    /// The bits of the `f32`, or zero if the frame was not coarsened.
    coarsening: u32,
}

impl FrameReport {
    /// How many times the tolerance the frame kept, so as to stay within its
    /// [budget](crate::FlattenOptions::with_budget). It is 1 if the frame fitted, and infinite if
    /// it only fitted with one segment for each curve.
    pub fn coarsening(&self) -> f32 {
        let factor = f32::from_bits(self.coarsening).max(1.0);
        if factor > MAX_COARSENING { f32::INFINITY } else { factor }
    }

    /// Whether everything is drawn, within the tolerance of the curves as `f32` holds them.
    pub fn is_ok(&self) -> bool {
        !self.overflowed && !self.unproven && self.bad_path.is_none() && self.coarsening == 0
    }

    pub(super) fn of(status: &[u32]) -> Result<Self, Error> {
        let flagged = |flag: u32| status[STATUS_FLAGS] & flag != 0;
        if flagged(FLAG_TOO_LARGE) {
            return Err(Error::Device(
                "the frame has more segments than its buffers can take".into(),
            ));
        }
        Ok(Self {
            vertex_count: status[STATUS_VERTICES] as usize,
            segment_count: status[STATUS_SEGMENTS] as usize,
            overflowed: flagged(FLAG_OVERFLOWED),
            unproven: flagged(FLAG_UNPROVEN),
            bad_path: (status[STATUS_BAD_PATH] != 0).then(|| !status[STATUS_BAD_PATH] as usize),
            coarsening: status[STATUS_COARSENING],
        })
    }
}

impl GpuFlattener {
    /// Reads the report of the work submitted last. It submits a small copy, and waits for it.
    /// Equal steps need no shader to count them, so preparing those sets the report at once.
    ///
    /// In a browser it fails with [`Error::WouldBlock`].
    pub fn report(&self) -> Result<FrameReport, Error> {
        block_on(pin!(async {
            check_may_wait()?;
            let report = self.report_async();
            self.context.wait(None).await?;
            report.await
        }))
    }

    /// Like [`report`](Self::report), without waiting. The copy is submitted at once, and the future
    /// is ready after a later submission or `Device::poll` finds it done. A browser needs neither,
    /// and only there the future is not `Send`.
    pub fn report_async(
        &self,
    ) -> impl Future<Output = Result<FrameReport, Error>> + WasmNotSend + use<> {
        let (context, status) = (&self.context, self.status.raw.clone());
        let readback = context.catch(|| {
            Readback::submit(context, context.encoder(), &[(status, STATUS_WORDS)], None)
        });
        async move { Ok(readback?.read(FrameReport::of).await?.0) }
    }
}
