//! Solids that are built without a file: each kind of surface, with and without seams, poles and voids.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use casteljau::glam::{DAffine3, DVec3, dvec3};
use casteljau::{
    Axes, Backend, Brep, BrepOptions, EdgeCurve, EdgeId, Face, FaceSurface, Nurbs, NurbsSurface,
    VertexId,
};

use crate::measure::{assert_closed, largest, points, topology, triangles, volume};
use crate::{area, assert_solid, meshed_on, placed, tessellator};

fn axes(origin: [f64; 3], z: [f64; 3]) -> Axes {
    Axes::new(origin, z, [1.0, 0.3, 0.0]).unwrap()
}

fn level(z: f64) -> Axes {
    axes([0.0, 0.0, z], [0.0, 0.0, 1.0])
}

/// The plane y = 0, with its x along x and its y along z.
fn meridian(x: f64) -> Axes {
    Axes::new([x, 0.0, 0.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]).unwrap()
}

#[derive(Default)]
struct Builder(Brep);

impl Builder {
    fn vertex(&mut self, point: impl Into<[f64; 3]>) -> VertexId {
        self.0.add_vertex(point.into()).unwrap()
    }

    /// A whole circle, with its vertex.
    fn ring(&mut self, axes: Axes, radius: f64) -> (EdgeId, VertexId) {
        let start = self.vertex(axes.matrix().transform_point3(DVec3::X * radius));
        (self.0.add_edge([start; 2], &EdgeCurve::circle(axes, radius).unwrap()).unwrap(), start)
    }

    fn solid(mut self, faces: impl IntoIterator<Item = Face>) -> Brep {
        let faces: Vec<_> = faces.into_iter().map(|face| self.0.add_face(face).unwrap()).collect();
        let body = self.0.add_solid(&faces, &[]).unwrap();
        self.0.place(body, DAffine3::IDENTITY).unwrap();
        self.0
    }
}

/// The disc within a counter-clockwise `rim`, which faces along the z of `axes` or else against it.
fn disc(axes: Axes, rim: EdgeId, faces_up: bool) -> Face {
    let plane = FaceSurface::plane(axes);
    if faces_up {
        Face::new(plane).with_loop([rim])
    } else {
        Face::new(plane.reversed()).with_loop([rim.reversed()])
    }
}

fn whole(surface: FaceSurface) -> Brep {
    Builder::default().solid([Face::new(surface)])
}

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

#[test]
fn solid_faces_away_from_its_material_whatever_its_faces_say() {
    let mut brep = Brep::new();
    let [outer, void] = [3.0, 2.0].map(|radius| FaceSurface::sphere(Axes::WORLD, radius).unwrap());
    let [outer, void] =
        [outer.reversed(), void].map(|surface| brep.add_face(Face::new(surface)).unwrap());
    let body = brep.add_solid(&[outer], &[&[void]]).unwrap();
    brep.place(body, DAffine3::from_scale(dvec3(-2.0, 2.0, 2.0))).unwrap();
    let mesh = placed(&brep, 0.01);
    assert!((volume(&mesh) / (8.0 * 19.0 * 4.0 * PI / 3.0) - 1.0).abs() < 0.005);
    // The tolerance holds after the scale.
    assert!(largest(points(&mesh).map(|point| ((point.length() - 5.0).abs() - 1.0).abs())) <= 0.01);
}

#[test]
fn faces_that_share_no_edge_are_sewn_and_a_files_own_gap_is_reported() {
    let can = |lid_radius: f64, is_shared: bool| {
        let mut all = Builder::default();
        let [(lower, _), (upper, _)] =
            [(0.0, 2.0), (7.0, if is_shared { lid_radius } else { 2.0 })]
                .map(|(z, radius)| all.ring(level(z), radius));
        let lid = if is_shared {
            upper
        } else {
            all.ring(
                Axes::new([0.0, 0.0, 7.0], [0.0, 0.0, 1.0], [-1.0, 1.0, 0.0]).unwrap(),
                lid_radius,
            )
            .0
        };
        let wall = Face::new(FaceSurface::cylinder(Axes::WORLD, 2.0).unwrap())
            .with_loop([lower])
            .with_loop([upper.reversed()]);
        let brep = all.solid([wall, disc(level(0.0), lower, false), disc(level(7.0), lid, true)]);
        meshed_on(Backend::Cpu, &brep, &BrepOptions::tolerance(0.01))
    };
    let sewn = can(2.0005, false);
    assert_closed(&sewn.to_placed(), 0);
    assert_eq!((sewn.open_edge_count(), sewn.gap()), (0, 0.0));
    assert!(can(2.002, false).open_edge_count() > 60);
    assert!((can(2.03, true).gap() - 0.03).abs() < 1e-9);
}

#[test]
fn hole_that_is_nearer_to_a_rim_than_its_chords_or_touches_it_stays_a_hole() {
    for (radius, clearance) in [(0.01, 0.002), (1.0, 0.001), (1.0, 0.0)] {
        let mut all = Builder::default();
        let centre = DVec3::new(0.5_f64.cos(), 0.5_f64.sin(), 0.0) * (10.0 - radius - clearance);
        let (rim, hole) = (
            all.ring(level(0.0), 10.0).0,
            all.ring(axes(centre.into(), [0.0, 0.0, 1.0]), radius).0,
        );
        let mesh =
            placed(&all.solid([disc(level(0.0), rim, true).with_loop([hole.reversed()])]), 0.2);
        assert_eq!(topology(triangles(&mesh)).euler, 0);
        assert_eq!(mesh.triangle_count(), mesh.vertex_count(), "{radius}, {clearance}");
    }
}

#[test]
fn size_and_place_do_not_matter() {
    for (centre, radius) in [(1e9, 1.0), (0.0, 1e-8), (0.0, 1e22)] {
        let brep = whole(
            FaceSurface::torus(axes([centre; 3], [1.0, 2.0, 3.0]), 3.0 * radius, radius).unwrap(),
        );
        for backend in [Backend::Cpu, Backend::Gpu] {
            assert_closed(
                &meshed_on(backend, &brep, &BrepOptions::tolerance(0.01 * radius)).to_placed(),
                1,
            );
        }
    }
}

#[test]
fn default_tolerance_counts_faces_that_bulge_past_their_edges() {
    let mut all = Builder::default();
    let (rim, _) = all.ring(level(-(25.0_f64 - 0.01).sqrt()), 0.1);
    let ball =
        all.solid([Face::new(FaceSurface::sphere(Axes::WORLD, 5.0).unwrap()).with_loop([rim])]);
    let found = tessellator(Backend::Cpu).default_brep_tolerance(&ball);
    assert!((found / (0.01 * 3.0_f64.sqrt()) - 1.0).abs() < 0.02, "{found}");
    assert!(FaceSurface::cone(Axes::WORLD, 1.0, FRAC_PI_2).is_err());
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

#[test]
fn verification_finds_a_mesh_of_another_shape() {
    let [small, large] =
        [3.0, 3.1].map(|radius| whole(FaceSurface::sphere(Axes::WORLD, radius).unwrap()));
    let mesh = meshed_on(Backend::Cpu, &small, &BrepOptions::tolerance(0.01));
    assert!(!casteljau::verify_brep(&large, &mesh).unwrap().passed());
    assert!(casteljau::verify_brep(&Brep::new(), &mesh).is_err());
}
