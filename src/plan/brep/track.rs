//! Follows an edge's polyline on one curved face: the foot of each vertex, and how wide the strip is
//! between each segment in (u, v) and the edge itself.
//!
//! Method: docs/solids.md, "The proof".

use glam::{DVec2, DVec3};

use super::chart::{Chart, Foot};
use super::model::{Curve, ModelEdge};
use super::polyline::Station;
use crate::geometry::brep::{Surface, Trace};
use crate::plan::runs::nearest_in;

/// The shares of a face's tolerance for the width of a strip, and for the error of a border's segment. The
/// triangles get what the strips leave, which must be more than the segments take.
pub(super) const STRIP_SHARE: f64 = 0.2;
pub(super) const SEGMENT_SHARE: f64 = 0.7;

pub(super) struct Track {
    /// Among the model's faces.
    pub face: usize,
    /// For each vertex of the polyline.
    pub feet: Vec<Foot>,
    /// For each segment.
    pub widths: Vec<f64>,
    /// The furthest that the edge was found off the surface.
    pub gap: f64,
    /// The foot of the edge's middle, from which the others are found.
    middle: Foot,
}

/// An edge on a face.
#[derive(Clone, Copy)]
pub(super) struct Follower<'a> {
    pub edge: &'a ModelEdge<'a>,
    pub chart: &'a Chart<'a>,
}

