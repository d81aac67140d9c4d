//! Lines, conics and polylines, and their extrusion directions.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use casteljau::glam::DVec3;

use super::{dxf, file};
use crate::probe::{assert_arc, assert_near, assert_refused, assert_same, assert_warns};
use crate::probe::{joints, points, read, starts};

#[test]
fn drawing_is_2d_until_a_z_is_not_zero() {
    let flat = "0 LINE|10 1|20 2|30 -0.0|11 3|21 4";
    assert_eq!(dxf(flat).batch.dimension(), 2);
    let batch = dxf(&format!("{flat}|0 LINE|10 0|20 0|11 1|21 1|31 5")).batch;
    assert_eq!(points(&batch, 0, 1), [DVec3::new(1., 2., 0.), DVec3::new(3., 4., 0.)]);
    assert_eq!(points(&batch, 1, 1)[1], DVec3::new(1., 1., 5.));
}

#[test]
fn arc_runs_counter_clockwise_from_its_start() {
    for (start, end, sweep) in [(0, 90, 90.), (350, 20, 30.), (90, -360, 270.), (30, 390, 360.)] {
        let batch = dxf(&format!("0 ARC|10 1|20 2|40 3|50 {start}|51 {end}")).batch;
        assert_arc(&batch, 0, [1., 2.], [3., 3.], f64::to_radians(sweep));
        let (sin, cos) = f64::from(start).to_radians().sin_cos();
        assert_near(joints(&batch)[0][0], [1.0 + 3.0 * cos, 2.0 + 3.0 * sin]);
        assert_eq!(batch.is_closed(0), sweep == 360.0);
    }
}

#[test]
fn arc_at_right_angles_meets_its_lines_exactly() {
    assert_eq!(joints(&dxf("0 ARC|10 0|20 0|40 5|50 90|51 180").batch), [[[0., 5.], [-5., 0.]]]);
}

#[test]
fn downward_extrusion_mirrors_x_and_stays_2d() {
    let batch = dxf("0 ARC|10 4|20 2|40 1|50 0|51 90|210 1.2e-16|220 0|230 -1").batch;
    assert_arc(&batch, 0, [-4., 2.], [1., 1.], -FRAC_PI_2);
    assert_eq!((batch.dimension(), joints(&batch)[0][0]), (2, [-5., 2.]));
}

#[test]
fn tilted_circle_follows_the_arbitrary_axis_rule() {
    let batch = dxf("0 CIRCLE|10 1|20 2|30 5|40 2|210 0|220 -3|230 4").batch;
    let (up, normal) = (DVec3::new(0.0, 0.8, 0.6), DVec3::new(0.0, -0.6, 0.8));
    let centre = DVec3::X + 2.0 * up + 5.0 * normal;
    assert_near(points(&batch, 0, 1)[1], centre + 2.0 * up);
    for point in points(&batch, 0, 8) {
        assert_near([point.distance(centre), (point - centre).dot(normal)], [2.0, 0.0]);
    }
}

#[test]
fn ellipse_is_in_world_coordinates_and_turns_about_its_normal() {
    let arc = format!("0 ELLIPSE|10 1|20 2|11 0|21 4|40 0.5|41 {PI}|42 {FRAC_PI_2}");
    assert_arc(&dxf(&arc).batch, 0, [1., 2.], [2., 4.], 1.5 * PI);
    let mirrored = dxf(&format!("{arc}|230 -1"));
    assert_arc(&mirrored.batch, 0, [1., 2.], [2., 4.], -1.5 * PI);
    assert_eq!(starts(&mirrored), [[1., -2.]]);
}

#[test]
fn ellipse_with_a_rounded_full_turn_is_closed() {
    for end in ["6.28318", "6.28319", "6.283185307179586", "0"] {
        let batch = dxf(&format!("0 ELLIPSE|10 0|20 0|11 4|21 0|40 0.25|41 0|42 {end}")).batch;
        assert_arc(&batch, 0, [0., 0.], [4., 1.], TAU);
        assert!(batch.is_closed(0));
    }
}

#[test]
fn bulge_is_the_tangent_of_a_quarter_of_the_sweep() {
    for sweep in [0.1, PI, -1.0, 5.5, -6.0] {
        let (bulge, (y, x)) = (f64::tan(sweep / 4.0), sweep.sin_cos());
        let batch = dxf(&format!("0 LWPOLYLINE|10 1|20 0|42 {bulge}|10 {x}|20 {y}|42 9")).batch;
        assert_arc(&batch, 0, [0., 0.], [1., 1.], sweep);
    }
}

