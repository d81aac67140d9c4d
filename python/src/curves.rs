//! A batch of curves, with what its file says about it.

use std::sync::Arc;

use casteljau::formats::Drawing;
use casteljau::{
    Backend, Batch, EvaluateOptions, Nurbs, Parameters, Samples, Scalar, SplineOptions,
};
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::arrays::{Numbers, Target, points_of};
use crate::failure::{Failure, Result};
use crate::polylines::{Flattening, Polylines};
use crate::stored::{self, Annotations};
use crate::workers::{self, Tools};

type Column<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "casteljau._native")]
pub struct Curves {
    drawing: Arc<Drawing>,
}

impl From<Drawing> for Curves {
    fn from(drawing: Drawing) -> Self {
        Self { drawing: drawing.into() }
    }
}

#[pymethods]
impl Curves {
    /// Bézier curves from their control points, of shape (points, dimension). `runs` holds pairs: so many
    /// curves in a row have so many points each.
    #[staticmethod]
    fn bezier(
        py: Python,
        points: Numbers,
        weights: Option<Numbers>,
        runs: Vec<(usize, usize)>,
    ) -> PyResult<Self> {
        let (dimension, mut coordinates) = (dimension_of(&points), points.as_slice()?);
        let mut weights = weights.as_ref().map(Numbers::as_slice).transpose()?;
        // Copying takes one thread, and far less time for each number than other jobs.
        workers::run_sized(py, coordinates.len() / 128, move |_| {
            let mut batch = Batch::new(dimension)?;
            for (curves, count) in runs {
                let degree = count.checked_sub(1).ok_or_else(|| {
                    let curve = batch.curve_count();
                    Failure::Value(format!("curve {curve}: there are no control points"))
                })?;
                let own = coordinates.split_off(..curves * count * dimension).unwrap_or_default();
                match weights.as_mut().and_then(|weights| weights.split_off(..curves * count)) {
                    Some(weights) => batch.push_rational_array(degree, own, weights),
                    None => batch.push_array(degree, own),
                }?;
            }
            Ok(Drawing::new(batch).into())
        })
    }

    #[staticmethod]
    fn nurbs(
        py: Python,
        points: Numbers,
        knots: Numbers,
        weights: Option<Numbers>,
    ) -> PyResult<Self> {
        let (dimension, coordinates) = (dimension_of(&points), points.as_slice()?);
        let weights = weights.as_ref().map(Numbers::as_slice).transpose()?;
        let knots = knots.as_slice()?;
        workers::run_sized(py, coordinates.len(), |_| {
            let (batch, points) = (Batch::new(dimension)?, points_of(coordinates, dimension));
            let spline = match weights {
                Some(weights) => Nurbs::rational(&points, weights, knots),
                None => Nurbs::new(&points, knots),
            };
            Self::of_spline(batch, &spline?)
        })
    }

    #[staticmethod]
    fn through(py: Python, points: Numbers, closed: bool) -> PyResult<Self> {
        let (dimension, coordinates) = (dimension_of(&points), points.as_slice()?);
        workers::run_sized(py, coordinates.len(), |_| {
            let (batch, points) = (Batch::new(dimension)?, points_of(coordinates, dimension));
            let options = SplineOptions::default().with_closed(closed);
            Self::of_spline(batch, &Nurbs::through(&points, &options)?)
        })
    }

