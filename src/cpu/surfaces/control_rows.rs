//! The product P · Bᵥᵀ for one knot span in u: each row of control points, evaluated at every v.
//!
//! A row of a grid is then a weighted sum of these rows, number by number. So whole SIMD vectors are
//! computed and stored, with no regard to where a point begins.

use std::ops::Range;

use fearless_simd::{f64x4, prelude::*};

use crate::geometry::{Scalar, store};
use crate::simd::net::at_least;
use crate::simd::{LANES, Lanes, prefetch};

/// How many bytes ahead of the stores their memory is asked for. It is little, since all rows of a band
/// share the first-level cache.
const AHEAD: usize = 768;

/// The most control rows whose strips fit the registers of AVX-512.
const HELD: usize = 4;

/// How many rows of a grid, which begin so many `bytes` apart, [`ControlRows::blend`] should write side by
/// side. More rows keep more memory in flight, and read the control rows less often.
pub(super) fn band_rows(bytes: usize) -> usize {
    // Addresses that are a page apart compete for one set of the first-level cache, which has 8 or 12 places.
    const PAGE: usize = 4096;
    let competes = |rows: usize| !(256..PAGE - 256).contains(&(bytes % PAGE * rows % PAGE));
    if competes(1) || competes(2) { 8 } else { 24 }
}

/// The points of one row at [`LANES`] values of v. They fill three vectors.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Points([[f64; 3]; LANES]);

/// The rows are cut into strips of [`LANES`] values of v, and stored strip after strip.
#[derive(Default)]
pub(super) struct ControlRows {
    rows: usize,
    columns: usize,
    rational: bool,
    /// For each strip, the point that the patch at each v measures from, and then each row's
    /// homogeneous x, y and z.
    points: Vec<Points>,
    /// Only if they are `rational`: likewise the size of each patch's unit, and each row's weights.
    weights: Vec<[f64; LANES]>,
}

impl ControlRows {
    /// Makes room for so many rows at so many values of v, all of which must then be set.
    #[inline(always)]
    pub fn reset(&mut self, [rows, columns]: [usize; 2], rational: bool) {
        (self.rows, self.columns, self.rational) = (rows, columns, rational);
        let length = (1 + rows) * columns.div_ceil(LANES);
        at_least(&mut self.points, length, Points::default());
        at_least(&mut self.weights, if rational { length } else { 0 }, [1.0; LANES]);
    }

    /// Sets what takes the points at these values of v back to the caller's coordinates.
    #[inline(always)]
    pub fn set_frame(&mut self, columns: Range<usize>, origin: [f64; 3], size: f64) {
        for column in columns {
            self.set(0, column, origin, size);
        }
    }

    /// Sets the homogeneous point of one row at one v.
    #[inline(always)]
    pub fn set_point<S: Simd>(&mut self, row: usize, column: usize, point: f64x4<S>) {
        self.set(1 + row, column, [point[0], point[1], point[2]], point[3]);
    }

    #[inline(always)]
    fn set(&mut self, entry: usize, column: usize, point: [f64; 3], weight: f64) {
        let (at, lane) = (column / LANES * (1 + self.rows) + entry, column % LANES);
        self.points[at].0[lane] = point;
        if self.rational {
            self.weights[at][lane] = weight;
        }
    }

    /// Writes some rows of the grid, which begin `stride` points apart in `out`. `bases` has the
    /// polynomials of each one's u, one for each of the `count` control rows.
    #[inline(always)]
    pub fn blend<S: Simd, T: Scalar>(
        &self,
        simd: S,
        (bases, count): (&[f64], usize),
        out: &mut [[T; 3]],
        stride: usize,
    ) {
        let strips = self.points.chunks_exact(1 + count).take(self.columns.div_ceil(LANES));
        for (index, points) in strips.enumerate() {
            let weights = self.weights.get(index * (1 + count)..(index + 1) * (1 + count));
            let (weights, first) = (weights.filter(|_| self.rational), index * LANES);
            if weights.is_none() && count <= HELD && first + LANES <= self.columns {
                blend_held(simd, (bases, count), points, &mut out[first..], stride);
                continue;
            }
            for (row, basis) in bases.chunks_exact(count).enumerate() {
                let values = blend_strip(simd, basis, points, weights);
                let target = &mut out[row * stride + first..row * stride + self.columns];
                match target.first_chunk_mut::<LANES>() {
                    Some(whole) => store_strip(simd, values, whole),
                    None => {
                        let (values, target) =
                            (values.map(Lanes::to_array), target.as_flattened_mut());
                        store(&values.as_flattened()[..target.len()], target);
                    }
                }
            }
        }
    }
}

