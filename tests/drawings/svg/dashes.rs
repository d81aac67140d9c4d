//! Dash arrays.

use std::f64::consts::PI;

use casteljau::FlattenOptions;
use casteljau::formats::{Drawing, Effect};

use super::{applied, file, svg};
use crate::probe::{applying, assert_refused, assert_stretches, assert_warns};
use crate::probe::{closed, joints, points, read_with, winding};

fn dashed(body: &str) -> Drawing {
    applied(&[Effect::Dashes], &format!("<g stroke='red'>{body}</g>"))
}

fn line(attributes: &str) -> Drawing {
    dashed(&format!("<path d='M0 5H20' {attributes}/>"))
}

#[test]
fn array_offset_and_path_length_place_the_dashes() {
    for (attributes, expected) in [
        ("stroke-dasharray='6,2'", &[[0., 6.], [8., 14.], [16., 20.]][..]),
        ("stroke-dasharray='6 2 1'", &[[0., 6.], [8., 9.], [15., 17.], [18., 20.]]),
        ("style='stroke-dasharray: 8; stroke-dashoffset: 3'", &[[0., 5.], [13., 20.]]),
        ("stroke-dasharray='8' stroke-dashoffset='-3'", &[[3., 11.], [19., 20.]]),
        ("stroke-dasharray='1' pathLength='4'", &[[0., 5.], [10., 15.]]),
        ("stroke-dasharray='0 15' stroke-linecap='round'", &[[0., 0.], [15., 15.]]),
        ("stroke-dasharray='0 15'", &[]),
    ] {
        assert_stretches(&line(attributes), expected);
    }
    for solid in ["none", "0", "5 0", "5 -1"] {
        assert_stretches(&line(&format!("stroke-dasharray='{solid}'")), &[[0., 20.]]);
    }
}

#[test]
fn dashes_scale_with_the_shape_unless_the_stroke_does_not() {
    let scaled = "stroke-dasharray='12' transform='scale(2 3)'";
    assert_stretches(&line(scaled), &[[0., 24.]]);
    let unscaled = format!("{scaled} vector-effect='non-scaling-stroke'");
    assert_stretches(&line(&unscaled), &[[0., 12.], [24., 36.]]);
}

#[test]
fn pattern_turns_corners_and_starts_anew_on_each_subpath() {
    let drawing = dashed("<path stroke-dasharray='6 9' d='M0 0H4V8 M10 0H13'/>");
    let expected = [vec![[0., 0.], [4., 0.], [4., 2.]], vec![[10., 0.], [13., 0.]]];
    assert_eq!(joints(&drawing.batch), expected);
}

#[test]
fn dashes_of_a_circle_are_exact_arcs_and_meet_over_its_start() {
    let drawing = dashed("<circle r='10' stroke-dasharray='20 5'/>");
    assert_eq!(closed(&drawing), [false; 2]);
    for (path, sweep) in [2.0 * PI - 5.0 + 2.0, 2.0].into_iter().enumerate() {
        assert!((winding(&drawing.batch, path, [0.0; 2]) - sweep).abs() < 1e-8);
        assert!(
            points(&drawing.batch, path, 8).iter().all(|it| (it.length() - 10.0).abs() < 1e-12)
        );
    }
}

#[test]
fn dashes_of_a_parabola_have_their_lengths() {
    // The curve is y = x² / 2.
    let drawing = dashed("<path stroke-dasharray='2 1' d='M0 0Q2 0 4 8'/>");
    let length_to = |[x, _]: [f64; 2]| (x * x.hypot(1.0) + x.asinh()) / 2.0;
    let ends = joints(&drawing.batch).concat().into_iter().map(length_to);
    let expected = [0.0, 2.0, 3.0, 5.0, 6.0, 8.0, 9.0, length_to([4.0, 8.0])];
    assert_eq!(ends.len(), expected.len());
    ends.zip(expected).for_each(|(found, it)| assert!((found - it).abs() < 1e-7, "{found}"));
}

#[test]
fn dashes_are_laid_before_the_clip_cuts_them() {
    let body = "<path stroke='red' stroke-dasharray='10' d='M-5 5H20'/>";
    assert_stretches(&applied(Effect::ALL, body), &[[0., 5.], [15., 20.]]);
}

#[test]
fn only_a_gap_that_would_show_gets_a_warning() {
    let with = |more| svg(&format!("<path d='M0 5H20V9z' {more}/>"));
    assert_warns(&with("stroke='red' stroke-dasharray='3'"), "--apply dashes");
    assert_eq!(with("stroke='red' stroke-dasharray='99'").warnings, [""; 0]);
    assert_eq!(with("stroke-dasharray='3'").warnings, [""; 0]);
}

#[test]
fn too_many_dashes_are_refused_before_they_are_made() {
    let with =
        |dash| file("", &format!("<path stroke='red' stroke-dasharray='{dash}' d='M0 0H99'/>"));
    let options = applying(&[Effect::Dashes]);
    assert_refused(read_with("a.svg", with(1e-12), options.clone()), "limit");
    let options = options.with_limit_of(&FlattenOptions::default().with_max_vertices(1000));
    assert_refused(read_with("a.svg", with(1e-6), options), "1000");
}
