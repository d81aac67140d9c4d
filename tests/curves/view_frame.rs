//! Flattening under a camera, in the caller's frame.

use casteljau::glam::{DVec3, Mat4, dvec3};
use casteljau::{Batch, CurveLayout, Error, FlattenOptions, View};
use fastrand::Rng;

use crate::camera::{Camera, cameras, in_space};
use crate::engines::{cpu, storage};
use crate::oracle::{Bezier, CUBIC, batch_of};
use crate::renderer::{Frame, in_f32};

fn under(camera: &Camera, tolerance: f64) -> FlattenOptions {
    FlattenOptions::tolerance(tolerance).with_view(camera.view())
}

fn random(rng: &mut Rng, count: usize, degree: usize, rational: bool) -> Vec<Bezier> {
    (0..count).map(|_| in_f32(Bezier::random(rng, degree, 3, rational))).collect()
}

#[test]
fn the_tolerance_holds_in_pixels_as_the_camera_moves() {
    let (rng, mut frame) = (&mut Rng::with_seed(80), Frame::new());
    let shapes = [(3, false), (1, false), (2, true), (0, false), (9, true)];
    let mut curves = shapes.map(|(degree, rational)| random(rng, 8, degree, rational)).concat();
    curves[16].weights = vec![1.0, 1000.0, 0.25];
    frame.flattener.prepare(&batch_of(&curves), &under(&cameras()[0], 0.4)).unwrap();
    for camera in cameras() {
        frame.flattener.set_view(camera.view()).unwrap();
        let report = frame.run();
        assert!(report.is_ok(), "{report:?} under {camera:?}");
        let polylines = frame.polylines(&report, 3);
        assert!(camera.assert_within(0.4, &curves, &polylines) > 0.8, "it is wastefully fine");
        for (line, curve) in polylines.iter().zip(&curves) {
            assert_eq!((line.first(), line.last()), (curve.points.first(), curve.points.last()));
        }
    }
}

#[test]
fn a_curve_that_passes_close_by_the_eye_is_right_up_to_the_near_plane() {
    let (rng, mut frame) = (&mut Rng::with_seed(81), Frame::new());
    for curve in [random(rng, 10, 3, false), random(rng, 10, 2, true)].concat() {
        // The eye is beside the curve and looks along it, so the curve leaves by the near plane.
        let t = 0.2 + 0.6 * rng.f64();
        let along = in_space(&curve.derivatives(t)[0]).normalize();
        let eye = in_space(&curve.at(t)) + 0.05 * along.any_orthonormal_vector();
        let (camera, curves) = (Camera::looking(eye, eye + along, 0.5), [curve]);
        frame.flattener.prepare(&batch_of(&curves), &under(&camera, 0.5)).unwrap();
        let report = frame.run();
        assert!(report.is_ok() && report.segment_count < 200, "{report:?} of {curves:?}");
        assert!(camera.assert_within(0.5, &curves, &frame.polylines(&report, 3)) > 0.1);
    }
}

#[test]
fn a_curve_through_the_eye_is_drawn_and_reported_if_the_near_plane_is_within_rounding() {
    let curves = [Bezier::plane(&[[-40.0, 10.0], [0.0, -10.0], [40.0, 10.0]])];
    let mut frame = Frame::new();
    for (near, unproven) in [(1.0, false), (1e-9, true)] {
        let camera = Camera::looking([0.0; 3], [1.0, 0.0, 0.0], near);
        frame.flattener.prepare(&batch_of(&curves), &under(&camera, 0.5)).unwrap();
        let report = frame.run();
        assert_eq!((report.unproven, report.overflowed), (unproven, false), "{near}");
        let clear = Camera::looking([0.0; 3], [1.0, 0.0, 0.0], 1.0);
        clear.assert_within(0.5, &curves, &frame.polylines(&report, 2));
    }
}

