//! Sorts the curves of a block by shape, so that each SIMD vector holds curves of one kind.

use fearless_simd::prelude::*;

use super::density::MAX_ENTRIES;
use super::group::{Group, Scratch};
use super::limit::Limit;
use crate::cpu::curves::block::Segmentation;
use crate::geometry::rounding::CPU_CERTIFICATE_SHARE;
use crate::geometry::{Batch, NonlinearCurve};
use crate::plan::curves::FlattenRequest;
use crate::simd::{Kernel, MAX_TUNED_DEGREE};

/// One queue for each degree, with and without weights, with a coarse and with a fine table.
const QUEUES: usize = 4 * (MAX_TUNED_DEGREE + 1);

/// A coarse table serves a curve whose Wang count is up to this many times its entries.
const COARSE_STEPS: f32 = 3.0;

/// The scratch memory for planning a block with the fewest segments.
#[derive(Default)]
pub(crate) struct Planner {
    /// The curves of each kind, by their index among the block's nonlinear curves.
    queues: Vec<Vec<u16>>,
    scratch: Scratch,
}

/// The entries of the density table. A curve of a higher degree has more bends.
#[inline(always)]
fn table_length(degree: usize, fine: bool) -> usize {
    let coarse = 4 * (degree.max(3) - 1);
    (if fine { 4 * coarse } else { coarse }).min(MAX_ENTRIES)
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
        self.queues.resize_with(QUEUES, Vec::new);
        let (batch, limit) = (request.batch, Limit::new(request.tolerance, CPU_CERTIFICATE_SHARE));
        let (scale, mut filled) = (limit.wang_scale() / COARSE_STEPS, 0_u64);
        for ((curve, count), index) in curves.iter().zip(&mut segmentation.counts).zip(0..) {
            *count = 0;
            let shape = curve.shape(batch.dimension());
            if shape.is_tuned() && limit.suits(curve) {
                let fine = curve.wang_factor * scale > table_length(shape.degree, false) as f32;
                let queue = 4 * shape.degree + 2 * usize::from(shape.rational) + usize::from(fine);
                self.queues[queue].push(index);
                filled |= 1 << queue;
            }
        }
        self.scratch.begin(segmentation);
        while filled != 0 {
            let queue = filled.trailing_zeros() as usize;
            filled &= filled - 1;
            let (indices, scratch) = (&mut self.queues[queue], &mut self.scratch);
            let entries = table_length(queue / 4, queue % 2 == 1);
            let shape = curves[usize::from(indices[0])].shape(batch.dimension());
            shape.specialise(Queue {
                simd,
                batch,
                limit,
                curves,
                indices,
                entries,
                scratch,
                segmentation,
            });
            indices.clear();
        }
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.scratch.fill_with_rubbish();
    }
}

/// Curves of one shape, to be planned with tables of one length.
pub(super) struct Queue<'a, S> {
    pub simd: S,
    pub batch: &'a Batch,
    pub limit: Limit,
    /// The block's nonlinear curves, and which of them are in the queue.
    pub curves: &'a [NonlinearCurve],
    pub indices: &'a [u16],
    pub entries: usize,
    pub scratch: &'a mut Scratch,
    pub segmentation: &'a mut Segmentation,
}

impl<S: Simd> Kernel for Queue<'_, S> {
    type Output = ();

    #[inline(never)]
    fn run<
        const DEGREE: usize,
        const DIMENSION: usize,
        const RATIONAL: bool,
        const VALUES: usize,
    >(
        mut self,
        degree: usize,
    ) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                // Loops over a degree that is not known run faster on two registers at a time.
                if DEGREE == 0 {
                    Group::<fearless_simd::f32x16<S>, DEGREE, DIMENSION, RATIONAL, VALUES>::plan_all(&mut self, degree);
                } else {
                    Group::<S::f32s, DEGREE, DIMENSION, RATIONAL, VALUES>::plan_all(&mut self, degree);
                }
            },
        );
    }
}
