//! Flattens to a tolerance on the GPU, and reads the vertices back.
//!
//! Each chunk of curves takes a step that counts its vertices, and then one or more that emit them.
//! Two chunks are under way at a time, so that the device has work while the host waits for a count.
//!
//! The GPU writes only the vertices inside curves; the host adds the ends and the lines. On a curve
//! that the GPU got squeezed, the host evaluates the vertices at the GPU's parameters.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::chunk::{Chunk, CurveRun};
use super::restore;
use super::stages::{FlattenStages, StageJob};
use crate::cpu::curves::plane::real::SimdScalar;
use crate::error::Error;
use crate::geometry::homogeneous::de_casteljau;
use crate::geometry::{CurveParameter, CurveRef, store};
use crate::gpu::Gpu;
use crate::gpu::runtime::structs::{FLAG_UNPROVEN, STATUS_FLAGS, STATUS_NODES, STATUS_WORDS};
use crate::gpu::runtime::{Buffer, ChunkLimits, ChunkedJob, DispatchList, Submission};
use crate::options::Strategy;
use crate::plan::Host;
use crate::plan::curves::{FlattenRequest, Output, VertexSlice, may_squeeze};

/// Curves that one thread unpacks in one go.
const BLOCK: usize = 4096;

enum Step {
    /// Counts a chunk in one of the two sets of stages.
    Count(Box<Chunk>, usize),
    Emit(Emission),
}

/// A step that emits a run's vertices. Only a curve with more than a buffer holds takes several,
/// each with a window of them.
struct Emission {
    chunk: Arc<Chunk>,
    set: usize,
    run: CurveRun,
    window: Range<usize>,
}

struct Flattening<'a, 'b, T: SimdScalar> {
    host: &'a Host,
    request: &'a FlattenRequest<'a>,
    output: &'a mut Output<'b, T>,
    stages: &'a mut [FlattenStages; 2],
    vertices: &'a mut Buffer,
    limits: ChunkLimits,
    /// Whether the GPU writes each vertex's t after its coordinates.
    parameters: bool,
    /// The curves that are in no chunk yet, and the end of those whose counts have arrived.
    remaining: Range<usize>,
    counted_end: usize,
    /// Where the next chunk must end at the latest, after one that was too large.
    retry_end: Option<usize>,
    /// Whether each set of stages is counting a chunk.
    counting: [bool; 2],
    /// The steps of counted chunks that are still to be submitted. They too hold on to their set.
    emissions: VecDeque<Emission>,
    /// The words of a run's earlier windows.
    earlier: Vec<u32>,
}

impl Gpu {
    /// Appends the polylines of these curves, which make up whole paths, to `output`.
    pub async fn flatten<T: SimdScalar>(
        &mut self,
        host: &Host,
        request: &FlattenRequest<'_>,
        curves: Range<usize>,
        output: &mut Output<'_, T>,
    ) -> Result<(), Error> {
        let squeezes = may_squeeze(request.batch.rounding_ceiling(), request.tolerance);
        let job = Flattening {
            host,
            request,
            parameters: (output.wants_parameters() || squeezes)
                && request.strategy == Strategy::Fewest,
            output,
            stages: &mut self.stages,
            vertices: &mut self.buffers.output,
            limits: self.runner.limits,
            counted_end: curves.start,
            remaining: curves,
            retry_end: None,
            counting: [false; 2],
            emissions: VecDeque::new(),
            earlier: Vec::new(),
        };
        self.runner.run(job).await
    }
}

impl<T: SimdScalar> ChunkedJob for Flattening<'_, '_, T> {
    type Step = Step;

