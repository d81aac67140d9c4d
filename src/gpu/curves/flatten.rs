//! Flattens to a tolerance on the GPU, and reads the vertices back.
//!
//! Each chunk of curves takes a submission that counts its vertices, and then one or more that emit
//! them. The GPU writes only the vertices inside curves; the host adds the ends and the lines. On a
//! curve that the GPU got squeezed, the host evaluates the vertices at the GPU's parameters.

use std::ops::Range;

use super::groups::{CurveGroups, GroupSlot};
use super::restore;
use super::shape::Shape;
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
use crate::plan::curves::{FlattenRequest, Output, ShaderCurve, VertexSlice, may_squeeze};

/// Curves that one thread unpacks in one go.
const BLOCK: usize = 4096;

/// About how often the recurrence is run for each vertex, in all stages.
const PASSES: usize = 4;

/// Consecutive curves that are counted in one submission.
#[derive(Default)]
struct Chunk {
    curves: Range<usize>,
    /// For each curve that is no line, its slot and how the shaders get it.
    entries: Vec<Option<(GroupSlot, ShaderCurve)>>,
    groups: CurveGroups,
    /// Once counted: the first inner vertex of each grouped curve, and then the number of those.
    offsets: Vec<u32>,
}

enum Step {
    Count(Chunk),
    /// Emits as many vertices as a buffer holds. The step with the chunk's last ones has the chunk.
    Emit(Option<Chunk>),
}

struct Flattening<'a, 'b, T: SimdScalar> {
    host: &'a Host,
    request: &'a FlattenRequest<'a>,
    output: &'a mut Output<'b, T>,
    stages: &'a mut FlattenStages,
    vertices: &'a mut Buffer,
    limits: ChunkLimits,
    /// Whether the GPU writes each vertex's t after its coordinates.
    parameters: bool,
    /// The curves that are not counted yet.
    remaining: Range<usize>,
    /// Where the next chunk must end at the latest. `None` while a chunk is being counted.
    chunk_end: Option<usize>,
    /// A chunk that is counted, and the first of its vertices that is still to be emitted.
    counted: Option<(Chunk, usize)>,
    /// The words of a chunk's earlier steps, if its vertices take several.
    earlier: Vec<u32>,
}

impl Gpu {
    /// Appends the polylines of these curves, which make up whole paths, to `output`.
    pub fn flatten<T: SimdScalar>(
        &mut self,
        host: &Host,
        request: &FlattenRequest,
        curves: Range<usize>,
        output: &mut Output<T>,
    ) -> Result<(), Error> {
        let squeezes = may_squeeze(request.batch.rounding_ceiling(), request.tolerance);
        self.runner.run(Flattening {
            host,
            request,
            parameters: (output.wants_parameters() || squeezes)
                && request.strategy == Strategy::Fewest,
            output,
            stages: &mut self.stages,
            vertices: &mut self.buffers.output,
            limits: self.runner.limits,
            chunk_end: Some(curves.end),
            remaining: curves,
            counted: None,
            earlier: Vec::new(),
        })
    }
}

impl<T: SimdScalar> ChunkedJob for Flattening<'_, '_, T> {
    type Step = Step;

    fn next(&mut self, list: &mut DispatchList) -> Result<Option<Submission<Step>>, Error> {
        if let Some((chunk, start)) = self.counted.take() {
            let total = chunk.offsets[chunk.groups.curves] as usize;
            let end = total.min(start + self.limits.words / self.stride());
            let words = (end - start) * self.stride();
            self.vertices.reserve(words)?;
            let vertices = [self.vertices.bind("vertices")];
            self.stages.add_emission(list, &vertices, start..end)?;
            self.counted = Some((chunk, end));
            let finished = self.counted.take_if(|_| end == total).map(|(chunk, _)| chunk);
            return Ok(Some((Step::Emit(finished), vec![(self.vertices.raw.clone(), words)])));
        }
        let Some(end) = self.chunk_end.take_if(|_| !self.remaining.is_empty()) else {
            return Ok(None);
        };
        let (chunk, batch) = (self.gather(self.remaining.start..end), self.request.batch);
        let local = chunk.curves.clone().zip(&chunk.entries).filter_map(|(index, entry)| {
            let ((slot, given), curve) = (entry.as_ref()?, batch.curve_ref(index));
            let points = given.squeezed.as_deref().unwrap_or(curve.points);
            Some((*slot, CurveRef { points, ..curve }, given.limit.recip()))
        });
        let nodes = 2048 + 2 * chunk.groups.curves;
        let job = StageJob::of_host(self.request.strategy, self.parameters, nodes);
        self.stages.reserve(&chunk.groups, job)?;
        self.stages.local_curves.upload(&chunk.groups.local_curves(local))?;
        self.stages.add_clearing(list);
        self.stages.add_segments(list, &[])?;
        self.stages.add_counting(list, &[])?;
        let status = (self.stages.refinements.raw.clone(), STATUS_WORDS);
        let offsets = (self.stages.offsets.raw.clone(), chunk.groups.curves + 1);
        Ok(Some((Step::Count(chunk), vec![status, offsets])))
    }

