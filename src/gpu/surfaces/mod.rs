//! Evaluates a mesh's layout on the GPU and reads it back: first all vertices, then all triangles.

pub(crate) mod tasks;

use std::iter::Peekable;
use std::ops::Range;

use glam::Vec3;

use super::Gpu;
use super::runtime::{ChunkLimits, ChunkedJob, DispatchList, StageBuffers, Submission};
use crate::error::Error;
use crate::geometry::surfaces::mesh::Vertices;
use crate::geometry::{Arithmetic, Block, Layout, Mesh, SurfaceBatch};
use crate::gpu::runtime::structs::VERTEX_WORDS;
use tasks::{VertexTasks, add_triangles};

enum Step {
    Vertices(VertexTasks),
    Triangles,
}

struct Meshing<'a, Blocks: Iterator<Item = Block>> {
    batch: &'a SurfaceBatch,
    layout: &'a Layout,
    /// The vertices and the triangles that are in no step yet.
    blocks: Peekable<Blocks>,
    remaining: Range<usize>,
    /// The parts of the mesh that are still to be written.
    vertices: Vertices<'a>,
    indices: &'a mut [u32],
    limits: ChunkLimits,
    buffers: &'a mut StageBuffers,
}

impl Gpu {
    /// Fills a mesh that has its layout and its memory.
    pub async fn mesh(&mut self, batch: &SurfaceBatch, mesh: &mut Mesh) -> Result<(), Error> {
        let (layout, vertices, triangles) = mesh.buffers_mut();
        let (limits, buffers) = (self.runner.limits, &mut self.buffers);
        let blocks =
            layout.blocks(|at| VertexTasks::capacity(&batch.pieces[at], limits)).peekable();
        let (remaining, indices) = (0..triangles.len(), triangles.as_flattened_mut());
        let job = Meshing { batch, layout, blocks, remaining, vertices, indices, limits, buffers };
        self.runner.run(job).await
    }
}

impl<Blocks: Iterator<Item = Block>> ChunkedJob for Meshing<'_, Blocks> {
    type Step = Step;

    fn next(&mut self, list: &mut DispatchList) -> Result<Option<Submission<Step>>, Error> {
        let (pieces, limits, mut tasks) = (&self.batch.pieces, self.limits, VertexTasks::default());
        while let Some(block) = self.blocks.next_if(|it| tasks.fits(&pieces[it.piece], it, limits))
        {
            tasks.push(&pieces[block.piece], self.layout, &block, Arithmetic::Mixed);
        }
        let (words, step) = if tasks.vertices > 0 {
            tasks.add_to(list, self.buffers)?;
            (tasks.vertices * VERTEX_WORDS, Step::Vertices(tasks))
        } else if let Range { start, end } = self.remaining
            && start < end
        {
            let range = start..end.min(start + (limits.words / 3).min(limits.invocations));
            let count = add_triangles(list, self.buffers, self.layout, range, limits.words)?;
            self.remaining.start += count;
            (3 * count, Step::Triangles)
        } else {
            return Ok(None);
        };
        Ok(Some((step, vec![(self.buffers.output.raw.clone(), words)])))
    }

    fn finish(&mut self, step: Step, words: &[u32]) -> Result<(), Error> {
        let Step::Vertices(tasks) = step else {
            self.indices.split_off_mut(..words.len()).unwrap_or_default().copy_from_slice(words);
            return Ok(());
        };
        let mut values = bytemuck::cast_slice::<_, [f32; VERTEX_WORDS]>(words);
        for (piece, count) in tasks.runs {
            let (patch, out) = (&self.batch.pieces[piece].patch, self.vertices.take(count));
            let (origin, size) = (patch.origin(), patch.scale().recip());
            let slots = out.positions.iter_mut().zip(out.normals).zip(out.uvs);
            for (((position, normal), uv), &[x, y, z, a, b, c, u, v]) in slots.zip(values) {
                *position = (Vec3::new(x, y, z).as_dvec3() * size + origin).to_array();
                (*normal, *uv) = ([a, b, c], [u, v]);
            }
            values = &values[count..];
        }
        Ok(())
    }
}
