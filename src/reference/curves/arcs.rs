//! Measures how far the arcs of a result with bulges are from their curves, at many points of each.

use glam::DVec2;

use crate::geometry::{Batch, CurveParameter};

/// How many steps are taken along each curve's part of an arc, for each degree of the curve.
const STEPS_PER_DEGREE: usize = 32;

/// The largest distance found between an arc and the curves from one parameter to the other, in units
/// of `tolerance`.
pub(super) fn deviation(
    batch: &Batch,
    [from, to]: [CurveParameter; 2],
    [start, end]: [DVec2; 2],
    bulge: f64,
    tolerance: f64,
) -> f64 {
    let chord = (end - start) / tolerance;
    let apex = chord / 2.0 - chord.perp() * (bulge / 2.0);
    let (mut worst, mut to_apex, mut before) = (0.0f64, f64::INFINITY, DVec2::ZERO);
    let (mut rows, mut level) = (Vec::new(), Vec::new());
    for index in from.curve + usize::from(from.s == 0.0)..=to.curve {
        let curve = batch.curve_ref(index);
        let (low, high) = (
            if index == from.curve { from.t } else { 0.0 },
            if index == to.curve { to.t } else { 1.0 },
        );
        let origin = (DVec2::from_slice(curve.first()) - start) / tolerance;
        super::homogeneous_rows(curve, tolerance.recip(), &mut rows);
        let steps = STEPS_PER_DEGREE * curve.degree().max(1);
        for step in 0..=steps {
            let t = low + (high - low) * (step as f64 / steps as f64);
            level.clone_from(&rows);
            crate::reference::de_casteljau(&mut level, 3, 1.0 - t, t);
            let point = origin + DVec2::new(level[0], level[1]) / level[2];
            worst = worst.max(distance_to_arc(point, chord, bulge));
            to_apex = to_apex.min(apex.distance(point) - before.distance(point));
            before = point;
        }
    }
    // Curves that stay near the arc from end to end cover it, unless they cut across its chord.
    worst.max(to_apex)
}

/// The distance from a point to the arc that leads from the origin to `chord`.
fn distance_to_arc(point: DVec2, chord: DVec2, bulge: f64) -> f64 {
    let to_ends = point.length().min(point.distance(chord));
    let Some(along) = chord.try_normalize() else { return to_ends };
    let half_turn = DVec2::from_angle(2.0 * bulge.atan());
    let [leaving, arriving] =
        [half_turn.with_y(-half_turn.y), half_turn].map(|it| it.rotate(along));
    let past = [point.dot(leaving) < 0.0, (point - chord).dot(arriving) > 0.0];
    if if bulge.abs() > 1.0 { past[0] && past[1] } else { past[0] || past[1] } {
        return to_ends;
    }
    // With c the centre and r the radius, |p − c| − r is (|p − c|² − r²) / (|p − c| + r). Both are
    // divided by r, which may be infinite.
    let curvature = 2.0 * half_turn.y / chord.length();
    let excess = curvature * point.length_squared() - 2.0 * point.dot(leaving.perp());
    excess.abs() / ((point * curvature - leaving.perp()).length() + 1.0)
}