    fn finish(&mut self, step: Step, words: &[u32]) -> Result<(), Error> {
        match step {
            Step::Count(chunk) => self.take_counts(chunk, words),
            Step::Emit(Some(chunk)) if self.earlier.is_empty() => self.unpack(&chunk, words),
            Step::Emit(last) => {
                self.earlier.extend_from_slice(words);
                let Some(chunk) = last else { return Ok(()) };
                let words = std::mem::take(&mut self.earlier);
                self.unpack(&chunk, &words)
            }
        }
    }
}

impl<T: SimdScalar> Flattening<'_, '_, T> {
    /// The words of a vertex on the GPU.
    fn stride(&self) -> usize {
        self.request.batch.dimension() + usize::from(self.parameters)
    }

    /// Takes as many of these curves as are estimated to fit the limits, and at least one.
    fn gather(&self, curves: Range<usize>) -> Chunk {
        let (request, limits) = (self.request, self.limits);
        let mut chunk = Chunk { curves: curves.start..curves.start, ..Chunk::default() };
        let max_vertices = (limits.words / (request.batch.dimension() + 1)).min(limits.invocations);
        let max_groups = limits.words / self.stages.words_per_group(1);
        // The prefix sums pad their levels, which takes some words.
        let (mut words, mut vertices, mut work) = (128, 0, 0);
        for index in curves {
            let curve = request.batch.curve_ref(index);
            let (shape, segments) = (Shape::of(curve), request.estimated_segments(curve) as usize);
            vertices += segments;
            if shape.degree > 1 {
                words += FlattenStages::words_per_curve(shape, request.strategy);
                work += (PASSES * segments + shape.entries()) * shape.work();
            }
            let full = words > limits.words || vertices > max_vertices || work > limits.work;
            if !chunk.entries.is_empty() && (full || chunk.groups.groups.len() >= max_groups) {
                break;
            }
            let given = || ShaderCurve::new(curve, request.tolerance);
            chunk.entries.push((shape.degree > 1).then(|| (chunk.groups.add(shape, 1), given())));
            chunk.curves.end = index + 1;
        }
        chunk.groups.arrange();
        chunk
    }

    /// Takes the status and the offsets of a counted chunk.
    fn take_counts(&mut self, chunk: Chunk, words: &[u32]) -> Result<(), Error> {
        let (status, offsets) = words.split_at(STATUS_WORDS);
        if status[STATUS_FLAGS] & FLAG_UNPROVEN != 0 {
            return Err(self.request.unproven_error("f32"));
        } else if status[STATUS_FLAGS] == 0
            && status[STATUS_NODES] <= self.stages.shared.node_capacity
        {
            (self.remaining.start, self.chunk_end) = (chunk.curves.end, Some(self.remaining.end));
            self.counted = Some((Chunk { offsets: offsets.to_vec(), ..chunk }, 0));
        } else if chunk.curves.len() > 1 {
            // The estimate was too low, so half is tried. No curve's result depends on its chunk.
            self.chunk_end = Some(chunk.curves.start + chunk.curves.len() / 2);
        } else {
            return Err(Error::Device("one curve's segments are past its limits".into()));
        }
        Ok(())
    }

    /// Appends a chunk to the output, from the words of its inner vertices.
    fn unpack(&mut self, chunk: &Chunk, words: &[u32]) -> Result<(), Error> {
        let (request, stride, values) =
            (self.request, self.stride(), bytemuck::cast_slice::<_, f32>(words));
        let inner = |slot: GroupSlot| {
            let index = chunk.groups.index(slot);
            chunk.offsets[index] as usize..chunk.offsets[index + 1] as usize
        };
        let records = &request.batch.records()[chunk.curves.clone()];
        let (mut vertices, mut block_sizes) = (0, Vec::new());
        for (entries, records) in chunk.entries.chunks(BLOCK).zip(records.chunks(BLOCK)) {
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
            let curves = chunk.curves.clone().zip(&chunk.entries).zip(records);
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
