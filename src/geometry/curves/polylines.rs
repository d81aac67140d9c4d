//! The result of flattening.

use std::ops::Range;

use glam::DVec3;

use super::parameter::CurveParameter;
use crate::geometry::{Scalar, View};

/// One polyline for each path of a batch, in order, in flat arrays.
///
/// Pass it to [`Tessellator::flatten_into`](crate::Tessellator::flatten_into) again to reuse its
/// memory.
#[derive(Clone, Default)]
pub struct Polylines<T: Scalar = f64> {
    pub(crate) dimension: usize,
    /// The batch's index for the first polyline's path, which is above zero in later chunks.
    pub(crate) first_path: usize,
    /// Never shortened, so that a second job need not clear it. `offsets` says how much is valid.
    pub(crate) points: Vec<T>,
    pub(crate) offsets: Vec<usize>,
    pub(crate) closed: Vec<bool>,
    pub(crate) parameters: Option<Vec<f64>>,
    pub(crate) tangents: Option<Vec<T>>,
    pub(crate) curvature: Option<Vec<T>>,
    /// One for each segment, if the segments are arcs.
    pub(crate) bulges: Option<Vec<T>>,
    /// Each vertex's curve and t, kept if parameters, tangents or curvature were asked for, and
    /// under a view. It may be longer than the vertices.
    pub(crate) curve_parameters: Option<Vec<CurveParameter>>,
    pub(crate) error_bounds: ErrorBounds,
    /// Set if the tolerance is in pixels.
    pub(crate) viewed: Option<Viewed>,
}

/// The camera that polylines were made under.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Viewed {
    pub view: View,
    /// The point that the shaders measured from, so that their rounding grows with the distance from it.
    pub origin: DVec3,
}

/// The accuracy that a result promises, which verification checks.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ErrorBounds {
    /// The unit roundoff of the arithmetic that made the vertices.
    pub unit: f64,
    /// The error that subdividing ill-conditioned curves may add to their vertices.
    pub subdivision_error: f64,
    /// The number of equal steps on each curve, if the result was made that way.
    pub segments: Option<u64>,
    pub tolerance: Option<f64>,
}

/// One of the [`Polylines`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Polyline<'a, T = f64> {
    /// The index of its path in the batch.
    pub path: usize,
    /// The coordinates, vertex after vertex.
    pub points: &'a [T],
    /// Whether the path is closed. The last vertex then repeats the first.
    pub closed: bool,
    /// A parameter for each vertex, if asked for.
    pub parameters: Option<&'a [f64]>,
    /// A unit tangent for each vertex, laid out like `points`, if asked for.
    pub tangents: Option<&'a [T]>,
    /// The curvature at each vertex, if asked for.
    pub curvature: Option<&'a [T]>,
    /// A [bulge](Polylines::bulges) for each segment, if the segments are arcs.
    pub bulges: Option<&'a [T]>,
}

/// A [`Polyline`] that owns its values. Iterating over [`Polylines`] by value gives these.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct OwnedPolyline<T = f64> {
    /// The index of its path in the batch.
    pub path: usize,
    /// The coordinates, vertex after vertex.
    pub points: Vec<T>,
    /// See [`Polyline::closed`].
    pub closed: bool,
    /// See [`Polyline::parameters`].
    pub parameters: Option<Vec<f64>>,
    /// See [`Polyline::tangents`].
    pub tangents: Option<Vec<T>>,
    /// See [`Polyline::curvature`].
    pub curvature: Option<Vec<T>>,
    /// See [`Polyline::bulges`].
    pub bulges: Option<Vec<T>>,
}

impl<T: Clone> From<Polyline<'_, T>> for OwnedPolyline<T> {
    fn from(line: Polyline<'_, T>) -> Self {
        Self {
            path: line.path,
            points: line.points.to_vec(),
            closed: line.closed,
            parameters: line.parameters.map(<[f64]>::to_vec),
            tangents: line.tangents.map(<[T]>::to_vec),
            curvature: line.curvature.map(<[T]>::to_vec),
            bulges: line.bulges.map(<[T]>::to_vec),
        }
    }
}

impl<T: Scalar> Polylines<T> {
    /// An empty result, to be filled.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many coordinates a vertex has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// How many polylines there are.
    pub fn len(&self) -> usize {
        self.closed.len()
    }

    /// Whether there is no polyline.
    pub fn is_empty(&self) -> bool {
        self.closed.is_empty()
    }

    /// How many vertices all polylines have.
    pub fn vertex_count(&self) -> usize {
        self.offsets.last().copied().unwrap_or(0)
    }

    /// How many segments all polylines have.
    pub fn segment_count(&self) -> usize {
        self.vertex_count() - self.len()
    }

