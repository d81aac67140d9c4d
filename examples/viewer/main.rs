//! A window on any file that the command reads. Curves and surfaces are tessellated on the GPU and
//! drawn from the same buffers: see `render/curves.rs` and `render/surfaces.rs`.
//!
//! `cargo run --release --example viewer -- [FILE | --scene NAME] [--screenshot FILE.png]`

mod app;
mod camera;
mod interface;
mod render;
mod scene;
mod screen;
mod screenshot;
mod state;
mod viewer;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use winit::event_loop::EventLoop;

use scene::{Bundled, Scene};
use state::{Settings, State, TOLERANCES};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The page in `web/` is built from these modules too, all but `app` and `screenshot`.
const IN_BROWSER: bool = false;

/// Shows curves and surfaces, tessellated on the GPU
#[derive(Parser)]
#[command(name = "viewer")]
struct Arguments {
    /// Any file that `casteljau` reads
    file: Option<PathBuf>,
    /// A bundled scene, in place of a file
    #[arg(long, value_name = "NAME", default_value = "curves", conflicts_with = "file")]
    scene: Bundled,
    /// Of a font, these characters
    #[arg(long, value_name = "STRING")]
    text: Option<String>,
    /// In pixels [default: 0.25 for curves, 0.5 for surfaces]
    #[arg(long, value_name = "T", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// The most vertices of curves, and of surfaces, in a frame [default: by the scene's size]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    budget: Option<u64>,
    /// Show the edges of the triangles
    #[arg(long)]
    wireframe: bool,
    /// Save a frame and exit
    #[arg(long, value_name = "FILE.png")]
    screenshot: Option<PathBuf>,
}

fn tolerance(text: &str) -> std::result::Result<f64, String> {
    let tolerance = text.parse().ok().filter(|tolerance| TOLERANCES.contains(tolerance));
    tolerance.ok_or(format!("must be from {} to {}", TOLERANCES.start(), TOLERANCES.end()))
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    let scene = match &arguments.file {
        Some(file) => Scene::open(file, arguments.text.as_deref())?,
        None => arguments.scene.scene()?,
    };
    let Arguments { budget, wireframe, .. } = arguments;
    let mut settings = Settings { budget, wireframe, ..Settings::default() };
    if let Some(tolerance) = arguments.tolerance {
        (settings.curve_tolerance, settings.surface_tolerance) = (tolerance, tolerance);
    }
    let events = EventLoop::new().map_err(|error| {
        // winit puts a line of its own source before the cause.
        let error = error.to_string();
        let cause = error.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
        format!("there is no display for a window: {}", cause.map_or(&*error, |(_, cause)| cause))
    })?;
    let mut app = app::App::new(State::new(scene, settings), arguments.screenshot);
    events.run_app(&mut app)?;
    app.outcome
}
