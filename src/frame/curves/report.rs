//! What the shaders found in the last frame.

use super::GpuFlattener;
use crate::error::Error;
use crate::gpu::runtime::structs::{
    FLAG_OVERFLOWED, FLAG_TOO_LARGE, FLAG_UNPROVEN, STATUS_BAD_PATH, STATUS_FLAGS, STATUS_SEGMENTS,
    STATUS_VERTICES, STATUS_WORDS,
};
use crate::gpu::runtime::{Readback, wait};

/// What the shaders found, the last time that they ran.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameReport {
    /// How many vertices the polylines have, whether or not they fitted.
    pub vertex_count: usize,
    /// How many segments they have.
    pub segment_count: usize,
    /// Whether they did not fit, and nothing is drawn. [`reserve`](GpuFlattener::reserve) the
    /// vertex count and record again.
    pub overflowed: bool,
    /// Whether `f32` could not prove the tolerance for some curve. That is drawn as finely as can
    /// be proven; moving the origin nearer to it, or cutting it smaller, helps.
    pub unproven: bool,
    /// The first path with a number that is not finite or is past its limit. Its vertices mean
    /// nothing, and the other paths are not affected.
    pub bad_path: Option<usize>,
}

impl FrameReport {
    /// How many times the tolerance the frame kept, so as to stay within its
    /// [budget](crate::FlattenOptions::with_budget). It is 1 if the frame fitted.
    pub fn coarsening(&self) -> f32 {
        1.0
    }

    /// Whether everything is drawn, within the tolerance of the curves as `f32` holds them.
    pub fn is_ok(&self) -> bool {
        !self.overflowed && !self.unproven && self.bad_path.is_none()
    }
}

impl GpuFlattener {
    /// Reads the report of the work submitted last. It submits a small copy, and waits for it.
    /// Equal steps need no shader to count them, so preparing those sets the report at once.
    pub fn report(&self) -> Result<FrameReport, Error> {
        let report = self.report_async();
        wait(&self.context.device, None)?;
        pollster::block_on(report)
    }

    /// Like [`report`](Self::report), without waiting. The copy is submitted at once, and the future
    /// is ready after a later submission or `Device::poll` finds it done.
    pub fn report_async(&self) -> impl Future<Output = Result<FrameReport, Error>> + Send + use<> {
        let (context, status) = (&self.context, self.status.raw.clone());
        let readback = context.catch(|| {
            Readback::submit(context, context.encoder(), &[(status, STATUS_WORDS)], None)
        });
        let parse = |status: &[u32]| {
            let flagged = |flag: u32| status[STATUS_FLAGS] & flag != 0;
            if flagged(FLAG_TOO_LARGE) {
                let cause = "the frame has more segments than one dispatch can take";
                return Err(Error::Device(cause.into()));
            }
            Ok(FrameReport {
                vertex_count: status[STATUS_VERTICES] as usize,
                segment_count: status[STATUS_SEGMENTS] as usize,
                overflowed: flagged(FLAG_OVERFLOWED),
                unproven: flagged(FLAG_UNPROVEN),
                bad_path: (status[STATUS_BAD_PATH] != 0).then(|| !status[STATUS_BAD_PATH] as usize),
            })
        };
        async move { Ok(readback?.read(parse).await?.0) }
    }
}
