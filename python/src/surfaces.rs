//! Whole surfaces, the solids of a file, or a drawing that is to be filled.

use casteljau::formats::Drawing;
use casteljau::{Backend, GridOptions, NurbsSurface, Patch, Scalar, SurfaceBatch, SurfaceError};
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use crate::arrays::{Numbers, Target};
use crate::failure::{Failure, Result};
use crate::mesh::Mesh;
use crate::meshing::Meshing;
use crate::stored::{self, Annotations};
use crate::workers;

/// Which part of a drawing is meshed.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    /// Its `surfaces`, which have no trims.
    Whole,
    /// Its `brep`.
    Bodies,
    /// The area within its curves, extruded if there is a height. That is found for each tolerance.
    Filled { height: Option<f64> },
}

#[pyclass(frozen, module = "casteljau._native")]
pub struct Surfaces {
    pub drawing: Drawing,
    pub shape: Shape,
}

#[pymethods]
impl Surfaces {
    /// Bézier patches that each have `counts` control points.
    #[staticmethod]
    fn bezier(
        py: Python,
        counts: [usize; 2],
        points: Numbers,
        weights: Option<Numbers>,
    ) -> PyResult<Self> {
        let (points, size) = (points.as_slice()?.as_chunks::<3>().0, counts[0] * counts[1]);
        let weights = weights.as_ref().map(Numbers::as_slice).transpose()?;
        workers::run_sized(py, 3 * points.len(), |_| {
            let patches = points.chunks_exact(size.max(1)).enumerate().map(|(index, net)| {
                let patch = match weights.and_then(|all| all.get(index * size..(index + 1) * size))
                {
                    Some(weights) => Patch::rational(counts, net, weights),
                    None => Patch::new(counts, net),
                };
                patch.map_err(|fault| Failure::Value(format!("surface {index}: {fault}")))
            });
            patches.collect::<Result<_>>().map(Self::whole)
        })
    }

    #[staticmethod]
    fn nurbs(
        py: Python,
        counts: [usize; 2],
        points: Numbers,
        knots: [Vec<f64>; 2],
        weights: Option<Numbers>,
    ) -> PyResult<Self> {
        let (points, knots) = (points.as_slice()?.as_chunks::<3>().0, [&knots[0][..], &knots[1]]);
        let weights = weights.as_ref().map(Numbers::as_slice).transpose()?;
        workers::run(py, |_| {
            let spline = match weights {
                Some(weights) => NurbsSurface::rational(counts, points, weights, knots),
                None => NurbsSurface::new(counts, points, knots),
            };
            let mut batch = SurfaceBatch::new();
            batch.push_nurbs(&spline?).map_err(|SurfaceError { fault, .. }| fault)?;
            Ok(Self::whole(batch))
        })
    }

    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        workers::run_sized(py, bytes.len(), |_| {
            let (batch, annotations): (_, Annotations) = stored::decode(bytes)?;
            Ok(Self { drawing: annotations.onto(Self::whole(batch).drawing), shape: Shape::Whole })
        })
    }

    /// Only for whole surfaces. The others are stored as their file.
    fn to_bytes(&self, py: Python) -> PyResult<Vec<u8>> {
        let batch = self.batch()?;
        workers::run_sized(py, batch.patch_count(), |_| {
            stored::encode(&(batch, Annotations::of(&self.drawing)))
        })
    }

    #[getter]
    fn is_whole(&self) -> bool {
        self.shape == Shape::Whole
    }

    /// How many surfaces or placed faces there are. A filled drawing is one face.
    #[getter]
    fn count(&self) -> usize {
        match self.shape {
            Shape::Whole => self.drawing.surfaces.surface_count(),
            Shape::Bodies => self.drawing.brep.placed_face_count(),
            Shape::Filled { .. } => 1,
        }
    }

    /// The first and the last u, and then v, of each surface, flat.
    fn domains<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let ends = self.batch()?.domains().flatten().flat_map(|it| [*it.start(), *it.end()]);
        Ok(Vec::from_iter(ends).into_pyarray(py))
    }

    /// Fills `target`, of shape (surfaces, u, v, 3).
    fn evaluate(&self, py: Python, u: Numbers, v: Numbers, target: Target) -> PyResult<()> {
        let options = GridOptions::new(u.as_slice()?, v.as_slice()?);
        match target {
            Target::Double(mut array) => self.fill(py, &options, array.as_slice_mut()?),
            Target::Single(mut array) => self.fill(py, &options, array.as_slice_mut()?),
        }
    }

    fn mesh(&self, py: Python, options: Meshing) -> PyResult<Mesh> {
        workers::run(py, |tools| options.run(tools, self))
    }
}

impl Surfaces {
    fn whole(batch: SurfaceBatch) -> Self {
        let mut drawing = Drawing::default();
        drawing.surfaces = batch;
        Self { drawing, shape: Shape::Whole }
    }

    fn batch(&self) -> Result<&SurfaceBatch> {
        let cause = "trims, solids and fills have no grid of parameters, and can only be meshed; \
                     ignore_trims=True reads the trimmed surfaces of a JSON file whole";
        self.is_whole().then_some(&self.drawing.surfaces).ok_or_else(|| Failure::value(cause))
    }

    fn fill<T: Scalar>(&self, py: Python, options: &GridOptions, values: &mut [T]) -> PyResult<()> {
        let batch = self.batch()?;
        workers::run_sized(py, values.len(), |tools| {
            let points = values.as_chunks_mut().0;
            tools.on(Backend::Cpu, |it| Ok(it.evaluate_grid_into_slice(batch, options, points)?))
        })
    }
}
