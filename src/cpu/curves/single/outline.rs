//! Flattens outlines in equal steps: plane lines and polynomial curves that are all quadratic or all
//! cubic, as in a font. It gives the same bytes as the [`Planner`](super::Planner) and
//! [`emit`](crate::cpu::curves::emit), in fewer instructions.
//!
//! A block's points are rounded to the result's type once, and laid out so that counting loads whole
//! vectors, and emitting needs no conversion and few bounds checks.
//!
//! Method: "`fastest`" in docs/tolerance.md.

use fearless_simd::{f64x2, i32x16, prelude::*};

use super::group::Group;
use super::{Lanes, MAX_LANES, wang, whole_numbers};
use crate::cpu::curves::plane::basis::SAMPLES;
use crate::cpu::curves::plane::real::{SimdScalar, Vector};
use crate::cpu::curves::plane::{copy, sum_tabled};
use crate::cpu::curves::range::BatchRange;
use crate::cpu::curves::segmentation::BLOCK_CURVES;
use crate::cpu::curves::vertices::write_steps;
use crate::geometry::rounding::CPU_VERTEX_SHARE;
use crate::plan::curves::FlattenRequest;
use crate::simd::{Shape, prefetch, prefetch_after};

/// A block with more control points, for its many lines, is left to the planner.
const MAX_POINTS: usize = 4096;

/// So many points are copied at once, from one curve's end to the next one's start.
const RUN: usize = 8;

/// A block's control points, as `T`.
#[derive(bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Outline<T> {
    /// For each control point of a curve after the first, that of every curve, less its first.
    offsets: [[[T; 2]; BLOCK_CURVES]; 3],
    /// The batch's points from number `first_point` on, and room for a run that is read past them.
    points: [[T; 2]; MAX_POINTS + RUN],
    first_point: usize,
}

