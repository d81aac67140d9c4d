//! The buffers and dispatches that flatten to a tolerance, for the host and for a frame alike.
//! `shaders/README.md` shows the stages in order, and what each buffer holds.

use std::ops::Range;

use wgpu::BufferUsages;

use super::groups::{CurveGroups, Group};
use super::shape::{Arithmetic, Shape, Storage, Target};
use super::slices::{SlicedStage, max_slice};
use crate::error::Error;
use crate::gpu::runtime::structs::{CurveParams, MAX_SEGMENTS, PIECE_WORDS, STATUS_WORDS};
use crate::gpu::runtime::{Binding, Buffer, Context, DispatchList, Size, Source, bind_words, scan};
use crate::options::Strategy;

/// Tiles for each curve. With more segments than tiles, finding a segment's curve takes some steps.
const TILES: usize = 8;

/// Past this many tiles, curves get fewer, down to one each.
const MANY_TILES: usize = 1 << 21;

/// The words of a `SegmentDispatch` in `shaders/include/segment.wgsl`, of one set of dispatch
/// arguments, and of a slice's four sets, which `shaders/curves/index_segments.wgsl` describes.
const HEADER_WORDS: usize = 8;
const ARGUMENT_WORDS: usize = 4;
const SLICE_WORDS: usize = 4 * ARGUMENT_WORDS;

/// The words of segment tables that a frame has room for, however few its vertices. They let a small
/// frame that overflows count its vertices exactly.
const LEAST_TABLE_WORDS: usize = 1 << 18;

/// The first of a slice's sets of arguments that certify, and that emit. The one for fixed point follows.
const CERTIFYING: usize = 0;
const EMITTING: usize = 2;

