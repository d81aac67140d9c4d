//! Proposes a better grid from the errors of a grid's cells.
//!
//! A step's *split* says into how many steps it should be divided: a real number, which is below 1
//! where steps should merge. Errors fall with the square of the step, so the work is done on each
//! step's *factor* 1 / split², by which the errors due to its width will change.
//!
//! Method: docs/surfaces.md, the step "Certify" under "Method".

use fearless_simd::prelude::*;

use super::cells::Cells;
use crate::simd::net::at_least;

/// The factors of the steps along u and along v.
#[derive(Debug, Default)]
pub(super) struct Proposal {
    /// Those of the best proposal, padded to whole SIMD vectors.
    factors: [Vec<f64>; 2],
    /// Those of one axis of the proposal being tried.
    candidate: Vec<f64>,
    /// What the splits of the best proposal are multiplied by, to add up to a whole number.
    multiples: [f64; 2],
}

/// What the factors along one axis are fitted to.
#[derive(Clone, Copy)]
struct Fit<'a, S: Simd> {
    simd: S,
    /// [`Cells::errors`], and its steps in u and strips.
    errors: &'a [[S::f64s; 2]],
    rows: usize,
    strips: usize,
    /// The share of the tolerance that a cell may use.
    budget: f64,
    max_factor: f64,
}

impl Proposal {
    /// Finds the splits, none below `min_split`, at which every cell would use at most `budget` of
    /// the tolerance. Returns how many steps that makes along each axis.
    pub fn find<S: Simd>(
        &mut self,
        cells: &Cells<S>,
        budget: f64,
        min_split: f64,
        min_steps: [usize; 2],
    ) -> [f64; 2] {
        let (simd, steps, errors) = (cells.simd, cells.steps, cells.errors());
        let (max_factor, min_steps) =
            (min_split.powi(-2), min_steps.map(|it| f64::from(it as u32)));
        simd.vectorize(
            #[inline(always)]
            || {
                let (rows, strips) = (steps[0], steps[1].div_ceil(S::f64s::LEN));
                let fit = Fit { simd, errors, rows, strips, budget, max_factor };
                // Most grids of a coarse mesh are one strip. The compiler then drops its loops.
                match strips {
                    1 => self.balance(Fit { strips: 1, ..fit }, steps, min_steps),
                    _ => self.balance(fit, steps, min_steps),
                }
            },
        )
    }

    #[inline(always)]
    fn balance<S: Simd>(
        &mut self,
        fit: Fit<S>,
        steps: [usize; 2],
        min_steps: [f64; 2],
    ) -> [f64; 2] {
        let room = steps[0].max(steps[1]) + S::f64s::LEN;
        at_least(&mut self.candidate, room, 1.0);
        let [u, v] = &mut self.factors;
        let (u, v) = (at_least(u, room, 1.0), at_least(v, room, 1.0));
        // u starts with half of the budget, and then each axis takes what the other leaves.
        Fit { budget: fit.budget / 2.0, ..fit }.along_u(None, u);
        fit.along_v(u, 1.0, v);
        fit.along_u(Some((v, 1.0)), u);

        // Rounding a count costs most on the axis with fewer steps: try both up and down there.
        let sums = [sum_of_splits(fit.simd, u, steps[0]), sum_of_splits(fit.simd, v, steps[1])];
        let round_up = |sum: f64, axis: usize| {
            if sum > min_steps[axis] { sum.ceil() } else { min_steps[axis] }
        };
        let above = [round_up(sums[0], 0), round_up(sums[1], 1)];
        let coarse = usize::from(above[1] < above[0]);
        let (fine, mut best) = (1 - coarse, [f64::INFINITY; 2]);
        for count in [above[coarse], above[coarse] - 1.0] {
            if count < min_steps[coarse] {
                break;
            }
            let (given, multiple) = (&self.factors[coarse], (sums[coarse] / count).powi(2));
            match coarse {
                0 => fit.along_v(given, multiple, &mut self.candidate),
                _ => fit.along_u(Some((given, multiple)), &mut self.candidate),
            }
            let other = round_up(sum_of_splits(fit.simd, &self.candidate, steps[fine]), fine);
            if count * other < best[0] * best[1] {
                (best[coarse], best[fine]) = (count, other);
                (self.multiples[coarse], self.multiples[fine]) = (count / sums[coarse], 1.0);
                std::mem::swap(&mut self.factors[fine], &mut self.candidate);
            }
        }
        best
    }

    /// The splits of the last proposal, for the `steps` along `axis`. It can be asked once.
    #[inline]
    pub fn take_splits(&mut self, axis: usize, steps: usize) -> &[f64] {
        let (factors, multiple) = (&mut self.factors[axis][..steps], self.multiples[axis]);
        factors.iter_mut().for_each(|factor| *factor = multiple / factor.sqrt());
        factors
    }
}

impl<S: Simd> Fit<'_, S> {
    /// Gives each step of u the least factor that one of its cells asks for. `across` holds the
    /// factors along v and a multiple of them; with `None`, the errors due to v are left out.
    #[inline(always)]
    fn along_u(self, across: Option<(&[f64], f64)>, factors: &mut [f64]) {
        let (simd, lanes, rows) = (self.simd, S::f64s::LEN, self.rows);
        for strip in 0..self.strips {
            let across = match across {
                Some((across, multiple)) => {
                    S::f64s::from_slice(simd, &across[strip * lanes..][..lanes]) * multiple
                }
                None => S::f64s::splat(simd, 0.0),
            };
            for (factor, &[u, v]) in
                factors[..rows].iter_mut().zip(&self.errors[strip * rows..][..rows])
            {
                let before = if strip == 0 { self.max_factor } else { *factor };
                *factor = self.factor(u, v, across).min(before).reduce_min();
            }
        }
    }

    /// The same for each step of v, given the factors along u and a multiple of them.
    #[inline(always)]
    fn along_v(self, across: &[f64], multiple: f64, factors: &mut [f64]) {
        let (simd, lanes, rows) = (self.simd, S::f64s::LEN, self.rows);
        for strip in 0..self.strips {
            let mut least = S::f64s::splat(simd, self.max_factor);
            for (&across, &[u, v]) in
                across[..rows].iter().zip(&self.errors[strip * rows..][..rows])
            {
                least = least.min(self.factor(v, u, S::f64s::splat(simd, across) * multiple));
            }
            least.store_slice(&mut factors[strip * lanes..][..lanes]);
        }
    }

    /// The factor at which a cell's `own` error takes what the `other`, times the factor `across`,
    /// leaves of the budget.
    #[inline(always)]
    fn factor(self, own: S::f64s, other: S::f64s, across: S::f64s) -> S::f64s {
        // A little less, so that rounding leaves some budget to a cell that just fits. The divisor
        // does not wait for `across`.
        (other * (1e-6 - 1.0)).mul_add(across, self.budget).max(1e-60) * (own + 1e-12).recip()
    }
}

/// The sum of the splits that the first `steps` factors stand for.
#[inline(always)]
fn sum_of_splits<S: Simd>(simd: S, factors: &[f64], steps: usize) -> f64 {
    let (factors, mut sum) = (&factors[..steps], S::f64s::splat(simd, 0.0));
    for first in (0..steps).step_by(S::f64s::LEN) {
        let factor = |lane: usize| *factors.get(first + lane).unwrap_or(&f64::INFINITY);
        sum += S::f64s::from_fn(simd, factor).sqrt().recip();
    }
    sum.reduce_sum()
}
