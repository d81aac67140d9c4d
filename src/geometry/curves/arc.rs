//! Circular and elliptic arcs as exact rational quadratics.
//!
//! Method: conics in rational Bézier form, as in G. Farin, "Curves and Surfaces for CAGD", 5th
//! edition (2002).

use std::f64::consts::{FRAC_PI_2, TAU};

use super::batch::Batch;
use crate::geometry::fault::{CurveError, Fault, check_finite};
use crate::geometry::point::{Point, append_points};

/// The shape of the arc centre + cos θ · `x_axis` + sin θ · `y_axis`, in any dimension.
///
/// The axes need not be at right angles, so an affine image of an arc is the arc of the images of
/// its axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EllipticArc<P> {
    x_axis: P,
    y_axis: P,
    start: f64,
    sweep: f64,
}

impl<P: Point> EllipticArc<P> {
    /// The arc on which θ runs from `start` to `start + sweep`, in radians. The sweep may be
    /// negative, and is at most a full turn.
    pub fn new(x_axis: P, y_axis: P, start: f64, sweep: f64) -> Self {
        Self { x_axis, y_axis, start, sweep }
    }

    /// Checks the arc, and returns the coordinates of `x_axis` followed by those of `y_axis`.
    fn checked_axes(&self, dimension: usize) -> Result<Vec<f64>, Fault> {
        check_finite(&[self.start, self.sweep])?;
        if self.sweep.abs() > TAU * (1.0 + ANGLE_ROUNDING) {
            return Err(Fault::Sweep(self.sweep));
        }
        let mut axes = Vec::with_capacity(2 * dimension);
        append_points(&[&self.x_axis, &self.y_axis], dimension, &mut axes)?;
        Ok(axes)
    }
}

/// The relative error allowed for angles that were converted from degrees, or added up.
const ANGLE_ROUNDING: f64 = 1e-14;

/// Into how many rational quadratics an arc of this sweep is cut.
pub(crate) fn arc_pieces(sweep: f64) -> f64 {
    (sweep.abs() / FRAC_PI_2 * (1.0 - 1e-9)).ceil().max(1.0)
}

/// `from + x · x_axis + y · y_axis`, with `axes` from [`EllipticArc::checked_axes`].
fn offset(from: &[f64], axes: &[f64], x: f64, y: f64) -> Vec<f64> {
    (0..from.len()).map(|a| from[a] + (x * axes[a] + y * axes[from.len() + a])).collect()
}

impl Batch {
    /// Adds an arc about `centre` as a path of its own. A full turn is closed.
    pub fn push_arc<P: Point>(
        &mut self,
        centre: P,
        arc: &EllipticArc<P>,
    ) -> Result<(), CurveError> {
        self.atomically(|batch| {
            let axes = arc.checked_axes(batch.dimension())?;
            let mut origin = Vec::new();
            append_points(&[centre], batch.dimension(), &mut origin)?;
            let at = |angle: f64| offset(&origin, &axes, angle.cos(), angle.sin());
            let full = arc.sweep.abs() >= TAU * (1.0 - ANGLE_ROUNDING);
            batch.begin(at(arc.start))?;
            batch.extend_by_arc(arc, at(if full { arc.start } else { arc.start + arc.sweep }))?;
            batch.end_path(full);
            Ok(())
        })
    }

    /// Continues the path with an arc that starts at its current point. `end` is where the arc
    /// ends: it is given, not computed, so that it stays exact.
    pub fn arc_to<P: Point>(&mut self, arc: &EllipticArc<P>, end: P) -> Result<(), CurveError> {
        self.atomically(|batch| batch.extend_by_arc(arc, end))
    }

    /// Continues the open path with the arc, in equal rational quadratics of at most 90°.
    fn extend_by_arc<P: Point>(
        &mut self,
        arc: &EllipticArc<P>,
        end: impl Point,
    ) -> Result<(), Fault> {
        self.check_open()?;
        let axes = arc.checked_axes(self.dimension())?;
        let mut last = Vec::new();
        append_points(&[end], self.dimension(), &mut last)?;
        let pieces = arc_pieces(arc.sweep);
        let half = arc.sweep / pieces / 2.0;
        // Points are found from the arc's start, not its centre, which can be very far away.
        let start = self.current_point().to_vec();
        for piece in 1..=pieces as usize {
            let (sin, cos) = (arc.start + 2.0 * half * (piece - 1) as f64).sin_cos();
            let apex = offset(self.current_point(), &axes, -sin * half.tan(), cos * half.tan());
            let joint = if piece == pieces as usize {
                std::mem::take(&mut last)
            } else {
                let half_turned = half * piece as f64;
                let (sin, cos) = (arc.start + half_turned).sin_cos();
                let chord = 2.0 * half_turned.sin();
                offset(&start, &axes, -sin * chord, cos * chord)
            };
            self.extend(&[apex, joint], Some(&[1.0, half.cos(), 1.0]))?;
        }
        Ok(())
    }
}
