//! Bounds on the distance between a surface and a triangle or a segment whose corners are on it.
//!
//! Method: docs/solids.md, "The proof".

use glam::{DVec2, DVec3};

use super::chart::{Chart, Sample};
use crate::geometry::brep::{CREASE_NEED, Lathe, Surface};
use crate::plan::polygon::rectangle;

/// The most steps along a side at which a spline is sampled.
const MAX_STEPS: usize = 8;

/// A triangle's error is at most `bound`, and was found to be at least `sampled`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Deviation {
    pub bound: f64,
    pub sampled: f64,
}

/// The distance from `point` to the segment between `ends`.
#[inline]
pub(super) fn to_segment(point: DVec3, [from, to]: [DVec3; 2]) -> f64 {
    let along = (point - from).dot(to - from) / ((to - from).length_squared() + f64::MIN_POSITIVE);
    point.distance(from + along.clamp(0.0, 1.0) * (to - from))
}

/// The distance from `point` to a triangle.
fn to_triangle(point: DVec3, [a, b, c]: [DVec3; 3]) -> f64 {
    let (sides, normal) = ([[a, b], [b, c], [c, a]], (b - a).cross(c - a));
    if sides.iter().all(|&[from, to]| (to - from).cross(point - from).dot(normal) > 0.0) {
        return (point - a).dot(normal).abs() / normal.length();
    }
    sides.into_iter().map(|side| to_segment(point, side)).fold(f64::INFINITY, f64::min)
}

/// Half the square of the radius of the least circle around a triangle, where the square of a step
/// (du, dv) is `form.x` du² + `form.y` dv². That is the most of ½ Σ λᵢ λⱼ |pᵢ − pⱼ|² over the triangle.
#[inline]
fn enclosure(form: DVec2, [a, b, c]: [DVec2; 3]) -> f64 {
    let [p, q, r] = [b - a, c - b, a - c].map(|side| form.dot(side * side));
    let longest = p.max(q).max(r);
    if 2.0 * longest >= (p + q + r) * (1.0 - 1e-9) {
        return longest / 8.0 * (1.0 + 1e-6);
    }
    let [p, q, r] = [p, q, r].map(|square| square / longest);
    longest * p * q * r / (4.0 * (p * q + q * r + r * p) - 2.0 * (p * p + q * q + r * r))
}

/// Bounds the error of linear interpolation on a triangle, given bounds on S_uu, S_uv and S_vv.
#[inline]
fn smooth_error(second: DVec3, corners: [DVec2; 3], widths: DVec2) -> f64 {
    // 2 |du dv| ≤ k du² + dv² / k for any k.
    let twist = if widths.min_element() > 0.0 {
        second.y * DVec2::new(widths.y, widths.x) / widths
    } else {
        DVec2::ZERO
    };
    enclosure(DVec2::new(second.x, second.z) + twist, corners)
}

/// Whether turning a triangle's points about a lathe's axis onto the surface reverses it anywhere.
pub(super) fn is_folded(corners: [&Sample; 3]) -> bool {
    let rises = [0, 1, 2]
        .map(|at| corners[at].radius * (corners[(at + 1) % 3].at.y - corners[(at + 2) % 3].at.y));
    let sine = |from: usize, to: usize| (corners[to].at.x - corners[from].at.x).sin();
    let [ab, bc, ca] = [sine(0, 1), sine(1, 2), sine(2, 0)];
    let areas = [
        rises[1] * ab - rises[2] * ca,
        rises[2] * bc - rises[0] * ab,
        rises[0] * ca - rises[1] * bc,
    ];
    areas.into_iter().zip(corners).any(|(area, corner)| area < 0.0 && !corner.is_pole)
}

/// The parameters of a lathe's triangle, with each pole on the meridian of another corner.
pub(super) fn without_poles(corners: [&Sample; 3]) -> [DVec2; 3] {
    let meridian = corners.iter().find(|corner| !corner.is_pole).unwrap_or(&corners[0]).at.x;
    corners.map(|corner| if corner.is_pole { corner.at.with_x(meridian) } else { corner.at })
}

/// Bounds the distance between a flat triangle and the lathe's points that its own are turned onto.
fn sliding_error(lathe: &Lathe, corners: [DVec2; 3], radius: f64) -> f64 {
    enclosure(DVec2::new(radius, lathe.profile.bend()), corners)
}

