//! What `f32` rounding leaves of the tolerance for each curve, and Wang's count for that rest.
//!
//! Method: "Rounding" and "`fastest`" in docs/tolerance.md.

use crate::geometry::NonlinearCurve;
use crate::geometry::rounding::{CPU_VERTEX_SHARE, F32_FRACTION, PASS_FRACTION, UNIT_F32};
use crate::plan::curves::FlattenRequest;

/// Within these tolerances, no size that matters overflows or underflows in `f32`.
const TOLERANCES: std::ops::Range<f64> = 1e-28..1e28;

/// A tolerance, and the share of it that rounding takes for each unit of a curve's rounding bound.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    inverse: f64,
    loss: f32,
}

impl Limit {
    /// For work that needs `share` of a curve's rounding bound.
    #[inline]
    pub fn new(tolerance: f64, share: f64) -> Self {
        let inverse = tolerance.recip();
        let loss =
            if TOLERANCES.contains(&tolerance) { share * UNIT_F32 * inverse } else { f64::NAN };
        Self { inverse, loss: loss as f32 }
    }

    /// Whether rounding takes little enough of the tolerance.
    #[inline(always)]
    pub fn suits(self, curve: &NonlinearCurve) -> bool {
        curve.rounding_bound * self.loss <= F32_FRACTION as f32
    }

    /// At least one over what is left of the tolerance, for a curve that suits.
    #[inline(always)]
    pub fn scale(self, curve: &NonlinearCurve) -> f64 {
        // The chord of 1 / (1 − x) up to the largest loss lies above it.
        let slope = self.loss * (1.0 / (1.0 - F32_FRACTION)) as f32;
        f64::from(curve.rounding_bound * slope + 1.0) * self.inverse
    }

    /// What turns a curve's Wang factor into its count, if rounding is left out.
    #[inline]
    pub fn wang_scale(self) -> f32 {
        (self.inverse / PASS_FRACTION).sqrt() as f32
    }
}

/// Sets each count to Wang's, or to zero where the curve is not evaluated in `f32`.
#[inline(always)]
pub(in crate::cpu) fn count_equal_steps(
    request: &FlattenRequest,
    curves: &[NonlinearCurve],
    counts: &mut [u32],
) {
    let limit = Limit::new(request.tolerance, CPU_VERTEX_SHARE);
    // The chord of 1 / √(1 − x) up to the largest loss lies above it.
    let slope = (1.0 / (1.0 - F32_FRACTION).sqrt() - 1.0) / F32_FRACTION;
    let scale = limit.wang_scale();
    let growth = scale * limit.loss * slope as f32;
    for (count, curve) in counts.iter_mut().zip(curves) {
        let steps = curve.wang_factor * (curve.rounding_bound * growth + scale);
        let suits = limit.suits(curve) & curve.shape(request.batch.dimension()).is_tuned();
        *count = if suits { round_up(steps) } else { 0 };
    }
}

/// An integer from `x` to `x` + 1, and at least 1, for an `x` from 0 to 2²². Adding 2²³ leaves it in
/// the low bits, which is quicker than a conversion that saturates.
#[inline(always)]
fn round_up(x: f32) -> u32 {
    ((x + 0.500_001) + 8_388_608.0).to_bits() & 0x7f_ffff
}
