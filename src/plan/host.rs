//! The processor that plans every job: its SIMD instructions and its threads.

use std::sync::{Mutex, PoisonError};

use fearless_simd::Level;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Error;
use crate::interrupt::checkpoint;

/// More threads than any machine has only take memory.
const MAX_THREADS: usize = 1024;

pub(crate) struct Host {
    /// The widest SIMD instructions that the processor has.
    pub level: Level,
    /// `None` takes rayon's current pool, which is not started until a job is large enough.
    threads: Option<usize>,
    /// A pool of its own, if more than one thread was asked for.
    pool: Option<ThreadPool>,
}

impl Host {
    pub fn new(threads: Option<usize>) -> Result<Self, Error> {
        let pool = match threads.map(check_threads).transpose()? {
            None | Some(1) => None,
            Some(count) => {
                let pool = ThreadPoolBuilder::new().num_threads(count).build();
                Some(pool.map_err(|error| Error::Exhausted(format!("threads: {error}")))?)
            }
        };
        Ok(Self { level: Level::new(), threads, pool })
    }

    pub fn threads(&self) -> usize {
        self.threads.unwrap_or_else(rayon::current_num_threads)
    }

    /// Does `work` on each block, in any order. A single block stays on the caller's thread.
    pub fn for_each<B>(&self, blocks: impl Iterator<Item = B> + Send, work: impl Fn(B) + Sync) {
        let work = |block| {
            checkpoint();
            work(block);
        };
        if blocks.size_hint().1.is_some_and(|count| count <= 1) || self.threads() == 1 {
            return blocks.for_each(work);
        }
        let queue = Mutex::new(blocks);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let all = || spread(self.threads(), &|| std::iter::from_fn(next).for_each(work));
        match &self.pool {
            Some(pool) => pool.install(all),
            None => rayon::scope(|_| all()),
        }
    }

    /// The results of `work` on each index below `count`, in order.
    pub fn map<T: Send>(&self, count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
        // Many blocks, since the work on one index may be most of all.
        let size = if self.threads == Some(1) { count } else { count / 1024 }.max(1);
        let mut blocks: Vec<Vec<T>> = (0..count.div_ceil(size)).map(|_| Vec::new()).collect();
        self.for_each(blocks.iter_mut().enumerate(), |(block, results)| {
            let indices = block * size..count.min((block + 1) * size);
            results.extend(indices.inspect(|_| checkpoint()).map(&work));
        });
        let mut all = Vec::with_capacity(count);
        blocks.into_iter().for_each(|results| all.extend(results));
        all
    }
}

/// Refuses a number of threads that is zero or past the limit.
pub(crate) fn check_threads(count: usize) -> Result<usize, Error> {
    if (1..=MAX_THREADS).contains(&count) {
        return Ok(count);
    }
    let problem = format!("must be within the limit of 1 to {MAX_THREADS}, not {count}");
    Err(Error::argument("threads", problem))
}

/// Runs `work` once for each of `workers`, in parallel.
fn spread(workers: usize, work: &(dyn Fn() + Sync)) {
    if workers > 1 {
        rayon::join(|| spread(workers / 2, work), || spread(workers - workers / 2, work));
    } else {
        work();
    }
}
