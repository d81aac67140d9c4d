//! Evaluates a plane curve in the result's own type, with x and y side by side in each vector.
//! `control` begins with the curve's `POINTS` control points.
//!
//! Whole vectors are written as far as the target reaches, so values past the curve's own are
//! overwritten. Curves must therefore be written in order.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f64x2, f64x4};

use super::basis::{BasisBlock, SAMPLES};
use super::real::{SimdScalar, Vector};
use crate::cpu::curves::single::MAX_LANES;
use crate::geometry::store;
use crate::simd::{Shape, descend};

/// Up to here `f32` counts steps exactly.
pub(crate) const MAX_STEPS: usize = 1 << 23;

/// The first control point, then the others less the first.
#[inline(always)]
fn load<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    control: &[f64],
) -> [Vector<S, T>; POINTS] {
    let control = &control[..2 * POINTS];
    let origin = f64x2::from_slice(simd, &control[..2]);
    let mut curve = [T::pairs(origin); POINTS];
    if POINTS == 2 {
        curve[1] = T::pairs(f64x2::from_slice(simd, &control[2..]) - origin);
        return curve;
    }
    // Two points are converted at a time.
    let origins = f64x4::block_splat(origin);
    if POINTS == 4 {
        let start = f64x2::splat(simd, 0.0).combine(origin);
        [curve[0], curve[1]] = T::two_pairs(f64x4::from_slice(simd, &control[..4]) - start);
    }
    let last = f64x4::from_slice(simd, &control[2 * POINTS - 4..]) - origins;
    [curve[POINTS - 2], curve[POINTS - 1]] = T::two_pairs(last);
    curve
}

/// Vector number `at` of the points at a block's samples, on a curve as [`load`] gives it.
#[inline(always)]
pub(crate) fn sum_tabled<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    curve: [Vector<S, T>; POINTS],
    BasisBlock(rows): &BasisBlock<T>,
    at: usize,
) -> Vector<S, T> {
    let lanes = Vector::<S, T>::LEN;
    let mut offset = Vector::<S, T>::from_slice(simd, &rows[0][at * lanes..][..lanes]) * curve[1];
    for (row, point) in rows[1..].iter().zip(&curve[2..]) {
        offset =
            Vector::<S, T>::from_slice(simd, &row[at * lanes..][..lanes]).mul_add(*point, offset);
    }
    curve[0] + offset
}

/// Writes the points at the first `count` samples of a basis table.
#[inline(always)]
pub(crate) fn tabled<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    control: &[f64],
    basis: &[BasisBlock<T>],
    count: usize,
    target: &mut [T],
) {
    let (curve, lanes) = (load::<S, T, POINTS>(simd, control), Vector::<S, T>::LEN);
    for (index, block) in basis.iter().enumerate() {
        // Writing a few vectors too many is quicker than a branch that cannot be predicted.
        let vectors = (2 * SAMPLES / lanes).min(4);
        for first in (0..2 * SAMPLES).step_by(vectors * lanes) {
            let mut sums = [curve[0]; 4];
            for (at, sum) in (first / lanes..).zip(&mut sums[..vectors]) {
                *sum = sum_tabled::<S, T, POINTS>(simd, curve, block, at);
            }
            let done = 2 * index * SAMPLES + first;
            if !write::<S, T>(&sums[..vectors], &mut target[done..])
                || done + vectors * lanes >= 2 * count
            {
                return;
            }
        }
    }
}

/// Writes the ends of these steps out of `steps` equal ones.
#[inline(always)]
pub(crate) fn steps<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    control: &[f64],
    which: Range<usize>,
    steps: usize,
    target: &mut [T],
) {
    let count = |number: usize| T::round(f64::from(number as i32));
    let (curve, lanes) = (load::<S, T, POINTS>(simd, control), Vector::<S, T>::LEN);
    let all = Vector::<S, T>::splat(simd, count(steps));
    let width = T::round(1.0 / f64::from(steps as i32));
    let mut low = Vector::<S, T>::from_fn(simd, |lane| count(lane / 2)) + count(which.start);
    for done in (0..which.len()).step_by(lanes) {
        let high = low + count(lanes / 2);
        let first = de_casteljau(curve, (all - low) * width, low * width);
        let second = de_casteljau(curve, (all - high) * width, high * width);
        if !write::<S, T>(&[first, second], &mut target[2 * done..]) {
            return;
        }
        low += count(lanes);
    }
}

