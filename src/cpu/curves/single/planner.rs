//! Sorts the curves of a block by shape, so that each SIMD vector holds curves of one kind.

use fearless_simd::prelude::*;

use super::fewest::Scratch;
use super::group::Group;
use super::{INTEGER_BITS, MAX_LANES};
use crate::cpu::curves::segmentation::{BLOCK_CURVES, Segmentation};
use crate::geometry::rounding::CPU_VERTEX_SHARE;
use crate::geometry::{Batch, NonlinearCurve};
use crate::options::Strategy;
use crate::plan::curves::FlattenRequest;
use crate::simd::{Kernel, MAX_TUNED_DEGREE, Shape};

/// Within these tolerances, no coordinate that matters overflows or underflows in `f32`.
const TOLERANCES: std::ops::Range<f64> = 1e-28..1e28;

/// The queue of a block whose curves are all alike.
const IN_ORDER: [u16; BLOCK_CURVES] = {
    let (mut indices, mut index) = ([0; _], 0);
    while index < BLOCK_CURVES {
        indices[index] = index as u16;
        index += 1;
    }
    indices
};

/// The scratch memory for planning a block.
#[derive(Default)]
pub(crate) struct Planner {
    /// For each degree, without and with weights, the curves' indices among the block's.
    queues: [[Vec<u16>; 2]; MAX_TUNED_DEGREE + 1],
    scratch: Scratch,
}

impl Planner {
    /// Plans the curves that `f32` can prove, and sets the others' counts to zero.
    #[inline(always)]
    pub fn plan<S: Simd>(
        &mut self,
        simd: S,
        request: &FlattenRequest,
        curves: &[NonlinearCurve],
        segmentation: &mut Segmentation,
    ) {
        let (batch, dimension) = (request.batch, request.batch.dimension());
        let Some(first) = curves.first().filter(|_| TOLERANCES.contains(&request.tolerance)) else {
            return segmentation.counts[..curves.len()].fill(0);
        };
        let (scale, scratch) = (request.tolerance.recip() as f32, &mut self.scratch);
        scratch.begin(request.strategy, segmentation);
        let mut plan = |shape: Shape, indices: &[u16], segmentation: &mut Segmentation| {
            let queue = Queue { simd, batch, scale, curves, indices, segmentation };
            match request.strategy {
                Strategy::Fastest => shape.specialise(EqualSteps(queue)),
                Strategy::Fewest => shape.specialise((queue, &mut *scratch)),
            }
        };
        if batch.only_degree().is_some() && first.shape(dimension).is_tuned() {
            return plan(first.shape(dimension), &IN_ORDER[..curves.len()], segmentation);
        }
        for ((curve, count), index) in curves.iter().zip(&mut segmentation.counts).zip(0..) {
            *count = 0;
            if curve.shape(dimension).is_tuned() {
                self.queues[usize::from(curve.degree)][usize::from(curve.rational)].push(index);
            }
        }
        for indices in self.queues.as_flattened_mut().iter_mut().filter(|queue| !queue.is_empty()) {
            plan(curves[usize::from(indices[0])].shape(dimension), indices, segmentation);
            indices.clear();
        }
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.scratch.fill_with_rubbish();
    }
}

/// Curves of one shape, to be planned.
pub(super) struct Queue<'a, S> {
    pub simd: S,
    pub batch: &'a Batch,
    /// One over the tolerance.
    pub scale: f32,
    /// The block's nonlinear curves, and which of them are in the queue.
    pub curves: &'a [NonlinearCurve],
    pub indices: &'a [u16],
    pub segmentation: &'a mut Segmentation,
}

/// Gives the curves of a queue Wang's count.
struct EqualSteps<'a, S>(Queue<'a, S>);

impl<S: Simd> Kernel for EqualSteps<'_, S> {
    type Output = ();

    #[inline(never)]
    fn run<
        const DEGREE: usize,
        const DIMENSION: usize,
        const RATIONAL: bool,
        const VALUES: usize,
    >(
        self,
        degree: usize,
    ) {
        let Queue { simd, batch, scale, curves, indices, segmentation } = self.0;
        simd.vectorize(
            #[inline(always)]
            || {
                let mut group = Group::<S, DEGREE, DIMENSION, RATIONAL, VALUES>::new(simd, degree);
                let (all, whole_block) = (&mut segmentation.counts, indices.len() == curves.len());
                for indices in indices.chunks(MAX_LANES) {
                    group.load(
                        batch,
                        indices.iter().map(|&index| &curves[usize::from(index)]),
                        scale,
                        CPU_VERTEX_SHARE,
                    );
                    let counts = (group.wang_count() + INTEGER_BITS).to_bits() & 0x7f_ffff;
                    match all[usize::from(indices[0])..].first_chunk_mut() {
                        Some(all) if whole_block => counts.store_array(all),
                        _ => indices
                            .iter()
                            .zip(*counts)
                            .for_each(|(&index, count)| all[usize::from(index)] = count),
                    }
                }
            },
        );
    }
}
