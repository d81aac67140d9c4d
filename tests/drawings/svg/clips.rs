//! Clip paths, nested viewports and the page.

use std::f64::consts::{PI, TAU};

use casteljau::formats::{Drawing, Effect};
use casteljau::glam::DVec2;
use fastrand::Rng;

use super::{applied, svg};
use crate::probe::{assert_arc, assert_near, assert_same, assert_stretches, assert_warns};
use crate::probe::{closed, distance_to_segment, joints, points};

const RULER: &str = "<path stroke='red' d='M0 50H200' clip-path='url(#c)'/>";

fn clipped(body: &str) -> Drawing {
    applied(&[Effect::Clips], body)
}

/// Each path as a fine polygon.
fn polygons(drawing: &Drawing) -> Vec<Vec<DVec2>> {
    let polygon = |path| points(&drawing.batch, path, 256).iter().map(|it| it.truncate()).collect();
    (0..drawing.batch.path_count()).map(polygon).collect()
}

fn edges(polygons: &[Vec<DVec2>]) -> impl Iterator<Item = [DVec2; 2]> {
    polygons.iter().flat_map(|polygon| polygon.array_windows().copied())
}

fn distance(polygons: &[Vec<DVec2>], point: DVec2) -> f64 {
    edges(polygons).map(|edge| distance_to_segment(point, edge)).fold(f64::INFINITY, f64::min)
}

fn is_inside(polygons: &[Vec<DVec2>], rule: &str, point: DVec2) -> bool {
    let crossing = |[a, b]: [DVec2; 2]| match (a.y <= point.y, b.y <= point.y) {
        (true, false) => i32::from((b - a).perp_dot(point - a) > 0.0),
        (false, true) => -i32::from((b - a).perp_dot(point - a) < 0.0),
        _ => 0,
    };
    let winding: i32 = edges(polygons).map(crossing).sum();
    if rule == "evenodd" { winding % 2 != 0 } else { winding != 0 }
}

#[track_caller]
fn assert_area(drawing: &Drawing, expected: f64) {
    assert!(!closed(drawing).contains(&false));
    let area: f64 = edges(&polygons(drawing)).map(|[a, b]| a.perp_dot(b) / 2.0).sum();
    assert!((area.abs() / expected - 1.0).abs() < 1e-4, "{area} is not {expected}");
}

#[test]
fn stroke_is_cut_into_an_open_and_exact_arc() {
    let drawing = clipped(
        "<clipPath id='c'><rect x='55' width='99' height='99'/></clipPath>\
         <circle cx='50' cy='50' r='10' stroke='red' clip-path='url(#c)'/>",
    );
    assert_eq!(closed(&drawing), [false]);
    assert_arc(&drawing.batch, 0, [50.0; 2], [10.0; 2], TAU / 3.0);
    assert_near(joints(&drawing.batch)[0][0], [55.0, 50.0 - 75f64.sqrt()]);
    assert!((1e-9..1e-6).contains(&drawing.clip_error));
}

#[test]
fn fill_is_closed_along_its_clip() {
    let lens = clipped(
        "<clipPath id='c'><circle cx='60' cy='50' r='10'/></clipPath>\
         <circle cx='50' cy='50' r='10' clip-path='url(#c)'/>",
    );
    assert_area(&lens, 100.0 * (2.0 * PI / 3.0 - 0.75f64.sqrt()));
    for point in &polygons(&lens)[0] {
        let radii = [50.0, 60.0].map(|x| point.distance(DVec2::new(x, 50.0)));
        assert!((radii[0].max(radii[1]) - 10.0).abs() <= lens.clip_error);
    }
}

#[test]
fn clip_within_a_fill_gives_its_own_outline_or_a_hole() {
    let with = |clip: &str| {
        let square = "<rect x='10' y='10' width='50' height='50' clip-path='url(#c)'/>";
        clipped(&format!("<clipPath id='c' clip-rule='evenodd'>{clip}</clipPath>{square}"))
    };
    assert_area(&with("<circle cx='30' cy='30' r='5'/>"), 25.0 * PI);
    assert_area(&with("<path d='M0 0H99V99H0z M20 20h10v10h-10z'/>"), 2400.0);
}

