//! Lays a face's rings out in the plane, so that they enclose it once.
//!
//! A face that goes right round a closed surface lies between two rings that wind, of which one may be a
//! pole. A seam joins them, through any holes in its way, as holes are joined for ear clipping (D. Eberly,
//! "Triangulation by ear clipping", 2002).

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use super::border::{Node, PointId, Ring, Side, heading, pole_step, reverse, unwrap, winding};
use super::chart::Chart;
use crate::geometry::brep::Pole;
use crate::plan::polygon::{doubled_area, rectangle};

const UNBOUNDED: &str = "its loops do not bound a part of its surface";

pub(super) struct Domain<'a> {
    pub chart: &'a Chart<'a>,
    /// The vertices that are loops by themselves.
    pub points: Vec<(PointId, DVec3)>,
    /// Whether the face runs along an edge as its neighbour there does, so that its direction is in doubt.
    pub is_contrary: bool,
    /// How many times as many segments a seam gets as it seems to need.
    pub seam_density: usize,
    /// How many points of the face's own have been named.
    pub own_points: usize,
}

/// Coordinates in which a ring that winds goes along x. The turn from (u, v) keeps left and right.
#[derive(Clone, Copy)]
struct Frame {
    axis: usize,
    period: f64,
}

impl Frame {
    fn of(self, at: DVec2) -> DVec2 {
        if self.axis == 0 { at } else { DVec2::new(at.y, -at.x) }
    }

    fn back(self, point: DVec2) -> DVec2 {
        if self.axis == 0 { point } else { DVec2::new(-point.y, point.x) }
    }

    /// `at` as seen from `start`, within half a period along x.
    fn seen_from(self, start: DVec2, at: DVec2) -> DVec2 {
        let offset = self.of(at - start);
        offset.with_x(offset.x - (offset.x / self.period).round() * self.period)
    }

    /// The index of a ring's highest node.
    fn top(self, ring: &[Node]) -> usize {
        (0..ring.len())
            .max_by(|&a, &b| self.of(ring[a].at).y.total_cmp(&self.of(ring[b].at).y))
            .unwrap_or(0)
    }

    fn mean_height(self, ring: &[Node]) -> f64 {
        ring.iter().map(|node| self.of(node.at).y).sum::<f64>() / ring.len() as f64
    }
}

fn area(ring: &Ring) -> f64 {
    doubled_area(ring.iter().map(|node| node.at))
}

/// Whether a ring runs twice along some segment of an edge, a period apart.
fn has_seam(chart: &Chart, ring: &Ring) -> bool {
    let mut middles = HashMap::new();
    ring.iter().zip(ring.iter().cycle().skip(1)).any(|(from, to)| {
        let (Side::Edge { edge, segment, .. }, middle) = (from.side, from.at.midpoint(to.at))
        else {
            return false;
        };
        middles
            .insert([edge, segment], middle)
            .is_some_and(|other| whole_periods(chart, middle - other) != DVec2::ZERO)
    })
}

fn centre(ring: &Ring) -> DVec2 {
    let [low, high] = rectangle(ring.iter().map(|node| node.at));
    low.midpoint(high)
}

fn shift(ring: &mut Ring, by: DVec2) {
    ring.iter_mut().for_each(|node| node.at += by);
}

/// The whole number of periods along each axis that is nearest to `way`.
fn whole_periods(chart: &Chart, way: DVec2) -> DVec2 {
    let periods = chart.periods;
    DVec2::select(periods.cmpgt(DVec2::ZERO), (way / periods).round() * periods, DVec2::ZERO)
}

