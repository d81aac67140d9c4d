//! Bounds on the derivatives of a patch S = X / w with positive weights.
//!
//! Differences of control points bound the derivatives of X and w, which come in pairs (X, w).
//! Leibniz's rule for X = w·S then bounds each derivative of S from the lower ones.
//!
//! Method: docs/surfaces.md, step 1 of "The proof".

use fearless_simd::{f64x4, prelude::*};
use glam::{DVec2, DVec3, DVec4};

use crate::geometry::float::largest;
use crate::geometry::rounding::UNIT_F64;
use crate::geometry::surfaces::net::{line_indices, load, unrolled_net};
use crate::geometry::{Homogeneous, MAX_DEGREE};

const BINOMIAL: [[f64; 4]; 4] =
    [[1., 0., 0., 0.], [1., 1., 0., 0.], [1., 2., 1., 0.], [1., 3., 3., 1.]];

/// Bounds |S_uu|, |S_vv|, |S_uv|, |S_uuu|, |S_vvv| and |S_uuvv|.
pub(super) fn derivative_bounds<S: Simd>(
    simd: S,
    net: &Homogeneous<DVec4>,
    least_weight: f64,
    rational: bool,
) -> [f64; 6] {
    simd.vectorize(
        #[inline(always)]
        || {
            unrolled_net(
                net.counts,
                #[inline(always)]
                |counts| {
                    let values = &net.values[..counts[0] * counts[1]];
                    all_orders(Net { simd, counts, values }, least_weight, rational)
                },
            )
        },
    )
}

#[inline(always)]
fn all_orders<S: Simd>(net: Net<S>, least_weight: f64, rational: bool) -> [f64; 6] {
    if rational {
        let noise = noise(net, largest(net.values.iter().map(|point| point.w)));
        let uuu = third_order(net, 0, least_weight, noise);
        let vvv = third_order(net, 1, least_weight, noise);
        let bounds = mixed_orders(net, least_weight, noise);
        return [bounds[2][0], bounds[0][2], bounds[1][1], uuu, vvv, bounds[2][2]];
    }
    let noise = noise(net, 1.0);
    [
        difference(net, [2, 0], None, noise).x,
        difference(net, [0, 2], None, noise).x,
        difference(net, [1, 1], None, noise).x,
        difference(net, [3, 0], None, noise).x,
        difference(net, [0, 3], None, noise).x,
        difference(net, [2, 2], None, noise).x,
    ]
}

/// Homogeneous control points, v fastest, with counts that the compiler may know.
#[derive(Clone, Copy)]
struct Net<'a, S: Simd> {
    simd: S,
    counts: [usize; 2],
    values: &'a [DVec4],
}

impl<S: Simd> Net<'_, S> {
    #[inline(always)]
    fn line(self, axis: usize, line: usize) -> impl Iterator<Item = DVec4> {
        line_indices(self.counts, axis, line).map(move |index| self.values[index])
    }
}

/// Bounds |S_uuu| or |S_vvv| of a rational patch.
///
/// Each line of control points is measured from its own centroid, so that the length of a tube does
/// not count. The residual of the weights, their part that is no product aᵢ·bⱼ, bounds the rest.
#[inline(always)]
fn third_order<S: Simd>(net: Net<S>, axis: usize, least_weight: f64, mut noise: DVec2) -> f64 {
    let total: DVec4 = net.values.iter().sum();
    let mut shares = [0.0; MAX_DEGREE + 1];
    for (at, share) in shares[..net.counts[axis]].iter_mut().enumerate() {
        *share = net.line(1 - axis, at).map(|point| point.w).sum::<f64>() / total.w;
    }

    // For each order, the largest difference of X (squared), of w, and of the residual. `spread` is
    // the largest squared distance of a line's centroid from the net's.
    let (mut most, mut spread) = ([DVec3::ZERO; 4], 0.0_f64);
    for across in 0..net.counts[1 - axis] {
        let sum: DVec4 = net.line(axis, across).sum();
        let centroid = (sum / sum.w).with_w(0.0);
        spread = spread.max(centroid.truncate().distance_squared(total.truncate() / total.w));
        let mut before = [(DVec4::ZERO, 0.0); 4];
        for (at, point) in net.line(axis, across).enumerate() {
            let (mut value, mut residual) =
                (point - centroid * point.w, point.w - shares[at] * sum.w);
            for (most, before) in most.iter_mut().zip(&mut before).take(at + 1) {
                let square = value.truncate().length_squared();
                *most = most.max(DVec3::new(square, value.w.abs(), residual.abs()));
                (*before, value, residual) =
                    ((value, residual), value - before.0, residual - before.1);
            }
        }
    }

    let (mut homogeneous, mut bounds) = ([DVec2::ZERO; 4], [0.0; 4]);
    let mut factor = 1.0;
    for order in 0..4 {
        let numerator = most[order].x.sqrt() + 2.0 * spread.sqrt() * most[order].z;
        homogeneous[order] = factor * (DVec2::new(numerator, most[order].y) + noise);
        let terms = (1..=order).map(|a| BINOMIAL[order][a] * homogeneous[a].y * bounds[order - a]);
        bounds[order] = (homogeneous[order].x + terms.sum::<f64>()) / least_weight;
        factor *= net.counts[axis].saturating_sub(order + 1) as f64;
        noise *= 2.0;
    }
    bounds[3]
}

