//! Packs patches and their seams for the stages in `shaders/tiles/`, once for all frames.

use std::ops::Range;

use glam::{DVec3, DVec4};

use super::fixed::{Quantiser, tangent_noise};
use super::layout::PatchLayout;
use super::seams::link_spans;
use crate::error::Error;
use crate::geometry::surfaces::rounding::Arithmetic;
use crate::geometry::{BatchPatch, SurfaceBatch};
use crate::gpu::runtime::structs::{
    HEADER_QUADS, MAX_FRAME_COORDINATE, PatchRecord, SideSpan, T_ONE,
};
use crate::gpu::surfaces::tasks::PatchShape;
use crate::plan::surfaces::conditioning::{PatchPart, well_conditioned};
use crate::plan::surfaces::spans::{BatchSeams, Span, join_by_indices};

/// Where the control points are.
pub(super) enum ControlPoints {
    /// In the quads that `shaders/include/texels.wgsl` describes, of which this range is the nets.
    Fixed { nets: Range<usize>, quads: Vec<[i32; 4]> },
    /// In the caller's buffer, by their indices: those of the nets, and then of curves and corners.
    Indexed(Vec<u32>),
}

/// Patches, sorted by their shape, in the form that the shaders read.
pub(super) struct Scene {
    /// Each shape, and how many patches in a row have it.
    pub groups: Vec<(PatchShape, usize)>,
    pub patches: Vec<PatchRecord>,
    pub spans: Vec<SideSpan>,
    pub control_points: ControlPoints,
}

/// The coordinates that a scene's vertices are to have: (P − `origin`) · `scale`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rebase {
    pub origin: DVec3,
    pub scale: f64,
}

