//! The buffers and dispatches that flatten to a tolerance, for the host and for a frame alike.
//! `shaders/README.md` shows the stages in order, and what each buffer holds.

use std::ops::Range;

use wgpu::BufferUsages;

use super::groups::{CurveGroups, Group};
use super::shape::{Shape, Target};
use super::slices::{SlicedStage, slice_size};
use crate::error::Error;
use crate::gpu::runtime::structs::{CurveParams, MAX_SEGMENTS, STATUS_WORDS};
use crate::gpu::runtime::{Binding, Buffer, Context, DispatchList, Size, Source, bind_words, scan};
use crate::options::Strategy;

/// Tiles for each curve. With more segments than tiles, finding a segment's curve takes some steps.
const TILES: usize = 8;

/// Past this many tiles, curves get fewer, down to one each.
const MANY_TILES: usize = 1 << 21;

/// The words of a `SegmentDispatch` in `shaders/include/segment.wgsl`, of one set of dispatch
/// arguments, and of a slice's four sets, which `shaders/curves/index_segments.wgsl` describes.
const HEADER_WORDS: usize = 4;
const ARGUMENT_WORDS: usize = 4;
const SLICE_WORDS: usize = 4 * ARGUMENT_WORDS;

/// The words of segment tables that a frame has room for, however few its vertices. They let a small
/// frame that overflows count its vertices exactly.
const LEAST_TABLE_WORDS: usize = 1 << 18;

/// Under a camera, the most words of a table for each of its segments: a piece of one segment.
const PIECE_WORDS: usize = 3;

/// What the stages are laid out for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StageJob {
    pub strategy: Strategy,
    pub target: Target,
    /// The most vertices that may refine segments. In a frame, the most vertices of all.
    pub vertices: usize,
    /// Whether a frame of more vertices is counted again, so that their exact number is not needed.
    pub budgeted: bool,
    /// Whether, under a camera, each segment's first index is replaced by the t at its start.
    pub parameters: bool,
}

impl StageJob {
    pub fn of_host(strategy: Strategy, parameters: bool, nodes: usize) -> Self {
        let target = Target::Host { parameters };
        Self { strategy, target, vertices: nodes, budgeted: false, parameters: false }
    }

    /// The words for the segment tables. A frame has as many as its vertices can need.
    fn table_words(&self, groups: &[Group]) -> usize {
        let cells = |group: &Group| group.params.curves as usize * group.shape.cells(self.strategy);
        let all_cells = groups.iter().map(cells).sum();
        match self.target {
            Target::Host { .. } => all_cells,
            Target::Frame(_) => self.vertices.max(LEAST_TABLE_WORDS).min(all_cells),
            Target::Camera(_) => (PIECE_WORDS * self.vertices).max(LEAST_TABLE_WORDS),
        }
    }

    /// How many slices a stage over a group's segments has, and the segments of each. The host keeps
    /// the chunks of a one-call job small enough for one.
    fn slices(&self, context: &Context, group: &Group) -> [usize; 2] {
        if self.target.storage().is_none() {
            return [1, context.max_invocations()];
        }
        let most = (group.params.curves as usize).saturating_mul(2 * MAX_SEGMENTS as usize);
        let size = slice_size(context, group.shape.segment_work());
        [most.min(self.vertices).div_ceil(size), size]
    }
}

pub(crate) struct FlattenStages {
    context: Context,
    pub local_curves: Buffer,
    pub offsets: Buffer,
    /// It begins with the status words.
    pub refinements: Buffer,
    pub proposals: Buffer,
    records: Buffer,
    pub dispatches: Buffer,
    /// The groups and the job that the buffers were last laid out for.
    pub groups: Vec<Group>,
    job: StageJob,
    /// How many words of `dispatches` they take.
    pub dispatch_words: usize,
    /// The fields of their uniforms that are the same for all groups.
    pub shared: CurveParams,
}

