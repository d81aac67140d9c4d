//! Cuts a stage into slices, one dispatch each, so that none is long enough to trip a driver's
//! watchdog. Work is counted in interpolations of `f32`.

use super::groups::Group;
use super::shape::{Arithmetic, Shape, Target};
use crate::error::Error;
use crate::gpu::runtime::structs::{CurveParams, FULL_DISPATCH, WORKGROUP};
use crate::gpu::runtime::{Binding, Context, DispatchList, FIXED_COST, MAX_WORK, Size, Source};
use crate::options::Strategy;

/// The parts that are cut from a curve to find its pieces in view, and the pieces. These are the
/// figures of a curve that passes by the eye; most take one try.
const TRIES_IN_VIEW: usize = 32;
const PIECES_IN_VIEW: usize = 4;

/// The work of finding one cell of a segment table.
const CELL_WORK: usize = 16;

impl Shape {
    /// The work of a stage that only reads or copies a curve.
    pub fn reading_work(self) -> usize {
        self.control_words()
    }

    /// The work of cutting a part out of a curve in fixed point: two splits.
    fn fixed_cut_work(self) -> usize {
        2 * FIXED_COST * self.work()
    }

    /// The work of finding a curve's pieces under a camera.
    pub fn finding_work(self) -> usize {
        TRIES_IN_VIEW * self.fixed_cut_work()
    }

    /// The work of a curve's whole team in the stage that proposes segments.
    pub fn team_work(self, strategy: Strategy, target: Target) -> usize {
        let (local, lanes) = (self.certified(target), self.lanes(strategy, target));
        // A density takes three sums over the control points, and the certificate about four.
        let sums = 3 * local.entries() + 4 * lanes;
        let table = sums * local.control_words() + CELL_WORK * self.cells(strategy);
        match (strategy, target.has_camera()) {
            (Strategy::Fastest, _) => self.reading_work(),
            (_, false) => table,
            (_, true) => PIECES_IN_VIEW * (table + lanes * self.fixed_cut_work()),
        }
    }

    /// The work of certifying a segment: two splits. Fixed point, which serves close views, is
    /// allowed a second try.
    pub fn segment_work(self, arithmetic: Arithmetic) -> usize {
        match arithmetic {
            Arithmetic::Float => 2 * self.work(),
            Arithmetic::Fixed => 2 * self.fixed_cut_work(),
        }
    }
}

/// The most items in a slice, if each has `lanes` invocations that together do this much work.
pub(crate) fn max_slice(context: &Context, lanes: usize, work: usize) -> usize {
    (MAX_WORK / work.max(1)).clamp(WORKGROUP / lanes, context.max_invocations() / lanes)
}

/// The items in each slice but the last. The slices are equal, unless that would leave them all
/// short of a full dispatch. `shaders/curves/index_segments.wgsl` does the same for indirect slices.
pub(crate) fn slice_size(items: usize, most: usize, lanes: usize) -> usize {
    items.div_ceil(items.div_ceil(most).max(1)).max(most.min(FULL_DISPATCH / lanes))
}

/// A stage whose items, such as curves or vertices, the host knows.
pub(crate) struct SlicedStage {
    pub source: Source,
    pub items: usize,
    /// The invocations of each item, and the work of all those.
    pub lanes: usize,
    pub work: usize,
}

impl Group {
    /// A stage with one invocation for each curve of the group, each of which does this much work.
    pub fn per_curve(&self, source: Source, work: usize) -> SlicedStage {
        SlicedStage::new(source, self.params.curves as usize, work)
    }
}

impl SlicedStage {
    /// A stage with one invocation for each item.
    pub fn new(source: Source, items: usize, work: usize) -> Self {
        Self { source, items, lanes: 1, work }
    }

    /// Adds a dispatch for each slice. The items begin at `params.first_item`.
    pub fn add(
        self,
        list: &mut DispatchList,
        params: &CurveParams,
        bindings: &[Binding],
    ) -> Result<(), Error> {
        let most = max_slice(list.context(), self.lanes, self.work);
        let size = slice_size(self.items, most, self.lanes);
        (0..self.items).step_by(size).try_for_each(|first| {
            let (first_item, items) =
                (params.first_item + first as u32, size.min(self.items - first));
            let params = CurveParams { first_item, items: items as u32, ..*params };
            list.expect_work(items * self.work);
            list.add(self.source.clone(), &params, Size::Direct(items * self.lanes), bindings)
        })
    }
}
