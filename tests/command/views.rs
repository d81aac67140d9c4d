//! `flatten` and `mesh` with `--view`.

use casteljau::glam::{DVec2, DVec3, dvec2, dvec3};
use serde_json::json;

use crate::sandbox::{Run, Sandbox};
use crate::specimens;

/// Above the saddle and near it, so that a part of it is behind the eye.
const EYE: DVec3 = dvec3(1.0, 0.5, 4.0);

/// A camera at `eye` that looks along +y, 90° wide and high, on 1000 × 1000 pixels.
fn camera(eye: DVec3) -> String {
    let (eye, target) = (eye.to_array(), (eye + DVec3::Y).to_array());
    json!({"eye": eye, "target": target, "fov": 90, "size": [1000, 1000]}).to_string()
}

/// Where the camera at [`EYE`] shows a point, in pixels from the middle. `None` behind the eye.
fn pixel(point: DVec3) -> Option<DVec2> {
    let DVec3 { x, y, z } = point - EYE;
    (y > 0.01).then(|| dvec2(x, z) * 500.0 / y)
}

/// A folder with the specimen patch, a quarter of the unit circle, and cameras.
fn scene() -> Sandbox {
    // From above, with the unit circle 400 pixels in radius.
    let plan = [0.8, 0.0, 0.0, 0.0, 0.0, 0.8, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.5, 1.0];
    let arc = json!({"curves": [{"points": [[1, 0], [1, 1], [0, 1]], "weights": [1, 1, 2]}]});
    Sandbox::new()
        .with("saddle.json", specimens::surfaces().swap_remove(0).1)
        .with("arc.json", arc.to_string())
        .with("near.json", camera(EYE))
        .with("away.json", camera(dvec3(0.0, 50.0, 0.0)))
        .with("plan.json", json!({"matrix": plan, "size": [1000, 1000]}).to_string())
}

/// The most pixels between the middle of an edge in view and the saddle's point at the same `vt`.
fn worst_pixels(obj: &str) -> f64 {
    let rows = |key| obj.lines().filter_map(move |line| line.strip_prefix(key));
    let numbers = |row: &str| Vec::from_iter(row.split(' ').map(|x| x.parse::<f64>().unwrap()));
    let [points, uvs] = ["v ", "vt "].map(|key| Vec::from_iter(rows(key).map(numbers)));
    let corner = |corner: &str| {
        let at = Vec::from_iter(corner.split('/').map(|at| at.parse::<usize>().unwrap() - 1));
        (DVec3::from_slice(&points[at[0]]), DVec2::from_slice(&uvs[at[1]]))
    };
    let of_face = |face: &str| {
        let corners = Vec::from_iter(face.split(' ').map(corner));
        [0, 1, 2].map(|at| {
            let [(a, p), (b, q)] = [corners[at], corners[(at + 1) % 3]];
            let DVec2 { x: u, y: v } = p.midpoint(q);
            let drawn = pixel(a.midpoint(b)).filter(|it| it.abs().max_element() < 500.0)?;
            Some(drawn.distance(pixel(dvec3(u, v, 3.0 * u * v + u) * 3.0).unwrap()))
        })
    };
    rows("f ").flat_map(of_face).flatten().fold(0.0, f64::max)
}

#[test]
fn a_mesh_keeps_its_tolerance_in_pixels_which_is_a_half_by_default() {
    let sandbox = scene();
    for (option, pixels) in [("", 0.5), ("--tolerance 4", 4.0)] {
        let run = sandbox.succeed(&format!("mesh saddle.json --view near.json --verify {option}"));
        let worst = worst_pixels(run.text());
        assert!(pixels / 4.0 < worst && worst <= pixels, "{worst} for {pixels}");
        run.ends(0, &format!("tolerance {pixels} px, "))
            .ends(0, "open edges, on the GPU")
            .ends(0, "worst deviation");
    }
}

#[test]
fn polylines_keep_their_tolerance_in_pixels_and_the_inputs_coordinates() {
    let sandbox = scene();
    for (option, pixels) in [("", 0.5), ("--tolerance 0.05", 0.05)] {
        let run = sandbox.succeed(&format!("flatten arc.json --view plan.json --verify {option}"));
        let points = Vec::from_iter(run.points()[0].iter().map(|point| DVec2::from_slice(point)));
        assert_eq!([points[0], points[points.len() - 1]], [DVec2::X, DVec2::Y]);
        let sags = points.windows(2).map(|ends| 400.0 * (1.0 - ends[0].midpoint(ends[1]).length()));
        let worst = sags.fold(0.0, f64::max);
        assert!(pixels / 2.0 < worst && worst <= pixels, "{worst} for {pixels}");
        run.ends(0, &format!("tolerance {pixels} px, on the GPU")).ends(0, "worst deviation");
    }
}