    /// The coordinates of all vertices, vertex after vertex.
    pub fn points(&self) -> &[T] {
        &self.points[..self.vertex_count() * self.dimension]
    }

    /// The coordinates of all vertices, to be changed in place.
    pub fn points_mut(&mut self) -> &mut [T] {
        let length = self.vertex_count() * self.dimension;
        &mut self.points[..length]
    }

    /// Takes the [`points`](Self::points) without copying them.
    pub fn into_vec(mut self) -> Vec<T> {
        self.points.truncate(self.vertex_count() * self.dimension);
        self.points
    }

    /// The index of each polyline's first vertex, and then the number of vertices.
    pub fn offsets(&self) -> &[usize] {
        if self.offsets.is_empty() { &[0] } else { &self.offsets }
    }

    /// Each vertex's parameter, if asked for: t on a single curve, the knot value on a spline, and
    /// the index of the curve in its path plus t on a path.
    /// [`Parameters::PathPairs`](crate::Parameters::PathPairs) leads from them back to the points.
    pub fn parameters(&self) -> Option<&[f64]> {
        self.parameters.as_deref()
    }

    /// Each vertex's unit tangent, if asked for, laid out like [`points`](Self::points).
    ///
    /// Where the speed is zero it is the limit direction, and where two curves meet it is that of
    /// the one that ends there. It is zero only on a path that is a single point.
    pub fn tangents(&self) -> Option<&[T]> {
        self.tangents.as_deref()
    }

    /// The curvature at each vertex, if asked for: in 2D positive in a left turn, else its size.
    /// It is zero where the speed is zero.
    pub fn curvature(&self) -> Option<&[T]> {
        self.curvature.as_deref()
    }

    /// For each segment, polyline after polyline, the tangent of a quarter of the angle by which it
    /// turns: 0 for a line, and 1 for a half circle to the left. Only [`fit_arcs`](crate::fit_arcs)
    /// gives these.
    pub fn bulges(&self) -> Option<&[T]> {
        self.bulges.as_deref()
    }

    /// The tolerance that the polylines keep, if they were made to one. Under a view it is in pixels.
    pub fn tolerance(&self) -> Option<f64> {
        self.error_bounds.tolerance
    }

    /// The polyline of this index.
    pub fn get(&self, index: usize) -> Option<Polyline<'_, T>> {
        (index < self.len()).then(|| self.polyline(index))
    }

    /// The polylines, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Polyline<'_, T>> + Clone {
        self.into_iter()
    }

    fn polyline(&self, index: usize) -> Polyline<'_, T> {
        let vertices = self.offsets[index]..self.offsets[index + 1];
        let coordinates = vertices.start * self.dimension..vertices.end * self.dimension;
        let segments = vertices.start - index..vertices.end - index - 1;
        Polyline {
            path: self.first_path + index,
            points: &self.points[coordinates.clone()],
            closed: self.closed[index],
            parameters: self.parameters().map(|all| &all[vertices.clone()]),
            tangents: self.tangents().map(|all| &all[coordinates]),
            curvature: self.curvature().map(|all| &all[vertices]),
            bulges: self.bulges().map(|all| &all[segments]),
        }
    }
}

/// The iterator over a borrowed [`Polylines`].
#[derive(Debug, Clone)]
pub struct PolylineIter<'a, T: Scalar = f64> {
    polylines: &'a Polylines<T>,
    indices: Range<usize>,
}

impl<'a, T: Scalar> Iterator for PolylineIter<'a, T> {
    type Item = Polyline<'a, T>;

    fn next(&mut self) -> Option<Self::Item> {
        self.indices.next().map(|index| self.polylines.polyline(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.indices.size_hint()
    }
}

impl<T: Scalar> DoubleEndedIterator for PolylineIter<'_, T> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.indices.next_back().map(|index| self.polylines.polyline(index))
    }
}

impl<T: Scalar> ExactSizeIterator for PolylineIter<'_, T> {}

impl<'a, T: Scalar> IntoIterator for &'a Polylines<T> {
    type Item = Polyline<'a, T>;
    type IntoIter = PolylineIter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        PolylineIter { polylines: self, indices: 0..self.len() }
    }
}

/// Copies each polyline into vectors of its own.
impl<T: Scalar> IntoIterator for Polylines<T> {
    type Item = OwnedPolyline<T>;
    type IntoIter = std::vec::IntoIter<OwnedPolyline<T>>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter().map(OwnedPolyline::from)).into_iter()
    }
}

/// Shows the polylines, and nothing of what earlier jobs left in the memory.
impl<T: Scalar> std::fmt::Debug for Polylines<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Polylines ").and_then(|()| f.debug_list().entries(self.iter()).finish())
    }
}
