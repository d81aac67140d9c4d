//! Writes each shader that is compiled into the folder that `CASTELJAU_DUMP_WGSL` names.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::Path;
use std::sync::Once;

use super::Source;

const VARIABLE: &str = "CASTELJAU_DUMP_WGSL";

/// The sizes that a file's name gives, where the shader has them: each constant, and the text
/// before and after its value.
const SIZES: [(&str, &str, &str); 4] = [
    ("DEGREE", "degree", ""),
    ("DEGREE_U", "u", ""),
    ("DEGREE_V", "v", ""),
    ("DIMENSION", "", "d"),
];

/// The switches that a file's name gives, where they are on.
const SWITCHES: [&str; 7] =
    ["RATIONAL", "LINES", "FRAME", "CAMERA", "FIXED", "PARAMETERS", "FROM_BUFFER"];

/// Writes the text of a shader, if the variable is set. A failure does not stop the job; the first
/// gets a warning on standard error.
pub(super) fn write(source: &Source, text: &str) {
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

/// Such as `curves-certify-degree2-2d-rational-5f0c19ab.wgsl`. The hash of the text tells apart the
/// variants that differ in other constants.
fn file_name(source: &Source, text: &str) -> String {
    let mut words = vec![source.path.trim_end_matches(".wgsl").replace('/', "-")];
    for (name, before, after) in SIZES {
        // Under a camera, DIMENSION and RATIONAL can be those of the curve on the screen.
        let value = source.integer(of_caller(source, name));
        words.extend(value.map(|value| format!("{before}{value}{after}")));
    }
    let on = SWITCHES.into_iter().filter(|name| source.integer(of_caller(source, name)) == Some(1));
    words.extend(on.map(str::to_lowercase));
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    format!("{}-{:08x}.wgsl", words.join("-"), hasher.finish() as u32)
}

/// The constant that says of the caller's curves what `name` says of those that a stage works on.
fn of_caller(source: &Source, name: &'static str) -> &'static str {
    match (name, source.integer("AXES")) {
        ("DIMENSION", Some(_)) => "AXES",
        ("RATIONAL", Some(_)) => "WEIGHTED",
        _ => name,
    }
}
