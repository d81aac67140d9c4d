//! Shows [`Rates`]: the times of every job, and the size from which the GPU pays.

use std::fmt;

use super::SERIES;
use super::jobs::{FEW_STEPS, MANY_STEPS};
use crate::options::rates::{Measurements, Series};
use crate::options::{MAX_VERTICES, Rates, Workload};
use crate::plan::forecast::Forecast;

impl fmt::Display for Rates {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Measurements { adapter, driver, software, threads, open_ns, series, .. } = &self.0;
        // A browser does not tell its driver.
        let driver = if driver.is_empty() { String::new() } else { format!(", driver {driver}") };
        writeln!(f, "GPU: {adapter}{driver}; it opens in {}", time(*open_ns))?;
        writeln!(f, "CPU: {threads} thread{}", if *threads == 1 { "" } else { "s" })?;
        if *software {
            writeln!(
                f,
                "This is a software adapter: it runs on the CPU, so its times say nothing"
            )?;
            writeln!(f, "about a real GPU, and auto never takes it.")?;
        }
        writeln!(f, "\nTimes include the transfers, and every result passed verification.\n")?;
        writeln!(
            f,
            "{:<14}{:>6}{:>11}{:>11}{:>11}  Faster",
            "Job", "Degree", "Vertices", "CPU", "GPU"
        )?;
        for Series { workload, degree, timings, .. } in series {
            for timing in timings {
                let (cpu, gpu, vertices) = (timing.cpu_ns, timing.gpu_ns, timing.vertices);
                let (faster, ratio) = (
                    if gpu < cpu { "GPU" } else { "CPU" },
                    cpu.max(gpu) as f64 / cpu.min(gpu) as f64,
                );
                write!(f, "{:<14}{degree:>6}{vertices:>11}", name(*workload))?;
                writeln!(f, "{:>11}{:>11}  {faster}, {ratio:.1} times", time(cpu), time(gpu))?;
            }
        }
        if series.len() < SERIES.len() {
            let (left, all) = (SERIES.len() - series.len(), SERIES.len());
            writeln!(f, "\nThe time ran out before {left} of the {all} kinds of job.")?;
        }
        writeln!(f)?;
        self.0.write_verdict(f)
    }
}

impl Measurements {
    fn write_verdict(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let pays_open = |series| self.break_even(series, |it| it.saving() > 0.0);
        if self.series.iter().all(|series| pays_open(series).is_none()) {
            return write!(
                f,
                "The GPU never pays here: the CPU is faster on the largest job of each kind above."
            );
        }
        writeln!(f, "The GPU starts to pay at about this many vertices:\n")?;
        write!(f, "{:<14}{:>6}{:>16}{:>16}", "Job", "Degree", "Once it is open", "With its start")?;
        for series in &self.series {
            let sizes = [pays_open(series), self.break_even(series, |it| it.saving() > it.start)];
            let [open, cold] = sizes.map(|size| size.map_or("never".into(), two_digits));
            write!(f, "\n{:<14}{:>6}{open:>16}{cold:>16}", name(series.workload), series.degree)?;
        }
        Ok(())
    }

    /// The number of vertices from which every job of a series `pays`, up to the default limit.
    fn break_even(&self, series: &Series, pays: impl Fn(Forecast) -> bool) -> Option<f64> {
        let last = series.timings.last()?;
        let values_each = last.values as f64 / last.vertices as f64;
        let falling = std::iter::successors(Some(MAX_VERTICES as f64), |size| Some(size / 1.01));
        let paying = |vertices: &f64| {
            *vertices >= 1.0
                && self.at_size(series, vertices * values_each, self.threads).is_some_and(&pays)
        };
        falling.take_while(paying).last()
    }
}

/// A workload by the command's words for it.
pub(super) fn name(workload: Workload) -> String {
    match workload {
        Workload::Fewest => "fewest".into(),
        Workload::Fastest => "fastest".into(),
        Workload::Tabled => format!("{FEW_STEPS} segments"),
        Workload::Evaluate => format!("{MANY_STEPS} segments"),
        Workload::Mesh => "mesh".into(),
    }
}

fn two_digits(size: f64) -> String {
    format!("{:.0}", format!("{size:.1e}").parse().unwrap_or(size))
}

fn time(nanoseconds: u64) -> String {
    match nanoseconds as f64 {
        ns @ ..1e6 => format!("{:.1} µs", ns / 1e3),
        ns @ ..1e9 => format!("{:.1} ms", ns / 1e6),
        ns => format!("{:.2} s", ns / 1e9),
    }
}
