//! Checks a mesh that was made under a camera, whose tolerance is in pixels.

use glam::{DVec2, DVec3};
use rayon::prelude::*;

use super::coverage::Coverage;
use super::patch::ExactPatch;
use super::screen::{MeshPoint, PLANES, Screen, cut, in_view};
use super::{BLOCK, is_normal};
use crate::geometry::surfaces::layout::runs;
use crate::geometry::{Arithmetic, BatchPatch, Mesh, SurfaceBatch, View};
use crate::reference::verification::Verification;

/// Checks the vertices, the triangles and the coverage of every patch, also of those that the mesh
/// has no grid for.
pub(super) fn verify(
    batch: &SurfaceBatch,
    mesh: &Mesh,
    view: &View,
    tolerance: f64,
) -> Verification {
    let grids = &mesh.layout.grids;
    let check = |(index, piece): (usize, &BatchPatch)| {
        let grid = grids.binary_search_by_key(&index, |grid| grid.piece).map(|at| &grids[at]);
        let [vertices, triangles] =
            grid.map_or([0..0, 0..0], |grid| [grid.vertices.clone(), grid.triangles.clone()]);
        let checker = || PixelChecker::new(mesh, piece, view, tolerance);
        let blocks = runs(0..vertices.len().max(triangles.len()), BLOCK).collect::<Vec<_>>();
        let parts = blocks.into_par_iter().map(|block| {
            let mut checker = checker();
            let [vertices, triangles] =
                [&vertices, &triangles].map(|all| all.clone().skip(block.start).take(block.len()));
            vertices.for_each(|vertex| checker.check_vertex(vertex));
            triangles.for_each(|triangle| checker.check_triangle(triangle));
            checker.found
        });
        let mut found = merged(parts.collect());
        let mut checker = checker();
        if !triangles.is_empty() || checker.has_area() {
            let hole = Coverage::new(&mut checker, &mesh.triangles[triangles]).find_hole();
            if let Some(DVec2 { x, y }) = hole {
                let [u, v] = [piece.texture(0, x), piece.texture(1, y)];
                let surface = piece.surface;
                found.fail(|| {
                    format!("no triangle covers ({u}, {v}) of surface {surface}, in view")
                });
            }
        }
        found
    };
    let is_surface = |(_, piece): &(usize, &BatchPatch)| !piece.patch.degrees().contains(&0);
    merged(batch.pieces.par_iter().enumerate().filter(is_surface).map(check).collect())
}

fn merged(parts: Vec<Verification>) -> Verification {
    let mut found = Verification::default();
    parts.iter().for_each(|part| found.merge(part));
    found
}

/// Checks vertices and triangles of one patch on the screen, and collects the outcome in `found`.
pub(super) struct PixelChecker<'a> {
    mesh: &'a Mesh,
    piece: &'a BatchPatch,
    pub exact: ExactPatch,
    pub screen: Screen,
    pub tolerance: f64,
    /// A tangent shorter than this may have given the shaders any normal.
    normal_noise: f64,
    found: Verification,
}

impl<'a> PixelChecker<'a> {
    fn new(mesh: &'a Mesh, piece: &'a BatchPatch, view: &View, tolerance: f64) -> Self {
        let exact = ExactPatch::new(&piece.patch);
        let screen = Screen::new(view, &exact);
        // The shaders get a patch with uneven weights in parts, which may be as narrow as the weights
        // are uneven. Their tangents are shorter by as much.
        let weights = || piece.patch.points.iter().map(|point| point.w.abs()).filter(|w| *w > 0.0);
        let ratio = weights().fold(0.0, f64::max) / weights().fold(f64::INFINITY, f64::min);
        let normal_noise = piece.tangent_noise(Arithmetic::Single) * ratio;
        Self { mesh, piece, exact, screen, tolerance, normal_noise, found: Verification::default() }
    }

