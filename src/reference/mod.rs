//! De Casteljau's algorithm in plain `f64`, and verification of results against it.
//!
//! This module shares no arithmetic with a back end, so that a mistake there cannot hide here. It
//! reads the stored control points and weights, and the rounding bounds that it is to check.
//!
//! Method: G. Farin, "Curves and Surfaces for CAGD", 5th edition (2002).

mod brep;
mod curves;
mod surfaces;
mod verification;

use crate::error::Error;
pub use brep::verify_brep;
pub use curves::{verify, verify_samples};
pub use surfaces::verify_mesh;
pub use verification::Verification;

/// The error for a result that serde has read, which has no record of how it was made.
fn deserialized(name: &'static str) -> Error {
    Error::argument(name, "cannot be verified after being deserialized")
}

/// Runs the recurrence in place on control points of `stride` numbers each, with s = 1 − t.
///
/// Afterwards the first point is the curve's point at t, and all of them are the control points of
/// the part from t to 1.
#[inline]
fn de_casteljau(points: &mut [f64], stride: usize, s: f64, t: f64) {
    for remaining in (1..points.len() / stride).rev() {
        for i in 0..remaining * stride {
            points[i] = s * points[i] + t * points[i + stride];
        }
    }
}

/// The mirror image of [`de_casteljau`]: leaves the control points of the part from 0 to t.
#[inline]
fn keep_start(points: &mut [f64], stride: usize, s: f64, t: f64) {
    for done in 1..points.len() / stride {
        for i in (done * stride..points.len()).rev() {
            points[i] = s * points[i - stride] + t * points[i];
        }
    }
}

/// Appends (w·(P − `origin`)·`scale`, w). A point of weight zero is a direction, and has no origin.
fn push_homogeneous(rows: &mut Vec<f64>, point: &[f64], weight: f64, origin: &[f64], scale: f64) {
    let offset = |(x, origin): (&f64, &f64)| if weight == 0.0 { *x } else { weight * (x - origin) };
    rows.extend(point.iter().zip(origin).map(|pair| offset(pair) * scale).chain([weight]));
}

/// The power of two, so an exact factor, that brings the largest magnitude in `values` near 1.
#[inline]
fn exact_scale(values: impl Iterator<Item = f64>) -> f64 {
    let largest = values.fold(f64::MIN_POSITIVE, |max, value| max.max(value.abs()));
    f64::from_bits(largest.min(1e307).to_bits() & f64::INFINITY.to_bits()).recip()
}

/// The Euclidean length. Where squares would overflow or underflow, `hypot` is used instead.
#[inline]
fn magnitude(values: impl Iterator<Item = f64> + Clone) -> f64 {
    match values.clone().map(|x| x * x).sum::<f64>() {
        square if square.is_nan() || (1e-280..1e280).contains(&square) => square.sqrt(),
        _ => values.fold(0.0, f64::hypot),
    }
}
