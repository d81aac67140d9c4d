//! A frame keeps refining as its transform magnifies, down to the rounding of its vertices.

use std::f64::consts::{PI, TAU};

use casteljau::glam::{Mat4, Vec3};
use casteljau::{Batch, EllipticArc, FlattenOptions, FrameReport, Strategy};
use fastrand::Rng;

use crate::engines::cpu;
use crate::oracle::{Bezier, batch_of, to_segment};
use crate::renderer::{Frame, in_f32};
use crate::within::STRATEGIES;

/// The report for a unit circle of this radius in pixels at T = 0.25, and how many pixels it is off.
fn circle(frame: &mut Frame, radius: f32, strategy: Strategy) -> (FrameReport, f64) {
    let mut batch = Batch::new(2).unwrap();
    batch.push_arc([0.0, 0.0], &EllipticArc::new([1.0, 0.0], [0.0, 1.0], 0.0, TAU)).unwrap();
    frame
        .flattener
        .set_transform(Mat4::from_scale(Vec3::splat(radius)).to_cols_array_2d())
        .unwrap();
    let options = FlattenOptions::tolerance(0.25).with_strategy(strategy);
    frame.flattener.prepare(&batch, &options).unwrap();
    let report = frame.run_to_fit();
    let (mut worst, mut turn) = (0.0_f64, 0.0);
    for ends in frame.polylines(&report, 2)[0].windows(2) {
        let [a, b] = [&ends[0], &ends[1]];
        worst = worst.max(1.0 - to_segment(&[0.0; 2], a, b)).max(a[0].hypot(a[1]) - 1.0);
        turn += (a[0] * b[1] - a[1] * b[0]).asin();
    }
    assert!((turn - TAU).abs() < 1e-3, "it turns by {turn}");
    (report, worst * f64::from(radius))
}

#[test]
fn a_circle_keeps_the_tolerance_up_to_a_radius_of_400_000_pixels() {
    let mut frame = Frame::new();
    for strategy in STRATEGIES {
        for radius in [1e3, 1e4, 1e5, 4e5] {
            let (report, pixels) = circle(&mut frame, radius, strategy);
            assert!(report.is_ok() && pixels <= 0.25, "{radius}: {pixels} off, {report:?}");
            // A chord of angle a is r a² / 8 from its arc.
            let least = PI * (f64::from(radius) / 0.5).sqrt();
            let most = if radius < 2e5 { 1.25 } else { 2.5 } * least;
            assert!(
                strategy == Strategy::Fastest || report.segment_count as f64 <= most,
                "{report:?}"
            );
        }
    }
}

#[test]
fn past_the_proof_a_circle_is_as_fine_as_its_vertices_can_be_stored() {
    let mut frame = Frame::new();
    for radius in [4e6, 1e12] {
        let (report, pixels) = circle(&mut frame, radius, Strategy::Fewest);
        assert!(report.unproven && !report.overflowed, "{report:?}");
        assert!(pixels <= f64::from(2.0 * f32::EPSILON * radius), "{radius}: {pixels} off");
    }
}

#[test]
fn curves_of_many_sizes_keep_a_tolerance_that_f32_proves_for_only_some() {
    let (rng, mut frame) = (&mut Rng::with_seed(95), Frame::new());
    let curves: Vec<_> = (0..12)
        .map(|i| {
            Bezier::random(rng, [3, 8][i % 2], 3, i % 2 == 1).moved([1.0, 0.1, 1e-3][i % 3], 0.0)
        })
        .map(in_f32)
        .collect();
    for strategy in STRATEGIES {
        let options = FlattenOptions::tolerance(2e-3).with_strategy(strategy);
        frame.flattener.prepare(&batch_of(&curves), &options).unwrap();
        let report = frame.run_to_fit();
        assert!(report.is_ok(), "{report:?}");
        for (curve, polyline) in curves.iter().zip(frame.polylines(&report, 3)) {
            assert!(curve.distance_from(&polyline, 2e-6) <= 2.002e-3, "{strategy:?} {curve:?}");
        }
    }
}

#[test]
fn a_flat_arc_at_a_tight_tolerance_takes_about_the_segments_of_the_cpu() {
    let mut frame = Frame::new();
    let parabola = Bezier::plane(&[[-500.0, 0.0], [0.0, 1.0], [500.0, 0.0]]);
    for curve in [parabola.clone(), parabola.weighted(&[1.0, 0.875, 1.0])] {
        for tolerance in [1e-2, 2e-3] {
            let (batch, options) =
                (batch_of(std::slice::from_ref(&curve)), FlattenOptions::tolerance(tolerance));
            frame.flattener.prepare(&batch, &options).unwrap();
            let (report, fewest) = (frame.run(), cpu(1).flatten(&batch, &options).unwrap());
            let most = fewest.segment_count() * 5 / 4 + 1;
            assert!(report.is_ok() && report.segment_count <= most, "{report:?}, not {most}");
            let distance = curve.distance_from(&frame.polylines(&report, 2)[0], tolerance / 1e3);
            assert!(distance <= 1.001 * tolerance, "{distance}");
        }
    }
}
