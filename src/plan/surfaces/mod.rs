//! Decides where every vertex and triangle of a mesh goes, before any is computed.
//!
//! `topology` finds the corners and borders that patches share, `grid` certifies a grid on each
//! patch, and `assemble` joins the grids into a [`Layout`], which a back end then evaluates. A
//! grid's *lines* are values of u or v, a *step* lies between two neighbouring lines, and a *cell*
//! is a step in u by a step in v. Axis 0 is u and axis 1 is v.
//!
//! Under a camera the shaders plan, and the host only prepares for them, in `conditioning` and
//! `spans`.
//!
//! Method: docs/surfaces.md, "Method".

mod assemble;
mod border;
mod cells;
mod certificate;
pub(crate) mod conditioning;
mod derivatives;
mod grid;
mod overlaps;
mod spacing;
pub(crate) mod spans;
mod stitch;
mod tiles;
mod topology;
mod weld;

use std::sync::atomic::{AtomicU64, Ordering};

use super::Host;
use crate::error::{Error, check_positive};
use crate::geometry::rounding::PASS_FRACTION;
use crate::geometry::{Arithmetic, Layout, PatchGrid, SurfaceBatch, SurfaceError};
use crate::options::{Density, MeshOptions};
use assemble::assemble;
use cells::GridRequest;
use grid::{GridSearch, Lines, Outcome, SMALL_GRID, cell_count};
use topology::{Face, Side, Topology};

/// The share of the tolerance that closing gaps wider than rounding may take.
const WELD_SHARE: f64 = 1.0 / 32.0;

/// A job is refused on an estimate of its size if that is over this many times the vertex limit.
const ESTIMATE_MARGIN: f64 = 1.1;

/// Patches that one thread plans in one go.
const BLOCK: usize = 32;

/// Lays out the mesh of a batch whose vertices will be evaluated in `arithmetic`.
pub(crate) fn plan_mesh(
    host: &Host,
    batch: &SurfaceBatch,
    options: &MeshOptions,
    arithmetic: Arithmetic,
    layout: &mut Layout,
) -> Result<(), Error> {
    layout.clear();
    if let Some(piece) = batch.pieces.iter().find(|piece| !piece.suits(arithmetic)) {
        let problem = "has weights or coordinates that f32 cannot hold; the CPU works in f64";
        return Err(Error::argument("surface", format!("{} {problem}", piece.surface)));
    }
    let limit = options.max_vertices.min(u32::MAX.into());
    let topology = match options.density {
        Density::Segments(segments) => equal_steps(batch, segments, limit, layout)?,
        Density::Tolerance(tolerance) => {
            let tolerance = tolerance.unwrap_or_else(|| MeshOptions::default_tolerance(batch));
            let tolerance = check_positive("tolerance", tolerance)?;
            certified_steps(host, batch, tolerance, arithmetic, limit, layout)?
        }
    };
    layout.gap = topology.gap;
    layout.skipped = batch.patch_count() - topology.faces.len();
    assemble(batch, &topology, limit as usize, layout).ok_or(Error::TooManyVertices { limit })
}

/// Adds a grid of `segments` by `segments` equal steps to `layout` for each face of the result.
fn equal_steps(
    batch: &SurfaceBatch,
    segments: u64,
    limit: u64,
    layout: &mut Layout,
) -> Result<Topology, Error> {
    check_positive("segments", segments as f64)?;
    let topology = Topology::new(batch, f64::INFINITY);
    if (segments as f64 + 1.0).powi(2) * topology.faces.len() as f64 > limit as f64 {
        return Err(Error::TooManyVertices { limit });
    }
    if !topology.faces.is_empty() {
        layout.parameters.extend((0..=segments).map(|line| line as f64 / segments as f64));
    }
    let lines = [0..layout.parameters.len(), 0..layout.parameters.len()];
    layout.grids.resize(topology.faces.len(), PatchGrid { lines, ..PatchGrid::default() });
    Ok(topology)
}

