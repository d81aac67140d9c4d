//! Deep zoom into a plane drawing, past what `f32` can hold of its coordinates.
//!
//! `f32` is finest near zero. So the curves that go to the GPU are measured from a point in view,
//! and a long curve that passes there is cut into pieces that get shorter towards it.

use casteljau::{Batch, Curve};
use glam::DVec3;

use super::{Sketch, space};
use crate::Result;

/// Coordinates in view stay below this many pixels, so that `f32` rounds them by 1/128 at most.
const MOST_PIXELS: f64 = (1 << 18) as f64;

/// The length of the shortest pieces, in pixels: when they are cut, and the least before a zoom
/// out has them cut anew.
const PIECE_PIXELS: f64 = (1 << 14) as f64;
const LEAST_PIECE_PIXELS: f64 = (1 << 12) as f64;

/// Halving a curve more often than this would be lost in the rounding of `f64`.
const MOST_HALVINGS: u32 = 48;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Origin {
    pub point: DVec3,
    /// The size of the shortest pieces, if curves are cut.
    piece: Option<f64>,
}

impl Origin {
    /// The origin for a view of `centre` at this scale. It is this one as long as that will do,
    /// since another means a new upload.
    pub fn follow(self, centre: DVec3, pixels_per_unit: f64) -> Self {
        let holds = |origin: Self| {
            let piece = origin.piece.unwrap_or(1.0);
            (piece + origin.point.distance(centre)) * pixels_per_unit <= MOST_PIXELS
        };
        if holds(Self::default()) {
            Self::default()
        } else if holds(self) && self.piece >= Some(LEAST_PIECE_PIXELS / pixels_per_unit) {
            self
        } else {
            Self { point: centre, piece: Some(PIECE_PIXELS / pixels_per_unit) }
        }
    }

    /// The sketch as measured from here. Each stroke is a path of its own, so that a shader can
    /// find its vertices.
    pub fn batch(&self, sketch: &Sketch) -> Result<Batch> {
        let mut batch = Batch::new(sketch.dimension)?;
        for stroke in &sketch.strokes {
            let curve = stroke.curve_from(self.point, sketch.dimension)?;
            if self.must_cut(&curve) {
                batch.move_to(curve.eval(0.0))?;
                self.add_pieces(&mut batch, &curve, MOST_HALVINGS)?;
            } else {
                batch.push_curve(&curve)?;
            }
        }
        Ok(batch)
    }

    /// Whether a curve may be longer than it is far from the origin.
    fn must_cut(&self, curve: &Curve) -> bool {
        let Some(piece) = self.piece else { return false };
        let points = || curve.control_points().map(space);
        let least = points().fold(DVec3::INFINITY, DVec3::min);
        let most = points().fold(DVec3::NEG_INFINITY, DVec3::max);
        let distance = least.max(-most).max_element();
        let leaves_hull = |weights: &[f64]| weights.iter().any(|weight| weight * weights[0] <= 0.0);
        (most - least).max_element() > piece.max(distance)
            || curve.weights().is_some_and(leaves_hull)
    }

    fn add_pieces(&self, batch: &mut Batch, curve: &Curve, halvings: u32) -> Result<()> {
        if halvings > 0 && self.must_cut(curve) {
            let (left, right) = curve.split(0.5)?;
            self.add_pieces(batch, &left, halvings - 1)?;
            return self.add_pieces(batch, &right, halvings - 1);
        }
        let points: Vec<_> = curve.control_points().skip(1).collect();
        match curve.weights() {
            Some(weights) => batch.rational_to(&points, weights)?,
            None => batch.curve_to(&points)?,
        }
        Ok(())
    }
}
