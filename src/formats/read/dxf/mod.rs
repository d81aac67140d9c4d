//! Reads the curves of a DXF file (Autodesk's DXF Reference), as docs/dxf.md describes.

mod binary;
mod conic;
mod document;
mod draw;
mod entity;
mod fit;
mod group;
mod hatch;
mod header;
mod insert;
mod line_type;
mod lines;
mod names;
mod ocs;
mod polyline;
mod record;
mod selection;
mod spline;
mod style;

use std::borrow::Cow;

use self::document::Document;
use self::group::Groups;
use self::selection::Selection;
use super::{ReadError, ReadOptions, Result, encoding};
use crate::formats::Drawing;
use crate::geometry::Batch;

/// A drawing is plane if every z is within this share of its diagonal from 0.
const PLANE: f64 = 1e-9;

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing> {
    // Only UTF-16 and UTF-32 are decoded here. For other text, the header tells the code page.
    let is_utf16_or_32 = bytes.iter().take(4).any(|&byte| byte == 0);
    let decoded = if is_utf16_or_32 { encoding::decode(bytes) } else { Cow::Borrowed("") };
    let groups = Groups::new(if is_utf16_or_32 { decoded.as_bytes() } else { bytes });

    let document = Document::read(groups)?;
    let selection = Selection::of(&document, options)?;
    let mut drawing = draw::draw(&document, &selection, options)?;
    if is_nearly_plane(&drawing.batch) {
        drawing.batch = drawing.batch.scaled(&[1.0; 2]).map_err(ReadError::new)?;
    }
    let mut warnings = document.warnings.take(|position| document.file_kind.place(position));
    warnings.extend(selection.other_types());
    let millimetres_per_unit = document.header.millimetres_per_unit.map(|length| [length; 2]);
    Ok(Drawing {
        millimetres_per_unit,
        is_imperial: document.header.is_imperial,
        warnings,
        ..drawing
    })
}

fn is_nearly_plane(batch: &Batch) -> bool {
    let bounds = (batch.dimension() == 3).then(|| batch.bounds()).flatten();
    bounds.is_some_and(|it| it.max[2].max(-it.min[2]) <= PLANE * it.diagonal())
}
