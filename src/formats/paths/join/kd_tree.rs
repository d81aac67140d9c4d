//! A k-d tree over points of six coordinates, from which points can be removed.
//!
//! Method: J. L. Bentley, "K-d trees for semidynamic point sets", Symposium on Computational
//! Geometry, 1990.

use glam::DVec3;

use crate::interrupt::checkpoint;

/// A leaf holds at most this many items.
const LEAF: usize = 8;

/// A node of more items has its halves built on two threads.
const PARALLEL: usize = 1 << 14;

/// Among items within reach of each other, a whole reach counts as this much of a direction.
const PLACE_WEIGHT: f64 = 1e-3;

/// Two vectors that a path or an end is found by, and how far from it a match may be.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub vectors: [DVec3; 2],
    pub reach: f64,
    pub id: usize,
}

/// The ranges of the items of one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    min: [DVec3; 2],
    max: [DVec3; 2],
    /// The least and the greatest reach.
    pub reach: [f64; 2],
    remaining: usize,
}

impl Node {
    fn of(items: &[Item]) -> Self {
        let Item { vectors, reach, .. } = items[0];
        let first = Self { min: vectors, max: vectors, reach: [reach; 2], remaining: items.len() };
        items.iter().fold(first, |node, item| Self {
            min: [0, 1].map(|i| node.min[i].min(item.vectors[i])),
            max: [0, 1].map(|i| node.max[i].max(item.vectors[i])),
            reach: [node.reach[0].min(item.reach), node.reach[1].max(item.reach)],
            ..node
        })
    }

    /// The step from `vector` to the nearest place that the items' first or second vector can have.
    #[inline]
    pub fn offset(&self, which: usize, vector: DVec3) -> DVec3 {
        vector.max(self.min[which]).min(self.max[which]) - vector
    }
}

/// Seeks the item of the least cost.
pub(super) trait Search {
    /// A cost that no item of the node is below.
    fn bound(&self, node: &Node) -> f64;

    /// Only a cost below this is of interest.
    fn limit(&self) -> f64;

    /// Offers the item that has this place in the tree.
    fn offer(&mut self, place: usize, item: &Item);
}

pub(super) struct KdTree {
    /// In an order in which neighbours lie together.
    pub items: Vec<Item>,
    is_removed: Vec<bool>,
    /// Each node before its two subtrees. The first has as many full leaves as [`halve`] says.
    nodes: Vec<Node>,
}

/// How many of a node's items its first subtree has, and how many nodes.
fn halve(items: usize) -> (usize, usize) {
    let leaves = items.div_ceil(LEAF) / 2;
    (leaves * LEAF, 2 * leaves - 1)
}

impl KdTree {
    /// A tree over one or more items. The second vectors are directions if `has_directions` is set:
    /// the tree then divides by those among the items that are within reach of each other.
    pub fn new(mut items: Vec<Item>, has_directions: bool) -> Self {
        let mut nodes = vec![Node::default(); 2 * items.len().div_ceil(LEAF) - 1];
        build(&mut items, &mut nodes, has_directions);
        Self { is_removed: vec![false; items.len()], items, nodes }
    }

    pub fn is_removed(&self, place: usize) -> bool {
        self.is_removed[place]
    }

    pub fn remove(&mut self, place: usize) {
        self.is_removed[place] = true;
        let (mut node, mut items) = (0, 0..self.items.len());
        self.nodes[0].remaining -= 1;
        while items.len() > LEAF {
            let (first_items, first_nodes) = halve(items.len());
            let middle = items.start + first_items;
            (node, items) = match place < middle {
                true => (node + 1, items.start..middle),
                false => (node + 1 + first_nodes, middle..items.end),
            };
            self.nodes[node].remaining -= 1;
        }
    }

    pub fn search(&self, search: &mut impl Search) {
        checkpoint();
        self.descend(0, 0, self.items.len(), search);
    }

    fn descend(&self, node: usize, start: usize, end: usize, search: &mut impl Search) {
        if end - start <= LEAF {
            let places = (start..end).filter(|place| !self.is_removed[*place]);
            return places.for_each(|place| search.offer(place, &self.items[place]));
        }
        let (first_items, first_nodes) = halve(end - start);
        let middle = start + first_items;
        let mut halves =
            [(node + 1, start, middle), (node + 1 + first_nodes, middle, end)].map(|half| {
                let node = &self.nodes[half.0];
                (if node.remaining == 0 { f64::INFINITY } else { search.bound(node) }, half)
            });
        if halves[1].0 < halves[0].0 {
            halves.reverse();
        }
        for (bound, (node, start, end)) in halves {
            if bound < search.limit() {
                self.descend(node, start, end, search);
            }
        }
    }
}

fn build(items: &mut [Item], nodes: &mut [Node], has_directions: bool) {
    checkpoint();
    let node = Node::of(items);
    nodes[0] = node;
    if items.len() <= LEAF {
        return;
    }
    let spreads = [0, 1].map(|which| node.max[which] - node.min[which]);
    let [first, second] = spreads.map(DVec3::max_element);
    let which = usize::from(match has_directions {
        true => {
            first <= node.reach[1] && second * node.reach[1] >= PLACE_WEIGHT * first && second > 0.0
        }
        false => second > first,
    });
    let (axis, (first_items, first_nodes)) = (spreads[which].max_position(), halve(items.len()));
    let key = |item: &Item| item.vectors[which][axis];
    items.select_nth_unstable_by(first_items, |a, b| key(a).total_cmp(&key(b)));
    let is_large = items.len() > PARALLEL;
    let (items, nodes) = (items.split_at_mut(first_items), nodes[1..].split_at_mut(first_nodes));
    let mut first = || build(items.0, nodes.0, has_directions);
    let mut second = || build(items.1, nodes.1, has_directions);
    if is_large {
        rayon::join(first, second);
    } else {
        first();
        second();
    }
}
