//! Evaluates and writes the vertices of a planned block. The twin of `shaders/curves/emit.wgsl`.
//!
//! A batch holds its points in the order of the output. So from one nonlinear curve's last point to
//! the next one's first, over any lines and from path to path, the vertices are a plain copy.

use fearless_simd::{Level, Simd, dispatch};

use super::block::BlockPlan;
use super::evaluate::Evaluator;
use super::plane;
use super::plane::real::SimdScalar;
use super::segmentation::{GENERAL, Segmentation};
use super::vertices::InnerVertices;
use crate::geometry::{CurveParameter, NonlinearCurve};
use crate::options::Strategy;
use crate::plan::curves::{FlattenRequest, VertexSlice};
use crate::simd::{Shape, dispatch_tuned, prefetch, prefetch_after};

/// Writes the vertices that `plan` counted to the start of `slice`. Points after them may be
/// overwritten.
#[inline(always)]
pub(super) fn block<T: SimdScalar>(
    level: Level,
    request: &FlattenRequest,
    plan: &BlockPlan,
    slice: VertexSlice<T>,
) {
    let VertexSlice { points, parameters, .. } = slice;
    let done = match plan.outline_degree {
        Some(2) => dispatch_tuned!(level, simd => outline::<_, T, 3>(simd, request, plan, points)),
        Some(_) => dispatch_tuned!(level, simd => outline::<_, T, 4>(simd, request, plan, points)),
        None => Some(0),
    };
    if let Some(done) = done {
        rest(level, request, plan, done, points);
    }
    if !parameters.is_empty() {
        write_parameters(request, plan, parameters);
    }
}

/// As [`Outline::emit`](super::single::Outline::emit).
#[inline(always)]
fn outline<S: Simd, T: SimdScalar, const POINTS: usize>(
    simd: S,
    request: &FlattenRequest,
    plan: &BlockPlan,
    target: &mut [T],
) -> Option<usize> {
    let lists = T::outline(&plan.outlines).as_ref().zip(plan.segmentation.counts.first_chunk());
    let (outline, counts) = lists.expect("it is planned");
    outline.emit::<S, POINTS>(simd, request, &plan.range, counts, target)
}

/// Writes what an outline's first `done` curves have left of the block, or with zero any whole block.
#[inline(never)]
fn rest<T: SimdScalar>(
    level: Level,
    request: &FlattenRequest,
    plan: &BlockPlan,
    done: usize,
    points: &mut [T],
) {
    macro_rules! walk {
        ($plane:literal, $degree:literal, $listed:literal) => {
            dispatch_tuned!(level, simd => walk::<_, T, $plane, $degree, $listed>(simd, request, plan, done, points))
        };
    }
    let batch = request.batch;
    match (request.strategy, batch.dimension(), batch.only_degree().filter(|_| !plan.has_general)) {
        (Strategy::Fastest, 2, _) => walk!(true, 0, false),
        (Strategy::Fastest, ..) => walk!(false, 0, false),
        (Strategy::Fewest, 2, Some(2)) => walk!(true, 2, true),
        (Strategy::Fewest, 2, Some(3)) => walk!(true, 3, true),
        (Strategy::Fewest, 2, _) => walk!(true, 0, true),
        (Strategy::Fewest, ..) => walk!(false, 0, true),
    }
    if plan.has_general {
        dispatch!(level, simd => general(simd, request, plan, points));
    }
}

