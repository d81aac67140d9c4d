//! The nearest point on a batch for each of many query points.
//!
//! Ill-conditioned curves are subdivided first, so that all weights are positive. A `hierarchy` over
//! the curves then finds those near a query, and `projection` searches each of them.

mod hierarchy;
mod projection;
mod volume;

use super::Subdivision;
use crate::error::Error;
use crate::geometry::point::append_points;
use crate::geometry::{Batch, Bounds, CurveParameter, NearestPoint, Point};
use crate::interrupt::checkpoint;
use crate::plan::{Host, check_memory};
use hierarchy::Hierarchy;
use projection::Projection;
use volume::Volume;

/// Queries that one thread answers in one go.
const BLOCK: usize = 256;

/// Cutting curves adds at most this many leaves for each curve and each query.
const LEAVES_PER_ITEM: f64 = 4.0;

/// Checks the caller's query points, and returns their coordinates.
pub(crate) fn checked_queries<P: Point>(points: &[P], dimension: usize) -> Result<Vec<f64>, Error> {
    check_memory(|| points.len() as f64 * (8 * dimension) as f64)?;
    let mut coordinates = Vec::with_capacity(points.len() * dimension);
    for (index, point) in points.iter().enumerate() {
        checkpoint();
        append_points(&[point], dimension, &mut coordinates).map_err(|fault| {
            Error::argument("points", format!("are wrong at number {index}: {fault}"))
        })?;
    }
    Ok(coordinates)
}

impl Host {
    /// The nearest point on `batch` for each point of `queries`, which are checked coordinates.
    pub fn nearest(&self, batch: &Batch, queries: &[f64]) -> Result<Vec<NearestPoint>, Error> {
        let (dimension, count) = (batch.dimension(), queries.len() / batch.dimension());
        if count == 0 {
            return Ok(Vec::new());
        } else if batch.is_empty() {
            return Err(Error::argument("batch", "has no curve, so no point of it is nearest"));
        }
        let subdivision = Subdivision::of_ill_conditioned(batch)?;
        let pieces = subdivision.as_ref().map_or(batch, |pieces| &pieces.batch);
        check_memory(|| {
            // A leaf has its centre and two volumes, and an answer its point.
            let leaf = 2 * size_of::<Leaf>() + 8 * (dimension + 2 * Volume::stride(dimension));
            let answer = size_of::<NearestPoint>() + 8 * (dimension + 1);
            let leaves: usize = leaf_counts(pieces, count).sum();
            leaves as f64 * leaf as f64 + count as f64 * answer as f64
        })?;
        let index = Index::new(pieces, count);
        let mut all = vec![NearestPoint::UNSET; count];
        let blocks = all.chunks_mut(BLOCK).zip(queries.chunks(BLOCK * dimension));
        self.for_each(blocks, |(found, queries)| {
            let mut projection = Projection::default();
            for (found, query) in found.iter_mut().zip(queries.chunks_exact(dimension)) {
                let (at, distance) = index.nearest(query, &mut projection);
                let point = pieces.curve_ref(at.curve).to_curve().eval(at.t);
                let at = subdivision.as_ref().map_or(at, |pieces| pieces.origin_of(at));
                let path = batch.path_of(at.curve);
                let parameter = batch.path_parameters(path).parameter(at);
                *found = NearestPoint { path, parameter, distance, point };
            }
        });
        Ok(all)
    }
}

/// A range of t on one curve, which has a volume of its own in the hierarchy.
struct Leaf {
    curve: usize,
    range: [f64; 2],
}

const WHOLE: [f64; 2] = [0.0, 1.0];

/// One or more curves with positive weights, and a hierarchy to find them by.
struct Index<'a> {
    curves: &'a Batch,
    leaves: Vec<Leaf>,
    hierarchy: Hierarchy,
}

impl<'a> Index<'a> {
    /// Gives each curve a leaf, or several where that pays for this many `queries`.
    fn new(curves: &'a Batch, queries: usize) -> Self {
        let cut = |(curve, count): (usize, usize)| {
            let t = move |step: usize| step as f64 / count as f64;
            (0..count).map(move |step| Leaf { curve, range: [t(step), t(step + 1)] })
        };
        let leaves: Vec<_> = leaf_counts(curves, queries).enumerate().flat_map(cut).collect();
        let (dimension, mut projection) = (curves.dimension(), Projection::default());
        let mut hull = |index: usize, points: &mut Vec<f64>| {
            let Leaf { curve, range } = leaves[index];
            projection.control_points(curves.curve_ref(curve), range, points);
        };
        let (mut centres, mut points) = (Vec::with_capacity(leaves.len() * dimension), Vec::new());
        for index in 0..leaves.len() {
            checkpoint();
            hull(index, &mut points);
            let ends = points.iter().zip(&points[points.len() - dimension..]);
            centres.extend(ends.map(|(first, last)| first.midpoint(*last)));
        }
        let hierarchy = Hierarchy::new(dimension, &centres, hull);
        Self { curves, leaves, hierarchy }
    }

    /// Where the nearest point to `query` is, and its distance.
    fn nearest(&self, query: &[f64], projection: &mut Projection) -> (CurveParameter, f64) {
        let mut search = |curve, range, radius| {
            projection.nearest(self.curves.curve_ref(curve), range, query, radius)
        };
        let (mut best, mut found) = (&self.leaves[0], (0.0, f64::INFINITY));
        self.hierarchy.search(query, |leaf| {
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

/// Into how many leaves to cut each of one or more curves. Long curves that bend or cross have volumes
/// that overlap, so that a query would have to search a fixed share of them all.
fn leaf_counts(curves: &Batch, queries: usize) -> impl Iterator<Item = usize> {
    let all = || (0..curves.curve_count()).map(|index| curves.curve_ref(index));
    let mut bounds = Bounds::of_point(curves.curve_ref(0).first());
    all()
        .flat_map(|curve| curve.points.chunks_exact(curve.dimension))
        .for_each(|it| bounds.include(it));
    let diagonal = bounds.diagonal().max(f64::MIN_POSITIVE);
    // Lengths are fractions of that diagonal.
    let lengths: Vec<f64> = all().map(|curve| curve.radius() / diagonal).collect();
    let total: f64 = lengths.iter().sum();
    // A leaf is no shorter than the gaps between curves, nor than a few of those between queries.
    let useful = total.recip().max(4.0 / (queries as f64).sqrt());
    let length = useful.max(total / (LEAVES_PER_ITEM * (lengths.len() + queries) as f64));
    lengths.into_iter().map(move |own| ((own / length).ceil() as usize).max(1))
}
