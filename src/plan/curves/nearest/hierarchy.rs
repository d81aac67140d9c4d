//! A bounding volume hierarchy in any dimension, split at the median.
//!
//! Method: the depth-first search of N. Roussopoulos, S. Kelley and F. Vincent, "NearestPoint neighbor
//! queries" (1995).

use std::ops::Range;

use super::volume::Volume;
use crate::interrupt::checkpoint;

/// A binary tree with an item in each leaf.
pub(super) struct Hierarchy {
    dimension: usize,
    /// The items' indices, in the order of the leaves. Each node covers a range of them, and its
    /// first child the first half of that, rounded down.
    leaves: Vec<usize>,
    /// The nodes' volumes in preorder.
    volumes: Vec<f64>,
}

impl Hierarchy {
    /// Over one or more items, which are grouped by their `centres`. `hull` sets a list to the
    /// coordinates of points whose convex hull holds the item of this index.
    pub fn new(
        dimension: usize,
        centres: &[f64],
        mut hull: impl FnMut(usize, &mut Vec<f64>),
    ) -> Self {
        let mut leaves = Vec::from_iter(0..centres.len() / dimension);
        let mut volumes = vec![0.0; (2 * leaves.len() - 1) * Volume::stride(dimension)];
        let mut points = Vec::new();
        build(dimension, centres, &mut leaves, &mut volumes, &mut |item, row| {
            hull(item, &mut points);
            Volume::around_points(&points, dimension, row);
        });
        Self { dimension, leaves, volumes }
    }

    /// Calls `visit` for each item that may be nearer to `point` than the distance that the last call
    /// returned, near ones first.
    pub fn search(&self, point: &[f64], mut visit: impl FnMut(usize) -> f64) {
        self.descend(0, 0..self.leaves.len(), point, f64::INFINITY, &mut visit);
    }

    /// Searches below `node` within `radius`, and returns the radius that is left.
    fn descend(
        &self,
        node: usize,
        leaves: Range<usize>,
        point: &[f64],
        mut radius: f64,
        visit: &mut impl FnMut(usize) -> f64,
    ) -> f64 {
        checkpoint();
        if leaves.len() == 1 {
            return visit(self.leaves[leaves.start]);
        }
        let (half, middle) = (leaves.len() / 2, leaves.start + leaves.len() / 2);
        let child = |node: usize, leaves| {
            let row = &self.volumes[node * Volume::stride(self.dimension)..];
            (Volume::new(row, self.dimension).distance(point, radius), node, leaves)
        };
        let (a, b) =
            (child(node + 1, leaves.start..middle), child(node + 2 * half, middle..leaves.end));
        for (distance, child, leaves) in if b.0 < a.0 { [b, a] } else { [a, b] } {
            if distance < radius {
                radius = self.descend(child, leaves, point, radius, visit);
            }
        }
        radius
    }
}

/// Fills `volumes` with the subtree over `leaves`, and puts the leaves in its order. `bound` sets a
/// row to the volume of an item.
fn build(
    dimension: usize,
    centres: &[f64],
    leaves: &mut [usize],
    volumes: &mut [f64],
    bound: &mut impl FnMut(usize, &mut [f64]),
) {
    checkpoint();
    if let [item] = leaves {
        return bound(*item, volumes);
    }
    let centre = |item: usize, axis: usize| centres[item * dimension + axis];
    // The centres of a few leaves show along which axis all are spread the most.
    let spread = |axis: usize| {
        let some = leaves.iter().step_by(leaves.len().div_ceil(64)).map(|&item| centre(item, axis));
        some.clone().fold(f64::MIN, f64::max) - some.fold(f64::MAX, f64::min)
    };
    let widest = (0..dimension).map(|axis| (spread(axis), axis)).max_by(|a, b| a.0.total_cmp(&b.0));
    let (axis, half) = (widest.map_or(0, |(_, axis)| axis), leaves.len() / 2);
    leaves.select_nth_unstable_by(half, |&a, &b| centre(a, axis).total_cmp(&centre(b, axis)));
    let (own, below) = volumes.split_at_mut(Volume::stride(dimension));
    let (first, second) = below.split_at_mut((2 * half - 1) * own.len());
    build(dimension, centres, &mut leaves[..half], first, bound);
    build(dimension, centres, &mut leaves[half..], second, bound);
    Volume::around_both(Volume::new(first, dimension), Volume::new(second, dimension), own);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of `count` parallel diagonals of this height a query visits, on average.
    fn visits(count: usize, height: f64) -> usize {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut point = || [rng.f64(), rng.f64() * (1.0 - height)];
        let starts: Vec<_> = (0..count).map(|_| point()).collect();
        let hierarchy = Hierarchy::new(2, starts.as_flattened(), |item, points| {
            *points = [starts[item], starts[item].map(|x| x + height)].concat();
        });
        let mut visits = 0;
        for query in (0..100).map(|_| point().map(|x| x + height / 2.0)) {
            let distance = |item: usize| {
                let [x, y] = [0, 1].map(|axis| query[axis] - starts[item][axis]);
                let along = x.midpoint(y).clamp(0.0, height);
                (x - along).hypot(y - along)
            };
            let mut least = f64::INFINITY;
            hierarchy.search(&query, |item| {
                (visits, least) = (visits + 1, least.min(distance(item)));
                least
            });
            assert_eq!(least, (0..count).map(distance).fold(f64::MAX, f64::min));
        }
        visits / 100
    }

    #[test]
    fn a_query_visits_a_few_of_many_lines_whether_they_are_scattered_or_hatched() {
        for height in [0.005, 1.0] {
            assert!(visits(20_000, height) < 10, "{height}");
        }
    }
}
