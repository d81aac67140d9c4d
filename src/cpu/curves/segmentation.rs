//! How the curves of a block are divided into segments: what planning gives, and emitting takes.

use crate::geometry::CurveParameter;
use crate::options::Strategy;

/// The most nonlinear curves in a block.
pub(super) const BLOCK_CURVES: usize = 512;

/// Set in the count of a curve whose vertices the general stage evaluates, in `f64`.
pub(super) const GENERAL: u32 = 1 << 31;

/// For each nonlinear curve of a block, by its index among those. The lists may be longer.
#[derive(Default)]
pub(crate) struct Segmentation {
    /// Each curve's number of segments and its [`GENERAL`] bit, or zero while it is not planned.
    pub counts: Vec<u32>,
    /// Where each curve's parameters begin in one of the two lists below. Unset for equal steps.
    pub firsts: Vec<u32>,
    /// The t at the end of each segment, for curves without and with the [`GENERAL`] bit.
    pub single_parameters: Vec<f32>,
    pub general_parameters: Vec<f64>,
}

/// Where one curve's segments end.
#[derive(Clone, Copy)]
pub(super) enum Ends<'a> {
    Steps(usize),
    Single(&'a [f32]),
    General(&'a [f64]),
}

impl Segmentation {
    /// The ends of a planned curve's segments, and how many of those lie inside the curve.
    #[inline(always)]
    pub(super) fn ends(&self, strategy: Strategy, index: usize) -> (Ends<'_>, usize) {
        let (segments, first) =
            ((self.counts[index] & !GENERAL) as usize, self.firsts[index] as usize);
        let ends = match (strategy, self.counts[index] & GENERAL) {
            (Strategy::Fastest, _) => Ends::Steps(segments),
            (_, 0) => Ends::Single(&self.single_parameters[first..][..segments - 1]),
            _ => Ends::General(&self.general_parameters[first..][..segments - 1]),
        };
        (ends, segments - 1)
    }
}

impl Ends<'_> {
    /// The parameter at the end of a segment, on the curve of this index in its batch.
    #[inline(always)]
    pub fn parameter(self, curve: usize, segment: usize) -> CurveParameter {
        match self {
            Self::Steps(steps) => CurveParameter::step(curve, segment + 1, steps),
            Self::Single(ends) => CurveParameter::new(curve, ends[segment].into()),
            Self::General(ends) => CurveParameter::new(curve, ends[segment]),
        }
    }
}
