//! A file appears whole or not at all, and nothing is overwritten unasked.

use std::io::Read;

use crate::sandbox::{CUBIC, Run, Sandbox};

#[test]
fn a_folder_gets_a_file_for_each_input_even_if_one_fails() {
    let sandbox = Sandbox::new().with("bad.json", "[[").with("v1.2.bcv.gz", "1\n0\n1\n");
    sandbox.fail(
        "flatten cubic.json bad.json v1.2.bcv.gz --format csv -o new/",
        1,
        "1 of 3 inputs",
    );
    assert_eq!(sandbox.listing("new"), ["cubic.csv", "v1.2.csv"]);
}

#[test]
fn outputs_that_would_collide_are_refused_before_any_is_written() {
    let sandbox = Sandbox::new().with("old/Cubic.bcv", "0\n1\n");
    sandbox.fail("flatten cubic.json old/Cubic.bcv -o new/", 2, "would both go to");
    assert_eq!(sandbox.listing(""), ["cubic.json", "old"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::new().with("sub/other", "");
    for output in ["cubic.json", "sub/../cubic.json", "."] {
        sandbox.fail(&format!("flatten cubic.json -o {output}"), 2, "would be overwritten");
    }
    assert_eq!(sandbox.text("cubic.json"), CUBIC);
}

#[test]
fn an_input_is_not_overwritten_through_a_folder_that_does_not_exist_yet() {
    let patch = "1\n1 1\n0 0 0\n0 1 0\n1 0 0\n1 1 1\n";
    let sandbox = Sandbox::new().with("patch.obj", patch).with("other.json", CUBIC);
    for call in [
        "flatten cubic.json -o absent/../",
        "flatten cubic.json -o absent/deeper/../.././",
        "flatten cubic.json -o absent/../cubic.json",
        "flatten sub/other.json absent/../cubic.json -o absent/../",
        "mesh patch.obj -o absent/../",
        "explain cubic.json -o absent/../cubic.json",
    ] {
        sandbox.fail(call, 2, "would be overwritten");
    }
    assert_eq!([sandbox.text("cubic.json"), sandbox.text("patch.obj")], [CUBIC, patch]);
    assert_eq!(sandbox.listing(""), ["cubic.json", "other.json", "patch.obj"]);
    sandbox.succeed("flatten cubic.json --format csv -o absent/../");
    assert!(sandbox.path("cubic.csv").is_file());
}

#[test]
fn a_failed_run_leaves_the_earlier_file_and_nothing_else() {
    let sandbox = Sandbox::new().with("out.csv", "earlier");
    sandbox.fail("flatten cubic.json --max-vertices 3 -o out.csv", 1, "limit");
    assert_eq!(sandbox.text("out.csv"), "earlier");
    sandbox.succeed("flatten cubic.json -o out.csv");
    assert!(sandbox.text("out.csv").starts_with("polyline,x,y\n"));
    assert_eq!(sandbox.listing(""), ["cubic.json", "out.csv"]);
}

#[test]
fn the_format_option_goes_before_the_extension_which_may_be_in_capitals() {
    let sandbox = Sandbox::new();
    sandbox.succeed("flatten cubic.json -o A.CSV");
    sandbox.succeed("flatten cubic.json -o b.svg --format csv");
    assert_eq!(sandbox.text("A.CSV"), sandbox.text("b.svg"));
    sandbox.fail("flatten cubic.json -o missing/a.csv", 1, "there is no folder");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("flatten cubic.json --segments 200000").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).ends(0, "").stderr, "");
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, Permissions};
    use std::io::{BufRead, BufReader};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::Command;

    use super::*;

    #[test]
    fn a_link_and_the_permissions_of_its_file_are_kept() {
        let sandbox = Sandbox::new().with("real.csv", "earlier");
        fs::set_permissions(sandbox.path("real.csv"), Permissions::from_mode(0o640)).unwrap();
        symlink("real.csv", sandbox.path("link.csv")).unwrap();
        sandbox.succeed("flatten cubic.json -o link.csv");
        assert!(sandbox.path("link.csv").is_symlink() && sandbox.text("real.csv") != "earlier");
        assert_eq!(
            sandbox.path("real.csv").metadata().unwrap().permissions().mode() & 0o777,
            0o640
        );
    }

    #[test]
    fn an_input_is_not_overwritten_through_a_link_that_leads_nowhere_yet() {
        let sandbox = Sandbox::new().with("out/other", "");
        symlink("absent", sandbox.path("folder")).unwrap();
        symlink("../absent/../cubic.json", sandbox.path("out/cubic.json")).unwrap();
        symlink("circle", sandbox.path("circle")).unwrap();
        for output in ["absent/../folder/../", "absent/../out/"] {
            sandbox.fail(&format!("flatten cubic.json -o {output}"), 2, "would be overwritten");
        }
        sandbox.fail("flatten cubic.json -o circle/", 1, "cannot write");
        assert_eq!(sandbox.text("cubic.json"), CUBIC);
    }

    #[test]
    fn two_outputs_do_not_go_to_one_new_file_through_a_link() {
        let sandbox = Sandbox::new().with("second.json", CUBIC).with("out/other", "");
        symlink("cubic.json", sandbox.path("out/second.json")).unwrap();
        sandbox.fail("flatten cubic.json second.json -o out", 2, "would both go to");
    }

    #[test]
    fn another_hard_link_to_the_input_may_be_replaced() {
        let sandbox = Sandbox::new();
        fs::hard_link(sandbox.path("cubic.json"), sandbox.path("twin.json")).unwrap();
        sandbox.fail("flatten cubic.json -o absent/../", 2, "would be overwritten");
        sandbox.succeed("flatten cubic.json -o twin.json");
        assert!(sandbox.text("cubic.json") == CUBIC && sandbox.text("twin.json") != CUBIC);
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_result_is_not_appended_to_its_input() {
        let sandbox = Sandbox::new();
        fs::hard_link(sandbox.path("cubic.json"), sandbox.path("twin.json")).unwrap();
        for call in ["flatten cubic.json", "flatten twin.json", "flatten twin.json -o /dev/stdout"]
        {
            let input = fs::File::options().append(true).open(sandbox.path("cubic.json")).unwrap();
            Run::from(sandbox.command(call).stdout(input).output().unwrap()).ends(2, "is an input");
        }
        assert_eq!(sandbox.text("cubic.json"), CUBIC);
    }

    #[test]
    fn a_write_that_fails_halfway_leaves_the_earlier_file() {
        // A limit on the size of files stands in for a full disk.
        let script =
            r#"trap '' XFSZ; ulimit -f 8; exec "$0" flatten cubic.json --segments 9999 -o a.csv"#;
        let sandbox = Sandbox::new().with("a.csv", "earlier");
        let mut shell = Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_casteljau")]).current_dir(sandbox.path(""));
        Run::from(shell.envs([crate::sandbox::CACHE]).output().unwrap())
            .ends(1, "cannot write a.csv");
        assert_eq!(sandbox.text("a.csv"), "earlier");
        assert_eq!(sandbox.listing(""), ["a.csv", "cubic.json"]);
    }

    #[test]
    fn an_interrupt_leaves_the_earlier_file_and_nothing_else() {
        let curves = vec![format!(r#"{{"points": {CUBIC}}}"#); 4000].join(",");
        let sandbox = Sandbox::new().with("many.json", format!(r#"{{"curves": [{curves}]}}"#));
        let sandbox = sandbox.with("a.csv", "earlier");
        let call = "flatten many.json --segments 10000 --threads 1 --unit mm -o a.csv";
        let mut child = sandbox.command(call).spawn().unwrap();
        // The warning about the unit comes just before the output is begun.
        BufReader::new(child.stderr.take().unwrap()).lines().next();
        std::thread::sleep(std::time::Duration::from_millis(50));
        let signal = if cfg!(target_os = "linux") { "-KILL" } else { "-INT" };
        Command::new("sh").args(["-c", &format!("kill {signal} {}", child.id())]).status().unwrap();
        assert!(!child.wait().unwrap().success());
        assert_eq!(sandbox.text("a.csv"), "earlier");
        assert_eq!(sandbox.listing(""), ["a.csv", "cubic.json", "many.json"]);
    }
}
