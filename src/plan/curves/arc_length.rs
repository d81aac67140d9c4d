//! Arc length, and the parameter at which a given length is reached.
//!
//! The speed is interpolated at eight Chebyshev–Lobatto nodes on intervals that are halved until
//! the series has converged. Integrating and inverting then work on the series alone.
//!
//! Method: C. W. Clenshaw and A. R. Curtis, "A method for numerical integration on an automatic
//! computer", Numerische Mathematik 2, 1960.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::LazyLock;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use crate::geometry::float::{norm, unit_scale};
use crate::geometry::{Batch, CurveParameter, CurveRef};
use crate::interrupt::checkpoint;
use crate::plan::Host;
use crate::simd::{LANES, Lanes, SimdCurve};

/// The error allowed on an interval, as a share of the curve's radius.
const PRECISION: f64 = 1e-10;

/// Curves that one thread measures in one go.
const BLOCK: usize = 256;

/// Tₖ at node j, for the nodes cos(πj/7).
static COSINES: LazyLock<[[f64; LANES]; LANES]> = LazyLock::new(|| {
    std::array::from_fn(|k| std::array::from_fn(|j| (PI * (k * j) as f64 / 7.0).cos()))
});

/// An interval of t, mapped to x from −1 to 1.
struct Interval {
    from: f64,
    to: f64,
    /// Chebyshev series in x: the speed with respect to x, and the arc length from x = −1.
    speed: [f64; LANES],
    integral: [f64; LANES + 1],
    length: f64,
}

impl Interval {
    /// Fits the series to the curve's `speeds` at the nodes.
    fn new(from: f64, to: f64, mut speeds: [f64; LANES]) -> Self {
        speeds[0] /= 2.0;
        speeds[LANES - 1] /= 2.0;
        let dot = |row: &[f64; LANES]| row.iter().zip(speeds).map(|(c, v)| c * v).sum::<f64>();
        let mut speed = COSINES.each_ref().map(|row| dot(row) * (to - from) / 7.0);
        speed[LANES - 1] /= 2.0;
        let term = |k: usize| speed.get(k).copied().unwrap_or(0.0);
        let mut integral = [0.0; LANES + 1];
        for (k, value) in integral.iter_mut().enumerate().skip(1) {
            *value = (term(k - 1) - term(k + 1)) / (2 * k) as f64;
        }
        speed[0] /= 2.0;
        integral[0] = -clenshaw(&integral, -1.0);
        Self { from, to, speed, integral, length: clenshaw(&integral, 1.0).max(0.0) }
    }

    /// The t at which `length` is reached, by Newton's method inside a shrinking bracket.
    fn invert(&self, length: f64) -> f64 {
        let (mut low, mut high) = (-1.0, 1.0);
        let mut x = (2.0 * length / self.length.max(f64::MIN_POSITIVE) - 1.0).clamp(low, high);
        for _ in 0..60 {
            let excess = clenshaw(&self.integral, x) - length;
            if excess.abs() <= 1e-13 * self.length {
                break;
            }
            (low, high) = if excess < 0.0 { (x, high) } else { (low, x) };
            let next = x - excess / clenshaw(&self.speed, x);
            x = if low < next && next < high { next } else { f64::midpoint(low, high) };
        }
        self.from + (self.to - self.from) * (x + 1.0) / 2.0
    }
}

/// Evaluates a Chebyshev series at `x`.
fn clenshaw(series: &[f64], x: f64) -> f64 {
    let (a, b) = series[1..].iter().rev().fold((0.0, 0.0), |(a, b), c| (2.0 * x * a - b + c, a));
    x * a - b + series[0]
}

/// The arc length along one well-conditioned curve, in units of 1 / `scale`.
struct LengthTable<S: Simd> {
    curve: SimdCurve<S>,
    scale: f64,
    intervals: Vec<Interval>,
    /// The stack of intervals that are still to be fitted.
    pending: Vec<(f64, f64)>,
}

impl<S: Simd> LengthTable<S> {
    fn new(simd: S) -> Self {
        Self { curve: SimdCurve::new(simd), scale: 1.0, intervals: Vec::new(), pending: Vec::new() }
    }

    /// Fills the table for `curve`, and returns the curve's length in its own units.
    fn measure(&mut self, curve: CurveRef) -> f64 {
        self.scale = unit_scale(curve.radius());
        self.curve.load(curve, self.scale);
        self.intervals.clear();
        self.pending.push((0.0, 1.0));
        while let Some((from, to)) = self.pending.pop() {
            let interval = Interval::new(from, to, self.speeds(from, to));
            if interval.speed[LANES - 2].abs() + interval.speed[LANES - 1].abs() > PRECISION {
                let middle = f64::midpoint(from, to);
                self.pending.extend([(middle, to), (from, middle)]);
            } else {
                self.intervals.push(interval);
            }
        }
        self.intervals.iter().map(|interval| interval.length).sum::<f64>() / self.scale
    }

