//! Path data, arcs and the basic shapes.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use casteljau::formats::{Drawing, read_svg_path};
use casteljau::glam::DVec2;

use super::svg;
use crate::probe::{assert_arc, assert_near, assert_same, assert_warns, joints, points};

fn path(data: &str) -> Drawing {
    svg(&format!("<path d='{data}'/>"))
}

#[test]
fn relative_and_smooth_commands_equal_their_long_forms() {
    let short = path("m1 1 2 0h1v2c1 0 2 1 2 2s1 2 3 3q1 1 2 0t2 0s1 1 2 2t1 1");
    let long =
        "M1 1L3 1L4 1L4 3C5 3 6 4 6 5C6 6 7 7 9 8Q10 9 11 8Q12 7 13 8C13 8 14 9 15 10Q15 10 16 11";
    assert_same(&short, &path(long));
}

#[test]
fn minified_numbers_and_flags_need_no_separators() {
    assert_same(
        &path("M.5.5-1e1-.5a2 2 0 011.5.5"),
        &path("M0.5 0.5 L-10,-0.5 A2,2 0 0 , 1 -8.5,0"),
    );
}

#[test]
fn drawing_goes_on_from_the_start_after_a_close() {
    let batch = path("M1 1h2v2zl0-1").batch;
    let triangle = vec![[1., 1.], [3., 1.], [3., 3.], [1., 1.]];
    assert_eq!(joints(&batch), [triangle, vec![[1., 1.], [1., 0.]]]);
    assert!(batch.is_closed(0) && !batch.is_closed(1));
}

#[test]
fn relative_steps_that_return_leave_no_sliver() {
    assert_eq!(path("m.1 .7l.2 0 0 .1-.2-.1z").batch.curve_count(), 3);
}

#[test]
fn bad_path_data_is_drawn_up_to_the_error() {
    for rest in ["L5", "X1 1L9 9", "L1e999 0", "A1 1 0 2 0 3 3", "é"] {
        let drawing = path(&format!("M0 0L1 2{rest}"));
        assert_eq!(joints(&drawing.batch), [[[0., 0.], [1., 2.]]], "{rest}");
        assert_warns(&drawing, "bad path data");
    }
    assert!(path("L1 2 3 4").batch.is_empty());
}

#[test]
fn arc_flags_choose_among_the_four_arcs() {
    for (flags, centre, sweep) in [
        ("0 0", [5., 5.], -FRAC_PI_2),
        ("0 1", [0., 0.], FRAC_PI_2),
        ("1 0", [0., 0.], -3.0 * FRAC_PI_2),
        ("1 1", [5., 5.], 3.0 * FRAC_PI_2),
    ] {
        let batch = path(&format!("M5 0A5 5 0 {flags} 0 5")).batch;
        assert_arc(&batch, 0, centre, [5.0; 2], sweep);
        assert_eq!(joints(&batch)[0].last(), Some(&[0.0, 5.0]));
    }
}

#[test]
fn radii_that_are_too_small_grow_alike() {
    assert_arc(&path("M0 0A-1 2 0 0 1 10 0").batch, 0, [5., 0.], [5., 10.], PI);
}

#[test]
fn turned_ellipse_keeps_its_foci() {
    let focus = DVec2::from_angle(30f64.to_radians()) * 4.0;
    let (from, to) = (focus * 1.25, focus.perp() * 0.75);
    let batch = path(&format!("M{} {}A5 3 30 1 0 {} {}", from.x, from.y, to.x, to.y)).batch;
    for point in points(&batch, 0, 16).iter().map(|point| point.truncate()) {
        assert_near([point.distance(focus) + point.distance(-focus)], [10.0]);
    }
}

#[test]
fn almost_straight_arc_keeps_its_rise() {
    let middle = points(&path("M-30 0A1e12 1e12 0 0 1 30 0").batch, 0, 2)[1];
    assert_near([middle.x, middle.y * 1e12], [0.0, -450.0]);
}

#[test]
fn arc_without_a_radius_is_a_line_and_one_without_a_chord_is_nothing() {
    assert_same(&path("M1 1A0 4 0 0 0 5 5A3 3 0 1 1 5 5"), &path("M1 1L5 5"));
}

#[test]
fn circles_and_ellipses_are_exact_and_closed() {
    let batch =
        svg("<circle cx='3' cy='4' r='2'/><ellipse rx='10%' ry='10%'/><ellipse ry='7'/>").batch;
    assert_arc(&batch, 0, [3., 4.], [2., 2.], TAU);
    assert_arc(&batch, 1, [0., 0.], [20., 10.], TAU);
    assert_arc(&batch, 2, [0., 0.], [7., 7.], TAU);
    assert!((0..3).all(|path| batch.is_closed(path)));
}

#[test]
fn rectangle_radii_stand_in_for_each_other_and_stop_at_half_a_side() {
    assert_arc(&svg("<rect width='8' height='4' rx='9'/>").batch, 0, [4., 2.], [4., 2.], TAU);
    assert_same(&svg("<rect x='1' width='8' height='4' rx='2' ry='0'/>"), &path("M1 0h8v4h-8z"));
    assert_eq!(svg("<rect width='8' height='4' ry='1'/>").batch.curve_count(), 8);
}

#[test]
fn lines_and_lists_of_points_equal_their_paths() {
    let shapes =
        "<line x2='1in' y2='2em'/><polyline points='1,2 3 4,5'/><polygon points='0 0 1 0 1 1'/>";
    assert_same(&svg(shapes), &path("M0 0L96 32M1 2L3 4M0 0H1V1Z"));
    assert_warns(&svg(shapes), "bad list of points");
}

#[test]
fn shapes_without_a_size_are_counted() {
    let drawing = svg("<circle r='0'/>\n<rect width='-1' height='2'/><path/>");
    assert!(drawing.batch.is_empty());
    assert_eq!(drawing.warnings, ["a shape without a size is skipped (3 times, first at line 1)"]);
}

#[test]
fn path_data_alone_reads_as_in_a_file_but_for_its_errors() {
    let data = "m1 1 2 0a2 1 30 0 1 1 1z M7 7 M9 9q1 1 2 0";
    let (mut alone, in_file) = (read_svg_path(data).unwrap(), path(data));
    assert_eq!(alone.millimetres_per_unit, None);
    alone.millimetres_per_unit = in_file.millimetres_per_unit;
    assert_same(&alone, &in_file);
    assert!(alone.y_down && alone.warnings[0].contains("only a point"));
    assert!(read_svg_path("M0 0 L1 x").unwrap_err().cause().ends_with("at position 9"));
}
