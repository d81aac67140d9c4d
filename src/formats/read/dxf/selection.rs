//! Selects the entities that model space shows on the wanted layers, and checks the limits on their
//! copies.

use std::collections::BTreeMap;

use super::document::{Definition, Document, LAYER_ZERO, MODEL_SPACE};
use super::entity::{Content, Entity};
use super::insert::Insert;
use crate::formats::quoted;
use crate::formats::read::layer_filter::Verdict;
use crate::formats::read::scene::{Canvas, Expansion, check_nesting};
use crate::formats::read::{Effect, ReadError, ReadOptions, Result};

/// The warning about skipped entity types names at most this many.
const MAX_TYPES: usize = 32;

pub(super) struct Selection<'a> {
    /// For each block, the entities that draw something, by the [`Showing`] of its INSERT's layer.
    blocks: Vec<[Visit<'a>; 3]>,
    layers: Vec<Showing>,
    other_types: BTreeMap<String, u64>,
    document: &'a Document<'a>,
    options: &'a ReadOptions,
}

/// What becomes of the entities on a layer.
#[derive(Clone, Copy, PartialEq)]
enum Showing {
    Shown,
    /// The file hides them, and a warning says so.
    Hidden,
    /// The options leave them out.
    Unwanted,
}

#[derive(Clone, Default)]
enum Visit<'a> {
    #[default]
    NotStarted,
    InProgress,
    Done(Vec<&'a Entity<'a>>, Expansion),
}

impl<'a> Selection<'a> {
    pub fn of(document: &'a Document<'a>, options: &'a ReadOptions) -> Result<Self> {
        let names = document.layers.names.chunks(1);
        options.layers.check(names.clone())?;
        let layers = names.zip(&document.layers.items).map(|(name, layer)| {
            match options.layers.verdict(name) {
                verdict if verdict.leaves_out() => Showing::Unwanted,
                Verdict::AsShown if layer.is_frozen || layer.is_off => Showing::Hidden,
                _ => Showing::Shown,
            }
        });
        let blocks = vec![Default::default(); document.blocks.items.len()];
        let mut selection = Self {
            blocks,
            layers: layers.collect(),
            other_types: BTreeMap::new(),
            document,
            options,
        };
        selection.block(MODEL_SPACE, LAYER_ZERO, 0)?;
        Ok(selection)
    }

    /// The entities to draw of a block that is inserted on this layer.
    pub fn entities(&self, block: usize, layer: usize) -> &[&'a Entity<'a>] {
        match &self.blocks[block][self.layers[layer] as usize] {
            Visit::Done(entities, _) => entities,
            _ => &[],
        }
    }

    /// The warning that counts the entities of types that are not read.
    pub fn other_types(&self) -> Option<String> {
        let mut counts = self.other_types.iter();
        let named = counts.by_ref().take(MAX_TYPES);
        let mut parts: Vec<_> = named.map(|(kind, count)| format!("{count} {kind}")).collect();
        let rest: u64 = counts.map(|(_, count)| count).sum();
        parts.extend((rest > 0).then(|| format!("{rest} more")));
        let list = parts.join(", ");
        (!list.is_empty()).then(|| format!("entities of other types are skipped: {list}"))
    }

    /// Selects the entities of a block that lies inside `depth` INSERTs, the last of them on
    /// `outer_layer`, and returns their cost.
    fn block(&mut self, index: usize, outer_layer: usize, depth: usize) -> Result<Expansion> {
        let showing = self.layers[outer_layer] as usize;
        self.blocks[index][showing] = Visit::InProgress;
        let (mut entities, mut total) = (Vec::new(), Expansion::default());
        let empty = Canvas::new(self.options.vertex_limit);
        // Dashes may leave nothing of an entity, so those are counted as they are drawn.
        let counts_leaves = !self.options.applies(Effect::Dashes);
        for entity in &self.document.blocks.items[index].entities {
            let layer = if entity.layer == LAYER_ZERO { outer_layer } else { entity.layer };
            if self.is_shown(entity, layer) {
                let expansion = self.entity(entity, layer, depth)?;
                if !expansion.draws_nothing() {
                    let added = total.add(expansion);
                    let leaves = if counts_leaves { total.leaves } else { 0 };
                    added.and(empty.check_room(leaves)).map_err(|why| entity.head.error(why))?;
                    entities.push(entity);
                }
            }
        }
        self.blocks[index][showing] = Visit::Done(entities, total);
        Ok(total)
    }

    /// Whether an entity is drawn on this layer. An INSERT may hold entities of other layers, so only
    /// freezing its own hides it.
    fn is_shown(&self, entity: &Entity, layer: usize) -> bool {
        let is_insert = matches!(entity.content, Content::Insert(_));
        let is_frozen = self.document.layers.items[layer].is_frozen;
        let cause = match self.layers[layer] {
            Showing::Unwanted if !is_insert => return false,
            _ if entity.is_invisible => "an invisible entity is left out",
            Showing::Shown => return true,
            _ if is_insert && !is_frozen => return true,
            _ => "an entity on a frozen or switched-off layer is left out",
        };
        self.document.warnings.add(cause, entity.head.position);
        false
    }

    fn entity(&mut self, entity: &Entity, layer: usize, depth: usize) -> Result<Expansion> {
        let warn = |cause| self.document.warnings.add(cause, entity.head.position);
        match &entity.content {
            _ if entity.head.is("HATCH") && !self.options.applies(Effect::Hatches) => {
                warn("a HATCH is skipped; `--apply hatches` draws its boundary");
            }
            Content::Outline(outline, warning) => {
                if let Some(warning) = warning {
                    warn(warning);
                }
                return Ok(outline.expansion());
            }
            Content::Insert(insert) => match self.document.blocks.items[insert.block].definition {
                Definition::Here => return self.insert(entity, insert, layer, depth),
                Definition::Missing => warn("an INSERT of a missing block is skipped"),
                Definition::InAnotherFile => warn("an INSERT of another file is skipped"),
            },
            Content::Skipped(cause) => warn(cause),
            Content::OtherType => *self.other_types.entry(entity.head.kind()).or_default() += 1,
            Content::Invalid(error) => return Err(ReadError::clone(error)),
        }
        Ok(Expansion::default())
    }

    fn insert(
        &mut self,
        entity: &Entity,
        insert: &Insert,
        layer: usize,
        depth: usize,
    ) -> Result<Expansion> {
        check_nesting(depth + 1).map_err(|why| entity.head.error(why))?;
        let one_copy = match self.blocks[insert.block][self.layers[layer] as usize] {
            Visit::NotStarted => self.block(insert.block, layer, depth + 1)?,
            Visit::Done(_, expansion) => expansion,
            Visit::InProgress => {
                let name = quoted(&self.document.blocks.names[insert.block]);
                let cause = format!("the block {name} refers to itself, so its nesting has no end");
                return Err(entity.head.error(cause));
            }
        };
        Ok(one_copy.nested(insert.copies()))
    }
}
