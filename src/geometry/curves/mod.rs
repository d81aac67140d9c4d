//! Bézier and NURBS curves, batches of them, and the polylines and samples made from them.

mod arc;
pub(crate) mod batch;
mod bounds;
mod curve;
mod de_boor;
#[cfg(feature = "kurbo")]
mod from_kurbo;
pub(crate) mod hermite;
mod interpolate;
mod nearest;
mod nurbs;
mod parameter;
mod path;
mod polylines;
mod samples;
pub(crate) mod stats;

pub use arc::EllipticArc;
pub use batch::{Batch, PathElement};
pub use curve::Curve;
pub use interpolate::{KnotSpacing, SplineOptions};
pub use nearest::NearestPoint;
pub use nurbs::Nurbs;
pub use polylines::{OwnedPolyline, Polyline, PolylineIter, Polylines};
pub use samples::Samples;

#[cfg(feature = "formats")]
pub(crate) use arc::arc_pieces;
pub(crate) use batch::records::NonlinearCurve;
pub(crate) use {
    curve::CurveRef, parameter::CurveParameter, polylines::ErrorBounds, polylines::Viewed,
};
