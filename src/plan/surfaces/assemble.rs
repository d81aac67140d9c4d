//! Joins the patches' grids into the layout of one mesh, welding the vertices on shared borders.
//!
//! Method: docs/surfaces.md, the step "Assemble" under "Method".

use std::hint::select_unpredictable;
use std::ops::Range;

use super::overlaps::BorderVertex;
use super::stitch::{SideVertices, stitch};
use super::topology::{Face, FaceSide, SIDE_CORNERS, Side, Topology};
use crate::geometry::{Layout, PatchGrid, SurfaceBatch, WeldedVertex};
use crate::simd::net::at_least;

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
    layout.stitches.reserve(2 * lines);
    layout.parameters.reserve(lines);
    layout.shared.extend(&topology.corners);
    let seams = Seams::new(batch, topology, layout);
    let mut sides = <[SideVertices; 4]>::default();
    let (mut vertices, mut triangles) = (0, 0);
    for (index, face) in topology.faces.iter().enumerate() {
        let mut grid = std::mem::take(&mut layout.grids[index]);
        (grid.piece, grid.surface) = (face.piece, batch.pieces[face.piece].surface);
        grid.vertices = vertices..vertices + grid.lines[0].len() * grid.lines[1].len();
        // Written out, so that the compiler knows each side's corners and strides.
        let at = |side: usize| FaceSide { face: index, side };
        seams.weld_side(face, at(0), &mut grid, &mut sides[0], layout);
        seams.weld_side(face, at(1), &mut grid, &mut sides[1], layout);
        seams.weld_side(face, at(2), &mut grid, &mut sides[2], layout);
        seams.weld_side(face, at(3), &mut grid, &mut sides[3], layout);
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
        let (mut parameters, mut seams) = (
            Vec::with_capacity(2 * layout.parameters.len()),
            Vec::with_capacity(topology.seams().len()),
        );
        let (mut merged, mut scratch) = (Vec::new(), Vec::new());
        for sides in topology.seams() {
            let lines =
                |at: FaceSide| &layout.parameters[layout.grids[at.face].lines[at.side / 2].clone()];
            let is_reversed = |at: FaceSide| {
                matches!(
                    topology.faces[at.face].sides[at.side],
                    Side::Shared { reversed: true, .. }
                )
            };
            let start = parameters.len();
            // Without a tolerance all grids are alike, though i / n is not 1 − (n − i) / n.
            match *(if layout.tolerance.is_some() { sides } else { &sides[..1] }) {
                [a, b] if !is_reversed(b) => merge(lines(a), lines(b), &mut parameters),
                ref sides => {
                    merged.clear();
                    for &at in sides {
                        let inner = lines(at).iter().filter(|&&t| 0.0 < t && t < 1.0);
                        merged.extend(inner.map(|&t| if is_reversed(at) { 1.0 - t } else { t }));
                    }
                    // Between 0 and 1 the bits are in the order of the numbers.
                    merged.sort_by_key(|t: &f64| t.to_bits());
                    merged.dedup();
                    parameters.extend(&merged);
                }
            }
            seams.push(Seam { parameters: start..parameters.len(), shared: layout.shared.len() });
            let border = topology.border(batch, sides[0]);
            border.eval(&parameters[start..], &mut scratch, &mut layout.shared);
        }
        let overlaps = topology.overlaps.border_vertices(batch, topology, layout);
        Self { parameters, seams, overlaps }
    }

    /// Welds the vertices along one side of `grid`, inserts those that only its neighbours have,
    /// and records the insertions in `added`.
    #[inline(always)]
    fn weld_side(
        &self,
        face: &Face,
        at: FaceSide,
        grid: &mut PatchGrid,
        added: &mut SideVertices,
        layout: &mut Layout,
    ) {
        let (side, last) = (at.side, grid.lines[at.side / 2].len() - 1);
        let [from, to] = SIDE_CORNERS[side].map(|corner| face.corners[corner]);
        let (first, stride) = grid.side_vertices(side);
        let on_line = |line: usize, shared| weld(first + line as u32 * stride, shared);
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
                let indices = *shared..shared + parameters.len();
                if parameters.len() + 1 == last {
                    // The grid has every vertex of the seam already.
                    for line in 1..last {
                        let index = if reversed { indices.end - line } else { shared + line - 1 };
                        layout.welds.push(on_line(line, index));
                    }
                    return;
                }
                let vertices = self.parameters[parameters.clone()].iter().copied().zip(indices);
                if reversed {
                    let vertices = vertices.rev().map(|(t, shared)| (1.0 - t, shared));
                    weld_or_insert(vertices, side, grid, added, layout);
                } else {
                    weld_or_insert(vertices, side, grid, added, layout);
                }
            }
            Side::Overlapped => {
                let first = self.overlaps.partition_point(|vertex| vertex.owner < at);
                let end = self.overlaps.partition_point(|vertex| vertex.owner <= at);
                let vertices = self.overlaps[first..end].iter().map(|it| (it.t, it.shared));
                weld_or_insert(vertices, side, grid, added, layout);
            }
        }
    }
}

/// Appends the values between 0 and 1 that are in either of two grids' lines, in ascending order.
fn merge(a: &[f64], b: &[f64], merged: &mut Vec<f64>) {
    let (mut i, mut j) = (1, 1);
    loop {
        let t = if a[i] < b[j] { a[i] } else { b[j] };
        if t >= 1.0 {
            return;
        }
        merged.push(t);
        (i, j) = (i + usize::from(a[i] <= t), j + usize::from(b[j] <= t));
    }
}

fn weld(vertex: u32, shared: usize) -> WeldedVertex {
    WeldedVertex { vertex, shared: shared as u32 }
}

/// Welds a vertex at each (t, shared position), in ascending t: the grid's own vertex if a line is
/// at t, or else a new extra one.
#[inline(never)]
fn weld_or_insert(
    vertices: impl ExactSizeIterator<Item = (f64, usize)>,
    side: usize,
    grid: &mut PatchGrid,
    added: &mut SideVertices,
    layout: &mut Layout,
) {
    let ((first, stride), extra) = (grid.side_vertices(side), grid.vertices.end as u32);
    let lines = &layout.parameters[grid.lines[side / 2].clone()];
    added.next_extra.resize(lines.len(), extra);
    let next_extra = &mut added.next_extra[..lines.len()];
    let extras = at_least(&mut added.parameters, vertices.len(), 0.0);
    // `line` is the first that is not before the vertex.
    let (mut line, mut count) = (0, 0);
    for (t, shared) in vertices {
        // A seam has a vertex on every line, so there the loop is never entered, and nothing
        // branches on how the vertices of the two sides alternate.
        line += usize::from(lines[line] < t);
        while lines[line] < t {
            next_extra[line] = extra + count;
            line += 1;
        }
        let is_extra = t < lines[line];
        let vertex = select_unpredictable(is_extra, extra + count, first + line as u32 * stride);
        layout.welds.push(weld(vertex, shared));
        extras[count as usize] = t;
        count += u32::from(is_extra);
        next_extra[line] = extra + count;
    }
    next_extra[line..].fill(extra + count);
    let (start, count) = (layout.parameters.len(), count as usize);
    layout.parameters.extend_from_slice(&extras[..count]);
    grid.extras[side] = start..start + count;
    grid.vertices.end += count;
}
