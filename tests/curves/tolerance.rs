//! The tolerance holds both ways, with few segments.

use casteljau::{FlattenOptions, Strategy, verify};
use fastrand::Rng;

use crate::engines::{both, cpu, gpu};
use crate::oracle::{Bezier, CUBIC, batch_of, mixed_paths, rows};
use crate::within::{STRATEGIES, within};

#[test]
fn random_curves_of_every_kind_keep_the_tolerance() {
    let mut rng = Rng::with_seed(7);
    for (_, mut tessellator) in both() {
        for (count, degree, dimension, rational) in [
            (40, 2, 2, false),
            (60, 3, 2, false),
            (20, 2, 2, true),
            (10, 4, 1, false),
            (8, 7, 3, true),
            (3, 4, 16, true),
            (2, 24, 2, false),
        ] {
            let curves: Vec<_> =
                (0..count).map(|_| Bezier::random(&mut rng, degree, dimension, rational)).collect();
            for strategy in STRATEGIES {
                within::<f64>(&mut tessellator, &curves, 0.1, strategy);
                within::<f32>(&mut tessellator, &curves, 3.0, strategy);
            }
        }
    }
}

#[test]
fn random_curves_up_to_the_highest_degree_keep_the_tolerance() {
    let mut rng = Rng::with_seed(11);
    // A GPU compiles shaders for each degree, which takes seconds for these.
    for (mut tessellator, shapes) in [
        (cpu(2), (8..=64).rev().step_by(4).flat_map(|n| [(n, false), (n, true)]).collect()),
        (gpu(), vec![(41, false), (64, true)]),
    ] {
        for (degree, rational) in shapes {
            let curves = [(); 3].map(|()| Bezier::random(&mut rng, degree, 2, rational));
            for strategy in STRATEGIES {
                within::<f64>(&mut tessellator, &curves, 0.5, strategy);
            }
        }
    }
}

#[test]
fn cubics_on_a_small_lattice_keep_the_tolerance() {
    // Few coordinates make repeated points, collinear overshoot, cusps and loops common.
    let mut rng = Rng::with_seed(8);
    let mut lattice = || {
        Bezier::plane(
            &[(); 4].map(|()| [rng.i32(0..3), rng.i32(0..3)].map(|i| f64::from(i) * 40.0)),
        )
    };
    let curves: Vec<_> = (0..150).map(|_| lattice()).collect();
    for (_, mut tessellator) in both() {
        let [fewest, fastest] =
            STRATEGIES.map(|strategy| within::<f64>(&mut tessellator, &curves, 0.05, strategy));
        assert!(2 * fewest < fastest, "{fewest} against {fastest}");
    }
}

#[test]
fn extreme_and_mixed_sign_weights_keep_the_tolerance() {
    let mut rng = Rng::with_seed(9);
    for (_, mut tessellator) in both() {
        let mut curves = Vec::new();
        while curves.len() < 36 {
            let mut curve = Bezier::random(&mut rng, 2 + curves.len() % 2, 2, false);
            let span = [1.0, 4.0, 40.0][curves.len() % 3];
            curve.weights.iter_mut().for_each(|w| *w = 10f64.powf(span * (rng.f64() * 2.0 - 1.0)));
            curve.weights[1] *= [1.0, -0.3, 0.0][rng.usize(..3)];
            if casteljau::Curve::rational(&curve.points, &curve.weights).is_ok() {
                curves.push(curve);
            }
        }
        let [fewest, fastest] =
            STRATEGIES.map(|strategy| within::<f64>(&mut tessellator, &curves, 0.1, strategy));
        assert!(
            fewest < 25 * curves.len() && fastest < 150 * curves.len(),
            "{fewest} and {fastest}"
        );
    }
}

#[test]
fn a_circular_arc_takes_close_to_the_fewest_segments_there_are() {
    let arc =
        [Bezier::plane(&[[100.0, 0.0], [100.0, 100.0], [0.0, 100.0]]).weighted(&[1.0, 1.0, 2.0])];
    for (name, mut tessellator) in both() {
        // Past what f32 can prove, a GPU gets the arc in pieces, and each wastes part of a segment.
        for (tolerance, most) in
            [(1.0f64, 1.1), (0.05, 1.1), (1e-3, if name == "gpu" { 1.15 } else { 1.03 })]
        {
            let fewest = (std::f64::consts::FRAC_PI_4 / (1.0 - tolerance / 100.0).acos()).ceil();
            let segments =
                within::<f64>(&mut tessellator, &arc, tolerance, Strategy::Fewest) as f64;
            assert!(
                fewest <= segments && segments <= most * fewest + 1.0,
                "{name}: {segments} for {fewest}"
            );
        }
    }
}

