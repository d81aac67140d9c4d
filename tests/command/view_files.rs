//! The reader of view files.

use casteljau::View;
use casteljau::formats::read_view;
use casteljau::glam::{DMat4, DVec3, dvec3};

use crate::specimens::{VIEW_TEXTS, gzip};

fn view(text: impl AsRef<[u8]>) -> View {
    read_view(text.as_ref()).unwrap()
}

/// A point's x and y from −1 to 1 across the viewport, and its depth from 0 to 1.
fn project(view: View, point: DVec3) -> DVec3 {
    DMat4::from_cols_array_2d(&view.matrix()).project_point3(point)
}

#[test]
fn an_eye_and_a_target_give_a_perspective_without_a_far_plane() {
    // The eye is at (1, 2, 3) and looks along −x with y up, so −z is to the right.
    let view = view(VIEW_TEXTS[0]);
    assert_eq!(view.size(), [800, 400]);
    for (offset, expected) in [
        (dvec3(-0.5, 0.0, 0.0), dvec3(0.0, 0.0, 0.0)),
        (dvec3(-2.0, 2.0, -4.0), dvec3(1.0, 1.0, 0.75)),
        (dvec3(-1e12, -5e11, 0.0), dvec3(0.0, -0.5, 1.0)),
    ] {
        let found = project(view, dvec3(1.0, 2.0, 3.0) + offset);
        assert!(found.distance(expected) < 1e-9, "{found} for {expected}");
    }
}

#[test]
fn by_default_z_is_up_the_angle_is_45_degrees_and_near_is_a_hundredth() {
    let view = view(r#"{"eye": [0, 0, 0], "target": [0, 5, 0], "size": [100, 100]}"#);
    let top = project(view, dvec3(0.0, 1.0, 22.5f64.to_radians().tan()));
    assert!(top.distance(dvec3(0.0, 1.0, 0.99)) < 1e-12, "{top}");
}

#[test]
fn a_matrix_is_read_column_by_column() {
    assert_eq!(project(view(VIEW_TEXTS[1]), dvec3(4.0, 2.0, 0.0)), dvec3(1.0, -0.25, 0.5));
}

#[test]
fn the_encoding_of_a_view_file_does_not_matter() {
    let text = VIEW_TEXTS[0];
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [marked.into_bytes(), wide, gzip(text.as_bytes())] {
        assert_eq!(view(bytes), view(text));
    }
}

#[test]
fn a_bad_view_is_refused_with_the_key_and_the_cause() {
    let [look, matrix] = VIEW_TEXTS;
    for (sound, from, to, place, cause) in [
        (look, "[1, 2, 3]", "[1, 2]", "`eye`, line 1", "3 numbers, x, y and z, but it has 2"),
        (look, "[1, 2, 3]", "[1, 2, 1e999]", "`eye`, line 1", "finite"),
        (look, "[1, 2, 3]", "[-4, 2, 3]", "`target`", "the same point as `eye`"),
        (look, "[0, 1, 0]", "[7, 0, 0]", "`up`", "along the line of sight"),
        (look, "[0, 1, 0]", "[0, 0, 0]", "`up`", "zero"),
        (look, "90", "180", "`fov`, line 2", "below 180"),
        (look, "90", "\"90\"", "`fov`, line 2", "string"),
        (look, "0.5", "0", "`near`, line 2", "positive"),
        (look, "800", "800.5", "`size`, line 2", "800.5 is no whole number of pixels"),
        (look, "400", "0", "`size`, line 2", "from 1"),
        (look, "near", "far", "line 2", "unknown key `far`"),
        (look, "near", "fov", "`fov`, line 2", "twice"),
        (look, r#""eye": [1, 2, 3],"#, "", "", "there is no `eye`"),
        (look, r#", "size": [800, 400]"#, "", "", "there is no `size`"),
        (matrix, "0.5, 1]", "0.5]", "`matrix`, line 1", "16 numbers, column by column"),
        (matrix, "0.25", "0", "`matrix`", "into a line"),
        (matrix, "{", r#"{"fov": 30, "#, "`fov`", "beside `matrix`"),
        ("[1, 2]", "", "", "line 1", "a view such as"),
        (" \n", "", "", "", "the file is empty"),
    ] {
        let text = sound.replacen(from, to, 1);
        let message = read_view(text.as_bytes()).expect_err(&text).to_string();
        assert!(message.starts_with(place) && message.contains(cause), "{message:?} for {text}");
    }
}
