//! Sorts the curves of a block by shape, so that each SIMD vector holds curves of one kind.

use fearless_simd::prelude::*;

use super::MAX_LANES;
use super::fewest::Fewest;
use super::group::Curves;
use super::propose::Proposal;
use crate::cpu::curves::segmentation::{BLOCK_CURVES, Segmentation};
use crate::geometry::NonlinearCurve;
use crate::options::Strategy;
use crate::plan::curves::FlattenRequest;
use crate::simd::MAX_TUNED_DEGREE;

/// Within these tolerances, no coordinate that matters overflows or underflows in `f32`.
pub(crate) const TOLERANCES: std::ops::Range<f64> = 1e-28..1e28;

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
    proposal: Box<Proposal>,
    fewest: Fewest,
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
        let alike = batch.only_degree().is_some() && first.shape(dimension).is_tuned();
        let queues =
            if alike { &[] } else { sort(&mut self.queues, dimension, curves, segmentation) };
        let in_order = alike.then(|| &IN_ORDER[..curves.len()]);
        if request.strategy == Strategy::Fewest {
            self.fewest.begin(segmentation);
        }
        let scale = request.tolerance.recip() as f32;
        for indices in in_order
            .into_iter()
            .chain(queues.iter().map(|queue| &queue[..]).filter(|queue| !queue.is_empty()))
        {
            let shape = curves[usize::from(indices[0])].shape(dimension);
            let queue = Curves { batch, shape, scale, all: curves, indices, in_order: alike };
            if request.strategy == Strategy::Fewest {
                self.fewest.plan(simd, queue, &mut self.proposal, segmentation);
                continue;
            }
            for indices in indices.chunks(MAX_LANES) {
                self.proposal.make(simd, &Curves { indices, ..queue }, None);
                let (all, counts) = (&mut segmentation.counts, self.proposal.integer_counts(simd));
                match all[usize::from(indices[0])..].first_chunk_mut() {
                    Some(all) if alike => counts.store_array(all),
                    _ => indices
                        .iter()
                        .zip(*counts)
                        .for_each(|(&index, count)| all[usize::from(index)] = count),
                }
            }
        }
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.proposal.fill_with_rubbish();
        self.fewest.fill_with_rubbish();
    }
}

/// Puts the curves of a tuned shape into their queues, and sets every count to zero.
#[inline(never)]
fn sort<'a>(
    queues: &'a mut [[Vec<u16>; 2]],
    dimension: usize,
    curves: &[NonlinearCurve],
    segmentation: &mut Segmentation,
) -> &'a [Vec<u16>] {
    queues.as_flattened_mut().iter_mut().for_each(Vec::clear);
    for ((curve, count), index) in curves.iter().zip(&mut segmentation.counts).zip(0..) {
        *count = 0;
        if curve.shape(dimension).is_tuned() {
            queues[usize::from(curve.degree)][usize::from(curve.rational)].push(index);
        }
    }
    queues.as_flattened()
}
