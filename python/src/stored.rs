//! The bytes in a pickle: the library's serde forms, and what a file says about them, in postcard's format.
//!
//! These are version 1 of the state in `_pickling.py`. A stored pickle must open in every later release,
//! so a change to a form here takes a new version beside this one.

use std::sync::Arc;

use casteljau::formats::{Colour, Drawing, Label};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result};

pub fn encode(value: &impl Serialize) -> Result<Vec<u8>> {
    postcard::to_extend(value, Vec::new()).map_err(Failure::value)
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| Failure::value("the pickle is damaged"))
}

/// All of a drawing that a writer needs, apart from its geometry.
#[derive(Serialize, Deserialize)]
pub struct Annotations {
    /// Of the paths, the surfaces, the instances and the faces.
    labels: [Vec<LabelForm>; 4],
    millimetres_per_unit: Option<[f64; 2]>,
    is_imperial: Option<bool>,
    page: Option<[f64; 4]>,
    y_down: bool,
    clip_error: f64,
}

#[derive(Serialize, Deserialize)]
struct LabelForm {
    name: Option<String>,
    layer: Option<String>,
    rgb: Option<[u8; 3]>,
    dxf_index: Option<u8>,
}

impl Annotations {
    pub fn of(drawing: &Drawing) -> Self {
        let Drawing { labels, surface_labels, instance_labels, face_labels, .. } = drawing;
        let lists = [labels, surface_labels, instance_labels, face_labels];
        Self {
            labels: lists.map(|list| list.iter().map(LabelForm::of).collect()),
            millimetres_per_unit: drawing.millimetres_per_unit,
            is_imperial: drawing.is_imperial,
            page: drawing.page,
            y_down: drawing.y_down,
            clip_error: drawing.clip_error,
        }
    }

    /// Gives them to a drawing that has none.
    pub fn onto(self, mut drawing: Drawing) -> Drawing {
        [drawing.labels, drawing.surface_labels, drawing.instance_labels, drawing.face_labels] =
            self.labels.map(|list| list.into_iter().map(LabelForm::into_label).collect());
        drawing.millimetres_per_unit = self.millimetres_per_unit;
        drawing.is_imperial = self.is_imperial;
        (drawing.page, drawing.y_down) = (self.page, self.y_down);
        drawing.clip_error = self.clip_error;
        drawing
    }
}

impl LabelForm {
    fn of(label: &Label) -> Self {
        Self {
            name: label.name.as_deref().map(String::from),
            layer: label.layer.as_deref().map(String::from),
            rgb: label.colour.map(Colour::rgb),
            dxf_index: label.colour.and_then(Colour::dxf_index),
        }
    }

    fn into_label(self) -> Label {
        let mut label = Label::default();
        (label.name, label.layer) = (self.name.map(Arc::from), self.layer.map(Arc::from));
        label.colour =
            self.dxf_index.and_then(Colour::from_dxf_index).or(self.rgb.map(Colour::from_rgb));
        label
    }
}
