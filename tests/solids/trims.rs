//! Surfaces with trims in (u, v), from JSON and geomdl's JSON.

use std::f64::consts::PI;

use casteljau::formats::{ReadOptions, read};
use casteljau::{Backend, Brep, BrepOptions, MeshOptions};
use fastrand::Rng;
use serde_json::{Value, json};

use crate::measure::{largest, points, topology, triangles};
use crate::{area, drawing, placed, tessellator};

fn polygon(corners: &[[f64; 2]]) -> Value {
    corners
        .iter()
        .zip(corners.iter().cycle().skip(1))
        .map(|(a, b)| json!({"points": [a, b]}))
        .collect()
}

fn square() -> Value {
    polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
}

/// In two halves, of which one runs backwards.
fn circle([x, y]: [f64; 2], radius: f64) -> Value {
    let half = |side: f64| json!({"homogeneous": [[x - radius, y, 1], [0, side * radius, 0], [x + radius, y, 1]]});
    json!([half(1.0), half(-1.0)])
}

fn plane(trims: Value) -> Value {
    json!({"points": [[[0, 0, 0], [0, 10, 0]], [[10, 0, 0], [10, 10, 0]]], "trims": trims})
}

/// A polyline of points (ρ, z) with these `knots`, turned about z as u goes from 0 to 1.
fn turned(profile: &[[i32; 2]], knots: &[f64], trims: Value) -> Value {
    let ring = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let row = |[x, y]: [i32; 2]| {
        Vec::from_iter(profile.iter().map(|&[radius, z]| [radius * x, radius * y, z]))
    };
    let weights =
        (0..9).map(|at| vec![if at % 2 == 0 { 1.0 } else { 0.5_f64.sqrt() }; profile.len()]);
    let around = [0.0, 0.0, 0.0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1.0, 1.0, 1.0];
    json!({"points": ring.map(row), "weights": Vec::from_iter(weights), "knots": [around, knots], "trims": trims})
}

/// The area and the Euler number of the mesh of a file.
fn measured(file: &Value) -> (f64, i64) {
    let mesh = placed(&drawing(&file.to_string()).brep, 1e-3);
    ((area(&mesh) * 10.0).round() / 10.0, topology(triangles(&mesh)).euler)
}

fn rounded(area: f64) -> f64 {
    (area * 10.0).round() / 10.0
}

#[test]
fn what_is_inside_an_odd_number_of_loops_is_kept() {
    for (trims, exact, euler) in [
        (json!([circle([0.5; 2], 0.3)]), 9.0 * PI, 1),
        (json!([square(), circle([0.5; 2], 0.3)]), 100.0 - 9.0 * PI, 0),
        (json!([circle([0.5; 2], 0.1), square(), circle([0.5; 2], 0.3)]), 100.0 - 8.0 * PI, 1),
        (json!([circle([0.0; 2], 0.6)]), 9.0 * PI, 1),
    ] {
        assert_eq!(measured(&json!({"surfaces": [plane(trims)]})), (rounded(exact), euler));
    }
}

