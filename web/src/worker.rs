//! The work that the page gives to a worker, since it may take long or use up all memory.

use std::time::Duration;

use casteljau::{Rates, TessellatorOptions};
use wasm_bindgen::prelude::*;

use crate::stage::scene_of;
use crate::thrown;

/// Reads a file as the stage would, and fails if that does.
#[wasm_bindgen(js_name = checkFile)]
pub fn check_file(name: &str, bytes: &[u8]) -> Result<(), JsError> {
    scene_of(name, bytes).map(drop)
}

/// The table of `casteljau bench`, measured in about so many seconds.
#[wasm_bindgen]
pub async fn measure(seconds: f64) -> Result<String, JsError> {
    let (options, budget) = (TessellatorOptions::default(), Duration::try_from_secs_f64(seconds)?);
    Ok(Rates::measure_async(&options, budget).await.map_err(thrown)?.to_string())
}
