//! Physical size, encodings, broken files and limits.

use super::{file, svg};
use crate::probe::{PART, assert_near, assert_refused, assert_same};
use crate::probe::{layers, read, starts, utf16};

const LINE: &str = "<path d='M1 2h3'/>";

#[test]
fn sample_is_in_millimetres_with_closed_cuts() {
    let drawing = read("part.svg", PART).unwrap();
    assert_eq!(drawing.millimetres_per_unit, Some([1.0; 2]));
    assert!(drawing.y_down && drawing.warnings.is_empty());
    let cuts = layers(&drawing).into_iter().enumerate().filter(|(_, layer)| *layer == "Cut");
    assert_eq!(cuts.map(|(path, _)| drawing.batch.is_closed(path)).collect::<Vec<_>>(), [true; 22]);
}

#[test]
fn viewport_gives_the_physical_size() {
    let px = 25.4 / 96.0;
    for (attributes, expected) in [
        ("width='210mm' height='297mm' viewBox='0 0 210 297'", [1.0; 2]),
        ("width='2in' height='4in' viewBox='0 0 100 100'", [0.508; 2]),
        ("width='72pt' height='1cm' viewBox='0 0 10 10' preserveAspectRatio='none'", [2.54, 1.0]),
        ("height='5cm' viewBox='0,0,10,10'", [5.0; 2]),
        ("width='200' height='200' viewBox='0 0 100 100'", [2.0 * px; 2]),
        ("width='100%' height='100%' viewBox='0 0 7 7'", [px; 2]),
        ("width='210mm' height='297mm'", [px; 2]),
    ] {
        let drawing = read("a.svg", file(attributes, LINE)).unwrap();
        assert_near(drawing.millimetres_per_unit.unwrap(), expected);
        assert_eq!(starts(&drawing), [[1., 2.]]);
    }
}

#[test]
fn page_is_what_the_viewport_shows() {
    let drawing =
        read("a.svg", file("width='4cm' height='2cm' viewBox='5 5 10 10'", LINE)).unwrap();
    assert_eq!(drawing.page, Some([0.0, 5.0, 20.0, 10.0]));
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    let text = file("", "<path id='Жук' d='M1 2\nh3'/>");
    let declared = format!("<?xml version='1.0' encoding='windows-1251'?>{text}");
    let (before, after) = declared.split_once("Жук").unwrap();
    for saved in [
        [before.as_bytes(), b"\xc6\xf3\xea", after.as_bytes()].concat(),
        utf16(&declared),
        format!("\u{feff}\r\n{declared}\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
    ] {
        assert_same(&read("a.svg", saved).unwrap(), &read("a.svg", &text).unwrap());
    }
}

#[test]
fn namespace_may_be_an_entity_a_prefix_or_missing() {
    let uri = "http://www.w3.org/2000/svg";
    for saved in [
        format!("<!DOCTYPE svg [<!ENTITY ns '{uri}'>]><svg xmlns='&ns;'>{LINE}</svg>"),
        format!("<s:svg xmlns:s='{uri}'><s:path d='M1 2h3'/></s:svg>"),
        format!("<svg>{LINE}</svg>"),
    ] {
        assert_eq!(starts(&read("a.svg", saved).unwrap()), [[1., 2.]]);
    }
}

#[test]
fn external_entity_is_not_opened() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("other.xml");
    std::fs::write(&other, LINE).unwrap();
    let saved = format!("<!DOCTYPE svg [<!ENTITY e SYSTEM '{}'>]><svg>&e;</svg>", other.display());
    assert_refused(read("a.svg", saved), "entity");
}

#[test]
fn broken_xml_is_refused_with_its_line() {
    assert_refused(read("a.svg", "<svg>\n<g>\n</svg>"), "line 3");
    assert_refused(read("a.svg", "<html><body/></html>"), "not SVG");
    for length in (200..PART.len() - 2).step_by(97) {
        assert_refused(read("a.svg", &PART[..length]), "cut off");
    }
}

