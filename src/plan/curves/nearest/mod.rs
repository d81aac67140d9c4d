//! The nearest point on a batch for each of many query points.
//!
//! Ill-conditioned curves are subdivided first, so that all weights are positive. A `box_tree` over
//! the curves then finds those near a query, and `projection` searches each of them.

mod box_tree;
mod projection;

use super::Subdivision;
use crate::error::Error;
use crate::geometry::float::norm;
use crate::geometry::point::append_points;
use crate::geometry::{Batch, CurveParameter, Nearest, Point};
use crate::plan::Host;
use box_tree::BoxTree;
use projection::Projection;

/// Queries that one thread answers in one go.
const BLOCK: usize = 256;

/// Cutting curves adds at most this many leaves for each curve and each query.
const LEAVES_PER_ITEM: f64 = 4.0;

/// Checks the caller's query points, and returns their coordinates.
pub(crate) fn checked_queries<P: Point>(points: &[P], dimension: usize) -> Result<Vec<f64>, Error> {
    let mut coordinates = Vec::with_capacity(points.len() * dimension);
    for (index, point) in points.iter().enumerate() {
        append_points(&[point], dimension, &mut coordinates).map_err(|fault| {
            Error::argument("points", format!("are wrong at number {index}: {fault}"))
        })?;
    }
    Ok(coordinates)
}

impl Host {
    /// The nearest point on `batch` for each point of `queries`, which are checked coordinates.
    pub fn nearest(&self, batch: &Batch, queries: &[f64]) -> Result<Vec<Nearest>, Error> {
        let (dimension, count) = (batch.dimension(), queries.len() / batch.dimension());
        if count == 0 {
            return Ok(Vec::new());
        } else if batch.is_empty() {
            return Err(Error::argument("batch", "has no curve, so no point of it is nearest"));
        }
        let subdivision = Subdivision::of_ill_conditioned(batch)?;
        let pieces = subdivision.as_ref().map_or(batch, |pieces| &pieces.batch);
        let index = Index::new(pieces, count);
        let mut all = vec![Nearest::UNSET; count];
        let blocks = all.chunks_mut(BLOCK).zip(queries.chunks(BLOCK * dimension));
        self.for_each(blocks, |(found, queries)| {
            let mut projection = Projection::default();
            for (found, query) in found.iter_mut().zip(queries.chunks_exact(dimension)) {
                let (at, distance) = index.nearest(query, &mut projection);
                let point = pieces.curve_ref(at.curve).to_curve().eval(at.t);
                let at = subdivision.as_ref().map_or(at, |pieces| pieces.origin_of(at));
                let path = batch.path_of(at.curve);
                let parameter = batch.path_parameters(path).parameter(at);
                *found = Nearest { path, parameter, distance, point };
            }
        });
        Ok(all)
    }
}

/// A range of t on one curve, which has a box of its own in the tree.
struct Leaf {
    curve: usize,
    range: [f64; 2],
}

const WHOLE: [f64; 2] = [0.0, 1.0];

/// One or more curves with positive weights, and a tree to find them by.
struct Index<'a> {
    curves: &'a Batch,
    leaves: Vec<Leaf>,
    tree: BoxTree,
}

impl<'a> Index<'a> {
    /// Gives each curve a leaf, or several where that pays for this many `queries`.
    fn new(curves: &'a Batch, queries: usize) -> Self {
        let (dimension, mut projection) = (curves.dimension(), Projection::default());
        let mut boxes_of = |leaves: &[Leaf]| {
            let mut boxes = Vec::with_capacity(2 * dimension * leaves.len());
            for leaf in leaves {
                projection.append_box(curves.curve_ref(leaf.curve), leaf.range, &mut boxes);
            }
            boxes
        };
        let mut leaves =
            Vec::from_iter((0..curves.curve_count()).map(|curve| Leaf { curve, range: WHOLE }));
        let mut boxes = boxes_of(&leaves);
        let counts = leaf_counts(&boxes, dimension, queries);
        if counts.iter().any(|&count| count > 1) {
            let cut = |(curve, count): (usize, usize)| {
                let t = move |step: usize| step as f64 / count as f64;
                (0..count).map(move |step| Leaf { curve, range: [t(step), t(step + 1)] })
            };
            leaves = counts.into_iter().enumerate().flat_map(cut).collect();
            boxes = boxes_of(&leaves);
        }
        Self { curves, leaves, tree: BoxTree::new(dimension, &boxes) }
    }

    /// Where the nearest point to `query` is, and its distance.
    fn nearest(&self, query: &[f64], projection: &mut Projection) -> (CurveParameter, f64) {
        let mut search = |curve, range, radius| {
            projection.nearest(self.curves.curve_ref(curve), range, query, radius)
        };
        let (mut best, mut found) = (&self.leaves[0], (0.0, f64::INFINITY));
        self.tree.search(query, |leaf| {
            let leaf = &self.leaves[leaf];
            if let Some(nearer) = search(leaf.curve, leaf.range, found.1) {
                (best, found) = (leaf, nearer);
            }
            found.1
        });
        // The cuts depend on the number of queries, and the answer's last bits should not.
        if best.range != WHOLE {
            found = search(best.curve, WHOLE, f64::INFINITY).unwrap_or(found);
        }
        (CurveParameter::new(best.curve, found.0), found.1)
    }
}

/// Into how many leaves to cut each curve, given their `boxes`. Long curves that cross have boxes
/// that overlap, so that a query would have to search a fixed share of them all.
fn leaf_counts(boxes: &[f64], dimension: usize, queries: usize) -> Vec<usize> {
    let boxes = boxes.chunks_exact(2 * dimension);
    let side = |corners: &[f64], axis: usize| corners[dimension + axis] - corners[axis];
    let extent = |axis: usize| {
        let max = boxes.clone().map(|corners| corners[dimension + axis]).fold(f64::MIN, f64::max);
        max - boxes.clone().map(|corners| corners[axis]).fold(f64::MAX, f64::min)
    };
    let whole = norm((0..dimension).map(extent)).max(f64::MIN_POSITIVE);
    // Lengths are fractions of the diagonal of all.
    let lengths =
        boxes.clone().map(|corners| norm((0..dimension).map(|a| side(corners, a))) / whole);
    let total: f64 = lengths.clone().sum();
    // A leaf is no shorter than the gaps between curves, nor than a few of those between queries.
    let useful = total.recip().max(2.0 / (queries as f64).sqrt());
    let length = useful.max(total / (LEAVES_PER_ITEM * (boxes.len() + queries) as f64));
    lengths.map(|own| ((own / length).ceil() as usize).max(1)).collect()
}
