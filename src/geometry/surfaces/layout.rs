//! The plan of a mesh: where its vertices lie on the patches, and how triangles join them.
//!
//! Method: docs/surfaces.md, "Method" and "Borders, poles and creases".

use std::ops::Range;

/// A mesh before it is evaluated. Its size grows with the patches' borders, not their interiors.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    pub grids: Vec<PatchGrid>,
    /// Ascending lists of values of u or v, which the grids index by range.
    pub parameters: Vec<f64>,
    /// The triangles of the cells that have a pole or extra vertices on their border.
    pub stitches: Vec<[u32; 3]>,
    pub welds: Vec<WeldedVertex>,
    /// The positions that patches share, each evaluated once.
    pub shared: Vec<[f64; 3]>,
    pub tolerance: Option<f64>,
    /// How many patches of the batch have no grid, because they have no area.
    pub skipped: usize,
    /// The largest distance of a welded vertex from its own patch.
    pub gap: f64,
}

/// A vertex whose position is one of [`Layout::shared`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct WeldedVertex {
    pub vertex: u32,
    pub shared: u32,
}

/// The part of a mesh that covers one patch.
///
/// Its vertices are a grid, v fastest, and then the extra ones that finer neighbours put on each
/// side. Side `2 * axis + end` runs along `axis`, where the other parameter is `end`. Its
/// triangles are two for each regular cell, and then the stitches.
#[derive(Debug, Clone, Default)]
pub(crate) struct PatchGrid {
    /// The patch's index in the batch.
    pub piece: usize,
    pub surface: usize,
    /// The grid's values of u and of v, in [`Layout::parameters`].
    pub lines: [Range<usize>; 2],
    /// The extra vertices on each side, in [`Layout::parameters`].
    pub extras: [Range<usize>; 4],
    /// The ranges of cells, along u and along v, that are regular: two triangles, no stitches.
    pub regular: [Range<usize>; 2],
    /// The grid's part of [`Layout::stitches`].
    pub stitches: Range<usize>,
    pub vertices: Range<usize>,
    pub triangles: Range<usize>,
}

/// A unit of work: consecutive vertices of one patch at a rectangle of parameters, v fastest.
#[derive(Debug, Clone)]
pub(crate) struct Block {
    pub piece: usize,
    /// The values of u and of v, in [`Layout::parameters`].
    pub lines: [Range<usize>; 2],
}

impl Block {
    pub fn len(&self) -> usize {
        self.lines[0].len() * self.lines[1].len()
    }

    /// Splits the block into blocks of at most `max` vertices: whole rows, or else parts of one.
    pub fn cut(self, max: usize) -> impl Iterator<Item = Self> {
        let Self { piece, lines: [u, v] } = self;
        let rows = (max / v.len()).max(1);
        runs(u, rows).flat_map(move |u| {
            runs(v.clone(), max).map(move |v| Self { piece, lines: [u.clone(), v] })
        })
    }
}

/// Splits `all` into consecutive ranges of at most `max` indices.
pub(crate) fn runs(all: Range<usize>, max: usize) -> impl Iterator<Item = Range<usize>> {
    all.clone().step_by(max).map(move |start| start..all.end.min(start + max))
}

impl PatchGrid {
    /// How many cells the grid has along u and along v.
    #[inline]
    pub fn steps(&self) -> [usize; 2] {
        let [u, v] = &self.lines;
        [u.end - u.start - 1, v.end - v.start - 1]
    }

    /// The mesh's index for the vertex on grid line `i` in u and grid line `j` in v.
    #[inline]
    pub fn vertex(&self, i: usize, j: usize) -> u32 {
        (self.vertices.start + i * (self.steps()[1] + 1) + j) as u32
    }

    /// The mesh's index for the grid's first vertex on `side`, and the step to each next one.
    #[inline]
    pub fn side_vertices(&self, side: usize) -> (u32, u32) {
        let [rows, columns] = self.lines.each_ref().map(|lines| (lines.end - lines.start) as u32);
        let offsets = [0, columns - 1, 0, (rows - 1).wrapping_mul(columns)];
        (offsets[side].wrapping_add(self.vertices.start as u32), if side < 2 { columns } else { 1 })
    }

