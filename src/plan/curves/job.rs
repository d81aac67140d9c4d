//! Checks a flattening job and budgets its tolerance, before any vertex is made.
//!
//! Method: docs/tolerance.md, "Rounding" and "Curves that are subdivided first".

use std::ops::Range;

use super::FlattenRequest;
use super::schedule::MAX_TABLED_SAMPLES;
use super::subdivision::{Criteria, Subdivision};
use crate::error::{Error, check_positive, check_steps};
use crate::geometry::float::root_of_dimension;
use crate::geometry::rounding::{F32_FRACTION, OF_CONVERSION, UNIT_F32, UNIT_F64};
use crate::geometry::{Batch, ErrorBounds, Scalar};
use crate::options::{Backend, FlattenOptions, Mode, Strategy, Workload};
use crate::plan::{Cost, Host, check_count, check_range, vertex_limit};

/// For a GPU, subdivision shrinks a curve by about this factor at most. Past that the host would be
/// making as many pieces as the GPU makes segments.
const MAX_SHRINKING: f64 = 512.0;

/// A share of the tolerance too small to matter.
const HARMLESS_FRACTION: f64 = 1e-6;

/// The largest share of the spacing that a GPU's rounding error may take.
const SPACING_SHARE: f64 = 5e-4;

/// A short job has fewer vertices than this. By the estimate, a GPU never gains on so few.
const SHORT_VERTICES: u64 = 32_768;

/// How the vertices are placed.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Task {
    Segments(usize),
    /// The part of the caller's tolerance that is left for the back end.
    Tolerance(f64),
    Spacing(f64),
}

/// A checked job. The CPU can do any; a GPU can if the job was planned for one, or has a `cost`.
pub(crate) struct Job<'a> {
    pub batch: &'a Batch,
    pub options: &'a FlattenOptions,
    pub task: Task,
    /// The same paths in smaller curves, if the back end cannot take them as they are.
    pub subdivision: Option<Box<Subdivision>>,
    /// For spacing, the arc length of each of the [`pieces`](Self::pieces).
    pub lengths: Vec<f64>,
    /// `None` if the job is not for a GPU: it would need the curves subdivided, or gain nothing.
    pub cost: Option<Cost>,
    /// The tolerance or the segments that the caller asked for.
    asked: ErrorBounds,
}

impl<'a> Job<'a> {
    /// A job that is yet to be [planned](Self::plan). That is done in place, since moving a job would
    /// be much of the time of a short one.
    #[inline]
    pub fn new(batch: &'a Batch, options: &'a FlattenOptions) -> Self {
        let (task, asked, lengths) = (Task::Segments(1), ErrorBounds::default(), Vec::new());
        Self { batch, options, task, subdivision: None, lengths, cost: None, asked }
    }

    /// Plans for a result of type `T`. For [`Backend::Gpu`], curves are subdivided until `f32` is
    /// precise enough. `exceeds` estimates whether a request takes more segments than a limit,
    /// and `may_gain` whether a job of some cost might go to a GPU.
    #[inline]
    pub fn plan<T: Scalar>(
        &mut self,
        host: &Host,
        backend: Backend,
        exceeds: impl Fn(&FlattenRequest, u64) -> bool,
        may_gain: impl Fn(Cost) -> bool,
    ) -> Result<(), Error> {
        check_range::<T>(self.batch.stats().max_coordinate())?;
        match self.options.mode {
            Mode::Segments(steps) => self.plan_steps(steps)?,
            Mode::Spacing(spacing) => {
                self.plan_spacing(check_positive("spacing", spacing)?, host, backend)?
            }
            Mode::Tolerance(given) => {
                let tolerance =
                    given.unwrap_or_else(|| FlattenOptions::default_tolerance(self.batch));
                self.plan_tolerance::<T>(
                    check_positive("tolerance", tolerance)?,
                    backend,
                    exceeds,
                    may_gain,
                )?;
            }
        }
        if let Some(pieces) = &self.subdivision {
            check_range::<T>(pieces.batch.stats().max_coordinate())?;
        }
        Ok(())
    }

    /// What the result promises, if its vertices are computed with this unit roundoff.
    #[inline]
    pub fn bounds(&self, unit: f64) -> ErrorBounds {
        let Some(pieces) = &self.subdivision else { return ErrorBounds { unit, ..self.asked } };
        // A piece is at most twice its curve's radius across, and subdividing rounds too.
        let subdivision_error = pieces.error + unit * pieces.ill_conditioned_bound;
        ErrorBounds { unit: 2.0 * unit + 32.0 * UNIT_F64, subdivision_error, ..self.asked }
    }

