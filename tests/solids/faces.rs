//! Faces on planes, cylinders, cones, spheres and tori, with and without seams and poles.

use std::f64::consts::{PI, TAU};

use casteljau::glam::{DVec3, dvec3};
use casteljau::{Axes, Backend, BrepOptions, EdgeCurve, Face, FaceSurface};

use crate::builder::{Builder, axes, disc, level, whole};
use crate::measure::{assert_closed, largest, points, topology, triangles, volume};
use crate::{area, assert_solid, meshed_on, placed};

#[test]
fn whole_spheres_and_tori_need_no_edge_and_keep_the_tolerance_on_both_back_ends() {
    let from_torus = |point: DVec3| (point.truncate().length() - 5.0).hypot(point.z) - 2.0;
    let shapes: [(_, _, _, &dyn Fn(DVec3) -> f64); 2] = [
        (FaceSurface::sphere(Axes::WORLD, 3.0), 0, 36.0 * PI, &|point| point.length() - 3.0),
        (FaceSurface::torus(Axes::WORLD, 5.0, 2.0), 1, 40.0 * PI * PI, &from_torus),
    ];
    for (surface, handles, exact, distance) in shapes {
        let brep = whole(surface.unwrap());
        assert_solid(&brep, handles, exact);
        let [cpu, gpu] = [Backend::Cpu, Backend::Gpu]
            .map(|it| meshed_on(it, &brep, &BrepOptions::tolerance(0.01)).to_placed());
        for mesh in [&cpu, &gpu] {
            assert!(
                (0.005..=0.01).contains(&largest(points(mesh).map(|point| distance(point).abs())))
            );
            assert_closed(mesh, handles);
        }
        assert!(cpu.triangles() == gpu.triangles() && cpu.positions() != gpu.positions());
    }
}

#[test]
fn whole_surface_may_have_a_vertex_loop_anywhere() {
    let sphere = || FaceSurface::sphere(Axes::WORLD, 3.0).unwrap();
    let torus = |minor: f64| FaceSurface::torus(Axes::WORLD, 3.0, minor).unwrap();
    for (surface, point, handles, exact) in [
        (sphere(), [0.0, 0.0, -3.0], 0, 36.0 * PI),
        (sphere(), [0.0, 0.0, 3.0], 0, 36.0 * PI),
        (sphere(), [3.0, 0.0, 0.0], 0, 36.0 * PI),
        (torus(1.0), [4.0, 0.0, 0.0], 1, 6.0 * PI * PI),
    ] {
        let mut all = Builder::default();
        let vertex = all.vertex(point);
        assert_solid(&all.solid([Face::new(surface).with_vertex_loop(vertex)]), handles, exact);
    }
}

#[test]
fn cylinder_is_two_rims_with_or_without_a_seam() {
    for has_seam in [false, true] {
        let mut all = Builder::default();
        let [(lower, start), (upper, end)] = [0.0, 7.0].map(|z| all.ring(level(z), 2.0));
        let (wall, seam) = (
            Face::new(FaceSurface::cylinder(Axes::WORLD, 2.0).unwrap()),
            all.0.add_line([start, end]).unwrap(),
        );
        let wall = match has_seam {
            true => wall.with_loop([lower, seam, upper.reversed(), seam.reversed()]),
            false => wall.with_loop([lower]).with_loop([upper.reversed()]),
        };
        let brep = all.solid([wall, disc(level(0.0), lower, false), disc(level(7.0), upper, true)]);
        assert_solid(&brep, 0, 28.0 * PI);
        // However coarse the tolerance, the angle gives each rim its segments, and the wall needs no more.
        for (angle, segments) in [(30.0, 12), (10.0, 36)] {
            let mesh =
                meshed_on(Backend::Cpu, &brep, &BrepOptions::tolerance(9.0).with_angle(angle));
            assert_eq!(mesh.triangle_count(), 4 * segments - 4);
        }
    }
}

#[test]
fn cone_closes_at_its_apex_with_a_seam_a_vertex_loop_or_neither() {
    for kind in 0..3 {
        let mut all = Builder::default();
        let ((rim, start), apex) = (all.ring(level(0.0), 3.0), all.vertex([0.0, 0.0, 6.0]));
        let wall = Face::new(FaceSurface::cone(Axes::WORLD, 3.0, -0.5_f64.atan()).unwrap());
        let seam = all.0.add_line([start, apex]).unwrap();
        let wall = match kind {
            0 => wall.with_loop([rim, seam, seam.reversed()]),
            1 => wall.with_loop([rim]).with_vertex_loop(apex),
            _ => wall.with_loop([rim]),
        };
        let brep = all.solid([wall, disc(level(0.0), rim, false)]);
        assert_solid(&brep, 0, 18.0 * PI);
        let mesh = placed(&brep, 0.001);
        assert!(mesh.triangle_count() < 2 * 160, "one fan and one disc: {}", mesh.triangle_count());
    }
}

