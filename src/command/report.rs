//! What goes to standard error: warnings, the verification and the summary line.

use std::fmt::Display;
use std::io::Write;
use std::sync::Once;
use std::time::Duration;

use casteljau::{Choice, Rates, Tessellator, Verification};

use super::arguments::RunOptions;
use super::failure::Failure;
use super::job::Job;
use super::progress::{self, Progress};
use super::rates_file::RatesFile;

/// Shows a line. Text from files cannot move the cursor, and a closed stream is no cause to stop.
pub fn line(text: impl Display) {
    let text = text.to_string().replace(|c: char| c.is_control() && c != '\n', "\u{fffd}") + "\n";
    progress::suspended(|| drop(std::io::stderr().write_all(text.as_bytes())));
}

pub fn warning(file: impl Display, text: impl Display) {
    line(format_args!("warning: {file}: {text}"));
}

pub fn verification(job: &Job, verification: &Verification) -> Result<(), Failure> {
    if !verification.passed() {
        return Err(Failure::Verification(format!("{}: {verification}", job.name())));
    }
    line(verification);
    Ok(())
}

/// Shows one line on where the job ran, its `work`, and the time that it took. If `auto` has given
/// up the GPU or saved rates, a warning comes before the first such line.
pub fn summary(
    job: &Job,
    running: &RunOptions,
    tessellator: &Tessellator,
    work: &str,
    progress: Progress,
) {
    static GPU_WARNING: Once = Once::new();
    static RATES_WARNING: Once = Once::new();
    let phases = progress.finish();
    if let Some(error) = tessellator.gpu_failure() {
        GPU_WARNING.call_once(|| warning(job.name(), format_args!("{error}; the CPU takes over")));
    }
    if let (outdated @ [_, ..], Some(file)) = (tessellator.outdated_rates(), RatesFile::find()) {
        let warn = |name| {
            file.warn(format_args!("the rates of {name} are ignored: its driver has changed"))
        };
        RATES_WARNING.call_once(|| outdated.iter().map(Rates::adapter).for_each(warn));
    }
    if running.quiet {
        return;
    }
    let total = time(phases.iter().map(|(_, duration)| *duration).sum());
    let phases: Vec<_> =
        phases.iter().map(|(name, spent)| format!("{name} {}", time(*spent))).collect();
    let (name, backend) = (job.name(), backend(tessellator));
    line(format_args!("{name}: {work}, on the {backend}, {total} ({})", phases.join(", ")));
}

/// Where the last job ran, and why `auto` chose that.
fn backend(tessellator: &Tessellator) -> String {
    let reason = match tessellator.choice() {
        Choice::Fixed => None,
        _ if tessellator.gpu_failure().is_some() => Some("the GPU failed".into()),
        _ if tessellator.has_hardware_gpu() == Some(false) => {
            Some("no hardware GPU with a Vulkan, Metal or DirectX driver".into())
        }
        Choice::Measured(_) if tessellator.adapter().is_some() => {
            Some("by its measured rates".into())
        }
        Choice::Measured(rates) => Some(format!("by the measured rates of {}", rates.adapter())),
        Choice::Precision => Some("a GPU's f32 is too coarse for this job as it is".into()),
        _ => Some("the choice is an estimate; `casteljau bench --save` measures".into()),
    };
    match (tessellator.adapter(), reason) {
        (Some(adapter), reason) => {
            let kind = super::adapters::kind(adapter.device_type);
            let reason = reason.map(|reason| format!("; {reason}")).unwrap_or_default();
            format!("GPU back end ({}, {}, {kind}{reason})", adapter.name, adapter.backend)
        }
        (None, Some(reason)) => format!("CPU ({reason})"),
        (None, None) => "CPU".into(),
    }
}

fn time(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds @ ..0.01 => format!("{:.1} ms", 1e3 * seconds),
        seconds @ ..1.0 => format!("{:.0} ms", 1e3 * seconds),
        seconds => format!("{seconds:.2} s"),
    }
}

pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// A length to four digits.
pub fn length(value: f64) -> String {
    let value = format!("{value:.3e}").parse().unwrap_or(value);
    if (1e-4..1e7).contains(&value) { format!("{value}") } else { format!("{value:e}") }
}

#[cfg(test)]
mod tests {
    use casteljau::{Batch, FlattenOptions};

    use super::super::output::Target;
    use super::*;

    #[test]
    fn one_wrong_vertex_gives_the_exit_status_3() {
        let mut batch = Batch::new(1).unwrap();
        batch.push(&[[0.0], [2.0]]).unwrap();
        let polylines = Tessellator::new().unwrap().flatten(&batch, &FlattenOptions::segments(2));
        let mut polylines = polylines.unwrap();
        polylines.points_mut()[1] = 1.001;
        let job = Job { inputs: &["line.json".into()], target: Target::Stdout };
        let outcome = verification(&job, &casteljau::verify(&batch, &polylines).unwrap());
        assert_eq!(outcome.unwrap_err().report(), 3);
        assert_eq!(Failure::from(casteljau::Error::WrongResult("in bench".into())).report(), 3);
    }
}
