//! Joins the patches' grids into the layout of one mesh, welding the vertices on shared borders.
//!
//! Method: docs/surfaces.md, the step "Assemble" under "Method".

use std::hint::select_unpredictable;
use std::ops::Range;

use super::overlaps::BorderVertex;
use super::stitch::{SideVertices, stitch};
use super::topology::{Face, FaceSide, SIDE_CORNERS, Side, Topology};
use crate::geometry::{Layout, PatchGrid, SurfaceBatch, WeldedVertex};

/// The vertices of a seam between its ends.
struct Seam {
    /// In [`Seams::parameters`].
    parameters: Range<usize>,
    /// The index of the first vertex's position in [`Layout::shared`].
    shared: usize,
}

/// The vertices on all borders that patches share.
struct Seams {
    parameters: Vec<f64>,
    seams: Vec<Seam>,
    /// Those of overlapped sides, sorted by side and parameter.
    overlaps: Vec<BorderVertex>,
}

/// Completes a layout whose grids, one for each face, have only their lines.
///
/// Returns `None` as soon as there are more than `limit` vertices.
pub(super) fn assemble(
    batch: &SurfaceBatch,
    topology: &Topology,
    limit: usize,
    layout: &mut Layout,
) -> Option<()> {
    // The grids' own lines are most of what the borders get, which saves growing step by step.
    let lines = layout.grids.iter().map(|grid| grid.lines[0].len() + grid.lines[1].len());
    let lines: usize = lines.sum();
    layout.shared.reserve(topology.corners.len() + 2 * lines);
    layout.welds.reserve(3 * lines);
    layout.shared.extend(&topology.corners);
    let seams = Seams::new(batch, topology, layout);
    let mut sides = <[SideVertices; 4]>::default();
    let (mut vertices, mut triangles) = (0, 0);
    for (index, face) in topology.faces.iter().enumerate() {
        let mut grid = std::mem::take(&mut layout.grids[index]);
        (grid.piece, grid.surface) = (face.piece, batch.pieces[face.piece].surface);
        grid.vertices = vertices..vertices + grid.lines[0].len() * grid.lines[1].len();
        for (side, added) in sides.iter_mut().enumerate() {
            seams.weld_side(face, FaceSide { face: index, side }, &mut grid, added, layout);
        }
        if grid.vertices.end > limit {
            return None;
        }
        let first = layout.stitches.len();
        // A single step from a border to itself, or from pole to pole, encloses nothing.
        let closed = |axis: usize| face.wraps(axis) || face.has_two_poles(1 - axis);
        if !(0..2).any(|axis| grid.steps()[axis] == 1 && closed(axis)) {
            stitch(&mut grid, &sides, &mut layout.stitches);
        }
        grid.stitches = first..layout.stitches.len();
        grid.triangles = triangles..triangles + grid.regular_triangles() + grid.stitches.len();
        (vertices, triangles) = (grid.vertices.end, grid.triangles.end);
        layout.skipped += usize::from(grid.triangles.is_empty());
        layout.grids[index] = grid;
    }
    Some(())
}

impl Seams {
    /// Gives each seam the lines of all grids that meet it, and evaluates it there, once.
    fn new(batch: &SurfaceBatch, topology: &Topology, layout: &mut Layout) -> Self {
        let (mut parameters, mut seams) = (Vec::new(), Vec::new());
        let (mut merged, mut scratch) = (Vec::new(), Vec::new());
        for sides in topology.seams() {
            merged.clear();
            // Without a tolerance all grids are alike, though i / n is not 1 − (n − i) / n.
            let different = if layout.tolerance.is_some() { sides.len() } else { 1 };
            for at in &sides[..different] {
                let lines = &layout.grids[at.face].lines[at.side / 2];
                let inner = &layout.parameters[lines.start + 1..lines.end - 1];
                match topology.faces[at.face].sides[at.side] {
                    Side::Shared { reversed: true, .. } => {
                        merged.extend(inner.iter().rev().map(|t| 1.0 - t));
                    }
                    _ => merged.extend(inner),
                }
            }
            // Between 0 and 1 the bits are in the order of the numbers.
            merged.sort_by_key(|t: &f64| t.to_bits());
            merged.dedup();
            let (start, shared) = (parameters.len(), layout.shared.len());
            topology.border(batch, sides[0]).eval(&merged, &mut scratch, &mut layout.shared);
            parameters.extend(&merged);
            seams.push(Seam { parameters: start..parameters.len(), shared });
        }
        let overlaps = topology.overlaps.border_vertices(batch, topology, layout);
        Self { parameters, seams, overlaps }
    }

