//! Lengths and scales in `f64` that neither overflow nor underflow.

use glam::{DVec2, DVec3};

use super::MAX_DIMENSION;

/// The largest absolute value, or zero if there is none.
#[inline]
pub(crate) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |max, value| if value.abs() > max { value.abs() } else { max })
}

/// The larger of two numbers. Neither is NaN, so one instruction does it, unlike `f64::max`.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Likewise the smaller.
#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// A key that is the same for equal points. Adding zero gives −0 the bits of 0.
#[inline]
pub(crate) fn bits<const N: usize>(point: impl Into<[f64; N]>) -> [u64; N] {
    point.into().map(|x| (x + 0.0).to_bits())
}

/// The Euclidean length, without overflow or underflow in the squares.
#[inline]
pub(crate) fn norm(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let squares: f64 = values.clone().map(|x| x * x).sum();
    if squares > 1e-280 && squares < 1e280 || squares.is_nan() {
        return squares.sqrt();
    }
    match largest(values.clone()) {
        size if size == 0.0 || size.is_infinite() => size,
        size => size * values.map(|x| (x / size).powi(2)).sum::<f64>().sqrt(),
    }
}

/// The [`norm`] of a vector in space.
#[inline]
pub(crate) fn length(vector: DVec3) -> f64 {
    norm(vector.to_array().into_iter())
}

/// The [`norm`] of a vector in the plane.
#[inline]
pub(crate) fn plane_length(vector: DVec2) -> f64 {
    norm(vector.to_array().into_iter())
}

/// The power of two that scales a positive `size` into [1, 2), clamped to the normal range.
pub(crate) fn unit_scale(size: f64) -> f64 {
    let biased_exponent = (size.to_bits() >> 52 & 0x7ff).clamp(1, 2045);
    f64::from_bits((2046 - biased_exponent) << 52)
}

/// √`dimension`, from a table: a short job would wait for the root.
#[inline]
pub(crate) fn root_of_dimension(dimension: usize) -> f64 {
    const ROOTS: [f64; MAX_DIMENSION + 1] = {
        let (mut roots, mut step) = ([4.0; _], 0);
        while step < 8 * roots.len() {
            let (n, root) = (step / 8, roots[step / 8]);
            roots[n] = (root + n as f64 / root) / 2.0;
            step += 1;
        }
        roots
    };
    ROOTS[dimension]
}
