//! Points and derivatives at given parameters.

use casteljau::{
    EvaluateOptions, FlattenOptions, Parameters, Polylines, Samples, verify, verify_samples,
};
use fastrand::Rng;

use crate::engines::{both, cpu};
use crate::oracle::{Bezier, batch_of, distance, mixed_paths, rows};

#[test]
fn both_back_ends_and_the_reference_agree_with_the_bernstein_sum() {
    let mut rng = Rng::with_seed(3);
    for (name, mut tessellator) in both() {
        for (dimension, degrees) in
            [(1, &[0, 4][..]), (2, &[3, 0, 1, 2, 9, 3, 64]), (3, &[7, 20]), (16, &[1, 8])]
        {
            let shapes = degrees.iter().cycle().take(4 * degrees.len());
            let curves: Vec<_> = shapes
                .enumerate()
                .map(|(i, &degree)| Bezier::random(&mut rng, degree, dimension, i % 3 == 0))
                .collect();
            let batch = batch_of(&curves);
            let polylines = tessellator.flatten(&batch, &FlattenOptions::segments(37)).unwrap();
            for (polyline, curve) in polylines.iter().zip(&curves) {
                let points = rows(polyline.points, dimension);
                assert_eq!(
                    [&points[0], &points[37]],
                    [&curve.points[0], curve.points.last().unwrap()]
                );
                for (i, point) in points.iter().enumerate() {
                    let limit = if name == "cpu" { 1e-11 } else { 1e-3 };
                    assert!(
                        distance(point, &curve.at(i as f64 / 37.0)) < limit,
                        "{name} {curve:?}"
                    );
                }
            }
            let found = verify(&batch, &polylines).unwrap();
            assert!(
                found.passed() && found.vertex_count() == 38 * curves.len() as u64,
                "{name}: {found}"
            );
        }
    }
}

#[test]
fn steps_shared_parameters_and_pairs_give_points_and_derivatives() {
    let mut rng = Rng::with_seed(4);
    let curves: Vec<_> =
        (0..12).map(|i| Bezier::random(&mut rng, [3, 1, 5][i % 3], 2, i % 2 == 0)).collect();
    let (batch, shared) = (batch_of(&curves), [0.9, 0.0, 0.123, 1.0, 0.5]);
    let pairs: Vec<_> = (0..200).map(|_| (rng.usize(..12), rng.f64())).collect();
    let on_all = |list: &[f64]| {
        (0..12).flat_map(|curve| list.iter().map(move |&t| (curve, t))).collect::<Vec<_>>()
    };
    let jobs = [
        (Parameters::Segments(4), on_all(&[0.0, 0.25, 0.5, 0.75, 1.0])),
        (Parameters::Shared(&shared), on_all(&shared)),
        (Parameters::Pairs(&pairs), pairs.clone()),
    ];
    for (name, mut tessellator) in both() {
        for (parameters, expected) in &jobs {
            let samples = tessellator
                .evaluate(&batch, &EvaluateOptions::new(*parameters).with_derivatives(true))
                .unwrap();
            let all = [
                samples.points(),
                samples.derivatives().unwrap(),
                samples.second_derivatives().unwrap(),
            ];
            let [points, firsts, seconds] = all.map(|values| rows(values, 2));
            assert_eq!(samples.len(), expected.len());
            for (i, &(curve, t)) in expected.iter().enumerate() {
                let [first, second] = curves[curve].derivatives(t);
                let near =
                    |a: &[f64], b: &[f64]| distance(a, b) < 1e-4 * (100.0 + distance(b, &[0.0; 2]));
                assert!(distance(&points[i], &curves[curve].at(t)) < 2e-4, "{name}");
                assert!(
                    near(&firsts[i], &first) && near(&seconds[i], &second),
                    "{name} {parameters:?} {i}"
                );
            }
            let mut single = Samples::<f32>::new();
            tessellator
                .evaluate_into(&batch, &EvaluateOptions::new(*parameters), &mut single)
                .unwrap();
            assert!(single.derivatives().is_none());
            let found = verify_samples(&batch, *parameters, &single).unwrap();
            assert!(found.passed(), "{name} {parameters:?}: {found}");
        }
    }
}

