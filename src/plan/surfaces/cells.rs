//! Certifies all cells of a grid, a cell in each SIMD lane.
//!
//! Method: docs/surfaces.md, "The proof". This file supplies each cell's eight border points and
//! its remainder r; `certificate` does the rest.

use fearless_simd::{f64x4, prelude::*};
use glam::DVec4;

use super::certificate::{CellAxis, Edge, certificate};
use super::tiles::Tile;
use crate::geometry::surfaces::net::{load, unrolled, unrolled_net};
use crate::geometry::{Homogeneous, MAX_DEGREE};
use crate::interrupt::checkpoint;
use crate::simd::SimdVec3;
use crate::simd::net::{
    at_least, blend_column, blend_coordinate, blend_points, fill_basis, load_padded,
};

/// The largest |s(s − ½)(s − 1)| / 3!. Times h³·|S_uuu|, it bounds how far an edge of width h is
/// from the parabola through its ends and its middle.
const PARABOLA_ERROR: f64 = 0.008_018_754;

/// A remainder is reported as at most this many tolerances. Remainders fall faster than the square
/// of the step, so a large one would ask for far too many steps.
const REMAINDER_CAP: f64 = 16.0;

/// What a patch's grid is held to.
#[derive(Debug, Clone, Copy)]
pub(super) struct GridRequest {
    pub tolerance: f64,
    pub rational: bool,
    /// Which sides may get extra vertices.
    pub stitched: [bool; 4],
}

/// The errors of the cells of the grid that was last certified.
pub(super) struct Cells<S: Simd> {
    pub simd: S,
    pub steps: [usize; 2],
    /// The parts of each cell's error that are due to its width in u and in v, over the tolerance.
    /// A vector holds neighbouring steps of v, and zero past the last. A *strip* is such a vector
    /// for each step of u, and the strips follow each other.
    errors: Vec<[S::f64s; 2]>,
    /// Each cell's [`Tile::higher`], laid out like `errors`. Empty if the patch is one tile.
    bounds: Vec<[S::f64s; 3]>,
    /// The control points of the curves in v, at each line of u and midway between each two.
    curves: Vec<f64x4<S>>,
}

impl<S: Simd> Cells<S> {
    pub fn new(simd: S) -> Self {
        Self { simd, steps: [0; 2], errors: Vec::new(), bounds: Vec::new(), curves: Vec::new() }
    }

    /// Bounds the error of every cell between `lines`, and returns the largest over the tolerance.
    pub fn certify(
        &mut self,
        net: &Homogeneous<DVec4>,
        tiles: &[Tile],
        lines: &[Vec<f64>; 2],
        request: GridRequest,
    ) -> f64 {
        self.steps = [lines[0].len() - 1, lines[1].len() - 1];
        self.simd.vectorize(
            #[inline(always)]
            || {
                self.gather_bounds(tiles, lines);
                unrolled_net(
                    net.counts,
                    #[inline(always)]
                    |counts| self.extract_curves(&net.values, counts, &lines[0]),
                );
                unrolled(
                    net.counts[1],
                    #[inline(always)]
                    |columns| self.measure(columns, tiles[0].higher, lines, request),
                )
            },
        )
    }

    /// The errors, strip after strip.
    #[inline(always)]
    pub fn errors(&self) -> &[[S::f64s; 2]] {
        &self.errors[..self.vector_count()]
    }

    /// How many vectors hold one value for each cell.
    #[inline(always)]
    fn vector_count(&self) -> usize {
        self.steps[0] * self.steps[1].div_ceil(S::f64s::LEN)
    }

