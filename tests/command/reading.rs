//! What the readers make of sound and faulty files.

use casteljau::formats::{Drawing, ReadOptions};

use crate::specimens::{self, ARCH, CURVE_TEXTS, assert_refused, control_points, gzip, npy, read};

#[track_caller]
fn assert_arch(name: &str, content: &[u8]) {
    let drawing = read(name, content).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!(control_points(&drawing), [ARCH], "{name}");
    // Only a name in a guessed code page calls for a warning.
    let guessed = content.windows(2).any(|pair| pair == b"\xe9," || pair == b"\xe9\"");
    assert_eq!(drawing.warnings.len(), usize::from(guessed), "{name}: {:?}", drawing.warnings);
}

fn assert_saddle(name: &str, drawing: &Drawing) {
    assert_eq!((drawing.surfaces.patch_count(), drawing.batch.curve_count()), (1, 0), "{name}");
    let (u, v) = (0.25, 0.5);
    let point = drawing.surfaces.patches().next().unwrap().eval(u, v);
    assert_eq!(point, [3.0 * u, 3.0 * v, 9.0 * u * v + 3.0 * u], "{name}");
}

#[test]
fn every_curve_format_is_read_by_its_name_in_any_case_by_its_content_and_compressed() {
    for (name, content) in specimens::curves() {
        for name in [name, &name.to_uppercase(), "unknown.txt", ""] {
            assert_arch(name, &content);
        }
        assert_arch(&format!("{name}.gz"), &gzip(&content));
    }
}

#[test]
fn every_surface_format_is_read_with_v_fastest_by_its_name_and_by_its_content() {
    for (name, content) in specimens::surfaces() {
        assert_saddle(name, &read(name, &content).unwrap());
        assert_saddle(name, &read("", &content).unwrap());
    }
}

#[test]
fn text_reads_the_same_however_it_is_saved() {
    for (name, text) in CURVE_TEXTS {
        let marked = format!("\u{feff}{text}");
        let saved: [Vec<u8>; 10] = [
            marked.clone().into(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            text.chars().map(|c| c as u8).collect(),
            text.replace('\n', "\r").into(),
            format!("\r\n{}", text.replace('\n', "\r\n \r\n")).into(),
            text.replace(' ', "\t").into(),
            text.trim_end().into(),
        ];
        for content in saved {
            assert_arch(name, &content);
            assert_arch("", &content);
        }
    }
}

#[test]
fn weights_and_homogeneous_points_give_the_same_circle() {
    let json = r#"{"curves": [{"points": [[1, 0], [1, 1], [0, 1]], "weights": [1, 1, 2]},
        {"homogeneous": [[1, 0, 1], [1, 1, 1], [0, 2, 2]], "name": "second"}]}"#;
    let drawing = read("a.json", json).unwrap();
    for index in 0..2 {
        let point = drawing.batch.curve(index).unwrap().eval(0.5);
        assert!((point[0] - 0.6).hypot(point[1] - 0.8) < 1e-15, "{point:?}");
    }
    let names: Vec<_> = drawing.labels.iter().map(|label| label.name.as_deref()).collect();
    assert_eq!(names, [None, Some("second")]);
}

#[test]
fn arrays_are_read_in_either_order_precision_and_byte_order() {
    let by_axis = [0.0f32, 1.5, 3.0, 0.0, 2.0, -0.25];
    assert_arch(
        "a.npy",
        &npy(">f4", true, "(1, 3, 2)", by_axis.iter().flat_map(|x| x.to_be_bytes())),
    );
    let two = npy("<i8", false, "(2, 2, 1)", [1i64, 2, 3, -4].iter().flat_map(|x| x.to_le_bytes()));
    assert_eq!(control_points(&read("a.npy", two).unwrap()), [[[1.0], [2.0]], [[3.0], [-4.0]]]);
}

