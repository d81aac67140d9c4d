//! Proves that parts of curves are within 1 of their chords, a part in each lane. The twin of
//! `shaders/include/certificate.wgsl`, which `shaders/curves/certify.wgsl` applies.
//!
//! A `net` holds homogeneous control points as a [`Shape`] lays them out, in `f32` or `f64`.
//!
//! Method: "The certificate" in docs/tolerance.md, whose symbols the comments use.

use fearless_simd::prelude::*;

use crate::geometry::rounding::PASS_FRACTION;
use crate::geometry::{MAX_DEGREE, MAX_DIMENSION};
use crate::interrupt::checkpoint;
use crate::simd::{LANES, Lanes, Real, Shape, SimdCurve, lerp};

/// 1 / i, so that a loop over a degree that is not known need not divide.
const RECIPROCALS: [f64; MAX_DEGREE + 1] = {
    let (mut table, mut i) = ([0.0; _], 1);
    while i <= MAX_DEGREE {
        table[i] = 1.0 / i as f64;
        i += 1;
    }
    table
};

/// Replaces each curve by its part between two parameters, by a split at `to` and one at `from`.
/// Each pass descends two levels of De Casteljau's triangle, which halves the loads and stores.
#[inline(always)]
pub(super) fn cut<S: Simd, V: Real<S>>(shape: Shape, net: &mut [V], from: V, to: V) {
    let (axes, net) = (shape.axes(), &mut net[..shape.values()]);
    let (s, t) = (V::constant(to.token(), 1.0) - to, to);
    let (ss, st, tt) = (s * s, (s + s) * t, t * t);
    for pass in 0..shape.degree.div_ceil(2) {
        let net = &mut net[2 * pass * axes..];
        for i in (2 * axes..net.len()).rev() {
            net[i] = net[i].mul_add(tt, net[i - axes].mul_add(st, net[i - 2 * axes] * ss));
        }
        for i in axes..2 * axes {
            net[i] = lerp(net[i - axes], net[i], s, t);
        }
    }
    let (s, t) = ((to - from) / to, from / to);
    let (ss, st, tt) = (s * s, (s + s) * t, t * t);
    for pass in 0..shape.degree.div_ceil(2) {
        let end = net.len() - (2 * pass + 2) * axes;
        for i in 0..end {
            net[i] = net[i + 2 * axes].mul_add(tt, net[i + axes].mul_add(st, net[i] * ss));
        }
        for i in end..end + axes {
            net[i] = lerp(net[i], net[i + axes], s, t);
        }
    }
}

/// Which curves are within 1 of their chords, by the fit bound or the hull bound. This overwrites
/// `net`.
#[inline(always)]
pub(super) fn is_flat<S: Simd, V: Real<S>>(shape: Shape, net: &mut [V]) -> V::Mask {
    let Shape { degree: n, dimension, rational } = shape;
    let (axes, simd, net) = (shape.axes(), net[0].token(), &mut net[..shape.values()]);
    let (zero, one) = (V::constant(simd, 0.0), V::constant(simd, 1.0));
    let mut least_weight = one;
    if rational {
        for point in net.chunks_exact_mut(axes) {
            let inverse = one / point[dimension];
            point[..dimension].iter_mut().for_each(
                #[inline(always)]
                |x| *x *= inverse,
            );
        }
        least_weight = balance(shape, net);
    }
    // Make the points Q − Q₀, so that the last is the chord.
    let (start, rest) = net.split_at_mut(axes);
    for point in rest.chunks_exact_mut(axes) {
        for axis in 0..dimension {
            point[axis] -= start[axis];
        }
    }
    let (inner, chord) = rest.split_at_mut((n - 1) * axes);
    let mut chord_squared = V::constant(simd, 1e-20);
    for x in &chord[..dimension] {
        chord_squared = x.mul_add(*x, chord_squared);
    }
    // Replace each inner point by f / n. For a polynomial curve up to degree 3 that is its offset e.
    let (inverse, mut hull) = (one / chord_squared, zero);
    for (i, point) in (1..n).zip(inner.chunks_exact_mut(axes)) {
        let mut along = point[0] * chord[0];
        for axis in 1..dimension {
            along = point[axis].mul_add(chord[axis], along);
        }
        // The foot on the segment, not on its line: a collinear curve can overshoot its ends.
        let foot = (along * inverse).max(zero).min(one);
        let share = V::constant(simd, (n - 1) as f64 * RECIPROCALS[i] * RECIPROCALS[n - i]);
        let factor = if rational { point[dimension] * share } else { share };
        let mut square = zero;
        for axis in 0..dimension {
            let offset = foot.mul_sub(chord[axis], point[axis]);
            square = offset.mul_add(offset, square);
            point[axis] = offset * factor;
        }
        hull = hull.max(square);
    }
    // The squares of 2m, of 2δ, and of r, the largest distance of an f from the fitted line.
    let (first, last) = (&inner[..axes], &inner[(n - 2) * axes..]);
    let (sum, difference) = (last[0] + first[0], last[0] - first[0]);
    let (mut mean, mut slope, mut residual) = (sum * sum, difference * difference, zero);
    for axis in 1..dimension {
        let (sum, difference) = (last[axis] + first[axis], last[axis] - first[axis]);
        (mean, slope) = (sum.mul_add(sum, mean), difference.mul_add(difference, slope));
    }
    for (i, point) in (2..n - 1).zip(inner[axes..].chunks_exact(axes)) {
        let (along, mut square) =
            (V::constant(simd, f64::from(i as u8 - 1) * RECIPROCALS[n - 2]), zero);
        for axis in 0..dimension {
            let off = point[axis] - (last[axis] - first[axis]).mul_add(along, first[axis]);
            square = off.mul_add(off, square);
        }
        residual = residual.max(square);
    }
    let peak = if n == 2 { mean } else { peak(mean, slope) };
    let limit = least_weight * V::constant(simd, PASS_FRACTION * 8.0 / n as f64);
    let fits = match n {
        ..=3 => peak.simd_le(limit * limit),
        _ => residual.sqrt().mul_add(V::constant(simd, 2.0), peak.sqrt()).simd_le(limit),
    };
    // The hull is never the better bound for a polynomial curve up to degree 3.
    if n <= 3 && !rational {
        fits
    } else {
        fits | hull.simd_le(V::constant(simd, PASS_FRACTION.powi(2)))
    }
}

