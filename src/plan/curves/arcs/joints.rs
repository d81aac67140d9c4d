//! Decides whether one fitted arc may run over the joint between two curves.

use glam::DVec2;

use crate::geometry::CurveRef;
use crate::geometry::float::plane_length;

/// A joint that turns by more radians than this is a corner. Fonts round their smooth joints to less.
const CORNER: f64 = 0.02;

/// Directions and radii of circular arcs that agree to this share are those of one circle.
const SAME_CIRCLE: f64 = 1e-6;

pub(super) fn is_conic(curve: CurveRef) -> bool {
    curve.degree() == 2 && curve.weights.is_some()
}

pub(super) fn is_circular(curve: CurveRef) -> bool {
    radius(curve).is_some()
}

/// Whether the curves meet smoothly, and neither is a line or an arc that must stay as it is.
pub(super) fn may_span(before: CurveRef, after: CurveRef) -> bool {
    if before.degree() < 2 || after.degree() < 2 || is_conic(before) != is_conic(after) {
        return false;
    }
    let (Some(back), Some(ahead)) = (leaving(before, true), leaving(after, false)) else {
        return false;
    };
    let turn = (back + ahead).length();
    match (radius(before), radius(after)) {
        (Some(a), Some(b)) => turn <= SAME_CIRCLE && (a / b - 1.0).abs() <= SAME_CIRCLE,
        _ => turn <= CORNER,
    }
}

/// The unit vector along which a curve leaves its first point, or else its last point backwards.
fn leaving(curve: CurveRef, from_last: bool) -> Option<DVec2> {
    let index = |step: usize| if from_last { curve.degree() - step } else { step };
    let point = |step: usize| DVec2::from_slice(&curve.points[2 * index(step)..]);
    let offset = |step: usize| match curve.weight(index(step)) {
        0.0 => point(step),
        weight => (point(step) - point(0)) * weight.signum(),
    };
    (1..=curve.degree()).map(offset).find(|it| *it != DVec2::ZERO).map(|it| it / plane_length(it))
}

/// The radius of a conic that is a circular arc, positive in a left turn. Its control polygon then has
/// two equal legs, and its middle weight is the cosine of the angle between a leg and the chord.
fn radius(curve: CurveRef) -> Option<f64> {
    let (&[a, b, c], &[wa, wb, wc]) = (curve.points.as_chunks().0, curve.weights?) else {
        return None;
    };
    let [a, b, c] = [a, b, c].map(DVec2::from);
    let [first, second, chord] = [b - a, c - b, c - a].map(plane_length);
    let (leg, along) = ((b - a) / first, (c - a) / chord);
    let misfit = (first / second - 1.0).abs() + (wb / (wa * wc).sqrt() - leg.dot(along)).abs();
    (misfit <= SAME_CIRCLE).then(|| chord / 2.0 / leg.perp_dot(along))
}
