//! Fonts: their outlines, containers and instances, and text that is set in them.

use casteljau::formats::{Drawing, Effect, ReadError, ReadOptions, read};

use crate::font_files::{collection, compact, sfnt, true_type, variable, woff, woff2};
use crate::specimens::control_points;

const DEJAVU: &str = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf";

fn plain() -> Vec<u8> {
    sfnt(&true_type(500, None), 0)
}

fn outline([x, y]: [f64; 2], height: f64) -> [Vec<[f64; 2]>; 2] {
    [vec![[x, y], [x + 200.0, y + height], [x + 400.0, y]], vec![[x + 400.0, y], [x, y]]]
}

fn face(index: u32) -> Result<Drawing, ReadError> {
    read(&collection(), &ReadOptions::default().with_face(index))
}

#[test]
fn every_glyph_is_a_closed_path_at_the_origin() {
    let drawing = read(&plain(), &ReadOptions::default()).unwrap();
    assert_eq!(control_points(&drawing), outline([0.0; 2], 500.0));
    assert!(drawing.batch.is_closed(0) && !drawing.y_down);
}

#[test]
fn text_is_set_by_advances_and_lines_and_missing_characters_are_named() {
    let drawing = read(&plain(), &ReadOptions::default().with_text("D?D\nD")).unwrap();
    let origins = [[0.0, 0.0], [900.0, 0.0], [0.0, -1000.0]];
    assert_eq!(control_points(&drawing), origins.map(|origin| outline(origin, 500.0)).concat());
    assert!(drawing.warnings[0].contains("1, \"?\""), "{:?}", drawing.warnings);
}

#[test]
fn long_text_keeps_its_order_across_threads() {
    let options = ReadOptions::default().with_text("D".repeat(2000));
    let expected = (0..2000).flat_map(|index| outline([600.0 * f64::from(index), 0.0], 500.0));
    let drawing = read(&plain(), &options).unwrap();
    assert_eq!(control_points(&drawing), expected.collect::<Vec<_>>());
}

#[test]
fn a_collection_gives_the_face_that_is_asked_for() {
    assert_eq!(control_points(&face(0).unwrap()), outline([0.0; 2], 500.0));
    assert_eq!(control_points(&face(1).unwrap()), outline([0.0; 2], 700.0));
    assert!(face(2).unwrap_err().cause().contains("no face 2"));
}

#[test]
fn a_cut_font_is_refused() {
    let font = plain();
    let error = read(&font[..font.len() - 8], &ReadOptions::default()).unwrap_err();
    assert!(error.cause().contains("ends before its table `maxp`"), "{error}");
}

#[test]
fn fractions_of_a_charstring_are_kept() {
    let tiny = 1.0 / 65536.0;
    let font = sfnt(&compact([[0.5, -0.25], [9000.0 + tiny, 0.0], [0.0, 7.75]]), 0);
    let corners = [[0.5, -0.25], [9000.5 + tiny, -0.25], [9000.5 + tiny, 7.5]];
    let sides = [0, 1, 2].map(|side| [corners[side], corners[(side + 1) % 3]]);
    assert_eq!(control_points(&read(&font, &ReadOptions::default()).unwrap()), sides);
}

#[test]
fn a_scaled_component_is_exact() {
    let font = sfnt(&true_type(501, Some(5461)), 0);
    let placed = |[x, y]: [f64; 2]| [x * 5461.0 / 16384.0, y * 5461.0 / 16384.0 + 30_000.0];
    let expected = outline([0.0; 2], 501.0).map(|it| Vec::from_iter(it.into_iter().map(placed)));
    assert_eq!(
        control_points(&read(&font, &ReadOptions::default().with_text("E")).unwrap()),
        expected
    );
}

#[test]
fn web_fonts_read_like_the_font_within() {
    for tables in [true_type(500, Some(8192)), compact([[1.0, 2.0], [3.5, 0.0], [0.0, 4.0]])] {
        let outlines =
            |file: &[u8]| read(file, &ReadOptions::default()).map(|it| control_points(&it));
        for file in [woff(&tables), woff2(&tables)] {
            assert_eq!(outlines(&file).unwrap(), outlines(&sfnt(&tables, 0)).unwrap());
            assert!(outlines(&file[..file.len() - 9]).unwrap_err().cause().contains("WOFF"));
        }
    }
}

#[test]
fn a_variation_picks_an_instance_within_the_axis() {
    let at = |axis, value| {
        read(&sfnt(&variable(), 0), &ReadOptions::default().with_variation(axis, value))
    };
    for (value, height, is_clamped) in
        [(400.0, 500.0, false), (475.0, 525.25, false), (900.0, 601.0, true)]
    {
        let drawing = at("wght", value).unwrap();
        assert_eq!(control_points(&drawing), outline([0.0; 2], height));
        assert_eq!(drawing.warnings.concat().contains("clamped to 700"), is_clamped);
    }
    assert!(at("wdth", 1.0).unwrap_err().cause().contains("it has wght from 400 to 700"));
}

/// The name and the first x of each glyph of a text in DejaVu Sans, and the warnings.
fn set(text: &str, is_shaped: bool) -> (Vec<(String, f64)>, String) {
    let options = ReadOptions::default().with_text(text);
    let options = if is_shaped { options.with_effect(Effect::Shaping) } else { options };
    let drawing =
        read(&std::fs::read(DEJAVU).expect("install fonts-dejavu-core"), &options).unwrap();
    let points = control_points(&drawing);
    let glyph = |path: usize| {
        let name = drawing.labels[path].name.as_deref().unwrap().to_owned();
        (name, points[drawing.batch.path_curves(path).start][0][0])
    };
    let mut glyphs: Vec<_> = (0..drawing.batch.path_count()).map(glyph).collect();
    glyphs.dedup_by(|next, first| next.0 == first.0);
    (glyphs, drawing.warnings.concat())
}

#[test]
fn shaping_kerns_and_forms_ligatures() {
    let ((loose, warning), (kerned, none)) = (set("AV", false), set("AV", true));
    // The font's table moves V by -131 after A.
    assert_eq!((kerned[0].1, kerned[1].1), (loose[0].1, loose[1].1 - 131.0));
    assert!(warning.contains("--apply shaping") && none.is_empty());
    assert_eq!(set("ﬁ", false).0, set("fi", true).0);
    assert_eq!(set("e\u{301}", true).0, set("é", false).0);
    assert_eq!(set("HIM", false), set("HIM", true));
}

#[test]
fn shaping_turns_only_the_stretches_that_run_leftward() {
    assert_eq!(set("I אב 12", true).0, set("I 12 בא", false).0);
    assert_eq!(set("אב 12", true).0, set("12 בא", false).0);
}
