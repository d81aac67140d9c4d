//! Plans curves in single precision, many at a time, where `f32` can prove the tolerance. What it
//! leaves unplanned goes to the general planner, which takes one curve at a time in `f64`.

mod certify;
mod density;
mod fewest;
mod group;
mod outline;
mod planner;
mod propose;
mod wang;

use fearless_simd::{prelude::*, u32x16};

pub(crate) use outline::Outline;
pub(crate) use planner::{Planner, TOLERANCES};

/// The most `f32` lanes that any register has.
pub(super) const MAX_LANES: usize = 16;

/// A vector of [`MAX_LANES`] values. Where that takes several registers, their work overlaps, which
/// hides the latency of the planner's long chains of operations.
type Lanes<S> = fearless_simd::f32x16<S>;

/// Adding this to a small whole number leaves that number in the low bits, which is quicker to read
/// than a conversion that saturates.
const INTEGER_BITS: f32 = 8_388_608.0;

/// The integers that `values` are, which must be small and whole.
#[inline(always)]
fn whole_numbers<S: Simd>(values: Lanes<S>) -> u32x16<S> {
    (values + INTEGER_BITS).to_bits() & 0x7f_ffff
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
