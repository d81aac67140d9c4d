//! How far away the surfaces in view are, so that the camera can fly up to one without passing it.
//!
//! The depths come from the GPU some frames late. So they are kept as balls in the scene, one for
//! each sample, which stay true while the camera moves on.

use egui::{Pos2, vec2};
use glam::DVec3;

use super::{Camera, NEAR};

#[derive(Default)]
pub struct DepthMap {
    balls: Vec<Ball>,
}

/// A point of a surface, and a radius that takes in the neighbouring samples.
struct Ball {
    centre: DVec3,
    radius: f64,
}

impl DepthMap {
    /// The samples along each side of the canvas.
    pub const SIDE: u32 = 64;

    /// From z / w under `camera`, row after row from the top. It is 0 where there is no surface.
    pub fn new(camera: &Camera, samples: &[f32]) -> Self {
        let (cell, near) = (camera.canvas.size() / Self::SIDE as f32, NEAR * camera.distance());
        let spread = f64::from(cell.length()) / camera.focal_length();
        let hits = samples.iter().zip(0..).filter(|(sample, _)| sample.is_normal());
        let balls = hits.map(|(sample, index)| {
            let place = vec2((index % Self::SIDE) as f32 + 0.5, (index / Self::SIDE) as f32 + 0.5);
            let depth = near / f64::from(*sample);
            let centre = camera.point_at(camera.canvas.min + place * cell, depth);
            Ball { centre, radius: depth * spread }
        });
        Self { balls: balls.collect() }
    }

    /// The depth of the nearest surface that shows at `position`, or just beside it.
    pub fn depth_at(&self, camera: &Camera, position: Pos2) -> Option<f64> {
        let (eye, forward) = (camera.eye(), camera.forward());
        let ray = camera.point_at(position, 1.0) - eye;
        let depths = self.balls.iter().filter_map(|ball| {
            let depth = (ball.centre - eye).dot(forward);
            (depth > 0.0 && ball.centre.distance(eye + depth * ray) <= ball.radius).then_some(depth)
        });
        depths.reduce(f64::min)
    }

    /// How far the eye can move before it meets a surface that was in view.
    pub fn clearance(&self, camera: &Camera) -> Option<f64> {
        let eye = camera.eye();
        let gaps = self.balls.iter().map(|ball| ball.centre.distance(eye) - ball.radius);
        gaps.reduce(f64::min).map(|gap| gap.max(f64::MIN_POSITIVE))
    }
}
