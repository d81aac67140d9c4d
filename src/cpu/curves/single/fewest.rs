//! Plans curves of one shape with the fewest segments, a group at a time. Proposing has a curve in
//! each lane, and certifying a segment.
//!
//! A few segments that fail are halved. A curve with many is proposed again with more segments.
//! A curve gets a coarse table of its density first, and a fine one if that will not do. If nothing
//! helps, as at a cusp, it is left to the general planner.
//!
//! Method: "`fewest`" in docs/tolerance.md.

use fearless_simd::prelude::*;

use super::certify::{COLUMN, GROUP_SEGMENTS, Segments, assign};
use super::density::{Entry, MAX_SEGMENTS, STRIDE, distribute};
use super::group::Curves;
use super::propose::Proposal;
use super::{Lanes, MAX_LANES, lanes_in};
use crate::cpu::curves::segmentation::Segmentation;
use crate::simd::{Shape, out_of_line};

/// A coarse table will do if the jumps between its entries add up to no more segments than this.
const MAX_JUMPS: f32 = 1.5;

/// How often a curve is proposed from one table.
const TRIES: usize = 3;

/// The memory that is kept from group to group.
#[derive(Default)]
pub(super) struct Fewest {
    segments: Segments,
    /// The curves that the coarse table did not serve.
    unplanned: Vec<u16>,
    /// The segments to be halved: each one's lane, and its place in the list of parameters.
    halved: Vec<(usize, usize)>,
    /// The parameters at the start and at the end of their halves.
    halves: [Vec<f32>; 2],
    /// How many of [`Segmentation::single_parameters`] are in use.
    used: usize,
}

impl Fewest {
    /// Begins a block. Each curve's parameters follow the 1 that ends the curve before, and so do
    /// those of the first.
    #[inline(always)]
    pub fn begin(&mut self, segmentation: &mut Segmentation) {
        self.used = 1;
        self.make_room(segmentation);
        segmentation.single_parameters[0] = 1.0;
    }

    /// Plans the curves, or sets their counts to zero.
    #[inline(always)]
    pub fn plan<S: Simd>(
        &mut self,
        simd: S,
        curves: Curves,
        proposal: &mut Proposal,
        segmentation: &mut Segmentation,
    ) {
        self.segments.reserve(curves.shape);
        // A curve of a higher degree has more bends.
        let degree = curves.shape.degree;
        let mut unplanned = std::mem::take(&mut self.unplanned);
        unplanned.clear();
        for fine in [false, true] {
            let (entries, max_jumps) = if fine {
                (8 * (degree + 1), f32::INFINITY)
            } else {
                (2 * (degree + 1), MAX_JUMPS)
            };
            for first in
                (0..if fine { unplanned.len() } else { curves.indices.len() }).step_by(MAX_LANES)
            {
                let indices = if fine { &unplanned[first..] } else { &curves.indices[first..] };
                let group = Curves {
                    indices: &indices[..indices.len().min(MAX_LANES)],
                    in_order: curves.in_order && !fine,
                    ..curves
                };
                proposal.make(simd, &group, Some(entries));
                let left = self.plan_group(simd, &group, max_jumps, proposal, segmentation);
                if !fine {
                    lanes_in(left).for_each(|lane| unplanned.push(curves.indices[first + lane]));
                }
            }
        }
        self.unplanned = unplanned;
    }

