//! Distances from a point to a triangle and to a patch.

use glam::{DVec2, DVec3};

use super::patch::ExactPatch;

/// The distance from `point` to the triangle: to its plane if above the inside, else to an edge.
pub(in crate::reference) fn to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let edges = [[a, b], [b, c], [c, a]];
    let normal = (b - a).cross(c - a);
    let to_edge = |[from, to]: [DVec3; 2]| {
        let along =
            (point - from).dot(to - from) / (to - from).length_squared().max(f64::MIN_POSITIVE);
        point.distance(from.lerp(to, along.clamp(0.0, 1.0)))
    };
    if edges.iter().all(|&[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
        (point - a).dot(normal).abs() / normal.length()
    } else {
        edges.into_iter().map(to_edge).fold(f64::INFINITY, f64::min)
    }
}

/// An upper bound on the distance from `point` to the patch, by Gauss–Newton descent from the (u,
/// v) `start`. The descent stops once the distance is at most `enough`.
pub(super) fn to_patch(patch: &mut ExactPatch, point: DVec3, start: DVec2, enough: f64) -> f64 {
    let mut at = start;
    let mut jet = patch.jet(at.x, at.y);
    for _ in 0..32 {
        let [found, along_u, along_v] = jet;
        let residual = point - found;
        let distance = point.distance(found);
        if distance <= enough {
            break;
        }
        // Try the Gauss–Newton step, and for borders and poles a step along each axis.
        let rhs = DVec2::new(residual.dot(along_u), residual.dot(along_v));
        let (a, b, c) = (along_u.length_squared(), along_u.dot(along_v), along_v.length_squared());
        let newton = DVec2::new(rhs.x * c - rhs.y * b, rhs.y * a - rhs.x * b) / (a * c - b * b);
        let steps = [newton, DVec2::X * (rhs.x / a), DVec2::Y * (rhs.y / c)];
        let candidates = [1.0, 0.25, 0.03].into_iter().flat_map(|k| steps.map(|step| step * k));
        let closer = candidates.filter(|step| step.is_finite()).find_map(|step| {
            let next = (at + step).clamp(DVec2::ZERO, DVec2::ONE);
            let jet = patch.jet(next.x, next.y);
            (point.distance(jet[0]) < 0.9999 * distance).then_some((next, jet))
        });
        let Some(closer) = closer else { break };
        (at, jet) = closer;
    }
    point.distance(jet[0])
}
