//! Evaluates the position, unit normal and texture coordinates of a mesh's vertices, with a value
//! of v in each lane. The twin of `shaders/surfaces/vertices.wgsl`.
//!
//! Method: each column of control points is blended at u, and the results at v (G. Farin, "Curves
//! and Surfaces for CAGD", 5th edition, 2002). The Bernstein polynomials of one degree less give
//! the two points of De Casteljau's last level but one, whose difference is the tangent.

use fearless_simd::{f64x4, prelude::*};
use glam::DVec4;

use crate::geometry::surfaces::mesh::Vertices;
use crate::geometry::surfaces::net::{load, unrolled_net};
use crate::geometry::surfaces::rounding::{Arithmetic, INTERIOR_UV, NUDGES};
use crate::geometry::{BatchPatch, Block, Layout, MAX_DEGREE, SurfaceBatch};
use crate::simd::net::{
    at_least, blend_column, blend_coordinate, blend_points, fill_basis, fill_local, load_padded,
};
use crate::simd::raise_degree;
use crate::simd::{SimdVec3, lerp};

/// A patch in its local origin and scale.
#[derive(Clone, Copy)]
struct LocalPatch<'a, S: Simd> {
    simd: S,
    /// The number of control points along u and along v.
    counts: [usize; 2],
    rational: bool,
    /// The homogeneous control points, v fastest.
    net: &'a [DVec4],
    /// Whether u and v have changed places, in `counts`, in `net` and in all parameters.
    transposed: bool,
}

/// The curve in v that a patch has at one u.
struct Isocurve<S: Simd> {
    /// Its control points, and those of the tangent along u.
    points: [f64x4<S>; MAX_DEGREE + 1],
    tangents: [f64x4<S>; MAX_DEGREE + 1],
}

/// A point of a patch in each lane, in the patch's local origin and scale.
struct SurfacePoint<S: Simd> {
    point: SimdVec3<S>,
    /// ∂u × ∂v, up to a positive factor.
    normal: SimdVec3<S>,
    /// |∂u|² + |∂v|². The normal's square over this is about the shorter tangent's square, unless
    /// the tangents are parallel.
    tangents: S::f64s,
}

/// A vertex in each lane.
struct VertexLanes<S: Simd> {
    position: SimdVec3<S>,
    normal: SimdVec3<S>,
    texture: [S::f64s; 2],
}

/// Writes the vertices of `blocks` to `out`, in order.
#[inline(always)]
pub(super) fn evaluate<S: Simd>(
    simd: S,
    batch: &SurfaceBatch,
    layout: &Layout,
    blocks: &[Block],
    mut out: Vertices,
) {
    let (mut nets, mut tables, mut curve) =
        ([Vec::new(), Vec::new()], Vec::new(), Isocurve::new(simd));
    for blocks in blocks.chunk_by(|a, b| a.piece == b.piece) {
        let piece = &batch.pieces[blocks[0].piece];
        let ([rows, columns], [plain, turned]) = (piece.patch.counts, &mut nets);
        let (plain, turned) = (
            at_least(plain, rows * columns, DVec4::ZERO),
            at_least(turned, rows * columns, DVec4::ZERO),
        );
        fill_local(simd, &piece.patch, plain);
        let noise = piece.tangent_noise(Arithmetic::Double).powi(2);
        for block in blocks {
            // The extra vertices on a side along u have one v, and would fill one lane.
            let [us, vs] = layout.values(block);
            let transposed = vs.len() == 1 && us.len() > 1;
            let (counts, lines) =
                if transposed { ([columns, rows], [vs, us]) } else { ([rows, columns], [us, vs]) };
            unrolled_net(
                counts,
                #[inline(always)]
                |counts| {
                    let size = counts[0] * counts[1];
                    if transposed {
                        let (plain, turned) = (&plain[..size], &mut turned[..size]);
                        (0..size).for_each(|at| {
                            turned[at % counts[0] * counts[1] + at / counts[0]] = plain[at]
                        });
                    }
                    let net = if transposed { &turned[..size] } else { &plain[..size] };
                    let patch = LocalPatch {
                        simd,
                        counts,
                        rational: piece.patch.rational,
                        net,
                        transposed,
                    };
                    patch.write(piece, lines, noise, &mut tables, &mut curve, &mut out);
                },
            );
        }
    }
}

