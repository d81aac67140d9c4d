//! Bounds on the rounding errors of curves.
//!
//! Unless it says otherwise, a bound is a multiple of u·R: u is the unit roundoff, and R the
//! largest distance of a control point from the curve's first point, which every back end takes as
//! its origin.
//!
//! Method: docs/tolerance.md, "Rounding".

/// The unit roundoff of `f32`.
pub(crate) const UNIT_F32: f64 = f32::EPSILON as f64 / 2.0;

/// The unit roundoff of `f64`.
pub(crate) const UNIT_F64: f64 = f64::EPSILON / 2.0;

/// Bounds the error of one evaluated point, with the rounding of control points and parameter.
#[inline]
pub(crate) fn of_vertex(degree: usize, rational: bool) -> f64 {
    let recurrence = 7.0 * degree as f64 + 4.0;
    if rational { 2.0 * recurrence + 6.0 } else { recurrence }
}

/// Bounds all that rounding can add to a certified distance between a curve and a segment.
#[inline]
pub(crate) fn of_certificate(degree: usize, dimension: usize, rational: bool) -> f64 {
    let splits = 11.0 * degree as f64 + 4.0;
    let control_point = if rational { 2.0 * splits + 6.0 } else { splits };
    let offsets = 24.0 + dimension as f64;
    2.0 * control_point + of_vertex(degree, rational) + offsets
}

/// The CPU rounds every operation to the nearest and knows its parameters exactly, so in `f32` it
/// needs only this share of [`of_certificate`].
pub(crate) const CPU_CERTIFICATE_SHARE: f64 = 0.75;

/// The share of [`of_certificate`] that bounds the error of a vertex alone on the CPU.
pub(crate) const CPU_VERTEX_SHARE: f64 = 0.25;

/// A certified distance passes if it is at most this fraction of its limit. The remainder covers
/// the relative errors of the certificate's own arithmetic.
pub(crate) const PASS_FRACTION: f64 = 1.0 - 1.0 / 4096.0;

/// Bounds the error of a second difference of control points.
pub(crate) const OF_SECOND_DIFFERENCE: f64 = 16.0;

/// Bounds what work in the caller's frame adds: normalising weights, transform and scale in `f32`.
pub(crate) const OF_FRAME: f64 = 64.0;

/// Bounds the error of a second difference of a local curve that a frame's shader has made.
pub(crate) const OF_LOCAL_DIFFERENCE: f64 = 128.0;

/// Bounds the error of a part that is cut from a curve in fixed point, on each axis. It is in units
/// of the last bit, and is to be divided by the part's least weight.
pub(crate) fn of_fixed_cut(degree: usize, rational: bool) -> f64 {
    if rational { 6.0 * degree as f64 + 4.5 } else { 3.0 * degree as f64 + 0.5 }
}

/// The same for a vertex that is evaluated in fixed point.
pub(crate) fn of_fixed_vertex(degree: usize, rational: bool) -> f64 {
    if rational { 2.0 * degree as f64 + 7.5 } else { degree as f64 + 0.5 }
}

/// Bounds what `f32` adds to the certified distance of such a part, with R the part's own radius.
pub(crate) fn of_fixed_part(rational: bool) -> f64 {
    if rational { 48.0 } else { 32.0 }
}

/// The largest ratio between two weights of a well-conditioned curve or patch. Weights further
/// apart crowd the shape into a small part of its parameter range.
pub(crate) const MAX_WEIGHT_RATIO: f64 = 64.0;

/// The fraction of a tolerance that `f32` rounding may take at next to no cost in segments.
pub(crate) const F32_FRACTION: f64 = 1.0 / 16.0;

/// Bounds the error of the Bézier points made from an arc or a spline, as a multiple of u times the
/// largest coordinate.
pub(crate) const OF_CONVERSION: f64 = 4.0;

/// Bounds all that fixed point adds to the error of a triangle under a camera, in each coordinate and
/// in units of the last bit. For a rational patch it is then divided by the least weight.
///
/// Method: docs/camera.md, "Rounding".
pub(crate) fn of_fixed_patch([m, n]: [usize; 2], rational: bool) -> f64 {
    let quantising = 3;
    let cut = 3 * (m + n) + 1;
    let vertex = (m + 1) * (m + 2) / 2 + (n + 1) * (n + 2) / 2;
    let numerator = 3 * quantising + 2 * cut + vertex;
    (if rational { 2 * numerator + 4 } else { numerator }) as f64
}

/// Bounds what taking a tile's control points to the screen in `f32` adds to the error of a triangle,
/// as a multiple of u times the tile's radius.
pub(crate) fn of_tile(rational: bool) -> f64 {
    if rational { 192.0 } else { 64.0 }
}
