//! The binary form, units, encodings and broken files.

use super::{binary, dxf, file, section};
use crate::probe::{BRACKET, assert_near, assert_refused, assert_same, assert_warns};
use crate::probe::{layers, read, utf16};

const LINE: &str = "0 LINE|10 1|20 2|11 3|21 4";

#[test]
fn sample_is_120_by_90_millimetres() {
    let drawing = read("bracket.dxf", BRACKET).unwrap();
    let bounds = drawing.batch.bounds().unwrap();
    assert_near([bounds.min[0], bounds.min[1], bounds.max[0], bounds.max[1]], [0., 0., 120., 90.]);
    assert_eq!(drawing.millimetres_per_unit, Some([1.0; 2]));
    assert_eq!(layers(&drawing), [["Cut"; 11].as_slice(), &["Bend"; 2]].concat());
    assert!(!drawing.y_down && drawing.warnings.is_empty());
}

#[test]
fn both_binary_forms_read_like_the_text() {
    let every_type =
        "0 LINE|160 1|310 00|420 255|290 1|280 1|10 1|20 2|11 3|21 4|1040 1|1070 -1|1071 1";
    for text in [BRACKET, &file("", every_type)] {
        for is_r12 in [true, false] {
            let drawing = read("a.dxf", binary(text, is_r12)).unwrap();
            assert_same(&drawing, &read("a.dxf", text).unwrap());
        }
    }
}

#[test]
fn text_reads_the_same_however_it_is_saved() {
    let text = BRACKET.replace("  6\nContinuous", "  6\n");
    for saved in [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "\r\r\n").into_bytes(),
        text.replace('\n', " \t\n").into_bytes(),
        text.replace("\nCut\n", "\n\nCut\n\n\n").into_bytes(),
        text.replace('.', ",").into_bytes(),
        text.replace("ENTITIES", "entities").replace("LINE", "Line").into_bytes(),
        format!("\u{feff}\n\n{}\x1a", text.trim_end()).into_bytes(),
        format!("{text}anything").into_bytes(),
        utf16(&text),
    ] {
        assert_same(&read("a.dxf", saved).unwrap(), &read("a.dxf", BRACKET).unwrap());
    }
}

#[test]
fn empty_number_is_absent_and_a_blank_line_is_passed_over() {
    assert_same(&dxf("0 LINE|39 |10 1|20 2|30 |11 3|21 4"), &dxf(LINE));
    let saved = file("", LINE);
    for (at, _) in saved.match_indices('\n') {
        let with_blank = format!("{}\n{}", &saved[..at], &saved[at..]);
        assert_same(&read("a.dxf", with_blank).unwrap(), &dxf(LINE));
    }
}

#[test]
fn z_that_is_only_rounding_leaves_a_drawing_plane() {
    assert_same(&dxf(&format!("{LINE}|30 1e-15|31 -3e-14")), &dxf(LINE));
    assert_eq!(dxf(&format!("{LINE}|30 1e-6")).batch.dimension(), 3);
}

#[test]
fn colours_and_data_of_applications_are_not_geometry() {
    let entity = "0 LINE|62 BYLAYER|102 {APP|10 9|102 }|10 1|20 2|999 note|11 3|21 4|101 Embedded Object|30 9";
    assert_same(&dxf(entity), &dxf(LINE));
}

#[test]
fn insunits_gives_the_physical_size() {
    for (code, expected) in
        [(0, None), (1, Some(25.4)), (6, Some(1e3)), (13, Some(1e-3)), (99, None)]
    {
        let header = section("HEADER", &format!("9 $INSUNITS|70 {code}"));
        let drawing = read("a.dxf", file(&header, LINE)).unwrap();
        assert_eq!(drawing.millimetres_per_unit, expected.map(|length| [length; 2]));
    }
}

#[test]
fn names_follow_the_code_page_and_its_escapes() {
    for (version, page, name, expected) in [
        ("AC1009", "ansi_1251", &b"\xc6\xf3\xea"[..], "Жук"),
        ("AC1015", "ANSI_932", b"\x95\x5c", "表"),
        ("AC1015", "unknown", b"Pi\xe8ce", "Pièce"),
        ("AC1015", "ANSI_1252", "Жук".as_bytes(), "Жук"),
        ("AC1032", "ANSI_1252", "Жук".as_bytes(), "Жук"),
        ("AC1015", "ANSI_1252", br"\U+0416\M+1955C\U+D83D\U+DE00\U+1", "Ж表😀\\U+1"),
    ] {
        let header = section("HEADER", &format!("9 $ACADVER|1 {version}|9 $DWGCODEPAGE|3 {page}"));
        let text = file(&header, &format!("{LINE}|8 @"));
        let (before, after) = text.split_once('@').unwrap();
        let drawing = read("a.dxf", [before.as_bytes(), name, after.as_bytes()].concat()).unwrap();
        assert_eq!(layers(&drawing), [expected]);
    }
}

#[test]
fn file_that_is_cut_anywhere_before_its_last_section_ends_is_refused() {
    for length in 3..BRACKET.rfind("ENDSEC").unwrap() + 5 {
        assert_refused(read("a.dxf", &BRACKET[..length]), "cut off");
    }
    let bytes = binary(BRACKET, false);
    for length in 23..bytes.len() - 7 {
        assert_refused(read("a.dxf", &bytes[..length]), "cut off");
    }
}

#[test]
fn missing_eof_mark_is_only_a_warning() {
    let drawing = read("a.dxf", BRACKET.strip_suffix("  0\nEOF\n").unwrap()).unwrap();
    assert_same(&drawing, &read("a.dxf", BRACKET).unwrap());
    assert_warns(&drawing, "EOF");
}

#[test]
fn other_files_are_refused_by_what_they_are() {
    assert_refused(read("a.dxf", b"AC1032\0\0\0\0\0\0"), "DXF");
    assert_refused(
        read("a.dxf", "0\nSECTION\nhello\n"),
        "line 3: \"hello\" is not a DXF group code",
    );
}