#[test]
fn nesting_stops_at_256_levels() {
    let nested = |depth| format!("{}{LINE}{}", "<g>".repeat(depth), "</g>".repeat(depth));
    assert_eq!(svg(&nested(256)).batch.path_count(), 1);
    for depth in [257, 100_000] {
        assert_refused(read("a.svg", file("", &nested(depth))), "limit of 256");
    }
    let link = |index: u32| format!("<use id='u{}' href='#u{index}'/>", index + 1);
    let forwards: String = (0..9000).map(link).collect();
    let backwards: String = (0..9000).rev().map(link).collect();
    for chain in [forwards, backwards] {
        let body = format!("<circle id='u0' r='1'/>{chain}");
        assert_refused(read("a.svg", file("", &body)), "limit of 256");
    }
}

#[test]
fn exploding_use_is_refused_before_it_is_copied() {
    let level = |i| format!("<g id='g{}'>{}</g>", i + 1, format!("<use href='#g{i}'/>").repeat(10));
    let levels: String = (0..40).map(level).collect();
    let body = format!("<defs><circle id='g0' r='1'/>{levels}</defs><use href='#g40'/>");
    assert_refused(read("a.svg", file("", &body)), "limit of 100 million pieces");
}

#[test]
fn exploding_entities_are_refused_before_they_are_expanded() {
    let level = |i| format!("<!ENTITY e{} '{}'>", i + 1, format!("&e{i};").repeat(30));
    let deep = format!("<!ENTITY e0 'x'>{}", (0..8).map(level).collect::<String>());
    let wide = format!("<!ENTITY e8 '{}'>", "x".repeat(100_000));
    for entities in [&deep, &wide, "<!ENTITY e8 '&e8;'>"] {
        let saved = format!("<!DOCTYPE svg [{entities}]><svg>{}</svg>", "&e8;".repeat(10_000));
        assert_refused(read("a.svg", saved), "limit");
    }
}

#[test]
fn selector_that_backtracks_without_end_is_refused() {
    let sheet = format!("<style>a {}path {{ display: none }}</style>", "g ".repeat(30));
    let body = format!("{sheet}{}{LINE}{}", "<g>".repeat(200), "</g>".repeat(200));
    assert_refused(read("a.svg", file("", &body)), "limit");
}

#[test]
fn nesting_is_counted_by_elements_and_not_by_their_look() {
    let lookalikes = "<!-- <g> --><![CDATA[<g>]]><?pi <g> ?><g id='>' class=\"'\" />".repeat(300);
    assert_eq!(svg(&(lookalikes + LINE)).batch.path_count(), 1);
    let groups = |inner: &str| format!("{}{inner}{}", "<g>".repeat(200), "</g>".repeat(200));
    let saved =
        format!("<!DOCTYPE svg [<!ENTITY e '{}'>]><svg>{}</svg>", groups(""), groups("&e;"));
    assert_refused(read("a.svg", saved), "limit of 256");
    assert_refused(read("a.svg", format!("<svg>{}", "<g>".repeat(300))), "limit of 256");
}

#[test]
fn each_of_many_nested_boxes_is_measured_once() {
    let group =
        "<g style='transform: scale(1.02); transform-box: fill-box; transform-origin: center'>";
    let body = format!("{}<circle cx='7' r='1'/>{}", group.repeat(200), "</g>".repeat(200));
    assert_near(starts(&svg(&body))[0], [7.0 + 1.02f64.powi(200), 0.0]);
}

#[test]
fn thousands_of_icons_may_each_have_a_style_sheet() {
    let icon = |x| {
        let sheet = format!(".a {{ fill: red }} .b, #hidden{x} {{ display: none }}");
        let shapes = format!("<path class='a' d='M0 0h1v1z'/><path id='hidden{x}' d='M5 5h1'/>");
        format!("<svg x='{x}' overflow='visible'><style>{sheet}</style>{shapes}</svg>")
    };
    let expected: Vec<_> = (0..6000).map(|x| [f64::from(x), 0.0]).collect();
    assert_eq!(starts(&svg(&String::from_iter((0..6000).map(icon)))), expected);
}
