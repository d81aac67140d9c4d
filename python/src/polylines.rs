//! Flattens curves, and holds the polylines.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;

use casteljau::formats::{Drawing, PolylineEncoder, PolylineFormat};
use casteljau::{Batch, FlattenOptions, Scalar, Strategy};
use numpy::{Element, IntoPyArray};
use pyo3::prelude::*;
use serde::{Deserialize, Serialize};

use crate::arrays::view;
use crate::failure::{Failure, Result};
use crate::limits::Limits;
use crate::names;
use crate::saving::{Destination, write_to};
use crate::stored::{self, Annotations};
use crate::workers::{self, Tools, run_sized};

/// The arguments of `Curves.flatten`. At most one of the first three is given.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Flattening {
    tolerance: Option<f64>,
    segments: Option<u64>,
    spacing: Option<f64>,
    backend: String,
    strategy: String,
    parameters: bool,
    tangents: bool,
    curvature: bool,
    single: bool,
    limits: Limits,
}

impl Flattening {
    pub fn run(&self, tools: &mut Tools, drawing: &Arc<Drawing>) -> Result<Polylines> {
        let strategies = [("fewest", Strategy::Fewest), ("fastest", Strategy::Fastest)];
        // The points and the tangents while they grow, and the lists of parameters.
        let values = drawing.batch.dimension() * (2 + usize::from(self.tangents));
        let limit = self.limits.at(8 * values + 40);
        let (options, tolerance) = self.mode(drawing)?;
        let options = options
            .with_strategy(names::choose("strategy", &self.strategy, strategies)?)
            .with_parameters(self.parameters)
            .with_tangents(self.tangents)
            .with_curvature(self.curvature)
            .with_max_vertices(limit.vertices);
        let mut lines = match self.single {
            true => Lines::Single(casteljau::Polylines::new()),
            false => Lines::Double(casteljau::Polylines::new()),
        };
        tools.on(names::backend(&self.backend)?, |tessellator| {
            each!(&mut lines, it => tessellator.flatten_into(&drawing.batch, &options, it))
                .map_err(|error| limit.explain(error))
        })?;
        let tolerance = tolerance.or(each!(&lines, it => it.tolerance()));
        Ok(Polylines { lines, tolerance, drawing: Arc::clone(drawing) })
    }

    /// How the vertices are placed. If clips have cut the drawing, their error comes out of the tolerance,
    /// and the whole tolerance is given too.
    fn mode(&self, drawing: &Drawing) -> Result<(FlattenOptions, Option<f64>)> {
        let error = drawing.clip_error;
        let options = match (self.tolerance, self.segments, self.spacing) {
            (_, Some(segments), _) => FlattenOptions::segments(segments),
            (.., Some(spacing)) => FlattenOptions::spacing(spacing),
            (tolerance, ..) if error == 0.0 => {
                tolerance.map(FlattenOptions::tolerance).unwrap_or_default()
            }
            (Some(tolerance), ..) if tolerance < 2.0 * error => {
                let least = 2.1 * error;
                return Err(Failure::Value(format!(
                    "the tolerance {tolerance:e} is too small for the clips; the least is {least:.1e}"
                )));
            }
            (tolerance, ..) => {
                let default = || FlattenOptions::default_tolerance(&drawing.batch).max(2.0 * error);
                let whole = tolerance.unwrap_or_else(default);
                return Ok((FlattenOptions::tolerance(whole - error), Some(whole)));
            }
        };
        Ok((options, None))
    }
}

#[derive(Serialize, Deserialize)]
enum Lines {
    Double(casteljau::Polylines<f64>),
    Single(casteljau::Polylines<f32>),
}

/// Evaluates `$body` for the polylines of either type.
macro_rules! each {
    ($lines:expr, $it:ident => $body:expr) => {
        match $lines {
            Lines::Double($it) => $body,
            Lines::Single($it) => $body,
        }
    };
}
use each;

