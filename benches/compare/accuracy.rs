//! How many segments a method gives the curves of a font, and how far those are from the curves.

use kurbo::{BezPath, Line, ParamCurve, ParamCurveNearest, PathSeg};

use crate::font::TOLERANCE;

/// About how many curves are measured.
const SAMPLE: usize = 100_000;

/// Curves from all over the font, each as a path of its own. Lines are left out.
pub fn sample(glyphs: &[BezPath]) -> Vec<BezPath> {
    let curves =
        || glyphs.iter().flat_map(BezPath::segments).filter(|it| !matches!(it, PathSeg::Line(_)));
    let alone = |curve: PathSeg| BezPath::from_path_segments([curve].into_iter());
    curves().step_by((curves().count() / SAMPLE).max(1)).map(alone).collect()
}

pub struct Accuracy {
    /// The mean over the curves.
    pub segments: f64,
    /// The furthest of 200 points on any curve from its polyline, over the tolerance.
    worst: f64,
    /// The share of the curves with a point further than the tolerance.
    missed: f64,
}

impl Accuracy {
    pub const COLUMNS: [&str; 3] = ["Segments a curve", "Worst error", "Curves past T"];

    /// `polyline` gives the vertices for a curve's index.
    pub fn of(curves: &[BezPath], mut polyline: impl FnMut(usize) -> Vec<[f32; 2]>) -> Self {
        let (mut found, share) =
            (Self { segments: 0.0, worst: 0.0, missed: 0.0 }, 1.0 / curves.len() as f64);
        for (index, curve) in curves.iter().flat_map(BezPath::segments).enumerate() {
            let lines: Vec<_> = polyline(index)
                .windows(2)
                .map(|p| Line::new((p[0][0], p[0][1]), (p[1][0], p[1][1])))
                .collect();
            let distance = |i: i32| {
                let point = curve.eval((f64::from(i) + 0.5) / 200.0);
                lines
                    .iter()
                    .map(|line| line.nearest(point, 0.0).distance_sq)
                    .fold(f64::INFINITY, f64::min)
            };
            let error = (0..200).map(distance).fold(0.0, f64::max).sqrt() / TOLERANCE;
            found.segments += lines.len() as f64 * share;
            found.worst = found.worst.max(error);
            found.missed += if error > 1.0 { share } else { 0.0 };
        }
        found
    }

    pub fn cells(&self) -> [String; 3] {
        [
            format!("{:.3}", self.segments),
            format!("{:.3} T", self.worst),
            format!("{:.2} %", 100.0 * self.missed),
        ]
    }
}
