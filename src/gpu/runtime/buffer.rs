//! Buffers of 32-bit words that grow by doubling.

use bytemuck::Pod;
use wgpu::{BindingResource, BufferBinding, BufferUsages};

use super::Context;
use crate::error::Error;

/// A resource, and the name of the shader's variable that it is bound to.
pub(crate) type Binding<'a> = (&'static str, BindingResource<'a>);

/// Binds the words from `start` on, as far as `words` of them, to the variable `name`.
pub(crate) fn bind_words<'a>(
    name: &'static str,
    buffer: &'a wgpu::Buffer,
    start: usize,
    words: usize,
) -> Binding<'a> {
    let (offset, size) = (start as u64 * 4, (words as u64 * 4).try_into().ok());
    (name, BindingResource::Buffer(BufferBinding { buffer, offset, size }))
}

pub(crate) struct Buffer {
    pub raw: wgpu::Buffer,
    context: Context,
    /// What the buffer holds, as a plural for messages.
    label: &'static str,
}

impl Buffer {
    /// A storage buffer that can be copied to and from.
    pub fn storage(context: &Context, label: &'static str) -> Self {
        Self::storage_and(context, label, BufferUsages::empty())
    }

    /// A storage buffer with further uses.
    pub fn storage_and(context: &Context, label: &'static str, usage: BufferUsages) -> Self {
        let storage = BufferUsages::STORAGE | BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
        Self::new(context, label, usage | storage, 16)
    }

    pub fn new(context: &Context, label: &'static str, usage: BufferUsages, words: usize) -> Self {
        let (name, size) = (format!("casteljau {label}"), words as u64 * 4);
        #[cfg(test)]
        let usage = crate::internal_tests::modes::usage_or_invalid(usage);
        let descriptor =
            wgpu::BufferDescriptor { label: Some(&name), size, usage, mapped_at_creation: false };
        Self { raw: context.device.create_buffer(&descriptor), context: context.clone(), label }
    }

    pub fn words(&self) -> usize {
        (self.raw.size() / 4) as usize
    }

    /// Binds the whole buffer to the shader's variable of this name.
    pub fn bind(&self, name: &'static str) -> Binding<'_> {
        (name, self.raw.as_entire_binding())
    }

    /// Makes the buffer at least `words` long. Its contents are undefined afterwards: no stage may
    /// read a word that its own job has not written.
    pub fn reserve(&mut self, words: usize) -> Result<(), Error> {
        let most = self.context.max_words;
        if words > most {
            let (label, bytes, limit) = (self.label, (words as u64).saturating_mul(4), most * 4);
            let cause =
                format!("the {label} take {bytes} bytes, past its limit of {limit} for a buffer");
            return Err(Error::Device(cause));
        } else if words > self.words() {
            let words = words.max(2 * self.words()).next_multiple_of(4).min(most);
            // A buffer that found no memory is invalid for good, so the old one stays in its place.
            let (context, usage) = (&self.context, self.raw.usage());
            *self = context.catch(|| Ok(Self::new(context, self.label, usage, words)))?;
        }
        #[cfg(test)]
        crate::internal_tests::modes::fill_with_rubbish(&self.context.queue, &self.raw);
        Ok(())
    }

    /// Makes the buffer begin with `values`. They are written before the next submission.
    pub fn upload<V: Pod>(&mut self, values: &[V]) -> Result<(), Error> {
        self.reserve(size_of_val(values) / 4)?;
        if !values.is_empty() {
            self.context.queue.write_buffer(&self.raw, 0, bytemuck::cast_slice(values));
        }
        Ok(())
    }
}

/// The buffers of a stage that needs no other stage's results.
pub(crate) struct StageBuffers {
    pub tasks: Buffer,
    pub inputs: Buffer,
    pub output: Buffer,
}

impl StageBuffers {
    /// `label` and `usage` are the output's.
    pub fn new(context: &Context, label: &'static str, usage: BufferUsages) -> Self {
        let [tasks, inputs] = ["tasks", "inputs"].map(|label| Buffer::storage(context, label));
        Self { tasks, inputs, output: Buffer::storage_and(context, label, usage) }
    }
}
