//! Writes polylines as CSV, with a row for each vertex.

use super::Columns;
use super::text_format::{Item, TextFormat};
use crate::formats::write::text::Text;
use crate::geometry::Scalar;

pub(super) struct Csv(pub Columns);

impl TextFormat for Csv {
    fn head(&self, text: &mut Text) {
        let Columns { dimension, parameters, tangents, curvature } = self.0;
        // The fourth axis is not called w, which the table reader takes for a weight.
        let axis = |a: usize| "xyz".get(a..=a).map_or_else(|| format!("x{}", a + 1), String::from);
        let mut names = vec!["polyline".to_owned()];
        names.extend((0..dimension).map(axis));
        names.extend(parameters.then(|| "parameter".into()));
        names.extend((0..dimension).filter(|_| tangents).map(|a| format!("tangent_{}", axis(a))));
        names.extend(curvature.then(|| "curvature".into()));
        text.put(&names.join(",")).put("\n");
    }

    fn polyline<T: Scalar>(&self, text: &mut Text, item: Item<T>) {
        let Item { line, dimension, .. } = item;
        let parameters = line.parameters.filter(|_| self.0.parameters);
        for vertex in 0..item.vertex_count() {
            text.integer(line.path).numbers(",", row(Some(line.points), vertex, dimension));
            text.numbers(",", row(parameters, vertex, 1));
            text.numbers(",", row(line.tangents, vertex, dimension));
            text.numbers(",", row(line.curvature, vertex, 1)).put("\n");
        }
    }
}

/// The `width` values of one vertex, or none if the column is absent.
fn row<T>(values: Option<&[T]>, vertex: usize, width: usize) -> &[T] {
    values.map_or(&[], |all| &all[vertex * width..][..width])
}