impl<S: Simd> VertexLanes<S> {
    /// Writes all lanes for which `out` has room, from vertex `first` on. Lanes past the end of a
    /// row land on later vertices, which overwrite them.
    #[inline(always)]
    fn store(self, out: &mut Vertices, first: usize) {
        if first + S::f64s::LEN <= out.positions.len() {
            self.store_first(S::f64s::LEN, out, first);
        } else {
            self.store_last(out, first);
        }
    }

    #[cold]
    #[inline(never)]
    fn store_last(self, out: &mut Vertices, first: usize) {
        self.store_first(out.positions.len() - first, out, first);
    }

    #[inline(always)]
    fn store_first(self, count: usize, out: &mut Vertices, first: usize) {
        let (SimdVec3(x, y, z), SimdVec3(a, b, c)) = (self.position, self.normal);
        for (lane, position) in out.positions[first..first + count].iter_mut().enumerate() {
            *position = [x[lane], y[lane], z[lane]];
        }
        for (lane, normal) in out.normals[first..first + count].iter_mut().enumerate() {
            *normal = [a[lane] as f32, b[lane] as f32, c[lane] as f32];
        }
        for (lane, uv) in out.uvs[first..first + count].iter_mut().enumerate() {
            *uv = [self.texture[0][lane] as f32, self.texture[1][lane] as f32];
        }
    }
}

impl<S: Simd> Isocurve<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let zero = f64x4::splat(simd, 0.0);
        Self { points: [zero; _], tangents: [zero; _] }
    }
}

