//! What every stage needs: a device, buffers, compiled shaders, and the loop over a job's chunks.

pub(crate) mod adapters;
mod buffer;
mod chunks;
mod context;
mod dispatch;
pub(crate) mod dump;
mod kernel;
mod late_errors;
mod readback;
pub(crate) mod scan;
pub(crate) mod shader;
pub(crate) mod structs;
mod waiting;

pub(crate) use buffer::{Binding, Buffer, StageBuffers, bind_words};
pub(crate) use chunks::{ChunkLimits, ChunkRunner, ChunkedJob, FIXED_COST, MAX_WORK, Submission};
pub(crate) use context::Context;
pub(crate) use dispatch::{DispatchList, Size};
pub(crate) use readback::Readback;
pub(crate) use shader::Source;
pub(crate) use waiting::{BoxFuture, IN_BROWSER, block_on, check_may_wait, lost, now};
