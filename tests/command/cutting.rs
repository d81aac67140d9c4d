//! The options for cutters and plotters, and what the files keep of colours and arcs.

use casteljau::formats::{Drawing, Label};
use serde_json::json;

use crate::sandbox::Sandbox;
use crate::specimens::read;

/// A slot of two lines and two half circles, loose and in no order, with a gap of 0.004. Its colour has
/// no index in DXF. Then a red dashed line on a layer of its own, which runs off the page.
const SLOT: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" width="50mm" viewBox="0 0 50 30" fill="none">
<g id="Cut &amp; keep" stroke="#fe0102">
<path d="M10 10H30 M10 20H29.996 M10 10a5 5 0 0 0 0 10 M30 10a5 5 0 0 1 0 10"/></g>
<g id="fold" stroke="red"><path d="M0 25H60" stroke-dasharray="30 10"/></g></svg>"##;

fn sandbox() -> Sandbox {
    Sandbox::new().with("a.svg", SLOT)
}

fn colours(drawing: &Drawing) -> Vec<String> {
    drawing.labels.iter().map(|label: &Label| label.colour.unwrap().to_string()).collect()
}

#[test]
fn a_loose_slot_becomes_one_loop_of_four_segments() {
    let run =
        sandbox().succeed("flatten a.svg --layer cut* --tolerance 0.01 --join --arcs --verify");
    let [slot] = &run.polylines()[..] else { panic!("{}", run.text()) };
    assert_eq!(slot["points"], json!([[10., 10.], [30., 10.], [30., 20.], [10., 20.], [10., 10.]]));
    let bulges: [f64; 4] = serde_json::from_value(slot["bulges"].clone()).unwrap();
    assert!(bulges.iter().zip([0., 1., 0., 1.]).all(|(found, it)| (found - it).abs() < 1e-12));
    assert_eq!((&slot["closed"], &slot["colour"]), (&json!(true), &json!("#fe0102")));
    run.ends(0, "(1 loop, 0 open ends)");
}

#[test]
fn the_gap_is_the_tolerance_unless_it_is_given_and_is_in_output_units() {
    for (arguments, summary) in [
        ("--join a.svg --tolerance 0.001", "0 loops, 4 open ends"),
        ("--join=0.005 a.svg --tolerance 0.001", "1 loop, 2 open ends"),
        ("a.svg --join 0.003", "0 loops"),
        ("a.svg --join 0.0005 --unit cm", "1 loop"),
        ("a.svg --join --segments 4", "1 loop"),
    ] {
        sandbox().succeed(&format!("flatten {arguments}")).ends(0, summary);
    }
}

#[test]
fn arcs_and_colours_come_back_from_each_drawing() {
    for (format, y, colour) in
        [("svg", 1.0, "#fe0102"), ("dxf", -1.0, "#fe0102"), ("dxf-r12", -1.0, "#ff0000")]
    {
        let run = sandbox().succeed(&format!("flatten a.svg --join --arcs --format {format}"));
        let copy = read("", &run.stdout).unwrap();
        assert_eq!(colours(&copy), [colour, "#ff0000"]);
        assert!(copy.batch.is_closed(0) && copy.millimetres_per_unit == Some([1.0; 2]));
        let arcs = copy.batch.path_curves(0).map(|it| copy.batch.curve(it).unwrap());
        let arcs: Vec<_> = arcs.filter(|curve| curve.degree() == 2).collect();
        assert!(arcs.len() >= 4);
        for point in arcs.iter().map(|arc| arc.eval(0.3)) {
            let outward = (point[0] - 20.0).abs() - 10.0;
            assert!(outward > 0.0 && (outward.hypot(point[1] - 15.0 * y) - 5.0).abs() < 1e-6);
        }
    }
}

#[test]
fn dxf_gets_a_true_colour_only_where_no_index_is_exact() {
    let run = sandbox().succeed("flatten a.svg --join --format dxf");
    let values = |code| {
        let lines: Vec<_> = run.text().split("ENTITIES").nth(1).unwrap().lines().skip(1).collect();
        Vec::from_iter(
            lines.chunks(2).filter(|it| it[0].trim() == code).map(|it| it[1].trim().to_owned()),
        )
    };
    assert_eq!((values("62"), values("420")), (vec!["1".into(); 2], vec![0xfe0102.to_string()]));
}

