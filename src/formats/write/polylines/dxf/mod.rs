//! Writes polylines as text DXF: the DXF Reference's LWPOLYLINE entity in 2D, and POLYLINE in 3D.

mod group;
mod layers;
mod r12;
mod sections;

use std::collections::HashMap;

use super::page::Page;
use super::text_format::{Item, TextFormat};
use crate::formats::write::text::Text;
use crate::formats::{Colour, Drawing, dxf_colours, dxf_units};
use crate::geometry::Scalar;
use layers::Layers;
pub(super) use r12::R12;
use sections::{FIRST_FREE_HANDLE, MODEL_SPACE};

pub(super) struct Dxf<'a> {
    drawing: &'a Drawing,
    page: Page,
    /// The value of `$INSUNITS`.
    unit: usize,
    layers: Layers<'a>,
    /// The index of each of the drawing's colours, and whether that alone gives the colour.
    colours: HashMap<Colour, (u8, bool)>,
}

impl<'a> Dxf<'a> {
    pub fn new(drawing: &'a Drawing, is_r12: bool, warnings: &mut Vec<String>) -> Self {
        let unit = drawing.millimetres_per_unit.and_then(dxf_units::code).unwrap_or(0);
        if let (0, Some([x, _])) = (unit, drawing.millimetres_per_unit) {
            warnings.push(format!(
                "DXF has no unit of {} mm, so the physical size is not kept; --unit mm keeps it",
                x as f32
            ));
        }
        let (layers, mut colours) = (Layers::new(drawing, is_r12, warnings), HashMap::new());
        for colour in drawing.labels.iter().filter_map(|label| label.colour) {
            colours.entry(colour).or_insert_with(|| dxf_colours::nearest_index(colour));
        }
        let is_off = |(colour, (index, _)): &(&Colour, &(u8, bool))| {
            dxf_colours::of_index((*index).into()).map(Colour::rgb) != Some(colour.rgb())
        };
        if let (true, count @ 1..) = (is_r12, colours.iter().filter(is_off).count()) {
            warnings.push(format!(
                "R12 has 255 colours, so others became the nearest of those: {count}"
            ));
        }
        Self { drawing, page: Page::new(drawing, false), unit, layers, colours }
    }

    /// Writes the header's unit and extents.
    fn measures(&self, text: &mut Text) {
        let by_unit = (self.unit != 0).then(|| dxf_units::is_imperial(self.unit));
        let is_imperial = by_unit.or(self.drawing.is_imperial).unwrap_or(false);
        text.group(9, "$INSUNITS").int_group(70, self.unit);
        text.group(9, "$MEASUREMENT").int_group(70, (!is_imperial).into());
        for (name, corner) in
            ["$EXTMIN", "$EXTMAX"].into_iter().zip(self.page.extents(self.drawing))
        {
            text.group(9, name).point(10, &[corner.x, corner.y, 0.0]);
        }
    }

    /// Writes a path's colour index, and with `true_colour` its red, green and blue if that is not enough.
    fn colour<'t, 'b>(
        &self,
        text: &'t mut Text<'b>,
        path: usize,
        true_colour: bool,
    ) -> &'t mut Text<'b> {
        if let Some(colour) = self.drawing.colour(path) {
            let ((index, is_exact), [red, green, blue]) = (self.colours[&colour], colour.rgb());
            text.int_group(62, index.into());
            if true_colour && !is_exact {
                text.int_group(420, u32::from_be_bytes([0, red, green, blue]) as usize);
            }
        }
        text
    }

    /// Writes the bulge of the segment that starts at a vertex, if that is an arc.
    fn bulge<T: Scalar>(&self, text: &mut Text, item: Item<T>, vertex: usize) {
        let bulge = self.page.bulge(&item.line, vertex);
        if bulge != 0.0 {
            text.point(42, &[bulge]);
        }
    }

    fn is_spatial(&self) -> bool {
        self.drawing.batch.dimension() > 2
    }

    /// The handle of an entity, after those of the layers.
    fn handle(&self, entities_before: usize) -> usize {
        FIRST_FREE_HANDLE + self.layers.all.len() + entities_before
    }

    /// A handle above all that are used. The header needs it before the vertices are counted.
    fn handle_seed(&self) -> usize {
        match self.is_spatial() {
            true => i32::MAX as usize,
            false => self.handle(self.drawing.batch.path_count()),
        }
    }

    fn planar<T: Scalar>(&self, text: &mut Text, item: Item<T>, layer: &str) {
        let path = item.line.path;
        text.entity("LWPOLYLINE", self.handle(path), MODEL_SPACE, layer);
        self.colour(text, path, true).group(100, "AcDbPolyline");
        text.int_group(90, item.vertices().len()).int_group(70, item.line.closed.into());
        for (index, vertex) in item.vertices().enumerate() {
            self.bulge(text.point(10, &self.page.upright(vertex)), item, index);
        }
        text.extended_data(self.drawing.name(path));
    }

    fn spatial<T: Scalar>(&self, text: &mut Text, item: Item<T>, layer: &str) {
        // Each polyline takes a handle for itself, its end, and at least two vertices.
        let handle = self.handle(item.first_vertex + 3 * item.line.path);
        text.entity("POLYLINE", handle, MODEL_SPACE, layer);
        self.colour(text, item.line.path, true).group(100, "AcDb3dPolyline");
        text.int_group(66, 1).point(10, &[0.0; 3]).int_group(70, 8 + usize::from(item.line.closed));
        text.extended_data(self.drawing.name(item.line.path));
        for (index, vertex) in item.vertices().enumerate() {
            let [x, y] = self.page.upright(vertex);
            text.entity("VERTEX", handle + 2 + index, handle, layer);
            text.group(100, "AcDbVertex").group(100, "AcDb3dPolylineVertex");
            text.point(10, &[x, y, vertex[2]]).int_group(70, 32);
        }
        text.entity("SEQEND", handle + 1, handle, layer);
    }
}

impl TextFormat for Dxf<'_> {
    fn head(&self, text: &mut Text) {
        sections::before_entities(text, self);
    }

    fn polyline<T: Scalar>(&self, text: &mut Text, item: Item<T>) {
        let layer = self.layers.name_for(self.drawing.layer(item.line.path));
        match self.is_spatial() {
            true => self.spatial(text, item, layer),
            false => self.planar(text, item, layer),
        }
    }

    fn tail(&self, text: &mut Text) {
        sections::after_entities(text);
    }
}