#[test]
fn half_a_ball_may_be_cut_in_any_direction_even_through_its_poles() {
    let mut rng = fastrand::Rng::with_seed(1);
    let random = (0..12).map(|_| [0; 3].map(|_| rng.f64() - 0.5));
    for z in [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0], [1.0, 0.0, 1e-3]]
        .into_iter()
        .chain(random)
    {
        let (mut all, cut) = (Builder::default(), axes([0.0; 3], z));
        let (rim, _) = all.ring(cut, 3.0);
        let brep = all.solid([
            Face::new(FaceSurface::sphere(Axes::WORLD, 3.0).unwrap()).with_loop([rim]),
            disc(cut, rim, false),
        ]);
        assert_solid(&brep, 0, 18.0 * PI);
        assert!(
            points(&placed(&brep, 0.1)).all(|point| point.dot(z.into()) > -1e-9),
            "{z:?} has the wrong half"
        );
    }
}

#[test]
fn ball_with_flats_has_only_holes_for_loops() {
    let mut all = Builder::default();
    let (mut ball, mut faces) =
        (Face::new(FaceSurface::sphere(Axes::WORLD, 5.0).unwrap()), Vec::new());
    for direction in [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y] {
        let flat = axes((4.0 * direction).into(), direction.into());
        let (rim, _) = all.ring(flat, 3.0);
        ball = ball.with_loop([rim.reversed()]);
        faces.push(disc(flat, rim, true));
    }
    assert_solid(&all.solid(faces.into_iter().chain([ball])), 0, PI * (500.0 - 4.0 * 14.0) / 3.0);
}

#[test]
fn torus_is_a_band_between_two_loops_in_either_direction() {
    let torus = || Face::new(FaceSurface::torus(Axes::WORLD, 5.0, 2.0).unwrap());
    // Three quarters of a ring, between two discs.
    let mut all = Builder::default();
    let ends = [axes([0.0, 5.0, 0.0], [-1.0, 0.0, 0.0]), axes([5.0, 0.0, 0.0], [0.0, 1.0, 0.0])];
    let [(first, _), (last, _)] = ends.map(|end| all.ring(end, 2.0));
    let elbow = torus().with_loop([first]).with_loop([last.reversed()]);
    assert_solid(
        &all.solid([elbow, disc(ends[0], first, false), disc(ends[1], last, true)]),
        0,
        30.0 * PI * PI,
    );
    // The outer half of the ring, between two discs.
    let mut all = Builder::default();
    let [(lower, _), (upper, _)] = [-2.0, 2.0].map(|z| all.ring(level(z), 5.0));
    let tyre = torus().with_loop([lower]).with_loop([upper.reversed()]);
    let brep = all.solid([tyre, disc(level(-2.0), lower, false), disc(level(2.0), upper, true)]);
    assert_solid(&brep, 0, 100.0 * PI + TAU * (5.0 + 8.0 / (3.0 * PI)) * TAU);
}

#[test]
fn fillet_whose_loop_runs_the_wrong_way_is_not_taken_for_a_hole_in_its_torus() {
    // The upper, outer quarter of a torus, as one face with a seam or as two halves, on a disc and under one.
    for sides in [&[1.0][..], &[1.0, -1.0]] {
        let mut all = Builder::default();
        let ends = Vec::from_iter(
            sides
                .iter()
                .map(|&x| [[7.0 * x, 0.0, 0.0], [5.0 * x, 0.0, 2.0]].map(|it| all.vertex(it))),
        );
        let arcs = Vec::from_iter(sides.iter().zip(&ends).map(|(&x, &ends)| {
            let section = Axes::new([5.0 * x, 0.0, 0.0], [0.0, -x, 0.0], [x, 0.0, 0.0]).unwrap();
            all.0.add_edge(ends, &EdgeCurve::circle(section, 2.0).unwrap()).unwrap()
        }));
        let next = |at: usize| (at + 1) % sides.len();
        let [lower, upper] =
            [(0, 0.0, 7.0), (1, 2.0, 5.0)].map(|(rim, z, radius)| {
                let circle = EdgeCurve::circle(level(z), radius).unwrap();
                Vec::from_iter((0..sides.len()).map(|at| {
                    all.0.add_edge([ends[at][rim], ends[next(at)][rim]], &circle).unwrap()
                }))
            });
        let fillets = (0..sides.len()).map(|at| {
            let clockwise = [arcs[at], upper[at], arcs[next(at)].reversed(), lower[at].reversed()];
            Face::new(FaceSurface::torus(Axes::WORLD, 5.0, 2.0).unwrap()).with_loop(clockwise)
        });
        let discs = [
            Face::new(FaceSurface::plane(level(0.0)).reversed())
                .with_loop(lower.iter().rev().map(|edge| edge.reversed())),
            Face::new(FaceSurface::plane(level(2.0))).with_loop(upper.clone()),
        ];
        assert_solid(
            &all.solid(fillets.chain(discs)),
            0,
            50.0 * PI + TAU * (5.0 + 8.0 / (3.0 * PI)) * PI,
        );
    }
}

