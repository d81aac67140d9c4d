//! Reads the files that the command is given.

use std::fs::File;
use std::path::Path;

use casteljau::View;
use casteljau::formats::{self, Drawing, ReadOptions};

use super::failure::Failure;
use super::report;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads a file of curves or of solids with edges, or standard input for `-`, and shows its warnings.
pub fn curves(path: &Path, options: &ReadOptions) -> Result<Drawing, Failure> {
    let mut drawing = read(path, options)?;
    let paths = drawing.batch.path_count();
    drawing.take_edges_as_curves().map_err(|error| Failure::of(name(path), error))?;
    show_warnings(path, &mut drawing);
    let faces = if drawing.batch.path_count() == paths { drawing.brep.face_count() } else { 0 };
    let advice = "`casteljau mesh` takes those";
    match drawing.surfaces.surface_count() + faces {
        0 => {}
        _ if drawing.batch.is_empty() => {
            return Err(Failure::of(
                name(path),
                format_args!("the file holds surfaces, and no curves or edges; {advice}"),
            ));
        }
        count => {
            report::warning(name(path), format_args!("surfaces were skipped: {count}; {advice}"))
        }
    }
    Ok(drawing)
}

/// Reads a view file, or standard input for `-`.
pub fn view(path: &Path) -> Result<View, Failure> {
    let view = match is_stdin(path) {
        true => formats::read_view(std::io::stdin().lock()),
        false => formats::read_view(File::open(path).map_err(|e| Failure::of(name(path), e))?),
    };
    view.map_err(|error| Failure::of(name(path), error))
}

pub fn show_warnings(path: &Path, drawing: &mut Drawing) {
    drawing.warnings.drain(..).for_each(|warning| report::warning(name(path), warning));
}

/// Reads a file, or standard input for `-`, and shows its warnings.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Drawing, Failure> {
    let drawing = match is_stdin(path) {
        true => formats::read_stream(std::io::stdin().lock(), options),
        false => formats::read_file(path, options),
    };
    let mut drawing = drawing.map_err(|error| Failure::of(name(path), error))?;
    show_warnings(path, &mut drawing);
    Ok(drawing)
}
