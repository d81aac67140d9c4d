//! The LWPOLYLINE, POLYLINE and VERTEX entities of the DXF Reference.

use glam::{DMat3, DVec2, DVec3};

use super::entity::Content;
use super::ocs;
use super::record::Record;
use crate::formats::read::Result;
use crate::formats::read::scene::Outline;

const CLOSED_FLAG: i64 = 1;
const SPATIAL_FLAG: i64 = 8;
const MESH_FLAGS: i64 = 16 | 64;
const RUNNING_DASHES_FLAG: i64 = 128;
const FRAME_VERTEX_FLAG: i64 = 16;

const WIDTH: &str = "a polyline with a width is drawn as its centre line";

#[derive(Default)]
pub(super) struct Vertex {
    point: DVec3,
    /// tan(θ / 4), where the segment that starts at this vertex turns left by θ.
    bulge: f64,
    has_width: bool,
    /// Whether this is a control point of a spline-fit polyline, rather than a point on the spline.
    is_frame: bool,
}

impl Vertex {
    pub fn of(record: &Record) -> Result<Self> {
        record.check_numbers()?;
        Ok(Self {
            point: record.point(10)?,
            bulge: record.number(42).unwrap_or(0.0),
            has_width: has_width(record),
            is_frame: record.integer(70) & FRAME_VERTEX_FLAG != 0,
        })
    }
}

fn has_width(record: &Record) -> bool {
    let mut widths = record.groups.iter().filter(|group| matches!(group.code, 40 | 41 | 43));
    widths.any(|width| width.number() != Some(0.0))
}

/// Whether an entity is a polyline that fits its line type to each segment.
pub(super) fn restarts_dashes(record: &Record) -> bool {
    (record.head.is("LWPOLYLINE") || record.head.is("POLYLINE"))
        && record.integer(70) & RUNNING_DASHES_FLAG == 0
}

pub(super) fn lightweight(record: &Record) -> Result<Content> {
    let vertices = listed_vertices(record, record.number(38).unwrap_or(0.0))?;
    record.check_count(90, vertices.len(), "vertices")?;
    Ok(to_content(record, &vertices, ocs::axes(record)))
}

/// The vertices whose points and bulges are groups of the record itself.
pub(super) fn listed_vertices(record: &Record, elevation: f64) -> Result<Vec<Vertex>> {
    let vertex = |point: DVec3| Vertex { point: point.with_z(elevation), ..Vertex::default() };
    let mut vertices: Vec<_> = record.points(10)?.into_iter().map(vertex).collect();
    let (mut rest, mut current) = (vertices.iter_mut(), None);
    for group in &record.groups {
        match (group.code, &mut current) {
            (10, _) => current = rest.next(),
            (42, Some(vertex)) => vertex.bulge = group.number().unwrap_or(0.0),
            _ => {}
        }
    }
    Ok(vertices)
}

pub(super) fn with_vertices(record: &Record, vertices: Vec<Result<Vertex>>) -> Result<Content> {
    let flags = record.integer(70);
    if flags & MESH_FLAGS != 0 {
        return Ok(Content::Skipped("a POLYLINE that is a mesh is skipped"));
    }
    let mut vertices = vertices.into_iter().collect::<Result<Vec<_>, _>>()?;
    vertices.retain(|vertex| !vertex.is_frame);
    if flags & SPATIAL_FLAG != 0 {
        vertices.iter_mut().for_each(|vertex| vertex.bulge = 0.0);
        return Ok(to_content(record, &vertices, DMat3::IDENTITY));
    }
    // Some programs give the elevation only as the z of the vertices.
    if let Some(elevation) = record.number(30).or(record.number(38)).filter(|&z| z != 0.0) {
        vertices.iter_mut().for_each(|vertex| vertex.point.z = elevation);
    }
    Ok(to_content(record, &vertices, ocs::axes(record)))
}

fn to_content(record: &Record, vertices: &[Vertex], ocs: DMat3) -> Content {
    if vertices.len() < 2 {
        return Content::NO_SIZE;
    }
    let mut outline = Outline::default();
    add_path(&mut outline, vertices, record.integer(70) & CLOSED_FLAG != 0, ocs);
    let any_width = has_width(record) || vertices.iter().any(|vertex| vertex.has_width);
    Content::Outline(outline, any_width.then_some(WIDTH))
}

/// Adds the path through the vertices, if there are two.
pub(super) fn add_path(outline: &mut Outline, vertices: &[Vertex], is_closed: bool, ocs: DMat3) {
    let [first, .., last] = vertices else { return };
    outline.move_to(ocs * first.point);
    for [from, to] in vertices.array_windows() {
        segment(outline, from, to.point, ocs);
    }
    if is_closed {
        if last.point != first.point {
            segment(outline, last, first.point, ocs);
        }
        outline.close_at(ocs * first.point);
    }
}

fn segment(outline: &mut Outline, from: &Vertex, to: DVec3, ocs: DMat3) {
    let (chord, bulge) = ((to - from.point).truncate(), from.bulge);
    // The sagitta is half the bulge times the chord, so a tiny bulge is lost in rounding.
    if bulge.abs() < f64::EPSILON || chord == DVec2::ZERO {
        return outline.line_to(ocs * to);
    }
    let radial = -chord / 2.0 - chord.perp() * ((1.0 / bulge - bulge) / 4.0);
    let axes = [radial, radial.perp()].map(|axis| ocs * axis.extend(0.0));
    outline.arc_to(axes, 4.0 * bulge.atan(), ocs * to);
}
