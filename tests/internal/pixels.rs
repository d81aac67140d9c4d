//! `verify_mesh` under a camera measures pixels, and finds what is wrong with a spoiled mesh. The
//! meshes are the CPU's equal steps, given a view and a tolerance afterwards.

use glam::{DMat4, DVec3, DVec4, dvec3, dvec4};

use super::engines::cpu;
use super::shapes;
use crate::{Mesh, MeshOptions, Patch, SurfaceBatch, View, verify_mesh};

/// z = x² over the unit square, moved by `offset`.
fn trough(offset: DVec3) -> Patch {
    let points = shapes::field([3, 2], |i, _| f64::from(i == 2));
    Patch::new([3, 2], &Vec::from_iter(points.iter().map(|point| *point + offset))).unwrap()
}

/// From `eye` along +y with z up, 90° wide and high, on 1000 × 1000 pixels.
fn looking_from(eye: DVec3) -> View {
    let rows = DMat4::from_cols(DVec4::X, DVec4::Z, dvec4(0.0, 1.0, 0.0, -0.01), DVec4::Y);
    View::new((rows.transpose() * DMat4::from_translation(-eye)).to_cols_array_2d(), [1000, 1000])
}

fn claimed(batch: &SurfaceBatch, segments: u64, view: View, pixels: f64) -> Mesh {
    let mut mesh = cpu(1).mesh(batch, &MeshOptions::segments(segments)).unwrap();
    let layout = &mesh.layout;
    let parameters = layout
        .grids
        .iter()
        .flat_map(|grid| grid.vertices.clone().map(|at| layout.vertex_parameters(grid, at)));
    mesh.parameters = parameters.collect();
    (mesh.view, mesh.layout.tolerance) = (Some(view), Some(pixels));
    mesh
}

/// Shrinks the triangles whose centres are `chosen` to a point.
fn remove(mesh: &mut Mesh, chosen: impl Fn(DVec3) -> bool) {
    for triangle in &mut mesh.triangles {
        let corners = triangle.map(|vertex| DVec3::from(mesh.positions[vertex as usize]));
        if chosen(corners.iter().sum::<DVec3>() / 3.0) {
            *triangle = [triangle[0]; 3];
        }
    }
}

#[track_caller]
fn assert_passes(batch: &SurfaceBatch, mesh: &Mesh) {
    let found = verify_mesh(batch, mesh).unwrap();
    assert!(found.passed(), "{found}");
}

#[track_caller]
fn assert_fails(batch: &SurfaceBatch, mesh: &Mesh, words: &str) {
    let found = verify_mesh(batch, mesh).unwrap();
    assert!(found.failure().is_some_and(|failure| failure.contains(words)), "{found}");
}

#[test]
fn the_deviation_is_a_parabolas_sag_at_the_nearest_depth() {
    for offset in [DVec3::ZERO, DVec3::splat(1e9)] {
        let batch = SurfaceBatch::from_iter([trough(offset)]);
        let view = looking_from(offset + dvec3(0.5, -2.0, 0.5));
        // A step h sags by h² / 4, and a length of 1 takes 500 pixels at a depth of 1.
        let sag = 0.1 * 0.1 / 4.0 * 500.0 / 2.0;
        let found = verify_mesh(&batch, &claimed(&batch, 10, view, 1.01 * sag)).unwrap();
        assert!(found.passed(), "{found}");
        assert!((found.worst_deviation().unwrap() / sag - 1.0).abs() < 1e-3, "{found}");
        assert_fails(&batch, &claimed(&batch, 10, view, 0.99 * sag), "past the tolerance");
    }
}

#[test]
fn a_triangle_that_passes_the_eye_is_measured_where_it_comes_into_view() {
    let batch = SurfaceBatch::from_iter([trough(DVec3::ZERO)]);
    // The two triangles lie in z = x, and below the eye the surface is 0.25 lower. The lower edge of
    // the picture meets them at a depth of 0.1.
    let mesh = claimed(&batch, 1, looking_from(dvec3(0.5, 0.3, 0.6)), 0.5);
    let deviation = verify_mesh(&batch, &mesh).unwrap().worst_deviation().unwrap();
    assert!(deviation.is_finite() && deviation >= 0.25 * 500.0 / 0.1, "{deviation}");
}

#[test]
fn a_wrong_vertex_or_normal_is_named() {
    let batch = SurfaceBatch::from_iter([trough(DVec3::ZERO)]);
    let sound = claimed(&batch, 20, looking_from(dvec3(0.5, -2.0, 0.5)), 0.5);
    assert_passes(&batch, &sound);
    let (mut moved, mut lost, mut turned) = (sound.clone(), sound.clone(), sound);
    moved.positions[100][2] += 0.002;
    assert_fails(&batch, &moved, "vertex 100, of surface 0, is off by");
    lost.positions[100][0] = f64::NAN;
    assert_fails(&batch, &lost, "vertex 100,");
    turned.normals[100] = turned.normals[100].map(|x| -x);
    assert_fails(&batch, &turned, "vertex 100, of surface 0, has a wrong normal");
}

#[test]
fn a_hole_fails_only_if_it_is_in_view() {
    let batch = SurfaceBatch::from_iter([trough(DVec3::ZERO)]);
    let mut mesh = claimed(&batch, 20, looking_from(dvec3(0.5, 0.3, 0.6)), 50.0);
    remove(&mut mesh, |centre| centre.y < 0.3);
    assert_passes(&batch, &mesh);
    // One triangle of the cell from (0.5, 0.9) to (0.55, 0.95).
    remove(&mut mesh, |centre| (0.5..0.525).contains(&centre.x) && (0.9..0.95).contains(&centre.y));
    assert_fails(&batch, &mesh, "no triangle covers (0.5");
}

#[test]
fn a_missing_patch_fails_if_even_a_corner_of_it_is_in_view() {
    // The right edge of the picture is at x = 3.5 where the patches end.
    for (x, in_view) in [(1.0, true), (3.49, true), (3.51, false)] {
        let batch = SurfaceBatch::from_iter([trough(DVec3::ZERO), trough(DVec3::X * x)]);
        let mut mesh = claimed(&batch, 20, looking_from(dvec3(0.5, -2.0, 0.5)), 0.5);
        mesh.layout.grids.pop();
        match in_view {
            true => assert_fails(&batch, &mesh, "of surface 1, in view"),
            false => assert_passes(&batch, &mesh),
        }
    }
}

#[test]
fn the_triangles_without_area_at_a_pole_are_not_missed() {
    let sphere = shapes::sphere();
    let mut mesh = claimed(&sphere, 32, looking_from(dvec3(0.1, -3.0, 1.5)), 4.0);
    assert_passes(&sphere, &mesh);
    remove(&mut mesh, |centre| centre.z > 0.999);
    assert_fails(&sphere, &mesh, "no triangle covers");
}
