//! Plane Bézier curves up to degree 3 with positive weights, and the pieces that they are halved into.

use glam::DVec2;

use super::box_tree::Window;
use super::rect::{Rect, direction};
use crate::geometry::float::plane_length;
use crate::geometry::{Batch, CurveRef, Fault};

/// A piece is monotone if every side of its control polygon has this cosine with its chord. Any two
/// sides then differ by less than a right angle, so every part of it advances along its own chord.
const MONOTONE_COSINE: f64 = 0.75;

/// A piece of less of its curve's parameter is not halved.
const LEAST_INTERVAL: f64 = 4.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy)]
pub(super) struct Bezier {
    points: [DVec2; 4],
    weights: [f64; 4],
    degree: usize,
}

impl Bezier {
    pub fn new(curve: CurveRef) -> Self {
        let degree = curve.degree();
        Self {
            points: std::array::from_fn(|i| DVec2::from_slice(&curve.points[2 * i.min(degree)..])),
            weights: std::array::from_fn(|i| curve.weight(i.min(degree))),
            degree,
        }
    }

    pub fn line([start, end]: [DVec2; 2]) -> Self {
        Self { points: [start, end, end, end], weights: [1.0; 4], degree: 1 }
    }

    pub fn points(&self) -> &[DVec2] {
        &self.points[..=self.degree]
    }

    pub fn ends(&self) -> [DVec2; 2] {
        [self.points[0], self.points[self.degree]]
    }

    pub fn with_ends(mut self, [start, end]: [DVec2; 2]) -> Self {
        (self.points[0], self.points[self.degree]) = (start, end);
        self
    }

    pub fn hull(&self) -> Rect {
        Rect::of(self.points().iter().copied())
    }

    pub fn reversed(mut self) -> Self {
        self.points[..=self.degree].reverse();
        self.weights[..=self.degree].reverse();
        self
    }

    pub fn is_conic(&self) -> bool {
        self.degree == 2 && self.weights[..3] != [self.weights[0]; 3]
    }

    /// Whether the other curve has weights that give the same shape, and its control points within
    /// `distance`.
    pub fn is_same(&self, other: &Self, distance: f64) -> bool {
        let weight = |curve: &Self, index: usize| match curve.weights {
            [first, middle, last, _] if curve.degree == 2 => middle * middle / (first * last),
            weights => weights[index] / weights[0],
        };
        self.degree == other.degree
            && (0..=self.degree).all(|index| {
                self.points[index].abs_diff_eq(other.points[index], distance)
                    && (weight(self, index) - weight(other, index)).abs() <= 1e-12
            })
    }

    /// The parts before and after `t`, by De Casteljau's algorithm on the divided points.
    fn split(&self, t: f64) -> [Self; 2] {
        let (mut before, mut after) = (*self, *self);
        for level in 1..=self.degree {
            let Self { points, weights, .. } = &mut after;
            for i in 0..=self.degree - level {
                let weight = weights[i] + (weights[i + 1] - weights[i]) * t;
                points[i] += (points[i + 1] - points[i]) * (t * weights[i + 1] / weight);
                weights[i] = weight;
            }
            (before.points[level], before.weights[level]) = (points[0], weights[0]);
        }
        [before, after]
    }

    /// The point at `t`. At 0 and 1 it is the end point, bit for bit.
    pub fn at(&self, t: f64) -> DVec2 {
        if t == 1.0 { self.ends()[1] } else { self.split(t)[1].points[0] }
    }

    /// The part from one parameter to another, which may be the smaller.
    pub fn part(&self, [from, to]: [f64; 2]) -> Self {
        if from > to {
            return self.part([to, from]).reversed();
        }
        let head = if to < 1.0 { self.split(to)[0] } else { *self };
        if from > 0.0 { head.split(from / to)[1] } else { head }
    }

    /// Moves `point` onto the curve if that is a line along an axis, where rounding would show.
    pub fn snap(&self, point: DVec2) -> DVec2 {
        let [start, end] = self.ends();
        let is_upright = self.degree == 1 && start != end;
        if is_upright { DVec2::select(start.cmpeq(end), start, point) } else { point }
    }
}

/// Adds curves that meet as one path.
pub(super) fn push_path(batch: &mut Batch, curves: &[Bezier], closed: bool) -> Result<(), Fault> {
    let coordinates: Vec<_> =
        curves.iter().map(|curve| curve.points.map(|it| it.to_array())).collect();
    let borrowed = curves.iter().zip(&coordinates).map(|(curve, points)| CurveRef {
        dimension: 2,
        points: points[..=curve.degree].as_flattened(),
        weights: Some(&curve.weights[..=curve.degree]),
    });
    batch.push_path(borrowed, None, closed)
}

/// A part of a curve.
#[derive(Debug, Clone, Copy)]
pub(super) struct Piece {
    pub shape: Bezier,
    /// The curve's parameter at its ends.
    pub interval: [f64; 2],
    /// The piece is within this distance of its chord. Zero if it cannot be halved.
    pub flatness: f64,
}

impl Piece {
    pub fn whole(shape: Bezier) -> Self {
        Self::new(shape, [0.0, 1.0])
    }

