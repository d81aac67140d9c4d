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

/// The factors of the steps along u and along v, a step in each lane.
pub(super) struct Proposal<S: Simd> {
    /// Those of the best proposal.
    factors: [Vec<S::f64s>; 2],
    /// Those of one axis of the proposal being tried.
    candidate: Vec<S::f64s>,
    /// What the splits of the best proposal are multiplied by, to add up to a whole number.
    multiples: [f64; 2],
}

/// What the factors along one axis are fitted to.
#[derive(Clone, Copy)]
struct Fit<'a, S: Simd> {
    cells: &'a Cells<S>,
    /// The share of the tolerance that a cell may use.
    budget: f64,
    max_factor: f64,
}

impl<S: Simd> Proposal<S> {
    pub fn new() -> Self {
        Self { factors: [Vec::new(), Vec::new()], candidate: Vec::new(), multiples: [1.0; 2] }
    }

    /// Finds the splits, none below `min_split`, at which every cell would use at most `budget` of
    /// the tolerance. Returns how many steps that makes along each axis.
    pub fn find(
        &mut self,
        cells: &Cells<S>,
        budget: f64,
        min_split: f64,
        min_steps: [usize; 2],
    ) -> [f64; 2] {
        cells.simd.vectorize(
            #[inline(always)]
            || {
                let fit = Fit { cells, budget, max_factor: (min_split * min_split).recip() };
                self.balance(fit, [min_steps[0] as f64, min_steps[1] as f64])
            },
        )
    }

    #[inline(always)]
    fn balance(&mut self, fit: Fit<S>, min_steps: [f64; 2]) -> [f64; 2] {
        let Cells { simd, steps, .. } = *fit.cells;
        let (lanes, one) = (S::f64s::LEN, S::f64s::splat(simd, 1.0));
        let vectors = steps[0].max(steps[1]).div_ceil(lanes);
        at_least(&mut self.candidate, vectors, one);
        let [u, v] = &mut self.factors;
        let (u, v) = (at_least(u, vectors, one), at_least(v, vectors, one));
        // u starts with half of the budget, and then each axis takes what the other leaves.
        Fit { budget: fit.budget / 2.0, ..fit }.along_u(None, u);
        fit.along_v(u, 1.0, v);
        fit.along_u(Some((v, 1.0)), u);

        // Rounding a count costs most on the axis with fewer steps: try both up and down there.
        let sums = [sum_of_splits(simd, u, steps[0]), sum_of_splits(simd, v, steps[1])];
        let above = [sums[0].ceil().max(min_steps[0]), sums[1].ceil().max(min_steps[1])];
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
            let sum = sum_of_splits(simd, &self.candidate, steps[fine]);
            let other = sum.ceil().max(min_steps[fine]);
            if count * other < best[0] * best[1] {
                (best[coarse], best[fine]) = (count, other);
                (self.multiples[coarse], self.multiples[fine]) = (count / sums[coarse], 1.0);
                std::mem::swap(&mut self.factors[fine], &mut self.candidate);
            }
        }
        best
    }

    /// Sets `splits` to those of the last proposal, one for each step of `cells` along `axis`.
    pub fn splits(&self, cells: &Cells<S>, axis: usize, splits: &mut Vec<f64>) {
        let lanes = S::f64s::LEN;
        let factor = |step: usize| self.factors[axis][step / lanes][step % lanes];
        splits.clear();
        splits.extend((0..cells.steps[axis]).map(|step| self.multiples[axis] / factor(step).sqrt()));
    }
}

impl<S: Simd> Fit<'_, S> {
    /// Gives each step of u the least factor that one of its cells asks for. `across` holds the
    /// factors along v and a multiple of them; with `None`, the errors due to v are left out.
    #[inline(always)]
    fn along_u(self, across: Option<(&[S::f64s], f64)>, factors: &mut [S::f64s]) {
        let (Cells { simd, steps, .. }, lanes) = (self.cells, S::f64s::LEN);
        let errors = self.cells.errors();
        for row in 0..steps[0] {
            let mut least = S::f64s::splat(*simd, self.max_factor);
            for strip in 0..steps[1].div_ceil(lanes) {
                let [u, v] = errors[strip * steps[0] + row];
                let other = match across {
                    Some((factors, multiple)) => v * multiple * factors[strip],
                    None => S::f64s::splat(*simd, 0.0),
                };
                least = least.min(self.factor(u, other));
            }
            factors[row / lanes][row % lanes] = least.reduce_min();
        }
    }

    /// The same for each step of v, given the factors along u and a multiple of them.
    #[inline(always)]
    fn along_v(self, across: &[S::f64s], multiple: f64, factors: &mut [S::f64s]) {
        let (Cells { simd, steps, .. }, lanes) = (self.cells, S::f64s::LEN);
        let errors = self.cells.errors();
        for (strip, factor) in factors[..steps[1].div_ceil(lanes)].iter_mut().enumerate() {
            *factor = S::f64s::splat(*simd, self.max_factor);
            for (row, &[u, v]) in errors[strip * steps[0]..][..steps[0]].iter().enumerate() {
                let other = u * multiple * across[row / lanes][row % lanes];
                *factor = factor.min(self.factor(v, other));
            }
        }
    }

    /// The factor at which a cell's `own` error takes what the `other` leaves of the budget.
    #[inline(always)]
    fn factor(self, own: S::f64s, other: S::f64s) -> S::f64s {
        // A little less, so that rounding leaves some budget to a cell that just fits.
        other.mul_add(1e-6 - 1.0, self.budget).max(1e-60) / (own + 1e-12)
    }
}

/// The sum of the splits that the first `steps` factors stand for.
#[inline(always)]
fn sum_of_splits<S: Simd>(simd: S, factors: &[S::f64s], steps: usize) -> f64 {
    let (lanes, zero) = (S::f64s::LEN, S::f64s::splat(simd, 0.0));
    let (mut sum, mut left) = (zero, -S::f64s::from_fn(simd, |lane| lane as f64) + steps as f64);
    for factor in &factors[..steps.div_ceil(lanes)] {
        sum += left.simd_gt(0.0).select(factor.sqrt().recip(), zero);
        left -= lanes as f64;
    }
    sum.reduce_sum()
}
