//! Evaluates a schedule of parameters on the GPU, and reads the points and derivatives back.

use std::ops::Range;

use super::groups::{CurveGroups, Group, GroupSlot};
use super::restore;
use super::shape::Shape;
use super::slices::slice_size;
use crate::cpu::Cpu;
use crate::cpu::curves::plane::real::SimdScalar;
use crate::error::Error;
use crate::geometry::float::unit_scale;
use crate::geometry::weights::nearly_vanishes;
use crate::geometry::{CurveParameter, CurveRef, MAX_DIMENSION};
use crate::gpu::Gpu;
use crate::gpu::runtime::structs::CurveParams;
use crate::gpu::runtime::{
    Buffer, ChunkLimits, ChunkedJob, DispatchList, Size, StageBuffers, Submission,
};
use crate::plan::curves::{Jets, Run, Sampling, Schedule, take_jets};

/// Runs that one thread unpacks in one go.
const BLOCK: usize = 1024;

/// A run of points on one curve, and where the GPU puts them.
struct Entry {
    run: Run,
    /// `None` for a curve that the host evaluates.
    slot: Option<GroupSlot>,
    /// The power of two that brings the curve to a size near 1.
    scale: f64,
    /// The run's first point in the schedule, and among the vertices that the GPU writes.
    point: usize,
    vertex: usize,
}

/// Consecutive points of the schedule that are evaluated in one submission.
#[derive(Default)]
struct Chunk {
    entries: Vec<Entry>,
    groups: CurveGroups,
    /// The samples that the GPU takes on every curve, unless the schedule is of pairs.
    samples: Range<usize>,
    /// How many vertices the GPU writes.
    vertices: usize,
}

struct Evaluation<'a, T> {
    cpu: &'a Cpu,
    schedule: &'a Schedule<'a>,
    /// The part of the result that is still to be written, and how many of its slices are wanted.
    jets: Jets<'a, T>,
    orders: usize,
    /// The points of the schedule that are in no chunk yet.
    remaining: Range<usize>,
    limits: ChunkLimits,
    local_curves: &'a mut Buffer,
    buffers: &'a mut StageBuffers,
}

/// Whether `f32` keeps its usual precision on this curve. Weights that all but cancel, or span more
/// than its exponents do, are left to the host's `f64`.
fn suits_f32(curve: CurveRef, derivatives: bool) -> bool {
    curve.is_well_conditioned()
        || !derivatives
            && curve.weights.is_some_and(|weights| !nearly_vanishes(weights, 1.0 / 16.0, 1e-9))
}

impl Gpu {
    /// Fills `jets` with the schedule's points, and with their derivatives if it has slices for those.
    pub async fn evaluate<T: SimdScalar>(
        &mut self,
        cpu: &Cpu,
        schedule: &Schedule<'_>,
        jets: Jets<'_, T>,
    ) -> Result<(), Error> {
        let pairs = matches!(schedule.sampling, Sampling::Pairs(_));
        if !pairs && u32::try_from(schedule.samples_per_curve()).is_err() {
            return Err(Error::TooManyVertices { limit: u32::MAX.into() });
        }
        let (orders, remaining) = (if jets[1].is_empty() { 1 } else { 3 }, 0..schedule.len());
        let (local_curves, buffers) = (&mut self.stages[0].local_curves, &mut self.buffers);
        let (limits, jets) = (self.runner.limits, jets.map(|values| &mut *values));
        let job =
            Evaluation { cpu, schedule, jets, orders, remaining, limits, local_curves, buffers };
        self.runner.run(job).await
    }
}

