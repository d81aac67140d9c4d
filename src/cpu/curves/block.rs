//! Plans a block of curves: proposes, certifies and refines segments, and counts the vertices.
//!
//! Method: "`fewest`" and "`fastest`" in docs/tolerance.md. The twin of the loop in
//! `shaders/curves/certify.wgsl` and of `count_vertices.wgsl`, though it refines differently.

use std::ops::Range;

use fearless_simd::{Level, Simd, dispatch};

use super::certify::Certifier;
use super::plane::real::{Outlines, SimdScalar};
use super::propose::{Density, wang_count};
use super::range::BatchRange;
use super::segmentation::{BLOCK_CURVES, GENERAL, Segmentation};
use super::single::{Planner, TOLERANCES};
use crate::error::{Error, try_grow};
use crate::geometry::rounding::UNIT_F64;
use crate::geometry::{CurveRef, NonlinearCurve};
use crate::options::Strategy;
use crate::plan::curves::FlattenRequest;
use crate::simd::{LANES, SimdCurve, dispatch_tuned};

/// What `emit` needs to write a block's vertices, and the scratch memory for planning them.
#[derive(Default)]
pub(crate) struct BlockPlan {
    /// Which block of its job this is.
    pub index: usize,
    pub range: BatchRange,
    pub segmentation: Segmentation,
    /// Whether some curve has the [`GENERAL`] bit.
    pub has_general: bool,
    /// Why the block could not be planned, while it waits for its turn among the threads.
    pub error: Option<Error>,
    /// The degree of the curves, if the block is planned as an [`Outline`](super::single::Outline).
    pub outline_degree: Option<u8>,
    pub outlines: Outlines,
    /// A prefix sum over the nonlinear curves, of inner vertices less inner control points.
    added: Vec<isize>,
    planner: Planner,
    density: Density,
    /// The parameters proposed for one curve, from 0 to 1, and which of those segments failed.
    proposal: Vec<f64>,
    failed: Vec<usize>,
}

impl BlockPlan {
    /// Plans the curves in `self.range`, for a result of type `T`.
    #[inline(always)]
    pub fn make<T: SimdScalar>(
        &mut self,
        level: Level,
        request: &FlattenRequest,
    ) -> Result<(), Error> {
        if self.added.is_empty() {
            self.allocate();
        }
        let is_outline = request.strategy == Strategy::Fastest
            && request.batch.dimension() == 2
            && TOLERANCES.contains(&request.tolerance);
        self.outline_degree = match request.batch.only_degree() {
            Some(2) if is_outline => self.make_outline::<T, 3>(level, request).then_some(2),
            Some(3) if is_outline => self.make_outline::<T, 4>(level, request).then_some(3),
            _ => None,
        };
        self.has_general = false;
        if self.outline_degree.is_some() { Ok(()) } else { self.make_any(level, request) }
    }

    #[cold]
    fn allocate(&mut self) {
        self.segmentation.counts.resize(BLOCK_CURVES, 0);
        self.segmentation.firsts.resize(BLOCK_CURVES, 0);
        self.added.resize(BLOCK_CURVES + 1, 0);
    }

    #[inline(always)]
    fn make_outline<T: SimdScalar, const POINTS: usize>(
        &mut self,
        level: Level,
        request: &FlattenRequest,
    ) -> bool {
        dispatch_tuned!(level, simd => {
            let outline = T::outline_mut(&mut self.outlines).get_or_insert_with(bytemuck::zeroed_box);
            self.added[0] = 0;
            let lists = self.segmentation.counts.first_chunk_mut().zip(self.added.last_chunk_mut());
            let (counts, added) = lists.expect("they are allocated");
            outline.plan::<_, POINTS>(simd, request, &self.range, counts, added)
        })
    }

