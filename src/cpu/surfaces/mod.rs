//! Evaluates a mesh's layout, or a grid of given parameters, on the CPU.

mod basis;
mod control_rows;
mod grid;
mod triangles;
mod vertices;

use fearless_simd::dispatch;

use super::Cpu;
use crate::geometry::surfaces::layout::{Block, runs};
use crate::geometry::{BatchPatch, Mesh, PatchGrid, SurfaceBatch};

/// About this many vertices, or twice as many triangles, are one thread's work at a time.
const BLOCK: usize = 1 << 13;

/// Weights that differ by about this factor crowd a patch's vertices.
const CROWDING_RATIO: f64 = 1e3;

impl Cpu {
    /// Evaluates the vertices of patches whose weights differ widely again. They can be so close to each
    /// other that a GPU's `f32` gives several of them one position, which pinches the mesh.
    pub fn part_crowded_vertices(&self, batch: &SurfaceBatch, mesh: &mut Mesh) {
        // A patch's largest weight is about 1.
        let is_crowded = |piece: &BatchPatch| piece.patch.least_weight * CROWDING_RATIO < 1.0;
        if !batch.pieces.iter().any(is_crowded) {
            return;
        }
        let (layout, mut unwritten, _) = mesh.buffers_mut();
        let level = self.host.level;
        let shares: Vec<_> = (layout.grids.iter().flat_map(PatchGrid::blocks))
            .map(|block| (unwritten.take(block.len()), block))
            .filter(|(_, block)| block.len() > 0 && is_crowded(&batch.pieces[block.piece]))
            .collect();
        self.host.for_each(shares.into_iter(), |(out, block)| {
            dispatch!(level, simd => vertices::evaluate(simd, batch, layout, &[block], out));
        });
    }

    /// Writes the vertices and triangles of a mesh whose layout is planned and memory allocated.
    pub fn mesh(&self, batch: &SurfaceBatch, mesh: &mut Mesh) {
        let (layout, mut unwritten, triangles) = mesh.buffers_mut();
        let level = self.host.level;
        let mut blocks: Vec<Block> = Vec::with_capacity(3 * layout.grids.len());
        layout.grids.iter().flat_map(PatchGrid::blocks).for_each(|block| match block.len() {
            ..=BLOCK => blocks.push(block),
            _ => blocks.extend(block.cut(BLOCK)),
        });
        // Small blocks are gathered into shares of about `BLOCK` vertices.
        let (mut left, mut shares) = (&blocks[..], Vec::new());
        while !left.is_empty() {
            let (mut count, mut vertices) = (0, 0);
            while count < left.len() && vertices < BLOCK {
                (count, vertices) = (count + 1, vertices + left[count].len());
            }
            shares.push((&left[..count], unwritten.take(vertices)));
            left = &left[count..];
        }
        self.host.for_each(shares.into_iter(), |(blocks, out)| {
            dispatch!(level, simd => vertices::evaluate(simd, batch, layout, blocks, out));
        });
        let shares = runs(0..triangles.len(), 2 * BLOCK).zip(triangles.chunks_mut(2 * BLOCK));
        self.host.for_each(shares, |(range, out)| triangles::write(layout, range, out));
    }
}
