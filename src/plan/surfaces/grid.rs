//! Searches for the coarsest grid on one patch whose every cell is certified.
//!
//! Each pass bounds the errors of a grid's cells, in `cells`, and derives from them how the next
//! grid is spaced, in `proposal`. The first grid is a neighbour's if that is curved alike, as on a
//! smooth spline or a symmetric model, and then one pass often does.
//!
//! Method: docs/surfaces.md, the step "Certify" under "Method".

use std::ops::{Range, RangeInclusive};

use fearless_simd::Simd;
use glam::DVec4;

use super::cells::{Cells, GridRequest};
use super::proposal::Proposal;
use super::spacing::{halve, place_lines};
use super::tiles::{Tile, split_into_tiles};
use super::topology::Face;
use crate::geometry::float::largest;
use crate::geometry::{Fault, Homogeneous, IS_32_BIT, Patch};
use crate::simd::net::fill_local;

/// The most equal steps along an axis of the first grid, whose purpose is to measure the errors.
const MAX_FIRST_STEPS: usize = 8;

/// The first grid's steps are √(S'' / (this · T)) along each axis. A parabola would need 8, but much
/// of the second derivative is tangential, and adds no error.
const FIRST_STEPS_DIVISOR: f64 = 12.0;

/// A patch starts from a neighbour's grid if their [`Searched::demand`]s differ by at most this share.
const ALIKE: f64 = 0.1;

/// A neighbour's grid is dropped if its error is more than this many tolerances. The neighbour may
/// be a mirror image, and a search from the start then gives mirrored lines, which meet its own.
const MAX_NEIGHBOURS_ERROR: f64 = 1.1;

/// A patch of more tiles has weights that crowd its shape. Its errors change too erratically for it
/// to take a neighbour's grid or to count as [settled](SETTLED).
const MAX_REGULAR_TILES: usize = 4;

/// The first proposal of over [`SMALL_GRID`] cells is measured with at most this many steps along
/// an axis, to improve the estimate cheaply.
const MAX_PROBE_STEPS: usize = 64;

/// A grid of up to this many cells is certified in under a millisecond.
pub(super) const SMALL_GRID: f64 = 16_384.0;

/// The share of the tolerance that a proposal leaves unused. Each try adds as much again.
const MARGIN: f64 = 0.015;

/// A certified grid is kept unless a proposal has less than this share of its cells.
const WORTHWHILE_SHARE: f64 = 0.93;

/// A grid whose largest error, over the tolerance, is in the first range is kept without a further
/// proposal if it is a neighbour's, or was proposed from one in the second. Another would seldom be worthwhile.
const SETTLED: RangeInclusive<f64> = 0.8..=1.0;
const SETTLED_BEFORE: RangeInclusive<f64> = 0.7..=1.4;

/// A try is a late pass, or one whose error is under twice the tolerance. After this many a
/// certified grid is kept; after twice as many the failing cells are halved, which always ends.
const TRIES: usize = 4;

/// A grid's values of u and of v, each ascending from 0 to 1.
type Lines = [Vec<f64>; 2];

#[derive(Debug, Clone)]
pub(super) enum Outcome {
    /// Where the grid's values of u and of v are in the caller's list.
    Certified([Range<usize>; 2]),
    /// The grid would have about this many cells.
    TooLarge(f64),
}

/// What a search remembers of a patch, for the patch's neighbours.
#[derive(Debug, Clone, Default)]
struct Searched {
    /// The bound on the second derivatives along each axis, over the tolerance.
    demand: [f64; 2],
    /// Its [certified](Outcome::Certified) grid, if it has one.
    lines: Option<[Range<usize>; 2]>,
}

/// The buffers of the search, reused from patch to patch.
pub(super) struct GridSearch<S: Simd> {
    net: Homogeneous<DVec4>,
    tiles: Vec<Tile>,
    cells: Cells<S>,
    proposal: Proposal,
    /// The grid being measured, and the one to measure next.
    lines: Lines,
    next: Lines,
    /// The lines of each number of equal steps that a first grid has had.
    equal_steps: [Vec<f64>; MAX_FIRST_STEPS + 1],
    /// The patches so far, in order.
    searched: Vec<Searched>,
}

impl<S: Simd> GridSearch<S> {
    pub fn new(simd: S) -> Self {
        let (net, tiles, proposal, lines, next, equal_steps, searched) = Default::default();
        Self { net, tiles, cells: Cells::new(simd), proposal, lines, next, equal_steps, searched }
    }

