//! A job that a back end has begun, and the guard that empties its result unless it ends well.

use std::pin::{Pin, pin};
use std::task::{Context, Poll};

use super::backends::Processor;
use crate::error::Error;
use crate::gpu::runtime::{BoxFuture, now};

/// The future of a job. The CPU has done its job by the time that this exists, and has allocated
/// nothing for it.
///
/// An `async fn` is compiled with each crate that awaits it, and so is all generic code that it calls.
/// A plain function that returns this type keeps the kernels in this crate.
pub(crate) enum Started<'a> {
    Done(Result<(), Error>),
    Running(BoxFuture<'a, Result<(), Error>>),
}

impl<'a> Started<'a> {
    #[inline(always)]
    pub fn on(
        processor: Processor,
        job: impl Future<Output = Result<(), Error>> + wgpu::WasmNotSend + 'a,
    ) -> Self {
        match processor {
            Processor::Cpu => Self::Done(now(pin!(job)).expect("the CPU waits for nothing")),
            Processor::Gpu => Self::Running(Box::pin(job)),
        }
    }
}

impl Future for Started<'_> {
    type Output = Result<(), Error>;

    #[inline]
    fn poll(self: Pin<&mut Self>, context: &mut Context) -> Poll<Self::Output> {
        match self.get_mut() {
            Self::Done(Ok(())) => Poll::Ready(Ok(())),
            Self::Done(result) => Poll::Ready(std::mem::replace(result, Ok(()))),
            Self::Running(job) => job.as_mut().poll(context),
        }
    }
}

/// A result that is being written. After an error, and if the job's future is dropped, it is emptied.
pub(super) struct Unfinished<'a, R> {
    pub result: &'a mut R,
    empty: fn(&mut R),
}

impl<'a, R> Unfinished<'a, R> {
    #[inline(always)]
    pub fn new(result: &'a mut R, empty: fn(&mut R)) -> Self {
        Self { result, empty }
    }

    /// Leaves the result as it is.
    #[inline(always)]
    pub fn keep(self) {
        std::mem::forget(self);
    }
}

impl<R> Drop for Unfinished<'_, R> {
    fn drop(&mut self) {
        (self.empty)(self.result);
    }
}
