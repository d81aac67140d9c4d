//! Bounding boxes of the surfaces themselves, not of their control points.
//!
//! Method: subdivision and the convex hull property, as in G. Farin, "Curves and Surfaces for
//! CAGD", 5th edition (2002).

use std::collections::VecDeque;

use glam::DVec4;

use super::batch::SurfaceBatch;
use super::patch::Patch;
use crate::geometry::Bounds;
use crate::interrupt::checkpoint;

/// The fraction of its diagonal by which a box may fall short of a surface.
const PRECISION: f64 = 1e-6;

impl Bounds {
    /// Grows the box to contain `patch`. Each part whose control points stick out is halved, and
    /// the corners of the halves are included.
    fn include_patch(&mut self, patch: &Patch) {
        checkpoint();
        let origin = patch.origin();
        let position = |point: DVec4| point.truncate() / point.w + origin;
        let mut parts = VecDeque::from([patch.to_homogeneous()]);
        for _ in 0..parts[0].affordable_halvings() {
            let Some(part) = parts.pop_front() else { return };
            for corner in part.corners() {
                self.include(&position(corner).to_array());
            }
            let margin = PRECISION * self.diagonal();
            let sticks_out = |&axis: &usize| {
                part.values.iter().map(|&point| position(point)[axis]).any(|x| {
                    (self.min[axis] - x).max(x - self.max[axis]) > margin + f64::EPSILON * x.abs()
                })
            };
            if part.values.iter().any(|point| point.w <= 0.0) {
                parts.extend(part.split(part.most_curved_axis(|point| point.w), 0.5));
            } else if let Some(axis) = (0..3).find(sticks_out) {
                let level = part.values[0][axis] / part.values[0].w;
                let split_axis = part.most_curved_axis(|point| point[axis] - level * point.w);
                parts.extend(part.split(split_axis, 0.5));
            }
        }
    }
}

impl SurfaceBatch {
    /// The smallest box around all surfaces, to 10⁻⁶ of its diagonal, or `None` if there is none.
    pub fn bounds(&self) -> Option<Bounds> {
        let mut bounds = Bounds::of_point(&self.patches().next()?.origin().to_array());
        for corner in self.patches().flat_map(Patch::corners) {
            bounds.include(&corner.to_array());
        }
        self.patches().for_each(|patch| bounds.include_patch(patch));
        Some(bounds)
    }
}
