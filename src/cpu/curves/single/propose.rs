//! The part of proposing that is compiled for each shape: it loads a group of curves, and estimates
//! how many segments each needs. The twin of `shaders/curves/propose_fastest.wgsl` and
//! `propose_fewest.wgsl`.

use fearless_simd::prelude::*;

use super::density::Table;
use super::group::{Curves, Group};
use super::{Lanes, MAX_LANES, wang, whole_numbers};
use crate::cpu::curves::certify::is_flat;
use crate::cpu::curves::propose::MARGIN;
use crate::geometry::rounding::{CPU_CERTIFICATE_SHARE, CPU_VERTEX_SHARE};
use crate::simd::{Kernel, MAX_TUNED_VALUES, Shape, out_of_line};

/// What is proposed for a group, with a curve in each lane.
#[repr(align(64))]
pub(super) struct Proposal {
    /// The segments of each curve, or zero if it is not provable.
    pub counts: [f32; MAX_LANES],
    /// Only with a table: its sum, and the sum of the jumps between its entries.
    pub total: [f32; MAX_LANES],
    pub jumps: [f32; MAX_LANES],
    /// Only with a table: the homogeneous control points, in units of what rounding leaves of the
    /// tolerance.
    pub net: [[f32; MAX_LANES]; MAX_TUNED_VALUES],
    staged: [[f32; MAX_LANES]; MAX_TUNED_VALUES],
    pub table: Table,
}

impl Default for Proposal {
    fn default() -> Self {
        let (row, rows) = ([1.0; _], [[1.0; _]; _]);
        Self {
            counts: row,
            total: row,
            jumps: row,
            net: rows,
            staged: rows,
            table: Table::default(),
        }
    }
}

impl Proposal {
    /// Proposes for the first vector of `curves`: from a table of the density with this many
    /// entries, or else equal steps.
    #[inline(always)]
    pub fn make<S: Simd>(&mut self, simd: S, curves: &Curves, entries: Option<usize>) {
        curves.shape.specialise(Propose { simd, curves, entries, proposal: self });
    }

    #[inline(always)]
    pub fn integer_counts<S: Simd>(&self, simd: S) -> fearless_simd::u32x16<S> {
        whole_numbers(Lanes::load_array(simd, self.counts))
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        [self.counts, self.total, self.jumps] = [[f32::NAN; _]; _];
        [self.net, self.staged] = [[[f32::NAN; _]; _]; _];
        self.table.fill_with_rubbish();
    }
}

struct Propose<'a, S> {
    simd: S,
    curves: &'a Curves<'a>,
    entries: Option<usize>,
    proposal: &'a mut Proposal,
}

impl<S: Simd> Kernel for Propose<'_, S> {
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
        let Self { simd, curves, entries, proposal } = self;
        out_of_line(
            simd,
            #[inline(always)]
            || {
                let shape = Shape::fixed::<DEGREE, DIMENSION, RATIONAL>(degree);
                let share =
                    if entries.is_some() { CPU_CERTIFICATE_SHARE } else { CPU_VERTEX_SHARE };
                let mut group = Group::<S, VALUES>::load(
                    simd,
                    Curves { shape, ..*curves },
                    share,
                    &mut proposal.staged,
                );
                let Some(entries) = entries else {
                    group.scale(shape, Lanes::splat(simd, curves.scale));
                    return wang::count(shape, &group).store_array(&mut proposal.counts);
                };
                group.scale(shape, group.growth * curves.scale);
                for (value, row) in group.net[..shape.values()].iter().zip(&mut proposal.net) {
                    value.store_array(row);
                }
                let [total, jumps] = proposal.table.fill(shape, &group.net, entries);
                let (whole, zero) = (is_flat(shape, &mut group.net), Lanes::splat(simd, 0.0));
                let counts = whole.select(zero + 1.0, (total * MARGIN as f32).ceil());
                group.provable.select(counts, zero).store_array(&mut proposal.counts);
                total.store_array(&mut proposal.total);
                whole.select(zero, jumps).store_array(&mut proposal.jumps);
            },
        );
    }
}
