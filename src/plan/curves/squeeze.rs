//! Shortens a nearly straight curve along its chord, so that `f32` can prove a tolerance on it.
//!
//! Rounding grows with a curve's length, but its segments only with how far it strays from its chord.
//! The squeezed curve strays as far and is far shorter. The parameters that keep a slightly smaller
//! tolerance on it keep the full one on the curve itself.
//!
//! Method: docs/tolerance.md, "Nearly straight curves".

use crate::geometry::CurveRef;
use crate::geometry::float::norm;
use crate::geometry::rounding::{F32_FRACTION, UNIT_F32};

/// No side of a squeezed control polygon is steeper than this against the chord.
const MAX_SLOPE: f64 = 0.25;

/// The strongest squeeze. It magnifies the rounding of the slopes in `f64`.
const MIN_FACTOR: f64 = UNIT_F32;

/// A curve as a shader flattens it.
#[derive(Debug)]
pub(crate) struct ShaderCurve {
    /// The distance from its chord that a segment must pass. It is what rounding leaves of the
    /// tolerance.
    pub limit: f64,
    /// The control points of the squeezed curve, if the shader gets that. The weights stay the same.
    pub squeezed: Option<Vec<f64>>,
}

impl ShaderCurve {
    /// A well-conditioned curve as it is, or squeezed if that leaves more of `tolerance`.
    #[inline]
    pub fn new(curve: CurveRef, tolerance: f64) -> Self {
        let bound = curve.rounding_bound();
        let limit = tolerance - UNIT_F32 * bound;
        if may_squeeze(bound, tolerance)
            && let Some(points) = squeeze(curve)
        {
            let rounding = UNIT_F32 * CurveRef { points: &points, ..curve }.rounding_bound();
            let squeezed_limit = tolerance / MAX_SLOPE.hypot(1.0) - rounding;
            if squeezed_limit > limit {
                return Self { limit: squeezed_limit, squeezed: Some(points) };
            }
        }
        Self { limit, squeezed: None }
    }
}

/// Whether rounding takes enough of `tolerance`, on a curve with this
/// [`rounding_bound`](CurveRef::rounding_bound), for a squeeze to be tried.
#[inline]
pub(crate) fn may_squeeze(rounding_bound: f64, tolerance: f64) -> bool {
    UNIT_F32 * rounding_bound > F32_FRACTION * tolerance
}

/// The control points less the first, shortened along the chord until the steepest side of their
/// polygon has [`MAX_SLOPE`]. `None` if a side is that steep already, or runs backwards.
fn squeeze(curve: CurveRef) -> Option<Vec<f64>> {
    let length = norm(difference(curve.last(), curve.first()));
    if !length.is_normal() {
        return None;
    }
    let axis: Vec<f64> = difference(curve.last(), curve.first()).map(|x| x / length).collect();
    let along = |to, from| difference(to, from).zip(&axis).map(|(x, a)| x * a).sum::<f64>();
    let points = || curve.points.chunks_exact(curve.dimension);

    let mut factor = MIN_FACTOR;
    for (from, to) in points().zip(points().skip(1)).filter(|(from, to)| from != to) {
        let run = along(to, from);
        let rise = norm(difference(to, from).zip(&axis).map(|(x, a)| x - run * a));
        if rise >= MAX_SLOPE * run {
            return None;
        }
        factor = factor.max(rise / (MAX_SLOPE * run));
    }
    let squeezed = points().flat_map(|point| {
        let shift = (1.0 - factor) * along(point, curve.first());
        difference(point, curve.first()).zip(&axis).map(move |(x, a)| x - shift * a)
    });
    Some(squeezed.collect())
}

fn difference<'a>(to: &'a [f64], from: &'a [f64]) -> impl Iterator<Item = f64> + Clone + 'a {
    to.iter().zip(from).map(|(to, from)| to - from)
}
