//! Patches that meet in the input meet in the mesh.

use std::f64::consts::PI;

use casteljau::glam::{DVec3, dvec3};
use casteljau::{Backend, Mesh, MeshOptions, NurbsSurface, Patch, SurfaceBatch};

use crate::measure::{assert_closed, assert_covers, topology, triangles, volume};
use crate::screen::Camera;
use crate::{mesh, meshes, shapes};

fn densities() -> impl Iterator<Item = MeshOptions> {
    let tolerances = [100.0, 0.3, 0.02, 0.003].map(MeshOptions::tolerance);
    tolerances.into_iter().chain([3, 7].map(MeshOptions::segments))
}

/// Asserts that two patches side by side make one disc, with no open edge where they meet at x = 1.
fn assert_joined(mesh: &Mesh) {
    assert_triangles_joined(triangles(mesh));
}

fn assert_triangles_joined(triangles: impl Iterator<Item = [DVec3; 3]>) {
    let found = topology(triangles);
    assert!(!found.rim.iter().any(|ends| ends.iter().all(|end| (end.x - 1.0).abs() < 1e-9)));
    assert_eq!(found.euler, 1);
}

#[test]
fn closed_surfaces_give_closed_meshes_wound_outwards() {
    for options in densities() {
        for (batch, handles) in [(shapes::sphere(), 0), (shapes::torus(), 1), (shapes::can(), 0)] {
            for mesh in meshes(&batch, &options) {
                assert_closed(&mesh, handles);
                assert!(volume(&mesh) > 0.0);
            }
        }
    }
}

#[test]
#[cfg(feature = "formats")]
fn bundled_vase_is_closed_and_wound_outwards() {
    let vase =
        casteljau::formats::read(include_bytes!("../../samples/vase.json"), &Default::default());
    for mesh in meshes(&vase.unwrap().surfaces, &MeshOptions::default()) {
        assert_closed(&mesh, 0);
        assert!(volume(&mesh) > 0.0);
    }
}

#[test]
fn globe_of_many_gores_between_the_same_poles_is_closed() {
    let meridian = |step: usize| {
        let (y, x) = (2.0 * PI * step as f64 / 50.0).sin_cos();
        [[0.0, 0.0, -1.0], [x, y, 0.0], [0.0, 0.0, 1.0]]
    };
    let gores =
        (0..50).map(|step| Patch::new([2, 3], &[meridian(step), meridian(step + 1)].concat()));
    let globe: SurfaceBatch = gores.map(Result::unwrap).collect();
    densities().for_each(|options| assert_closed(&mesh(Backend::Cpu, &globe, &options), 0));
}

#[test]
fn torus_has_the_volume_of_its_formula() {
    let mesh = mesh(Backend::Cpu, &shapes::torus(), &MeshOptions::tolerance(1e-3));
    let (exact, area) = (6.0 * PI * PI, 12.0 * PI * PI);
    assert!((volume(&mesh) - exact).abs() < 1e-3 * area);
}

#[test]
fn periodic_spline_closes_although_knot_insertion_rounds() {
    let ring =
        |step: usize, count: usize| (2.0 * PI * (step % count) as f64 / count as f64).sin_cos();
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for (i, j) in (0..10).flat_map(|i| (0..7).map(move |j| (i, j))) {
        let ((y, x), (z, out)) = (ring(i, 7), ring(j, 5));
        points.push(dvec3(x * (3.0 + out), y * (3.0 + out), z) + 1e3);
        weights.push(1.0 + ((i % 7) * (j % 5)) as f64 / 3.0);
    }
    let knots = |count: u32| (0..count).map(|knot| 0.1 * f64::from(knot)).collect::<Vec<_>>();
    let spline =
        NurbsSurface::rational([10, 7], &points, &weights, [&knots(14), &knots(10)]).unwrap();
    for options in densities() {
        meshes(&shapes::spline(&spline), &options).iter().for_each(|mesh| assert_closed(mesh, 1));
    }
}

#[test]
fn single_patch_that_meets_itself_is_closed() {
    let around = [[0.0, 0.0], [3.0, -2.0], [3.0, 2.0], [0.0, 0.0]];
    let rows = around.map(|[x, y]| [[0.0, 0.0, 0.0], [x - 1.0, y, 1.0], [0.0, 0.0, 2.0]]);
    let drop = SurfaceBatch::from_iter([Patch::new([4, 3], rows.as_flattened()).unwrap()]);
    for options in densities() {
        meshes(&drop, &options).iter().for_each(|mesh| assert_closed(mesh, 0));
    }
}

#[test]
fn pillow_of_two_patches_does_not_fold_flat() {
    let side = |up: f64| {
        let points = shapes::field([3, 3], |i, j| if (i, j) == (1, 1) { up } else { 0.0 });
        let turned =
            |point: &DVec3| if up < 0.0 { dvec3(point.y, point.x, point.z) } else { *point };
        Patch::new([3, 3], &points.iter().map(turned).collect::<Vec<_>>()).unwrap()
    };
    for options in densities() {
        assert_closed(
            &mesh(Backend::Cpu, &SurfaceBatch::from_iter([side(1.0), side(-3.0)]), &options),
            0,
        );
    }
}

