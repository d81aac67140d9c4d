//! Bounding boxes of the curves themselves, not of their control points.
//!
//! Method: subdivision and the convex hull property, as in G. Farin, "Curves and Surfaces for
//! CAGD", 5th edition (2002).

use std::ops::Range;

use super::batch::Batch;
use super::curve::CurveRef;
use crate::geometry::Bounds;
use crate::interrupt::checkpoint;

impl Bounds {
    /// Whether the convex hull of the control points shows the curve to be inside.
    fn contains_hull(&self, curve: CurveRef) -> bool {
        let inside = |point: &[f64]| {
            (0..point.len()).all(|a| self.min[a] <= point[a] && point[a] <= self.max[a])
        };
        curve.weights.is_none_or(|weights| weights.iter().all(|w| *w > 0.0))
            && curve.points.chunks_exact(curve.dimension).all(inside)
    }

    /// Grows the box to contain `curve`, whose ends it must contain already. Each part whose
    /// control points stick out is halved, and the point between the halves is included.
    fn include_curve(&mut self, curve: CurveRef) {
        checkpoint();
        let origin = curve.first();
        let w = curve.dimension; // The index of the weight in a row.
        let mut parts = vec![(curve.to_homogeneous(), 0)];
        while let Some((part, depth)) = parts.pop() {
            let margin = PRECISION * self.diagonal();
            let near = |row: &[f64], a: usize| {
                let x = row[a] / row[w] + origin[a];
                let allowed = margin + f64::EPSILON * x.abs();
                self.min[a] - x <= allowed && x - self.max[a] <= allowed
            };
            let inside = |row: &[f64]| row[w] > 0.0 && (0..w).all(|a| near(row, a));
            if depth < MAX_HALVINGS && !part.rows().all(inside) {
                let halves = part.split(0, 0.5);
                let joint = &halves[1].values[..=w];
                self.include(&(0..w).map(|a| joint[a] / joint[w] + origin[a]).collect::<Vec<_>>());
                parts.extend(halves.map(|half| (half, depth + 1)));
            }
        }
    }
}

/// The fraction of its diagonal by which a box may fall short of a curve.
const PRECISION: f64 = 1e-9;

/// No `f64` can be halved more often.
const MAX_HALVINGS: u32 = 1100;

impl Batch {
    /// The smallest box around all curves, to 10⁻⁹ of its diagonal, or `None` if there is no curve.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds_of(0..self.curve_count())
    }

    /// The smallest box around one path, to 10⁻⁹ of its diagonal, or `None` if there is no such path.
    pub fn path_bounds(&self, path: usize) -> Option<Bounds> {
        (path < self.path_count()).then(|| self.bounds_of(self.path_curves(path)))?
    }

    fn bounds_of(&self, curves: Range<usize>) -> Option<Bounds> {
        let curves = || curves.clone().map(|index| self.curve_ref(index));
        let mut bounds = Bounds::of_point(curves().next()?.first());
        for curve in curves() {
            bounds.include(curve.first());
            bounds.include(curve.last());
        }
        for curve in curves() {
            if !bounds.contains_hull(curve) {
                bounds.include_curve(curve);
            }
        }
        Some(bounds)
    }
}
