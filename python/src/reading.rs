//! Turns the bytes of a file into `Curves` or `Surfaces`.

use casteljau::formats::{self, Drawing, Effect, ReadOptions, Unit};
use casteljau::{FlattenOptions, MeshOptions};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::curves::Curves;
use crate::failure::{Failure, Result};
use crate::limits::Limits;
use crate::surfaces::{Shape, Surfaces};
use crate::{names, workers};

/// About the memory that a curve or a patch takes while it is read.
const PIECE_BYTES: usize = 256;

/// The options of `read`, which are the command's. Stored pickles hold them, so a later one needs a default.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    kind: Option<String>,
    unit: Option<String>,
    input_unit: Option<String>,
    dpi: Option<f64>,
    page: Option<usize>,
    layer: Vec<String>,
    skip_layer: Vec<String>,
    apply: Vec<String>,
    join: bool,
    /// Of `join`.
    gap: Option<f64>,
    text: Option<String>,
    face: Option<u32>,
    variation: Vec<(String, f64)>,
    ignore_trims: bool,
    extrude: Option<f64>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Curves,
    Surfaces,
}

enum Content {
    Curves(Curves),
    Surfaces(Box<Surfaces>),
}

/// Reads the `bytes` of the file `name`. Unless it is `quiet`, it issues the readers' warnings.
#[pyfunction]
pub fn read(
    py: Python,
    name: &str,
    bytes: &[u8],
    options: Reading,
    limits: Limits,
    quiet: bool,
) -> PyResult<Py<PyAny>> {
    let kinds = [("curves", Kind::Curves), ("surfaces", Kind::Surfaces)];
    let kind = options.kind.as_ref().map(|kind| names::choose("kind", kind, kinds)).transpose()?;
    let kind = kind.or(options.extrude.map(|_| Kind::Surfaces));
    let unit = unit("unit", &options.unit)?;
    let for_reader = options.for_reader(unit, kind, limits)?.with_name(name);
    let content = workers::run(py, |tools| {
        let mut warnings = Vec::new();
        let content = formats::read(bytes, &for_reader)
            .map_err(Failure::from)
            .and_then(|drawing| options.content(drawing, unit, kind, &mut warnings));
        let shown = warnings.iter().filter(|_| !quiet);
        tools.warnings.extend(shown.map(|warning| format!("{name}: {warning}")));
        content.map_err(|failure| failure.in_file(name))
    });
    match content? {
        Content::Curves(curves) => curves.into_py_any(py),
        Content::Surfaces(surfaces) => (*surfaces).into_py_any(py),
    }
}

fn unit(option: &str, symbol: &Option<String>) -> Result<Option<Unit>> {
    let units = Unit::ALL.iter().map(|unit| (unit.symbol(), *unit));
    symbol.as_ref().map(|symbol| names::choose(option, symbol, units)).transpose()
}

impl Reading {
    fn for_reader(
        &self,
        output_unit: Option<Unit>,
        kind: Option<Kind>,
        limits: Limits,
    ) -> Result<ReadOptions> {
        let pieces = limits.at(PIECE_BYTES).vertices;
        let mut options = ReadOptions::default()
            .with_fills(kind == Some(Kind::Surfaces))
            .with_ignore_trims(self.ignore_trims)
            .with_limit_of(&FlattenOptions::default().with_max_vertices(pieces))
            .with_mesh_limit_of(&MeshOptions::default().with_max_vertices(pieces));
        for name in &self.apply {
            let single = Effect::ALL.chunks(1).map(|effect| (effect[0].name(), effect));
            let effects = names::choose("apply", name, single.chain([("all", Effect::ALL)]))?;
            options = effects.iter().copied().fold(options, ReadOptions::with_effect);
        }
        for layer in &self.layer {
            options = options.with_layer(layer);
        }
        for layer in &self.skip_layer {
            options = options.with_skipped_layer(layer);
        }
        for (axis, value) in &self.variation {
            options = options.with_variation(axis, *value);
        }
        // A result in px does not depend on their size, so the reader need not warn of its guess.
        if let Some(dpi) = (output_unit == Some(Unit::Px)).then_some(96.0).or(self.dpi) {
            options = options.with_dpi(dpi);
        }
        if let Some(unit) = unit("input_unit", &self.input_unit)? {
            options = options.with_input_unit(unit);
        }
        let options = self.page.into_iter().fold(options, ReadOptions::with_page);
        let options = self.face.into_iter().fold(options, ReadOptions::with_face);
        Ok(self.text.iter().fold(options, ReadOptions::with_text))
    }

    /// What the caller gets of a drawing. Without a `kind`, that is its surfaces if it has any.
    fn content(
        &self,
        mut drawing: Drawing,
        unit: Option<Unit>,
        kind: Option<Kind>,
        warnings: &mut Vec<String>,
    ) -> Result<Content> {
        let faces = drawing.surfaces.surface_count() + drawing.brep.placed_face_count();
        let kind = kind.unwrap_or(if faces > 0 { Kind::Surfaces } else { Kind::Curves });
        if kind == Kind::Curves {
            keep_curves(&mut drawing)?;
        }
        unit.map_or(Ok(()), |unit| drawing.convert(unit))?;
        if self.join && (kind == Kind::Curves || faces == 0) {
            let default = || FlattenOptions::default_tolerance(&drawing.batch);
            let gap = self.gap.unwrap_or_else(default);
            drawing.join(gap)?;
        }
        warnings.append(&mut drawing.warnings);
        if kind == Kind::Curves {
            return Ok(Content::Curves(drawing.into()));
        }
        let shape = match (faces, drawing.batch.path_count(), drawing.brep.is_empty()) {
            (0, 1.., _) => Shape::Filled { height: self.extrude },
            (0, 0, false) => {
                return Err(Failure::value("the file holds only wires; kind='curves' takes those"));
            }
            (0, 0, true) => {
                warnings.push("it has no surfaces and nothing to fill".into());
                Shape::Whole
            }
            (_, paths, is_whole) => {
                if paths > 0 {
                    warnings
                        .push(format!("curves were skipped: {paths}; kind='curves' takes those"));
                }
                if self.extrude.is_some() || self.join {
                    warnings.push("extrude and join are for drawings, and are not used".into());
                }
                if is_whole { Shape::Whole } else { Shape::Bodies }
            }
        };
        Ok(Content::Surfaces(Box::new(Surfaces { drawing, shape })))
    }
}

/// Leaves a drawing with its curves, or else with the edges of its bodies as curves.
fn keep_curves(drawing: &mut Drawing) -> Result<()> {
    let before = drawing.batch.path_count();
    drawing.take_edges_as_curves()?;
    let (brep, surfaces) =
        (std::mem::take(&mut drawing.brep), std::mem::take(&mut drawing.surfaces));
    let has_edges = drawing.batch.path_count() != before;
    let skipped = surfaces.surface_count() + if has_edges { 0 } else { brep.face_count() };
    let advice = "kind='surfaces' takes those";
    match (skipped, drawing.batch.is_empty()) {
        (0, false) => {}
        (0, true) => drawing.warnings.push("it has no curves".into()),
        (_, false) => drawing.warnings.push(format!("surfaces were skipped: {skipped}; {advice}")),
        (_, true) => return Err(Failure::Value(format!("the file holds surfaces; {advice}"))),
    }
    Ok(())
}
