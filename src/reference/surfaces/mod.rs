//! Checks the vertices, normals and tolerance of a mesh against the `f64` reference.

mod coverage;
pub(super) mod nearest;
pub(super) mod patch;
mod pixels;
mod screen;

use std::ops::Range;

use glam::{DVec2, DVec3, UVec2, Vec3};
use rayon::prelude::*;

use super::magnitude;
use super::verification::Verification;
use crate::error::Error;
use crate::geometry::surfaces::layout::{PatchGrid, runs};
use crate::geometry::{Arithmetic, BatchPatch, Mesh, SurfaceBatch};
use nearest::{to_patch, to_triangle};
use patch::ExactPatch;

/// How many vertices, and how many triangles, one parallel task checks.
const BLOCK: usize = 1 << 12;

/// Barycentric coordinates at which each triangle is probed: its edges' middles and its centre.
pub(super) const PROBES: [[f64; 3]; 4] =
    [[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5], [1.0 / 3.0; 3]];

/// Checks a mesh made from `batch` against the `f64` reference.
///
/// Every position and normal must be within the rounding bound of the arithmetic that made it. If
/// the mesh claims a tolerance, the distance is measured both ways at the centre of each triangle
/// and the middles of its edges. It runs on rayon's current pool.
///
/// Under a [view](crate::MeshOptions::with_view), all distances are in pixels. A vertex in view must
/// be within half the tolerance, the part of each triangle that is in view is measured against the
/// surface at the same (u, v), and what is in view of the surfaces must be covered by triangles.
///
/// ```
/// # use casteljau::{MeshOptions, Patch, SurfaceBatch, Tessellator};
/// # let saddle = Patch::new([2, 2], &[[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]])?;
/// # let batch = SurfaceBatch::from_iter([saddle]);
/// let mesh = Tessellator::new()?.mesh(&batch, &MeshOptions::tolerance(0.01))?;
/// let found = casteljau::verify_mesh(&batch, &mesh)?;
/// assert!(found.passed(), "{found}");
/// # Ok::<(), casteljau::Error>(())
/// ```
pub fn verify_mesh(batch: &SurfaceBatch, mesh: &Mesh) -> Result<Verification, Error> {
    if mesh.listed_parts.is_some() {
        return Err(super::deserialized("mesh"));
    }
    let layout = &mesh.layout;
    let fits = |grid: &PatchGrid| {
        batch.pieces.get(grid.piece).is_some_and(|piece| !piece.patch.degrees().contains(&0))
    };
    if !layout.grids.iter().all(fits) {
        return Err(Error::argument("batch", "is not the one that the mesh was made from"));
    }
    if let Some((view, tolerance)) = mesh.view.zip(layout.tolerance) {
        return Ok(pixels::verify(batch, mesh, &view, tolerance));
    }
    let parts = layout.grids.iter().flat_map(|grid| {
        let count = grid.vertices.len().max(grid.triangles.len());
        runs(0..count, BLOCK).map(move |part| (grid, part))
    });
    let check = |(grid, part): (&PatchGrid, Range<usize>)| {
        let piece = &batch.pieces[grid.piece];
        let exact = ExactPatch::new(&piece.patch);
        let mut checker = PatchChecker { mesh, grid, piece, exact, found: Verification::default() };
        let part_of = |all: &Range<usize>| all.clone().skip(part.start).take(part.len());
        part_of(&grid.vertices).for_each(|vertex| checker.check_vertex(vertex));
        if let Some(tolerance) = layout.tolerance {
            checker.check_triangles(part_of(&grid.triangles), tolerance);
        }
        checker.found
    };
    let parts: Vec<_> = parts.collect::<Vec<_>>().into_par_iter().map(check).collect();
    let mut found = Verification::default();
    parts.iter().for_each(|part| found.merge(part));
    Ok(found)
}

/// Whether `normal` is the unit normal where the patch has this [jet](ExactPatch::jet). Where
/// rounding hides the true direction, any unit vector is. A tangent shorter than `noise` may point
/// anywhere.
fn is_normal(
    normal: [f32; 3],
    [_, along_u, along_v]: [DVec3; 3],
    piece: &BatchPatch,
    noise: f64,
) -> bool {
    let normal = Vec3::from(normal).as_dvec3();
    let (cross, speed) = (along_u.cross(along_v), along_u.length() + along_v.length());
    let [u, v] = piece.patch.degrees();
    let noise = noise * (8 * (u + v)) as f64 * piece.patch.cancellation;
    let bound = noise * speed * (1.0 + speed) / cross.length();
    let deviates = bound < 0.1 && normal.distance(cross.normalize()) > bound + 1e-6;
    !deviates && (normal.length() - 1.0).abs() <= 1e-5
}

/// Checks vertices and triangles of one patch's grid, and collects the outcome in `found`.
struct PatchChecker<'a> {
    mesh: &'a Mesh,
    grid: &'a PatchGrid,
    piece: &'a BatchPatch,
    exact: ExactPatch,
    found: Verification,
}

