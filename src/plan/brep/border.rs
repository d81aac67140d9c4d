//! A face's loops as polygons in (u, v): the feet of the edges' vertices, unwrapped, and led along each pole
//! that a loop passes.

use glam::{DVec2, DVec3};

use super::chart::Chart;
use super::model::{Model, ModelFace};
use super::polyline::Polyline;
use crate::geometry::EdgeId;
use crate::geometry::brep::Pole;

/// Names a point of the mesh. All faces that have it name it alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct PointId(pub u64);

impl PointId {
    const OWN: u64 = (u32::MAX as u64) << 32;

    pub fn of_vertex(vertex: u32) -> Self {
        Self(vertex.into())
    }

    /// A station of an edge's polyline, between its ends.
    pub fn of_station(edge: usize, station: usize) -> Self {
        Self((edge as u64 + 1) << 32 | station as u64)
    }

    /// A point that only one face has.
    pub fn own(number: usize) -> Self {
        Self(Self::OWN | number as u64)
    }

    pub fn is_shared(self) -> bool {
        self.0 < Self::OWN
    }
}

/// What a segment of a face's polygon runs along.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// A segment of an edge's polyline, whose strip is `width` wide.
    Edge {
        edge: u32,
        segment: u32,
        width: f64,
    },
    /// A cut that opens a closed surface. The face has it twice.
    Seam,
    Pole,
}

/// A corner of a face's polygon.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub at: DVec2,
    pub id: PointId,
    pub position: DVec3,
    /// Of the segment that leads to the next node.
    pub side: Side,
}

/// The nodes of a loop. Neighbours are less than half a period apart, and the last leads to the first.
pub(super) type Ring = Vec<Node>;

/// A node whose place on a pole is not decided yet.
#[derive(Clone, Copy)]
struct Visit {
    node: Node,
    pole: Option<u8>,
}

/// The feet along a face's loops, in order.
pub(super) struct Border {
    loops: Vec<Vec<Visit>>,
    /// The widest strip.
    pub width: f64,
    /// The furthest that an edge or a vertex is off the surface.
    pub gap: f64,
}

impl Border {
    /// `None` if an edge has no track on this face, which is number `index` of the model.
    pub fn new(model: &Model, index: usize, chart: &Chart, polylines: &[Polyline]) -> Option<Self> {
        let ModelFace { loops, .. } = &model.faces[index];
        let mut border = Self { loops: Vec::with_capacity(loops.len()), width: 0.0, gap: 0.0 };
        for edges in loops {
            let mut visits = Vec::with_capacity(
                edges.iter().map(|edge| polylines[edge.index()].stations.len()).sum(),
            );
            for &edge in edges {
                border.follow(
                    edge,
                    model.ends(edge)[0],
                    index,
                    chart,
                    &polylines[edge.index()],
                    &mut visits,
                )?;
            }
            border.loops.push(visits);
        }
        Some(border)
    }

    /// Appends all stations but the last of one use of an edge, which begins at the vertex `start`.
    fn follow(
        &mut self,
        edge: EdgeId,
        start: u32,
        face: usize,
        chart: &Chart,
        polyline: &Polyline,
        visits: &mut Vec<Visit>,
    ) -> Option<()> {
        let Polyline { stations, tracks } = polyline;
        let track = if chart.is_plane() {
            None
        } else {
            Some(tracks.iter().find(|track| track.face == face)?)
        };
        let last = stations.len().checked_sub(1)?;
        for step in 0..last {
            let (station, segment) =
                if edge.is_reversed() { (last - step, last - step - 1) } else { (step, step) };
            let (own, id) = (
                &stations[station],
                if step == 0 {
                    PointId::of_vertex(start)
                } else {
                    PointId::of_station(edge.index(), station)
                },
            );
            let (at, pole, width) = match track {
                Some(track) => {
                    (track.feet[station].at, track.feet[station].pole, track.widths[segment])
                }
                None => {
                    let (at, foot) = chart.surface.nearest(own.position, None, 0.0);
                    self.gap =
                        self.gap.max(foot.distance(own.position)).max(foot.distance(own.on_curve));
                    (at, None, stations[segment].sag)
                }
            };
            self.width = self.width.max(width);
            let side = Side::Edge { edge: edge.index() as u32, segment: segment as u32, width };
            visits.push(Visit { node: Node { at, id, position: own.position, side }, pole });
        }
        let misses = [0, last].map(|end| stations[end].position.distance(stations[end].on_curve));
        self.gap = self.gap.max(track.map_or(0.0, |track| track.gap)).max(misses[0]).max(misses[1]);
        Some(())
    }

