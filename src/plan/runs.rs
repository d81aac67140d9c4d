//! Finds the stretches along which open borders run beside each other, at any pace.
//!
//! A run begins and ends at an end of one of its two borders. It is found by samples, so those who join
//! the borders measure how far each vertex moves.
//!
//! Method: docs/surfaces.md, "Borders, poles and creases".

use std::cell::OnceCell;

use glam::DVec3;

use crate::geometry::bounds::box_of;
use crate::geometry::float::length;
use crate::interrupt::checkpoint;

/// Borders that would stay open are joined if they are within this share of the tolerance.
pub(crate) const NEAR_SHARE: f64 = 0.1;

/// The most ends within the box of a border that it is compared with.
const MAX_NEIGHBOURS: usize = 1 << 14;

/// A run is checked at the ends of this many steps.
const CHECKS: usize = 12;

/// Curves over parameters from 0 to 1.
pub(crate) trait Borders {
    fn count(&self) -> usize;

    fn point(&self, border: usize, t: f64) -> DVec3;

    /// A box around the border.
    fn hull(&self, border: usize) -> [DVec3; 2];

    /// How many equal steps show the border's shape.
    fn steps(&self, border: usize) -> usize;

    fn may_join(&self, borders: [usize; 2]) -> bool;
}

/// Parts of two borders that are the same curve to within `gap`, each from the run's start to its end.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Run {
    pub borders: [usize; 2],
    pub spans: [[f64; 2]; 2],
    pub gap: f64,
}

/// The runs that are at most `reach` wide. No two share a part of a border, and two that follow each other
/// on one border meet at the same parameter.
pub(crate) fn find_runs(borders: &dyn Borders, reach: f64) -> Vec<Run> {
    let search = Search { borders, samples: vec![OnceCell::new(); borders.count()] };
    let mut runs = Vec::new();
    for pair in candidates(borders, reach).into_iter().filter(|&pair| borders.may_join(pair)) {
        checkpoint();
        search.add_runs(pair, reach, &mut runs);
    }
    // Of several borders that are near enough, the nearest is the partner.
    runs.sort_by(|a, b| a.gap.total_cmp(&b.gap));
    let mut taken: Vec<Vec<[f64; 2]>> = vec![Vec::new(); borders.count()];
    runs.retain_mut(|run| {
        let near = search.reach(run.borders, reach);
        for (span, border) in run.spans.iter_mut().zip(run.borders) {
            *span = span.map(|t| {
                search.snapped(border, t, taken[border].as_flattened().iter().copied(), 2.0 * near)
            });
        }
        let spans = run.spans.map(|[a, b]| [a.min(b), a.max(b)]);
        let is_free = |own: usize| {
            let [from, to] = spans[own];
            from < to
                && taken[run.borders[own]].iter().all(|other| other[1] <= from || to <= other[0])
        };
        let is_kept = is_free(0) && is_free(1);
        (0..2).filter(|_| is_kept).for_each(|own| taken[run.borders[own]].push(spans[own]));
        is_kept
    });
    runs
}

/// The parameter in `span` at which a curve is nearest to `target`, and the distance there. The distance
/// must have one minimum in the span, or nearly so.
pub(crate) fn nearest_in(
    curve: impl Fn(f64) -> DVec3,
    target: DVec3,
    span: [f64; 2],
) -> (f64, f64) {
    // A golden-section search.
    const SHARE: f64 = 0.381_966_011_250_105;

    let at = |t: f64| (t, length(curve(t) - target));
    let [mut from, mut to] = span;
    let mut best = at(from + SHARE * (to - from));
    for _ in 0..56 {
        let next = at(best.0 + SHARE * (to - best.0));
        if next.1 < best.1 {
            (from, best) = (best.0, next);
        } else {
            to = next.0;
        }
        if (best.0 - from).abs() > (to - best.0).abs() {
            (from, to) = (to, from);
        }
    }
    span.map(at).into_iter().fold(best, |best, end| if end.1 <= best.1 { end } else { best })
}

/// The pairs of borders that have two ends in each other's boxes, in ascending order.
fn candidates(borders: &dyn Borders, reach: f64) -> Vec<[usize; 2]> {
    let mut ends: Vec<_> = (0..2 * borders.count())
        .map(|end| (borders.point(end / 2, (end % 2) as f64), end / 2))
        .collect();
    sort_as_tree(&mut ends, 0);
    let (mut pairs, mut found) = (Vec::new(), Vec::new());
    for border in 0..borders.count() {
        checkpoint();
        let [low, high] = borders.hull(border);
        found.clear();
        within(&ends, 0, [low - reach, high + reach], &mut found);
        pairs.extend(
            found
                .iter()
                .filter(|end| end.1 != border)
                .map(|&(point, other)| ([border.min(other), border.max(other)], point, other)),
        );
    }
    pairs.sort_by_key(|pair| pair.0);
    // Borders that only share a corner have one place with ends.
    let is_long = |ends: &&[([usize; 2], DVec3, usize)]| {
        let sizes =
            ends[0].0.map(|border| borders.hull(border)).map(|[low, high]| length(high - low));
        let [low, high] = box_of(ends.iter().map(|end| end.1));
        ends.len() > 2
            || ends.len() == 2
                && (ends[0].2 == ends[1].2
                    || length(high - low) > reach.min(sizes[0].min(sizes[1]) / 4.0))
    };
    pairs.chunk_by(|a, b| a.0 == b.0).filter(is_long).map(|ends| ends[0].0).collect()
}

