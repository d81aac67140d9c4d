//! Cameras, and distances in pixels by brute force. It shares no code with the library.

use casteljau::View;
use casteljau::glam::{DMat4, DVec2, DVec3, DVec4, dvec2, dvec3};

use super::oracle::{Bezier, Point, to_segment};

const SIZE: [u32; 2] = [1600, 900];
const HALF: DVec2 = dvec2(800.0, 450.0);

/// The pixels that a slope of 1 takes under perspective: the picture is 53° high.
const FOCAL: f64 = 900.0;

/// A distance is measured to this share of the tolerance.
const PRECISION: f64 = 2e-3;

#[derive(Debug, Clone, Copy)]
pub struct Camera {
    pub eye: DVec3,
    /// To the right, upwards and forwards.
    pub axes: [DVec3; 3],
    /// The depths that are in view. The second may be infinite under perspective.
    pub depths: [f64; 2],
    /// Without perspective, the pixels in a unit of length.
    pub zoom: Option<f64>,
    /// Whether clip space's depth runs from 1 at the near plane to 0.
    pub reversed: bool,
}

pub fn in_space(point: &[f64]) -> DVec3 {
    DVec3::from([0, 1, 2].map(|axis| point.get(axis).copied().unwrap_or(0.0)))
}

impl Camera {
    /// With perspective, and no far plane.
    pub fn looking(eye: impl Into<DVec3>, target: impl Into<DVec3>, near: f64) -> Self {
        let eye = eye.into();
        let forward = (target.into() - eye).normalize();
        let right = forward.cross(dvec3(0.1, 0.2, 1.0)).normalize();
        let axes = [right, right.cross(forward), forward];
        Self { eye, axes, depths: [near, f64::INFINITY], zoom: None, reversed: false }
    }

    /// The camera that shows the same picture of curves that are moved likewise.
    pub fn moved(self, scale: f64, offset: f64) -> Self {
        let (eye, depths) = (self.eye * scale + offset, self.depths.map(|depth| depth * scale));
        Self { eye, depths, zoom: self.zoom.map(|zoom| zoom / scale), ..self }
    }

    pub fn view(&self) -> View {
        let [right, up, depth] = self.axes.map(|axis| axis.extend(-axis.dot(self.eye)));
        let ([near, far], scale) = (self.depths, self.zoom.unwrap_or(FOCAL) / HALF);
        let beyond = depth - near * DVec4::W;
        let (z, w) = match self.zoom {
            Some(_) => (beyond / (far - near), DVec4::W),
            None => (beyond / (1.0 - near / far), depth),
        };
        let z = if self.reversed { w - z } else { z };
        let rows = DMat4::from_cols(right * scale.x, up * scale.y, z, w);
        View::new(rows.transpose().to_cols_array_2d(), SIZE)
    }

    /// The point's coordinates from the eye, along the camera's axes.
    fn local(&self, point: &[f64]) -> DVec3 {
        DVec3::from(self.axes.map(|axis| axis.dot(in_space(point) - self.eye)))
    }

    /// The pixels in a unit of length at this depth.
    fn scale_at(&self, depth: f64) -> f64 {
        self.zoom.unwrap_or(FOCAL / depth)
    }

    /// The ends in pixels of what is in view of each segment. With a `margin`, the view is wider by
    /// that many pixels, and deeper by a little.
    fn shown(&self, polyline: &[DVec3], margin: f64) -> Vec<[DVec2; 2]> {
        let slack = if margin > 0.0 { 0.01 * self.depths[0] } else { 0.0 };
        let insides = |p: DVec3| {
            let half = (HALF + margin) * self.zoom.map_or(p.z / FOCAL, f64::recip);
            let far = (self.depths[1] + slack - p.z).min(f64::MAX);
            [
                half.x - p.x,
                half.x + p.x,
                half.y - p.y,
                half.y + p.y,
                p.z - self.depths[0] + slack,
                far,
            ]
        };
        let clipped = |ends: &[DVec3]| {
            let (mut from, mut to) = (0.0_f64, 1.0_f64);
            for (a, b) in insides(ends[0]).into_iter().zip(insides(ends[1])) {
                match (a < 0.0, b < 0.0) {
                    (true, true) => return None,
                    (true, false) => from = from.max(a / (a - b)),
                    (false, true) => to = to.min(a / (a - b)),
                    _ => {}
                }
            }
            let points = [from, to].map(|share| ends[0].lerp(ends[1], share));
            (from <= to).then(|| points.map(|p| p.truncate() * self.scale_at(p.z)))
        };
        polyline.windows(2).filter_map(clipped).collect()
    }