#[pyclass(frozen, module = "casteljau._native")]
pub struct Polylines {
    lines: Lines,
    #[pyo3(get)]
    tolerance: Option<f64>,
    /// The curves that were flattened. A writer takes the names, the unit and the page from them.
    drawing: Arc<Drawing>,
}

/// The arrays are flat.
#[pymethods]
impl Polylines {
    #[staticmethod]
    fn from_bytes(py: Python, bytes: &[u8]) -> PyResult<Self> {
        run_sized(py, bytes.len(), |_| {
            let (lines, tolerance, batch, annotations): (_, _, Batch, Annotations) =
                stored::decode(bytes)?;
            Ok(Self { lines, tolerance, drawing: annotations.onto(Drawing::new(batch)).into() })
        })
    }

    fn to_bytes(&self, py: Python) -> PyResult<Vec<u8>> {
        run_sized(py, each!(&self.lines, it => it.vertex_count()), |_| {
            let Self { lines, tolerance, drawing } = self;
            stored::encode(&(lines, tolerance, &drawing.batch, Annotations::of(drawing)))
        })
    }

    #[getter]
    fn dimension(&self) -> usize {
        self.drawing.batch.dimension()
    }

    #[getter]
    fn y_down(&self) -> bool {
        self.drawing.y_down
    }

    fn points<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        Self::values(this, |it| Some(it.points()), |it| Some(it.points()))
    }

    fn tangents<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        Self::values(this, |it| it.tangents(), |it| it.tangents())
    }

    fn curvature<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        Self::values(this, |it| it.curvature(), |it| it.curvature())
    }

    fn parameters<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        Self::values(this, |it| it.parameters(), |it| it.parameters())
    }

    fn offsets<'py>(this: &Bound<'py, Self>) -> Option<Bound<'py, PyAny>> {
        view(this, |own| {
            Some(bytemuck::cast_slice::<_, isize>(each!(&own.lines, it => it.offsets())))
        })
    }

    fn closed<'py>(&self, py: Python<'py>) -> Bound<'py, PyAny> {
        let flags = each!(&self.lines, it => Vec::from_iter(it.iter().map(|line| line.closed)));
        flags.into_pyarray(py).into_any()
    }

    /// Writes them in this format to `path`, or else gives the bytes.
    fn write(&self, py: Python, format: &str, path: Option<PathBuf>) -> PyResult<Vec<u8>> {
        let formats = PolylineFormat::ALL.iter().map(|format| (format.name(), *format));
        let format = names::choose("the format", format, formats)?;
        workers::run(py, |tools| {
            write_to(path.as_deref(), |out| {
                tools.warnings = each!(&self.lines, it => self.encode(out, format, it))?;
                Ok(())
            })
        })
    }
}

/// Picks one list of values for each vertex, if the polylines have it.
type Pick<T, Value> = for<'a> fn(&'a casteljau::Polylines<T>) -> Option<&'a [Value]>;

impl Polylines {
    /// An array over the list that `double` or `single` picks, as the polylines' type is.
    fn values<'py, A: Element, B: Element>(
        this: &Bound<'py, Self>,
        double: Pick<f64, A>,
        single: Pick<f32, B>,
    ) -> Option<Bound<'py, PyAny>> {
        let as_double = view(this, |own| match &own.lines {
            Lines::Double(lines) => double(lines),
            Lines::Single(_) => None,
        });
        as_double.or_else(|| {
            view(this, |own| match &own.lines {
                Lines::Double(_) => None,
                Lines::Single(lines) => single(lines),
            })
        })
    }

    /// Writes a file, and tells what its format could not hold.
    fn encode<T: Scalar>(
        &self,
        out: &mut dyn Destination,
        format: PolylineFormat,
        lines: &casteljau::Polylines<T>,
    ) -> io::Result<Vec<String>> {
        let mut encoder = PolylineEncoder::seekable(out, format, &self.drawing);
        encoder.write(lines)?;
        encoder.finish()
    }
}
