//! Runs futures as a program's executor would: on another thread, or only in part.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;

/// Awaits a future on another thread than the one that made it.
pub fn elsewhere<R: Send>(future: impl Future<Output = R> + Send) -> R {
    std::thread::scope(|scope| scope.spawn(|| pollster::block_on(future)).join().unwrap())
}

/// Lets a future wait so many times, and drops it at its next wait. `None` means that it was dropped.
pub fn dropped_after<R>(mut waits: usize, future: impl Future<Output = R>) -> Option<R> {
    let mut future = pin!(future);
    pollster::block_on(poll_fn(|context| match future.as_mut().poll(context) {
        Poll::Ready(result) => Poll::Ready(Some(result)),
        Poll::Pending if waits == 0 => Poll::Ready(None),
        Poll::Pending => {
            waits -= 1;
            Poll::Pending
        }
    }))
}

/// Calls `is_dropped` with 0, 1, 2 and more waits, until a job ends by itself after one was dropped.
/// A device may be done before it is waited for, so the first wait has many tries.
pub fn at_each_wait(mut is_dropped: impl FnMut(usize) -> bool) {
    assert!((0..100).any(|_| is_dropped(0)), "the future never gave its thread back");
    assert!((1..100).any(|waits| !is_dropped(waits)), "the future does not end");
}
