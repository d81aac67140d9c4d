//! Evaluates surfaces on a grid of given parameters.
//!
//! The grid is the product Bᵤ · P · Bᵥᵀ of the control points and two matrices of Bernstein
//! polynomials. Only the band of each that is not zero is kept. A row of Bᵤ turns a patch into a
//! curve in v, and a point of the curve then takes one multiply-add of (x, y, z, w) for each of its
//! control points. Where many values of u share a knot span, the other product is taken first, into
//! [`ControlRows`].
//!
//! Method: G. Farin, "Curves and Surfaces for CAGD", 5th edition (2002), on tensor products.

use std::ops::Range;

use fearless_simd::{dispatch, f64x4, prelude::*};
use glam::DVec4;

use super::basis::{BasisTable, Run};
use super::control_rows::{ControlRows, band_rows};
use crate::cpu::Cpu;
use crate::geometry::scalar::sealed::Typed;
use crate::geometry::surfaces::Surface;
use crate::geometry::surfaces::layout::runs;
use crate::geometry::surfaces::net::{load, unrolled};
use crate::geometry::{MAX_DEGREE, Patch, Scalar};
use crate::interrupt::checkpoint;
use crate::plan::surfaces::sampling::GridJob;
use crate::simd::net::blend;

/// The most values of u, and of v, whose polynomials are held at once. They stay in the cache.
const TILE: usize = 1024;

/// The most [`ControlRows`] of a tile that stay in the cache.
const MAX_BLENDED: usize = 8;

/// A thread gets at least about this many points, which take longer than waking it.
const MIN_SHARE: usize = 1 << 16;

/// Each share makes its own tables. So a thread gets several only if they have this many points.
const LONG_SHARE: usize = 1 << 20;

/// Where the points go, and the derivatives by u and by v. Those two are empty unless wanted.
pub(crate) type Targets<'a, T> = [&'a mut [[T; 3]]; 3];

impl Cpu {
    /// Fills `out`, which has room for exactly the job's points.
    pub fn evaluate_grid(&self, job: &GridJob, out: Typed<Targets<f32>, Targets<f64>>) {
        match out {
            Typed::F32(out) => self.share_rows(job, out),
            Typed::F64(out) => self.share_rows(job, out),
        }
    }

    /// Gives the threads runs of rows. The rows of all surfaces are counted together.
    fn share_rows<T: Scalar>(&self, job: &GridJob, mut out: Targets<T>) {
        let (points, columns) = (out[0].len(), job.parameters[1].len());
        if points == 0 {
            return;
        }
        let shares = match points / MIN_SHARE {
            0 | 1 => 1,
            most => {
                let threads = self.host.threads();
                most.min(threads * (points / threads / LONG_SHARE).clamp(1, 4))
            }
        };
        let rows = points / columns;
        let shares = runs(0..rows, rows.div_ceil(shares)).map(|rows| {
            let take = |rest: &mut _| <[_]>::split_off_mut(rest, ..rows.len() * columns);
            (out.each_mut().map(take).map(Option::unwrap_or_default), rows)
        });
        self.host.for_each(shares, |(out, rows)| {
            dispatch!(self.host.level, simd => write_rows(simd, job, rows, out));
        });
    }
}

/// Writes a run of the job's rows to `out`, tile by tile.
#[inline(always)]
fn write_rows<S: Simd, T: Scalar>(simd: S, job: &GridJob, rows: Range<usize>, mut out: Targets<T>) {
    let ([us, vs], slopes) = (job.parameters, !out[1].is_empty());
    let [mut in_u, mut in_v] = <[BasisTable; 2]>::default();
    let mut curves = [[f64x4::splat(simd, 0.0); MAX_DEGREE + 1]; 2];
    let mut control_rows = ControlRows::default();
    for index in rows.start / us.len()..rows.end.div_ceil(us.len()) {
        let (surface, before) = (job.surfaces[index], index * us.len());
        let own = rows.start.saturating_sub(before)..us.len().min(rows.end - before);
        let (counts, by_rows) = (surface.pieces[0].patch.counts, suits_control_rows(surface, us));
        for tile_rows in runs(own, TILE) {
            in_u.set(simd, surface, 0, (us, tile_rows.clone()), slopes);
            for columns in runs(0..vs.len(), TILE) {
                checkpoint();
                in_v.set(simd, surface, 1, (vs, columns.clone()), slopes);
                let first = (before + tile_rows.start - rows.start) * vs.len() + columns.start;
                let tile =
                    Tile { simd, surface, in_u: &in_u, in_v: &in_v, first, stride: vs.len() };
                if by_rows {
                    tile.write_by_rows(columns.len(), &mut curves[0], &mut control_rows, out[0]);
                }
                if slopes || !by_rows {
                    unrolled(
                        counts[1],
                        #[inline(always)]
                        |count| tile.write(count, !by_rows, &mut curves, &mut out),
                    );
                }
                tile.write_corners(out[0]);
            }
        }
    }
}

