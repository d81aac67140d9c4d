//! Finds paths that are drawn twice: span for span the same, in either direction, and if they are
//! closed from any joint.

use glam::DVec3;

use super::kd_tree::{Item, KdTree, Node, Search};
use super::path::{Path, box_about, control_point};
use super::spans::{Arc, Span, Spans};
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

/// Sets `is_double` for those of `paths` that repeat an earlier one to within `gap`. The first `kept`
/// of them all stay.
pub(super) fn mark(batch: &Batch, paths: &[usize], kept: usize, gap: f64, is_double: &mut [bool]) {
    if paths.len() < 2 || paths.len() == kept {
        return;
    }
    let spans = Spans::new(batch, paths, gap);
    let shape = |id: usize| (Path { batch, index: paths[id] }, spans.of(id));
    let item = |id: usize| {
        let vectors = hull(shape(id));
        Item { vectors, reach: gap.min(SHARE_OF_SIZE * length(vectors[1] - vectors[0])), id }
    };
    let mut tree = KdTree::new((kept..paths.len()).map(item).collect(), false);
    let (mut places, mut found) = (vec![None; paths.len()], Vec::new());
    tree.items.iter().enumerate().for_each(|(place, item)| places[item.id] = Some(place));
    for (id, place) in places.into_iter().enumerate() {
        let own = match place {
            Some(place) if tree.is_removed(place) => continue,
            Some(place) => {
                tree.remove(place);
                tree.items[place]
            }
            None => item(id),
        };
        tree.search(&mut Doubles { shape: &shape, own, found: &mut found, misses: 0 });
        for double in found.drain(..) {
            is_double[paths[tree.items[double].id]] = true;
            tree.remove(double);
        }
    }
}

/// A path and its spans.
type Shape<'a> = (Path<'a>, &'a [Span]);

/// The corners of a box that paths share if they are the same.
fn hull((path, spans): Shape) -> [DVec3; 2] {
    if let Some(circle) = Arc::whole_circle(path, spans) {
        return [circle.centre() - circle.radius, circle.centre() + circle.radius];
    }
    let own = |span: &Span| match (span.quarters(path.batch), path.batch.curve_ref(span.first)) {
        (Some(points), _) => box_about(points.into_iter()),
        (None, curve) => box_about((0..=curve.degree()).map(|index| control_point(curve, index))),
    };
    box_about(spans.iter().flat_map(own))
}

/// The search for all doubles of one path.
struct Doubles<'a, F> {
    /// Gives the path of an item's id.
    shape: &'a F,
    own: Item,
    found: &'a mut Vec<usize>,
    misses: usize,
}

impl<F> Doubles<'_, F> {
    fn cost(&self, offsets: [DVec3; 2]) -> f64 {
        let distance = offsets[0].abs().max(offsets[1].abs()).max_element();
        if distance <= self.own.reach { distance } else { f64::INFINITY }
    }
}

impl<'a, F: Fn(usize) -> Shape<'a>> Search for Doubles<'_, F> {
    fn bound(&self, node: &Node) -> f64 {
        self.cost([0, 1].map(|which| node.offset(which, self.own.vectors[which])))
    }

    fn limit(&self) -> f64 {
        if self.misses < MAX_MISSES { f64::INFINITY } else { 0.0 }
    }

    fn offer(&mut self, place: usize, item: &Item) {
        if self.cost([0, 1].map(|which| item.vectors[which] - self.own.vectors[which])).is_finite()
        {
            let [a, b] = [self.own.id, item.id].map(self.shape);
            match are_same(a, b, self.own.reach.min(item.reach)) {
                true => self.found.push(place),
                false => self.misses += 1,
            }
        }
    }
}

fn are_same((a, own): Shape, (b, other): Shape, reach: f64) -> bool {
    if let (Some(a), Some(b)) = (Arc::whole_circle(a, own), Arc::whole_circle(b, other)) {
        return a.distance_of_circles(&b) <= reach;
    }
    let count = own.len();
    if count != other.len() {
        return false;
    }
    let returns = |path: Path| length(path.end(true)[0] - path.end(false)[0]) <= reach;
    let turns = if count > 1 && returns(a) && returns(b) { count } else { 1 };
    [false, true].into_iter().any(|is_reversed| {
        let matches = |turn: usize, step: usize| {
            let twin = if is_reversed { count - 1 - step } else { step };
            are_same_span(a.batch, [own[step], other[(turn + twin) % count]], is_reversed, reach)
        };
        let starts = (0..turns).filter(|&turn| matches(turn, 0));
        starts.take(MAX_MISSES).any(|turn| (1..count).all(|step| matches(turn, step)))
    })
}

fn are_same_span(batch: &Batch, spans: [Span; 2], is_reversed: bool, reach: f64) -> bool {
    if let [Some(a), Some(b)] = spans.map(|span| span.quarters(batch)) {
        return (0..5).all(|it| length(a[it] - b[if is_reversed { 4 - it } else { it }]) <= reach);
    }
    let [a, b] = spans.map(|span| batch.curve_ref(span.first));
    spans.iter().all(|span| span.first == span.last) && are_same_curve(a, b, is_reversed, reach)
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
