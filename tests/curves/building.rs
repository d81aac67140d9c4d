//! The ways into a batch, and changes to one, against a batch that is built a curve at a time.

use casteljau::PathElement::{Close, ConicTo, CubicTo, LineTo, MoveTo, QuadTo};
use casteljau::{Batch, Curve, Fault, FlattenOptions, PathElement, Polylines, verify};
use fastrand::Rng;

use super::engines::cpu;
use super::oracle::{Bezier, batch_of, distance, mixed_paths};
use super::within::STRATEGIES;

/// All that a user can see of a batch. The vertices show its statistics, which set the budget.
fn contents(batch: &Batch) -> String {
    let curves: Vec<_> = (0..batch.curve_count()).map(|index| batch.curve(index)).collect();
    let flattened = STRATEGIES.map(|strategy| {
        let (mut polylines, options) = (Polylines::<f32>::new(), FlattenOptions::tolerance(0.05));
        cpu(1)
            .flatten_into(batch, &options.with_strategy(strategy), &mut polylines)
            .map(|()| polylines)
    });
    format!("{curves:?} {flattened:?}")
}

/// The same paths, with each curve's control points mapped.
fn rebuilt(batch: &Batch, dimension: usize, map: impl Fn(&[f64]) -> Vec<f64>) -> Batch {
    let mut copy = Batch::new(dimension).unwrap();
    for path in 0..batch.path_count() {
        for (i, curve) in batch.path_curves(path).filter_map(|it| batch.curve(it)).enumerate() {
            let points: Vec<_> = curve.control_points().map(&map).collect();
            if i == 0 {
                copy.move_to(&points[0]).unwrap();
            }
            // Weights keep this off the shortcuts for polynomial curves.
            copy.rational_to(&points[1..], curve.weights().unwrap_or(&vec![1.0; points.len()]))
                .unwrap();
        }
        if batch.is_closed(path) {
            copy.close().unwrap();
        }
    }
    copy
}

fn random_elements(rng: &mut Rng, dimension: usize) -> Vec<PathElement<Vec<f64>>> {
    // Few different points, so that paths often return to their start.
    let point =
        |rng: &mut Rng| (0..dimension).map(|_| 37.3 * f64::from(rng.i8(-1..2))).collect::<Vec<_>>();
    let first = MoveTo(point(rng));
    let rest = (0..60).map(|_| match rng.u8(..7) {
        0 => MoveTo(point(rng)),
        1 | 2 => LineTo(point(rng)),
        3 => QuadTo(point(rng), point(rng)),
        4 => ConicTo(point(rng), point(rng), 0.5),
        5 => CubicTo(point(rng), point(rng), point(rng)),
        _ => Close,
    });
    [first].into_iter().chain(rest).collect()
}

#[test]
fn elements_give_the_batch_that_single_calls_give() {
    let rng = &mut Rng::with_seed(70);
    for dimension in [1, 2, 2, 2, 3, 3, 5] {
        let elements = random_elements(rng, dimension);
        let [mut whole, mut single] =
            [(); 2].map(|()| Batch::with_capacity(dimension, 9, 20).unwrap());
        whole.push_elements(elements.clone()).unwrap();
        let (mut start, mut closed) = (Vec::new(), false);
        for element in elements {
            if std::mem::take(&mut closed) {
                single.move_to(&start).unwrap();
            }
            match element {
                MoveTo(a) => single.move_to(&a).map(|()| start = a),
                LineTo(a) => single.line_to(a),
                QuadTo(a, b) => single.curve_to(&[a, b]),
                ConicTo(a, b, weight) => single.rational_to(&[a, b], &[1.0, weight, 1.0]),
                CubicTo(a, b, c) => single.curve_to(&[a, b, c]),
                _ => single.close().map(|()| closed = true),
            }
            .unwrap();
        }
        assert_eq!(contents(&whole), contents(&single));
        assert_eq!(contents(&whole), contents(&rebuilt(&single, dimension, <[f64]>::to_vec)));
    }
}