/// Adds a grid that is proven to meet `tolerance` to `layout` for each face of the result.
fn certified_steps(
    host: &Host,
    batch: &SurfaceBatch,
    tolerance: f64,
    arithmetic: Arithmetic,
    limit: u64,
    layout: &mut Layout,
) -> Result<Topology, Error> {
    let topology = Topology::new(batch, WELD_SHARE * tolerance);
    let rounding = |face: &Face| batch.pieces[face.piece].certificate_error(arithmetic);
    let spent = topology.faces.iter().map(rounding).fold(0.0, f64::max) + topology.gap;
    if 2.0 * spent > tolerance {
        // A wider tolerance may weld more, up to its share.
        let least = 2.0 * spent / (1.0 - 8.0 * WELD_SHARE);
        return Err(Error::tolerance_too_small(tolerance, least, arithmetic.name()));
    }
    let grids = find_grids(host, batch, &topology.faces, PASS_FRACTION * tolerance - spent, limit)?;
    layout.tolerance = Some(tolerance);
    for grid in grids {
        let lines = grid.map(|values| {
            layout.parameters.extend(&values);
            layout.parameters.len() - values.len()..layout.parameters.len()
        });
        layout.grids.push(PatchGrid { lines, ..PatchGrid::default() });
    }
    Ok(topology)
}

/// Finds each face's grid. The first pass only estimates large grids, so a refusal comes quickly.
fn find_grids(
    host: &Host,
    batch: &SurfaceBatch,
    faces: &[Face],
    tolerance: f64,
    limit: u64,
) -> Result<Vec<Lines>, Error> {
    let max_cells = ESTIMATE_MARGIN * limit as f64;
    let run = |search: &mut GridSearch, face: &Face, max_cells: f64| {
        let piece = &batch.pieces[face.piece];
        let stitched = face.sides.map(|side| !matches!(side, Side::Free | Side::Pole));
        let request = GridRequest { tolerance, rational: piece.patch.rational, stitched };
        let outcome = search.run(host.level, &piece.patch, request, face.min_steps, max_cells);
        outcome.map_err(|fault| SurfaceError { surface: piece.surface, fault })
    };

    let total = AtomicU64::new(0);
    let over_limit = || total.load(Ordering::Relaxed) as f64 > max_cells;
    let first_pass = |search: &mut GridSearch, face: &Face| {
        let outcome =
            if over_limit() { Ok(Outcome::TooLarge(0.0)) } else { run(search, face, SMALL_GRID) };
        let cells = match &outcome {
            Ok(Outcome::Certified(lines)) => cell_count(lines),
            Ok(Outcome::TooLarge(cells)) => cells.min(2.0 * max_cells + 1.0),
            Err(_) => 0.0,
        };
        total.fetch_add(cells as u64, Ordering::Relaxed);
        outcome
    };
    let mut outcomes = vec![Ok(Outcome::TooLarge(0.0)); faces.len()];
    host.for_each(faces.chunks(BLOCK).zip(outcomes.chunks_mut(BLOCK)), |(faces, outcomes)| {
        let mut search = GridSearch::default();
        for (face, outcome) in faces.iter().zip(outcomes) {
            *outcome = first_pass(&mut search, face);
        }
    });
    if over_limit() {
        return Err(Error::TooManyVertices { limit });
    }
    let large =
        faces.iter().zip(&mut outcomes).filter(|(_, o)| matches!(o, Ok(Outcome::TooLarge(_))));
    host.for_each(large.collect::<Vec<_>>().into_iter(), |(face, outcome)| {
        *outcome = run(&mut GridSearch::default(), face, max_cells.max(SMALL_GRID));
    });
    let certified = |outcome: Result<Outcome, SurfaceError>| match outcome? {
        Outcome::Certified(lines) => Ok(lines),
        Outcome::TooLarge(_) => Err(Error::TooManyVertices { limit }),
    };
    outcomes.into_iter().map(certified).collect()
}
