//! The calls that the README and the docs show on the samples.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

fn files(folder: &str) -> impl Iterator<Item = PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

#[test]
fn each_call_on_a_sample_gives_a_result_without_a_warning() {
    let sandbox = files("samples").fold(Sandbox::new(), |sandbox, path| {
        sandbox.with(path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap())
    });
    let pages = files("").chain(files("docs")).filter(|it| it.extension() == Some("md".as_ref()));
    let text: String = pages.map(|page| fs::read_to_string(page).unwrap()).collect();
    let calls = text.lines().filter_map(|line| {
        line.strip_prefix("casteljau ").or(line.strip_prefix("cargo run --release -- "))
    });
    let calls: Vec<_> = calls.filter(|call| call.contains("samples/")).collect();
    assert!(calls.len() > 10);
    for call in calls {
        let run = sandbox.succeed(&call.replace("samples/", ""));
        assert!(!run.stderr.contains("warning:"), "{call}: {}", run.stderr);
    }
}
