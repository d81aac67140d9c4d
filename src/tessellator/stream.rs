//! Does a flattening job in parts, and hands those on in chunks of bounded size.

use std::ops::Range;

use super::backends::Processor;
use crate::error::Error;
use crate::geometry::{Batch, Polylines, Scalar};
use crate::gpu::runtime::structs::FULL_DISPATCH;
use crate::plan::curves::{Job, Task};

/// About how many values a chunk holds: 16 MB of `f64`.
const CHUNK_VALUES: usize = 1 << 21;

/// The most chunks that a GPU makes at a time.
const MAX_CHUNKS: f64 = 16.0;

/// The end of the paths from `start` that are flattened together. That is one chunk, except that a
/// GPU proposing segments needs enough curves for two full dispatches.
pub(super) fn part_end(job: &Job, processor: Processor, start: usize) -> usize {
    let (batch, vertices) = (job.pieces(), (CHUNK_VALUES / job.batch.dimension()) as f64);
    let end = job.chunk_end(start..batch.path_count(), vertices);
    if processor == Processor::Cpu || !matches!(job.task, Task::Tolerance(_)) || start == end {
        return end;
    }
    let first = batch.path_records()[start].first_nonlinear as usize;
    let full = batch
        .path_records()
        .partition_point(|path| (path.first_nonlinear as usize) < first + 2 * FULL_DISPATCH);
    job.chunk_end(start..full.max(end), MAX_CHUNKS * vertices)
}

/// Hands `take` one chunk after another. `fill` makes the next part of the job: it gets the first
/// path and the number of vertices before it.
pub(super) fn stream<T: Scalar, E: From<Error>>(
    batch: &Batch,
    mut take: impl FnMut(&mut Polylines<T>) -> Result<(), E>,
    mut fill: impl FnMut(usize, usize, &mut Polylines<T>) -> Result<(), Error>,
) -> Result<(), E> {
    let (mut part, mut start, mut made) = (Polylines::new(), 0, 0);
    let vertices = CHUNK_VALUES / batch.dimension();
    loop {
        fill(start, made, &mut part)?;
        (start, made) = (start + part.len(), made + part.vertex_count());
        if part.len() == 1 || part.vertex_count() <= 3 * vertices / 2 {
            take(&mut part)?;
        } else {
            let mut first = 0;
            while first < part.len() {
                let enough = part.offsets[first] + vertices;
                let end = part.offsets.partition_point(|&offset| offset < enough).min(part.len());
                take(&mut part.copy_of(first..end))?;
                first = end;
            }
        }
        if start == batch.path_count() {
            return Ok(());
        }
    }
}

impl<T: Scalar> Polylines<T> {
    /// A copy of these polylines.
    fn copy_of(&self, lines: Range<usize>) -> Self {
        fn slice<V: Clone>(list: &Option<Vec<V>>, range: &Range<usize>) -> Option<Vec<V>> {
            list.as_ref().map(|list| list[range.clone()].to_vec())
        }
        let vertices = self.offsets[lines.start]..self.offsets[lines.end];
        let values = vertices.start * self.dimension..vertices.end * self.dimension;
        Self {
            first_path: self.first_path + lines.start,
            points: self.points[values.clone()].to_vec(),
            offsets: self.offsets[lines.start..=lines.end]
                .iter()
                .map(|at| at - vertices.start)
                .collect(),
            closed: self.closed[lines].to_vec(),
            parameters: slice(&self.parameters, &vertices),
            tangents: slice(&self.tangents, &values),
            curvature: slice(&self.curvature, &vertices),
            curve_parameters: slice(&self.curve_parameters, &vertices),
            ..*self
        }
    }
}