#[test]
fn torus_that_crosses_its_axis_is_an_apple_or_a_lemon() {
    // By Pappus, from the circle's segment on one side of the axis.
    let volume = |major: f64, minor: f64| {
        let (angle, half) = ((-major / minor).acos(), (minor * minor - major * major).sqrt());
        TAU * (major * (minor * minor * angle + major * half) + 2.0 / 3.0 * half.powi(3))
    };
    for major in [2.0, -2.0] {
        assert_solid(
            &whole(FaceSurface::torus(Axes::WORLD, major, 4.0).unwrap()),
            0,
            volume(major, 4.0),
        );
    }
}

#[test]
fn loop_may_run_through_the_point_where_a_torus_touches_its_axis() {
    let horn = || Face::new(FaceSurface::torus(Axes::WORLD, 2.0, 2.0).unwrap());
    let section = |angle: f64| {
        let outward = dvec3(angle.cos(), angle.sin(), 0.0);
        Axes::new((2.0 * outward).into(), outward.cross(DVec3::Z).into(), outward.into()).unwrap()
    };
    let equator = EdgeCurve::circle(Axes::WORLD, 4.0).unwrap();
    // The whole of it with both seams, and two radians of it between discs. Each is pinched at the axis.
    for angle in [TAU, 2.0] {
        let mut all = Builder::default();
        let (first, start) = all.ring(section(0.0), 2.0);
        let (last, end) = if angle == TAU { (first, start) } else { all.ring(section(angle), 2.0) };
        let seam = all.0.add_edge([start, end], &equator).unwrap();
        let mut faces = vec![horn().with_loop([seam, last, seam.reversed(), first.reversed()])];
        if angle < TAU {
            faces.extend([disc(section(0.0), first, true), disc(section(angle), last, false)]);
        }
        let (brep, exact) = (all.solid(faces), 8.0 * PI * angle);
        for tolerance in [0.3, 0.004] {
            let mesh = placed(&brep, tolerance);
            assert!(topology(triangles(&mesh)).rim.is_empty(), "{angle}");
            assert!((volume(&mesh) - exact).abs() <= 1.1 * tolerance * area(&mesh), "{angle}");
        }
    }
}

#[test]
fn seam_finds_its_way_through_a_tube_full_of_holes() {
    let mut all = Builder::default();
    let [(lower, _), (upper, _)] = [0.0, 12.0].map(|z| all.ring(level(z), 3.0));
    let mut wall = Face::new(FaceSurface::cylinder(Axes::WORLD, 3.0).unwrap())
        .with_loop([lower])
        .with_loop([upper.reversed()]);
    // Windows that overlap as seen along the axis, so that no straight seam is left.
    for window in 0..10 {
        let (from, z) = (0.7 * f64::from(window), 1.0 + f64::from(window));
        let corners = [(from, z), (from, z + 0.5), (from + 1.0, z + 0.5), (from + 1.0, z)];
        let [a, b, c, d] =
            corners.map(|(angle, z)| all.vertex([3.0 * angle.cos(), 3.0 * angle.sin(), z]));
        let mut arc =
            |ends, z| all.0.add_edge(ends, &EdgeCurve::circle(level(z), 3.0).unwrap()).unwrap();
        let (top, bottom) = (arc([b, c], z + 0.5), arc([a, d], z));
        wall = wall.with_loop([
            all.0.add_line([a, b]).unwrap(),
            top,
            all.0.add_line([c, d]).unwrap(),
            bottom.reversed(),
        ]);
    }
    let mesh = placed(&all.solid([wall]), 0.002);
    assert!((area(&mesh) / (72.0 * PI - 15.0) - 1.0).abs() < 1e-3);
    assert_eq!(topology(triangles(&mesh)).euler, -10);
}

#[test]
fn rim_of_thousands_of_vertices_bounds_a_cone_and_a_disc() {
    let mut all = Builder::default();
    let (rim, _) = all.ring(level(0.0), 3.0);
    let wall = Face::new(FaceSurface::cone(Axes::WORLD, 3.0, -0.5_f64.atan()).unwrap());
    let brep = all.solid([wall.with_loop([rim]), disc(level(0.0), rim, false)]);
    let mesh = placed(&brep, 1e-6);
    assert_closed(&mesh, 0);
    assert!(mesh.triangle_count() > 8000 && (volume(&mesh) - 18.0 * PI).abs() < 1e-6 * area(&mesh));
}
