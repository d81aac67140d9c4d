//! Draws the selected entities of model space, with a copy of a block for each place where it is inserted.

use glam::DAffine3;

use super::document::{Document, LAYER_ZERO, MODEL_SPACE};
use super::entity::{Content, Entity};
use super::line_type;
use super::selection::Selection;
use super::style::{CONTINUOUS, Pen};
use crate::formats::read::scene::{Canvas, DrawError, Outline};
use crate::formats::read::{Effect, ReadOptions, Result};
use crate::formats::{Drawing, Label};

const DASHES: &str = "a line type is drawn solid; `--apply dashes` cuts its gaps";

pub(super) fn draw(
    document: &Document,
    selection: &Selection,
    options: &ReadOptions,
) -> Result<Drawing> {
    let canvas = Canvas::new(options.vertex_limit);
    let mut painter = Painter {
        document,
        selection,
        applies_dashes: options.applies(Effect::Dashes),
        fills: options.fills,
        canvas,
    };
    painter.block(MODEL_SPACE, &DAffine3::IDENTITY, LAYER_ZERO, Pen::of_model_space())?;
    Ok(painter.canvas.drawing)
}

struct Painter<'a> {
    document: &'a Document<'a>,
    selection: &'a Selection<'a>,
    applies_dashes: bool,
    /// Whether the drawing is read for filling, where line types mean nothing.
    fills: bool,
    canvas: Canvas,
}

impl Painter<'_> {
    /// Draws a block whose INSERT is on `outer_layer` and has the pen `outer_pen`.
    fn block(
        &mut self,
        block: usize,
        affine: &DAffine3,
        outer_layer: usize,
        outer_pen: Pen,
    ) -> Result<()> {
        let Document { layers, blocks, .. } = self.document;
        for entity in self.selection.entities(block, outer_layer) {
            let layer = if entity.layer == LAYER_ZERO { outer_layer } else { entity.layer };
            let pen = entity.style.pen(layers.items[layer].pen, outer_pen);
            if let Content::Outline(outline, _) = &entity.content {
                let layer = Some(layers.names[layer].clone());
                let label = Label { layer, colour: pen.colour, ..Label::default() };
                let drawn = match pen.line_type == CONTINUOUS
                    || self.fills
                    || entity.head.is("HATCH")
                {
                    true => self.canvas.draw(outline, affine, &label),
                    false => self.with_line_type(entity, outline, affine, pen.line_type, &label),
                };
                drawn.map_err(|cause| entity.head.error(cause))?;
            } else if let Content::Insert(insert) = &entity.content {
                for copy in insert.transforms(blocks.items[insert.block].base) {
                    self.block(insert.block, &(*affine * copy), layer, pen)?;
                }
            }
        }
        Ok(())
    }

    /// Draws an entity in dashes, or warns that it has some. They are measured in world coordinates.
    fn with_line_type(
        &mut self,
        entity: &Entity,
        outline: &Outline,
        affine: &DAffine3,
        line_type: usize,
        label: &Label,
    ) -> Result<(), DrawError> {
        let Document { header, line_types, warnings, .. } = self.document;
        let (line_type, position) = (&line_types.items[line_type], entity.head.position);
        if self.applies_dashes && !line_type.is_defined {
            warnings
                .add_first("a line type that the file does not define is drawn solid", position);
        } else if self.applies_dashes && line_type.is_complex {
            warnings.add_first("the text and shapes of a line type are not drawn", position);
        }
        let scale = header.line_type_scale * entity.style.line_type_scale;
        let is_sought = self.applies_dashes || !warnings.has(DASHES);
        if let Some(pattern) = is_sought.then(|| line_type.pattern(scale)).flatten() {
            let curves = Canvas::batch_of(outline, affine)?;
            let segments = match entity.restarts_dashes {
                true => outline.pieces_by_segment().collect(),
                false => vec![curves.curve_count()],
            };
            if self.applies_dashes {
                let dashes = line_type::dashed(&curves, &segments, &pattern, &self.canvas)?;
                let is_dash =
                    dashes.path_count() != 1 || dashes.is_closed(0) != curves.is_closed(0);
                return self.canvas.append(&dashes, &Label { is_dash, ..label.clone() });
            } else if line_type::has_gaps(&curves, &segments, &pattern) {
                warnings.add_first(DASHES, position);
            }
        }
        self.canvas.draw(outline, affine, label)
    }
}