#[test]
fn r12_has_only_what_that_release_knows() {
    let run = sandbox().succeed("flatten a.svg --format dxf-r12").ends(0, "nearest");
    let lines: Vec<_> = run.text().lines().map(str::trim).collect();
    assert!(lines.contains(&"AC1009") && !lines.contains(&"LWPOLYLINE"));
    assert!(lines.iter().step_by(2).all(|code| !["5", "100", "330", "420"].contains(code)));
    let layer = read("a.dxf", &run.stdout).unwrap().labels[0].layer.clone().unwrap();
    assert!(layer.eq_ignore_ascii_case("Cut___keep"), "{layer}");
}

#[test]
fn measurement_and_a_colours_index_are_kept() {
    for flag in ["0", "1"] {
        let source = format!(
            "0 SECTION 2 HEADER 9 $MEASUREMENT 70 {flag} 0 ENDSEC \
             0 SECTION 2 ENTITIES 0 LINE 62 10 10 0 20 0 11 1 21 1 0 ENDSEC 0 EOF "
        );
        let run =
            Sandbox::new().pipe(source.replace(' ', "\n").as_bytes(), "flatten - --format dxf");
        let words = run.text().split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains(&format!("$MEASUREMENT 70 {flag} ")) && words.contains(" 62 10 "));
    }
}

#[test]
fn effects_are_listed_or_repeated_and_each_that_is_missed_is_named() {
    let ends = |arguments: &str| {
        let run = sandbox().succeed(&format!("flatten a.svg --skip-layer cut* {arguments}"));
        let stretch = |line: &Vec<Vec<f64>>| [line[0][0], line[line.len() - 1][0]];
        let missed = ["clips", "dashes"].map(|word| run.stderr.contains(word));
        (Vec::from_iter(run.points().iter().map(stretch)), missed)
    };
    assert_eq!(ends(""), (vec![[0., 60.]], [true, true]));
    assert_eq!(ends("--apply dashes"), (vec![[0., 30.], [40., 60.]], [true, false]));
    for all in ["--apply all", "--apply clips,dashes", "--apply dashes --apply clips"] {
        assert_eq!(ends(all), (vec![[0., 30.], [40., 50.]], [false, false]));
    }
}

#[test]
fn the_tolerance_covers_the_error_of_a_cut() {
    sandbox().succeed("flatten a.svg --apply clips --tolerance 0.01").ends(0, "tolerance 0.01");
    sandbox().fail(
        "flatten a.svg --apply clips --tolerance 1e-7",
        1,
        "too small for --apply clips",
    );
}

#[test]
fn a_level_drawing_gets_arcs_at_any_height() {
    let quarter =
        br#"{"curves": [{"points": [[1, 0, 5], [1, 1, 5], [0, 1, 5]], "weights": [1, 1, 2]}]}"#;
    let run = Sandbox::new().pipe(quarter, "flatten - --arcs").ends(0, "leaves out z, which is 5");
    assert_eq!(run.points(), [[[1.0, 0.0], [0.0, 1.0]]]);
}

#[test]
fn wrong_options_are_refused_and_write_nothing() {
    let sandbox = sandbox().with("space.json", "[[0, 0, 0], [1, 1, 1]]");
    for (arguments, status, words) in [
        ("a.svg --arcs -o out.csv", 2, "cannot hold arcs"),
        ("a.svg --arcs --segments 3", 2, "cannot be used with"),
        ("a.svg --join=-1", 2, "--join"),
        ("a.svg --apply masks", 2, "hatches"),
        ("a.svg --variation 700", 2, "wght=700"),
        ("a.svg --dpi 0", 2, "--dpi"),
        ("a.svg --page 0", 2, "--page"),
        ("a.svg --page 2 -o out.svg", 1, "no page 2"),
        ("a.svg --layer score -o out.svg", 1, "\"fold\""),
        ("space.json --arcs -o out.dxf", 1, "from z = 0 to 1"),
    ] {
        sandbox.fail(&format!("flatten {arguments}"), status, words);
    }
    assert_eq!(sandbox.listing(""), ["a.svg", "cubic.json", "space.json"]);
}

#[test]
fn help_begins_with_the_five_options_that_matter() {
    let run = sandbox().succeed("flatten -h");
    let first_group = run.text().split("Options:").nth(1).unwrap().split("\n\n").next().unwrap();
    let options =
        first_group.lines().filter_map(|it| it.split("--").nth(1)?.split([' ', '[']).next());
    assert_eq!(Vec::from_iter(options), ["output", "tolerance", "unit", "join", "arcs", "help"]);
}
