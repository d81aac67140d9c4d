//! The constrained Delaunay triangulation of what closed loops enclose, by spade.

use glam::DVec2;
use spade::handles::FixedVertexHandle;
use spade::{
    ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation, mitigate_underflow,
};

use super::rectangle;
use crate::geometry::float::unit_scale;
use crate::interrupt::checkpoint;

/// In [`HalfEdges::twins`], marks the index of a segment of the border.
pub(crate) const BORDER: u32 = 1 << 31;

type Cdt = ConstrainedDelaunayTriangulation<Vertex>;

/// A point within ±2, with its index in the caller's list.
#[derive(Clone, Copy)]
struct Vertex {
    position: Point2<f64>,
    index: u32,
}

impl Vertex {
    fn new(point: DVec2, index: u32) -> Self {
        Self { position: mitigate_underflow(Point2::new(point.x, point.y)), index }
    }
}

impl HasPosition for Vertex {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        self.position
    }
}

/// Counter-clockwise triangles. Half edge 3t + k leads from corner k of triangle t to its next corner.
#[derive(Debug, Default)]
pub(crate) struct HalfEdges {
    /// The point at which each half edge begins.
    pub corners: Vec<u32>,
    /// The half edge that runs the other way, or else [`BORDER`] plus the index of a segment.
    pub twins: Vec<u32>,
}

/// Fills what is inside an odd number of the loops that `segments` make between `points`. Returns `None`
/// if segments cross, or if a point is on another or on a segment that does not end there.
pub(crate) fn triangulate(points: &[DVec2], segments: &[[u32; 2]]) -> Option<HalfEdges> {
    convex_quadrilateral(points, segments).or_else(|| triangulate_along(points, segments, &[]))
}

/// Like [`triangulate`], with an edge for each of `inner` too, which may cross nothing.
pub(crate) fn triangulate_along(
    points: &[DVec2],
    segments: &[[u32; 2]],
    inner: &[[u32; 2]],
) -> Option<HalfEdges> {
    if points.is_empty() {
        return Some(HalfEdges::default());
    }
    let [low, high] = rectangle(points.iter().copied());
    let scale = unit_scale(low.abs().max(high.abs()).max_element());
    let vertices = points.iter().zip(0..).map(|(point, index)| Vertex::new(point * scale, index));
    let edges = segments.iter().chain(inner).map(|ends| ends.map(|end| end as usize));
    let all = coarse_to_fine(vertices.collect(), edges)?;
    let mut handles = vec![FixedVertexHandle::from_index(0); points.len() + 1];
    all.vertices().for_each(|vertex| handles[vertex.data().index as usize] = vertex.fix());

    // For each directed edge, the segment along it; for each undirected one, whether the inside ends there.
    let mut along = vec![u32::MAX; all.num_directed_edges()];
    let mut is_border = vec![false; all.num_undirected_edges()];
    for (index, ends) in (0..).zip(segments) {
        let [from, to] = ends.map(|end| handles[end as usize]);
        let edge = all.get_edge_from_neighbors(from, to)?;
        along[edge.fix().index()] = index;
        along[edge.rev().fix().index()] = along[edge.rev().fix().index()].min(index);
        is_border[edge.as_undirected().fix().index()] ^= true;
    }
    let mut is_inside = vec![None; all.num_all_faces()];
    is_inside[all.outer_face().fix().index()] = Some(false);
    let mut pending: Vec<_> = all.convex_hull().map(|edge| (edge, false)).collect();
    let (mut numbers, mut kept) =
        (vec![u32::MAX; all.num_directed_edges()], Vec::with_capacity(3 * points.len()));
    while let Some((edge, was_inside)) = pending.pop() {
        let (entry, inside) =
            (edge.rev(), was_inside != is_border[edge.as_undirected().fix().index()]);
        if is_inside[entry.face().fix().index()].replace(inside).is_none() {
            pending.extend([(entry.next(), inside), (entry.prev(), inside)]);
            for side in [entry, entry.next(), entry.prev()].into_iter().filter(|_| inside) {
                numbers[side.fix().index()] = kept.len() as u32;
                kept.push(side);
            }
        }
    }
    let twins = kept.iter().map(|side| match along[side.fix().index()] {
        u32::MAX => numbers[side.rev().fix().index()],
        segment => BORDER + segment,
    });
    Some(HalfEdges {
        corners: kept.iter().map(|side| side.from().data().index).collect(),
        twins: twins.collect(),
    })
}

/// The triangulation by insertion, for vertices that follow each other along loops. Each pass halves the gaps
/// between those that are in, so that a vertex is found beside its neighbour and changes few triangles. `None` if
/// edges cross, or two vertices are one.
///
/// spade's bulk loading is not used: its result depends on the order of a hash set, and so differs from run to run.
fn coarse_to_fine(
    vertices: Vec<Vertex>,
    mut edges: impl Iterator<Item = [usize; 2]>,
) -> Option<Cdt> {
    let (mut all, count) = (Cdt::new(), vertices.len());
    // A vertex outside the loops keeps the first ones from lying on one line.
    all.insert(Vertex::new(DVec2::new(-std::f64::consts::PI, -std::f64::consts::E), count as u32))
        .ok()?;
    let mut handles = vec![all.insert(vertices[0]).ok()?; count];
    for stride in (0..=count.ilog2()).rev().map(|level| 1 << level) {
        for index in (stride..count).step_by(2 * stride) {
            checkpoint();
            handles[index] = all.insert_with_hint(vertices[index], handles[index - stride]).ok()?;
        }
    }
    let is_sound = all.num_vertices() == count + 1
        && edges.all(|[from, to]| {
            checkpoint();
            !all.try_add_constraint(handles[from], handles[to]).is_empty()
        });
    is_sound.then_some(all)
}

/// The two triangles of the most common face: four points in order, clearly convex.
fn convex_quadrilateral(points: &[DVec2], segments: &[[u32; 2]]) -> Option<HalfEdges> {
    let (&[a, b, c, d], [[0, 1], [1, 2], [2, 3], [3, 0]]) = (points, segments) else { return None };
    let turns_left =
        |[before, after]: [DVec2; 2]| before.perp_dot(after) > 1e-6 * before.dot(after).abs();
    let sides = [b - a, c - b, d - c, a - d, b - a];
    let first = u32::from(b.distance_squared(d) < a.distance_squared(c));
    let [p, q, r, s] = [0, 1, 2, 3].map(|corner| (first + corner) % 4);
    let (corners, twins) =
        ([p, q, r, r, s, p], [BORDER + p, BORDER + q, 5, BORDER + r, BORDER + s, 2]);
    sides
        .array_windows()
        .copied()
        .all(turns_left)
        .then(|| HalfEdges { corners: corners.into(), twins: twins.into() })
}
