//! Checkpoints, at which a job on an `InterruptiblePool` is stopped.
//!
//! A checkpoint stops the job by unwinding, so the code between it and the pool need not know of it.
//! Every loop that can take more than about a second passes one.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// How many flags of the process are raised. While none is, a checkpoint only reads this.
static RAISED: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// The flag of the pool that this thread belongs to.
    static FLAG: OnceCell<Flag> = const { OnceCell::new() };
}

/// What a stopped job unwinds with.
pub(crate) struct Stopped;

/// Tells the threads of one pool to stop.
#[derive(Debug, Clone, Default)]
pub(crate) struct Flag(Arc<AtomicBool>);

#[cfg(not(target_arch = "wasm32"))]
impl Flag {
    /// Has the calling thread heed this flag from now on.
    pub fn heed(&self) {
        FLAG.with(|flag| flag.set(self.clone())).expect("a thread belongs to one pool");
    }

    /// Raises the flag until the result is dropped.
    pub fn raise(&self) -> impl Sized {
        struct Raised<'a>(&'a Flag);

        impl Drop for Raised<'_> {
            fn drop(&mut self) {
                self.0.0.store(false, Relaxed);
                RAISED.fetch_sub(1, Relaxed);
            }
        }

        RAISED.fetch_add(1, Relaxed);
        self.0.store(true, Relaxed);
        Raised(self)
    }
}

/// Stops the job if its pool has been interrupted. On any other thread it does nothing.
#[inline(always)]
pub(crate) fn checkpoint() {
    if cfg!(panic = "unwind") && RAISED.load(Relaxed) > 0 {
        stop_if_raised();
    }
}

#[cold]
#[inline(never)]
fn stop_if_raised() {
    let is_raised = |flag: &OnceCell<Flag>| flag.get().is_some_and(|flag| flag.0.load(Relaxed));
    if FLAG.try_with(is_raised) == Ok(true) && !std::thread::panicking() {
        // Unlike `panic!`, this does not call the panic hook, which would print.
        std::panic::resume_unwind(Box::new(Stopped));
    }
}
