//! Turns a record into an entity, and reads the LINE entity of the DXF Reference.

use super::insert::Insert;
use super::polyline::{self, Vertex};
use super::record::{Record, RecordHead};
use super::style::Style;
use super::{conic, hatch, spline};
use crate::formats::read::scene::Outline;
use crate::formats::read::{ReadError, Result};

pub(super) struct Entity<'a> {
    pub head: RecordHead<'a>,
    pub layer: usize,
    pub style: Style,
    pub is_invisible: bool,
    /// Whether its line type starts anew at each vertex.
    pub restarts_dashes: bool,
    pub content: Content,
}

pub(super) enum Content {
    /// Curves in the block's coordinates, with a warning if something is assumed or left out.
    Outline(Outline, Option<&'static str>),
    Insert(Box<Insert>),
    /// The entity draws nothing, and this warning says why.
    Skipped(&'static str),
    OtherType,
    /// A damaged entity, which is an error only if the entity is to be drawn.
    Invalid(Box<ReadError>),
}

impl Content {
    pub const NO_SIZE: Self = Self::Skipped("an entity without a size is skipped");

    /// Reads an entity. `vertices` follow a POLYLINE, and `block` gives the index of a named block.
    pub fn of<'a>(
        record: &Record<'a>,
        vertices: Vec<Result<Vertex>>,
        block: impl FnOnce(&'a [u8]) -> usize,
    ) -> Self {
        let content = match record.head {
            head if head.is("LINE") => line(record),
            head if head.is("ARC") => conic::arc(record),
            head if head.is("CIRCLE") => conic::circle(record),
            head if head.is("ELLIPSE") => conic::ellipse(record),
            head if head.is("LWPOLYLINE") => polyline::lightweight(record),
            head if head.is("POLYLINE") => polyline::with_vertices(record, vertices),
            head if head.is("SPLINE") => spline::spline(record),
            head if head.is("HATCH") => hatch::boundary(record),
            head if head.is("INSERT") => Insert::read(record, block(record.text(2))),
            _ => return Self::OtherType,
        };
        // A bad number is reported first, since it causes whatever else went wrong.
        record.check_numbers().and(content).unwrap_or_else(|error| Self::Invalid(error.into()))
    }
}

fn line(record: &Record) -> Result<Content> {
    let mut outline = Outline::default();
    outline.move_to(record.point(10)?);
    outline.line_to(record.point(11)?);
    Ok(Content::Outline(outline, None))
}
