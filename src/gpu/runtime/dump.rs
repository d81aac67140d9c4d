//! Writes each shader that is compiled into the folder that `CASTELJAU_DUMP_WGSL` names.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::Path;
use std::sync::Once;

use super::Source;

const VARIABLE: &str = "CASTELJAU_DUMP_WGSL";

/// The constants that a file's name gives, where the shader has them, and how it gives each. A word
/// with `#` holds the value, and one without stands for a switch that is on.
const NAMED: [(&str, &str); 17] = [
    ("DEGREE", "degree#"),
    ("DEGREE_U", "u#"),
    ("DEGREE_V", "v#"),
    ("DIMENSION", "#d"),
    ("RATIONAL", "rational"),
    ("LINES", "lines"),
    ("FRAME", "frame"),
    ("CAMERA", "camera"),
    ("FIXED", "fixed"),
    ("TEXTURE", "texture"),
    ("FROM_BUFFER", "buffer"),
    ("PARAMETERS", "parameters"),
    ("SHARED", "shared"),
    ("PAIRS", "pairs"),
    ("REDUCE", "reduce"),
    ("ORDERS", "orders#"),
    ("CELLS", "cells#"),
];

/// Writes the text of a shader, if the variable is set. A failure does not stop the job; the first
/// gets a warning on standard error.
pub(crate) fn write(source: &Source, text: &str) {
    static WARNING: Once = Once::new();
    let Some(folder) = std::env::var_os(VARIABLE).filter(|it| !it.is_empty()) else { return };
    let folder = Path::new(&folder);
    let written = std::fs::create_dir_all(folder)
        .and_then(|()| std::fs::write(folder.join(file_name(source, text)), text));
    if let Err(error) = written {
        let warning = format!("{VARIABLE}: cannot write to {}: {error}", folder.display());
        WARNING.call_once(|| _ = writeln!(std::io::stderr(), "warning: {warning}"));
    }
}

/// Such as `curves-certify-degree2-2d-rational-cells64-5f0c19ab.wgsl`. The hash of the text tells apart the
/// variants that differ in other constants.
fn file_name(source: &Source, text: &str) -> String {
    let mut words = vec![source.path.trim_end_matches(".wgsl").replace('/', "-")];
    for (name, word) in NAMED {
        let value = source.integer(of_caller(source, name));
        let shown = value.filter(|value| *value == 1 || word.contains('#'));
        words.extend(shown.map(|value| word.replace('#', &value.to_string())));
    }
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    format!("{}-{:08x}.wgsl", words.join("-"), hasher.finish() as u32)
}

/// The constant that says of the caller's curves what `name` says of those that a stage works on.
/// Under a camera, the two can differ.
fn of_caller(source: &Source, name: &'static str) -> &'static str {
    match (name, source.integer("AXES")) {
        ("DIMENSION", Some(_)) => "AXES",
        ("RATIONAL", Some(_)) => "WEIGHTED",
        _ => name,
    }
}
