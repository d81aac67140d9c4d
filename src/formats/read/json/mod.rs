//! Reads JSON (RFC 8259): curves, surfaces, a bare list of points, or geomdl's export.
//!
//! Each item joins the drawing as soon as it is parsed, so no tree of the document is ever built.

mod array;
mod geomdl;
pub(super) mod view;

use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::net::{ControlNet, Points, Weights};
use super::{ReadError, ReadOptions, Result};
use crate::formats::Drawing;
use crate::formats::bodies::Trims;
use crate::geometry::Trim;
use array::Array;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Drawing> {
    let ReadOptions { ignore_trims, mesh_limit, .. } = *options;
    let mut document = Document {
        drawing: Drawing::default(),
        trims: HashMap::new(),
        ignore_trims,
        mesh_limit,
        item: None,
    };
    let mut parser = serde_json::Deserializer::from_str(text);
    let parsed = parser.deserialize_any(&mut document).and_then(|()| parser.end());
    let item = document.item.map(|(kind, index)| format!("{kind} {index}"));
    parsed.map_err(|error| explain(&error, text, item))?;
    let Document { mut drawing, mut trims, .. } = document;
    match trims.values().map(Vec::len).sum::<usize>() {
        0 => {}
        count if ignore_trims => {
            drawing.warnings.push(format!("trim curves were ignored: {count}"))
        }
        // All surfaces become faces, so that those with trims can be sewn to those without.
        _ => drawing
            .trim_surfaces(|surface| trims.remove(&surface).unwrap_or_default())
            .map_err(ReadError::new)?,
    }
    Ok(drawing)
}

/// Words the parser's error for a user. `item` names what was being read.
fn explain(error: &serde_json::Error, text: &str, item: Option<impl fmt::Display>) -> ReadError {
    let (line, column) = (error.line(), error.column());
    let message = error.to_string();
    let at = text.lines().nth(line.saturating_sub(1));
    let at = at.and_then(|line| line.get(column.saturating_sub(1)..)).unwrap_or_default();
    let cause = match message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause) {
        _ if error.is_eof() => "the file ends early".into(),
        _ if at.starts_with("NaN") || at.starts_with("Infinity") => "numbers must be finite".into(),
        "number out of range" => "numbers must be finite".into(),
        cause => cause.replacen("unknown field", "unknown key", 1),
    };
    let item = item.map(|item| format!("{item}, ")).unwrap_or_default();
    ReadError::at(format_args!("{item}line {line}, column {column}"), cause)
}

#[derive(Debug, Clone, Copy)]
enum Kind {
    Curve,
    Surface,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Curve => "curve",
            Self::Surface => "surface",
        })
    }
}

struct Document {
    drawing: Drawing,
    /// By the index of their surface.
    trims: HashMap<usize, Trims>,
    ignore_trims: bool,
    mesh_limit: Option<u64>,
    /// The kind and index of the item that is being read, for error messages.
    item: Option<(Kind, usize)>,
}

