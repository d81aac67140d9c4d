//! Subdivides patches whose weights differ widely or change sign, for the shaders that work under
//! a camera. They hold weights in fixed point, where a small one has few digits.
//!
//! Method: docs/camera.md, "Rounding".

use glam::DVec4;

use super::tiles::{MIN_WIDTH, steepest_axis, weight_range};
use crate::geometry::{
    Arithmetic, BatchPatch, Fault, Homogeneous, IS_32_BIT, MAX_BATCH_BYTES, Patch, SurfaceBatch,
    SurfaceError,
};

/// A patch is halved until its weights are positive and within this ratio.
const WEIGHT_RATIO: f64 = 8.0;

/// The most parts of one patch.
const MAX_PARTS: usize = 1 << 14;

/// Which rectangle of which patch of the caller's batch a well-conditioned patch is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PatchPart {
    pub piece: usize,
    /// Where the part begins and ends, as `range[axis][end]`.
    pub range: [[f64; 2]; 2],
    /// How far rounding in `f64` may have moved the part off its surface.
    pub error: f64,
}

impl PatchPart {
    /// The parameter on the caller's patch for the part's `t` along `axis`.
    pub fn parameter(&self, axis: usize, t: f64) -> f64 {
        (1.0 - t) * self.range[axis][0] + t * self.range[axis][1]
    }
}

/// Returns well-conditioned patches that make up the batch, in its order, and what each is a part of.
pub(crate) fn well_conditioned(
    batch: &SurfaceBatch,
) -> Result<Vec<(BatchPatch, PatchPart)>, SurfaceError> {
    let (mut all, mut bytes) = (Vec::with_capacity(batch.pieces.len()), 0);
    for (index, piece) in batch.pieces.iter().enumerate() {
        let error = piece.certificate_error(Arithmetic::Double);
        let whole = PatchPart { piece: index, range: [[0.0, 1.0]; 2], error };
        let (lightest, heaviest) = weight_range(&piece.patch.points);
        if heaviest <= WEIGHT_RATIO * lightest {
            all.push((piece.clone(), whole));
            continue;
        }
        let fault = |fault| SurfaceError { surface: piece.surface, fault };
        let (first, mut pending) = (all.len(), vec![(piece.patch.to_homogeneous(), whole)]);
        let most = MAX_PARTS.min(8 * pending[0].0.affordable_halvings());
        while let Some((net, part)) = pending.pop() {
            let axis = match weight_range(&net.values) {
                (..=0.0, _) => net.most_curved_axis(|point| point.w),
                (lightest, heaviest) if heaviest > WEIGHT_RATIO * lightest => steepest_axis(&net),
                _ => {
                    // The parts are copied several times on their way to the GPU.
                    bytes += 4 * BatchPatch::bytes(net.counts);
                    if IS_32_BIT && bytes > MAX_BATCH_BYTES as u64 {
                        return Err(fault(Fault::BatchFull));
                    }
                    // Only the sides of different surfaces are joined along parts of each other.
                    let surface = batch.surface_count() + all.len();
                    all.push((part_of(piece, &net, &part, surface).map_err(fault)?, part));
                    continue;
                }
            };
            let [from, to] = part.range[axis];
            if to - from <= MIN_WIDTH || all.len() - first + pending.len() >= most {
                return Err(fault(Fault::Crowded));
            }
            for (half, net) in net.split(axis, 0.5).into_iter().enumerate().rev() {
                let mut part = PatchPart { error: part.error + error, ..part };
                part.range[axis][1 - half] = from.midpoint(to);
                pending.push((net, part));
            }
        }
    }
    Ok(all)
}

/// The patch for a part of `piece`, from its homogeneous points about the origin of `piece`.
fn part_of(
    piece: &BatchPatch,
    net: &Homogeneous<DVec4>,
    part: &PatchPart,
    surface: usize,
) -> Result<BatchPatch, Fault> {
    let origin = piece.patch.origin();
    let weighted = |point: &DVec4| (point.truncate() / point.w + origin).extend(point.w);
    let patch = Patch::from_net(net.counts, net.values.iter().map(weighted).collect())?;
    let [range, knots] = [piece.range, piece.knots].map(|ends| {
        [0, 1].map(|axis| part.range[axis].map(|t| (1.0 - t) * ends[axis][0] + t * ends[axis][1]))
    });
    let spread = piece.spread.max(piece.patch.radius * piece.patch.cancellation);
    Ok(BatchPatch { patch, surface, range, knots, spread })
}