#[test]
fn faulty_json_is_refused_with_its_place_and_cause() {
    assert_refused(
        "a.json",
        &[
            (r#"{"curves": [{"points": [[0]]}, {"wieghts": []}]}"#, "curve 1, line 1"),
            (r#"{"curves": [{"points": [[0]], "wieghts": []}]}"#, "unknown key `wieghts`"),
            (r#"{"kurven": []}"#, "unknown key `kurven`"),
            (r#"{"curves": [{"points": [[0, 0]]}, {"points": [[0, 0, 0]]}]}"#, "dimension is 2"),
            (r#"{"curves": [{"points": [[0], [1]], "weights": [1, -1]}]}"#, "pole"),
            (r#"{"curves": [{"points": []}]}"#, "no control points"),
            (r#"{"surfaces": [{"points": [[[0, 0]]]}]}"#, "surface 0"),
            ("[[0, 0],\n[1, 1, 1]]", "line 2"),
            ("[[0, NaN]]", "finite"),
            ("[[0, 1e999]]", "finite"),
            ("[[0, 0], [1,", "ends early"),
            (&"[".repeat(100_000), "nested"),
        ],
    );
}

#[test]
fn nesting_under_a_key_that_is_passed_over_does_not_overflow_the_stack() {
    let deep = "[".repeat(1_000_000);
    for key in ["delta", "trims"] {
        let json = format!(r#"{{"shape": {{"type": "curve", "data": [{{"{key}": {deep}"#);
        assert_refused("a.json", &[(&json, "line 1")]);
    }
}

#[test]
fn false_counts_are_refused_without_taking_their_memory() {
    assert_refused(
        "a.bcv",
        &[
            ("3\n0 0\n1 1\n", "line 3: the file ends before point 3 of 4"),
            ("1\n0 0\n1 1\n2 2\n", "line 4: there are more lines"),
            ("4000000000\n0 0\n", "limit of 64"),
        ],
    );
    assert_refused("a.bpt", &[("4000000000\n0 0\n0 0 0\n", "patch 2 of 4000000000")]);
    assert_refused(
        "a.bspline",
        &[
            ("1e18\n0 0\n", "ends before point 2"),
            ("1\n0 0\n1e18\n0\n", "ends before knot 2"),
            ("1e18 1e18 1e18 1e18\n0 0 0\n", "ends before point 2"),
        ],
    );
    let indices = "1,".repeat(15);
    assert_refused("", &[(&format!("1\n{indices}2\n1\n0,0,0\n"), "index 2 is outside")]);
    let huge = npy("<f8", false, "(4000000000, 4000000000, 2)", [0; 16]);
    assert!(read("a.npy", huge).unwrap_err().cause().contains("the file ends"));
}

#[test]
fn a_file_past_two_gibibytes_is_refused_before_it_is_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((2 << 30) + 1).unwrap();
    let error = casteljau::formats::read_file(file.path(), &ReadOptions::default()).unwrap_err();
    assert!(error.cause().contains("2 GiB"), "{error}");
}

#[test]
fn a_small_archive_of_more_than_two_gibibytes_is_refused() {
    let archive = gzip(&vec![b' '; 16 << 20]).repeat(129);
    assert!(read("a.json.gz", archive).unwrap_err().cause().contains("2 GiB"));
}

#[test]
fn a_spline_whose_patches_would_not_fit_in_memory_is_refused() {
    let knots: String = (0..365).map(|knot| format!("{knot}\n")).collect();
    let spline = format!("300 300 365 365\n{}{knots}{knots}", "0 0 0\n".repeat(300 * 300));
    assert_refused("a.bspline", &[(&spline, "limit of 100 million control points")]);
}

#[test]
fn trims_that_cannot_be_read_are_refused_unless_they_are_to_be_ignored() {
    let (_, json) =
        specimens::surfaces().into_iter().find(|(name, _)| *name == "geomdl.json").unwrap();
    let json = String::from_utf8(json).unwrap();
    let trimmed = json.replace("\"size_u\"", r#""trims": {"count": 1, "data": [{}]}, "size_u""#);
    assert_refused("a.json", &[(&trimmed, "trim 0")]);
    let options = ReadOptions::default().with_ignore_trims(true);
    let drawing = casteljau::formats::read(trimmed.as_bytes(), &options).unwrap();
    assert_saddle("trimmed", &drawing);
    assert_eq!(drawing.warnings, ["trim curves were ignored: 1"]);
}

#[test]
fn files_of_other_kinds_get_advice() {
    assert_refused("a.dxf", &[("AC1032\0\0", "export it as DXF"), ("", "empty")]);
    assert_refused("", &[("%PDF-1.7", "export it as SVG"), ("Dear Sir", "format is not known")]);
}
