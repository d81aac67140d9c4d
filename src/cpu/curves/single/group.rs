//! Plans as many curves of one shape as a SIMD vector has lanes. Proposing has a curve in each
//! lane, and certifying a segment.
//!
//! A few segments that fail are halved. A curve with many is proposed again with more segments.
//! If neither helps, as at a cusp, it is left to the general planner.
//!
//! Method: "`fewest`" in docs/tolerance.md.

use fearless_simd::prelude::*;

use super::MAX_LANES;
use super::density::{MAX_SEGMENTS, Table, Window};
use super::planner::Queue;
use crate::cpu::curves::block::Segmentation;
use crate::cpu::curves::certify::{cut, is_flat};
use crate::cpu::curves::propose::MARGIN;
use crate::simd::{Real, Shape};

/// How often a curve is proposed before it is left to the general planner.
const TRIES: usize = 3;

/// Capacity for the segments of a group. It is no power of two, so the columns share no cache sets.
const COLUMN: usize = MAX_LANES * (MAX_SEGMENTS + 12);

/// The memory that is kept from group to group.
#[derive(Default)]
pub(super) struct Scratch {
    table: Table,
    /// For each value of a net, that of every segment's curve.
    columns: Vec<[f32; COLUMN]>,
    /// The segments that failed, counted through the group.
    failed: Vec<usize>,
    /// The segments to be halved: each one's lane, and its place in the list of parameters.
    halved: Vec<(usize, usize)>,
    /// The parameters at the start and at the end of their halves.
    halves: [Vec<f32>; 2],
    /// How many of [`Segmentation::single_parameters`] are in use.
    used: usize,
}

impl Scratch {
    /// Begins a block. Each curve's parameters follow the 1 that ends the curve before, and so do
    /// those of the first.
    #[inline(always)]
    pub fn begin(&mut self, segmentation: &mut Segmentation) {
        self.used = 0;
        self.window(segmentation)[0] = 1.0;
        self.used = 1;
    }

    /// The room after the parameters that are in use.
    #[inline(always)]
    fn window<'a>(&self, segmentation: &'a mut Segmentation) -> &'a mut Window {
        let (parameters, end) =
            (&mut segmentation.single_parameters, self.used + size_of::<Window>() / 4);
        if parameters.len() < end {
            parameters.resize(2 * end, 1.0);
        }
        parameters[self.used..].first_chunk_mut().expect("room was made")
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

/// A curve in each lane of `V`, in units of what rounding leaves of the tolerance. The constants are
/// those of [`Kernel::run`](crate::simd::Kernel::run).
pub(super) struct Group<
    V,
    const DEGREE: usize,
    const DIMENSION: usize,
    const RATIONAL: bool,
    const VALUES: usize,
> {
    degree: usize,
    net: [V; VALUES],
}

/// The indices of the bits that are set.
#[inline(always)]
fn bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        index
    })
}