#[test]
fn size_place_and_weights_do_not_matter() {
    let base = Bezier::random(&mut Rng::with_seed(5), 3, 2, false);
    let mut curves: Vec<_> = [(1e-4, 1e9), (1e-8, 0.0), (1e22, 0.0), (1e-200, 0.0), (1e290, 0.0)]
        .map(|(scale, offset)| base.moved(scale, offset))
        .into();
    for weights in [
        [1.0, 1e12, 1e-9, 1.0],
        [1e-80, 1.0, 1.0, 1e40],
        [1.0, -0.33, -0.33, 1.0],
        [1.0, 0.0, -0.1, 1.0],
        [-1.0, -2.0, -3.0, -1.0],
    ] {
        curves
            .extend([base.clone().weighted(&weights), base.moved(1e-150, 0.0).weighted(&weights)]);
    }
    let batch = batch_of(&curves);
    for (name, mut tessellator) in both() {
        let polylines = tessellator.flatten(&batch, &FlattenOptions::segments(10)).unwrap();
        assert!(verify(&batch, &polylines).unwrap().passed(), "{name}");
        for (polyline, curve) in polylines.iter().zip(&curves) {
            let size = (curve.points[0][0] - curve.points[3][0]).abs();
            for (i, point) in rows(polyline.points, 2).iter().enumerate() {
                let exact = curve.at(i as f64 / 10.0);
                let near = |axis: usize| {
                    (point[axis] - exact[axis]).abs() <= 1e-4 * size + 1e-13 * exact[axis].abs()
                };
                assert!(near(0) && near(1), "{name}: {point:?} for {exact:?} on {curve:?}");
            }
        }
    }
}

#[test]
fn curves_of_a_path_share_their_joints_and_parameters_count_them() {
    let batch = mixed_paths(&mut Rng::with_seed(6), 900);
    for (name, mut tessellator) in both() {
        let mut polylines = Polylines::<f32>::new();
        tessellator
            .flatten_into(
                &batch,
                &FlattenOptions::segments(8).with_parameters(true),
                &mut polylines,
            )
            .unwrap();
        assert!(verify(&batch, &polylines).unwrap().passed(), "{name}");
        for polyline in polylines.iter() {
            let (curves, points) = (batch.path_curves(polyline.path), rows(polyline.points, 2));
            let parameters: Vec<_> = (0..=8 * curves.len()).map(|i| i as f64 / 8.0).collect();
            assert_eq!(polyline.parameters.unwrap(), parameters);
            assert_eq!(polyline.closed, points[0] == points[points.len() - 1]);
            for (i, curve) in curves.enumerate() {
                assert!(
                    distance(&points[8 * i + 3], &batch.curve(curve).unwrap().eval(0.375)) < 1e-3
                );
            }
        }
    }
}

#[test]
fn loose_cubics_are_right_at_every_number_of_steps() {
    let mut rng = Rng::with_seed(28);
    let curves: Vec<_> = (0..700).map(|_| Bezier::random(&mut rng, 3, 2, false)).collect();
    let (batch, mut polylines) = (batch_of(&curves), Polylines::<f32>::new());
    for (name, mut tessellator) in both() {
        for steps in [1, 2, 15, 16, 31, 40, 255, 256, 1000] {
            tessellator
                .flatten_into(&batch, &FlattenOptions::segments(steps), &mut polylines)
                .unwrap();
            assert!(verify(&batch, &polylines).unwrap().passed(), "{name} {steps}");
            let last = rows(polylines.get(699).unwrap().points, 2);
            assert!(
                distance(&last[1], &curves[699].at(1.0 / steps as f64)) < 1e-3,
                "{name} {steps}"
            );
        }
    }
}

#[test]
fn a_list_of_any_length_gives_the_bernstein_sums_and_the_ends_bit_for_bit() {
    let rng = &mut Rng::with_seed(16);
    for (dimension, count) in [(2, 3), (2, 33), (2, 700), (3, 700), (2, 6000), (5, 17)] {
        let curve = |i: usize| Bezier::random(rng, [3, 1, 2, 5, 0][i % 5], dimension, i > 6);
        let curves: Vec<_> = (0..10).map(curve).collect();
        let mut list = Vec::from_iter((0..count).map(|_| rng.f64()));
        (list[0], list[count / 2], list[count - 1]) = (1.0, 0.0, 1.0);
        let options = EvaluateOptions::new(Parameters::Shared(&list));
        let samples = cpu(2).evaluate(&batch_of(&curves), &options).unwrap();
        for (points, curve) in rows(samples.points(), dimension).chunks(count).zip(&curves) {
            let (first, last) = (&curve.points[0], curve.points.last().unwrap());
            assert_eq!([&points[0], &points[count / 2], &points[count - 1]], [last, first, last]);
            assert!(
                points.iter().zip(&list).all(|(point, &t)| distance(point, &curve.at(t)) < 1e-11)
            );
        }
    }
}
