//! The result of meshing.

use std::ops::Range;

use super::layout::Layout;
use super::rounding::Arithmetic;
use crate::geometry::View;
use crate::geometry::float::bits;

/// The triangles of all surfaces of a batch, patch after patch.
///
/// Each patch has vertices of its own, so a crease keeps both its normals and a seam both its
/// texture coordinates. Along a shared border the positions are equal bit for bit: merge vertices
/// by position to get the connected mesh.
///
/// Pass it to [`Tessellator::mesh_into`](crate::Tessellator::mesh_into) again to reuse its memory.
#[derive(Debug, Clone, Default)]
pub struct Mesh {
    pub(crate) positions: Vec<[f64; 3]>,
    pub(crate) normals: Vec<[f32; 3]>,
    pub(crate) uvs: Vec<[f32; 2]>,
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) layout: Layout,
    pub(crate) arithmetic: Arithmetic,
    /// The camera that the mesh was made under. The tolerance is then in pixels, and the layout's
    /// grids tell only which vertices and triangles each patch in view has.
    pub(crate) view: Option<View>,
    /// Under a camera, each vertex's exact (u, v) on its patch.
    pub(crate) parameters: Vec<[f64; 2]>,
    /// The parts of a mesh that was made of a `Brep`, or that serde has read. Its layout has no grids or
    /// welds.
    pub(crate) listed_parts: Option<Vec<MeshPart>>,
}

/// The part of a [`Mesh`] that belongs to one surface of the batch.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeshPart {
    /// The surface's index in the batch.
    pub surface: usize,
    /// Its vertices, which no other surface uses.
    pub vertices: Range<usize>,
    /// Its triangles.
    pub triangles: Range<usize>,
}

