//! Options for flattening and evaluating curves.

use super::{DEFAULT_PIXELS, MAX_VERTICES};
use crate::error::{Error, check_positive, check_steps};
use crate::geometry::{Batch, CurveParameter, View};

/// How vertices are placed to keep a tolerance. Both ways prove it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Strategy {
    /// By curvature, for close to the fewest segments possible.
    #[default]
    Fewest,
    /// In equal parameter steps, counted by Wang's formula: less work, more segments.
    Fastest,
}

/// What decides where vertices go: one variant for each [`FlattenOptions`] constructor.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum Mode {
    /// `None` takes the tolerance from the size of the batch.
    Tolerance(Option<f64>),
    Segments(u64),
    Spacing(f64),
}

/// How [`Tessellator::flatten`](crate::Tessellator::flatten) turns paths into polylines.
///
/// The default keeps the [`default_tolerance`](Self::default_tolerance) with the fewest segments.
/// Values are checked when the options are used.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct FlattenOptions {
    pub(crate) mode: Mode,
    pub(crate) strategy: Strategy,
    pub(crate) parameters: bool,
    pub(crate) tangents: bool,
    pub(crate) curvature: bool,
    pub(crate) max_vertices: u64,
    pub(crate) view: Option<View>,
    pub(crate) budget: Option<u64>,
}

impl Default for FlattenOptions {
    fn default() -> Self {
        Self {
            mode: Mode::Tolerance(None),
            strategy: Strategy::default(),
            parameters: false,
            tangents: false,
            curvature: false,
            max_vertices: MAX_VERTICES,
            view: None,
            budget: None,
        }
    }
}

impl FlattenOptions {
    /// No point of a curve is further than `tolerance` from its polyline, nor the reverse.
    pub fn tolerance(tolerance: f64) -> Self {
        Self { mode: Mode::Tolerance(Some(tolerance)), ..Self::default() }
    }

    /// This many equal parameter steps on every Bézier curve or knot span, straight ones too.
    pub fn segments(segments: u64) -> Self {
        Self { mode: Mode::Segments(segments), ..Self::default() }
    }

    /// Each path in ⌈length / `spacing`⌉ steps of equal arc length, to 0.1 %.
    pub fn spacing(spacing: f64) -> Self {
        Self { mode: Mode::Spacing(spacing), ..Self::default() }
    }

    /// 10⁻⁴ of the diagonal of the batch's bounding box, or of 1 where that is zero.
    pub fn default_tolerance(batch: &Batch) -> f64 {
        let diagonal = batch.bounds().map_or(0.0, |bounds| bounds.diagonal());
        (1e-4 * if diagonal > 0.0 { diagonal } else { 1.0 }).max(f64::MIN_POSITIVE)
    }

    /// How the vertices are placed to keep a tolerance.
    #[must_use]
    pub fn with_strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// Whether to give [`Polylines::parameters`](crate::Polylines::parameters).
    #[must_use]
    pub fn with_parameters(self, parameters: bool) -> Self {
        Self { parameters, ..self }
    }

    /// Whether to give [`Polylines::tangents`](crate::Polylines::tangents).
    #[must_use]
    pub fn with_tangents(self, tangents: bool) -> Self {
        Self { tangents, ..self }
    }

    /// Whether to give [`Polylines::curvature`](crate::Polylines::curvature).
    #[must_use]
    pub fn with_curvature(self, curvature: bool) -> Self {
        Self { curvature, ..self }
    }

    /// Keeps the tolerance in pixels under this camera, 0.5 unless one is given. The shaders then do
    /// all the work, and what is out of view may be as coarse as one segment a curve. In a frame,
    /// [`GpuFlattener::set_view`](crate::GpuFlattener::set_view) moves the camera.
    ///
    /// The curves have at most three dimensions, and get positions alone. Both strategies place the
    /// vertices as [`Strategy::Fewest`] does.
    #[must_use]
    pub fn with_view(self, view: View) -> Self {
        Self { view: Some(view), ..self }
    }

    /// Gives a [`GpuFlattener`](crate::GpuFlattener) buffers for this many vertices. A frame that
    /// needs more is drawn whole but coarser, and its report
    /// [says by how much](crate::FrameReport::coarsening). A [`Tessellator`](crate::Tessellator)
    /// always keeps the tolerance, so it refuses a budget.
    #[must_use]
    pub fn with_budget(self, vertices: u64) -> Self {
        Self { budget: Some(vertices), ..self }
    }

    /// Refuses a job of more vertices than this before it takes their memory. The default is
    /// 500 million.
    #[must_use]
    pub fn with_max_vertices(self, max_vertices: u64) -> Self {
        Self { max_vertices, ..self }
    }

    /// The tolerance of a job with a view, on curves of this dimension. Refuses any other job.
    pub(crate) fn pixels(&self, dimension: usize) -> Result<f64, Error> {
        let problem = match self.mode {
            _ if dimension > 3 => format!("shows curves of up to 3 dimensions, not {dimension}"),
            _ if self.parameters || self.tangents || self.curvature => {
                "cannot be combined with parameters, tangents or curvature".into()
            }
            Mode::Tolerance(given) => {
                return check_positive("tolerance", given.unwrap_or(DEFAULT_PIXELS));
            }
            _ => "takes a tolerance in pixels, not segments or a spacing".into(),
        };
        Err(Error::argument("view", problem))
    }
}

