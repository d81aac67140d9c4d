//! What the text formats share: a file is a head, an item for each polyline, and a tail.

use std::io;

use super::{Body, Destination};
use crate::formats::write::text::{self, Text};
use crate::geometry::{Polyline, Polylines, Scalar};

/// A text format. Threads format items in parallel, so an item may not depend on earlier ones.
pub(super) trait TextFormat: Send + Sync {
    fn head(&self, _text: &mut Text) {}
    fn polyline<T: Scalar>(&self, text: &mut Text, item: Item<T>);
    fn tail(&self, _text: &mut Text) {}
}

/// A polyline and its position among the file's vertices.
#[derive(Clone, Copy)]
pub(super) struct Item<'a, T> {
    pub line: Polyline<'a, T>,
    pub dimension: usize,
    /// How many vertices the polylines before it have.
    pub first_vertex: usize,
}

impl<T> Item<'_, T> {
    pub fn vertex_count(&self) -> usize {
        self.line.points.len() / self.dimension
    }

    /// The vertices that SVG and DXF list: at least two, and a closed polyline's first only once.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = &[T]> {
        let count = self.vertex_count();
        let vertices = 0..(count - usize::from(self.line.closed)).max(2);
        vertices.map(move |i| &self.line.points[i % count * self.dimension..][..self.dimension])
    }
}

/// The first `N` coordinates of a point, with zeros for those that it lacks.
pub(super) fn padded<T: Scalar, const N: usize>(point: &[T]) -> [T; N] {
    std::array::from_fn(|axis| point.get(axis).copied().unwrap_or_default())
}

pub(super) fn begin<'a, T: Scalar>(
    format: impl TextFormat + 'a,
    out: &mut dyn Destination,
) -> io::Result<Box<dyn Body<T> + 'a>> {
    text::write(out, |text| format.head(text))?;
    Ok(Box::new(Document { format, vertices: 0 }))
}

struct Document<M> {
    format: M,
    vertices: usize,
}

impl<M: TextFormat, T: Scalar> Body<T> for Document<M> {
    fn chunk(&mut self, out: &mut dyn Destination, chunk: &Polylines<T>) -> io::Result<()> {
        let start = |index: usize| self.vertices + chunk.offsets()[index];
        text::write_each(out, chunk.len(), start, |text, index| {
            if let Some(line) = chunk.get(index) {
                let (dimension, first_vertex) = (chunk.dimension(), start(index));
                self.format.polyline(text, Item { line, dimension, first_vertex });
            }
        })?;
        self.vertices += chunk.vertex_count();
        Ok(())
    }

    fn end(self: Box<Self>, out: &mut dyn Destination) -> io::Result<()> {
        text::write(out, |text| self.format.tail(text))
    }
}