impl Scene {
    /// Also returns what each patch of the scene is a part of. Patches without area are left out.
    ///
    /// With a `rebase`, the scene is for the host to read back, and its texture coordinates are each
    /// patch's own parameters.
    pub fn of_batch(
        batch: &SurfaceBatch,
        rebase: Option<Rebase>,
    ) -> Result<(Self, Vec<PatchPart>), Error> {
        let mut sorted = well_conditioned(batch)?;
        sorted.sort_by_key(|(piece, _)| PatchShape::of(&piece.patch));
        let (pieces, parts): (Vec<BatchPatch>, Vec<PatchPart>) = sorted.into_iter().unzip();
        let sorted = SurfaceBatch { pieces, ..SurfaceBatch::new() };
        let seams = BatchSeams::new(&sorted);
        let Rebase { origin, scale } = rebase.unwrap_or(Rebase { origin: DVec3::ZERO, scale: 1.0 });
        let moved = |points: &[DVec4]| -> Vec<DVec4> {
            points.iter().map(|p| ((p.truncate() - origin) * scale).extend(p.w)).collect()
        };

        let points: usize =
            seams.faces.iter().map(|&at| sorted.pieces[at].patch.points.len()).sum();
        let nets = HEADER_QUADS * seams.faces.len()..HEADER_QUADS * seams.faces.len() + points;
        let mut borders = Vec::new();
        let mut add_border = |points: &[DVec4]| {
            let (points, first) = (moved(points), nets.end + borders.len());
            let fixed = Quantiser::new(&points);
            borders.push(bytemuck::cast(fixed.origin.extend(fixed.unit).to_array()));
            borders.extend(points.iter().map(|point| fixed.quantised(*point)));
            first as u32
        };
        let curves: Vec<_> = seams.curves.iter().map(|it| (add_border(it), it.len())).collect();
        let corner = |corner: usize| add_border(&[DVec3::from(seams.corners[corner]).extend(1.0)]);
        let mut patches = vec![PatchRecord::default(); seams.faces.len()];
        let index = |span: &Span| parts[seams.faces[span.face]].piece;
        let (spans, slips) = link_spans(&seams.spans, &curves, corner, index, &mut patches)?;

        let mut quads = vec![[0; 4]; nets.start];
        for (face, (record, &at)) in patches.iter_mut().zip(&seams.faces).enumerate() {
            let (piece, points) = (&sorted.pieces[at], moved(&sorted.pieces[at].patch.points));
            if points.iter().any(|p| p.abs().max_element() > f64::from(MAX_FRAME_COORDINATE)) {
                let surface = batch.pieces[parts[at].piece].surface;
                let problem = format!(
                    "of surface {surface} are past the limit of {MAX_FRAME_COORDINATE:e} in a frame"
                );
                return Err(Error::argument("coordinates", problem));
            }
            let fixed = Quantiser::new(&points);
            quads.extend(points.iter().map(|point| fixed.quantised(*point)));
            let slip = seams.speeds[face] * f64::from(slips[face]) / f64::from(T_ONE);
            let gap = (seams.gap + parts[at].error + slip) * scale;
            let noise = piece.tangent_noise(Arithmetic::Single) / piece.patch.scale() * scale;
            let range = if rebase.is_some() { [[0.0, 1.0]; 2] } else { piece.range };
            [record.x, record.y, record.z] = fixed.origin.to_array();
            [record.centre_x, record.centre_y, record.centre_z] = fixed.centre.as_vec3().to_array();
            (record.unit, record.gap) = (fixed.unit, gap as f32);
            record.radius = (fixed.radius + gap) as f32;
            record.index = parts[at].piece as u32;
            let noise = tangent_noise(noise / f64::from(fixed.unit), piece.patch.degrees());
            let header: [[f32; 4]; HEADER_QUADS] = [
                fixed.origin.extend(fixed.unit).to_array(),
                [range[0][0], range[1][0], range[0][1], range[1][1]].map(|end| end as f32),
                [noise as f32; 4],
            ];
            quads[HEADER_QUADS * face..][..HEADER_QUADS]
                .copy_from_slice(bytemuck::cast_slice(&header));
        }
        let shapes = seams.faces.iter().map(|&at| PatchShape::of(&sorted.pieces[at].patch));
        quads.append(&mut borders);
        let control_points = ControlPoints::Fixed { nets, quads };
        let scene = Self { groups: groups_of(shapes), patches, spans, control_points };
        Ok((scene, seams.faces.iter().map(|&at| parts[at]).collect()))
    }

    /// For a layout that has been checked.
    pub fn of_layout(layout: &PatchLayout) -> Result<Self, Error> {
        let mut sorted: Vec<_> = layout.patches().enumerate().collect();
        sorted.sort_by_key(|(_, (counts, _))| *counts);
        let (spans, seams) = join_by_indices(sorted.iter().map(|(_, patch)| *patch));
        let mut indices: Vec<u32> = sorted.iter().flat_map(|(_, (_, own))| *own).copied().collect();
        let mut add_border = |points: &[u32]| {
            indices.extend(points);
            (indices.len() - points.len()) as u32
        };
        let curves: Vec<_> = seams.iter().map(|it| (add_border(it), it.len())).collect();
        let record = |index: usize| PatchRecord { index: index as u32, ..PatchRecord::default() };
        let mut patches: Vec<_> = sorted.iter().map(|(index, _)| record(*index)).collect();
        let corner = |point: usize| add_border(&[point as u32]);
        let (spans, _) = link_spans(&spans, &curves, corner, |it| sorted[it.face].0, &mut patches)?;
        let shapes = sorted.iter().map(|(_, (counts, _))| PatchShape {
            degrees: counts.map(|count| count - 1),
            rational: layout.rational,
        });
        let control_points = ControlPoints::Indexed(indices);
        Ok(Self { groups: groups_of(shapes), patches, spans, control_points })
    }
}

fn groups_of(shapes: impl Iterator<Item = PatchShape>) -> Vec<(PatchShape, usize)> {
    let shapes: Vec<_> = shapes.collect();
    shapes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect()
}
