//! SPLINE, from control points and from fit points.

use casteljau::Batch;
use casteljau::glam::DVec3;

use super::{dxf, file};
use crate::probe::{assert_near, assert_refused, assert_same, assert_warns, joints, read, vector};
use crate::splines::assert_spline;

const CORNERS: [[f64; 2]; 4] = [[0., 0.], [3., 4.], [15., 9.], [15., 1.]];

fn list(code: u32, numbers: &[f64]) -> String {
    numbers.iter().map(|number| format!("|{code} {number}")).collect()
}

/// A spline with the corners as control points (code 10) or as fit points (code 11).
fn spline(groups: &str, code: u32) -> String {
    let point = |[x, y]: [f64; 2]| format!("|{code} {x}|{} {y}", code + 10);
    format!("0 SPLINE|{groups}{}", CORNERS.map(point).concat())
}

fn corners(indices: &[usize]) -> Vec<DVec3> {
    indices.iter().map(|&index| vector(&CORNERS[index])).collect()
}

#[test]
fn knots_decide_the_shape_and_not_the_closed_flag() {
    let (knots, weights) = ([0., 0., 0., 2., 5., 5., 5.], [1., 2., 0.5, 1.]);
    let groups = format!("70 15|71 2|230 -1{}{}", list(40, &knots), list(41, &weights));
    let batch = dxf(&spline(&groups, 10)).batch;
    assert_spline(&batch, &corners(&[0, 1, 2, 3]), &weights, &knots);
    assert!(!batch.is_closed(0));
}

#[test]
fn one_period_of_a_periodic_spline_wraps() {
    let groups =
        format!("70 7|71 3{}{}", list(40, &[1., 2., 4., 5., 8.]), list(41, &[3., 1., 2., 1.]));
    let batch = dxf(&spline(&groups, 10)).batch;
    let knots = [-5., -3., -2., 1., 2., 4., 5., 8., 9., 11., 12.];
    assert_spline(&batch, &corners(&[0, 1, 2, 3, 0, 1, 2]), &[3., 1., 2., 1., 3., 1., 2.], &knots);
    assert!(batch.is_closed(0));
}

#[test]
fn missing_knots_are_completed() {
    let (points, knots) = (corners(&[0, 1, 2, 3]), [0., 0., 0., 1., 2., 2., 2.]);
    let without = dxf(&spline("71 2", 10));
    assert_spline(&without.batch, &points, &[1.0; 4], &knots);
    assert_warns(&without, "without knots");
    let inner = dxf(&spline(&format!("71 2{}", list(40, &knots[1..6])), 10));
    assert_spline(&inner.batch, &points, &[1.0; 4], &knots);
}

/// The first and second derivative by chord length, at an end of a piece.
fn derivatives(batch: &Batch, piece: usize, t: f64) -> [DVec3; 2] {
    let curve = batch.curve(piece).unwrap();
    let chord = vector(&curve.eval(0.0)).distance(vector(&curve.eval(1.0)));
    [vector(&curve.derivative(t)) / chord, vector(&curve.second_derivative(t)) / (chord * chord)]
}

#[track_caller]
fn assert_smooth(batch: &Batch, before: usize, after: usize) {
    let (left, right) = (derivatives(batch, before, 1.0), derivatives(batch, after, 0.0));
    assert_near(left[0], right[0]);
    assert_near(left[1], right[1]);
}

#[test]
fn fit_points_alone_give_the_natural_cubic() {
    let batch = dxf(&spline("71 3|74 4|12 0|22 0|11 0|21 0", 11)).batch;
    assert_eq!(joints(&batch), [CORNERS]);
    (1..3).for_each(|piece| assert_smooth(&batch, piece - 1, piece));
    assert_near(derivatives(&batch, 0, 0.0)[1], DVec3::ZERO);
    assert_near(derivatives(&batch, 2, 1.0)[1], DVec3::ZERO);
}

#[test]
fn end_tangent_holds_where_it_is_given() {
    let batch = dxf(&spline("13 -6|23 8", 11)).batch;
    (1..3).for_each(|piece| assert_smooth(&batch, piece - 1, piece));
    assert_near(derivatives(&batch, 0, 0.0)[1], DVec3::ZERO);
    assert_near(derivatives(&batch, 2, 1.0)[0], [-0.6, 0.8, 0.0]);
}

#[test]
fn closed_fit_points_are_smooth_all_round() {
    let batch = dxf(&spline("70 11", 11)).batch;
    assert!(batch.is_closed(0));
    (0..4).for_each(|piece| assert_smooth(&batch, piece, (piece + 1) % 4));
}

#[test]
fn bad_spline_is_refused_with_its_cause() {
    for (groups, message) in [
        (format!("71 3{}", list(40, &[0., 1., 2.])), "takes 8 knots, not 3"),
        (format!("71 1{}", list(40, &[0., 0., 2., 1., 3., 3.])), "SPLINE: knot 3 is less"),
        ("71 32000".into(), "limit of 64"),
        ("71 3|41 2".into(), "1 weights for 4"),
        ("73 99999999".into(), "but it holds 4"),
    ] {
        assert_refused(read("a.dxf", file("", &spline(&groups, 10))), message);
    }
}

#[test]
fn knots_may_fall_by_rounding_and_weights_of_one_may_be_too_few() {
    let with = |knots: [f64; 7], more: &str| {
        read("a.dxf", file("", &spline(&format!("71 2{}{more}", list(40, &knots)), 10)))
    };
    let (level, falling) = ([0., 0., 0., 2., 5., 5., 5.], [0., 0., 0., 2., 5., 5. - 1e-12, 5.]);
    assert_same(&with(falling, "").unwrap(), &with(level, "").unwrap());
    assert_same(&with(level, "|41 1").unwrap(), &with(level, "").unwrap());
    assert_refused(with([0., 0., 0., 2., 5., 4.99, 5.], ""), "knot");
    assert_refused(with(level, "|41 2"), "weight");
}
