//! Font-relative lengths, media queries, and the single transform properties.

use super::{file, svg};
use crate::probe::{assert_near, assert_warns, read, starts};

#[test]
fn rem_is_the_roots_font_size_and_the_shorthand_sets_em() {
    for (font, em) in [("italic bold 12px/30px 'A 5px', serif", 12.0), ("700 50% a", 10.0)] {
        let body = format!("<g style=\"font: {font}\"><line x1='2rem' y1='1em'/></g>");
        let drawing = read("a.svg", file("font-size='20'", &body)).unwrap();
        assert_eq!(starts(&drawing), [[40.0, em]]);
    }
}

#[test]
fn media_queries_see_a_screen_of_the_files_size() {
    for (query, holds) in [
        ("print", false),
        ("not print", true),
        ("print, only screen", true),
        ("screen and (min-width: 200px)", true),
        ("(min-width: 13em)", false),
        ("(max-height:99px)", false),
        ("(100px < width <= 200px) and (orientation: landscape)", true),
        ("(width < 9px) or (not (prefers-color-scheme: dark))", true),
    ] {
        let rule = "line { display: none }";
        for sheet in [
            format!("<style><![CDATA[@media {query} {{ {rule} }}]]></style>"),
            format!("<style media='{}'>{rule}</style>", query.replace('<', "&lt;")),
        ] {
            assert_eq!(svg(&format!("{sheet}<line x2='1'/>")).batch.is_empty(), holds, "{sheet}");
        }
    }
    assert_warns(&svg("<style>@media (hover: none) { a { display: none } }</style>"), "ignored");
}

#[test]
fn translate_rotate_and_scale_apply_in_that_order_before_transform() {
    for (style, expected) in [
        ("translate: 10px 50%", [11.0, 52.0]),
        ("rotate: .25turn", [-2.0, 1.0]),
        ("scale: 2 300%", [2.0, 6.0]),
        ("transform: translate(1px); scale: 3; rotate: 90deg; translate: 10px", [4.0, 6.0]),
        ("scale: 2; transform-origin: 5px 5px", [-3.0, -1.0]),
        ("scale: none", [1.0, 2.0]),
    ] {
        assert_near(starts(&svg(&format!("<path d='M1 2h1' style='{style}'/>")))[0], expected);
    }
}

#[test]
fn nested_rule_gets_a_warning_and_spares_the_declarations_after_it() {
    let drawing = svg("<style>line { .a { scale: 9; x: 1 } scale: 2 }</style><line x1='3'/>");
    assert_eq!(starts(&drawing), [[6.0, 0.0]]);
    assert_warns(&drawing, "ignored");
}

#[test]
fn box_of_a_group_holds_its_invisible_children() {
    let children = "<line x1='10' x2='20'/><line x1='10' x2='50' visibility='hidden'/>";
    let drawing =
        svg(&format!("<g style='transform-box: fill-box; translate: 100%'>{children}</g>"));
    assert_eq!(starts(&drawing), [[50.0, 0.0]]);
}
