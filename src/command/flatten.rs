//! `casteljau flatten`: curves to polylines, written as they are made.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use casteljau::formats::{Drawing, Joined, PolylineFormat, PolylineWriter, Unit};
use casteljau::{FlattenOptions, Polylines, Strategy, Tessellator, Verification, View};
use clap::ValueHint;

use super::arguments::{RunOptions, count, length, one_of};
use super::failure::Failure;
use super::job::{self, Job};
use super::progress::Progress;
use super::reading::{Reading, units};
use super::report::{self, counted};
use super::view::{DEFAULT_TOLERANCE, Frustum};
use super::{input, merge, output};

/// Turns curves into polylines
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Flatten {
    /// SVG, DXF, fonts, STEP, JSON, CSV, TSV, .npy, .bcv, .bspline or .nurbs; - is standard input
    #[arg(required = true, value_name = "INPUT", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,
    /// A file, whose extension names the format, or a folder/ for one file per input [default:
    /// standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    output: Option<PathBuf>,
    /// The greatest distance between curve and polyline, in output units [default: 1e-4 of the
    /// bounding box's diagonal]
    #[arg(long, value_name = "T", value_parser = length, conflicts_with_all = ["segments", "spacing"])]
    tolerance: Option<f64>,
    /// Convert from the file's physical size [default: the file's own coordinates]
    #[arg(long, value_parser = one_of(units()), ignore_case = true)]
    unit: Option<Unit>,
    /// Chain loose pieces of one layer and colour whose ends lie within GAP [default: the tolerance]
    #[arg(long, value_name = "GAP", value_parser = gap, require_equals = true)]
    join: Option<Option<f64>>,
    /// Write lines and circular arcs, to DXF, SVG or JSON
    #[arg(long, conflicts_with_all = ["segments", "spacing", "view"])]
    arcs: bool,
    #[command(flatten)]
    reading: Reading,
    /// The format, whatever the extension [default: json]
    #[arg(long, value_name = "NAME", value_parser = one_of(formats()), ignore_case = true, help_heading = "Writing")]
    format: Option<PolylineFormat>,
    /// More values for each vertex, separated by commas
    #[arg(
        long,
        value_name = "VALUES",
        value_delimiter = ',',
        ignore_case = true,
        help_heading = "Writing"
    )]
    with: Vec<Value>,
    #[command(flatten)]
    placement: Placement,
    #[command(flatten)]
    running: RunOptions,
}

const EXAMPLES: &str = "\
Examples:
  casteljau flatten part.svg --unit mm --tolerance 0.01 --join --arcs -o part.dxf
  casteljau flatten poster.svg --apply all --layer 'pen*' -o plot.svg
  casteljau flatten font.ttf --text Hello --apply shaping -o hello.png
  casteljau flatten *.dxf --format svg -o drawings/
  casteljau flatten paths.json --view camera.json -o paths.obj
  echo '[[0,0],[7,4],[-5,3],[2,0]]' | casteljau flatten - --segments 4 --with tangents";

#[derive(clap::Args)]
#[command(next_help_heading = "Placing the vertices")]
struct Placement {
    /// How to keep the tolerance: by curvature, or in equal steps [default: fewest]
    #[arg(long, value_parser = one_of([("fewest", Strategy::Fewest), ("fastest", Strategy::Fastest)]))]
    #[arg(ignore_case = true, conflicts_with_all = ["segments", "spacing"])]
    strategy: Option<Strategy>,
    /// Instead, N equal parameter steps on every Bézier curve or knot span
    #[arg(long, value_name = "N", value_parser = count, conflicts_with = "spacing")]
    segments: Option<u64>,
    /// Instead, steps of equal arc length, at most D
    #[arg(long, value_name = "D", value_parser = length)]
    spacing: Option<f64>,
    /// A camera, as JSON. The tolerance is then in pixels, 0.5 by default, and what is out of view
    /// stays coarse. It takes a GPU or a software adapter
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    #[arg(conflicts_with_all = ["segments", "spacing", "with"])]
    view: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Value {
    Parameters,
    Tangents,
    Curvature,
}

fn formats() -> impl Iterator<Item = (&'static str, PolylineFormat)> {
    PolylineFormat::ALL.iter().map(|format| (format.name(), *format))
}

fn gap(text: &str) -> Result<f64, &'static str> {
    if text.parse() == Ok(0.0) { Ok(0.0) } else { length(text) }
}

/// The arguments with `--join GAP` as `--join=GAP`. What follows `--join` is an input unless it is a
/// number and no file.
pub fn with_attached_gap(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut attached: Vec<OsString> = Vec::new();
    for argument in arguments {
        let is_gap = argument.to_str().is_some_and(|text| text.parse::<f64>().is_ok());
        match &mut attached[..] {
            [.., before, last]
                if is_gap
                    && last == "--join"
                    && before != "--text"
                    && !Path::new(&argument).exists() =>
            {
                last.extend(["=".into(), argument]);
            }
            _ => attached.push(argument),
        }
    }
    attached
}

