//! Curves and surfaces, batches of them, and the results made from them: data and exact
//! conversions, with no planning.

pub(crate) mod bounds;
pub(crate) mod brep;
pub(crate) mod curves;
pub(crate) mod fault;
pub(crate) mod float;
pub(crate) mod homogeneous;
mod knots;
pub(crate) mod point;
pub(crate) mod rounding;
pub(crate) mod scalar;
#[cfg(feature = "serde")]
mod stored;
pub(crate) mod surfaces;
mod view;
pub(crate) mod weights;

pub use bounds::Bounds;
pub use brep::{
    Axes, BodyId, Brep, BrepMesh, EdgeCurve, EdgeId, Face, FaceError, FaceId, FaceSurface,
    Instance, Trim, VertexId,
};
pub use curves::{
    Batch, Curve, EllipticArc, KnotSpacing, NearestPoint, Nurbs, OwnedPolyline, PathElement,
    Polyline, PolylineIter, Polylines, Samples, SplineOptions,
};
pub use fault::{CurveError, Fault, SurfaceError};
pub use point::Point;
pub use scalar::Scalar;
pub use surfaces::{Mesh, MeshPart, MeshVecs, NurbsSurface, Patch, SurfaceBatch, SurfaceSamples};
pub use view::View;

pub(crate) use curves::{CurveParameter, CurveRef, ErrorBounds, NonlinearCurve, Viewed};
pub(crate) use homogeneous::Homogeneous;
pub(crate) use scalar::store;
pub(crate) use surfaces::{Arithmetic, BatchPatch, Block, Layout, PatchGrid, WeldedVertex};

/// The highest degree of a curve, and of a surface in each direction.
pub const MAX_DEGREE: usize = 64;

/// The most coordinates that a point of a curve may have.
pub const MAX_DIMENSION: usize = 16;

/// The largest magnitude of a coordinate. Sums of differences of such numbers cannot overflow.
pub(crate) const MAX_COORDINATE: f64 = 1e300;

/// Whether memory ends at 4 GiB, as in a browser. A `Vec` then panics if it doubles from 1 GiB, so
/// whatever can grow far beyond its input has a lower limit.
pub(crate) const IS_32_BIT: bool = usize::BITS < 64;

/// On 32 bits, the most memory for the coordinates of a batch, or for patches cut from others.
pub(crate) const MAX_BATCH_BYTES: usize = 512 << 20;
