//! The edges and wires of a [`Brep`] as a batch of curves.

use glam::{DAffine3, DVec3, DVec4};

use super::{Body, Brep, Edge, FaceShape, Spline, Trace};
use crate::geometry::{Batch, CurveError, EllipticArc, Homogeneous};

impl Brep {
    /// The edges and wires of all placed bodies, each once and as one path, body after body. The second
    /// list has the index of each path's [instance](Self::instances). Trims in (u, v) are not among them.
    pub fn edges(&self) -> Result<(Batch, Vec<usize>), CurveError> {
        let mut batch = Batch::new(3).expect("3 is a dimension");
        let (mut owners, mut lists) = (Vec::new(), vec![None; self.bodies.len()]);
        for (index, instance) in self.instances.iter().enumerate() {
            let body = instance.body.index();
            for &edge in lists[body].get_or_insert_with(|| self.edges_of(&self.bodies[body])).iter()
            {
                self.push_edge(&mut batch, &self.edges[edge], &instance.placement)?;
            }
            owners.resize(batch.path_count(), index);
        }
        Ok((batch, owners))
    }

    /// The indices of the edges that a body uses, in ascending order.
    pub(crate) fn edges_of(&self, body: &Body) -> Vec<usize> {
        let loops = body.faces.iter().flat_map(|face| match &self.faces[face.index()].shape {
            FaceShape::Region(region) => &region.loops[..],
            _ => &[],
        });
        let mut edges: Vec<_> =
            loops.flatten().chain(&body.wires).map(|edge| edge.index()).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// Adds an edge as a path that ends on its vertices.
    fn push_edge(&self, batch: &mut Batch, edge: &Edge, map: &DAffine3) -> Result<(), CurveError> {
        let [start, end] = edge.vertices.map(|at| map.transform_point3(self.vertices[at as usize]));
        let [from, to] = edge.range;
        batch.move_to(start)?;
        match &edge.trace {
            Trace::Ellipse { arms, .. } => {
                let [x, y] = arms.map(|arm| map.transform_vector3(arm));
                batch.arc_to(&EllipticArc::new(x, y, from, to - from), end)?;
            }
            Trace::Spline(spline) if from < to && spline.counts[0] > 1 => {
                let pieces = pieces(spline, edge.range);
                for (index, net) in pieces.iter().enumerate() {
                    let place =
                        |it: &DVec4| map.transform_point3(it.truncate() / it.w + spline.origin);
                    let mut points: Vec<DVec3> = net[1..].iter().map(place).collect();
                    if index + 1 == pieces.len() {
                        points[net.len() - 2] = end;
                    }
                    batch.rational_to(&points, &net.iter().map(|it| it.w).collect::<Vec<_>>())?;
                }
            }
            _ => batch.line_to(end)?,
        }
        if edge.vertices[0] == edge.vertices[1] { batch.close() } else { Ok(()) }
    }
}

/// The homogeneous control points of each Bézier curve of a spline within `range`.
fn pieces(spline: &Spline, range: [f64; 2]) -> Vec<Vec<DVec4>> {
    let piece = |(span, [from, to]): (usize, [f64; 2])| {
        let whole = Homogeneous { counts: spline.counts, values: spline.net(span).into() };
        let [head, _] = whole.split(0, to);
        let [_, part] = head.split(0, from / to);
        part.values
    };
    spline.spans(0, range).filter(|(_, [from, to])| from < to).map(piece).collect()
}
