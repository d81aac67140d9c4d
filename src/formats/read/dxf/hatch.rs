//! The boundary loops of the HATCH entity (DXF Reference, "Boundary Path Data").

use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};

use super::conic::{Conic, is_one_turn};
use super::entity::Content;
use super::group::Group;
use super::record::Record;
use super::spline::{self, Codes};
use super::{ocs, polyline};
use crate::formats::read::Result;
use crate::formats::read::scene::{Canvas, Outline, cos_sin};
use crate::geometry::Batch;

const POLYLINE_FLAG: i64 = 2;

const SPLINE_EDGE: Codes = Codes { degree: 94, weight: 42, counts: [95, 96, 97] };

/// Edges whose ends are within this share of the loop's size meet. A line bridges a wider gap.
const ROUNDING: f64 = 1e-9;

pub(super) fn boundary(record: &Record) -> Result<Content> {
    let position = |codes: &[i16]| record.groups.iter().position(|it| codes.contains(&it.code));
    // The loops lie between the elevation and the style of the pattern, which has points too.
    let first = position(&[92]).unwrap_or(record.groups.len());
    let end = position(&[75, 76, 78, 98]).filter(|end| *end > first).unwrap_or(record.groups.len());
    let loops: Vec<_> = split_before(92, &record.groups[first..end]).collect();
    record.check_count(91, loops.len(), "boundary loops")?;
    let (ocs, elevation) = (ocs::axes(record), record.part(&record.groups[..first]).number(30));
    let (mut outline, elevation) = (Outline::default(), elevation.unwrap_or(0.0));
    for groups in loops {
        let path = record.part(groups);
        if path.integer(92) & POLYLINE_FLAG != 0 {
            let vertices = polyline::listed_vertices(&path, elevation)?;
            path.check_count(93, vertices.len(), "vertices in a loop")?;
            polyline::add_path(&mut outline, &vertices, true, ocs);
        } else {
            let edges = split_before(72, groups).skip(1).map(|groups| edge(&record.part(groups)));
            let edges = edges.collect::<Result<Vec<_>>>()?;
            path.check_count(93, edges.len(), "edges in a loop")?;
            let edges = edges.into_iter().filter(|edge| !edge.is_empty()).collect();
            add_loop(&mut outline, edges, |point| ocs * point.extend(elevation));
        }
    }
    Ok(if outline.pieces == 0 { Content::NO_SIZE } else { Content::Outline(outline, None) })
}

fn split_before<'g, 'a>(
    code: i16,
    groups: &'g [Group<'a>],
) -> impl Iterator<Item = &'g [Group<'a>]> {
    groups.chunk_by(move |_, next| next.code != code)
}

/// The curves of one edge, in the plane of the hatch.
fn edge(record: &Record) -> Result<Batch> {
    let content = match record.integer(72) {
        1 => {
            let mut outline = Outline::default();
            outline.move_to(record.point(10)?);
            outline.line_to(record.point(11)?);
            Content::Outline(outline, None)
        }
        2 => arc(record, DVec3::X * record.required(40, "radius")?.abs(), 1.0)?,
        3 => arc(record, record.point(11)?, record.required(40, "ratio of axes")?.abs())?,
        4 => spline::read(record, &SPLINE_EDGE, record.integer(74) != 0)?,
        kind => return Err(record.head.error(format!("an edge has the unknown type {kind}"))),
    };
    let outline =
        if let Content::Outline(outline, _) = content { outline } else { Outline::default() };
    Canvas::batch_of(&outline, &DAffine3::IDENTITY).map_err(|cause| record.head.error(cause))
}

/// An arc of an ellipse. Unlike an ELLIPSE's, its angles are true angles in degrees, and a clockwise one
/// has them measured clockwise.
fn arc(record: &Record, major: DVec3, ratio: f64) -> Result<Content> {
    let sense = if record.number(73) == Some(0.0) { -1.0 } else { 1.0 };
    let minor = major.truncate().perp().extend(0.0) * (ratio * sense);
    let conic = Conic { centre: record.point(10)?, axes: [major, minor] };
    let angles = [record.required(50, "start angle")?, record.required(51, "end angle")?];
    let [start, end] =
        angles.map(|angle| (cos_sin(angle) * DVec2::new(ratio, 1.0)).normalize_or(DVec2::X));
    let sweep = start.perp_dot(end).atan2(start.dot(end)).rem_euclid(TAU);
    let is_whole = is_one_turn((angles[1] - angles[0]).to_radians());
    Ok(conic.to_content(start, (!is_whole).then_some((sweep, end))))
}

/// Adds edges as one closed path. Each is turned round if that makes it meet its neighbour better.
fn add_loop(outline: &mut Outline, edges: Vec<Batch>, place: impl Fn(DVec2) -> DVec3) {
    let ends = |edge: &Batch| {
        let points = edge.coordinates();
        [0, points.len() - edge.dimension()].map(|at| DVec2::from_slice(&points[at..]))
    };
    let Some([start, end]) = edges.first().map(ends) else { return };
    let to_next = |point: DVec2| {
        edges.get(1).map_or(0.0, |next| {
            ends(next).map(|it| it.distance(point)).into_iter().fold(f64::MAX, f64::min)
        })
    };
    let size = edges.iter().flat_map(ends).map(|point| point.distance(start)).fold(0.0, f64::max);
    let slack = ROUNDING * size + 4.0 * f64::EPSILON * start.abs().max_element();
    let first = if to_next(start) + slack < to_next(end) { end } else { start };
    let mut current = first;
    outline.move_to(place(first));
    for edge in &edges {
        let [start, end] = ends(edge);
        let is_reversed = end.distance(current) + slack < start.distance(current);
        let [start, end] = if is_reversed { [end, start] } else { [start, end] };
        if start.distance(current) > slack {
            outline.line_to(place(start));
        }
        for step in 0..edge.curve_count() {
            let curve =
                edge.curve_ref(if is_reversed { edge.curve_count() - 1 - step } else { step });
            let points = curve.points.chunks_exact(curve.dimension).map(DVec2::from_slice);
            let mut points: Vec<_> = points.map(&place).collect();
            let mut weights = Vec::from_iter((0..points.len()).map(|index| curve.weight(index)));
            if is_reversed {
                points.reverse();
                weights.reverse();
            }
            outline.rational_to(&points[1..], &weights);
        }
        current = end;
    }
    if current.distance(first) <= slack {
        outline.move_end(place(first));
    }
    outline.close_at(place(first));
}
