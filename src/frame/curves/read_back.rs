//! Runs one frame under a camera and reads it back, for a job that is done in one call.

use super::input::Input;
use super::{FrameReport, GpuFlattener};
use crate::error::Error;
use crate::geometry::Batch;
use crate::gpu::runtime::lost;
use crate::gpu::runtime::structs::{
    FLAG_TOO_LARGE, STATUS_FLAGS, STATUS_LEAST_TOLERANCE, STATUS_WORDS, T_ONE,
};
use crate::options::FlattenOptions;

/// What came of a frame.
pub(crate) enum FrameOutcome {
    Drawn(DrawnCurves),
    /// It has more vertices than the device's buffers hold.
    TooLarge,
    /// Rounding allows no proof of the tolerance. It would allow about this one, if that is not zero.
    Unproven(f64),
}

/// The polylines of a frame whose curves are each a path of their own.
pub(crate) struct DrawnCurves {
    dimension: usize,
    offsets: Vec<u32>,
    points: Vec<f32>,
    /// Two words for each segment, of which the first is the t at its start.
    parameters: Vec<u32>,
}

impl DrawnCurves {
    /// The t and the coordinates of each vertex between a curve's ends.
    pub fn inner_vertices(&self, curve: usize) -> impl ExactSizeIterator<Item = (f64, &[f32])> {
        (self.offsets[curve] as usize + 1..self.offsets[curve + 1] as usize - 1).map(
            move |vertex| {
                let t = f64::from(self.parameters[2 * (vertex - curve)]) / f64::from(T_ONE);
                (t, &self.points[vertex * self.dimension..][..self.dimension])
            },
        )
    }
}

impl GpuFlattener {
    /// Flattens well-conditioned curves, each a path of its own, under the options' view, and grows
    /// the buffers as needed. The host's rounding may have moved the curves by `host_error`.
    pub(crate) async fn flatten_once(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        host_error: f64,
    ) -> Result<FrameOutcome, Error> {
        self.recover()?;
        self.reserved = 0;
        self.change(|this| {
            Ok(Input { host_error, parameters: true, ..this.upload_batch(batch, options)? })
        })?;
        let most = self.input.as_ref().map_or(0, |input| input.max_capacity(&self.context));
        loop {
            let earlier = self.context.clone().catch(|| {
                // The counts of an earlier frame must not pass for those of one that the driver gave up.
                self.status.upload(&[0_u32; STATUS_WORDS])?;
                let (earlier, mut encoder) = self.list.submit_in_parts();
                self.record_status(&mut encoder);
                self.context.queue.submit([encoder.finish()]);
                Ok(earlier)
            })?;
            // One at a time, so that the limit on waiting holds for each.
            for submission in earlier {
                self.context.wait(Some(submission)).await?;
            }
            let status: Vec<u32> = self.context.download(&self.status, STATUS_WORDS).await?;
            if status[STATUS_FLAGS] & FLAG_TOO_LARGE != 0 {
                return Ok(FrameOutcome::TooLarge);
            }
            let report = FrameReport::of(&status)?;
            if report.vertex_count == 0 {
                return Err(lost());
            } else if report.unproven {
                return Ok(FrameOutcome::Unproven(
                    f32::from_bits(status[STATUS_LEAST_TOLERANCE]).into(),
                ));
            } else if !report.overflowed {
                return self.read_curves(&report, batch.dimension()).await.map(FrameOutcome::Drawn);
            } else if self.capacity == most || report.vertex_count > most && batch.curve_count() > 1
            {
                return Ok(FrameOutcome::TooLarge);
            }
            self.reserve(report.vertex_count.min(most))?;
        }
    }

    async fn read_curves(
        &self,
        report: &FrameReport,
        dimension: usize,
    ) -> Result<DrawnCurves, Error> {
        let FrameReport { vertex_count: vertices, segment_count: segments, .. } = *report;
        Ok(DrawnCurves {
            dimension,
            offsets: self.context.download(&self.offsets, vertices - segments + 1).await?,
            points: self.context.download(&self.vertices, vertices * dimension).await?,
            parameters: self.context.download(&self.indices, 2 * segments).await?,
        })
    }
}
