//! `casteljau mesh` and `flatten` on solids and fills.

use serde_json::Value;

use crate::assemblies::SAMPLE;
use crate::sandbox::Sandbox;

fn sandbox() -> Sandbox {
    let logo = "<svg width='20mm' height='10mm' viewBox='0 0 2 1'><path d='M0 0H2V1H0Z'/></svg>";
    let saddle = r#"{"surfaces": [{"points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]], "name": "saddle"}]}"#;
    Sandbox::new().with("hub.step", SAMPLE).with("logo.svg", logo).with("saddle.json", saddle)
}

fn objects(obj: &str) -> Vec<&str> {
    obj.lines().filter_map(|line| line.strip_prefix("o ")).collect()
}

#[test]
fn each_placed_solid_is_a_named_object_and_the_summary_says_closed() {
    for backend in ["cpu", "gpu"] {
        let run = sandbox()
            .succeed(&format!("mesh hub.step --tolerance 0.1 --verify --backend {backend}"));
        assert_eq!(objects(run.text()), [&["Hub"][..], &["Bolt"; 6]].concat());
        run.ends(0, "68 faces of 7 objects")
            .ends(0, "closed, tolerance 0.1 mm")
            .ends(0, "verified");
    }
    sandbox().succeed("mesh saddle.json --segments 2").ends(0, "8 open edges");
}

#[test]
fn glb_has_each_part_once_with_its_colours() {
    let file = sandbox().succeed("mesh hub.step --unit m --format glb").stdout;
    let length = u32::from_le_bytes(file[12..16].try_into().unwrap()) as usize;
    gltf_json::Root::from_slice(&file[20..20 + length]).unwrap();
    let root: Value = serde_json::from_slice(&file[20..20 + length]).unwrap();
    let count = |value: &Value| value.as_array().unwrap().len();
    assert_eq!(
        [&root["nodes"], &root["meshes"], &root["meshes"][0]["primitives"], &root["materials"]]
            .map(count),
        [7, 2, 2, 3]
    );
    assert_eq!((&root["nodes"][1]["name"], &root["nodes"][6]["mesh"]), (&"Bolt".into(), &1.into()));
    let numbers = [
        &root["nodes"][1]["translation"][0],
        &root["accessors"][0]["max"][2],
        &root["materials"][2]["pbrMetallicRoughness"]["baseColorFactor"][1],
    ];
    assert!(
        numbers
            .iter()
            .zip([0.035, 0.034, 0.5711])
            .all(|(found, it)| (found.as_f64().unwrap() - it).abs() < 1e-4),
        "{numbers:?}"
    );
}

#[test]
fn logo_is_extruded_in_output_units() {
    let run = sandbox()
        .succeed("mesh logo.svg --unit mm --extrude 3 --verify")
        .ends(0, "12 triangles, closed");
    assert!(run.text().contains("v 20.0 -10.0 3.0\n"), "{}", run.text());
    assert_eq!(
        sandbox().succeed("mesh logo.svg --extrude 3 --format stl").stdout.len(),
        84 + 12 * 50
    );
}

#[test]
fn solids_fills_and_surfaces_go_into_one_file() {
    let run = sandbox()
        .succeed("mesh saddle.json hub.step logo.svg --tolerance 0.1 --verify")
        .ends(0, "70 faces of 9 objects");
    assert_eq!(objects(run.text())[..3], ["saddle", "Hub", "Bolt"]);
}

#[test]
fn flatten_gives_each_edge_once() {
    let run = sandbox().succeed("flatten hub.step");
    assert_eq!(run.polylines().len(), 14 + 12 + 6 * 7);
    assert!(run.polylines().iter().all(|line| line["closed"] == true && line["name"].is_string()));
}

#[test]
fn failing_face_stops_the_run_unless_it_is_to_keep_going() {
    let sandbox = sandbox()
        .with("bad.step", SAMPLE.replacen("TOROIDAL_SURFACE", "ODD_SURFACE", 1))
        .with("kept.stl", "earlier");
    sandbox
        .fail("mesh bad.step -o kept.stl", 1, "ODD_SURFACE is not supported")
        .ends(1, "face #")
        .ends(1, "--keep-going");
    assert_eq!(sandbox.text("kept.stl"), "earlier");
    sandbox
        .succeed("mesh bad.step --keep-going -o kept.stl")
        .ends(0, "left out: 1\n  face #")
        .ends(0, "open edges");
}

#[test]
fn what_cannot_be_done_is_refused() {
    let sandbox = sandbox()
        .with("view.json", r#"{"eye": [0, -8, 4], "target": [0, 0, 0], "size": [64, 64]}"#);
    sandbox.fail("mesh hub.step --segments 4", 1, "--tolerance");
    sandbox.fail("mesh hub.step --view view.json", 1, "--view");
    sandbox.fail("mesh hub.step --max-vertices 100", 1, "limit of 100 vertices");
    sandbox.fail("mesh logo.svg --extrude 0", 2, "positive");
    sandbox.fail("mesh cubic.json", 1, "no area to fill");
    let knots = [&[0.0][..], &Vec::from_iter((0..40).map(f64::from)), &[39.0]].concat();
    let net = serde_json::json!({"surfaces": [{"points": vec![vec![[0; 3]; 40]; 40], "knots": [knots, knots]}]});
    sandbox.with("net.json", net.to_string()).fail(
        "mesh net.json --max-vertices 1000",
        1,
        "1521 pairs of knot spans",
    );
}

#[test]
fn fill_that_f32_cannot_hold_gets_a_warning_in_stl_alone() {
    let warns =
        |arguments: &str| sandbox().succeed(arguments).stderr.contains("corners fall on others");
    assert!(warns("mesh logo.svg --extrude 1e-50 --format stl"));
    assert!(
        !warns("mesh logo.svg --extrude 1e-50 --format ply")
            && !warns("mesh logo.svg --extrude 1 --format stl")
    );
}
