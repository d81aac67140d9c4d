//! The boundary loops of HATCH.

use std::f64::consts::{PI, TAU};

use casteljau::formats::{Drawing, Effect, ReadError};

use super::file;
use crate::probe::{applying, assert_arc, assert_near, assert_refused};
use crate::probe::{closed, joints, read_with, winding};

/// A hatch with an elevation before its loops and a seed point after them.
fn hatch(loops: &[&str]) -> Result<Drawing, ReadError> {
    let (count, loops) = (loops.len(), loops.join("|97 0|"));
    let entity = format!("0 HATCH|10 0|20 0|30 0|91 {count}|{loops}|97 0|75 0|98 1|10 7|20 7");
    read_with("a.dxf", file("", &entity), applying(&[Effect::Hatches]))
}

#[test]
fn each_loop_is_a_closed_path() {
    let circle = "92 3|72 1|73 1|93 2|10 -2|20 0|42 1|10 2|20 0|42 1";
    let ellipse = "92 0|93 1|72 3|10 9|20 0|11 2|21 0|40 0.5|50 0|51 360|73 1";
    let drawing = hatch(&[circle, ellipse]).unwrap();
    assert_eq!(closed(&drawing), [true; 2]);
    assert_arc(&drawing.batch, 0, [0.; 2], [2.; 2], TAU);
    assert_arc(&drawing.batch, 1, [9., 0.], [2., 1.], TAU);
}

#[test]
fn clockwise_arc_has_its_angles_measured_clockwise() {
    // The upper half of a disc, from (-1, 0) over (0, 1).
    let edges = "92 1|93 2|72 2|10 0|20 0|40 1|50 180|51 360|73 0|72 1|10 1|20 0|11 -1|21 0";
    let batch = hatch(&[edges]).unwrap().batch;
    let joints: [f64; 8] = joints(&batch)[0].concat().try_into().unwrap();
    assert_near(joints, [-1., 0., 0., 1., 1., 0., -1., 0.]);
    assert_near([winding(&batch, 0, [0.0, 0.5])], [-2.0 * PI]);
}

#[test]
fn edges_are_turned_to_meet_and_may_be_splines() {
    let spline = "72 4|94 2|73 0|74 0|95 6|96 3|40 0|40 0|40 0|40 1|40 1|40 1|\
        10 4|20 0|10 4|20 3|10 0|20 3|97 0";
    let edges = format!("92 1|93 3|72 1|10 0|20 0|11 4|21 0|{spline}|72 1|10 0|20 0|11 0|21 3");
    let batch = hatch(&[&edges]).unwrap().batch;
    assert_eq!(joints(&batch), [[[0., 0.], [4., 0.], [0., 3.], [0., 0.]]]);
    assert_eq!(batch.curve(1).unwrap().eval(0.5), [3.0, 2.25]);
}

#[test]
fn faulty_loop_is_refused() {
    assert_refused(hatch(&["92 1|93 1|72 9"]), "unknown type 9");
    assert_refused(hatch(&["92 2|93 5|10 0|20 0|10 1|20 1"]), "is 5, but it holds 2");
}