    /// Local points that follow the curve to about `error` pixels, wherever it is in view.
    fn trace(&self, curve: &Bezier, error: f64) -> Vec<DVec3> {
        let at = |t: f64| self.local(&curve.at(t));
        let mut ahead: Vec<f64> = (1..=256).rev().map(|i| f64::from(i) / 256.0).collect();
        let (mut behind, mut points) = (0.0, vec![at(0.0)]);
        while let Some(&next) = ahead.last() {
            let middle = f64::midpoint(behind, next);
            let [a, b, c] = [points[points.len() - 1], at(middle), at(next)];
            let nearest = (b.length() - a.distance(c)).max(self.depths[0]);
            let off = to_segment(&b.to_array(), &a.to_array(), &c.to_array());
            if 2.0 * off * self.scale_at(nearest) > error && next - behind > 1e-12 {
                ahead.push(middle);
            } else {
                points.push(c);
                behind = ahead.pop().unwrap();
            }
        }
        points
    }

    /// The two-sided distance between what is in view of a curve and of a polyline, as a share of
    /// the tolerance. It errs on the low side, by about `PRECISION`.
    pub fn share_of(&self, tolerance: f64, curve: &Bezier, polyline: &[Point]) -> f64 {
        let exact = self.trace(curve, PRECISION * tolerance);
        let drawn: Vec<_> = polyline.iter().map(|point| self.local(point)).collect();
        let one_way = |from: &[DVec3], to: &[DVec3], steps: u32| {
            let along = |[a, b]: [DVec2; 2]| {
                (0..=steps).map(move |i| a.lerp(b, f64::from(i) / f64::from(steps)))
            };
            let probes = self.shown(from, 0.0).into_iter().flat_map(along);
            furthest(probes, &self.shown(to, 4.0 * tolerance))
        };
        one_way(&exact, &drawn, 1).max(one_way(&drawn, &exact, 8)) / tolerance - PRECISION
    }

    /// Holds each polyline against its curve, and gives the largest share of the tolerance.
    pub fn assert_within(&self, tolerance: f64, curves: &[Bezier], lines: &[Vec<Point>]) -> f64 {
        assert_eq!(curves.len(), lines.len());
        let shares = curves.iter().zip(lines).map(|(curve, line)| {
            let share = self.share_of(tolerance, curve, line);
            assert!(share <= 1.0, "{share} times {tolerance} pixels from {curve:?} under {self:?}");
            share
        });
        shares.fold(0.0, f64::max)
    }
}

/// The largest distance of one of the points from the nearest of the segments.
fn furthest(points: impl Iterator<Item = DVec2>, segments: &[[DVec2; 2]]) -> f64 {
    let (mut hint, mut worst) = (0, 0.0);
    for point in points {
        // A segment nearer than the worst so far settles it, and the last one often is.
        let (start, mut nearest) = (hint, f64::INFINITY);
        for i in (start..segments.len()).chain(0..start) {
            let [a, b] = segments[i].map(|end| end.to_array());
            let distance = to_segment(&point.to_array(), &a, &b);
            if distance < nearest {
                (nearest, hint) = (distance, i);
            }
            if nearest <= worst {
                break;
            }
        }
        worst = nearest.max(worst);
    }
    worst
}

/// Cameras for curves within ±100: before them, among them with a far plane and reversed depth, and
/// without perspective, with both depth planes through them.
pub fn cameras() -> [Camera; 3] {
    let before = Camera::looking([60.0, -260.0, 130.0], [0.0; 3], 0.1);
    let among = Camera::looking([5.0, -20.0, 12.0], [0.0, 40.0, 0.0], 8.0);
    [
        before,
        Camera { depths: [8.0, 70.0], reversed: true, ..among },
        Camera { depths: [270.0, 330.0], zoom: Some(12.0), ..before },
    ]
}
