//! Whole bodies: their direction, sewing, near holes, scale, default tolerance and verification.

use std::f64::consts::{FRAC_PI_2, PI};

use casteljau::glam::{DAffine3, DVec3, dvec3};
use casteljau::{Axes, Backend, Brep, BrepOptions, Face, FaceSurface};

use crate::builder::{Builder, axes, disc, level, whole};
use crate::measure::{assert_closed, largest, points, topology, triangles, volume};
use crate::{meshed_on, placed, tessellator};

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

#[test]
fn verification_finds_a_mesh_of_another_shape() {
    let [small, large] =
        [3.0, 3.1].map(|radius| whole(FaceSurface::sphere(Axes::WORLD, radius).unwrap()));
    let mesh = meshed_on(Backend::Cpu, &small, &BrepOptions::tolerance(0.01));
    assert!(!casteljau::verify_brep(&large, &mesh).unwrap().passed());
    assert!(casteljau::verify_brep(&Brep::new(), &mesh).is_err());
}
