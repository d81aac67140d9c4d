//! A frame that is past its budget is drawn whole, and coarser by the factor that it reports.

use casteljau::glam::{Mat4, Vec3};
use casteljau::{Error, FlattenOptions};
use fastrand::Rng;

use crate::camera::cameras;
use crate::engines::cpu;
use crate::oracle::{Bezier, batch_of};
use crate::renderer::{Frame, in_f32};
use crate::within::STRATEGIES;

/// Forty curves, ten of them lines.
fn curves(seed: u64, dimension: usize) -> Vec<Bezier> {
    let rng = &mut Rng::with_seed(seed);
    (0..40)
        .map(|i| in_f32(Bezier::random(rng, [3, 1, 2, 3][i % 4], dimension, i % 4 == 2)))
        .collect()
}

#[test]
fn under_a_camera_the_reported_coarsening_is_kept_and_most_of_the_budget_is_used() {
    let (curves, mut frame) = (curves(90, 3), Frame::new());
    for camera in cameras() {
        let options = FlattenOptions::tolerance(0.05).with_view(camera.view());
        frame.flattener.prepare(&batch_of(&curves), &options).unwrap();
        let unlimited = frame.run_to_fit();
        let (needed, expected) = (unlimited.vertex_count, frame.polylines(&unlimited, 3));
        for budget in [needed, needed - 1, needed / 2] {
            let options = options.clone().with_budget(budget as u64);
            frame.flattener.prepare(&batch_of(&curves), &options).unwrap();
            let report = frame.run();
            assert!(!report.overflowed && !report.unproven, "{report:?}");
            assert!(
                (budget * 2 / 3..=budget).contains(&report.vertex_count),
                "{budget}: {report:?}"
            );
            assert_eq!([report.is_ok(), report.coarsening() == 1.0], [budget == needed; 2]);
            let polylines = frame.polylines(&report, 3);
            assert_eq!(polylines == expected, budget == needed);
            camera.assert_within(0.05 * f64::from(report.coarsening()), &curves, &polylines);
        }
    }
}

#[test]
fn under_a_transform_the_coarsening_follows_the_zoom_from_frame_to_frame() {
    let (curves, mut frame) = (curves(91, 2), Frame::new());
    for strategy in STRATEGIES {
        let options = FlattenOptions::tolerance(0.5).with_strategy(strategy).with_budget(2000);
        frame.flattener.prepare(&batch_of(&curves), &options).unwrap();
        for zoom in [1.0, 100.0, 1e4, 1e9, 1.0] {
            let matrix = Mat4::from_scale(Vec3::splat(zoom));
            frame.flattener.set_transform(matrix.to_cols_array_2d()).unwrap();
            let report = frame.run();
            assert!(!report.overflowed && report.unproven == (zoom == 1e9), "{zoom}: {report:?}");
            assert_eq!(report.is_ok(), zoom == 1.0);
            let least = if report.is_ok() { 0 } else { 1500 };
            assert!((least..=2000).contains(&report.vertex_count), "{zoom}: {report:?}");
            if report.unproven {
                continue;
            }
            let kept = f64::from(0.5 * report.coarsening() / zoom);
            for (curve, polyline) in curves.iter().zip(frame.polylines(&report, 2)) {
                assert!(curve.distance_from(&polyline, kept / 1e3) <= 1.001 * kept, "{zoom}");
            }
        }
    }
}

#[test]
fn many_short_curves_whose_ends_take_most_of_the_budget_are_not_made_far_too_coarse() {
    let (rng, mut frame) = (&mut Rng::with_seed(96), Frame::new());
    let curves: Vec<_> =
        (0..2000).map(|_| Bezier::random(rng, 3, 2, false).moved(0.01, 0.0)).collect();
    frame
        .flattener
        .prepare(&batch_of(&curves), &FlattenOptions::tolerance(0.5).with_budget(4100))
        .unwrap();
    let report = frame.run();
    assert!(report.vertex_count <= 4100 && (1.1..9.0).contains(&report.coarsening()), "{report:?}");
}

#[test]
fn the_least_budget_gives_one_segment_a_curve_and_less_is_refused() {
    let (batch, mut frame) = (batch_of(&curves(92, 3)), Frame::new());
    let options = FlattenOptions::tolerance(0.05);
    for options in [options.clone().with_view(cameras()[1].view()), options] {
        frame.flattener.prepare(&batch, &options.clone().with_budget(80)).unwrap();
        let report = frame.run();
        assert!(!report.overflowed && report.coarsening() > 100.0, "{report:?}");
        assert!(frame.polylines(&report, 3).iter().all(|polyline| polyline.len() == 2));
        let refused = frame.flattener.prepare(&batch, &options.with_budget(79));
        assert!(matches!(refused, Err(Error::Argument { name: "budget", .. })), "{refused:?}");
    }
}

#[test]
fn a_budget_past_the_limit_on_vertices_is_cut_to_that() {
    let (options, mut frame) =
        (FlattenOptions::tolerance(0.05).with_budget(u64::MAX), Frame::new());
    frame.flattener.prepare(&batch_of(&curves(94, 2)), &options.with_max_vertices(300)).unwrap();
    let report = frame.run();
    assert!((200..=300).contains(&report.vertex_count) && report.coarsening() > 1.0, "{report:?}");
}

#[test]
fn one_call_refuses_a_budget() {
    let (batch, options) = (batch_of(&curves(93, 3)), FlattenOptions::default().with_budget(900));
    for options in [options.clone().with_view(cameras()[0].view()), options] {
        let whole = cpu(1).flatten(&batch, &options).map(drop);
        for result in [whole, cpu(1).flatten_chunks::<f64, Error>(&batch, &options, |_| Ok(()))] {
            assert!(matches!(result, Err(Error::Argument { name: "budget", .. })), "{result:?}");
        }
    }
}
