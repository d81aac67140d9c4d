//! Triangulates the cells that have a pole, or extra vertices, on their border. Extra vertices are
//! those that a neighbouring patch has on a shared side, and this patch's grid lacks.

use std::ops::Range;

use crate::geometry::PatchGrid;

/// What one side of a patch adds to the patch's grid.
#[derive(Debug, Default)]
pub(super) struct SideVertices {
    pub pole: bool,
    /// For each grid line, the index of the first extra vertex after it. Empty if there are none.
    pub next_extra: Vec<u32>,
    /// Scratch memory for the parameters of the extra vertices.
    pub parameters: Vec<f64>,
}

impl SideVertices {
    fn is_plain(&self) -> bool {
        !self.pole && self.next_extra.is_empty()
    }

    /// The indices of the extra vertices within one step of the side.
    fn extras(&self, step: usize) -> Range<u32> {
        if step + 1 < self.next_extra.len() {
            self.next_extra[step]..self.next_extra[step + 1]
        } else {
            0..0
        }
    }
}

/// The extra vertices between two corners of a cell.
#[derive(Debug, Clone, Default)]
struct Edge {
    extras: Range<u32>,
    /// Whether the indices descend along the edge, going counter-clockwise round the cell.
    backwards: bool,
}

/// Sets which cells of a grid are regular, and appends the triangles of all others to `out`.
pub(super) fn stitch(grid: &mut PatchGrid, sides: &[SideVertices; 4], out: &mut Vec<[u32; 3]>) {
    let steps = grid.steps();
    let regular = |steps: usize, first: &SideVertices, last: &SideVertices| {
        let first = usize::from(!first.is_plain());
        first..(steps - usize::from(!last.is_plain())).max(first)
    };
    let rows = regular(steps[0], &sides[2], &sides[3]);
    let columns = regular(steps[1], &sides[0], &sides[1]);
    let has_pole = sides.iter().any(|side| side.pole);
    for i in 0..steps[0] {
        let skipped = if rows.contains(&i) { columns.clone() } else { 0..0 };
        let mut j = if skipped.start == 0 { skipped.end } else { 0 };
        while j < steps[1] {
            if has_pole {
                cell_at_pole(grid, sides, [i, j], out)
            } else {
                cell(grid, sides, [i, j], out)
            }
            j = if j + 1 == skipped.start { skipped.end } else { j + 1 };
        }
    }
    grid.regular = [rows, columns];
}

/// Goes counter-clockwise round cell (i, j). Gives each corner and the edge that leaves it, and
/// whether that edge is on a pole.
#[inline(always)]
fn around(
    grid: &PatchGrid,
    sides: &[SideVertices; 4],
    [i, j]: [usize; 2],
) -> [(u32, Edge, bool); 4] {
    let ([rows, columns], a, b) = (grid.steps(), grid.vertex(i, j), grid.vertex(i + 1, j));
    let turn = |corner: u32, on_border: bool, side: usize, step: usize| {
        let extras = if on_border { sides[side].extras(step) } else { 0..0 };
        (corner, Edge { extras, backwards: side == 1 || side == 2 }, on_border && sides[side].pole)
    };
    [
        turn(a, j == 0, 0, i),
        turn(b, i + 1 == rows, 3, j),
        turn(b + 1, j + 1 == columns, 1, i),
        turn(a + 1, i == 0, 2, j),
    ]
}

/// Appends the triangles of a cell that has no edge on a pole.
#[inline(always)]
fn cell(grid: &PatchGrid, sides: &[SideVertices; 4], [i, j]: [usize; 2], out: &mut Vec<[u32; 3]>) {
    let [(a, ab, _), (b, bc, _), (c, cd, _), (d, da, _)] = around(grid, sides, [i, j]);
    if grid.cuts_first_corner(i, j) {
        half_cell([a, b, c], ab, bc, out);
        half_cell([c, d, a], cd, da, out);
    } else {
        half_cell([b, c, d], bc, cd, out);
        half_cell([d, a, b], da, ab, out);
    }
}

/// Appends the triangles of any cell. An edge on a pole is left out, with its first corner.
#[inline(never)]
fn cell_at_pole(
    grid: &PatchGrid,
    sides: &[SideVertices; 4],
    at: [usize; 2],
    out: &mut Vec<[u32; 3]>,
) {
    let mut kept = around(grid, sides, at).into_iter().filter(|turn| !turn.2);
    match [kept.next(), kept.next(), kept.next(), kept.next()] {
        [.., Some(_)] => cell(grid, sides, at, out),
        [Some((a, ab, _)), Some((b, bc, _)), Some((c, ca, _)), None] => {
            split([a, b, c], [ab, bc, ca], out)
        }
        _ => {}
    }
}

/// Appends the triangles of the half of a cell that has the edges `ab` and `bc` and the diagonal.
/// If at most one of them has extra vertices, [`split`] would make this fan.
#[inline(always)]
fn half_cell([a, b, c]: [u32; 3], ab: Edge, bc: Edge, out: &mut Vec<[u32; 3]>) {
    let (Edge { extras, backwards }, [mut from, to, apex]) = match bc.extras.is_empty() {
        true => (ab, [a, b, c]),
        false if ab.extras.is_empty() => (bc, [b, c, a]),
        false => return split([a, b, c], [ab, bc, Edge::default()], out),
    };
    for at in extras.clone() {
        let next = if backwards { extras.end - 1 - (at - extras.start) } else { at };
        out.push([std::mem::replace(&mut from, next), next, apex]);
    }
    out.push([from, to, apex]);
}

/// Splits a triangle from the middle vertex of its fullest edge to the opposite corner, until no
/// edge has extra vertices. No part has all its corners on one edge.
fn split(corners: [u32; 3], edges: [Edge; 3], out: &mut Vec<[u32; 3]>) {
    let fullest = (0..3).max_by_key(|&edge| edges[edge].extras.len()).unwrap_or(0);
    let Edge { extras, backwards } = edges[fullest].clone();
    if extras.is_empty() {
        return out.push(corners);
    }
    let [a, b, c] = [0, 1, 2].map(|turn| corners[(fullest + turn) % 3]);
    let [bc, ca] = [1, 2].map(|turn| edges[(fullest + turn) % 3].clone());
    let middle = extras.start.midpoint(extras.end);
    let halves = [extras.start..middle, middle + 1..extras.end];
    let [low, high] = halves.map(|extras| Edge { extras, backwards });
    let (before, after) = if backwards { (high, low) } else { (low, high) };
    split([a, middle, c], [before, Edge::default(), ca], out);
    split([middle, b, c], [after, bc, Edge::default()], out);
}