impl Follower<'_> {
    /// The foot of `point`, which stands for the edge at `t`. A trim knows where it is on its own surface.
    fn foot(self, t: f64, point: DVec3, hint: Option<DVec2>, gap: f64) -> Foot {
        match &self.edge.curve {
            Curve::Trim(trim) if std::ptr::eq(trim.chart.surface, self.chart.surface) => {
                let at = self.chart.onto_kinks(trim.at(t));
                // The way to a pole cannot be cut finer, so it must be short in (u, v) too.
                let is_near = |pole: &Foot| {
                    self.chart.crude_error([at, pole.at]) <= self.chart.tolerance / 64.0
                };
                self.chart.pole_at(point, Some(at)).filter(is_near).unwrap_or_else(|| Foot {
                    at,
                    point: self.chart.surface.point(at),
                    pole: None,
                })
            }
            _ => self.chart.foot(point, hint, gap),
        }
    }

    /// A track without feet yet.
    pub fn start(self, face: usize) -> Track {
        let (mut middle, mut gap) = (Foot { at: DVec2::ZERO, point: DVec3::ZERO, pole: None }, 0.0);
        if self.chart.spline.is_some() {
            let t = self.edge.parameter(0.5);
            let point = self.edge.point(t);
            middle = self.foot(t, point, None, 0.0);
            gap = if middle.pole.is_some() { 0.0 } else { middle.point.distance(point) };
        }
        Track { face, feet: Vec::new(), widths: Vec::new(), gap, middle }
    }

    /// Finds the feet of the `stations`, from the middle outward.
    pub fn place(self, track: &mut Track, stations: &[Station]) {
        let half = stations.partition_point(|station| station.t < self.edge.parameter(0.5));
        track.feet.clear();
        track.feet.resize(stations.len(), track.middle);
        let mut before = track.middle;
        for index in (half..stations.len()).chain((0..half).rev()) {
            let (station, near) =
                (&stations[index], if index + 1 == half { track.middle } else { before });
            before = self.foot(
                station.t,
                station.position,
                near.pole.is_none().then_some(near.at),
                track.gap,
            );
            track.feet[index] = before;
            if before.pole.is_none() {
                track.gap = track
                    .gap
                    .max(before.point.distance(station.position))
                    .max(before.point.distance(station.on_curve));
            }
        }
    }

    /// Whether the edge is so far off the surface, for the face's size and for the tolerance, that its feet say
    /// nothing of the face.
    pub fn has_strayed(self, track: &Track) -> bool {
        let Chart { size, tolerance, .. } = *self.chart;
        track.gap > (size / 8.0).max(1000.0 * tolerance).min((1000.0 * size).max(64.0 * tolerance))
    }

    /// Into how many parts the segment between two `feet` should be cut, for the surface's sake. It passes
    /// if that is at most 1.
    pub fn demand(self, feet: [Foot; 2]) -> f64 {
        let (chart, budget) = (self.chart, SEGMENT_SHARE * self.chart.tolerance);
        let ends = chart.segment(feet);
        let error =
            chart.segment_error(ends, feet.map(|foot| foot.point), budget, chart.may_slide());
        (error / budget).sqrt().max(chart.excess(ends[1] - ends[0], chart.turn))
    }

    /// Bounds the width of the strip along a segment, and raises the track's gap by what it finds.
    pub fn width(self, track: &mut Track, segment: usize, stations: &[Station]) -> f64 {
        let (chart, feet) = (self.chart, [track.feet[segment], track.feet[segment + 1]]);
        let (ends, [from, to]) =
            (chart.segment(feet), [stations[segment].t, stations[segment + 1].t]);
        let pulled = |end: usize| {
            feet[end]
                .pole
                .map_or(0.0, |_| feet[end].point.distance(stations[segment + end].on_curve))
        };
        let besides = chart.slide(ends) + pulled(0).max(pulled(1));
        if let Some(eccentricity) = self.eccentricity().filter(|&it| it <= chart.tolerance / 256.0)
        {
            return besides + 2.0 * eccentricity;
        }
        let crude = self.edge.interpolation_error([from, to]) + 3.0 * chart.crude_error(ends);
        let steps =
            (crude / (0.4 * STRIP_SHARE * chart.tolerance)).sqrt().ceil().clamp(1.0, 16.0) as usize;
        if steps == 1 {
            return besides + crude;
        }
        // The last sample: its parameter and foot, the share of the segment that it is matched with, and
        // how far it is from there.
        let (mut last, mut width) = ((from, feet[0], 0.0, 0.0_f64), 0.0_f64);
        for step in 1..=steps {
            let share = step as f64 / steps as f64;
            let (t, hint) = (from + share * (to - from), ends[0].lerp(ends[1], share));
            let mut next = (to, feet[1], 1.0, 0.0);
            if step < steps {
                let point = self.edge.point(t);
                let foot = self.foot(t, point, Some(hint), track.gap);
                let share = self
                    .matching_share(ends, chart.unwrapped(foot.at, hint))
                    .unwrap_or(share)
                    .clamp(last.2, 1.0);
                let mut apart =
                    chart.surface.point(ends[0].lerp(ends[1], share)).distance(foot.point);
                match foot.pole {
                    Some(_) => apart += foot.point.distance(point),
                    None => track.gap = track.gap.max(foot.point.distance(point)),
                }
                next = (t, foot, share, apart);
            }
            let between = self.edge.interpolation_error([last.0, next.0])
                + 2.0 * chart.crude_error(chart.segment([last.1, next.1]))
                + chart.crude_error([last.2, next.2].map(|share| ends[0].lerp(ends[1], share)));
            (width, last) = (width.max(between + last.3.max(next.3)), next);
        }
        // How far a vertex is off its edge is a part of the gap.
        let miss = |end: usize| {
            stations[segment + end].position.distance(stations[segment + end].on_curve)
        };
        besides + (width - miss(0).max(miss(1))).max(0.0)
    }

    /// The share of the segment between `ends` at which the surface is about nearest to its point `at`.
    fn matching_share(self, ends: [DVec2; 2], at: DVec2) -> Option<f64> {
        let [du, dv] = match self.chart.surface {
            Surface::Spline(spline) => {
                let [_, du, dv] = spline.base_jet(at);
                [du, dv]
            }
            Surface::Lathe(lathe) => {
                let [meridian, tangent] = lathe.profile.jet(at.y);
                [DVec3::Z * meridian.x, tangent.extend(0.0)]
            }
            Surface::Plane(_) => return None,
        };
        let [along, to] = [ends[1] - ends[0], at - ends[0]].map(|step| du * step.x + dv * step.y);
        Some(to.dot(along) / along.length_squared()).filter(|share| share.is_finite())
    }

    /// If the edge is an ellipse on a lathe, bounds how far it is from a circle about the axis.
    fn eccentricity(self) -> Option<f64> {
        let (Curve::Trace(Trace::Ellipse { centre, arms }), Surface::Lathe(lathe)) =
            (&self.edge.curve, self.chart.surface)
        else {
            return None;
        };
        let tilt: f64 = arms.iter().map(|arm| arm.dot(lathe.axes.z).abs()).sum();
        Some(
            lathe.axes.local(*centre).truncate().length()
                + 2.0 * tilt
                + (arms[0].length() - arms[1].length()).abs(),
        )
    }

    /// A parameter within a failing segment at which the edge needs a vertex: where it passes a pole, or
    /// crosses a kink of the surface.
    pub fn landmark(self, feet: [Foot; 2], mut range: [f64; 2], gap: f64) -> Option<f64> {
        let (chart, ends) = (self.chart, self.chart.segment(feet));
        let length = feet[0].point.distance(feet[1].point);
        for (pole, reach) in
            chart.poles.iter().filter(|_| feet.iter().all(|foot| foot.pole.is_none()))
        {
            if feet.iter().all(|foot| foot.point.distance(pole.point) <= length + reach) {
                let (t, distance) = nearest_in(|t| self.edge.point(t), pole.point, range);
                if distance <= *reach {
                    return Some(t);
                }
            }
        }
        let (axis, value, _) =
            chart.worst_kink(ends, SEGMENT_SHARE * chart.tolerance).filter(|kink| kink.2)?;
        let mut hint = ends[0].midpoint(ends[1]);
        for _ in 0..36 {
            let t = range[0].midpoint(range[1]);
            hint = chart.unwrapped(self.foot(t, self.edge.point(t), Some(hint), gap).at, hint);
            if hint[axis] == value {
                break;
            }
            range[usize::from((hint[axis] < value) != (ends[0][axis] < value))] = t;
        }
        Some(range[0].midpoint(range[1]))
    }
}