impl FlattenStages {
    pub fn new(context: &Context) -> Self {
        let usage = BufferUsages::INDIRECT | BufferUsages::UNIFORM;
        Self {
            context: context.clone(),
            local_curves: Buffer::storage(context, "curves"),
            offsets: Buffer::storage(context, "offsets"),
            refinements: Buffer::storage(context, "refined segments"),
            proposals: Buffer::storage(context, "proposed segments"),
            records: Buffer::storage(context, "curve records"),
            dispatches: Buffer::storage_and(context, "dispatches", usage),
            groups: Vec::new(),
            job: StageJob::of_host(Strategy::Fewest, false, 0),
            dispatch_words: 0,
            shared: CurveParams::default(),
        }
    }

    /// The most words that a curve takes in any one buffer.
    pub fn words_per_curve(shape: Shape, strategy: Strategy) -> usize {
        shape.local_words().max(4 + TILES + shape.cells(strategy))
    }

    /// The words that a group takes in `dispatches`, so that its part can be bound as a uniform.
    pub fn words_per_group(&self, slices: usize) -> usize {
        (HEADER_WORDS + slices * SLICE_WORDS).next_multiple_of(self.context.uniform_alignment / 4)
    }

    /// Lays the buffers out for these curves.
    pub fn reserve(&mut self, all: &CurveGroups, job: StageJob) -> Result<(), Error> {
        let max_words = self.context.max_words;
        let tiles = (TILES * all.curves).min(MANY_TILES).max(all.curves).max(1);
        let tiles_start = scan::words(all.curves);
        let tables_start = tiles_start + tiles + all.curves;
        let tables = job.table_words(&all.groups).min(max_words.saturating_sub(tables_start));
        let first_node = STATUS_WORDS / 2 + all.curves;
        let nodes = if job.strategy == Strategy::Fewest { job.vertices } else { 0 };
        let nodes = nodes.min((max_words / 2).saturating_sub(first_node));
        self.shared = CurveParams {
            all_curves: all.curves as u32,
            tiles_start: tiles_start as u32,
            tiles: tiles as u32,
            heads_start: (tiles_start + tiles) as u32,
            tables_start: tables_start as u32,
            table_capacity: tables as u32,
            first_node: first_node as u32,
            node_capacity: nodes as u32,
            max_segments: if job.budgeted { job.vertices as u32 } else { u32::MAX },
            parameters: job.parameters.into(),
            ..CurveParams::default()
        };
        (self.job, self.dispatch_words) = (job, 0);
        self.groups.clear();
        for group @ Group { shape, params } in &all.groups {
            let [slices, slice_size] = job.slices(&self.context, group);
            let params = CurveParams {
                first_curve: params.first_curve,
                curves: params.curves,
                local_start: params.local_start,
                control_start: params.control_start,
                dispatch_start: self.dispatch_words as u32,
                slices: slices as u32,
                slice_size: slice_size as u32,
                ..self.shared
            };
            self.groups.push(Group { shape: *shape, params });
            self.dispatch_words += self.words_per_group(slices);
        }
        self.local_curves.reserve(if job.target.has_camera() { 0 } else { all.local_words })?;
        self.proposals.reserve(tables_start + tables)?;
        self.offsets.reserve(tiles_start)?;
        self.refinements.reserve(2 * (first_node + nodes))?;
        self.records.reserve(4 * all.curves)?;
        self.dispatches.reserve(self.dispatch_words)
    }

