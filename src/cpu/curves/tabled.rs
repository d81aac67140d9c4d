//! Evaluates whole curves at a few shared parameters, from [`basis`] tables.

use std::ops::Range;

use fearless_simd::{Simd, dispatch};

use super::basis::{BasisTables, End, fill_rows};
use super::plane::basis::BasisBlock;
use super::plane::real::SimdScalar;
use super::{basis, plane};
use crate::cpu::Cpu;
use crate::geometry::{Batch, CurveRef, MAX_DEGREE, store};
use crate::plan::curves::{Run, Sampling, Schedule};
use crate::simd::SimdCurve;

/// About the points that one thread evaluates in one go.
const BLOCK_POINTS: usize = 1 << 16;

/// The most values in the tables of a long list of parameters. They stay in the second-level cache.
const MAX_TABLE_VALUES: usize = 1 << 16;

/// Whether a schedule's points come from tables. A list of parameters may be longer than
/// [`Schedule::suits_tables`] allows: unlike equal steps, it has no other fast path.
pub(super) fn takes_tables(schedule: &Schedule) -> bool {
    let Sampling::Shared(list @ [_, ..]) = schedule.sampling else {
        return schedule.suits_tables();
    };
    let rows: usize = degrees(schedule.batch).map(|degree| degree + 1).sum();
    schedule.suits_tables() || list.len() <= MAX_TABLE_VALUES / rows.max(1)
}

fn degrees(batch: &Batch) -> impl Iterator<Item = usize> {
    (0..=MAX_DEGREE).filter(|degree| batch.stats().degrees >> degree & 1 == 1)
}

impl Cpu {
    /// Fills `points` for a schedule that [takes tables](takes_tables).
    pub(super) fn evaluate_tabled<T: SimdScalar>(
        &mut self,
        schedule: &Schedule,
        mut points: &mut [T],
    ) {
        let (batch, samples) = (schedule.batch, schedule.samples_per_curve());
        self.tables.general.resize_with(MAX_DEGREE + 1, Default::default);
        for degree in degrees(batch) {
            // A curve that continues a path leaves out its first sample.
            for first in 0..=usize::from(!batch.has_single_curve_paths()) {
                let mut rows = std::mem::take(&mut self.tables.general[degree][first]);
                fill_rows(&mut rows, degree, samples - first, |i| schedule.parameter(0, first + i));
                if degree <= 3 && batch.dimension() == 2 {
                    let blocks = &mut T::plane_tables_mut(&mut self.tables)[degree][first];
                    plane::fill(blocks, degree, &rows);
                }
                self.tables.general[degree][first] = rows;
            }
        }
        self.tables.ends.clear();
        if let Sampling::Shared(list) = schedule.sampling {
            let ends = list.iter().enumerate().filter(|(_, t)| **t == 0.0 || **t == 1.0);
            self.tables.ends.extend(ends.map(|(sample, t)| End { sample, is_last: *t == 1.0 }));
        }
        let (all, block) = (schedule.curves.clone(), BLOCK_POINTS / samples);
        let blocks = all.clone().step_by(block).map(|start| {
            let curves = start..all.end.min(start + block);
            let length = schedule.points_before(curves.end) - schedule.points_before(start);
            (curves, points.split_off_mut(..length * batch.dimension()).unwrap_or_default())
        });
        self.host.for_each(blocks, |(curves, points)| {
            dispatch!(self.host.level, simd => whole_curves(simd, schedule, &self.tables, curves, points));
        });
    }
}

