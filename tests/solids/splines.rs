//! Faces on splines: revolutions, extrusions, offsets and given nets.

use std::f64::consts::{PI, TAU};

use casteljau::glam::{DVec3, dvec3};
use casteljau::{Axes, Backend, Brep, EdgeCurve, Face, FaceSurface, Nurbs, NurbsSurface};

use crate::builder::{Builder, disc, level, meridian, whole};
use crate::measure::assert_closed;
use crate::{assert_solid, placed, tessellator};

#[test]
fn surfaces_of_revolution_take_any_profile() {
    let turned = |curve| FaceSurface::revolution(curve, Axes::WORLD);
    // A whole ellipse sweeps its spheroid twice, and only one half of it counts.
    assert_solid(
        &whole(turned(EdgeCurve::ellipse(meridian(0.0), [2.0, 5.0]).unwrap())),
        0,
        80.0 * PI / 3.0,
    );
    assert_solid(
        &whole(turned(EdgeCurve::ellipse(meridian(6.0), [2.0, 1.0]).unwrap())),
        1,
        24.0 * PI * PI,
    );
    // The paraboloid ρ² = 4z up to z = 4.
    let mut all = Builder::default();
    let (rim, _) = all.ring(level(4.0), 4.0);
    let parabola =
        EdgeCurve::parabola(Axes::new([0.0; 3], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]).unwrap(), 1.0)
            .unwrap();
    assert_solid(
        &all.solid([
            Face::new(turned(parabola)).with_loop([rim.reversed()]),
            disc(level(4.0), rim, true),
        ]),
        0,
        32.0 * PI,
    );
    // The hyperboloid ρ² = 9 + z², from a skew line and from a hyperbola.
    for curve in [
        EdgeCurve::line([3.0, 0.0, 0.0], [0.0, 1.0, 1.0]),
        EdgeCurve::hyperbola(meridian(0.0), [3.0; 2]),
    ] {
        let mut all = Builder::default();
        let [(lower, _), (upper, _)] = [-4.0, 4.0].map(|z| all.ring(level(z), 5.0));
        let wall =
            Face::new(turned(curve.unwrap())).with_loop([lower]).with_loop([upper.reversed()]);
        assert_solid(
            &all.solid([wall, disc(level(-4.0), lower, false), disc(level(4.0), upper, true)]),
            0,
            PI * (72.0 + 128.0 / 3.0),
        );
    }
}

#[test]
fn extrusion_may_be_oblique_and_have_creases() {
    let square = |shift: DVec3| {
        [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0), (0.0, 0.0)]
            .map(|(x, y)| dvec3(x, y, 0.0) + shift)
    };
    let curves: [(&dyn Fn(DVec3) -> EdgeCurve, _, _); 2] = [
        (
            &|shift| {
                EdgeCurve::ellipse(
                    Axes::new(shift.into(), [0.0, 0.0, 1.0], [1.0, 0.0, 0.0]).unwrap(),
                    [3.0, 1.0],
                )
                .unwrap()
            },
            3.0,
            3.0 * PI,
        ),
        (
            &|shift| {
                EdgeCurve::nurbs(
                    &Nurbs::new(&square(shift), &[0.0, 0.0, 1.0, 2.0, 3.0, 4.0, 4.0]).unwrap(),
                )
                .unwrap()
            },
            0.7,
            4.0,
        ),
    ];
    for (curve, start, base) in curves {
        let (mut all, along) = (Builder::default(), dvec3(1.0, 2.0, 5.0));
        let [lower, upper] = [DVec3::ZERO, along].map(|shift| {
            let vertex = all.vertex(shift + DVec3::X * start);
            all.0.add_edge([vertex; 2], &curve(shift)).unwrap()
        });
        let wall = Face::new(FaceSurface::extrusion(curve(DVec3::ZERO), along.into()).unwrap())
            .with_loop([lower])
            .with_loop([upper.reversed()]);
        assert_solid(
            &all.solid([wall, disc(level(0.0), lower, false), disc(level(5.0), upper, true)]),
            0,
            5.0 * base,
        );
    }
}

