//! One call under a camera: the tolerance holds in pixels, and nothing in view is missing or cracked.

use casteljau::glam::{DMat4, DVec3, dvec3};
use casteljau::{Backend, Error, Mesh, MeshOptions, Patch, SurfaceBatch, View};
use fastrand::Rng;

use crate::measure::{assert_closed, largest, topology, volume};
use crate::screen::{Camera, Corner, Drawn, SIZE};
use crate::shapes::{self, Ring};
use crate::{mesh, try_mesh};

fn seen(batch: &SurfaceBatch, camera: &Camera, tolerance: f64) -> Mesh {
    mesh(Backend::Gpu, batch, &MeshOptions::tolerance(tolerance).with_view(camera.view()))
}

/// Asserts all that is promised of single patches, and that the mesh is not far finer than it need be.
fn assert_keeps(batch: &SurfaceBatch, camera: &Camera, tolerance: f64) -> Drawn {
    let drawn = Drawn::of_mesh(&seen(batch, camera, tolerance));
    let error = drawn.error(batch, camera) / tolerance;
    assert!((0.2..=1.0).contains(&error), "{error} times the tolerance from {camera:?}");
    drawn
}

#[test]
fn rings_of_any_degree_keep_the_tolerance_without_cracks_from_outside_inside_and_close_by() {
    let rng = &mut Rng::with_seed(50);
    for (degrees, contrast) in [([1, 1], 0.0), ([2, 2], 0.4), ([3, 3], 0.0), ([7, 2], 0.4)] {
        let batch = Ring::new(rng, degrees, contrast).batch();
        // The last two are beside the surface and within the tube, so patches pass behind the eye.
        for eye in [[1.0, -12.0, 6.0], [0.3, 0.2, 0.4], [3.0, 0.0, 1.2], [2.6, 0.9, 0.1]] {
            let camera = Camera::looking(eye, [0.0, 3.0, 0.0], 0.01);
            assert_keeps(&batch, &camera, 0.5).assert_no_crack(&camera);
        }
    }
}

#[test]
fn random_cameras_that_graze_a_ring_or_cut_it_with_the_near_plane_see_no_fault() {
    let rng = &mut Rng::with_seed(51);
    for round in 0..24 {
        let (degrees, contrast) = [([3, 3], 0.0), ([2, 2], 0.6)][round % 2];
        let batch = Ring::new(rng, degrees, contrast).batch();
        let patch = batch.patches().nth(rng.usize(..12)).unwrap();
        let [near, ahead] = [(); 2].map(|()| DVec3::from(patch.eval(rng.f64(), rng.f64())));
        let height = 0.3 * 0.01_f64.powf(rng.f64());
        let eye = near + height * dvec3(rng.f64() - 0.5, rng.f64() - 0.5, rng.f64() - 0.5);
        let camera = Camera::looking(eye.into(), ahead.into(), height as f32);
        let tolerance = [0.25, 1.0, 4.0][round % 3];
        let drawn = Drawn::of_mesh(&seen(&batch, &camera, tolerance));
        assert!(drawn.error(&batch, &camera) <= tolerance, "round {round}");
        drawn.assert_no_crack(&camera);
    }
}

#[test]
fn closed_splines_that_are_whole_in_view_give_closed_meshes_wound_outwards() {
    for (eye, tolerance) in
        [([2.0, -13.0, 5.0], 0.1), ([0.1, 0.0, 14.0], 0.7), ([9.0, 9.0, 1.0], 2.0)]
    {
        for (batch, handles) in [(shapes::sphere(), 0), (shapes::torus(), 1), (shapes::can(), 0)] {
            let mesh = seen(&batch, &Camera::looking(eye, [0.0; 3], 0.1), tolerance);
            assert_closed(&mesh, handles);
            assert!(volume(&mesh) > 0.0);
        }
    }
}

#[test]
fn sphere_has_the_points_and_normals_of_its_formula_at_its_poles_too() {
    let mesh =
        seen(&shapes::sphere(), &Camera::looking([0.0, -0.4, 1.6], [0.0, 0.0, 0.7], 0.1), 0.5);
    let corners = || Drawn::of_mesh(&mesh).0.into_iter().flatten();
    assert!(corners().any(|corner| corner.position.distance(DVec3::Z) < 1e-7));
    assert!(largest(corners().map(|corner| (corner.position.length() - 1.0).abs())) < 5e-7);
    assert!(largest(corners().map(|corner| corner.normal.distance(corner.position))) < 5e-3);
}