impl<V, const DEGREE: usize, const DIMENSION: usize, const RATIONAL: bool, const VALUES: usize>
    Group<V, DEGREE, DIMENSION, RATIONAL, VALUES>
{
    #[inline(always)]
    fn shape(&self) -> Shape {
        Shape::fixed::<DEGREE, DIMENSION, RATIONAL>(self.degree)
    }

    /// Plans the curves of a queue, a group at a time.
    #[inline(always)]
    pub fn plan_all<S: Simd>(queue: &mut Queue<S>, degree: usize)
    where
        V: Real<S, Element = f32>,
    {
        let mut group = Self { degree, net: [V::splat(queue.simd, 0.0); VALUES] };
        let shape = group.shape();
        if queue.scratch.columns.len() < shape.values() {
            queue.scratch.columns.resize(shape.values(), [0.0; COLUMN]);
        }
        for indices in queue.indices.chunks(V::LEN) {
            for (lane, &index) in (0..V::LEN).zip(indices) {
                let curve = &queue.curves[usize::from(index)];
                let (points, weights) = queue.batch.values_from(curve, shape.dimension, RATIONAL);
                shape.localise(
                    points,
                    weights,
                    queue.limit.scale(curve),
                    #[inline(always)]
                    |at, value| {
                        group.net[at].as_mut_slice()[lane] = value as f32;
                    },
                );
            }
            group.plan(queue, indices);
        }
    }

    #[inline(always)]
    fn plan<S: Simd>(&self, queue: &mut Queue<S>, indices: &[u16])
    where
        V: Real<S, Element = f32>,
    {
        let Queue { simd, entries, ref mut scratch, ref mut segmentation, .. } = *queue;
        let total = scratch.table.fill(self.shape(), &self.net, entries);
        let whole = is_flat(self.shape(), &mut self.net.clone());
        let mut counts = whole.select(V::splat(simd, 1.0), (total * MARGIN as f32).ceil());
        let mut pending = (1 << indices.len()) - 1;
        scratch.halved.clear();
        for _ in 0..TRIES {
            pending &= counts.simd_le(MAX_SEGMENTS as f32).to_bitmask();
            scratch.table.divide(counts / total);
            let (first, mut ends) = (scratch.used, [0; MAX_LANES]);
            for lane in bits(pending) {
                let (count, index) = (usize::from(counts[lane] as u8), usize::from(indices[lane]));
                let parameters = scratch.window(segmentation);
                scratch.table.distribute(simd, lane, parameters);
                parameters[count.saturating_sub(1)] = 1.0;
                self.copy_to_columns(lane, scratch.used - first, count, &mut scratch.columns);
                (segmentation.counts[index], segmentation.firsts[index]) =
                    (count as u32, scratch.used);
                scratch.used += count;
                ends[lane % MAX_LANES] = scratch.used - first;
            }
            let parameters = &segmentation.single_parameters;
            let ranges = [&parameters[first - 1..], &parameters[first..]];
            self.certify(simd, ranges, scratch.used - first, &scratch.columns, &mut scratch.failed);
            if scratch.failed.is_empty() {
                break;
            }
            let mut failed = &scratch.failed[..];
            for lane in bits(std::mem::take(&mut pending)) {
                let own = failed.iter().take_while(|&&segment| segment < ends[lane]).count();
                let own = failed.split_off(..own).unwrap_or_default();
                // Halving costs a segment for each failure; shortening them all may cost fewer.
                let more = (counts[lane] * (1.0 / 40.0)).ceil();
                if own.len() as f32 <= more {
                    scratch.halved.extend(own.iter().map(|segment| (lane, first + segment)));
                } else {
                    segmentation.counts[usize::from(indices[lane])] = 0;
                    counts[lane] += more;
                    pending |= 1 << lane;
                }
            }
            if pending == 0 {
                break;
            }
        }
        if !scratch.halved.is_empty() {
            self.halve(queue, indices);
        }
    }

    /// Certifies the halves of the segments in [`Scratch::halved`], and lists their curves again with
    /// the parameters between the halves. A curve with a half that fails is left unplanned.
    #[inline(always)]
    fn halve<S: Simd>(&self, queue: &mut Queue<S>, indices: &[u16])
    where
        V: Real<S, Element = f32>,
    {
        let Scratch { halved, halves: [starts, ends], columns, failed, .. } = &mut *queue.scratch;
        let parameters = &queue.segmentation.single_parameters;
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
        self.certify(queue.simd, [starts, ends], 2 * halved.len(), columns, failed);
        queue.scratch.insert_middles(queue.segmentation, indices);
    }

    /// Gives `count` segments from `first` on the control points of one lane's curve.
    #[inline(always)]
    fn copy_to_columns<S: Simd>(
        &self,
        lane: usize,
        first: usize,
        count: usize,
        columns: &mut [[f32; COLUMN]],
    ) where
        V: Real<S, Element = f32>,
    {
        let (values, simd, lanes) = (self.shape().values(), self.net[0].token(), S::f32s::LEN);
        let (columns, mut at) = (&mut columns[..values], first);
        loop {
            for index in DIMENSION..values {
                let value = S::f32s::splat(simd, self.net[index][lane % V::LEN]);
                value.store_slice(&mut columns[index][at..][..lanes]);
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
    fn certify<S: Simd>(
        &self,
        simd: S,
        [starts, ends]: [&[f32]; 2],
        count: usize,
        columns: &[[f32; COLUMN]],
        failed: &mut Vec<usize>,
    ) where
        V: Real<S, Element = f32>,
    {
        failed.clear();
        simd.vectorize(
            #[inline(always)]
            || {
                let (shape, zero) = (self.shape(), V::splat(simd, 0.0));
                let (columns, mut net) = (&columns[..shape.values()], [zero; VALUES]);
                for first in (0..count).step_by(V::LEN) {
                    let from = V::from_slice(simd, &starts[first..][..V::LEN]);
                    let from = from.simd_eq(1.0).select(zero, from);
                    let to = V::from_slice(simd, &ends[first..][..V::LEN]);
                    net[..DIMENSION].fill(zero);
                    for index in DIMENSION..shape.values() {
                        net[index] = V::from_slice(simd, &columns[index][first..][..V::LEN]);
                    }
                    cut(shape, &mut net, from, to);
                    let passed = (is_flat(shape, &mut net) & from.simd_lt(to)).to_bitmask();
                    let failures = !passed & ((1 << V::LEN.min(count - first)) - 1);
                    bits(failures).for_each(|lane| failed.push(first + lane));
                }
            },
        );
    }
}

impl Scratch {
    /// Lists the curves in `halved` again, with the parameters between the halves. One that has a
    /// half in `failed` gets a count of zero.
    fn insert_middles(&mut self, segmentation: &mut Segmentation, indices: &[u16]) {
        let mut done = 0;
        for own in self.halved.chunk_by(|a, b| a.0 == b.0) {
            let index = usize::from(indices[own[0].0]);
            let halves = 2 * done..2 * (done + own.len());
            done += own.len();
            if self.failed.iter().any(|half| halves.contains(half)) {
                segmentation.counts[index] = 0;
                continue;
            }
            let mut copied = segmentation.firsts[index];
            let (first, end) = (self.used, copied + segmentation.counts[index] as usize);
            self.window(segmentation);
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
        // Whole vectors are read past the last parameter.
        self.window(segmentation);
    }
}
