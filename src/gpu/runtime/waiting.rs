//! Waits for a device. Jobs are written once, as futures, and [`block_on`] makes the blocking calls.
//!
//! A native device finishes nothing until a thread polls it. Under `block_on` the caller's thread does
//! that, and under any other executor a helper thread. A browser polls by itself, and may never be
//! blocked.

use std::cell::Cell;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{self, Poll, Waker};
use std::time::Duration;

use crate::error::Error;

pub(crate) const IN_BROWSER: bool = cfg!(target_arch = "wasm32");

/// Submissions are kept far shorter, so one that takes this long has hung.
const TIMEOUT: Duration = Duration::from_secs(600);

/// A future that is `Send` wherever wgpu's objects are.
#[cfg(not(target_arch = "wasm32"))]
pub(crate) type BoxFuture<'a, R> = Pin<Box<dyn Future<Output = R> + Send + 'a>>;
#[cfg(target_arch = "wasm32")]
pub(crate) type BoxFuture<'a, R> = Pin<Box<dyn Future<Output = R> + 'a>>;

thread_local! {
    /// Whether this thread is inside [`block_on`].
    static BLOCKING: Cell<bool> = const { Cell::new(false) };
}

/// Gives [`BLOCKING`] its earlier value back, also after a panic.
struct Blocking(bool);

impl Drop for Blocking {
    #[inline]
    fn drop(&mut self) {
        BLOCKING.set(self.0);
    }
}

/// Runs a job to its end on this thread. In a browser, a job that would have to wait fails instead.
#[inline(always)]
pub(crate) fn block_on<R>(
    mut job: Pin<&mut impl Future<Output = Result<R, Error>>>,
) -> Result<R, Error> {
    let _blocking = Blocking(BLOCKING.replace(true));
    match now(job.as_mut()) {
        Some(result) => result,
        None if IN_BROWSER => Err(Error::WouldBlock),
        // Another thread that polls the same device may still be running a callback.
        None => pollster::block_on(job),
    }
}

/// Fails inside a blocking call in a browser, so that no work is begun whose end cannot be awaited.
#[inline]
pub(crate) fn check_may_wait() -> Result<(), Error> {
    if IN_BROWSER && BLOCKING.get() { Err(Error::WouldBlock) } else { Ok(()) }
}

/// The future's result, if it needs no more waiting.
#[inline(always)]
pub(crate) fn now<R>(future: Pin<&mut impl Future<Output = R>>) -> Option<R> {
    match future.poll(&mut task::Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => Some(result),
        Poll::Pending => None,
    }
}

/// A function to call once, on any thread, and a future of the value that it is called with.
pub(super) fn signal<V: Send>() -> (impl FnOnce(V) + Send, impl Future<Output = V> + Send + Sync) {
    let state = Arc::new(Mutex::new((None, Waker::noop().clone())));
    let shared = Arc::clone(&state);
    let send = move |value| {
        let mut state = shared.lock().unwrap_or_else(PoisonError::into_inner);
        state.0 = Some(value);
        let waker = state.1.clone();
        drop(state);
        waker.wake();
    };
    let receive = poll_fn(move |context| {
        let mut state = state.lock().unwrap_or_else(PoisonError::into_inner);
        state.1.clone_from(context.waker());
        state.0.take().map_or(Poll::Pending, Poll::Ready)
    });
    (send, receive)
}

/// Has the device polled until a submission, or else the latest, is done. In a browser it is ready at
/// once, and the mapping of a buffer is what takes the time.
pub(crate) async fn wait(
    device: &wgpu::Device,
    submission: Option<wgpu::SubmissionIndex>,
) -> Result<(), Error> {
    #[cfg(not(target_arch = "wasm32"))]
    if !BLOCKING.get() {
        let (device, (send, polled)) = (device.clone(), signal());
        std::thread::Builder::new()
            .name("casteljau poll".into())
            .spawn(move || send(poll(&device, submission)))
            .map_err(|error| Error::Exhausted(format!("threads: {error}")))?;
        return polled.await;
    }
    poll(device, submission)
}

fn poll(device: &wgpu::Device, submission: Option<wgpu::SubmissionIndex>) -> Result<(), Error> {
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
