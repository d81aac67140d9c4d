//! Curves through points.

use casteljau::{Fault, KnotSpacing, Nurbs, SplineOptions};
use fastrand::Rng;

use crate::basis::{assert_near, batch_of_splines, bits};
use crate::oracle::{Point, distance};

/// Each spacing, and the power of the distance that it is.
const SPACINGS: [(KnotSpacing, f64); 3] =
    [(KnotSpacing::Uniform, 0.0), (KnotSpacing::Centripetal, 0.5), (KnotSpacing::Chordal, 1.0)];

fn points(seed: u64, count: usize) -> Vec<Point> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| (0..3).map(|_| rng.f64() * 10.0).collect()).collect()
}

fn options(spacing: KnotSpacing, closed: bool) -> SplineOptions {
    SplineOptions::default().with_spacing(spacing).with_closed(closed)
}

fn parameters(spline: &Nurbs) -> Vec<f64> {
    spline.knots()[1..].iter().step_by(3).take(spline.knots().len() / 3).copied().collect()
}

#[test]
fn every_kind_passes_through_its_points_bit_for_bit_at_the_spacing_asked_for() {
    let points = points(12, 9);
    for ((spacing, power), closed) in SPACINGS.into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        for make in [Nurbs::through, Nurbs::catmull_rom] {
            let spline = make(&points, &options(spacing, closed)).unwrap();
            let (parameters, mut sum) = (parameters(&spline), 0.0);
            assert_eq!(parameters.len(), 9 + usize::from(closed));
            for (index, u) in parameters.into_iter().enumerate() {
                assert_eq!(bits(&spline.eval(u)), bits(&points[index % 9]));
                assert_near(&[u], &[sum], 1e-13);
                sum += distance(&points[index % 9], &points[(index + 1) % 9]).powf(power);
            }
            assert_eq!(batch_of_splines(&[spline]).is_closed(0), closed);
        }
    }
}

#[test]
fn the_cubic_has_a_continuous_second_derivative_that_is_zero_at_open_ends() {
    for (count, closed) in [(2, false), (3, true), (4, false), (200, true), (200, false)] {
        let options = SplineOptions::default().with_closed(closed);
        let spline = Nurbs::through(&points(13, count), &options).unwrap();
        let (all, (start, end)) = (parameters(&spline), spline.domain().into_inner());
        let joints = all[1..all.len() - 1].iter().map(|u| (u.next_down(), *u));
        for (left, right) in joints.chain(closed.then_some((end, start))) {
            assert_near(&spline.derivative(left), &spline.derivative(right), 1e-11);
            assert_near(&spline.second_derivative(left), &spline.second_derivative(right), 1e-11);
        }
        for end in [start, end].into_iter().filter(|_| !closed) {
            assert_near(&spline.second_derivative(end), &[0.0; 3], 1e-12);
        }
    }
}

#[test]
fn catmull_rom_is_the_pyramid_of_barry_and_goldman() {
    let points = points(14, 6);
    for ((spacing, power), closed) in SPACINGS.into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let spline = Nurbs::catmull_rom(&points, &options(spacing, closed)).unwrap();
        // An open end is continued by its neighbour's mirror image.
        let mirror = |end: usize, next: usize| {
            (0..3).map(|a| 2.0 * points[end][a] - points[next][a]).collect()
        };
        let (before, after): (Point, Vec<Point>) = match closed {
            true => (points[5].clone(), points[..2].to_vec()),
            false => (mirror(0, 1), vec![mirror(5, 4)]),
        };
        let all = [&[before], &points[..], &after].concat();
        for (four, start) in all.windows(4).zip(parameters(&spline)) {
            let step = |i: usize| distance(&four[i], &four[i + 1]).powf(power);
            let knots = [start - step(0), start, start + step(1), start + step(1) + step(2)];
            let u = start + 0.3 * step(1);
            let lerp = |a: &Point, b: &Point, from: usize, to: usize| -> Point {
                let t = (u - knots[from]) / (knots[to] - knots[from]);
                a.iter().zip(b).map(|(a, b)| a + t * (b - a)).collect()
            };
            let first = [0, 1, 2].map(|i| lerp(&four[i], &four[i + 1], i, i + 1));
            let second = [0, 1].map(|i| lerp(&first[i], &first[i + 1], i, i + 2));
            assert_near(&spline.eval(u), &lerp(&second[0], &second[1], 1, 2), 1e-12);
        }
    }
}

#[test]
fn hermite_reproduces_a_cubic_polynomial() {
    let at = [-1.0, 0.5, 0.75, 4.0];
    let (point, slope) = (|u: f64| [u, u * u * u - u], |u: f64| (1.0, 3.0 * u * u - 1.0));
    let spline = Nurbs::hermite(&at.map(point), &at.map(slope), &at).unwrap();
    assert!(at.iter().all(|&u| spline.eval(u) == point(u)));
    [-0.3, 0.6, 2.0].into_iter().for_each(|u| assert_near(&spline.eval(u), &point(u), 1e-13));
}

#[test]
fn a_repeated_point_counts_once_unless_the_spacing_is_uniform() {
    let (plain, repeated) = ([(0, 0), (3, 0), (3, 4)], [(0, 0), (3, 0), (3, 0), (3, 4), (0, 0)]);
    let closed = SplineOptions::default().with_closed(true);
    assert_eq!(
        Nurbs::through(&repeated, &closed).unwrap(),
        Nurbs::through(&plain, &closed).unwrap()
    );
    let uniform = Nurbs::catmull_rom(&repeated, &options(KnotSpacing::Uniform, true)).unwrap();
    assert_eq!(parameters(&uniform), [0.0, 1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn a_step_that_is_lost_in_the_parameter_still_gets_its_point() {
    let points = [[-1e9, 0.0], [0.0, 0.0], [1e-20, 0.0], [5.0, 5.0]];
    let spline = Nurbs::through(&points, &SplineOptions::default()).unwrap();
    assert!(parameters(&spline).into_iter().map(|u| spline.eval(u)).eq(points));
}

#[test]
fn too_few_points_and_values_that_do_not_fit_them_are_refused() {
    for count in 0..4 {
        let made = Nurbs::through(&vec![(1, 2); count], &options(KnotSpacing::Uniform, count == 3));
        assert_eq!(made, Err(Fault::TooFewPoints));
    }
    let two = [[0.0], [1.0]];
    for (made, words) in [
        (Nurbs::hermite(&two, &two[..1], &[0.0, 1.0]), "1 derivatives for 2 points"),
        (Nurbs::hermite(&two, &two, &[0.0]), "1 parameters for 2 points"),
        (Nurbs::hermite(&two, &two, &[1.0, 1.0]), "parameter 1 is not greater"),
        (Nurbs::hermite(&two, &[(0, 0); 2], &[0.0, 1.0]), "2 coordinates"),
        (Nurbs::catmull_rom(&[[0.0], [f64::NAN]], &SplineOptions::default()), "NaN"),
    ] {
        assert!(made.clone().unwrap_err().to_string().contains(words), "{made:?}");
    }
}
