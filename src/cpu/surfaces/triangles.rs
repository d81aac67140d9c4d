//! Writes the vertex indices of a mesh's triangles. The twin of `shaders/surfaces/triangles.wgsl`.

use std::ops::Range;

use crate::geometry::{Layout, PatchGrid};

/// Writes a range of a mesh's triangles. Those of regular cells are computed, and stitches copied.
pub(super) fn write(layout: &Layout, range: Range<usize>, out: &mut [[u32; 3]]) {
    for (grid, wanted) in layout.triangles(range.clone()) {
        let out = &mut out[grid.triangles.start + wanted.start - range.start..][..wanted.len()];
        let (regular, stitches) = grid.split_triangles(wanted);
        out[regular.len()..].copy_from_slice(&layout.stitches[stitches]);
        if !regular.is_empty() {
            regular_cells(grid, regular.start, &mut out[..regular.len()]);
        }
    }
}

/// Fills `out` with a grid's regular triangles from `first` on, two to a cell. It may begin and
/// end in the middle of a cell.
#[inline(never)]
fn regular_cells(grid: &PatchGrid, first: usize, out: &mut [[u32; 3]]) {
    let ([rows, columns], stride) = (&grid.regular, grid.lines[1].len() as u32);
    let cell = |a: u32, diagonal_from_a: bool| {
        let (b, c, d) = (a + stride, a + stride + 1, a + 1);
        if diagonal_from_a { [[a, b, c], [c, d, a]] } else { [[b, c, d], [d, a, b]] }
    };
    let place = |number: usize| {
        (rows.start + number / columns.len(), columns.start + number % columns.len())
    };
    let half = |triangle: usize| {
        let (i, j) = place(triangle / 2);
        cell(grid.vertex(i, j), grid.cuts_first_corner(i, j))[triangle % 2]
    };
    let last = first + out.len() - 1;
    let (second_half, out) = out.split_at_mut(first % 2);
    let (mut whole, first_half) = out.as_chunks_mut();
    second_half.fill_with(|| half(first));
    first_half.fill_with(|| half(last));
    let (mut i, mut start) = place(first.div_ceil(2));
    while !whole.is_empty() {
        let row;
        (row, whole) = whole.split_at_mut(whole.len().min(columns.end - start));
        for (j, triangles) in (start..).zip(row) {
            *triangles = cell(grid.vertex(i, j), grid.cuts_first_corner(i, j));
        }
        (i, start) = (i + 1, columns.start);
    }
}
