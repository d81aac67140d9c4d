//! Flattens an edge once, finely enough for its own curve and for every curved face that it bounds.
//!
//! Each round measures a *demand* for each segment: into how many parts it should be cut. The first rounds
//! spread the vertices anew so that the demands even out, and later ones cut what still fails.

use glam::DVec3;

use super::chart::Chart;
use super::model::{Curve, ModelEdge};
use super::track::{Follower, SEGMENT_SHARE, STRIP_SHARE, Track};
use crate::geometry::bounds::extent;
use crate::geometry::brep::Trace;

/// The rounds in which all vertices move, and all rounds.
const SPREADING_ROUNDS: usize = 3;
const MAX_ROUNDS: usize = 48;

/// The demands at so many stations tell how many an edge needs. It is given up at that many times as many.
const MIN_TELLING: usize = 32;
const MAX_GROWTH: f64 = 64.0;

/// A turn is not limited beside a segment shorter than this share of its edge.
const SHORTEST_TURNING: f64 = 1.0 / 1024.0;

/// A vertex of an edge's polyline.
#[derive(Debug, Clone, Copy)]
pub(super) struct Station {
    pub t: f64,
    /// Where the mesh has it. At an end that is the edge's vertex, and else it is `on_curve`.
    pub position: DVec3,
    pub on_curve: DVec3,
    /// Bounds the distance between the curve and the segment that begins here.
    pub sag: f64,
    /// Whether it stays when the others are spread anew.
    is_fixed: bool,
}

#[derive(Default)]
pub(super) struct Polyline {
    pub stations: Vec<Station>,
    /// For each curved face that the edge bounds. One that it could not be followed on has none.
    pub tracks: Vec<Track>,
}

/// Why an edge has no polyline.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Refusal {
    TooManyVertices,
    Unresolved,
}

/// An edge, and what its polyline must keep to.
pub(super) struct Flattening<'a> {
    pub edge: &'a ModelEdge<'a>,
    pub ends: [DVec3; 2],
    /// The curved faces that it bounds, by their indices.
    pub faces: Vec<(usize, &'a Chart<'a>)>,
    pub tolerance: f64,
    /// The most that one segment may turn from the one before it, in radians.
    pub angle: f64,
    pub min_segments: usize,
    pub max_vertices: usize,
}

