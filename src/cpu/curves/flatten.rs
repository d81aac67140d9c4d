//! Flattens to a tolerance, a block of curves at a time.
//!
//! A thread plans a block, takes the block's slice of the output once all earlier blocks have
//! theirs, and emits the vertices while the curves are still in that core's cache. Until the
//! block's turn comes, the thread plans further blocks.

use std::ops::Range;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use fearless_simd::{Level, dispatch};

use super::block::{BlockPlan, estimate_segments};
use super::emit;
use super::plane::real::SimdScalar;
use super::range::BatchRange;
use super::segmentation::BLOCK_CURVES;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::geometry::curves::batch::records::PathRecord;
use crate::interrupt::checkpoint;
use crate::plan::curves::{FlattenRequest, Output, SpareCapacity, VertexSlice};

/// About the most vertices in a block, so that few long curves are spread over threads too.
const BLOCK_VERTICES: f64 = 32_768.0;

/// The most blocks that a thread plans before their turn.
const MAX_WAITING: usize = 4;

/// One pass over the blocks, until they are done or the output must grow.
struct Pass<'a, T> {
    request: &'a FlattenRequest<'a>,
    level: Level,
    range: &'a BatchRange,
    /// How many nonlinear curves make a block.
    block_size: usize,
    blocks: usize,
    /// The next block to be planned, and the next to take its slice of the output.
    next: AtomicUsize,
    turn: AtomicUsize,
    stopped: AtomicBool,
    allocator: Mutex<Allocator<'a, T>>,
}

/// Hands out the output's spare capacity to one block after another.
struct Allocator<'a, T> {
    spare: SpareCapacity<'a, T>,
    /// The paths whose first vertex has not been handed out.
    paths: &'a [PathRecord],
    /// The vertices of the block that did not fit, or why it could not be planned.
    wanted: Result<usize, Error>,
}

impl Cpu {
    /// Fills `output`, which must be empty, with a polyline for each of these paths.
    pub fn flatten<T: SimdScalar>(
        &mut self,
        request: &FlattenRequest,
        paths: Range<usize>,
        output: &mut Output<T>,
    ) -> Result<(), Error> {
        if paths.is_empty() {
            return Ok(());
        }
        let range = &BatchRange::of_paths(request.batch, paths.clone());
        let (mut block_size, mut blocks) = (BLOCK_CURVES, 1);
        if range.nonlinear.len() > BLOCK_CURVES || !request.has_fewer_vertices_than(BLOCK_VERTICES)
        {
            block_size =
                ((BLOCK_VERTICES / request.vertices_per_curve()) as usize).clamp(1, BLOCK_CURVES);
            blocks = range.nonlinear.len().div_ceil(block_size).max(1);
        }
        let workers = if blocks == 1 { 1 } else { self.host.threads().min(blocks) };
        if self.plans.len() < workers {
            self.add_plans(workers);
        }
        if workers == 1 {
            let (level, plan) = (self.host.level, &mut self.plans[0][0]);
            let mut paths = &request.batch.path_records()[paths];
            for index in 0..blocks {
                checkpoint();
                plan.range = range.part(request.batch, index * block_size, block_size);
                let growth = || blocks as f64 / (index + 1) as f64;
                append_block(level, request, plan, &mut paths, growth, output)?;
            }
            return Ok(());
        }
        self.flatten_on_threads(request, paths, range, [block_size, workers], output)
    }

    /// Like [`flatten`](Self::flatten), for all paths of a short request. Returns
    /// `false` if they are not one block, or on an error.
    #[inline(always)]
    pub fn try_one_block<T: SimdScalar>(
        &mut self,
        request: &FlattenRequest,
        output: &mut Output<T>,
    ) -> bool {
        let batch = request.batch;
        if self.plans.is_empty() {
            self.add_plans(1);
        }
        let (level, plan) = (self.host.level, &mut self.plans[0][0]);
        if batch.is_empty() || batch.nonlinear().len() > BLOCK_CURVES {
            return false;
        }
        plan.range = BatchRange::of_paths(batch, 0..batch.path_count());
        append_block(level, request, plan, &mut batch.path_records(), || 1.0, output).is_ok()
    }

    /// Kept apart, since a plan is large and would enlarge its caller's stack frame.
    #[cold]
    #[inline(never)]
    fn add_plans(&mut self, workers: usize) {
        self.plans.resize_with(workers, || vec![BlockPlan::default()]);
    }

    /// Flattens `range`, which is of these paths, in blocks of `block_size` on `workers` threads.
    #[inline(never)]
    fn flatten_on_threads<T: SimdScalar>(
        &mut self,
        request: &FlattenRequest,
        paths: Range<usize>,
        range: &BatchRange,
        [block_size, workers]: [usize; 2],
        output: &mut Output<T>,
    ) -> Result<(), Error> {
        let (blocks, mut done) = (range.nonlinear.len().div_ceil(block_size), 0);
        loop {
            let begun = output.offsets().len();
            let allocator = Allocator {
                spare: output.spare_capacity(),
                paths: &request.batch.path_records()[paths.start + begun..paths.end],
                wanted: Ok(0),
            };
            let pass = Pass {
                request,
                level: self.host.level,
                range,
                block_size,
                blocks,
                next: done.into(),
                turn: done.into(),
                stopped: false.into(),
                allocator: allocator.into(),
            };
            self.host.for_each(self.plans[..workers].iter_mut(), |plans| pass.work(plans));
            done = pass.turn.into_inner();
            let allocator = pass.allocator.into_inner().unwrap_or_else(PoisonError::into_inner);
            let wanted = allocator.wanted?;
            if done == blocks {
                return Ok(());
            }
            output.grow(wanted, blocks as f64 / (done + 1) as f64)?;
        }
    }

