//! Sizes the buffers of a `GpuFlattener` for its input, and lists the dispatches of a frame.

use super::GpuFlattener;
use super::input::{Input, Placement};
use crate::error::Error;
use crate::geometry::rounding::{OF_FRAME, UNIT_F32, of_certificate};
use crate::gpu::curves::groups::Group;
use crate::gpu::curves::shape::{Shape, Target};
use crate::gpu::curves::slices::SlicedStage;
use crate::gpu::curves::stages::{FlattenStages, StageJob};
use crate::gpu::runtime::structs::{
    CurveParams, DRAW_LINES, DRAW_POINTS, DRAW_QUADS, DRAW_WORDS, MAX_SEGMENTS, STATUS_SEGMENTS,
    STATUS_VERTICES, STATUS_WORDS,
};
use crate::gpu::runtime::{Binding, DispatchList, Source, bind_words};
use crate::options::Strategy;

/// The segments expected of each curve whose size on the screen the host does not know, until the
/// caller reserves more.
const GUESSED_SEGMENTS: f64 = 32.0;

/// Under a camera, the segments expected besides of the few curves that fill the screen.
const GUESSED_CLOSE_SEGMENTS: f64 = 4096.0;

impl GpuFlattener {
    pub(super) fn set_up(&mut self, mut input: Input) -> Result<(), Error> {
        let paths = input.path_ends.len();
        let least = input.known_counts().map_or(input.groups.curves + paths, |[count, _]| count);
        input.check_capacity(&self.context, least)?;
        if let Some(budget) = input.budget.filter(|budget| *budget < least) {
            let problem = format!(
                "must be at least the {least} vertices that these curves always have, not {budget}"
            );
            return Err(Error::argument("budget", problem));
        }
        let most = input.max_capacity(&self.context);
        input.budget = input.budget.map(|budget| budget.min(most));
        let guess = least.saturating_add(self.guess_segments(&input) as usize);
        let wanted = input.budget.unwrap_or(guess).max(self.reserved).min(most);
        self.vertices.reserve(wanted * input.dimension)?;
        self.capacity = (self.vertices.words() / input.dimension).min(most);
        if input.parameters {
            // A one-call job makes a submission for each slice, so it takes little of an earlier job's room.
            self.capacity = self.capacity.min(wanted.saturating_mul(8));
        }
        self.indices.reserve(2 * self.capacity)?;
        self.offsets.reserve(paths + 1)?;
        let mut job = StageJob {
            strategy: Strategy::Fewest,
            target: input.target(),
            vertices: input.budget.unwrap_or(self.capacity),
            budgeted: input.budget.is_some(),
            parameters: input.parameters,
        };
        match input.placement {
            Placement::Steps(steps) => self.upload_steps(&input, steps)?,
            Placement::Tolerance(_, strategy) => job.strategy = strategy,
            Placement::Pixels(_, camera) => {
                self.camera.upload(&[camera.with_host_error(input.host_error)])?;
            }
        }
        if input.known_counts().is_none() {
            self.stages.reserve(&input.groups, job)?;
            self.upload_paths(&[0])?;
        }
        self.list_dispatches(&input)?;
        self.input = Some(input);
        self.upload_transform()
    }

    /// How many segments to make room for, besides one for each curve.
    fn guess_segments(&self, input: &Input) -> f64 {
        let curves = input.groups.curves as f64;
        let guess = match (input.placement, input.wang_sum) {
            (Placement::Steps(_), _) => return 0.0,
            (Placement::Pixels(..), _) => GUESSED_SEGMENTS * curves + GUESSED_CLOSE_SEGMENTS,
            (_, Some(sum)) => sum / f64::from(input.transform(self.transform).tolerance).sqrt(),
            (_, None) => GUESSED_SEGMENTS * curves,
        };
        // A curve gets no more segments than rounding allows, however small the tolerance.
        (1.25 * guess).min(f64::from(MAX_SEGMENTS / 2) * curves) + 64.0
    }

