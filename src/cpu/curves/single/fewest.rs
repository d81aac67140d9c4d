//! Plans curves of one shape with the fewest segments, a group at a time. Proposing has a curve in
//! each lane, and certifying a segment.
//!
//! A few segments that fail are halved. A curve with many is proposed again with more segments.
//! A curve gets a coarse table of its density first, and a fine one if that will not do. If nothing
//! helps, as at a cusp, it is left to the general planner.
//!
//! Method: "`fewest`" in docs/tolerance.md.

use fearless_simd::prelude::*;

use super::density::{MAX_ENTRIES, MAX_SEGMENTS, Table, Window};
use super::group::Group;
use super::planner::Queue;
use super::{INTEGER_BITS, Lanes, MAX_LANES};
use crate::cpu::curves::certify::{cut, is_flat};
use crate::cpu::curves::propose::MARGIN;
use crate::cpu::curves::segmentation::{BLOCK_CURVES, Segmentation};
use crate::geometry::rounding::CPU_CERTIFICATE_SHARE;
use crate::options::Strategy;
use crate::simd::Kernel;

/// A coarse table will do if the jumps between its entries add up to no more segments than this.
const MAX_JUMPS: f32 = 1.5;

/// How often a curve is proposed from one table.
const TRIES: usize = 3;

/// More than the segments of a group. Indices are taken modulo this, which spares checking them.
const GROUP_SEGMENTS: usize = MAX_LANES * (MAX_SEGMENTS + 1);

/// A value for each segment of a group, and room for what is written past the last. The length is no
/// power of two, so the columns share no cache sets.
type Column = [f32; GROUP_SEGMENTS + size_of::<Window>() / size_of::<f32>()];

/// The memory that is kept from group to group.
#[derive(Default)]
pub(super) struct Scratch {
    table: Table,
    /// The curves of a queue that need a finer table than the first.
    long: Vec<u16>,
    /// For each value of a net, that of every segment's curve.
    columns: Vec<Column>,
    /// The segments that failed, counted through the group.
    failed: Vec<usize>,
    /// The segments to be halved: each one's lane, and its place in the list of parameters.
    halved: Vec<(usize, usize)>,
    /// The parameters at the start and at the end of their halves.
    halves: [Vec<f32>; 2],
    /// How many of [`Segmentation::single_parameters`] are in use.
    used: usize,
}

impl<S: Simd> Kernel for (Queue<'_, S>, &mut Scratch) {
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
        let (Queue { simd, batch, scale, curves, indices: queue, segmentation }, scratch) = self;
        simd.vectorize(
            #[inline(always)]
            || {
                let mut group = Group::<S, DEGREE, DIMENSION, RATIONAL, VALUES>::new(simd, degree);
                let shape = group.shape();
                if scratch.columns.len() < shape.values() {
                    scratch.columns.resize(shape.values(), [0.0; _]);
                }
                // A curve of a higher degree has more bends.
                let coarse = (4 * (shape.degree - 1)).clamp(6, MAX_ENTRIES);
                let passes = [(coarse, MAX_JUMPS), ((4 * coarse).min(MAX_ENTRIES), f32::INFINITY)];
                let mut long = std::mem::take(&mut scratch.long);
                long.clear();
                for (pass, (entries, max_jumps)) in passes.into_iter().enumerate() {
                    for first in
                        (0..if pass == 0 { queue.len() } else { long.len() }).step_by(MAX_LANES)
                    {
                        let indices = if pass == 0 { &queue[first..] } else { &long[first..] };
                        let indices = &indices[..indices.len().min(MAX_LANES)];
                        let curves = indices.iter().map(|&index| &curves[usize::from(index)]);
                        group.load(batch, curves, scale, CPU_CERTIFICATE_SHARE);
                        let unplanned =
                            group.plan(indices, entries, max_jumps, scratch, segmentation);
                        if pass == 0 && unplanned != 0 {
                            long.extend(lanes_in(unplanned).map(|lane| queue[first + lane]));
                        }
                    }
                }
                scratch.long = long;
            },
        );
    }
}

/// The indices of the bits that are set, of which none is past the lanes.
#[inline(always)]
fn lanes_in(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize % MAX_LANES);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

impl<
    S: Simd,
    const DEGREE: usize,
    const DIMENSION: usize,
    const RATIONAL: bool,
    const VALUES: usize,