impl Domain<'_> {
    /// Rings that do not wind, and enclose the face an odd number of times.
    pub fn lay_out(&mut self, rings: Vec<Ring>) -> Result<Vec<Ring>, &'static str> {
        let chart = self.chart;
        if chart.periods == DVec2::ZERO {
            return if rings.is_empty() { Err(UNBOUNDED) } else { Ok(rings) };
        }
        let (mut bands, mut holes): (Vec<_>, Vec<_>) =
            rings.into_iter().partition(|ring| winding(chart, ring) != DVec2::ZERO);
        let largest = (0..holes.len())
            .max_by(|&a, &b| area(&holes[a]).abs().total_cmp(&area(&holes[b]).abs()));
        let is_closed = chart.periods.min_element() > 0.0
            || chart.poles.len() == 2 && chart.poles[0].0.axis == chart.poles[1].0.axis;
        // A clockwise ring may be a hole in a closed surface. Some writers have an outer loop that way round.
        let is_hole = |ring: &Ring| {
            is_closed && area(ring) < 0.0 && !self.is_contrary && !has_seam(chart, ring)
        };
        let mut outer = match largest.filter(|&ring| bands.is_empty() && !is_hole(&holes[ring])) {
            Some(largest) => holes.swap_remove(largest),
            None => {
                if bands.is_empty() {
                    bands = self.whole_surface(&holes).ok_or(UNBOUNDED)?;
                }
                let (frame, lower, upper) = self.band(bands)?;
                self.cut_open(frame, lower, upper, &mut holes)?
            }
        };
        if let Some((spline, _)) = chart.spline {
            // A ring may begin on either side of a seam, and trims and textures are within the domain.
            let way = spline.domain[0].midpoint(spline.domain[1]) - centre(&outer);
            shift(&mut outer, whole_periods(chart, way));
        }
        // Twin poles part a face, so that it has several outer rings.
        let is_outer = |ring: &mut Ring| chart.has_twin_poles() && area(ring) * area(&outer) > 0.0;
        let mut rings: Vec<Ring> = holes.extract_if(.., is_outer).collect();
        for ring in &mut rings {
            shift(ring, whole_periods(chart, centre(&outer) - centre(ring)));
        }
        rings.insert(0, outer);
        holes.iter_mut().for_each(|hole| move_into(chart, hole, &rings));
        rings.append(&mut holes);
        Ok(rings)
    }

    /// What bounds a closed surface that has only `holes`: its poles, or twice a circle that meets no hole.
    fn whole_surface(&mut self, holes: &[Ring]) -> Option<Vec<Ring>> {
        let chart = self.chart;
        if chart.periods.min_element() == 0.0 {
            let start = chart.spline.map_or(DVec2::ZERO, |(spline, _)| spline.domain[0]);
            return Some(chart.poles.iter().map(|(pole, _)| self.pole_ring(pole, start)).collect());
        }
        let (axis, start) = (0..2).find_map(|axis| {
            let (across, period) = (1 - axis, chart.periods[1 - axis]);
            let ranges: Vec<_> = holes
                .iter()
                .map(|hole| rectangle(hole.iter().map(|node| node.at)).map(|it| it[across]))
                .collect();
            // How far it is from the top of one hole to the next, or nothing if that top is within another.
            let room = |top: f64| {
                let to = |&[low, high]: &[f64; 2]| {
                    Some((low - top).rem_euclid(period))
                        .filter(|way| way + high - low <= period * (1.0 + 1e-12))
                };
                ranges.iter().map(|range| to(range).unwrap_or(0.0)).fold(period, f64::min)
            };
            let widest = ranges
                .iter()
                .take(256)
                .map(|range| (room(range[1]), range[1]))
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let (room, top) = widest.unwrap_or((period, -period / 2.0));
            (room > 1e-6 * period).then(|| (axis, DVec2::AXES[across] * (top + room / 2.0)))
        })?;
        let first = self.own_node(start, Side::Seam);
        let mut lower = vec![first];
        lower.extend(self.seam([start, start + DVec2::AXES[axis] * chart.periods[axis]]).ok()?);
        let mut upper = lower.clone();
        reverse(&mut upper, |node| &mut node.side);
        unwrap(chart, &mut upper);
        Some(vec![lower, upper])
    }

    /// The two rings that wind, with the face above the first and below the second.
    fn band(&mut self, mut rings: Vec<Ring>) -> Result<(Frame, Ring, Ring), &'static str> {
        let (chart, turns) = (self.chart, winding(self.chart, &rings[0]).abs());
        if rings.len() > 2
            || turns.element_sum() != 1.0
            || rings.iter().any(|ring| winding(chart, ring).abs() != turns)
        {
            return Err("its loops wind about its surface in a way that is not supported");
        }
        let frame = Frame { axis: usize::from(turns.y > 0.0), period: chart.periods.dot(turns) };
        let forward = |ring: &Ring| winding(chart, ring)[frame.axis];
        if let [ring] = &rings[..] {
            let poles = || chart.poles.iter().filter(|(pole, _)| pole.axis != frame.axis);
            let has_point = |(pole, reach): &&(Pole, f64)| {
                self.points.iter().any(|it| it.1.distance(pole.point) <= *reach)
            };
            // A vertex loop says which pole it is. Otherwise the face is to the ring's left.
            let is_named = poles().filter(has_point).count() == 1;
            let found = poles()
                .find(|it| if is_named { has_point(it) } else { heading(&it.0) != forward(ring) });
            let (pole, _) = found.or(poles().next()).ok_or(UNBOUNDED)?;
            let highest = if heading(pole) < 0.0 { frame.top(ring) } else { 0 };
            let closing = self.pole_ring(pole, ring[highest].at);
            rings.push(closing);
        }
        let is_ring = chart.periods.min_element() > 0.0;
        let height = |ring: &Ring| if is_ring { -forward(ring) } else { frame.mean_height(ring) };
        rings.sort_by(|a, b| height(a).total_cmp(&height(b)));
        for (ring, wanted) in rings.iter_mut().zip([1.0, -1.0]) {
            if forward(ring) != wanted {
                reverse(ring, |node| &mut node.side);
                unwrap(chart, ring);
            }
        }
        let [lower, upper] = rings.try_into().map_err(|_| UNBOUNDED)?;
        Ok((frame, lower, upper))
    }

    fn own_node(&mut self, at: DVec2, side: Side) -> Node {
        self.own_points += 1;
        Node {
            at,
            id: PointId::own(self.own_points - 1),
            position: self.chart.surface.point(at),
            side,
        }
    }

    /// The side of a pole as a ring, which begins on the meridian of `at`.
    fn pole_ring(&mut self, pole: &Pole, mut at: DVec2) -> Ring {
        at[pole.axis] = pole.value;
        let mut node = Node { position: pole.point, ..self.own_node(at, Side::Pole) };
        let reach = self.chart.tolerance.min(self.chart.size / 16.0);
        if let Some(&(id, position)) =
            self.points.iter().find(|point| point.1.distance(pole.point) <= reach)
        {
            (node.id, node.position) = (id, position);
        }
        let way = DVec2::AXES[1 - pole.axis] * heading(pole) * self.chart.periods[1 - pole.axis];
        let steps = (way.length() / pole_step(self.chart, pole)).ceil();
        (0..steps as u32)
            .map(|step| Node { at: at + way * f64::from(step) / steps, ..node })
            .collect()
    }

    /// The nodes strictly between the `ends` of a stretch of a seam.
    fn seam(&mut self, [from, to]: [DVec2; 2]) -> Result<Vec<Node>, &'static str> {
        let (stops, mut points) =
            ([&[from], &self.chart.crease_crossings([from, to])[..], &[to]].concat(), Vec::new());
        for &ends in stops.array_windows() {
            let mut cuts = self.chart.cuts(ends).ok_or("its seam would need too many vertices")?;
            cuts.push(ends[1]);
            for &[from, to] in cuts.array_windows() {
                let shares =
                    (0..self.seam_density).map(|step| step as f64 / self.seam_density as f64);
                points.extend(shares.map(|share| from + (to - from) * share));
            }
        }
        Ok(points[1..].iter().map(|&at| self.own_node(at, Side::Seam)).collect())
    }

    /// Joins the two rings of a band into one that does not wind. Holes on the way become a part of it.
    fn cut_open(
        &mut self,
        frame: Frame,
        mut lower: Ring,
        upper: Ring,
        holes: &mut Vec<Ring>,
    ) -> Result<Ring, &'static str> {
        holes.push(upper);
        let around = self.chart.periods[1 - frame.axis];
        for ring in holes.iter_mut().filter(|_| around > 0.0) {
            let probe = ring
                .iter()
                .find(|node| lower.iter().all(|other| other.id != node.id))
                .unwrap_or(&ring[0])
                .at;
            let offsets = lower.iter().map(|node| frame.seen_from(probe, node.at));
            let below = offsets.min_by(|a, b| a.x.abs().total_cmp(&b.x.abs())).unwrap_or_default();
            shift(ring, frame.back(DVec2::Y * around * ((below.y / around + 1e-9).floor() + 1.0)));
        }
        let mut start = frame.top(&lower);
        loop {
            let from = lower[start];
            let (ring, end, offset) =
                visible_above(self.chart, frame, &from, holes).ok_or(UNBOUNDED)?;
            let (is_last, mut other) = (ring + 1 == holes.len(), holes.remove(ring));
            other.rotate_left(end);
            let up = if offset == DVec2::ZERO {
                Vec::new()
            } else {
                self.seam([from.at, from.at + frame.back(offset)])?
            };
            let highest = start + 1 + up.len() + frame.top(&other);
            let [leaving, returning] =
                [from, other[0]].map(|node| Node { side: Side::Seam, ..node });
            let way = [leaving]
                .into_iter()
                .chain(up.iter().copied())
                .chain(other)
                .chain([returning])
                .chain(up.iter().rev().copied());
            lower.splice(start..start, way.collect::<Vec<_>>());
            unwrap(self.chart, &mut lower);
            if is_last {
                return Ok(lower);
            }
            start = highest;
        }
    }
}

