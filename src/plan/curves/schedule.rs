//! The (curve, t) of every point that a job evaluates, in the order of its output.

use std::ops::Range;

use crate::error::{Error, check_steps, try_grow};
use crate::geometry::{Batch, CurveParameter, CurveRef, Scalar, store};
use crate::interrupt::checkpoint;
use crate::options::Parameters;
use crate::plan::check_count;

/// With more parameters on each curve, their basis tables would not stay in the CPU's cache.
pub(crate) const MAX_TABLED_SAMPLES: usize = 256;

/// The parameters that a [`Run`] counts through.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Sampling<'a> {
    /// Equal steps on every curve, with both its ends.
    Steps(usize),
    /// The same, but two curves of a path share their joint.
    JoinedSteps(usize),
    /// The same values of t on every curve.
    Shared(&'a [f64]),
    Pairs(&'a [CurveParameter]),
}

/// Points that follow each other in the output and lie on one curve.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Run {
    pub curve: usize,
    /// Indices into the [`Sampling`].
    pub samples: Range<usize>,
}

/// Which curves of a batch are evaluated, and at which parameters.
#[derive(Debug, Clone)]
pub(crate) struct Schedule<'a> {
    pub batch: &'a Batch,
    /// Whole paths. [`Sampling::Pairs`] name their own curves.
    pub curves: Range<usize>,
    pub sampling: Sampling<'a>,
}

impl<'a> Schedule<'a> {
    pub fn of_pairs(batch: &'a Batch, parameters: &'a [CurveParameter]) -> Self {
        Self { batch, curves: 0..batch.curve_count(), sampling: Sampling::Pairs(parameters) }
    }

    /// Checks the caller's parameters for the whole batch, and that they give at most `limit` points.
    /// Those that differ from curve to curve are converted into `pairs`.
    pub fn of_parameters(
        batch: &'a Batch,
        parameters: Parameters<'a>,
        limit: u64,
        pairs: &'a mut Vec<CurveParameter>,
    ) -> Result<Self, Error> {
        parameters.check(batch)?;
        let count = parameters.count(batch);
        check_count(count as f64, limit)?;
        let is_bezier_curve =
            |path| batch.path_curves(path).len() == 1 && batch.path_domain(path) == Some(0.0..=1.0);
        let sampling = match parameters {
            Parameters::Segments(steps) => Sampling::Steps(check_steps(steps)?),
            Parameters::Shared(list) => Sampling::Shared(list),
            Parameters::PathShared(list) if (0..batch.path_count()).all(is_bezier_curve) => {
                Sampling::Shared(list)
            }
            Parameters::Pairs(_) | Parameters::PathShared(_) | Parameters::PathPairs(_) => {
                try_grow(pairs, count)?;
                for (index, pair) in pairs.iter_mut().enumerate() {
                    checkpoint();
                    *pair = parameters.locate(batch, index);
                }
                Sampling::Pairs(pairs)
            }
        };
        Ok(Self { batch, curves: 0..batch.curve_count(), sampling })
    }

    /// Whether all curves share a few parameters, so that the CPU evaluates them from tables.
    pub fn suits_tables(&self) -> bool {
        !matches!(self.sampling, Sampling::Pairs(_))
            && (1..=MAX_TABLED_SAMPLES).contains(&self.samples_per_curve())
    }

    /// How many points there are, or `usize::MAX` if more.
    pub fn len(&self) -> usize {
        match self.sampling {
            Sampling::Pairs(parameters) => parameters.len(),
            _ => self.points_before(self.curves.end),
        }
    }

    pub fn samples_per_curve(&self) -> usize {
        match self.sampling {
            Sampling::Steps(steps) | Sampling::JoinedSteps(steps) => steps.saturating_add(1),
            Sampling::Shared(parameters) => parameters.len(),
            Sampling::Pairs(parameters) => parameters.len(),
        }
    }

    /// How many points the curves before `curve` have. Not for [`Sampling::Pairs`].
    pub fn points_before(&self, curve: usize) -> usize {
        let curves = curve - self.curves.start;
        match self.sampling {
            Sampling::JoinedSteps(steps) if curves > 0 => {
                let first_path = self.batch.path_of(self.curves.start);
                let paths = self.batch.path_of(curve - 1) + 1 - first_path;
                curves.saturating_mul(steps).saturating_add(paths)
            }
            _ => curves.saturating_mul(self.samples_per_curve()),
        }
    }

    #[inline(always)]
    pub fn parameter(&self, curve: usize, sample: usize) -> CurveParameter {
        match self.sampling {
            Sampling::Steps(steps) | Sampling::JoinedSteps(steps) => {
                CurveParameter::step(curve, sample, steps)
            }
            Sampling::Shared(parameters) => CurveParameter::new(curve, parameters[sample]),
            Sampling::Pairs(parameters) => parameters[sample],
        }
    }

