//! The knot spans and the Bernstein polynomials of a list of parameters along one axis of a surface.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::geometry::MAX_DEGREE;
use crate::geometry::surfaces::Surface;
use crate::geometry::surfaces::net::unrolled;
use crate::simd::net::{at_least, fill_basis, load_padded};
use crate::simd::raise_degree;

/// Consecutive parameters that lie in one span.
#[derive(Debug, Clone)]
pub(super) struct Run {
    pub span: usize,
    pub indices: Range<usize>,
}

/// A band of a basis matrix: for each parameter, the polynomials that are not zero there.
#[derive(Debug, Default)]
pub(super) struct BasisTable {
    /// Sorted by span.
    pub runs: Vec<Run>,
    /// The polynomials of one parameter after another, and their derivatives, if asked for, by the
    /// surface's own parameter.
    pub values: Vec<f64>,
    pub slopes: Vec<f64>,
    /// The parameters that are at an end of their span: the index, the span, and 0 or 1.
    pub ends: Vec<[usize; 3]>,
    /// Each parameter within its span, from 0 to 1, and the span's width.
    local: Vec<f64>,
    widths: Vec<f64>,
    /// What the table holds, as far as that differs within a job.
    key: Option<Key>,
}

#[derive(Debug, PartialEq)]
struct Key {
    indices: Range<usize>,
    count: usize,
    first_span: [f64; 2],
    /// The surface, unless it has only that span and so can share the table with others.
    surface: Option<usize>,
}

impl BasisTable {
    /// Makes this the table of `parameters[indices]` along `axis`, unless it is already. The
    /// table counts them from 0.
    #[inline(always)]
    pub fn set<S: Simd>(
        &mut self,
        simd: S,
        surface: Surface,
        axis: usize,
        (parameters, indices): (&[f64], Range<usize>),
        slopes: bool,
    ) {
        let (first, parameters) = (&surface.pieces[0], &parameters[indices.clone()]);
        let (count, first_span) = (first.patch.counts[axis], first.knots[axis]);
        let owner = (first_span != surface.pieces[surface.pieces.len() - 1].knots[axis])
            .then_some(first.surface);
        let key = Some(Key { indices, count, first_span, surface: owner });
        if self.key != key {
            self.key = key;
            self.locate(surface, axis, parameters);
            simd.vectorize(
                #[inline(always)]
                || {
                    unrolled(
                        count,
                        #[inline(always)]
                        |count| self.fill(simd, count, slopes),
                    );
                },
            );
        }
    }

    /// Finds the span of each parameter, and where in it the parameter is.
    fn locate(&mut self, surface: Surface, axis: usize, parameters: &[f64]) {
        self.runs.clear();
        self.ends.clear();
        self.local.resize(parameters.len(), 0.0);
        self.widths.resize(parameters.len(), 0.0);
        let mut start = 0;
        while let Some(&first) = parameters.get(start) {
            let span = surface.find_span(axis, first);
            let [from, to] = surface.span(axis, span);
            let more =
                parameters[start + 1..].iter().take_while(|t| (from..to).contains(t)).count();
            let indices = start..start + 1 + more;
            for index in indices.clone() {
                let t = parameters[index];
                (self.local[index], self.widths[index]) = ((t - from) / (to - from), to - from);
                if t == from || t == to {
                    self.ends.push([index, span, usize::from(t == to)]);
                }
            }
            start = indices.end;
            self.runs.push(Run { span, indices });
        }
        self.runs.sort_unstable_by_key(|run| run.span);
    }

    /// Evaluates the `count` polynomials, with a parameter in each lane.
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, count: usize, slopes: bool) {
        let (lanes, zero) = (S::f64s::LEN, S::f64s::splat(simd, 0.0));
        let room = self.local.len().next_multiple_of(lanes) * count;
        at_least(&mut self.values, room, 0.0);
        at_least(&mut self.slopes, if slopes { room } else { 0 }, 0.0);
        let basis = &mut [zero; MAX_DEGREE + 1][..count];
        let store = |table: &mut [f64], first: usize, at: usize, value: S::f64s| {
            let table = &mut table[first * count..][..lanes * count];
            (0..lanes).for_each(|lane| table[lane * count + at] = value[lane]);
        };
        for first in (0..self.local.len()).step_by(lanes) {
            let t = load_padded(simd, &self.local, first);
            fill_basis(simd, t, &mut basis[..(count - 1).max(1)]);
            if slopes {
                // The derivative is a difference of two polynomials of one degree less.
                let (width, degree) = (load_padded(simd, &self.widths, first), count - 1);
                let mut before = zero;
                for (at, &lower) in basis.iter().enumerate() {
                    let lower = if at < degree { lower } else { zero };
                    store(&mut self.slopes, first, at, (before - lower) * degree as f64 / width);
                    before = lower;
                }
            }
            if count > 1 {
                raise_degree(-t + 1.0, t, basis);
            }
            for (at, &value) in basis.iter().enumerate() {
                store(&mut self.values, first, at, value);
            }
        }
    }
}