/// A node that can be reached from `start` on a rising line that crosses no ring: the index of its ring, its
/// own, and its offset in the frame.
fn visible_above(
    chart: &Chart,
    frame: Frame,
    start: &Node,
    rings: &[Ring],
) -> Option<(usize, usize, DVec2)> {
    let nodes = || {
        rings
            .iter()
            .enumerate()
            .flat_map(|(ring, nodes)| (0..nodes.len()).map(move |node| (ring, node)))
    };
    let seen = |(ring, node): (usize, usize)| frame.seen_from(start.at, rings[ring][node].at);
    let is_start = |&(ring, node): &(usize, usize)| {
        rings[ring][node].id == start.id
            && seen((ring, node)).abs().max_element() <= 1e-6 * frame.period
    };
    if let Some((ring, node)) = nodes().find(is_start) {
        return Some((ring, node, DVec2::ZERO));
    }
    let hits = nodes().filter_map(|(ring, node)| {
        let next = (node + 1) % rings[ring].len();
        let (at, a) = (rings[ring][node].at, seen((ring, node)));
        let b = a + frame.of(chart.unwrapped(rings[ring][next].at, at) - at);
        let slack = 1e-12 * frame.period;
        let is_over = a.x.min(b.x) <= slack && a.x.max(b.x) >= -slack;
        let height = if a.x == b.x {
            a.y.min(b.y)
        } else {
            a.y + (b.y - a.y) * (a.x / (a.x - b.x)).clamp(0.0, 1.0)
        };
        let takes_next = a.y <= 0.0 || b.y > 0.0 && b.x.abs() < a.x.abs();
        (is_over && height > 0.0).then_some((height, ring, if takes_next { next } else { node }))
    });
    let (height, ring, node) = hits.min_by(|a, b| a.0.total_cmp(&b.0))?;
    // A node within the triangle of the start, the hit and the hit segment's end may hide that end.
    let (hit, end) = (DVec2::Y * height, seen((ring, node)));
    let is_within = |point: DVec2| {
        [end.perp_dot(point), (hit - end).perp_dot(point - end), point.x]
            .iter()
            .all(|area| area * end.x > 0.0)
    };
    let steepness = |node: &(usize, usize)| seen(*node).x.abs() / seen(*node).y;
    let hiding = nodes().filter(|&other| other != (ring, node) && is_within(seen(other)));
    let found = hiding.min_by(|a, b| steepness(a).total_cmp(&steepness(b))).unwrap_or((ring, node));
    Some((found.0, found.1, seen(found)))
}

