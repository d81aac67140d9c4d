//! Tables of the Bernstein basis, for evaluating many curves at the same parameters.
//!
//! Method: the Bernstein form (G. Farin, "Curves and Surfaces for CAGD", 5th edition, 2002).
//! De Casteljau's recurrence runs once for each parameter, to find each control point's share
//! there. A curve's point is then a weighted sum, which rounds no more than the recurrence does.

use fearless_simd::{Level, dispatch, prelude::*};

use super::plane::basis::BasisBlock;
use super::plane::real::SimdScalar;
use crate::geometry::{CurveParameter, CurveRef, MAX_DEGREE, store};
use crate::plan::curves::{Run, Sampling, Schedule};
use crate::simd::{LANES, Lanes, SimdCurve, bernstein};

/// One control point's Bernstein polynomial at sixteen parameters.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct BasisRow(pub [f64; 2 * LANES]);

/// Fills `rows` for `count` parameters: for each sixteen of them, a row for each control point.
/// The last parameter is repeated as padding.
pub(super) fn fill_rows(
    rows: &mut Vec<BasisRow>,
    degree: usize,
    count: usize,
    parameter: impl Fn(usize) -> CurveParameter,
) {
    rows.resize(count.div_ceil(2 * LANES) * (degree + 1), BasisRow::default());
    dispatch!(Level::baseline(), simd => {
        let basis = &mut [Lanes::splat(simd, 0.0); MAX_DEGREE + 1][..=degree];
        for half in 0..2 * count.div_ceil(2 * LANES) {
            let at: [_; LANES] = std::array::from_fn(|i| parameter((half * LANES + i).min(count - 1)));
            let [s, t] = [at.map(|at| at.s), at.map(|at| at.t)].map(|x| Lanes::load_array(simd, x));
            bernstein(s, t, basis);
            for (row, values) in rows[half / 2 * (degree + 1)..].iter_mut().zip(&*basis) {
                values.store_slice(&mut row.0[half % 2 * LANES..][..LANES]);
            }
        }
    });
}

/// The tables of one job, kept for their memory. Each is indexed by degree and then by first
/// sample, which is 1 for a curve that shares its start with the curve before, and else 0.
#[derive(Default)]
pub(crate) struct BasisTables {
    pub general: Vec<[Vec<BasisRow>; 2]>,
    pub plane_f32: PlaneTables<f32>,
    pub plane_f64: PlaneTables<f64>,
    /// Where a list of parameters has 0 and 1.
    pub ends: Vec<End>,
}

/// A sample that is a curve's first point, or else its last.
#[derive(Clone, Copy)]
pub(crate) struct End {
    pub sample: usize,
    pub is_last: bool,
}

impl BasisTables {
    /// Overwrites those of a curve's `points` at a list of parameters that are its ends, so they are exact.
    #[inline(always)]
    pub fn copy_ends<T: SimdScalar>(&self, curve: CurveRef, points: &mut [T]) {
        for &End { sample, is_last } in &self.ends {
            let end = if is_last { curve.last() } else { curve.first() };
            store(&end[..curve.dimension], &mut points[sample * curve.dimension..]);
        }
    }
}

pub(crate) type PlaneTables<T> = [[Vec<BasisBlock<T>>; 2]; 4];

/// Writes the points of a run to the start of `target`. The run's curve is loaded into `local`.
#[inline(always)]
pub(super) fn evaluate<S: Simd, T: SimdScalar>(
    local: &mut SimdCurve<S>,
    schedule: &Schedule,
    run: &Run,
    tables: &BasisTables,
    target: &mut [T],
) {
    // With the commonest dimensions known, the sums stay in registers and the stores need no loop.
    match schedule.batch.dimension() {
        2 => evaluate_in::<S, T, 2>(local, schedule, run, tables, target),
        3 => evaluate_in::<S, T, 3>(local, schedule, run, tables, target),
        _ => evaluate_in::<S, T, 1>(local, schedule, run, tables, target),
    }
}

/// [`evaluate`] on `AXES` coordinates at a time, which is all of them or one.
#[inline(always)]
fn evaluate_in<S: Simd, T: SimdScalar, const AXES: usize>(
    local: &mut SimdCurve<S>,
    schedule: &Schedule,
    run: &Run,
    tables: &BasisTables,
    target: &mut [T],
) {
    let dimension = if AXES > 1 { AXES } else { schedule.batch.dimension() };
    let curve = CurveRef { dimension, ..schedule.batch.curve_ref(run.curve) };
    let rows = &tables.general[curve.degree()][run.samples.start];
    let points = &mut target[..run.samples.len() * dimension];
    let unscale = if schedule.batch.stats().ill_conditioned {
        local.load_scaled(curve).recip()
    } else {
        local.load(curve, 1.0);
        1.0
    };
    let (simd, zero) = (local.simd, local.splat(0.0));
    for (points, rows) in
        points.chunks_mut(2 * LANES * dimension).zip(rows.chunks_exact(local.degree + 1))
    {
        for first in (0..dimension).step_by(AXES) {
            let (mut sums, mut weight) = ([[zero; 2]; AXES], [zero; 2]);
            for (index, row) in rows.iter().enumerate().take(MAX_DEGREE + 1) {
                for (half, shares) in row.0.as_chunks::<LANES>().0.iter().enumerate() {
                    let shares = Lanes::load_array_ref(simd, shares);
                    weight[half] = shares.mul_add(local.value(dimension, index), weight[half]);
                    for (axis, sum) in sums.iter_mut().enumerate() {
                        sum[half] = shares.mul_add(local.value(first + axis, index), sum[half]);
                    }
                }
            }
            let one = local.splat(1.0);
            let inverse =
                if local.rational { [one / weight[0], one / weight[1]] } else { [one; 2] };
            let mut values = [[[T::default(); LANES]; 2]; AXES];
            for (axis, (values, sums)) in values.iter_mut().zip(sums).enumerate() {
                for half in 0..2 {
                    let point =
                        (sums[half] * inverse[half]).mul_add(unscale, curve.points[first + axis]);
                    values[half] = point.to_array().map(T::round);
                }
            }
            match points.as_chunks_mut::<AXES>().0.first_chunk_mut::<{ 2 * LANES }>() {
                Some(sixteen) if AXES > 1 => {
                    for (lane, point) in sixteen.iter_mut().enumerate() {
                        *point =
                            std::array::from_fn(|axis| values[axis][lane / LANES][lane % LANES]);
                    }
                }
                _ => scatter(values.as_flattened().as_flattened(), first, dimension, points),
            }
        }
    }
    match schedule.sampling {
        Sampling::Shared(_) => tables.copy_ends(curve, points),
        _ => schedule.copy_ends(run, curve, points),
    }
}

/// Writes sixteen values for each axis from `first` on into `points`, which may be fewer.
#[inline(never)]
fn scatter<T: Copy>(values: &[T], first: usize, dimension: usize, points: &mut [T]) {
    for (axis, values) in (first..).zip(values.chunks_exact(2 * LANES)) {
        points[axis..].iter_mut().step_by(dimension).zip(values).for_each(|(x, value)| *x = *value);
    }
}