    /// Welds the vertices along one side of `grid`, inserts those that only its neighbours have,
    /// and records the insertions in `added`.
    fn weld_side(
        &self,
        face: &Face,
        at: FaceSide,
        grid: &mut PatchGrid,
        added: &mut SideVertices,
        layout: &mut Layout,
    ) {
        let (side, last) = (at.side, grid.steps()[at.side / 2]);
        let [from, to] = SIDE_CORNERS[side].map(|corner| face.corners[corner]);
        let on_line = |line: usize, shared| weld(grid.on_side(side, line), shared);
        // The two sides along u hold all four corners.
        if side < 2 {
            layout.welds.extend([on_line(0, from), on_line(last, to)]);
        }
        added.pole = face.sides[side] == Side::Pole;
        added.next_extra.clear();
        match face.sides[side] {
            Side::Free => {}
            Side::Pole => layout.welds.extend((1..last).map(|line| on_line(line, from))),
            Side::Shared { seam, reversed } => {
                let Seam { parameters, shared } = &self.seams[seam];
                let values = &self.parameters[parameters.clone()];
                let count = values.len();
                let vertices = (0..count).map(|i| match reversed {
                    true => (1.0 - values[count - 1 - i], shared + count - 1 - i),
                    false => (values[i], shared + i),
                });
                if count + 1 == last {
                    // The grid has every vertex of the seam already.
                    layout.welds.extend((1..).zip(vertices).map(|(line, (_, i))| on_line(line, i)));
                } else {
                    weld_or_insert(vertices, side, grid, added, layout);
                }
            }
            Side::Overlapped => {
                let first = self.overlaps.partition_point(|vertex| vertex.owner < at);
                let own = self.overlaps[first..].iter().take_while(|vertex| vertex.owner == at);
                let vertices = own.map(|vertex| (vertex.t, vertex.shared));
                weld_or_insert(vertices, side, grid, added, layout);
            }
        }
    }
}

fn weld(vertex: u32, shared: usize) -> WeldedVertex {
    WeldedVertex { vertex, shared: shared as u32 }
}

/// Welds a vertex at each (t, shared position), in ascending t: the grid's own vertex if a line is
/// at t, or else a new extra one.
fn weld_or_insert(
    vertices: impl Iterator<Item = (f64, usize)>,
    side: usize,
    grid: &mut PatchGrid,
    added: &mut SideVertices,
    layout: &mut Layout,
) {
    let (lines, start) = (grid.lines[side / 2].clone(), layout.parameters.len());
    let (first, stride) = (grid.on_side(side, 0), grid.on_side(side, 1) - grid.on_side(side, 0));
    // `line` is the first that is not before the vertex, and `next` the index of the next extra one.
    let (mut line, mut next) = (0, grid.vertices.end as u32);
    added.next_extra.resize(lines.len(), next);
    for (t, shared) in vertices {
        let all = &layout.parameters[lines.clone()];
        // A seam has a vertex on every line, so there the loop, with its branch, is never entered.
        line += usize::from(all[line] < t);
        while all[line] < t {
            added.next_extra[line] = next;
            line += 1;
        }
        let is_extra = all[line] != t;
        let vertex = select_unpredictable(is_extra, next, first + line as u32 * stride);
        layout.welds.push(weld(vertex, shared));
        layout.parameters.push(t);
        layout.parameters.truncate(layout.parameters.len() - usize::from(!is_extra));
        next += u32::from(is_extra);
        added.next_extra[line] = next;
    }
    added.next_extra[line..].fill(next);
    grid.extras[side] = start..layout.parameters.len();
    grid.vertices.end += grid.extras[side].len();
}
