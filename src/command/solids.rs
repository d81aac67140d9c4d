//! The part of `casteljau mesh` for trimmed faces, solids and fills.

use std::collections::HashSet;

use casteljau::formats::{Drawing, MeshFormat, write_brep_mesh};
use casteljau::{BrepMesh, BrepOptions, Tessellator};

use super::failure::Failure;
use super::job::Job;
use super::mesh::{Mesh, closedness, moves_vertices, too_small};
use super::mesh_inputs::Inputs;
use super::progress::Progress;
use super::report::{self, counted};

/// The share of the tolerance that is first set aside for a format's `f32` numbers.
pub const ROUNDING_SHARE: f64 = 1.0 / 256.0;

/// How many faces that were left out a warning names.
const LISTED_FACES: usize = 100;

impl Mesh {
    /// Meshes and writes the bodies of a drawing, and says what was done.
    pub fn bodies(
        &self,
        job: &Job,
        Inputs { drawing, fill_tolerance, mut verification }: Inputs,
        format: MeshFormat,
        tessellator: &mut Tessellator,
        progress: &mut Progress,
    ) -> Result<String, Failure> {
        let (brep, mut output) = (&drawing.brep, job.target.open()?);
        progress.phase("mesh");
        let tolerance = self
            .tolerance
            .or(fill_tolerance)
            .unwrap_or_else(|| tessellator.default_brep_tolerance(brep));
        let mesh = self.within_rounding(job, format, tolerance, |tolerance| {
            let options = BrepOptions::tolerance(tolerance)
                .with_keep_going(self.keep_going)
                .with_max_vertices(self.running.max_vertices);
            let options = self.angle.into_iter().fold(options, BrepOptions::with_angle);
            tessellator.mesh_brep_with_progress(brep, &options, |done, of| {
                progress.advance_faces(done, of)
            })
        })?;
        if let failures @ [_, ..] = mesh.failures() {
            let lines: String = failures
                .iter()
                .take(LISTED_FACES)
                .map(|failure| format!("\n  {failure}"))
                .collect();
            report::warning(
                job.name(),
                format_args!(
                    "faces that cannot be meshed were left out: {}{lines}",
                    failures.len()
                ),
            );
        }
        let [promise, gap] =
            [tolerance, mesh.gap()].map(|length| report::length(length) + &self.unit_of(&drawing));
        if mesh.gap() > tolerance {
            let cause = "the file's own edges are off their faces, or its vertices off their edges, by up to";
            report::warning(
                job.name(),
                format_args!(
                    "{cause} {gap}; the mesh follows them, so that comes on top of the tolerance"
                ),
            );
        }
        if format == MeshFormat::Stl
            && fill_tolerance.is_some()
            && let count @ 1.. = lost_in_f32(mesh.bodies().positions())
        {
            report::warning(
                &job.target,
                format_args!(
                    "corners fall on others in the f32 numbers of stl, so the file may not be manifold: \
                     {count}; obj and ply keep f64"
                ),
            );
        }
        if self.running.verify {
            progress.phase("verify");
            verification
                .merge(&casteljau::verify_brep(brep, &mesh).map_err(|error| job.failure(error))?);
            report::verification(job, &verification)?;
        }
        progress.phase("write");
        write_brep_mesh(&mut output, format, &drawing, &mesh)
            .map_err(|error| job.target.failure(&error))?;
        job.target.commit(output)?;

        let objects =
            mesh.instances().iter().filter(|instance| mesh.faces(instance.body).len() > 0).count();
        Ok(format!(
            "{} of {} to {} in {}, {}, tolerance {promise}{}",
            counted(brep.placed_face_count(), "face", "faces"),
            counted(objects, "object", "objects"),
            counted(mesh.vertex_count(), "vertex", "vertices"),
            counted(mesh.triangle_count(), "triangle", "triangles"),
            closedness(mesh.open_edge_count()),
            if mesh.gap() > 1e-6 * tolerance {
                format!(" plus the file's own gap of {gap}")
            } else {
                String::new()
            },
        ))
    }

    /// The mesh that keeps `tolerance` once it is written. What the format's numbers take of that is found
    /// from the mesh. If too little was set aside for it, `make` is called again.
    fn within_rounding(
        &self,
        job: &Job,
        format: MeshFormat,
        tolerance: f64,
        mut make: impl FnMut(f64) -> Result<BrepMesh, casteljau::Error>,
    ) -> Result<BrepMesh, Failure> {
        let mut set_aside = ROUNDING_SHARE * tolerance;
        loop {
            let mesh = make(tolerance - set_aside).map_err(|error| match error {
                casteljau::Error::Face(_) => Failure::of(
                    job.name(),
                    format_args!("{error}; --keep-going writes the other faces"),
                ),
                casteljau::Error::ToleranceTooSmall { least, .. } => too_small(
                    job,
                    &report::length(tolerance),
                    &format!("the least that f64 can prove is {least:e}"),
                ),
                _ => job.failure(error),
            })?;
            match format.brep_rounding(&mesh) {
                rounding if rounding <= set_aside => return Ok(mesh),
                rounding if rounding <= tolerance / 2.0 => {
                    set_aside = (1.25 * rounding).min(tolerance / 2.0)
                }
                rounding => {
                    return Err(too_small(
                        job,
                        &report::length(tolerance),
                        &moves_vertices(format, &report::length(rounding)),
                    ));
                }
            }
        }
    }

    /// The symbol of the output's unit after a space, if it is known.
    fn unit_of(&self, drawing: &Drawing) -> String {
        let is_millimetres = drawing.millimetres_per_unit == Some([1.0; 2]);
        self.unit
            .map(|unit| unit.symbol())
            .or(is_millimetres.then_some("mm"))
            .map(|symbol| format!(" {symbol}"))
            .unwrap_or_default()
    }
}

/// How many fewer different points there are once they are rounded to `f32`.
fn lost_in_f32(positions: &[[f64; 3]]) -> usize {
    let different = |round: fn(f64) -> f64| {
        let points = positions.iter().map(|point| point.map(|x| (round(x) + 0.0).to_bits()));
        points.collect::<HashSet<_>>().len()
    };
    different(|x| x) - different(|x| f64::from(x as f32))
}
