//! `casteljau mesh`: surfaces to triangles.

use std::path::PathBuf;

use casteljau::formats::{Drawing, MeshFormat, ReadOptions, write_mesh};
use casteljau::{MeshOptions, SurfaceBatch, Tessellator, View};
use clap::ValueHint;

use crate::arguments::{RunOptions, count, length, one_of};
use crate::failure::Failure;
use crate::job::{self, Job};
use crate::progress::Progress;
use crate::report::{self, counted};
use crate::view::{DEFAULT_TOLERANCE, Frustum};
use crate::{input, merge, output};

/// Under a view, the share of the tolerance that is first set aside for a format's `f32` numbers.
const ROUNDING_SHARE: f64 = 1.0 / 64.0;

/// Turns surfaces into triangles, without cracks
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Mesh {
    /// JSON, geomdl's JSON, .bpt, .bspline, .nurbs or Newell's patches; - is standard input
    #[arg(required = true, value_name = "INPUT", value_hint = ValueHint::FilePath)]
    inputs: Vec<PathBuf>,
    /// A file, whose extension names the format, or a folder/ for one file per input [default:
    /// standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    output: Option<PathBuf>,
    /// The format, whatever the extension [default: obj]
    #[arg(long, value_name = "NAME", value_parser = one_of(formats()), ignore_case = true)]
    format: Option<MeshFormat>,
    /// The greatest distance between surface and mesh [default: 1e-3 of the bounding box's
    /// diagonal]
    #[arg(long, value_name = "T", value_parser = length, conflicts_with = "segments")]
    tolerance: Option<f64>,
    /// Instead, N by N equal parameter steps on every Bézier patch or pair of knot spans
    #[arg(long, value_name = "N", value_parser = count)]
    segments: Option<u64>,
    /// A camera, as JSON. The tolerance is then in pixels, 0.5 by default, and what is out of view
    /// is left out. It takes a GPU or a software adapter
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "segments")]
    view: Option<PathBuf>,
    /// Mesh trimmed surfaces whole instead of refusing them
    #[arg(long)]
    ignore_trims: bool,
    #[command(flatten)]
    running: RunOptions,
}

const EXAMPLES: &str = "\
Examples:
  casteljau mesh teapot.bpt --tolerance 0.005 -o teapot.glb
  casteljau mesh vase.json -o vase.png
  casteljau mesh vase.json --view vase-view.json -o close.obj
  casteljau mesh *.nurbs --segments 16 --format stl -o meshes/";

fn formats() -> impl Iterator<Item = (&'static str, MeshFormat)> {
    MeshFormat::ALL.iter().map(|format| (format.extension(), *format))
}

pub fn run(mesh: &Mesh) -> Result<(), Failure> {
    let output = mesh.output.as_deref();
    let format = output::format(mesh.format, output, formats())?;
    let jobs = job::plan(&mesh.inputs, mesh.view.as_ref(), output, format.extension())?;
    let (mut tessellator, view) = mesh.running.start(mesh.view.as_deref())?;
    job::run_all(&jobs, |job| mesh.job(job, format, view, &mut tessellator))
}

impl Mesh {
    fn job(
        &self,
        job: &Job,
        format: MeshFormat,
        view: Option<View>,
        tessellator: &mut Tessellator,
    ) -> Result<(), Failure> {
        let mut progress = Progress::new(!self.running.quiet && !job.uses_terminal());
        let drawing = self.read(job)?;
        let surfaces = &drawing.surfaces;
        let mut output = job.target.open()?;

        progress.phase("mesh");
        let mut make = |options: MeshOptions| {
            let options = options.with_max_vertices(self.running.max_vertices);
            tessellator.mesh(surfaces, &options)
        };
        let (mesh, promise) = match view {
            Some(view) => self.under_view(job, surfaces, format, view, make)?,
            None => {
                let (options, promise) = self.options(job, &drawing, format)?;
                (make(options).map_err(|error| job.failure(error))?, promise)
            }
        };
        if let skipped @ 1.. = mesh.skipped_patches() {
            report::warning(
                job.name(),
                format_args!("patches without area were skipped: {skipped}"),
            );
        }
        if self.running.verify {
            progress.phase("verify");
            let verification = casteljau::verify_mesh(surfaces, &mesh);
            report::verification(job, &verification.map_err(|error| job.failure(error))?)?;
        }
        progress.phase("write");
        write_mesh(&mut output, format, &drawing, &mesh).map_err(|e| job.target.failure(&e))?;
        job.target.commit(output)?;

        let work = format!(
            "{} to {} in {}, {promise}",
            counted(surfaces.patch_count(), "patch", "patches"),
            counted(mesh.vertex_count(), "vertex", "vertices"),
            counted(mesh.triangle_count(), "triangle", "triangles"),
        );
        report::summary(job, &self.running, tessellator, &work, progress);
        Ok(())
    }