/// Writes the block's vertices after the inner ones of its first `done` nonlinear curves, and leaves
/// out the inner vertices of [`GENERAL`] curves. Parameters are `LISTED`, or else equal steps. In the
/// `PLANE`, polynomial quadratics and cubics are written without a call. A `DEGREE` above zero says
/// that all nonlinear curves of the block have that degree.
#[inline(always)]
fn walk<S: Simd, T: SimdScalar, const PLANE: bool, const DEGREE: usize, const LISTED: bool>(
    simd: S,
    request: &FlattenRequest,
    plan: &BlockPlan,
    done: usize,
    target: &mut [T],
) {
    let Segmentation { counts, firsts, single_parameters, .. } = &plan.segmentation;
    let (batch, single_parameters) = (request.batch, &single_parameters[..]);
    let [quadratics, cubics] =
        if PLANE && !LISTED { T::step_tables().each_ref().map(|it| &it[..]) } else { [&[][..]; 2] };
    let (dimension, source) = (if PLANE { 2 } else { batch.dimension() }, batch.coordinates());
    let (written, nonlinear) = batch.nonlinear()[plan.range.nonlinear.clone()].split_at(done);
    let point = written.last().map_or(plan.range.points.start, NonlinearCurve::last_point);
    // The next value to be read, the values from there on, and the rest of the target.
    let (mut read, mut source) = (dimension * point, &source[dimension * point..]);
    let mut target =
        &mut target[dimension * plan.vertex_of(point, plan.range.nonlinear.start + done)..];
    let ahead = dimension * plan.range.points.len();
    for ((curve, &count), &first) in nonlinear.iter().zip(&counts[done..]).zip(&firsts[done..]) {
        // The next block comes into the cache while this one is written.
        prefetch(simd, source.as_ptr().wrapping_add(ahead), 1);
        prefetch_after(simd, target.as_ptr(), 2);
        let start = dimension * curve.first_point as usize;
        let copied = start + dimension - read;
        plane::copy(simd, source, copied, target);
        // A block may begin after the first point of its first curve.
        let control = &batch.coordinates()[start..];
        target = &mut target[copied..];
        let (shape, segments) = match DEGREE {
            0 => (curve.shape(dimension), (count & !GENERAL) as usize),
            degree => (Shape { degree, dimension, rational: false }, count as usize),
        };
        let (inner, ends) = (segments - 1, || &single_parameters[first as usize..]);
        let tables = (quadratics.get(count as usize), cubics.get(count as usize));
        match (PLANE && !shape.rational, shape.degree, tables) {
            (true, 3, (_, Some(table))) => {
                plane::tabled::<S, T, 4>(simd, control, table, inner, target)
            }
            (true, 2, (Some(table), _)) => {
                plane::tabled::<S, T, 3>(simd, control, table, inner, target)
            }
            _ if DEGREE == 0 && count & GENERAL != 0 => {}
            (true, 3, _) if LISTED => {
                plane::listed::<S, T, 4>(simd, control, ends(), inner, target)
            }
            (true, 2, _) if LISTED => {
                plane::listed::<S, T, 3>(simd, control, ends(), inner, target)
            }
            _ => shape.specialise(InnerVertices {
                simd,
                batch,
                curve,
                segments,
                ends: LISTED.then(ends),
                target,
            }),
        }
        read = start + dimension * shape.degree;
        (source, target) = (&control[dimension * shape.degree..], &mut target[dimension * inner..]);
    }
    plane::copy(simd, source, dimension * plan.range.points.end - read, target);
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
        if plan.segmentation.counts[index] > GENERAL + 1 {
            let (ends, count) = plan.segmentation.ends(request.strategy, index);
            let first =
                plan.vertex_of(record.first_point as usize + 1, plan.range.nonlinear.start + index);
            let inner = &mut target[first * dimension..][..count * dimension];
            let parameter = |segment| ends.parameter(record.curve as usize, segment);
            let curve = batch.curve_ref(record.curve as usize);
            evaluator.run(curve, parameter, [inner, &mut [], &mut []]);
        }
    }
}

/// Writes the (curve, t) of each of the block's vertices.
fn write_parameters(request: &FlattenRequest, plan: &BlockPlan, parameters: &mut [CurveParameter]) {
    let (curves, mut nonlinear, mut at) = (plan.range.curves.clone(), 0, 0);
    for (curve, record) in curves.clone().zip(&request.batch.records()[curves]) {
        if record.starts_path {
            parameters[at] = CurveParameter::new(curve, 0.0);
            at += 1;
        }
        if record.degree != 1 {
            let (ends, inner) = plan.segmentation.ends(request.strategy, nonlinear);
            for (segment, slot) in parameters[at..][..inner].iter_mut().enumerate() {
                *slot = ends.parameter(curve, segment);
            }
            (nonlinear, at) = (nonlinear + 1, at + inner);
        }
        parameters[at] = CurveParameter::new(curve, 1.0);
        at += 1;
    }
}
