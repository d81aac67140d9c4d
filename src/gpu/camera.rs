//! A [`View`] as `shaders/include/camera.wgsl` takes it.
//!
//! Method: docs/camera.md, "From space to pixels".

use glam::{DVec2, DVec3, DVec4};

use crate::error::Error;
use crate::geometry::View;
use crate::geometry::float::length;

/// What is within this many pixels of the viewport counts as in view, so that the rounding of the
/// caller's own vertex shader uncovers nothing.
const GUARD_PIXELS: f64 = 1.0;

/// Numbers past this could overflow in a shader's products.
const LARGEST: f64 = 1e32;

/// The shader's struct of this name, which describes the fields.
#[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Camera {
    pub x: [f32; 4],
    pub y: [f32; 4],
    pub w: [f32; 4],
    pub planes: [[f32; 4]; 6],
    pub half_size: [f32; 2],
    pub tolerance: f32,
    pub host_error: f32,
}

impl Camera {
    /// For a tolerance in pixels, and input that the host has not moved.
    pub fn new(view: &View, tolerance: f64) -> Result<Self, Error> {
        view.check()?;
        let ([x, y, z, w], half) = (view.rows(), view.half_size());
        let (x, y) = (x * half.x, y * half.y);
        // A curve just outside the viewport may have its polyline inside it, and the reverse.
        let half = half + GUARD_PIXELS + tolerance.min(half.max_element());
        let sides = [half.x * w + x, half.x * w - x, half.y * w + y, half.y * w - y];
        let planes = [sides[0], sides[1], sides[2], sides[3], z, w - z].map(unit_plane);
        // The norm is convex in the screen point, so it is largest at a corner.
        let gain_at =
            |at: DVec2| spectral_norm((x - at.x * w).truncate(), (y - at.y * w).truncate());
        let corners = [half, -half, half.with_x(-half.x), half.with_y(-half.y)];
        let gain = corners.map(gain_at).into_iter().fold(0.0, f64::max);
        let [x, y, w] = [x, y, w].map(|row| row / gain);
        if ![x, y, w].iter().all(|row| row.abs().max_element() <= LARGEST && row.is_finite()) {
            return Err(Error::argument("view", "is too far from zero, or too wide, for f32"));
        }
        let [x, y, w] = [x, y, w].map(|row| row.as_vec4().to_array());
        let (half_size, tolerance) = (half.as_vec2().to_array(), tolerance.clamp(1e-9, 1e9) as f32);
        Ok(Self { x, y, w, planes, half_size, tolerance, host_error: 0.0 })
    }

    pub fn with_host_error(self, length: f64) -> Self {
        Self { host_error: length.min(1e37) as f32, ..self }
    }
}

/// Scales a plane so that it gives distances. A plane at infinity keeps only its side.
fn unit_plane(plane: DVec4) -> [f32; 4] {
    let scaled = plane / length(plane.truncate());
    if scaled.w.abs() <= LARGEST {
        return scaled.as_vec4().to_array();
    }
    [0.0, 0.0, 0.0, if plane.w < 0.0 { -LARGEST } else { LARGEST } as f32]
}

/// The most that the matrix of these two rows lengthens a vector.
fn spectral_norm(a: DVec3, b: DVec3) -> f64 {
    let (aa, bb) = (a.length_squared(), b.length_squared());
    (aa.midpoint(bb) + ((aa - bb) / 2.0).hypot(a.dot(b))).sqrt()
}