    /// Gives each cell the largest derivative bounds of the tiles that it overlaps.
    #[inline(always)]
    fn gather_bounds(&mut self, tiles: &[Tile], lines: &[Vec<f64>; 2]) {
        self.bounds.clear();
        if tiles.len() == 1 {
            return;
        }
        let (lanes, zero) = (S::f64s::LEN, S::f64s::splat(self.simd, 0.0));
        self.bounds.resize(self.vector_count(), [zero; 3]);
        for tile in tiles {
            let [rows, columns] = [0, 1].map(|axis| {
                let (lines, [from, to]) = (&lines[axis], tile.range[axis]);
                lines.partition_point(|&t| t <= from) - 1..lines.partition_point(|&t| t < to)
            });
            for strip in columns.start / lanes..columns.end.div_ceil(lanes) {
                let inside = S::f64s::from_fn(self.simd, |lane| {
                    f64::from(u8::from(columns.contains(&(strip * lanes + lane))))
                });
                for bounds in &mut self.bounds[strip * self.steps[0]..][rows.clone()] {
                    for (bound, higher) in bounds.iter_mut().zip(tile.higher) {
                        *bound = inside.simd_gt(0.0).select(bound.max(higher), *bound);
                    }
                }
            }
        }
    }

    /// Fills `curves` by evaluating the net's columns at the `lines` of u and midway between them.
    #[inline(always)]
    fn extract_curves(&mut self, net: &[DVec4], [rows, columns]: [usize; 2], lines: &[f64]) {
        let (simd, net) = (self.simd, &net[..rows * columns]);
        let zero = f64x4::splat(simd, 0.0);
        let basis = &mut [zero; MAX_DEGREE + 1][..rows];
        let curves = at_least(&mut self.curves, (2 * lines.len() - 1) * columns, zero);
        // The first line is at 0 and the last at 1, where the curves are rows of the net.
        let (first, rest) = curves.split_at_mut(columns);
        let (inner, last) = rest.split_at_mut(rest.len() - columns);
        for column in 0..columns {
            first[column] = load(simd, &net[column]);
            last[column] = load(simd, &net[(rows - 1) * columns + column]);
        }
        for (at, curve) in inner.chunks_exact_mut(columns).enumerate() {
            let u = 0.5 * (lines[at.div_ceil(2)] + lines[at / 2 + 1]);
            fill_basis(simd, f64x4::splat(simd, u), basis);
            for (column, point) in curve.iter_mut().enumerate() {
                *point = blend_column(simd, basis, &net[column..], columns);
            }
        }
    }

