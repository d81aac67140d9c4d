//! The creases of a spline within a face, as edges that its first triangulation has.
//!
//! Refinement would find a crease by itself, but with a vertex wherever some edge happens to cross it.

use std::collections::HashMap;

use glam::DVec2;

use super::border::{Node, Ring, Side};
use super::chart::Chart;
use super::polygon::Polygon;
use crate::geometry::brep::{CREASE_NEED, Kink};
use crate::plan::polygon::rectangle;

/// Points within a polygon, and edges between any of its nodes and those, which are numbered after the nodes.
#[derive(Default)]
pub(super) struct Creases {
    pub points: Vec<DVec2>,
    pub edges: Vec<[u32; 2]>,
}

/// Where a polygon meets a line.
#[derive(Clone, Copy)]
struct Meeting {
    /// The parameter that runs along the line.
    along: f64,
    node: Option<u32>,
    /// Whether the face begins or ends here, just below the line and just above it.
    toggles: [bool; 2],
}

impl Chart<'_> {
    /// The points strictly between the ends of a segment at which it crosses a crease, in order.
    pub fn crease_crossings(&self, [from, to]: [DVec2; 2]) -> Vec<DVec2> {
        let share = |axis: usize| move |kink: Kink| (kink.value - from[axis]) / (to - from)[axis];
        let of_axis = |axis: usize| {
            let range = [from.min(to)[axis], from.max(to)[axis]];
            self.creases_within(axis, range).map(share(axis))
        };
        let mut shares: Vec<f64> = (0..2).flat_map(of_axis).collect();
        shares.sort_by(f64::total_cmp);
        let mut points: Vec<DVec2> =
            shares.into_iter().map(|share| self.onto_kinks(from + share * (to - from))).collect();
        points.dedup();
        points
    }

    /// A closed ring with a node wherever a crease ends on a pole's side.
    pub fn with_creases_at_poles(&self, ring: &[Node]) -> Ring {
        let mut nodes = Ring::with_capacity(ring.len());
        for (&from, to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            if from.side != Side::Pole {
                nodes.push(from);
                continue;
            }
            nodes.push(Node { at: self.onto_kinks(from.at), ..from });
            let ends = self.crease_crossings([from.at, to.at]);
            nodes.extend(ends.into_iter().map(|at| Node { at, ..from }));
        }
        nodes
    }

    /// The creases across `axis` within a range, but for those that its ends are on.
    fn creases_within(&self, axis: usize, [from, to]: [f64; 2]) -> impl Iterator<Item = Kink> {
        let slack = self.kink_slack(axis);
        self.spline
            .into_iter()
            .flat_map(move |(spline, it)| it.kinks_within(spline, axis, [from + slack, to - slack]))
            .filter(|kink| kink.is_crease)
    }

    /// The values of the creases across `axis` that need edges, in a face that covers `range`.
    fn needed_creases(&self, axis: usize, range: [f64; 2]) -> Vec<f64> {
        let all: Vec<Kink> = self.creases_within(axis, range).collect();
        let is_needed = |&(index, kink): &(usize, &Kink)| {
            let before = index.checked_sub(1).map_or(range[0], |before| all[before].value);
            let after = all.get(index + 1).map_or(range[1], |after| after.value);
            CREASE_NEED * kink.deviation([before, after]) > self.tolerance
        };
        all.iter().enumerate().filter(is_needed).map(|(_, kink)| kink.value).collect()
    }
}

impl Creases {
    /// The creases that run from node to node of `polygon`. `None` if there is none, or if they would have
    /// more than the `most` points.
    pub fn new(chart: &Chart, polygon: &Polygon, most: usize) -> Option<Self> {
        let [low, high] = rectangle(polygon.nodes.iter().map(|node| node.at));
        let lines = [0, 1].map(|axis| chart.needed_creases(axis, [low[axis], high[axis]]));
        let (mut all, mut crossings) = (Self::default(), HashMap::new());
        let add = |all: &mut Self, at: DVec2| {
            all.points.push(at);
            (polygon.nodes.len() + all.points.len() - 1) as u32
        };
        for (axis, line, ends) in
            (0..2).flat_map(|axis| stretches(chart, polygon, axis, &lines[axis]))
        {
            let (others, slack) = (&lines[1 - axis], chart.kink_slack(1 - axis));
            let [from, to] = ends.map(|node| polygon.nodes[node as usize].at[1 - axis]);
            let at = |along: f64| ordered(axis, [lines[axis][line], along]).into();
            let mut stops = vec![(from, ends[0])];
            let first = others.partition_point(|&it| it <= from + slack);
            for (other, &along) in
                (first..).zip(&others[first..]).take_while(|it| *it.1 < to - slack)
            {
                let point = crossings.entry(ordered(axis, [line, other]));
                stops.push((along, *point.or_insert_with(|| add(&mut all, at(along)))));
            }
            stops.push((to, ends[1]));
            for &[(from, mut before), (to, last)] in stops.array_windows() {
                let cuts = chart.cuts([from, to].map(at))?;
                if all.points.len() + cuts.len() > most {
                    return None;
                }
                for &cut in &cuts[1..] {
                    let point = add(&mut all, cut);
                    all.edges.push([std::mem::replace(&mut before, point), point]);
                }
                all.edges.push([before, last]);
            }
        }
        (!all.edges.is_empty()).then_some(all)
    }
}

/// A value for `axis` and one for the other axis, in the order u, v.
fn ordered<T>(axis: usize, [own, other]: [T; 2]) -> [T; 2] {
    if axis == 0 { [own, other] } else { [other, own] }
}

/// The stretches of the `lines` across `axis` that have the face on both sides and a node at both ends: the
/// axis, the line's index, and those nodes in ascending order of the other parameter.
fn stretches(
    chart: &Chart,
    polygon: &Polygon,
    axis: usize,
    lines: &[f64],
) -> Vec<(usize, usize, [u32; 2])> {
    let (slack, mut meetings) = (chart.kink_slack(axis), vec![Vec::new(); lines.len()]);
    for ends in &polygon.segments {
        let [a, b] = ends.map(|end| polygon.nodes[end as usize].at);
        for line in lines.partition_point(|&it| it < a.min(b)[axis] - slack)
            ..lines.partition_point(|&it| it <= a.max(b)[axis] + slack)
        {
            let heights = [a, b].map(|end| end[axis] - lines[line]);
            let toggles =
                [-1.0, 1.0].map(|side| (side * heights[0] > slack) != (side * heights[1] > slack));
            let end = heights.iter().position(|height| height.abs() <= slack);
            let at = end.map_or_else(|| a.lerp(b, heights[0] / (a - b)[axis]), |end| [a, b][end]);
            meetings[line].push(Meeting {
                along: at[1 - axis],
                node: end.map(|end| ends[end]),
                toggles,
            });
        }
    }
    let mut found = Vec::new();
    for (line, meetings) in meetings.iter_mut().enumerate() {
        meetings.sort_by(|a, b| a.along.total_cmp(&b.along));
        let mut is_inside = [false; 2];
        for [from, to] in meetings.array_windows() {
            is_inside = [0, 1].map(|side| is_inside[side] != from.toggles[side]);
            if let (Some(start), Some(end), [true, true]) = (from.node, to.node, is_inside)
                && from.along < to.along
            {
                found.push((axis, line, [start, end]));
            }
        }
    }
    found
}
