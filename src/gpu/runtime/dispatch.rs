//! Lists of dispatches that can be recorded again and again.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::ops::Range;

use bytemuck::Pod;
use wgpu::BufferUsages;

use super::kernel::Kernel;
use super::structs::WORKGROUP;
use super::{Binding, Buffer, Context, MAX_WORK, Source, bind_words};
use crate::error::Error;

/// How many invocations a dispatch has.
pub(crate) enum Size {
    Direct(usize),
    /// A shader has written the three workgroup counts at this word of a buffer.
    Indirect(wgpu::Buffer, usize),
}

/// Dispatches in order, and the shaders compiled for them. [`clear`](Self::clear) the list,
/// [`add`](Self::add) each dispatch, [`upload`](Self::upload) once, and then
/// [`record`](Self::record) as often as wanted.
pub(crate) struct DispatchList {
    context: Context,
    kernels: HashMap<Source, Kernel>,
    /// Buffers, and how many of their first words are set to zero before the first dispatch.
    zeroed: Vec<(wgpu::Buffer, usize)>,
    dispatches: Vec<(wgpu::ComputePipeline, wgpu::BindGroup, Size)>,
    /// The dispatches at which a further submission begins, and the work since the last of them.
    breaks: Vec<usize>,
    work: usize,
    /// The uniforms of all dispatches, and the pages of `page_words` each that they are uploaded to.
    uniforms: Vec<u32>,
    pages: Vec<Buffer>,
    page_words: usize,
}

impl DispatchList {
    pub fn new(context: &Context) -> Self {
        let (kernels, zeroed, dispatches, breaks, work, uniforms, pages) = Default::default();
        let (context, page_words) = (context.clone(), 1 << context.max_words.ilog2().min(12));
        Self { context, kernels, zeroed, dispatches, breaks, work, uniforms, pages, page_words }
    }

    pub fn context(&self) -> &Context {
        &self.context
    }

    /// Empties the list, and keeps the compiled shaders.
    pub fn clear(&mut self) {
        self.zeroed.clear();
        self.dispatches.clear();
        self.breaks.clear();
        self.work = 0;
        self.uniforms.clear();
    }

    /// Says how many interpolations the next dispatch takes. It begins a new submission, if it would
    /// take the present one past [`MAX_WORK`].
    pub fn expect_work(&mut self, work: usize) {
        if self.work > 0 && self.work.saturating_add(work) > MAX_WORK {
            self.breaks.push(self.dispatches.len());
            self.work = 0;
        }
        self.work += work;
    }

    /// For a job that submits the list itself: makes each submission but the last, and returns those
    /// and the encoder of the last.
    pub fn submit_in_parts(&self) -> (Vec<wgpu::SubmissionIndex>, wgpu::CommandEncoder) {
        let encode = |range| {
            let mut encoder = self.context.encoder();
            self.record_range(range, &mut encoder, None);
            encoder
        };
        let starts = [&[0], &self.breaks[..]].concat();
        let submit =
            |ends: &[usize]| self.context.queue.submit([encode(ends[0]..ends[1]).finish()]);
        (starts.windows(2).map(submit).collect(), encode(starts[self.breaks.len()]..self.len()))
    }

    /// Sets the first `words` of a buffer to zero, each time before the dispatches run.
    pub fn zero(&mut self, buffer: &Buffer, words: usize) {
        self.zeroed.push((buffer.raw.clone(), words));
    }

