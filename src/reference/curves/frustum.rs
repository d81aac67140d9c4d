//! What a camera shows of homogeneous points and of straight segments.

use glam::{DMat4, DVec2, DVec3, DVec4};

use crate::geometry::View;
use crate::reference::magnitude;

/// A camera for homogeneous points (w·(P − origin), w).
#[derive(Default)]
pub(super) struct Frustum {
    /// To pixels from the middle of the viewport, and to clip space's depth and w.
    matrix: DMat4,
    half_size: DVec2,
}

/// Six planes, each positive on its inside.
pub(super) type Planes = [DVec4; 6];

impl Frustum {
    pub fn new(view: &View, origin: DVec3) -> Self {
        let half_size = DVec2::from(view.size().map(f64::from)) / 2.0;
        let to_pixels = DMat4::from_scale(half_size.extend(1.0));
        let matrix = DMat4::from_cols_array_2d(&view.matrix()) * DMat4::from_translation(origin);
        Self { matrix: to_pixels * matrix, half_size }
    }

    /// The planes around what is in view, with the sides moved out by `pixels`, and the depth planes
    /// by the distance `depth`.
    pub fn planes(&self, pixels: f64, depth: f64) -> Planes {
        let ([x, y, z, w], half) =
            ([0, 1, 2, 3].map(|i| self.matrix.row(i)), self.half_size + pixels);
        let moved = |plane: DVec4| plane + DVec4::W * (depth * normal_length(plane));
        [half.x * w + x, half.x * w - x, half.y * w + y, half.y * w - y, moved(z), moved(w - z)]
    }

    /// The point on the screen, as (w·pixels, w).
    pub fn project(&self, point: DVec4) -> DVec3 {
        let clip = self.matrix * point;
        DVec3::new(clip.x, clip.y, clip.w)
    }

    /// The pixel of a point, if it is in front of the eye.
    pub fn pixel(&self, point: DVec4) -> Option<DVec2> {
        let projected = self.project(point);
        (projected.z > 0.0).then(|| projected.truncate() / projected.z)
    }

    /// The pixels at the ends of what is inside `planes` of a segment, if anything is.
    pub fn clip(&self, [from, to]: [DVec4; 2], planes: &Planes) -> Option<[DVec2; 2]> {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for plane in planes {
            match (plane.dot(from), plane.dot(to)) {
                (a, b) if a < 0.0 && b < 0.0 => return None,
                (a, b) if a < 0.0 => enter = enter.max(a / (a - b)),
                (a, b) if b < 0.0 => leave = leave.min(a / (a - b)),
                _ => {}
            }
        }
        let ends = [self.pixel(from.lerp(to, enter))?, self.pixel(from.lerp(to, leave))?];
        (enter <= leave).then_some(ends)
    }
}

fn normal_length(plane: DVec4) -> f64 {
    magnitude(plane.truncate().to_array().into_iter())
}

/// The distance of a pixel from a segment on the screen.
pub(super) fn pixel_distance(pixel: DVec2, [from, to]: [DVec2; 2]) -> f64 {
    let (offset, chord) = (pixel - from, to - from);
    let foot = (offset.dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (offset - foot * chord).length()
}
