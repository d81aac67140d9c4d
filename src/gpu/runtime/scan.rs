//! Exclusive prefix sums on the GPU, by `shaders/scan.wgsl`.

use super::structs::{ScanParams, WORKGROUP};
use super::{Buffer, Context, DispatchList, Size, Source};
use crate::error::Error;

/// The quads that an invocation takes at a time: a cache line.
const QUADS: usize = 4;

pub(crate) fn source(reduce: bool) -> Source {
    Source::new("scan.wgsl").with("QUADS", QUADS).with("REDUCE", reduce)
}

/// The runs that hold `count` values and their total.
fn runs(count: usize) -> usize {
    (count + 1).div_ceil(4 * QUADS)
}

/// The words that scanning `count` values takes, with the values.
pub(crate) fn words(count: usize) -> usize {
    4 * (runs(count) * QUADS + runs(count).div_ceil(WORKGROUP))
}

/// Adds the one or two dispatches that replace each of the first `count` words by the sum of those
/// before it, and the next word by the total.
pub(crate) fn add(list: &mut DispatchList, values: &Buffer, count: usize) -> Result<(), Error> {
    // The blocks make one row of workgroups.
    let Context { grid: [most_blocks, _], .. } = *list.context();
    let rounds = runs(count).div_ceil(WORKGROUP * most_blocks as usize);
    let blocks = runs(count).div_ceil(WORKGROUP * rounds);
    let params = ScanParams { runs: runs(count) as u32, rounds: rounds as u32 };
    [true, false].into_iter().skip(usize::from(blocks == 1)).try_for_each(|reduce| {
        list.add(
            source(reduce),
            &params,
            Size::Direct(blocks * WORKGROUP),
            &[values.bind("values")],
        )
    })
}
