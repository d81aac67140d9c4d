//! Takes points and lines of the scene to the window, for the handles and for picking.

use egui::{Pos2, Rect, vec2};
use glam::{DMat4, DVec3, DVec4, Vec4Swizzles, dvec2};

use super::Camera;

/// Lines are clipped a little outside the canvas, so that their cut ends do not show.
const GUARD_BAND: f64 = 1.1;

/// A camera's matrix, to use on many points. Positions in the window are in egui's points.
#[derive(Clone, Copy)]
pub struct Projection {
    pivot: DVec3,
    to_clip: DMat4,
    canvas: Rect,
}

impl Projection {
    pub fn new(camera: &Camera) -> Self {
        let pivot = camera.pose.pivot;
        Self { pivot, to_clip: camera.to_clip(pivot), canvas: camera.canvas }
    }

    /// `None` for a point that is not past the near plane.
    pub fn point(&self, point: DVec3) -> Option<Pos2> {
        let clip = self.clip(point);
        (clip.z <= clip.w).then(|| self.divide(clip))
    }

    /// The part of a line segment that is in view. Its ends may be behind the eye, or too far outside
    /// the canvas for `f32`.
    pub fn segment(&self, ends: [DVec3; 2]) -> Option<[Pos2; 2]> {
        let [mut from, mut to] = ends.map(|end| self.clip(end));
        let sides = [DVec4::X, DVec4::NEG_X, DVec4::Y, DVec4::NEG_Y];
        let sides = sides.map(|side| side.with_w(GUARD_BAND));
        for plane in [DVec4::W - DVec4::Z].into_iter().chain(sides) {
            let (at_from, at_to) = (plane.dot(from), plane.dot(to));
            let crossing = from.lerp(to, at_from / (at_from - at_to));
            match (at_from < 0.0, at_to < 0.0) {
                (true, true) => return None,
                (true, false) => from = crossing,
                (false, true) => to = crossing,
                (false, false) => {}
            }
        }
        Some([from, to].map(|end| self.divide(end)))
    }

    fn clip(&self, point: DVec3) -> DVec4 {
        self.to_clip * (point - self.pivot).extend(1.0)
    }

    fn divide(&self, clip: DVec4) -> Pos2 {
        let share = (clip.xy() / clip.w * dvec2(0.5, -0.5)).as_vec2();
        self.canvas.center() + vec2(share.x, share.y) * self.canvas.size()
    }
}