    fn make_any(&mut self, level: Level, request: &FlattenRequest) -> Result<(), Error> {
        let nonlinear = &request.batch.nonlinear()[self.range.nonlinear.clone()];
        dispatch_tuned!(level, simd => self.planner.plan(simd, request, nonlinear, &mut self.segmentation));
        self.has_general = !self.sum_up(nonlinear);
        if self.has_general {
            dispatch!(level, simd => self.plan_general(simd, request, nonlinear))?;
            self.sum_up(nonlinear);
        }
        Ok(())
    }

    /// Fills `added`, and returns whether every curve is planned.
    #[inline(always)]
    fn sum_up(&mut self, nonlinear: &[NonlinearCurve]) -> bool {
        let (counts, mut sum, mut least) = (&self.segmentation.counts, 0, u32::MAX);
        self.added[0] = 0;
        for ((added, &count), curve) in self.added[1..].iter_mut().zip(counts).zip(nonlinear) {
            sum += (count & !GENERAL) as isize - isize::from(curve.degree);
            (*added, least) = (sum, least.min(count));
        }
        least > 0
    }

    /// Turns the index of a point in the batch into that of a vertex in the block. `nonlinear` is
    /// how many of the batch's nonlinear curves have their inner control points before `point`.
    #[inline]
    pub fn vertex_of(&self, point: usize, nonlinear: usize) -> usize {
        (point - self.range.points.start)
            .wrapping_add_signed(self.added[nonlinear - self.range.nonlinear.start])
    }

    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.vertex_of(self.range.points.end, self.range.nonlinear.end)
    }

    /// Plans, one at a time and in `f64`, the curves whose count is still zero.
    #[inline(never)]
    fn plan_general<S: Simd>(
        &mut self,
        simd: S,
        request: &FlattenRequest,
        nonlinear: &[NonlinearCurve],
    ) -> Result<(), Error> {
        let (mut local, mut certifier) = (SimdCurve::new(simd), Certifier::new(simd));
        let too_many = || Error::TooManyVertices { limit: u64::from(GENERAL / 4) };
        self.segmentation.general_parameters.clear();
        for (index, record) in nonlinear.iter().enumerate() {
            if self.segmentation.counts[index] > 0 {
                continue;
            }
            let first = self.segmentation.general_parameters.len();
            let mut segments = 1.0;
            if record.degree > 0 {
                let curve = request.batch.curve_ref(record.curve as usize);
                segments = propose(curve, &mut local, &mut certifier, &mut self.density, request);
            }
            if segments > f64::from(GENERAL / 4) {
                return Err(too_many());
            }
            if request.strategy == Strategy::Fewest && record.degree > 0 {
                self.certify(&local, &mut certifier, segments as usize, request)?;
                segments = (self.segmentation.general_parameters.len() - first) as f64;
            }
            self.segmentation.counts[index] = GENERAL | segments as u32;
            self.segmentation.firsts[index] = u32::try_from(first).map_err(|_| too_many())?;
        }
        Ok(())
    }

    /// Proposes about `segments` segments from the density, refines those that fail the
    /// certificate, and appends the ends of all to `general_parameters`.
    fn certify<S: Simd>(
        &mut self,
        curve: &SimdCurve<S>,
        certifier: &mut Certifier<S>,
        mut segments: usize,
        request: &FlattenRequest,
    ) -> Result<(), Error> {
        try_grow(&mut self.proposal, 2 * segments)?;
        for tries_left in (0..3).rev() {
            self.density.distribute(segments, &mut self.proposal);
            self.failed.clear();
            for first in (0..segments).step_by(LANES) {
                let segment = |lane: usize| (first + lane).min(segments - 1);
                let from = std::array::from_fn(|lane| self.proposal[segment(lane)]);
                let to = std::array::from_fn(|lane| self.proposal[segment(lane) + 1]);
                let passes = certifier.passes(curve, from, to);
                let failed = (0..LANES.min(segments - first)).filter(|i| passes >> i & 1 == 0);
                self.failed.extend(failed.map(|lane| first + lane));
            }
            // Refining costs up to a segment for each failure; shortening them all may cost fewer.
            let more = 1 + segments / 64;
            if self.failed.len() <= more || tries_left == 0 {
                break;
            }
            segments += more;
        }
        // Each stretch of neighbouring failures is replaced by the longest segments that pass.
        let ends = &mut self.segmentation.general_parameters;
        let mut done = 0;
        for stretch in self.failed.chunk_by(|a, b| a + 1 == *b) {
            ends.extend_from_slice(&self.proposal[done + 1..=stretch[0]]);
            done = stretch[0] + stretch.len();
            let (mut from, to) = (self.proposal[stretch[0]], self.proposal[done]);
            while from < to {
                let end = furthest_end(curve, certifier, from, to);
                from = end.ok_or_else(|| request.unproven_error("f64"))?;
                ends.push(from);
            }
        }
        ends.extend_from_slice(&self.proposal[done + 1..]);
        Ok(())
    }

    #[cfg(test)]
    pub fn fill_with_rubbish(&mut self) {
        let Segmentation { counts, firsts, single_parameters, general_parameters } =
            &mut self.segmentation;
        counts.fill(1 << 30);
        firsts.fill(1 << 30);
        self.failed.fill(1 << 30);
        single_parameters.fill(f32::NAN);
        general_parameters.iter_mut().chain(&mut self.proposal).for_each(|t| *t = f64::NAN);
        self.added.fill(1 << 30);
        self.outlines.plane_f32.iter_mut().for_each(|it| it.fill_with_rubbish());
        self.outlines.plane_f64.iter_mut().for_each(|it| it.fill_with_rubbish());
        self.planner.fill_with_rubbish();
        self.density.fill_with_rubbish();
    }
}

