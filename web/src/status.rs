//! What the page says in words about the scene on its canvas.

use wasm_bindgen::prelude::*;

use crate::stage::{Mode, Shown};

/// The scene, and what the GPU has last made of it.
#[wasm_bindgen(getter_with_clone)]
#[derive(Clone, PartialEq)]
pub struct Status {
    /// The file's name, or a bundled scene's title.
    pub name: String,
    /// How many Bézier curves it has.
    pub curves: usize,
    /// How many Bézier patches it has.
    pub patches: usize,
    /// How many trimmed faces it has.
    pub faces: usize,
    /// How many segments the last frame has.
    pub segments: usize,
    /// How many triangles the last frame has.
    pub triangles: usize,
    /// Whether its control points exist only on the GPU, so that it cannot be saved.
    pub animated: bool,
    /// Whether the counts are still to come.
    pub busy: bool,
    /// What the reader skipped or assumed.
    pub warnings: Vec<String>,
    /// Why nothing is drawn, if the GPU has failed.
    pub failure: Option<String>,
}

impl Status {
    pub(crate) fn of(shown: &mut Shown) -> Self {
        let (mut segments, mut triangles, mut busy) = (0, 0, false);
        if let Mode::Drawn(drawn) = &shown.mode {
            let viewer = &drawn.1;
            busy = viewer.is_busy() || viewer.state.is_new || viewer.state.is_edited;
            // Until its first frame, the reports are those of the scene before.
            if !viewer.state.is_new {
                segments = viewer.curves.reports.latest.segment_count;
                triangles = viewer.surfaces.reports.latest.triangle_count;
            }
        }
        let scene = &shown.mode.state().scene;
        Self {
            name: scene.name.clone(),
            curves: scene.sketch.strokes.len(),
            patches: scene.patch_count(),
            faces: scene.solid.face_count,
            segments,
            triangles: triangles + scene.solid.triangles.len(),
            animated: scene.animation.is_some(),
            busy,
            warnings: scene.warnings.clone(),
            failure: shown.failure.clone(),
        }
    }
}
