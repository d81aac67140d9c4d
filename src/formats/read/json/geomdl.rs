//! Reads the JSON of geomdl (NURBS-Python, `exchange.export_json`), but for sampling and display.

use serde::Deserialize;
use serde_json::Value;

use super::array::Array;
use super::{Document, Kind};
use crate::formats::read::net::{ControlNet, Weights};
use crate::formats::{Drawing, quoted};
use crate::geometry::{Batch, Trim};

#[derive(Deserialize)]
#[serde(expecting = "geomdl's object with `type` and `data`")]
pub(super) struct Shape {
    r#type: String,
    data: Vec<Spline>,
}

#[derive(Deserialize)]
#[serde(expecting = "geomdl's object for a spline")]
struct Spline {
    control_points: ControlPoints,
    degree: Option<usize>,
    degree_u: Option<usize>,
    degree_v: Option<usize>,
    knotvector: Option<Vec<f64>>,
    knotvector_u: Option<Vec<f64>>,
    knotvector_v: Option<Vec<f64>>,
    size_u: Option<usize>,
    size_v: Option<usize>,
    trims: Option<Trims>,
    name: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `points`")]
struct ControlPoints {
    points: Array,
    weights: Option<Vec<f64>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected `trims` as a list, or as an object with `data`")]
enum Trims {
    Listed(Vec<Value>),
    Counted { data: Vec<Value> },
}

impl Shape {
    pub fn add_to(self, document: &mut Document) -> Result<(), String> {
        let kind = match self.r#type.as_str() {
            "curve" => Kind::Curve,
            "surface" => Kind::Surface,
            other => return Err(format!("a shape of type {} is not read", quoted(other))),
        };
        for (index, mut spline) in self.data.into_iter().enumerate() {
            document.item = Some((kind, index));
            let mut limit = document.mesh_limit;
            if let (Some(Trims::Listed(data) | Trims::Counted { data }), Kind::Surface) =
                (spline.trims.take(), kind)
            {
                // Trims that are ignored are only counted.
                let read = |(index, trim): (usize, &Value)| match document.ignore_trims {
                    true => Ok((Drawing::default().batch, Trim::Cut)),
                    false => trim_loop(trim).map_err(|cause| format!("trim {index}: {cause}")),
                };
                let loops = data.iter().enumerate().map(read).collect::<Result<_, String>>()?;
                limit = document.expect_surface(loops);
            }
            spline.add_to(&mut document.drawing, kind, limit)?;
        }
        Ok(())
    }
}

/// A loop cuts away its inside, unless it is `reversed`, or in older files has a `sense`.
fn trim_loop(trim: &Value) -> Result<(Batch, Trim), String> {
    let flag = trim.get("reversed").or(trim.get("sense"));
    let keeps = flag.is_some_and(|flag| {
        flag.as_bool().unwrap_or_else(|| flag.as_f64().is_some_and(|it| it != 0.0))
    });
    let mut curves = Drawing::default();
    add_trim_curves(trim, &mut curves)?;
    // geomdl keeps a third coordinate where a curve was given one.
    let flat = curves.batch.scaled(&[1.0; 2]).map_err(|error| error.to_string())?;
    Ok((flat, if keeps { Trim::Keep } else { Trim::Cut }))
}

/// Adds a spline, a polygon or a container of those. The parser has limited how deep containers nest.
fn add_trim_curves(trim: &Value, curves: &mut Drawing) -> Result<(), String> {
    match trim["type"].as_str().unwrap_or("spline") {
        "container" => {
            let parts = trim["data"].as_array().ok_or("a container has no `data`")?;
            parts.iter().try_for_each(|part| add_trim_curves(part, curves))
        }
        "freeform" => {
            let points =
                Array::deserialize(&trim["points"]).map_err(|error| error.to_string())?.points()?;
            let knots: Vec<f64> = (0..points.count() + 2)
                .map(|at| at.clamp(1, points.count().max(1)) as f64)
                .collect();
            curves.add_curve(&ControlNet::new(points), Some(&knots))
        }
        "spline" => Spline::deserialize(trim).map_err(|error| error.to_string())?.add_to(
            curves,
            Kind::Curve,
            None,
        ),
        other => Err(format!("a trim of type {} is not read", quoted(other))),
    }
}

impl Spline {
    fn add_to(self, drawing: &mut Drawing, kind: Kind, limit: Option<u64>) -> Result<(), String> {
        let ControlPoints { points, weights } = self.control_points;
        let weights = weights.map_or(Weights::None, Weights::Listed);
        let net = ControlNet { points: points.points()?, weights, name: self.name.map(Into::into) };
        match kind {
            Kind::Curve => {
                let count = Some(net.points.count());
                let (_, knots) = direction("", count, self.degree, self.knotvector)?;
                drawing.add_curve(&net, Some(&knots))
            }
            Kind::Surface => {
                let (m, u) = direction("_u", self.size_u, self.degree_u, self.knotvector_u)?;
                let (n, v) = direction("_v", self.size_v, self.degree_v, self.knotvector_v)?;
                drawing.add_surface(&net, [m, n], Some([&u, &v]), limit)
            }
        }
    }
}

/// Checks and returns the point count and knots of one direction, whose keys end with `suffix`.
fn direction(
    suffix: &str,
    size: Option<usize>,
    degree: Option<usize>,
    knots: Option<Vec<f64>>,
) -> Result<(usize, Vec<f64>), String> {
    let missing = |key| format!("the key `{key}{suffix}` is missing");
    let size = size.ok_or_else(|| missing("size"))?;
    let degree = degree.ok_or_else(|| missing("degree"))?;
    let knots = knots.ok_or_else(|| missing("knotvector"))?;
    let (found, expected) = (knots.len(), size.saturating_add(degree).saturating_add(1));
    if found != expected {
        return Err(format!(
            "`knotvector{suffix}` has {found} knots, but {size} points of degree {degree} take {expected}"
        ));
    }
    Ok((size, knots))
}
