//! The distance in pixels between what a camera shows of a piece of a curve and of its segment.
//!
//! Where both are wholly in view, that is the distance between their projections. Else the piece is
//! traced as a much finer polyline, and what is in view of each is held against the other.
//!
//! Method: docs/camera.md, "Curves".

use glam::{DVec2, DVec3, DVec4};

use super::deviation::{DeviationSearch, MAX_HALVINGS, PRECISION, cut, halve};
use super::frustum::{Frustum, Planes, pixel_distance};
use crate::geometry::rounding::{MAX_WEIGHT_RATIO, UNIT_F32, of_fixed_cut, of_fixed_vertex};
use crate::geometry::{CurveParameter, CurveRef, Scalar, Viewed};
use crate::reference::{exact_scale, magnitude, push_homogeneous};

/// The steps along a segment that is partly in view, at which its distance from the curve is taken.
const SEGMENT_STEPS: u32 = 64;

/// One curve under a camera, set up to measure its segments.
#[derive(Default)]
pub(super) struct CurveInView {
    frustum: Frustum,
    /// The curve's first point, and its control points as (w·(P − first), w) in space.
    first: DVec3,
    rows: Vec<f64>,
    /// The origin of the shaders' coordinates.
    origin: DVec3,
    radius: f64,
    /// Bounds the rounding of a vertex and of a cut part in fixed point.
    fixed_errors: [f64; 2],
    parts: Vec<f64>,
    projected: Vec<f64>,
    traced: Vec<[DVec4; 2]>,
    search: DeviationSearch,
}

pub(super) fn in_space<T: Scalar>(point: &[T]) -> DVec3 {
    DVec3::from([0, 1, 2].map(|axis| point.get(axis).map_or(0.0, |&x| x.into())))
}

impl CurveInView {
    pub fn load(&mut self, curve: CurveRef, Viewed { view, origin }: &Viewed) {
        (self.first, self.origin, self.radius) = (in_space(curve.first()), *origin, curve.radius());
        self.frustum = Frustum::new(view, self.first);
        self.rows.clear();
        for (index, point) in curve.points.chunks_exact(curve.dimension).enumerate() {
            let (point, first) = (in_space(point).to_array(), self.first.to_array());
            push_homogeneous(&mut self.rows, &point, curve.weight(index), &first, 1.0);
        }
        // The last bit is at most a sixteenth of u·R on each of three axes, and the largest weight
        // at least half of the range.
        let weights = curve.weights.unwrap_or(&[1.0]).iter().map(|weight| weight.abs());
        let ratio = weights.clone().fold(0.0, f64::max) / weights.fold(f64::INFINITY, f64::min);
        let unit = UNIT_F32 * self.radius * ratio.min(MAX_WEIGHT_RATIO) / 4.0;
        let (degree, rational) = (curve.degree(), curve.weights.is_some());
        self.fixed_errors = [of_fixed_vertex, of_fixed_cut].map(|of| unit * of(degree, rational));
    }

    /// Bounds how far the shaders' own rounding may put a vertex at this point from the curve.
    pub fn vertex_bound(&self, vertex: DVec3) -> f64 {
        let distance = magnitude((vertex - self.origin).to_array().into_iter());
        self.fixed_errors[0] + 2.0 * UNIT_F32 * (distance + 4.0 * self.radius)
    }

