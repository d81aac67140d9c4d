//! Cuts a NURBS surface into Bézier patches, one for each pair of knot spans.
//!
//! Method: W. Boehm, "Inserting new knots into B-spline curves" (1980), in u and then in v.

use glam::DVec4;

use super::batch::{BatchPatch, SurfaceBatch};
use super::net::{corner_indices, homogenise, project, unrolled_net};
use super::nurbs::NurbsSurface;
use super::patch::Patch;
use crate::geometry::float::largest;
use crate::geometry::knots::{Insertion, for_each_insertion};
use crate::geometry::{Fault, SurfaceError};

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
        let columns: Vec<Span> = spline.spans(1).collect();
        for u in spline.spans(0) {
            for v in &columns {
                let piece = unrolled_net(
                    spline.degrees().map(|degree| degree + 1),
                    #[inline(always)]
                    |counts| spline.piece([&u, v], counts, surface),
                );
                match piece {
                    Ok(piece) => self.pieces.push(piece),
                    Err(fault) => {
                        self.pieces.truncate(before);
                        return Err(SurfaceError { surface, fault });
                    }
                }
            }
        }
        Ok(())
    }
}

impl NurbsSurface {
    /// The spans along `axis` that are not empty.
    fn spans(&self, axis: usize) -> impl Iterator<Item = Span> {
        let (knots, degree) = (&self.knots[axis], self.degrees()[axis]);
        let (first, last) = (knots[degree], knots[self.counts[axis]]);
        (degree..self.counts[axis]).filter(|&at| knots[at] < knots[at + 1]).map(move |index| {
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
    fn piece(
        &self,
        [u, v]: [&Span; 2],
        counts: [usize; 2],
        surface: usize,
    ) -> Result<BatchPatch, Fault> {
        let mut points = self.active_points([u.index, v.index], counts);
        let net = &mut points[..counts[0] * counts[1]];
        let corners = corner_indices(counts).map(|at| net[at]);
        let finite = || net.iter().filter(|point| !self.rational || point.w != 0.0);
        let origin = finite().next().ok_or(Fault::Pole)?.truncate();
        let spread = largest(finite().map(|point| (point.truncate() - origin).abs().element_sum()));
        let even = !self.rational || net.iter().all(|point| point.w == corners[0].w);
        for point in net.iter_mut() {
            *point = if even { *point - origin.extend(0.0) } else { homogenise(*point, origin) };
        }
        insert_knots(net, counts, 0, &u.factors);
        insert_knots(net, counts, 1, &v.factors);
        if even {
            // Equal weights stay equal, whatever the rounding.
            net.iter_mut().for_each(|p| *p = (p.truncate() + origin).extend(corners[0].w));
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
fn insert_knots(net: &mut [DVec4], counts: [usize; 2], axis: usize, factors: &[[f64; 2]]) {
    let (strides, mut done) = ([counts[1], 1], 0);
    for_each_insertion(
        counts[axis] - 1,
        #[inline(always)]
        |Insertion { target, left, .. }| {
            let [s, t] = factors[done];
            done += 1;
            for line in 0..counts[1 - axis] {
                let at = |index: usize| line * strides[1 - axis] + index * strides[axis];
                net[at(target)] = s * net[at(left)] + t * net[at(left + 1)];
            }
        },
    );
}
