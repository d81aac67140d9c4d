//! A camera in plain `f64`: clip coordinates, what is in view, and distances in pixels.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::patch::ExactPatch;
use crate::geometry::View;
use crate::reference::exact_scale;

/// Times a point of clip space, each plane of the frustum gives a value that is positive inside.
pub(super) const PLANES: [DVec4; 6] = [
    DVec4::new(1.0, 0.0, 0.0, 1.0),
    DVec4::new(-1.0, 0.0, 0.0, 1.0),
    DVec4::new(0.0, 1.0, 0.0, 1.0),
    DVec4::new(0.0, -1.0, 0.0, 1.0),
    DVec4::new(0.0, 0.0, 1.0, 0.0),
    DVec4::new(0.0, 0.0, -1.0, 1.0),
];

/// Whether a point of clip space is in view.
pub(super) fn in_view(point: DVec4) -> bool {
    point.w > 0.0 && PLANES.iter().all(|plane| plane.dot(point) >= 0.0)
}

/// A view, for points in the coordinates of one [`ExactPatch`].
pub(super) struct Screen {
    /// From homogeneous points to clip space.
    pub matrix: DMat4,
    half_size: DVec2,
}

impl Screen {
    pub fn new(view: &View, patch: &ExactPatch) -> Self {
        // Any multiple of a matrix is the same camera.
        let matrix = view.matrix * exact_scale(view.matrix.to_cols_array().into_iter());
        let placement = DMat4::from_translation(patch.origin)
            * DMat4::from_scale(DVec3::splat(patch.scale.recip()));
        let half_size = DVec2::from(view.size().map(f64::from)) / 2.0;
        Self { matrix: matrix * placement, half_size }
    }

    pub fn to_clip(&self, point: DVec3) -> DVec4 {
        self.matrix * point.extend(1.0)
    }

    /// Where a point of clip space shows, in pixels from the middle of the viewport.
    pub fn pixel(&self, point: DVec4) -> DVec2 {
        DVec2::new(point.x, point.y) / point.w * self.half_size
    }

    /// The left, right, bottom and top planes of a frustum that is this many pixels wider each way.
    pub fn side_planes(&self, margin: f64) -> [DVec4; 4] {
        let reach = 1.0 + margin / self.half_size;
        std::array::from_fn(|side| PLANES[side].with_w(reach[side / 2]))
    }

    /// The pixels between two points of clip space. It is infinite if one is behind the eye.
    pub fn distance(&self, a: DVec4, b: DVec4) -> f64 {
        if a.w > 0.0 && b.w > 0.0 { self.pixel(a).distance(self.pixel(b)) } else { f64::INFINITY }
    }
}

/// A point of a mesh: where it is in clip space, and its (u, v). Both are linear over a triangle.
#[derive(Debug, Clone, Copy)]
pub(super) struct MeshPoint {
    pub clip: DVec4,
    pub uv: DVec2,
}

impl MeshPoint {
    fn lerp(self, other: Self, t: f64) -> Self {
        Self { clip: self.clip.lerp(other.clip, t), uv: self.uv.lerp(other.uv, t) }
    }
}

/// Cuts off what lies outside `plane` from a convex polygon.
///
/// Method: I. Sutherland and G. Hodgman, "Reentrant polygon clipping" (1974).
pub(super) fn cut(polygon: &mut Vec<MeshPoint>, plane: DVec4) {
    if polygon.iter().all(|corner| plane.dot(corner.clip) >= 0.0) {
        return;
    }
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let kept = edges.flat_map(|(&from, &to)| {
        let (a, b) = (plane.dot(from.clip), plane.dot(to.clip));
        let crossing = ((a < 0.0) != (b < 0.0)).then(|| from.lerp(to, a / (a - b)));
        (a >= 0.0).then_some(from).into_iter().chain(crossing)
    });
    *polygon = kept.collect();
}