pub fn run(flatten: &Flatten) -> Result<(), Failure> {
    let output = flatten.output.as_deref();
    let format = output::format(flatten.format, output, formats())?;
    if flatten.arcs && !format.holds_arcs() {
        let cause =
            format!("{} cannot hold arcs; --arcs needs dxf, dxf-r12, svg or json", format.name());
        return Err(Failure::Usage(cause));
    }
    let view = &flatten.placement.view;
    let jobs = job::plan(&flatten.inputs, view.as_ref(), output, format.extension())?;
    let (mut tessellator, view) = flatten.running.start(view.as_deref())?;
    job::run_all(&jobs, |job| flatten.job(job, format, view, &mut tessellator))
}

/// Why the chunks stopped coming.
enum StreamError {
    Tessellator(casteljau::Error),
    Writer(std::io::Error),
}

impl From<casteljau::Error> for StreamError {
    fn from(error: casteljau::Error) -> Self {
        Self::Tessellator(error)
    }
}

impl Flatten {
    fn job(
        &self,
        job: &Job,
        format: PolylineFormat,
        view: Option<View>,
        tessellator: &mut Tessellator,
    ) -> Result<(), Failure> {
        let mut progress = Progress::new(!self.running.quiet && !job.uses_terminal());
        let mut drawing = self.read(job, format)?;
        if self.arcs {
            self.lay_flat(job, &mut drawing).map_err(|error| Failure::of(job.name(), error))?;
        }
        let joined = self.join(&mut drawing, &mut progress).map_err(|error| job.failure(error))?;
        let (batch, (options, set_aside)) =
            (&drawing.batch, self.options_for(job, &drawing, view)?);
        // A batch that cannot have arcs is refused before anything is written.
        if self.arcs {
            casteljau::fit_arcs(batch, &Polylines::new()).map_err(|error| job.failure(error))?;
        }
        let mut output = job.target.open()?;
        let mut writer = PolylineWriter::seekable(&mut output, format, &drawing)
            .with_parameters(self.with.contains(&Value::Parameters));

        let (mut polylines, mut vertices, mut tolerance) = (0, 0, None);
        let mut verification = Verification::default();
        // The frustum, for as long as nothing has been in it.
        let mut empty_frustum = view.as_ref().filter(|_| !batch.is_empty()).map(Frustum::new);
        progress.phase("flatten");
        let outcome = tessellator.flatten_chunks(batch, &options, |chunk: &mut Polylines| {
            let arcs = self.arcs.then(|| casteljau::fit_arcs(batch, chunk)).transpose()?;
            let chunk = arcs.as_ref().unwrap_or(chunk);
            if self.running.verify {
                progress.phase("verify");
                verification.merge(&casteljau::verify(batch, chunk)?);
            }
            progress.phase("write");
            writer.write(chunk).map_err(StreamError::Writer)?;
            empty_frustum.take_if(|frustum| frustum.shows(chunk));
            polylines += chunk.len();
            vertices += chunk.vertex_count();
            tolerance = chunk.tolerance().map(|tolerance| tolerance + set_aside);
            progress.advance(polylines, batch.path_count());
            progress.phase("flatten");
            Ok(())
        });
        outcome.map_err(|error| match error {
            StreamError::Tessellator(error) => job.failure(error),
            StreamError::Writer(error) => job.target.failure(&error),
        })?;
        if empty_frustum.is_some() {
            report::warning(job.name(), "nothing is in view, so the polylines are coarse");
        }
        progress.phase("write");
        let warnings = writer.finish().map_err(|error| job.target.failure(&error))?;
        warnings.iter().for_each(|warning| report::warning(&job.target, warning));
        if self.running.verify {
            report::verification(job, &verification)?;
        }
        job.target.commit(output)?;

        let work = format!(
            "{} to {} in {}{}, {}",
            counted(batch.curve_count(), "curve", "curves"),
            counted(vertices, "vertex", "vertices"),
            counted(polylines, "polyline", "polylines"),
            joined.map(joined_summary).unwrap_or_default(),
            self.promise(tolerance),
        );
        report::summary(job, &self.running, tessellator, &work, progress);
        Ok(())
    }

    fn read(&self, job: &Job, format: PolylineFormat) -> Result<Drawing, Failure> {
        let options =
            self.reading.options(self.unit).with_limit_of(&self.options(self.tolerance, None));
        let mut all = Drawing::default();
        for path in job.inputs {
            let fault = |error| Failure::of(input::name(path), error);
            let mut drawing = input::curves(path, &options)?;
            if drawing.batch.is_empty() {
                report::warning(input::name(path), "there is nothing to draw: it has no curves");
            }
            self.unit.map_or(Ok(()), |unit| drawing.convert(unit)).map_err(fault)?;
            input::show_warnings(path, &mut drawing);
            let mirrored = merge::mirrors(&all, &drawing, format.is_upright());
            if mirrored && self.placement.view.is_some() {
                let cause = "its y points the other way than that of the inputs before it, so one \
                             drawing would mirror it under the view; give -o FOLDER/ or another format";
                return Err(Failure::of(input::name(path), cause));
            }
            merge::curves(&mut all, drawing, format.is_upright()).map_err(fault)?;
            input::show_warnings(path, &mut all);
        }
        Ok(all)
    }

