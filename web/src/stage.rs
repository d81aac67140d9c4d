//! The scene on the page, as the scripts see it: they open files, save results, and hear of changes.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use casteljau::formats::read;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use crate::save::{self, Saved};
use crate::scene::{Bundled, Scene};
use crate::screen::Screen;
use crate::state::{Settings, State};
use crate::status::Status;
use crate::viewer::Viewer;
use crate::{canvas, edits, thrown};

/// The scene, and whatever draws it. Files are opened and saved without a GPU too.
#[wasm_bindgen]
#[derive(Clone)]
pub struct Stage {
    shown: Rc<RefCell<Shown>>,
    on_change: js_sys::Function,
}

pub struct Shown {
    pub mode: Mode,
    /// Why nothing is drawn, once the canvas has failed.
    pub failure: Option<String>,
    /// What the script was last told.
    told: Option<Status>,
}

pub enum Mode {
    Undrawn(Box<State>),
    Drawn(Box<(Screen, Viewer)>),
}

impl Mode {
    pub fn state(&mut self) -> &mut State {
        match self {
            Self::Undrawn(state) => state,
            Self::Drawn(drawn) => &mut drawn.1.state,
        }
    }

    /// Moves the state out, and leaves an empty scene.
    pub fn take_state(&mut self) -> State {
        std::mem::replace(self.state(), State::new(Scene::default(), Settings::default()))
    }
}

#[wasm_bindgen]
impl Stage {
    /// With the first bundled scene. `on_change` gets each new status.
    #[wasm_bindgen(constructor)]
    pub fn new(
        #[wasm_bindgen(unchecked_param_type = "(status: Status) => void")]
        on_change: js_sys::Function,
    ) -> Result<Stage, JsError> {
        let state = State::new(Bundled::Curves.scene().map_err(thrown)?, Settings::default());
        let shown = Shown { mode: Mode::Undrawn(Box::new(state)), failure: None, told: None };
        let stage = Self { shown: Rc::new(shown.into()), on_change };
        stage.change(|_| ());
        Ok(stage)
    }

    /// Begins to draw on `canvas`, and to take its input. A page can do that once.
    pub fn draw(&self, canvas: HtmlCanvasElement) -> Result<(), JsError> {
        canvas::run(self.clone(), canvas).map_err(thrown)
    }

    /// Shows a file in place of the scene. After an error the scene is as it was.
    pub fn open(&self, name: &str, bytes: &[u8]) -> Result<(), JsError> {
        let scene = scene_of(name, bytes)?;
        self.change(|shown| {
            shown.mode.state().show(Ok(scene));
            if let Mode::Drawn(drawn) = &shown.mode {
                drawn.0.window.request_redraw();
            }
        });
        Ok(())
    }

    /// The scene's polylines, as a file of this format. Without a tolerance it takes the command's.
    #[wasm_bindgen(js_name = savePolylines)]
    pub async fn save_polylines(
        &self,
        format: String,
        tolerance: Option<f64>,
    ) -> Result<Saved, JsError> {
        let mut drawing = self.drawing()?;
        drawing.take_edges_as_curves()?;
        save::polylines(&drawing, &format, tolerance).await.map_err(thrown)
    }

    /// The same for its mesh.
    #[wasm_bindgen(js_name = saveMesh)]
    pub async fn save_mesh(
        &self,
        extension: String,
        tolerance: Option<f64>,
    ) -> Result<Saved, JsError> {
        save::mesh(&self.drawing()?, &extension, tolerance).await.map_err(thrown)
    }
}

impl Stage {
    /// Does `work`, and tells the script if that has changed the status.
    pub(crate) fn change(&self, work: impl FnOnce(&mut Shown)) {
        let mut shown = self.shown.borrow_mut();
        work(&mut shown);
        let status = Status::of(&mut shown);
        let is_news = shown.told.replace(status.clone()).as_ref() != Some(&status);
        // The script may call back.
        drop(shown);
        if is_news {
            self.on_change.call1(&JsValue::NULL, &status.into()).unwrap_throw();
        }
    }

    fn drawing(&self) -> Result<casteljau::formats::Drawing, JsError> {
        edits::drawing(&self.shown.borrow_mut().mode.state().scene).map_err(thrown)
    }
}

pub fn scene_of(name: &str, bytes: &[u8]) -> Result<Scene, JsError> {
    Scene::read(Path::new(name), None, |options| read(bytes, options)).map_err(thrown)
}