    fn speeds(&mut self, from: f64, to: f64) -> [f64; LANES] {
        let (simd, half) = (self.curve.simd, (to - from) / 2.0);
        simd.vectorize(
            #[inline(always)]
            || {
                let t = (Lanes::load_array(simd, COSINES[1]) + 1.0) * half + from;
                let mut square = self.curve.splat(0.0);
                self.curve.jets(
                    -t + 1.0,
                    t,
                    #[inline(always)]
                    |_, [_, first, _]| square = first.mul_add(first, square),
                );
                *square.sqrt()
            },
        )
    }

    /// Fills `parameters` with equal steps of arc length from end to end of a path.
    fn space(
        &mut self,
        batch: &Batch,
        curves: Range<usize>,
        lengths: &[f64],
        parameters: &mut [CurveParameter],
    ) {
        let last = parameters.len() - 1;
        let step = lengths[curves.clone()].iter().sum::<f64>() / last as f64;
        parameters.fill(CurveParameter::new(curves.end - 1, 1.0));
        parameters[0] = CurveParameter::new(curves.start, 0.0);
        let inner = &mut parameters[1..last.max(1)];
        self.locate(batch, curves, lengths, |index| (index + 1) as f64 * step, inner);
    }

    /// Sets each of `parameters` to where `curves` reach the `distance` of its index. Distances may
    /// not fall, and one past the end leaves its parameter as it is.
    fn locate(
        &mut self,
        batch: &Batch,
        curves: Range<usize>,
        lengths: &[f64],
        distance: impl Fn(usize) -> f64,
        parameters: &mut [CurveParameter],
    ) {
        let (mut next, mut passed) = (0, 0.0);
        for curve in curves {
            let (start, end) = (passed, passed + lengths[curve]);
            passed = end;
            if next < parameters.len() && distance(next) <= end {
                self.measure(batch.curve_ref(curve));
            }
            let (mut interval, mut before, mut t) = (0, 0.0, 0.0f64);
            while next < parameters.len() && distance(next) <= end {
                checkpoint();
                let target = (distance(next) - start) * self.scale;
                let intervals = &self.intervals;
                while interval + 1 < intervals.len() && before + intervals[interval].length < target
                {
                    before += intervals[interval].length;
                    interval += 1;
                }
                t = t.max(intervals[interval].invert(target - before));
                parameters[next] = CurveParameter::new(curve, t);
                next += 1;
            }
        }
    }
}

impl Host {
    /// The length of each curve of a well-conditioned batch.
    pub fn arc_lengths(&self, batch: &Batch) -> Vec<f64> {
        let mut lengths = vec![0.0; batch.curve_count()];
        self.for_each(lengths.chunks_mut(BLOCK).enumerate(), |(block, lengths)| {
            dispatch!(self.level, simd => {
                let mut table = LengthTable::new(simd);
                for (index, length) in lengths.iter_mut().enumerate() {
                    let curve = batch.curve_ref(block * BLOCK + index);
                    *length = match curve.degree() {
                        ..2 => norm(curve.last().iter().zip(curve.first()).map(|(b, a)| b - a)),
                        _ => table.measure(curve),
                    };
                }
            });
        });
        lengths
    }

    /// The parameters at rising `distances` along a path of a well-conditioned batch. `lengths` holds
    /// each curve's.
    #[cfg(feature = "formats")]
    pub fn at_arc_lengths(
        &self,
        batch: &Batch,
        lengths: &[f64],
        path: usize,
        distances: &[f64],
    ) -> Vec<CurveParameter> {
        let curves = batch.path_curves(path);
        let mut parameters = vec![CurveParameter::new(curves.end - 1, 1.0); distances.len()];
        dispatch!(self.level, simd => {
            LengthTable::new(simd).locate(batch, curves, lengths, |i| distances[i], &mut parameters);
        });
        parameters
    }

    /// Fills `parameters` with equal steps of arc length along the paths from `first_path` on. Each
    /// path gets the entries between two consecutive `offsets`; `lengths` holds each curve's.
    pub fn space_by_arc_length(
        &self,
        batch: &Batch,
        lengths: &[f64],
        first_path: usize,
        offsets: &[usize],
        mut parameters: &mut [CurveParameter],
    ) {
        const PATHS: usize = 16;
        let count = offsets.len() - 1;
        let blocks = (0..count).step_by(PATHS).map(|start| {
            let paths = start..count.min(start + PATHS);
            let length = offsets[paths.end] - offsets[start];
            (paths, parameters.split_off_mut(..length).unwrap_or_default())
        });
        self.for_each(blocks, |(paths, parameters)| {
            dispatch!(self.level, simd => {
                let (mut table, base) = (LengthTable::new(simd), offsets[paths.start]);
                for path in paths {
                    let own = &mut parameters[offsets[path] - base..offsets[path + 1] - base];
                    table.space(batch, batch.path_curves(first_path + path), lengths, own);
                }
            });
        });
    }
}
