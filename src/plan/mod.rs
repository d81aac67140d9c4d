//! Decides what to evaluate, for either back end: checks a job against the limits, budgets its
//! tolerance, and lists the parameters or lays out the mesh. All of it runs on the host, in `f64`.

pub(crate) mod brep;
mod cost;
pub(crate) mod curves;
pub(crate) mod forecast;
mod host;
mod limits;
pub(crate) mod polygon;
mod runs;
mod sets;
pub(crate) mod surfaces;

pub(crate) use cost::Cost;
pub(crate) use host::Host;
#[cfg(not(target_arch = "wasm32"))]
pub(crate) use host::check_threads;
pub(crate) use limits::{check_count, check_memory, check_range, mesh_limit, vertex_limit};
