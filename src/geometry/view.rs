//! A camera: the matrix to clip space, and the size of the viewport.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::Bounds;
use super::float::{largest, length, unit_scale};

/// A camera, perspective or not, under which a tolerance is in pixels.
///
/// The matrix takes the input's coordinates to wgpu's clip space, where a point is in view if x and
/// y lie from −w to w, and z from 0 to w. Depth may be reversed, and the far plane may be at
/// infinity. Plane curves lie in z = 0. The values are checked when the view is used.
///
/// ```
/// use casteljau::View;
///
/// // From the origin along −z, 90° high, with the near plane at 0.1 and no far plane.
/// let columns =
///     [[0.5, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, -1.0, -1.0], [0.0, 0.0, -0.1, 0.0]];
/// assert_eq!(View::new(columns, [2000, 1000]).size(), [2000, 1000]);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct View {
    pub(crate) matrix: DMat4,
    size: [u32; 2],
}

impl View {
    /// From the matrix's columns, of `f32` or `f64`, and the viewport's width and height in pixels.
    pub fn new<T: Into<f64>>(columns: [[T; 4]; 4], size: [u32; 2]) -> Self {
        let matrix = DMat4::from_cols_array_2d(&columns.map(|column| column.map(Into::into)));
        Self { matrix, size }
    }

    /// The matrix's columns.
    pub fn matrix(&self) -> [[f64; 4]; 4] {
        self.matrix.to_cols_array_2d()
    }

    /// The viewport's width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The pixels from the middle of the viewport to its right and its top edge.
    pub(crate) fn half_size(&self) -> DVec2 {
        DVec2::from(self.size.map(f64::from)) / 2.0
    }

    /// The matrix's rows, all scaled by one power of two so that their products stay in range.
    pub(crate) fn rows(&self) -> [DVec4; 4] {
        let rows = [0, 1, 2, 3].map(|row| self.matrix.row(row));
        let scale = unit_scale(largest(rows[..2].iter().map(|row| length(row.truncate()))));
        rows.map(|row| row * scale)
    }

    /// The same camera for coordinates that are measured from `origin` and multiplied by `scale`.
    pub(crate) fn rebased(&self, origin: DVec3, scale: f64) -> Self {
        let mut matrix = self.matrix;
        matrix.w_axis = self.matrix * origin.extend(1.0) * scale;
        Self { matrix, ..*self }
    }

    /// The point of a scene's box to measure from, so that `f32` is finest where the camera looks
    /// closest: the eye if that is near, and else a point in the middle of the picture.
    pub(crate) fn focus(&self, bounds: &Bounds) -> DVec3 {
        let corner = |all: &[f64]| DVec3::from([0, 1, 2].map(|i| *all.get(i).unwrap_or(&0.0)));
        let (min, max) = (corner(&bounds.min), corner(&bounds.max));
        let centre = min.midpoint(max);
        // The line that shows in the middle of the picture is where the planes x = 0 and y = 0 meet.
        let [x, y, _, w] = self.rebased(centre, 1.0).rows();
        let along = x.truncate().cross(y.truncate());
        let nearest = (y.w * x.truncate() - x.w * y.truncate()).cross(along) / along.dot(along);
        let eye = nearest - along * w.dot(nearest.extend(1.0)) / w.truncate().dot(along);
        let offset = if length(eye) <= bounds.diagonal() { eye } else { nearest };
        if offset.is_finite() { (centre + offset).clamp(min, max) } else { centre }
    }
}