/// Where [`Tessellator::evaluate`](crate::Tessellator::evaluate) evaluates a batch.
///
/// The first three variants address Bézier curves: every t lies from 0 to 1, and curves are counted
/// across paths. The `Path` variants address paths by their [own parameter](Batch::path_domain),
/// which is what [`Polylines::parameters`](crate::Polylines::parameters) holds. Derivatives are then
/// by that parameter, and at a joint they are those of the curve that begins there.
///
/// ```
/// use casteljau::{Batch, EvaluateOptions, Nurbs, Parameters, Tessellator};
///
/// let mut batch = Batch::new(2)?;
/// batch.push_nurbs(&Nurbs::new(&[(0, 0), (4, 0), (4, 4)], &[0.0, 0.0, 2.0, 10.0, 10.0])?)?;
/// let options = EvaluateOptions::new(Parameters::PathShared(&[1.0, 6.0])).with_derivatives(true);
/// let samples = Tessellator::new()?.evaluate(&batch, &options)?;
/// assert_eq!(samples.points(), [2.0, 0.0, 4.0, 2.0]);
/// assert_eq!(samples.derivatives(), Some(&[2.0, 0.0, 0.0, 0.5][..]));
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Parameters<'a> {
    /// This many equal steps on every curve, which gives one point more.
    Segments(u64),
    /// These values of t on every curve.
    Shared(&'a [f64]),
    /// These (curve, t) pairs, in any order.
    Pairs(&'a [(usize, f64)]),
    /// These parameters on every path. They must lie in the domain of each.
    PathShared(&'a [f64]),
    /// These (path, parameter) pairs, in any order.
    PathPairs(&'a [(usize, f64)]),
}

impl Parameters<'_> {
    /// How many points they give on `batch`, or `usize::MAX` if more.
    pub(crate) fn count(self, batch: &Batch) -> usize {
        let (each, items) = match self {
            Self::Segments(steps) => (
                usize::try_from(steps).unwrap_or(usize::MAX).saturating_add(1),
                batch.curve_count(),
            ),
            Self::Shared(list) => (list.len(), batch.curve_count()),
            Self::PathShared(list) => (list.len(), batch.path_count()),
            Self::Pairs(list) | Self::PathPairs(list) => (list.len(), 1),
        };
        each.saturating_mul(items)
    }

    /// The curve and t of the point of this index, which is below the [count](Self::count).
    #[inline]
    pub(crate) fn locate(self, batch: &Batch, point: usize) -> CurveParameter {
        match self {
            Self::Segments(steps) => {
                let each = steps as usize + 1;
                CurveParameter::step(point / each, point % each, each - 1)
            }
            Self::Shared(list) => CurveParameter::new(point / list.len(), list[point % list.len()]),
            Self::Pairs(list) => CurveParameter::new(list[point].0, list[point].1),
            Self::PathShared(list) => {
                batch.path_parameters(point / list.len()).locate(list[point % list.len()])
            }
            Self::PathPairs(list) => batch.path_parameters(list[point].0).locate(list[point].1),
        }
    }

    /// Refuses zero steps, a curve or a path that `batch` does not have, and a parameter outside it.
    pub(crate) fn check(self, batch: &Batch) -> Result<(), Error> {
        let count = batch.curve_count();
        let check = |index: usize, curve: Option<usize>, t: f64| {
            let problem = match curve {
                _ if !(0.0..=1.0).contains(&t) => {
                    format!("must be from 0 to 1, but number {index} is {t}")
                }
                Some(curve) if curve >= count => {
                    format!("name curve {curve} in pair {index}, but there are {count} curves")
                }
                _ => return Ok(()),
            };
            Err(Error::argument("parameters", problem))
        };
        let check_on_path = |index: usize, path: usize, parameter: f64| {
            let problem = |fault| format!("are wrong at number {index}: {fault}");
            let checked = batch.check_parameter(path, parameter);
            checked.map_err(|fault| Error::argument("parameters", problem(fault)))
        };
        match self {
            Self::PathShared(list) => {
                // The least and the greatest decide. In the total order a NaN is one of them.
                let order = |a: &usize, b: &usize| list[*a].total_cmp(&list[*b]);
                let extremes = [(0..list.len()).min_by(order), (0..list.len()).max_by(order)];
                (0..batch.path_count()).try_for_each(|path| {
                    extremes.iter().flatten().try_for_each(|&i| check_on_path(i, path, list[i]))
                })
            }
            Self::PathPairs(list) => {
                (0..).zip(list).try_for_each(|(i, pair)| check_on_path(i, pair.0, pair.1))
            }
            Self::Segments(steps) => check_steps(steps).map(drop),
            Self::Shared(list) => (0..).zip(list).try_for_each(|(i, &t)| check(i, None, t)),
            Self::Pairs(list) => (0..).zip(list).try_for_each(|(i, p)| check(i, Some(p.0), p.1)),
        }
    }
}

/// What [`Tessellator::evaluate`](crate::Tessellator::evaluate) gives, and where.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct EvaluateOptions<'a> {
    pub(crate) parameters: Parameters<'a>,
    pub(crate) derivatives: bool,
    pub(crate) max_vertices: u64,
}

impl<'a> EvaluateOptions<'a> {
    /// The positions at these parameters.
    pub fn new(parameters: Parameters<'a>) -> Self {
        Self { parameters, derivatives: false, max_vertices: MAX_VERTICES }
    }

    /// Whether to give the first and second derivatives too.
    #[must_use]
    pub fn with_derivatives(self, derivatives: bool) -> Self {
        Self { derivatives, ..self }
    }

    /// Refuses a job of more points than this before it takes their memory. The default is
    /// 500 million.
    #[must_use]
    pub fn with_max_vertices(self, max_vertices: u64) -> Self {
        Self { max_vertices, ..self }
    }
}
