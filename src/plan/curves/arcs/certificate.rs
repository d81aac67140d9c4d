//! Proves that a circular arc and consecutive pieces of curves are within a tolerance of each other.
//!
//! Lengths are in units of the tolerance. Method: docs/tolerance.md, "Arcs".

use glam::{DVec2, DVec3};

use crate::geometry::homogeneous::de_casteljau;
use crate::geometry::rounding::{self, PASS_FRACTION, UNIT_F64};
use crate::geometry::{CurveParameter, CurveRef, Homogeneous, MAX_DEGREE};

/// How often a piece is halved where its control points alone do not prove the bound.
const MAX_HALVINGS: u32 = 3;

/// Bounds the rounding of taking a point to an arc's frame and of the circle's equation there, as a
/// multiple of the unit roundoff times the size of the arc and of the point.
const ARC_ROUNDING: f64 = 64.0;

/// A smaller bulge is rounding error, and its radius would only trouble a machine.
const STRAIGHT: f64 = 1e-12;

/// The part of a curve between two vertices of its polyline.
pub(super) struct Piece {
    /// The first of those vertices, in the curve's own unit.
    origin: DVec2,
    /// The control points as (w·(P − `origin`), w).
    points: Homogeneous<DVec3>,
    /// Bounds how far rounding has moved the piece off its curve, and its ends off the vertices. It is
    /// infinite if a weight is not positive.
    error: f64,
}

impl Piece {
    pub fn new(
        curve: CurveRef,
        [from, to]: [CurveParameter; 2],
        ends: [DVec2; 2],
        tolerance: f64,
    ) -> Self {
        // The recurrence leaves the part after its parameter, so the second cut is made backwards.
        let mut rows = curve.to_homogeneous_with_sizes(tolerance.recip());
        for t in [from.t, if from.s > 0.0 { to.s / from.s } else { 0.0 }] {
            de_casteljau(&mut rows.values, 5, t);
            rows.values.as_chunks_mut::<5>().0.reverse();
        }
        let start = (ends[0] - DVec2::from_slice(curve.first())) / tolerance;
        let (mut points, mut size) = (Vec::with_capacity(rows.counts[0]), 0.0f64);
        for &[x, y, point_size, weight_size, weight] in rows.values.as_chunks().0 {
            let point = DVec2::new(x, y) / weight;
            let own = (point_size + point.length() * weight_size) / weight;
            size = if own >= 0.0 && weight > 0.0 { size.max(own) } else { f64::INFINITY };
            points.push(((point - start) * weight).extend(weight));
        }
        let misses = divided(points[0]).length()
            + divided(points[points.len() - 1]).distance((ends[1] - ends[0]) / tolerance);
        let stored = (rounding::OF_CONVERSION + 4.0) * ends[0].abs().element_sum() / tolerance;
        let cut = rounding::of_certificate(curve.degree(), 2, true) * size;
        let error = misses + UNIT_F64 * (cut + stored);
        Self { origin: ends[0], points: Homogeneous::new(1, points), error }
    }
}

fn divided(point: DVec3) -> DVec2 {
    point.truncate() / point.z
}

/// An arc, in a frame that has the middle of its chord at the origin and its end on the x axis.
pub(super) struct CircularArc {
    /// The tangent of a quarter of the angle by which it turns left.
    pub bulge: f64,
    start: DVec2,
    tolerance: f64,
    /// The rotation into the frame.
    rotation: DVec2,
    half_chord: f64,
    curvature: f64,
    /// The cosine of half the angle by which it turns.
    cosine: f64,
}

impl CircularArc {
    /// The arc between two points that differ, through the point at `t` of `piece`.
    pub fn through(
        [start, end]: [DVec2; 2],
        piece: &Piece,
        t: f64,
        tolerance: f64,
    ) -> Option<Self> {
        let mut level = piece.points.values.clone();
        de_casteljau(&mut level, 1, t);
        let chord = (end - start) / tolerance;
        let first = (piece.origin - start) / tolerance + divided(level[0]);
        // By the inscribed angle theorem, the two chords turn by half of the arc's angle.
        let bulge = (first.perp_dot(chord).atan2(first.dot(chord - first)) / 2.0).tan();
        let bulge = if bulge.abs() < STRAIGHT { 0.0 } else { bulge };
        let (half_chord, square) = (chord.length() / 2.0, bulge * bulge);
        let curvature = 2.0 * bulge / (1.0 + square) / half_chord;
        let cosine = (1.0 - square) / (1.0 + square);
        let rotation = chord.with_y(-chord.y) / (2.0 * half_chord);
        let arc = Self { bulge, start, tolerance, rotation, half_chord, curvature, cosine };
        curvature.is_finite().then_some(arc)
    }

