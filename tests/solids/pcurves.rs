//! STEP curves that are given only in a surface's (u, v), and surfaces that are bounded by parameters.

use std::f64::consts::{PI, TAU};

use casteljau::{Backend, Tessellator};

use crate::measure::{topology, triangles};
use crate::writer::{Step, real};
use crate::{area, assert_solid, brep_of, meshed_on, placed};

fn surface(step: &mut Step, name: &str, z: f64, sizes: &str) -> String {
    let axes = step.axes([0.0, 0.0, z], None);
    step.add(format!("{name}('',{axes}{sizes})"))
}

fn line(step: &mut Step, [u, v]: [f64; 2], [du, dv]: [f64; 2]) -> String {
    let start = step.add(format!("CARTESIAN_POINT('',({},{}))", real(u), real(v)));
    let direction = step.add(format!("DIRECTION('',({},{}))", real(du), real(dv)));
    let vector = step.add(format!("VECTOR('',{direction},{})", real(du.hypot(dv))));
    step.add(format!("LINE('',{start},{vector})"))
}

fn pcurve(step: &mut Step, surface: &str, curve: &str) -> String {
    let items = step.add(format!("DEFINITIONAL_REPRESENTATION('',({curve}),{})", step.context));
    step.add(format!("PCURVE('',{surface},{items})"))
}

fn edge(step: &mut Step, ends: [[f64; 3]; 2], curve: &str) -> String {
    let mut vertex = |point: [f64; 3]| {
        let point = step.point(point);
        step.add(format!("VERTEX_POINT('',{point})"))
    };
    let first = vertex(ends[0]);
    let last = if ends[0] == ends[1] { first.clone() } else { vertex(ends[1]) };
    step.add(format!("EDGE_CURVE('',{first},{last},{curve},.T.)"))
}

#[test]
fn rims_may_be_a_line_on_a_cone_and_a_circle_on_a_plane() {
    let mut step = Step::new();
    let sizes = format!(",1.,{}", real(0.5_f64.atan()));
    let (cone, floor) =
        (surface(&mut step, "CONICAL_SURFACE", 0.0, &sizes), surface(&mut step, "PLANE", 0.0, ""));
    // The upper rim runs clockwise, and begins away from its line's own point.
    let level = line(&mut step, [1.0, 4.0], [-1.0, 0.0]);
    let centre = step.add("CARTESIAN_POINT('',(0.,0.))");
    let centre = step.add(format!("AXIS2_PLACEMENT_2D('',{centre},$)"));
    let circle = step.add(format!("CIRCLE('',{centre},1.)"));
    let curves = [pcurve(&mut step, &floor, &circle), pcurve(&mut step, &cone, &level)];
    let lower = edge(&mut step, [[0.0, 1.0, 0.0]; 2], &curves[0]);
    let upper = edge(&mut step, [[-3.0, 0.0, 4.0]; 2], &curves[1]);
    let [low, high] = [0.0, 4.0].map(|z| step.axes([0.0, 0.0, z], None));
    let faces = [
        step.face(
            &format!("CONICAL_SURFACE('',{low}{sizes})"),
            true,
            &[(&lower, true), (&upper, true)],
        ),
        step.face(&format!("PLANE('',{low})"), false, &[(&lower, false)]),
        step.face(&format!("PLANE('',{high})"), true, &[(&upper, false)]),
    ];
    let solid = step.solid(&faces);
    let brep = brep_of(step, &solid);
    assert_solid(&brep, 0, 4.0 * PI * 13.0 / 3.0);
    assert!(meshed_on(Backend::Cpu, &brep, &Default::default()).gap() < 1e-6);
}

