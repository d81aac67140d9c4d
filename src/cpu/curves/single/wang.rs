//! Wang's count of equal steps, for a curve in each lane.
//!
//! Method: "`fastest`" in docs/tolerance.md.

use fearless_simd::prelude::*;

use super::Lanes;
use super::group::Group;
use crate::geometry::curves::stats::wang_constant;
use crate::geometry::rounding::{OF_SECOND_DIFFERENCE, PASS_FRACTION, UNIT_F32};
use crate::simd::Shape;

/// The count for curves in units of the tolerance, or zero for one that is not provable. For a
/// rational curve the second differences are as in
/// [`wang_factor`](crate::geometry::CurveRef::wang_factor).
#[inline(always)]
pub(super) fn count<S: Simd, const VALUES: usize>(
    shape: Shape,
    group: &Group<S, VALUES>,
) -> Lanes<S> {
    let (Shape { dimension, rational, .. }, zero) =
        (shape, Lanes::splat(group.radius.token(), 0.0));
    let (n, axes, net) = (shape.degree, shape.axes(), &group.net[..shape.values()]);
    let (mut middle, mut reach) = ([zero; 3], zero);
    let (mut least_weight, mut most_weight) = (zero + 1.0, zero + 1.0);
    if rational {
        (least_weight, most_weight) = (net[dimension], net[dimension]);
        for (axis, middle) in middle[..dimension].iter_mut().enumerate() {
            *middle = net[n * axes + axis] / net[n * axes + dimension] * 0.5;
        }
        for point in net.chunks_exact(axes) {
            let (weight, mut square) = (point[dimension], zero);
            for (x, middle) in point[..dimension].iter().zip(middle) {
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
        for (axis, middle) in middle[..dimension].iter().copied().enumerate() {
            let second = (after[axis] - at[axis]) - (at[axis] - before[axis]);
            let second = if rational { second - middle * of_weight } else { second };
            square = second.mul_add(second, square);
        }
        largest = largest.max(if rational {
            reach.mul_add(of_weight.abs(), square.sqrt())
        } else {
            square
        });
    }
    let rounding = group.radius * (OF_SECOND_DIFFERENCE * UNIT_F32) as f32;
    let largest = match rational {
        true => (most_weight * 8.0).mul_add(rounding, largest) / least_weight,
        false => largest.sqrt() + rounding,
    };
    let steps = (largest * (group.growth * (wang_constant(n) / PASS_FRACTION) as f32))
        .sqrt()
        .ceil()
        .max(1.0);
    group.provable.select(steps, zero)
}
