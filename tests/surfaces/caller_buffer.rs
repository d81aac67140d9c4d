//! A `GpuMesher` that reads its control points from the caller's buffer.

use casteljau::{MeshOptions, PatchLayout, wgpu};
use fastrand::Rng;

use crate::engines::storage;
use crate::measure::topology;
use crate::renderer::Renderer;
use crate::screen::Camera;
use crate::shapes::Ring;

fn camera() -> Camera {
    Camera::looking([1.0, -12.0, 6.0], [0.0; 3], 0.01)
}

fn options() -> MeshOptions {
    MeshOptions::tolerance(0.5).with_view(camera().view())
}

#[test]
fn each_frame_follows_the_points_that_the_buffer_has_then() {
    let (mut renderer, rng) = (Renderer::new(Default::default()), &mut Rng::with_seed(61));
    for (degrees, contrast) in [([3, 3], 0.0), ([2, 2], 0.5)] {
        let ring = Ring::new(rng, degrees, contrast);
        let buffer = storage(&renderer.device, &vec![0.0; 3 + 4 * ring.points.len()]);
        let layout = PatchLayout::new(ring.counts, &ring.indices).with_weights(contrast > 0.0);
        let layout = layout.with_offset(12).with_stride(16);
        renderer.mesher.prepare_buffer(&buffer, &layout, &options()).unwrap();
        for camera in [camera(), Camera::looking([3.0, 0.0, 1.2], [0.0, 3.0, 0.0], 0.01)] {
            let ring = Ring::new(rng, degrees, contrast);
            renderer.queue.write_buffer(&buffer, 12, bytemuck::cast_slice(&ring.points));
            renderer.mesher.set_view(camera.view()).unwrap();
            let drawn = renderer.good_frame();
            assert!((0.1..=0.5).contains(&drawn.error(&ring.batch(), &camera)));
            drawn.assert_no_crack(&camera);
        }
    }
}

#[test]
fn patches_of_different_degrees_are_joined_by_their_indices_in_either_direction() {
    let points: [[f32; 3]; 7] = [
        [0.0, 0.0, -2.0],
        [0.0, 0.0, 2.0],
        [-4.0, 0.0, 0.0],
        [4.0, 0.0, 0.0],
        [0.0, -5.0, 0.0],
        [2.0, 3.0, 0.5],
        [-2.0, 3.0, 0.0],
    ];
    // Both run from pole to pole, the second downwards.
    let front = PatchLayout::new([3, 3], &[0, 2, 1, 0, 4, 1, 0, 3, 1]);
    let layout = front.with_patches([4, 3], &[1, 2, 0, 1, 6, 0, 1, 5, 0, 1, 3, 0]);
    let mut renderer = Renderer::new(Default::default());
    let buffer = storage(&renderer.device, points.as_flattened());
    renderer.mesher.prepare_buffer(&buffer, &layout, &options()).unwrap();
    let found = topology(renderer.good_frame().positions());
    assert_eq!((found.rim.len(), found.euler), (0, 2));
}

#[test]
fn patch_with_a_bad_number_is_named_and_the_others_are_drawn() {
    let mut renderer = Renderer::new(Default::default());
    let ring = Ring::new(&mut Rng::with_seed(62), [2, 2], 0.3);
    let layout = PatchLayout::new(ring.counts, &ring.indices).with_weights(true);
    let others =
        ring.batch().patches().enumerate().filter(|it| it.0 != 7).map(|it| it.1.clone()).collect();
    for (word, value) in [(0, f32::NAN), (2, f32::NEG_INFINITY), (1, 1e35), (3, 0.0), (3, -1.0)] {
        let mut points = ring.points.clone();
        points[ring.indices[7 * 9 + 4] as usize][word] = value;
        let buffer = storage(&renderer.device, points.as_flattened());
        renderer.mesher.prepare_buffer(&buffer, &layout, &options()).unwrap();
        let (report, drawn) = renderer.frame();
        assert!(report.bad_patch == Some(7) && !report.is_ok(), "{report:?}");
        assert!(drawn.error(&others, &camera()) <= 0.5);
    }
}

#[test]
fn layout_that_does_not_suit_its_buffer_is_refused_and_nothing_is_drawn() {
    let mut renderer = Renderer::new(Default::default());
    let buffer =
        storage(&renderer.device, &[0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
    let square = || PatchLayout::new([2, 2], &[0, 1, 2, 3]);
    for (layout, options, cause) in [
        (PatchLayout::new([2, 2], &[0, 1, 2, 4]), options(), "reaches byte 60"),
        (PatchLayout::new([2, 2], &[0, 1, 2]), options(), "has 3 indices"),
        (PatchLayout::new([1, 4], &[0, 1, 2, 3]), options(), "at least two"),
        (PatchLayout::new([0, 4], &[]), options(), "control point"),
        (PatchLayout::new([usize::MAX; 2], &[]), options(), "64"),
        (square().with_stride(8), options(), "stride"),
        (square().with_offset(u64::MAX - 3), options(), "reaches byte"),
        (square().with_weights(true), options(), "reaches byte 64"),
        (PatchLayout::new([2, 2], &[0, 1, 2, 3].repeat(65)), options(), "64 patches"),
        (square(), MeshOptions::tolerance(0.5), "must have a view"),
    ] {
        renderer.mesher.prepare_buffer(&buffer, &square(), &self::options()).unwrap();
        assert!(!renderer.good_frame().0.is_empty());
        let error = renderer.mesher.prepare_buffer(&buffer, &layout, &options).unwrap_err();
        assert!(error.to_string().contains(cause), "{error} does not say {cause:?}");
        assert!(renderer.good_frame().0.is_empty());
    }
}

#[test]
fn field_of_200_000_bicubic_patches_fits_the_default_limits() {
    let (patches, rows) = ([500, 400], 3 * 400 + 1);
    let point = |at: u32| {
        let [x, y] = [at / rows, at % rows].map(|it| it as f32 / 3.0);
        [x, y, 0.3 * x.sin() * y.cos()]
    };
    let points: Vec<_> = (0..(3 * patches[0] + 1) * rows).map(point).collect();
    let net = |at: u32| {
        let first = 3 * (at / patches[1] * rows + at % patches[1]);
        (0..16).map(move |k| first + k / 4 * rows + k % 4)
    };
    let indices: Vec<_> = (0..patches[0] * patches[1]).flat_map(net).collect();
    let mut renderer = Renderer::new(wgpu::Limits::default());
    let buffer = storage(&renderer.device, points.as_flattened());
    let above = Camera::looking([250.0, 199.0, 600.0], [250.0, 200.0, 0.0], 1.0);
    let options = MeshOptions::tolerance(1.0).with_view(above.view());
    renderer.mesher.prepare_buffer(&buffer, &PatchLayout::new([4, 4], &indices), &options).unwrap();
    // From so high, each patch is about a pixel wide.
    assert_eq!(renderer.good_frame().0.len(), 2 * 200_000);
}