    /// Whether the face has no loop of edges.
    pub fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    /// The loops as rings, or if `is_backward` as they run the other way.
    pub fn rings(&self, chart: &Chart, is_backward: bool) -> Vec<Ring> {
        let ring = |visits: &Vec<Visit>| {
            let Some(first) = visits.iter().position(|visit| visit.pole.is_none()) else {
                return Vec::new();
            };
            if !is_backward && visits.iter().all(|visit| visit.pole.is_none()) {
                let mut ring: Ring = visits.iter().map(|visit| visit.node).collect();
                unwrap(chart, &mut ring);
                return ring;
            }
            let mut visits: Vec<Visit> =
                visits[first..].iter().chain(&visits[..first]).copied().collect();
            if is_backward {
                reverse(&mut visits, |visit| &mut visit.node.side);
            }
            let ring = past_poles(chart, &visits, DVec2::ZERO);
            // Edges that leave a pole in one direction seem to turn by nothing or by all, by chance.
            let turns = winding(chart, &ring);
            let mended = (turns != DVec2::ZERO).then(|| past_poles(chart, &visits, turns));
            mended.filter(|ring| winding(chart, ring) == DVec2::ZERO).unwrap_or(ring)
        };
        let parted = parted_at_twin_poles(chart, &self.loops, is_backward);
        parted
            .as_ref()
            .unwrap_or(&self.loops)
            .iter()
            .map(ring)
            .filter(|ring| ring.len() > 1)
            .collect()
    }
}

/// A torus that touches its axis has two poles in that place, and a loop may arrive at one and leave from the
/// other. If one does, this gives the loops joined anew, so that each leaves the pole at which it arrived.
fn parted_at_twin_poles(
    chart: &Chart,
    loops: &[Vec<Visit>],
    is_backward: bool,
) -> Option<Vec<Vec<Visit>>> {
    /// The most arcs, since each is compared with all others.
    const MAX_ARCS: usize = 1024;

    let (first, _) = chart.poles.first().filter(|_| chart.has_twin_poles())?;
    let pole_of = |visit: &Visit| chart.onto_pole(0, visit.node.at);
    // An arc begins on a pole, and ends on the next. It comes with where it leaves and where it arrives.
    let (mut parted, mut arcs, mut crosses) = (Vec::new(), Vec::new(), false);
    for visits in loops {
        let arrives = |before: &Visit, after: &Visit| before.pole.is_none() && after.pole.is_some();
        let count = visits.len();
        let Some(start) =
            (0..count).find(|&at| arrives(&visits[(at + count - 1) % count], &visits[at]))
        else {
            parted.push(visits.clone());
            continue;
        };
        let mut arrival = pole_of(&visits[(start + count - 1) % count]);
        let (turned, mut done) = ([&visits[start..], &visits[..start]].concat(), 0);
        for arc in turned.chunk_by(|a, b| !arrives(a, b)) {
            let departure = pole_of(arc.iter().find(|visit| visit.pole.is_none())?);
            crosses |= departure.0.end != arrival.0.end;
            arrival = pole_of(arc.last()?);
            done += arc.len();
            let mut end = turned[done % count];
            end.node.side = Side::Pole;
            arcs.push(([arc, &[end]].concat(), departure, arrival));
        }
    }
    if !crosses || arcs.len() > MAX_ARCS {
        return None;
    }
    let (axis, sense) = (1 - first.axis, if is_backward { -1.0 } else { 1.0 });
    while let Some((mut visits, start, mut arrival)) = arcs.pop() {
        loop {
            // The next arc is the first that is met along the pole. One on the same meridian is met last.
            let way = |(pole, at): (Pole, DVec2)| {
                let forward = sense * heading(&pole) * (at - arrival.1)[axis];
                (pole.end == arrival.0.end)
                    .then(|| (forward / chart.periods[axis] - 1e-5).rem_euclid(1.0))
            };
            let departures = arcs.iter().map(|arc| arc.1).chain([start]).enumerate();
            let ways = departures.filter_map(|(index, departure)| Some((way(departure)?, index)));
            let (_, next) = ways.min_by(|a, b| a.0.total_cmp(&b.0))?;
            if next == arcs.len() {
                break;
            }
            let (more, _, end) = arcs.swap_remove(next);
            visits.extend(more);
            arrival = end;
        }
        parted.push(visits);
    }
    Some(parted)
}

