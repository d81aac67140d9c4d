//! Reads a font's unhinted outlines in font units (OpenType specification: `glyf`, `CFF `, `CFF2`).

use std::collections::BTreeSet;
use std::sync::Arc;

use rayon::prelude::*;
use skrifa::raw::{FileRef, FontRef};
use skrifa::{DrawMemory, Font, GlyphId, PathSink, ScalerFont};

use super::net::check_pieces;
use super::{ReadError, Result};
use crate::formats::{Drawing, Label, quoted};
use crate::geometry::{Batch, CurveError, IS_32_BIT};

/// All threads decode a chunk of this many glyphs while one adds the previous chunk to the batch.
/// Two chunks of glyphs with [`MAX_COMMANDS`] each must fit in memory.
const GLYPHS_PER_CHUNK: usize = if IS_32_BIT { 32 } else { 512 };

/// No real glyph has this many path commands, but nested subroutines can produce any number.
const MAX_COMMANDS: usize = 1 << 17;

pub(super) fn read(bytes: &[u8], face: u32, text: Option<&str>) -> Result<Drawing> {
    let font = open(bytes, face).map_err(ReadError::new)?;
    let scaler = ScalerFont::force_unhinted(font.clone(), None);
    if scaler.outline_source().is_none() {
        return Err(ReadError::new("the font has no outlines, or their tables are damaged"));
    }
    let mut drawing = Drawing::default();
    let glyphs = match text {
        Some(text) => lay_out(&font, text, &mut drawing.warnings),
        None => (0..font.num_glyphs()).map(|id| (GlyphId::new(id), [0.0; 2])).collect(),
    };
    let decode = |(id, _): &PlacedGlyph| Outline::of(&scaler, *id);
    let mut damaged = Vec::new();
    let mut add = |glyphs: &[PlacedGlyph], outlines: Vec<Option<Outline>>| {
        for (&(id, origin), outline) in glyphs.iter().zip(outlines) {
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
    Ok(drawing)
}

fn open(bytes: &[u8], face: u32) -> Result<Font, String> {
    let damaged = |error| format!("this is not a font, or it is damaged or ends early: {error}");
    let faces = match FileRef::new(bytes).map_err(damaged)? {
        FileRef::Font(_) => 1,
        FileRef::Collection(collection) => collection.len(),
    };
    if face >= faces {
        return Err(format!("there is no face {face}: the file has {faces}, counted from 0"));
    }
    let directory = FontRef::from_index(bytes, face).map_err(damaged)?;
    for table in directory.table_directory().table_records() {
        if u64::from(table.offset()) + u64::from(table.length()) > bytes.len() as u64 {
            return Err(format!("the file ends before its table `{}` does", table.tag()));
        }
    }
    Font::new(bytes.to_vec(), face).ok_or_else(|| "the font's tables are damaged".into())
}

/// A glyph and its origin.
type PlacedGlyph = (GlyphId, [f64; 2]);

/// Lays out the glyphs of `text` by their advances, each line below the last.
fn lay_out(font: &Font, text: &str, warnings: &mut Vec<String>) -> Vec<PlacedGlyph> {
    let leading = font.metrics().h_line().map_or(1.2 * f64::from(font.units_per_em()), |line| {
        line.ascender.to_f64() - line.descender.to_f64() + line.line_gap.to_f64()
    });
    let (charmap, metrics) = (font.charmap(), font.glyph_metrics());
    let (mut glyphs, mut missing) = (Vec::new(), BTreeSet::new());
    for (row, line) in text.lines().enumerate() {
        let mut x = 0.0;
        for character in line.chars() {
            let glyph = charmap.map_unicode(character).filter(|id| *id != GlyphId::NOTDEF);
            match glyph {
                Some(id) => glyphs.push((id, [x, 0.0 - row as f64 * leading])),
                None => drop(missing.insert(character)),
            }
            x += f64::from(metrics.h_advance(glyph.unwrap_or(GlyphId::NOTDEF)));
        }
    }
    if !missing.is_empty() {
        let (count, shown) = (missing.len(), quoted(&String::from_iter(missing)));
        warnings.push(format!("characters that the font lacks were left blank: {count}, {shown}"));
    }
    glyphs
}

#[derive(Clone, Copy)]
enum Command {
    Move([f32; 2]),
    Line([f32; 2]),
    Quadratic([[f32; 2]; 2]),
    Cubic([[f32; 2]; 3]),
}

struct Outline {
    name: Arc<str>,
    commands: Vec<Command>,
}

impl Outline {
    /// Decodes a glyph, or returns `None` if the glyph is damaged.
    fn of(scaler: &ScalerFont, id: GlyphId) -> Option<Self> {
        let name = match scaler.font().glyph_name(id) {
            Some(name) => name.as_str().into(),
            None => format!("gid{}", id.to_u32()).into(),
        };
        let mut outline = Self { name, commands: Vec::with_capacity(128) };
        scaler.outline(id)?.draw(DrawMemory::Scratch, &mut outline).ok()?;
        (outline.commands.len() < MAX_COMMANDS).then_some(outline)
    }

    fn push(&mut self, command: Command) {
        if self.commands.len() < MAX_COMMANDS {
            self.commands.push(command);
        }
    }

    fn add_to(self, drawing: &mut Drawing, origin: [f64; 2]) -> Result<(), String> {
        check_pieces(drawing.batch.curve_count() + self.commands.len())?;
        for contour in self.commands.chunk_by(|_, next| !matches!(next, Command::Move(_))) {
            add_contour(&mut drawing.batch, contour, origin).map_err(|e| e.fault.to_string())?;
        }
        let label = Label { name: Some(self.name), layer: None };
        drawing.labels.resize(drawing.batch.path_count(), label);
        Ok(())
    }
}

fn add_contour(batch: &mut Batch, contour: &[Command], origin: [f64; 2]) -> Result<(), CurveError> {
    let translate = |[x, y]: [f32; 2]| [f64::from(x) + origin[0], f64::from(y) + origin[1]];
    for command in contour {
        match *command {
            Command::Move(point) => batch.move_to(translate(point)),
            Command::Line(point) => batch.line_to(translate(point)),
            Command::Quadratic(points) => batch.curve_to(&points.map(translate)),
            Command::Cubic(points) => batch.curve_to(&points.map(translate)),
        }?;
    }
    batch.close()
}

impl PathSink for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.push(Command::Move([x, y]));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.push(Command::Line([x, y]));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.push(Command::Quadratic([[x1, y1], [x, y]]));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.push(Command::Cubic([[x1, y1], [x2, y2], [x, y]]));
    }

    // Every contour is closed, whether the font says so or not.
    fn close(&mut self) {}
}
