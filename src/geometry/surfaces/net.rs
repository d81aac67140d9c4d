//! Control nets: rectangles of control points, v fastest, with `counts` points along u (axis 0) and
//! along v (axis 1).
//!
//! A net is stored as weighted points (P, w), which keep the input's bits, and computed with as
//! [`Homogeneous`] points (w·P, w). In both forms a point with w = 0 is a direction.

use fearless_simd::{f64x4, prelude::*};
use glam::{DVec3, DVec4};

use crate::geometry::Homogeneous;
use crate::geometry::fault::{Fault, check_finite, check_weights};
use crate::geometry::float::length;
use crate::geometry::point::{Point, append_points};

/// Checks the caller's control points and weights, and returns weighted points (P, w).
pub(in crate::geometry) fn weighted_points<P: Point>(
    counts: [usize; 2],
    points: &[P],
    weights: Option<&[f64]>,
) -> Result<Vec<DVec4>, Fault> {
    let coordinates = checked_coordinates(counts, points, 3)?;
    weights.map_or(Ok(()), |weights| check_weights(points.len(), weights))?;
    let weighted = |(index, point)| match weights.map_or(1.0, |weights| weights[index]) {
        0.0 => DVec4::ZERO,
        weight => DVec3::from_slice(point).extend(weight),
    };
    Ok(coordinates.chunks_exact(3).enumerate().map(weighted).collect())
}

/// Checks the caller's homogeneous control points, and returns weighted points (P, w).
pub(super) fn projected_points<P: Point>(
    counts: [usize; 2],
    points: &[P],
) -> Result<Vec<DVec4>, Fault> {
    let coordinates = checked_coordinates(counts, points, 4)?;
    let mut points: Vec<DVec4> = coordinates.chunks_exact(4).map(DVec4::from_slice).collect();
    project(&mut points, DVec3::ZERO)?;
    Ok(points)
}

/// Converts a weighted point (P, w) to (w·(P − `origin`), w).
#[inline]
pub(crate) fn homogenise(point: DVec4, origin: DVec3) -> DVec4 {
    if point.w == 0.0 { point } else { ((point.truncate() - origin) * point.w).extend(point.w) }
}

/// Multiplies the weight of a weighted point (P, w), or else the direction that it is.
#[inline]
pub(super) fn scale_weight(point: DVec4, factor: f64) -> DVec4 {
    if point.w == 0.0 { point * factor } else { point.with_w(point.w * factor) }
}

/// The inverse of [`homogenise`], in place.
pub(super) fn project(points: &mut [DVec4], origin: DVec3) -> Result<(), Fault> {
    for point in points.iter_mut().filter(|point| point.w != 0.0) {
        *point = (point.truncate() / point.w + origin).extend(point.w);
        check_finite(&point.to_array())?;
    }
    Ok(())
}

/// A control point as a SIMD vector.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, point: &DVec4) -> f64x4<S> {
    f64x4::load_array_ref(simd, point.as_ref())
}

/// Whether the weights of a net are unequal, or zero.
pub(super) fn is_rational(points: &[DVec4]) -> bool {
    points[0].w == 0.0 || points.iter().fold(false, |any, point| any | (point.w != points[0].w))
}

/// The greatest [`length`] of the vectors. It takes one square root, unless squares overflow or
/// underflow.
#[inline(always)]
pub(crate) fn max_length(vectors: impl Iterator<Item = DVec3> + Clone) -> f64 {
    let (mut square, mut size) = (0.0, 0.0);
    for vector in vectors.clone() {
        square = if vector.length_squared() > square { vector.length_squared() } else { square };
    }
    if (1e-280..1e280).contains(&square) {
        return square.sqrt();
    }
    for vector in vectors.filter(|vector| *vector != DVec3::ZERO) {
        size = length(vector).max(size);
    }
    size
}

/// Calls `work` with a count of control points, which is a constant for a quadratic or a cubic. If
/// `work` is marked `#[inline(always)]`, the compiler then unrolls its loops over the points.
#[inline(always)]
pub(crate) fn unrolled<R>(count: usize, work: impl FnOnce(usize) -> R) -> R {
    match count {
        3 => work(3),
        4 => work(4),
        _ => work(count),
    }
}

/// Like [`unrolled`], for the counts of a biquadratic or a bicubic net.
#[inline(always)]
pub(crate) fn unrolled_net<R>(counts: [usize; 2], work: impl FnOnce([usize; 2]) -> R) -> R {
    match counts {
        [3, 3] => work([3, 3]),
        [4, 4] => work([4, 4]),
        _ => work(counts),
    }
}

/// The indices of the points along `axis` in row or column number `line`.
#[inline]
pub(crate) fn line_indices(
    counts: [usize; 2],
    axis: usize,
    line: usize,
) -> impl DoubleEndedIterator<Item = usize> + Clone {
    let strides = [counts[1], 1];
    let (first, stride) = (line * strides[1 - axis], strides[axis]);
    (0..counts[axis]).map(move |step| first + step * stride)
}

/// The indices of the corners at (u, v) = (0, 0), (0, 1), (1, 0) and (1, 1).
#[inline]
pub(super) fn corner_indices([rows, columns]: [usize; 2]) -> [usize; 4] {
    [0, columns - 1, (rows - 1) * columns, rows * columns - 1]
}

impl Homogeneous<DVec4> {
    /// The points along `axis` in row or column number `line`.
    #[inline]
    pub fn line(&self, axis: usize, line: usize) -> impl Iterator<Item = DVec4> + Clone {
        line_indices(self.counts, axis, line).map(|index| self.values[index])
    }

    pub fn corners(&self) -> [DVec4; 4] {
        corner_indices(self.counts).map(|index| self.values[index])
    }

    /// The axis along which `value` has the largest second difference. Halving the net along that
    /// axis brings it closest to the function that it describes.
    pub fn most_curved_axis(&self, value: impl Fn(DVec4) -> f64) -> usize {
        let second_difference = |axis: usize| {
            let lines = (0..self.counts[1 - axis]).map(|line| self.line(axis, line).map(&value));
            let triples =
                lines.flat_map(|line| line.clone().zip(line.clone().skip(1)).zip(line.skip(2)));
            triples.map(|((a, b), c)| (a - 2.0 * b + c).abs()).fold(0.0, f64::max)
        };
        usize::from(second_difference(1) > second_difference(0))
    }

    /// How many halvings a search over this net can afford in a fraction of a second.
    pub fn affordable_halvings(&self) -> usize {
        (1 << 27) / (self.values.len() * (self.counts[0] + self.counts[1]) + 256)
    }
}

/// Checks that `points` fill the net and have `width` finite coordinates each, and returns those.
fn checked_coordinates<P: Point>(
    counts: [usize; 2],
    points: &[P],
    width: usize,
) -> Result<Vec<f64>, Fault> {
    if counts[0].checked_mul(counts[1]) != Some(points.len()) {
        return Err(Fault::NetSize { counts, points: points.len() });
    }
    if points.is_empty() {
        return Err(Fault::NoPoints);
    }
    let mut coordinates = Vec::with_capacity(points.len() * width);
    append_points(points, width, &mut coordinates)?;
    Ok(coordinates)
}
