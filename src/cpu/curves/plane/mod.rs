//! Evaluates plane polynomial curves up to degree 3, which fonts and drawings are made of.

pub(super) mod basis;
mod evaluate;
pub(crate) mod real;

use crate::geometry::curves::batch::records::CurveRecord;
pub(super) use basis::fill;
pub(super) use evaluate::{MAX_STEPS, copy, listed, steps, sum_tabled, tabled, widen, write};

/// Whether a curve is polynomial and of degree 1 to 3.
#[inline(always)]
pub(super) fn suits(record: &CurveRecord) -> bool {
    (record.degree.wrapping_sub(1) < 3) & !record.is_rational()
}
