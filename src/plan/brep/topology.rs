//! Changes to a triangulation that is kept as half edges: flips, and new vertices.

use crate::plan::polygon::{BORDER, HalfEdges};

/// The half edge that follows `edge` in its triangle.
#[inline]
pub(super) fn next(edge: usize) -> usize {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

#[inline]
pub(super) fn previous(edge: usize) -> usize {
    next(next(edge))
}

impl HalfEdges {
    pub(super) fn triangle_count(&self) -> usize {
        self.corners.len() / 3
    }

    /// The corners of the triangle of `edge`, from the start of `edge` on.
    #[inline]
    pub(super) fn around(&self, edge: usize) -> [usize; 3] {
        [edge, next(edge), previous(edge)].map(|edge| self.corners[edge] as usize)
    }

    /// The half edge that runs against `edge`, or else the index of the border's segment along it.
    #[inline]
    pub(super) fn twin(&self, edge: usize) -> Result<usize, usize> {
        let twin = self.twins[edge];
        if twin < BORDER { Ok(twin as usize) } else { Err((twin - BORDER) as usize) }
    }

    /// Overwrites or appends a triangle. The `twins` that are half edges get to know of it.
    fn set(&mut self, triangle: usize, corners: [usize; 3], twins: [u32; 3]) {
        if 3 * triangle >= self.corners.len() {
            self.corners.resize(3 * triangle + 3, 0);
            self.twins.resize(3 * triangle + 3, 0);
        }
        for (edge, (corner, twin)) in (3 * triangle..).zip(corners.into_iter().zip(twins)) {
            (self.corners[edge], self.twins[edge]) = (corner as u32, twin);
            if let Some(back) = self.twins.get_mut(twin as usize) {
                *back = edge as u32;
            }
        }
    }

    /// Makes `triangles` a fan about `hub`, whose outer sides each are two corners and a twin. Each
    /// triangle's first half edge is its outer side. An open fan has `rim` on its two other free sides.
    fn set_fan(
        &mut self,
        hub: usize,
        triangles: &[usize],
        sides: &[([usize; 2], u32)],
        rim: Option<u32>,
    ) {
        let count = sides.len();
        for (index, &([from, to], twin)) in sides.iter().enumerate() {
            let after = rim
                .filter(|_| index + 1 == count)
                .unwrap_or(3 * triangles[(index + 1) % count] as u32 + 2);
            let before = rim
                .filter(|_| index == 0)
                .unwrap_or(3 * triangles[(index + count - 1) % count] as u32 + 1);
            self.set(triangles[index], [from, to, hub], [twin, after, before]);
        }
    }

    fn side(&self, edge: usize) -> ([usize; 2], u32) {
        ([edge, next(edge)].map(|edge| self.corners[edge] as usize), self.twins[edge])
    }

    /// Replaces the inner `edge` by the other diagonal of its two triangles, and returns those. The first
    /// half edge of each is then a side of the triangle that was across `edge`.
    pub(super) fn flip(&mut self, edge: usize, twin: usize) -> [usize; 2] {
        let (triangles, hub) = ([edge / 3, twin / 3], self.corners[previous(edge)] as usize);
        let [([a, d], ad), ([_, b], db)] = [next(twin), previous(twin)].map(|edge| self.side(edge));
        let (bc, ca) = (self.twins[next(edge)], self.twins[previous(edge)]);
        self.set(triangles[0], [a, d, hub], [ad, 3 * triangles[1] as u32 + 2, ca]);
        self.set(triangles[1], [d, b, hub], [db, bc, 3 * triangles[0] as u32 + 1]);
        triangles
    }

    /// Puts `vertex` within a triangle. It returns the new triangles, whose first half edges are opposite
    /// the vertex.
    pub(super) fn split_triangle(&mut self, triangle: usize, vertex: usize) -> Vec<usize> {
        let triangles = vec![triangle, self.triangle_count(), self.triangle_count() + 1];
        self.set_fan(
            vertex,
            &triangles,
            &[0, 1, 2].map(|side| self.side(3 * triangle + side)),
            None,
        );
        triangles
    }

    /// The same on an edge. On the border, both halves keep the edge's segment.
    pub(super) fn split_edge(&mut self, edge: usize, vertex: usize) -> Vec<usize> {
        let (mut triangles, twin) = (vec![edge / 3, self.triangle_count()], self.twin(edge).ok());
        triangles.extend(twin.into_iter().flat_map(|twin| [twin / 3, self.triangle_count() + 1]));
        let sides: Vec<_> = [edge]
            .into_iter()
            .chain(twin)
            .flat_map(|it| [next(it), previous(it)])
            .map(|it| self.side(it))
            .collect();
        self.set_fan(vertex, &triangles, &sides, twin.is_none().then_some(self.twins[edge]));
        triangles
    }
}