    fn next(&mut self, list: &mut DispatchList) -> Result<Option<Submission<Step>>, Error> {
        let is_free =
            |set: &usize| !self.counting[*set] && self.emissions.iter().all(|it| it.set != *set);
        if let Some(set) = (0..2).find(is_free).filter(|_| !self.remaining.is_empty()) {
            return self.count(list, set).map(Some);
        }
        let Some(emission) = self.emissions.pop_front() else { return Ok(None) };
        let Emission { chunk, set, run, window } = &emission;
        let words = window.len() * self.stride();
        self.vertices.reserve(words)?;
        let ranges = chunk.emitted(run, window.clone());
        self.stages[*set].add_host_emission(list, self.vertices, &ranges)?;
        Ok(Some((Step::Emit(emission), vec![(self.vertices.raw.clone(), words)])))
    }

    fn finish(&mut self, step: Step, words: &[u32]) -> Result<(), Error> {
        match step {
            Step::Count(chunk, set) => self.take_counts(*chunk, set, words),
            Step::Emit(Emission { chunk, run, window, .. }) if window.len() == run.vertices => {
                self.unpack(&chunk, &run, words)
            }
            Step::Emit(Emission { chunk, run, window, .. }) => {
                self.earlier.extend_from_slice(words);
                if window.end < run.vertices {
                    return Ok(());
                }
                let words = std::mem::take(&mut self.earlier);
                self.unpack(&chunk, &run, &words)
            }
        }
    }
}

impl<T: SimdScalar> Flattening<'_, '_, T> {
    /// The words of a vertex on the GPU.
    fn stride(&self) -> usize {
        self.request.batch.dimension() + usize::from(self.parameters)
    }

    /// Takes the next chunk, and lists the step that counts it in this set of stages.
    fn count(&mut self, list: &mut DispatchList, set: usize) -> Result<Submission<Step>, Error> {
        let (request, stages) = (self.request, &mut self.stages[set]);
        let curves = self.remaining.start..self.retry_end.take().unwrap_or(self.remaining.end);
        let max_groups = self.limits.words / stages.words_per_group(1);
        let chunk = Chunk::gather(request, curves, self.limits, max_groups);
        (self.remaining.start, self.counting[set]) = (chunk.curves.end, true);
        let local = chunk.curves.clone().zip(&chunk.entries).filter_map(|(index, entry)| {
            let ((slot, given), curve) = (entry.as_ref()?, request.batch.curve_ref(index));
            let points = given.squeezed.as_deref().unwrap_or(curve.points);
            Some((*slot, CurveRef { points, ..curve }, given.limit.recip()))
        });
        let job = StageJob::of_host(request.strategy, self.parameters, chunk.node_capacity());
        stages.reserve(&chunk.groups, job)?;
        stages.local_curves.upload(&chunk.groups.local_curves(local))?;
        stages.add_clearing(list);
        stages.add_segments(list, &[])?;
        stages.add_counting(list, &[])?;
        let sums = chunk.groups.curves + 1;
        let results = [
            (&stages.refinements, STATUS_WORDS),
            (&stages.proposals, sums),
            (&stages.offsets, sums),
        ];
        Ok((
            Step::Count(Box::new(chunk), set),
            results.map(|(it, words)| (it.raw.clone(), words)).into(),
        ))
    }

    /// Takes the status and the two prefix sums of a counted chunk, and plans its emission.
    fn take_counts(&mut self, mut chunk: Chunk, set: usize, words: &[u32]) -> Result<(), Error> {
        let (status, sums) = words.split_at(STATUS_WORDS);
        self.counting[set] = false;
        if chunk.curves.start != self.counted_end {
            // The chunk before it was too large, and all curves from there on are taken again.
        } else if status[STATUS_FLAGS] & FLAG_UNPROVEN != 0 {
            return Err(self.request.unproven_error("f32"));
        } else if status[STATUS_FLAGS] == 0
            && status[STATUS_NODES] <= self.stages[set].shared.node_capacity
        {
            let (first_segments, offsets) = sums.split_at(sums.len() / 2);
            (chunk.first_segments, chunk.offsets) = (first_segments.into(), offsets.into());
            self.counted_end = chunk.curves.end;
            let (chunk, capacity) = (Arc::new(chunk), self.limits.words / self.stride());
            for run in chunk.runs(capacity) {
                for start in (0..run.vertices.max(1)).step_by(capacity) {
                    let (chunk, window) =
                        (chunk.clone(), start..run.vertices.min(start + capacity));
                    self.emissions.push_back(Emission { chunk, set, run: run.clone(), window });
                }
            }
        } else if chunk.curves.len() > 1 {
            // The estimate was too low, so half is tried. No curve's result depends on its chunk.
            self.remaining.start = chunk.curves.start;
            self.retry_end = Some(chunk.curves.start + chunk.curves.len() / 2);
        } else {
            return Err(Error::Device("one curve's segments are past its limits".into()));
        }
        Ok(())
    }

