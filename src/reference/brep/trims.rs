//! Which parameters a face's trims keep, by dense polygons along them.

use glam::DVec2;

use crate::geometry::{Batch, Trim};
use crate::reference::{de_casteljau, push_homogeneous};

/// The chords of each Bézier curve that is not straight.
const CHORDS: usize = 128;

/// The segments of each loop, in any direction.
pub(super) struct Loops(pub Vec<(Vec<[DVec2; 2]>, Trim)>);

impl Loops {
    pub fn new(trims: &[(Batch, Trim)]) -> Self {
        let segments = |curves: &Batch| {
            let mut segments = Vec::new();
            for curve in (0..curves.curve_count()).filter_map(|index| curves.curve(index)) {
                let mut rows = Vec::new();
                for (index, point) in curve.control_points().enumerate() {
                    push_homogeneous(
                        &mut rows,
                        point,
                        curve.weights().map_or(1.0, |it| it[index]),
                        &[0.0; 2],
                        1.0,
                    );
                }
                let steps = if curve.degree() > 1 { CHORDS } else { 1 };
                let point = |step: usize| {
                    let (mut rows, t) = (rows.clone(), step as f64 / steps as f64);
                    de_casteljau(&mut rows, 3, 1.0 - t, t);
                    DVec2::new(rows[0], rows[1]) / rows[2]
                };
                segments
                    .extend((0..=steps).map(point).collect::<Vec<_>>().array_windows().copied());
            }
            segments
        };
        Self(trims.iter().map(|(curves, trim)| (segments(curves), *trim)).collect())
    }

    /// Whether `at` is kept. A ray can slip between ends that nearly meet, so three directions vote.
    pub fn keep(&self, at: DVec2) -> bool {
        let is_inside = |segments: &[[DVec2; 2]]| {
            let is_odd = |&angle: &f64| {
                let turned = segments
                    .iter()
                    .map(|ends| ends.map(|end| DVec2::from_angle(angle).rotate(end - at)));
                turned
                    .filter(|[a, b]| {
                        (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(*b) > 0.0) == (b.y > 0.0)
                    })
                    .count()
                    % 2
                    == 1
            };
            [0.3, 2.4, 4.5].into_iter().filter(is_odd).count() >= 2
        };
        let count = |kind: Trim| {
            self.0.iter().filter(|(segments, own)| *own == kind && is_inside(segments)).count()
        };
        let is_whole = self.0.iter().all(|(_, kind)| *kind == Trim::Cut);
        (is_whole || count(Trim::EvenOdd) % 2 == 1 || count(Trim::Keep) > 0)
            && count(Trim::Cut) == 0
    }

    /// The point of the loops that is nearest to `at`, when (u, v) is multiplied by `scale`.
    pub fn nearest(&self, at: DVec2, scale: DVec2) -> DVec2 {
        let foot = |&[a, b]: &[DVec2; 2]| {
            let share = ((at - a) * scale).dot((b - a) * scale)
                / (((b - a) * scale).length_squared() + f64::MIN_POSITIVE);
            a.lerp(b, share.clamp(0.0, 1.0))
        };
        let feet = self.0.iter().flat_map(|(segments, _)| segments).map(foot);
        feet.min_by(|a, b| ((a - at) * scale).length().total_cmp(&((b - at) * scale).length()))
            .unwrap_or(at)
    }
}
