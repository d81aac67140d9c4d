//! Reads files, and measures what is in a batch.

use casteljau::Batch;
use casteljau::formats::{Drawing, Effect, ReadError, ReadOptions};
use casteljau::glam::{DVec2, DVec3};

pub const PART: &str = include_str!("../../samples/part.svg");
pub const BRACKET: &str = include_str!("../../samples/bracket.dxf");

pub fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Drawing, ReadError> {
    read_with(name, bytes, ReadOptions::default())
}

pub fn read_with(
    name: &str,
    bytes: impl AsRef<[u8]>,
    options: ReadOptions,
) -> Result<Drawing, ReadError> {
    casteljau::formats::read(bytes.as_ref(), &options.with_name(name))
}

pub fn applying(effects: &[Effect]) -> ReadOptions {
    effects.iter().copied().fold(ReadOptions::default(), ReadOptions::with_effect)
}

pub fn utf16(text: &str) -> Vec<u8> {
    "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
}

pub fn vector(point: &[f64]) -> DVec3 {
    DVec3::new(point[0], point[1], point.get(2).copied().unwrap_or(0.0))
}

/// The points of a path at equal steps of each curve's parameter.
pub fn points(batch: &Batch, path: usize, steps: u32) -> Vec<DVec3> {
    let curves = batch.path_curves(path).map(|index| batch.curve(index).unwrap());
    let mut points = Vec::new();
    for curve in curves {
        let first = u32::from(!points.is_empty());
        points
            .extend((first..=steps).map(|i| vector(&curve.eval(f64::from(i) / f64::from(steps)))));
    }
    points
}

/// For each path, x and y of the ends of its curves.
pub fn joints(batch: &Batch) -> Vec<Vec<[f64; 2]>> {
    let flat = |path| points(batch, path, 1).iter().map(|point| [point.x, point.y]).collect();
    (0..batch.path_count()).map(flat).collect()
}

pub fn starts(drawing: &Drawing) -> Vec<[f64; 2]> {
    joints(&drawing.batch).iter().map(|path| path[0]).collect()
}

pub fn layers(drawing: &Drawing) -> Vec<&str> {
    let layer = |path: usize| drawing.labels.get(path)?.layer.as_deref();
    (0..drawing.batch.path_count()).map(|path| layer(path).unwrap_or("")).collect()
}

/// The colour of each path as `#rrggbb`, or nothing.
pub fn colours(drawing: &Drawing) -> Vec<String> {
    let colour = |path: usize| Some(drawing.labels.get(path)?.colour?.to_string());
    (0..drawing.batch.path_count()).map(|path| colour(path).unwrap_or_default()).collect()
}

pub fn closed(drawing: &Drawing) -> Vec<bool> {
    (0..drawing.batch.path_count()).map(|path| drawing.batch.is_closed(path)).collect()
}

pub fn distance_to_segment(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    let share = if a == b { 0.0 } else { (point - a).dot(b - a) / a.distance_squared(b) };
    point.distance(a.lerp(b, share.clamp(0.0, 1.0)))
}

/// The angle by which a path turns about a point, counter-clockwise where y is up.
pub fn winding(batch: &Batch, path: usize, centre: [f64; 2]) -> f64 {
    let spoke = |point: &DVec3| point.truncate() - DVec2::from(centre);
    let angle = |[a, b]: [DVec2; 2]| a.perp_dot(b).atan2(a.dot(b));
    points(batch, path, 8).windows(2).map(|pair| angle([spoke(&pair[0]), spoke(&pair[1])])).sum()
}

#[track_caller]
pub fn assert_near<const N: usize>(found: impl Into<[f64; N]>, expected: impl Into<[f64; N]>) {
    let (found, expected) = (found.into(), expected.into());
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-12 * b.abs().max(1.0);
    assert!(found.iter().zip(&expected).all(is_near), "{found:?} is not {expected:?}");
}

/// Asserts that the paths are these stretches of x, to the precision of an arc length.
#[track_caller]
pub fn assert_stretches(drawing: &Drawing, expected: &[[f64; 2]]) {
    let stretch = |path: &Vec<[f64; 2]>| [path[0][0], path[path.len() - 1][0]];
    let found: Vec<_> = joints(&drawing.batch).iter().map(stretch).collect();
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    let is_same = found.len() == expected.len() && pairs.all(|(a, b)| (a - b).abs() < 1e-7);
    assert!(is_same, "{found:?} is not {expected:?}");
}

/// Asserts that a path lies on the ellipse of these radii along x and y, and turns by `sweep`.
#[track_caller]
pub fn assert_arc(batch: &Batch, path: usize, centre: [f64; 2], radii: [f64; 2], sweep: f64) {
    for point in points(batch, path, 16) {
        let unit = (point.truncate() - DVec2::from(centre)) / DVec2::from(radii);
        assert_near([unit.length()], [1.0]);
    }
    assert_near([winding(batch, path, centre)], [sweep]);
}

#[track_caller]
pub fn assert_same(found: &Drawing, expected: &Drawing) {
    let curves = |batch: &Batch| Vec::from_iter((0..batch.curve_count()).map(|i| batch.curve(i)));
    assert!(!expected.batch.is_empty());
    assert_eq!(curves(&found.batch), curves(&expected.batch));
    assert_eq!(found.labels, expected.labels);
    assert_eq!(found.millimetres_per_unit, expected.millimetres_per_unit);
}

#[track_caller]
pub fn assert_warns(drawing: &Drawing, words: &str) {
    let warnings = &drawing.warnings;
    assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?} lack {words:?}");
}

#[track_caller]
pub fn assert_refused(result: Result<Drawing, ReadError>, words: &str) {
    let message = result.map(|drawing| drawing.warnings).unwrap_err().to_string();
    assert!(message.contains(words), "{message:?} lacks {words:?}");
}
