//! Bézier and NURBS curves, batches of them, and the polylines and samples made from them.

mod arc;
pub(crate) mod batch;
mod bounds;
mod curve;
#[cfg(feature = "kurbo")]
mod from_kurbo;
mod nurbs;
mod parameter;
mod polylines;
mod samples;
pub(crate) mod stats;

pub use arc::EllipticArc;
pub use batch::{Batch, PathElement};
pub use curve::Curve;
pub use nurbs::Nurbs;
pub use polylines::{Polyline, Polylines};
pub use samples::Samples;

pub(crate) use batch::records::NonlinearCurve;
pub(crate) use {
    curve::CurveRef, parameter::CurveParameter, polylines::ErrorBounds, polylines::Viewed,
};
