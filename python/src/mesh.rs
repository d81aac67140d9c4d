//! A mesh, with the names, colours and unit that it is saved with.

use std::path::PathBuf;

use casteljau::BrepMesh;
use casteljau::formats::{Drawing, MeshFormat, write_brep_mesh, write_mesh};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::arrays::view;
use crate::saving::write_to;
use crate::stored::{self, Annotations};
use crate::{names, workers};

#[derive(Serialize, Deserialize)]
pub enum Triangles {
    Whole(casteljau::Mesh),
    Bodies(BrepMesh),
}

/// The tolerance of a mesh, and what rounding to `f32` does to it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Promise {
    pub tolerance: f64,
    /// The part of the tolerance that the mesh has left unused.
    pub spare: f64,
    /// How far at most these two formats move a vertex.
    pub stl: f64,
    pub glb: f64,
}

#[pyclass(frozen, module = "casteljau._native")]
pub struct Mesh {
    triangles: Triangles,
    /// All copies of the bodies, as one mesh. It is empty for whole surfaces.
    placed: casteljau::Mesh,
    promise: Option<Promise>,
    /// It has annotations, and no geometry.
    drawing: Drawing,
}

impl Mesh {
    pub fn new(triangles: Triangles, promise: Option<Promise>, annotations: Annotations) -> Self {
        let placed = match &triangles {
            Triangles::Whole(_) => casteljau::Mesh::new(),
            Triangles::Bodies(bodies) => bodies.to_placed(),
        };
        Self { triangles, placed, promise, drawing: annotations.onto(Drawing::default()) }
    }

    fn all(&self) -> &casteljau::Mesh {
        match &self.triangles {
            Triangles::Whole(mesh) => mesh,
            Triangles::Bodies(_) => &self.placed,
        }
    }

    /// A warning, if the format's numbers take more of the tolerance than the mesh has left.
    fn rounding_warning(&self, format: MeshFormat) -> Option<String> {
        let promise = self.promise?;
        let rounding = match format {
            MeshFormat::Stl => promise.stl,
            MeshFormat::Glb => promise.glb,
            _ => 0.0,
        };
        (rounding > promise.spare).then(|| {
            format!(
                "the f32 numbers of {} move vertices by up to {rounding:.1e}, on top of the \
                 tolerance; obj and ply keep f64, and mesh(dtype='float32') allows for f32",
                format.extension()
            )
        })
    }
}

/// The arrays are flat.
#[pymethods]
impl Mesh {
    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        workers::run(py, |_| {
            let (triangles, promise, annotations) = stored::decode(bytes)?;
            Ok(Self::new(triangles, promise, annotations))
        })
    }

    fn to_bytes(&self, py: Python) -> PyResult<Vec<u8>> {
        workers::run_sized(py, self.all().vertex_count(), |_| {
            stored::encode(&(&self.triangles, self.promise, Annotations::of(&self.drawing)))
        })
    }

    #[getter]
    fn tolerance(&self) -> Option<f64> {
        self.promise.map(|promise| promise.tolerance)
    }

    #[getter]
    fn gap(&self) -> f64 {
        if let Triangles::Bodies(bodies) = &self.triangles { bodies.gap() } else { 0.0 }
    }

    fn open_edge_count(&self, py: Python) -> PyResult<usize> {
        workers::run(py, |_| match &self.triangles {
            Triangles::Whole(mesh) => Ok(mesh.open_edge_count()),
            Triangles::Bodies(bodies) => Ok(bodies.open_edge_count()),
        })
    }

    fn positions<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        view(this, |own| Some(own.all().positions().as_flattened()))
    }

    fn normals<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        view(this, |own| Some(own.all().normals().as_flattened()))
    }

    fn uvs<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        view(this, |own| Some(own.all().uvs().as_flattened()))
    }

    fn triangles<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        view(this, |own| Some(own.all().triangles().as_flattened()))
    }

    /// Writes it in this format to `path`, or else gives the bytes.
    fn write(&self, py: Python, format: &str, path: Option<PathBuf>) -> PyResult<Vec<u8>> {
        let formats = MeshFormat::ALL.iter().map(|format| (format.extension(), *format));
        let format = names::choose("the format", format, formats)?;
        workers::run(py, |tools| {
            tools.warnings.extend(self.rounding_warning(format));
            write_to(path.as_deref(), |out| match &self.triangles {
                Triangles::Whole(mesh) => write_mesh(out, format, &self.drawing, mesh),
                Triangles::Bodies(mesh) => write_brep_mesh(out, format, &self.drawing, mesh),
            })
        })
    }
}
