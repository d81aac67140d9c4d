//! The camera of `--view`: what it shows of a result, and how far rounding moves that in pixels.

use casteljau::glam::{DMat4, DVec2, DVec3, DVec4};
use casteljau::{Mesh, Polylines, View};

/// The default of `--tolerance` under a view, in pixels.
pub const DEFAULT_TOLERANCE: f64 = 0.5;

/// The part of space that a view shows.
pub struct Frustum {
    /// Times a point (x, y, z, 1), each gives a value that is positive on the inner side.
    planes: [DVec4; 6],
    /// Times a point, it gives at most the length of a pixel there: a step of d that ends there, from
    /// a point in view, is at most d over that many pixels long.
    pixel_length: DVec4,
}

impl Frustum {
    pub fn new(view: &View) -> Self {
        let matrix = DMat4::from_cols_array_2d(&view.matrix());
        // Any multiple of the matrix is the same camera. This one keeps squares in range.
        let scale = matrix.row(0).truncate().abs().max(matrix.row(1).truncate().abs());
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| matrix.row(row) / scale.max_element());
        // A step d from the screen point c, in -1 to 1, moves it by (x - c w)·d / w, and y likewise.
        let half = DVec2::from(view.size().map(f64::from)) / 2.0;
        let steepest =
            |row: DVec4| (row - w).truncate().length().max((row + w).truncate().length());
        let gain = (half * DVec2::new(steepest(x), steepest(y))).length();
        Self { planes: [w + x, w - x, w + y, w - y, z, w - z], pixel_length: w / gain }
    }

    /// Whether some segment is in view. Plane curves lie in z = 0.
    pub fn shows(&self, polylines: &Polylines) -> bool {
        let point = |all: &[f64]| DVec3::from([0, 1, 2].map(|axis| *all.get(axis).unwrap_or(&0.0)));
        polylines.iter().any(|line| {
            let points = line.points.chunks_exact(polylines.dimension()).map(point);
            let mut segments = points.clone().zip(points.skip(1));
            segments.any(|(from, to)| !self.clip(&[from, to], 0.0).is_empty())
        })
    }

    /// Bounds by how many pixels a point of the mesh that is in view has moved, once the vertices are
    /// stored in `f32`. No vertex moves further in space than `rounding`.
    pub fn rounding_in_pixels(&self, mesh: &Mesh, rounding: f64) -> f64 {
        let of_triangle = |triangle: &[u32; 3]| {
            let corners = triangle.map(|vertex| DVec3::from(mesh.positions()[vertex as usize]));
            // Half a unit in the last place. A format that moves the origin only stores less.
            let largest = corners.iter().map(|corner| corner.length()).fold(0.0, f64::max);
            let step = 0.5 * f64::from(f32::EPSILON) * largest + f64::from(f32::MIN_POSITIVE);
            let step = step.min(rounding);
            let pixels = |point: &DVec3| step / self.pixel_length.dot(point.extend(1.0)).max(0.0);
            self.clip(&corners, step).iter().map(pixels).fold(0.0, f64::max)
        };
        mesh.triangles().iter().map(of_triangle).fold(0.0, f64::max)
    }

    /// The corners of the part of a convex polygon that is at most `margin` outside each plane.
    ///
    /// Method: I. Sutherland and G. Hodgman, "Reentrant polygon clipping" (1974).
    fn clip(&self, corners: &[DVec3], margin: f64) -> Vec<DVec3> {
        let mut polygon = corners.to_vec();
        for plane in self.planes {
            let side =
                |point: DVec3| plane.dot(point.extend(1.0)) + margin * plane.truncate().length();
            if polygon.iter().all(|&corner| side(corner) >= 0.0) {
                continue;
            }
            let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
            let kept = edges.flat_map(|(&from, &to)| {
                let (a, b) = (side(from), side(to));
                let crossing = ((a < 0.0) != (b < 0.0)).then(|| from.lerp(to, a / (a - b)));
                (a >= 0.0).then_some(from).into_iter().chain(crossing)
            });
            polygon = kept.collect();
        }
        polygon
    }
}
