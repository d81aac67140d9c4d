//! Tessellation inside the caller's frame: on the caller's device and encoder, into buffers that
//! stay there.

pub(crate) mod curves;
pub(crate) mod surfaces;
mod texture;

pub use curves::{CurveLayout, FrameReport, GpuFlattener};
pub use surfaces::{GpuMesher, MeshReport, PatchLayout};
