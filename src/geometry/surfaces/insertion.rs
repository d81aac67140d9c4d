//! Cuts a NURBS surface into Bézier patches, one for each pair of knot spans.
//!
//! Method: W. Boehm, "Inserting new knots into B-spline curves" (1980), in u and then in v.

use fearless_simd::{Level, dispatch, f64x4, prelude::*};
use glam::DVec4;

use super::batch::{BatchPatch, SurfaceBatch};
use super::net::{corner_indices, homogenise, load, project, scale_weight, unrolled_net};
use super::nurbs::NurbsSurface;
use super::patch::Patch;
use crate::geometry::float::{largest, unit_scale};
use crate::geometry::knots::{Insertion, for_each_insertion};
use crate::geometry::{Fault, IS_32_BIT, MAX_BATCH_BYTES, SurfaceError};
use crate::interrupt::checkpoint;

/// A knot span along one axis, with what all its patches have in common.
struct Span {
    /// The index of the knot at which it begins.
    index: usize,
    /// Its ends, as knots and as texture coordinates.
    knots: [f64; 2],
    range: [f64; 2],
    /// Whether the knot at each end is repeated `degree` times.
    clamped: [bool; 2],
    /// Those of each [`Insertion`], in order.
    factors: Vec<[f64; 2]>,
}

impl SurfaceBatch {
    /// Adds a NURBS surface, as one patch for each pair of knot spans.
    pub fn push_nurbs(&mut self, spline: &NurbsSurface) -> Result<(), SurfaceError> {
        let (surface, before) = (self.surface_count(), self.pieces.len());
        let bytes = if IS_32_BIT { self.spline_bytes + spline.patch_bytes() } else { 0 };
        if bytes > MAX_BATCH_BYTES as u64 {
            return Err(SurfaceError { surface, fault: Fault::BatchFull });
        }
        let pushed = dispatch!(Level::new(), simd => unrolled_net(
            spline.degrees().map(|degree| degree + 1),
            #[inline(always)]
            |counts| spline.append_pieces(simd, counts, surface, &mut self.pieces),
        ));
        pushed.map(|()| self.spline_bytes = bytes).map_err(|fault| {
            self.pieces.truncate(before);
            SurfaceError { surface, fault }
        })
    }
}

impl NurbsSurface {
    /// The memory that the patches take. At high degrees it is thousands of times the spline's.
    fn patch_bytes(&self) -> u64 {
        let [u, v] = [0, 1].map(|axis| self.span_indices(axis).count() as u64);
        u * v * BatchPatch::bytes(self.degrees().map(|degree| degree + 1))
    }

    /// Appends the patches, which have `counts` control points, v fastest. No multiplication is
    /// fused with an addition, so they are the same with any SIMD instructions.
    #[inline(always)]
    fn append_pieces<S: Simd>(
        &self,
        simd: S,
        counts: [usize; 2],
        surface: usize,
        pieces: &mut Vec<BatchPatch>,
    ) -> Result<(), Fault> {
        let columns: Vec<Span> = self.spans(1).collect();
        pieces.reserve(self.span_indices(0).count() * columns.len());
        for u in self.spans(0) {
            for v in &columns {
                checkpoint();
                pieces.push(self.piece(simd, [&u, v], counts, surface)?);
            }
        }
        Ok(())
    }

    /// The knots that begin a span along `axis` that is not empty.
    fn span_indices(&self, axis: usize) -> impl Iterator<Item = usize> {
        let knots = &self.knots[axis];
        (self.degrees()[axis]..self.counts[axis]).filter(|&at| knots[at] < knots[at + 1])
    }

    fn spans(&self, axis: usize) -> impl Iterator<Item = Span> {
        let (knots, degree) = (&self.knots[axis], self.degrees()[axis]);
        let (first, last) = (knots[degree], knots[self.counts[axis]]);
        self.span_indices(axis).map(move |index| {
            let around = &knots[index + 1 - degree..index + 1 + degree];
            let mut factors = Vec::with_capacity(degree * degree);
            for_each_insertion(degree, |step| factors.push(step.factors(around)));
            let ends = [knots[index], knots[index + 1]];
            let clamped = [&around[..degree], &around[degree..]].map(|it| it.first() == it.last());
            let range = ends.map(|knot| (knot - first) / (last - first));
            Span { index, knots: ends, range, clamped, factors }
        })
    }

    /// The Bézier patch over a pair of spans. It has `counts` control points.
    #[inline(always)]
    fn piece<S: Simd>(
        &self,
        simd: S,
        [u, v]: [&Span; 2],
        counts: [usize; 2],
        surface: usize,
    ) -> Result<BatchPatch, Fault> {
        let mut points = Vec::with_capacity(counts[0] * counts[1]);
        for row in self.active_rows([u.index, v.index], counts) {
            points.extend_from_slice(row);
        }
        let net = &mut points[..counts[0] * counts[1]];
        if self.rational {
            let scale = unit_scale(largest(net.iter().map(|point| point.w)));
            net.iter_mut().for_each(|point| *point = scale_weight(*point, scale));
        }
        let corners = corner_indices(counts).map(|at| net[at]);
        let origin = net.iter().find(|point| point.w != 0.0).ok_or(Fault::Pole)?.truncate();
        let offset = f64x4::load_array(simd, origin.extend(0.0).to_array());
        let even = !self.rational || net.iter().all(|point| point.w == corners[0].w);
        let mut spread = 0.0;
        for point in net.iter_mut().filter(|point| even || point.w != 0.0) {
            let moved = load(simd, point) - offset;
            let size = moved.abs();
            let distance = size[0] + size[1] + size[2];
            spread = if distance > spread { distance } else { spread };
            *point = if even { moved.to_array().into() } else { homogenise(*point, origin) };
        }
        insert_knots(simd, net, counts, 0, &u.factors);
        insert_knots(simd, net, counts, 1, &v.factors);
        if even {
            // Equal weights stay equal, whatever the rounding.
            for point in net.iter_mut() {
                *point = DVec4::from((load(simd, point) + offset).to_array()).with_w(corners[0].w);
            }
        } else {
            project(net, origin)?;
        }
        // Where knots are repeated `degree` times, the surface passes through a control point.
        for (corner, at) in corner_indices(counts).into_iter().enumerate() {
            if u.clamped[corner / 2] && v.clamped[corner % 2] {
                net[at] = corners[corner];
            }
        }
        let (range, knots) = ([u.range, v.range], [u.knots, v.knots]);
        Ok(BatchPatch { patch: Patch::from_net(counts, points)?, surface, range, knots, spread })
    }
}

/// Turns each line of a homogeneous net along `axis` into Bézier form, by a [`Span`]'s `factors`.
#[inline(always)]
fn insert_knots<S: Simd>(
    simd: S,
    net: &mut [DVec4],
    counts: [usize; 2],
    axis: usize,
    factors: &[[f64; 2]],
) {
    let (strides, mut done) = ([counts[1], 1], 0);
    for_each_insertion(
        counts[axis] - 1,
        #[inline(always)]
        |Insertion { target, left, .. }| {
            let [s, t] = factors[done];
            done += 1;
            for line in 0..counts[1 - axis] {
                let at = |index: usize| line * strides[1 - axis] + index * strides[axis];
                let blend = load(simd, &net[at(left)]) * s + load(simd, &net[at(left + 1)]) * t;
                net[at(target)] = blend.to_array().into();
            }
        },
    );
}
