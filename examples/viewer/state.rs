//! What the user sees and can change.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::thread::JoinHandle;
use std::time::Duration;

use crate::Result;
use crate::camera::{Camera, DepthMap};
use crate::scene::{Scene, Sketch};

/// In pixels.
pub const TOLERANCES: RangeInclusive<f64> = 0.05..=20.0;

/// What stays when another scene is opened.
#[derive(Clone, Copy)]
pub struct Settings {
    /// In pixels.
    pub curve_tolerance: f64,
    pub surface_tolerance: f64,
    /// The most vertices in a frame, if the scene's size is not to decide.
    pub budget: Option<u64>,
    pub vertices: bool,
    pub polygons: bool,
    pub construction: bool,
    pub wireframe: bool,
    pub t: f64,
    pub playing: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            curve_tolerance: 0.25,
            surface_tolerance: 0.5,
            budget: None,
            vertices: false,
            polygons: false,
            construction: true,
            wireframe: false,
            t: 0.4,
            playing: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Drag {
    Pan,
    Orbit,
    /// Of the chosen control point, which lies so far from the pointer.
    Point(egui::Vec2),
}

pub struct State {
    pub scene: Scene,
    pub camera: Camera,
    /// The camera as it was when the tessellation was frozen.
    pub frozen: Option<Camera>,
    pub depths: DepthMap,
    /// The clock of the scene's animation.
    pub seconds: f64,
    pub is_paused: bool,
    pub settings: Settings,
    /// The chosen curve, and the chosen one of its control points.
    pub curve: Option<usize>,
    pub point: Option<usize>,
    pub drag: Option<Drag>,
    pub pointer: egui::Pos2,
    /// Whether the pointer is a finger.
    pub is_touched: bool,
    /// What the GPU has not seen yet: another scene, or a change to its curves.
    pub is_new: bool,
    pub is_edited: bool,
    pub error: Option<String>,
    pub frame_time: Duration,
    /// The name in the panel's field.
    pub file: String,
    opening: Option<JoinHandle<Result<Scene>>>,
    /// The file to open once the one before it is done.
    wanted: Option<PathBuf>,
}

impl State {
    pub fn new(scene: Scene, settings: Settings) -> Self {
        Self {
            camera: Camera::new(&scene),
            curve: (!scene.sketch.strokes.is_empty()).then_some(0),
            scene,
            frozen: None,
            depths: DepthMap::default(),
            seconds: 0.0,
            is_paused: false,
            settings,
            point: None,
            drag: None,
            pointer: egui::Pos2::ZERO,
            is_touched: false,
            is_new: true,
            is_edited: false,
            error: None,
            frame_time: Duration::ZERO,
            file: String::new(),
            opening: None,
            wanted: None,
        }
    }

    /// Shows a scene, or its error beside the scene that is there.
    pub fn show(&mut self, scene: Result<Scene>) {
        let Some(scene) = self.attempt(scene) else { return };
        let before = std::mem::replace(self, Self::new(scene, self.settings));
        self.camera.canvas = before.camera.canvas;
        self.camera.pixels_per_point = before.camera.pixels_per_point;
        (self.file, self.pointer) = (before.file, before.pointer);
        (self.opening, self.wanted) = (before.opening, before.wanted);
    }

    /// The camera that the tessellators work for.
    pub fn tessellation_camera(&self) -> &Camera {
        self.frozen.as_ref().unwrap_or(&self.camera)
    }

    pub fn toggle_frozen(&mut self) {
        self.frozen = self.frozen.xor(Some(self.camera));
    }

    /// The most vertices of curves in a frame. A budget's memory is taken whether it is used or not,
    /// so a small scene gets a small one.
    pub fn curve_budget(&self) -> u64 {
        let curves = self.scene.sketch.strokes.len() as u64;
        self.settings.budget.unwrap_or((250_000 + 16 * curves).min(8_000_000))
    }

    /// The most vertices of surfaces in a frame.
    pub fn surface_budget(&self) -> u64 {
        let patches = self.scene.patch_count() as u64;
        self.settings.budget.unwrap_or((500_000 + 16 * patches).min(3_000_000))
    }

    /// Reads a file on another thread, so that the window stays alive.
    pub fn open(&mut self, path: PathBuf) {
        self.wanted = Some(path);
    }

    pub fn finish_opening(&mut self) {
        if let Some(thread) = self.opening.take_if(|thread| thread.is_finished()) {
            self.show(thread.join().unwrap_or_else(|_| Err("the reader failed".into())));
        }
        if let Some(path) = self.wanted.take_if(|_| self.opening.is_none()) {
            self.opening = Some(std::thread::spawn(move || Scene::open(&path, None)));
        }
    }

    pub fn is_opening(&self) -> bool {
        self.opening.is_some() || self.wanted.is_some()
    }

    /// Changes the chosen curve. The change gives the control point to choose after it.
    pub fn edit(&mut self, change: impl FnOnce(&mut Sketch, usize) -> Result<usize>) {
        let Some(curve) = self.curve else { return };
        let outcome = change(&mut self.scene.sketch, curve);
        if let Some(point) = self.attempt(outcome) {
            (self.point, self.is_edited, self.error) = (Some(point), true, None);
        }
    }

    /// Keeps an error for the panel.
    pub fn attempt<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.error = Some(error.to_string())).ok()
    }
}
