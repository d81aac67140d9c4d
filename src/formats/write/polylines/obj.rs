//! Writes polylines as Wavefront OBJ.

use super::text_format::{Item, TextFormat, padded};
use crate::formats::Drawing;
use crate::formats::write::text::Text;
use crate::geometry::Scalar;

pub(super) struct Obj<'a>(pub &'a Drawing);

impl TextFormat for Obj<'_> {
    fn polyline<T: Scalar>(&self, text: &mut Text, item: Item<T>) {
        let Item { line, dimension, first_vertex } = item;
        let name = self.0.name(line.path);
        if name != line.path.checked_sub(1).and_then(|before| self.0.name(before)) {
            text.obj_object(name);
        }
        for point in line.points.chunks_exact(dimension) {
            text.put("v").numbers(" ", &padded::<T, 3>(point)).put("\n");
        }
        text.put("l");
        let count = item.vertex_count();
        for vertex in 0..count.max(2) {
            text.put(" ").integer(first_vertex + vertex.min(count - 1) + 1);
        }
        text.put("\n");
    }
}

impl Text<'_> {
    /// Begins an object of an OBJ file.
    pub(in crate::formats::write) fn obj_object(&mut self, name: Option<&str>) {
        // OBJ has no quoting: these would end the name, begin a comment or join the next line.
        let special = |c: char| c.is_whitespace() || c.is_control() || "#\\".contains(c);
        let name = name.filter(|name| !name.is_empty()).unwrap_or("unnamed");
        self.put("o ").put(&name.replace(special, "_")).put("\n");
    }
}