    /// Whether the arc and `pieces`, which lead from its start to its end, are within the tolerance of
    /// each other.
    pub fn covers(&self, pieces: &[Piece]) -> bool {
        let stretch = 1.0 + self.bulge * self.bulge;
        // SVG stores the radius, from which a reader finds the centre of a half circle only roughly.
        let centre = (16.0 * UNIT_F64 / self.cosine.abs()).min(4.0 * UNIT_F64.sqrt());
        let own_error = self.half_chord * stretch * (centre + ARC_ROUNDING * UNIT_F64 * stretch);
        let (mut turned, mut points) = (0.0, Homogeneous::default());
        for piece in pieces {
            let origin = (piece.origin - self.start) / self.tolerance;
            let in_frame = |point: &DVec3| {
                let moved = self.rotation.rotate(point.truncate() + origin * point.z);
                (moved - DVec2::X * self.half_chord * point.z).extend(point.z)
            };
            points.counts = piece.points.counts;
            points.values.clear();
            points.values.extend(piece.points.values.iter().map(in_frame));
            let size = points.values.iter().map(|it| divided(*it).length()).fold(0.0, f64::max);
            let error =
                piece.error + ARC_ROUNDING * UNIT_F64 * size * (1.0 + size * self.curvature.abs());
            // With a radius near the tolerance, the band about the circle would hold its centre.
            let limit = (PASS_FRACTION - own_error).min(0.5 / self.curvature.abs()) - 8.0 * error;
            if !(limit > 0.0 && error.is_finite()) {
                return false;
            }
            let bound = limit * (1.0 - self.curvature.abs() * limit / 2.0);
            match self.turn_along(&points, bound, error, 0) {
                Some(angle) => turned += angle,
                None => return false,
            }
        }
        // The pieces end where the arc does, so the angles can differ only by whole turns.
        (turned - 4.0 * self.bulge.atan()).abs() < 1.0
    }

    /// The direction of the arc at its point that is nearest to `point`.
    fn tangent(&self, point: DVec2) -> DVec2 {
        DVec2::new(self.cosine - self.curvature * point.y, self.curvature * point.x).normalize()
    }

    /// The angle by which the arc turns beside a curve, if the curve stays between the arc's normals
    /// through its ends, give or take `slack`, and the circle's equation stays within `bound` on it.
    fn turn_along(
        &self,
        curve: &Homogeneous<DVec3>,
        bound: f64,
        slack: f64,
        halvings: u32,
    ) -> Option<f64> {
        let points = &curve.values[..];
        let [first, last] = [points[0], points[points.len() - 1]].map(divided);
        let is_near = |end: DVec2| self.equation(end.extend(1.0), end.extend(1.0)).abs() <= bound;
        if !is_near(first) || !is_near(last) {
            return None;
        }
        let [leaving, arriving] = [first, last].map(|end| self.tangent(end));
        let is_between = |point: DVec2| {
            (point - first).dot(leaving) >= -slack && (point - last).dot(arriving) <= slack
        };
        if points.iter().all(|it| is_between(divided(*it))) && self.is_in_band(points, bound) {
            return Some(leaving.perp_dot(arriving).atan2(leaving.dot(arriving)));
        }
        if halvings == MAX_HALVINGS {
            return None;
        }
        curve
            .split(0, 0.5)
            .iter()
            .map(|half| self.turn_along(half, bound, slack, halvings + 1))
            .sum()
    }

    /// The polar form of the circle's equation. For a point of weight 1, given twice, it is about the
    /// signed distance from the circle.
    fn equation(&self, a: DVec3, b: DVec3) -> f64 {
        let power = a.x * b.x + a.y * b.y - self.half_chord * self.half_chord * a.z * b.z;
        (self.curvature * power - self.cosine * (a.y * b.z + b.y * a.z)) / 2.0
    }

    /// Whether the equation is within `bound` along a curve. There it is a rational function of twice
    /// the degree, which lies between its least and greatest Bézier ordinate.
    fn is_in_band(&self, points: &[DVec3], bound: f64) -> bool {
        let (degree, mut binomial) = (points.len() - 1, 1.0);
        let (mut short, mut long) = ([DVec3::ZERO; 4], None);
        let scaled: &mut [_] =
            if degree < 4 { &mut short } else { long.insert([DVec3::ZERO; MAX_DEGREE + 1]) };
        for (index, point) in points.iter().enumerate() {
            scaled[index] = *point * (binomial / points[0].z);
            binomial *= (degree - index) as f64 / (index + 1) as f64;
        }
        (1..2 * degree).all(|sum| {
            let pairs = (sum.saturating_sub(degree)..=sum.min(degree))
                .map(|index| (scaled[index], scaled[sum - index]));
            let total: DVec2 = pairs.map(|(a, b)| DVec2::new(self.equation(a, b), a.z * b.z)).sum();
            (total.x / total.y).abs() <= bound
        })
    }
}