impl<S: Simd> LocalPatch<'_, S> {
    /// Writes the vertices at all `us` and `vs` to the start of `out`, and takes them off it. A
    /// normal whose magnitude is within `noise` is taken further in.
    #[inline(always)]
    fn write(
        self,
        piece: &BatchPatch,
        [us, vs]: [&[f64]; 2],
        noise: f64,
        tables: &mut Vec<S::f64s>,
        curve: &mut Isocurve<S>,
        out: &mut Vertices,
    ) {
        let (simd, lanes, length) = (self.simd, S::f64s::LEN, 2 * self.counts[1]);
        let origin = SimdVec3::splat(simd, &load(simd, &piece.patch.points[0]));
        let (axis, sign) = if self.transposed { (1, -1.0) } else { (0, 1.0) };
        let [from, to] = piece.range[1 - axis];
        let size = S::f64s::splat(simd, piece.patch.scale().recip());
        let tables = at_least(tables, vs.len().div_ceil(lanes) * length, size);
        for (at, table) in tables.chunks_exact_mut(length).enumerate() {
            self.fill_table(load_padded(simd, vs, at * lanes), table);
        }
        let mut row = 0;
        for &u in us {
            self.fill_isocurve(u, curve);
            let across = S::f64s::splat(simd, piece.texture(axis, u).into());
            for (at, table) in tables.chunks_exact(length).enumerate() {
                let (v, mut found) = (table[0], self.at(curve, table));
                let mut square = found.normal.square();
                if !square.simd_gt(found.tangents * noise).all_true() {
                    found.normal =
                        self.inner_normal(u, v, found.normal, square / found.tangents, noise);
                    square = found.normal.square();
                }
                let position = origin.add_scaled(found.point, size);
                let normal = found.normal * (S::f64s::splat(simd, sign) / square.sqrt());
                let along = (-v + 1.0) * from + v * to;
                let texture = if self.transposed { [along, across] } else { [across, along] };
                let lanes = VertexLanes { position, normal, texture };
                lanes.store(out, row + at * S::f64s::LEN);
            }
            row += vs.len();
        }
        out.take(row);
    }

    /// Sets `table` to `v`, the Bernstein polynomials of one degree less than the patch's in v, and
    /// those of its own degree.
    #[inline(always)]
    fn fill_table(self, v: S::f64s, table: &mut [S::f64s]) {
        let (lower, basis) = table.split_at_mut(self.counts[1]);
        lower[0] = v;
        fill_basis(self.simd, v, &mut lower[1..]);
        basis[..self.counts[1] - 1].copy_from_slice(&lower[1..]);
        raise_degree(-v + 1.0, v, basis);
    }

    #[inline(always)]
    fn fill_isocurve(self, u: f64, curve: &mut Isocurve<S>) {
        let (simd, [rows, columns]) = (self.simd, self.counts);
        let t = f64x4::splat(simd, u);
        let lower = &mut [f64x4::splat(simd, 0.0); MAX_DEGREE][..rows - 1];
        fill_basis(simd, t, lower);
        for column in 0..columns {
            let a = blend_column(simd, lower, &self.net[column..], columns);
            let b = blend_column(simd, lower, &self.net[columns + column..], columns);
            (curve.points[column], curve.tangents[column]) = (lerp(a, b, -t + 1.0, t), b - a);
        }
    }

    /// The points of `curve` at the v of `table`. Rational tangents follow the quotient rule.
    #[inline(always)]
    fn at(self, curve: &Isocurve<S>, table: &[S::f64s]) -> SurfacePoint<S> {
        let (simd, columns) = (self.simd, self.counts[1]);
        let (v, lower, basis) = (table[0], &table[1..columns], &table[columns..2 * columns]);
        let a = blend_points(simd, lower, &curve.points);
        let b = blend_points(simd, lower, &curve.points[1..]);
        let mut point = (a * (-v + 1.0)).add_scaled(b, v);
        let (mut along_u, mut along_v) = (blend_points(simd, basis, &curve.tangents), b - a);
        if self.rational {
            let a = blend_coordinate(simd, lower, &curve.points, 3);
            let b = blend_coordinate(simd, lower, &curve.points[1..], 3);
            let (w_u, w_v) = (blend_coordinate(simd, basis, &curve.tangents, 3), b - a);
            let inverse = lerp(a, b, -v + 1.0, v).recip();
            point = point * inverse;
            along_u = along_u.add_scaled(point, -w_u) * inverse;
            along_v = along_v.add_scaled(point, -w_v) * inverse;
        }
        let tangents = along_u.square() + along_v.square() + 1e-200;
        SurfacePoint { point, normal: along_u.cross(along_v), tangents }
    }

    /// The normals at (`u`, `v`), given ∂u × ∂v there and its `magnitude`. Each is taken as far
    /// inside as its magnitude needs to pass `noise`.
    #[cold]
    #[inline(never)]
    fn inner_normal(
        self,
        u: f64,
        v: S::f64s,
        normal: SimdVec3<S>,
        magnitude: S::f64s,
        noise: f64,
    ) -> SimdVec3<S> {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let zero = S::f64s::splat(self.simd, 0.0);
                let (mut table, mut curve) =
                    (vec![zero; 2 * self.counts[1]], Isocurve::new(self.simd));
                let (axis, up) = if self.transposed { (1, -1.0) } else { (0, 1.0) };
                // A patch that lies on a line has no normal anywhere, and gets +z.
                let mut normal =
                    normal.select(magnitude.simd_gt(1e-60), SimdVec3(zero, zero, zero + up));
                let mut best = magnitude.max(1e-60);
                for &nudge in &NUDGES[1..] {
                    self.fill_isocurve(u + nudge * (INTERIOR_UV[axis] - u), &mut curve);
                    self.fill_table((-v + INTERIOR_UV[1 - axis]).mul_add(nudge, v), &mut table);
                    let found = self.at(&curve, &table);
                    let magnitude = found.normal.square() / found.tangents;
                    let better = best.simd_le(noise) & magnitude.simd_gt(best);
                    (normal, best) =
                        (found.normal.select(better, normal), better.select(magnitude, best));
                    if best.simd_gt(noise).all_true() {
                        break;
                    }
                }
                normal
            },
        )
    }
}