/// Arranges points as a k-d tree: the middle one parts the others along `axis`.
fn sort_as_tree(points: &mut [(DVec3, usize)], axis: usize) {
    if points.len() > 1 {
        let (before, _, after) =
            points.select_nth_unstable_by(points.len() / 2, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        [before, after].into_iter().for_each(|half| sort_as_tree(half, (axis + 1) % 3));
    }
}

/// Appends the points of a k-d tree that are in a box.
fn within(
    tree: &[(DVec3, usize)],
    axis: usize,
    [low, high]: [DVec3; 2],
    found: &mut Vec<(DVec3, usize)>,
) {
    let middle = tree.len() / 2;
    let Some(&(point, _)) = tree.get(middle).filter(|_| found.len() < MAX_NEIGHBOURS) else {
        return;
    };
    found.extend((low.cmple(point) & point.cmple(high)).all().then_some(tree[middle]));
    for (half, meets) in [
        (&tree[..middle], low[axis] <= point[axis]),
        (&tree[middle + 1..], point[axis] <= high[axis]),
    ] {
        if meets {
            within(half, (axis + 1) % 3, [low, high], found);
        }
    }
}

struct Search<'a> {
    borders: &'a dyn Borders,
    samples: Vec<OnceCell<Vec<DVec3>>>,
}

impl Search<'_> {
    fn samples(&self, border: usize) -> &[DVec3] {
        self.samples[border].get_or_init(|| {
            let steps = self.borders.steps(border);
            (0..=steps).map(|step| self.borders.point(border, step as f64 / steps as f64)).collect()
        })
    }

    /// The `reach`, or less for a pair with so short a border that its ends could be taken for each other.
    fn reach(&self, pair: [usize; 2], reach: f64) -> f64 {
        let size = |border: usize| {
            let [low, high] = box_of(self.samples(border).iter().copied());
            length(high - low)
        };
        reach.min(size(pair[0]).min(size(pair[1])) / 5.0)
    }

    /// The parameter at which a border is nearest to `target`, and the distance, if that is within `reach`.
    fn nearest(&self, border: usize, target: DVec3, reach: f64) -> Option<(f64, f64)> {
        let samples = self.samples(border);
        let steps = (samples.len() - 1) as f64;
        // An arc between two samples lies within the ellipsoid that has them as its foci.
        let may_reach = |[a, b]: &[DVec3; 2]| {
            length(target - a) + length(target - b) <= 1.25 * length(b - a) + 2.0 * reach
        };
        let near = samples.array_windows().enumerate().filter(|(_, ends)| may_reach(ends));
        let found = near.map(|(step, _)| {
            nearest_in(
                |t| self.borders.point(border, t),
                target,
                [step, step + 1].map(|it| it as f64 / steps),
            )
        });
        found.filter(|found| found.1 <= reach).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The first of `others`, or else an end, that the border reaches from `t` within `reach`. Or else `t`.
    fn snapped(&self, border: usize, t: f64, others: impl Iterator<Item = f64>, reach: f64) -> f64 {
        let (point, steps) =
            (|t: f64| self.borders.point(border, t), self.borders.steps(border) as f64);
        let is_near = |&other: &f64| {
            (other - t).abs() * steps <= 4.0
                && [other, other.midpoint(t)]
                    .iter()
                    .all(|&it| length(point(it) - point(t)) <= reach)
        };
        if t == 0.0 || t == 1.0 { t } else { others.chain([0.0, 1.0]).find(is_near).unwrap_or(t) }
    }

    /// Cuts the first border where the second ends, and adds each part that runs along the second.
    fn add_runs(&self, pair @ [own, other]: [usize; 2], reach: f64, runs: &mut Vec<Run>) {
        let reach = self.reach(pair, reach);
        let cut = |end: f64| {
            Some(self.snapped(
                own,
                self.nearest(own, self.borders.point(other, end), reach)?.0,
                [].into_iter(),
                reach,
            ))
        };
        let mut cuts: Vec<f64> =
            [0.0, 1.0].into_iter().flat_map(|end| [Some(end), cut(end)]).flatten().collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        runs.extend(cuts.array_windows().filter_map(|&span| self.run(pair, span, reach)));
    }

    /// The run of a `span` of the first border along the second, if there is one.
    fn run(&self, borders @ [own, other]: [usize; 2], span: [f64; 2], reach: f64) -> Option<Run> {
        let along = |step: usize| {
            self.borders.point(own, span[0] + (span[1] - span[0]) * step as f64 / CHECKS as f64)
        };
        let (mut feet, mut gap) = ([0.0; CHECKS + 1], 0.0_f64);
        for step in (1..CHECKS).map(|turn| (turn + CHECKS / 2) % (CHECKS - 1) + 1) {
            let (t, distance) = self.nearest(other, along(step), reach)?;
            (feet[step], gap) = (t, gap.max(distance));
        }
        let is_forward = feet[1] < feet[CHECKS - 1];
        for (step, inner) in [(0, 1), (CHECKS, CHECKS - 1)] {
            // On a closed border the nearest point may be at the wrong end.
            let (end, foot) =
                (f64::from(is_forward == (step > 0)), self.nearest(other, along(step), reach)?);
            let is_beyond = (foot.0 - feet[inner]) * (end - feet[inner]) >= 0.0;
            feet[step] =
                if is_beyond { self.snapped(other, foot.0, [].into_iter(), reach) } else { end };
            gap = gap.max(length(self.borders.point(other, feet[step]) - along(step)));
        }
        let is_monotone = feet.array_windows().all(|[a, b]| a == b || (a < b) == is_forward);
        let is_long =
            length(along(CHECKS / 2) - along(0)).max(length(along(CHECKS) - along(0))) > reach;
        (is_monotone && is_long && gap <= 2.0 * reach).then_some(Run {
            borders,
            spans: [span, [feet[0], feet[CHECKS]]],
            gap,
        })
    }
}
