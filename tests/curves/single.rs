//! One curve at a time, and building batches.

use casteljau::glam::{DVec2, Vec2};
use casteljau::{Batch, Curve, Fault};
use fastrand::Rng;

use crate::oracle::{Bezier, CUBIC, batch_of, distance};

fn random_curves(seed: u64) -> impl Iterator<Item = (Bezier, Curve)> {
    let mut rng = Rng::with_seed(seed);
    (0..=64).map(move |degree| {
        let bezier = Bezier::random(&mut rng, degree, 1 + degree % 16, degree % 2 == 1);
        let curve = Curve::rational(&bezier.points, &bezier.weights).unwrap();
        (bezier, curve)
    })
}

#[test]
fn the_worked_cubic_is_at_its_known_point() {
    let cubic = Curve::new(&CUBIC).unwrap();
    assert_eq!(cubic.eval(0.5), [1.0, 2.625]);
    let levels = cubic.triangle_scheme(0.5);
    assert_eq!(levels[1], [[3.5, 2.0], [1.0, 3.5], [-1.5, 1.5]].map(|p| Some(p.to_vec())));
    assert_eq!(levels[2], [[2.25, 2.75], [-0.25, 2.5]].map(|p| Some(p.to_vec())));
}

#[test]
fn homogeneous_points_lie_on_the_unit_circle() {
    for points in [
        [[1.0, 0.0, 1.0], [1.0, 1.0, 1.0], [0.0, 2.0, 2.0]],
        [[1.0, 0.0, 1.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 1.0]],
    ] {
        let arc = Curve::homogeneous(&points).unwrap();
        for i in 0..=100 {
            assert!((distance(&arc.eval(f64::from(i) / 100.0), &[0.0, 0.0]) - 1.0).abs() < 1e-15);
        }
    }
}

#[test]
fn the_recurrence_equals_the_bernstein_sum() {
    for (bezier, curve) in random_curves(1) {
        for t in [0.0, 0.01, 0.3, 0.77, 1.0] {
            assert!(distance(&curve.eval(t), &bezier.at(t)) < 1e-11);
        }
        let [first, second] = bezier.derivatives(0.4);
        assert!(distance(&curve.derivative(0.4), &first) < 1e-3);
        assert!(distance(&curve.second_derivative(0.4), &second) < 1e-1);
    }
}

#[test]
fn the_halves_of_a_split_retrace_the_curve() {
    for (bezier, curve) in random_curves(2) {
        let (left, right) = curve.split(0.3).unwrap();
        for t in [0.0, 0.2, 0.9, 1.0] {
            assert!(distance(&left.eval(t), &bezier.at(0.3 * t)) < 1e-10);
            assert!(distance(&right.eval(t), &bezier.at(0.3 + 0.7 * t)) < 1e-10);
        }
    }
}

#[test]
fn arrays_and_glam_vectors_give_the_same_curve() {
    let expected = Curve::new(&CUBIC).unwrap();
    assert_eq!(Curve::new(&CUBIC.map(DVec2::from)).unwrap(), expected);
    assert_eq!(Curve::new(&CUBIC.map(|p| Vec2::new(p[0] as f32, p[1] as f32))).unwrap(), expected);
}

#[test]
fn a_refused_curve_is_named_and_leaves_the_batch_as_it_was() {
    let mut batch = Batch::new(2).unwrap();
    batch.push(&CUBIC).unwrap();
    let error = batch.push_rational(&CUBIC[..3], &[1.0, -2.0, 1.0]).unwrap_err();
    assert_eq!((error.curve, error.fault), (1, Fault::Pole));
    assert_eq!(batch.push_rational(&CUBIC[..3], &[1.0, -1.0, 1.0]).unwrap_err().fault, Fault::Pole);
    assert_eq!(batch.push(&[[0.0; 2]; 66]).unwrap_err().fault, Fault::Degree(65));
    assert!(matches!(batch.push(&[[0.0, f64::NAN]]).unwrap_err().fault, Fault::NotFinite(_)));
    assert!(matches!(batch.push(&[[0.0; 3]]).unwrap_err().fault, Fault::MixedDimensions { .. }));
    assert_eq!(batch.line_to([1.0, 1.0]).unwrap_err().fault, Fault::NoPath);
    assert_eq!((batch.curve_count(), batch.curve(0)), (1, Curve::new(&CUBIC).ok()));
}

#[test]
fn bounds_are_those_of_the_curve_and_not_of_its_control_points() {
    let bounds =
        batch_of(&[Bezier::plane(&[[0.0, 0.0], [1.0, 6.0], [2.0, 0.0]])]).bounds().unwrap();
    assert!(distance(&bounds.min, &[0.0, 0.0]) + distance(&bounds.max, &[2.0, 3.0]) < 1e-8);
}

#[test]
fn weights_that_would_make_a_small_curve_underflow_are_refused() {
    let (mut batch, weights) = (Batch::new(2).unwrap(), [1e240, 1e160, 1e80, 1.0]);
    batch.push_rational(&CUBIC, &weights).unwrap();
    let small = CUBIC.map(|point| point.map(|x| x * 1e-170));
    assert_eq!(batch.push_rational(&small, &weights).unwrap_err().fault, Fault::Crowded);
}

#[test]
fn a_move_that_draws_nothing_leaves_no_vertex() {
    let mut batch = Batch::new(1).unwrap();
    batch.push(&[[1.0], [2.0]]).unwrap();
    [[7.0], [8.0], [3.0]].iter().for_each(|start| batch.move_to(start).unwrap());
    assert!(batch.push(&[[9.0], [f64::NAN]]).is_err());
    batch.line_to([4.0]).unwrap();
    batch.move_to([6.0]).unwrap();
    batch.push(&[[5.0]]).unwrap();
    for (_, mut tessellator) in crate::engines::both() {
        let polylines =
            tessellator.flatten(&batch, &casteljau::FlattenOptions::tolerance(1.0)).unwrap();
        assert_eq!(polylines.points(), [1.0, 2.0, 3.0, 4.0, 5.0, 5.0]);
    }
}

#[test]
fn a_point_as_an_array_drops_further_axes_and_has_zeros_for_missing_ones() {
    for (bezier, curve) in random_curves(9) {
        for t in [0.0, 0.37, 1.0] {
            let mut expected = curve.eval(t);
            assert!(distance(&expected, &bezier.at(t)) < 1e-10);
            expected.resize(20, 0.0);
            assert_eq!(curve.eval_array::<2>(t), expected[..2]);
            assert_eq!(curve.eval_array::<3>(t), expected[..3]);
            assert_eq!(curve.eval_array::<20>(t), expected[..]);
        }
    }
}
