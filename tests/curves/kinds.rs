//! The CPU's kernels for each kind of curve, at the edge of what they prove in `f32`.

use casteljau::{FlattenOptions, Polylines, Strategy, verify};
use fastrand::Rng;

use super::engines::cpu;
use super::oracle::{Bezier, batch_of, distance, rows};
use super::within::STRATEGIES;

/// Degree, dimension and whether there are weights: each kernel, and kinds just past the last.
fn kinds() -> impl Iterator<Item = (usize, usize, bool)> {
    let dimensions =
        |degree| [(degree, 2, false), (degree, 2, true), (degree, 3, false), (degree, 3, true)];
    [2, 3, 4, 7, 15, 16].into_iter().flat_map(dimensions)
}

/// Random curves, with weights up to 64 times apart, some nearly straight and some with a cusp.
fn curves(
    rng: &mut Rng,
    count: usize,
    (degree, dimension, rational): (usize, usize, bool),
) -> Vec<Bezier> {
    let one = |index: usize| {
        let mut curve = Bezier::random(rng, degree, dimension, rational);
        if rational && index % 4 == 1 {
            curve
                .weights
                .iter_mut()
                .for_each(|weight| *weight = if rng.bool() { 7.9 } else { 0.125 });
        }
        if index % 5 == 2 {
            curve.points[1] = curve.points[0].clone();
        }
        curve.flattened([1.0, 1.0, 1e-2, 1.0, 1e-4, 1.0, 0.0][index % 7])
    };
    (0..count).map(one).collect()
}

#[test]
fn every_kind_keeps_tolerances_on_both_sides_of_the_reach_of_f32() {
    let (rng, mut tessellator) = (&mut Rng::with_seed(80), cpu(1));
    for kind in kinds() {
        let batch = batch_of(&curves(rng, if kind.0 < 8 { 35 } else { 8 }, kind));
        for (tolerance, strategy) in
            [3.0, 0.1, 0.02, 0.006].into_iter().flat_map(|it| STRATEGIES.map(|s| (it, s)))
        {
            let options = FlattenOptions::tolerance(tolerance).with_strategy(strategy);
            let mut polylines = Polylines::<f32>::new();
            tessellator
                .flatten_into(&batch, &options.with_parameters(true), &mut polylines)
                .unwrap();
            let found = verify(&batch, &polylines).unwrap();
            assert!(found.passed(), "{kind:?}, {strategy:?} to {tolerance}: {found}");
            assert!(polylines.iter().all(|it| it.parameters.unwrap().is_sorted_by(|a, b| a < b)));
        }
    }
}

#[test]
fn planning_in_f32_takes_few_more_segments_than_in_f64() {
    let (rng, mut tessellator) = (&mut Rng::with_seed(81), cpu(1));
    for (degree, dimension, rational) in kinds() {
        let curves: Vec<_> =
            (0..40).map(|_| Bezier::random(rng, degree, dimension, rational)).collect();
        for strategy in STRATEGIES {
            // A size that `f32` cannot hold sends the same shapes to the general planner.
            let [single, double] = [1.0, 1e60].map(|scale| {
                let batch =
                    batch_of(&curves.iter().map(|it| it.moved(scale, 0.0)).collect::<Vec<_>>());
                let options = FlattenOptions::tolerance(0.2 * scale).with_strategy(strategy);
                tessellator.flatten(&batch, &options).unwrap().segment_count() as f64
            });
            let least = if strategy == Strategy::Fastest { double } else { 0.98 * double };
            assert!(
                (least..1.04 * double).contains(&single),
                "{degree} {dimension} {rational} {strategy:?}: {single} for {double}"
            );
        }
    }
}

#[test]
fn a_curve_gets_the_same_vertices_whatever_its_neighbours_and_the_threads() {
    let rng = &mut Rng::with_seed(82);
    let mut mixed: Vec<_> = kinds()
        .filter(|kind| kind.1 == 2 && kind.0 < 8)
        .flat_map(|kind| curves(rng, 150, kind))
        .collect();
    for strategy in STRATEGIES {
        let options = FlattenOptions::tolerance(0.3).with_strategy(strategy);
        let each = |curves: &[Bezier], threads| {
            let polylines = cpu(threads).flatten(&batch_of(curves), &options).unwrap();
            let mut each: Vec<_> = polylines.iter().map(|it| it.points.to_vec()).collect();
            each.sort_by(|a, b| a[0].total_cmp(&b[0]));
            each
        };
        let in_order = each(&mixed, 1);
        rng.shuffle(&mut mixed);
        assert!(each(&mixed, 3) == in_order);
    }
}

#[test]
fn tangents_and_curvature_of_every_kind_are_those_of_the_derivatives() {
    let (rng, mut tessellator) = (&mut Rng::with_seed(83), cpu(2));
    let options = FlattenOptions::tolerance(0.1)
        .with_parameters(true)
        .with_tangents(true)
        .with_curvature(true);
    for (degree, dimension, rational) in kinds() {
        let curves: Vec<_> =
            (0..40).map(|_| Bezier::random(rng, degree, dimension, rational)).collect();
        let batch = batch_of(&curves);
        for polyline in tessellator.flatten(&batch, &options).unwrap().iter() {
            let (curve, tangents) =
                (batch.curve(polyline.path).unwrap(), rows(polyline.tangents.unwrap(), dimension));
            for ((&t, tangent), curvature) in
                polyline.parameters.unwrap().iter().zip(tangents).zip(polyline.curvature.unwrap())
            {
                let widen = |v: Vec<f64>| {
                    casteljau::glam::DVec3::new(v[0], v[1], *v.get(2).unwrap_or(&0.0))
                };
                let (first, second) =
                    (widen(curve.derivative(t)), widen(curve.second_derivative(t)));
                assert!(distance(&tangent, &first.normalize().to_array()) < 1e-9);
                let bend = first.cross(second) / first.length().powi(3);
                let expected = if dimension == 2 { bend.z } else { bend.length() };
                assert!((curvature - expected).abs() <= 1e-9 * expected.abs().max(1.0));
            }
        }
    }
}