/// What one group of a one-call job emits in one step.
pub(crate) struct EmittedRange {
    /// The proposed segments to work on, counted within the group.
    pub segments: Range<u32>,
    /// The vertices to write, and the vertex of the buffer at which the first is stored.
    pub vertices: Range<u32>,
    pub output_start: u32,
}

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
            // A piece of one segment takes the most words for each.
            Target::Camera(_) => (PIECE_WORDS * self.vertices).max(LEAST_TABLE_WORDS),
        }
    }

    /// The most segments that a group's indirect slices must take. In a one-call job the group
    /// comes with an estimate.
    fn segment_capacity(&self, context: &Context, params: &CurveParams) -> usize {
        if self.target.storage().is_none() {
            let estimate = params.expected_segments as usize;
            return (estimate + MAX_SEGMENTS as usize).min(context.max_invocations());
        }
        (params.curves as usize).saturating_mul(2 * MAX_SEGMENTS as usize).min(self.vertices)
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
        for Group { shape, params } in &all.groups {
            let [max_float, max_fixed] = [Arithmetic::Float, Arithmetic::Fixed]
                .map(|arithmetic| max_slice(&self.context, 1, shape.segment_work(arithmetic)));
            let has_fixed = shape.arithmetics(job.target).contains(&Arithmetic::Fixed);
            let least = if has_fixed { max_fixed } else { max_float };
            let capacity = job.segment_capacity(&self.context, params);
            let slices = capacity.div_ceil(least);
            let params = CurveParams {
                first_curve: params.first_curve,
                curves: params.curves,
                local_start: params.local_start,
                control_start: params.control_start,
                dispatch_start: self.dispatch_words as u32,
                slices: slices as u32,
                expected_segments: capacity as u32,
                segment_capacity: (slices * least) as u32,
                max_slice: max_float as u32,
                max_fixed_slice: max_fixed as u32,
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
        for group @ Group { shape, .. } in self.nonlinear().filter(|_| target.has_camera()) {
            let (source, work) = (shape.find_pieces(target), shape.finding_work());
            group.per_curve(source, work).add(list, &group.params, &bindings)?;
        }
        for group @ Group { shape, params } in self.nonlinear() {
            let (source, work) =
                (shape.propose(strategy, target), shape.team_work(strategy, target));
            SlicedStage { lanes: shape.lanes(strategy, target), ..group.per_curve(source, work) }
                .add(list, params, &bindings)?;
        }
        scan::add(list, &self.proposals, self.shared.all_curves as usize)?;
        for group in self.nonlinear() {
            group.per_curve(target.index_segments(), 0).add(list, &group.params, &bindings)?;
        }
        for group @ Group { shape, .. } in self.nonlinear().filter(|_| strategy == Strategy::Fewest)
        {
            let source = |arithmetic| shape.certify(target, arithmetic);
            self.add_per_segment(list, source, CERTIFYING, group, &bindings)?;
        }
        Ok(())
    }

    /// Adds the stages that then leave each curve's first vertex in `offsets`.
    pub fn add_counting(&self, list: &mut DispatchList, others: &[Binding]) -> Result<(), Error> {
        let bindings = self.bindings(others);
        for group in &self.groups {
            let source = group.shape.count_vertices(self.job.target);
            group.per_curve(source, 0).add(list, &group.params, &bindings)?;
        }
        scan::add(list, &self.offsets, self.shared.all_curves as usize)
    }

    /// Adds the stages that write the counted vertices of a frame, as far as its buffers hold them.
    pub fn add_frame_emission(
        &self,
        list: &mut DispatchList,
        others: &[Binding],
        storage: Storage,
        capacity: usize,
    ) -> Result<(), Error> {
        let (bindings, StageJob { strategy, target, .. }) = (self.bindings(others), self.job);
        for &Group { shape, params } in &self.groups {
            let group =
                Group { shape, params: CurveParams { vertices: capacity as u32, ..params } };
            let (source, work) = (shape.locate_vertices(storage), shape.reading_work());
            group.per_curve(source, work).add(list, &group.params, &bindings)?;
            if shape.degree > 1 {
                let source = |arithmetic| shape.emit(strategy, target, arithmetic);
                self.add_per_segment(list, source, EMITTING, &group, &bindings)?;
            }
        }
        Ok(())
    }

    /// Adds the stages that write a range of each group's counted vertices, in a one-call job.
    pub fn add_host_emission(
        &self,
        list: &mut DispatchList,
        output: &Buffer,
        ranges: &[EmittedRange],
    ) -> Result<(), Error> {
        let StageJob { strategy, target, .. } = self.job;
        let groups = self.groups.iter().zip(ranges).filter(|(_, range)| !range.vertices.is_empty());
        for (Group { shape, params }, EmittedRange { segments, vertices, output_start }) in groups {
            let params = CurveParams {
                first_item: segments.start,
                first_vertex: vertices.start,
                vertices: vertices.len() as u32,
                output_start: *output_start,
                ..*params
            };
            let bindings = self.bindings(&[output.bind("vertices"), self.bind_header(&params)]);
            let source = shape.emit(strategy, target, Arithmetic::Float);
            SlicedStage::new(source, segments.len(), shape.work()).add(list, &params, &bindings)?;
        }
        Ok(())
    }

    fn nonlinear(&self) -> impl Iterator<Item = &Group> {
        self.groups.iter().filter(|group| group.shape.degree > 1)
    }

    /// Binds a group's `SegmentDispatch`.
    fn bind_header(&self, params: &CurveParams) -> Binding<'_> {
        bind_words("dispatch", &self.dispatches.raw, params.dispatch_start as usize, HEADER_WORDS)
    }

    /// Adds a stage with one invocation for each proposed segment of a group, in indirect slices and
    /// in each arithmetic. `first_set` says which of a slice's sets of arguments it takes.
    fn add_per_segment(
        &self,
        list: &mut DispatchList,
        source: impl Fn(Arithmetic) -> Source,
        first_set: usize,
        Group { shape, params }: &Group,
        bindings: &[Binding],
    ) -> Result<(), Error> {
        let bindings = [bindings, &[self.bind_header(params)]].concat();
        let arguments = params.dispatch_start as usize + HEADER_WORDS;
        for &arithmetic in shape.arithmetics(self.job.target) {
            let most = [params.max_slice, params.max_fixed_slice][arithmetic as usize];
            let expected = params.expected_segments.min(most) as usize;
            let set = arguments + (first_set + arithmetic as usize) * ARGUMENT_WORDS;
            for slice in 0..params.segment_capacity.div_ceil(most) {
                let at = set + slice as usize * SLICE_WORDS;
                let size = Size::Indirect(self.dispatches.raw.clone(), at);
                list.expect_work(expected * shape.segment_work(arithmetic));
                list.add(source(arithmetic), &CurveParams { slice, ..*params }, size, &bindings)?;
            }
        }
        Ok(())
    }
}