#[test]
fn random_neighbours_join_whatever_their_density_and_direction() {
    let rng = &mut fastrand::Rng::with_seed(4);
    for round in 0..120 {
        let counts = [rng.usize(2..6), rng.usize(2..6)];
        let last = (counts[0] - 1) * counts[1];
        let calm = shapes::field(counts, |_, _| [0.0, 0.1, 0.5][round % 3] * rng.f64());
        let mut rough = shapes::field(counts, |_, _| 2.0 * rng.f64() - 1.0);
        rough.iter_mut().for_each(|point| point.x += 1.0);
        rough[..counts[1]].copy_from_slice(&calm[last..]);
        let mut weights: Vec<f64> =
            calm.iter().map(|_| 1.0 + (round % 2) as f64 * rng.f64()).collect();
        let first = Patch::rational(counts, &calm, &weights).unwrap();
        weights.rotate_left(last);
        weights.iter_mut().for_each(|weight| *weight *= 0.7);
        if rng.bool() {
            rough.reverse();
            weights.reverse();
        }
        let batch =
            SurfaceBatch::from_iter([first, Patch::rational(counts, &rough, &weights).unwrap()]);
        let tolerance = 0.1 * 0.02_f64.powf(rng.f64());
        let backend = if counts == [4, 4] { Backend::Gpu } else { Backend::Cpu };
        let mesh = mesh(backend, &batch, &MeshOptions::tolerance(tolerance));
        assert_joined(&mesh);
        batch.patches().for_each(|patch| assert_covers(&mesh, patch, tolerance, rng));
    }
}

#[test]
fn flat_patch_stays_coarse_beside_a_rough_one_of_another_degree() {
    let flat = Patch::new([2, 2], &shapes::field([2, 2], |_, _| 0.0)).unwrap();
    let rough = shapes::field([4, 4], |i, j| (i * (j % 2)) as f64);
    let rough: Vec<_> = rough.iter().map(|point| point + DVec3::X).collect();
    let batch = SurfaceBatch::from_iter([flat, Patch::new([4, 4], &rough).unwrap()]);
    for mesh in meshes(&batch, &MeshOptions::tolerance(1e-3)) {
        assert_joined(&mesh);
        let on_flat =
            triangles(&mesh).filter(|corners| corners.iter().any(|corner| corner.x == 0.0));
        let on_seam = mesh.positions().iter().filter(|position| position[0] == 1.0).count() / 2;
        assert!(on_seam > 10);
        assert_eq!(on_flat.count(), on_seam);
    }
}

#[test]
fn splines_with_different_knots_along_their_border_are_joined() {
    let knots: [&[f64]; 5] =
        [&[], &[0.5], &[1.0 / 3.0, 0.9], &[0.1, 0.2, 0.500_000_1], &[0.25, 0.5, 0.75]];
    for (left, right) in knots.iter().flat_map(|left| knots.iter().map(move |right| (left, right)))
    {
        let mut batch = shapes::spline(&shapes::parabolic_sheet(left, 0.0));
        batch.push_nurbs(&shapes::parabolic_sheet(right, 1.0)).unwrap();
        for options in densities() {
            meshes(&batch, &options).iter().for_each(assert_joined);
        }
        for (eye, tolerance) in
            [([1.0, -8.0, 3.0], 0.02), ([8.0, 0.3, 5.0], 0.1), ([0.0, 9.0, 9.0], 5.0)]
        {
            let view = Camera::looking(eye, [1.0, 0.5, 2.0], 0.01).view();
            let mesh =
                mesh(Backend::Gpu, &batch, &MeshOptions::tolerance(tolerance).with_view(view));
            // Corners of tiles on either side may be one point but for rounding.
            assert_triangles_joined(
                triangles(&mesh).filter(|[a, b, c]| a != b && b != c && c != a),
            );
        }
    }
}

#[test]
fn repeated_row_of_control_points_is_skipped_and_counted() {
    let can = shapes::lathe(&[[0.0, 0.0], [1.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]]);
    for mesh in meshes(&can, &MeshOptions::tolerance(0.01)) {
        assert_closed(&mesh, 0);
        assert_eq!(mesh.skipped_patches(), 4);
    }
}

#[test]
fn gap_of_more_than_a_tenth_of_the_tolerance_stays_open() {
    let square = |from: f64| {
        Patch::new(
            [2, 2],
            &[[from, 0.0, 0.0], [from, 1.0, 0.0], [from + 1.0, 0.0, 0.0], [from + 1.0, 1.0, 0.0]],
        )
    };
    for (gap, rim) in [(1e-12, 6), (1e-6, 6), (9e-4, 6), (1.1e-3, 8)] {
        let batch = SurfaceBatch::from_iter([0.0, 1.0 + gap].map(|from| square(from).unwrap()));
        let mesh = mesh(Backend::Cpu, &batch, &MeshOptions::tolerance(0.01));
        assert_eq!(topology(triangles(&mesh)).rim.len(), rim, "{gap}");
        assert_eq!(mesh.open_edge_count(), rim, "{gap}");
    }
}