> Group<S, DEGREE, DIMENSION, RATIONAL, VALUES>
{
    /// Plans the group's curves, which have these indices, with tables of `entries`. Returns a bit
    /// for each provable one that is left, because it fails or its table is too coarse.
    #[inline(always)]
    fn plan(
        &self,
        indices: &[u16],
        entries: usize,
        max_jumps: f32,
        scratch: &mut Scratch,
        segmentation: &mut Segmentation,
    ) -> u64 {
        let simd = self.net[0].token();
        let [total, jumps] = scratch.table.fill(self.shape(), &self.net, entries);
        let whole = is_flat(self.shape(), &mut self.net.clone());
        let mut counts = whole.select(Lanes::splat(simd, 1.0), (total * MARGIN as f32).ceil());
        let all = (1 << indices.len()) - 1;
        let provable = self.provable.to_bitmask() & all;
        let mut pending = provable
            & (counts.simd_le(MAX_SEGMENTS as f32) & (jumps.simd_le(max_jumps) | whole))
                .to_bitmask();
        for lane in lanes_in(all & !pending) {
            segmentation.counts[usize::from(indices[lane])] = 0;
        }
        let mut unplanned = provable & !pending;
        scratch.halved.clear();
        for _ in 0..TRIES {
            if pending == 0 {
                break;
            }
            let first = scratch.used;
            let ends = self.propose(indices, pending, [counts, total], scratch, segmentation);
            let parameters = &segmentation.single_parameters;
            let ranges = [&parameters[first - 1..], &parameters[first..]];
            self.certify(ranges, scratch.used - first, &scratch.columns, &mut scratch.failed);
            let mut failed = &scratch.failed[..];
            pending = 0;
            while let Some(&segment) = failed.first() {
                let lane = ends.simd_gt(segment as u32).to_bitmask().trailing_zeros() as usize;
                let own =
                    failed.iter().take_while(|&&segment| segment < ends[lane] as usize).count();
                let own = failed.split_off(..own).unwrap_or_default();
                // Halving costs a segment for each failure; shortening them all may cost fewer.
                let count = &mut segmentation.counts[usize::from(indices[lane])];
                let more = count.div_ceil(40);
                if own.len() <= more as usize {
                    scratch.halved.extend(own.iter().map(|segment| (lane, first + segment)));
                } else {
                    pending |= u64::from(*count + more <= MAX_SEGMENTS as u32) << lane;
                    (counts[lane], *count) = ((*count + more) as f32, 0);
                }
            }
        }
        if !scratch.halved.is_empty() {
            self.certify_halves(scratch, &segmentation.single_parameters);
            unplanned |= scratch.insert_middles(segmentation, indices);
        }
        unplanned | pending
    }

    /// Divides the `pending` lanes' tables, whose sums are `total`, into `counts` segments, and adds
    /// those to `segmentation`. Returns the running total of segments after each of these lanes.
    #[inline(always)]
    fn propose(
        &self,
        indices: &[u16],
        pending: u64,
        [counts, total]: [Lanes<S>; 2],
        scratch: &mut Scratch,
        segmentation: &mut Segmentation,
    ) -> fearless_simd::u32x16<S> {
        let (simd, first) = (total.token(), scratch.used);
        let crowded =
            scratch.table.divide(counts / total).simd_gt(S::f32s::LEN as f32 - 1.0).to_bitmask();
        let counts = (counts + INTEGER_BITS).to_bits().to_array();
        scratch.make_room(segmentation);
        let Segmentation { counts: all_counts, firsts, single_parameters, .. } = segmentation;
        let (all_counts, firsts) = (&mut all_counts[..BLOCK_CURVES], &mut firsts[..BLOCK_CURVES]);
        let parameters = &mut single_parameters[first..][..size_of::<Column>() / size_of::<f32>()];
        let columns = &mut scratch.columns[..self.shape().values()];
        let (mut ends, mut segments) = ([0; MAX_LANES], 0);
        for lane in lanes_in(pending) {
            let (count, index) = (counts[lane] as u8, usize::from(indices[lane]) % BLOCK_CURVES);
            let Some(window) = parameters[segments % GROUP_SEGMENTS..].first_chunk_mut() else {
                break;
            };
            match crowded >> lane & 1 {
                0 => scratch.table.distribute::<S, false>(simd, lane, window),
                _ => scratch.table.distribute::<S, true>(simd, lane, window),
            }
            window[usize::from(count.wrapping_sub(1))] = 1.0;
            self.copy_to_columns(lane, segments, count.into(), columns);
            (all_counts[index], firsts[index]) = (count.into(), first + segments);
            segments += usize::from(count);
            ends[lane] = segments as u32;
        }
        scratch.used += segments;
        ends.simd_into(simd)
    }

    /// Sets [`Scratch::halves`] for the segments in [`Scratch::halved`], and certifies those.
    #[inline(always)]
    fn certify_halves(&self, scratch: &mut Scratch, parameters: &[f32]) {
        let Scratch { halved, halves: [starts, ends], columns, failed, .. } = scratch;
        starts.clear();
        ends.clear();
        for &(lane, at) in &*halved {
            let (from, to) =
                (if parameters[at - 1] == 1.0 { 0.0 } else { parameters[at - 1] }, parameters[at]);
            self.copy_to_columns(lane, starts.len(), 2, columns);
            starts.extend([from, (from + to) / 2.0]);
            ends.extend([(from + to) / 2.0, to]);
        }
        starts.extend([0.0; MAX_LANES]);
        ends.extend([1.0; MAX_LANES]);
        self.certify([starts, ends], 2 * halved.len(), columns, failed);
    }

    /// Gives `count` segments from `first` on the control points of one lane's curve.
    #[inline(always)]
    fn copy_to_columns(&self, lane: usize, first: usize, count: usize, columns: &mut [Column]) {
        let (values, simd, lanes) = (self.shape().values(), self.net[0].token(), S::f32s::LEN);
        let (columns, mut at) = (&mut columns[..values], first);
        loop {
            for index in DIMENSION..values {
                let value = S::f32s::splat(simd, self.net[index][lane % MAX_LANES]);
                value.store_slice(&mut columns[index][at % GROUP_SEGMENTS..][..lanes]);
            }
            at += lanes;
            if at >= first + count {
                break;
            }
        }
    }

    /// Sets `failed` to those of `count` segments that are not within 1 of their curve's part. A
    /// start of 1, which ends the curve before, stands for 0.
    #[inline(never)]
    fn certify(
        &self,
        [starts, ends]: [&[f32]; 2],
        count: usize,
        columns: &[Column],
        failed: &mut Vec<usize>,
    ) {
        let simd = self.net[0].token();
        failed.clear();
        simd.vectorize(
            #[inline(always)]
            || {
                let (shape, zero) = (self.shape(), Lanes::splat(simd, 0.0));
                let (columns, mut net) = (&columns[..shape.values()], [zero; VALUES]);
                let (starts, ends) = (starts.as_chunks().0, ends.as_chunks().0);
                for ((first, from), to) in (0..count).step_by(MAX_LANES).zip(starts).zip(ends) {
                    let (from, to) =
                        (Lanes::load_array_ref(simd, from), Lanes::load_array_ref(simd, to));
                    let from = from.simd_eq(1.0).select(zero, from);
                    net[..DIMENSION].fill(zero);
                    for index in DIMENSION..shape.values() {
                        net[index] = Lanes::from_slice(
                            simd,
                            &columns[index][first % GROUP_SEGMENTS..][..MAX_LANES],
                        );
                    }
                    cut(shape, &mut net, from, to);
                    let passed = (is_flat(shape, &mut net) & from.simd_lt(to)).to_bitmask();
                    let failures = !passed & ((1 << MAX_LANES.min(count - first)) - 1);
                    lanes_in(failures).for_each(|lane| failed.push(first + lane));
                }
            },
        );
    }
}

