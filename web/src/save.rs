//! Tessellates a drawing as the command does, into the bytes of a file.

use std::io::{self, Write};

use casteljau::formats::{
    Drawing, MeshFormat, PolylineFormat, PolylineWriter, write_brep_mesh, write_mesh,
};
use casteljau::{BrepOptions, Error, FlattenOptions, MeshOptions, Tessellator};
use wasm_bindgen::prelude::*;

use crate::Result;

/// The result and its file are both held in the page's memory, which ends at 4 GiB.
const MAX_VERTICES: u64 = 5_000_000;
const MAX_BYTES: usize = 512 << 20;

/// A file to be downloaded.
#[wasm_bindgen(getter_with_clone)]
pub struct Saved {
    /// Its content.
    #[wasm_bindgen(readonly)]
    pub bytes: js_sys::Uint8Array,
    /// How many vertices it has.
    pub vertices: usize,
    /// The tolerance that it keeps.
    pub tolerance: f64,
    /// What the reader skipped, and what the format could not hold.
    pub warnings: Vec<String>,
}

/// The names of the formats for polylines. Each begins with its extension, as `dxf-r12` does.
#[wasm_bindgen(js_name = polylineFormats)]
pub fn polyline_formats() -> Vec<String> {
    PolylineFormat::ALL.iter().map(|format| format.name().into()).collect()
}

/// The extensions of the formats for a mesh.
#[wasm_bindgen(js_name = meshFormats)]
pub fn mesh_formats() -> Vec<String> {
    MeshFormat::ALL.iter().map(|format| format.extension().into()).collect()
}

pub async fn polylines(drawing: &Drawing, name: &str, tolerance: Option<f64>) -> Result<Saved> {
    let format = PolylineFormat::ALL.iter().find(|format| format.name() == name);
    let format = *format.ok_or("there is no such format for polylines")?;
    let tolerance = tolerance.unwrap_or_else(|| FlattenOptions::default_tolerance(&drawing.batch));
    let options = FlattenOptions::tolerance(tolerance).with_max_vertices(MAX_VERTICES);
    let polylines = Tessellator::new()?.flatten_async(&drawing.batch, &options).await;
    let (polylines, mut file) = (polylines.map_err(refusal)?, Memory::default());
    let mut writer = PolylineWriter::new(&mut file, format, drawing);
    writer.write(&polylines)?;
    let warnings = [drawing.warnings.clone(), writer.finish()?].concat();
    Ok(Saved { bytes: file.0[..].into(), vertices: polylines.vertex_count(), tolerance, warnings })
}

pub async fn mesh(drawing: &Drawing, extension: &str, tolerance: Option<f64>) -> Result<Saved> {
    let format = MeshFormat::ALL.iter().find(|format| format.extension() == extension);
    let (format, surfaces) =
        (*format.ok_or("there is no such format for a mesh")?, &drawing.surfaces);
    if !drawing.brep.is_empty() {
        return bodies(drawing, format, tolerance).await;
    }
    let tolerance = tolerance.unwrap_or_else(|| MeshOptions::default_tolerance(surfaces));
    // The tolerance holds for the file, so the rounding of its numbers is taken out of the mesh's.
    let rounding = format.rounding(surfaces);
    if tolerance > 0.0 && rounding > tolerance / 2.0 {
        return Err(too_small(format, rounding).into());
    }
    let left = if tolerance > 0.0 { tolerance - rounding } else { tolerance };
    let options = MeshOptions::tolerance(left).with_max_vertices(MAX_VERTICES);
    let mesh = Tessellator::new()?.mesh_async(surfaces, &options).await.map_err(refusal)?;
    let (mut file, mut warnings) = (Memory::default(), drawing.warnings.clone());
    write_mesh(&mut file, format, drawing, &mesh)?;
    if let skipped @ 1.. = mesh.skipped_patches() {
        warnings.push(format!("patches without area were skipped: {skipped}"));
    }
    Ok(Saved { bytes: file.0[..].into(), vertices: mesh.vertex_count(), tolerance, warnings })
}

/// The mesh of a drawing's solids and trimmed faces.
async fn bodies(drawing: &Drawing, format: MeshFormat, tolerance: Option<f64>) -> Result<Saved> {
    // The share of the tolerance that is left for the rounding of the file's numbers.
    const SET_ASIDE: f64 = 1.0 / 32.0;

    let mut tessellator = Tessellator::new()?;
    let tolerance = tolerance.unwrap_or_else(|| tessellator.default_brep_tolerance(&drawing.brep));
    let options =
        BrepOptions::tolerance((1.0 - SET_ASIDE) * tolerance).with_max_vertices(MAX_VERTICES);
    let mesh = tessellator.mesh_brep_async(&drawing.brep, &options).await.map_err(refusal)?;
    if format.brep_rounding(&mesh) > SET_ASIDE * tolerance {
        return Err(too_small(format, format.brep_rounding(&mesh)).into());
    }
    let (mut file, mut warnings) = (Memory::default(), drawing.warnings.clone());
    write_brep_mesh(&mut file, format, drawing, &mesh)?;
    if mesh.gap() > tolerance {
        warnings
            .push(format!("the file's own edges are off their faces by up to {:.1e}", mesh.gap()));
    }
    if let open @ 1.. = mesh.open_edge_count() {
        warnings.push(format!("the mesh has open edges: {open}"));
    }
    Ok(Saved { bytes: file.0[..].into(), vertices: mesh.vertex_count(), tolerance, warnings })
}

fn too_small(format: MeshFormat, rounding: f64) -> String {
    let cause =
        format!("the f32 numbers of {} move vertices by up to {rounding:.1e}", format.extension());
    format!("the tolerance is too small: {cause}; obj and ply keep f64")
}

/// The library's message, but without the advice to raise a limit that the page has no control for.
fn refusal(error: Error) -> String {
    match error {
        Error::TooManyVertices { limit, .. } => past_limit(&format!("{limit} vertices")),
        _ => error.to_string(),
    }
}

fn past_limit(limit: &str) -> String {
    format!(
        "the result is past the page's limit of {limit}; raise the tolerance, or use the command"
    )
}

/// A file in memory that fails where a `Vec` would end the page.
#[derive(Default)]
struct Memory(Vec<u8>);

impl Write for Memory {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > MAX_BYTES {
            return Err(io::Error::other(past_limit(&format!("{} MiB", MAX_BYTES >> 20))));
        }
        self.0.try_reserve(bytes.len())?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
