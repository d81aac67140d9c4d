//! Brings small results back from the GPU without waiting for them: each frame looks for what has come.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, OnceLock};
use std::task::{Context, Poll, Waker};

use crate::Result;

/// Results that are on their way, oldest first.
pub struct InFlight<T>(VecDeque<Pin<Box<dyn Future<Output = Result<T>>>>>);

impl<T> InFlight<T> {
    pub fn new() -> Self {
        Self(VecDeque::new())
    }

    pub fn push(&mut self, result: impl Future<Output = Result<T>> + 'static) {
        self.0.push_back(Box::pin(result));
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Takes the oldest result, if it has come.
    pub fn take(&mut self) -> Result<Option<T>> {
        let mut context = Context::from_waker(Waker::noop());
        match self.0.front_mut().map(|result| result.as_mut().poll(&mut context)) {
            Some(Poll::Ready(result)) => {
                self.0.pop_front();
                result.map(Some)
            }
            _ => Ok(None),
        }
    }
}

/// A tessellator's reports: the latest that has come, and those on their way.
pub struct Reports<T> {
    pub latest: T,
    coming: InFlight<T>,
}

impl<T: Default + 'static> Reports<T> {
    pub fn new() -> Self {
        Self { latest: T::default(), coming: InFlight::new() }
    }

    pub fn expect(
        &mut self,
        report: impl Future<Output = std::result::Result<T, casteljau::Error>> + 'static,
    ) {
        self.coming.push(async { Ok(report.await?) });
    }

    pub fn receive(&mut self) -> Result<()> {
        while let Some(report) = self.coming.take()? {
            self.latest = report;
        }
        Ok(())
    }

    pub fn is_waiting(&self) -> bool {
        !self.coming.is_empty()
    }
}

/// Reads `size` bytes, which `copy` puts into the buffer that it is given, once the encoder's work is
/// done. The future wakes no one, so it is for an [`InFlight`].
pub fn read<T: bytemuck::Pod>(
    device: &wgpu::Device,
    encoder: &mut wgpu::CommandEncoder,
    size: u64,
    copy: impl FnOnce(&mut wgpu::CommandEncoder, &wgpu::Buffer),
) -> Pin<Box<dyn Future<Output = Result<Vec<T>>>>> {
    let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
    let staging = super::pipeline::buffer(device, size, usage);
    copy(encoder, &staging);
    let mapped = Arc::new(OnceLock::new());
    let signal = mapped.clone();
    encoder.map_buffer_on_submit(&staging, wgpu::MapMode::Read, .., move |result| {
        signal.get_or_init(|| result);
    });
    Box::pin(async move {
        poll_fn(|_| mapped.get().cloned().map_or(Poll::Pending, Poll::Ready)).await?;
        let bytes = staging.get_mapped_range(..)?;
        Ok(bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect())
    })
}
