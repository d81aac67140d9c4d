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
        self.next_extra.get(step..step + 2).map_or(0..0, |ends| ends[0]..ends[1])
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
            cell(grid, sides, [i, j], has_pole, out);
            j = if j + 1 == skipped.start { skipped.end } else { j + 1 };
        }
    }
    grid.regular = [rows, columns];
}

/// Appends the triangles of cell (i, j). An edge on a pole is left out, with its first corner.
fn cell(
    grid: &PatchGrid,
    sides: &[SideVertices; 4],
    [i, j]: [usize; 2],
    has_pole: bool,
    out: &mut Vec<[u32; 3]>,
) {
    let [rows, columns] = grid.steps();
    // Counter-clockwise: each corner, whether the edge that leaves it is on the patch's border, and
    // that edge's side and step.
    let around = [
        (grid.vertex(i, j), j == 0, 0, i),
        (grid.vertex(i + 1, j), i + 1 == rows, 3, j),
        (grid.vertex(i + 1, j + 1), j + 1 == columns, 1, i),
        (grid.vertex(i, j + 1), i == 0, 2, j),
    ];
    let edge = |turn: usize| {
        let (_, on_border, side, step) = around[turn];
        Edge {
            extras: if on_border { sides[side].extras(step) } else { 0..0 },
            backwards: turn > 1,
        }
    };
    let on_pole = |turn: usize| around[turn].1 & sides[around[turn].2].pole;
    if has_pole && (0..4).any(on_pole) {
        let mut kept = (0..4).filter(|&turn| !on_pole(turn));
        if let (Some(a), Some(b), Some(c)) = (kept.next(), kept.next(), kept.next()) {
            split([a, b, c].map(|turn| around[turn].0), [a, b, c].map(edge), out);
        }
        return;
    }
    let [(a, ..), (b, ..), (c, ..), (d, ..)] = around;
    if grid.cuts_first_corner(i, j) {
        half_cell([a, b, c], edge(0), edge(1), out);
        half_cell([c, d, a], edge(2), edge(3), out);
    } else {
        half_cell([b, c, d], edge(1), edge(2), out);
        half_cell([d, a, b], edge(3), edge(0), out);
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
