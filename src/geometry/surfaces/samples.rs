//! The result of evaluating surfaces on a grid.

use crate::geometry::Scalar;

/// Points on the surfaces of a batch: surface after surface, and on each a row for each u with a
/// point for each v. In memory that is an array of shape (surfaces, u, v, 3).
///
/// Pass it to [`Tessellator::evaluate_grid_into`](crate::Tessellator::evaluate_grid_into) again to
/// reuse its memory.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SurfaceSamples<T: Scalar = f64> {
    pub(crate) counts: [usize; 3],
    /// The points, and the derivatives by u and by v, which are empty unless asked for.
    pub(crate) values: [Vec<[T; 3]>; 3],
    pub(crate) derivatives: bool,
}

impl<T: Scalar> SurfaceSamples<T> {
    /// An empty result, to be filled.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many surfaces, values of u and values of v there are.
    pub fn counts(&self) -> [usize; 3] {
        self.counts
    }

    /// How many points there are.
    pub fn len(&self) -> usize {
        self.values[0].len()
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.values[0].is_empty()
    }

    /// The points, v fastest.
    pub fn points(&self) -> &[[T; 3]] {
        &self.values[0]
    }

    /// The partial derivatives ∂u and ∂v, if asked for, each laid out like [`points`](Self::points).
    pub fn derivatives(&self) -> Option<[&[[T; 3]]; 2]> {
        self.derivatives.then(|| [&self.values[1][..], &self.values[2][..]])
    }

    /// The [`points`](Self::points), without a copy.
    pub fn into_vec(self) -> Vec<[T; 3]> {
        let [points, ..] = self.values;
        points
    }

    /// Removes everything, and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.values.iter_mut().for_each(Vec::clear);
        (self.counts, self.derivatives) = ([0; 3], false);
    }
}
