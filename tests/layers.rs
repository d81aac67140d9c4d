//! A layer of the library imports only those above it. docs/contributing.md has the map.

use std::fs;
use std::path::{Path, PathBuf};

/// From the top down.
const LAYERS: [&str; 12] = [
    "interrupt",
    "geometry",
    "error",
    "options",
    "simd",
    "reference",
    "plan",
    "cpu",
    "gpu",
    "frame",
    "tessellator",
    "formats",
];

/// The back ends' arithmetic, which the reference must do without.
const SHARED_ARITHMETIC: [&str; 8] = [
    "crate::simd",
    "float::",
    "homogeneous::",
    "weights::",
    "Homogeneous",
    ".to_homogeneous",
    ".local(",
    ".eval(",
];

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// The command goes by the crate's public names, as `casteljau::Batch`.
fn names_a_private_module(line: &str) -> bool {
    let mut private = LAYERS.iter().filter(|layer| **layer != "formats");
    line.contains("crate::") || private.any(|layer| line.contains(&format!("casteljau::{layer}::")))
}

/// The lines of a file that break the rule. `path` is from `src/`.
fn wrong_imports<'a>(path: &Path, text: &'a str) -> Vec<&'a str> {
    let top = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
    if top == "command" {
        return text.lines().filter(|line| names_a_private_module(line)).collect();
    }
    let layer = LAYERS.iter().position(|layer| *layer == top);
    let allowed = &LAYERS[..=layer.unwrap_or_else(|| panic!("{top} is in no layer"))];
    // So many steps up lead to the crate's root, from where any layer could be named.
    let to_root = "super::".repeat(path.iter().count() - usize::from(path.ends_with("mod.rs")));
    let is_wrong = |code: &&str| {
        let mut named =
            code.split("crate::").skip(1).map(|rest| rest.split([':', ';', ')']).next().unwrap());
        named.any(|name| !allowed.contains(&name) && name != "internal_tests")
            || code.contains(&to_root)
            || top == "reference" && SHARED_ARITHMETIC.iter().any(|name| code.contains(name))
    };
    text.lines().map(|line| line.split("//").next().unwrap()).filter(is_wrong).collect()
}

#[test]
fn no_layer_imports_one_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in files(&root) {
        let (path, text) = (file.strip_prefix(&root).unwrap(), fs::read_to_string(&file).unwrap());
        if !path.starts_with("bin") && path != "lib.rs" {
            assert_eq!(wrong_imports(path, &text), [""; 0], "{}", path.display());
        }
    }
}

#[test]
fn an_import_that_points_the_wrong_way_is_found() {
    for (path, line, wrong) in [
        ("cpu/mod.rs", "use crate::plan::host::Host;", false),
        ("cpu/mod.rs", "/// See [`crate::Tessellator`].", false),
        ("cpu/curves/emit.rs", "use super::super::Cpu;", false),
        ("plan/host.rs", "pub(in crate::plan) fn new() {}", false),
        ("plan/host.rs", "use crate::cpu::Cpu;", true),
        ("plan/host.rs", "let gpu = crate::gpu::Gpu::new();", true),
        ("plan/host.rs", "use crate::{Tessellator, error::Error};", true),
        ("plan/mod.rs", "use super::gpu::Gpu;", true),
        ("command/mesh.rs", "use casteljau::formats::Drawing;", false),
        ("command/mesh.rs", "use casteljau::plan::Cost;", true),
        ("command/mesh.rs", "use crate::Batch;", true),
        ("cpu/mod.rs", "use crate::command::run_command;", true),
        ("reference/mod.rs", "use crate::geometry::homogeneous::descend;", true),
    ] {
        assert_eq!(!wrong_imports(Path::new(path), line).is_empty(), wrong, "{path}: {line}");
    }
}

#[test]
fn no_shader_imports_a_stage() {
    for file in files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders")) {
        let text = fs::read_to_string(&file).unwrap();
        let lines = text.lines().filter(|_| file.extension().unwrap() == "wgsl");
        for import in lines.filter_map(|line| line.strip_prefix("#import ")) {
            let allowed = import.starts_with("include/") || import.starts_with("de_casteljau.wgsl");
            assert!(allowed, "{} imports {import}", file.display());
        }
    }
}