#[test]
fn a_flat_arc_takes_few_more_segments_on_a_gpu_than_the_fewest_there_are() {
    let mut gpu = gpu();
    // Half of the arc's angle, and the tolerance. Its chord is 1000 long and askew to the axes.
    for (half, tolerance) in [(1e-4f64, 1e-3), (1e-3, 1e-3), (0.01, 2e-3), (0.1, 1e-3), (0.1, 0.03)]
    {
        let rise = half.tan();
        let corners = [[0.0, 0.0], [400.0 - 300.0 * rise, 300.0 + 400.0 * rise], [800.0, 600.0]];
        let arc = [Bezier::plane(&corners).weighted(&[1.0, half.cos(), 1.0])];
        let radius = 500.0 / half.sin();
        let fewest = (half / (2.0 * (tolerance / (2.0 * radius)).sqrt().asin())).ceil();
        let segments = within::<f64>(&mut gpu, &arc, tolerance, Strategy::Fewest) as f64;
        assert!(fewest <= segments && segments <= 1.15 * fewest + 1.0, "{segments} for {fewest}");
    }
}

#[test]
fn nearly_straight_curves_of_uneven_speed_keep_a_tight_tolerance_on_a_gpu() {
    let (mut rng, mut gpu) = (Rng::with_seed(12), gpu());
    for (degree, dimension, rational) in [(3, 2, false), (2, 2, true), (7, 3, true)] {
        let mut curves = Vec::new();
        for height in [1e-5, 1e-3, 0.03] {
            // Most turn back on themselves, so some are put in order, and given a repeated point.
            let curve = Bezier::random(&mut rng, degree, dimension, rational).flattened(height);
            let mut onward = curve.clone();
            onward.points.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let mut resting = onward.clone();
            resting.points[degree - 1] = resting.points[degree].clone();
            curves.extend([curve, onward, resting]);
        }
        for strategy in STRATEGIES {
            within::<f64>(&mut gpu, &curves, 2e-3, strategy);
        }
    }
}

#[test]
fn fastest_takes_wangs_count_of_equal_steps() {
    // The second differences are (-19, -5) and (19, -2).
    let count = (0.75 * 19f64.hypot(5.0) / 0.03).sqrt().ceil();
    let options =
        FlattenOptions::tolerance(0.03).with_strategy(Strategy::Fastest).with_parameters(true);
    for (_, mut tessellator) in both() {
        let polylines = tessellator.flatten(&batch_of(&[Bezier::plane(&CUBIC)]), &options).unwrap();
        let steps: Vec<_> = (0..=count as u32).map(|i| f64::from(i) / count).collect();
        assert_eq!(polylines.parameters().unwrap(), steps);
    }
}

#[test]
fn every_joint_of_a_path_is_a_vertex_bit_for_bit() {
    let batch = mixed_paths(&mut Rng::with_seed(10), 400);
    for (name, mut tessellator) in both() {
        for strategy in STRATEGIES {
            let options =
                FlattenOptions::tolerance(0.2).with_strategy(strategy).with_parameters(true);
            let polylines = tessellator.flatten(&batch, &options).unwrap();
            let found = verify(&batch, &polylines).unwrap();
            assert!(found.passed(), "{name}: {found}");
            for polyline in polylines.iter() {
                let vertices =
                    rows(polyline.points, 2).into_iter().zip(polyline.parameters.unwrap());
                let joints: Vec<_> =
                    vertices.filter(|(_, t)| t.fract() == 0.0).map(|(point, _)| point).collect();
                let curves: Vec<_> =
                    batch.path_curves(polyline.path).map(|i| batch.curve(i).unwrap()).collect();
                let ends =
                    curves.iter().map(|curve| curve.control_points().last().unwrap().to_vec());
                assert_eq!(
                    joints,
                    [curves[0].eval(0.0)].into_iter().chain(ends).collect::<Vec<_>>()
                );
            }
        }
    }
}

#[test]
fn the_default_tolerance_follows_the_bounding_box() {
    let arch = Bezier::plane(&[[0.0, 0.0], [2.0, 6.0], [4.0, 0.0]]);
    let tolerance = |curve: Bezier| {
        cpu(1)
            .flatten(&batch_of(&[curve]), &FlattenOptions::default())
            .unwrap()
            .tolerance()
            .unwrap()
    };
    assert!((tolerance(arch) - 5e-4).abs() < 1e-11);
    assert_eq!(tolerance(Bezier::plane(&[[3.0, 3.0]])), 1e-4);
}
