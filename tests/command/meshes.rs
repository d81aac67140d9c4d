//! The command `mesh` and its formats.

use std::collections::HashMap;

use casteljau::formats::MeshFormat;
use casteljau::glam::DVec3;
use gltf_json::validation::Validate;
use serde_json::{Value, json};

use crate::drawings::picture;
use crate::sandbox::Sandbox;

type Triangle = [DVec3; 3];

/// A folder with `ball.json`: the unit sphere about (`x`, 0, 0), with its normals outwards.
pub fn ball(x: f64) -> Sandbox {
    let round = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let profile = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1]];
    let points =
        round.map(|[c, s]| profile.map(|[r, z]| [x + f64::from(c * r), (s * r).into(), z.into()]));
    let weight = |u: i32, v: i32| 0.5f64.sqrt().powi(u % 2 + v % 2);
    let weights: Vec<Vec<_>> = (0..9).map(|u| (0..5).map(|v| weight(u, v)).collect()).collect();
    let knots = json!([[0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], [0, 0, 0, 1, 1, 2, 2, 2]]);
    let surface = json!({"name": "ball", "points": points, "weights": weights, "knots": knots});
    Sandbox::new().with("ball.json", json!({"surfaces": [surface]}).to_string())
}

fn vector(bytes: &[u8]) -> DVec3 {
    DVec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(bytes.as_chunks().0[axis]).into()))
}

fn index(bytes: &[u8], at: usize) -> usize {
    u32::from_le_bytes(bytes.as_chunks().0[at]) as usize
}

fn obj(file: &[u8]) -> Vec<Triangle> {
    let rows = |key| str::from_utf8(file).unwrap().lines().filter_map(move |l| l.strip_prefix(key));
    let point =
        |row: &str| DVec3::from_slice(&Vec::from_iter(row.split(' ').map(|x| x.parse().unwrap())));
    let (points, normals) =
        (Vec::from_iter(rows("v ").map(point)), Vec::from_iter(rows("vn ").map(point)));
    let corner = |corner: &str| {
        let indices: Vec<usize> = corner.split('/').map(|index| index.parse().unwrap()).collect();
        assert!(points[indices[0] - 1].distance(normals[indices[2] - 1]) < 1e-4);
        points[indices[0] - 1]
    };
    let triangles: Vec<Triangle> = rows("f ")
        .map(|row| Vec::from_iter(row.split(' ').map(corner)).try_into().unwrap())
        .collect();
    // Euler's formula holds only if no position is listed twice.
    assert_eq!(points.len(), 2 + triangles.len() / 2);
    triangles
}

fn stl(file: &[u8]) -> Vec<Triangle> {
    assert_eq!(file.len(), 84 + 50 * index(file, 20));
    file[84..].chunks(50).map(|facet| [12, 24, 36].map(|at| vector(&facet[at..]))).collect()
}

fn ply(file: &[u8]) -> Vec<Triangle> {
    let end = file.windows(11).position(|window| window == b"end_header\n").unwrap() + 11;
    let mut header = str::from_utf8(&file[..end]).unwrap().lines();
    let count: usize =
        header.find_map(|l| l.strip_prefix("element vertex ")).unwrap().parse().unwrap();
    let (vertices, faces) = file[end..].split_at(44 * count);
    let point =
        |v: usize| [0, 1, 2].map(|a| f64::from_le_bytes(vertices[44 * v..].as_chunks().0[a]));
    faces.chunks(13).map(|face| [0, 1, 2].map(|at| point(index(&face[1..], at)).into())).collect()
}

fn glb(file: &[u8]) -> Vec<Triangle> {
    assert_eq!((&file[..4], index(file, 2)), (&b"glTF"[..], file.len()));
    let (text, data) = file[20..].split_at(index(file, 3));
    let root = gltf_json::Root::from_slice(text).unwrap();
    root.validate(&root, gltf_json::Path::new, &mut |path, error| panic!("{}: {error}", path()));
    let root: Value = serde_json::from_slice(text).unwrap();
    let view = |accessor: &Value| {
        let view = &root["accessors"][accessor.as_u64().unwrap() as usize]["bufferView"];
        let view = &root["bufferViews"][view.as_u64().unwrap() as usize];
        let [start, length] =
            ["byteOffset", "byteLength"].map(|key| view[key].as_u64().unwrap() as usize);
        &data[8 + start..][..length]
    };
    let primitive = &root["meshes"][0]["primitives"][0];
    let origin =
        DVec3::from([0, 1, 2].map(|a| root["nodes"][0]["translation"][a].as_f64().unwrap()));
    let point =
        |vertex: usize| origin + vector(&view(&primitive["attributes"]["POSITION"])[12 * vertex..]);
    view(&primitive["indices"])
        .chunks(12)
        .map(|face| [0, 1, 2].map(|at| point(index(face, at))))
        .collect()
}

