//! Decides where every vertex and triangle of a mesh goes, before any is computed.
//!
//! `topology` finds the corners and borders that patches share, `grid` certifies a grid on each
//! patch, and `assemble` joins the grids into a [`Layout`], which a back end then evaluates. A
//! grid's *lines* are values of u or v, a *step* lies between two neighbouring lines, and a *cell*
//! is a step in u by a step in v. Axis 0 is u and axis 1 is v.
//!
//! Under a camera the shaders plan, and the host only prepares for them, in `conditioning` and
//! `spans`. `sampling` checks a job that only evaluates surfaces at given parameters.
//!
//! Method: docs/surfaces.md, "Method".

mod assemble;
mod border;
mod cells;
mod certificate;
pub(crate) mod conditioning;
mod derivatives;
mod grid;
mod near;
mod overlaps;
mod proposal;
pub(crate) mod sampling;
mod search;
mod spacing;
pub(crate) mod spans;
mod stitch;
mod tiles;
mod topology;
mod weld;

use super::runs::NEAR_SHARE;
use super::{Host, check_memory, mesh_limit};
use crate::error::{Error, check_positive};
use crate::geometry::bounds::box_of;
use crate::geometry::float::length;
use crate::geometry::rounding::PASS_FRACTION;
use crate::geometry::{Arithmetic, Layout, PatchGrid, SurfaceBatch};
use crate::options::{Density, MeshOptions};
use assemble::assemble;
use search::find_grids;
use topology::{Face, Topology};

/// The share of the tolerance that closing gaps wider than rounding may take.
const WELD_SHARE: f64 = 1.0 / 32.0;

/// About the memory that the topology and the layout take for each patch.
const PLANNING_BYTES: f64 = 1024.0;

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
    let limit = mesh_limit(options.max_vertices);
    check_memory(|| PLANNING_BYTES * batch.patch_count() as f64)?;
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
    let mut topology = Topology::new(batch, f64::INFINITY);
    // The default tolerance takes long to find, and is at most this share of the box around all hulls.
    let hulls = batch
        .patches()
        .flat_map(|patch| [patch.origin() - patch.radius, patch.origin() + patch.radius]);
    let [low, high] = box_of(hulls);
    topology.join_near(batch, NEAR_SHARE * MeshOptions::DEFAULT_SHARE * length(high - low), || {
        NEAR_SHARE * MeshOptions::default_tolerance(batch)
    });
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
    let mut topology = Topology::new(batch, WELD_SHARE * tolerance);
    let rounding = |face: &Face| batch.pieces[face.piece].certificate_error(arithmetic);
    let spent = topology.faces.iter().map(rounding).fold(0.0, f64::max) + topology.gap;
    if 2.0 * spent > tolerance {
        // A wider tolerance may weld more, up to its share.
        let least = 2.0 * spent / (1.0 - 8.0 * WELD_SHARE);
        return Err(Error::tolerance_too_small(tolerance, least, arithmetic.name()));
    }
    let rounded = spent - topology.gap;
    topology.join_near(batch, NEAR_SHARE * tolerance, || NEAR_SHARE * tolerance);
    find_grids(
        host,
        batch,
        &topology.faces,
        PASS_FRACTION * tolerance - rounded - topology.gap,
        limit,
        layout,
    )?;
    layout.tolerance = Some(tolerance);
    Ok(topology)
}
