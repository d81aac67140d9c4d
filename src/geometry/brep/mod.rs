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

/// The least and the greatest corner of the box around `points`. They are infinite without a point.
pub(crate) fn box_of(points: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    let grow = |[min, max]: [DVec3; 2], point| [min.min(point), max.max(point)];
    points.into_iter().fold([DVec3::INFINITY, DVec3::NEG_INFINITY], grow)
}

/// The diagonal of the box around `points`, or zero without a point.
pub(crate) fn extent(points: impl IntoIterator<Item = DVec3>) -> f64 {
    let [min, max] = box_of(points);
    (max - min).max(DVec3::ZERO).length()
}

/// The eight corners of a box.
pub(crate) fn corners_of([min, max]: [DVec3; 2]) -> [DVec3; 8] {
    std::array::from_fn(|at| DVec3::select([1, 2, 4].map(|bit| at & bit != 0).into(), max, min))
}
