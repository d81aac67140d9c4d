//! Threads whose job can be stopped.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;
use crate::interrupt::{Flag, Stopped};
use crate::plan::check_threads;

/// How often the caller is asked whether to stop.
const POLL: Duration = Duration::from_millis(20);

/// Twice a main thread's, which is enough for the deepest file that the readers take.
const STACK_SIZE: usize = 16 << 20;

/// Threads that do one job at a time, and stop it when the caller says so: at Ctrl-C, say, or a time limit.
///
/// A job is any code that calls this library, to read, tessellate or write. The pool is rayon's current one
/// for it, so it does not use the global pool. A [`Tessellator`](crate::Tessellator) that has
/// [several threads of its own](crate::TessellatorOptions::with_threads) stops only between its stages.
///
/// ```
/// use std::time::{Duration, Instant};
/// use casteljau::{Batch, FlattenOptions, InterruptiblePool, Tessellator};
///
/// let mut batch = Batch::new(2)?;
/// batch.push(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
/// let (mut pool, mut tessellator) = (InterruptiblePool::new()?, Tessellator::new()?);
/// let deadline = Instant::now() + Duration::from_secs(60);
/// let job = || tessellator.flatten(&batch, &FlattenOptions::segments(8));
/// let polylines = pool.run(job, || Instant::now() > deadline)??;
/// assert_eq!(polylines.vertex_count(), 9);
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug)]
pub struct InterruptiblePool {
    threads: ThreadPool,
    flag: Flag,
}

impl InterruptiblePool {
    /// With a thread for each core, or as many as the environment variable `RAYON_NUM_THREADS` says.
    pub fn new() -> Result<Self, Error> {
        Self::build(ThreadPoolBuilder::new())
    }

    /// With this many threads, from 1 to 1024.
    pub fn with_threads(threads: usize) -> Result<Self, Error> {
        Self::build(ThreadPoolBuilder::new().num_threads(check_threads(threads)?))
    }

    fn build(builder: ThreadPoolBuilder) -> Result<Self, Error> {
        let flag = Flag::default();
        let heeded = flag.clone();
        let threads = builder.stack_size(STACK_SIZE).start_handler(move |_| heeded.heed()).build();
        Ok(Self { threads: threads.map_err(|e| Error::Exhausted(format!("threads: {e}")))?, flag })
    }

    /// Does `job` on the pool. Meanwhile the calling thread asks `is_interrupted` about every 20 ms. Once that
    /// is true, it waits until the job has stopped, mostly for a fraction of a second, and fails with
    /// [`Error::Interrupted`].
    ///
    /// The library stops the job by unwinding it, as a panic would but without a message. A tessellator takes
    /// other jobs afterwards. Whatever else the job was changing may be half changed, and should be dropped.
    /// In a program that is built with `panic = "abort"`, the job runs to its end first.
    pub fn run<R: Send>(
        &mut self,
        job: impl FnOnce() -> R + Send,
        mut is_interrupted: impl FnMut() -> bool,
    ) -> Result<R, Error> {
        let (sender, receiver) = mpsc::sync_channel(1);
        let outcome = self.threads.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(catch_unwind(AssertUnwindSafe(job)))));
            loop {
                match receiver.recv_timeout(POLL) {
                    Err(RecvTimeoutError::Timeout) if !is_interrupted() => {}
                    Ok(outcome) => return Some(outcome),
                    Err(_) => break,
                }
            }
            let _raised = self.flag.raise();
            receiver.recv().ok().filter(|it| it.as_ref().is_err_and(|cause| !cause.is::<Stopped>()))
        });
        Ok(outcome.ok_or(Error::Interrupted)?.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}