/// At least the square of the largest (1 − x²)(m + xδ) for x from 0 to 1, given m² and δ².
#[inline(always)]
fn peak<S: Simd, V: Real<S>>(mean: V, slope: V) -> V {
    let simd = mean.token();
    let mut least = slope.mul_add(V::constant(simd, 0.5), mean);
    for (a, b) in [(1.28, 0.256), (3.43, 0.1715)] {
        least = least.min(slope.mul_add(V::constant(simd, b), mean * V::constant(simd, a)));
    }
    least
}

/// Evens out the weights by a change of parameter, which keeps the shape. Returns the least one.
#[inline(always)]
fn balance<S: Simd, V: Real<S>>(shape: Shape, net: &mut [V]) -> V {
    let (n, simd) = (shape.degree, net[0].token());
    let weight = |i: usize| i * shape.axes() + shape.dimension;
    let mut inner = net[weight(1)];
    for i in 2..n {
        inner += net[weight(i)];
    }
    let most = 1.0 + 2.0 / n as f64;
    let ratio = (inner + net[weight(0)]) / (inner + net[weight(n)]);
    let ratio = ratio.max(V::constant(simd, 1.0 / most)).min(V::constant(simd, most));
    let (mut power, mut least) = (ratio, net[weight(0)]);
    for i in 1..n + 1 {
        net[weight(i)] *= power;
        (power, least) = (power * ratio, least.min(net[weight(i)]));
    }
    least
}

/// The scratch memory for certifying eight parts of any one curve, in `f64`.
pub(super) struct Certifier<S: Simd> {
    net: [Lanes<S>; (MAX_DEGREE + 1) * (MAX_DIMENSION + 1)],
}

impl<S: Simd> Certifier<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { net: [Lanes::splat(simd, 0.0); _] }
    }

    /// A bit for each lane, set if the part from `from` to `to` is within 1 of its chord.
    pub fn passes(&mut self, curve: &SimdCurve<S>, from: [f64; LANES], to: [f64; LANES]) -> u8 {
        checkpoint();
        let (simd, shape) = (curve.simd, curve.shape());
        simd.vectorize(
            #[inline(always)]
            || {
                for (index, point) in
                    self.net[..shape.values()].chunks_exact_mut(shape.axes()).enumerate()
                {
                    for (axis, value) in point.iter_mut().enumerate() {
                        *value = curve.splat(curve.value(axis, index));
                    }
                }
                cut(
                    shape,
                    &mut self.net,
                    Lanes::load_array(simd, from),
                    Lanes::load_array(simd, to),
                );
                is_flat(shape, &mut self.net).to_bitmask() as u8
            },
        )
    }
}
