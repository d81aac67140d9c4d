//! Keeps a frame within its budget. A frame of too many vertices is counted again with a larger
//! tolerance, in rounds that are always recorded, and dispatch nothing once it fits.
//!
//! Method: docs/camera.md, "Curves".

use crate::error::Error;
use crate::gpu::curves::stages::FlattenStages;
use crate::gpu::runtime::structs::BudgetParams;
use crate::gpu::runtime::{Buffer, DispatchList, Size, Source};

/// By what factor each round aims below the budget. The second nearly always fits. One more round
/// follows them, which makes each curve one segment.
const SLACKS: [f32; 3] = [1.04, 1.1, 8.0];

/// Adds the rounds after the first. `add_round` adds the stages that propose and certify segments,
/// of which `inner_vertices` may begin inside curves.
pub(super) fn add_rounds(
    stages: &FlattenStages,
    list: &mut DispatchList,
    gates: &mut Buffer,
    inner_vertices: usize,
    add_round: impl Fn(&mut DispatchList) -> Result<(), Error>,
) -> Result<(), Error> {
    let lines = || stages.groups.iter().filter(|group| group.shape.degree == 1);
    let all_curves = stages.shared.all_curves;
    // A later round adds to the first one's dispatches those over lines, which are no more than the
    // slices of each group's segments.
    let most_gates = list.len() + lines().map(|group| group.params.slices as usize).sum::<usize>();
    gates.reserve(4 * most_gates)?;
    let (mut counts, dispatches) = (Vec::new(), stages.dispatch_words / 4);
    let bindings = stages.bindings(&[gates.bind("gates")]);
    for slack in SLACKS.map(Some).into_iter().chain([None]) {
        let params = BudgetParams {
            all_curves,
            nonlinear_curves: all_curves - lines().map(|group| group.params.curves).sum::<u32>(),
            inner_vertices: inner_vertices as u32,
            node_capacity: stages.shared.node_capacity,
            slack: slack.unwrap_or(1.0),
            last: slack.is_none().into(),
            gates: most_gates as u32,
            dispatches: dispatches as u32,
        };
        list.add(Source::new("frame/coarsen.wgsl"), &params, Size::Direct(1), &bindings)?;
        let size = Size::Direct(most_gates.max(dispatches));
        list.add(Source::new("frame/gate.wgsl"), &params, size, &bindings)?;
        let first = list.len();
        for group in lines() {
            let source = Source::new("frame/clear_counts.wgsl");
            group.per_curve(source, 0).add(list, &group.params, &bindings)?;
        }
        add_round(list)?;
        // Every round has the same dispatches, so they share their gates.
        counts = list.gate(first, gates);
    }
    gates.upload(&counts)
}
