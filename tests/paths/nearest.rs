//! The nearest point, against formulas and against brute force on a dense polyline.

use std::f64::consts::TAU;

use casteljau::{Batch, EllipticArc, NearestPoint};
use fastrand::Rng;

use crate::basis::{Spline, assert_near, batch_of_splines};
use crate::engines::cpu;
use crate::oracle::{Bezier, Point, batch_of, distance, to_segment};

fn queries(rng: &mut Rng, count: usize, dimension: usize) -> Vec<Point> {
    (0..count).map(|_| (0..dimension).map(|_| rng.f64() * 240.0 - 120.0).collect()).collect()
}

/// Asserts that each answer is as near as the curves' dense polylines come, and is where it says.
#[track_caller]
fn assert_global_minimum(curves: &[Bezier], queries: &[Point]) -> Vec<NearestPoint> {
    const ERROR: f64 = 1e-4;
    let dense: Vec<_> = curves.iter().map(|curve| curve.dense(ERROR)).collect();
    let all = cpu(2).nearest(&batch_of(curves), queries).unwrap();
    assert_eq!(all.len(), queries.len());
    for (found, query) in all.iter().zip(queries) {
        let to_line = |line: &[Point], point: &[f64]| {
            line.windows(2)
                .map(|ends| to_segment(point, &ends[0], &ends[1]))
                .fold(f64::MAX, f64::min)
        };
        let least = dense.iter().map(|line| to_line(line, query)).fold(f64::MAX, f64::min);
        assert!((found.distance - least).abs() < 4.0 * ERROR, "{found:?} for {least}");
        // The polyline's vertices lie on the curves, so none may be nearer at all.
        assert!(
            dense.iter().flatten().all(|it| distance(it, query) > found.distance - 1e-9),
            "{found:?}"
        );
        assert!((distance(&found.point, query) - found.distance).abs() < 1e-10, "{found:?}");
        assert!(to_line(&dense[found.path], &found.point) < 4.0 * ERROR);
    }
    all
}

#[test]
fn the_minimum_is_global_at_any_degree_and_dimension() {
    let mut rng = Rng::with_seed(7);
    for (degree, dimension) in
        [(0, 2), (1, 3), (2, 2), (3, 1), (3, 2), (7, 3), (20, 2), (64, 2), (5, 16)]
    {
        let curves = [false, true, true].map(|it| Bezier::random(&mut rng, degree, dimension, it));
        for found in assert_global_minimum(&curves, &queries(&mut rng, 40, dimension)) {
            assert_near(&curves[found.path].at(found.parameter), &found.point, 1e-10);
        }
    }
}

#[test]
fn cusps_stalls_and_wild_weights_hide_no_minimum() {
    let mut rng = Rng::with_seed(8);
    let conic = Bezier::plane(&[[-90.0, 0.0], [0.0, 90.0], [90.0, 0.0]]);
    let mut stalled = vec![[0.0, 0.0]; 12];
    stalled.extend([[80.0, 10.0], [-50.0, 90.0]]);
    for curve in [
        Bezier::plane(&[[0.0, 0.0], [100.0, 100.0], [0.0, 100.0], [100.0, 0.0]]),
        Bezier::plane(&[[-50.0, 0.0], [50.0, 0.0], [-50.0, 0.0], [50.0, 0.0]]),
        Bezier::plane(&stalled),
        Bezier::plane(&[[3.0, 4.0]; 4]),
        conic.clone().weighted(&[1.0, -0.5, 1.0]),
        conic.clone().weighted(&[1.0, 1e9, 1.0]),
        conic.weighted(&[1e-30, 1.0, 1e20]),
        Bezier::random(&mut rng, 4, 2, false).weighted(&[1e-8, 1.0, 0.0, 1e8, 1.0]),
    ] {
        let mut points = queries(&mut rng, 60, 2);
        points.extend([vec![50.0, 75.0], vec![50.0, 80.0], vec![0.0, 0.0], vec![0.0, 1.0]]);
        assert_global_minimum(&[curve], &points);
    }
}

