//! A single spline's points, derivatives and getters.

use casteljau::Nurbs;
use fastrand::Rng;

use crate::basis::{Spline, assert_near, bits};

#[test]
fn points_and_derivatives_are_those_of_the_basis_functions() {
    let mut rng = Rng::with_seed(1);
    for round in 0..64 {
        let spline = Spline::random(&mut rng, round % 8, 1 + round % 3, round % 16 >= 8);
        let nurbs = spline.nurbs();
        let (start, end) = nurbs.domain().into_inner();
        let knots = spline.knots.iter().copied().filter(|knot| (start..end).contains(knot));
        for u in knots.chain((0..8).map(|_| start + rng.f64() * (end - start))) {
            let found = [nurbs.eval(u), nurbs.derivative(u), nurbs.second_derivative(u)];
            for (found, expected) in found.iter().zip(spline.jet(u)) {
                assert_near(found, &expected, 1e-9);
            }
        }
        assert_near(&nurbs.eval(end), &spline.jet(end.next_down())[0], 1e-9);
        assert_near(&nurbs.derivative(end), &spline.jet(end.next_down())[1], 1e-9);
    }
}

#[test]
fn clamped_ends_are_the_control_points_bit_for_bit() {
    let points = [[0.1, -0.0], [1e9, 0.7], [0.3, 1e-9], [0.7, 0.1]];
    let knots = [0.1, 0.1, 0.1, 0.3, 0.7, 0.7, 0.7];
    let spline = Nurbs::rational(&points, &[0.3, 7.0, 0.1, 1.1], &knots).unwrap();
    assert_eq!(bits(&spline.eval(0.1)), bits(&points[0]));
    assert_eq!(bits(&spline.eval(0.7)), bits(&points[3]));
}

#[test]
fn outside_its_domain_a_spline_extends_its_outer_spans() {
    // The blossom of u² at each two neighbouring knots.
    let square = Nurbs::new(&[[0], [0], [3], [9]], &[0.0, 0.0, 0.0, 1.0, 3.0, 3.0, 3.0]).unwrap();
    for u in [-2.0, 5.0] {
        assert_near(&square.eval(u), &[u * u], 1e-13);
        assert_near(&square.derivative(u), &[2.0 * u], 1e-13);
        assert_near(&square.second_derivative(u), &[2.0], 1e-13);
    }
    for u in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert!(square.eval(u)[0].is_nan() && square.second_derivative(u)[0].is_nan());
    }
}

#[test]
fn a_pole_is_not_finite_and_a_direction_is_no_pole() {
    let knots = [0.0, 0.0, 1.0, 1.0];
    let hyperbola = Nurbs::rational(&[[0.0], [1.0]], &[1.0, -1.0], &knots).unwrap();
    assert!(!hyperbola.eval(0.5)[0].is_finite());
    assert_near(&hyperbola.eval(0.25), &[-0.5], 1e-15);
    assert!(Nurbs::rational(&[[0.0], [1.0]], &[0.0; 2], &knots).unwrap().eval(0.0)[0].is_nan());

    let rows = [[1, 0, 1], [0, 1, 0], [-1, 0, 1]];
    let half_circle = Nurbs::homogeneous(&rows, &[0.0, 0.0, 0.0, 2.0, 2.0, 2.0]).unwrap();
    assert_near(&half_circle.eval(1.0), &[0.0, 1.0], 1e-15);
}

#[test]
fn getters_give_what_the_spline_was_made_from() {
    let spline = Spline::random(&mut Rng::with_seed(2), 3, 2, true);
    let nurbs = spline.nurbs();
    assert!(nurbs.control_points().eq(&spline.points));
    assert_eq!((nurbs.weights(), nurbs.knots()), (Some(&spline.weights[..]), &spline.knots[..]));
    assert_eq!(nurbs.domain(), spline.knots[3]..=spline.knots[spline.points.len()]);
}