impl Flattening<'_> {
    /// The polyline. If `cuts` has parameters, it has a vertex at each of those, and no vertex moves.
    pub fn run(&mut self, cuts: &[f64]) -> Result<Polyline, Refusal> {
        loop {
            let (stations, first_round) = match cuts {
                [] => (self.proposal()?, 0),
                _ => (cuts.iter().map(|&t| self.station(t, true)).collect(), SPREADING_ROUNDS),
            };
            match self.refined(stations, first_round)? {
                Ok(polyline) => return Ok(polyline),
                Err(lost) => drop(self.faces.remove(lost)),
            }
        }
    }

    fn station(&self, t: f64, is_fixed: bool) -> Station {
        let (on_curve, end) =
            (self.edge.point(t), self.edge.range.iter().position(|&end| end == t));
        Station {
            t,
            position: end.map_or(on_curve, |end| self.ends[end]),
            on_curve,
            sag: 0.0,
            is_fixed: is_fixed || end.is_some(),
        }
    }

    fn even(&self, steps: f64) -> Result<Vec<Station>, Refusal> {
        let steps = self.checked(steps)?.max(self.min_segments);
        let mut stations: Vec<_> = (0..=steps)
            .map(|step| self.station(self.edge.parameter(step as f64 / steps as f64), false))
            .collect();
        // An edge of no length has one parameter for both ends.
        stations[steps].position = self.ends[1];
        Ok(stations)
    }

    fn checked(&self, steps: f64) -> Result<usize, Refusal> {
        if steps <= self.max_vertices as f64 {
            Ok((steps - 1e-6).ceil().max(1.0) as usize)
        } else {
            Err(Refusal::TooManyVertices)
        }
    }

    /// The first stations, from an estimate of the curve's own needs.
    fn proposal(&self) -> Result<Vec<Station>, Refusal> {
        let [from, to] = self.edge.range;
        let budget =
            if self.faces.is_empty() { self.tolerance } else { SEGMENT_SHARE * self.tolerance };
        match self.edge.curve {
            Curve::Trace(Trace::Line { .. }) => return self.even(1.0),
            Curve::Trace(Trace::Ellipse { arms: [a, b], .. })
                if (a.length() - b.length()).abs() <= 1e-6 * a.length() =>
            {
                return self.even((to - from) / self.angle.min((8.0 * budget / a.length()).sqrt()));
            }
            _ => {}
        }
        let mut stations = match self.edge.spline() {
            None => self.even(2.0 * self.edge.steps() as f64)?,
            Some(spline) => {
                let derivatives = spline.derivatives().ok_or(Refusal::Unresolved)?;
                let (mut stations, mut start) = (vec![self.station(from, true)], from);
                let each = (12 / spline.spans(0, [from, to]).count()).max(2);
                for (span, [enters, leaves]) in spline.spans(0, [from, to]) {
                    let width =
                        (leaves - enters) * (spline.breaks[0][span + 1] - spline.breaks[0][span]);
                    stations.extend((1..=each).map(|step| {
                        self.station(start + width * step as f64 / each as f64, false)
                    }));
                    start += width;
                }
                let margin = 1e-9 * (to - from);
                stations.retain(|station| {
                    station.t == from || station.t > from + margin && station.t < to - margin
                });
                for kink in derivatives
                    .kinks_within(spline, 0, [from + margin, to - margin])
                    .filter(|kink| kink.is_crease)
                {
                    let at = stations.partition_point(|station| station.t < kink.value - margin);
                    stations
                        .get_mut(at)
                        .into_iter()
                        .for_each(|station| *station = self.station(kink.value, true));
                }
                stations.push(Station { position: self.ends[1], ..self.station(to, true) });
                stations
            }
        };
        let turns = self.turns(&stations);
        let demand = |(segment, [a, b]): (usize, &[Station; 2])| {
            // At an end or a corner, the curve is taken to bend as at the other station.
            let [here, there] = [(a, segment), (b, segment + 1)]
                .map(|(station, at)| (!station.is_fixed).then_some(turns[at]));
            let turn = here.or(there).unwrap_or(0.0).midpoint(there.or(here).unwrap_or(0.0));
            1.05 * (turn * a.on_curve.distance(b.on_curve) / (8.0 * budget))
                .sqrt()
                .max(turn / self.angle)
        };
        let demands: Vec<f64> = stations.array_windows().enumerate().map(demand).collect();
        stations = self.spread(&stations, &demands)?;
        if stations.len() <= self.min_segments { self.even(1.0) } else { Ok(stations) }
    }

    /// The angle between the segments at each station, or zero where that need not be limited.
    fn turns(&self, stations: &[Station]) -> Vec<f64> {
        let shortest = SHORTEST_TURNING * extent(stations.iter().map(|station| station.on_curve));
        let turn = |[a, b, c]: &[Station; 3]| {
            let (before, after) = (b.on_curve - a.on_curve, c.on_curve - b.on_curve);
            let is_corner = || {
                self.is_corner(b.t)
                    || before.length().max(after.length()) <= shortest.min(self.tolerance)
            };
            if b.is_fixed && is_corner() || before.length().min(after.length()) <= shortest / 64.0 {
                0.0
            } else {
                before.cross(after).length().atan2(before.dot(after))
            }
        };
        [0.0].into_iter().chain(stations.array_windows().map(turn)).chain([0.0]).collect()
    }

    /// Whether the curve itself may have a corner at `t`.
    fn is_corner(&self, t: f64) -> bool {
        let Some((spline, derivatives)) =
            self.edge.spline().and_then(|it| Some((it, it.derivatives()?)))
        else {
            return matches!(self.edge.curve, Curve::Trim(_));
        };
        let margin = 1e-9 * spline.width(0);
        derivatives.kinks_within(spline, 0, [t - margin, t + margin]).any(|kink| kink.is_crease)
    }

    /// New stations between the fixed ones, so that each segment gets an equal share of the `demands`.
    fn spread(&self, stations: &[Station], demands: &[f64]) -> Result<Vec<Station>, Refusal> {
        self.checked(demands.iter().sum())?;
        let (mut spread, mut start) = (vec![stations[0]], 0);
        for end in (1..stations.len()).filter(|&end| stations[end].is_fixed) {
            let total: f64 = demands[start..end].iter().sum();
            let (steps, mut segment, mut before) = (self.checked(total)?, start, 0.0);
            for goal in (1..steps).map(|step| total * step as f64 / steps as f64) {
                while before + demands[segment] < goal && segment + 1 < end {
                    (before, segment) = (before + demands[segment], segment + 1);
                }
                let (from, to) = (stations[segment].t, stations[segment + 1].t);
                spread.push(self.station(
                    from + (to - from) * ((goal - before) / demands[segment]).min(1.0),
                    false,
                ));
            }
            spread.push(stations[end]);
            start = end;
        }
        Ok(spread)
    }

    /// Refines `stations` until they pass, or gives the place in `faces` of one that they never do on.
    fn refined(
        &self,
        mut stations: Vec<Station>,
        first_round: usize,
    ) -> Result<Result<Polyline, usize>, Refusal> {
        let followers = || self.faces.iter().map(|&(_, chart)| Follower { edge: self.edge, chart });
        let mut tracks: Vec<Track> =
            followers().zip(&self.faces).map(|(it, face)| it.start(face.0)).collect();
        if self.edge.is_line() && tracks.is_empty() {
            return Ok(Ok(Polyline { stations, tracks }));
        }
        let (mut blamed, mut most) = (None, None);
        for round in first_round..MAX_ROUNDS {
            let (mut demands, mut landmarks) = (self.own_demands(&mut stations), Vec::new());
            blamed = None;
            // Strips take longest to measure, so they wait until all else passes.
            for measures_strips in [false, true] {
                for (place, (follower, track)) in followers().zip(&mut tracks).enumerate() {
                    let passes = self.follow(
                        follower,
                        track,
                        &stations,
                        measures_strips,
                        &mut demands,
                        &mut landmarks,
                    );
                    if follower.has_strayed(track) {
                        return Ok(Err(place));
                    }
                    blamed = if passes { blamed } else { Some(place) };
                }
                if demands.iter().any(|&demand| demand > 1.0) {
                    break;
                } else if measures_strips {
                    return Ok(Ok(Polyline { stations, tracks }));
                }
            }
            // A need that keeps growing is of an edge whose feet jump about on its surface.
            let need: f64 = demands.iter().map(|demand| demand.max(1.0)).sum();
            if stations.len() >= MIN_TELLING && need > *most.get_or_insert(MAX_GROWTH * need) {
                break;
            }
            stations = match (round < SPREADING_ROUNDS, &landmarks[..]) {
                (true, []) => {
                    demands
                        .iter_mut()
                        .for_each(|demand| *demand = 1.04 * demand.clamp(0.25, 256.0));
                    self.spread(&stations, &demands)?
                }
                _ => self.cut(&stations, &demands, &landmarks)?,
            };
            if stations.len() <= self.min_segments {
                break;
            }
        }
        blamed.map(Err).ok_or(Refusal::Unresolved)
    }

    /// Sets the stations' sags, and gives each segment's demand for the curve's own sake.
    fn own_demands(&self, stations: &mut [Station]) -> Vec<f64> {
        let (turns, size) =
            (self.turns(stations), extent(stations.iter().map(|station| station.on_curve)));
        let demand = |segment: usize| {
            let [a, b] = [stations[segment], stations[segment + 1]];
            stations[segment].sag =
                self.edge.sag([a.t, b.t], [a.on_curve, b.on_curve], self.tolerance);
            let is_short = a.on_curve.distance(b.on_curve)
                <= SHORTEST_TURNING * size.min(64.0 * self.tolerance);
            let turn = if is_short { 0.0 } else { turns[segment].max(turns[segment + 1]) };
            (stations[segment].sag / self.tolerance).sqrt().max(turn / self.angle - 1e-6)
        };
        (0..turns.len() - 1).map(demand).collect()
    }

    /// Raises the `demands` to those of one face, and says whether all of its own pass.
    fn follow(
        &self,
        follower: Follower,
        track: &mut Track,
        stations: &[Station],
        measures_strips: bool,
        demands: &mut [f64],
        landmarks: &mut Vec<f64>,
    ) -> bool {
        if !measures_strips {
            follower.place(track, stations);
        }
        track.widths.clear();
        let mut passes = true;
        for (segment, demand) in demands.iter_mut().enumerate() {
            let feet = [track.feet[segment], track.feet[segment + 1]];
            let own = if measures_strips {
                let width = follower.width(track, segment, stations);
                track.widths.push(width);
                (width / (STRIP_SHARE * follower.chart.tolerance)).sqrt()
            } else {
                follower.demand(feet)
            };
            if own > 1.0 || own.is_nan() {
                landmarks.extend(follower.landmark(
                    feet,
                    [stations[segment].t, stations[segment + 1].t],
                    track.gap,
                ));
                passes = false;
            }
            *demand = demand.max(if own.is_finite() { own } else { 256.0 });
        }
        passes
    }

    /// The stations with the `landmarks` added. Without any, each segment that fails is cut evenly.
    fn cut(
        &self,
        stations: &[Station],
        demands: &[f64],
        landmarks: &[f64],
    ) -> Result<Vec<Station>, Refusal> {
        let mut all = stations.to_vec();
        all.extend(landmarks.iter().map(|&t| self.station(t, true)));
        for ([a, b], demand) in
            stations.array_windows().zip(demands).filter(|(_, demand)| **demand > 1.0)
        {
            if !landmarks.iter().any(|&t| a.t < t && t < b.t) {
                let steps = self.checked(demand.clamp(2.0, 8.0))?;
                all.extend((1..steps).map(|step| {
                    self.station(a.t + (b.t - a.t) * step as f64 / steps as f64, false)
                }));
            }
        }
        self.checked(all.len() as f64)?;
        all.sort_by(|a, b| a.t.total_cmp(&b.t));
        all.dedup_by_key(|station| station.t);
        Ok(all)
    }
}
