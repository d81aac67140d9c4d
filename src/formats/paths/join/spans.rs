//! Describes paths by spans, so that two can be compared however their circular arcs were cut into curves.

use std::ops::Range;

use glam::DVec3;

use super::path::{Path, control_point};
use crate::geometry::float::length;
use crate::geometry::{Batch, CurveRef};

/// Arcs are of one circle if they differ by this share of the gap, and at most of their length.
const SHARE: f64 = 1.0 / 16.0;

/// The rounding of a circle that is found from a conic, as a share of the conic's length.
const ROUNDING: f64 = 1e-9;

/// One curve, or consecutive arcs of one circle.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The indices of the first and the last curve.
    pub first: usize,
    pub last: usize,
    /// The angle of a circular span, and else 0.
    pub sweep: f64,
}

/// The spans of some paths. Curves that are only a point have none, unless the path is nothing more.
pub(super) struct Spans {
    all: Vec<Span>,
    starts: Vec<usize>,
}

impl Spans {
    pub fn new(batch: &Batch, paths: &[usize], gap: f64) -> Self {
        let mut spans = Self { all: Vec::with_capacity(paths.len()), starts: vec![0] };
        for &path in paths {
            spans.add(batch, batch.path_curves(path), gap);
            spans.starts.push(spans.all.len());
        }
        spans
    }

    /// The spans of the path that has this place in the list.
    pub fn of(&self, place: usize) -> &[Span] {
        &self.all[self.starts[place]..self.starts[place + 1]]
    }

    fn add(&mut self, batch: &Batch, curves: Range<usize>, gap: f64) {
        let (before, mut circle) = (self.all.len(), None::<Arc>);
        let is_point =
            |curve: CurveRef| curve.points.chunks(curve.dimension).all(|it| it == curve.first());
        for index in curves.clone().filter(|&index| !is_point(batch.curve_ref(index))) {
            let curve = batch.curve_ref(index);
            let arc = Arc::of(curve).filter(|arc| arc.misfit <= arc.slack(gap));
            match (arc, circle, self.all.last_mut()) {
                (Some(arc), Some(circle), Some(span)) if circle.goes_on_in(&arc, gap) => {
                    (span.last, span.sweep) = (index, span.sweep + arc.sweep);
                }
                _ => {
                    circle = arc;
                    self.all.push(Span {
                        first: index,
                        last: index,
                        sweep: arc.map_or(0.0, |it| it.sweep),
                    });
                }
            }
        }
        if self.all.len() == before {
            self.all.push(Span { first: curves.start, last: curves.start, sweep: 0.0 });
        }
    }
}

impl Span {
    /// The points at each quarter of a circular span's angle.
    pub fn quarters(&self, batch: &Batch) -> Option<[DVec3; 5]> {
        let (arc, last) = (self.arc(batch)?, batch.curve_ref(self.last));
        let mut points = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| arc.at(share * self.sweep));
        points[4] = control_point(last, last.degree());
        Some(points)
    }

    fn arc(&self, batch: &Batch) -> Option<Arc> {
        (self.sweep > 0.0).then(|| Arc::of(batch.curve_ref(self.first))).flatten()
    }
}

/// A circular arc, by its start.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    start: DVec3,
    /// Unit vectors along the arc and towards its centre.
    tangent: DVec3,
    inward: DVec3,
    pub radius: f64,
    sweep: f64,
    /// About how far the conic that it stands for is off it.
    misfit: f64,
}

impl Arc {
    /// The circle that a path is, from whatever angle it is drawn.
    pub fn whole_circle(path: Path, spans: &[Span]) -> Option<Self> {
        let [span] = spans else { return None };
        span.arc(path.batch).filter(|_| path.is_closed())
    }

    /// A rational quadratic is circular if its control polygon has two equal legs, and its middle weight
    /// is the cosine of the angle between a leg and the chord.
    fn of(curve: CurveRef) -> Option<Self> {
        let &[first_weight, weight, last_weight] = curve.weights? else { return None };
        let [start, apex, end] = [0, 1, 2].map(|index| control_point(curve, index));
        let [leg, other_leg, chord] = [apex - start, end - apex, end - start].map(length);
        let (tangent, along) = ((apex - start) / leg, (end - start) / chord);
        let cosine = tangent.dot(along);
        let across = along - tangent * cosine;
        let sine = across.length();
        let weight = weight / (first_weight * last_weight).sqrt();
        let misfit = (leg - other_leg).abs() + leg * sine * (weight - cosine).abs();
        let (inward, radius, sweep) = (across / sine, chord / 2.0 / sine, 2.0 * sine.atan2(cosine));
        (first_weight > 0.0 && weight > 0.0 && sine > ROUNDING && radius.is_finite())
            .then_some(Self { start, tangent, inward, radius, sweep, misfit })
    }

    fn slack(&self, gap: f64) -> f64 {
        let size = self.radius * self.sweep;
        (SHARE * gap.min(size)).max(ROUNDING * size)
    }

    fn at(&self, angle: f64) -> DVec3 {
        let offset = self.tangent * angle.sin() + self.inward * (2.0 * (angle / 2.0).sin().powi(2));
        self.start + offset * self.radius
    }

    pub fn centre(&self) -> DVec3 {
        self.start + self.inward * self.radius
    }

    fn normal(&self) -> DVec3 {
        self.tangent.cross(self.inward)
    }

    /// How far the two arcs' circles are from each other, at most.
    pub fn distance_of_circles(&self, other: &Self) -> f64 {
        let tilt = self.radius * self.normal().cross(other.normal()).length();
        length(self.centre() - other.centre()) + (self.radius - other.radius).abs() + tilt
    }

    fn goes_on_in(&self, next: &Self, gap: f64) -> bool {
        self.normal().dot(next.normal()) > 0.0 && self.distance_of_circles(next) <= self.slack(gap)
    }
}