    fn list_dispatches(&mut self, input: &Input) -> Result<(), Error> {
        let (list, texture) = (&mut self.list, self.control_points.view());
        let control_points = match &input.buffer {
            Some((buffer, words)) => bind_words("control_points", buffer, 0, *words),
            None => ("control_points", wgpu::BindingResource::TextureView(&texture)),
        };
        let own = [
            control_points,
            self.entries.bind("entries"),
            self.transform_uniform.bind("transform"),
            self.camera.bind("camera"),
            self.vertices.bind("vertices"),
            self.indices.bind("indices"),
            self.offsets.bind("path_offsets"),
            self.indirect.bind("draws"),
        ];
        let stages = &self.stages;
        let (bindings, paths) = (stages.bindings(&own), input.path_ends.len());
        list.clear();
        // The host has checked a batch, and the first stage over other curves checks those.
        let unchecked = |group: &&Group| {
            input.buffer.is_some() && (group.shape.degree == 1 || input.known_counts().is_some())
        };
        for group @ Group { shape, .. } in input.groups.groups.iter().filter(unchecked) {
            let source = shape.source("frame/validate.wgsl", Some(Target::Frame(input.storage)));
            group.per_curve(source, shape.reading_work()).add(list, &group.params, &bindings)?;
        }
        if let Placement::Steps(steps) = input.placement {
            let in_order = input.groups.groups.len() == 1 && input.groups.curves == paths;
            for Group { shape, params } in &input.groups.groups {
                let source = shape.source("frame/evaluate.wgsl", Some(input.target()));
                let (source, work) = (source.with("IN_ORDER", in_order), shape.work());
                let invocations = params.curves as usize * (steps + 1);
                let params = params.with_samples(steps + 1, steps);
                let params = CurveParams { vertices: invocations as u32, ..params };
                SlicedStage::new(source, invocations, work).add(list, &params, &bindings)?;
            }
        }
        if input.known_counts().is_some() || paths == 0 {
            list.zero(&stages.refinements, STATUS_WORDS);
            return list.upload();
        }
        stages.add_clearing(list);
        let add_round = |list: &mut _| add_segments(stages, list, input.target(), &own);
        add_round(list)?;
        if let Some(budget) = input.budget {
            let inner_vertices = budget - input.groups.curves - paths;
            super::budget::add_rounds(stages, list, &mut self.gates, inner_vertices, add_round)?;
        }
        stages.add_counting(list, &own)?;
        stages.add_frame_emission(list, &own, input.storage, self.capacity)?;
        let (vertices, curves) = (self.capacity as u32, paths as u32);
        let params = CurveParams { vertices, curves, ..stages.shared };
        let source = Source::new("frame/finish.wgsl");
        SlicedStage::new(source, paths, 0).add(list, &params, &bindings)?;
        list.upload()
    }

    /// Uploads all of a frame in equal steps but its vertices, since the host knows the counts.
    fn upload_steps(&mut self, input: &Input, steps: usize) -> Result<(), Error> {
        let ends =
            input.path_ends.iter().zip(1..).map(|(curves, paths)| curves * steps as u32 + paths);
        let offsets: Vec<u32> = std::iter::once(0).chain(ends).collect();
        let starts = offsets.windows(2).flat_map(|ends| ends[0]..ends[1] - 1);
        self.indices.upload(&starts.map(|vertex| [vertex, vertex + 1]).collect::<Vec<_>>())?;
        let mut status = [0; STATUS_WORDS];
        status[STATUS_VERTICES] = offsets[offsets.len() - 1];
        status[STATUS_SEGMENTS] = (input.groups.curves * steps) as u32;
        self.status.upload(&status)?;
        self.upload_paths(&offsets)
    }

    /// Uploads each path's first vertex and then the number of vertices, and the draw arguments
    /// that follow from those. With `[0]` nothing is drawn until a shader writes its own counts.
    pub(super) fn upload_paths(&mut self, offsets: &[u32]) -> Result<(), Error> {
        let (vertices, paths) = (offsets[offsets.len() - 1], offsets.len() as u32 - 1);
        let mut words = [0; DRAW_WORDS];
        words[DRAW_LINES..][..2].copy_from_slice(&[2 * (vertices - paths), 1]);
        words[DRAW_POINTS..][..2].copy_from_slice(&[vertices, 1]);
        words[DRAW_QUADS..][..2].copy_from_slice(&[6, vertices - paths]);
        self.indirect.upload(&words)?;
        self.offsets.upload(offsets)
    }

    pub(super) fn upload_transform(&mut self) -> Result<(), Error> {
        let transform = self.input.as_ref().map(|input| input.transform(self.transform));
        self.transform_uniform.upload(transform.as_slice())
    }
}

/// Adds the stages that go from the caller's control points to certified segments.
fn add_segments(
    stages: &FlattenStages,
    list: &mut DispatchList,
    target: Target,
    own: &[Binding],
) -> Result<(), Error> {
    let bindings = stages.bindings(own);
    // Under a camera each segment is cut from the control points, so there are no local curves.
    let localized = |group: &&Group| group.shape.degree > 1 && !target.has_camera();
    for group @ Group { shape, .. } in stages.groups.iter().filter(localized) {
        let source = localize(*shape, target);
        group.per_curve(source, shape.reading_work()).add(list, &group.params, &bindings)?;
    }
    stages.add_segments(list, own)
}

/// The stage that takes a frame's curves into their local origin and scale. Its rounding bounds
/// are multiples of a largest coordinate, which a length exceeds by up to √dimension.
pub(crate) fn localize(shape: Shape, target: Target) -> Source {
    let Shape { degree, dimension, rational } = shape;
    let unit = UNIT_F32 * (dimension as f64).sqrt();
    shape
        .source("frame/localize.wgsl", Some(target))
        .with("SPATIAL", dimension.min(3))
        .with_real(
            "EXTENT_ROUNDING",
            unit * (of_certificate(degree, dimension, rational) + OF_FRAME),
        )
        // Once for the control points that are uploaded, and once for the vertex that is stored.
        .with_real("OFFSET_ROUNDING", unit * 2.0)
}
