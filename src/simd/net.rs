//! Patches as sums of control points times Bernstein polynomials.
//!
//! The polynomials of a parameter serve a whole row or column of a grid, so a point takes time in
//! proportion to the degree, not to its square. Along u a vector holds one homogeneous point
//! (x, y, z, w). Along v it may hold one coordinate at several parameters.
//!
//! Method: G. Farin, "Curves and Surfaces for CAGD", 5th edition (2002), on tensor products.

use fearless_simd::{f64x4, prelude::*};
use glam::DVec4;

use super::{SimdVec3, bernstein};
use crate::geometry::Patch;
use crate::geometry::surfaces::net::load;

/// Sets `net` to the points of [`Patch::local`], which must be as many.
#[inline(always)]
pub(crate) fn fill_local<S: Simd>(simd: S, patch: &Patch, net: &mut [DVec4]) {
    if patch.rational {
        return net.iter_mut().zip(patch.local()).for_each(|(target, point)| *target = point);
    }
    let (origin, scale) = (load(simd, &patch.origin().extend(0.0)), patch.scale());
    let scale = f64x4::load_array(simd, [scale, scale, scale, 1.0]);
    for (target, point) in net.iter_mut().zip(&patch.points) {
        *target = ((load(simd, point) - origin) * scale).to_array().into();
    }
}

/// [`bernstein`] at a surface's parameter, which is exact, so that 1 − t may be taken from it.
#[inline(always)]
pub(crate) fn fill_basis<S: Simd, V: SimdFloat<S, Element = f64>>(simd: S, t: V, basis: &mut [V]) {
    bernstein(V::splat(simd, 1.0) - t, t, basis);
}

/// Σ `factors[i]` · `term(i)`.
#[inline(always)]
pub(crate) fn blend<S: Simd, V: SimdFloat<S>>(factors: &[V], term: impl Fn(usize) -> V) -> V {
    let mut sum = factors[0] * term(0);
    for (at, factor) in factors.iter().enumerate().skip(1) {
        sum = factor.mul_add(term(at), sum);
    }
    sum
}

/// Blends the points of one column of a net whose rows have `columns` points. `column` is the net
/// from the column's first point on.
#[inline(always)]
pub(crate) fn blend_column<S: Simd>(
    simd: S,
    basis: &[f64x4<S>],
    column: &[DVec4],
    columns: usize,
) -> f64x4<S> {
    blend(
        basis,
        #[inline(always)]
        |row| load(simd, &column[row * columns]),
    )
}

/// Coordinate `axis` of a curve, at the parameter that each lane of `basis` is for.
#[inline(always)]
pub(crate) fn blend_coordinate<S: Simd>(
    simd: S,
    basis: &[S::f64s],
    curve: &[f64x4<S>],
    axis: usize,
) -> S::f64s {
    let curve = &curve[..basis.len()];
    blend(
        basis,
        #[inline(always)]
        |at| S::f64s::splat(simd, curve[at][axis]),
    )
}

/// The same for x, y and z.
#[inline(always)]
pub(crate) fn blend_points<S: Simd>(simd: S, basis: &[S::f64s], curve: &[f64x4<S>]) -> SimdVec3<S> {
    let curve = &curve[..basis.len()];
    let mut sum = SimdVec3::splat(simd, &curve[0]) * basis[0];
    for (&share, control) in basis[1..].iter().zip(&curve[1..]) {
        sum = sum.add_scaled(SimdVec3::splat(simd, control), share);
    }
    sum
}

/// A vector of `values` from index `first` on. The last value fills the lanes past the end.
#[inline(always)]
pub(crate) fn load_padded<S: Simd>(simd: S, values: &[f64], first: usize) -> S::f64s {
    let last = values.len() - 1;
    S::f64s::from_fn(
        simd,
        #[inline(always)]
        |lane| values[last.min(first + lane)],
    )
}

/// The first `count` entries of scratch memory that only grows, for the caller to overwrite.
#[inline(always)]
pub(crate) fn at_least<T: Clone>(scratch: &mut Vec<T>, count: usize, filler: T) -> &mut [T] {
    if scratch.len() < count {
        scratch.resize(count, filler);
    }
    &mut scratch[..count]
}