impl PatchChecker<'_> {
    fn parameters(&self, vertex: usize) -> DVec2 {
        self.mesh.layout.vertex_parameters(self.grid, vertex).into()
    }

    /// A vertex's position in the coordinates of [`ExactPatch`].
    fn position(&self, vertex: usize) -> DVec3 {
        (DVec3::from(self.mesh.positions[vertex]) - self.exact.origin) * self.exact.scale
    }

    fn corners(&self, triangle: usize) -> [usize; 3] {
        self.mesh.triangles[triangle].map(|vertex| vertex as usize)
    }

    /// Checks a vertex's position and its normal.
    fn check_vertex(&mut self, vertex: usize) {
        let (piece, arithmetic, scale) = (self.piece, self.mesh.arithmetic, self.exact.scale);
        let at = self.parameters(vertex);
        let name = || format!("vertex {vertex}, of surface {},", piece.surface);
        let jet @ [point, along_u, along_v] = self.exact.jet(at.x, at.y);
        let speed = along_u.length() + along_v.length();
        let mut limit = piece.vertex_error(arithmetic) + piece.vertex_error(Arithmetic::Double);
        // A parameter that a neighbour counts from the other end is rounded differently.
        limit += f64::EPSILON * speed / scale + self.mesh.layout.gap;
        let offset = (self.position(vertex) - point).to_array();
        self.found.record_vertex(magnitude(offset.into_iter()) / scale, limit, name);
        if !is_normal(self.mesh.normals[vertex], jet, piece, piece.tangent_noise(arithmetic)) {
            self.found.fail(|| format!("{} has a wrong normal", name()));
        }
    }

    /// Measures the distance between mesh and patch, both ways, at the [`PROBES`] of each triangle.
    fn check_triangles(&mut self, triangles: impl Iterator<Item = usize>, tolerance: f64) {
        let mut worst = 0.0_f64;
        for triangle in triangles {
            let corners = self.corners(triangle);
            let points = corners.map(|at| self.position(at));
            let uvs = corners.map(|at| self.parameters(at));
            let centre = uvs.iter().sum::<DVec2>() / 3.0;
            for probe in PROBES {
                let at: DVec2 = (0..3).map(|corner| uvs[corner] * probe[corner]).sum();
                let on_mesh: DVec3 = (0..3).map(|corner| points[corner] * probe[corner]).sum();
                let on_patch = self.exact.jet(at.x, at.y)[0];
                if on_patch.distance(on_mesh) > worst {
                    let cell = self.cell(centre);
                    worst = worst.max(self.distance_to_mesh(on_patch, triangle, cell, worst));
                    worst = worst.max(self.distance_to_patch(on_mesh, at, cell, worst));
                }
            }
            let name = || format!("triangle {triangle}, of surface {},", self.piece.surface);
            self.found.record_deviation(worst / self.exact.scale, tolerance, name);
        }
    }

    /// The least and the greatest (u, v) of the grid cell that holds `at`.
    fn cell(&self, at: DVec2) -> [DVec2; 2] {
        let [u, v] = [0, 1].map(|axis| {
            let lines = &self.mesh.layout.parameters[self.grid.lines[axis].clone()];
            let next = lines.partition_point(|&t| t <= at[axis]).clamp(1, lines.len() - 1);
            [lines[next - 1], lines[next]]
        });
        [0, 1].map(|end| DVec2::new(u[end], v[end]))
    }

    /// The distance from `point` to the nearest triangle in the cell of `triangle`. The search
    /// stops at any distance within `enough`.
    fn distance_to_mesh(
        &self,
        point: DVec3,
        triangle: usize,
        [low, high]: [DVec2; 2],
        enough: f64,
    ) -> f64 {
        let in_cell = |&other: &usize| {
            let uvs = self.corners(other).map(|at| self.parameters(at));
            uvs.iter().all(|&at| at.clamp(low, high) == at)
        };
        let after = (triangle + 1..self.grid.triangles.end).take_while(in_cell);
        let before = (self.grid.triangles.start..triangle).rev().take_while(in_cell);
        let mut nearest = f64::INFINITY;
        for other in std::iter::once(triangle).chain(after).chain(before) {
            nearest =
                nearest.min(to_triangle(point, self.corners(other).map(|at| self.position(at))));
            if nearest <= enough {
                break;
            }
        }
        nearest
    }

    /// The distance from `point` to the patch, by descent from `at`. A descent can stall in a fold,
    /// so while the distance is past the tolerance it restarts from a grid of points in the cell.
    fn distance_to_patch(
        &mut self,
        point: DVec3,
        at: DVec2,
        [low, high]: [DVec2; 2],
        enough: f64,
    ) -> f64 {
        const STARTS: u32 = 6;

        let tolerance = self.mesh.tolerance().unwrap_or(f64::INFINITY) * self.exact.scale;
        let mut nearest = to_patch(&mut self.exact, point, at, enough);
        for start in (0..STARTS * STARTS).map(|at| UVec2::new(at / STARTS, at % STARTS)) {
            if nearest <= tolerance {
                break;
            }
            let start = low + (high - low) * start.as_dvec2() / f64::from(STARTS - 1);
            nearest = nearest.min(to_patch(&mut self.exact, point, start, enough));
        }
        nearest
    }
}