#[test]
fn curves_in_view_take_about_the_segments_of_their_projections_on_the_cpu() {
    let (rng, mut frame) = (&mut Rng::with_seed(82), Frame::new());
    let (curves, camera) =
        (random(rng, 100, 3, false), Camera::looking([0.0, -450.0, 0.0], DVec3::ZERO, 1.0));
    let matrix = casteljau::glam::DMat4::from_cols_array_2d(&camera.view().matrix());
    let projected = |curve: &Bezier| {
        let clip = curve.points.iter().map(|point| matrix * in_space(point).extend(1.0));
        let (points, weights) =
            clip.map(|p| (vec![800.0 * p.x / p.w, 450.0 * p.y / p.w], p.w)).unzip();
        Bezier { points, weights }
    };
    let on_screen = batch_of(&curves.iter().map(projected).collect::<Vec<_>>());
    let fewest = cpu(1).flatten(&on_screen, &FlattenOptions::tolerance(0.1)).unwrap();
    frame.flattener.prepare(&batch_of(&curves), &under(&camera, 0.1)).unwrap();
    let ratio = frame.run_to_fit().segment_count as f64 / fewest.segment_count() as f64;
    assert!((0.95..1.1).contains(&ratio), "{ratio}");
}

#[test]
fn what_is_out_of_view_is_one_segment_a_curve() {
    let (rng, mut frame) = (&mut Rng::with_seed(83), Frame::new());
    let (batch, eye) = (batch_of(&random(rng, 50, 3, false)), dvec3(0.0, -500.0, 0.0));
    let facing = Camera::looking(eye, DVec3::ZERO, 1.0);
    frame.flattener.prepare(&batch, &under(&facing, 0.01)).unwrap();
    for camera in [
        Camera::looking(eye, 2.0 * eye, 1.0),
        Camera::looking(eye, eye + DVec3::X, 1.0),
        Camera { depths: [1.0, 390.0], ..facing },
        Camera { depths: [610.0, 1e4], ..facing },
    ] {
        frame.flattener.set_view(camera.view()).unwrap();
        let report = frame.run();
        assert!(report.is_ok() && report.segment_count == 50, "{report:?} under {camera:?}");
    }
}

#[test]
fn a_close_view_refines_only_what_it_shows() {
    // Whole, at this zoom, the curve would take about a thousand segments.
    let (curves, mut frame) = ([Bezier::plane(&CUBIC)], Frame::new());
    let target = in_space(&curves[0].at(0.25));
    let above = Camera::looking(target + DVec3::Z, target, 0.5);
    let camera = Camera { depths: [0.5, 2.0], zoom: Some(1e5), ..above };
    frame.flattener.prepare(&batch_of(&curves), &under(&camera, 0.25)).unwrap();
    let report = frame.run();
    assert!(report.is_ok() && report.segment_count < 60, "{report:?}");
    assert!(camera.assert_within(0.25, &curves, &frame.polylines(&report, 2)) > 0.2);
}

#[test]
fn the_callers_buffer_is_read_each_time_and_a_bad_curve_is_named() {
    let (rng, mut frame, camera) = (&mut Rng::with_seed(84), Frame::new(), cameras()[1]);
    let buffer = storage(&frame.device, &[0.0; 1 + 6 * 12]);
    let layout = CurveLayout::new(6, 2, 3).with_weights(true).with_offset(4);
    frame.flattener.prepare_buffer(&buffer, &layout, &under(&camera, 0.5)).unwrap();
    for bad in [None, Some((7, f32::NAN)), Some((3, -1.0)), None] {
        let curves = random(rng, 6, 2, true);
        let points = curves.iter().flat_map(|curve| curve.points.iter().zip(&curve.weights));
        let mut words: Vec<f32> =
            points.flat_map(|(p, w)| [p[0], p[1], p[2], *w].map(|x| x as f32)).collect();
        bad.inspect(|&(word, value)| words[5 * 12 + word] = value);
        frame.queue.write_buffer(&buffer, 4, bytemuck::cast_slice(&words));
        let report = frame.run();
        let expected = (bad.map(|_| 5), false, false);
        assert_eq!((report.bad_path, report.unproven, report.overflowed), expected);
        camera.assert_within(0.5, &curves[..5], &frame.polylines(&report, 3)[..5]);
    }
}