impl Scratch {
    /// Begins a block. Each curve's parameters follow the 1 that ends the curve before, and so do
    /// those of the first.
    #[inline(always)]
    pub fn begin(&mut self, strategy: Strategy, segmentation: &mut Segmentation) {
        if strategy == Strategy::Fewest {
            self.used = 1;
            self.make_room(segmentation);
            segmentation.single_parameters[0] = 1.0;
        }
    }

    /// Makes room for a group's parameters after those in use.
    #[inline(always)]
    fn make_room(&self, segmentation: &mut Segmentation) {
        let end = self.used + size_of::<Column>() / size_of::<f32>();
        if segmentation.single_parameters.len() < end {
            segmentation.single_parameters.resize(end + end / 2, 1.0);
        }
    }

    /// Lists the curves in `halved` again, with the parameters between the halves. One that has a
    /// half in `failed` gets a count of zero, and its lane's bit in the result.
    fn insert_middles(&mut self, segmentation: &mut Segmentation, indices: &[u16]) -> u64 {
        let (mut done, mut unplanned) = (0, 0);
        self.make_room(segmentation);
        for own in self.halved.chunk_by(|a, b| a.0 == b.0) {
            let index = usize::from(indices[own[0].0]);
            let halves = 2 * done..2 * (done + own.len());
            done += own.len();
            if self.failed.iter().any(|half| halves.contains(half)) {
                segmentation.counts[index] = 0;
                unplanned |= 1 << own[0].0;
                continue;
            }
            let mut copied = segmentation.firsts[index];
            let (first, end) = (self.used, copied + segmentation.counts[index] as usize);
            let parameters = &mut segmentation.single_parameters;
            for (&(_, at), middle) in own.iter().zip(self.halves[1][halves].iter().step_by(2)) {
                parameters.copy_within(copied..at, self.used);
                self.used += at - copied + 1;
                (parameters[self.used - 1], copied) = (*middle, at);
            }
            parameters.copy_within(copied..end, self.used);
            self.used += end - copied;
            (segmentation.counts[index], segmentation.firsts[index]) =
                ((self.used - first) as u32, first);
        }
        unplanned
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.table.fill_with_rubbish();
        self.columns.fill([f32::NAN; _]);
        self.failed.fill(1 << 30);
        self.halved.fill((1 << 30, 1 << 30));
        self.halves.iter_mut().for_each(|halves| halves.fill(f32::NAN));
        self.used = 1 << 30;
    }
}
