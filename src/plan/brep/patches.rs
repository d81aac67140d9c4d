//! The inner vertices of a meshed `Brep` as points of Bézier patches, which is what a GPU evaluates.
//!
//! A lathe is cut into rational patches of a quarter turn at most. Vertices that faces share stay as the host
//! made them, as do those of offset surfaces and those that `f32` would round by too much.

use std::collections::HashMap;
use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec4};

use super::ROUNDING_SHARE;
use crate::geometry::brep::{FaceShape, Lathe, Origin, Profile, Surface};
use crate::geometry::{Arithmetic, Brep, BrepMesh, Layout, Patch, PatchGrid, SurfaceBatch};
use crate::plan::polygon::rectangle;

/// A layout of one vertex a grid, on the patches of `batch`.
#[derive(Default)]
pub(crate) struct PatchPoints {
    pub batch: SurfaceBatch,
    pub layout: Layout,
    /// For each vertex of the layout, its index in the `Brep`'s mesh.
    pub vertices: Vec<usize>,
}

pub(crate) fn patch_points(brep: &Brep, mesh: &BrepMesh) -> PatchPoints {
    let mut all = PatchPoints::default();
    for (body, part) in
        mesh.bodies.iter().flat_map(|body| body.parts.clone().map(move |part| (body, part)))
    {
        let FaceShape::Region(region) = &brep.faces[mesh.face_ids[part].index()].shape else {
            continue;
        };
        let own = mesh.parts()[part].vertices.clone();
        let [low, high] = rectangle(own.clone().map(|vertex| mesh.mesh.parameters[vertex].into()));
        let mut pieces = HashMap::new();
        let mut points = Vec::new();
        for vertex in own.filter(|&vertex| mesh.origins[vertex] == Origin::Surface) {
            let at = DVec2::from(mesh.mesh.parameters[vertex]);
            let (cell, shares): ([usize; 2], _) = match &region.surface {
                Surface::Spline(spline) if spline.offset == 0.0 => {
                    let [u, v] = [0, 1].map(|axis| spline.locate(axis, at[axis]));
                    ([u.0, v.0], [u.1, v.1])
                }
                Surface::Lathe(lathe) => {
                    let [u, v] = [0, 1].map(|axis| {
                        Division::of(lathe, axis, [low[axis], high[axis]]).locate(at[axis])
                    });
                    ([u.0, v.0], [u.1, v.1])
                }
                _ => continue,
            };
            let piece = *pieces.entry(cell).or_insert_with(|| {
                all.batch.push(match &region.surface {
                    Surface::Spline(spline) => {
                        spline.cells[spline.cell(0, cell[0], cell[1])].patch.clone()
                    }
                    Surface::Lathe(lathe) => lathe_patch(lathe, [low, high], cell)?,
                    Surface::Plane(_) => return None,
                });
                let (index, piece) = all.batch.pieces.iter().enumerate().next_back()?;
                let is_precise =
                    piece.vertex_error(Arithmetic::Mixed) <= ROUNDING_SHARE / 2.0 * body.tolerance;
                (piece.suits(Arithmetic::Mixed) && is_precise).then_some(index)
            });
            points.extend(piece.map(|piece| (piece, vertex, shares)));
        }
        // The vertices of a patch follow each other, so that its control points are sent once.
        points.sort_by_key(|point| point.0);
        for (piece, vertex, shares) in points {
            let (first, count) = (all.layout.parameters.len(), all.vertices.len());
            let lines = [first..first + 1, first + 1..first + 2];
            all.layout.grids.push(PatchGrid {
                piece,
                lines,
                vertices: count..count + 1,
                ..PatchGrid::default()
            });
            all.layout.parameters.extend(shares);
            all.vertices.push(vertex);
        }
    }
    all
}

/// A range of one of a lathe's parameters, cut into equal parts.
struct Division {
    start: f64,
    width: f64,
    count: f64,
    is_angle: bool,
}

impl Division {
    fn of(lathe: &Lathe, axis: usize, [start, end]: [f64; 2]) -> Self {
        let is_angle = axis == 0 || matches!(lathe.profile, Profile::Circle { .. });
        let count = if is_angle { ((end - start) / FRAC_PI_2).ceil().max(1.0) } else { 1.0 };
        Self { start, width: (end - start) / count, count, is_angle }
    }

    /// The part that `value` is in, and the parameter there of its Bézier curve.
    fn locate(&self, value: f64) -> (usize, f64) {
        let part = ((value - self.start) / self.width).floor().clamp(0.0, self.count - 1.0);
        let off = value - (self.start + (part + 0.5) * self.width);
        let t = if self.is_angle {
            (off / 2.0).tan() / (self.width / 4.0).tan() / 2.0
        } else {
            off / self.width
        };
        (part as usize, (0.5 + t).clamp(0.0, 1.0))
    }

    /// A part of the curve `point`, which is a line or a circle about `centre`, as three weighted points.
    fn net(&self, part: usize, centre: DVec2, point: impl Fn(f64) -> DVec2) -> [(DVec2, f64); 3] {
        let [first, middle, last] =
            [0.0, 0.5, 1.0].map(|share| point(self.start + (part as f64 + share) * self.width));
        let weight = if self.is_angle { (self.width / 2.0).cos() } else { 1.0 };
        [(first, 1.0), (centre + (middle - centre) / weight, weight), (last, 1.0)]
    }
}

/// One `cell` of the rectangle of parameters from `low` to `high`.
fn lathe_patch(lathe: &Lathe, [low, high]: [DVec2; 2], cell: [usize; 2]) -> Option<Patch> {
    let [around, along] = [0, 1].map(|axis| Division::of(lathe, axis, [low[axis], high[axis]]));
    let centre =
        if let Profile::Circle { centre, .. } = lathe.profile { centre } else { DVec2::ZERO };
    let meridian = along.net(cell[1], centre, |v| lathe.profile.jet(v)[0]);
    let points = around.net(cell[0], DVec2::ZERO, DVec2::from_angle).into_iter().flat_map(
        |(direction, own)| {
            meridian.map(|(point, weight)| {
                lathe
                    .axes
                    .matrix()
                    .transform_point3((direction * point.x).extend(point.y))
                    .extend(own * weight)
            })
        },
    );
    Patch::from_net([3, 3], points.collect::<Vec<DVec4>>()).ok()
}