#[test]
fn an_overflow_draws_nothing_and_names_a_size_that_is_enough() {
    let (curves, camera) = (random(&mut Rng::with_seed(85), 300, 3, false), cameras()[0]);
    let mut frame = Frame::new();
    frame.flattener.prepare(&batch_of(&curves), &under(&camera, 0.004)).unwrap();
    let overflow = frame.run();
    assert!(overflow.overflowed && overflow.vertex_count > frame.flattener.capacity());
    assert_eq!(frame.words(frame.flattener.indirect())[0], 0);
    frame.flattener.reserve(overflow.vertex_count).unwrap();
    let report = frame.run();
    assert!(report.is_ok() && 2 * report.vertex_count > overflow.vertex_count, "{report:?}");
    camera.assert_within(0.004, &curves[295..], &frame.polylines(&report, 3)[295..]);
}

#[test]
fn a_stage_that_is_cut_into_several_dispatches_treats_all_curves_alike() {
    // The device allows 1,024 invocations in a dispatch.
    let limits =
        casteljau::wgpu::Limits { max_compute_workgroups_per_dimension: 4, ..Default::default() };
    let (curves, camera) = (random(&mut Rng::with_seed(86), 1500, 3, false), cameras()[1]);
    for options in [under(&camera, 2.0), under(&camera, 0.1).with_budget(6000)] {
        let [whole, sliced] = [Frame::new(), Frame::within(limits.clone())].map(|mut frame| {
            frame.flattener.prepare(&batch_of(&curves), &options).unwrap();
            frame.polylines(&frame.run(), 3)
        });
        assert!(whole.concat().len() > 4096 && whole == sliced);
    }
}

#[test]
fn a_frame_whose_pieces_are_past_their_buffer_gives_the_same_report_each_time() {
    // The buffer has room for only a few hundred pieces.
    let limits =
        casteljau::wgpu::Limits { max_storage_buffer_binding_size: 1 << 16, ..Default::default() };
    let (curves, camera) = (random(&mut Rng::with_seed(87), 1500, 3, false), cameras()[1]);
    let mut frame = Frame::within(limits);
    frame.flattener.prepare(&batch_of(&curves), &under(&camera, 0.1)).unwrap();
    let reports = [(); 4].map(|()| frame.run());
    assert!(
        reports[0].overflowed && reports.iter().all(|report| *report == reports[0]),
        "{reports:?}"
    );
    assert_eq!(frame.words(frame.flattener.indirect())[0], 0);
}

#[test]
fn what_a_view_cannot_do_is_refused_and_a_bad_view_leaves_the_camera_as_it_was() {
    let (mut frame, view) = (Frame::new(), cameras()[0].view());
    let (cubic, options) = (batch_of(&[Bezier::plane(&CUBIC)]), FlattenOptions::tolerance(0.1));
    let is_refused = |result| matches!(result, Err(Error::Argument { name: "view", .. }));
    frame.flattener.prepare(&cubic, &options).unwrap();
    assert!(is_refused(frame.flattener.set_view(view)));
    let steps = FlattenOptions::segments(4).with_view(view);
    assert!(is_refused(frame.flattener.prepare(&cubic, &steps)));
    let options = options.with_view(view);
    assert!(is_refused(frame.flattener.prepare(&Batch::new(4).unwrap(), &options)));

    frame.flattener.prepare(&cubic, &options).unwrap();
    let before = frame.polylines(&frame.run(), 2);
    for bad in [
        View::new(view.matrix(), [0, 100]),
        View::new(Mat4::NAN.to_cols_array_2d(), [100, 100]),
        View::new(Mat4::ZERO.to_cols_array_2d(), [100, 100]),
    ] {
        assert!(is_refused(frame.flattener.set_view(bad)), "{bad:?}");
    }
    assert_eq!(frame.polylines(&frame.run(), 2), before);
}
