//! Writes polylines as JSON (RFC 8259), one to a line.

use super::Columns;
use super::text_format::{Item, TextFormat};
use crate::formats::Drawing;
use crate::formats::write::text::Text;
use crate::geometry::Scalar;

pub(super) struct Json<'a>(pub &'a Drawing, pub Columns);

impl TextFormat for Json<'_> {
    fn head(&self, text: &mut Text) {
        text.put(r#"{"polylines":["#);
    }

    fn polyline<T: Scalar>(&self, text: &mut Text, Item { line, dimension, .. }: Item<T>) {
        text.put(if line.path == 0 { "\n{" } else { ",\n{" });
        let Self(drawing, columns) = self;
        for (key, name) in [("name", drawing.name(line.path)), ("layer", drawing.layer(line.path))]
        {
            if let Some(name) = name {
                text.put(&format!("\"{key}\":{},", serde_json::Value::from(name)));
            }
        }
        if let Some(colour) = drawing.colour(line.path) {
            text.put(r#""colour":""#).colour(colour).put("\",");
        }
        vectors(text.put(r#""points":"#), line.points, dimension);
        text.put(if line.closed { r#","closed":true"# } else { r#","closed":false"# });
        if let Some(bulges) = line.bulges {
            numbers(text.put(r#","bulges":"#), bulges);
        }
        if let Some(parameters) = line.parameters.filter(|_| columns.parameters) {
            numbers(text.put(r#","parameters":"#), parameters);
        }
        if let Some(tangents) = line.tangents {
            vectors(text.put(r#","tangents":"#), tangents, dimension);
        }
        if let Some(curvature) = line.curvature {
            numbers(text.put(r#","curvature":"#), curvature);
        }
        text.put("}");
    }

    fn tail(&self, text: &mut Text) {
        text.put("\n]}\n");
    }
}

fn vectors<T: Scalar>(text: &mut Text, values: &[T], dimension: usize) {
    list(text, values.chunks_exact(dimension), numbers);
}

fn numbers<T: Scalar>(text: &mut Text, values: &[T]) {
    // A curvature can overflow, and JSON has no infinity.
    list(text, values.iter(), |text, value| match (*value).into().is_finite() {
        true => _ = text.number(*value),
        false => _ = text.put("null"),
    });
}

fn list<T>(text: &mut Text, items: impl Iterator<Item = T>, emit: impl Fn(&mut Text, T)) {
    text.put("[");
    for (index, item) in items.enumerate() {
        if index > 0 {
            text.put(",");
        }
        emit(text, item);
    }
    text.put("]");
}
