//! The colour and the line type of an entity, which it may take from its layer or its INSERT.

use super::line_type::scale;
use super::record::Record;
use crate::formats::{Colour, dxf_colours};

/// The index of the line type without gaps, among the document's.
pub(super) const CONTINUOUS: usize = 0;

/// The colour index that stands for BYBLOCK, and the one that it gives outside any block.
const BY_BLOCK: i64 = 0;
const FOREGROUND: i64 = 7;

#[derive(Clone, Copy)]
enum Source<T> {
    ByLayer,
    ByBlock,
    Own(T),
}

/// What an entity says of how it is drawn.
pub(super) struct Style {
    colour: Source<Colour>,
    /// The index of a line type.
    line_type: Source<u32>,
    pub line_type_scale: f64,
}

/// How a layer, or an entity in its place, is drawn.
#[derive(Clone, Copy, Default)]
pub(super) struct Pen {
    pub colour: Option<Colour>,
    pub line_type: usize,
}

impl Style {
    /// `line_type` gives the index of a named line type.
    pub fn of<'a>(record: &Record<'a>, line_type: impl FnOnce(&'a [u8]) -> usize) -> Self {
        let colour = match (colour(record), record.number(62)) {
            (Some(colour), _) => Source::Own(colour),
            (_, Some(index)) if index as i64 == BY_BLOCK => Source::ByBlock,
            _ => Source::ByLayer,
        };
        let line_type = match record.text(6) {
            name if name.is_empty() || name.eq_ignore_ascii_case(b"BYLAYER") => Source::ByLayer,
            name if name.eq_ignore_ascii_case(b"BYBLOCK") => Source::ByBlock,
            name => Source::Own(line_type(name) as u32),
        };
        Self { colour, line_type, line_type_scale: scale(record.number(48)) }
    }

    /// The pen of an entity that is drawn on `layer`, within an INSERT that has the pen `block`.
    pub fn pen(&self, layer: Pen, block: Pen) -> Pen {
        Pen {
            colour: match self.colour {
                Source::ByLayer => layer.colour,
                Source::ByBlock => block.colour,
                Source::Own(colour) => Some(colour),
            },
            line_type: match self.line_type {
                Source::ByLayer => layer.line_type,
                Source::ByBlock => block.line_type,
                Source::Own(line_type) => line_type as usize,
            },
        }
    }
}

impl Pen {
    /// What BYBLOCK gives outside any block.
    pub fn of_model_space() -> Self {
        Self { colour: dxf_colours::of_index(FOREGROUND), line_type: CONTINUOUS }
    }
}

/// The true colour of an entity or a layer, or else that of its index, which a layer that is switched
/// off has negated.
pub(super) fn colour(record: &Record) -> Option<Colour> {
    let true_colour = record.number(420).map(|value| {
        let [.., red, green, blue] = (value as i64).to_be_bytes();
        Colour::from_rgb([red, green, blue])
    });
    true_colour.or_else(|| dxf_colours::of_index(record.integer(62).saturating_abs()))
}