    /// The stages' own buffers, and `others`.
    pub fn bindings<'a>(&'a self, others: &[Binding<'a>]) -> Vec<Binding<'a>> {
        let own = [
            self.local_curves.bind("local_curves"),
            self.offsets.bind("offsets"),
            self.refinements.bind("refinements"),
            self.proposals.bind("proposals"),
            self.records.bind("records"),
            self.dispatches.bind("dispatches"),
        ];
        [&own, others].concat()
    }

    /// Sets to zero the status, and the counts of proposed segments, which stay zero for lines.
    pub fn add_clearing(&self, list: &mut DispatchList) {
        list.zero(&self.refinements, STATUS_WORDS);
        list.zero(&self.proposals, self.shared.all_curves as usize + 1);
    }

    /// Adds the stages that propose segments and certify them.
    pub fn add_segments(&self, list: &mut DispatchList, others: &[Binding]) -> Result<(), Error> {
        let (bindings, StageJob { strategy, target, .. }) = (self.bindings(others), self.job);
        for group @ Group { shape, .. } in self.nonlinear() {
            let work = shape.proposing_work(strategy, target);
            self.add_per_curve(list, shape.propose(strategy, target), work, group, &bindings)?;
        }
        scan::add(list, &self.proposals, self.shared.all_curves as usize)?;
        for group in self.nonlinear() {
            let source = Source::new("curves/index_segments.wgsl");
            self.add_per_curve(list, source, 1, group, &bindings)?;
        }
        for Group { shape, params } in self.nonlinear().filter(|_| strategy == Strategy::Fewest) {
            for (kind, &arithmetic) in shape.arithmetics(target).iter().enumerate() {
                let source = shape.certify(target, arithmetic);
                self.add_per_segment(list, &source, kind, params, &bindings)?;
            }
        }
        Ok(())
    }

    /// Adds the stages that then leave each curve's first vertex in `offsets`.
    pub fn add_counting(&self, list: &mut DispatchList, others: &[Binding]) -> Result<(), Error> {
        let bindings = self.bindings(others);
        for group in &self.groups {
            let source = group.shape.count_vertices(self.job.target);
            self.add_per_curve(list, source, 1, group, &bindings)?;
        }
        scan::add(list, &self.offsets, self.shared.all_curves as usize)
    }

    /// Adds the stages that write this range of the counted vertices.
    pub fn add_emission(
        &self,
        list: &mut DispatchList,
        others: &[Binding],
        range: Range<usize>,
    ) -> Result<(), Error> {
        let (bindings, StageJob { strategy, target, .. }) = (self.bindings(others), self.job);
        let (first_vertex, vertices) = (range.start as u32, range.len() as u32);
        for &Group { shape, params } in &self.groups {
            let params = CurveParams { first_vertex, vertices, ..params };
            let (source, work) = (shape.locate_vertices(target), shape.reading_work());
            self.add_per_curve(list, source, work, &Group { shape, params }, &bindings)?;
            let arithmetics = if shape.degree > 1 { shape.arithmetics(target) } else { &[] };
            for (kind, &arithmetic) in (2..).zip(arithmetics) {
                let source = shape.emit(strategy, target, arithmetic);
                self.add_per_segment(list, &source, kind, &params, &bindings)?;
            }
        }
        Ok(())
    }

    fn nonlinear(&self) -> impl Iterator<Item = &Group> {
        self.groups.iter().filter(|group| group.shape.degree > 1)
    }

    /// Adds a stage with one invocation for each curve of a group, each of which does this much work.
    pub fn add_per_curve(
        &self,
        list: &mut DispatchList,
        source: Source,
        work: usize,
        Group { params, .. }: &Group,
        bindings: &[Binding],
    ) -> Result<(), Error> {
        let stage = SlicedStage { source, invocations: params.curves as usize, work };
        stage.add(&self.context, list, params, bindings)
    }

    /// Adds a stage with one invocation for each proposed segment of a group. `kind` says which of
    /// a slice's four sets of arguments it takes.
    fn add_per_segment(
        &self,
        list: &mut DispatchList,
        source: &Source,
        kind: usize,
        params: &CurveParams,
        bindings: &[Binding],
    ) -> Result<(), Error> {
        let (buffer, start) = (&self.dispatches.raw, params.dispatch_start as usize);
        let bindings = [bindings, &[bind_words("dispatch", buffer, start, HEADER_WORDS)]].concat();
        (0..params.slices).try_for_each(|slice| {
            let params = CurveParams { first_invocation: slice * params.slice_size, ..*params };
            let at = start + HEADER_WORDS + slice as usize * SLICE_WORDS + kind * ARGUMENT_WORDS;
            list.add(source.clone(), &params, Size::Indirect(buffer.clone(), at), &bindings)
        })
    }
}