    fn new(shape: Bezier, interval: [f64; 2]) -> Self {
        let inner = &shape.points[1..shape.degree];
        let distances = inner.iter().map(|point| distance_to_segment(*point, shape.ends()));
        let can_halve = interval[1] - interval[0] >= LEAST_INTERVAL;
        Self {
            shape,
            interval,
            flatness: if can_halve { distances.fold(0.0, f64::max) } else { 0.0 },
        }
    }

    pub fn halves(&self) -> [Self; 2] {
        let ([from, to], [before, after]) = (self.interval, self.shape.split(0.5));
        let middle = f64::midpoint(from, to);
        [Self::new(before, [from, middle]), Self::new(after, [middle, to])]
    }

    /// The unit vector along the chord, or zero.
    pub fn direction(&self) -> DVec2 {
        let [start, end] = self.shape.ends();
        direction(end - start)
    }

    /// The points within `margin` of the piece, and some more.
    pub fn surroundings(&self, margin: f64) -> Band {
        let (start, across) = (self.shape.ends()[0], self.direction().perp());
        Band { hull: self.shape.hull().grown(margin), start, across, reach: self.flatness + margin }
    }

    /// The parts before and after a `point` on the piece, where the curve's parameter is `t`.
    pub fn split(&self, t: f64, point: DVec2) -> [Self; 2] {
        let ([from, to], [start, end]) = (self.interval, self.shape.ends());
        let [before, after] = self.shape.split((t - from) / (to - from));
        [
            Self::new(before.with_ends([start, point]), [from, t]),
            Self::new(after.with_ends([point, end]), [t, to]),
        ]
    }

    /// The point at the curve's parameter `t`.
    pub fn at(&self, t: f64) -> DVec2 {
        let [from, to] = self.interval;
        self.shape.at((t - from) / (to - from))
    }

    /// Halves the piece until each part is monotone, is smaller than `least`, or misses `window`. None
    /// of those within the window can cross itself.
    pub fn push_monotone(self, window: Rect, least: f64, parts: &mut Vec<Self>) {
        let (along, hull) = (self.direction(), self.shape.hull());
        let mut sides = self.shape.points().array_windows().map(|[from, to]| to - from);
        if sides.all(|side| side.dot(along) >= MONOTONE_COSINE * plane_length(side) - least / 4.0)
            || self.interval[1] - self.interval[0] < LEAST_INTERVAL
            || hull.diagonal() <= least
            || !hull.meets(window)
        {
            return parts.push(self);
        }
        self.halves().into_iter().for_each(|half| half.push_monotone(window, least, parts));
    }

    /// The curve's parameter at which a monotone piece is abreast of `point`.
    pub fn parameter_at(&self, point: DVec2) -> f64 {
        let ([start, end], along) = (self.shape.ends(), self.direction());
        let share = (point - start).dot(along) / (end - start).dot(along);
        let share = match share {
            1.0.. => 1.0,
            0.0.. if self.shape.degree == 1 || share == 0.0 => share,
            0.0.. => root(|t| (self.shape.at(t) - point).dot(along)),
            _ => 0.0,
        };
        let [from, to] = self.interval;
        from + (to - from) * share
    }
}

/// The root of a function that rises from below 0 at 0 to above 0 at 1, by the Illinois variant of false
/// position.
fn root(function: impl Fn(f64) -> f64) -> f64 {
    let ([mut kept, mut last], mut values) = ([0.0, 1.0], [0.0, 1.0].map(&function));
    for _ in 0..100 {
        let next = last + (kept - last) * (values[1] / (values[1] - values[0]));
        if !(kept.min(last) < next && next < kept.max(last)) {
            return if (next - kept).abs() < (next - last).abs() { kept } else { last };
        }
        let value = function(next);
        (kept, values[0]) = if (value < 0.0) == (values[1] < 0.0) {
            (kept, values[0] / 2.0)
        } else {
            (last, values[1])
        };
        (last, values[1]) = (next, value);
    }
    last
}

/// The part of a box that lies along a line. A long slanted piece has a large box, and a thin band.
#[derive(Clone, Copy)]
pub(super) struct Band {
    hull: Rect,
    start: DVec2,
    /// A unit vector across the line, or zero.
    across: DVec2,
    reach: f64,
}

impl Window for Band {
    fn meets(self, rect: Rect) -> bool {
        let [a, b] = [rect.min, rect.max].map(|corner| (corner - self.start) * self.across);
        let [least, most] = [a.min(b), a.max(b)].map(DVec2::element_sum);
        self.hull.meets(rect) && least <= self.reach && most >= -self.reach
    }
}

/// The points within a margin of a piece. Unlike its [`Band`], this leaves out what lies in its bend.
#[derive(Clone, Copy)]
pub(super) struct Corridor<'a>(pub &'a Piece, pub f64);

impl Window for Corridor<'_> {
    fn meets(self, rect: Rect) -> bool {
        let Self(piece, margin) = self;
        piece.surroundings(margin).meets(rect)
            && (piece.flatness <= margin.max(rect.diagonal() / 2.0)
                || piece.halves().iter().any(|half| Corridor(half, margin).meets(rect)))
    }
}

pub(super) fn distance_to_segment(point: DVec2, [start, end]: [DVec2; 2]) -> f64 {
    let along = direction(end - start);
    if (point - start).dot(along) <= 0.0 {
        plane_length(point - start)
    } else if (point - end).dot(along) >= 0.0 {
        plane_length(point - end)
    } else {
        (point - start).perp_dot(along).abs()
    }
}
