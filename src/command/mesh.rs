//! `casteljau mesh`: surfaces, solids and filled shapes to triangles.

use std::path::PathBuf;

use casteljau::formats::{Drawing, MeshFormat, Unit, write_mesh};
use casteljau::{MeshOptions, SurfaceBatch, Tessellator, View};
use clap::ValueHint;

use super::arguments::{RunOptions, count, length, one_of};
use super::failure::Failure;
use super::job::{self, Job};
use super::output;
use super::progress::Progress;
use super::reading::{Reading, units};
use super::report::{self, counted};
use super::view::{DEFAULT_TOLERANCE, Frustum};

/// Under a view, the share of the tolerance that is first set aside for a format's `f32` numbers.
const ROUNDING_SHARE: f64 = 1.0 / 64.0;

/// Turns surfaces, solids and filled shapes into triangles, without cracks
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub struct Mesh {
    /// STEP, JSON, geomdl's JSON, .bpt, .bspline, .nurbs, Newell's patches, or a drawing or a font to fill; - is standard input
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
    pub tolerance: Option<f64>,
    /// Convert from the file's physical size [default: mm for STEP, else the file's own coordinates]
    #[arg(long, value_parser = one_of(units()), ignore_case = true)]
    pub unit: Option<Unit>,
    /// The most that an edge of a solid or a trim turns from one segment to the next [default: 30]
    #[arg(long, value_name = "DEGREES", value_parser = length, conflicts_with_all = ["segments", "view"])]
    pub angle: Option<f64>,
    /// Make closed solids of a drawing or a text, from z = 0 to H in output units
    #[arg(long, value_name = "H", value_parser = length, conflicts_with_all = ["segments", "view"])]
    pub extrude: Option<f64>,
    /// Leave out the faces that cannot be meshed, with a warning, instead of failing
    #[arg(long)]
    pub keep_going: bool,
    /// Instead, N by N equal parameter steps on every Bézier patch or pair of knot spans
    #[arg(long, value_name = "N", value_parser = count)]
    pub segments: Option<u64>,
    /// A camera, as JSON. The tolerance is then in pixels, 0.5 by default, and what is out of view
    /// is left out. It takes a GPU or a software adapter
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with = "segments")]
    pub view: Option<PathBuf>,
    /// Mesh trimmed surfaces whole
    #[arg(long)]
    pub ignore_trims: bool,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub running: RunOptions,
}

const EXAMPLES: &str = "\
Examples:
  casteljau mesh bracket.step --tolerance 0.01 -o bracket.stl
  casteljau mesh logo.svg --unit mm --extrude 3 -o logo.stl
  casteljau mesh font.ttf --text Hello --extrude 200 -o hello.glb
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
        let inputs = self.read(job, format, tessellator, &mut progress)?;
        if !inputs.drawing.brep.is_empty() {
            let work = self.bodies(job, inputs, format, tessellator, &mut progress)?;
            report::summary(job, &self.running, tessellator, &work, progress);
            return Ok(());
        }
        let drawing = inputs.drawing;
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

        // Counting the open edges takes some time, and is only for the summary.
        let open_edges = (!self.running.quiet).then(|| mesh.open_edge_count());
        let work = format!(
            "{} to {} in {}, {promise}, {}",
            counted(surfaces.patch_count(), "patch", "patches"),
            counted(mesh.vertex_count(), "vertex", "vertices"),
            counted(mesh.triangle_count(), "triangle", "triangles"),
            open_edges.map(closedness).unwrap_or_default(),
        );
        report::summary(job, &self.running, tessellator, &work, progress);
        Ok(())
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

pub fn closedness(open_edges: usize) -> String {
    if open_edges == 0 { "closed".into() } else { counted(open_edges, "open edge", "open edges") }
}

pub fn moves_vertices(format: MeshFormat, distance: &str) -> String {
    let format = format.extension();
    format!("the f32 numbers of {format} move vertices by up to {distance}; obj and ply keep f64")
}

pub fn too_small(job: &Job, tolerance: &str, cause: &str) -> Failure {
    Failure::of(job.name(), format_args!("the tolerance {tolerance} is too small: {cause}"))
}