#[test]
fn triangles_follow_the_size_on_the_screen_and_none_is_made_out_of_view() {
    let count = |eye: [f64; 3], target: [f64; 3]| {
        seen(&shapes::torus(), &Camera::looking(eye, target, 0.1), 0.05).triangle_count() as f64
    };
    // The error of a triangle goes with its area, so their number goes with the size in pixels.
    let ratio = count([0.0, -20.0, 10.0], [0.0; 3]) / count([0.0, -80.0, 40.0], [0.0; 3]);
    assert!((3.0..5.0).contains(&ratio), "{ratio}");
    assert_eq!(count([0.0, -20.0, 10.0], [0.0, -40.0, 10.0]), 0.0);
    assert_eq!(count([0.0, -20.0, 10.0], [20.0, 0.0, 0.0]), 0.0);
}

#[test]
fn side_of_a_cylinder_takes_less_than_twice_the_triangles_of_the_fewest_chords() {
    let can = shapes::can();
    let upright = |patch: &&Patch| patch.eval(0.0, 0.0)[2] != patch.eval(0.0, 1.0)[2];
    let side: SurfaceBatch = can.patches().filter(upright).cloned().collect();
    for zoom in [0.02, 0.1, 0.4] {
        let squeeze = DMat4::from_scale(dvec3(0.75 * zoom, zoom, 0.01));
        let shift = DMat4::from_translation(0.5 * DVec3::Z);
        let camera = Camera(shift * squeeze * DMat4::from_rotation_x(0.1));
        let radius = DVec3::from(side.patches().next().unwrap().eval(0.0, 0.0)).truncate().length();
        // A chord of angle a is r a² / 8 from its arc.
        let chords = std::f64::consts::PI * (180.0 * zoom * radius / (2.0 * 0.05)).sqrt();
        let count = assert_keeps(&side, &camera, 0.05).0.len() as f64;
        assert!(count < 2.0 * 2.0 * chords, "{count} triangles for {chords} chords");
    }
}

#[test]
fn parallel_projection_cuts_at_both_depth_planes() {
    let batch = Ring::new(&mut Rng::with_seed(52), [3, 3], 0.0).batch();
    let squeeze = |depth: f64| DMat4::from_scale(dvec3(0.2, 0.25, depth));
    let [all, slab] = [0.1, 2.0].map(|depth| {
        let shift = DMat4::from_translation(0.5 * DVec3::Z);
        let camera = Camera(shift * squeeze(depth) * DMat4::from_rotation_x(1.0));
        let drawn = assert_keeps(&batch, &camera, 0.05);
        drawn.assert_no_crack(&camera);
        drawn.0.len()
    });
    assert!(2 * slab < all, "{slab} of {all}");
}

#[test]
fn dome_that_is_seen_from_above_is_cut_in_the_right_place_by_a_depth_plane() {
    let dome = shapes::field([3, 3], |i, j| 4.0 * f64::from(u8::from((i, j) == (1, 1))));
    let patch = Patch::new([3, 3], &dome).unwrap();
    // Only what is above z = 0.5 is in view, and a pixel is 1 / 180 long.
    let camera = Camera(
        DMat4::from_translation(dvec3(0.0, 0.0, 1.5)) * DMat4::from_scale(dvec3(0.75, 1.0, -1.0)),
    );
    let drawn = Drawn::of_mesh(&seen(&SurfaceBatch::from_iter([patch.clone()]), &camera, 0.5));
    let above = |corners: &[Corner; 3]| corners.iter().filter(|it| it.position.z > 0.5).count();
    let cut: Vec<_> = drawn.0.iter().filter(|corners| above(corners) % 3 != 0).collect();
    let off = |[a, b, _]: &[Corner; 3]| {
        let uv = a.uv.midpoint(b.uv);
        (patch.eval(uv.x, uv.y)[2] - a.position.z.midpoint(b.position.z)).abs()
    };
    assert!(cut.len() > 20 && largest(cut.into_iter().map(off)) <= 0.5 / 180.0);
}

