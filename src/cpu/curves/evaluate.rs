//! Evaluates curves at given parameters. The twin of `shaders/curves/evaluate.wgsl`.
//!
//! Method: De Casteljau's recurrence (G. Farin, "Curves and Surfaces for CAGD", 5th edition, 2002).

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::plane;
use super::plane::real::SimdScalar;
use super::tabled::takes_tables;
use crate::cpu::Cpu;
use crate::geometry::{CurveParameter, CurveRef};
use crate::interrupt::checkpoint;
use crate::plan::curves::{Jets, Run, Sampling, Schedule, take_jets};
use crate::simd::{LANES, Lanes, SimdCurve};

/// Points that one thread evaluates in one go.
const BLOCK_POINTS: usize = 1 << 14;

impl Cpu {
    /// Fills `jets` with the schedule's points, and with their derivatives if those are wanted.
    pub fn evaluate<T: SimdScalar>(&mut self, schedule: &Schedule, mut jets: Jets<T>) {
        if jets[1].is_empty() && takes_tables(schedule) {
            return self.evaluate_tabled(schedule, jets[0]);
        }
        let (count, dimension) = (schedule.len(), schedule.batch.dimension());
        let blocks = (0..count).step_by(BLOCK_POINTS).map(|start| {
            let points = start..count.min(start + BLOCK_POINTS);
            (take_jets(&mut jets, points.len() * dimension), points)
        });
        self.host.for_each(blocks, |(jets, points)| self.evaluate_block(schedule, points, jets));
    }

    /// Evaluates these points of the schedule on the caller's thread.
    pub fn evaluate_block<T: SimdScalar>(
        &self,
        schedule: &Schedule,
        points: Range<usize>,
        jets: Jets<T>,
    ) {
        dispatch!(self.host.level, simd => block(simd, schedule, points, jets));
    }
}

/// Evaluates these points of the schedule a run at a time, by the plane's fast path where it can.
#[inline(always)]
fn block<S: Simd, T: SimdScalar>(
    simd: S,
    schedule: &Schedule,
    points: Range<usize>,
    mut jets: Jets<T>,
) {
    let (batch, mut evaluator) = (schedule.batch, None);
    let plane_steps = match schedule.sampling {
        Sampling::Steps(steps) | Sampling::JoinedSteps(steps) => Some(steps),
        _ => None,
    };
    let plane_steps = plane_steps
        .filter(|&steps| steps < plane::MAX_STEPS && batch.dimension() == 2 && jets[1].is_empty());
    for run in schedule.runs(points) {
        let record = &batch.records()[run.curve];
        let Some(steps) = plane_steps.filter(|_| plane::suits(record)) else {
            let jets = take_jets(&mut jets, run.samples.len() * batch.dimension());
            general(simd, &mut evaluator, schedule, &run, jets);
            continue;
        };
        let points = &batch.coordinates()[2 * record.first_point as usize..];
        match record.degree {
            3 => plane_run::<S, T, 4>(simd, points, schedule, &run, steps, jets[0]),
            2 => plane_run::<S, T, 3>(simd, points, schedule, &run, steps, jets[0]),
            _ => plane_run::<S, T, 2>(simd, points, schedule, &run, steps, jets[0]),
        }
        jets[0] = &mut std::mem::take(&mut jets[0])[2 * run.samples.len()..];
    }
}

/// Writes a run of equal steps on the plane polynomial curve that begins `coordinates`.
#[inline(always)]
fn plane_run<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    coordinates: &[f64],
    schedule: &Schedule,
    run: &Run,
    steps: usize,
    target: &mut [T],
) {
    let points = &coordinates[..2 * POINTS];
    plane::steps::<S, T, POINTS>(simd, points, run.samples.clone(), steps, target);
    schedule.copy_ends(run, CurveRef { dimension: 2, points, weights: None }, target);
}

/// Writes a run on any curve. The evaluator is large, so it is made when first needed.
#[inline(never)]
fn general<S: Simd, T: SimdScalar>(
    simd: S,
    evaluator: &mut Option<Evaluator<S>>,
    schedule: &Schedule,
    run: &Run,
    [points, first, second]: Jets<T>,
) {
    let curve = schedule.batch.curve_ref(run.curve);
    let parameter = |index| schedule.parameter(run.curve, run.samples.start + index);
    let evaluator = evaluator.get_or_insert_with(|| Evaluator::new(simd));
    evaluator.run(curve, parameter, [points, first, second]);
    schedule.copy_ends(run, curve, points);
}

/// Evaluates any curve in `f64`.
pub(super) struct Evaluator<S: Simd>(SimdCurve<S>);

impl<S: Simd> Evaluator<S> {
    pub fn new(simd: S) -> Self {
        Self(SimdCurve::new(simd))
    }

    /// Fills `jets` with the points at `parameter(0)`, `parameter(1)` and so on.
    pub fn run<T: SimdScalar>(
        &mut self,
        curve: CurveRef,
        parameter: impl Fn(usize) -> CurveParameter,
        jets: Jets<T>,
    ) {
        let (simd, dimension, origin) = (self.0.simd, curve.dimension, curve.first());
        let [points, first, second] = jets;
        let count = points.len() / dimension;
        simd.vectorize(
            #[inline(always)]
            || {
                let unscale = self.0.load_scaled(curve).recip();
                for start in (0..count).step_by(LANES) {
                    checkpoint();
                    let (mut s, mut t) = ([0.0; LANES], [0.0; LANES]);
                    for lane in 0..LANES {
                        let parameter = parameter((start + lane).min(count - 1));
                        (s[lane], t[lane]) = (parameter.s, parameter.t);
                    }
                    let values = start * dimension..count.min(start + LANES) * dimension;
                    let scatter = |target: &mut [T], axis: usize, lanes: [f64; LANES]| {
                        let points = target[values.clone()].chunks_exact_mut(dimension);
                        for (point, x) in points.zip(lanes) {
                            point[axis] = T::round(x);
                        }
                    };
                    self.0.jets(
                        Lanes::load_array(simd, s),
                        Lanes::load_array(simd, t),
                        #[inline(always)]
                        |axis, jet| {
                            scatter(points, axis, *(jet[0] * unscale + origin[axis]));
                            if !first.is_empty() {
                                scatter(first, axis, *(jet[1] * unscale));
                                scatter(second, axis, *(jet[2] * unscale));
                            }
                        },
                    );
                }
            },
        );
    }
}