    /// Measures a grid, proposes a better one from its errors, and goes on until one passes. The
    /// lines of that grid are appended to `parameters`, which must be the same list in each call.
    pub fn run(
        &mut self,
        patch: &Patch,
        mut request: GridRequest,
        face: &Face,
        max_cells: f64,
        parameters: &mut Vec<f64>,
    ) -> Result<Outcome, Fault> {
        let (index, min_steps) = (self.searched.len(), face.min_steps);
        self.searched.push(Searched::default());
        self.net.counts = patch.counts;
        self.net.values.resize(patch.points.len(), DVec4::ZERO);
        let simd = self.cells.simd;
        simd.vectorize(
            #[inline(always)]
            || fill_local(simd, patch, &mut self.net.values),
        );
        // In the patch's scale the radius is near 1, and no cell's error reaches a thousand.
        request.tolerance = (request.tolerance * patch.scale()).min(1e3);
        split_into_tiles(simd, &self.net, patch.rational, &mut self.tiles)?;
        let second = |axis: usize| largest(self.tiles.iter().map(|tile| tile.second[axis]));
        let demand = [second(0) / request.tolerance, second(1) / request.tolerance];
        self.searched[index].demand = demand;

        // The largest errors, over the tolerance, of this pass's grid and of the one before.
        let (mut worst, mut before) = (f64::INFINITY, 1.0);
        let regular = self.tiles.len() <= MAX_REGULAR_TILES;
        if regular && self.take_neighbours_grid(face, parameters) {
            worst = self.cells.certify(&self.net, &self.tiles, &self.lines, request);
        }
        if worst > MAX_NEIGHBOURS_ERROR {
            self.start(demand, min_steps)?;
            worst = self.cells.certify(&self.net, &self.tiles, &self.lines, request);
            before = f64::INFINITY;
        }
        let (start, mut best) = (parameters.len(), None);
        let (mut tries, mut probed) = (0, false);
        for pass in 1_usize.. {
            if worst <= 1.0 {
                parameters.truncate(start);
                best = Some(self.lines.each_ref().map(|lines| {
                    parameters.extend_from_slice(lines);
                    parameters.len() - lines.len()..parameters.len()
                }));
            }
            tries += usize::from(worst < 2.0 || pass > 4 * TRIES);
            let to_beat =
                best.as_ref().map_or(f64::INFINITY, |best| WORTHWHILE_SHARE * cell_count(best));
            let settled = regular && SETTLED_BEFORE.contains(&before) && SETTLED.contains(&worst);
            if best.is_some() && (settled || tries > TRIES || to_beat < 1.0) {
                break;
            } else if tries > 2 * TRIES {
                let failing = self.cells.failing_steps();
                for (axis, next) in self.next.iter_mut().enumerate() {
                    halve(&self.lines[axis], &failing[axis], next)?;
                }
                let cells = cell_count(&self.next.each_ref().map(|lines| 0..lines.len()));
                if cells > max_cells {
                    return Ok(Outcome::TooLarge(cells));
                }
            } else {
                // Joining steps on the evidence of their own errors can overshoot, again and again.
                let min_split = 0.1 * pass.min(9) as f64;
                let budget = 1.0 - MARGIN * (1 + tries) as f64;
                let mut counts = self.proposal.find(&self.cells, budget, min_split, min_steps);
                let cells = counts[0] * counts[1];
                if cells >= to_beat {
                    break;
                } else if cells > SMALL_GRID && !std::mem::replace(&mut probed, true) {
                    counts = counts.map(|count| count.min(MAX_PROBE_STEPS as f64));
                } else if cells > max_cells || !can_extract(counts[0], patch) {
                    return Ok(Outcome::TooLarge(cells));
                }
                for (axis, next) in self.next.iter_mut().enumerate() {
                    let splits = self.proposal.take_splits(axis, self.cells.steps[axis]);
                    place_lines(&self.lines[axis], splits, counts[axis] as usize, next)?;
                }
            }
            std::mem::swap(&mut self.lines, &mut self.next);
            before = worst;
            worst = self.cells.certify(&self.net, &self.tiles, &self.lines, request);
        }
        self.searched[index].lines.clone_from(&best);
        best.map(Outcome::Certified).ok_or(Fault::Crowded)
    }

    /// Sets the first grid to that of a neighbour that is curved alike, if there is one.
    fn take_neighbours_grid(&mut self, face: &Face, parameters: &[f64]) -> bool {
        let index = self.searched.len() - 1;
        let demand = self.searched[index].demand;
        let alike = |back: usize| {
            let other = &self.searched[index.checked_sub(back)?];
            let suits = |lines: &[Range<usize>; 2], axis: usize| {
                (other.demand[axis] - demand[axis]).abs() <= ALIKE * demand[axis]
                    && lines[axis].len() > face.min_steps[axis]
            };
            other.lines.as_ref().filter(|lines| suits(lines, 0) && suits(lines, 1))
        };
        let Some(ranges) = alike(face.row_length).or_else(|| alike(1)) else { return false };
        for (lines, range) in self.lines.iter_mut().zip(ranges) {
            parameters[range.clone()].clone_into(lines);
        }
        true
    }

    /// Sets the first grid: a few equal steps, and the tiles' borders, which crowd where the
    /// weights hide detail.
    fn start(&mut self, demand: [f64; 2], min_steps: [usize; 2]) -> Result<(), Fault> {
        for (axis, lines) in self.lines.iter_mut().enumerate() {
            let steps = ((demand[axis] / FIRST_STEPS_DIVISOR).sqrt() + 1.0) as usize;
            let steps = steps.clamp(min_steps[axis], MAX_FIRST_STEPS);
            if self.equal_steps[steps].is_empty() {
                place_lines(&[0.0, 1.0], &[0.0], steps, &mut self.equal_steps[steps])?;
            }
            lines.clone_from(&self.equal_steps[steps]);
            if self.tiles.len() > 1 {
                lines.extend(self.tiles.iter().map(|tile| tile.range[axis][0]));
                lines.sort_unstable_by(f64::total_cmp);
                lines.dedup();
            }
        }
        Ok(())
    }
}

pub(super) fn cell_count(lines: &[Range<usize>; 2]) -> f64 {
    (lines[0].len() - 1) as f64 * (lines[1].len() - 1) as f64
}

/// Whether there is memory for the curves that [`Cells`] extracts, two for each of `steps` along u.
/// On a long and narrow grid they outweigh the cells.
fn can_extract(steps: f64, patch: &Patch) -> bool {
    !IS_32_BIT || steps * (2 * patch.counts[1] * size_of::<DVec4>()) as f64 <= f64::from(1 << 29)
}