#[test]
fn patch_with_thousands_of_neighbours_is_joined_or_else_refused_by_name() {
    let camera = Camera::looking([1.0, -8.0, 3.0], [1.0, 0.5, 2.0], 0.01);
    let beside = |spans: u32| {
        let knots: Vec<_> = (1..spans).map(|knot| f64::from(knot) / f64::from(spans)).collect();
        let mut batch = shapes::spline(&shapes::parabolic_sheet(&[], 0.0));
        batch.push_nurbs(&shapes::parabolic_sheet(&knots, 1.0)).unwrap();
        try_mesh(Backend::Gpu, &batch, &MeshOptions::tolerance(1e4).with_view(camera.view()))
    };
    assert_eq!(topology(Drawn::of_mesh(&beside(4090).unwrap()).positions()).euler, 1);
    let message = beside(4100).unwrap_err().to_string();
    assert!(message.contains("patch 0 meets more than 4096"), "{message}");
}

#[test]
fn highest_degree_and_extreme_weights_keep_the_tolerance() {
    let rng = &mut Rng::with_seed(53);
    let camera = Camera::looking([0.4, -0.9, 1.1], [0.5, 0.5, 0.0], 0.01);
    let wave = shapes::field([65, 9], |i, j| 0.2 * (0.2 * i as f64 + j as f64).sin());
    let mut weights = [1.0; 9];
    weights[4] = -0.8;
    let dimple = shapes::field([3, 3], |i, j| 0.3 * f64::from(u8::from((i, j) == (1, 1))));
    for patch in [
        Patch::new([65, 9], &wave).unwrap(),
        shapes::random(rng, [3, 3], 0.1, 6.0),
        Patch::rational([3, 3], &dimple, &weights).unwrap(),
        Patch::rational(
            [2, 2],
            &shapes::field([2, 2], |i, j| (i * j) as f64),
            &[1e-8, 1.0, 1e-4, 1.0],
        )
        .unwrap(),
    ] {
        assert_keeps(&SurfaceBatch::from_iter([patch]), &camera, 1.0);
    }
}

#[test]
fn size_and_place_of_a_model_do_not_matter() {
    let count = |centre: DVec3, radius: f64| {
        let camera = Camera::looking([0.0, -1.1, 0.3], [0.0, 0.0, 1.0], 0.01).0
            * DMat4::from_scale(DVec3::splat(1.0 / radius))
            * DMat4::from_translation(-centre);
        seen(&shapes::sphere_at(centre, radius), &Camera(camera), 0.5).triangle_count() as f64
    };
    let usual = count(DVec3::ZERO, 1.0);
    for (centre, radius) in [(1e6, 1.0), (0.0, 1e-40), (3e50, 1e50)] {
        assert!((count(DVec3::splat(centre), radius) / usual - 1.0).abs() < 0.1, "{radius}");
    }
}

#[test]
fn what_cannot_be_done_under_a_view_is_refused_with_its_cause() {
    let (batch, camera) = (shapes::sphere(), Camera::looking([0.0, -4.0, 0.0], [0.0; 3], 0.1));
    let viewed = |options: MeshOptions| options.with_view(camera.view());
    let refusal = |backend, options| try_mesh(backend, &batch, &options).unwrap_err();
    let with_view = |view| MeshOptions::tolerance(0.5).with_view(view);
    for (backend, options, cause) in [
        (Backend::Cpu, viewed(MeshOptions::tolerance(0.5)), "GPU"),
        (Backend::Gpu, viewed(MeshOptions::segments(4)), "not segments"),
        (Backend::Gpu, viewed(MeshOptions::tolerance(f64::NAN)), "tolerance"),
        (Backend::Gpu, viewed(MeshOptions::tolerance(0.5).with_budget(9000)), "budget"),
        (Backend::Cpu, MeshOptions::tolerance(0.5).with_budget(9000), "budget"),
        (Backend::Gpu, with_view(View::new([[0.0; 4]; 4], SIZE)), "view"),
        (Backend::Gpu, with_view(View::new([[f64::NAN; 4]; 4], SIZE)), "view"),
        (Backend::Gpu, with_view(View::new(camera.view().matrix(), [0, 9])), "view"),
    ] {
        let message = refusal(backend, options).to_string();
        assert!(message.contains(cause), "{message:?} does not name {cause:?}");
    }
    let error = refusal(Backend::Gpu, viewed(MeshOptions::tolerance(0.01).with_max_vertices(999)));
    assert!(matches!(error, Error::TooManyVertices { limit: 999, .. }), "{error}");
    let flat =
        SurfaceBatch::from_iter([
            Patch::new([2, 2], &shapes::field([2, 2], |_, y| y as f64)).unwrap()
        ]);
    let error = try_mesh(Backend::Gpu, &flat, &viewed(MeshOptions::tolerance(1e-6))).unwrap_err();
    assert!(matches!(error, Error::ToleranceTooSmall { .. }), "{error}");
}