/// Writes one whole strip of a polynomial surface, as [`blend_strip`] gives it, for each u. The control rows are
/// read once, and stay in registers.
#[inline(always)]
fn blend_held<S: Simd, T: Scalar>(
    simd: S,
    (bases, count): (&[f64], usize),
    points: &[Points],
    out: &mut [[T; 3]],
    stride: usize,
) {
    let mut held = [[Lanes::splat(simd, 0.0); 3]; 1 + HELD];
    for (vectors, row) in held.iter_mut().zip(&points[..=count]) {
        *vectors = [row.vector(simd, 0), row.vector(simd, 1), row.vector(simd, 2)];
    }
    for (row, basis) in bases.chunks_exact(count).enumerate() {
        let mut sums = [Lanes::splat(simd, 0.0); 3];
        for (third, sum) in sums.iter_mut().enumerate() {
            for (&share, vectors) in basis.iter().zip(&held[1..]) {
                *sum = vectors[third].mul_add(share, *sum);
            }
            *sum += held[0][third];
        }
        store_strip(simd, sums, out[row * stride..].first_chunk_mut().expect("the strip is whole"));
    }
}

#[inline(always)]
fn store_strip<S: Simd, T: Scalar>(simd: S, values: [Lanes<S>; 3], target: &mut [[T; 3]; LANES]) {
    prefetch(simd, target.as_ptr().wrapping_byte_add(AHEAD), size_of::<T>().div_ceil(3));
    for (target, values) in target.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(values) {
        *target = values.to_array().map(T::round);
    }
}

/// The points of one strip at the u that has these polynomials.
#[inline(always)]
fn blend_strip<S: Simd>(
    simd: S,
    basis: &[f64],
    points: &[Points],
    weights: Option<&[[f64; LANES]]>,
) -> [Lanes<S>; 3] {
    let mut sums = [Lanes::splat(simd, 0.0); 3];
    for (&share, row) in basis.iter().zip(&points[1..]) {
        for (third, sum) in sums.iter_mut().enumerate() {
            *sum = row.vector(simd, third).mul_add(share, *sum);
        }
    }
    if let Some(weights) = weights {
        let mut weight = Lanes::splat(simd, 0.0);
        for (&share, row) in basis.iter().zip(&weights[1..]) {
            weight = Lanes::load_array_ref(simd, row).mul_add(share, weight);
        }
        let (inverse, sizes) = (weight.recip(), Lanes::load_array_ref(simd, &weights[0]));
        for (third, sum) in sums.iter_mut().enumerate() {
            *sum = *sum * for_each_axis(inverse, third) * for_each_axis(sizes, third);
        }
    }
    for (third, sum) in sums.iter_mut().enumerate() {
        *sum += points[0].vector(simd, third);
    }
    sums
}

impl Points {
    #[inline(always)]
    fn vector<S: Simd>(&self, simd: S, third: usize) -> Lanes<S> {
        Lanes::from_slice(simd, &self.0.as_flattened()[third * LANES..][..LANES])
    }
}

/// One of the three vectors that have each of `values` three times.
#[inline(always)]
fn for_each_axis<S: Simd>(values: Lanes<S>, third: usize) -> Lanes<S> {
    Lanes::from_fn(
        values.simd,
        #[inline(always)]
        |lane| values[(third * LANES + lane) / 3],
    )
}
