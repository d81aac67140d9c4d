//! Cuts a stage into slices, one dispatch each, so that none is long enough to trip a driver's
//! watchdog. Work is counted in interpolations of `f32`.

use super::shape::{Shape, Target};
use crate::error::Error;
use crate::gpu::runtime::structs::{CurveParams, WORKGROUP};
use crate::gpu::runtime::{Binding, Context, DispatchList, FIXED_COST, MAX_WORK, Size, Source};
use crate::options::Strategy;

/// The parts that are cut from a curve to find its pieces in view, and the pieces. These are the
/// figures of a curve that passes by the eye; most take one try.
const TRIES_IN_VIEW: usize = 32;
const PIECES_IN_VIEW: usize = 4;

impl Shape {
    /// The work of a stage that only reads or copies a curve.
    pub fn reading_work(self) -> usize {
        self.control_words()
    }

    /// The work of proposing the segments of a curve.
    pub fn proposing_work(self, strategy: Strategy, target: Target) -> usize {
        let local = self.certified(target);
        let table = local.entries() * (local.work() + self.cells(strategy));
        match (strategy, target.has_camera()) {
            (Strategy::Fastest, _) => self.reading_work(),
            (_, false) => table,
            (_, true) => PIECES_IN_VIEW * table + TRIES_IN_VIEW * 2 * FIXED_COST * self.work(),
        }
    }

    /// The work of certifying a segment: two splits, in fixed point at worst, and a second try.
    pub fn segment_work(self) -> usize {
        4 * FIXED_COST * self.work()
    }
}

/// The invocations of a slice, if each does this much work. They fill whole rows of workgroups, or
/// part of one, so no invocation reaches into the next slice.
pub(crate) fn slice_size(context: &Context, work: usize) -> usize {
    let most = (MAX_WORK / work.max(1)).clamp(WORKGROUP, context.max_invocations());
    let row = context.grid[0] as usize * WORKGROUP;
    most - most % if most >= row { row } else { WORKGROUP }
}

/// A stage whose invocations the host knows.
pub(crate) struct SlicedStage {
    pub source: Source,
    pub invocations: usize,
    /// Of each invocation.
    pub work: usize,
}

impl SlicedStage {
    /// Adds a dispatch for each slice.
    pub fn add(
        self,
        context: &Context,
        list: &mut DispatchList,
        params: &CurveParams,
        bindings: &[Binding],
    ) -> Result<(), Error> {
        let size = slice_size(context, self.work);
        (0..self.invocations).step_by(size).try_for_each(|first| {
            let params = CurveParams { first_invocation: first as u32, ..*params };
            let size = Size::Direct(size.min(self.invocations - first));
            list.add(self.source.clone(), &params, size, bindings)
        })
    }
}
