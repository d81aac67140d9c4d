//! Follows paired ends from path to path, and makes one path of each chain.

use super::pairs::LOOSE;
use super::path::{Path, control_point};
use crate::geometry::float::length;
use crate::geometry::{Batch, CurveRef, Fault};

/// Lists the paths of the chain that `path` is in, each by the end at which the chain enters it. `path`
/// keeps its direction, and comes first if the chain returns. Returns whether it does.
pub(super) fn follow(partners: &[usize], path: usize, entries: &mut Vec<usize>) -> bool {
    let mut first = 2 * path;
    while partners[first] != LOOSE {
        first = partners[first] ^ 1;
        if first == 2 * path {
            break;
        }
    }
    let next = |entry: &usize| Some(partners[entry ^ 1]).filter(|it| *it != LOOSE && *it != first);
    entries.clear();
    entries.extend(std::iter::successors(Some(first), next));
    partners[first] != LOOSE
}

/// The curves of one chain, in arrays that are used again for the next.
#[derive(Default)]
pub(super) struct Chain {
    dimension: usize,
    /// Each curve's own control points and weights.
    points: Vec<f64>,
    weights: Vec<f64>,
    /// The index of each curve's first point, and then the number of points.
    starts: Vec<usize>,
}

impl Chain {
    /// Adds the chain that has these `entries` to `out`, as one path.
    pub fn push(
        &mut self,
        batch: &Batch,
        entries: &[usize],
        returns: bool,
        out: &mut Batch,
    ) -> Result<(), Fault> {
        self.dimension = batch.dimension();
        self.points.clear();
        self.weights.clear();
        self.starts.clear();
        self.starts.push(0);
        for &entry in entries {
            let is_reversed = entry % 2 == 1;
            let mut curves = Path { batch, index: entry / 2 }.curves();
            let mut next = || if is_reversed { curves.next_back() } else { curves.next() };
            while let Some(curve) = next() {
                self.add(curve, is_reversed);
            }
        }
        if returns {
            self.connect(self.starts.len() - 2, 0);
        }
        let knots = if let [only] = entries { batch.path_knots(only / 2) } else { None };
        let knots = knots.filter(|knots| knots.len() == self.starts.len());
        out.push_path((0..self.starts.len() - 1).map(|index| self.curve(index)), knots, returns)
    }

    fn curve(&self, index: usize) -> CurveRef<'_> {
        let (dimension, start, end) = (self.dimension, self.starts[index], self.starts[index + 1]);
        let points = &self.points[start * dimension..end * dimension];
        CurveRef { dimension, points, weights: Some(&self.weights[start..end]) }
    }

    /// Adds a curve, and makes it meet the one before.
    fn add(&mut self, curve: CurveRef, is_reversed: bool) {
        let count = self.starts.len() - 1;
        let start = if is_reversed { curve.last() } else { curve.first() };
        if count > 0 && !is_movable(curve) && !is_movable(self.curve(count - 1)) {
            self.bridge_to(start);
        }
        for step in 0..=curve.degree() {
            let index = if is_reversed { curve.degree() - step } else { step };
            self.points.extend(&curve.points[index * self.dimension..][..self.dimension]);
            self.weights.push(curve.weight(index));
        }
        self.starts.push(self.weights.len());
        if count > 0 {
            self.connect(self.starts.len() - 3, self.starts.len() - 2);
        }
    }

    /// Adds a line from the last point to `end`, unless they are one.
    fn bridge_to(&mut self, end: &[f64]) {
        let last = self.points.len() - self.dimension;
        if self.points[last..] != *end {
            self.points.extend_from_within(last..);
            self.points.extend(end);
            self.weights.extend([1.0; 2]);
            self.starts.push(self.weights.len());
        }
    }

    /// Makes the last curve, or the last but one, end where another begins. A line gives way rather than
    /// a curve, so that arcs stay arcs, and otherwise the longer of the two.
    fn connect(&mut self, before: usize, after: usize) {
        let [a, b] = [before, after].map(|index| self.curve(index));
        if a.last() == b.first() {
            return;
        }
        let readiness = |curve: CurveRef| {
            let chord = length(control_point(curve, curve.degree()) - control_point(curve, 0));
            (is_movable(curve), curve.degree() == 1, chord)
        };
        let [end, start] =
            [self.starts[before + 1] - 1, self.starts[after]].map(|it| it * self.dimension);
        match (is_movable(a) || is_movable(b), readiness(a) >= readiness(b)) {
            (false, _) => {
                let start = self.points[start..start + self.dimension].to_vec();
                self.bridge_to(&start);
            }
            (true, true) => self.points.copy_within(start..start + self.dimension, end),
            (true, false) => self.points.copy_within(end..end + self.dimension, start),
        }
    }
}

/// Whether moving an end of the curve moves none of its points further.
fn is_movable(curve: CurveRef) -> bool {
    curve.degree() > 0 && (0..=curve.degree()).all(|index| curve.weight(index) > 0.0)
}