    /// Appends a run to the output, from the words of its inner vertices.
    fn unpack(&mut self, chunk: &Chunk, run: &CurveRun, words: &[u32]) -> Result<(), Error> {
        let (request, stride, values) =
            (self.request, self.stride(), bytemuck::cast_slice::<_, f32>(words));
        let inner = |slot| chunk.stored(run, slot);
        let entries = &chunk.entries[run.entries.clone()];
        let curves = chunk.curves.start + run.entries.start..chunk.curves.start + run.entries.end;
        let records = &request.batch.records()[curves.clone()];
        let (mut vertices, mut block_sizes) = (0, Vec::new());
        for (entries, records) in entries.chunks(BLOCK).zip(records.chunks(BLOCK)) {
            let start = vertices;
            for (entry, record) in entries.iter().zip(records) {
                self.output.begin_polylines(record.starts_path.then_some(vertices));
                vertices += usize::from(record.starts_path)
                    + entry.as_ref().map_or(0, |it| inner(it.0).len())
                    + 1;
            }
            block_sizes.push(vertices - start);
        }
        let mut all = self.output.extend(vertices)?;
        let blocks = block_sizes.into_iter().map(|count| all.take(count)).enumerate();
        self.host.for_each(blocks, |(block, mut slice)| {
            let curves = curves.clone().zip(entries).zip(records);
            for ((index, entry), record) in curves.skip(block * BLOCK).take(BLOCK) {
                let curve = request.batch.curve_ref(index);
                if record.starts_path {
                    write_end(slice.take(1), curve.first(), CurveParameter::new(index, 0.0));
                }
                if let Some((slot, ref given)) = *entry {
                    let (values, count) =
                        (&values[inner(slot).start * stride..], inner(slot).len());
                    let VertexSlice { points, parameters, dimension } = slice.take(count);
                    let found = (0..count).map(|i| match values.get(i * stride + dimension) {
                        Some(&t) if stride > dimension => CurveParameter::new(index, t.into()),
                        _ => CurveParameter::step(index, i + 1, count + 1),
                    });
                    match given.squeezed {
                        Some(_) => evaluate(curve, found.clone(), points),
                        None => restore(values, stride, given.limit, curve.first(), points),
                    }
                    parameters.iter_mut().zip(found).for_each(|(parameter, at)| *parameter = at);
                }
                write_end(slice.take(1), curve.last(), CurveParameter::new(index, 1.0));
            }
        });
        Ok(())
    }
}

/// Fills `points` with the points of `curve` at these parameters, evaluated in `f64`.
fn evaluate<T: SimdScalar>(
    curve: CurveRef,
    parameters: impl Iterator<Item = CurveParameter>,
    points: &mut [T],
) {
    let (dimension, rows, mut level) = (curve.dimension, curve.to_homogeneous().values, Vec::new());
    for (point, at) in points.chunks_exact_mut(dimension).zip(parameters) {
        level.clone_from(&rows);
        de_casteljau(&mut level, dimension + 1, at.t);
        for ((x, value), origin) in point.iter_mut().zip(&level).zip(curve.first()) {
            *x = T::round(value / level[dimension] + origin);
        }
    }
}

#[inline]
fn write_end<T: SimdScalar>(vertex: VertexSlice<T>, point: &[f64], parameter: CurveParameter) {
    store(point, vertex.points);
    vertex.parameters.fill(parameter);
}
