//! Curves on the CPU. `evaluate` gives points at known parameters, and `flatten` keeps a tolerance
//! with the stages of `shaders/curves/`: `propose`, `certify` and `emit`.
//!
//! The general stages work on any one curve, in `f64`. For plane and space curves of moderate
//! degree, `single` plans many at a time in `f32`, and `vertices` evaluates them. `plane` evaluates
//! plane polynomial curves up to degree 3 faster still, and `single::outline` takes equal steps on a
//! block of those.

pub(super) mod basis;
pub(super) mod block;
mod certify;
pub(super) mod emit;
mod evaluate;
mod flatten;
pub(crate) mod frenet;
pub(crate) mod plane;
mod propose;
mod range;
mod segmentation;
mod single;
mod tabled;
mod vertices;
