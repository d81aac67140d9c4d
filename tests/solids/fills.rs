//! Drawings and text, filled and extruded.

use std::f64::consts::PI;

use casteljau::formats::{Drawing, FillOptions, ReadOptions, read};
use casteljau::{Backend, Mesh};

use crate::measure::{topology, triangles, volume};
use crate::{area, extents, placed, tessellator};

const TOLERANCE: f64 = 0.002;

fn filled(bytes: &[u8], options: ReadOptions, fill: FillOptions) -> (Drawing, Mesh) {
    let mut drawing = read(bytes, &options.with_fills(true)).unwrap();
    let outlines = drawing.fill(&mut tessellator(Backend::Cpu), &fill).unwrap();
    assert!(casteljau::verify(&drawing.batch, &outlines).unwrap().passed());
    let mesh = placed(&drawing.brep, 1.0);
    (drawing, mesh)
}

/// Asserts that a file's fill faces up and has this area, and that its prism is closed with this Euler number.
#[track_caller]
fn assert_fill(file: &str, exact: f64, euler: i64) {
    let [flat, solid] =
        [FillOptions::tolerance(TOLERANCE), FillOptions::tolerance(TOLERANCE).with_height(3.0)]
            .map(|fill| filled(file.as_bytes(), ReadOptions::default(), fill).1);
    let border: f64 = topology(triangles(&flat)).rim.iter().map(|[a, b]| a.distance(*b)).sum();
    assert!(triangles(&flat).all(|[a, b, c]| a.z == 0.0 && (b - a).cross(c - a).z > 0.0));
    assert!((area(&flat) - exact).abs() <= TOLERANCE * border, "{}, not {exact}", area(&flat));
    // As a slicer gets it.
    let found = topology(
        triangles(&solid).map(|corners| corners.map(|corner| corner.as_vec3().as_dvec3() + 0.0)),
    );
    assert_eq!((found.rim.len(), found.euler), (0, euler));
    assert!((volume(&solid) - 3.0 * area(&flat)).abs() < 1e-9 * exact);
}

fn svg(body: &str) -> String {
    format!("<svg>{body}</svg>")
}

#[test]
fn each_shape_is_filled_by_its_own_rule() {
    let rings = "d='M0 0H9V9H0Z M3 3H6V6H3Z'";
    assert_fill(&svg(&format!("<path {rings}/>")), 81.0, 2);
    assert_fill(&svg(&format!("<g fill-rule='evenodd'><path {rings}/></g>")), 72.0, 0);
    assert_fill(&svg("<path d='M0 0H9V9H0Z M3 3V6H6V3Z'/>"), 72.0, 0);
    assert_fill(
        &svg(
            "<path d='M0 0H4V4' stroke='red' stroke-dasharray='1'/><circle r='9' fill='none' stroke='red'/>",
        ),
        8.0,
        2,
    );
}

#[test]
fn shapes_that_overlap_or_share_an_edge_become_one_solid() {
    assert_fill(
        &svg("<rect width='4' height='4'/><rect x='2' y='2' width='4' height='4'/>"),
        28.0,
        2,
    );
    assert_fill(
        &svg("<rect x='0.1' width='0.2' height='4'/><rect x='0.3' y='1' width='4' height='1'/>"),
        4.8,
        2,
    );
    // A disc in a ring, whose chords along the circle that they share are not the same.
    let ring = "<path fill-rule='evenodd' d='M-9-9H9V9H-9Z M3 4A5 5 0 0 0-3-4A5 5 0 0 0 3 4Z'/>";
    assert_fill(&svg(&format!("{ring}<circle r='5'/>")), 324.0, 2);
}

#[test]
fn shapes_that_touch_in_a_point_become_separate_solids() {
    assert_fill(
        &svg("<rect width='4' height='4'/><rect x='4' y='4' width='4' height='4'/>"),
        32.0,
        4,
    );
    assert_fill(&svg("<path d='M0 0L4 4V0L0 4Z'/>"), 8.0, 4);
    assert_fill(&svg("<rect width='8' height='4'/><path d='M4 4L6 6H2Z'/>"), 36.0, 4);
}

