//! One point of a NURBS surface, with its derivatives and its normal.
//!
//! Method: L. Piegl and W. Tiller, "The NURBS Book", 2nd edition (1997).

use glam::{DVec3, DVec4};

use super::net::{homogenise, scale_weight};
use super::nurbs::NurbsSurface;
use super::rounding::{INTERIOR_UV, NUDGES, WELD_TOLERANCE};
use crate::geometry::MAX_DEGREE;
use crate::geometry::float::{largest, length, unit_scale};
use crate::geometry::knots::{basis_functions, find_span};
use crate::geometry::rounding::UNIT_F64;

/// The orders in u and in v of S, S_u, S_v, S_uu, S_uv and S_vv.
pub(crate) const ORDERS: [[usize; 2]; 6] = [[0, 0], [1, 0], [0, 1], [2, 0], [1, 1], [0, 2]];

impl NurbsSurface {
    /// The point at (`u`, `v`). At a clamped corner it is the control point, bit for bit.
    ///
    /// A knot belongs to the span that begins there, and the domain's end to the last span. Outside
    /// the [`domain`](Self::domain) the first or the last span is extended. At a root of the
    /// denominator, and for parameters that are not finite, the coordinates are not finite.
    ///
    /// For many points, [`Tessellator::evaluate_grid`](crate::Tessellator::evaluate_grid) is faster.
    pub fn eval(&self, u: f64, v: f64) -> [f64; 3] {
        let [point] = self.partials([u, v]);
        point.to_array()
    }

    /// The partial derivatives ∂u and ∂v, on the spans that [`eval`](Self::eval) takes.
    pub fn derivatives(&self, u: f64, v: f64) -> [[f64; 3]; 2] {
        let [_, first @ ..] = self.partials::<3>([u, v]);
        first.map(DVec3::into)
    }

    /// The partial derivatives ∂uu, ∂uv and ∂vv, on the spans that [`eval`](Self::eval) takes.
    pub fn second_derivatives(&self, u: f64, v: f64) -> [[f64; 3]; 3] {
        let [_, _, _, second @ ..] = self.partials::<6>([u, v]);
        second.map(DVec3::into)
    }

    /// The unit normal, along ∂u × ∂v. Where that is lost in rounding, as at the pole of a sphere,
    /// it is taken a little way inside the span, as a [`Mesh`](crate::Mesh)'s is. It is `None` if
    /// there is none there either, as on a surface that is only a curve.
    pub fn normal(&self, u: f64, v: f64) -> Option<[f64; 3]> {
        let (at, spans) = ([u, v], self.spans_at([u, v]));
        let widths = self.domain().map(|range| range.end() - range.start());
        NUDGES.into_iter().find_map(|nudge| {
            let [point, along_u, along_v] = self.partials([0, 1].map(|axis| {
                let [from, to] = [0, 1].map(|end| self.knots[axis][spans[axis] + end]);
                at[axis] + nudge * (from + INTERIOR_UV[axis] * (to - from) - at[axis])
            }));
            // Over the whole domain, so that the tangents are as long as the surface is wide.
            let (along_u, along_v) = (along_u * widths[0], along_v * widths[1]);
            let longer = length(along_u).max(length(along_v));
            let normal = (along_u / longer).cross(along_v / longer);
            let noise = 4.0 * WELD_TOLERANCE + 64.0 * UNIT_F64 * length(point) / longer;
            (normal.length() > noise).then(|| normal.normalize().to_array())
        })
    }

    /// The knots that begin the spans of u and of v.
    fn spans_at(&self, at: [f64; 2]) -> [usize; 2] {
        let degrees = self.degrees();
        [0, 1].map(|axis| find_span(&self.knots[axis], degrees[axis], at[axis]))
    }

    /// The first `N` of the derivatives that [`ORDERS`] lists.
    fn partials<const N: usize>(&self, at: [f64; 2]) -> [DVec3; N] {
        if !at.iter().all(|t| t.is_finite()) {
            return [DVec3::NAN; N];
        }
        let (spans, counts) = (self.spans_at(at), self.degrees().map(|degree| degree + 1));
        let mut bases = [[DVec3::ZERO; MAX_DEGREE + 1]; 2];
        for (axis, basis) in bases.iter_mut().enumerate() {
            basis_functions(&self.knots[axis], spans[axis], at[axis], &mut basis[..counts[axis]]);
        }
        let rows = self.active_rows(spans, counts);
        let scale = unit_scale(largest(rows.clone().flatten().map(|point| point.w)));
        let terms = rows.zip(&bases[0]).flat_map(|(row, in_u)| {
            row.iter()
                .zip(&bases[1])
                .map(move |(&point, in_v)| (scale_weight(point, scale), in_u, in_v))
        });
        // Measured from the control point that counts most, the sums lose nothing to the place of
        // the surface, and are zero where the surface passes through that point.
        let (mut origin, mut most) = (DVec3::ZERO, 0.0);
        terms.clone().for_each(|(point, in_u, in_v)| {
            let share = (point.w * in_u.x * in_v.x).abs();
            if share > most {
                (origin, most) = (point.truncate(), share);
            }
        });
        let mut sums = [DVec4::ZERO; N];
        terms.for_each(|(point, in_u, in_v)| {
            for (sum, [i, j]) in sums.iter_mut().zip(ORDERS) {
                *sum += homogenise(point, origin) * (in_u[i] * in_v[j]);
            }
        });
        let mut partials =
            if self.rational { quotient_rule(sums) } else { sums.map(DVec4::truncate) };
        partials[0] += origin;
        partials
    }
}

/// The derivatives of S = X / w from those of (X, w), both as [`ORDERS`] lists them.
#[inline]
pub(crate) fn quotient_rule<const N: usize>(sums: [DVec4; N]) -> [DVec3; N] {
    let mut partials = [DVec3::ZERO; N];
    for index in 0..N {
        // Leibniz's rule for X = w·S, without its term w times the derivative that is sought.
        let term = |of_w: usize, of_s: usize| sums[of_w].w * partials[of_s];
        let known = match ORDERS[index] {
            [0, 0] => DVec3::ZERO,
            [1, 0] | [0, 1] => term(index, 0),
            [2, 0] => term(index, 0) + 2.0 * term(1, 1),
            [0, 2] => term(index, 0) + 2.0 * term(2, 2),
            _ => term(index, 0) + term(1, 2) + term(2, 1),
        };
        partials[index] = (sums[index].truncate() - known) / sums[0].w;
    }
    partials
}
