//! A `GpuMesher` under a view, frame after frame: its capacity, its budget and its report.

use casteljau::glam::DVec3;
use casteljau::{MeshOptions, Patch, SurfaceBatch, wgpu};
use fastrand::Rng;

use crate::renderer::Renderer;
use crate::screen::Camera;
use crate::shapes::{self, Ring};

fn ring() -> SurfaceBatch {
    Ring::new(&mut Rng::with_seed(60), [3, 3], 0.0).batch()
}

fn cameras() -> [Camera; 3] {
    [[1.0, -12.0, 6.0], [3.0, 0.0, 1.15], [0.0, -300.0, 9.0]]
        .map(|eye| Camera::looking(eye, [0.0, 3.0, 0.0], 0.01))
}

fn options(tolerance: f64, camera: &Camera) -> MeshOptions {
    MeshOptions::tolerance(tolerance).with_view(camera.view())
}

#[test]
fn moving_the_camera_gives_the_mesh_of_a_new_preparation_in_the_same_buffers() {
    let (mut renderer, batch) = (Renderer::new(Default::default()), ring());
    let prepared = cameras().map(|camera| {
        renderer.mesher.prepare(&batch, &options(0.5, &camera)).unwrap();
        renderer.good_frame()
    });
    let buffers = [renderer.mesher.vertices().clone(), renderer.mesher.indices().clone()];
    for (camera, expected) in cameras().iter().zip(prepared) {
        renderer.mesher.set_view(camera.view()).unwrap();
        let drawn = renderer.good_frame();
        assert!(drawn == expected && drawn.error(&batch, camera) <= 0.5);
        drawn.assert_no_crack(camera);
    }
    assert!(buffers.each_ref() == [renderer.mesher.vertices(), renderer.mesher.indices()]);
}

#[test]
fn bad_view_leaves_the_camera_where_it_was_and_a_mesh_without_one_takes_none() {
    let (mut renderer, [camera, ..]) = (Renderer::new(Default::default()), cameras());
    renderer.mesher.prepare(&ring(), &options(0.5, &camera)).unwrap();
    let before = renderer.good_frame();
    assert!(renderer.mesher.set_view(Camera(camera.0 * f64::INFINITY).view()).is_err());
    assert!(renderer.good_frame() == before);
    renderer.mesher.prepare(&ring(), &MeshOptions::segments(2)).unwrap();
    assert!(renderer.mesher.set_view(camera.view()).is_err());
    assert_eq!(renderer.good_frame().0.len(), 12 * 8);
}

#[test]
fn frame_that_does_not_fit_says_how_much_to_reserve() {
    let (mut renderer, [camera, ..]) = (Renderer::new(Default::default()), cameras());
    renderer.mesher.prepare(&ring(), &options(0.002, &camera)).unwrap();
    let (report, drawn) = renderer.frame();
    assert!(report.overflowed && !report.is_ok() && drawn.0.is_empty());
    assert!(report.vertex_count > renderer.mesher.capacity());
    renderer.mesher.reserve(report.vertex_count).unwrap();
    let (again, _) = renderer.frame();
    assert!(again.is_ok() && again.vertex_count == report.vertex_count, "{again:?}");
}

#[test]
fn frame_past_its_budget_is_whole_and_as_coarse_as_it_says() {
    let (mut renderer, batch) = (Renderer::new(Default::default()), ring());
    for camera in &cameras()[..2] {
        for (tolerance, budget) in [(0.5, 48), (0.5, 300), (0.1, 2000), (0.002, 5000)] {
            renderer
                .mesher
                .prepare(&batch, &options(tolerance, camera).with_budget(budget))
                .unwrap();
            let (report, drawn) = renderer.frame();
            assert!(!report.overflowed && !report.is_ok(), "{report:?}");
            let share = report.vertex_count as f64 / budget as f64;
            assert!(share <= 1.0 && (share > 0.5 || budget < 1000), "{report:?} of {budget}");
            drawn.assert_no_crack(camera);
            let error = drawn.error(&batch, camera) / tolerance / f64::from(report.coarsening());
            assert!(report.unproven || (0.1..=1.0).contains(&error), "{error}, {report:?}");
            assert!(!report.unproven || budget < 1000, "{report:?} of {budget}");
        }
    }
}

#[test]
fn budget_that_suffices_changes_nothing_and_one_below_the_corners_is_refused() {
    let (mut renderer, [camera, ..]) = (Renderer::new(Default::default()), cameras());
    renderer.mesher.prepare(&ring(), &options(0.5, &camera)).unwrap();
    let free = renderer.frame();
    let enough = options(0.5, &camera).with_budget(free.0.vertex_count as u64);
    renderer.mesher.prepare(&ring(), &enough).unwrap();
    renderer.mesher.reserve(9 * free.0.vertex_count).unwrap();
    assert!(renderer.frame() == free && renderer.mesher.capacity() == free.0.vertex_count);
    let error = renderer.mesher.prepare(&ring(), &enough.with_budget(47)).unwrap_err();
    assert!(error.to_string().contains("48 vertices"), "{error}");
}

#[test]
fn camera_too_close_for_f32_is_reported_and_still_gets_a_fine_mesh() {
    let mut renderer = Renderer::new(Default::default());
    let centre = DVec3::splat(1000.0);
    let patches = shapes::sphere_at(centre, 1.0);
    let batch: SurfaceBatch = patches.patches().cloned().collect();
    let on_top = centre + DVec3::ONE.normalize();
    let camera = Camera::looking((on_top + 0.1 * DVec3::X).into(), on_top.into(), 0.01);
    renderer.mesher.prepare(&batch, &options(0.25, &camera)).unwrap();
    let (report, drawn) = renderer.frame();
    assert!(report.unproven && !report.overflowed, "{report:?}");
    // Here an f32 is a multiple of 2⁻¹⁴, which shows as up to 0.6 pixels.
    assert!(drawn.error(&batch, &camera) < 1.0);
    drawn.assert_no_crack(&camera);
}

#[test]
fn deep_zoom_keeps_refining_while_f32_can_hold_the_vertices() {
    let mut renderer = Renderer::new(Default::default());
    let bowl = shapes::field([3, 3], |i, j| ((i == 2) as u8 + (j == 2) as u8).into());
    let batch = SurfaceBatch::from_iter([Patch::new([3, 3], &bowl).unwrap()]);
    // The patch is 400,000 pixels wide.
    let camera = Camera::looking([0.1, 0.099, 0.0204], [0.1, 0.1, 0.02], 1e-4);
    renderer.mesher.prepare(&batch, &options(0.5, &camera)).unwrap();
    let (_, drawn) = renderer.frame();
    assert!((0.05..=0.5).contains(&drawn.error(&batch, &camera)));
}

#[test]
fn device_with_small_limits_gives_the_same_bytes_in_more_dispatches() {
    let small = wgpu::Limits {
        max_storage_buffer_binding_size: 1 << 18,
        max_compute_workgroups_per_dimension: 12,
        ..Default::default()
    };
    let mut batch = ring();
    batch.append(&shapes::sphere());
    let [small, usual] = [small, Default::default()].map(|limits| {
        let mut renderer = Renderer::new(limits);
        renderer.mesher.prepare(&batch, &options(0.5, &cameras()[0])).unwrap();
        renderer.good_frame()
    });
    assert!(small == usual && !usual.0.is_empty());
}