    /// The curves that the back end works on.
    #[inline]
    pub fn pieces(&self) -> &Batch {
        self.subdivision.as_ref().map_or(self.batch, |pieces| &pieces.batch)
    }

    #[inline]
    pub fn request(&self, tolerance: f64) -> FlattenRequest<'_> {
        let asked = self.asked.tolerance.unwrap_or(tolerance);
        FlattenRequest { batch: self.pieces(), tolerance, asked, strategy: self.options.strategy }
    }

    /// How many vertices a path gets. For a tolerance it is an estimate.
    pub fn vertices(&self, path: usize) -> f64 {
        let curves = self.pieces().path_curves(path);
        1.0 + match self.task {
            Task::Segments(steps) => curves.len() as f64 * steps as f64,
            // A length that is a multiple of the spacing gets no further step for its rounding.
            Task::Spacing(spacing) => {
                (self.lengths[curves].iter().sum::<f64>() / spacing * (1.0 - 1e-10)).ceil().max(1.0)
            }
            Task::Tolerance(tolerance) => {
                let request = self.request(tolerance);
                curves.map(|index| request.estimated_segments(request.batch.curve_ref(index))).sum()
            }
        }
    }

    /// The end of the fewest first `paths` that have this many vertices, or else of them all.
    pub fn chunk_end(&self, mut paths: Range<usize>, mut vertices: f64) -> usize {
        let fills = |&path: &usize| {
            vertices -= self.vertices(path);
            vertices <= 0.0
        };
        paths.find(fills).map_or(paths.end, |last| last + 1)
    }

    fn plan_steps(&mut self, steps: u64) -> Result<(), Error> {
        self.task = Task::Segments(check_steps(steps)?);
        self.asked.segments = Some(steps);
        let batch = self.batch;
        let vertices = batch.curve_count() as f64 * steps as f64 + batch.path_count() as f64;
        let tabled = steps < MAX_TABLED_SAMPLES as u64;
        let workload = if tabled { Workload::Tabled } else { Workload::Evaluate };
        self.cost = Some(Cost::of_curves(batch, vertices, workload, 1.0));
        check_count(vertices, self.options.max_vertices)
    }

    #[inline(never)]
    fn plan_spacing(&mut self, spacing: f64, host: &Host, backend: Backend) -> Result<(), Error> {
        self.task = Task::Spacing(spacing);
        self.subdivision = Subdivision::of_ill_conditioned(self.batch)?.map(Box::new);
        self.lengths = host.arc_lengths(self.pieces());
        let vertices = (0..self.batch.path_count()).map(|path| self.vertices(path)).sum();
        check_count(vertices, self.options.max_vertices)?;
        let max_bound = spacing * SPACING_SHARE / UNIT_F32;
        let pieces = self.pieces();
        if (0..pieces.curve_count()).all(|i| pieces.curve_ref(i).rounding_bound() <= max_bound) {
            self.cost = Some(Cost::of_curves(pieces, vertices, Workload::Evaluate, 1.0));
        } else if backend == Backend::Gpu {
            self.subdivide(max_bound, None)?;
            self.lengths = host.arc_lengths(self.pieces());
        }
        Ok(())
    }

    #[inline(always)]
    fn plan_tolerance<T: Scalar>(
        &mut self,
        asked: f64,
        backend: Backend,
        exceeds: impl Fn(&FlattenRequest, u64) -> bool,
        may_gain: impl Fn(Cost) -> bool,
    ) -> Result<(), Error> {
        self.asked.tolerance = Some(asked);
        if self.batch.stats().ill_conditioned {
            self.subdivide(f64::INFINITY, Some(asked))?;
        }
        let rounding_bound = self.rounding_bound(asked, backend == Backend::Gpu);
        // The least tolerance that `f32` proves on the pieces as they are.
        let needed = |rounding_bound: f64| rounding_bound * (UNIT_F32 / F32_FRACTION);
        let gpu_floor = (backend == Backend::Gpu).then(|| needed(rounding_bound) / MAX_SHRINKING);
        let mut left = self.budget::<T>(asked, rounding_bound, gpu_floor)?;
        let (request, limit) = (self.request(left), vertex_limit(self.options.max_vertices));
        if !request.counts_fewer_vertices_than(limit as f64 / 2.0) && exceeds(&request, limit) {
            return Err(Error::TooManyVertices { limit });
        }
        let workload = match self.options.strategy {
            Strategy::Fewest => Workload::Fewest,
            Strategy::Fastest => Workload::Fastest,
        };
        let cost = || Cost::of_curves(self.pieces(), request.estimated_vertices(), workload, 1.0);
        // The bound for `f32` may take a pass over the curves, so it is found last.
        let is_for_gpu = match backend {
            Backend::Gpu => needed(rounding_bound) <= left,
            Backend::Auto => may_gain(cost()) && needed(self.rounding_bound(asked, true)) <= left,
            Backend::Cpu => false,
        };
        if is_for_gpu {
            self.cost = Some(cost());
        } else if backend == Backend::Gpu {
            self.subdivide(left * F32_FRACTION / UNIT_F32, Some(asked))?;
            left = self.budget::<T>(asked, self.pieces().rounding_bound(), Some(0.0))?;
        }
        self.task = Task::Tolerance(left);
        Ok(())
    }

    /// The largest rounding bound of the pieces, or a larger one that is too small to decide anything
    /// at this tolerance, on a GPU or on the CPU. The curves need not be read for that.
    #[inline(always)]
    fn rounding_bound(&self, asked: f64, on_gpu: bool) -> f64 {
        let harmless =
            if on_gpu { F32_FRACTION / UNIT_F32 / 2.0 } else { HARMLESS_FRACTION / UNIT_F64 };
        let ceiling = self.pieces().rounding_ceiling();
        if ceiling <= asked * harmless { ceiling } else { self.pieces().rounding_bound() }
    }

    #[inline(never)]
    fn subdivide(&mut self, rounding_bound: f64, tolerance: Option<f64>) -> Result<(), Error> {
        let criteria = Criteria { rounding_bound, tolerance };
        self.subdivision = Some(Box::new(Subdivision::new(self.batch, criteria)?));
        Ok(())
    }

    /// What is left of the tolerance once the host's rounding and that of storing a `T` are taken
    /// off. Fails if the rest is too little for `f64`, or less than `gpu_floor`.
    #[inline(always)]
    fn budget<T: Scalar>(
        &self,
        asked: f64,
        rounding_bound: f64,
        gpu_floor: Option<f64>,
    ) -> Result<f64, Error> {
        let spent = storing_error::<T>(self.pieces())
            + self.subdivision.as_ref().map_or(0.0, |it| it.error);
        let certifying = UNIT_F64 * rounding_bound;
        let (in_f64, in_f32) = (2.0 * (spent + certifying), spent + gpu_floor.unwrap_or(0.0));
        if asked < in_f64.max(in_f32) {
            // The depth of subdivision depends on the tolerance, so the suggestion gets a margin.
            let margin = if self.subdivision.is_some() || gpu_floor.is_some() { 4.0 } else { 1.0 };
            let arithmetic = if T::UNIT > UNIT_F64 || in_f32 > in_f64 { "f32" } else { "f64" };
            return Err(Error::tolerance_too_small(asked, in_f32.max(margin * in_f64), arithmetic));
        }
        Ok(asked - spent)
    }
}

