//! Reads the files that the command is given.

use std::fs::File;
use std::path::Path;

use casteljau::View;
use casteljau::formats::{self, Drawing, ReadOptions};

use crate::failure::Failure;
use crate::report;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call an input.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads a file of curves, or standard input for `-`, and shows its warnings.
pub fn curves(path: &Path, options: &ReadOptions) -> Result<Drawing, Failure> {
    let drawing = read(path, options)?;
    skip_other_kind(
        path,
        drawing.surfaces.surface_count(),
        "surfaces",
        "mesh",
        drawing.batch.is_empty(),
    )?;
    Ok(drawing)
}

/// Reads a file of surfaces, or standard input for `-`, and shows its warnings.
pub fn surfaces(path: &Path, options: &ReadOptions) -> Result<Drawing, Failure> {
    let drawing = read(path, options)?;
    skip_other_kind(
        path,
        drawing.batch.path_count(),
        "curves",
        "flatten",
        drawing.surfaces.is_empty(),
    )?;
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

/// Warns that `count` curves or surfaces were skipped, and names the `command` that takes them. If
/// they are `alone` in the file, that is an error instead.
fn skip_other_kind(
    path: &Path,
    count: usize,
    kind: &str,
    command: &str,
    alone: bool,
) -> Result<(), Failure> {
    let advice = format!("`casteljau {command}` takes those");
    if count > 0 && alone {
        return Err(Failure::of(name(path), format_args!("the file holds {kind}; {advice}")));
    } else if count > 0 {
        report::warning(name(path), format_args!("{kind} were skipped: {count}; {advice}"));
    }
    Ok(())
}

pub fn show_warnings(path: &Path, drawing: &mut Drawing) {
    drawing.warnings.drain(..).for_each(|warning| report::warning(name(path), warning));
}

fn read(path: &Path, options: &ReadOptions) -> Result<Drawing, Failure> {
    let drawing = match is_stdin(path) {
        true => formats::read_stream(std::io::stdin().lock(), options),
        false => formats::read_file(path, options),
    };
    let mut drawing = drawing.map_err(|error| Failure::of(name(path), error))?;
    show_warnings(path, &mut drawing);
    Ok(drawing)
}