#[test]
fn random_scribbles_give_closed_solids() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..60 {
        let mut number = || if round % 2 == 0 { f64::from(rng.u8(..6)) } else { 6.0 * rng.f64() };
        let mut path = |verb: &str| {
            format!(
                "<path fill-rule='evenodd' d='M{} {}{verb}{}Z'/>",
                number(),
                number(),
                [0; 12].map(|_| number().to_string()).join(" ")
            )
        };
        let file = svg(&[path("L"), path("Q"), path("L")].concat());
        let (_, mesh) = filled(
            file.as_bytes(),
            ReadOptions::default(),
            FillOptions::tolerance(0.01).with_height(1.0),
        );
        assert!(topology(triangles(&mesh)).rim.is_empty() && volume(&mesh) > 0.0, "{file}");
    }
}

#[test]
fn svg_stands_upright_and_keeps_its_corners_bit_for_bit() {
    let file = svg("<path d='M0.1 0.7H10.3V3.3H0.1Z'/>");
    let (_, mesh) = filled(
        file.as_bytes(),
        ReadOptions::default(),
        FillOptions::tolerance(0.01).with_height(0.3),
    );
    assert_eq!(
        extents(&mesh).map(|corner| corner.to_array()),
        [[0.1, -3.3, 0.0], [10.3, -0.7, 0.3]]
    );
}

#[test]
fn other_drawings_are_joined_and_filled_even_odd_layer_by_layer() {
    let line = |[a, b, c, d]: [i32; 4]| format!("0 LINE 8 plate 10 {a} 20 {b} 11 {c} 21 {d} ");
    let circle = |layer: &str, radius: i32| format!("0 CIRCLE 8 {layer} 10 5 20 5 40 {radius} ");
    let plate = [[0, 0, 10, 0], [10, 10, 10, 0], [0, 10, 10, 10], [0, 10, 0, 0], [20, 0, 30, 0]]
        .map(line)
        .concat();
    let dxf = |more: &str| {
        format!("0 SECTION 2 ENTITIES {plate}{}{more}0 ENDSEC 0 EOF ", circle("plate", 3))
            .replace(' ', "\n")
    };
    assert_fill(&dxf(""), 100.0 - 9.0 * PI, 0);
    assert_fill(&dxf(&circle("plate", 1)), 100.0 - 8.0 * PI, 2);
    assert_fill(&dxf(&circle("boss", 4)), 100.0, 2);
    let (drawing, _) =
        filled(dxf("").as_bytes(), ReadOptions::default(), FillOptions::tolerance(0.01));
    assert_eq!(drawing.warnings, ["chains that stay open are not filled: 1"]);
}

#[test]
fn text_keeps_its_counters() {
    let (font, fill) =
        (epaint_default_fonts::UBUNTU_LIGHT, FillOptions::tolerance(0.5).with_height(50.0));
    let found = topology(triangles(&filled(font, ReadOptions::default().with_text("Bio"), fill).1));
    assert_eq!((found.rim.len(), found.euler), (0, -2 + 4));
    assert!(
        read(font, &ReadOptions::default().with_fills(true))
            .unwrap_err()
            .cause()
            .contains("--text")
    );
}

#[test]
fn paths_that_cross_themselves_often_give_closed_prisms() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let mut point = || format!("{} {} ", rng.u8(..8), rng.u8(..8));
        let curves: String =
            (0..20).map(|_| format!("C{}{}{}", point(), point(), point())).collect();
        let file = svg(&format!("<path d='M7 3{curves}z'/>"));
        let fill = FillOptions::tolerance(0.01).with_height(3.0);
        let (_, solid) = filled(file.as_bytes(), ReadOptions::default(), fill);
        assert!(topology(triangles(&solid)).rim.is_empty(), "{file}");
    }
}

#[test]
fn corners_that_touch_stay_apart_in_f32_at_a_fine_tolerance() {
    let square =
        |at: usize| format!("M{} {}h10v10h-10z", 20 * (at % 5) + 10 * (at / 5 % 2), 10 * (at / 5));
    let board = svg(&format!("<path d='{}'/>", (0..50).map(square).collect::<String>()));
    let (_, mesh) = filled(
        board.as_bytes(),
        ReadOptions::default(),
        FillOptions::tolerance(1e-4).with_height(1.0),
    );
    let found =
        topology(triangles(&mesh).map(|corners| corners.map(|it| it.as_vec3().as_dvec3() + 0.0)));
    assert_eq!((found.rim.len(), found.euler), (0, 100));
    let from_lattice = |value: f64| (value / 10.0 - (value / 10.0).round()).abs() * 10.0;
    assert!(
        mesh.positions().iter().all(|&[x, y, _]| from_lattice(x).hypot(from_lattice(y)) <= 1e-4)
    );
}