/// Entry `[i][j]` bounds a rational patch's derivative of order i in u and j in v.
#[inline(always)]
fn mixed_orders<S: Simd>(net: Net<S>, least_weight: f64, noise: DVec2) -> [[f64; 3]; 3] {
    let sum: DVec4 = net.values.iter().sum();
    let centroid = Some((sum / sum.w).with_w(0.0));
    let homogeneous = [
        differences_in_v(net, 0, centroid, noise),
        differences_in_v(net, 1, centroid, noise),
        differences_in_v(net, 2, centroid, noise),
    ];
    let mut bounds = [[0.0; 3]; 3];
    for i in 0..3 {
        for j in 0..3 {
            // The term for a = b = 0 is the one sought, and still zero.
            let mut sum = homogeneous[i][j].x;
            for a in 0..i + 1 {
                for b in 0..j + 1 {
                    let binomials = BINOMIAL[i][a] * BINOMIAL[j][b];
                    sum += binomials * homogeneous[a][b].y * bounds[i - a][j - b];
                }
            }
            bounds[i][j] = sum / least_weight;
        }
    }
    bounds
}

/// The [`difference`]s of order `i` in u, and of orders 0 to 2 in v.
#[inline(always)]
fn differences_in_v<S: Simd>(
    net: Net<S>,
    i: usize,
    origin: Option<DVec4>,
    noise: DVec2,
) -> [DVec2; 3] {
    [
        difference(net, [i, 0], origin, noise),
        difference(net, [i, 1], origin, noise),
        difference(net, [i, 2], origin, noise),
    ]
}

/// Bounds the derivatives of order i in u and j in v of X, measured from `origin`, and of w.
#[inline(always)]
fn difference<S: Simd>(
    net: Net<S>,
    [i, j]: [usize; 2],
    origin: Option<DVec4>,
    noise: DVec2,
) -> DVec2 {
    let ([rows, columns], mut most) = (net.counts, DVec2::ZERO);
    for row in 0..rows.saturating_sub(i) {
        for column in 0..columns.saturating_sub(j) {
            // Adding to −0 changes nothing, so the compiler leaves that sum out.
            let mut sum = f64x4::splat(net.simd, -0.0);
            for a in 0..i + 1 {
                let points = &net.values[(row + a) * columns + column..][..j + 1];
                for (b, point) in points.iter().enumerate() {
                    sum += load(net.simd, point)
                        * (BINOMIAL[i][a] * BINOMIAL[j][b] * [1.0, -1.0][(a + b) % 2]);
                }
            }
            let weight = sum[3];
            if let Some(origin) = &origin {
                sum -= load(net.simd, origin) * weight;
            }
            let squares = sum * sum;
            most = most.max(DVec2::new(squares[0] + squares[2] + squares[1], weight.abs()));
        }
    }
    let falling_factorial = |count: usize, order: usize| -> usize {
        (1..order + 1).map(|less| count.saturating_sub(less)).product()
    };
    let factor = falling_factorial(rows, i) * falling_factorial(columns, j);
    factor as f64 * (most.with_x(most.x.sqrt()) + noise * f64::from(1 << (i + j)))
}

/// Bounds the rounding error in X and w from halving and differencing. Each order may double it.
#[inline(always)]
fn noise<S: Simd>(net: Net<S>, heaviest: f64) -> DVec2 {
    16.0 * UNIT_F64 * (net.counts[0] + net.counts[1]) as f64 * heaviest * DVec2::new(16.0, 1.0)
}