    pub fn vertex(&self, vertex: usize) -> MeshPoint {
        let position = DVec3::from(self.mesh.positions[vertex]);
        let clip = self.screen.to_clip((position - self.exact.origin) * self.exact.scale);
        MeshPoint { clip, uv: self.mesh.parameters[vertex].into() }
    }

    /// Whether `uv` lies on a border of the patch that does not move along itself there.
    pub fn is_on_pole(&mut self, uv: DVec2) -> bool {
        let noise = self.piece.tangent_noise(Arithmetic::Single);
        let [_, along_u, along_v] = self.exact.jet(uv.x, uv.y);
        let stands = |across: f64, along: DVec3| across.fract() == 0.0 && along.length() <= noise;
        stands(uv.y, along_u) || stands(uv.x, along_v)
    }

    /// Whether the patch is more than a point or a curve, judged at a few points inside it.
    fn has_area(&mut self) -> bool {
        let noise = self.piece.tangent_noise(Arithmetic::Double) * 64.0;
        let least = noise.max(self.piece.rounding_gap() * self.exact.scale);
        [[0.47, 0.56], [0.13, 0.29], [0.83, 0.71]].into_iter().any(|[u, v]| {
            let [_, along_u, along_v] = self.exact.jet(u, v);
            along_u.cross(along_v).length() > least * (along_u.length() + along_v.length())
        })
    }

    /// Checks a vertex's normal, and its position if it is in view or should be. Rounding may take
    /// half of the tolerance.
    fn check_vertex(&mut self, vertex: usize) {
        let name = || format!("vertex {vertex}, of surface {},", self.piece.surface);
        let MeshPoint { clip, uv } = self.vertex(vertex);
        let jet = self.exact.jet(uv.x, uv.y);
        let exact = self.screen.to_clip(jet[0]);
        let counts = in_view(clip) || in_view(exact) || !clip.is_finite();
        let error = if counts { self.screen.distance(clip, exact) } else { 0.0 };
        self.found.record_vertex(error, self.tolerance / 2.0, name);
        if !is_normal(self.mesh.normals[vertex], jet, self.piece, self.normal_noise) {
            self.found.fail(|| format!("{} has a wrong normal", name()));
        }
    }

    /// Measures the part of a triangle that is in view against the patch's points of the same
    /// (u, v): at its corners, on its edges and inside it.
    fn check_triangle(&mut self, triangle: usize) {
        let corners = self.mesh.triangles[triangle].map(|vertex| self.vertex(vertex as usize));
        let mut polygon = corners.to_vec();
        PLANES.into_iter().for_each(|plane| cut(&mut polygon, plane));
        polygon.retain(|corner| corner.clip.w > 0.0);
        if polygon.is_empty() {
            return;
        }
        let next = polygon.iter().cycle().skip(1);
        let on_edges = polygon.iter().zip(next).flat_map(|(&a, &b)| [a, middle(&[a, b])]);
        let distances = on_edges.chain([middle(&polygon)]).map(|probe| {
            let exact = self.screen.to_clip(self.exact.jet(probe.uv.x, probe.uv.y)[0]);
            self.screen.distance(probe.clip, exact)
        });
        let worst = distances.fold(0.0, f64::max);
        let name = || format!("triangle {triangle}, of surface {},", self.piece.surface);
        self.found.record_deviation(worst, self.tolerance, name);
    }
}

/// The mean of points with the weights 1 / √w. Along a chord the error in pixels goes as
/// t (1 − t) / w, and is largest there.
fn middle(points: &[MeshPoint]) -> MeshPoint {
    let weight = |point: &MeshPoint| point.clip.w.sqrt().recip();
    let total: f64 = points.iter().map(weight).sum();
    let shares = points.iter().map(|point| (point, weight(point) / total));
    MeshPoint {
        clip: shares.clone().map(|(point, share)| point.clip * share).sum(),
        uv: shares.map(|(point, share)| point.uv * share).sum(),
    }
}