/// Makes a ring run the other way from its first item. `side` finds what leads from an item to the next.
pub(super) fn reverse<T>(ring: &mut [T], side: impl Fn(&mut T) -> &mut Side) {
    let sides: Vec<Side> = ring.iter_mut().map(|item| *side(item)).collect();
    ring[1..].reverse();
    ring.iter_mut().zip(sides.into_iter().rev()).for_each(|(item, own)| *side(item) = own);
}

/// Moves each node by whole periods to where it is nearest to the one before it.
pub(super) fn unwrap(chart: &Chart, ring: &mut [Node]) {
    for index in 1..ring.len() {
        ring[index].at = chart.unwrapped(ring[index].at, ring[index - 1].at);
    }
}

/// How many periods an unwrapped ring goes forward in u and in v.
pub(super) fn winding(chart: &Chart, ring: &[Node]) -> DVec2 {
    let Some((first, last)) = ring.first().zip(ring.last()) else { return DVec2::ZERO };
    ((chart.unwrapped(first.at, last.at) - first.at)
        / chart.periods.max(DVec2::splat(f64::MIN_POSITIVE)))
    .round()
}

/// 1 if a counter-clockwise loop runs along a pole's side towards greater parameters, and else −1.
pub(super) fn heading(pole: &Pole) -> f64 {
    if pole.axis != pole.end { 1.0 } else { -1.0 }
}

/// The longest step along a pole's side.
pub(super) fn pole_step(chart: &Chart, pole: &Pole) -> f64 {
    chart.spline.map_or(chart.turn / 2.0, |(spline, _)| {
        (spline.domain[1] - spline.domain[0])[1 - pole.axis] / 12.0
    })
}

/// The ring that follows each pole from the meridian on which it arrives to the one on which it leaves. The
/// first visit is on no pole. Where that way is nearly nothing or nearly a period, `excess` periods are
/// taken off it once.
fn past_poles(chart: &Chart, visits: &[Visit], mut excess: DVec2) -> Ring {
    let (mut ring, mut done) = (Ring::with_capacity(visits.len() + 16), 0);
    for run in visits.chunk_by(|a, b| a.pole.is_some() && a.pole == b.pole) {
        done += run.len();
        let (Some(index), Some(&before)) = (run[0].pole, ring.last()) else {
            let at = ring
                .last()
                .map_or(run[0].node.at, |before| chart.unwrapped(run[0].node.at, before.at));
            ring.push(Node { at, ..run[0].node });
            continue;
        };
        let ((pole, start), last) = (chart.onto_pole(index, before.at), run[run.len() - 1].node);
        let (axis, sign) = (1 - pole.axis, heading(&pole));
        let (period, mut way) =
            (chart.periods[axis], visits[done % visits.len()].node.at[axis] - start[axis]);
        if period > 0.0 {
            let slack = 1e-5 * period;
            let forward = (sign * way + slack).rem_euclid(period) - slack;
            let is_seam = matches!((before.side, last.side), (Side::Edge { edge: a, .. }, Side::Edge { edge: b, .. }) if a == b);
            way = sign * if is_seam && forward < slack { forward + period } else { forward };
            let mended = way - excess[axis] * period;
            if excess[axis] != 0.0
                && (sign * mended - period / 2.0).abs() <= period * (0.5 + 1.0 / 24.0)
            {
                (way, excess[axis]) = (mended, 0.0);
            }
        }
        let step = pole_step(chart, &pole);
        let steps = if way.abs() < 1e-6 * step { 0 } else { (way.abs() / step).ceil() as usize }
            .max(run.len() - 1);
        for count in 0..=steps {
            let (own, mut at) = (run[count.min(run.len() - 1)].node, start);
            at[axis] += way * count as f64 / steps.max(1) as f64;
            let side = if count + 1 < run.len() || count == steps { own.side } else { Side::Pole };
            ring.push(Node { at, side, ..own });
        }
    }
    ring
}