fn assert_ball(triangles: &[Triangle], x: f64, tolerance: f64) {
    let mut edges = HashMap::new();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| corner - DVec3::X * x);
        assert!((b - a).cross(c - a).dot(a) > 0.0, "a triangle is wound inwards");
        assert!([a, (a + b + c) / 3.0].iter().all(|p| (p.length() - 1.0).abs() <= tolerance));
        let [a, b, c] = [a, b, c].map(|corner| (corner + 0.0).to_array().map(f64::to_bits));
        [(a, b), (b, c), (c, a)].into_iter().for_each(|edge| *edges.entry(edge).or_insert(0) += 1);
    }
    assert!(!edges.is_empty() && edges.keys().all(|(a, b)| edges.get(&(*b, *a)) == Some(&1)));
}

#[test]
fn every_format_holds_the_closed_sphere_within_the_tolerance() {
    let sandbox = ball(0.0);
    type Reader = fn(&[u8]) -> Vec<Triangle>;
    for (format, read) in [("obj", obj as Reader), ("stl", stl), ("ply", ply), ("glb", glb)] {
        let call = format!("mesh ball.json --tolerance 0.01 --verify --format {format}");
        assert_ball(&read(&sandbox.succeed(&call).ends(0, "tolerance 0.01,").stdout), 0.0, 0.01);
    }
}

#[test]
fn far_from_the_origin_glb_keeps_the_tolerance_and_stl_is_refused() {
    let sandbox = ball(1e7);
    assert_ball(
        &glb(&sandbox.succeed("mesh ball.json --tolerance 0.01 --format glb").stdout),
        1e7,
        0.01,
    );
    sandbox.fail("mesh ball.json --tolerance 0.01 -o ball.stl", 1, "f32");
    sandbox.succeed("mesh ball.json --segments 4 -o ball.stl").ends(0, "f32");
}

#[test]
fn the_picture_of_a_sphere_is_round_and_lit_from_above() {
    let ([width, _], _, pixels) = picture(&ball(0.0).succeed("mesh ball.json --format png").stdout);
    let is_clay = |pixel: &&[u8; 3]| pixel[2] > pixel[0];
    let widths: Vec<_> =
        pixels.chunks(width).map(|row| row.iter().filter(is_clay).count()).collect();
    let diameter = *widths.iter().max().unwrap() as f64;
    let area = widths.iter().sum::<usize>() as f64;
    assert!((area / diameter.powi(2) - std::f64::consts::FRAC_PI_4).abs() < 0.01);
    let column: Vec<_> = pixels[width / 2..].iter().step_by(width).filter(is_clay).collect();
    assert!(column[column.len() / 4][2] > column[column.len() * 7 / 8][2] + 30);
}

#[test]
fn curves_and_surfaces_are_sent_to_the_right_command() {
    let sandbox = ball(0.0);
    sandbox.fail("flatten ball.json", 1, "casteljau mesh");
    sandbox.fail("mesh cubic.json", 1, "casteljau flatten");
}

#[test]
fn several_inputs_make_one_mesh_and_keep_their_names() {
    let (_, saddle) = crate::specimens::surfaces().swap_remove(0);
    let run =
        ball(0.0).with("saddle.json", saddle).succeed("mesh saddle.json ball.json --segments 2");
    let lines: Vec<_> = run.text().lines().filter(|line| line.starts_with(['o', 'f'])).collect();
    assert_eq!([lines[0], lines[1 + 2 * 2 * 2]], ["o saddle", "o ball"]);
    run.ends(0, "9 patches");
}

#[test]
fn no_surfaces_give_an_empty_result_in_every_format() {
    let sandbox = Sandbox::new().with("empty.json", r#"{"surfaces": []}"#);
    for extension in MeshFormat::ALL.iter().map(|format| format.extension()) {
        sandbox.succeed(&format!("mesh empty.json -o out.{extension}")).ends(0, "nothing to draw");
    }
    assert!(stl(&sandbox.bytes("out.stl")).is_empty() && ply(&sandbox.bytes("out.ply")).is_empty());
}