impl Chart<'_> {
    /// Bounds |S − L| on a triangle that is cut into `steps`² like ones, where L is linear on each and
    /// equals the surface S at their corners.
    pub fn interpolation_error(&self, corners: [DVec2; 3]) -> impl Fn(usize) -> f64 {
        let [low, high] = rectangle(corners);
        let (mut kinked, mut jumps) = (0.0, 0.0);
        let second = match (self.surface, self.spline) {
            (_, Some((spline, derivatives))) => {
                for (axis, range) in [[low.x, high.x], [low.y, high.y]].into_iter().enumerate() {
                    for kink in derivatives.kinks_within(spline, axis, range) {
                        kinked += kink.deviation(range);
                        jumps += kink.jump * (range[1] - range[0]) / 4.0;
                    }
                }
                derivatives.over(spline, low, high).second
            }
            (Surface::Lathe(lathe), _) => {
                let ([[a, da], [b, db]], bend) =
                    ([low.y, high.y].map(|v| lathe.profile.jet(v)), lathe.profile.bend());
                let bulge = bend * (high.y - low.y).powi(2) / 8.0;
                DVec3::new(a.x.max(b.x) + bulge, da.x.abs().max(db.x.abs()) + bulge, bend)
            }
            _ => DVec3::ZERO,
        };
        let smooth = smooth_error(second, corners, high - low);
        move |steps| smooth / (steps * steps) as f64 + kinked.min(jumps / steps as f64)
    }

    /// The [`interpolation_error`](Self::interpolation_error) of a whole segment.
    pub fn crude_error(&self, [from, to]: [DVec2; 2]) -> f64 {
        self.interpolation_error([from, to, to])(1)
    }

    /// Bounds the distance, both ways, between a segment of the surface and its chord. It is sharpened
    /// until it is within `budget` or cannot be. `points` are the surface's at `ends`.
    pub fn segment_error(
        &self,
        ends: [DVec2; 2],
        points: [DVec3; 2],
        budget: f64,
        slides: bool,
    ) -> f64 {
        let [from, to] = ends;
        if let (Surface::Lathe(lathe), true) = (self.surface, slides) {
            let radius = lathe.profile.jet(from.y)[0].x.max(lathe.profile.jet(to.y)[0].x);
            return sliding_error(lathe, [from, to, to], radius);
        }
        let remainder = self.interpolation_error([from, to, to]);
        if self.spline.is_none() || remainder(1) <= budget / 4.0 {
            return remainder(1);
        }
        let steps =
            [2, 4].into_iter().find(|&steps| remainder(steps) <= budget / 6.0).unwrap_or(MAX_STEPS);
        let off = |step: usize| {
            to_segment(self.surface.point(from.lerp(to, step as f64 / steps as f64)), points)
        };
        remainder(1).min((1..steps).map(off).fold(0.0, f64::max) + remainder(steps))
    }

    /// The [`segment_error`](Self::segment_error) of a triangle. If it `slides`, it must not be [folded](is_folded).
    pub fn triangle_error(&self, corners: [&Sample; 3], budget: f64, slides: bool) -> Deviation {
        let (at, points) = (corners.map(|it| it.at), corners.map(|it| it.point));
        if let Surface::Lathe(lathe) = self.surface {
            let radius = corners.iter().fold(0.0, |max, it| it.radius.max(max));
            let bound = if slides {
                sliding_error(lathe, without_poles(corners), radius)
            } else {
                self.interpolation_error(at)(1)
            };
            return Deviation { bound, sampled: bound };
        }
        // A sample on a side is matched with that side, so that the samples' triangles cover this one.
        let sampled_at = |steps: usize, done: usize| {
            let (mut worst, stride) = (0.0_f64, steps / done);
            for (i, j) in (0..=steps).flat_map(|i| (0..=steps - i).map(move |j| (i, j))) {
                if i % stride == 0 && j % stride == 0 || worst > budget {
                    continue;
                }
                let shares = [steps - i - j, i, j];
                let point = self
                    .surface
                    .point((0..3).map(|k| at[k] * shares[k] as f64).sum::<DVec2>() / steps as f64);
                worst = worst.max(match shares.iter().position(|&share| share == 0) {
                    Some(k) => to_segment(point, [points[(k + 1) % 3], points[(k + 2) % 3]]),
                    None => to_triangle(point, points),
                });
            }
            worst
        };
        let (mut sampled, mut steps) = (sampled_at(2, 1), 2);
        if sampled > budget {
            return Deviation { bound: f64::INFINITY, sampled };
        }
        let remainder = self.interpolation_error(at);
        while sampled + remainder(steps) > budget
            && steps < MAX_STEPS
            && sampled + 1.5 * remainder(MAX_STEPS) <= budget
        {
            (sampled, steps) = (sampled.max(sampled_at(2 * steps, steps)), 2 * steps);
        }
        Deviation { bound: sampled + remainder(steps), sampled }
    }

    /// Bounds how far the curve that a lathe's chord is turned onto is from the segment in (u, v).
    pub fn slide(&self, [from, to]: [DVec2; 2]) -> f64 {
        let (Surface::Lathe(lathe), true) = (self.surface, self.may_slide()) else { return 0.0 };
        let ([a, b], step) = ([from, to].map(|end| lathe.profile.jet(end.y)[0]), (to - from).abs());
        let bulge = lathe.profile.bend() * step.y * step.y / 8.0;
        let length = step.y * lathe.profile.jet(from.y)[1].length();
        0.8 * (a.x - b.x).abs() * (step.x / 2.0).tan()
            + bulge * step.x
            + length * step.x * step.x / 32.0
    }

    /// Of the kinks that a segment crosses, the one that most needs a vertex on it, if any does: its axis,
    /// its value, and whether it is a crease.
    pub fn worst_kink(&self, ends: [DVec2; 2], budget: f64) -> Option<(usize, f64, bool)> {
        let ((spline, derivatives), [low, high]) = (self.spline?, rectangle(ends));
        let kinks = (0..2).flat_map(|axis| {
            let range = [low[axis], high[axis]];
            derivatives.kinks_within(spline, axis, range).map(move |kink| {
                let need = kink.deviation(range) * if kink.is_crease { CREASE_NEED } else { 0.5 };
                (need, (axis, kink.value, kink.is_crease))
            })
        });
        kinks.filter(|kink| kink.0 > budget).max_by(|a, b| a.0.total_cmp(&b.0)).map(|kink| kink.1)
    }
}
