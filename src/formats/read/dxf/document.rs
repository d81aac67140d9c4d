//! Reads the HEADER, TABLES, BLOCKS and ENTITIES sections of the DXF Reference into a `Document`.

use glam::DVec3;

use super::entity::{Content, Entity};
use super::group::{FileKind, Groups};
use super::header::Header;
use super::line_type::LineType;
use super::names::Names;
use super::polyline::{self, Vertex};
use super::record::{Record, Records};
use super::style::{self, CONTINUOUS, Pen, Style};
use crate::formats::read::Result;
use crate::formats::read::scene::Warnings;

/// The index of layer 0. An entity of a block on this layer takes the layer of the INSERT.
pub(super) const LAYER_ZERO: usize = 0;

/// The index of the block that is drawn.
pub(super) const MODEL_SPACE: usize = 0;

const FROZEN_FLAG: i64 = 1;
const EXTERNAL_FLAG: i64 = 4;

#[derive(Default)]
pub(super) struct Layer {
    pub is_frozen: bool,
    pub is_off: bool,
    pub pen: Pen,
}

#[derive(Default)]
pub(super) struct Block<'a> {
    pub definition: Definition,
    pub base: DVec3,
    pub entities: Vec<Entity<'a>>,
}

#[derive(Default, Clone, Copy, PartialEq)]
pub(super) enum Definition {
    #[default]
    Missing,
    InAnotherFile,
    Here,
}

/// Where the entities that are being read belong.
#[derive(Clone, Copy)]
enum Owner {
    Block(usize),
    PaperSpace,
    /// The records are skipped: they are not entities, or their block is already defined.
    Nobody,
}

pub(super) struct Document<'a> {
    pub file_kind: FileKind,
    pub header: Header,
    pub layers: Names<'a, Layer>,
    pub blocks: Names<'a, Block<'a>>,
    pub line_types: Names<'a, LineType>,
    pub warnings: Warnings,
}

impl<'a> Document<'a> {
    pub fn read(groups: Groups<'a>) -> Result<Self> {
        let (file_kind, header) = (groups.file_kind(), Header::new(groups.is_utf8()));
        let (layers, blocks, line_types, warnings) = Default::default();
        let mut document = Self { file_kind, header, layers, blocks, line_types, warnings };
        document.layers.index(b"0", &document.header);
        document.blocks.index(b"*Model_Space", &document.header);
        document.line_types.index(b"Continuous", &document.header);
        document.line_types.items[CONTINUOUS] = LineType::continuous();
        document.read_sections(Records::new(groups)?)?;
        Ok(document)
    }

    fn read_sections(&mut self, mut records: Records<'a>) -> Result<()> {
        let (mut section, mut owner, mut has_entities) = (None, Owner::Nobody, false);
        while let Some(record) = records.next()? {
            let head = record.head;
            let warn = |cause| self.warnings.add(cause, head.position);
            if head.is("EOF") {
                return Ok(());
            } else if head.is("SECTION") {
                let name = record.text(2).to_ascii_uppercase();
                owner = Owner::Nobody;
                match &name[..] {
                    b"HEADER" => self.header.read(&record, &self.warnings),
                    b"ENTITIES" => (owner, has_entities) = (Owner::Block(MODEL_SPACE), true),
                    b"TABLES" | b"BLOCKS" | b"CLASSES" | b"OBJECTS" => {}
                    b"THUMBNAILIMAGE" | b"ACDSDATA" => {}
                    _ => warn("a section of an unknown name is skipped"),
                }
                section = Some(name);
            } else if head.is("ENDSEC") {
                (section, owner) = (None, Owner::Nobody);
            } else {
                match section.as_deref() {
                    None => warn("a record outside any section is skipped"),
                    Some(b"TABLES") if head.is("LAYER") => self.define_layer(&record),
                    Some(b"TABLES") if head.is("LTYPE") => {
                        let index = self.line_types.index(record.text(2), &self.header);
                        self.line_types.items[index] = LineType::of(&record);
                    }
                    Some(b"BLOCKS") if head.is("BLOCK") => owner = self.define_block(&record)?,
                    Some(b"BLOCKS") if head.is("ENDBLK") => owner = Owner::Nobody,
                    Some(b"OBJECTS") if head.is("SPATIAL_FILTER") => {
                        warn("the clip boundary of an INSERT is not applied");
                    }
                    _ => self.add_entity(&record, &mut records, owner)?,
                }
            }
        }
        if section.is_some() || !has_entities {
            return Err(self.file_kind.cut_off(records.position));
        }
        self.warnings.add("the file ends without an EOF mark", records.position);
        Ok(())
    }

    fn define_layer(&mut self, record: &Record<'a>) {
        let index = self.layers.index(record.text(2), &self.header);
        // A negative colour is how a layer is switched off.
        let (is_frozen, is_off) = (record.integer(70) & FROZEN_FLAG != 0, record.integer(62) < 0);
        let line_type = match record.text(6) {
            b"" => CONTINUOUS,
            name => self.line_types.index(name, &self.header),
        };
        let pen = Pen { colour: style::colour(record), line_type };
        self.layers.items[index] = Layer { is_frozen, is_off, pen };
    }

    fn define_block(&mut self, record: &Record<'a>) -> Result<Owner> {
        record.check_numbers()?;
        let name = Some(record.text(2)).filter(|name| !name.is_empty()).unwrap_or(record.text(3));
        // R12 has a $ where later versions have a *.
        if let [b'*' | b'$', rest @ ..] = &name.to_ascii_uppercase()[..] {
            if rest == b"MODEL_SPACE" {
                return Ok(Owner::Block(MODEL_SPACE));
            } else if rest.starts_with(b"PAPER_SPACE") {
                return Ok(Owner::PaperSpace);
            }
        }
        let index = self.blocks.index(name, &self.header);
        let block = &mut self.blocks.items[index];
        if block.definition != Definition::Missing {
            self.warnings.add("a second block of the same name is ignored", record.head.position);
            return Ok(Owner::Nobody);
        }
        let is_external = record.integer(70) & EXTERNAL_FLAG != 0;
        block.definition = if is_external { Definition::InAnotherFile } else { Definition::Here };
        block.base = record.vector(10, DVec3::ZERO);
        Ok(Owner::Block(index))
    }

    fn add_entity(
        &mut self,
        record: &Record<'a>,
        records: &mut Records<'a>,
        owner: Owner,
    ) -> Result<()> {
        let head = record.head;
        let mut vertices = Vec::new();
        if head.is("POLYLINE") {
            while let Some(vertex) = records.next_if("VERTEX")? {
                vertices.push(Vertex::of(&vertex));
            }
        }
        let block = match owner {
            _ if head.is("SEQEND") => return Ok(()),
            Owner::Nobody => return Ok(()),
            Owner::Block(block) if block != MODEL_SPACE || record.integer(67) == 0 => block,
            // Every layout has a viewport, even one that was never used.
            _ if head.is("VIEWPORT") => return Ok(()),
            _ => {
                self.warnings.add("an entity in paper space is left out", head.position);
                return Ok(());
            }
        };
        let layer = match record.text(8) {
            b"" => LAYER_ZERO,
            name => self.layers.index(name, &self.header),
        };
        let content = Content::of(record, vertices, |name| self.blocks.index(name, &self.header));
        let style = Style::of(record, |name| self.line_types.index(name, &self.header));
        let (is_invisible, restarts_dashes) =
            (record.integer(60) == 1, polyline::restarts_dashes(record));
        let entity = Entity { head, layer, style, is_invisible, restarts_dashes, content };
        self.blocks.items[block].entities.push(entity);
        Ok(())
    }
}
