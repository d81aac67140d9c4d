//! A curve of one shape in each lane, in units of what `f32` rounding leaves of the tolerance, and
//! Wang's count for those curves.
//!
//! Method: "Rounding" and "`fastest`" in docs/tolerance.md.

use fearless_simd::prelude::*;

use super::{Lanes, MAX_LANES};
use crate::geometry::curves::stats::wang_constant;
use crate::geometry::rounding::{
    self, F32_FRACTION, OF_SECOND_DIFFERENCE, PASS_FRACTION, UNIT_F32,
};
use crate::geometry::{Batch, NonlinearCurve};
use crate::simd::Shape;

/// The constants are those of [`Kernel::run`](crate::simd::Kernel::run).
pub(super) struct Group<
    S: Simd,
    const DEGREE: usize,
    const DIMENSION: usize,
    const RATIONAL: bool,
    const VALUES: usize,
> {
    degree: usize,
    /// The homogeneous control points. A curve that is not provable is a point at the origin.
    pub net: [Lanes<S>; VALUES],
    /// The largest distance of a control point from the first.
    radius: Lanes<S>,
    /// Which curves are small enough beside the tolerance for `f32`.
    pub provable: fearless_simd::mask32x16<S>,
    /// The control points as they are read: for each of them, its values in one lane after another.
    staged: [[f32; MAX_LANES]; VALUES],
}

impl<
    S: Simd,
    const DEGREE: usize,
    const DIMENSION: usize,
    const RATIONAL: bool,
    const VALUES: usize,
> Group<S, DEGREE, DIMENSION, RATIONAL, VALUES>
{
    #[inline(always)]
    pub fn new(simd: S, degree: usize) -> Self {
        let zero = Lanes::splat(simd, 0.0);
        let staged = [[1.0; MAX_LANES]; VALUES];
        Self { degree, net: [zero; VALUES], radius: zero, provable: zero.simd_lt(zero), staged }
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        Shape::fixed::<DEGREE, DIMENSION, RATIONAL>(self.degree)
    }

    /// Loads up to a vector of curves; further lanes keep what they had. `scale` is one over the
    /// tolerance, and the work needs `share` of a curve's rounding bound.
    #[inline(always)]
    pub fn load<'a>(
        &mut self,
        batch: &Batch,
        curves: impl Iterator<Item = &'a NonlinearCurve>,
        scale: f32,
        share: f64,
    ) {
        let (shape, simd) = (self.shape(), self.radius.token());
        let (axes, staged) = (shape.axes(), self.staged.as_flattened_mut());
        for (lane, curve) in (0..MAX_LANES).zip(curves) {
            let (points, weights) = batch.values_from(curve, DIMENSION, RATIONAL);
            shape.localise(
                points,
                weights,
                #[inline(always)]
                |i, axis, value| {
                    staged[(i * MAX_LANES + lane) * axes + axis] = value as f32;
                },
            );
        }
        let zero = Lanes::splat(simd, 0.0);
        let mut radius = zero;
        for i in usize::from(!RATIONAL)..shape.degree + 1 {
            let (point, staged) =
                (&mut self.net[i * axes..][..axes], &self.staged[i * axes..][..axes]);
            if axes == 2 {
                (point[0], point[1]) = Lanes::load_array(simd, staged[0])
                    .deinterleave(Lanes::load_array(simd, staged[1]));
            } else {
                for (axis, value) in point.iter_mut().enumerate() {
                    *value = Lanes::from_fn(
                        simd,
                        #[inline(always)]
                        |lane| staged.as_flattened()[lane * axes + axis],
                    );
                }
            }
            let mut square = zero;
            for x in &mut point[..DIMENSION] {
                *x = if i == 0 { zero } else { *x * scale };
                square = x.mul_add(*x, square);
            }
            radius = radius.max(if RATIONAL {
                square / (point[DIMENSION] * point[DIMENSION])
            } else {
                square
            });
        }
        let radius = radius.sqrt();
        let loss = radius
            * (share * UNIT_F32 * rounding::of_certificate(shape.degree, DIMENSION, RATIONAL))
                as f32;
        self.provable = loss.simd_le(F32_FRACTION as f32);
        // The chord of 1 / (1 − loss) up to the largest loss lies above it.
        let growth = loss.mul_add((1.0 / (1.0 - F32_FRACTION)) as f32, 1.0);
        for point in self.net[..shape.values()].chunks_exact_mut(axes).skip(1) {
            for x in &mut point[..DIMENSION] {
                *x = self.provable.select(*x * growth, zero);
            }
        }
        self.radius = radius * growth;
    }

    /// Wang's count of equal steps, or zero for a curve that is not provable. For a rational curve
    /// the second differences are as in [`wang_factor`](crate::geometry::CurveRef::wang_factor).
    #[inline(always)]
    pub fn wang_count(&self) -> Lanes<S> {
        let (shape, zero) = (self.shape(), Lanes::splat(self.radius.token(), 0.0));
        let (n, axes, net) = (shape.degree, shape.axes(), &self.net[..shape.values()]);
        let (mut middle, mut reach) = ([zero; DIMENSION], zero);
        let (mut least_weight, mut most_weight) = (zero + 1.0, zero + 1.0);
        if RATIONAL {
            (least_weight, most_weight) = (net[DIMENSION], net[DIMENSION]);
            for (axis, middle) in middle.iter_mut().enumerate() {
                *middle = net[n * axes + axis] / net[n * axes + DIMENSION] * 0.5;
            }
            for point in net.chunks_exact(axes) {
                let (weight, mut square) = (point[DIMENSION], zero);
                for (x, middle) in point.iter().zip(middle) {
                    let offset = *x / weight - middle;
                    square = offset.mul_add(offset, square);
                }
                reach = reach.max(square);
                (least_weight, most_weight) = (least_weight.min(weight), most_weight.max(weight));
            }
            reach = reach.sqrt();
        }
        let mut largest = zero;
        for i in 1..n {
            let [before, at, after] =
                [&net[(i - 1) * axes..], &net[i * axes..], &net[(i + 1) * axes..]];
            let (w, mut square) = (axes - 1, zero);
            let of_weight = (after[w] - at[w]) - (at[w] - before[w]);
            for (axis, middle) in middle.into_iter().enumerate() {
                let second = (after[axis] - at[axis]) - (at[axis] - before[axis]);
                let second = if RATIONAL { second - middle * of_weight } else { second };
                square = second.mul_add(second, square);
            }
            largest = largest.max(if RATIONAL {
                reach.mul_add(of_weight.abs(), square.sqrt())
            } else {
                square
            });
        }
        let rounding = self.radius * (OF_SECOND_DIFFERENCE * UNIT_F32) as f32;
        let largest = match RATIONAL {
            true => (most_weight * 8.0).mul_add(rounding, largest) / least_weight,
            false => largest.sqrt() + rounding,
        };
        let steps = (largest * (wang_constant(n) / PASS_FRACTION) as f32).sqrt().ceil().max(1.0);
        self.provable.select(steps, zero)
    }
}