#[test]
fn a_straight_curve_that_overshoots_its_ends_is_nearest_where_it_turns() {
    // x = 900 t (1 − t)(1 − 2t), which is greatest at t = ½ − √3 / 6.
    let curve = Bezier::plane(&[[0.0, 0.0], [300.0, 0.0], [-300.0, 0.0], [0.0, 0.0]]);
    let found = &cpu(1).nearest(&batch_of(&[curve]), &[(100, 7)]).unwrap()[0];
    let root = 3f64.sqrt();
    let expected = [0.5 - root / 6.0, (100.0 - 50.0 * root).hypot(7.0)];
    assert_near(&[found.parameter, found.distance], &expected, 1e-12);
}

#[test]
fn a_circle_gives_the_radial_distance_at_any_size_and_place() {
    let mut rng = Rng::with_seed(9);
    for (centre, radius) in [(0.0, 1.0), (0.0, 1e-200), (0.0, 1e250), (1e9, 1e-2)] {
        let mut batch = Batch::new(2).unwrap();
        let arc = EllipticArc::new((radius, 0.0), (0.0, radius), 0.1, TAU);
        batch.push_arc((centre, centre), &arc).unwrap();
        // At the centre all points are equally near.
        for ratio in [0.0, 1e-14, 1e-7, 0.5, 1.0 - 1e-9, 1.0, 3.0, 1e12] {
            let (sin, cos) = (rng.f64() * TAU).sin_cos();
            let query = (centre + ratio * radius * cos, centre + ratio * radius * sin);
            let found = &cpu(1).nearest(&batch, &[query]).unwrap()[0];
            let limit = 1e-14 * radius * ratio.max(1.0) + 1e-15 * centre;
            assert!(
                (found.distance - radius * (ratio - 1.0_f64).abs()).abs() <= limit,
                "{found:?}"
            );
        }
    }
}

#[test]
fn a_point_of_a_spline_gives_its_knot_value_back() {
    let mut rng = Rng::with_seed(10);
    let splines = [2, 3, 5].map(|degree| Spline::random(&mut rng, degree, 3, degree > 2));
    let batch = batch_of_splines(&splines.each_ref().map(Spline::nurbs));
    for (path, spline) in splines.iter().enumerate() {
        let (start, end) = spline.nurbs().domain().into_inner();
        let parameters: Vec<_> = (0..50).map(|_| start + rng.f64() * (end - start)).collect();
        let points: Vec<_> = parameters.iter().map(|&u| spline.jet(u)[0].clone()).collect();
        for (found, u) in cpu(1).nearest(&batch, &points).unwrap().iter().zip(parameters) {
            assert!(found.path == path && found.distance < 1e-11, "{found:?}");
            assert!((found.parameter - u).abs() < 1e-11, "{found:?} for {u}");
        }
    }
}

#[test]
fn among_many_crossing_curves_an_answer_is_the_best_of_each_curve_alone() {
    let mut rng = Rng::with_seed(11);
    let curves: Vec<_> =
        (0..100).map(|i| Bezier::random(&mut rng, 1 + i % 3, 2, i % 2 == 0)).collect();
    let (batch, points) = (batch_of(&curves), queries(&mut rng, 1500, 2));
    let all = cpu(3).nearest(&batch, &points).unwrap();
    assert_eq!(all, cpu(1).nearest(&batch, &points).unwrap());
    assert_eq!(all[..3], cpu(1).nearest(&batch, &points[..3]).unwrap());
    let alone: Vec<_> =
        curves.chunks(1).map(|curve| cpu(1).nearest(&batch_of(curve), &points).unwrap()).collect();
    for (index, found) in all.iter().enumerate() {
        let least = alone.iter().map(|it| it[index].distance).fold(f64::MAX, f64::min);
        assert!((found.distance - least).abs() < 1e-11, "{found:?} for {least}");
    }
}

#[test]
fn a_bad_point_is_named_and_an_empty_batch_refused() {
    let mut batch = Batch::new(2).unwrap();
    assert_eq!(cpu(1).nearest(&batch, &[[0.0; 2]; 0]).unwrap(), []);
    assert!(cpu(1).nearest(&batch, &[(0, 0)]).unwrap_err().to_string().contains("no curve"));
    batch.push(&[(0, 0), (1, 1)]).unwrap();
    for (bad, words) in
        [(vec![0.0, f64::NAN], "number 1: NaN"), (vec![0.0], "number 1: a point has 1")]
    {
        let error = cpu(1).nearest(&batch, &[vec![0.0; 2], bad]).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
