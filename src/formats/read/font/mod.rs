//! Reads a font's unhinted outlines in font units (OpenType specification: `glyf`, `CFF `, `CFF2`).

mod composite;
mod layout;
mod open;
mod outline;
mod shaping;

use glam::DVec2;
use rayon::prelude::*;
use read_fonts::types::GlyphId;

use super::{ReadError, ReadOptions, Result};
use crate::formats::Drawing;
use crate::formats::paths::{FillRule, Filling};
use crate::geometry::IS_32_BIT;
use crate::interrupt::checkpoint;
use outline::Outline;

/// All threads decode a chunk of this many glyphs while one adds the previous chunk to the batch.
/// Two chunks of glyphs with the most commands allowed must fit in memory.
const GLYPHS_PER_CHUNK: usize = if IS_32_BIT { 32 } else { 512 };

/// A glyph and its origin.
type PlacedGlyph = (GlyphId, DVec2);

pub(super) fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing> {
    let mut drawing = Drawing::default();
    let font = open::face(bytes, options.face.unwrap_or(0)).map_err(ReadError::new)?;
    let font = open::instance(font, options, &mut drawing.warnings).map_err(ReadError::new)?;
    let source = font.outline_glyphs();
    if source.source().is_none() {
        return Err(ReadError::new("the font has no outlines, or their tables are damaged"));
    }
    let glyphs = match &options.text {
        Some(text) => layout::set(&font, text, options, &mut drawing.warnings)?,
        None => (0..font.num_glyphs()).map(|id| (GlyphId::new(id), DVec2::ZERO)).collect(),
    };
    let decode = |(id, _): &PlacedGlyph| Outline::of(&source, *id);
    let mut damaged = Vec::new();
    let mut add = |glyphs: &[PlacedGlyph], outlines: Vec<Option<Outline>>| {
        for (&(id, origin), outline) in glyphs.iter().zip(outlines) {
            checkpoint();
            let Some(outline) = outline else {
                damaged.push(id.to_u32());
                continue;
            };
            let added = outline.add_to(&mut drawing, origin);
            added.map_err(|cause| ReadError::at(format_args!("glyph {}", id.to_u32()), cause))?;
        }
        Ok(())
    };
    if glyphs.len() <= GLYPHS_PER_CHUNK {
        add(&glyphs, glyphs.iter().map(decode).collect())?;
    } else {
        // The loop runs inside the thread pool, so that no chunk waits for a thread to wake.
        rayon::scope(|_| {
            let mut ready = (&glyphs[..0], Vec::new());
            for chunk in glyphs.chunks(GLYPHS_PER_CHUNK) {
                let decode_all = || chunk.par_iter().map(decode).collect();
                let (added, outlines) = rayon::join(|| add(ready.0, ready.1), decode_all);
                ready = added.map(|()| (chunk, outlines))?;
            }
            add(ready.0, ready.1)
        })?;
    }
    if let [first, ..] = damaged[..] {
        let count = damaged.len();
        let warning = format!("damaged glyphs were skipped: {count}, from glyph {first} on");
        drawing.warnings.push(warning);
    }
    let glyphs = drawing.labels.chunk_by_mut(|a, b| a.name == b.name).filter(|_| options.fills);
    for (shape, contours) in glyphs.enumerate() {
        contours
            .iter_mut()
            .for_each(|label| label.filling = Some(Filling { shape, rule: FillRule::NonZero }));
    }
    Ok(drawing)
}