#[test]
fn tiny_bulge_keeps_its_rise() {
    let middle = points(&dxf("0 LWPOLYLINE|10 0|20 0|42 1e-13|10 2|20 0").batch, 0, 2)[1];
    assert_near([middle.x, middle.y * 1e13], [1.0, -1.0]);
}

#[test]
fn last_bulge_of_a_closed_polyline_leads_back_to_the_start() {
    let batch = dxf("0 LWPOLYLINE|90 2|70 129|10 0|20 0|42 1|10 2|20 0|42 1").batch;
    assert_arc(&batch, 0, [1., 0.], [1., 1.], TAU);
    assert!(batch.is_closed(0));
}

#[test]
fn both_kinds_of_polyline_agree_in_a_tilted_plane() {
    let plane = "70 1|210 1|220 2|230 2";
    let light = dxf(&format!("0 LWPOLYLINE|38 6|{plane}|10 0|20 0|42 0.5|10 3|20 1"));
    let vertices = "0 VERTEX|10 0|20 0|30 0|42 0.5|0 VERTEX|10 3|20 1|0 SEQEND";
    assert_same(&dxf(&format!("0 POLYLINE|10 0|20 0|30 6|{plane}|{vertices}")), &light);
    assert_near(points(&light.batch, 0, 1)[0], [2., 4., 4.]);
}

#[test]
fn spatial_polyline_is_in_world_coordinates_and_leaves_out_its_spline_frame() {
    let vertices = "0 VERTEX|10 9|20 9|70 48|0 VERTEX|10 1|20 2|30 3|70 40|0 VERTEX|10 4|20 5|30 6";
    let batch = dxf(&format!("0 POLYLINE|70 12|230 -1|{vertices}|0 SEQEND")).batch;
    assert_eq!(points(&batch, 0, 1), [DVec3::new(1., 2., 3.), DVec3::new(4., 5., 6.)]);
}

#[test]
fn whatever_is_skipped_is_counted() {
    let drawing = dxf("0 MTEXT|1 a|0 HATCH|0 MTEXT|0 POLYLINE|70 64|0 VERTEX|0 SEQEND|\
        0 CIRCLE|10 0|20 0|40 0|0 CIRCLE|67 1|10 0|20 0|40 1|0 CIRCLE|60 1|10 0|20 0|40 1");
    assert!(drawing.batch.is_empty());
    for words in
        ["2 MTEXT", "--apply hatches", "mesh", "without a size", "paper space", "invisible"]
    {
        assert_warns(&drawing, words);
    }
    assert_warns(&dxf("0 LWPOLYLINE|43 2|10 0|20 0|10 1|20 0"), "centre line");
}

#[test]
fn bad_entity_is_refused_with_its_place_and_cause() {
    for (entity, message) in [
        ("0 CIRCLE|10 0|20 0|40 1.2.3", "line 12, CIRCLE: \"1.2.3\" in group 40 is not a finite"),
        ("0 CIRCLE|10 nan|20 0|40 1", "line 8, CIRCLE: NaN in group 10"),
        ("0 CIRCLE|10 0|20 0", "line 6, CIRCLE: its radius (group 40) is missing"),
        ("0 LWPOLYLINE|90 2000000000|10 0|20 0|10 1|20 1", "is 2000000000, but it holds 2"),
        ("0 LWPOLYLINE|10 0|10 1|20 1", "a point has no y"),
        ("0 POLYLINE|0 VERTEX|10 x|20 0", "line 10, VERTEX"),
    ] {
        assert_refused(read("a.dxf", file("", entity)), message);
    }
}

#[test]
#[expect(clippy::approx_constant, reason = "these are 2π as programs round it")]
fn full_turn_that_is_rounded_either_way_is_whole() {
    let ellipse = |end| dxf(&format!("0 ELLIPSE|10 0|20 0|11 2|21 0|40 0.5|41 0|42 {end}"));
    for end in [6.2832, 6.2831, 6.28319] {
        assert!(ellipse(end).batch.is_closed(0));
        assert_arc(&ellipse(end).batch, 0, [0.; 2], [2., 1.], TAU);
    }
    assert_warns(&ellipse(6.29), "a little more than a turn");
    assert!(dxf("0 ARC|10 0|20 0|40 1|50 0|51 360.0001").batch.is_closed(0));
}