/// Fills `points` with all samples of these curves.
#[inline(always)]
fn whole_curves<S: Simd, T: SimdScalar>(
    simd: S,
    schedule: &Schedule,
    tables: &BasisTables,
    curves: Range<usize>,
    points: &mut [T],
) {
    let (batch, samples) = (schedule.batch, schedule.samples_per_curve());
    let joined = matches!(schedule.sampling, Sampling::JoinedSteps(_));
    let is_listed = matches!(schedule.sampling, Sampling::Shared(_));
    let steps_in_plane = batch.dimension() == 2 && !is_listed;
    // The plane's kernels work in the result's type, and listed parameters are always done in `f64`.
    let list_in_plane = batch.dimension() == 2 && is_listed && size_of::<T>() == size_of::<f64>();
    let (plane, coordinates) = (T::plane_tables(tables), batch.coordinates());
    if steps_in_plane && batch.has_only_separate_polynomials_of(3) {
        // Memory bandwidth limits this loop, so it skips the records, which are all alike.
        let control = coordinates[8 * curves.start..8 * curves.end].as_chunks::<8>().0;
        let basis = &plane[3][0][..];
        return match basis {
            [one] => separate_cubics(simd, control, [*one], samples, points),
            [one, two] => separate_cubics(simd, control, [*one, *two], samples, points),
            _ => separate_cubics(simd, control, basis, samples, points),
        };
    }
    let mut local = None;
    let mut done = 0;
    for (curve, record) in curves.clone().zip(&batch.records()[curves]) {
        let first = usize::from(joined & !record.starts_path);
        let (target, count) = (&mut points[done * batch.dimension()..], samples - first);
        done += count;
        if list_in_plane && plane::suits(record) {
            let (curve, basis) = (batch.curve_ref(curve), &plane[usize::from(record.degree)][0]);
            match record.degree {
                3 => plane::tabled::<S, T, 4>(simd, curve.points, basis, samples, target),
                2 => plane::tabled::<S, T, 3>(simd, curve.points, basis, samples, target),
                _ => plane::tabled::<S, T, 2>(simd, curve.points, basis, samples, target),
            }
            tables.copy_ends(CurveRef { dimension: 2, ..curve }, target);
            continue;
        } else if !(steps_in_plane & plane::suits(record)) {
            let run = Run { curve, samples: first..samples };
            general(simd, &mut local, schedule, tables, &run, target);
            continue;
        }
        let control = &coordinates[2 * record.first_point as usize..];
        match record.degree {
            3 => plane_steps::<S, T, 4>(simd, control, &plane[3][first], first..samples, target),
            2 => plane_steps::<S, T, 3>(simd, control, &plane[2][first], first..samples, target),
            _ => plane_steps::<S, T, 2>(simd, control, &plane[1][first], first..samples, target),
        }
    }
}

/// Evaluates plane cubics that are single-curve paths. A `basis` passed as an array of one or two
/// blocks stays in registers.
#[inline(always)]
fn separate_cubics<S: Simd, T: SimdScalar>(
    simd: S,
    control: &[[f64; 8]],
    basis: impl AsRef<[BasisBlock<T>]>,
    samples: usize,
    mut points: &mut [T],
) {
    for control in control {
        plane_steps::<S, T, 4>(simd, control, basis.as_ref(), 0..samples, points);
        points = &mut points[2 * samples..];
    }
}

/// Writes a plane curve's samples at equal steps. Its end points are copied, so they are exact.
#[inline(always)]
fn plane_steps<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    control: &[f64],
    basis: &[BasisBlock<T>],
    samples: Range<usize>,
    target: &mut [T],
) {
    let control = &control[..2 * POINTS];
    plane::tabled::<S, T, POINTS>(simd, control, basis, samples.len(), target);
    if samples.start == 0 {
        store(&control[..2], target);
    }
    store(&control[2 * POINTS - 2..], &mut target[2 * samples.len() - 2..]);
}

/// Writes a run on any curve. `local` is large, so it is made when first needed.
#[inline(never)]
fn general<S: Simd, T: SimdScalar>(
    simd: S,
    local: &mut Option<SimdCurve<S>>,
    schedule: &Schedule,
    tables: &BasisTables,
    run: &Run,
    target: &mut [T],
) {
    let local = local.get_or_insert_with(|| SimdCurve::new(simd));
    simd.vectorize(
        #[inline(always)]
        || basis::evaluate(local, schedule, run, tables, target),
    );
}
