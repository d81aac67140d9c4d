//! Writes polylines as text DXF: the DXF Reference's LWPOLYLINE entity in 2D, and POLYLINE in 3D.

mod group;
mod layers;
mod sections;

use super::page::Page;
use super::text_format::{Item, TextFormat};
use crate::formats::write::text::Text;
use crate::formats::{Drawing, dxf_units};
use crate::geometry::Scalar;
use layers::Layers;
use sections::{FIRST_FREE_HANDLE, MODEL_SPACE};

pub(super) struct Dxf<'a> {
    drawing: &'a Drawing,
    page: Page,
    /// The value of `$INSUNITS`.
    unit: usize,
    layers: Layers<'a>,
}

impl<'a> Dxf<'a> {
    pub fn new(drawing: &'a Drawing, warnings: &mut Vec<String>) -> Self {
        let unit = drawing.millimetres_per_unit.and_then(dxf_units::code).unwrap_or(0);
        if let (0, Some([x, _])) = (unit, drawing.millimetres_per_unit) {
            warnings.push(format!(
                "DXF has no unit of {} mm, so the physical size is not kept; --unit mm keeps it",
                x as f32
            ));
        }
        let layers = Layers::new(drawing, warnings);
        Self { drawing, page: Page::new(drawing, false), unit, layers }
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
        text.entity("LWPOLYLINE", self.handle(path), MODEL_SPACE, layer).group(100, "AcDbPolyline");
        text.int_group(90, item.vertices().len()).int_group(70, item.line.closed.into());
        for vertex in item.vertices() {
            text.point(10, &self.page.upright(vertex));
        }
        text.extended_data(self.drawing.name(path));
    }

    fn spatial<T: Scalar>(&self, text: &mut Text, item: Item<T>, layer: &str) {
        // Each polyline takes a handle for itself, its end, and at least two vertices.
        let handle = self.handle(item.first_vertex + 3 * item.line.path);
        text.entity("POLYLINE", handle, MODEL_SPACE, layer).group(100, "AcDb3dPolyline");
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