impl<T: SimdScalar> Outline<T> {
    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        let rubbish = [T::round(f64::NAN); 2];
        self.offsets.as_flattened_mut().fill(rubbish);
        self.points.fill(rubbish);
        self.first_point = 1 << 30;
    }

    /// Loads a block of curves with `POINTS` control points. Sets each one's count of steps, and
    /// `added[i]` to the inner vertices less the inner control points of the curves up to number i.
    /// Returns `false` if the block is too large, or `f32` cannot prove one of its curves.
    #[inline(always)]
    pub fn plan<S: Simd, const POINTS: usize>(
        &mut self,
        simd: S,
        request: &FlattenRequest,
        range: &BatchRange,
        counts: &mut [u32; BLOCK_CURVES],
        added: &mut [isize; BLOCK_CURVES],
    ) -> bool {
        // A block may begin after the first point of its first curve.
        self.first_point = range.points.start.saturating_sub(1);
        let (source, curves) =
            (request.batch.coordinates(), &request.batch.nonlinear()[range.nonlinear.clone()]);
        let values = &source[2 * self.first_point..2 * range.points.end];
        if values.len() > 2 * MAX_POINTS || curves.len() > BLOCK_CURVES {
            return false;
        }
        let (points, scale) = (source.as_chunks::<2>().0, request.tolerance.recip() as f32);
        for (index, curve) in curves.iter().enumerate() {
            let first = curve.first_point as usize;
            let control = &points[first..first + POINTS];
            let origin = f64x2::load_array(simd, control[0]);
            for (offsets, &point) in self.offsets.iter_mut().zip(&control[1..]) {
                offsets[index] = T::round_pair(f64x2::load_array(simd, point) - origin);
            }
        }
        round_exactly(simd, values, self.points.as_flattened_mut());

        let shape = Shape { degree: POINTS - 1, dimension: 2, rational: false };
        let (mut sum, mut unprovable) = (0, 0);
        for first in (0..curves.len()).step_by(MAX_LANES) {
            let mut net = [Lanes::splat(simd, 0.0); 8];
            for (point, offsets) in net[2..2 * POINTS].chunks_exact_mut(2).zip(&self.offsets) {
                let (low, high) = offsets[first..][..MAX_LANES].as_flattened().split_at(MAX_LANES);
                (point[0], point[1]) = T::singles(simd, low).deinterleave(T::singles(simd, high));
            }
            let mut group = Group::of_net(shape, net, scale, CPU_VERTEX_SHARE);
            group.scale(shape, Lanes::splat(simd, scale));
            let steps = whole_numbers(wang::count(shape, &group));
            steps.store_slice(&mut counts[first..][..MAX_LANES]);
            let in_use = (1 << MAX_LANES.min(curves.len() - first)) - 1;
            unprovable |= !group.provable.to_bitmask() & in_use;
            let sums = prefix_sums(steps.cast_signed() - shape.degree as i32) + sum;
            for (lane, added) in added[first..][..MAX_LANES].iter_mut().enumerate() {
                *added = sums[lane] as isize;
            }
            sum = sums[MAX_LANES - 1];
        }
        unprovable == 0
    }

    /// Writes the planned block to the start of `target`, as far as that has room for whole vectors
    /// past each curve. Returns `None` if all is written, or else the number of curves that are, up to
    /// their last inner vertex.
    #[inline(always)]
    pub fn emit<S: Simd, const POINTS: usize>(
        &self,
        simd: S,
        request: &FlattenRequest,
        range: &BatchRange,
        counts: &[u32; BLOCK_CURVES],
        target: &mut [T],
    ) -> Option<usize> {
        let (batch, tables) = (request.batch, &T::step_tables()[POINTS - 3]);
        let curves = &batch.nonlinear()[range.nonlinear.clone()];
        let mut next_block = batch.coordinates()[2 * range.points.end..].as_ptr();
        let (first_point, counts) = (self.first_point, &counts[..curves.len()]);
        // The next point to be copied, and the rest of the target.
        let (mut read, mut target) = (range.points.start - first_point, target.as_chunks_mut().0);
        for (index, curve) in curves.iter().enumerate() {
            let (first, steps) = (curve.first_point as usize - first_point, counts[index] as usize);
            let copied = first + 1 - read;
            if target.len() < copied + steps + SAMPLES {
                return Some(index);
            }
            let run = &self.points[read % MAX_POINTS..];
            target[..RUN].copy_from_slice(&run[..RUN]);
            if copied > RUN {
                copy_long_run(&run[..copied], target);
            }
            target = &mut target[copied..];
            let mut control = [T::spread(simd, self.points[first % MAX_POINTS]); POINTS];
            for (point, offsets) in control[1..].iter_mut().zip(&self.offsets) {
                *point = T::spread(simd, offsets[index]);
            }
            prefetch(simd, next_block, POINTS - 2);
            prefetch_after(simd, target.as_ptr(), size_of::<T>() / 2);
            next_block = next_block.wrapping_add(3 * POINTS - 2);
            match tables.get(steps) {
                Some(blocks) => {
                    for (done, block) in (0..).step_by(SAMPLES).zip(blocks) {
                        let values = target[done..][..SAMPLES].as_flattened_mut();
                        for (at, values) in values.chunks_exact_mut(Vector::<S, T>::LEN).enumerate()
                        {
                            sum_tabled::<S, T, POINTS>(simd, control, block, at)
                                .store_slice(values);
                        }
                        if done + SAMPLES + 1 >= steps {
                            break;
                        }
                    }
                }
                None => write_steps(simd, batch, curve, steps, target.as_flattened_mut()),
            }
            (read, target) = (first + POINTS - 1, &mut target[steps - 1..]);
        }
        let (run, copied) = (&self.points[read..], range.points.end - first_point - read);
        match target.first_chunk_mut::<RUN>() {
            Some(target) if copied <= RUN => target.copy_from_slice(&run[..RUN]),
            _ => copy_long_run(&run[..copied], target),
        }
        None
    }
}

#[cold]
#[inline(never)]
fn copy_long_run<P: Copy>(points: &[P], target: &mut [P]) {
    target[..points.len()].copy_from_slice(points);
}

/// Rounds `values` into the start of `target`. The last vector overlaps the one before it.
#[inline(always)]
fn round_exactly<S: Simd, T: SimdScalar>(simd: S, values: &[f64], target: &mut [T]) {
    let (lanes, target) = (Vector::<S, T>::LEN, &mut target[..values.len()]);
    let Some(last) = values.len().checked_sub(lanes) else {
        return copy(simd, values, values.len(), target);
    };
    for (values, target) in values.chunks_exact(lanes).zip(target.chunks_exact_mut(lanes)) {
        T::round_all(simd, values).store_slice(target);
    }
    T::round_all(simd, &values[last..]).store_slice(&mut target[last..]);
}

/// Each lane's sum with all lanes before it.
#[inline(always)]
fn prefix_sums<S: Simd>(mut values: i32x16<S>) -> i32x16<S> {
    values += values.shift_elements_right::<1>(0);
    values += values.shift_elements_right::<2>(0);
    values += values.shift_elements_right::<4>(0);
    values + values.shift_elements_right::<8>(0)
}