#[test]
fn shapes_that_share_their_border_with_the_clip_are_kept() {
    for (shape, area) in [("circle cx='50' cy='50' r='9'", 81.0 * PI), ("path d='M9 9h8v4z'", 16.0)]
    {
        let clip = format!("<clipPath id='c'><{shape}/></clipPath><g clip-path='url(#c)'>");
        assert_area(&clipped(&format!("{clip}<{shape}/></g>")), area);
        assert_area(&clipped(&format!("{clip}<{shape} stroke='red'/></g>")), area);
    }
    let turned = "<clipPath id='c'><circle cx='50' cy='50' r='9' transform='rotate(17 50 50)'/>\
        </clipPath><path d='M41 50a9 9 0 0 1 18 0v20h-18z' clip-path='url(#c)'/>";
    assert_area(&clipped(turned), 81.0 * PI);
}

#[test]
fn shape_that_clips_itself_by_the_other_rule_gets_a_hole() {
    let rings = "d='M10 10h30v30h-30z M20 20h10v10h-10z'";
    let clip = format!("<clipPath id='c'><path clip-rule='evenodd' {rings}/></clipPath>");
    assert_area(&clipped(&format!("{clip}<path {rings} clip-path='url(#c)'/>")), 800.0);
}

#[test]
fn children_of_a_clip_path_unite_and_its_own_clip_intersects() {
    let bar = |x, width| format!("<rect x='{x}' width='{width}' height='100'/>");
    let bars = [bar(10, 20), bar(20, 20), bar(60, 30)].concat();
    let union = format!("<clipPath id='c' clip-path='url(#d)'>{bars}</clipPath>");
    let drawing = clipped(&format!("{union}<clipPath id='d'>{}</clipPath>{RULER}", bar(15, 60)));
    assert_stretches(&drawing, &[[15.0, 40.0], [60.0, 75.0]]);
}

#[test]
fn clip_path_lies_in_the_space_or_the_box_of_its_user() {
    let clip =
        "<clipPath id='c' transform='translate(5)'><rect width='10' height='99'/></clipPath>";
    let scaled = clipped(&format!("{clip}<g transform='scale(2 1)'>{RULER}</g>"));
    assert_stretches(&scaled, &[[10.0, 30.0]]);
    let in_box = clipped(
        "<clipPath id='c' clipPathUnits='objectBoundingBox'><rect x='.25' width='.5' height='1'/>\
         </clipPath><path d='M20 10L60 30' stroke='red' clip-path='url(#c)'/>",
    );
    assert_stretches(&in_box, &[[30.0, 50.0]]);
}

#[test]
fn page_and_viewports_cut_unless_overflow_shows() {
    let line = "<path stroke='red' d='M-50 5H250'/>";
    let within = |more| clipped(&format!("<svg x='20' width='30' height='9' {more}>{line}</svg>"));
    assert_stretches(&clipped(line), &[[0.0, 200.0]]);
    assert_stretches(&within(""), &[[20.0, 50.0]]);
    assert_stretches(&within("overflow='visible'"), &[[0.0, 200.0]]);
}

#[test]
fn shape_that_overhangs_the_page_only_by_its_digits_stays_whole() {
    for shape in [
        "rect x='-.000004' width='200.00001' height='100'",
        "circle cx='50' cy='50' r='50.0004'",
        "path d='M-.0001 50L50 0V100z'",
    ] {
        for paint in ["stroke='red'", ""] {
            let body = format!("<{shape} {paint}/>");
            assert_same(&clipped(&body), &svg(&body));
            assert_eq!(svg(&body).warnings, [""; 0]);
            assert!((1e-6..1e-3).contains(&clipped(&body).clip_error));
        }
    }
    let along = clipped("<path stroke='red' d='M-.000004 50V-50'/>");
    assert_near(joints(&along.batch)[0][1], [-0.000004, 0.0]);
    assert!(clipped("<path stroke='red' d='M-.01 50V9'/>").batch.is_empty());
}

