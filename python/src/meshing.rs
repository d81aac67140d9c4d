//! Meshes surfaces, solids and fills.
//!
//! The mesh may later be rounded to `f32`: for an array of that type, or in STL or GLB. So a little of the
//! tolerance is set aside for that. It is [`SPARE`], unless the caller has asked for `f32`.

use std::borrow::Cow;

use casteljau::formats::{Drawing, FillOptions, MeshFormat};
use casteljau::{BrepOptions, Error, FlattenOptions, MeshOptions, Tessellator};
use pyo3::FromPyObject;

use crate::failure::{Failure, Result};
use crate::limits::{Limits, VertexLimit};
use crate::mesh::{Mesh, Promise, Triangles};
use crate::names;
use crate::stored::Annotations;
use crate::surfaces::{Shape, Surfaces};
use crate::workers::Tools;

/// The share of the tolerance that rounding to `f32` may always take.
const SPARE: f64 = 1.0 / 256.0;

/// The most memory that a vertex takes while it is planned: on a whole surface, on a trimmed face, and on an
/// outline that is filled.
const WHOLE_BYTES: usize = 128;
const TRIMMED_BYTES: usize = 512;
const OUTLINE_BYTES: usize = 1024;

/// How many faces that were left out a warning names.
const LISTED_FACES: usize = 20;

/// The arguments of `Surfaces.mesh`. At most one of the first two is given.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Meshing {
    tolerance: Option<f64>,
    segments: Option<u64>,
    backend: String,
    angle: Option<f64>,
    keep_going: bool,
    single: bool,
    limits: Limits,
}

impl Meshing {
    pub fn run(&self, tools: &mut Tools, surfaces: &Surfaces) -> Result<Mesh> {
        let (mut drawing, shape) = (Cow::Borrowed(&surfaces.drawing), surfaces.shape);
        if shape != Shape::Whole && self.segments.is_some() {
            let cause = "trims, solids and fills are meshed to a tolerance, not in segments";
            return Err(Failure::value(cause));
        }
        let (triangles, promise) =
            tools.on(names::backend(&self.backend)?, |tessellator| match shape {
                Shape::Whole => self.whole(tessellator, &drawing),
                Shape::Bodies => self.bodies(tessellator, &drawing, self.tolerance),
                Shape::Filled { height } => {
                    let tolerance = self.fill(tessellator, drawing.to_mut(), height)?;
                    self.bodies(tessellator, &drawing, Some(tolerance))
                }
            })?;
        tools.warnings.extend_from_slice(&drawing.warnings);
        warn_of_losses(tools, &triangles, promise);
        Ok(Mesh::new(triangles, promise, Annotations::of(&drawing)))
    }

    fn whole(
        &self,
        tessellator: &mut Tessellator,
        drawing: &Drawing,
    ) -> Result<(Triangles, Option<Promise>)> {
        let (batch, limit) = (&drawing.surfaces, self.limits.at(WHOLE_BYTES));
        let (options, promise) = match self.segments {
            Some(segments) => (MeshOptions::segments(segments), None),
            None => {
                let tolerance =
                    self.tolerance.unwrap_or_else(|| MeshOptions::default_tolerance(batch));
                let stl = MeshFormat::Stl.rounding(batch);
                let is_spared = stl <= SPARE * tolerance;
                let glb = if is_spared { stl } else { MeshFormat::Glb.rounding(batch) };
                let spare = match (is_spared, self.single) {
                    (true, _) => stl,
                    (false, true) => checked_for_f32(stl, tolerance)?,
                    (false, false) => SPARE * tolerance,
                };
                let promise = Promise { tolerance, spare, stl, glb };
                (MeshOptions::tolerance(tolerance - spare), Some(promise))
            }
        };
        let mesh = tessellator.mesh(batch, &options.with_max_vertices(limit.vertices));
        let mesh = mesh.map_err(|error| explain(error, promise.map(|it| it.tolerance), limit))?;
        Ok((Triangles::Whole(mesh), promise))
    }

