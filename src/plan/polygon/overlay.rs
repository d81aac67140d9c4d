//! Unions, intersections and differences of polygons on a grid of integers, by i_overlay. Each edge of a
//! result keeps the tag of an edge that it lies on.

use glam::DVec2;
use i_overlay::core::edge_data::{EdgeDataMerge, OverlayEdgeData};
use i_overlay::core::edge_overlay::{EdgeOverlay, InputEdge};
pub(crate) use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::ShapeType;
pub(crate) use i_overlay::core::overlay_rule::OverlayRule;
pub(crate) use i_overlay::i_float::int::point::IntPoint;

use super::doubled_area;

/// A number of the caller's. Where edges run along each other, the least is kept.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Tag(pub usize);

impl<C> OverlayEdgeData<C> for Tag {
    type Store = ();

    fn merge(edges: EdgeDataMerge<C, Self>, _: &mut ()) -> Self {
        Self(edges.lhs_data.0.min(edges.rhs_data.0))
    }
}

pub(crate) type Edge = InputEdge<i64, Tag>;
pub(crate) type Loops = Vec<Vec<Edge>>;

/// The connected parts of the result. Each is its outer loop and then its holes, which run the other way.
pub(crate) fn overlay(
    subject: &[Vec<Edge>],
    clip: &[Vec<Edge>],
    operation: OverlayRule,
    rule: FillRule,
) -> Vec<Loops> {
    let mut overlay = EdgeOverlay::new(subject.iter().chain(clip).map(Vec::len).sum());
    overlay.add_edges(subject.iter().flatten().copied(), ShapeType::Subject);
    overlay.add_edges(clip.iter().flatten().copied(), ShapeType::Clip);
    let parts = overlay.build_vector_shapes(operation, rule).into_iter().map(|loops| {
        let loops = loops
            .iter()
            .map(|edges| edges.iter().map(|it| Edge { a: it.a, b: it.b, data: it.data }));
        loops.map(Iterator::collect).collect()
    });
    parts.collect()
}

/// The map between points and the integers nearest to them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    pub origin: DVec2,
    /// The distance between neighbouring lines along each axis.
    pub spacing: DVec2,
}

impl Grid {
    pub fn snap(&self, point: DVec2) -> IntPoint<i64> {
        // i_overlay takes integers up to 2⁶².
        let steps = ((point - self.origin) / self.spacing)
            .round()
            .clamp(DVec2::splat(-1e18), DVec2::splat(1e18));
        IntPoint::new(steps.x as i64, steps.y as i64)
    }

    pub fn point(&self, on_grid: IntPoint<i64>) -> DVec2 {
        self.origin + self.spacing * DVec2::new(on_grid.x as f64, on_grid.y as f64)
    }

    /// The edges of the closed polygon through `points`. Each has the tag of its start.
    pub fn edges(&self, points: impl Iterator<Item = (DVec2, Tag)>) -> Vec<Edge> {
        let mut edges: Vec<_> = points
            .map(|(point, data)| (self.snap(point), data))
            .map(|(a, data)| Edge { a, b: a, data })
            .collect();
        for index in 0..edges.len() {
            edges[index].b = edges[(index + 1) % edges.len()].a;
        }
        edges.retain(|edge| edge.a != edge.b);
        edges
    }

    /// Turns a part's loops so that the part lies to their left.
    pub fn face_up(&self, loops: &mut Loops) {
        if loops
            .first()
            .is_some_and(|outer| doubled_area(outer.iter().map(|edge| self.point(edge.a))) < 0.0)
        {
            for edges in loops {
                edges.reverse();
                edges.iter_mut().for_each(|edge| std::mem::swap(&mut edge.a, &mut edge.b));
            }
        }
    }
}
