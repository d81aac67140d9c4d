//! Copies results from the device to the host.

use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{self, Poll, Waker};
use std::time::Duration;

use super::{Buffer, Context};
use crate::error::Error;

/// Submissions are kept far shorter, so one that takes this long has hung.
const TIMEOUT: Duration = Duration::from_secs(600);

/// A buffer, and how many of its first words are to be read back.
pub(crate) type Readout = (wgpu::Buffer, usize);

/// A submitted copy of results into a staging buffer. After an error it is dropped with that
/// buffer, so no later job meets a buffer that is still mapped.
pub(crate) struct Readback {
    pub submission: wgpu::SubmissionIndex,
    staging: Buffer,
    bytes: u64,
    /// Ready once the device has been polled after the submission is done.
    mapped: Pin<Box<dyn Future<Output = Result<(), Error>> + Send + Sync>>,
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
        Ok(Self { submission, mapped: Box::pin(map(&staging.raw, bytes)), staging, bytes })
    }

    /// Hands the words to `take` once they have arrived, and gives the staging buffer back.
    pub async fn read<R>(
        self,
        take: impl FnOnce(&[u32]) -> Result<R, Error>,
    ) -> Result<(R, Buffer), Error> {
        self.mapped.await?;
        let view = self.staging.raw.get_mapped_range(..self.bytes).map_err(|_| lost())?;
        let result = take(bytemuck::cast_slice(&view))?;
        drop(view);
        self.staging.raw.unmap();
        Ok((result, self.staging))
    }
}

impl Context {
    /// Waits for all submitted work, and returns the first `count` values of a buffer.
    pub fn download<V: bytemuck::Pod>(
        &self,
        buffer: &Buffer,
        count: usize,
    ) -> Result<Vec<V>, Error> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let words = [(buffer.raw.clone(), count * size_of::<V>() / 4)];
        self.catch(|| {
            let readback = Readback::submit(self, self.encoder(), &words, None)?;
            wait(&self.device, Some(readback.submission.clone()))?;
            let read = readback.read(|words| Ok(bytemuck::cast_slice(words).to_vec()));
            Ok(pollster::block_on(read)?.0)
        })
    }
}

/// The future's result, if it needs no waiting.
pub(crate) fn now<R>(future: impl Future<Output = R>) -> Option<R> {
    match pin!(future).poll(&mut task::Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => Some(result),
        Poll::Pending => None,
    }
}

/// Maps the first bytes of a buffer for reading. It is ready once the device has been polled.
fn map(
    buffer: &wgpu::Buffer,
    bytes: u64,
) -> impl Future<Output = Result<(), Error>> + Send + Sync + use<> {
    let state = Arc::new(Mutex::new((None, Waker::noop().clone())));
    let shared = Arc::clone(&state);
    buffer.map_async(wgpu::MapMode::Read, ..bytes, move |result| {
        let mut state = shared.lock().unwrap_or_else(PoisonError::into_inner);
        state.0 = Some(result.map_err(|_| lost()));
        let waker = state.1.clone();
        drop(state);
        waker.wake();
    });
    poll_fn(move |context| {
        let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
        state.1.clone_from(context.waker());
        state.0.take().map_or(Poll::Pending, Poll::Ready)
    })
}

/// Blocks until a submission, or else the latest, is done.
pub(crate) fn wait(
    device: &wgpu::Device,
    submission: Option<wgpu::SubmissionIndex>,
) -> Result<(), Error> {
    let wait = wgpu::PollType::Wait { submission_index: submission, timeout: Some(TIMEOUT) };
    // When the driver loses the device during the wait, wgpu panics, past every error scope.
    let status = catch_unwind(AssertUnwindSafe(|| device.poll(wait))).map_err(|_| lost())?;
    status.map(drop).map_err(|error| match error {
        wgpu::PollError::Timeout => Error::Device("it does not answer".into()),
        _ => lost(),
    })
}

pub(crate) fn lost() -> Error {
    Error::Device("the device was lost, or gave no result".into())
}