    /// Whether the request clearly takes more than `limit` segments. Stops once that is known.
    pub fn exceeds_segment_limit(&self, request: &FlattenRequest, limit: u64) -> bool {
        // The estimate is no bound, so a job near the limit is left to the exact count.
        let limit = limit.saturating_add(limit / 8 + 64);
        let count = request.batch.curve_count();
        let total = AtomicU64::new(0);
        let starts = (0..count).step_by(BLOCK_CURVES).take_while(|_| total.load(Relaxed) <= limit);
        self.host.for_each(starts, |start| {
            let curves = start..count.min(start + BLOCK_CURVES);
            let sum = dispatch!(self.host.level, simd => estimate_segments(simd, request, curves));
            total.fetch_add(sum as u64, Relaxed);
        });
        total.into_inner() > limit
    }
}

/// Plans the range of `plan`, adds its vertices to `output`, and takes the paths that begin in it off
/// `paths`. `growth` is the factor for [`Output::grow`].
#[inline(always)]
fn append_block<T: SimdScalar>(
    level: Level,
    request: &FlattenRequest,
    plan: &mut BlockPlan,
    paths: &mut &[PathRecord],
    growth: impl FnOnce() -> f64,
    output: &mut Output<T>,
) -> Result<(), Error> {
    plan.make::<T>(level, request)?;
    path_starts(plan, paths).for_each(|start| output.begin_polyline(start));
    emit::block(level, request, plan, output.extend_padded(plan.vertex_count(), growth)?);
    Ok(())
}

impl<'a, T: SimdScalar> Pass<'a, T> {
    /// One thread's loop. The first `waiting` of its `plans` are made, and wait for their turn.
    fn work(&self, plans: &mut Vec<BlockPlan>) {
        let _guard = StopOnPanic(&self.stopped);
        let mut waiting = 0;
        while !self.stopped.load(Relaxed) {
            checkpoint();
            if waiting > 0 && plans[0].index == self.turn.load(Acquire) {
                let Some(slice) = self.take_slice(&mut plans[0]) else {
                    return self.stopped.store(true, Relaxed);
                };
                self.turn.store(plans[0].index + 1, Release);
                emit::block(self.level, self.request, &plans[0], slice);
                // The spent plan goes right behind the waiting ones, so its memory is used next.
                plans[..waiting].rotate_left(1);
                waiting -= 1;
            } else if let Some(index) = (waiting < MAX_WAITING).then(|| self.take_block()).flatten()
            {
                plans.resize_with(plans.len().max(waiting + 1), BlockPlan::default);
                let plan = &mut plans[waiting];
                plan.index = index;
                let skipped = index * self.block_size;
                plan.range = self.range.part(self.request.batch, skipped, self.block_size);
                plan.error = plan.make::<T>(self.level, self.request).err();
                waiting += 1;
            } else if waiting > 0 {
                std::thread::yield_now();
            } else {
                return;
            }
        }
    }

    fn take_block(&self) -> Option<usize> {
        let advance = |next| (next < self.blocks).then_some(next + 1);
        self.next.fetch_update(Relaxed, Relaxed, advance).ok()
    }

    /// Takes the block's vertices from the output, and records where its paths begin. If the
    /// block failed or does not fit, sets `wanted` instead.
    fn take_slice(&self, plan: &mut BlockPlan) -> Option<VertexSlice<'a, T>> {
        let allocator = &mut *self.allocator.lock().unwrap_or_else(PoisonError::into_inner);
        if plan.error.is_some() || plan.vertex_count() > allocator.spare.len() {
            allocator.wanted = plan.error.take().map_or(Ok(plan.vertex_count()), Err);
            return None;
        }
        Some(allocator.spare.take(plan.vertex_count(), path_starts(plan, &mut allocator.paths)))
    }
}

/// Takes the paths that begin in a block off `paths`, and gives each one's first vertex in the block.
#[inline(always)]
fn path_starts(plan: &BlockPlan, paths: &mut &[PathRecord]) -> impl Iterator<Item = usize> {
    let in_block = |path: &PathRecord| (path.first_curve as usize) < plan.range.curves.end;
    let count = match paths.last().is_some_and(in_block) {
        true => paths.len(),
        false => paths.iter().take_while(|path| in_block(path)).count(),
    };
    let begun = paths.split_off(..count).unwrap_or_default().iter();
    begun.map(|path| plan.vertex_of(path.first_point as usize, path.first_nonlinear as usize))
}

/// Stops the other threads if this one panics, since they would wait for its turn for ever.
struct StopOnPanic<'a>(&'a AtomicBool);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Relaxed);
        }
    }
}
