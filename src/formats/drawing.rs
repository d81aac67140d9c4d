//! The `Drawing` that readers return and writers take.

use std::sync::Arc;

use super::Colour;
use super::paths::Filling;
use crate::geometry::{Batch, Brep, FaceId, SurfaceBatch};

/// The curves, surfaces or solids of a file, with what the file says about them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Drawing {
    /// The curves, in the file's own coordinates.
    pub batch: Batch,
    /// A label for each path of the batch, or none at all.
    pub labels: Vec<Label>,
    /// The surfaces.
    pub surfaces: SurfaceBatch,
    /// A label for each surface, or none at all.
    pub surface_labels: Vec<Label>,
    /// The solids, shells and wires of a STEP file, in millimetres. If any surface of a JSON file has trims,
    /// all its surfaces are here, as one shell.
    pub brep: Brep,
    /// A label for each [instance](Brep::instances), or none at all. Its colour is for the faces that have none.
    pub instance_labels: Vec<Label>,
    /// A label for each face, by its [index](crate::FaceId::index), or for fewer.
    pub face_labels: Vec<Label>,
    /// The physical length of one unit along x and along y, if the file gives one.
    pub millimetres_per_unit: Option<[f64; 2]>,
    /// The page as minimum x, minimum y, width and height, if the file has one.
    pub page: Option<[f64; 4]>,
    /// Whether y points down, as in SVG.
    pub y_down: bool,
    /// What was skipped or assumed, a sentence each.
    pub warnings: Vec<String>,
    /// How far the paths that clips have cut may be from the exact cut: 3·10⁻⁸ of a shape's size,
    /// or as far as one that is kept whole overhangs a box, and zero if no clip came near one. Take it
    /// off a tolerance that is to hold against the file.
    pub clip_error: f64,
    /// Whether a DXF says that its measures are imperial, if it says either.
    pub is_imperial: Option<bool>,
    /// How many of CSS's px, at 96 to the inch, one of the file's own px is long.
    pub(super) px_length: f64,
}

impl Drawing {
    /// Curves without labels or a unit, with y up.
    pub fn new(batch: Batch) -> Self {
        Self {
            batch,
            labels: Vec::new(),
            surfaces: SurfaceBatch::new(),
            surface_labels: Vec::new(),
            brep: Brep::new(),
            instance_labels: Vec::new(),
            face_labels: Vec::new(),
            millimetres_per_unit: None,
            page: None,
            y_down: false,
            warnings: Vec::new(),
            clip_error: 0.0,
            is_imperial: None,
            px_length: 1.0,
        }
    }

    pub(super) fn name(&self, path: usize) -> Option<&str> {
        self.labels.get(path)?.name.as_deref()
    }

    pub(super) fn layer(&self, path: usize) -> Option<&str> {
        self.labels.get(path)?.layer.as_deref()
    }

    pub(super) fn colour(&self, path: usize) -> Option<Colour> {
        self.labels.get(path)?.colour
    }

    pub(super) fn face_colour(&self, face: FaceId) -> Option<Colour> {
        self.face_labels.get(face.index())?.colour
    }

    pub(super) fn is_dash(&self, path: usize) -> bool {
        self.labels.get(path).is_some_and(|label| label.is_dash)
    }
}

impl Default for Drawing {
    /// An empty drawing in the plane.
    fn default() -> Self {
        Self::new(Batch::new(2).expect("2 is a dimension"))
    }
}

/// What a file calls a path or a surface, and its colour.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// An SVG id, a glyph's name, a JSON name, a table's `curve`, or the name of a STEP product or solid.
    pub name: Option<Arc<str>>,
    /// A DXF layer, or the layer or outermost named group of an SVG.
    pub layer: Option<Arc<str>>,
    /// The colour of an SVG shape's stroke or else its fill, of a DXF entity, or of a STEP solid.
    pub colour: Option<Colour>,
    /// Whether the path is one of several dashes, whose gaps joining must leave open.
    pub(super) is_dash: bool,
    /// The shape that the path is a contour of, if the file was read for filling and says.
    pub(super) filling: Option<Filling>,
}
