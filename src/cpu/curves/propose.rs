//! Proposes how many segments a curve needs, and where they end. The twin of
//! `shaders/curves/propose_fastest.wgsl` and `propose_fewest.wgsl`.
//!
//! Method: Wang's formula (R. Goldman, "Pyramid Algorithms", 2003, section 5.6.3), and equal shares
//! of a density's integral, as R. Levien's "Flattening quadratic Béziers" (2019) has for parabolas.

use fearless_simd::prelude::*;

use crate::geometry::float::largest;
use crate::geometry::rounding::{OF_SECOND_DIFFERENCE, PASS_FRACTION, UNIT_F64};
use crate::geometry::{CurveRef, MAX_DIMENSION};
use crate::plan::curves::DENSITY_FLOOR;
use crate::simd::{LANES, Lanes, SimdCurve};

/// Segments are proposed this much shorter than the density allows, so that few fail.
pub(super) const MARGIN: f64 = 1.02;

/// The longest table of the density.
const MAX_ENTRIES: usize = 1024;

/// Wang's count of equal steps that stay within `limit` of a well-conditioned curve, with the
/// rounding of its second differences.
pub(super) fn wang_count(curve: CurveRef, limit: f64) -> f64 {
    let n = curve.degree();
    let weights = || (0..=n).map(|i| curve.weight(i));
    let ratio = largest(weights()) / weights().fold(f64::INFINITY, f64::min);
    let rounding = (n * (n - 1)) as f64 * OF_SECOND_DIFFERENCE * UNIT_F64 * curve.radius() * ratio;
    let square = (curve.wang_factor() / limit.sqrt()).powi(2) + rounding / limit;
    (square / PASS_FRACTION).sqrt().ceil().max(1.0)
}

/// How many segments each of many equal parts of a curve needs for a tolerance of 1, and their sum.
#[derive(Default)]
pub(super) struct Density {
    entries: Vec<f64>,
    total: f64,
}

impl Density {
    /// Fills the table, finer if the curve needs many segments, and returns how many to try.
    pub fn propose_count<S: Simd>(&mut self, curve: &mut SimdCurve<S>) -> f64 {
        let coarse = (curve.degree * LANES).min(128);
        self.tabulate(curve, coarse);
        if self.total > coarse as f64 {
            self.tabulate(curve, (self.total as usize).min(MAX_ENTRIES).next_multiple_of(LANES));
        }
        (self.total * MARGIN).ceil()
    }

    fn tabulate<S: Simd>(&mut self, curve: &mut SimdCurve<S>, count: usize) {
        self.entries.resize(count, 0.0);
        let (simd, width) = (curve.simd, 1.0 / count as f64);
        simd.vectorize(
            #[inline(always)]
            || {
                for (index, entries) in self.entries.chunks_exact_mut(LANES).enumerate() {
                    let t =
                        Lanes::from_fn(simd, |lane| ((index * LANES + lane) as f64 + 0.5) * width);
                    (density_at(curve, t) * width).max(1e-9).store_slice(entries);
                }
            },
        );
        // An entry on an inflection reads zero, so each is raised towards its neighbours.
        let mut before = 0.0;
        for i in 0..count {
            let least = DENSITY_FLOOR * (before + self.entries.get(i + 1).unwrap_or(&0.0));
            before = self.entries[i];
            self.entries[i] = before.max(least);
        }
        self.total = self.entries.iter().sum();
    }

    /// Sets `parameters` to the t, from 0 to 1, that divide the table into `segments` equal shares.
    pub fn distribute(&self, segments: usize, parameters: &mut Vec<f64>) {
        let (share, count) = (self.total / segments as f64, self.entries.len());
        let (mut entry, mut integral) = (0, 0.0);
        parameters.clear();
        parameters.extend((0..segments).map(|segment| {
            let wanted = segment as f64 * share;
            while entry + 1 < count && integral + self.entries[entry] <= wanted {
                (integral, entry) = (integral + self.entries[entry], entry + 1);
            }
            (entry as f64 + ((wanted - integral) / self.entries[entry]).min(1.0)) / count as f64
        }));
        parameters.push(1.0);
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        self.entries.fill(f64::NAN);
        self.total = f64::NAN;
    }
}

/// Segments for each unit of t: √(|P″ across P′| / 8).
#[inline(always)]
fn density_at<S: Simd>(curve: &mut SimdCurve<S>, t: Lanes<S>) -> Lanes<S> {
    let zero = curve.splat(0.0);
    let mut derivatives = [(zero, zero); MAX_DIMENSION];
    let (mut speed, mut along, mut across) = (curve.splat(f64::MIN_POSITIVE), zero, zero);
    curve.jets(
        curve.splat(1.0) - t,
        t,
        #[inline(always)]
        |axis, [_, first, second]| {
            derivatives[axis] = (first, second);
            (speed, along) = (first.mul_add(first, speed), first.mul_add(second, along));
        },
    );
    let along = along / speed;
    for (first, second) in &derivatives[..curve.dimension] {
        let part = *second - *first * along;
        across = part.mul_add(part, across);
    }
    (across.sqrt() * 0.125).sqrt()
}
