//! Reads the geometry of an SVG file (W3C, SVG 2), as docs/svg.md describes.

mod cascade;
mod clip_path;
mod css;
mod draw;
mod layers;
mod length;
mod media;
mod page;
mod paint;
mod path;
mod plotter;
mod selectors;
mod shape;
mod style;
mod transform;
mod tree;
mod viewport;
mod xml;
mod xml_limits;

use glam::DAffine3;

use self::cascade::Cascade;
use self::layers::Layers;
use self::page::Page;
use self::plotter::Plotter;
use super::scene::{Canvas, Warnings};
use super::{ReadError, ReadOptions, Result};
use crate::formats::Drawing;

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing> {
    let text = xml::decode(bytes);
    xml::with_document(&text, |document, source| {
        let (warnings, root) = (&Warnings::default(), document.root_element());
        let window = page::window(root);
        let sheets = cascade::style_sheets(document, window, warnings);
        let mut cascade = Cascade::new(&sheets, window, text.len(), warnings);
        let page = Page::new(&cascade.style(root).map_err(|why| source.error(0, why))?, options);
        cascade.units = page.units;
        let picked = page.pick(root, options, warnings)?;
        let layers = Layers::of(root, &options.layers)?;
        let tree = tree::build(document, source, &cascade, &layers)?;
        let plotter = Plotter::new(options, picked, warnings);
        let drawing = draw::draw(&tree, &page, source, plotter)?;
        Ok(Drawing {
            millimetres_per_unit: Some(page.millimetres_per_unit.to_array()),
            px_length: page.px_length,
            page: picked.map(|page| [0.0, 0.0, page[2], page[3]]).or(page.area),
            y_down: true,
            warnings: warnings.take(|position| source.place(position)),
            ..drawing
        })
    })
}

/// Reads the value of a `d` attribute.
pub(super) fn read_path(data: &str) -> Result<Drawing> {
    let mut reading = path::Reading::default();
    let outline = path::from_data(data, &mut reading);
    if let Some(error) = reading.error {
        return Err(ReadError::new(format_args!("bad path data: {error}")));
    }
    let batch = Canvas::batch_of(&outline, &DAffine3::IDENTITY).map_err(ReadError::new)?;
    let points = reading.warnings.len() + usize::from(reading.has_dots);
    let warnings = Vec::from_iter((points > 0).then(|| path::LONE_POINT.into()));
    Ok(Drawing { y_down: true, warnings, ..Drawing::new(batch) })
}
