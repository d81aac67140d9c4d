//! Divides a job that flattens to a tolerance: into chunks of curves that are counted together, and
//! each chunk into runs of curves whose vertices are read back together.
//!
//! A chunk has enough curves to fill a large card with one invocation each, whatever their degree.
//! Its arithmetic does not limit it, since its stages are sliced and submitted in parts.

use std::ops::Range;

use super::groups::{CurveGroups, GroupSlot};
use super::shape::Shape;
use super::stages::{EmittedRange, FlattenStages};
use crate::gpu::runtime::ChunkLimits;
use crate::plan::curves::{FlattenRequest, ShaderCurve};

/// The most curves in a chunk, lines too, and the most segments that they are estimated to have.
const MAX_CURVES: usize = 1 << 21;
const MAX_ESTIMATE: usize = 1 << 28;

/// Consecutive curves that are counted together.
#[derive(Default)]
pub(crate) struct Chunk {
    pub curves: Range<usize>,
    /// For each curve that is no line, its slot and how the shaders get it.
    pub entries: Vec<Option<(GroupSlot, ShaderCurve)>>,
    pub groups: CurveGroups,
    /// Once counted: the first proposed segment and the first inner vertex of each grouped curve,
    /// each followed by the number of those.
    pub first_segments: Vec<u32>,
    pub offsets: Vec<u32>,
}

/// Consecutive curves of a counted chunk. The GPU stores their inner vertices group after group.
#[derive(Debug, Clone)]
pub(crate) struct CurveRun {
    /// Among the chunk's entries.
    pub entries: Range<usize>,
    /// For each group, its curves among those of all groups, and where their first vertex is stored.
    groups: Vec<(Range<usize>, usize)>,
    pub vertices: usize,
}

impl Chunk {
    /// Takes the first of these curves: as many as fill the device, within the limits and this many
    /// groups, and at least one.
    pub fn gather(
        request: &FlattenRequest,
        curves: Range<usize>,
        limits: ChunkLimits,
        max_groups: usize,
    ) -> Self {
        let mut chunk = Self { curves: curves.start..curves.start, ..Self::default() };
        // The prefix sums pad their values, which takes some words.
        let (mut words, mut all_segments) = (128, 0);
        for index in curves.clone().take(MAX_CURVES) {
            let curve = request.batch.curve_ref(index);
            let shape = Shape::of(curve);
            // Even a straight curve is proposed a segment for every eight degrees.
            let segments = request.estimated_segments(curve) as usize + shape.degree / 8;
            if shape.degree > 1 {
                words += FlattenStages::words_per_curve(shape, request.strategy);
                all_segments += segments;
            }
            let past_limits = words > limits.input_words
                || all_segments > limits.invocations.min(MAX_ESTIMATE)
                || chunk.groups.groups.len() >= max_groups;
            // A chunk takes in what would be left, if that is less than the chunk itself.
            let may_end = curves.end - index >= chunk.entries.len() && chunk.groups.is_full();
            if !chunk.entries.is_empty() && (past_limits || may_end) {
                break;
            }
            let entry = (shape.degree > 1).then(|| {
                let slot = chunk.groups.add(shape, 1);
                let expected =
                    &mut chunk.groups.groups[slot.group as usize].params.expected_segments;
                *expected = expected.saturating_add(segments as u32);
                (slot, ShaderCurve::new(curve, request.tolerance))
            });
            chunk.entries.push(entry);
            chunk.curves.end = index + 1;
        }
        chunk.groups.arrange();
        chunk
    }

    /// How many vertices may refine the chunk's segments.
    pub fn node_capacity(&self) -> usize {
        let groups = self.groups.groups.iter();
        let segments: usize = groups.map(|group| group.params.expected_segments as usize).sum();
        2048 + 2 * self.groups.curves + (segments / 16).min(1 << 22)
    }

    /// The inner vertices of these curves, which are numbered among those of all groups.
    fn vertices(&self, curves: &Range<usize>) -> Range<usize> {
        self.offsets[curves.start] as usize..self.offsets[curves.end] as usize
    }

    /// Divides the counted chunk into runs of about equal size. Each has at most `capacity` inner
    /// vertices, or else only one curve that has any.
    pub fn runs(&self, capacity: usize) -> Vec<CurveRun> {
        let firsts = self.groups.groups.iter().map(|group| group.params.first_curve as usize);
        let mut groups: Vec<_> = firsts.map(|first| (first..first, 0)).collect();
        let (mut runs, mut end, mut left) =
            (Vec::new(), 0, self.offsets[self.groups.curves] as usize);
        while end < self.entries.len() {
            let (start, share) = (end, left.div_ceil(left.div_ceil(capacity).max(1)));
            let mut vertices = 0;
            for entry in &self.entries[start..] {
                if let Some((slot, _)) = entry {
                    let curves = &mut groups[slot.group as usize].0;
                    let own = self.vertices(&(curves.end..curves.end + 1)).len();
                    if vertices > 0 && own > 0 && vertices + own > share {
                        break;
                    }
                    (vertices, curves.end) = (vertices + own, curves.end + 1);
                }
                end += 1;
            }
            let mut stored = 0;
            for (curves, first) in &mut groups {
                (*first, stored) = (stored, stored + self.vertices(curves).len());
            }
            runs.push(CurveRun { entries: start..end, groups: groups.clone(), vertices });
            groups.iter_mut().for_each(|(curves, _)| curves.start = curves.end);
            left -= vertices;
        }
        runs
    }

    /// What each group is to emit, so that the buffer gets this window of a run's vertices.
    pub fn emitted(&self, run: &CurveRun, window: Range<usize>) -> Vec<EmittedRange> {
        let of_group = |(curves, stored): &(Range<usize>, usize)| {
            let all = self.vertices(curves);
            let [start, end] =
                [window.start, window.end].map(|at| at.saturating_sub(*stored).min(all.len()));
            EmittedRange {
                segments: self.first_segments[curves.start]..self.first_segments[curves.end],
                vertices: (all.start + start) as u32..(all.start + end) as u32,
                output_start: stored.saturating_sub(window.start) as u32,
            }
        };
        let mut ranges: Vec<_> = run.groups.iter().map(of_group).collect();
        for (range, group) in ranges.iter_mut().zip(&self.groups.groups) {
            let first = self.first_segments[group.params.first_curve as usize];
            range.segments = range.segments.start - first..range.segments.end - first;
        }
        ranges
    }

    /// Where the inner vertices of one of a run's curves are stored.
    #[inline]
    pub fn stored(&self, run: &CurveRun, slot: GroupSlot) -> Range<usize> {
        let (index, (curves, stored)) = (self.groups.index(slot), &run.groups[slot.group as usize]);
        let start = stored + self.vertices(&(curves.start..index)).len();
        start..start + self.vertices(&(index..index + 1)).len()
    }
}