    fn read(&self, job: &Job) -> Result<Drawing, Failure> {
        let options = ReadOptions::default().with_ignore_trims(self.ignore_trims);
        let mut all = Drawing::default();
        for path in job.inputs {
            let drawing = input::surfaces(path, &options)?;
            if drawing.surfaces.is_empty() {
                report::warning(input::name(path), "there is nothing to draw: it has no surfaces");
            }
            merge::surfaces(&mut all, drawing);
        }
        Ok(all)
    }

    /// The mesh under a camera, and what it promises. The tolerance holds for the file. How many
    /// pixels its numbers are off depends on the nearest triangle in view, so that is found from the
    /// mesh. If too little was set aside for it, `make` is called again.
    fn under_view(
        &self,
        job: &Job,
        surfaces: &SurfaceBatch,
        format: MeshFormat,
        view: View,
        mut make: impl FnMut(MeshOptions) -> Result<casteljau::Mesh, casteljau::Error>,
    ) -> Result<(casteljau::Mesh, String), Failure> {
        let tolerance = self.tolerance.unwrap_or(DEFAULT_TOLERANCE);
        let (frustum, rounding) = (Frustum::new(&view), format.rounding(surfaces));
        let mut set_aside = if rounding > 0.0 { ROUNDING_SHARE * tolerance } else { 0.0 };
        let mesh = loop {
            let left = tolerance - set_aside;
            let refusal = |error| match error {
                casteljau::Error::ToleranceTooSmall { least, .. } => {
                    let [asked, least] = [tolerance, least * tolerance / left].map(report::length);
                    let cause = format!(
                        "the least that f32 can prove is {least} px; cut the nearest patches \
                         smaller, or move the eye away"
                    );
                    too_small(job, &format!("{asked} px"), &cause)
                }
                _ => job.failure(error),
            };
            let mesh = make(MeshOptions::tolerance(left).with_view(view)).map_err(refusal)?;
            let pixels =
                if rounding > 0.0 { frustum.rounding_in_pixels(&mesh, rounding) } else { 0.0 };
            if pixels <= set_aside {
                break mesh;
            } else if pixels > tolerance / 2.0 {
                let [tolerance, pixels] = [tolerance, pixels].map(|it| report::length(it) + " px");
                return Err(too_small(job, &tolerance, &moves_vertices(format, &pixels)));
            }
            set_aside = (1.25 * pixels).min(tolerance / 2.0);
        };
        if mesh.is_empty() && mesh.skipped_patches() < surfaces.patch_count() {
            report::warning(job.name(), "there is nothing to draw: no surface is in view");
        } else if format == MeshFormat::Png {
            report::warning(&job.target, "the picture shows the mesh from outside, not the view");
        }
        Ok((mesh, format!("tolerance {} px", report::length(tolerance))))
    }

    /// The options without a camera, and what they promise. The tolerance holds for the file, so the
    /// rounding of its numbers is taken out of the mesh's.
    fn options(
        &self,
        job: &Job,
        drawing: &Drawing,
        format: MeshFormat,
    ) -> Result<(MeshOptions, String), Failure> {
        let surfaces = &drawing.surfaces;
        let tolerance = self.tolerance.unwrap_or_else(|| MeshOptions::default_tolerance(surfaces));
        let rounding = format.rounding(surfaces);
        let too_coarse =
            (rounding > tolerance / 2.0).then(|| moves_vertices(format, &report::length(rounding)));
        match (self.segments, too_coarse) {
            (Some(segments), too_coarse) => {
                too_coarse.inspect(|warning| report::warning(&job.target, warning));
                Ok((
                    MeshOptions::segments(segments),
                    format!("{segments} × {segments} steps a patch"),
                ))
            }
            (None, Some(cause)) => Err(too_small(job, &report::length(tolerance), &cause)),
            (None, None) => {
                let promise = format!("tolerance {}", report::length(tolerance));
                Ok((MeshOptions::tolerance(tolerance - rounding), promise))
            }
        }
    }
}

fn moves_vertices(format: MeshFormat, distance: &str) -> String {
    let format = format.extension();
    format!("the f32 numbers of {format} move vertices by up to {distance}; obj and ply keep f64")
}

fn too_small(job: &Job, tolerance: &str, cause: &str) -> Failure {
    Failure::of(job.name(), format_args!("the tolerance {tolerance} is too small: {cause}"))
}
