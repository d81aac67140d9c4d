//! Predicts a job's time on both back ends from measured rates.
//!
//! Times are interpolated linearly, between the measured sizes and then between the measured degrees.
//! So the forecast for a job that was itself measured is its measured time.

use super::cost::{Cost, interpolations};
use crate::options::rates::{Measurements, Series, Timing};

/// In a smaller job a GPU's time is mostly its fixed overhead, which says little of larger jobs.
pub(crate) const TELLING_VERTICES: u64 = 40_000;

/// Seconds that a job is expected to take.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Forecast {
    pub cpu: f64,
    /// On an open device that has the job's shaders.
    pub gpu: f64,
    /// To open the device and compile those shaders.
    pub start: f64,
}

impl Forecast {
    /// The seconds that an open GPU saves. Negative if it is the slower.
    pub fn saving(self) -> f64 {
        self.cpu - self.gpu
    }

    /// The forecast at `x` on the line from `self` at 0 to `other` at 1. Past `other` no time falls.
    fn towards(self, other: Self, x: f64) -> Self {
        let at = |a: f64, b: f64| if x > 1.0 && b < a { b } else { a + x * (b - a) };
        Self {
            cpu: at(self.cpu, other.cpu),
            gpu: at(self.gpu, other.gpu),
            start: at(self.start, other.start),
        }
    }
}

impl Measurements {
    /// The forecast for a job with this many CPU threads, or `None` if no job like it was measured.
    pub fn forecast(&self, cost: Cost, threads: usize) -> Option<Forecast> {
        let alike = self.series.iter().filter(|series| series.workload == cost.workload);
        let mut by_degree = alike.filter_map(|series| {
            Some((interpolations(series.degree), self.at_size(series, cost.values, threads)?))
        });
        let (mut below, mut above) = (None, by_degree.next()?);
        while above.0 < cost.per_coordinate
            && let Some(next) = by_degree.next()
        {
            below = Some(std::mem::replace(&mut above, next));
        }
        match below {
            Some((from, low)) => {
                Some(low.towards(above.1, (cost.per_coordinate - from) / (above.0 - from)))
            }
            // A single degree tells nothing of how the time grows with it.
            None => (cost.per_coordinate <= 2.0 * above.0).then_some(above.1),
        }
    }

    /// The forecast for a job like those of `series`, of this many [values](Cost::values).
    pub fn at_size(&self, series: &Series, values: f64, threads: usize) -> Option<Forecast> {
        let start = 1e-9 * (self.open_ns as f64 + series.compile_ns as f64);
        let measured = |timing: &Timing| Forecast {
            cpu: 1e-9 * timing.cpu_ns as f64,
            gpu: 1e-9 * timing.gpu_ns as f64,
            start,
        };
        // What a job takes if all of its time grows with its size.
        let scaled = |timing: &Timing| {
            let (times, factor) = (measured(timing), values / timing.values as f64);
            Forecast { cpu: factor * times.cpu, gpu: factor * times.gpu, start }
        };
        let (first, last) = series.timings.first().zip(series.timings.last())?;
        let between = series.timings.array_windows().find(|[_, next]| values <= next.values as f64);
        let forecast = match between {
            _ if values <= first.values as f64 => {
                Forecast { cpu: scaled(first).cpu, ..measured(first) }
            }
            Some([a, b]) => {
                let x = (values - a.values as f64) / (b.values - a.values) as f64;
                measured(a).towards(measured(b), x)
            }
            None if last.vertices >= TELLING_VERTICES => scaled(last),
            None => return None,
        };
        // The CPU's time is shared among its threads. The smallest job ran on just one of them, so
        // its rate limits what fewer threads can cost.
        let one_thread = scaled(first).cpu.max(forecast.cpu);
        let cpu = (forecast.cpu * self.threads as f64 / threads as f64).min(one_thread);
        Some(Forecast { cpu, ..forecast })
    }
}