    /// How far `f32` moves the vertices is found from the mesh, so it may take a second one to allow for that.
    fn bodies(
        &self,
        tessellator: &mut Tessellator,
        drawing: &Drawing,
        tolerance: Option<f64>,
    ) -> Result<(Triangles, Option<Promise>)> {
        let (brep, limit) = (&drawing.brep, self.limits.at(TRIMMED_BYTES));
        let tolerance = tolerance.unwrap_or_else(|| tessellator.default_brep_tolerance(brep));
        let mut spare = SPARE * tolerance;
        loop {
            let options = BrepOptions::tolerance(tolerance - spare)
                .with_keep_going(self.keep_going)
                .with_max_vertices(limit.vertices);
            let options = self.angle.into_iter().fold(options, BrepOptions::with_angle);
            let mesh = tessellator.mesh_brep(brep, &options);
            let mesh = mesh.map_err(|error| explain(error, Some(tolerance), limit))?;
            let [stl, glb] = [MeshFormat::Stl, MeshFormat::Glb].map(|it| it.brep_rounding(&mesh));
            if !self.single || stl <= spare {
                return Ok((Triangles::Bodies(mesh), Some(Promise { tolerance, spare, stl, glb })));
            }
            spare = checked_for_f32(1.01 * stl, tolerance)?;
        }
    }

    /// Adds the body that the curves enclose to the drawing, and gives the tolerance.
    fn fill(
        &self,
        tessellator: &mut Tessellator,
        drawing: &mut Drawing,
        height: Option<f64>,
    ) -> Result<f64> {
        let default = || 10.0 * FlattenOptions::default_tolerance(&drawing.batch);
        let (tolerance, limit) =
            (self.tolerance.unwrap_or_else(default), self.limits.at(OUTLINE_BYTES));
        // `bodies` cannot make the outlines finer, so all that it may set aside is left to it here.
        let share = if self.single { 0.5 } else { 1.0 - SPARE };
        let options = FillOptions::tolerance(share * tolerance).with_max_vertices(limit.vertices);
        let options = height.into_iter().fold(options, FillOptions::with_height);
        let filled = drawing.fill(tessellator, &options);
        filled.map_err(|error| explain(error, Some(tolerance), limit))?;
        match drawing.brep.is_empty() {
            true => Err(Failure::value("the curves enclose no area to fill")),
            false => Ok(tolerance),
        }
    }
}

/// Refuses a `rounding` that would take more than half of the tolerance.
fn checked_for_f32(rounding: f64, tolerance: f64) -> Result<f64> {
    if rounding <= tolerance / 2.0 {
        return Ok(rounding);
    }
    Err(Failure::Value(format!(
        "the tolerance {tolerance:e} is too small for float32, which moves vertices by up to \
         {rounding:.1e}"
    )))
}

/// Puts an error in the caller's terms. The library was given less than the `whole` tolerance.
fn explain(error: Error, whole: Option<f64>, limit: VertexLimit) -> Failure {
    match (error, whole) {
        (Error::ToleranceTooSmall { tolerance, least, arithmetic, .. }, Some(whole)) => {
            let least = 1.06 * least * whole / tolerance;
            Failure::Value(format!(
                "the tolerance {whole:e} is too small to prove in {arithmetic}; \
                 the least that can be proven is {least:.1e}"
            ))
        }
        (error @ Error::Face(_), _) => {
            Failure::Value(format!("{error}; keep_going=True meshes the other faces"))
        }
        (error, _) => limit.explain(error),
    }
}

fn warn_of_losses(tools: &mut Tools, triangles: &Triangles, promise: Option<Promise>) {
    match triangles {
        Triangles::Whole(mesh) => {
            if let skipped @ 1.. = mesh.skipped_patches() {
                tools.warn(format_args!("patches without area were skipped: {skipped}"));
            }
        }
        Triangles::Bodies(mesh) => {
            if let count @ 1.. = mesh.failures().len() {
                let listed = mesh.failures().iter().take(LISTED_FACES);
                let listed = listed.fold(String::new(), |all, face| format!("{all}\n  {face}"));
                tools.warn(format_args!(
                    "faces that cannot be meshed were left out: {count}{listed}"
                ));
            }
            if promise.is_some_and(|promise| mesh.gap() > promise.tolerance) {
                tools.warn(format_args!(
                    "the mesh follows edges and vertices that the file has up to {:.3e} off their \
                     faces and edges, and that comes on top of the tolerance",
                    mesh.gap()
                ));
            }
        }
    }
}
