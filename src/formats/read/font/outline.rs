//! Decodes one glyph without rounding it to whole units, and adds it to a drawing.

use std::sync::Arc;

use glam::{DAffine2, DVec2};
use read_fonts::mem::with_scratch;
use read_fonts::model::glyph::outline::cff::CffGlyph;
use read_fonts::model::glyph::outline::glyf::GlyfGlyph;
use read_fonts::model::glyph::outline::{
    DrawMemory, DrawOptions, OutlineGlyph, OutlineGlyphs, PathContourStart, PathSink,
};
use read_fonts::ps::charstring::{CommandSink, NopFilterSink};
use read_fonts::tables::glyf::outline::{Buffers, ScaleF32};
use read_fonts::types::{Fixed, GlyphId};

use super::composite;
use crate::formats::read::net::check_pieces;
use crate::formats::{Drawing, Label};
use crate::geometry::{Batch, CurveError};

/// No real glyph has this many path commands, but nested subroutines can produce any number.
const MAX_COMMANDS: usize = 1 << 17;

#[derive(Clone, Copy)]
pub(super) enum Command {
    Move(DVec2),
    Line(DVec2),
    Quadratic([DVec2; 2]),
    Cubic([DVec2; 3]),
}

pub(super) struct Outline {
    name: Arc<str>,
    commands: Vec<Command>,
}

impl Outline {
    /// Decodes a glyph, or returns `None` if the glyph is damaged.
    pub fn of(source: &OutlineGlyphs, id: GlyphId) -> Option<Self> {
        let name = match source.font().glyph_name(id) {
            Some(name) => name.as_str().into(),
            None => format!("gid{}", id.to_u32()).into(),
        };
        let mut outline = Self { name, commands: Vec::with_capacity(128) };
        // The crate's own `draw` rounds as FreeType does.
        match source.get(id)? {
            OutlineGlyph::Glyf(glyph) => outline.true_type(&glyph)?,
            OutlineGlyph::Cff(glyph) => outline.charstring(&glyph)?,
            other => {
                _ = other.draw(&DrawOptions::default(), DrawMemory::Scratch, &mut outline).ok()?
            }
        }
        (outline.commands.len() < MAX_COMMANDS).then_some(outline)
    }

    fn true_type(&mut self, glyph: &GlyfGlyph) -> Option<()> {
        let (font, lengths) = (glyph.font(), glyph.plan().buffer_lengths::<ScaleF32>());
        let scale = ScaleF32::new(None, font.units_per_em());
        with_scratch(lengths.packed_len::<ScaleF32>(), |memory| {
            let buffers = Buffers::from_bytes(memory, &lengths).ok()?;
            let loaded = glyph.plan().load(&font, &scale, buffers, None).ok()?;
            match composite::exact_points(font, glyph.glyph(), &loaded) {
                Some(points) => composite::trace(&points, &loaded, |command| self.push(command)),
                None => loaded.to_path(PathContourStart::default(), self).then_some(()),
            }
        })
    }

    fn charstring(&mut self, glyph: &CffGlyph) -> Option<()> {
        let (font, subfont) = (glyph.cff_font(), glyph.subfont());
        // The scale is in 64ths.
        let transform = font.transform(subfont, None);
        let scale = transform.scale.map_or(1.0, |scale| scale.to_f64() / 64.0);
        let matrix = transform.matrix.elements().map(|entry| entry.to_f64() * scale);
        let mut sink = Charstring { outline: self, matrix: DAffine2::from_cols_array(&matrix) };
        let (id, coordinates) = (glyph.glyph(), glyph.normalized_coords());
        font.evaluate_charstring(subfont, id, coordinates, &mut NopFilterSink::new(&mut sink))
            .ok()
            .map(drop)
    }

    fn push(&mut self, command: Command) {
        if self.commands.len() < MAX_COMMANDS {
            self.commands.push(command);
        }
    }

    pub fn add_to(self, drawing: &mut Drawing, origin: DVec2) -> Result<(), String> {
        check_pieces(drawing.batch.curve_count() + self.commands.len())?;
        for contour in self.commands.chunk_by(|_, next| !matches!(next, Command::Move(_))) {
            add_contour(&mut drawing.batch, contour, origin).map_err(|e| e.fault.to_string())?;
        }
        let label = Label { name: Some(self.name), ..Label::default() };
        drawing.labels.resize(drawing.batch.path_count(), label);
        Ok(())
    }
}

/// Adds a contour, which is closed whether the font says so or not.
fn add_contour(batch: &mut Batch, contour: &[Command], origin: DVec2) -> Result<(), CurveError> {
    let translate = |point: DVec2| (point + origin).to_array();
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

fn point(x: f32, y: f32) -> DVec2 {
    DVec2::new(x.into(), y.into())
}

impl PathSink for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.push(Command::Move(point(x, y)));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.push(Command::Line(point(x, y)));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.push(Command::Quadratic([point(x1, y1), point(x, y)]));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.push(Command::Cubic([point(x1, y1), point(x2, y2), point(x, y)]));
    }

    fn close(&mut self) {}
}

/// Takes the 16.16 numbers of a charstring, and applies the font's matrix.
struct Charstring<'a> {
    outline: &'a mut Outline,
    matrix: DAffine2,
}

impl Charstring<'_> {
    fn point(&self, x: Fixed, y: Fixed) -> DVec2 {
        self.matrix.transform_point2(DVec2::new(x.to_bits().into(), y.to_bits().into()) / 65536.0)
    }
}

impl CommandSink for Charstring<'_> {
    fn move_to(&mut self, x: Fixed, y: Fixed) {
        self.outline.push(Command::Move(self.point(x, y)));
    }

    fn line_to(&mut self, x: Fixed, y: Fixed) {
        self.outline.push(Command::Line(self.point(x, y)));
    }

    fn curve_to(&mut self, x1: Fixed, y1: Fixed, x2: Fixed, y2: Fixed, x: Fixed, y: Fixed) {
        self.outline.push(Command::Cubic([
            self.point(x1, y1),
            self.point(x2, y2),
            self.point(x, y),
        ]));
    }

    fn close(&mut self) {}
}