    /// Fills `errors` and returns the largest. Marches along u, with a step of v in each lane; h
    /// and k are a cell's widths in u and in v. `higher` holds for all cells if `bounds` is empty.
    #[inline(always)]
    fn measure(
        &mut self,
        columns: usize,
        higher: [f64; 3],
        [u_lines, v_lines]: &[Vec<f64>; 2],
        GridRequest { tolerance, rational, stitched }: GridRequest,
    ) -> f64 {
        let (simd, lanes) = (self.simd, S::f64s::LEN);
        let zero = S::f64s::splat(simd, 0.0);
        let flag = |side: usize| f64::from(u8::from(stitched[side]));
        let higher = [zero + higher[0], zero + higher[1], zero + higher[2]];
        let (cap, inverse) = (REMAINDER_CAP * tolerance, 1.0 / tolerance);
        let [start, middle, end] = &mut [[zero; MAX_DEGREE + 1]; 3];
        let (count, mut worst) = (self.vector_count(), zero);
        let errors = at_least(&mut self.errors, count, [zero; 2]);
        for strip in 0..self.steps[1].div_ceil(lanes) {
            checkpoint();
            let from = load_padded(simd, v_lines, strip * lanes);
            let to = load_padded(simd, v_lines, strip * lanes + 1);
            fill_basis(simd, from, &mut start[..columns]);
            fill_basis(simd, (from + to) * 0.5, &mut middle[..columns]);
            fill_basis(simd, to, &mut end[..columns]);
            let bases = [&start[..columns], &middle[..columns], &end[..columns]];
            let k = to - from;
            // Padding lanes have no width, and get no error.
            let scale = k.simd_gt(0.0).select(zero + inverse, zero);
            let low = from.simd_eq(0.0).select(zero + flag(0), zero);
            let stitched_u = to.simd_eq(1.0).select(low.max(flag(1)), low);

            let mut near = edge(simd, &self.curves, bases, rational);
            let mut near_edge = Edge::new(simd, near);
            // The remainders' factors that are the same all along the strip. An extra vertex misses
            // its parabola as much as the surface does, and each axis takes half of the mixed term.
            let cubic_u = (stitched_u + 1.0) * PARABOLA_ERROR;
            let (cubic_v, quadratic_v) = (k * k * k * PARABOLA_ERROR, k * k * (1.0 / 128.0));
            for (row, step) in u_lines.windows(2).enumerate() {
                let curves = &self.curves[(2 * row + 1) * columns..][..2 * columns];
                let low = point(simd, curves, bases[0], rational);
                let high = point(simd, curves, bases[2], rational);
                let far = edge(simd, &curves[columns..], bases, rational);
                let shared = (step[0] == 0.0) & stitched[2] | (step[1] == 1.0) & stitched[3];
                let stitched_v = S::f64s::splat(simd, f64::from(u8::from(shared)));

                let (h, at) = (step[1] - step[0], strip * self.steps[0] + row);
                let [uuu, vvv, uuvv] = *self.bounds.get(at).unwrap_or(&higher);
                let mixed = uuvv * quadratic_v * (h * h);
                let r_u = (uuu * cubic_u).mul_add(h * h * h, mixed).min_precise(cap);
                let r_v = (vvv * cubic_v).mul_add(stitched_v + 1.0, mixed).min_precise(cap);
                let edges = [
                    Edge::new(simd, [near[0], low, far[0]]),
                    Edge::new(simd, [near[2], high, far[2]]),
                ];
                let u = CellAxis { edges, remainder: r_u, stitched: stitched_u };
                let edges = [near_edge, Edge::new(simd, far)];
                let v = CellAxis { edges, remainder: r_v, stitched: stitched_v };
                let [due_to_u, due_to_v] = certificate(simd, u, v);
                errors[at] = [due_to_u * scale, due_to_v * scale];
                worst = worst.max((due_to_u + due_to_v) * scale);
                (near, near_edge) = (far, edges[1]);
            }
        }
        worst.reduce_max()
    }

    /// For each step in u and in v, whether it is the main cause of some cell's failing.
    pub fn failing_steps(&self) -> [Vec<bool>; 2] {
        let mut marked = self.steps.map(|steps| vec![false; steps]);
        for (at, [u, v]) in self.errors().iter().enumerate() {
            let (strip, row) = (at / self.steps[0], at % self.steps[0]);
            for lane in (0..S::f64s::LEN).filter(|&lane| u[lane] + v[lane] > 1.0 - 1e-9) {
                match u[lane] > v[lane] {
                    true => marked[0][row] = true,
                    false => marked[1][strip * S::f64s::LEN + lane] = true,
                }
            }
        }
        marked
    }
}

/// A curve's points at the three vectors of parameters whose Bernstein polynomials `bases` holds.
#[inline(always)]
fn edge<S: Simd>(
    simd: S,
    curve: &[f64x4<S>],
    bases: [&[S::f64s]; 3],
    rational: bool,
) -> [SimdVec3<S>; 3] {
    [
        point(simd, curve, bases[0], rational),
        point(simd, curve, bases[1], rational),
        point(simd, curve, bases[2], rational),
    ]
}

/// A curve's point in each lane, from its homogeneous control points.
#[inline(always)]
fn point<S: Simd>(simd: S, curve: &[f64x4<S>], basis: &[S::f64s], rational: bool) -> SimdVec3<S> {
    let point = blend_points(simd, basis, curve);
    if rational { point * blend_coordinate(simd, basis, curve, 3).recip() } else { point }
}
