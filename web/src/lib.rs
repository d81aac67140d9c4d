//! The WebAssembly of the page, which the scripts in `web/site/` call.
//!
//! The viewer's modules are those of the window in `examples/viewer/`.

#![cfg(target_arch = "wasm32")]

#[path = "../../examples/viewer/camera/mod.rs"]
mod camera;
#[path = "../../examples/viewer/interface/mod.rs"]
mod interface;
#[path = "../../examples/viewer/render/mod.rs"]
#[expect(unused_imports, reason = "the window's screenshots use one more item")]
mod render;
#[path = "../../examples/viewer/scene/mod.rs"]
mod scene;
#[path = "../../examples/viewer/screen.rs"]
mod screen;
#[path = "../../examples/viewer/state.rs"]
mod state;
#[path = "../../examples/viewer/viewer.rs"]
mod viewer;

mod canvas;
mod construction;
mod edits;
mod save;
mod stage;
mod status;
mod worker;

use wasm_bindgen::prelude::*;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Tells the viewer's modules where they run.
const IN_BROWSER: bool = true;

/// Turns a panic into an exception with its message, which the page shows.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// An error as a script gets it.
fn thrown(error: impl std::fmt::Display) -> JsError {
    JsError::new(&error.to_string())
}
