//! The `casteljau` command.

mod adapters;
mod arguments;
mod bench;
mod explain;
mod failure;
mod flatten;
mod input;
mod job;
mod merge;
mod mesh;
mod mesh_inputs;
mod output;
mod paths;
mod progress;
mod rates_file;
mod reading;
mod report;
mod solids;
mod staging;
mod view;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use failure::Failure;

/// Tessellates Bézier and NURBS curves and surfaces on the GPU or the CPU, within a proven tolerance.
#[derive(Parser)]
#[command(name = "casteljau", version, after_help = EXAMPLES)]
enum Command {
    Flatten(Box<flatten::Flatten>),
    Mesh(Box<mesh::Mesh>),
    Explain(explain::Explain),
    /// Lists the GPUs and software adapters that can be used
    Adapters,
    Bench(bench::Bench),
    /// Prints a script that completes commands and options in a shell
    #[command(after_help = "Example:\n  source <(casteljau completions bash)")]
    Completions {
        /// The shell that the script is for
        shell: clap_complete::Shell,
    },
}

const EXAMPLES: &str = "\
Examples:
  casteljau flatten part.svg --unit mm --tolerance 0.01 --join --arcs -o part.dxf
  casteljau mesh teapot.bpt --tolerance 0.005 -o teapot.glb
  casteljau explain curve.json --t 0.3 -o construction.svg

Exit status: 0 done, 1 bad input, limit or device, 2 wrong call, 3 a result failed verification";

fn main() -> ExitCode {
    let outcome = match Command::parse_from(flatten::with_attached_gap(std::env::args_os())) {
        Command::Flatten(flatten) => flatten::run(&flatten),
        Command::Mesh(mesh) => mesh::run(&mesh),
        Command::Explain(explain) => explain::run(&explain),
        Command::Adapters => adapters::run(),
        Command::Bench(bench) => bench::run(&bench),
        Command::Completions { shell } => completions(shell),
    };
    outcome.map_or_else(|failure| failure.report().into(), |()| ExitCode::SUCCESS)
}

fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "casteljau", &mut script);
    output::Target::Stdout.write(|out| out.write_all(&script))
}