#[test]
fn geomdl_loop_cuts_unless_it_is_reversed() {
    let block = |[x, y]: [f64; 2], side: f64| {
        [[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]
    };
    let spline = |points: &[[f64; 2]]| json!({"type": "spline", "degree": 1, "knotvector": [0, 0, 1, 2, 2], "control_points": {"points": points}});
    let (outline, mut back) = (block([0.1; 2], 0.8), block([0.1; 2], 0.8));
    back.reverse();
    let kept = json!({"type": "container", "sense": 1, "data": [spline(&outline[..3]), spline(&back[..3])]});
    let [cut, overlapping] = [[0.7, 0.7], [0.6, 0.6]]
        .map(|corner| json!({"type": "freeform", "points": block(corner, 0.5), "reversed": 0}));
    for (trims, exact) in
        [(json!([cut]), 91.0), (json!([cut, overlapping]), 84.0), (json!([kept, cut]), 60.0)]
    {
        let surface = json!({
            "degree_u": 1, "degree_v": 1, "size_u": 2, "size_v": 2, "knotvector_u": [0, 0, 1, 1], "knotvector_v": [0, 0, 1, 1],
            "control_points": {"points": [[0, 0, 0], [0, 10, 0], [10, 0, 0], [10, 10, 0]]}, "trims": {"data": trims},
        });
        assert_eq!(measured(&json!({"shape": {"type": "surface", "data": [surface]}})), (exact, 1));
    }
}

#[test]
fn trimmed_tube_closes_along_its_seam_and_stays_on_its_cylinder() {
    let window = polygon(&[[0.25, 0.25], [0.5, 0.25], [0.5, 0.75], [0.25, 0.75]]);
    let tube = turned(&[[1, 0], [1, 4]], &[0.0, 0.0, 1.0, 1.0], json!([square(), window]));
    let file = json!({"surfaces": [tube]});
    assert_eq!(measured(&file), (rounded(7.0 * PI), -1));
    let mesh = placed(&drawing(&file.to_string()).brep, 0.01);
    assert!(largest(points(&mesh).map(|point| (point.truncate().length() - 1.0).abs())) <= 0.01);
}

#[test]
fn crease_gets_edges_and_two_normals() {
    let roof = json!({
        "points": [[[0, 0, 0], [0, 8, 0]], [[4, 0, 3], [4, 8, 3]], [[8, 0, 0], [8, 8, 0]]],
        "knots": [[0.0, 0.0, 0.5, 1.0, 1.0], [0, 0, 1, 1]],
        "trims": [polygon(&[[0.1, 0.1], [0.9, 0.3], [0.9, 0.9], [0.1, 0.7]])],
    });
    let mesh = placed(&drawing(&json!({"surfaces": [roof]}).to_string()).brep, 1e-4);
    assert!(
        (area(&mesh) - 0.48 * 80.0).abs() < 1e-6 && mesh.triangle_count() <= 8,
        "{}",
        mesh.triangle_count()
    );
    for (corners, [a, b, c]) in mesh.triangles().iter().zip(triangles(&mesh)) {
        let normal = (b - a).cross(c - a).normalize().as_vec3();
        assert!(
            corners.iter().all(|&at| normal.abs_diff_eq(mesh.normals()[at as usize].into(), 1e-5))
        );
    }
}

#[test]
fn trimmed_surface_is_sewn_to_its_untrimmed_neighbour() {
    let beside = json!({"points": [[[10, 2, 0], [10, 8, 0]], [[15, 2, 0], [15, 8, 0]]]});
    assert_eq!(
        measured(&json!({"surfaces": [plane(json!([square(), circle([0.5; 2], 0.3)])), beside]})),
        (rounded(130.0 - 9.0 * PI), 0)
    );
}

#[test]
fn open_trim_is_named_and_trims_can_be_ignored() {
    let file = json!({"surfaces": [plane(json!([square(), [{"points": [[0.2, 0.2], [0.5, 0.9], [0.7, 0.2]]}]]))]}).to_string();
    let error = tessellator(Backend::Cpu)
        .mesh_brep(&drawing(&file).brep, &BrepOptions::default())
        .unwrap_err();
    assert_eq!(error.to_string(), "face 0: its trim 1 is open at (0.7, 0.2)");
    let whole = read(file.as_bytes(), &ReadOptions::default().with_ignore_trims(true)).unwrap();
    assert!(
        whole.brep.is_empty()
            && whole.surfaces.surface_count() == 1
            && whole.warnings == ["trim curves were ignored: 2"]
    );
}

#[test]
fn vertices_do_not_crowd_along_curved_creases() {
    let (washer, can) =
        ([[1, 0], [2, 0], [2, 3], [1, 3], [1, 0]], [[0, 0], [2, 0], [2, 1], [2, 3], [0, 3]]);
    for (profile, handles, volume) in [(washer, 1, 9.0 * PI), (can, 0, 12.0 * PI)] {
        let surface = turned(&profile, &[0.0, 0.0, 0.3, 0.45, 0.7, 1.0, 1.0], json!([square()]));
        let brep = drawing(&json!({"surfaces": [surface]}).to_string()).brep;
        crate::assert_solid(&brep, handles, volume);
        // A side that is much shorter than the tolerance serves nothing.
        let mesh = placed(&brep, 0.01);
        let sides = triangles(&mesh).flat_map(|[a, b, c]| [a - b, b - c, c - a]);
        let shortest = sides.map(|side| side.length()).fold(f64::INFINITY, f64::min);
        assert!(shortest > 1e-4, "{shortest}");
    }
}

#[test]
fn trim_may_touch_a_seam_or_a_pole_in_one_point() {
    let (can, knots) = ([[0, 0], [2, 0], [2, 3], [0, 3]], [0.0, 0.0, 0.3, 0.7, 1.0, 1.0]);
    for hole in [circle([0.5; 2], 0.5), circle([0.2, 0.5], 0.2), circle([0.8, 0.5], 0.2)] {
        let meshes = [json!([square(), hole]), json!([hole])].map(|trims| {
            placed(
                &drawing(&json!({"surfaces": [turned(&can, &knots, trims)]}).to_string()).brep,
                0.01,
            )
        });
        assert!((meshes.iter().map(area).sum::<f64>() / (20.0 * PI) - 1.0).abs() < 0.003);
        let uvs = meshes.iter().flat_map(|mesh| mesh.uvs().as_flattened());
        assert!(largest(uvs.map(|&value| f64::from(value - 0.5).abs())) <= 0.5 + 1e-6);
    }
}

#[test]
fn curved_creases_cost_few_more_triangles_with_a_trim_than_without() {
    let arch = [[3, 0], [3, 3], [0, 3], [-3, 3], [-3, 0]];
    let mut surface = json!({
        "points": arch.map(|[x, z]| [0, 1, 2, 3, 4, 5].map(|y| [x, y, z + y % 2])),
        "knots": [[0.0, 0.0, 0.0, 0.5, 0.5, 1.0, 1.0, 1.0], [0.0, 0.0, 0.2, 0.4, 0.6, 0.8, 1.0, 1.0]],
    });
    let surfaces = drawing(&json!({"surfaces": [surface]}).to_string()).surfaces;
    let whole = tessellator(Backend::Cpu).mesh(&surfaces, &MeshOptions::tolerance(0.001)).unwrap();
    surface["trims"] = json!([square()]);
    let trimmed = placed(&drawing(&json!({"surfaces": [surface]}).to_string()).brep, 0.001);
    let counts = [&whole, &trimmed].map(|mesh| mesh.triangle_count());
    assert!(2 * counts[1] <= 3 * counts[0], "{counts:?}");
    assert!((area(&trimmed) / area(&whole) - 1.0).abs() < 1e-3);
}

/// A surface whose trim is its whole domain.
fn whole(mut surface: Value) -> Brep {
    surface["trims"] = json!([square()]);
    drawing(&json!({"surfaces": [surface]}).to_string()).brep
}

#[test]
fn creases_may_run_into_a_pole() {
    let (apex, base) = ([[0, 0, 1]; 4], [[3, 0, 0], [0, 4, 0], [-3, 0, 0], [0, -4, 0]]);
    let knots = [&[0.0, 0.0, 1.0, 1.0][..], &[0.0, 0.0, 0.31, 0.3101, 1.0, 1.0]];
    let mesh = placed(&whole(json!({"points": [apex, base], "knots": knots})), 1e-3);
    assert!((area(&mesh) - 19.5).abs() < 1e-9, "{}", area(&mesh));
    assert!(
        mesh.positions()
            .iter()
            .all(|&[x, y, z]| (x.abs() / 3.0 + y.abs() / 4.0 + z - 1.0).abs() < 1e-12)
    );
}

#[test]
fn crease_that_changes_its_sense_in_the_middle_has_two_normals() {
    let points = [[[0, 0, 0], [0, 8, 0]], [[4, 0, 3], [4, 8, -3]], [[8, 0, 0], [8, 8, 0]]];
    let knots = [&[0.0, 0.0, 0.5, 1.0, 1.0][..], &[0.0, 0.0, 1.0, 1.0]];
    let mesh = placed(&whole(json!({"points": points, "knots": knots})), 1e-2);
    let at_the_end =
        mesh.positions().iter().zip(mesh.normals()).filter(|it| *it.0 == [4.0, 0.0, 3.0]);
    let mut leans =
        Vec::from_iter(at_the_end.map(|(_, normal)| (4.0 * normal[0] / normal[2]).round()));
    leans.sort_by(f32::total_cmp);
    assert_eq!(leans, [-3.0, 3.0]);
}

/// Random nets with creases, spikes, poles and uneven weights. `placed` verifies each mesh.
#[test]
fn wild_splines_keep_the_tolerance_and_have_their_normals() {
    let rng = &mut Rng::with_seed(15);
    let knots = |rng: &mut Rng| {
        let (degree, mut inner) = (rng.usize(1..=3), Vec::new());
        for _ in 0..rng.usize(..3) {
            inner.extend(vec![0.02 + 0.96 * rng.f64(); if rng.bool() { degree } else { 1 }]);
        }
        inner.sort_by(f64::total_cmp);
        (inner.len() + degree + 1, [vec![0.0; degree + 1], inner, vec![1.0; degree + 1]].concat())
    };
    for case in 0..60 {
        let [(rows, in_u), (columns, in_v)] = [knots(rng), knots(rng)];
        let mut point = |row, column| [row, column, 0].map(|it| it as f64 + 0.8 * rng.f64());
        let mut points = Vec::from_iter(
            (0..rows).map(|row| Vec::from_iter((0..columns).map(|column| point(row, column)))),
        );
        let height = [0.0, 30.0, 300.0][case % 3];
        points[rng.usize(1..rows)][rng.usize(..columns)][2] = height;
        if case % 2 == 0 {
            points[0] = vec![points[0][0]; columns];
        }
        let mut weight = || [1.0, 1.0, 0.05, 20.0][rng.usize(..=case % 4)];
        let weights =
            Vec::from_iter((0..rows).map(|_| Vec::from_iter((0..columns).map(|_| weight()))));
        let brep = whole(json!({"points": points, "weights": weights, "knots": [in_u, in_v]}));
        let triangles = placed(&brep, 0.01 + 1e-3 * height).triangle_count();
        assert!((1..20_000).contains(&triangles), "case {case} has {triangles} triangles");
    }
}

#[test]
fn crease_across_a_very_narrow_knot_span_takes_few_vertices() {
    let row = |x: i32| [0, 1, 2].map(|y| [x, y, x * x % 3 + y % 2]);
    let knots = [&[0.0, 0.0, 0.0, 1e-6, 1.0, 1.0, 1.0][..], &[0.0, 0.0, 0.5, 1.0, 1.0]];
    let points = [0, 1, 2, 3].map(row);
    let mesh = placed(&whole(json!({"points": points, "knots": knots})), 1e-2);
    assert!(mesh.vertex_count() < 2000, "{}", mesh.vertex_count());
}
