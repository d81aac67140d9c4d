//! Splits a patch into tiles: rectangles on which control points bound the derivatives well.
//!
//! Method: docs/surfaces.md, step 1 of "The proof".

use fearless_simd::Simd;
use glam::DVec4;

use super::derivatives::derivative_bounds;
use crate::geometry::{Fault, Homogeneous};

/// No step or tile is narrower, so that t, 1 − t and the middle of a step are all exact.
pub(super) const MIN_WIDTH: f64 = 1.0 / (1u64 << 50) as f64;

/// The further apart a tile's weights are, the looser are the bounds of the quotient rule. The
/// first of these ratios that does not take too many tiles is used.
const WEIGHT_RATIOS: [f64; 4] = [1.5, 2.5, 6.0, 100.0];

/// A tile's width times its degree is at most this, since control points bound wider tiles loosely.
const DEGREE_SPANS: f64 = 8.0;

/// More tiles than this take longer than their tighter bounds save.
const MAX_TILES: usize = 1 << 14;

/// A rectangle of a patch, with bounds on the patch's derivatives there.
#[derive(Debug, Clone, Copy)]
pub(super) struct Tile {
    /// Where the tile begins and ends in u and in v.
    pub range: [[f64; 2]; 2],
    /// |S_uu| + |S_uv| and |S_vv| + |S_uv|.
    pub second: [f64; 2],
    /// |S_uuu|, |S_vvv| and |S_uuvv|.
    pub higher: [f64; 3],
}

/// Halves the net until its control points bound the derivatives well, and lists the parts.
pub(super) fn split_into_tiles<S: Simd>(
    simd: S,
    net: &Homogeneous<DVec4>,
    rational: bool,
    tiles: &mut Vec<Tile>,
) -> Result<(), Fault> {
    if !rational && net.counts.iter().all(|&count| count - 1 <= DEGREE_SPANS as usize) {
        tiles.clear();
        tiles.push(tile([[0.0, 1.0]; 2], derivative_bounds(simd, net, 1.0, false)));
        return Ok(());
    }
    let most = MAX_TILES.min(8 * net.affordable_halvings());
    let tiled = WEIGHT_RATIOS.into_iter().any(|ratio| {
        tiles.clear();
        subdivide(simd, net, [[0.0, 1.0]; 2], ratio, most, tiles)
    });
    if tiled { Ok(()) } else { Err(Fault::Crowded) }
}

/// Appends the tiles of `net`, which covers `range` of the patch, each with weights within `ratio`
/// of each other. Returns false if that takes more than `most` tiles, or one that is too narrow.
fn subdivide<S: Simd>(
    simd: S,
    net: &Homogeneous<DVec4>,
    range: [[f64; 2]; 2],
    ratio: f64,
    most: usize,
    tiles: &mut Vec<Tile>,
) -> bool {
    let widths = range.map(|[from, to]| to - from);
    let (lightest, heaviest) = weight_range(&net.values);
    let long = (0..2).find(|&axis| widths[axis] * (net.counts[axis] - 1) as f64 > DEGREE_SPANS);
    let axis = match long {
        Some(axis) => axis,
        None if lightest <= 0.0 => net.most_curved_axis(|point| point.w),
        None if heaviest > ratio * lightest => steepest_axis(net),
        None => {
            let rational = [lightest, heaviest] != [1.0; 2];
            tiles.push(tile(range, derivative_bounds(simd, net, lightest, rational)));
            return tiles.len() <= most;
        }
    };
    let middle = range[axis][0] + widths[axis] / 2.0;
    widths[axis] > MIN_WIDTH
        && net.split(axis, 0.5).iter().enumerate().all(|(half, net)| {
            let mut range = range;
            range[axis][1 - half] = middle;
            subdivide(simd, net, range, ratio, most, tiles)
        })
}

/// The least and the greatest weight of a net.
pub(super) fn weight_range(points: &[DVec4]) -> (f64, f64) {
    extremes(points.iter().map(|point| point.w))
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, 0.0), |(least, most), x| {
        (if x < least { x } else { least }, if x > most { x } else { most })
    })
}

/// The axis along which positive weights differ most.
pub(super) fn steepest_axis(net: &Homogeneous<DVec4>) -> usize {
    let ratio = |axis: usize| {
        let lines = 0..net.counts[1 - axis];
        let spans = lines.map(|line| extremes(net.line(axis, line).map(|point| point.w)));
        spans.map(|(least, most)| most / least).fold(0.0, f64::max)
    };
    // Mirror images must choose alike, whatever their rounding.
    usize::from(ratio(1) > ratio(0) * (1.0 + 1e-9))
}

/// Makes a tile from bounds in its own parameters, by scaling them to the patch's.
#[inline]
fn tile(range: [[f64; 2]; 2], [uu, vv, uv, uuu, vvv, uuvv]: [f64; 6]) -> Tile {
    let [h, k] = range.map(|[from, to]| 1.0 / (to - from));
    Tile {
        range,
        second: [(uu * h + uv * k) * h, (vv * k + uv * h) * k],
        higher: [uuu * h.powi(3), vvv * k.powi(3), uuvv * (h * k).powi(2)],
    }
}
