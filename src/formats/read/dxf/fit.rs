//! Interpolates a SPLINE's fit points by a C² cubic spline with chord-length parameters.

use glam::DVec3;

use super::ocs;
use crate::formats::read::scene::Outline;
use crate::geometry::curves::hermite::{Nodes, triple_knots};

/// The spline through `points`, if two of them differ. The end `tangents` are unit vectors.
pub(super) fn through(
    mut points: Vec<DVec3>,
    tangents: [Option<DVec3>; 2],
    is_closed: bool,
) -> Option<Outline> {
    if is_closed {
        points.push(*points.first()?);
    }
    points.dedup();
    if points.len() < 2 {
        return None;
    }
    let chords: Vec<_> = points.array_windows().map(|[from, to]| ocs::length(to - from)).collect();
    let nodes = Nodes {
        dimension: 3,
        points: &Vec::from_iter(points.iter().flat_map(DVec3::to_array)),
        intervals: &chords,
        periodic: is_closed && tangents == [None; 2],
    };
    let ends = tangents.each_ref().map(|tangent| Some(&tangent.as_ref()?.as_ref()[..]));
    let control = nodes.control_points(&nodes.c2_derivatives(ends));
    let control = control.chunks_exact(3).map(DVec3::from_slice).collect();
    Some(Outline::spline(control, Vec::new(), triple_knots(&nodes.parameters())))
}
