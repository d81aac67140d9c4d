//! Copies results from the device to the host.

use std::pin::Pin;

use super::waiting::{lost, signal, wait};
use super::{Buffer, Context};
use crate::error::Error;

/// A buffer, and how many of its first words are to be read back.
pub(crate) type Readout = (wgpu::Buffer, usize);

/// A submitted copy of results into a staging buffer. After an error it is dropped with that
/// buffer, so no later job meets a buffer that is still mapped.
pub(crate) struct Readback {
    pub submission: wgpu::SubmissionIndex,
    context: Context,
    staging: Buffer,
    bytes: u64,
    /// Whether the buffer is mapped. Ready once the device has been polled after the submission is done.
    mapped: Pin<Box<dyn Future<Output = bool> + Send + Sync>>,
}

impl Readback {
    /// Ends `encoder` with copies of the results, one after another, and submits it. They go into
    /// `staging`, or else into a new buffer.
    pub fn submit(
        context: &Context,
        mut encoder: wgpu::CommandEncoder,
        results: &[Readout],
        staging: Option<Buffer>,
    ) -> Result<Self, Error> {
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        let mut staging = staging.unwrap_or_else(|| Buffer::new(context, "results", usage, 16));
        staging.reserve(results.iter().map(|(_, words)| words).sum())?;
        let mut bytes = 0;
        for (source, words) in results.iter().filter(|(_, words)| *words > 0) {
            encoder.copy_buffer_to_buffer(source, 0, &staging.raw, bytes, *words as u64 * 4);
            bytes += *words as u64 * 4;
        }
        let submission = context.queue.submit([encoder.finish()]);
        let (send, mapped) = signal();
        staging.raw.map_async(wgpu::MapMode::Read, ..bytes, |result| send(result.is_ok()));
        Ok(Self { submission, context: context.clone(), mapped: Box::pin(mapped), staging, bytes })
    }

    /// Hands the words to `take` once they have arrived, and gives the staging buffer back.
    pub async fn read<R>(
        self,
        take: impl FnOnce(&[u32]) -> Result<R, Error>,
    ) -> Result<(R, Buffer), Error> {
        let is_mapped = self.mapped.await;
        // Work that a browser has refused leaves zeros or old words, which must not pass for a result.
        self.context.settle().await?;
        self.context.catch(|| {
            let view = is_mapped.then(|| self.staging.raw.get_mapped_range(..self.bytes).ok());
            let result = take(bytemuck::cast_slice(&view.flatten().ok_or_else(lost)?))?;
            self.staging.raw.unmap();
            Ok((result, self.staging))
        })
    }
}

impl Context {
    /// Waits for all submitted work, and returns the first `count` values of a buffer.
    pub async fn download<V: bytemuck::Pod>(
        &self,
        buffer: &Buffer,
        count: usize,
    ) -> Result<Vec<V>, Error> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let words = [(buffer.raw.clone(), count * (size_of::<V>() / 4))];
        let readback = self.catch(|| Readback::submit(self, self.encoder(), &words, None))?;
        self.wait(Some(readback.submission.clone())).await?;
        Ok(readback.read(|words| Ok(bytemuck::cast_slice(words).to_vec())).await?.0)
    }

    /// Has the device polled until a submission, or else the latest, is done.
    pub async fn wait(&self, submission: Option<wgpu::SubmissionIndex>) -> Result<(), Error> {
        // `catch` names the cause, if the device is known to be lost.
        wait(&self.device, submission).await.or_else(|error| self.catch(|| Err(error)))
    }
}
