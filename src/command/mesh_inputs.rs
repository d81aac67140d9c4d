//! What `casteljau mesh` reads: its inputs as one drawing, with their curves filled.

use std::path::Path;

use casteljau::formats::{Drawing, FillOptions, MeshFormat};
use casteljau::{FlattenOptions, MeshOptions, Tessellator, Verification};

use super::failure::Failure;
use super::job::{Job, named_failure};
use super::mesh::Mesh;
use super::progress::Progress;
use super::solids::ROUNDING_SHARE;
use super::{input, merge, report};

/// All inputs of a job.
pub struct Inputs {
    pub drawing: Drawing,
    /// The tolerance that curves were filled to, if there were any.
    pub fill_tolerance: Option<f64>,
    /// Of the curves' polylines, if that was asked for.
    pub verification: Verification,
}

/// Whether a drawing has only curves, so that they are what is meshed.
fn is_flat(drawing: &Drawing) -> bool {
    !drawing.batch.is_empty() && drawing.surfaces.is_empty() && drawing.brep.is_empty()
}

impl Mesh {
    pub fn read(
        &self,
        job: &Job,
        format: MeshFormat,
        tessellator: &mut Tessellator,
        progress: &mut Progress,
    ) -> Result<Inputs, Failure> {
        let drawings: Vec<Drawing> =
            job.inputs.iter().map(|path| self.read_one(path)).collect::<Result<_, _>>()?;
        let defaults = drawings
            .iter()
            .filter(|it| is_flat(it))
            .map(|it| 10.0 * FlattenOptions::default_tolerance(&it.batch));
        let fill_tolerance =
            defaults.reduce(f64::max).map(|default| self.tolerance.unwrap_or(default));
        let mut all = Inputs {
            drawing: Drawing::default(),
            fill_tolerance,
            verification: Verification::default(),
        };
        for (path, mut drawing) in job.inputs.iter().zip(drawings) {
            if let Some(tolerance) = fill_tolerance.filter(|_| is_flat(&drawing)) {
                progress.phase("fill");
                let filled = self.fill(&mut drawing, tolerance, format, tessellator);
                input::show_warnings(path, &mut drawing);
                let outlines = filled.map_err(|error| named_failure(input::name(path), error))?;
                if drawing.brep.is_empty() {
                    return Err(Failure::of(
                        input::name(path),
                        "its curves enclose no area to fill; `casteljau flatten` takes those",
                    ));
                } else if self.running.verify {
                    all.verification.merge(
                        &casteljau::verify(&drawing.batch, &outlines)
                            .map_err(|error| job.failure(error))?,
                    );
                }
            }
            merge::shapes(&mut all.drawing, drawing)
                .map_err(|error| Failure::of(input::name(path), error))?;
            input::show_warnings(path, &mut all.drawing);
        }
        Ok(all)
    }

    fn read_one(&self, path: &Path) -> Result<Drawing, Failure> {
        let mut options =
            self.reading.options(self.unit).with_ignore_trims(self.ignore_trims).with_fills(true);
        if self.view.is_none() {
            options = options.with_mesh_limit_of(
                &MeshOptions::default().with_max_vertices(self.running.max_vertices),
            );
        }
        let (mut drawing, name) = (input::read(path, &options)?, input::name(path));
        self.unit
            .map_or(Ok(()), |unit| drawing.convert(unit))
            .map_err(|error| Failure::of(&name, error))?;
        input::show_warnings(path, &mut drawing);
        let has_faces = drawing.brep.placed_face_count() > 0;
        match (&self.view, self.segments) {
            _ if !has_faces && !drawing.brep.is_empty() => {
                return Err(Failure::of(
                    name,
                    "the file holds only wires; `casteljau flatten` takes those",
                ));
            }
            _ if !has_faces && !is_flat(&drawing) => {}
            (Some(_), _) => {
                return Err(Failure::of(
                    name,
                    "trims, solids and fills cannot be meshed under --view; --ignore-trims takes whole surfaces",
                ));
            }
            (_, Some(_)) => {
                return Err(Failure::of(
                    name,
                    "trims, solids and fills are meshed to a --tolerance, not in --segments",
                ));
            }
            _ => {}
        }
        if !is_flat(&drawing) {
            if let count @ 1.. = drawing.batch.path_count() {
                report::warning(
                    &name,
                    format_args!("curves were skipped: {count}; `casteljau flatten` takes those"),
                );
            } else if drawing.surfaces.is_empty() && !has_faces {
                report::warning(
                    &name,
                    "there is nothing to draw: it has no surfaces and nothing to fill",
                );
            }
            if self.extrude.is_some() && (has_faces || !drawing.surfaces.is_empty()) {
                report::warning(&name, "--extrude is for drawings and text, so it is not used");
            }
        }
        Ok(drawing)
    }

    /// Fills a drawing so that it keeps `tolerance` in a file of this `format`.
    fn fill(
        &self,
        drawing: &mut Drawing,
        tolerance: f64,
        format: MeshFormat,
        tessellator: &mut Tessellator,
    ) -> Result<casteljau::Polylines, casteljau::Error> {
        let corners = drawing
            .batch
            .bounds()
            .into_iter()
            .flat_map(|bounds| bounds.min.into_iter().chain(bounds.max));
        let magnitude = corners.chain(self.extrude).fold(0.0, |max, x| x.abs().max(max));
        let rounding = if matches!(format, MeshFormat::Stl | MeshFormat::Glb) {
            f64::from(f32::EPSILON) * magnitude
        } else {
            0.0
        };
        let options = FillOptions::tolerance(
            tolerance - rounding.clamp(ROUNDING_SHARE * tolerance, tolerance / 2.0),
        );
        let options = self.extrude.into_iter().fold(options, FillOptions::with_height);
        drawing.fill(tessellator, &options.with_max_vertices(self.running.max_vertices))
    }
}
