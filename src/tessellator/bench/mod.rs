//! Measures [`Rates`] within a budget of time.
//!
//! Each series, one workload at one degree, first gets its small jobs, for as long as there is time
//! to compile its shaders. The rest of the time goes to larger jobs, a size at a time for all series.

pub(crate) mod jobs;
mod table;

use std::pin::pin;
use std::time::Duration;

use web_time::Instant;

use super::Tessellator;
use super::backends::Processor;
use crate::error::Error;
use crate::gpu::adapters_async;
use crate::gpu::runtime::{block_on, check_may_wait};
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

/// A timed run lasts at least this many steps of the clock, and a shorter job is repeated within it.
/// Browsers round their clocks to 0.1 ms or 1 ms.
const TICKS: u32 = 20;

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
        block_on(pin!(Self::measure_async(options, budget)))
    }

    /// [`measure`](Self::measure), as a future. The CPU's jobs keep the polling thread busy for
    /// seconds, so in a browser call it in a worker.
    pub async fn measure_async(
        options: &TessellatorOptions,
        budget: Duration,
    ) -> Result<Self, Error> {
        check_may_wait()?;
        let [on_gpu, on_cpu] =
            [Backend::Gpu, Backend::Cpu].map(|it| options.clone().with_backend(it));
        let (least_span, began) = (TICKS * clock_tick(), Instant::now());
        // `Auto` lists the adapters before it opens one, so that counts towards the start.
        adapters_async().await;
        let gpu = Tessellator::with_options_async(&on_gpu).await?;
        let (open_ns, cpu) = (nanoseconds(began.elapsed()), Tessellator::with_options(&on_cpu)?);
        let no_adapter = || Error::NoAdapter("no GPU adapter was found".into());
        let measurements = Measurements::of(
            gpu.adapter().ok_or_else(no_adapter)?,
            cpu.backends.cpu.host.threads(),
        );
        let mut bench = Bench { cpu, gpu, output: Output::default(), least_span };

        let (mut runs, mut slowest) = (Vec::new(), Duration::ZERO);
        for (workload, degree) in SERIES {
            let before = began.elapsed();
            // Shaders of a higher degree take longer to compile than any so far.
            if !runs.is_empty() && before + 2 * slowest > budget {
                break;
            }
            let mut run = bench.begin(workload, degree).await?;
            for _ in 0..FIRST_SIZES {
                bench.time_next(&mut run).await?;
            }
            runs.push(run);
            slowest = slowest.max(began.elapsed() - before);
        }
        for size in FIRST_SIZES..SIZES.len() {
            for run in runs.iter_mut().filter(|run| run.series.timings.len() == size) {
                let expected = run.last_took.mul_f64(SIZES[size] as f64 / SIZES[size - 1] as f64);
                if began.elapsed() + expected <= budget {
                    bench.time_next(run).await?;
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
    /// The shortest time that the clock measures well.
    least_span: Duration,
}

impl Bench {
    async fn begin(&mut self, workload: Workload, degree: usize) -> Result<Run, Error> {
        const TRIAL: usize = 16;
        let job = Job::new(workload, degree, TRIAL)?;
        let vertices = job.run(&mut self.cpu, &mut self.output).await?;
        Ok(Run {
            series: Series { workload, degree, compile_ns: 0, timings: Vec::new() },
            vertices_each: vertices as f64 / TRIAL as f64,
            last_took: Duration::ZERO,
        })
    }

    /// Adds the next size to a series.
    async fn time_next(&mut self, run: &mut Run) -> Result<(), Error> {
        let (began, series) = (Instant::now(), &mut run.series);
        let count = (SIZES[series.timings.len()] as f64 / run.vertices_each).ceil() as usize;
        let job = Job::new(series.workload, series.degree, count)?;
        let cpu = self.time(&job, series, Processor::Cpu).await?;
        let gpu = self.time(&job, series, Processor::Gpu).await?;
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

    /// Times a job of this series on one back end, and checks its result.
    async fn time(&mut self, job: &Job, series: &Series, on: Processor) -> Result<Times, Error> {
        let (tessellator, backend) = match on {
            Processor::Cpu => (&mut self.cpu, "CPU"),
            Processor::Gpu => (&mut self.gpu, "GPU"),
        };
        let began = Instant::now();
        let vertices = job.run(tessellator, &mut self.output).await?;
        let (first, mut least, warm) = (began.elapsed(), Duration::MAX, Instant::now());
        for _ in 0..MAX_RUNS {
            let (began, mut repeats) = (Instant::now(), 0);
            while repeats == 0 || began.elapsed() < self.least_span {
                job.run(tessellator, &mut self.output).await?;
                repeats += 1;
            }
            least = least.min(began.elapsed() / repeats);
            if warm.elapsed() >= ENOUGH {
                break;
            }
        }
        let Some(cause) = job.check(tessellator, &self.output).await? else {
            return Ok(Times { vertices, first, least });
        };
        let (name, degree) = (table::name(series.workload), series.degree);
        let job = format!("{name}, degree {degree}, {vertices} vertices");
        Err(Error::WrongResult(format!("the {backend}'s result is wrong ({job}): {cause}")))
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

/// The least step of the clock, of a few that are watched.
fn clock_tick() -> Duration {
    let step = |_| {
        let began = Instant::now();
        std::iter::repeat_with(|| began.elapsed()).take(1 << 22).find(|it| !it.is_zero())
    };
    (0..3).filter_map(step).min().unwrap_or_default()
}

/// At least 1, since a coarse clock may see no time pass.
fn nanoseconds(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX).max(1)
}
