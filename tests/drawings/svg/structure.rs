//! Transforms, references, viewports, styles and names.

use std::f64::consts::TAU;

use super::svg;
use crate::probe::{assert_arc, assert_near, assert_warns, joints, layers, starts};

/// A line that starts at (x, 0).
fn mark(x: u32, attributes: &str) -> String {
    format!("<path d='M{x} 0v1' {attributes}/>")
}

#[test]
fn transforms_apply_from_right_to_left() {
    for (attributes, expected) in [
        ("transform='translate(10) scale(2,3)'", [12., 6.]),
        ("transform='scale(2),translate(1-1)'", [4., 2.]),
        ("transform='rotate(90 1 1)'", [0., 1.]),
        ("transform='skewX(45)'", [3., 2.]),
        ("transform='skewY(45)'", [1., 3.]),
        ("transform='matrix(1 2 3 4 5 6)'", [12., 16.]),
        ("transform='scale(9)' style='transform: translate(50%, 1em) rotate(.5turn)'", [99., 14.]),
        ("transform='scale(-1)' transform-origin='center'", [199., 98.]),
        (
            "style='transform: scale(2); transform-box: fill-box; transform-origin: right top'",
            [-3., 2.],
        ),
    ] {
        assert_near(starts(&svg(&format!("<path d='M1 2h4v2' {attributes}/>")))[0], expected);
    }
}

#[test]
fn unreadable_transform_is_ignored_with_a_warning() {
    let drawing = svg(&mark(1, "transform='scale(2) wobble(3)'"));
    assert_eq!(starts(&drawing), [[1., 0.]]);
    assert_warns(&drawing, "transform");
}

#[test]
fn survey_coordinates_survive_their_transform() {
    let far =
        "<g transform='translate(-7000000.25 -5e6)'><circle cx='7000010.25' cy='5e6' r='3'/></g>";
    assert_arc(&svg(far).batch, 0, [10., 0.], [3., 3.], TAU);
}

#[test]
fn use_moves_its_target_inside_its_own_transform() {
    let uses = "<use href='#a' x='3' transform='scale(2)'/><use xlink:href='#a' y='5'/>";
    let drawing = svg(&format!("{uses}<defs>{}</defs>", mark(1, "id='a'")));
    assert_eq!(starts(&drawing), [[8., 0.], [1., 5.]]);
}

#[test]
fn symbol_is_drawn_only_through_use_and_fitted_to_its_size() {
    let symbol = "<symbol id='s' viewBox='-1 -1 2 2'><circle r='1'/></symbol>";
    let batch = svg(&format!("{symbol}<use href='#s' x='10' width='40' height='20'/>")).batch;
    assert_eq!(batch.path_count(), 1);
    assert_arc(&batch, 0, [30., 10.], [10., 10.], TAU);
}

#[test]
fn nested_viewport_follows_its_aspect_rule() {
    for (rule, expected) in [
        ("none", [[5., 0.], [45., 20.]]),
        ("xMaxYMin", [[25., 0.], [45., 20.]]),
        ("xMinYMid slice", [[5., -10.], [45., 30.]]),
    ] {
        let area = "x='5' width='40' height='20%' viewBox='0 0 10 10'";
        let line = "<line x2='100%' y2='100%'/>";
        let drawing = svg(&format!("<svg {area} preserveAspectRatio='{rule}'>{line}</svg>"));
        assert_eq!(joints(&drawing.batch), [expected]);
    }
}

#[test]
fn use_of_itself_of_nothing_or_of_another_file_is_skipped() {
    let circle = format!("<g id='a'>{}<use href='#b'/></g><use id='b' href='#a'/>", mark(1, ""));
    let others = "<use id='c' href='#c'/><use href='#none'/><use href='other.svg#a'/>";
    let drawing = svg(&(circle + others));
    assert!(!drawing.batch.is_empty() && drawing.batch.path_count() <= 2);
    for words in ["refers to itself", "missing element", "another file"] {
        assert_warns(&drawing, words);
    }
}

#[test]
fn display_none_follows_the_cascade() {
    let sheet = "<style><![CDATA[ /* } */ .off, g > .deep { fill: url(a;b); display: none }
        #on { display: inline } .firm { display: none !important }
        @media print { path { display: none } } ]]></style>";
    let marks = [
        mark(1, "display='none'"),
        mark(2, "style='fill:none; DISPLAY : none'"),
        mark(3, "class='x off' display='inline'"),
        mark(4, "class='off' id='on'"),
        mark(5, "class='off' style='display:inline'"),
        mark(6, "class='firm' style='display:inline'"),
        mark(7, "class='deep'"),
        format!("<g>{}</g>", mark(8, "class='deep'")),
        format!("<g display='none'>{}</g>", mark(9, "display='inline'")),
    ];
    let drawing = svg(&(marks.concat() + sheet));
    assert_eq!(starts(&drawing), [[4., 0.], [5., 0.], [7., 0.]]);
    assert_warns(&drawing, "hidden element is left out (6 times");
}

#[test]
fn visibility_is_inherited_and_can_be_undone() {
    let marks = mark(1, "id='a'") + &mark(2, "visibility='visible'");
    let drawing = svg(&format!("<g visibility='hidden'>{marks}</g><use href='#a' y='3'/>"));
    assert_eq!(starts(&drawing), [[2., 0.], [1., 3.]]);
}

#[test]
fn switch_passes_over_illustrators_private_data() {
    let private = "<foreignObject requiredExtensions='urn:private'/>";
    let drawing = svg(&format!(
        "<switch>{private}<g>{}</g>{}</switch>",
        mark(1, "stroke='red'"),
        mark(2, "")
    ));
    assert_eq!((starts(&drawing), drawing.warnings.len()), (vec![[1., 0.]], 0));
}

#[test]
fn what_is_not_applied_is_counted() {
    let effects = mark(1, "clip-path='url(#c)' mask='url(#m)' style='marker-end:url(#k)'");
    let clip = format!("<clipPath id='c'>{}</clipPath>", mark(2, ""));
    let drawing = svg(&format!("{clip}{effects}\n<text>a</text><text>b</text><image/>"));
    assert_eq!(starts(&drawing), [[1., 0.]]);
    for words in ["clip", "mask", "markers", "image", "paths (2 times, first at line 2)"] {
        assert_warns(&drawing, words);
    }
}

#[test]
fn each_subpath_has_its_id_and_layer() {
    let layer = "<g id='layer1' inkscape:groupmode='layer' inkscape:label='Cut &amp; fold'>";
    let inner = "<g id='g7'><path id='two' d='M0 0h1M0 1h1'/></g></g>";
    let copy = "<g id='Score'><use id='copy' href='#g7'/></g>";
    let drawing = svg(&[&mark(0, ""), layer, inner, copy].concat());
    let names: Vec<_> = drawing.labels.iter().map(|it| it.name.as_deref().unwrap_or("")).collect();
    assert_eq!(names, ["", "two", "two", "copy", "copy"]);
    assert_eq!(layers(&drawing), ["", "Cut & fold", "Cut & fold", "Score", "Score"]);
}

#[test]
fn layers_of_illustrator_and_librecad_go_by_their_shown_name() {
    let groups = ["id='Cut_1' data-name='Cut 1'", "xmlns:lc='urn:lc' lc:layername='Holes'"];
    let body = groups.map(|attributes| format!("<g {attributes}>{}</g>", mark(0, "")));
    assert_eq!(layers(&svg(&body.concat())), ["Cut 1", "Holes"]);
}
