//! Takes a batch's control points to the fixed point of `shaders/include/fixed.wgsl`. For the
//! caller's buffer, `shaders/include/caller_points.wgsl` does the same.
//!
//! Method: docs/camera.md, "Rounding".

use glam::{DVec3, DVec4, Vec3};

use crate::geometry::float::{largest, length, unit_scale};

/// A weight of 1, and the bound on coordinates.
pub(super) const FIXED_RANGE: f64 = (1 << 29) as f64;

/// No net is taken to be smaller, so that its unit is a normal `f32`.
const LEAST_SIZE: f64 = 1e-21;

/// The scale in which a net or a curve is held: a point p lies at `origin` + `unit` · p.
pub(super) struct Quantiser {
    pub origin: Vec3,
    pub unit: f32,
    /// A ball around the points.
    pub centre: DVec3,
    pub radius: f64,
    heaviest: f64,
}

impl Quantiser {
    /// For control points (P, w) of positive weight.
    pub fn new(points: &[DVec4]) -> Self {
        let low = points.iter().fold(DVec4::MAX, |low, point| low.min(*point)).truncate();
        let high = points.iter().fold(DVec4::MIN, |high, point| high.max(*point));
        let (high, heaviest) = (high.truncate(), high.w);
        // The point of the box that is nearest to zero. So no coordinate is larger from there than it
        // is from zero, and making an `f32` of it rounds no more than storing the vertex does.
        let origin = DVec3::ZERO.clamp(low, high).as_vec3();
        let sizes = (high - origin.as_dvec3()).max(origin.as_dvec3() - low);
        let size = largest(sizes.to_array().into_iter()).max(LEAST_SIZE);
        let unit = (2.0 / unit_scale(size) / FIXED_RANGE) as f32;
        Self {
            origin,
            unit,
            centre: low.midpoint(high),
            radius: length(high - low) / 2.0,
            heaviest,
        }
    }

    /// One of the control points as (w·p, w).
    pub fn quantised(&self, point: DVec4) -> [i32; 4] {
        let local = (point.truncate() - self.origin.as_dvec3()) / f64::from(self.unit);
        (local.extend(FIXED_RANGE) * (point.w / self.heaviest)).round().as_ivec4().to_array()
    }
}

/// The length below which a tangent may be all rounding error, if control points have this much noise.
/// Both are in units of the last bit.
pub(super) fn tangent_noise(units: f64, degrees: [usize; 2]) -> f64 {
    units.clamp(16.0, FIXED_RANGE) * (degrees[0] + degrees[1]) as f64
}