#[test]
fn a_closed_surface_in_view_loads_from_obj_as_a_closed_mesh() {
    let sandbox = crate::meshes::ball(0.0).with("view.json", camera(dvec3(0.2, -3.0, 0.4)));
    let run = sandbox.succeed("mesh ball.json --view view.json --verify");
    let count = |key| run.text().lines().filter(|line| line.starts_with(key)).count();
    // Euler's formula.
    assert_eq!(count("v "), 2 + count("f ") / 2);
}

#[test]
fn a_view_of_nothing_gets_a_warning() {
    let sandbox = scene();
    let run = sandbox.succeed("mesh saddle.json --view away.json --verify");
    assert_eq!(run.ends(0, "no surface is in view").text(), "");
    let run = sandbox.succeed("flatten arc.json --view away.json --verify");
    assert_eq!(run.ends(0, "nothing is in view").points(), [[[1.0, 0.0], [0.0, 1.0]]]);
}

#[test]
fn stl_is_refused_where_its_numbers_would_take_most_of_the_pixels() {
    let far = crate::meshes::ball(1e6).with("view.json", camera(dvec3(1e6, -3.0, 0.0)));
    far.fail("mesh ball.json --view view.json -o ball.stl", 1, "the f32 numbers of stl");
    far.succeed("mesh ball.json --view view.json --verify -o ball.glb");
    assert_eq!(far.listing("."), ["ball.glb", "ball.json", "cubic.json", "view.json"]);
}

#[test]
fn a_tolerance_that_cannot_be_proven_is_refused_with_one_that_works() {
    let ground =
        json!({"surfaces": [{"points": ([-1e4, 1e4].map(|x| [[x, -1e4, 0.0], [x, 1e4, 0.0]]))}]});
    let sandbox =
        scene().with("ground.json", ground.to_string()).with("low.json", camera(0.1 * DVec3::Z));
    let call = "mesh ground.json --view low.json -o ground.stl";
    let run = sandbox.fail(call, 1, "the tolerance 0.5 px is too small");
    let (_, rest) = run.stderr.split_once("can prove is ").unwrap();
    sandbox.succeed(&format!("{call} --verify --tolerance {}", rest.split_once(" px").unwrap().0));
}

#[test]
fn options_that_do_not_go_with_a_view_are_wrong_calls() {
    let sandbox = scene();
    for (call, words) in [
        ("flatten arc.json --backend cpu", "--backend is cpu"),
        ("flatten arc.json --segments 4", "--segments"),
        ("flatten arc.json --spacing 1", "--spacing"),
        ("flatten arc.json --with tangents", "--with"),
        ("mesh saddle.json --backend cpu", "--backend is cpu"),
        ("mesh saddle.json --segments 4", "--segments"),
    ] {
        sandbox.fail(&format!("{call} --view near.json"), 2, words).ends(2, "--view");
    }
    sandbox.fail("mesh - --view -", 2, "only once");
}

#[test]
fn the_view_file_is_not_overwritten() {
    let sandbox = scene();
    sandbox.fail("flatten arc.json --view near.json -o ./near.json", 2, "near.json");
    assert_eq!(sandbox.text("near.json"), camera(EYE));
}

#[test]
fn a_bad_view_file_is_named_and_leaves_no_output() {
    let sandbox = scene().with("bad.json", camera(EYE).replace("90", "-90"));
    sandbox.fail("mesh saddle.json --view bad.json -o out.obj", 1, "bad.json: `fov`, line 1");
    sandbox.fail("mesh saddle.json --view missing.json -o out.obj", 1, "missing.json: ");
    sandbox.fail("mesh near.json --view saddle.json -o out.obj", 1, "unknown key `surfaces`");
    assert!(!sandbox.path("out.obj").exists());
}

#[test]
fn inputs_whose_y_differs_are_not_mirrored_under_a_view() {
    let line = r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0L1 1"/></svg>"#;
    let sandbox = scene().with("line.svg", line);
    sandbox.fail("flatten arc.json line.svg --view plan.json -o out.svg", 1, "line.svg: its y");
}

#[test]
fn without_an_adapter_a_view_is_refused_with_advice() {
    let sandbox = scene();
    let mut command = sandbox.command("mesh saddle.json --view near.json");
    let output = command.env("WGPU_BACKEND", "noop").output().unwrap();
    Run::from(output).ends(1, "install").ends(1, "the CPU back end without --view");
}
