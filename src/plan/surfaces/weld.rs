//! Finds the points that are the same but for rounding.

use glam::DVec3;

use crate::geometry::float::length;

/// A point, and how far another may be from it to count as the same.
#[derive(Debug, Clone, Copy)]
pub(super) struct WeldPoint {
    pub point: DVec3,
    pub slack: f64,
}

impl WeldPoint {
    /// Whether the two points count as the same.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        let (slack, offset) = (self.slack.min(other.slack), self.point - other.point);
        // The first two tests settle nearly all cases without a square root.
        offset.abs().element_sum() <= slack
            || offset.abs().max_element() <= slack && length(offset) <= slack
    }
}

/// For each point, the index of the point that represents it and all others welded to it.
pub(super) fn weld(points: &[WeldPoint]) -> Vec<usize> {
    // No model is flat across this direction, so a sweep along it meets few points at a time.
    const SWEEP: DVec3 = DVec3::new(0.431_662_479, 0.570_820_393, 0.645_751_311);

    let key = |index: usize| points[index].point.dot(SWEEP);
    // Integers in the order of the keys: a negative number has all its bits flipped.
    let rank = |key: f64| key.to_bits() ^ ((key.to_bits() as i64 >> 63) as u64 | 1 << 63);
    let mut order: Vec<(u64, usize)> = (0..points.len()).map(|at| (rank(key(at)), at)).collect();
    sort_pairs(&mut order);
    let mut representatives: Vec<(f64, usize)> = Vec::with_capacity(points.len());
    let mut welded = vec![0; points.len()];
    for (_, index) in order {
        let (own, key) = (points[index], key(index));
        let near = representatives.iter().rev().take_while(|kept| kept.0 >= key - 2.0 * own.slack);
        let kept = near.map(|kept| kept.1).find(|&kept| own.meets(points[kept]));
        welded[index] = kept.unwrap_or_else(|| {
            representatives.push((key, index));
            index
        });
    }
    welded
}

/// Sorts pairs of a key and an index. Compared as one integer, they take no branch.
pub(super) fn sort_pairs(pairs: &mut [(u64, usize)]) {
    pairs.sort_unstable_by_key(|&(key, index)| u128::from(key) << 64 | index as u128);
}
