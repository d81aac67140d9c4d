//! Measures [`Rates`] within a budget of time.
//!
//! Each series, one workload at one degree, first gets its small jobs, for as long as there is time
//! to compile its shaders. The rest of the time goes to larger jobs, a size at a time for all series.

pub(crate) mod jobs;
mod table;

use std::time::{Duration, Instant};

use super::Tessellator;
use crate::error::Error;
use crate::gpu::adapters;
use crate::options::rates::{Measurements, Series, Timing};
use crate::options::{Backend, Rates, TessellatorOptions, Workload};
use jobs::{Job, Output};

/// The workloads and degrees, the most common first.
pub(crate) const SERIES: [(Workload, usize); 14] = {
    use Workload::{Evaluate, Fastest, Fewest, Mesh, Tabled};
    [
        (Fewest, 3),
        (Tabled, 3),
        (Evaluate, 3),
        (Mesh, 3),
        (Fastest, 3),
        (Fewest, 7),
        (Tabled, 7),
        (Evaluate, 7),
        (Mesh, 7),
        (Fastest, 7),
        (Tabled, 20),
        (Evaluate, 20),
        (Fewest, 20),
        (Fastest, 20),
    ]
};

/// About how many vertices the jobs of a series have.
const SIZES: [usize; 6] = [1_000, 8_000, 64_000, 250_000, 1_000_000, 4_000_000];

/// A series that is begun gets this many of the [`SIZES`], the last of which is past
/// [`TELLING_VERTICES`](crate::plan::forecast::TELLING_VERTICES).
const FIRST_SIZES: usize = 3;

/// A job is repeated this often, or until its runs have taken this long. Its least time counts.
const MAX_RUNS: usize = 5;
const ENOUGH: Duration = Duration::from_millis(100);

impl Rates {
    /// Times jobs of several kinds, degrees and sizes on an adapter and on the CPU, and checks every
    /// result against the `f64` reference. `options` give the adapter, which may be a software one,
    /// and the threads; their back end is ignored.
    ///
    /// It takes about `budget`, or less once all jobs are done: the shorter that is, the fewer and
    /// smaller the jobs. One kind of job is always measured. A wrong result is an
    /// [`Error::WrongResult`].
    ///
    /// ```no_run
    /// use std::time::Duration;
    /// use casteljau::{Rates, Tessellator, TessellatorOptions};
    ///
    /// let options = TessellatorOptions::default();
    /// let rates = Rates::measure(&options, Duration::from_secs(10))?;
    /// println!("{rates}");
    /// let tessellator = Tessellator::with_options(&options.with_rates(rates))?;
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn measure(options: &TessellatorOptions, budget: Duration) -> Result<Self, Error> {
        let began = Instant::now();
        let on = |backend| Tessellator::with_options(&options.clone().with_backend(backend));
        // `Auto` lists the adapters before it opens one, so that counts towards the start.
        adapters();
        let gpu = on(Backend::Gpu)?;
        let (open_ns, cpu) = (nanoseconds(began.elapsed()), on(Backend::Cpu)?);
        let no_adapter = || Error::NoAdapter("no GPU adapter was found".into());
        let measurements = Measurements::of(
            gpu.adapter().ok_or_else(no_adapter)?,
            cpu.backends.cpu.host.threads(),
        );
        let mut bench = Bench { cpu, gpu, output: Output::default() };

        let (mut runs, mut slowest) = (Vec::new(), Duration::ZERO);
        for (workload, degree) in SERIES {
            let before = began.elapsed();
            // Shaders of a higher degree take longer to compile than any so far.
            if !runs.is_empty() && before + 2 * slowest > budget {
                break;
            }
            let mut run = bench.begin(workload, degree)?;
            (0..FIRST_SIZES).try_for_each(|_| bench.time_next(&mut run))?;
            runs.push(run);
            slowest = slowest.max(began.elapsed() - before);
        }
        for size in FIRST_SIZES..SIZES.len() {
            for run in runs.iter_mut().filter(|run| run.series.timings.len() == size) {
                let expected = run.last_took.mul_f64(SIZES[size] as f64 / SIZES[size - 1] as f64);
                if began.elapsed() + expected <= budget {
                    bench.time_next(run)?;
                }
            }
        }
        let mut series: Vec<_> = runs.into_iter().map(|run| run.series).collect();
        series.sort_by_key(|series| (series.workload, series.degree));
        Ok(Self(Measurements { open_ns, series, ..measurements }))
    }
}

/// A series that is being measured.
struct Run {
    series: Series,
    /// How many vertices a curve or a patch gets, on average.
    vertices_each: f64,
    /// How long its last job took to make, time and check.
    last_took: Duration,
}

struct Bench {
    cpu: Tessellator,
    gpu: Tessellator,
    output: Output,
}

impl Bench {
    fn begin(&mut self, workload: Workload, degree: usize) -> Result<Run, Error> {
        const TRIAL: usize = 16;
        let vertices = Job::new(workload, degree, TRIAL)?.run(&mut self.cpu, &mut self.output)?;
        Ok(Run {
            series: Series { workload, degree, compile_ns: 0, timings: Vec::new() },
            vertices_each: vertices as f64 / TRIAL as f64,
            last_took: Duration::ZERO,
        })
    }

    /// Adds the next size to a series.
    fn time_next(&mut self, run: &mut Run) -> Result<(), Error> {
        let (began, series) = (Instant::now(), &mut run.series);
        let count = (SIZES[series.timings.len()] as f64 / run.vertices_each).ceil() as usize;
        let job = Job::new(series.workload, series.degree, count)?;
        let mut time = |tessellator: &mut Tessellator, backend: &str| {
            let times = Times::of(&job, tessellator, &mut self.output)?;
            let Some(cause) = job.check(tessellator, &self.output)? else { return Ok(times) };
            let (name, degree) = (table::name(series.workload), series.degree);
            let job = format!("{name}, degree {degree}, {} vertices", times.vertices);
            Err(Error::WrongResult(format!("the {backend}'s result is wrong ({job}): {cause}")))
        };
        let (cpu, gpu) = (time(&mut self.cpu, "CPU")?, time(&mut self.gpu, "GPU")?);
        if series.timings.is_empty() {
            series.compile_ns = nanoseconds(gpu.first.saturating_sub(gpu.least));
        }
        let unsuited = || Error::Device("f32 cannot do the benchmark's job as it is".into());
        series.timings.push(Timing {
            vertices: cpu.vertices as u64,
            values: self.gpu.backends.last_cost.ok_or_else(unsuited)?.values.ceil() as u64,
            cpu_ns: nanoseconds(cpu.least),
            gpu_ns: nanoseconds(gpu.least),
        });
        run.last_took = began.elapsed();
        Ok(())
    }
}

/// How long a job took on one back end.
struct Times {
    vertices: usize,
    /// The run that took memory and compiled shaders.
    first: Duration,
    /// The fastest of the runs after that.
    least: Duration,
}

impl Times {
    fn of(job: &Job, tessellator: &mut Tessellator, output: &mut Output) -> Result<Self, Error> {
        let mut run = || {
            let began = Instant::now();
            job.run(tessellator, output).map(|vertices| (vertices, began.elapsed()))
        };
        let ((vertices, first), mut least, warm) = (run()?, Duration::MAX, Instant::now());
        for _ in 0..MAX_RUNS {
            least = least.min(run()?.1);
            if warm.elapsed() >= ENOUGH {
                break;
            }
        }
        Ok(Self { vertices, first, least })
    }
}

/// At least 1, since a coarse clock may see no time pass.
fn nanoseconds(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX).max(1)
}
