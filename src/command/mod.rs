//! The `casteljau` command. It is in the library so that the Python package can hold it too, but it
//! uses the public API alone.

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

use std::ffi::OsString;
use std::io::Write;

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

/// Runs the command, and gives its exit status. The first argument is the program's name.
///
/// This is no part of the API. It acts as the process's `main`: it may set up rayon's global pool and
/// a handler of Ctrl-C, and ends the process itself after help or a wrong call.
pub fn run_command(arguments: Vec<OsString>) -> u8 {
    let outcome = match Command::parse_from(flatten::with_attached_gap(arguments.into_iter())) {
        Command::Flatten(flatten) => flatten::run(&flatten),
        Command::Mesh(mesh) => mesh::run(&mesh),
        Command::Explain(explain) => explain::run(&explain),
        Command::Adapters => adapters::run(),
        Command::Bench(bench) => bench::run(&bench),
        Command::Completions { shell } => completions(shell),
    };
    outcome.map_or_else(Failure::report, |()| 0)
}

fn completions(shell: clap_complete::Shell) -> Result<(), Failure> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "casteljau", &mut script);
    output::Target::Stdout.write(|out| out.write_all(&script))
}
