//! Consecutive curves of a batch, as a range of indices into each of the batch's lists.

use std::ops::Range;

use crate::geometry::Batch;

#[derive(Debug, Clone, Default)]
pub(crate) struct BatchRange {
    pub curves: Range<usize>,
    pub nonlinear: Range<usize>,
    /// The control points. A joint belongs to the curve that ends there.
    pub points: Range<usize>,
}

impl BatchRange {
    /// The range of these paths, of which there must be at least one.
    #[inline]
    pub fn of_paths(batch: &Batch, paths: Range<usize>) -> Self {
        let first = batch.path_records()[paths.start];
        let after = batch.path_records().get(paths.end);
        let curves = batch.first_curve(paths.start)..batch.first_curve(paths.end);
        let last = batch.records()[curves.end - 1];
        Self {
            curves,
            nonlinear: first.first_nonlinear as usize
                ..after.map_or(batch.nonlinear().len(), |path| path.first_nonlinear as usize),
            points: first.first_point as usize
                ..last.first_point as usize + usize::from(last.degree) + 1,
        }
    }

    /// Up to `count` nonlinear curves after the first `skipped`, with the lines before them. The
    /// last part also has the lines after them.
    #[inline]
    pub fn part(&self, batch: &Batch, skipped: usize, count: usize) -> Self {
        let mut part = self.clone();
        let after = |nonlinear: usize| {
            let last = batch.nonlinear()[nonlinear - 1];
            (last.curve as usize + 1, nonlinear, last.last_point() + 1)
        };
        if skipped > 0 {
            (part.curves.start, part.nonlinear.start, part.points.start) =
                after(self.nonlinear.start + skipped);
        }
        if count < part.nonlinear.len() {
            (part.curves.end, part.nonlinear.end, part.points.end) =
                after(part.nonlinear.start + count);
        }
        part
    }
}