/// Whether a surface's [`ControlRows`] are used often enough to repay making them, and a sum over them
/// is not much longer than one along v. The two ways round differently, so this looks at all values of
/// u, and not at one thread's.
fn suits_control_rows(surface: Surface, us: &[f64]) -> bool {
    let [rows, columns] = surface.pieces[0].patch.counts;
    2 * us.len() >= 3 * rows * surface.span_count(0) && rows <= MAX_BLENDED.min(2 * columns)
}

/// A rectangle of the grid on one surface.
#[derive(Clone, Copy)]
struct Tile<'a, S: Simd> {
    simd: S,
    surface: Surface<'a>,
    in_u: &'a BasisTable,
    in_v: &'a BasisTable,
    /// The place in the output of the first point, and the step from one row to the next.
    first: usize,
    stride: usize,
}

impl<'a, S: Simd> Tile<'a, S> {
    #[inline(always)]
    fn patch(self, u_span: usize, v_span: usize) -> &'a Patch {
        &self.surface.pieces[u_span * self.surface.columns + v_span].patch
    }

    /// Writes the points, of which a row has `columns`, from the control rows of each span in u.
    #[inline(always)]
    fn write_by_rows<T: Scalar>(
        self,
        columns: usize,
        curve: &mut [f64x4<S>],
        control_rows: &mut ControlRows,
        out: &mut [[T; 3]],
    ) {
        let [rows, count] = self.surface.pieces[0].patch.counts;
        let band_rows = band_rows(self.stride * size_of::<[T; 3]>());
        for of_span in self.in_u.runs.chunk_by(|a, b| a.span == b.span) {
            let span = of_span[0].span;
            let rational = self.in_v.runs.iter().any(|run| self.patch(span, run.span).rational);
            control_rows.reset([rows, columns], rational);
            unrolled(
                count,
                #[inline(always)]
                |count| self.fill_control_rows(span, &mut curve[..count], control_rows),
            );
            for band in of_span.iter().flat_map(|run| runs(run.indices.clone(), band_rows)) {
                let bases = &self.in_u.values[band.start * rows..band.end * rows];
                let out = &mut out[self.first + band.start * self.stride..];
                unrolled(
                    rows,
                    #[inline(always)]
                    |rows| control_rows.blend(self.simd, (bases, rows), out, self.stride),
                );
            }
        }
    }

    /// Evaluates the rows of control points over a span in u. `curve` has room for one.
    #[inline(always)]
    fn fill_control_rows(self, span: usize, curve: &mut [f64x4<S>], rows: &mut ControlRows) {
        let count = curve.len();
        for run in &self.in_v.runs {
            let patch = self.patch(span, run.span);
            let size = if patch.rational { patch.scale().recip() } else { 1.0 };
            rows.set_frame(run.indices.clone(), patch.origin().to_array(), size);
            for (row, points) in patch.points.chunks_exact(count).enumerate() {
                isocurve(self.simd, patch, points, &[1.0], curve);
                for column in run.indices.clone() {
                    let basis = &self.in_v.values[column * count..][..count];
                    rows.set_point(row, column, point(self.simd, curve, basis));
                }
            }
        }
    }

    /// Writes the derivatives, if they are wanted, and the `points`, from a curve in v for each u.
    /// That has `count` control points.
    #[inline(always)]
    fn write<T: Scalar>(
        self,
        count: usize,
        points: bool,
        [curve, along_u]: &mut [[f64x4<S>; MAX_DEGREE + 1]; 2],
        out: &mut Targets<T>,
    ) {
        let (curve, along_u) = (&mut curve[..count], &mut along_u[..count]);
        let (rows, slopes) = (self.surface.pieces[0].patch.counts[0], !out[1].is_empty());
        for Run { span, indices } in &self.in_u.runs {
            for row in indices.clone() {
                let (start, mut current) = (self.first + row * self.stride, None);
                for run in &self.in_v.runs {
                    let patch = self.patch(*span, run.span);
                    if current.replace(run.span) != Some(run.span) {
                        let basis = &self.in_u.values[row * rows..][..rows];
                        isocurve(self.simd, patch, &patch.points, basis, curve);
                        if slopes {
                            let slopes = &self.in_u.slopes[row * rows..][..rows];
                            isocurve(self.simd, patch, &patch.points, slopes, along_u);
                        }
                    }
                    let places = start + run.indices.start..start + run.indices.end;
                    let entries = run.indices.start * count..run.indices.end * count;
                    let basis = &self.in_v.values[entries.clone()];
                    if points {
                        write_points(self.simd, patch, curve, basis, &mut out[0][places.clone()]);
                    }
                    if slopes {
                        let [_, by_u, by_v] = out;
                        let (bases, curves) =
                            ([basis, &self.in_v.slopes[entries]], [&*curve, along_u]);
                        let out = [&mut by_u[places.clone()], &mut by_v[places]];
                        write_derivatives(self.simd, patch, curves, bases, out);
                    }
                }
            }
        }
    }

    /// Sets the points at the corners of patches to the control points there, bit for bit.
    fn write_corners<T: Scalar>(self, out: &mut [[T; 3]]) {
        for &[row, u_span, u_end] in &self.in_u.ends {
            for &[column, v_span, v_end] in &self.in_v.ends {
                let corner = self.patch(u_span, v_span).corners()[2 * u_end + v_end];
                out[self.first + row * self.stride + column] = corner.to_array().map(T::round);
            }
        }
    }
}

