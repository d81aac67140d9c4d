//! Boundary representations: trimmed faces, the edges that they share, and the meshes made of them.
//!
//! `curve` and `surface` hold what the caller describes. Adding an edge or a face to a [`Brep`] turns
//! that into one of a few exact forms, a [`Trace`] or a [`Surface`], which is all that planning sees.

mod axes;
mod builder;
mod curve;
mod derivatives;
mod edge;
mod face;
mod facets;
mod inversion;
mod kinks;
mod lathe;
mod mesh;
#[cfg(feature = "formats")]
mod on_surface;
mod outline;
mod pole_normals;
mod spline;
mod surface;
mod sweep;

pub use axes::Axes;
pub use builder::{BodyId, Brep, EdgeId, FaceId, Instance, VertexId};
pub use curve::EdgeCurve;
pub use face::{Face, FaceError, Trim};
pub use mesh::BrepMesh;
pub use surface::FaceSurface;

pub(crate) use builder::{Body, Shell};
pub(crate) use derivatives::Derivatives;
pub(crate) use edge::{Edge, Trace};
pub(crate) use face::{FaceShape, Region, StoredFace};
pub(crate) use facets::Facets;
pub(crate) use kinks::{CREASE_NEED, Kink};
pub(crate) use lathe::{Lathe, Profile};
pub(crate) use mesh::{BodyMesh, Chord, Origin};
#[cfg(feature = "formats")]
pub(crate) use on_surface::Parametrised;
pub(crate) use spline::Spline;
pub(crate) use surface::{Pole, Surface};

use glam::DVec3;

use super::Fault;

/// The largest coordinate or length. Products of four such numbers do not overflow.
pub(crate) const MAX_LENGTH: f64 = 1e60;

/// The share of the tolerance that is set aside for rounding, on either back end.
pub(crate) const ROUNDING_SHARE: f64 = 1.0 / 128.0;

/// Refuses a point that is not finite, or past [`MAX_LENGTH`].
fn checked_point(point: [f64; 3]) -> Result<DVec3, Fault> {
    match point.into_iter().find(|x| x.is_nan() || x.abs() > MAX_LENGTH) {
        Some(x) => Err(Fault::OutOfRange { name: "a coordinate", value: x }),
        None => Ok(point.into()),
    }
}

/// Refuses a length that is not positive, or past [`MAX_LENGTH`].
fn checked_length(name: &'static str, value: f64) -> Result<f64, Fault> {
    if value > 0.0 && value <= MAX_LENGTH {
        Ok(value)
    } else {
        Err(Fault::OutOfRange { name, value })
    }
}

/// The unit vector along `direction`.
fn checked_direction(direction: [f64; 3]) -> Result<DVec3, Fault> {
    let direction = checked_point(direction)?;
    (direction / direction.abs().max_element()).try_normalize().ok_or(Fault::NoDirection)
}
