//! `casteljau-bindgen FILE.wasm FOLDER` writes the module and the script that loads it into the folder.
//!
//! wasm-bindgen's tool must be of the same version as its crate. As a dependency in the same lock file it
//! always is, and nobody has to install it.

mod order;

use std::error::Error;
use std::fs;
use std::path::Path;

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [wasm, folder] = &arguments[..] else {
        return Err("usage: casteljau-bindgen FILE.wasm FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen.input_path(wasm).web(true)?.typescript(true).omit_default_module_path(false);
    bindgen.remove_producers_section(true).generate(folder)?;
    let module = Path::new(folder).join(format!("{}_bg.wasm", bindgen.stem()?));
    Ok(fs::write(&module, order::sorted_by_name(&fs::read(&module)?)?)?)
}
