//! A curve of one shape in each lane, and what `f32` rounding leaves of the tolerance for each.
//!
//! Method: "Rounding" in docs/tolerance.md.

use fearless_simd::prelude::*;

use super::{Lanes, MAX_LANES};
use crate::geometry::rounding::{self, F32_FRACTION, UNIT_F32};
use crate::geometry::{Batch, NonlinearCurve};
use crate::simd::Shape;

/// Curves of one shape, to be planned together.
#[derive(Clone, Copy)]
pub(super) struct Curves<'a> {
    pub batch: &'a Batch,
    pub shape: Shape,
    /// One over the tolerance.
    pub scale: f32,
    /// The block's nonlinear curves, and which of them are meant.
    pub all: &'a [NonlinearCurve],
    pub indices: &'a [u16],
    /// Whether the indices are consecutive, and fill whole vectors up to the block's last curve.
    pub in_order: bool,
}

/// Up to a vector of curves, whose nets have at most `VALUES` values.
pub(super) struct Group<S: Simd, const VALUES: usize> {
    /// The homogeneous control points. Those of a curve that is not provable may be infinite.
    pub net: [Lanes<S>; VALUES],
    /// The largest distance of a control point from the first, over the tolerance.
    pub radius: Lanes<S>,
    /// At least the tolerance over what rounding leaves of it.
    pub growth: Lanes<S>,
    /// Which curves are small enough beside the tolerance for `f32`.
    pub provable: fearless_simd::mask32x16<S>,
}

impl<S: Simd, const VALUES: usize> Group<S, VALUES> {
    /// Loads the first curves, for work that needs `share` of their rounding bound. `staged` is
    /// scratch memory; lanes past the last curve get what it holds.
    #[inline(always)]
    pub fn load(simd: S, curves: Curves, share: f64, staged: &mut [[f32; MAX_LANES]]) -> Self {
        let Curves { batch, shape, scale, all, indices, .. } = curves;
        let Shape { degree, dimension, rational } = shape;
        let (axes, staged) = (shape.axes(), &mut staged[..shape.values()]);
        // Each control point's values stay side by side, so that they are converted together.
        for (lane, &index) in (0..MAX_LANES).zip(indices) {
            let (points, weights) =
                batch.values_from(&all[usize::from(index)], dimension, rational);
            shape.localise(
                points,
                weights,
                #[inline(always)]
                |i, axis, value| {
                    staged.as_flattened_mut()[(i * MAX_LANES + lane) * axes + axis] = value as f32;
                },
            );
        }
        let mut net = [Lanes::splat(simd, 0.0); VALUES];
        for i in usize::from(!rational)..degree + 1 {
            let (point, staged) = (&mut net[i * axes..][..axes], &staged[i * axes..][..axes]);
            if axes == 2 {
                (point[0], point[1]) = Lanes::load_array(simd, staged[0])
                    .deinterleave(Lanes::load_array(simd, staged[1]));
            } else {
                for (value, column) in point.iter_mut().zip(transposed(staged)) {
                    *value = Lanes::load_array(simd, column);
                }
            }
        }
        net[..dimension].fill(Lanes::splat(simd, 0.0));
        Self::of_net(shape, net, scale, share)
    }

    /// The group of these control points, whose first is zero. `scale` is one over the tolerance.
    #[inline(always)]
    pub fn of_net(shape: Shape, net: [Lanes<S>; VALUES], scale: f32, share: f64) -> Self {
        let (Shape { degree, dimension, rational }, zero) = (shape, Lanes::splat(net[0].simd, 0.0));
        let mut radius = zero;
        for i in 1..degree + 1 {
            let (point, mut square) = (&net[i * shape.axes()..][..shape.axes()], zero);
            for x in &point[..dimension] {
                square = (*x * scale).mul_add(*x * scale, square);
            }
            radius = radius.max(if rational {
                square / (point[dimension] * point[dimension])
            } else {
                square
            });
        }
        let radius = radius.sqrt();
        let loss = radius
            * (share * UNIT_F32 * rounding::of_certificate(degree, dimension, rational)) as f32;
        let provable = loss.simd_le(F32_FRACTION as f32);
        // The chord of 1 / (1 − loss) up to the largest loss lies above it.
        let growth = loss.mul_add((1.0 / (1.0 - F32_FRACTION)) as f32, 1.0);
        Self { net, radius, growth, provable }
    }

    /// Multiplies the curves by `factor`.
    #[inline(always)]
    pub fn scale(&mut self, shape: Shape, factor: Lanes<S>) {
        for point in self.net[shape.axes()..shape.values()].chunks_exact_mut(shape.axes()) {
            for x in &mut point[..shape.dimension] {
                *x *= factor;
            }
        }
    }
}

/// Turns a point for each lane, of as many values as `staged` has rows, into a row for each value.
#[inline(never)]
fn transposed(staged: &[[f32; MAX_LANES]]) -> [[f32; MAX_LANES]; 4] {
    let mut rows = [[0.0; MAX_LANES]; 4];
    for (lane, point) in staged.as_flattened().chunks_exact(staged.len()).enumerate() {
        rows.iter_mut().zip(point).for_each(|(row, value)| row[lane] = *value);
    }
    rows
}
