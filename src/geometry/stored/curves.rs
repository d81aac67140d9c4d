//! The stored forms of [`Curve`], [`Nurbs`] and [`Batch`].

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::rows::Rows;
use super::{Refusal, check_each, require};
use crate::geometry::fault::check_increasing;
use crate::geometry::{Batch, Curve, CurveRef, Fault, Nurbs};

type Numbers<'a> = Cow<'a, [f64]>;

/// The value of a form's `directions`: true if some point of weight zero holds a direction. Without
/// the flag such a point is erased, as the constructors erase it.
pub(super) fn directions_flag<'a>(
    points: impl Iterator<Item = &'a [f64]>,
    weights: Option<&[f64]>,
) -> Option<bool> {
    let is_direction =
        |(point, weight): (&[f64], &f64)| *weight == 0.0 && point.iter().any(|x| x.to_bits() != 0);
    points.zip(weights?).any(is_direction).then_some(true)
}

#[derive(Deserialize)]
#[serde(rename = "Curve", deny_unknown_fields)]
struct CurveForm<'a> {
    points: Rows<'a>,
    weights: Option<Numbers<'a>>,
    directions: Option<bool>,
}

serialize_form!([] CurveForm<'_>, "Curve", [points], optional [weights, directions]);
stored_as!(Curve, CurveForm);

impl<'a> CurveForm<'a> {
    fn of(curve: &'a Curve) -> Self {
        Self::of_ref(curve.as_ref())
    }

    fn of_ref(curve: CurveRef<'a>) -> Self {
        let points = Rows::new(curve.dimension, curve.points);
        let directions = directions_flag(points.iter(), curve.weights);
        Self { points, weights: curve.weights.map(Cow::from), directions }
    }

    fn check(self) -> Result<Curve, Fault> {
        let points = Vec::from_iter(self.points.iter());
        let Some(weights) = &self.weights else { return Curve::new(&points) };
        let curve = Curve::rational(&points, weights)?;
        Ok(match self.directions {
            Some(true) => CurveRef { points: &self.points.values, ..curve.as_ref() }.to_curve(),
            _ => curve,
        })
    }
}

#[derive(Deserialize)]
#[serde(rename = "Nurbs", deny_unknown_fields)]
struct NurbsForm<'a> {
    points: Rows<'a>,
    knots: Numbers<'a>,
    weights: Option<Numbers<'a>>,
    directions: Option<bool>,
}

serialize_form!([] NurbsForm<'_>, "Nurbs", [points, knots], optional [weights, directions]);
stored_as!(Nurbs, NurbsForm);

impl<'a> NurbsForm<'a> {
    fn of(spline: &'a Nurbs) -> Self {
        Self {
            points: Rows::new(spline.dimension(), &spline.points),
            knots: spline.knots().into(),
            weights: spline.weights().map(Cow::from),
            directions: directions_flag(spline.control_points(), spline.weights()),
        }
    }

    fn check(self) -> Result<Nurbs, Fault> {
        let points = Vec::from_iter(self.points.iter());
        let Some(weights) = &self.weights else { return Nurbs::new(&points, &self.knots) };
        let mut spline = Nurbs::rational(&points, weights, &self.knots)?;
        if self.directions == Some(true) {
            spline.points = self.points.values.into_owned();
        }
        Ok(spline)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Batch", deny_unknown_fields)]
struct BatchForm<'a> {
    dimension: usize,
    paths: Vec<PathForm<'a>>,
}

stored_as!(Batch, BatchForm);

impl<'a> BatchForm<'a> {
    fn of(batch: &'a Batch) -> Self {
        let path = |path| PathForm {
            curves: batch
                .path_curves(path)
                .map(|i| CurveForm::of_ref(batch.curve_ref(i)))
                .collect(),
            closed: batch.is_closed(path),
            knots: batch.path_knots(path).map(Cow::from),
        };
        Self { dimension: batch.dimension(), paths: (0..batch.path_count()).map(path).collect() }
    }

    fn check(self) -> Result<Batch, Refusal> {
        let mut batch = Batch::new(self.dimension)?;
        check_each("path", self.paths, |path| path.add_to(&mut batch))?;
        Ok(batch)
    }
}

#[derive(Deserialize)]
#[serde(rename = "Path", deny_unknown_fields)]
struct PathForm<'a> {
    curves: Vec<CurveForm<'a>>,
    #[serde(default)]
    closed: bool,
    /// If the path is a spline, its parameter at the ends of the curves.
    knots: Option<Numbers<'a>>,
}

serialize_form!([] PathForm<'_>, "Path", [curves, closed], optional [knots]);

impl PathForm<'_> {
    fn add_to(self, batch: &mut Batch) -> Result<(), Refusal> {
        let mut curves: Vec<Curve> = Vec::with_capacity(self.curves.len());
        check_each("curve", self.curves, |form| {
            let curve = form.check()?;
            let (expected, found) = (batch.dimension(), curve.dimension());
            if found != expected {
                return Err(Fault::MixedDimensions { expected, found }.into());
            }
            let meets = curves.last().is_none_or(|it| it.as_ref().last() == curve.as_ref().first());
            curves.push(curve);
            require(meets, "it does not begin where the curve before it ends")
        })?;
        let (first, last) = curves.first().zip(curves.last()).ok_or("it has no curve")?;
        let returns = first.as_ref().first() == last.as_ref().last();
        require(returns || !self.closed, "it is closed, but does not end where it begins")?;
        if let Some(knots) = &self.knots {
            require(knots.len() == curves.len() + 1, "it needs one knot more than it has curves")?;
            check_increasing(knots)?;
        }
        Ok(batch.push_path(curves.iter().map(Curve::as_ref), self.knots.as_deref(), self.closed)?)
    }
}
