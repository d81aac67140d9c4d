//! The GPU beside the CPU and peers. docs/performance.md explains the rows.
//!
//! `cargo bench --bench compare -- [--json] [SECTION]...`

mod accuracy;
mod cutting;
mod device;
mod field;
mod flatten;
mod font;
mod fonts;
mod frames;
mod grid;
mod host_frames;
mod kinds;
mod mesh;
mod race;
mod reading;
mod report;
mod sample;
mod sizes;
mod small;
mod spline;

use std::process::ExitCode;

use report::Report;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Section = fn(&mut Report) -> Outcome;

const SECTIONS: [(&str, Section); 11] = [
    ("fonts", fonts::run),
    ("kinds", kinds::run),
    ("sample", sample::run),
    ("sizes", sizes::run),
    ("flatten", flatten::run),
    ("mesh", mesh::run),
    ("grid", grid::run),
    ("frames", frames::run),
    ("reading", reading::run),
    ("cutting", cutting::run),
    ("small", small::run),
];

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Outcome {
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with("--"));
    if flags == ["--read"] {
        return names.iter().try_for_each(|path| reading::time_alone(path));
    }
    // `cargo test --benches` runs this without the flag, and unoptimised.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    let known = SECTIONS.map(|(name, _)| name);
    if let Some(name) = names.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(format!("there is no section {name}; there are {}", known.join(", ")).into());
    }
    let mut report = Report::new(flags.iter().any(|flag| flag == "--json"));
    report.note(&device::describe()?);
    for (name, section) in SECTIONS {
        if names.is_empty() || names.iter().any(|wanted| wanted == name) {
            section(&mut report)?;
        }
    }
    report.finish();
    Ok(())
}
