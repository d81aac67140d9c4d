//! Finds the outlines that close without the gap, so that a wide gap cannot bridge their narrow slots.

use glam::DVec3;

use super::chain::follow;
use super::kd_tree::{Item, KdTree, Node, Search};
use super::pairs::{LOOSE, TOUCHING};
use super::path::{Path, control_point};
use crate::geometry::float::length;
use crate::geometry::homogeneous::de_casteljau;
use crate::geometry::{Batch, CurveRef};

/// An end among more than this many others is taken to touch several.
const CROWD: usize = 256;

/// Sets the `partners` of each loop in which every end touches just one other, and returns its paths.
/// A loop that is no wider than the gap is left alone: it is a chain that is drawn twice.
pub(super) fn pair(batch: &Batch, tree: &KdTree, gap: f64, partners: &mut [usize]) -> Vec<usize> {
    for own in &tree.items {
        let mut search = Touching { own, reach: TOUCHING * gap, found: LOOSE, count: 0, seen: 0 };
        tree.search(&mut search);
        partners[own.id] =
            if search.count == 1 && search.seen < CROWD { search.found } else { LOOSE };
    }
    for end in tree.items.iter().map(|item| item.id) {
        if partners[end] != LOOSE && partners[partners[end]] != end {
            partners[end] = LOOSE;
        }
    }
    let (mut intact, mut paired, mut entries) = (Vec::new(), Vec::new(), Vec::new());
    for end in tree.items.iter().map(|item| item.id) {
        if partners[end] != LOOSE {
            let is_intact =
                follow(partners, end / 2, &mut entries) && is_wide(batch, &entries, gap);
            for &entry in &entries {
                if is_intact {
                    intact.push(entry / 2);
                    paired.push([entry, partners[entry]]);
                }
                (partners[entry], partners[entry ^ 1]) = (LOOSE, LOOSE);
            }
        }
    }
    paired.into_iter().for_each(|[a, b]| (partners[a], partners[b]) = (b, a));
    intact
}

/// Whether a loop encloses more than a strip as wide as the gap would.
fn is_wide(batch: &Batch, entries: &[usize], gap: f64) -> bool {
    let origin = Path { batch, index: entries[0] / 2 }.end(false)[0];
    let (mut twice_area, mut perimeter) = (DVec3::ZERO, 0.0);
    for entry in entries {
        for curve in (Path { batch, index: entry / 2 }).curves() {
            let point = |index: usize| (control_point(curve, index) - origin) / gap;
            let ends = [point(0), point(curve.degree())];
            let (bulge, own_length) = match curve.degree() {
                0 | 1 => (DVec3::ZERO, length(ends[1] - ends[0])),
                _ => twice_area_and_length(curve, gap),
            };
            twice_area +=
                (ends[0].cross(ends[1]) + bulge) * if entry % 2 == 0 { 1.0 } else { -1.0 };
            perimeter += own_length;
        }
    }
    length(twice_area) > perimeter
}

/// Twice the vector area between a curve and its chord, and about its length, in a `unit` of length.
/// The area comes from polygons of 4, 8 and 16 steps, by Romberg's extrapolation.
fn twice_area_and_length(curve: CurveRef, unit: f64) -> (DVec3, f64) {
    let row = |index: usize| {
        let offset = (control_point(curve, index) - control_point(curve, 0)) / unit;
        offset.extend(1.0) * curve.weight(index)
    };
    let mut level = Vec::new();
    let points: [DVec3; 17] = std::array::from_fn(|step| {
        level.clear();
        level.extend((0..=curve.degree()).map(row));
        de_casteljau(&mut level, 1, step as f64 / 16.0);
        level[0].truncate() / level[0].w
    });
    let [coarse, medium, fine] = [4, 2, 1].map(|stride| {
        (0..16).step_by(stride).map(|at| points[at].cross(points[at + stride])).sum::<DVec3>()
    });
    let steps = points.array_windows().map(|[from, to]| length(to - from));
    ((64.0 * fine - 20.0 * medium + coarse) / 45.0, steps.sum())
}

/// The search for up to two ends that touch one.
struct Touching<'a> {
    own: &'a Item,
    reach: f64,
    found: usize,
    count: usize,
    seen: usize,
}

impl Touching<'_> {
    fn reaches(&self, step: DVec3) -> bool {
        step.abs().max_element() <= self.reach
    }
}

impl Search for Touching<'_> {
    fn bound(&self, node: &Node) -> f64 {
        if self.reaches(node.offset(0, self.own.vectors[0])) { 0.0 } else { f64::INFINITY }
    }

    fn limit(&self) -> f64 {
        if self.count < 2 && self.seen < CROWD { f64::INFINITY } else { 0.0 }
    }

    fn offer(&mut self, _: usize, item: &Item) {
        self.seen += 1;
        if item.id != self.own.id && self.reaches(item.vectors[0] - self.own.vectors[0]) {
            (self.found, self.count) = (item.id, self.count + 1);
        }
    }
}
