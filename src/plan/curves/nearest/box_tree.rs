//! A bounding volume hierarchy of axis-aligned boxes in any dimension, split at the median.
//!
//! Method: the depth-first search of N. Roussopoulos, S. Kelley and F. Vincent, "Nearest neighbor
//! queries" (1995).

use std::ops::Range;

use crate::geometry::float::norm;

/// A binary tree with an item in each leaf. A box is stored as its least corner and then its
/// greatest.
pub(super) struct BoxTree {
    dimension: usize,
    /// The items' indices, in the order of the leaves. Each node covers a range of them, and its
    /// first child the first half of that, rounded down.
    leaves: Vec<usize>,
    /// The nodes' boxes in preorder.
    boxes: Vec<f64>,
}

impl BoxTree {
    /// Over the boxes of one or more items.
    pub fn new(dimension: usize, items: &[f64]) -> Self {
        let mut leaves = Vec::from_iter(0..items.len() / (2 * dimension));
        let mut boxes = Vec::with_capacity(2 * items.len());
        build(dimension, items, &mut leaves, &mut boxes);
        Self { dimension, leaves, boxes }
    }

    /// Calls `visit` for each item whose box is nearer to `point` than the distance that the last
    /// call returned, near boxes first.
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
        if leaves.len() == 1 {
            return visit(self.leaves[leaves.start]);
        }
        let (half, middle) = (leaves.len() / 2, leaves.start + leaves.len() / 2);
        let mut children =
            [(node + 1, leaves.start..middle), (node + 2 * half, middle..leaves.end)]
                .map(|(child, leaves)| (self.distance(child, point), child, leaves));
        if children[1].0 < children[0].0 {
            children.swap(0, 1);
        }
        for (distance, child, leaves) in children {
            if distance < radius {
                radius = self.descend(child, leaves, point, radius, visit);
            }
        }
        radius
    }

    fn distance(&self, node: usize, point: &[f64]) -> f64 {
        let (min, max) = self.boxes[2 * node * self.dimension..].split_at(self.dimension);
        norm(point.iter().zip(min).zip(max).map(|((x, min), max)| (min - x).max(x - max).max(0.0)))
    }
}

/// Appends the subtree over `leaves` to `boxes`, and puts the leaves in its order.
fn build(dimension: usize, items: &[f64], leaves: &mut [usize], boxes: &mut Vec<f64>) {
    let item = |index: usize| &items[2 * dimension * index..][..2 * dimension];
    let start = boxes.len();
    boxes.extend_from_slice(item(leaves[0]));
    if leaves.len() == 1 {
        return;
    }
    let doubled_centre =
        |index: usize, axis: usize| item(index)[axis] + item(index)[dimension + axis];
    // The centres of a few leaves show along which axis all are spread the most.
    let spread = |axis: usize| {
        let some = leaves.iter().step_by(leaves.len().div_ceil(64));
        let centres = some.map(|&leaf| doubled_centre(leaf, axis));
        centres.clone().fold(f64::MIN, f64::max) - centres.fold(f64::MAX, f64::min)
    };
    let widest = (0..dimension).map(|axis| (spread(axis), axis)).max_by(|a, b| a.0.total_cmp(&b.0));
    let (axis, half) = (widest.map_or(0, |(_, axis)| axis), leaves.len() / 2);
    leaves.select_nth_unstable_by(half, |&a, &b| {
        doubled_centre(a, axis).total_cmp(&doubled_centre(b, axis))
    });
    let (first, second) = leaves.split_at_mut(half);
    for leaves in [first, second] {
        let child = boxes.len();
        build(dimension, items, leaves, boxes);
        for (min, max) in (0..dimension).zip(dimension..) {
            boxes[start + min] = boxes[start + min].min(boxes[child + min]);
            boxes[start + max] = boxes[start + max].max(boxes[child + max]);
        }
    }
}