    #[staticmethod]
    fn from_svg_path(py: Python, data: &str) -> PyResult<Self> {
        workers::run_sized(py, data.len(), |tools| {
            let mut drawing = casteljau::formats::read_svg_path(data)?;
            tools.warnings.append(&mut drawing.warnings);
            Ok(drawing.into())
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        workers::run_sized(py, bytes.len(), |_| {
            let (batch, annotations): (Batch, Annotations) = stored::decode(bytes)?;
            Ok(annotations.onto(Drawing::new(batch)).into())
        })
    }

    fn to_bytes(&self, py: Python) -> PyResult<Vec<u8>> {
        workers::run_sized(py, self.curve_count(), |_| {
            stored::encode(&(&self.drawing.batch, Annotations::of(&self.drawing)))
        })
    }

    #[getter]
    fn path_count(&self) -> usize {
        self.drawing.batch.path_count()
    }

    #[getter]
    fn curve_count(&self) -> usize {
        self.drawing.batch.curve_count()
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.drawing.batch.dimension()
    }

    fn flatten(&self, py: Python, options: Flattening) -> PyResult<Polylines> {
        workers::run(py, |tools| options.run(tools, &self.drawing))
    }

    /// Fills `target`, of shape (paths, parameters, dimension), with the points.
    fn evaluate(&self, py: Python, parameters: Numbers, target: Target) -> PyResult<()> {
        let options = EvaluateOptions::new(Parameters::PathShared(parameters.as_slice()?));
        match target {
            Target::Double(mut array) => self.fill(py, &options, array.as_slice_mut()?),
            Target::Single(mut array) => self.fill(py, &options, array.as_slice_mut()?),
        }
    }

    /// The first or the `second` derivatives, flat, in `f32` if `single`.
    fn differentiate<'py>(
        &self,
        py: Python<'py>,
        parameters: PyReadonlyArray1<f64>,
        second: bool,
        single: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        match single {
            true => self.derivatives::<f32>(py, parameters.as_slice()?, second),
            false => self.derivatives::<f64>(py, parameters.as_slice()?, second),
        }
    }

    fn lengths<'py>(&self, py: Python<'py>) -> PyResult<Column<'py, f64>> {
        let measure = |tools: &mut Tools| {
            tools.on(Backend::Cpu, |tessellator| Ok(tessellator.lengths(&self.drawing.batch)?))
        };
        Ok(workers::run(py, measure)?.into_pyarray(py))
    }

    /// The least and then the greatest corner of each path's box, flat.
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Column<'py, f64>> {
        let batch = &self.drawing.batch;
        let corners = workers::run(py, |_| {
            let boxes = (0..batch.path_count()).filter_map(|path| batch.path_bounds(path));
            Ok(Vec::from_iter(boxes.flat_map(|it| it.min.into_iter().chain(it.max))))
        });
        Ok(corners?.into_pyarray(py))
    }

    /// The first and the last parameter of each path, flat.
    fn domains<'py>(&self, py: Python<'py>) -> Column<'py, f64> {
        let batch = &self.drawing.batch;
        let domains = (0..batch.path_count()).filter_map(|path| batch.path_domain(path));
        py.detach(|| Vec::from_iter(domains.flat_map(|it| [*it.start(), *it.end()])))
            .into_pyarray(py)
    }

    /// The path, the parameter and the distance for each of `points`, of shape (points, dimension).
    fn nearest<'py>(
        &self,
        py: Python<'py>,
        points: Numbers,
    ) -> PyResult<(Column<'py, i64>, Column<'py, f64>, Column<'py, f64>)> {
        let (dimension, coordinates) = (dimension_of(&points), points.as_slice()?);
        let (paths, parameters, distances): (Vec<_>, Vec<_>, Vec<_>) = workers::run(py, |tools| {
            let (batch, points) = (&self.drawing.batch, points_of(coordinates, dimension));
            let found = tools.on(Backend::Cpu, |it| Ok(it.nearest(batch, &points)?))?;
            Ok(found.into_iter().map(|it| (it.path as i64, it.parameter, it.distance)).collect())
        })?;
        Ok((paths.into_pyarray(py), parameters.into_pyarray(py), distances.into_pyarray(py)))
    }
}

impl Curves {
    fn of_spline(mut batch: Batch, spline: &Nurbs) -> Result<Self> {
        batch.push_nurbs(spline)?;
        Ok(Drawing::new(batch).into())
    }

    fn fill<T: Scalar>(
        &self,
        py: Python,
        options: &EvaluateOptions,
        points: &mut [T],
    ) -> PyResult<()> {
        workers::run_sized(py, points.len(), |tools| {
            let batch = &self.drawing.batch;
            tools.on(Backend::Cpu, |it| Ok(it.evaluate_into_slice(batch, options, points)?))
        })
    }

    fn derivatives<'py, T: Scalar + Element>(
        &self,
        py: Python<'py>,
        parameters: &[f64],
        second: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (batch, mut samples) = (&self.drawing.batch, Samples::<T>::new());
        let options =
            EvaluateOptions::new(Parameters::PathShared(parameters)).with_derivatives(true);
        let numbers = parameters.len().saturating_mul(batch.path_count() * batch.dimension());
        let derivatives = workers::run_sized(py, numbers, |tools| {
            tools.on(Backend::Cpu, |it| Ok(it.evaluate_into(batch, &options, &mut samples)?))?;
            let [first_ones, second_ones] = samples.into_derivatives().unwrap_or_default();
            Ok(if second { second_ones } else { first_ones })
        });
        Ok(derivatives?.into_pyarray(py).into_any())
    }
}

fn dimension_of(points: &Numbers) -> usize {
    points.shape().last().copied().unwrap_or(0)
}