    /// Drops the z of a drawing that is level to within the tolerance, since arcs need two coordinates.
    fn lay_flat(&self, job: &Job, drawing: &mut Drawing) -> Result<(), String> {
        let batch = &mut drawing.batch;
        let Some(bounds) = (batch.dimension() == 3).then(|| batch.bounds()).flatten() else {
            return Ok(());
        };
        let tolerance = self.tolerance.unwrap_or_else(|| FlattenOptions::default_tolerance(batch));
        let (low, high) = (bounds.min[2], bounds.max[2]);
        if high - low > tolerance {
            let [low, high] = [low, high].map(|z| z as f32);
            return Err(format!(
                "--arcs is for plane curves of one height, and these run from z = {low} to {high}"
            ));
        }
        *batch = batch.scaled(&[1.0; 2]).map_err(|error| error.to_string())?;
        report::warning(
            job.name(),
            format!("--arcs leaves out z, which is {}", low.midpoint(high) as f32),
        );
        Ok(())
    }

    /// Chains the paths, if that is asked for. Under a view the tolerance is in pixels, and no gap.
    fn join(
        &self,
        drawing: &mut Drawing,
        progress: &mut Progress,
    ) -> Result<Option<Joined>, casteljau::Error> {
        let Some(gap) = self.join else { return Ok(None) };
        progress.phase("join");
        let gap = gap.or(self.tolerance.filter(|_| self.placement.view.is_none()));
        drawing
            .join(gap.unwrap_or_else(|| FlattenOptions::default_tolerance(&drawing.batch)))
            .map(Some)
    }

    /// The options for a drawing, and how much of the tolerance they leave for the cuts of its clips.
    fn options_for(
        &self,
        job: &Job,
        drawing: &Drawing,
        view: Option<View>,
    ) -> Result<(FlattenOptions, f64), Failure> {
        let error = drawing.clip_error;
        if error == 0.0
            || !matches!(
                self.placement,
                Placement { segments: None, spacing: None, view: None, .. }
            )
        {
            return Ok((self.options(self.tolerance, view), 0.0));
        }
        let default = || FlattenOptions::default_tolerance(&drawing.batch).max(2.0 * error);
        match self.tolerance.unwrap_or_else(default) {
            tolerance if tolerance >= 2.0 * error => {
                Ok((self.options(Some(tolerance - error), view), error))
            }
            tolerance => {
                let [tolerance, least] = [tolerance, 2.01 * error].map(report::length);
                let cause = format!(
                    "the tolerance {tolerance} is too small for --apply clips; the least is {least}"
                );
                Err(Failure::of(job.name(), cause))
            }
        }
    }

    fn options(&self, tolerance: Option<f64>, view: Option<View>) -> FlattenOptions {
        let mut options = match (tolerance, &self.placement) {
            (Some(tolerance), _) => FlattenOptions::tolerance(tolerance),
            (_, Placement { segments: Some(segments), .. }) => FlattenOptions::segments(*segments),
            (_, Placement { spacing: Some(spacing), .. }) => FlattenOptions::spacing(*spacing),
            (_, Placement { view: Some(_), .. }) => FlattenOptions::tolerance(DEFAULT_TOLERANCE),
            _ => FlattenOptions::default(),
        };
        if let Some(view) = view {
            options = options.with_view(view);
        }
        // Only its parameter tells where on its curve a vertex should be. Equal steps imply it, and a
        // job under a view always keeps it.
        let to_verify = self.running.verify && self.placement.segments.is_none() && view.is_none();
        options
            .with_strategy(self.placement.strategy.unwrap_or_default())
            .with_parameters(to_verify || self.arcs || self.with.contains(&Value::Parameters))
            .with_tangents(self.with.contains(&Value::Tangents))
            .with_curvature(self.with.contains(&Value::Curvature))
            .with_max_vertices(self.running.max_vertices)
    }

    /// How the vertices were placed.
    fn promise(&self, tolerance: Option<f64>) -> String {
        let unit = if self.placement.view.is_some() { Some(Unit::Px) } else { self.unit };
        let unit = unit.map(|unit| format!(" {}", unit.symbol())).unwrap_or_default();
        match (self.placement.segments, self.placement.spacing, tolerance) {
            (Some(segments), ..) => {
                counted(segments as usize, "segment a curve", "segments a curve")
            }
            (_, Some(spacing), _) => format!("spacing {}{unit}", report::length(spacing)),
            (.., Some(tolerance)) => format!("tolerance {}{unit}", report::length(tolerance)),
            _ => "no tolerance".into(),
        }
    }
}

/// What `--join` has made, for the summary.
fn joined_summary(joined: Joined) -> String {
    let (loops, ends) = (
        counted(joined.loops, "loop", "loops"),
        counted(joined.open_ends, "open end", "open ends"),
    );
    match joined.doubles {
        0 => format!(" ({loops}, {ends})"),
        doubles => {
            format!(" ({loops}, {ends}, {} left out)", counted(doubles, "double", "doubles"))
        }
    }
}
