//! A face: the part of a surface within loops of edges, or within trims in (u, v).

use std::fmt;
use std::sync::Arc;

use super::{EdgeId, FaceSurface, Facets, Surface, VertexId};
use crate::geometry::{Batch, Fault};

/// A face, to be [added](crate::Brep::add_face) to a [`Brep`](crate::Brep).
///
/// Without loops or trims it is its whole surface, which must then be a spline, a sphere or a torus.
#[derive(Debug, Clone)]
pub struct Face {
    pub(super) shape: Given,
    pub(super) loops: Vec<Vec<EdgeId>>,
    pub(super) points: Vec<VertexId>,
    pub(super) trims: Vec<(Batch, Trim)>,
    pub(super) id: Option<u64>,
}

#[derive(Debug, Clone)]
pub(super) enum Given {
    Surface(FaceSurface),
    /// A shape that loops and trims mean nothing to.
    Finished(FaceShape),
}

/// What a closed loop in (u, v) does to a face.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Trim {
    /// What is inside an odd number of such loops is kept.
    EvenOdd,
    /// What is inside any such loop is kept.
    Keep,
    /// What is inside any such loop is cut away: from what the others keep, or else from the whole
    /// surface.
    Cut,
}

/// A face of a [`Brep`](crate::Brep).
#[derive(Debug, Clone)]
pub(crate) struct StoredFace {
    pub shape: FaceShape,
    pub id: Option<u64>,
}

#[derive(Debug, Clone)]
pub(crate) enum FaceShape {
    Region(Region),
    Facets(Arc<Facets>),
    /// A face that a reader could not make, with the cause. It fails when it is meshed.
    #[cfg_attr(not(feature = "formats"), expect(dead_code))]
    Unreadable(String),
}

#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub surface: Surface,
    /// Whether the face's normal is against ∂u × ∂v.
    pub reversed: bool,
    /// Seen against the face's normal, the face lies to the left of each loop.
    pub loops: Vec<Vec<EdgeId>>,
    /// The vertices that are loops by themselves.
    pub points: Vec<VertexId>,
    /// Each is plane curves that follow each other around one loop.
    pub trims: Vec<(Batch, Trim)>,
}

impl Face {
    fn of(shape: Given) -> Self {
        Self { shape, loops: Vec::new(), points: Vec::new(), trims: Vec::new(), id: None }
    }

    /// A face on `surface`, with its normal.
    pub fn new(surface: FaceSurface) -> Self {
        Self::of(Given::Surface(surface))
    }

    /// A face that is triangles already, counter-clockwise about its normal. It passes through
    /// unchanged. `normals` is empty, or has one for each position.
    pub fn from_triangles(
        positions: &[[f64; 3]],
        normals: &[[f64; 3]],
        triangles: &[[u32; 3]],
    ) -> Result<Self, Fault> {
        Ok(Self::of(Given::Finished(FaceShape::Facets(
            Facets::new(positions, normals, triangles)?.into(),
        ))))
    }

    #[cfg(feature = "formats")]
    pub(crate) fn unreadable(cause: String) -> Self {
        Self::of(Given::Finished(FaceShape::Unreadable(cause)))
    }

    /// Adds a loop of edges, each of which begins where the one before it ends. Seen against the face's
    /// normal, the face lies to their left. A loop may go right round a closed surface; a seam is not
    /// needed, and is an edge that is used twice.
    #[must_use]
    pub fn with_loop(mut self, edges: impl IntoIterator<Item = EdgeId>) -> Self {
        self.loops.push(edges.into_iter().collect());
        self
    }

    /// Adds a loop that is only a vertex, such as the apex of a cone.
    #[must_use]
    pub fn with_vertex_loop(mut self, vertex: VertexId) -> Self {
        self.points.push(vertex);
        self
    }

    /// Adds a loop in the (u, v) of a spline or a patch, in place of edges. The paths of `curves` follow
    /// each other around it, and each may run either way. Ends within 10⁻⁶ of the domain's size meet.
    /// Loops may cross each other and leave the domain.
    #[must_use]
    pub fn with_trim(mut self, curves: Batch, trim: Trim) -> Self {
        self.trims.push((curves, trim));
        self
    }

    /// Sets the number that errors call the face by, as `#id`.
    #[must_use]
    pub fn with_id(self, id: u64) -> Self {
        Self { id: Some(id), ..self }
    }
}

/// A face that cannot be meshed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct FaceError {
    /// The face's index in its [`Brep`](crate::Brep).
    pub face: usize,
    /// Its [id](Face::with_id), if it has one.
    pub id: Option<u64>,
    /// What is wrong with it.
    pub cause: String,
}

impl fmt::Display for FaceError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.id {
            Some(id) => write!(f, "face #{id}: {}", self.cause),
            None => write!(f, "face {}: {}", self.face, self.cause),
        }
    }
}
