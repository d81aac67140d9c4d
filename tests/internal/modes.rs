//! Test modes that make the GPU as awkward as it may be. Each holds for the thread that sets it, and
//! the test harness gives every test a thread of its own.

use std::cell::{Cell, RefCell};

use super::worst_case::{self, Direction};
use crate::gpu::runtime::structs::WORKGROUP;
use crate::gpu::runtime::{Size, Source};

/// A dispatch as the host has planned it.
#[derive(Debug)]
pub struct Planned {
    pub shader: &'static str,
    /// `None` if a shader decides.
    pub workgroups: Option<usize>,
    /// The interpolations that the host expects of its submission, up to and with this dispatch.
    pub work: usize,
}

thread_local! {
    /// Whether a buffer is filled with rubbish whenever a job reserves it.
    pub static RUBBISH: Cell<bool> = const { Cell::new(false) };
    /// The direction in which newly compiled shaders round, as far as WGSL allows.
    pub static ROUNDING: Cell<Option<Direction>> = const { Cell::new(None) };
    /// Whether new buffers come out invalid, as they do when the device is out of memory.
    pub static NO_MEMORY: Cell<bool> = const { Cell::new(false) };
    /// Whether newly compiled shaders do nothing, so that a large job can be planned quickly.
    pub static EMPTY_SHADERS: Cell<bool> = const { Cell::new(false) };
    static PLANNED: RefCell<Option<Vec<Planned>>> = const { RefCell::new(None) };
    static SEED: Cell<u64> = const { Cell::new(0) };
}

/// Writes a mix of small counts, NaN and random bits, each of which misleads in its own way.
pub fn fill_with_rubbish(queue: &wgpu::Queue, buffer: &wgpu::Buffer) {
    if RUBBISH.get() {
        let mut rng = fastrand::Rng::with_seed(SEED.replace(SEED.get() + 1));
        let word = |_| [rng.u32(1..200), u32::MAX, rng.u32(..)][rng.usize(..3)];
        let words: Vec<u32> = (0..buffer.size() / 4).map(word).collect();
        queue.write_buffer(buffer, 0, bytemuck::cast_slice(&words));
    }
}

/// The text of a shader as it is to be compiled.
pub fn text_to_compile(text: String) -> String {
    match ROUNDING.get() {
        _ if EMPTY_SHADERS.get() => "@compute @workgroup_size(1) fn main() {}".into(),
        Some(direction) => worst_case::rewrite(&text, direction),
        None => text,
    }
}

/// The usage to create a buffer with. wgpu gives an invalid buffer for a usage that is not allowed.
pub fn usage_or_invalid(usage: wgpu::BufferUsages) -> wgpu::BufferUsages {
    if NO_MEMORY.get() { wgpu::BufferUsages::empty() } else { usage }
}

/// The result of `job`, and the dispatches that it lists.
pub fn planned_by<R>(job: impl FnOnce() -> R) -> (R, Vec<Planned>) {
    PLANNED.set(Some(Vec::new()));
    (job(), PLANNED.take().unwrap())
}

pub fn note_dispatch(source: &Source, size: &Size, work: usize) {
    let workgroups = match size {
        Size::Direct(invocations) => Some(invocations.div_ceil(WORKGROUP)),
        Size::Indirect(..) => None,
    };
    let planned = Planned { shader: source.path, workgroups, work };
    PLANNED.with_borrow_mut(|all| all.as_mut().map(|all| all.push(planned)));
}