/// Moves a hole by whole periods to where it is within the `outer` rings.
fn move_into(chart: &Chart, hole: &mut Ring, outer: &[Ring]) {
    let [low, high] = rectangle(outer.iter().flatten().map(|node| node.at));
    let probe = hole[0].at.midpoint(hole[1].at);
    let nearest = chart.unwrapped(probe, low.midpoint(high));
    let steps =
        [0.0, 1.0, -1.0].into_iter().flat_map(|u| [0.0, 1.0, -1.0].map(|v| DVec2::new(u, v)));
    let mut places: Vec<_> = steps
        .map(|steps| nearest + steps * chart.periods)
        .filter(|it| it.clamp(low, high) == *it)
        .collect();
    places.dedup();
    let is_inside = |point: &&DVec2| {
        let sides = outer
            .iter()
            .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)))
            .map(|(a, b)| [a.at - *point, b.at - *point]);
        sides
            .filter(|[a, b]| (a.y > 0.0) != (b.y > 0.0) && (a.perp_dot(*b) > 0.0) == (b.y > 0.0))
            .count()
            % 2
            == 1
    };
    let place = if places.iter().all(|&it| it == nearest) {
        nearest
    } else {
        *places.iter().find(is_inside).unwrap_or(&nearest)
    };
    shift(hole, whole_periods(chart, place - probe));
}