#[test]
fn weights_that_differ_widely_pinch_no_mesh() {
    let corners = [[0.0, 0.0, 2.0], [0.0, 1.0, 0.0], [1.0, 0.0, 1.0], [1.0, 1.0, 1.0]];
    for heavy in [1e3, 1e4, 1e5, 1e6] {
        let patch = Patch::rational([2, 2], &corners, &[heavy, 1.0, 1.0, heavy]).unwrap();
        for mesh in meshes(&SurfaceBatch::from_iter([patch]), &MeshOptions::tolerance(0.02)) {
            assert_eq!(topology(triangles(&mesh)).euler, 1, "{heavy}");
        }
    }
}

/// A bilinear patch.
fn quad(corners: [[f64; 3]; 4]) -> Patch {
    Patch::new([2, 2], &corners).unwrap()
}

/// The six sides of a box, each of which takes the box to have its own `size`.
fn box_of_sides(size: impl Fn(usize) -> DVec3) -> SurfaceBatch {
    let side = |at: usize| {
        let order = if at % 2 == 1 { [0, 1, 2, 3] } else { [0, 2, 1, 3] };
        quad(order.map(|corner| {
            let mut point = [(at % 2) as f64, f64::from(corner / 2), f64::from(corner % 2)];
            point.rotate_right(at / 2);
            (DVec3::from(point) * size(at)).into()
        }))
    };
    (0..6).map(side).collect()
}

#[test]
fn box_whose_lid_is_typed_to_six_digits_is_closed() {
    let batch = box_of_sides(|at| DVec3::splat(if at == 5 { 0.333333 } else { 1.0 / 3.0 }));
    for options in [MeshOptions::tolerance(1e-3), MeshOptions::segments(3)] {
        for mesh in meshes(&batch, &options) {
            assert_closed(&mesh, 0);
            assert_eq!(mesh.open_edge_count(), 0);
        }
    }
}

#[test]
fn box_that_is_thinner_than_the_tolerance_keeps_its_volume_when_its_sides_are_joined() {
    let batch = box_of_sides(|at| dvec3(100.0, 100.0, 0.01) + dvec3(3e-4, 3e-4, 0.0) * at as f64);
    let mesh = mesh(Backend::Cpu, &batch, &MeshOptions::tolerance(0.5));
    assert_closed(&mesh, 0);
    assert!((volume(&mesh) - 100.0).abs() < 0.01, "{}", volume(&mesh));
}

#[test]
fn sides_that_share_a_corner_may_differ_a_little_in_length() {
    let batch = box_of_sides(|at| DVec3::splat(1.0 + 1e-5 * at as f64));
    for options in [MeshOptions::tolerance(0.01), MeshOptions::segments(3)] {
        meshes(&batch, &options).iter().for_each(|mesh| assert_closed(mesh, 0));
    }
}

#[test]
fn borders_join_at_different_paces_and_without_a_shared_corner() {
    let left = || quad([[0.0, 0.0, 0.3], [0.0, 1.0, -0.3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0]]);
    let right = |[from, to]: [f64; 2], weight: f64| {
        let corners = [[1.0, from, 0.0], [1.0, to, 0.0], [2.0, from, 0.5], [2.0, to, -0.5]];
        Patch::rational([2, 2], &corners, &[1.0, weight, 1.0, weight]).unwrap()
    };
    for (span, weight) in [([0.0, 1.0], 3.0), ([0.3, 0.8], 1.0), ([0.4, 1.7], 2.0)] {
        let batch = SurfaceBatch::from_iter([left(), right(span, weight)]);
        for mesh in meshes(&batch, &MeshOptions::tolerance(0.003)) {
            let found = topology(triangles(&mesh));
            let is_shared = |point: DVec3| {
                (point.x - 1.0).abs() < 1e-9 && point.y > span[0] && point.y < span[1].min(1.0)
            };
            assert!(!found.rim.iter().any(|[a, b]| is_shared(a.midpoint(*b))), "{span:?}");
            assert_eq!((found.euler, found.rim.len()), (1, mesh.open_edge_count()));
        }
    }
}

#[test]
fn normals_are_right_in_a_knot_span_as_narrow_as_rounding() {
    let batch = shapes::spline(&shapes::parabolic_sheet(&[0.5, 0.5 + 1e-7], 1.0));
    for mesh in meshes(&batch, &MeshOptions::tolerance(0.01)) {
        for (&[x, y, _], &normal) in mesh.positions().iter().zip(mesh.normals()) {
            // The sheet is z = (3x − 2) y².
            let exact = dvec3(-3.0 * y * y, -2.0 * (3.0 * x - 2.0) * y, 1.0).normalize();
            let found = DVec3::from(normal.map(f64::from));
            assert!(found.distance(exact) < 2e-3, "{found}, not {exact}, at {x}, {y}");
        }
    }
}
