//! Lines and circular arcs in place of polylines.

use std::f64::consts::{FRAC_PI_8, TAU};

use casteljau::glam::DVec2;
use casteljau::{
    Backend, Batch, Curve, FlattenOptions, Polylines, Tessellator, TessellatorOptions,
};
use casteljau::{fit_arcs, verify};
use fastrand::Rng;

use crate::probe::{assert_near, distance_to_segment, points, read};

fn flattened(batch: &Batch, options: FlattenOptions) -> Polylines {
    let on_cpu = TessellatorOptions::default().with_backend(Backend::Cpu);
    Tessellator::with_options(&on_cpu).unwrap().flatten(batch, &options).unwrap()
}

/// The polylines of a batch, and the arcs in their place.
fn fitted(batch: &Batch, tolerance: f64) -> [Polylines; 2] {
    let lines = flattened(batch, FlattenOptions::tolerance(tolerance).with_parameters(true));
    let arcs = fit_arcs(batch, &lines).unwrap();
    assert_eq!(verify(batch, &arcs).unwrap().failure(), None);
    [lines, arcs]
}

fn batch_of(element: &str) -> Batch {
    read("a.svg", format!("<svg><{element}/></svg>")).unwrap().batch
}

fn bulges<const N: usize>(element: &str, tolerance: f64) -> [f64; N] {
    fitted(&batch_of(element), tolerance)[1].bulges().unwrap().try_into().unwrap()
}

/// Points along the one path of a result, close enough to stand for its arcs.
fn traced(arcs: &Polylines) -> Vec<DVec2> {
    let ends: Vec<_> = arcs.points().chunks(2).map(DVec2::from_slice).collect();
    let arc = |(&[start, end], &bulge): (&[DVec2; 2], &f64)| {
        let half_angle = 2.0 * bulge.atan();
        (1..=128).map(move |step| {
            // The chord to a point of the arc, by the inscribed angle theorem.
            let share = f64::from(step) / 128.0;
            let length = (share * half_angle).sin() / half_angle.sin();
            let chord = DVec2::from_angle((share - 1.0) * half_angle).rotate(end - start);
            start + chord * if bulge == 0.0 { share } else { length }
        })
    };
    let rest = ends.array_windows().zip(arcs.bulges().unwrap()).flat_map(arc);
    ends.iter().copied().take(1).chain(rest).collect()
}

/// How far some of the points of one polygon are from another, at most.
fn distance(from: &[DVec2], to: &[DVec2]) -> f64 {
    let nearest = |point: &DVec2| {
        to.array_windows().map(|edge| distance_to_segment(*point, *edge)).fold(f64::MAX, f64::min)
    };
    from.iter().step_by(7).map(nearest).fold(0.0, f64::max)
}

#[test]
fn slot_is_two_lines_and_two_arcs_at_coarse_and_fine_tolerances() {
    for tolerance in [0.5, 1e-3, 1e-6] {
        let slot = "path d='M0 0h20a5 5 0 0 1 0 10h-20a5 5 0 0 1 0-10z'";
        assert_near(bulges(slot, tolerance), [0., 1., 0., 1.]);
    }
}

#[test]
fn arc_stays_one_and_a_circle_is_two() {
    assert_near(bulges("circle cx='1000' r='3'", 0.01), [1., 1.]);
    assert_near(bulges("path d='M5 0A5 5 0 1 0 0 5'", 0.01), [-(3.0 * FRAC_PI_8).tan()]);
    let two_radii = "path d='M5 0A5 5 0 0 1 0 5A5.01 5.01 0 0 1 -5.01 -.01'";
    assert_near(bulges(two_radii, 0.1), [FRAC_PI_8.tan(); 2]);
}

#[test]
fn lines_and_corners_stay_and_smooth_joints_are_spanned() {
    assert_eq!(bulges("path d='M0 0L5 .001L10 0'", 0.1), [0., 0.]);
    let [first, second] = bulges("path d='M0 0Q1 1 2 0Q3 1 4 0'", 0.1);
    assert!(first < 0.0 && (first - second).abs() < 1e-9);
    let [half] = bulges("path d='M9 0C9 4.97 4.97 9 0 9S-9 4.97 -9 0'", 0.01);
    assert!((half - 1.0).abs() < 1e-3);
}

#[test]
fn random_curves_keep_the_tolerance_both_ways_in_fewer_segments() {
    let (mut rng, mut fine) = (Rng::with_seed(11), [0; 2]);
    for case in 0..120 {
        let net: Vec<_> = (0..rng.usize(3..8)).map(|_| [rng.f64(), rng.f64()]).collect();
        let weight = |_| if case % 2 == 0 { 1.0 } else { 0.3 + 2.0 * rng.f64() };
        let weights: Vec<_> = net.iter().map(weight).collect();
        let mut batch = Batch::new(2).unwrap();
        batch.push_curve(&Curve::rational(&net, &weights).unwrap()).unwrap();
        let tolerance = [3e-2, 3e-3, 2e-4][case % 3];
        let [lines, arcs] = fitted(&batch, tolerance);
        assert!(arcs.segment_count() <= lines.segment_count());
        let curve: Vec<_> = points(&batch, 0, 2048).iter().map(|it| it.truncate()).collect();
        let error = distance(&curve, &traced(&arcs)).max(distance(&traced(&arcs), &curve));
        assert!(error <= 1.02 * tolerance, "{net:?} {weights:?} is off by {error}");
        if case % 3 == 2 {
            fine = [fine[0] + lines.segment_count(), fine[1] + arcs.segment_count()];
        }
    }
    assert!(3 * fine[1] < fine[0], "{fine:?}");
}

#[test]
fn verify_notices_an_arc_that_leaves_its_curve() {
    let [_, arcs] = fitted(&batch_of("path d='M1 0A1 1 0 0 1 0 1'"), 1e-3);
    // The arc's ends are on this curve too, and at the same parameters.
    let mut other = Batch::new(2).unwrap();
    let weights = [1.0, (TAU / 8.0).cos() + 0.01, 1.0];
    other.push_curve(&Curve::rational(&[(1, 0), (1, 1), (0, 1)], &weights).unwrap()).unwrap();
    assert!(!verify(&other, &arcs).unwrap().passed());
}

#[test]
fn only_plane_polylines_with_a_tolerance_and_parameters_are_fitted() {
    let (batch, options) = (batch_of("circle r='1'"), FlattenOptions::tolerance(0.1));
    let refusal = |batch: &Batch, polylines| fit_arcs(batch, &polylines).unwrap_err().to_string();
    for options in [options, FlattenOptions::segments(4).with_parameters(true)] {
        assert!(refusal(&batch, flattened(&batch, options)).contains("with parameters"));
    }
    let [lines, _] = fitted(&batch, 0.1);
    assert!(refusal(&batch_of("line x2='1'"), lines.clone()).contains("not the one"));
    assert!(refusal(&Batch::new(3).unwrap(), lines).contains("plane"));
}
