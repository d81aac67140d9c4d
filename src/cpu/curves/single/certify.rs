//! Applies the [certificate](crate::cpu::curves::certify) to the segments of a group's curves, packed
//! one after another with a segment in each lane.

use fearless_simd::prelude::*;

use super::density::{MAX_SEGMENTS, Window};
use super::{Lanes, MAX_LANES, lanes_in};
use crate::cpu::curves::certify::{cut, is_flat};
use crate::simd::{Kernel, Shape, out_of_line};

/// More than the segments of a group. Indices are taken modulo this, which spares checking them.
pub(super) const GROUP_SEGMENTS: usize = MAX_LANES * (MAX_SEGMENTS + 1);

/// Room for a value for each segment of a group, and for what is written past the last. It is no
/// power of two, so the columns share no cache sets.
pub(super) const COLUMN: usize = GROUP_SEGMENTS + size_of::<Window>() / size_of::<f32>();

/// The curves of the packed segments.
#[derive(Default)]
pub(super) struct Segments {
    /// For each value of a net after the first point's coordinates, that of every segment's curve.
    pub columns: Vec<[f32; COLUMN]>,
    /// The segments that failed, in order.
    pub failed: Vec<usize>,
}

impl Segments {
    /// Makes room for curves of this shape.
    #[inline]
    pub fn reserve(&mut self, shape: Shape) {
        if self.columns.len() < shape.values() - shape.dimension {
            self.columns.resize(shape.values() - shape.dimension, [0.0; _]);
        }
    }

    /// Sets `failed` to those of `count` segments that are not within 1 of their curve's part.
    /// `ranges` has their parameters at the start and at the end, and then a vector of padding. A
    /// start of 1, which ends the curve before, stands for 0.
    #[inline(always)]
    pub fn certify<S: Simd>(&mut self, simd: S, shape: Shape, ranges: [&[f32]; 2], count: usize) {
        self.failed.clear();
        shape.specialise(Certify { simd, ranges, count, segments: self });
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.columns.fill([f32::NAN; _]);
        self.failed.fill(1 << 30);
    }
}

/// Gives `count` segments from `first` on the curve in one lane of `net`, which has a row for each
/// of the `columns`.
#[inline(always)]
pub(super) fn assign<S: Simd>(
    simd: S,
    columns: &mut [[f32; COLUMN]],
    net: &[[f32; MAX_LANES]],
    lane: usize,
    first: usize,
    count: usize,
) {
    let (lanes, mut at) = (S::f32s::LEN, first);
    loop {
        for (column, values) in columns.iter_mut().zip(net) {
            let value = S::f32s::splat(simd, values[lane % MAX_LANES]);
            value.store_slice(&mut column[at % GROUP_SEGMENTS..][..lanes]);
        }
        at += lanes;
        if at >= first + count {
            break;
        }
    }
}

struct Certify<'a, S> {
    simd: S,
    ranges: [&'a [f32]; 2],
    count: usize,
    segments: &'a mut Segments,
}

impl<S: Simd> Kernel for Certify<'_, S> {
    type Output = ();

    #[inline(always)]
    fn run<
        const DEGREE: usize,
        const DIMENSION: usize,
        const RATIONAL: bool,
        const VALUES: usize,
    >(
        self,
        degree: usize,
    ) {
        let Self { simd, ranges: [starts, ends], count, segments } = self;
        out_of_line(
            simd,
            #[inline(always)]
            || {
                let (shape, zero) =
                    (Shape::fixed::<DEGREE, DIMENSION, RATIONAL>(degree), Lanes::splat(simd, 0.0));
                let (columns, mut net) =
                    (&segments.columns[..shape.values() - DIMENSION], [zero; VALUES]);
                // Slicing fails if the padding is missing, where zipping would skip segments.
                let vectors = ..count.div_ceil(MAX_LANES);
                let (starts, ends) = (&starts.as_chunks().0[vectors], &ends.as_chunks().0[vectors]);
                for ((first, from), to) in (0..).step_by(MAX_LANES).zip(starts).zip(ends) {
                    let (from, to) =
                        (Lanes::load_array_ref(simd, from), Lanes::load_array_ref(simd, to));
                    let from = from.simd_eq(1.0).select(zero, from);
                    net[..DIMENSION].fill(zero);
                    for (value, column) in net[DIMENSION..].iter_mut().zip(columns) {
                        *value =
                            Lanes::from_slice(simd, &column[first % GROUP_SEGMENTS..][..MAX_LANES]);
                    }
                    cut(shape, &mut net, from, to);
                    let passed = (is_flat(shape, &mut net) & from.simd_lt(to)).to_bitmask();
                    let failures = !passed & ((1 << MAX_LANES.min(count - first)) - 1);
                    lanes_in(failures).for_each(|lane| segments.failed.push(first + lane));
                }
            },
        );
    }
}
