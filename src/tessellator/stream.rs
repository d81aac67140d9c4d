//! Does a flattening job in parts, and hands those on in chunks of bounded size.

use std::ops::Range;

use super::backends::Processor;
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

/// The part of a job that is being made, and how far the job has come.
pub(super) struct Stream<'a, T: Scalar> {
    batch: &'a Batch,
    part: Polylines<T>,
    /// The first path of the next part, if there is one.
    start: Option<usize>,
    made: usize,
}

impl<'a, T: Scalar> Stream<'a, T> {
    pub fn new(batch: &'a Batch) -> Self {
        Self { batch, part: Polylines::new(), start: Some(0), made: 0 }
    }

    /// The first path of the next part, the number of vertices before it, and the part to be filled.
    pub fn next_part(&mut self) -> Option<(usize, usize, &mut Polylines<T>)> {
        Some((self.start?, self.made, &mut self.part))
    }

    /// Hands the filled part to `take`, in one chunk or in several.
    pub fn hand_on<E>(
        &mut self,
        take: &mut impl FnMut(&mut Polylines<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (part, vertices) = (&mut self.part, CHUNK_VALUES / self.batch.dimension());
        self.start = Some(part.first_path + part.len()).filter(|it| *it < self.batch.path_count());
        self.made += part.vertex_count();
        if part.len() == 1 || part.vertex_count() <= 3 * vertices / 2 {
            return take(part);
        }
        let mut first = 0;
        while first < part.len() {
            let enough = part.offsets[first] + vertices;
            let end = part.offsets.partition_point(|&offset| offset < enough).min(part.len());
            take(&mut part.copy_of(first..end))?;
            first = end;
        }
        Ok(())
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
            bulges: None,
            ..*self
        }
    }
}
