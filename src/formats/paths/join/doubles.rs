//! Finds paths that are drawn twice: curve for curve the same, in either direction, and if they are
//! closed from any joint.

use glam::DVec3;

use super::kd_tree::{Item, KdTree, Node, Search};
use super::path::{Path, control_point};
use crate::geometry::float::length;
use crate::geometry::{Batch, CurveRef};

/// Paths are the same only to within this share of their size, so that the neighbours in a chain of
/// tiny pieces stay apart.
const SHARE_OF_SIZE: f64 = 1.0 / 8.0;

/// A path is compared with at most this many that have its box and are not the same, and from at most
/// this many joints.
const MAX_MISSES: usize = 64;

/// Weights that differ by less, as a share, are the same.
const SAME_WEIGHT: f64 = 1e-4;

/// Sets `is_double` for those of `paths` that repeat an earlier one to within `gap`.
pub(super) fn mark(batch: &Batch, paths: &[usize], gap: f64, is_double: &mut [bool]) {
    if paths.len() < 2 {
        return;
    }
    let item = |(id, &index)| {
        let path = Path { batch, index };
        let vectors = Circle::of(path).map_or_else(|| path.hull(), Circle::hull);
        Item { vectors, reach: gap.min(SHARE_OF_SIZE * length(vectors[1] - vectors[0])), id }
    };
    let mut tree = KdTree::new(paths.iter().enumerate().map(item).collect(), false);
    let (mut places, mut found) = (vec![0; paths.len()], Vec::new());
    tree.items.iter().enumerate().for_each(|(place, item)| places[item.id] = place);
    for place in places {
        if !tree.is_removed(place) {
            tree.remove(place);
            let own = tree.items[place];
            tree.search(&mut Doubles { batch, paths, own, found: &mut found, misses: 0 });
            for double in found.drain(..) {
                is_double[paths[tree.items[double].id]] = true;
                tree.remove(double);
            }
        }
    }
}

/// The search for all doubles of one path.
struct Doubles<'a> {
    batch: &'a Batch,
    paths: &'a [usize],
    own: Item,
    found: &'a mut Vec<usize>,
    misses: usize,
}

impl Doubles<'_> {
    fn cost(&self, offsets: [DVec3; 2]) -> f64 {
        let distance = offsets[0].abs().max(offsets[1].abs()).max_element();
        if distance <= self.own.reach { distance } else { f64::INFINITY }
    }
}

impl Search for Doubles<'_> {
    fn bound(&self, node: &Node) -> f64 {
        self.cost([0, 1].map(|which| node.offset(which, self.own.vectors[which])))
    }

    fn limit(&self) -> f64 {
        if self.misses < MAX_MISSES { f64::INFINITY } else { 0.0 }
    }

    fn offer(&mut self, place: usize, item: &Item) {
        if self.cost([0, 1].map(|which| item.vectors[which] - self.own.vectors[which])).is_finite()
        {
            let [a, b] =
                [self.own.id, item.id].map(|id| Path { batch: self.batch, index: self.paths[id] });
            match are_same(a, b, self.own.reach.min(item.reach)) {
                true => self.found.push(place),
                false => self.misses += 1,
            }
        }
    }
}

fn are_same(a: Path, b: Path, reach: f64) -> bool {
    if let (Some(a), Some(b)) = (Circle::of(a), Circle::of(b)) {
        let tilt = a.radius * a.normal.cross(b.normal).length();
        return length(a.centre - b.centre) + (a.radius - b.radius).abs() + tilt <= reach;
    }
    let count = a.curves().len();
    if count != b.curves().len() {
        return false;
    }
    let returns = |path: Path| length(path.end(true)[0] - path.end(false)[0]) <= reach;
    let turns = if count > 1 && returns(a) && returns(b) { count } else { 1 };
    let first = b.batch.path_curves(b.index).start;
    [false, true].into_iter().any(|is_reversed| {
        let matches = |turn: usize, (step, curve): (usize, CurveRef)| {
            let step = if is_reversed { count - 1 - step } else { step };
            are_same_curve(
                curve,
                b.batch.curve_ref(first + (turn + step) % count),
                is_reversed,
                reach,
            )
        };
        let agrees = |turn: usize, curves: usize| {
            a.curves().enumerate().take(curves).all(|it| matches(turn, it))
        };
        (0..turns).filter(|&turn| agrees(turn, 1)).take(MAX_MISSES).any(|turn| agrees(turn, count))
    })
}

fn are_same_curve(a: CurveRef, b: CurveRef, is_reversed: bool, reach: f64) -> bool {
    let twin = |index: usize| if is_reversed { b.degree() - index } else { index };
    a.degree() == b.degree()
        && (0..=a.degree()).all(|index| {
            let weights =
                [a.weight(index) / a.weight(0), b.weight(twin(index)) / b.weight(twin(0))];
            length(control_point(a, index) - control_point(b, twin(index))) <= reach
                && (weights[0] - weights[1]).abs() <= SAME_WEIGHT * weights[0].abs()
        })
}

/// A whole circle, which is the same from whatever angle it is drawn.
#[derive(Clone, Copy)]
struct Circle {
    centre: DVec3,
    radius: f64,
    normal: DVec3,
}

impl Circle {
    /// The circle that a path is, if it is made of circular arcs and closed.
    fn of(path: Path) -> Option<Self> {
        let first = Self::through(path.curves().next().filter(|_| path.is_closed())?)?;
        let is_first = |other: Self| {
            let distance =
                length(other.centre - first.centre) + (other.radius - first.radius).abs();
            distance <= 1e-9 * first.radius && other.normal.abs_diff_eq(first.normal, 1e-9)
        };
        path.curves().all(|curve| Self::through(curve).is_some_and(is_first)).then_some(first)
    }

    /// The circle of a rational quadratic whose control polygon has two equal legs, and whose middle
    /// weight is the cosine of the angle between a leg and the chord.
    fn through(curve: CurveRef) -> Option<Self> {
        let &[first_weight, weight, last_weight] = curve.weights? else { return None };
        let [start, apex, end] = [0, 1, 2].map(|index| control_point(curve, index));
        let [leg, other_leg, chord] = [apex - start, end - apex, end - start].map(length);
        let (cosine, middle) = (chord / 2.0 / leg, start.midpoint(end));
        let misfit = (leg / other_leg - 1.0).abs()
            + (weight / (first_weight * last_weight).sqrt() - cosine).abs();
        let centre = apex + (middle - apex) / (1.0 - cosine * cosine);
        let normal = ((apex - start) / leg).cross((end - apex) / leg).normalize();
        (misfit <= 1e-9).then(|| Self { centre, radius: length(start - centre), normal })
    }

    fn hull(self) -> [DVec3; 2] {
        [self.centre - self.radius, self.centre + self.radius]
    }
}