#[test]
fn offset_of_a_spline_has_the_volume_of_steiners_formula() {
    // A ring whose section is an ellipse of radii 2 and 1, and so of this perimeter.
    let (perimeter, offset) = (9.688_448_220_547_675, 0.5);
    let ring = FaceSurface::revolution(
        EdgeCurve::ellipse(meridian(6.0), [2.0, 1.0]).unwrap(),
        Axes::WORLD,
    );
    assert_solid(
        &whole(ring.offset(offset).unwrap()),
        1,
        12.0 * PI * (TAU + perimeter * offset + PI * offset * offset),
    );
    assert_solid(
        &whole(FaceSurface::sphere(Axes::WORLD, 4.0).unwrap().reversed().offset(1.0).unwrap()),
        0,
        36.0 * PI,
    );
}

#[test]
fn offset_of_a_spline_closes_at_its_poles() {
    // The spheroid of radii 2, 2 and 3: its volume, its area, and the integral of its mean curvature.
    let eccentricity = 5.0_f64.sqrt() / 3.0;
    let measures = [
        16.0 * PI,
        8.0 * PI * (1.0 + 1.5 * eccentricity.asin() / eccentricity),
        TAU * (3.0 + 4.0 / 3.0 * eccentricity.atanh() / eccentricity),
        4.0 * PI / 3.0,
    ];
    let profile =
        [[0.0, 0.0, -3.0], [2.0, 0.0, -3.0], [2.0, 0.0, 0.0], [2.0, 0.0, 3.0], [0.0, 0.0, 3.0]];
    let weights = [1.0, 0.5_f64.sqrt(), 1.0, 0.5_f64.sqrt(), 1.0];
    let profile =
        Nurbs::rational(&profile, &weights, &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]).unwrap();
    for offset in [0.5, -0.4] {
        let spheroid = FaceSurface::revolution(EdgeCurve::nurbs(&profile).unwrap(), Axes::WORLD);
        let steiner = measures.iter().rev().fold(0.0, |sum, measure| sum * offset + measure);
        assert_solid(&whole(spheroid.offset(offset).unwrap()), 0, steiner);
    }
}

/// A ball of radius 1 as a spline, with one control point at `place`.
fn pulled_ball(index: usize, place: [f64; 3]) -> Brep {
    let ring = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let profile = [[0, -1], [1, -1], [1, 0], [1, 1], [0, 1]];
    let meridian = |&[x, y]: &[i32; 2]| profile.map(|[r, z]| [r * x, r * y, z].map(f64::from));
    let mut points = Vec::from_iter(ring.iter().flat_map(meridian));
    points[index] = place;
    let weights = Vec::from_iter((0..45).map(|at| 0.5_f64.sqrt().powi(at / 5 % 2 + at % 5 % 2)));
    let around = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];
    let knots = [&around[..], &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0]];
    whole(
        FaceSurface::nurbs(&NurbsSurface::rational([9, 5], &points, &weights, knots).unwrap())
            .unwrap(),
    )
}

#[test]
fn ball_with_a_long_spike_beside_a_crease_is_closed() {
    for index in [6, 7, 8, 11, 12, 17] {
        let mesh = placed(&pulled_ball(index, [250.0, 1.0, 0.5]), 0.15);
        assert_closed(&mesh, 0);
        assert!(mesh.triangle_count() < 20_000, "{}", mesh.triangle_count());
    }
}

#[test]
fn default_tolerance_of_a_torn_ball_without_edges_goes_by_its_size() {
    let found =
        tessellator(Backend::Cpu).default_brep_tolerance(&pulled_ball(2, [250.0, 0.0, 0.0]));
    assert!((0.249..0.253).contains(&found), "{found}");
}