/// Sets `curve` to the sum of some `rows` of the patch times `basis`: homogeneous control points, measured
/// from the patch's origin, and in the patch's scale if it is rational.
#[inline(always)]
fn isocurve<S: Simd>(
    simd: S,
    patch: &Patch,
    rows: &[DVec4],
    basis: &[f64],
    curve: &mut [f64x4<S>],
) {
    let origin = load(simd, &patch.points[0].with_w(0.0));
    curve.fill(f64x4::splat(simd, 0.0));
    let rows = rows.chunks_exact(curve.len()).zip(basis);
    if !patch.rational {
        for (row, &share) in rows {
            for (sum, point) in curve.iter_mut().zip(row) {
                *sum = (load(simd, point) - origin).mul_add(share, *sum);
            }
        }
        return;
    }
    let scale = load(simd, &DVec4::splat(patch.scale()).with_w(0.0));
    let unit_weight = f64x4::load_array(simd, [0.0, 0.0, 0.0, 1.0]);
    for (row, &share) in rows {
        for (sum, point) in curve.iter_mut().zip(row) {
            let homogeneous = match point.w {
                0.0 => load(simd, point) * scale,
                weight => (load(simd, point) - origin).mul_add(scale, unit_weight) * weight,
            };
            *sum = homogeneous.mul_add(share, *sum);
        }
    }
}

/// Writes the point of an [`isocurve`] for each parameter's polynomials in `basis`.
#[inline(always)]
fn write_points<S: Simd, T: Scalar>(
    simd: S,
    patch: &Patch,
    curve: &[f64x4<S>],
    basis: &[f64],
    out: &mut [[T; 3]],
) {
    let (origin, points) = (load(simd, &patch.points[0]), basis.chunks_exact(curve.len()).zip(out));
    if patch.rational {
        let size = patch.scale().recip();
        for (basis, target) in points {
            let sum = point(simd, curve, basis);
            store((sum / sum[3]).mul_add(size, origin), target);
        }
    } else {
        for (basis, target) in points {
            store(point(simd, curve, basis) + origin, target);
        }
    }
}

/// Writes the derivatives by u and by v, from an [`isocurve`] and its derivative by u, and the
/// polynomials in v and their derivatives. Those of a rational patch follow the quotient rule.
#[inline(always)]
fn write_derivatives<S: Simd, T: Scalar>(
    simd: S,
    patch: &Patch,
    [curve, along_u]: [&[f64x4<S>]; 2],
    [basis, slopes]: [&[f64]; 2],
    [by_u, by_v]: [&mut [[T; 3]]; 2],
) {
    let (count, size) = (curve.len(), patch.scale().recip());
    let bases = basis.chunks_exact(count).zip(slopes.chunks_exact(count));
    for ((basis, slopes), (by_u, by_v)) in bases.zip(by_u.iter_mut().zip(by_v)) {
        let (mut u, mut v) = (point(simd, along_u, basis), point(simd, curve, slopes));
        if patch.rational {
            let sum = point(simd, curve, basis);
            let inverse = sum[3].recip();
            u = (sum * inverse).mul_add(-u[3], u) * inverse * size;
            v = (sum * inverse).mul_add(-v[3], v) * inverse * size;
        }
        store(u, by_u);
        store(v, by_v);
    }
}

/// The homogeneous point of `curve` that has these polynomials.
#[inline(always)]
fn point<S: Simd>(simd: S, curve: &[f64x4<S>], basis: &[f64]) -> f64x4<S> {
    blend(
        curve,
        #[inline(always)]
        |at| f64x4::splat(simd, basis[at]),
    )
}

#[inline(always)]
fn store<S: Simd, T: Scalar>(vector: f64x4<S>, target: &mut [T; 3]) {
    *target = [T::round(vector[0]), T::round(vector[1]), T::round(vector[2])];
}
