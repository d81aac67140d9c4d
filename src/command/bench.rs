//! `casteljau bench`: the GPU against the CPU on this machine.

use std::io::Write;
use std::time::Duration;

use casteljau::{Rates, TessellatorOptions};

use super::arguments::{length, set_threads, thread_count};
use super::failure::Failure;
use super::output::Target;
use super::rates_file::RatesFile;
use super::report;

/// Times the GPU against the CPU, checks each result, and says where the GPU starts to pay
#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Bench {
    /// Keep the adapter's rates in your cache folder, for --backend auto to go by
    #[arg(long)]
    save: bool,
    /// Time the adapter whose name or graphics API holds this text [default: the best]
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    /// CPU threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    threads: Option<u16>,
    /// About how long to take at most. Less time means fewer and smaller jobs
    #[arg(long, value_name = "S", default_value = "35", value_parser = length)]
    seconds: f64,
}

pub fn run(bench: &Bench) -> Result<(), Failure> {
    // A folder that cannot be made should not show only after the wait.
    let file = bench.save.then(RatesFile::for_saving).transpose()?;
    set_threads(bench.threads)?;
    let mut options = TessellatorOptions::default();
    if let Some(adapter) = &bench.adapter {
        options = options.with_adapter(adapter);
    }
    report::line(format_args!("measuring for up to about {} s", report::length(bench.seconds)));
    let budget = Duration::try_from_secs_f64(bench.seconds).unwrap_or(Duration::MAX);
    let rates = Rates::measure(&options, budget)?;
    // Neither a closed pipe nor a full disk may lose the other's result.
    let shown = Target::Stdout.write(|out| writeln!(out, "{rates}"));
    match file {
        Some(file) => {
            file.save(rates)?;
            report::line(format_args!("saved the rates in {file}"));
        }
        None => report::line("with --save, --backend auto would go by these rates"),
    }
    shown
}