/// How many segments to try for a curve. For `Fewest` it also loads the curve into `local`, in units
/// of what rounding leaves of the tolerance, and fills `density`.
fn propose<S: Simd>(
    curve: CurveRef,
    local: &mut SimdCurve<S>,
    certifier: &mut Certifier<S>,
    density: &mut Density,
    request: &FlattenRequest,
) -> f64 {
    let limit = request.tolerance - UNIT_F64 * curve.rounding_bound();
    if request.strategy == Strategy::Fastest {
        return wang_count(curve, limit);
    }
    local.load(curve, 1.0 / limit);
    match density.propose_count(local) {
        ..=3.0 if certifier.passes(local, [0.0; LANES], [1.0; LANES]) & 1 == 1 => 1.0,
        segments => segments,
    }
}

/// About how many segments these curves need, without the memory for them.
pub(super) fn estimate_segments<S: Simd>(
    simd: S,
    request: &FlattenRequest,
    curves: Range<usize>,
) -> f64 {
    let (mut local, mut certifier) = (SimdCurve::new(simd), Certifier::new(simd));
    let mut density = Density::default();
    let count = |curve: CurveRef| {
        if curve.degree() < 2 {
            return 1.0;
        }
        propose(curve, &mut local, &mut certifier, &mut density, request)
    };
    curves.map(|index| request.batch.curve_ref(index)).map(count).sum()
}

/// Nearly the furthest end, up to `to`, of a segment from `from` that passes, if there is one.
fn furthest_end<S: Simd>(
    curve: &SimdCurve<S>,
    certifier: &mut Certifier<S>,
    from: f64,
    to: f64,
) -> Option<f64> {
    let (mut good, mut bad) = (from, to);
    // Each round narrows the search eightfold, and f64 has 53 bits.
    for _ in 0..20 {
        let mut ends: [f64; LANES] =
            std::array::from_fn(|lane| good + (bad - good) * (lane + 1) as f64 / LANES as f64);
        ends[LANES - 1] = bad;
        let passed = LANES - certifier.passes(curve, [from; LANES], ends).leading_zeros() as usize;
        good = if passed > 0 { ends[passed - 1] } else { good };
        bad = ends[passed.min(LANES - 1)];
        if bad - good <= (good - from) / 48.0 {
            break;
        }
    }
    (good > from).then_some(good)
}
