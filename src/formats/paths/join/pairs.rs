//! Pairs the ends of open paths, the straightest pairs first.
//!
//! Ends that are each other's best choice are paired at once, which gives what sorting all pairs would,
//! without listing them.
//!
//! Method: the nearest-neighbour chain of F. Murtagh, "A survey of recent advances in hierarchical
//! clustering algorithms", The Computer Journal 26, 1983.

use std::collections::HashMap;

use glam::DVec3;

use super::kd_tree::{Item, KdTree, Node, Search};
use super::path::Path;
use crate::formats::Drawing;
use crate::geometry::Batch;
use crate::geometry::float::length;

/// An end first reaches only this share of its path's size. A piece that is shorter than the gap thus
/// finds its true neighbours before the gap is bridged over it.
const SHARE_OF_SIZE: f64 = 1.0 / 3.0;

/// A pair without such a short piece costs this much more, which is more than any turn does.
const WITHOUT_SHORT_PIECE: f64 = 8.0;

/// A whole gap's distance costs this much: as a turn of half a degree, so it only decides near ties.
const DISTANCE: f64 = 1e-4;

/// Marks an end without a partner. End 2p is the start of path p, and 2p + 1 is its end.
pub(super) const LOOSE: usize = usize::MAX;

/// Ends within this share of the gap touch.
pub(super) const TOUCHING: f64 = 1.0 / 64.0;

/// The ends of some open paths.
pub(super) struct Ends<'a> {
    drawing: &'a Drawing,
    gap: f64,
    pub tree: KdTree,
    /// The paths that are only a point.
    dots: Vec<Item>,
}

impl<'a> Ends<'a> {
    /// `None` if no path is open and has a size. The ends of a dash reach only what they touch.
    pub fn of(drawing: &'a Drawing, paths: &[usize], gap: f64) -> Option<Self> {
        let (mut ends, mut dots) = (Vec::with_capacity(2 * paths.len()), Vec::new());
        let paths = paths.iter().map(|&index| Path { batch: &drawing.batch, index });
        for path in paths.filter(|path| !path.is_closed()) {
            let size = path.size();
            let reach = if drawing.is_dash(path.index) { TOUCHING * gap } else { gap };
            let end = |side: usize| Item {
                vectors: path.end(side == 1),
                reach: reach.min(SHARE_OF_SIZE * size),
                id: 2 * path.index + side,
            };
            if size > 0.0 {
                ends.extend([end(0), end(1)])
            } else {
                dots.push(Item { reach, ..end(0) })
            }
        }
        (!ends.is_empty()).then(|| Self { drawing, gap, tree: KdTree::new(ends, true), dots })
    }

    /// Sets the `partners` of the ends that have none, but for those of doubles. A path that is only a
    /// point gets none, and is marked in `is_double` if another path ends there.
    pub fn pair(self, partners: &mut [usize], is_double: &mut [bool]) {
        let (Self { drawing, gap, mut tree, dots }, mut barred) = (self, HashMap::new());
        for dot in dots {
            let mut search =
                Partner { takes_any: true, ..Partner::new(dot, gap, f64::INFINITY, &barred) };
            tree.search(&mut search);
            is_double[dot.id / 2] |= search.best.is_some();
        }
        let is_free =
            |partners: &[usize], end: usize| partners[end] == LOOSE && !is_double[end / 2];
        for place in 0..tree.items.len() {
            if !is_free(partners, tree.items[place].id) {
                tree.remove(place);
            }
        }
        pair_best(&mut tree, gap, &barred, partners);
        let mut ends = tree.items;
        ends.retain(|end| is_free(partners, end.id) && !drawing.is_dash(end.id / 2));
        if ends.iter().any(|end| end.reach < gap) {
            for end in &mut ends {
                end.reach = gap;
                let other = far_end_of_speck(&drawing.batch, partners, end);
                barred.extend(other.map(|other| (end.id, other)));
            }
            pair_best(&mut KdTree::new(ends, true), gap, &barred, partners);
        }
    }
}

/// The other end of a loose end's chain, if the two are too far apart for its size to close it. A line
/// that is shorter than the gap is no loop.
fn far_end_of_speck(batch: &Batch, partners: &[usize], end: &Item) -> Option<usize> {
    let path = |end: usize| Path { batch, index: end / 2 };
    let (mut last, [mut min, mut max]) = (end.id ^ 1, path(end.id).hull());
    while partners[last] != LOOSE {
        last = partners[last] ^ 1;
        let [low, high] = path(last).hull();
        (min, max) = (min.min(low), max.max(high));
    }
    let distance = length(path(last).end(last % 2 == 1)[0] - end.vectors[0]);
    (distance > SHARE_OF_SIZE * length(max - min)).then_some(last)
}

/// Pairs the tree's ends. No end gets the one that `barred` gives for it.
fn pair_best(tree: &mut KdTree, gap: f64, barred: &HashMap<usize, usize>, partners: &mut [usize]) {
    // Places of ends, each the best choice of the one before it, with the cost of that pair.
    let mut chain: Vec<(usize, f64)> = Vec::new();
    for start in 0..tree.items.len() {
        chain.extend((!tree.is_removed(start)).then_some((start, f64::INFINITY)));
        while let Some(&(place, cost)) = chain.last() {
            let own = tree.items[place];
            let mut search = Partner::new(own, gap, cost, barred);
            tree.search(&mut search);
            if let Some(better) = search.best {
                chain.push((better, search.cost));
                continue;
            }
            chain.pop();
            tree.remove(place);
            if let Some((before, _)) = chain.pop() {
                tree.remove(before);
                let other = tree.items[before].id;
                (partners[own.id], partners[other]) = (other, own.id);
            }
        }
    }
}

/// The search for the best partner of one end.
struct Partner {
    own: Item,
    barred: usize,
    gap: f64,
    best: Option<usize>,
    cost: f64,
    /// Whether the first end within reach will do.
    takes_any: bool,
}

impl Partner {
    fn new(own: Item, gap: f64, cost: f64, barred: &HashMap<usize, usize>) -> Self {
        let barred = barred.get(&own.id).copied().unwrap_or(LOOSE);
        Self { own, barred, gap, best: None, cost, takes_any: false }
    }

    /// The cost of an end that lies `step` away and whose reach is in a range. `bend` is the sum of the
    /// directions into both paths, which is zero where they go on straight. Both ends get the same bits.
    #[inline]
    fn cost(&self, step: DVec3, bend: DVec3, [least, most]: [f64; 2]) -> f64 {
        let reach = self.own.reach.min(most);
        if step.abs().max_element() > reach || length(step) > reach {
            return f64::INFINITY;
        }
        let class = if self.own.reach.min(least) < self.gap { 0.0 } else { WITHOUT_SHORT_PIECE };
        let distance = if step == DVec3::ZERO { 0.0 } else { (step / self.gap).length_squared() };
        class + bend.length_squared() + DISTANCE * distance
    }
}

impl Search for Partner {
    fn bound(&self, node: &Node) -> f64 {
        let [point, inward] = self.own.vectors;
        self.cost(node.offset(0, point), node.offset(1, -inward), node.reach)
    }

    fn limit(&self) -> f64 {
        if self.takes_any && self.best.is_some() { 0.0 } else { self.cost }
    }

    fn offer(&mut self, place: usize, item: &Item) {
        let ([point, inward], [other, onward]) = (self.own.vectors, item.vectors);
        let cost = self.cost(other - point, inward + onward, [item.reach; 2]);
        if cost < self.cost && item.id != self.own.id && item.id != self.barred {
            (self.best, self.cost) = (Some(place), cost);
        }
    }
}