/// What a [`Job`] would ask of the CPU, if the job is short and nothing is wrong with it: positions
/// alone, to a tolerance, on plane polynomial curves up to degree 3.
#[inline(always)]
pub(crate) fn short_request<'a, T: Scalar>(
    batch: &'a Batch,
    options: &FlattenOptions,
) -> Option<FlattenRequest<'a>> {
    let &FlattenOptions {
        mode: Mode::Tolerance(Some(asked)),
        strategy,
        parameters: false,
        tangents: false,
        curvature: false,
        max_vertices,
        view: None,
        budget: None,
    } = options
    else {
        return None;
    };
    if batch.dimension() != 2 || batch.is_rational() || batch.stats().degrees >> 4 != 0 {
        return None;
    }
    let spent = storing_error::<T>(batch);
    let request = FlattenRequest { batch, tolerance: asked - spent, asked, strategy };
    let is_provable = batch.stats().max_coordinate() <= T::LARGEST
        && asked >= 2.0 * (spent + UNIT_F64 * batch.rounding_ceiling())
        && asked <= f64::MAX;
    let most = SHORT_VERTICES.min(max_vertices / 2) as u32;
    (is_provable && request.has_fewer_vertices_than(most.into())).then_some(request)
}

/// Bounds the error of storing a vertex of `batch` as a `T`, and that of making its Bézier curves.
#[inline(always)]
fn storing_error<T: Scalar>(batch: &Batch) -> f64 {
    let (stats, root) = (batch.stats(), root_of_dimension(batch.dimension()));
    let largest =
        if T::UNIT > UNIT_F64 { stats.max_coordinate() } else { stats.max_curved_coordinate() };
    let storing = 2.0 * (T::UNIT * largest + T::MIN_NORMAL) * root;
    // Arcs and splines were rounded to Bézier curves at the size of their coordinates.
    storing + OF_CONVERSION * UNIT_F64 * stats.max_curved_coordinate() * root
}