    /// Adds a dispatch, and compiles its shader if that is new. The shader's variable `params` gets
    /// `params`, and each of its other resources the one of `bindings` that has its name.
    pub fn add(
        &mut self,
        source: Source,
        params: &impl Pod,
        size: Size,
        bindings: &[Binding],
    ) -> Result<(), Error> {
        let (context, limit) = (&self.context, self.context.max_invocations());
        if matches!(size, Size::Direct(invocations) if invocations > limit) {
            return Err(Error::Device(format!(
                "a dispatch is past its limit of {limit} invocations"
            )));
        }
        #[cfg(test)]
        crate::internal_tests::modes::note_dispatch(&source, &size, self.work);
        let kernel = match self.kernels.entry(source) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let kernel = context.catch(|| Kernel::compile(context, new.key()))?;
                new.insert(kernel)
            }
        };
        // A power of two of words, so that no uniform lies across the end of a page.
        let words = size_of_val(params).max(context.uniform_alignment).next_power_of_two() / 4;
        let start = self.uniforms.len().next_multiple_of(words);
        self.uniforms.resize(start, 0);
        self.uniforms.extend_from_slice(bytemuck::cast_slice(std::slice::from_ref(params)));
        let (page, usage) =
            (start / self.page_words, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        if page == self.pages.len() {
            let create = || Ok(Buffer::new(context, "uniforms", usage, self.page_words));
            self.pages.push(context.catch(create)?);
        }
        let uniform = bind_words("params", &self.pages[page].raw, start % self.page_words, words);
        // A variable that is given nothing is left out, and wgpu's validation names it.
        let entry = |(name, binding): &(String, u32)| {
            let (_, resource) = bindings.iter().chain([&uniform]).find(|given| given.0 == name)?;
            Some(wgpu::BindGroupEntry { binding: *binding, resource: resource.clone() })
        };
        let entries: &Vec<_> = &kernel.bindings.iter().filter_map(entry).collect();
        let (label, layout) = (Some("casteljau"), &kernel.layout);
        let bound =
            context.device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout, entries });
        self.dispatches.push((kernel.pipeline.clone(), bound, size));
        Ok(())
    }

    /// How many dispatches there are.
    pub fn len(&self) -> usize {
        self.dispatches.len()
    }

    /// Makes the direct dispatches from index `first` on take their workgroup counts from `gates`, so
    /// that a shader can switch them off. Returns the counts, four words for each.
    pub fn gate(&mut self, first: usize, gates: &Buffer) -> Vec<[u32; 4]> {
        let mut counts = Vec::new();
        for (_, _, size) in &mut self.dispatches[first..] {
            if let Size::Direct(invocations) = *size {
                let [x, y] = workgroups(&self.context, invocations);
                *size = Size::Indirect(gates.raw.clone(), 4 * counts.len());
                counts.push([x, y, 1, 0]);
            }
        }
        counts
    }

    /// Uploads the uniforms. They land before every command of the next submission.
    pub fn upload(&mut self) -> Result<(), Error> {
        let mut pages = self.pages.iter_mut().zip(self.uniforms.chunks(self.page_words));
        pages.try_for_each(|(page, words)| page.upload(words))
    }

    pub fn record(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) {
        self.record_range(0..self.len(), encoder, timestamp_writes);
    }

    /// Records these of the dispatches. The buffers are set to zero along with the first.
    fn record_range(
        &self,
        range: Range<usize>,
        encoder: &mut wgpu::CommandEncoder,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) {
        for (buffer, words) in self.zeroed.iter().filter(|_| range.start == 0) {
            encoder.clear_buffer(buffer, 0, Some(*words as u64 * 4));
        }
        let descriptor = wgpu::ComputePassDescriptor { label: Some("casteljau"), timestamp_writes };
        let mut pass = encoder.begin_compute_pass(&descriptor);
        for (pipeline, bind_group, size) in &self.dispatches[range] {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(0, bind_group, &[]);
            match size {
                Size::Direct(0) => {}
                Size::Direct(invocations) => {
                    let [x, y] = workgroups(&self.context, *invocations);
                    pass.dispatch_workgroups(x, y, 1);
                }
                Size::Indirect(buffer, at) => {
                    pass.dispatch_workgroups_indirect(buffer, *at as u64 * 4)
                }
            }
        }
    }
}

/// The workgroups in a row, and the rows, that hold this many invocations.
fn workgroups(context: &Context, invocations: usize) -> [u32; 2] {
    let (all, row) = (invocations.div_ceil(WORKGROUP) as u32, context.grid[0]);
    [all.min(row), all.div_ceil(row)]
}
