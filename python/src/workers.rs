//! Runs jobs without the GIL, so that Ctrl-C stops them and a forked process can run its own.
//!
//! A job gets a [`Worker`], which has threads and tessellators, to itself. The first worker has a thread
//! for each core. Jobs that other Python threads begin meanwhile get workers of one thread. rayon's global
//! pool is never used: its threads would be missing after a fork.

use std::ffi::CString;
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process;
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use casteljau::{Backend, InterruptiblePool, Tessellator, TessellatorOptions};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::failure::{CasteljauWarning, Failure, Result};

/// A job on so few numbers takes less time than waking a thread for it.
const SHORT_JOB: usize = 1 << 13;

/// The process that has loaded a graphics driver, or 0. A driver does not survive a fork.
static DRIVER_PROCESS: AtomicU32 = AtomicU32::new(0);

static IDLE: Mutex<Idle> = Mutex::new(Idle { process: 0, workers: Vec::new(), has_wide: false });

/// The workers that have no job.
struct Idle {
    /// The process that made them.
    process: u32,
    workers: Vec<Worker>,
    /// Whether the worker with a thread for each core exists, idle or not.
    has_wide: bool,
}

struct Worker {
    pool: InterruptiblePool,
    is_wide: bool,
    tools: Tools,
}

/// What a job works with.
#[derive(Default)]
pub struct Tools {
    options: TessellatorOptions,
    /// They keep their device, shaders and scratch memory from job to job.
    tessellators: Vec<(Backend, Tessellator)>,
    /// They become Python warnings if the job succeeds.
    pub warnings: Vec<String>,
}

impl Tools {
    pub fn warn(&mut self, warning: impl Display) {
        self.warnings.push(warning.to_string());
    }

    /// Does `work` with a tessellator of this back end.
    pub fn on<R>(
        &mut self,
        backend: Backend,
        work: impl FnOnce(&mut Tessellator) -> Result<R>,
    ) -> Result<R> {
        let backend = usable(backend)?;
        let known = self.tessellators.iter().position(|(own, _)| *own == backend);
        let mut tessellator = match known {
            Some(index) => self.tessellators.swap_remove(index).1,
            None => Tessellator::with_options(&self.options.clone().with_backend(backend))?,
        };
        let had_failed = tessellator.gpu_failure().is_some();
        let outcome = work(DriverWatch(&mut tessellator).0);
        if let Some(failure) = tessellator.gpu_failure().filter(|_| !had_failed) {
            self.warn(format_args!("{failure}; the CPU is used instead"));
        }
        self.tessellators.push((backend, tessellator));
        outcome
    }
}

/// Notes that a tessellator has looked for a GPU, also if its job is interrupted.
struct DriverWatch<'a>(&'a mut Tessellator);

impl Drop for DriverWatch<'_> {
    fn drop(&mut self) {
        if self.0.has_hardware_gpu().is_some() {
            DRIVER_PROCESS.store(process::id(), Ordering::Relaxed);
        }
    }
}

/// The back end to take for `wanted`, in a process that may have inherited a graphics driver.
fn usable(wanted: Backend) -> Result<Backend> {
    let loaded_by = DRIVER_PROCESS.load(Ordering::Relaxed);
    match (wanted, loaded_by != 0 && loaded_by != process::id()) {
        (Backend::Gpu, true) => Err(Failure::Device(
            "this process was forked from one that had opened a GPU, and a driver does not survive \
             that; start workers with 'spawn' or 'forkserver', or use backend='cpu'"
                .into(),
        )),
        (Backend::Gpu, false) => {
            DRIVER_PROCESS.store(process::id(), Ordering::Relaxed);
            Ok(wanted)
        }
        (_, true) => Ok(Backend::Cpu),
        (_, false) => Ok(wanted),
    }
}

/// The idle workers of this process. `os.fork` needs the GIL too, so it never copies a held lock.
fn idle(_gil: Python) -> MutexGuard<'static, Idle> {
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    if idle.process != process::id() {
        // Dropping the parent's workers would wait for threads that this process does not have.
        std::mem::forget(std::mem::take(&mut idle.workers));
        (idle.process, idle.has_wide) = (process::id(), false);
    }
    idle
}

fn take_worker(py: Python) -> Result<Worker> {
    let mut idle = idle(py);
    if let Some(best) = (0..idle.workers.len()).max_by_key(|&index| idle.workers[index].is_wide) {
        return Ok(idle.workers.swap_remove(best));
    }
    let is_wide = !idle.has_wide;
    let pool = if is_wide { InterruptiblePool::new() } else { InterruptiblePool::with_threads(1) }?;
    idle.has_wide = true;
    Ok(Worker { pool, is_wide, tools: Tools::default() })
}

/// Does a job on a worker, while this thread runs Python's signal handlers. If one raises an exception,
/// the job is stopped.
pub fn run<R: Send>(py: Python, job: impl FnOnce(&mut Tools) -> Result<R> + Send) -> PyResult<R> {
    let (mut worker, mut raised) = (take_worker(py)?, None);
    let outcome = py.detach(|| {
        let is_interrupted = || {
            raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            raised.is_some()
        };
        catch_unwind(AssertUnwindSafe(|| {
            worker.pool.run(|| job(&mut worker.tools), is_interrupted)?
        }))
    });
    let warnings = std::mem::take(&mut worker.tools.warnings);
    idle(py).workers.push(worker);
    if let Some(exception) = raised {
        return Err(exception);
    }
    let result = outcome.map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref().copied()).unwrap_or_default();
        PyRuntimeError::new_err(format!("a fault in casteljau itself: {cause}"))
    })??;
    show(py, warnings).map(|()| result)
}

/// Like [`run`], for a job on the CPU whose time goes by the count of its `numbers`. A short one stays on
/// this thread.
pub fn run_sized<R: Send>(
    py: Python,
    numbers: usize,
    job: impl FnOnce(&mut Tools) -> Result<R> + Send,
) -> PyResult<R> {
    if numbers > SHORT_JOB {
        return run(py, job);
    }
    let options = TessellatorOptions::default().with_threads(1);
    let mut tools = Tools { options, ..Tools::default() };
    let result = py.detach(|| job(&mut tools))?;
    show(py, tools.warnings).map(|()| result)
}

/// Issues warnings at the line that has called the package.
fn show(py: Python, warnings: Vec<String>) -> PyResult<()> {
    warnings.into_iter().try_for_each(|warning| {
        let message = CString::new(warning.replace('\0', "\\0"))?;
        PyErr::warn(py, &py.get_type::<CasteljauWarning>(), &message, 2)
    })
}