#[test]
fn arrays_give_the_batch_that_single_calls_give() {
    let rng = &mut Rng::with_seed(71);
    for (degree, dimension, rational) in [
        (0, 2, false),
        (1, 2, false),
        (3, 2, false),
        (2, 3, false),
        (2, 2, true),
        (7, 3, true),
        (6, 4, true),
        (5, 1, false),
    ] {
        let mut curves: Vec<_> =
            (0..150).map(|_| Bezier::random(rng, degree, dimension, rational)).collect();
        curves[70].points[degree] = curves[70].points[0].clone();
        if rational {
            // Equal weights, tiny and negative ones, and those that differ widely.
            curves[20].weights.fill(3.0);
            curves[30].weights.iter_mut().for_each(|weight| *weight *= 1e-200);
            curves[40].weights.iter_mut().for_each(|weight| *weight *= -1.0);
            (curves[50].weights[1], curves[60].weights[1]) = (0.0, 1e3);
        }
        let coordinates: Vec<f64> = curves.iter().flat_map(|curve| curve.points.concat()).collect();
        let weights: Vec<f64> = curves.iter().flat_map(|curve| curve.weights.clone()).collect();
        let mut batch = Batch::new(dimension).unwrap();
        // A path without a curve must leave no trace.
        batch.move_to(vec![1e9; dimension]).unwrap();
        match rational {
            true => batch.push_rational_array(degree, &coordinates, &weights).unwrap(),
            false => batch.push_array(degree, &coordinates).unwrap(),
        }
        assert_eq!(contents(&batch), contents(&batch_of(&curves)));
        assert_eq!(batch.is_closed(70), degree > 1);
    }
}

#[test]
fn a_bad_number_anywhere_is_refused_and_leaves_the_batch_as_it_was() {
    let mut batch = Batch::new(2).unwrap();
    batch
        .push_elements([MoveTo([0.0, 0.0]), LineTo([5.0, 0.0]), QuadTo([2.0, 3.0], [-0.0, 0.0])])
        .unwrap();
    let before = contents(&batch);
    for bad in [f64::NAN, f64::INFINITY, -2e300] {
        for at in 0..8 {
            let mut numbers = [1.0; 8];
            numbers[at] = bad;
            let points = numbers.as_chunks::<2>().0;
            let refused = [
                batch.push(points),
                batch.move_to(points[at / 2]),
                batch.line_to(points[at / 2]),
                batch.curve_to(if at < 2 { &points[..3] } else { &points[1..] }),
                batch.push_array(1, &numbers),
                batch.push_rational_array(1, &numbers, &[1.0, 2.0, 2.0, 1.0]),
                batch.push_rational_array(
                    3,
                    &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
                    &[1.0, bad, 2.0, 3.0],
                ),
                batch.push_elements([Close].into_iter().chain(points.iter().map(|&it| LineTo(it)))),
                batch.set_control_point(0, 1, points[at / 2]),
            ];
            assert!(
                refused.into_iter().all(|it| matches!(it.unwrap_err().fault, Fault::NotFinite(_)))
            );
            assert_eq!(contents(&batch), before);
        }
    }
    // The largest numbers are taken, though their sum is past the limit.
    batch.curve_to(&[[1e300, -1e300]; 3]).unwrap();
}

#[test]
fn arrays_of_the_wrong_length_and_elements_without_a_start_are_refused() {
    let mut batch = Batch::with_capacity(2, usize::MAX, usize::MAX).unwrap();
    let said = |result: Result<(), casteljau::CurveError>| result.unwrap_err().to_string();
    assert!(
        said(batch.push_array(3, &[0.0; 9])).contains("9 numbers does not divide into curves of 8")
    );
    assert!(said(batch.push_array(usize::MAX, &[0.0; 9])).contains("limit of 64"));
    assert!(said(batch.push_rational_array(1, &[0.0; 8], &[1.0; 3])).contains("3 weights for 4"));
    assert!(
        said(batch.push_rational_array(1, &[0.0; 8], &[1.0, 1.0, 1.0, -1.0]))
            .starts_with("curve 1")
    );
    assert!(said(batch.push_elements([LineTo([1, 1])])).contains("no path is open"));
    assert!(said(batch.push_elements([MoveTo([1, 1, 1])])).contains("3 coordinates"));
    assert!(batch.is_empty());
}

