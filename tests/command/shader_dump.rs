//! `CASTELJAU_DUMP_WGSL` names a folder that gets every shader that is compiled.

use crate::sandbox::{Run, Sandbox};

const CUBIC_AND_CONIC: &str = r#"{"curves": [
    {"points": [[0, 0], [7, 4], [-5, 3], [2, 0]]},
    {"points": [[1, 0], [1, 1], [0, 1]], "weights": [1, 1, 2]}
]}"#;

fn flatten(sandbox: &Sandbox, folder: &str, options: &str) -> Run {
    let mut command = sandbox.command(&format!("flatten both.json --backend gpu {options}"));
    Run::from(command.env("CASTELJAU_DUMP_WGSL", folder).output().unwrap()).ends(0, "")
}

#[test]
fn each_variant_of_a_shader_gets_a_file_that_is_named_for_it() {
    let sandbox = Sandbox::new().with("both.json", CUBIC_AND_CONIC);
    let count = |start: &str| {
        sandbox.listing("new/folder").iter().filter(|name| name.starts_with(start)).count()
    };
    flatten(&sandbox, "new/folder", "");
    assert_eq!(count("curves-certify-degree3-2d-"), 1);
    assert_eq!(count("curves-certify-degree2-2d-rational-"), 1);
    assert_eq!(count("curves-emit-"), 2);
    flatten(&sandbox, "new/folder", "");
    assert_eq!(count("curves-emit-"), 2);
    flatten(&sandbox, "new/folder", "--strategy fastest");
    assert_eq!(count("curves-emit-"), 4);
    for name in sandbox.listing("new/folder") {
        let module = naga::front::wgsl::parse_str(&sandbox.text(&format!("new/folder/{name}")));
        assert!(name.ends_with(".wgsl") && module.unwrap().entry_points[0].name == "main");
    }
}

#[test]
fn a_folder_that_cannot_be_written_gets_one_warning_and_changes_no_result() {
    let sandbox = Sandbox::new().with("both.json", CUBIC_AND_CONIC);
    let (plain, blocked) = (flatten(&sandbox, "", ""), flatten(&sandbox, "cubic.json/in", ""));
    let warnings = |run: &Run| run.stderr.matches("CASTELJAU_DUMP_WGSL: cannot write").count();
    assert_eq!([warnings(&plain), warnings(&blocked)], [0, 1]);
    assert_eq!(plain.stdout, blocked.stdout);
    assert_eq!(sandbox.listing(""), ["both.json", "cubic.json"]);
}