/// The vectors of a [`Mesh`], which [`Mesh::into_vecs`] takes out of it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MeshVecs {
    /// See [`Mesh::positions`].
    pub positions: Vec<[f64; 3]>,
    /// See [`Mesh::normals`].
    pub normals: Vec<[f32; 3]>,
    /// See [`Mesh::uvs`].
    pub uvs: Vec<[f32; 2]>,
    /// See [`Mesh::triangles`].
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// An empty mesh, to be filled.
    pub fn new() -> Self {
        Self::default()
    }

    /// How many vertices there are.
    pub fn vertex_count(&self) -> usize {
        self.positions.len()
    }

    /// How many triangles there are.
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// Whether there is no triangle.
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// Each vertex's position.
    pub fn positions(&self) -> &[[f64; 3]] {
        &self.positions
    }

    /// Each vertex's position, to be changed in place.
    pub fn positions_mut(&mut self) -> &mut [[f64; 3]] {
        &mut self.positions
    }

    /// Each vertex's unit normal, along ∂u × ∂v. Where that is zero, as at a pole, it is the limit
    /// from inside the patch.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.normals
    }

    /// Each vertex's parameters, scaled to run from 0 to 1 over its surface.
    pub fn uvs(&self) -> &[[f32; 2]] {
        &self.uvs
    }

    /// The indices of each triangle's vertices, counter-clockwise about the normal.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// Takes the vertices and the triangles without copying them.
    pub fn into_vecs(self) -> MeshVecs {
        let Self { positions, normals, uvs, triangles, .. } = self;
        MeshVecs { positions, normals, uvs, triangles }
    }

    /// Which vertices and triangles belong to which surface, in order. One that is
    /// [skipped](Self::skipped_patches) altogether may be missing.
    pub fn parts(&self) -> impl Iterator<Item = MeshPart> {
        let planned = self.layout.grids.chunk_by(|a, b| a.surface == b.surface).map(|grids| {
            let (first, last) = (&grids[0], &grids[grids.len() - 1]);
            MeshPart {
                surface: first.surface,
                vertices: first.vertices.start..last.vertices.end,
                triangles: first.triangles.start..last.triangles.end,
            }
        });
        planned.chain(self.listed_parts.iter().flatten().cloned())
    }

    /// How many patches gave no triangle because they have no area: they are points or curves.
    pub fn skipped_patches(&self) -> usize {
        self.layout.skipped
    }

    /// How many edges have a triangle on one side only, once vertices are merged by position. With none, the
    /// mesh is closed. They are counted in each call.
    pub fn open_edge_count(&self) -> usize {
        // Within a patch's grid every edge has both its triangles.
        let mut is_on_border =
            vec![self.view.is_some() || self.listed_parts.is_some(); self.vertex_count()];
        for grid in self.layout.grids.iter().filter(|_| self.view.is_none()) {
            for side in 0..4 {
                let (first, stride) = grid.side_vertices(side);
                (0..grid.lines[side / 2].len())
                    .for_each(|line| is_on_border[first as usize + line * stride as usize] = true);
            }
            is_on_border[grid.vertices.start + grid.lines[0].len() * grid.lines[1].len()
                ..grid.vertices.end]
                .fill(true);
        }
        let sides = self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        unpaired_sides(
            &self.positions,
            sides.filter(|side| side.iter().all(|&at| is_on_border[at as usize])).collect(),
        )
    }

    /// The tolerance that the mesh keeps, if it was made to one.
    pub fn tolerance(&self) -> Option<f64> {
        self.layout.tolerance
    }

    /// Borrows the layout together with the vertices and triangles that a back end fills from it.
    pub(crate) fn buffers_mut(&mut self) -> (&Layout, Vertices<'_>, &mut [[u32; 3]]) {
        let Self { layout, positions, normals, uvs, triangles, .. } = self;
        (layout, Vertices { positions, normals, uvs }, triangles)
    }

    /// Sets each welded vertex to its shared position, so that borders match bit for bit.
    pub(crate) fn weld_vertices(&mut self) {
        for weld in &self.layout.welds {
            self.positions[weld.vertex as usize] = self.layout.shared[weld.shared as usize];
        }
    }

    /// Removes everything, and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.positions.clear();
        self.normals.clear();
        self.uvs.clear();
        self.triangles.clear();
        self.layout.clear();
        self.parameters.clear();
        self.listed_parts = None;
        (self.arithmetic, self.view) = (Arithmetic::default(), None);
    }
}

/// How many `sides` of triangles join two positions that no other does.
pub(crate) fn unpaired_sides(positions: &[[f64; 3]], mut sides: Vec<[u32; 2]>) -> usize {
    let mut numbers = foldhash::HashMap::default();
    let mut known = vec![u32::MAX; if sides.is_empty() { 0 } else { positions.len() }];
    for side in &mut sides {
        let [a, b] = side.map(|vertex| {
            let (own, next) = (&mut known[vertex as usize], numbers.len() as u32);
            if *own == u32::MAX {
                *own = *numbers.entry(bits(positions[vertex as usize])).or_insert(next);
            }
            *own
        });
        *side = [a.min(b), a.max(b)];
    }
    sides.sort_unstable_by_key(|&[a, b]| u64::from(a) << 32 | u64::from(b));
    sides.chunk_by(|a, b| a == b).filter(|same| same.len() == 1 && same[0][0] != same[0][1]).count()
}

/// The part of a mesh's vertices that is still to be written.
pub(crate) struct Vertices<'a> {
    pub positions: &'a mut [[f64; 3]],
    pub normals: &'a mut [[f32; 3]],
    pub uvs: &'a mut [[f32; 2]],
}

impl Vertices<'_> {
    /// Splits off and returns the first `count` vertices.
    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Self {
        Self {
            positions: self.positions.split_off_mut(..count).unwrap_or_default(),
            normals: self.normals.split_off_mut(..count).unwrap_or_default(),
            uvs: self.uvs.split_off_mut(..count).unwrap_or_default(),
        }
    }
}
