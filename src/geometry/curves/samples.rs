//! The result of evaluating.

use std::slice::ChunksExact;

use crate::geometry::Scalar;

/// Points on the curves of a batch: curve after curve, path after path, or in the order of the
/// pairs given.
///
/// Pass it to [`Tessellator::evaluate_into`](crate::Tessellator::evaluate_into) again to reuse its
/// memory.
#[derive(Clone, Default)]
pub struct Samples<T: Scalar = f64> {
    pub(crate) dimension: usize,
    pub(crate) count: usize,
    /// Positions, first and second derivatives. Never shortened: `count` says how many are valid.
    pub(crate) values: [Vec<T>; 3],
    pub(crate) derivatives: bool,
    /// The unit roundoff of the arithmetic that made the samples. Unknown if serde has read them.
    pub(crate) unit: Option<f64>,
}

impl<T: Scalar> Samples<T> {
    /// An empty result, to be filled.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many coordinates a point has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// How many points there are.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The coordinates, point after point.
    pub fn points(&self) -> &[T] {
        self.of_order(0)
    }

    /// Each point's coordinates, in order.
    pub fn iter(&self) -> ChunksExact<'_, T> {
        self.points().chunks_exact(self.dimension.max(1))
    }

    /// Takes the [`points`](Self::points) without copying them.
    pub fn into_vec(self) -> Vec<T> {
        let [mut points, ..] = self.values;
        points.truncate(self.count * self.dimension);
        points
    }

    /// The first derivatives, if asked for, laid out like [`points`](Self::points).
    pub fn derivatives(&self) -> Option<&[T]> {
        self.derivatives.then(|| self.of_order(1))
    }

    /// The second derivatives, if asked for, laid out like [`points`](Self::points).
    pub fn second_derivatives(&self) -> Option<&[T]> {
        self.derivatives.then(|| self.of_order(2))
    }

    /// Takes the first and the second derivatives, if asked for, without copying them.
    pub fn into_derivatives(self) -> Option<[Vec<T>; 2]> {
        let [_, mut both @ ..] = self.values;
        both.iter_mut().for_each(|values| values.truncate(self.count * self.dimension));
        self.derivatives.then_some(both)
    }

    fn of_order(&self, order: usize) -> &[T] {
        &self.values[order][..self.count * self.dimension]
    }
}

impl<'a, T: Scalar> IntoIterator for &'a Samples<T> {
    type Item = &'a [T];
    type IntoIter = ChunksExact<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Copies each point into a vector of its own.
impl<T: Scalar> IntoIterator for Samples<T> {
    type Item = Vec<T>;
    type IntoIter = std::vec::IntoIter<Vec<T>>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from_iter(self.iter().map(<[T]>::to_vec)).into_iter()
    }
}

/// Shows the samples, and nothing of what earlier jobs left in the memory.
impl<T: Scalar> std::fmt::Debug for Samples<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Samples")
            .field("points", &self.points())
            .field("derivatives", &self.derivatives())
            .field("second_derivatives", &self.second_derivatives())
            .finish()
    }
}