#[test]
fn helix_is_a_line_on_a_cylinder_between_two_vertices() {
    let mut step = Step::new();
    let cylinder = surface(&mut step, "CYLINDRICAL_SURFACE", 0.0, ",2.");
    let slope = line(&mut step, [0.0; 2], [TAU, 3.0]);
    let helix = pcurve(&mut step, &cylinder, &slope);
    let turns = edge(&mut step, [[2.0, 0.0, 3.0], [-2.0, 0.0, 10.5]], &helix);
    let edges = step.add(format!("CONNECTED_EDGE_SET('',({turns}))"));
    let model = step.add(format!("EDGE_BASED_WIREFRAME_MODEL('',({edges}))"));
    let lengths =
        Tessellator::new().unwrap().lengths(&brep_of(step, &model).edges().unwrap().0).unwrap();
    assert!(
        lengths.len() == 1 && (lengths[0] / (2.5 * (2.0 * TAU).hypot(3.0)) - 1.0).abs() < 1e-6,
        "{lengths:?}"
    );
}

#[test]
fn rectangle_of_parameters_bounds_any_surface() {
    let (turn, quarter) = (real(TAU), real(PI / 2.0));
    for (name, sizes, rectangle, exact, euler) in [
        ("PLANE", "", "1.,4.,2.,-2.,.T.,.F.".into(), 12.0, 1),
        ("CYLINDRICAL_SURFACE", ",2.", "5.,1.,0.,3.,.T.,.T.".into(), 6.0 * (TAU - 4.0), 1),
        ("CYLINDRICAL_SURFACE", ",2.", format!("0.,{turn},0.,3.,.T.,.T."), 6.0 * TAU, 0),
        ("SPHERICAL_SURFACE", ",2.", format!("0.,1.,0.,{quarter},.T.,.T."), 4.0, 1),
        (
            "SPHERICAL_SURFACE",
            ",2.",
            format!("0.,{turn},-{quarter},{quarter},.T.,.T."),
            16.0 * PI,
            2,
        ),
        ("TOROIDAL_SURFACE", ",3.,1.", format!("2.,0.,0.,{turn},.F.,.T."), 6.0 * TAU, 0),
    ] {
        let mut step = Step::new();
        let basis = surface(&mut step, name, 1.0, sizes);
        let patch = step.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{basis},{rectangle})"));
        let set = step.add(format!("GEOMETRIC_SET('',({patch}))"));
        let mesh = placed(&brep_of(step, &set), 1e-3);
        assert!((area(&mesh) / exact - 1.0).abs() < 2e-3, "{name} {rectangle}: {}", area(&mesh));
        assert_eq!(topology(triangles(&mesh)).euler, euler, "{name} {rectangle}");
    }
}

#[test]
fn curve_bounded_surface_may_have_an_implicit_outline_and_a_hole_of_pcurves() {
    let mut step = Step::new();
    let cylinder = surface(&mut step, "CYLINDRICAL_SURFACE", 0.0, ",2.");
    let patch =
        step.add(format!("RECTANGULAR_TRIMMED_SURFACE('',{cylinder},1.,4.,10.,15.,.T.,.T.)"));
    // The patch's own parameters begin at zero.
    let corners = [[1.0, 1.0], [1.0, 3.0], [2.0, 1.0], [1.0, 1.0]];
    let sides = corners.array_windows().map(|&[from, to]: &[[f64; 2]; 2]| {
        let line = line(&mut step, from, [to[0] - from[0], to[1] - from[1]]);
        let ends = "(PARAMETER_VALUE(0.)),(PARAMETER_VALUE(1.))";
        let side = step.add(format!("TRIMMED_CURVE('',{line},{ends},.T.,.PARAMETER.)"));
        let side = pcurve(&mut step, &patch, &side);
        step.add(format!("COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,{side})"))
    });
    let sides = sides.collect::<Vec<_>>().join(",");
    let hole = step.add(format!("BOUNDARY_CURVE('',({sides}),.F.)"));
    let bounded = step.add(format!("CURVE_BOUNDED_SURFACE('',{patch},({hole}),.T.)"));
    let set = step.add(format!("GEOMETRIC_SET('',({bounded}))"));
    let mesh = placed(&brep_of(step, &set), 1e-3);
    assert!((area(&mesh) - 28.0).abs() < 0.02, "{}", area(&mesh));
    assert_eq!(topology(triangles(&mesh)).euler, 0);
}