    /// The curve parameters of these points of the output.
    pub fn parameters(&self, points: Range<usize>) -> impl Iterator<Item = CurveParameter> {
        self.runs(points)
            .flat_map(move |run| run.samples.map(move |i| self.parameter(run.curve, i)))
    }

    /// The runs that make up these points of the output.
    pub fn runs(&self, points: Range<usize>) -> Runs<'_> {
        let (curve, sample) = match self.sampling {
            Sampling::Pairs(_) => (0, points.start),
            _ if points.is_empty() => (0, 0),
            Sampling::JoinedSteps(steps) => {
                // Each curve has one of two numbers of points, which narrows the search.
                let mut low = self.curves.start + points.start / (steps + 1);
                let mut high = (self.curves.start + points.start / steps).min(self.curves.end - 1);
                while low < high {
                    let middle = low.midpoint(high);
                    let before = self.points_before(middle + 1) <= points.start;
                    (low, high) = if before { (middle + 1, high) } else { (low, middle) };
                }
                (low, steps + 1 - (self.points_before(low + 1) - points.start))
            }
            _ => {
                let per_curve = self.samples_per_curve();
                (self.curves.start + points.start / per_curve, points.start % per_curve)
            }
        };
        let per_curve = self.samples_per_curve();
        Runs { schedule: self, per_curve, curve, sample, left: points.len() }
    }

    /// Turns first and second derivatives by each curve's t into derivatives by its path's own
    /// parameter, by the chain rule.
    pub fn differentiate_by_path<T: Scalar>(&self, mut derivatives: [&mut [T]; 2]) {
        let (batch, dimension) = (self.batch, self.batch.dimension());
        for run in self.runs(0..self.len()) {
            checkpoint();
            let [from, to] = batch.path_parameters(batch.path_of(run.curve)).interval(run.curve);
            for (order, values) in (1..).zip(&mut derivatives) {
                for value in
                    values.split_off_mut(..run.samples.len() * dimension).unwrap_or_default()
                {
                    *value = T::round((0..order).fold((*value).into(), |x, _| x / (to - from)));
                }
            }
        }
    }

    /// Overwrites the points of a run that are ends of its curve with the ends themselves.
    #[inline(always)]
    pub fn copy_ends<T: Scalar>(&self, run: &Run, curve: CurveRef, points: &mut [T]) {
        let dimension = curve.dimension;
        if let Sampling::Steps(steps) | Sampling::JoinedSteps(steps) = self.sampling {
            if run.samples.start == 0 {
                store(curve.first(), points);
            }
            if run.samples.end > steps {
                store(curve.last(), &mut points[(run.samples.len() - 1) * dimension..]);
            }
            return;
        }
        for (sample, point) in run.samples.clone().zip(points.chunks_exact_mut(dimension)) {
            if let Some(end) = self.parameter(run.curve, sample).end_of(curve) {
                store(end, point);
            }
        }
    }
}

/// Yields runs from (`curve`, `sample`) on, until no points are `left`.
pub(crate) struct Runs<'a> {
    schedule: &'a Schedule<'a>,
    per_curve: usize,
    curve: usize,
    sample: usize,
    left: usize,
}

impl Iterator for Runs<'_> {
    type Item = Run;

    #[inline(always)]
    fn next(&mut self) -> Option<Run> {
        if self.left == 0 {
            return None;
        }
        let (mut curve, start) = (self.curve, self.sample);
        let mut length = self.left.min(self.per_curve - start);
        (self.curve, self.sample) = (curve + 1, 0);
        match self.schedule.sampling {
            Sampling::Pairs(parameters) => {
                curve = parameters[start].curve;
                let rest = &parameters[start..][..length];
                length = rest.iter().take_while(|p| p.curve == curve).count();
                self.sample = start + length;
            }
            Sampling::JoinedSteps(_) => {
                let next = self.schedule.batch.records().get(curve + 1);
                self.sample = usize::from(next.is_some_and(|record| !record.starts_path));
            }
            _ => {}
        }
        self.left -= length;
        Some(Run { curve, samples: start..start + length })
    }
}

/// Where evaluated points go: positions, and both derivatives or else two empty slices.
pub(crate) type Jets<'a, T> = [&'a mut [T]; 3];

/// Splits off the first `length` values of each order.
#[inline(always)]
pub(crate) fn take_jets<'a, T>(jets: &mut Jets<'a, T>, length: usize) -> Jets<'a, T> {
    jets.each_mut().map(|values| values.split_off_mut(..length).unwrap_or_default())
}