#[test]
fn large_arcs_are_held_only_against_the_borders_that_they_pass() {
    let corner = |index| DVec2::from_angle(TAU * f64::from(index) / 12_000.0) * 30.0 + 50.0;
    let corners: String = (0..12_000).map(corner).map(|it| format!("{},{} ", it.x, it.y)).collect();
    let ring =
        |index| format!("<circle cx='50' cy='50' r='{}'/>", 20.0005 + f64::from(index) / 500.0);
    let rings: String = (0..10_000).map(ring).collect();
    let clip = format!("<clipPath id='c'><polygon points='{corners}'/></clipPath>");
    let drawing = clipped(&format!("{clip}<g stroke='red' clip-path='url(#c)'>{rings}</g>"));
    assert_eq!(closed(&drawing), [true; 5000]);
}

#[test]
fn only_a_clip_that_would_cut_gets_a_warning() {
    let with = |x| format!("<clipPath id='c'><circle cx='{x}' cy='50' r='120'/></clipPath>{RULER}");
    assert_eq!(svg(&with(100)).warnings, [""; 0]);
    let unclipped = svg(&with(0));
    assert_warns(&unclipped, "--apply clips");
    assert_stretches(&unclipped, &[[0.0, 200.0]]);
    assert_eq!(unclipped.clip_error, 0.0);
}

#[test]
fn empty_clip_hides_and_a_faulty_one_is_not_applied() {
    let hidden = clipped(&format!("<clipPath id='c'/>{RULER}"));
    assert!(hidden.batch.is_empty());
    assert_warns(&hidden, "wholly outside");
    assert_stretches(&clipped(RULER), &[[0.0, 200.0]]);
    assert_warns(&clipped(RULER), "missing");
    let own = "<clipPath id='c' clip-path='url(#c)'><rect width='9' height='99'/></clipPath>";
    assert_warns(&clipped(&format!("{own}{RULER}")), "refers to itself");
}

/// A closed path that crosses itself. On a coarse grid, its parts often touch and overlap.
fn scribble(rng: &mut Rng, step: f64) -> String {
    let point = |rng: &mut Rng| {
        let [x, y] = [0; 2].map(|_| 20.0 + (rng.f64() * 60.0 / step).round() * step);
        format!("{x} {y} ")
    };
    let mut data = format!("M{}", point(rng));
    for _ in 0..rng.usize(3..6) {
        let (command, count) = [("L", 1), ("Q", 2), ("C", 3), ("A45 45 0 0 1 ", 1)][rng.usize(..4)];
        data += command;
        data.extend((0..count).map(|_| point(rng)));
    }
    data + "z"
}

#[test]
fn random_fills_and_strokes_keep_what_is_inside_both() {
    let (mut rng, mut verdicts) = (Rng::with_seed(3), [0; 2]);
    for case in 0..60 {
        let [shape, clip] = [0; 2].map(|_| scribble(&mut rng, [20.0, 1e-3][case % 2]));
        let [fill_rule, clip_rule] = [0; 2].map(|_| ["nonzero", "evenodd"][rng.usize(..2)]);
        let [filled, stroked] = ["none", "red"].map(|stroke| {
            polygons(&clipped(&format!(
                "<clipPath id='c'><path clip-rule='{clip_rule}' d='{clip}'/></clipPath><path \
                 fill-rule='{fill_rule}' stroke='{stroke}' d='{shape}' clip-path='url(#c)'/>"
            )))
        });
        let [whole, mask] = [&shape, &clip].map(|it| polygons(&svg(&format!("<path d='{it}'/>"))));
        for _ in 0..60 {
            let point = DVec2::new(rng.f64(), rng.f64()) * 60.0 + 20.0;
            if distance(&whole, point).min(distance(&mask, point)) > 0.01 {
                let expected =
                    is_inside(&whole, fill_rule, point) && is_inside(&mask, clip_rule, point);
                assert_eq!(is_inside(&filled, fill_rule, point), expected, "{shape} in {clip}");
                verdicts[usize::from(expected)] += 1;
            }
            let point = whole[0][rng.usize(..whole[0].len())];
            if distance(&mask, point) > 0.02 && is_inside(&mask, clip_rule, point) {
                assert!(distance(&stroked, point) < 0.01, "{shape} in {clip} lacks {point}");
            }
        }
        for &point in stroked.iter().flatten().step_by(37) {
            assert!(is_inside(&mask, clip_rule, point) || distance(&mask, point) < 0.01);
            assert!(distance(&whole, point) < 0.01);
        }
    }
    assert!(verdicts.iter().all(|count| *count > 100), "{verdicts:?}");
}
