//! De Casteljau's algorithm on SIMD vectors, with a curve or a parameter in each lane.
//!
//! Every function is inlined into a caller that `fearless_simd` has compiled for the instructions
//! of the processor, which are chosen at run time.
//!
//! Method: G. Farin, "Curves and Surfaces for CAGD", 5th edition (2002).

mod curve;
pub(crate) mod net;
mod prefetch;
mod shape;
mod vec3;

use fearless_simd::{f64x8, prelude::*};

use crate::geometry::Scalar;
use crate::geometry::scalar::sealed::Sealed;

pub(crate) use prefetch::{prefetch, prefetch_after};
pub(crate) use shape::{Kernel, MAX_TUNED_DEGREE, MAX_TUNED_VALUES, Shape};
pub(crate) use {curve::SimdCurve, vec3::SimdVec3};

/// The most `f64` that one register holds. Narrower processors use several for one [`Lanes`].
pub(crate) const LANES: usize = 8;
/// A vector of [`LANES`] `f64` values.
pub(crate) type Lanes<S> = f64x8<S>;

/// A vector of `f32` or of `f64`, for a kernel that is written for both.
pub(crate) trait Real<S: Simd>: SimdFloat<S, Element: From<f32>> {
    /// `value` in every lane, rounded.
    fn constant(simd: S, value: f64) -> Self;
}

impl<S: Simd, V: SimdFloat<S, Element: Scalar + From<f32>>> Real<S> for V {
    #[inline(always)]
    fn constant(simd: S, value: f64) -> Self {
        Self::splat(simd, Sealed::round(value))
    }
}

/// Like [`fearless_simd::dispatch`], for work that is compiled for many shapes. Processors below AVX2
/// share one copy of it, since each level takes long to compile.
macro_rules! dispatch_tuned {
    ($level:expr, $simd:ident => $work:expr) => {{
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some($simd), ..) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work),
            (_, Some($simd), _) => fearless_simd::Simd::vectorize($simd, #[inline(always)] || $work),
            (.., sse2) => {
                let $simd = sse2.expect("every x86-64 processor has SSE2");
                $crate::simd::out_of_line($simd, #[inline(always)] || $work)
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(level, $simd => $work)
    }};
}
pub(crate) use dispatch_tuned;

/// Does `work` in a function of its own, so that a caller with many kernels stays small.
#[inline(never)]
pub(crate) fn out_of_line<S: Simd, R>(simd: S, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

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

/// Fills `basis` with the Bernstein polynomials B₀ … Bₙ at t, with s = 1 − t. Its length sets the
/// degree. This is the recurrence run from the triangle's tip back to its base.
#[inline(always)]
pub(crate) fn bernstein<S: Simd, V: SimdFloat<S, Element = f64>>(s: V, t: V, basis: &mut [V]) {
    basis[0] = V::splat(t.token(), 1.0);
    for degree in 1..basis.len() {
        raise_degree(s, t, &mut basis[..degree + 1]);
    }
}

/// Replaces the n Bernstein polynomials at the start of `basis` by the n + 1 of the next degree.
#[inline(always)]
pub(crate) fn raise_degree<S: Simd, V: SimdFloat<S, Element = f64>>(s: V, t: V, basis: &mut [V]) {
    let (mut carried, last) = (basis[0] * t, basis.len() - 1);
    basis[0] *= s;
    for value in &mut basis[1..last] {
        (*value, carried) = (value.mul_add(s, carried), *value * t);
    }
    basis[last] = carried;
}