    /// The larger of `known` and the distance between `segment` and the curve over `interval`, in
    /// units of `tolerance`. The host's rounding may have moved the vertices by `host_error`.
    pub fn deviation(
        &mut self,
        interval: [CurveParameter; 2],
        segment: [DVec3; 2],
        [tolerance, host_error]: [f64; 2],
        known: f64,
    ) -> f64 {
        // What is within rounding of a depth plane may be on either side of it for the shaders.
        let rounding = segment.map(|end| self.vertex_bound(end)).into_iter().fold(0.0, f64::max);
        let slack = 64.0 * rounding + 8.0 * (self.fixed_errors[1] + host_error);
        let (shown, near_shown) =
            (self.frustum.planes(0.0, 0.0), self.frustum.planes(2.0 * tolerance, slack));
        let segment = segment.map(|end| (end - self.first).extend(1.0));
        cut(&self.rows, 4, interval, &mut self.parts);
        let is_shown = |point: DVec4| shown.iter().all(|plane| plane.dot(point) >= 0.0);
        if let Some(ends) = self.frustum.clip(segment, &shown)
            && points(&self.parts).chain(segment).all(is_shown)
        {
            self.projected.clear();
            for point in points(&self.parts).map(|point| self.frustum.project(point)) {
                let offset = (point.truncate() - ends[0] * point.z) / tolerance;
                self.projected.extend(offset.extend(point.z).to_array());
            }
            let whole = [0.0, 1.0].map(|t| CurveParameter::new(0, t));
            let end = ((ends[1] - ends[0]) / tolerance).to_array();
            return self.search.deviation(&self.projected, whole, [&[0.0; 2], &end], known);
        }
        if !self.trace(
            &near_shown,
            &self.frustum.planes(f64::from(u32::MAX), 2.0 * slack),
            tolerance,
        ) {
            return f64::NAN;
        }
        let clip_all = |lines: &[[DVec4; 2]], planes| -> Vec<_> {
            lines.iter().filter_map(|line| self.frustum.clip(*line, planes)).collect()
        };
        // The distance from a segment is convex, so along each traced line it is largest at an end.
        let one_way = |from: &[[DVec4; 2]], to: &[[DVec4; 2]], steps: u32| {
            let targets = clip_all(to, &near_shown);
            let nearest = |pixel: DVec2| {
                targets
                    .iter()
                    .map(|line| pixel_distance(pixel, *line))
                    .fold(f64::INFINITY, f64::min)
            };
            let along = |[a, b]: [DVec2; 2]| {
                (0..=steps).map(move |i| a.lerp(b, f64::from(i) / f64::from(steps)))
            };
            clip_all(from, &shown).into_iter().flat_map(along).map(nearest).fold(0.0, f64::max)
        };
        let distance = one_way(&self.traced, &[segment], 1).max(one_way(
            &[segment],
            &self.traced,
            SEGMENT_STEPS,
        ));
        known.max(distance / tolerance - PRECISION)
    }

    /// Sets `traced` to lines within a small share of the tolerance of the piece in `parts`, wherever
    /// that is inside `wanted`. No line leaves `allowed`. Returns whether it came to an end.
    fn trace(&mut self, wanted: &Planes, allowed: &Planes, tolerance: f64) -> bool {
        let size = self.rows.len();
        self.traced.clear();
        for _ in 0..MAX_HALVINGS {
            let Some(start) = self.parts.len().checked_sub(size) else { return true };
            let part = &mut self.parts[start..];
            let scale = exact_scale(points(part).map(|point| point.w));
            part.iter_mut().for_each(|value| *value *= scale);
            let ends = [DVec4::from_slice(part), DVec4::from_slice(&part[size - 4..])];
            let is_near = |point: DVec4| {
                let pixels = [point, ends[0], ends[1]].map(|point| self.frustum.pixel(point));
                let [Some(pixel), Some(from), Some(to)] = pixels else { return false };
                allowed.iter().all(|plane| plane.dot(point) >= 0.0)
                    && pixel_distance(pixel, [from, to]) <= PRECISION * tolerance
            };
            // The planes may have been moved out so far that they hold the eye.
            if wanted.iter().any(|plane| points(part).all(|point| plane.dot(point) < 0.0))
                || points(part).all(|point| self.frustum.pixel(point).is_none())
            {
                self.parts.truncate(start);
            } else if points(part).all(is_near) {
                self.traced.push(ends);
                self.parts.truncate(start);
            } else {
                halve(&mut self.parts, size, 4);
            }
        }
        false
    }
}

fn points(rows: &[f64]) -> impl Iterator<Item = DVec4> {
    rows.chunks_exact(4).map(DVec4::from_slice)
}
