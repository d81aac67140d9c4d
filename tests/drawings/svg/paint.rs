//! Colours, and what fill and stroke say of a shape.

use casteljau::formats::Effect;

use super::{applied, svg};
use crate::probe::{assert_warns, closed, colours, joints};

fn corner(attributes: &str) -> String {
    format!("<path d='M1 1h4v3' {attributes}/>")
}

#[test]
fn colour_is_the_strokes_or_else_the_fills() {
    for (attributes, expected) in [
        ("", ""),
        ("fill='#0aF'", "#00aaff"),
        ("fill='blue' stroke='rgb(255, 128, 0)'", "#ff8000"),
        ("fill='blue' stroke='none'", "#0000ff"),
        ("stroke='red' style='stroke: hsl(120, 100%, 50%)'", "#00ff00"),
        ("stroke='currentColor' color='Teal'", "#008080"),
        ("stroke='rebeccapurple'", "#663399"),
        ("stroke='rgb(1 2 3 / 50%)'", "#010203"),
        ("stroke='oklch(1 0 0)'", "#ffffff"),
        ("stroke='#102030 device-cmyk(1, 1, 0, 0)'", "#102030"),
        ("style='stroke: light-dark(rgb(1, 2, 3), white)'", "#010203"),
        ("style='stroke: #369; stroke: color(display-p3 .2 .4 .6)'", "#336699"),
        ("style='stroke: var(--pen, rgb(0, 0, 9))'", "#000009"),
        ("stroke='url(#gradient)' fill='blue'", ""),
        ("stroke='url(#missing) red'", "#ff0000"),
        ("stroke='red' stroke-width='0' fill='none'", "#ff0000"),
    ] {
        let drawing = svg(&format!("<linearGradient id='gradient'/>{}", corner(attributes)));
        assert_eq!(colours(&drawing), [expected], "{attributes}");
    }
}

#[test]
fn colour_is_inherited_through_groups_and_use() {
    let shapes = [corner("id='a'"), corner("class='b'"), corner("stroke='nonsense'")].concat();
    let copy = "<use href='#a' stroke='blue'/>";
    let drawing =
        svg(&format!("<style>.b {{ stroke: lime }}</style><g stroke='red'>{shapes}</g>{copy}"));
    assert_eq!(colours(&drawing), ["#ff0000", "#00ff00", "#ff0000", "#0000ff"]);
}

#[test]
fn colour_that_is_lost_and_a_stroke_without_width_get_warnings() {
    assert_warns(&svg(&corner("stroke='nonsense'")), "colour that cannot be read");
    assert_warns(&svg(&corner("style='display: var(--shown)'")), "CSS variable");
    let hairline = corner("fill='none' stroke='red' stroke-width='0'");
    assert_warns(&applied(&[Effect::Paint], &hairline), "stroke of width 0 is left out");
}

#[test]
fn shape_without_paint_is_left_out_on_request() {
    for attributes in [
        "fill='none'",
        "fill='transparent'",
        "fill-opacity='0' stroke='red' stroke-width='0'",
        "stroke='red' opacity='0'",
    ] {
        assert!(applied(&[Effect::Paint], &corner(attributes)).batch.is_empty(), "{attributes}");
        assert_eq!(closed(&svg(&corner(attributes))), [false]);
        assert_warns(&svg(&corner(attributes)), "--apply paint");
    }
    assert!(applied(&[Effect::Paint], "<line x2='5' fill='red'/>").batch.is_empty());
}

#[test]
fn fill_without_a_stroke_is_closed_on_request() {
    let filled = applied(&[Effect::Paint], &corner(""));
    assert_eq!(joints(&filled.batch), [[[1., 1.], [5., 1.], [5., 4.], [1., 1.]]]);
    assert_eq!((closed(&filled), filled.warnings.len()), (vec![true], 0));
    assert_eq!(closed(&applied(&[Effect::Paint], &corner("stroke='red'"))), [false]);
    assert_warns(&svg(&corner("")), "--apply paint");
}

#[test]
fn closed_subpath_without_length_is_a_dot_where_caps_show() {
    let with = |cap| svg(&format!("<path stroke='red' stroke-linecap='{cap}' d='M3 4z'/>"));
    assert_eq!(joints(&with("round").batch), [[[3., 4.], [3., 4.]]]);
    assert!(with("butt").batch.is_empty());
}