    /// Certifies and refines a proposal. Returns a bit for each provable curve that is left, because
    /// it fails or its table is too coarse.
    #[inline(always)]
    fn plan_group<S: Simd>(
        &mut self,
        simd: S,
        curves: &Curves,
        max_jumps: f32,
        proposal: &mut Proposal,
        segmentation: &mut Segmentation,
    ) -> u64 {
        let Curves { shape, indices, .. } = *curves;
        let (counts, jumps) =
            (Lanes::load_array(simd, proposal.counts), Lanes::load_array(simd, proposal.jumps));
        let all = (1 << indices.len()) - 1;
        let provable = all & counts.simd_gt(0.0).to_bitmask();
        let mut pending = provable
            & (counts.simd_le(MAX_SEGMENTS as f32) & jumps.simd_le(max_jumps)).to_bitmask();
        lanes_in(all & !pending)
            .for_each(|lane| segmentation.counts[usize::from(indices[lane])] = 0);
        let mut left = provable & !pending;
        self.halved.clear();
        for _ in 0..TRIES {
            if pending == 0 {
                break;
            }
            let first = self.used;
            let ends = self.list(simd, curves, pending, proposal, segmentation);
            let parameters = &segmentation.single_parameters;
            self.segments.certify(
                simd,
                shape,
                [&parameters[first - 1..], &parameters[first..]],
                self.used - first,
            );
            let mut failed = &self.segments.failed[..];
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
                    self.halved.extend(own.iter().map(|segment| (lane, first + segment)));
                } else {
                    pending |= u64::from(*count + more <= MAX_SEGMENTS as u32) << lane;
                    (proposal.counts[lane], *count) = ((*count + more) as f32, 0);
                }
            }
        }
        if !self.halved.is_empty() {
            self.certify_halves(simd, shape, proposal, &segmentation.single_parameters);
            left |= self.insert_middles(segmentation, indices);
        }
        left | pending
    }

    /// Divides the `pending` lanes' tables into their segments, and adds those to `segmentation`.
    /// Returns the running total of segments after each of these lanes.
    #[inline(always)]
    fn list<S: Simd>(
        &mut self,
        simd: S,
        &Curves { shape, indices, in_order, .. }: &Curves,
        pending: u64,
        proposal: &mut Proposal,
        segmentation: &mut Segmentation,
    ) -> fearless_simd::u32x16<S> {
        let scale =
            Lanes::load_array(simd, proposal.counts) / Lanes::load_array(simd, proposal.total);
        let crowded = proposal.table.divide(scale).simd_gt(STRIDE as f32 - 0.01).to_bitmask();
        let (counts, first) = (proposal.integer_counts(simd), self.used);
        self.make_room(segmentation);
        let Segmentation { counts: all_counts, firsts, single_parameters, .. } = segmentation;
        let parameters = single_parameters[first..].first_chunk_mut().expect("room was made");
        let (entries, net) =
            (proposal.table.entries(), &proposal.net[shape.dimension..shape.values()]);
        let (columns, mut ends) = (&mut self.segments.columns[..], [0; MAX_LANES]);
        let mut packing = Packing { simd, counts: &counts, parameters, ends: &mut ends };
        // With the lengths known, plane quadratics and cubics from a coarse table need no inner loops.
        let segments = match (entries.len(), net.len(), crowded & pending) {
            (6, 4, 0) => out_of_line(
                simd,
                #[inline(always)]
                || packing.pack::<false>(pending, &entries[..6], &net[..4], columns),
            ),
            (8, 6, 0) => out_of_line(
                simd,
                #[inline(always)]
                || packing.pack::<false>(pending, &entries[..8], &net[..6], columns),
            ),
            _ => out_of_line(
                simd,
                #[inline(always)]
                || packing.pack::<true>(pending, entries, net, columns),
            ),
        };
        let ends: fearless_simd::u32x16<S> = ends.simd_into(simd);
        let starts = ends - counts + first as u32;
        let index = usize::from(indices[0]);
        // Neighbours are stored at once. Lanes past the last fall past the block's curves.
        if pending == (1 << indices.len()) - 1 && in_order {
            counts.store_slice(&mut all_counts[index..][..MAX_LANES]);
            starts.store_slice(&mut firsts[index..][..MAX_LANES]);
        } else {
            for lane in lanes_in(pending) {
                let index = usize::from(indices[lane]);
                (all_counts[index], firsts[index]) = (counts[lane], starts[lane]);
            }
        }
        self.used += segments;
        ends
    }

    /// Sets `halves` for the segments in `halved`, and certifies those.
    #[inline(always)]
    fn certify_halves<S: Simd>(
        &mut self,
        simd: S,
        shape: Shape,
        proposal: &Proposal,
        parameters: &[f32],
    ) {
        let Self { halved, halves: [starts, ends], segments, .. } = self;
        starts.clear();
        ends.clear();
        for &(lane, at) in &*halved {
            let (from, to) =
                (if parameters[at - 1] == 1.0 { 0.0 } else { parameters[at - 1] }, parameters[at]);
            assign(
                simd,
                &mut segments.columns,
                &proposal.net[shape.dimension..shape.values()],
                lane,
                starts.len(),
                2,
            );
            starts.extend([from, (from + to) / 2.0]);
            ends.extend([(from + to) / 2.0, to]);
        }
        starts.extend([0.0; MAX_LANES]);
        ends.extend([1.0; MAX_LANES]);
        segments.certify(simd, shape, [starts, ends], 2 * halved.len());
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
            if self.segments.failed.iter().any(|half| halves.contains(half)) {
                segmentation.counts[index] = 0;
                unplanned |= 1 << own[0].0;
                continue;
            }
            let mut copied = segmentation.firsts[index] as usize;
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
                ((self.used - first) as u32, first as u32);
        }
        unplanned
    }

    /// Makes room for a group's parameters after those in use.
    #[inline(always)]
    fn make_room(&self, segmentation: &mut Segmentation) {
        let end = self.used + COLUMN;
        if segmentation.single_parameters.len() < end {
            segmentation.single_parameters.resize(end + end / 2, 1.0);
        }
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.segments.fill_with_rubbish();
        self.unplanned.fill(u16::MAX);
        self.halved.fill((1 << 30, 1 << 30));
        self.halves.iter_mut().for_each(|halves| halves.fill(f32::NAN));
        self.used = 1 << 30;
    }
}

/// Where the segments of a group go, one curve after another.
struct Packing<'a, S> {
    simd: S,
    counts: &'a [u32; MAX_LANES],
    /// The t at the end of each segment.
    parameters: &'a mut [f32; COLUMN],
    /// The running total of segments after each lane.
    ends: &'a mut [u32; MAX_LANES],
}

impl<S: Simd> Packing<'_, S> {
    /// Packs the curves in these `lanes` from their tables and nets, and returns their segments.
    #[inline(always)]
    fn pack<const CROWDED: bool>(
        &mut self,
        lanes: u64,
        entries: &[Entry],
        net: &[[f32; MAX_LANES]],
        columns: &mut [[f32; COLUMN]],
    ) -> usize {
        let (Self { simd, counts, parameters, ends }, mut segments) = (self, 0);
        let (simd, counts, parameters, ends) = (*simd, *counts, &mut **parameters, &mut **ends);
        let columns = &mut columns[..net.len()];
        for lane in lanes_in(lanes) {
            let window = parameters[segments % GROUP_SEGMENTS..].first_chunk_mut();
            let (count, window) = (counts[lane] as u8, window.expect("a column has room for it"));
            distribute::<S, CROWDED>(simd, entries, lane, window);
            window[usize::from(count.wrapping_sub(1))] = 1.0;
            assign(simd, columns, net, lane, segments, count.into());
            segments += usize::from(count);
            ends[lane] = segments as u32;
        }
        segments
    }
}
