//! Bounds the distance, both ways, between a cell of a patch and any triangulation of points on the
//! cell's border. Each SIMD lane holds one cell.
//!
//! Method: docs/surfaces.md, "The proof", whose symbols and step numbers are used here.

use fearless_simd::prelude::*;

use crate::simd::SimdVec3;

/// Keeps a divisor from being zero, and is far below the square of any length that matters.
const TINY: f64 = 1e-200;

/// An edge of a cell. Two cells share one that runs along v, and it is measured once.
#[derive(Clone, Copy)]
pub(super) struct Edge<S: Simd> {
    chord: SimdVec3<S>,
    /// From the middle of the chord to the middle of the edge.
    offset: SimdVec3<S>,
    /// The offset times the chord, and the chord's square.
    along: S::f64s,
    square: S::f64s,
}

impl<S: Simd> Edge<S> {
    /// From the points of the patch at the edge's start, its middle and its end.
    #[inline(always)]
    pub fn new(simd: S, [start, middle, end]: [SimdVec3<S>; 3]) -> Self {
        let chord = end - start;
        let offset = (middle - start).add_scaled(chord, S::f64s::splat(simd, -0.5));
        Self { chord, offset, along: offset.dot(chord), square: chord.square() }
    }
}

/// What is known of a cell along one axis.
pub(super) struct CellAxis<S: Simd> {
    /// The two edges that run along the axis.
    pub edges: [Edge<S>; 2],
    /// This axis's part of |r|, the error of the parabolas through the edges' points.
    pub remainder: S::f64s,
    /// 1 where one of the edges may get extra vertices, else 0.
    pub stitched: S::f64s,
}

/// How a cell's two edges along one axis bulge from their chords (steps 1 and 2).
struct Sag<S: Simd> {
    chords: [SimdVec3<S>; 2],
    /// α: how far the middles slide along their chords.
    slide: S::f64s,
    /// U₀ and U₁: from the slid middles of the chords to the middles of the edges.
    sags: [SimdVec3<S>; 2],
    /// |U|: the length of the longer sag.
    size: S::f64s,
}

impl<S: Simd> Sag<S> {
    #[inline(always)]
    fn new([a, b]: [Edge<S>; 2]) -> Self {
        let chords = [a.chord, b.chord];
        let slide = ((a.along + b.along) / (a.square + b.square + TINY)).max(-0.25).min(0.25);
        let sags = [a.offset.add_scaled(a.chord, -slide), b.offset.add_scaled(b.chord, -slide)];
        Self { chords, slide, sags, size: sags[0].square().max(sags[1].square()).sqrt() }
    }

    /// x or y of step 4: how far extra vertices can pull a triangle in directions other than the
    /// sag's, when the nearest point of the bilinear patch is `shift` away in the parameter.
    #[inline(always)]
    fn extra_vertex_error(&self, shift: S::f64s) -> S::f64s {
        let change = (self.sags[1] - self.sags[0]).length();
        let eta = shift.abs() / (-self.slide.abs() + 0.25 + TINY);
        eta.mul_add(self.size, change).min(self.size.max(change))
    }
}

/// The bound, as two parts that add up to it: those that shorter steps in u and in v would shrink.
#[inline(always)]
pub(super) fn certificate<S: Simd>(simd: S, u: CellAxis<S>, v: CellAxis<S>) -> [S::f64s; 2] {
    let (along_u, along_v) = (Sag::new(u.edges), Sag::new(v.edges));

    // Step 3: the twist is D, and G joins the diagonals' nearest points, p and q past the middles.
    let twist = along_u.chords[1] - along_u.chords[0];
    let diagonal = along_u.chords[0] + along_v.chords[1];
    let antidiagonal = along_u.chords[0] - along_v.chords[0];
    let (a, b, c) = (diagonal.square(), diagonal.dot(antidiagonal), antidiagonal.square());
    let (d, e) = (diagonal.dot(twist), antidiagonal.dot(twist));
    let inverse = S::f64s::splat(simd, 0.5) / ((a * c * (1.0 + 1e-14) - b * b).abs() + TINY);
    let p = ((e * b - d * c) * inverse).max(-0.5).min(0.5);
    let q = ((e * a - d * b) * inverse).max(-0.5).min(0.5);
    let g =
        (twist * S::f64s::splat(simd, 0.5)).add_scaled(diagonal, p).add_scaled(antidiagonal, -q);
    let tau = S::f64s::splat(simd, 1.0) / ((p * p + q * q) * -4.0 + 2.0).max(1.0);
    let slides = (along_u.slide * along_v.slide).abs();
    let twist = twist.length();
    let twist_error = slides.mul_add(twist, (tau * g.length()).min(twist * 0.25));

    // The sags' term of the certificate: the largest of |Uᵢ + Vⱼ|, |U| + y, |V| + x and x + y.
    let ([u0, u1], [v0, v1]) = (along_u.sags, along_v.sags);
    let with_u0 = (u0 + v0).square().max((u0 + v1).square());
    let summed = with_u0.max((u1 + v0).square()).max((u1 + v1).square()).sqrt();
    let x = u.stitched * along_u.extra_vertex_error(tau * (p - q));
    let y = v.stitched * along_v.extra_vertex_error(tau * (p + q));
    let sag = summed.max(along_u.size + y).max(along_v.size + x).max(x + y);

    // The axes share that term in proportion to their sags, and the twist's term equally.
    let share = sag / (along_u.size + along_v.size + TINY);
    let part_u = along_u.size * share;
    let part_v = sag - part_u;
    [twist_error.mul_add(0.5, part_u + u.remainder), twist_error.mul_add(0.5, part_v + v.remainder)]
}
