//! Rasterises triangles orthographically into a depth buffer, by edge functions (Pineda, "A
//! parallel algorithm for polygon rasterization", 1988).

use glam::{Affine3A, Mat3, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles};

use crate::interrupt::checkpoint;

/// The nearest triangle at a pixel.
#[derive(Clone, Copy)]
struct Hit {
    /// Greater is nearer.
    height: f32,
    triangle: u32,
}

const MISS: Hit = Hit { height: f32::NEG_INFINITY, triangle: u32::MAX };

pub(super) struct Raster<'a> {
    pub size: [usize; 2],
    /// From the scene to pixels, with y down and z towards the eye.
    pub projection: Affine3A,
    points: Vec<Vec3>,
    triangles: &'a [[u32; 3]],
    hits: Vec<Hit>,
}

impl<'a> Raster<'a> {
    /// Rasterises the view from the direction `eye` with z up. The points `bounds` are fitted into
    /// a picture that is at most `side` pixels wide and high.
    pub fn new(
        points: &[Vec3],
        triangles: &'a [[u32; 3]],
        eye: Vec3,
        bounds: impl Iterator<Item = Vec3>,
        side: usize,
    ) -> Self {
        let right = Vec3::Z.cross(eye).normalize_or(Vec3::X);
        let rotation = Mat3::from_cols(right, right.cross(eye), eye).transpose();
        let corners = bounds.map(|point| [rotation * point; 2]);
        let [min, max] =
            corners.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let extent = (max - min).xy().max(Vec2::splat(1e-3));
        let extent = extent.max(extent.yx() / 3.0) + 0.12 * extent.max_element();
        let scale = side as f32 / extent.max_element();
        let size = (extent * scale).round();
        let projection = Affine3A::from_translation((size / 2.0).extend(0.0))
            * Affine3A::from_scale(Vec3::splat(scale))
            * Affine3A::from_translation(-min.midpoint(max))
            * Affine3A::from_mat3(rotation);
        let size = size.to_array().map(|side| side as usize);
        let points = points.iter().map(|point| projection.transform_point3(*point)).collect();
        let mut raster =
            Self { size, projection, points, triangles, hits: vec![MISS; size[0] * size[1]] };
        (0..triangles.len() as u32).for_each(|triangle| raster.fill(triangle));
        raster
    }

    fn corners(&self, triangle: u32) -> [Vec3; 3] {
        self.triangles[triangle as usize].map(|vertex| self.points[vertex as usize])
    }

    fn fill(&mut self, triangle: u32) {
        checkpoint();
        let corners @ [a, b, c] = self.corners(triangle);
        let (min, max) = (a.min(b).min(c) + 0.499, a.max(b).max(c) + 0.501);
        for row in min.y as usize..(max.y as usize).min(self.size[1]) {
            for column in min.x as usize..(max.x as usize).min(self.size[0]) {
                let weights = barycentric(corners, [column, row]);
                let hit = &mut self.hits[row * self.size[0] + column];
                let height = weights.dot(Vec3::new(a.z, b.z, c.z));
                if weights.cmpge(Vec3::ZERO).all() && height > hit.height {
                    *hit = Hit { height, triangle };
                }
            }
        }
    }

    /// The vertices of a pixel's triangle, their barycentric weights, and whether it faces the eye.
    pub fn fragment(&self, [column, row]: [usize; 2]) -> Option<([u32; 3], Vec3, bool)> {
        let hit = self.hits.get(row * self.size[0] + column).filter(|_| column < self.size[0])?;
        let vertices = *self.triangles.get(hit.triangle as usize)?;
        let corners @ [a, b, c] = self.corners(hit.triangle);
        let is_front = (b - a).xy().perp_dot((c - a).xy()) < 0.0;
        Some((vertices, barycentric(corners, [column, row]), is_front))
    }

    /// How far, in pixels, the nearest surface lies in front of a point of the picture.
    pub fn occluder_distance(&self, point: Vec3) -> f32 {
        let (column, row) = (point.x as usize, point.y as usize);
        let inside =
            point.x >= 0.0 && point.y >= 0.0 && column < self.size[0] && row < self.size[1];
        (if inside { self.hits[row * self.size[0] + column] } else { MISS }).height - point.z
    }
}

/// The barycentric coordinates of a pixel's centre. The two triangles on an edge compute the same
/// products for that edge, so no pixel falls between them.
fn barycentric(corners: [Vec3; 3], [column, row]: [usize; 2]) -> Vec3 {
    let centre = Vec2::new(column as f32, row as f32) + 0.5;
    let [a, b, c] = corners.map(|corner| corner.xy() - centre);
    let areas = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b));
    areas / areas.element_sum()
}