/// Writes the points at the first `count` parameters. A whole vector of padding must follow those.
#[inline(always)]
pub(crate) fn listed<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    control: &[f64],
    parameters: &[f32],
    count: usize,
    target: &mut [T],
) {
    let (curve, lanes) = (load::<S, T, POINTS>(simd, control), Vector::<S, T>::LEN);
    let one = Vector::<S, T>::splat(simd, T::round(1.0));
    // With x and y side by side, a lane holds a curve of one dimension.
    let shape = Shape { degree: POINTS - 1, dimension: 1, rational: false };
    let mut done = 0;
    loop {
        let t = widen::<S, T>(simd, &parameters[done..]);
        let mut points: [_; 2] = t.interleave(t).into();
        for t in &mut points {
            *t = shape.level::<S, _, 1>(
                [one - *t, *t],
                #[inline(always)]
                |i| curve[i],
            )[0][0]
                + curve[0];
        }
        let fits = write::<S, T>(&points, &mut target[2 * done..]);
        done += lanes;
        if !fits || done >= count {
            return;
        }
    }
}

/// A vector of the first parameters.
#[inline(always)]
pub(crate) fn widen<S: Simd, T: SimdScalar>(simd: S, parameters: &[f32]) -> Vector<S, T> {
    let parameters = &parameters[..Vector::<S, T>::LEN];
    Vector::<S, T>::from_fn(
        simd,
        #[inline(always)]
        |lane| parameters[lane].into(),
    )
}

/// Rounds the first `count` values into the target.
#[inline(always)]
pub(crate) fn copy<S: Simd, T: SimdScalar>(
    simd: S,
    values: &[f64],
    count: usize,
    target: &mut [T],
) {
    let (lanes, mut done) = (Vector::<S, T>::LEN, 0);
    while let (Some(values), Some(target)) =
        (values.get(done..done + lanes), target.get_mut(done..done + lanes))
    {
        T::round_all(simd, values).store_slice(target);
        done += lanes;
        if done >= count {
            return;
        }
    }
    copy_last(&values[done..count], &mut target[done..]);
}

/// Stores up to four vectors, or as much of them as `target` holds, and returns whether all fit. A
/// loop that ends if they do not need not save its vectors for the call that writes the rest.
#[inline(always)]
pub(crate) fn write<S: Simd, T: SimdScalar>(vectors: &[Vector<S, T>], target: &mut [T]) -> bool {
    let lanes = Vector::<S, T>::LEN;
    if let Some(target) = target.get_mut(..vectors.len() * lanes) {
        for (index, vector) in vectors.iter().enumerate() {
            vector.store_slice(&mut target[index * lanes..][..lanes]);
        }
        true
    } else {
        let mut whole = [T::default(); 4 * MAX_LANES];
        for (index, vector) in vectors.iter().enumerate() {
            vector.store_slice(&mut whole[index * lanes..][..lanes]);
        }
        write_last(&whole, target);
        false
    }
}

/// Kept apart, since only the batch's or the target's last values come here.
#[cold]
#[inline(never)]
fn copy_last<T: SimdScalar>(values: &[f64], target: &mut [T]) {
    store(values, target);
}

#[cold]
#[inline(never)]
fn write_last<T: Copy>(whole: &[T], target: &mut [T]) {
    target.copy_from_slice(&whole[..target.len()]);
}

/// The point at t of a curve as [`load`] gives it, with s = 1 − t.
#[inline(always)]
fn de_casteljau<S: Simd, V: SimdFloat<S>, const POINTS: usize>(
    mut p: [V; POINTS],
    s: V,
    t: V,
) -> V {
    let origin = p[0];
    p[0] = p[1] * t;
    descend(&mut p[1..], s, t);
    for count in (2..POINTS).rev() {
        descend(&mut p[..count], s, t);
    }
    p[0] + origin
}
