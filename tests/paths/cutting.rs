//! Splitting a path, and its bounds.

use std::f64::consts::TAU;

use casteljau::{Batch, EllipticArc, EvaluateOptions, Fault, FlattenOptions, Parameters};
use fastrand::Rng;

use crate::basis::{Spline, assert_near, batch_of_splines, bits};
use crate::engines::cpu;
use crate::oracle::{Bezier, CUBIC, batch_of};

fn at(batch: &Batch, parameter: f64) -> Vec<f64> {
    let options = [parameter];
    let options = EvaluateOptions::new(Parameters::PathShared(&options));
    cpu(1).evaluate(batch, &options).unwrap().into_vec()
}

/// A closed triangle after another path.
fn triangle() -> Batch {
    let mut batch = Batch::new(2).unwrap();
    batch.push(&CUBIC).unwrap();
    batch.move_to((0, 0)).unwrap();
    [(4, 0), (4, 4)].into_iter().for_each(|corner| batch.line_to(corner).unwrap());
    batch.close().unwrap();
    batch
}

fn corners(batch: &Batch) -> Vec<f64> {
    cpu(1).flatten(batch, &FlattenOptions::segments(1)).unwrap().into_vec()
}

#[test]
fn the_parts_of_a_spline_keep_its_parameters_and_meet_bit_for_bit() {
    let mut rng = Rng::with_seed(6);
    for round in 0..24 {
        let spline = Spline::random(&mut rng, 1 + round % 4, 3, round % 3 == 0);
        let nurbs = spline.nurbs();
        let (batch, (start, end)) =
            (batch_of_splines(&[spline.nurbs()]), nurbs.domain().into_inner());
        let joint = *spline.knots.iter().find(|&&knot| knot > start).unwrap();
        for cut in [start + rng.f64() * (end - start), joint, joint.next_up(), joint.next_down()] {
            let (before, after) = batch.split_path(0, cut).unwrap();
            assert_eq!(
                [before.path_domain(0), after.path_domain(0)],
                [Some(start..=cut), Some(cut..=end)]
            );
            assert_eq!(bits(&at(&before, cut)), bits(&at(&after, cut)));
            assert_eq!([at(&before, start), at(&after, end)], [at(&batch, start), at(&batch, end)]);
            for u in (0..10).map(|_| start + rng.f64() * (end - start)).chain([cut]) {
                let part = if u < cut { &before } else { &after };
                assert_near(&at(part, u), &spline.jet(u)[0], 1e-11);
            }
        }
    }
}

#[test]
fn a_closed_path_splits_into_two_open_ones() {
    let (before, after) = triangle().split_path(1, 1.25).unwrap();
    assert_eq!(corners(&before), [0.0, 0.0, 4.0, 0.0, 4.0, 1.0]);
    assert_eq!(corners(&after), [4.0, 1.0, 4.0, 4.0, 0.0, 0.0]);
    assert!(!before.is_closed(0) && !after.is_closed(0));
    let (mut before, after) = triangle().split_path(1, 2.0).unwrap();
    assert_eq!([before.curve_count(), after.curve_count()], [2, 1]);
    assert_eq!(before.line_to((9, 9)).unwrap_err().fault, Fault::NoPath);
}

#[test]
fn at_an_end_one_part_is_empty_and_the_other_the_whole() {
    let ((none, whole), (same, nothing)) =
        (triangle().split_path(1, 0.0).unwrap(), triangle().split_path(1, 3.0).unwrap());
    assert!(none.is_empty() && nothing.is_empty());
    for whole in [whole, same] {
        assert_eq!(corners(&whole), [0.0, 0.0, 4.0, 0.0, 4.0, 4.0, 0.0, 0.0]);
        assert!(whole.is_closed(0));
    }
}

#[test]
fn a_split_outside_the_path_is_refused() {
    for parameter in [-0.1, 3.1, f64::NAN] {
        assert!(matches!(triangle().split_path(1, parameter), Err(Fault::OutsideDomain { .. })));
    }
    assert!(matches!(triangle().split_path(2, 0.0), Err(Fault::NoSuchPath { path: 2, .. })));
}

#[test]
fn each_path_has_the_box_of_its_curves_and_not_of_their_control_points() {
    let mut batch = batch_of(&[Bezier::plane(&[[0.0, 0.0], [1.0, 4.0], [2.0, 0.0]])]);
    batch.push_arc((1e3, 0.0), &EllipticArc::new((0.02, 0.0), (0.0, 0.01), 0.3, TAU)).unwrap();
    let corners = |path| batch.path_bounds(path).map(|it| [it.min, it.max].concat());
    assert_near(&corners(0).unwrap(), &[0.0, 0.0, 2.0, 2.0], 1e-8);
    assert_near(&corners(1).unwrap(), &[999.98, -0.01, 1000.02, 0.01], 1e-10);
    assert_eq!((corners(2), batch.path_domain(2)), (None, None));
}