#[test]
fn a_batch_whose_points_were_moved_is_like_one_that_was_built_so() {
    let rng = &mut Rng::with_seed(72);
    let mut batch = mixed_paths(rng, 12);
    for round in 0..40 {
        let curve = rng.usize(..batch.curve_count());
        let index = rng.usize(..=batch.curve(curve).unwrap().degree());
        let old = batch.curve(curve).unwrap().control_points().nth(index).unwrap().to_vec();
        let new = vec![rng.f64() * 100.0, rng.f64() * 100.0];
        // Random points are equal only where they are shared.
        let expected =
            rebuilt(&batch, 2, |point| if point == old { new.clone() } else { point.to_vec() });
        // A visit far away must leave no trace in the budget of the tolerance.
        batch.set_control_point(curve, index, [1e30, 0.0]).unwrap();
        batch.set_control_point(curve, index, &new).unwrap();
        assert_eq!(contents(&batch), contents(&expected));
        if round % 8 == 0 {
            batch
                .push(
                    &[[0.0, 0.0], [rng.f64(), 900.0], [f64::from(round), 1.0]]
                        .map(|[x, y]| [x + rng.f64(), y]),
                )
                .unwrap();
            assert_eq!(contents(&batch), contents(&rebuilt(&batch, 2, <[f64]>::to_vec)));
        }
    }
    let (count, past) = (batch.curve_count(), batch.curve(0).unwrap().degree() + 1);
    for (curve, index) in [(count, 0), (0, past)] {
        let error = batch.set_control_point(curve, index, [0, 0]).unwrap_err();
        assert_eq!((error.curve, error.fault), (curve, Fault::NoControlPoint(index)));
    }
}

#[test]
fn both_ends_of_a_closed_path_move_together() {
    let mut batch = Batch::new(2).unwrap();
    batch.push_elements([MoveTo([0, 0]), LineTo([4, 0]), QuadTo([4, 3], [0, 3]), Close]).unwrap();
    for (curve, index, x) in [(0, 0, -1.0), (2, 1, -2.0)] {
        batch.set_control_point(curve, index, [x, 0.5]).unwrap();
        let polylines = cpu(1).flatten(&batch, &FlattenOptions::segments(1)).unwrap();
        assert_eq!(polylines.points(), [x, 0.5, 4.0, 0.0, 0.0, 3.0, x, 0.5]);
        assert!(batch.is_closed(0));
    }
}

#[test]
fn an_affine_map_of_the_control_points_maps_the_curves() {
    let mut batch = mixed_paths(&mut Rng::with_seed(73), 8);
    // A half circle, whose middle control point is a direction and so is not translated.
    batch.push_curve(&Curve::homogeneous(&[[-1, 0, 1], [0, 1, 0], [1, 0, 1]]).unwrap()).unwrap();
    let (axes, translation) = ([[2.0, 1.0, 0.5], [-1.0, 3.0, 0.0]], [10.0, 20.0, 30.0]);
    let mapped = batch.transformed(&axes, translation).unwrap();
    for index in 0..batch.curve_count() {
        let [x, y] = batch.curve(index).unwrap().eval_array(0.3);
        let expected = [0, 1, 2].map(|a| x * axes[0][a] + y * axes[1][a] + translation[a]);
        assert!(distance(&mapped.curve(index).unwrap().eval(0.3), &expected) < 1e-10);
    }
    let paths = |it: &Batch| {
        (0..it.path_count()).map(|p| (it.path_curves(p), it.is_closed(p))).collect::<Vec<_>>()
    };
    assert_eq!(paths(&mapped), paths(&batch));
    let polylines = cpu(1).flatten(&mapped, &FlattenOptions::tolerance(0.01).with_parameters(true));
    assert!(verify(&mapped, &polylines.unwrap()).unwrap().passed());
    assert!(matches!(
        batch.transformed(&axes[..1], translation).unwrap_err().fault,
        Fault::MixedDimensions { .. }
    ));
    assert!(matches!(
        batch.transformed(&[[1e300; 2]; 2], [0.0; 2]).unwrap_err().fault,
        Fault::NotFinite(_)
    ));
    assert_eq!(batch.transformed(&[[0.0; 0]; 2], []).unwrap_err().fault, Fault::Dimension(0));
}
