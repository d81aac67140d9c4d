//! Plans jobs on curves. A `job` becomes either a `schedule` of parameters or a `request` for a
//! tolerance, which a back end turns into vertices in the `output`.

mod arc_length;
mod arcs;
mod job;
pub(crate) mod nearest;
mod output;
mod request;
mod schedule;
mod squeeze;
mod subdivision;

pub use arcs::fit_arcs;
pub(crate) use job::{Job, Task, short_request};
pub(crate) use output::{Output, SpareCapacity, VertexSlice};
pub(crate) use request::{DENSITY_FLOOR, FlattenRequest};
pub(crate) use schedule::{Jets, Run, Sampling, Schedule, take_jets};
pub(crate) use squeeze::{ShaderCurve, may_squeeze};
pub(crate) use subdivision::Subdivision;
