//! Thousands of damaged copies of each format: every one is read, or refused with a cause.

use casteljau::formats::{Effect, ReadError, ReadOptions, read, read_view};
use fastrand::Rng;

use crate::font_files::{collection, compact, sfnt, true_type, variable, woff, woff2};
use crate::specimens;

const COPIES: usize = 3000;

const SPLINTERS: [&str; 20] = [
    "0",
    "-1",
    "65",
    "4294967296",
    "1e308",
    "1e-320",
    "nan",
    "inf",
    "\n",
    "\r",
    ",",
    ";",
    "\"",
    "[",
    "]",
    "{",
    "}",
    "#",
    "\0",
    "é",
];

fn damage(rng: &mut Rng, bytes: &mut Vec<u8>) {
    let start = rng.usize(..=bytes.len());
    let range = start..(start + rng.usize(..12)).min(bytes.len());
    match rng.u8(..8) {
        0 => bytes.truncate(start),
        1 => drop(bytes.drain(range)),
        2 => drop(bytes.splice(start..start, bytes[range].repeat(rng.usize(1..40)))),
        3 | 4 => drop(bytes.splice(start..start, rng.choice(SPLINTERS).unwrap().bytes())),
        // These keep the offsets of a binary file.
        5 => bytes[range].fill(rng.choice([0, 0xff, b'0', b'9']).unwrap()),
        _ => bytes[range].iter_mut().take(1).for_each(|byte| *byte ^= 1 << rng.u8(..8)),
    }
}

/// Reads a copy as curves or surfaces, with options drawn at random.
fn as_drawing(rng: &mut Rng, name: &str, copy: &[u8]) -> Result<(), ReadError> {
    let options = ReadOptions::default().with_name(if rng.bool() { name } else { "" });
    let options = if rng.bool() { options.with_text("DED") } else { options };
    let options = if rng.bool() { options.with_effect(Effect::Shaping) } else { options };
    let options =
        if name == "variable.ttf" { options.with_variation("wght", 600.0) } else { options };
    let drawing = read(copy, &options)?;
    let labels = drawing.labels.len();
    assert!(labels == 0 || labels == drawing.batch.path_count(), "{copy:?}");
    Ok(())
}

fn as_view(_: &mut Rng, _: &str, copy: &[u8]) -> Result<(), ReadError> {
    let view = read_view(copy)?;
    let finite = view.matrix().as_flattened().iter().all(|entry| entry.is_finite());
    assert!(finite && !view.size().contains(&0), "{copy:?}");
    Ok(())
}

fn survive(
    specimens: Vec<(&str, Vec<u8>)>,
    reader: fn(&mut Rng, &str, &[u8]) -> Result<(), ReadError>,
) {
    for (seed, (name, sound)) in specimens.into_iter().enumerate() {
        let (mut rng, mut refused) = (Rng::with_seed(seed as u64), 0);
        for _ in 0..COPIES {
            let mut copy = sound.clone();
            (0..rng.u8(1..4)).for_each(|_| damage(&mut rng, &mut copy));
            if let Err(error) = reader(&mut rng, name, &copy) {
                assert!(!error.cause().is_empty(), "{copy:?}");
                refused += 1;
            }
        }
        assert!((1..COPIES).contains(&refused), "{name}: {refused} copies were refused");
    }
}

#[test]
fn damaged_curves_cause_no_panic() {
    survive(specimens::curves(), as_drawing);
}

#[test]
fn damaged_surfaces_cause_no_panic() {
    survive(specimens::surfaces(), as_drawing);
}

#[test]
fn damaged_solids_and_trims_cause_no_panic() {
    let trimmed = r#"{"surfaces": [{"points": [[[0, 0, 0], [0, 1, 0]], [[1, 0, 0], [1, 1, 1]]],
        "trims": [[{"points": [[0, 0], [1, 0], [1, 1]], "weights": [1, 2, 1]}, {"points": [[1, 1], [0, 0]]}]]}]}"#;
    survive(
        vec![
            ("hub.step", include_bytes!("../../samples/hub.step").into()),
            ("trimmed.json", trimmed.into()),
        ],
        as_drawing,
    );
}

#[test]
fn damaged_fonts_and_archives_cause_no_panic() {
    let archive = specimens::gzip(specimens::CURVE_TEXTS[0].1.as_bytes());
    let composite = true_type(501, Some(5461));
    let files = vec![
        ("a.ttc", collection()),
        ("a.json.gz", archive),
        ("a.otf", sfnt(&compact([[0.5, 0.0], [9.0, 0.0], [0.0, 7.0]]), 0)),
        ("variable.ttf", sfnt(&variable(), 0)),
        ("a.woff", woff(&composite)),
        ("a.woff2", woff2(&composite)),
    ];
    survive(files, as_drawing);
}

#[test]
fn damaged_views_cause_no_panic() {
    survive(specimens::VIEW_TEXTS.map(|text| ("view.json", text.into())).into(), as_view);
}