impl<T: SimdScalar> ChunkedJob for Evaluation<'_, T> {
    type Step = Chunk;

    fn next(&mut self, list: &mut DispatchList) -> Result<Option<Submission<Chunk>>, Error> {
        if self.remaining.is_empty() {
            return Ok(None);
        }
        let (chunk, schedule) = (self.gather(), self.schedule);
        let on_gpu = || chunk.entries.iter().filter_map(|entry| Some((entry.slot?, entry)));
        let bits = |curve, sample| {
            let CurveParameter { s, t, .. } = schedule.parameter(curve, sample);
            [s, t].map(|value| (value as f32).to_bits())
        };
        let (inputs, steps) = match schedule.sampling {
            Sampling::Steps(steps) | Sampling::JoinedSteps(steps) => (Vec::new(), steps),
            Sampling::Shared(_) => (chunk.samples.clone().flat_map(|i| bits(0, i)).collect(), 1),
            Sampling::Pairs(_) => {
                let mut pairs = vec![[0; 3]; chunk.vertices];
                for (slot, Entry { run, vertex, .. }) in on_gpu() {
                    for (pair, sample) in pairs[*vertex..].iter_mut().zip(run.samples.clone()) {
                        let [s, t] = bits(run.curve, sample);
                        *pair = [s, t, slot.index];
                    }
                }
                (pairs.into_flattened(), 1)
            }
        };
        let local =
            on_gpu().map(|(slot, it)| (slot, schedule.batch.curve_ref(it.run.curve), it.scale));
        self.local_curves.upload(&chunk.groups.local_curves(local))?;
        let StageBuffers { inputs: input_buffer, output, .. } = &mut *self.buffers;
        input_buffer.upload(&inputs)?;
        let words = chunk.vertices * self.orders * schedule.batch.dimension();
        output.reserve(words)?;
        let bindings = [
            self.local_curves.bind("local_curves"),
            input_buffer.bind("inputs"),
            output.bind("vertices"),
        ];
        for Group { shape, params } in &chunk.groups.groups {
            let params = CurveParams {
                first_sample: chunk.samples.start as u32,
                items: params.vertices,
                ..*params
            };
            let (params, size) = (
                params.with_samples(chunk.samples.len(), steps),
                Size::Direct(params.vertices as usize),
            );
            list.add(shape.evaluate(schedule.sampling, self.orders), &params, size, &bindings)?;
        }
        Ok(Some((chunk, vec![(output.raw.clone(), words)])))
    }

    fn finish(&mut self, chunk: Chunk, words: &[u32]) -> Result<(), Error> {
        let (cpu, schedule, orders) = (self.cpu, self.schedule, self.orders);
        let (values, dimension) =
            (bytemuck::cast_slice::<_, f32>(words), schedule.batch.dimension());
        let blocks = chunk.entries.chunks(BLOCK).map(|entries| {
            let points: usize = entries.iter().map(|entry| entry.run.samples.len()).sum();
            (entries, take_jets(&mut self.jets, points * dimension))
        });
        cpu.host.for_each(blocks, |(entries, mut jets)| {
            for Entry { run, slot, scale, point, vertex } in entries {
                let mut jets = take_jets(&mut jets, run.samples.len() * dimension);
                if slot.is_none() {
                    cpu.evaluate_block(schedule, *point..point + run.samples.len(), jets);
                    continue;
                }
                let (curve, stride) = (schedule.batch.curve_ref(run.curve), orders * dimension);
                for (order, target) in jets.iter_mut().enumerate().take(orders) {
                    let origin = if order == 0 { curve.first() } else { &[0.0; MAX_DIMENSION] };
                    let values = &values[vertex * stride + order * dimension..];
                    restore(values, stride, scale.recip(), &origin[..dimension], target);
                }
                schedule.copy_ends(run, curve, jets[0]);
            }
        });
        Ok(())
    }
}

impl<T> Evaluation<'_, T> {
    /// Takes as many of the remaining points as the limits allow, and at least one.
    fn gather(&mut self) -> Chunk {
        let (schedule, limits, Range { start, end }) =
            (self.schedule, self.limits, self.remaining.clone());
        let pairs = matches!(schedule.sampling, Sampling::Pairs(_));
        let words_per_point = (self.orders * schedule.batch.dimension()).max(3);
        // The chunks are of about equal size, so that the last is not a small one.
        let even_share =
            |most| if end - start > most { slice_size(end - start, most, 1) } else { most };
        let mut capacity = even_share((limits.words / words_per_point).min(limits.invocations));
        let mut chunk = Chunk::default();
        for mut run in schedule.runs(start..end.min(start + capacity)) {
            let (curve, point) = (schedule.batch.curve_ref(run.curve), self.remaining.start);
            let (shape, whole) = (Shape::of(curve), run.samples.len());
            if capacity > limits.work / shape.work() {
                capacity = even_share(limits.work / shape.work());
            }
            if point == start {
                run.samples.end = run.samples.end.min(run.samples.start + capacity);
                chunk.samples = run.samples.clone();
            }
            let (length, own) = (run.samples.len(), &run.samples);
            let samples = chunk.samples.start.min(own.start)..chunk.samples.end.max(own.end);
            let needed = if pairs {
                point - start + length
            } else {
                (chunk.entries.len() + 1) * samples.len()
            };
            let words = chunk.groups.local_words + shape.local_words();
            if point > start && (needed > capacity || words > limits.input_words) {
                break;
            }
            let slot = suits_f32(curve, self.orders > 1).then(|| chunk.groups.add(shape, 1));
            let scale = unit_scale(curve.homogeneous_size());
            chunk.entries.push(Entry { run, slot, scale, point, vertex: 0 });
            (chunk.samples, self.remaining.start) = (samples, point + length);
            if length < whole {
                break;
            }
        }
        chunk.arrange(pairs);
        chunk
    }
}

impl Chunk {
    /// Gives each group, and each run in it, its place among the vertices that the GPU writes.
    fn arrange(&mut self, pairs: bool) {
        self.groups.arrange();
        let groups = &mut self.groups.groups;
        for Entry { run, slot, vertex, .. } in &mut self.entries {
            let Some(slot) = slot else { continue };
            let count = &mut groups[slot.group as usize].params.vertices;
            let taken = if pairs { &run.samples } else { &self.samples };
            *vertex = *count as usize + run.samples.start - taken.start;
            *count += taken.len() as u32;
        }
        for Group { params, .. } in groups.iter_mut() {
            params.first_vertex = self.vertices as u32;
            self.vertices += params.vertices as usize;
        }
        for Entry { slot, vertex, .. } in &mut self.entries {
            *vertex += slot.map_or(0, |it| groups[it.group as usize].params.first_vertex as usize);
        }
    }
}
