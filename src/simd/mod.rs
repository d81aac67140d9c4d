//! De Casteljau's algorithm on SIMD vectors, with a curve or a parameter in each lane.
//!
//! Every function is inlined into a caller that `fearless_simd` has compiled for the instructions
//! of the processor, which are chosen at run time.
//!
//! Method: G. Farin, "Curves and Surfaces for CAGD", 5th edition (2002).

mod curve;
pub(crate) mod net;
mod vec3;

use fearless_simd::{f64x8, prelude::*};

pub(crate) use {curve::SimdCurve, vec3::SimdVec3};

/// The most `f64` that one register holds. Narrower processors use several for one [`Lanes`].
pub(crate) const LANES: usize = 8;
/// A vector of [`LANES`] `f64` values.
pub(crate) type Lanes<S> = f64x8<S>;

/// s·a + t·b, with s = 1 − t. The caller gives both, so that each is precise where it is small.
#[inline(always)]
pub(crate) fn lerp<S: Simd, V: SimdFloat<S>>(a: V, b: V, s: V, t: V) -> V {
    b.mul_add(t, a * s)
}

/// Replaces `points` by the next level of De Casteljau's triangle. The last point stays as it is.
#[inline(always)]
pub(crate) fn descend<S: Simd, V: SimdFloat<S>>(points: &mut [V], s: V, t: V) {
    let Some((first, rest)) = points.split_first_mut() else { return };
    let (mut before, mut target) = (*first, first);
    for point in rest {
        *target = lerp(before, *point, s, t);
        (before, target) = (*point, point);
    }
}

/// Fills `basis` with the Bernstein polynomials B₀ … Bₙ at t, one vector after another. The length
/// of `basis` sets the degree. This is the recurrence run from the triangle's tip back to its base.
#[inline(always)]
pub(crate) fn bernstein<S: Simd, V: SimdFloat<S, Element = f64>>(
    simd: S,
    s: V,
    t: V,
    basis: &mut [f64],
) {
    V::splat(simd, 1.0).store_slice(&mut basis[..V::LEN]);
    for degree in 1..basis.len() / V::LEN {
        let mut carried = V::splat(simd, 0.0);
        for values in basis[..degree * V::LEN].chunks_exact_mut(V::LEN) {
            let value = V::from_slice(simd, values);
            (value * s + carried).store_slice(values);
            carried = value * t;
        }
        carried.store_slice(&mut basis[degree * V::LEN..][..V::LEN]);
    }
}