    /// Whether the diagonal of cell (`i`, `j`) starts at its first corner. The diagonals point at
    /// the patch's corners, so that two patches that share two borders do not share a triangle.
    #[inline]
    pub fn cuts_first_corner(&self, i: usize, j: usize) -> bool {
        let [rows, columns] = self.steps();
        (2 * i < rows) == (2 * j < columns)
    }

    /// How many triangles the regular cells have.
    pub fn regular_triangles(&self) -> usize {
        2 * self.regular[0].len() * self.regular[1].len()
    }

    /// Splits a range of triangles, counted from the grid's first, into the regular ones and a
    /// range of [`Layout::stitches`].
    pub fn split_triangles(&self, own: Range<usize>) -> (Range<usize>, Range<usize>) {
        let count = self.regular_triangles();
        let stitch = |triangle: usize| self.stitches.start + triangle.saturating_sub(count);
        (own.start.min(count)..own.end.min(count), stitch(own.start)..stitch(own.end))
    }

    /// All the grid's vertices in order: one block for the grid, and one for each side with extras.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        let sides = (0..4).filter(|&side| !self.extras[side].is_empty()).map(|side| {
            let across = 1 - side / 2;
            let mut lines = self.lines.clone();
            let line = [lines[across].start, lines[across].end - 1][side % 2];
            lines[side / 2] = self.extras[side].clone();
            lines[across] = line..line + 1;
            lines
        });
        let all = std::iter::once(self.lines.clone()).chain(sides);
        all.map(|lines| Block { piece: self.piece, lines })
    }
}

impl Layout {
    pub fn clear(&mut self) {
        self.grids.clear();
        self.parameters.clear();
        self.stitches.clear();
        self.welds.clear();
        self.shared.clear();
        (self.tolerance, self.skipped, self.gap) = (None, 0, 0.0);
    }

    pub fn vertex_count(&self) -> usize {
        self.grids.last().map_or(0, |grid| grid.vertices.end)
    }

    pub fn triangle_count(&self) -> usize {
        self.grids.last().map_or(0, |grid| grid.triangles.end)
    }

    /// All the mesh's vertices in order, in blocks of at most `max(piece)` vertices.
    pub fn blocks(&self, max: impl Fn(usize) -> usize) -> impl Iterator<Item = Block> {
        self.grids.iter().flat_map(PatchGrid::blocks).flat_map(move |block| {
            let max_vertices = max(block.piece);
            block.cut(max_vertices)
        })
    }

    /// Each grid that overlaps `range` of the mesh's triangles, with the overlap counted from the
    /// grid's first triangle.
    pub fn triangles(
        &self,
        range: Range<usize>,
    ) -> impl Iterator<Item = (&PatchGrid, Range<usize>)> {
        let first = self.grids.partition_point(|grid| grid.triangles.end <= range.start);
        let grids = self.grids[first..].iter().take_while(move |g| g.triangles.start < range.end);
        grids.filter(|grid| !grid.triangles.is_empty()).map(move |grid| {
            let Range { start, end } = grid.triangles;
            (grid, range.start.max(start) - start..range.end.min(end) - start)
        })
    }

    /// The u and v of the mesh's vertex `vertex`, which must belong to `grid`.
    pub fn vertex_parameters(&self, grid: &PatchGrid, vertex: usize) -> [f64; 2] {
        let mut index = vertex - grid.vertices.start;
        for block in grid.blocks() {
            if index < block.len() {
                let [u, v] = self.values(&block);
                return [u[index / v.len()], v[index % v.len()]];
            }
            index -= block.len();
        }
        unreachable!("the blocks hold all of a grid's vertices")
    }

    /// A block's values of u and of v.
    pub fn values(&self, block: &Block) -> [&[f64]; 2] {
        block.lines.clone().map(|lines| &self.parameters[lines])
    }
}
