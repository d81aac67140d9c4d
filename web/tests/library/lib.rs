//! The library in a browser. Each exported function is one test of `library.test.js`, and panics if it
//! fails.

#![cfg(target_arch = "wasm32")]

mod agreement;
mod blocking;
mod failures;
mod limits;
mod specimens;

use casteljau::Wgsl;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
}

/// Each form of the functions that the library writes for a caller's shaders.
#[wasm_bindgen]
pub fn exported_wgsl() -> Vec<String> {
    let shapes = [(0, 1, false), (1, 1, true), (3, 2, false), (5, 4, true), (2, 16, true)];
    let text = |(degree, dimension, rational)| {
        Wgsl::new(degree, dimension).unwrap().with_weights(rational).to_string()
    };
    shapes.map(text).into()
}