impl Document {
    /// Keeps the `loops` of the surface that is added next, and gives the limit on its mesh's vertices.
    fn expect_surface(&mut self, loops: Trims) -> Option<u64> {
        // A trimmed face needs no vertex in each knot span.
        let limit = self.mesh_limit.filter(|_| loops.is_empty() || self.ignore_trims);
        self.trims
            .extend((!loops.is_empty()).then(|| (self.drawing.surfaces.surface_count(), loops)));
        limit
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Key {
    Curves,
    Surfaces,
    Shape,
    Name,
}

const AMBIGUOUS: &str = r#"lists of lists of points could be curves or a surface; write {"curves": [{"points": ...}, ...]} or {"surfaces": [{"points": ...}]}"#;

impl<'de> Visitor<'de> for &mut Document {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r#"a list of points, {"curves": [...]} or {"surfaces": [...]}"#)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<(), A::Error> {
        let array = Array::deserialize(serde::de::value::SeqAccessDeserializer::new(list))?;
        let points = match array.depth {
            None => return Ok(()),
            Some(3) => Err(AMBIGUOUS.into()),
            Some(_) => array.points(),
        };
        let net = ControlNet::new(points.map_err(Error::custom)?);
        self.drawing.add_curve(&net, None).map_err(Error::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key()? {
            match key {
                Key::Curves => map.next_value_seed(Items(self, Kind::Curve))?,
                Key::Surfaces => map.next_value_seed(Items(self, Kind::Surface))?,
                Key::Shape => {
                    map.next_value::<geomdl::Shape>()?.add_to(self).map_err(Error::custom)?
                }
                Key::Name => drop(map.next_value::<String>()?),
            }
            self.item = None;
        }
        Ok(())
    }
}

/// The list under `curves` or `surfaces`.
struct Items<'a>(&'a mut Document, Kind);

impl<'de> DeserializeSeed<'de> for Items<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for Items<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "a list of {}s", self.1)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self(document, kind) = self;
        for index in 0.. {
            document.item = Some((kind, index));
            let added = match kind {
                Kind::Curve => {
                    list.next_element()?.map(|item| add_curve(&mut document.drawing, item))
                }
                Kind::Surface => list.next_element()?.map(|item| add_surface(document, item)),
            };
            let Some(added) = added else { break };
            added.map_err(Error::custom)?;
        }
        Ok(())
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = r#"an object such as {{"points": [...]}}"#)]
struct Item<Knots> {
    points: Option<Array>,
    weights: Option<Array>,
    homogeneous: Option<Array>,
    knots: Option<Knots>,
    name: Option<String>,
    /// Loops of curves in a surface's (u, v).
    trims: Option<Vec<Vec<TrimItem>>>,
}

/// A curve of a trim. Its own `trims` are refused.
type TrimItem = Item<Vec<f64>>;

impl<Knots> Item<Knots> {
    /// Takes out the control points and their weights. `listed` flattens the array of `weights`.
    fn control_points(
        &mut self,
        listed: impl FnOnce(Array) -> Result<Vec<f64>, String>,
    ) -> Result<(Array, Weights), String> {
        match (self.points.take(), self.weights.take(), self.homogeneous.take()) {
            (Some(points), None, None) => Ok((points, Weights::None)),
            (Some(points), Some(weights), None) => Ok((points, Weights::Listed(listed(weights)?))),
            (None, None, Some(points)) => Ok((points, Weights::Homogeneous)),
            (None, _, None) => Err("there are no `points`".into()),
            _ => Err("`homogeneous` stands in place of `points` and `weights`".into()),
        }
    }
}

fn add_curve(drawing: &mut Drawing, mut item: Item<Vec<f64>>) -> Result<(), String> {
    if item.trims.is_some() {
        return Err("only a surface can have `trims`".into());
    }
    let (points, weights) =
        item.control_points(|weights| Ok(weights.shaped::<1>("a flat list of weights")?.0))?;
    let net = ControlNet { points: points.points()?, weights, name: item.name.map(Into::into) };
    drawing.add_curve(&net, item.knots.as_deref())
}

fn add_surface(document: &mut Document, mut item: Item<[Vec<f64>; 2]>) -> Result<(), String> {
    let mut loops = Vec::new();
    for (index, curves) in item.trims.take().into_iter().flatten().enumerate() {
        let mut own = Drawing::default();
        curves
            .into_iter()
            .try_for_each(|curve| add_curve(&mut own, curve))
            .map_err(|cause| format!("trim {index}: {cause}"))?;
        loops.push((own.batch, Trim::EvenOdd));
    }
    let limit = document.expect_surface(loops);
    let mut weight_size = None;
    let (points, weights) = item.control_points(|weights| {
        let (weights, size) = weights.shaped("rows of weights, as weights[u][v]")?;
        weight_size = Some(size);
        Ok(weights)
    })?;
    let (values, [m, n, width]) = points.shaped("rows of points, as points[u][v]")?;
    if let Some([k, l]) = weight_size.filter(|size| *size != [m, n]) {
        return Err(format!("there are {k} × {l} weights for {m} × {n} control points"));
    }
    let net =
        ControlNet { points: Points { values, width }, weights, name: item.name.map(Into::into) };
    document.drawing.add_surface(
        &net,
        [m, n],
        item.knots.as_ref().map(|[u, v]| [&u[..], &v[..]]),
        limit,
    )
}
