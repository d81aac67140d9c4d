//! Formats numbers as text on all threads, and writes the text in order.

use std::io::{self, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::BUFFER_SIZE;
use crate::formats::Colour;
use crate::geometry::Scalar;
use crate::interrupt::checkpoint;

/// A thread formats a block of about this many vertices at a time.
const BLOCK: usize = 1 << 13;

/// A block of more vertices than this is written while it is formatted, and never held whole.
const MAX_BUFFERED: usize = 16 * BLOCK;

/// A text buffer that flushes to `out`, if there is one. The first I/O error is kept until the end.
pub(super) struct Text<'a> {
    bytes: Vec<u8>,
    out: Option<&'a mut dyn Write>,
    result: io::Result<()>,
}

impl Text<'_> {
    #[inline]
    pub fn put(&mut self, text: &str) -> &mut Self {
        self.bytes.extend_from_slice(text.as_bytes());
        self
    }

    /// Appends the shortest digits that read back to the same number of its type.
    #[inline]
    pub fn number<T: Scalar>(&mut self, value: T) -> &mut Self {
        let (mut buffer, value): (_, f64) = (zmij::Buffer::new(), value.into());
        let is_single = size_of::<T>() == size_of::<f32>();
        let digits = if is_single { buffer.format(value as f32) } else { buffer.format(value) };
        self.flush_above(BUFFER_SIZE).put(digits)
    }

    #[inline]
    pub fn integer(&mut self, value: usize) -> &mut Self {
        self.flush_above(BUFFER_SIZE).put(itoa::Buffer::new().format(value))
    }

    /// Appends `#rrggbb`.
    pub fn colour(&mut self, colour: Colour) -> &mut Self {
        self.put(&colour.to_string())
    }

    /// Appends each number, preceded by the separator.
    #[inline]
    pub fn numbers<T: Scalar>(&mut self, separator: &str, values: &[T]) -> &mut Self {
        values.iter().fold(self, |text, value| text.put(separator).number(*value))
    }

    #[inline]
    fn flush_above(&mut self, size: usize) -> &mut Self {
        if let Some(out) = self.out.as_mut().filter(|_| self.bytes.len() > size) {
            if self.result.is_ok() {
                self.result = out.write_all(&self.bytes);
            }
            self.bytes.clear();
        }
        self
    }
}

/// Writes the text that `emit` appends.
pub(super) fn write(out: &mut dyn Write, emit: impl FnOnce(&mut Text)) -> io::Result<()> {
    let mut text = Text { bytes: Vec::new(), out: Some(out), result: Ok(()) };
    emit(&mut text);
    text.flush_above(0);
    text.result
}

/// Writes the text that `emit` appends for each of `count` items, in order. `start(i)` is the
/// number of vertices before item i, and divides the work among threads.
pub(super) fn write_each(
    out: &mut dyn Write,
    count: usize,
    start: impl Fn(usize) -> usize,
    emit: impl Fn(&mut Text, usize) + Sync,
) -> io::Result<()> {
    let emit = |text: &mut Text, block: &Range<usize>| block.clone().for_each(|i| emit(text, i));
    let (mut blocks, mut first) = (Vec::new(), 0);
    for end in 1..=count {
        if end == count || start(end) - start(first) >= BLOCK {
            blocks.push(std::mem::replace(&mut first, end)..end);
        }
    }
    let is_buffered = |block: &Range<usize>| start(block.end) - start(block.start) <= MAX_BUFFERED;
    let mut buffers: Vec<Vec<u8>> = Vec::new();
    for run in blocks.chunk_by(|a, b| is_buffered(a) && is_buffered(b)) {
        if let [block] = run {
            write(out, |text| emit(text, block))?;
            continue;
        }
        for group in run.chunks(4 * rayon::current_num_threads()) {
            checkpoint();
            buffers.resize(group.len(), Vec::new());
            buffers.par_iter_mut().zip(group).for_each(|(buffer, block)| {
                buffer.clear();
                let mut text = Text { bytes: std::mem::take(buffer), out: None, result: Ok(()) };
                emit(&mut text, block);
                *buffer = text.bytes;
            });
            buffers.iter().try_for_each(|buffer| out.write_all(buffer))?;
        }
    }
    Ok(())
}
