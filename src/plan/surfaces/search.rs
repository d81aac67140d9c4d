//! Finds a certified grid for every face of a batch, on all threads and within the vertex limit.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::{Simd, dispatch};

use super::cells::GridRequest;
use super::grid::{GridSearch, Outcome, SMALL_GRID, cell_count};
use super::topology::{Face, Side};
use crate::error::Error;
use crate::geometry::{Layout, PatchGrid, SurfaceBatch, SurfaceError};
use crate::plan::Host;

/// A job is refused on an estimate of its size if that is over this many times the vertex limit.
const ESTIMATE_MARGIN: f64 = 1.1;

/// How many faces one thread plans in one go. A face may start from the grid of a neighbour in its
/// block, so the blocks do not depend on the number of threads.
const BLOCK: RangeInclusive<usize> = 32..=256;

/// The outcomes for consecutive faces, and the lines of their grids.
#[derive(Debug, Clone, Default)]
struct Found {
    outcomes: Vec<Result<Outcome, SurfaceError>>,
    parameters: Vec<f64>,
}

/// One pass over the faces of a job.
struct Pass<'a> {
    batch: &'a SurfaceBatch,
    tolerance: f64,
    /// A grid of more cells than this is only estimated.
    max_grid: f64,
    /// The cells that the job may have, and those that this pass has found or estimated so far.
    max_cells: f64,
    total: AtomicU64,
}

/// Adds a grid that meets `tolerance` to `layout` for each face. The first pass only estimates
/// large grids, so that a refusal comes quickly.
pub(super) fn find_grids(
    host: &Host,
    batch: &SurfaceBatch,
    faces: &[Face],
    tolerance: f64,
    limit: u64,
    layout: &mut Layout,
) -> Result<(), Error> {
    let max_cells = ESTIMATE_MARGIN * limit as f64;
    let first = Pass { batch, tolerance, max_grid: SMALL_GRID, max_cells, total: 0.into() };
    let block = faces.len().div_ceil(4).clamp(*BLOCK.start(), *BLOCK.end());
    let small = first.run(host, faces, block);
    if first.is_over_limit() {
        return Err(Error::TooManyVertices { limit });
    }
    let is_large = |outcome: &Result<Outcome, _>| matches!(outcome, Ok(Outcome::TooLarge(_)));
    let outcomes =
        || small.iter().flat_map(|found| found.outcomes.iter().map(move |it| (it, found)));
    let large: Vec<Face> = (faces.iter().zip(outcomes()))
        .filter(|(_, (outcome, _))| is_large(outcome))
        .map(|(face, _)| *face)
        .collect();
    let second = Pass { max_grid: max_cells.max(SMALL_GRID), max_cells: f64::INFINITY, ..first };
    let large = second.run(host, &large, 1);

    let mut large = large.iter().map(|found| (&found.outcomes[0], found));
    layout.grids.reserve(faces.len());
    for first in outcomes() {
        let (outcome, found) =
            if is_large(first.0) { large.next().unwrap_or(first) } else { first };
        let Outcome::Certified([u, v]) = outcome.clone()? else {
            return Err(Error::TooManyVertices { limit });
        };
        let start = layout.parameters.len();
        layout.parameters.extend_from_slice(&found.parameters[u.start..v.end]);
        let lines = [start..start + u.len(), start + u.len()..layout.parameters.len()];
        layout.grids.push(PatchGrid { lines, ..PatchGrid::default() });
    }
    Ok(())
}

impl Pass<'_> {
    fn is_over_limit(&self) -> bool {
        self.total.load(Ordering::Relaxed) as f64 > self.max_cells
    }

    /// Searches the faces, `block` at a time. It stops early if the job is over the limit.
    fn run(&self, host: &Host, faces: &[Face], block: usize) -> Vec<Found> {
        let mut all = vec![Found::default(); faces.len().div_ceil(block)];
        host.for_each(faces.chunks(block).zip(&mut all), |(faces, found)| {
            dispatch!(host.level, simd => self.search(simd, faces, found));
        });
        all
    }

    fn search<S: Simd>(&self, simd: S, faces: &[Face], found: &mut Found) {
        let mut search = GridSearch::new(simd);
        found.outcomes.reserve(faces.len());
        for face in faces.iter().take_while(|_| !self.is_over_limit()) {
            let (piece, tolerance) = (&self.batch.pieces[face.piece], self.tolerance);
            let stitched = face.sides.map(|side| !matches!(side, Side::Free | Side::Pole));
            let request = GridRequest { tolerance, rational: piece.patch.rational, stitched };
            let parameters = &mut found.parameters;
            let outcome = search.run(&piece.patch, request, face, self.max_grid, parameters);
            let cells = match &outcome {
                Ok(Outcome::Certified(lines)) => cell_count(lines),
                Ok(Outcome::TooLarge(cells)) => cells.min(2.0 * self.max_cells + 1.0),
                Err(_) => 0.0,
            };
            self.total.fetch_add(cells as u64, Ordering::Relaxed);
            found
                .outcomes
                .push(outcome.map_err(|fault| SurfaceError { surface: piece.surface, fault }));
        }
    }
}
