//! Evaluates and writes the vertices of a planned block. The twin of `shaders/curves/emit.wgsl`.
//!
//! A batch holds its points in the order of the output. So from one nonlinear curve's last point to
//! the next one's first, over any lines and from path to path, the vertices are a plain copy.

use std::hint::black_box;

use fearless_simd::{Level, Simd, dispatch};

use super::block::{BlockPlan, GENERAL, Segmentation};
use super::evaluate::Evaluator;
use super::plane;
use super::plane::real::SimdScalar;
use super::vertices::InnerVertices;
use crate::geometry::{CurveParameter, NonlinearCurve};
use crate::options::Strategy;
use crate::plan::curves::{FlattenRequest, VertexSlice};
use crate::simd::Shape;

/// Writes the vertices that `plan` counted to the start of `slice`. Points after them may be
/// overwritten.
#[inline]
pub(super) fn block<T: SimdScalar>(
    level: Level,
    request: &FlattenRequest,
    plan: &BlockPlan,
    slice: VertexSlice<T>,
) {
    let VertexSlice { points, parameters, dimension } = slice;
    match (dimension, request.strategy) {
        (2, Strategy::Fastest) => {
            dispatch!(level, simd => single::<_, T, true, true>(simd, request, plan, points))
        }
        (2, Strategy::Fewest) => {
            dispatch!(level, simd => single::<_, T, true, false>(simd, request, plan, points))
        }
        _ => dispatch!(level, simd => single::<_, T, false, false>(simd, request, plan, points)),
    }
    if plan.has_general {
        dispatch!(level, simd => general(simd, request, plan, points));
    }
    if !parameters.is_empty() {
        write_parameters(request, plan, parameters);
    }
}

/// Writes all but the inner vertices of [`GENERAL`] curves. In the `PLANE`, polynomial quadratics and
/// cubics are written without a call, and `TABLED` ones from the tables for equal steps.
#[inline(always)]
fn single<S: Simd, T: SimdScalar, const PLANE: bool, const TABLED: bool>(
    simd: S,
    request: &FlattenRequest,
    plan: &BlockPlan,
    mut target: &mut [T],
) {
    let Segmentation { counts, firsts, single_parameters, .. } = &plan.segmentation;
    let (batch, tables) = (request.batch, if TABLED { T::step_tables() } else { &[] });
    let dimension = if PLANE { 2 } else { batch.dimension() };
    let listed = if PLANE { !TABLED } else { request.strategy == Strategy::Fewest };
    let (mut point, ahead) = (plan.range.points.start, dimension * plan.range.points.len());
    let mut source = &batch.coordinates()[dimension * point..];
    let nonlinear = &batch.nonlinear()[plan.range.nonlinear.clone()];
    let mut prefetched = 0;
    for ((curve, &count), &first) in nonlinear.iter().zip(counts).zip(firsts) {
        // Reading ahead brings the next block into the cache while this one is written.
        prefetched ^= source.get(ahead).map_or(0, |value| value.to_bits());
        let copied = dimension * (curve.first_point as usize + 1 - point);
        plane::copy(simd, source, copied, target);
        let control = &batch.coordinates()[dimension * curve.first_point as usize..];
        let (inner, segments) = (&mut target[copied..], (count & !GENERAL) as usize);
        let shape = curve.shape(dimension);
        macro_rules! vertices {
            () => {{
                let ends = listed.then(|| &single_parameters[first..]);
                InnerVertices { simd, batch, curve, segments, ends, target: &mut *inner }
            }};
        }
        match (PLANE && !curve.rational, curve.degree, tables.get(count as usize)) {
            (true, 3, Some([_, table])) => {
                plane::tabled::<S, T, 4>(simd, control, table, segments - 1, inner)
            }
            (true, 2, Some([table, _])) => {
                plane::tabled::<S, T, 3>(simd, control, table, segments - 1, inner)
            }
            _ if count & GENERAL != 0 => {}
            (true, 3, _) if !TABLED => vertices!().write::<2, 8>(Shape::fixed::<3, 2, false>(3)),
            (true, 2, _) if !TABLED => vertices!().write::<2, 6>(Shape::fixed::<2, 2, false>(2)),
            _ => shape.specialise(vertices!()),
        }
        point = curve.last_point();
        source = &control[dimension * shape.degree..];
        target = &mut inner[dimension * (segments - 1)..];
    }
    black_box(prefetched);
    plane::copy(simd, source, dimension * (plan.range.points.end - point), target);
}

/// Writes the inner vertices of [`GENERAL`] curves.
#[inline(always)]
fn general<S: Simd, T: SimdScalar>(
    simd: S,
    request: &FlattenRequest,
    plan: &BlockPlan,
    target: &mut [T],
) {
    let (batch, dimension) = (request.batch, request.batch.dimension());
    let mut evaluator = Evaluator::new(simd);
    for (index, record) in batch.nonlinear()[plan.range.nonlinear.clone()].iter().enumerate() {
        let count = plan.segmentation.counts[index];
        if count > GENERAL + 1 {
            let first =
                plan.vertex_of(record.first_point as usize + 1, plan.range.nonlinear.start + index);
            let inner =
                &mut target[first * dimension..][..(count - GENERAL - 1) as usize * dimension];
            let parameter = |segment| segment_end(request, plan, index, record, segment);
            let curve = batch.curve_ref(record.curve as usize);
            evaluator.run(curve, parameter, [inner, &mut [], &mut []]);
        }
    }
}

/// The parameter at the end of a segment of `record`, the block's nonlinear curve of this index.
#[inline(always)]
fn segment_end(
    request: &FlattenRequest,
    plan: &BlockPlan,
    index: usize,
    record: &NonlinearCurve,
    segment: usize,
) -> CurveParameter {
    let Segmentation { counts, firsts, single_parameters, general_parameters } = &plan.segmentation;
    let (curve, count) = (record.curve as usize, counts[index]);
    match (request.strategy, count & GENERAL) {
        (Strategy::Fastest, _) => {
            CurveParameter::step(curve, segment + 1, (count & !GENERAL) as usize)
        }
        (_, 0) => CurveParameter::new(curve, single_parameters[firsts[index] + segment].into()),
        _ => CurveParameter::new(curve, general_parameters[firsts[index] + segment]),
    }
}

/// Writes the (curve, t) of each of the block's vertices.
fn write_parameters(request: &FlattenRequest, plan: &BlockPlan, parameters: &mut [CurveParameter]) {
    let (batch, mut slots) = (request.batch, parameters.iter_mut());
    let mut nonlinear = batch.nonlinear()[plan.range.nonlinear.clone()].iter().enumerate();
    let mut push = |parameter| slots.next().into_iter().for_each(|slot| *slot = parameter);
    let curves = plan.range.curves.clone();
    for (curve, record) in curves.clone().zip(&batch.records()[curves]) {
        if record.starts_path {
            push(CurveParameter::new(curve, 0.0));
        }
        if let Some((index, record)) = (record.degree != 1).then(|| nonlinear.next()).flatten() {
            let segments = (plan.segmentation.counts[index] & !GENERAL) as usize;
            (0..segments - 1).for_each(|i| push(segment_end(request, plan, index, record, i)));
        }
        push(CurveParameter::new(curve, 1.0));
    }
}
