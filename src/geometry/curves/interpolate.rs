//! The public ways to make a [`Nurbs`] that passes through given points.
//!
//! Method: the knot spacings of E. Lee, "Choosing nodes in parametric curve interpolation",
//! Computer-Aided Design 21 (1989).

use super::hermite::{Nodes, triple_knots};
use super::nurbs::Nurbs;
use crate::geometry::fault::{Fault, check_dimension, check_increasing};
use crate::geometry::float::norm;
use crate::geometry::point::{Point, append_points};

/// How far a spline's parameter advances from one point that it passes through to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum KnotSpacing {
    /// By 1, so that point i has the parameter i.
    Uniform,
    /// By the square root of the distance. A Catmull-Rom spline then has no cusp or loop between
    /// two points.
    Centripetal,
    /// By the distance.
    Chordal,
}

/// How [`Nurbs::through`] and [`Nurbs::catmull_rom`] pass through their points. The default is an
/// open curve, with the spacing that is usual for its kind.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct SplineOptions {
    closed: bool,
    spacing: Option<KnotSpacing>,
}

impl SplineOptions {
    /// Whether the curve returns to its first point, and is as smooth there as anywhere. The points
    /// may repeat the first at their end, but need not.
    #[must_use]
    pub fn with_closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }

    /// How the parameter advances. Unless that is [`Uniform`](KnotSpacing::Uniform), equal points
    /// that follow each other count as one.
    #[must_use]
    pub fn with_spacing(self, spacing: KnotSpacing) -> Self {
        Self { spacing: Some(spacing), ..self }
    }
}

impl Nurbs {
    /// The cubic spline through `points` whose second derivative is continuous, and zero at open
    /// ends. Its default spacing is [`Chordal`](KnotSpacing::Chordal), from the parameter 0.
    ///
    /// Point i is control point 3i, and is passed bit for bit at the parameter `knots()[3 * i + 1]`.
    /// At least two points must differ.
    ///
    /// ```
    /// use casteljau::{Nurbs, SplineOptions};
    ///
    /// let closed = SplineOptions::default().with_closed(true);
    /// let spline = Nurbs::through(&[(0, 0), (3, 0), (3, 4)], &closed)?;
    /// assert_eq!(spline.domain(), 0.0..=12.0);
    /// assert_eq!(spline.eval(7.0), [3.0, 4.0]);
    /// # Ok::<(), casteljau::Fault>(())
    /// ```
    pub fn through<P: Point>(points: &[P], options: &SplineOptions) -> Result<Self, Fault> {
        let spacing = options.spacing.unwrap_or(KnotSpacing::Chordal);
        interpolate(points, spacing, options.closed, |nodes| nodes.c2_derivatives([None; 2]))
    }

    /// The Catmull-Rom spline through `points`, laid out as by [`through`](Self::through). Its first
    /// derivative is continuous, and a point shapes only the two spans on either side of it.
    ///
    /// Its default spacing is [`Centripetal`](KnotSpacing::Centripetal). An open spline runs from
    /// the first point to the last, and leaves each along the chord.
    pub fn catmull_rom<P: Point>(points: &[P], options: &SplineOptions) -> Result<Self, Fault> {
        let spacing = options.spacing.unwrap_or(KnotSpacing::Centripetal);
        interpolate(points, spacing, options.closed, |nodes| nodes.catmull_rom_derivatives())
    }

    /// The cubic Hermite spline, which at each of the increasing `parameters` has that point, bit
    /// for bit, and that first derivative. It takes at least two points, which may be equal.
    ///
    /// ```
    /// use casteljau::Nurbs;
    ///
    /// let ease = Nurbs::hermite(&[[0.0], [8.0]], &[[0.0], [0.0]], &[10.0, 14.0])?;
    /// assert_eq!((ease.eval(12.0), ease.derivative(12.0)), (vec![4.0], vec![3.0]));
    /// # Ok::<(), casteljau::Fault>(())
    /// ```
    pub fn hermite<P: Point, D: Point>(
        points: &[P],
        derivatives: &[D],
        parameters: &[f64],
    ) -> Result<Self, Fault> {
        let (dimension, coordinates) = checked_points(points)?;
        for (values, found) in
            [("derivatives", derivatives.len()), ("parameters", parameters.len())]
        {
            if found != points.len() {
                return Err(Fault::ValueCount { values, points: points.len(), found });
            }
        }
        let mut slopes = Vec::new();
        append_points(derivatives, dimension, &mut slopes)?;
        check_increasing(parameters)?;
        let intervals: Vec<f64> = parameters.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let nodes =
            Nodes { dimension, points: &coordinates, intervals: &intervals, periodic: false };
        spline(&nodes, &slopes, parameters)
    }
}

/// The dimension and the coordinates of at least two points.
fn checked_points<P: Point>(points: &[P]) -> Result<(usize, Vec<f64>), Fault> {
    let [first, _, ..] = points else { return Err(Fault::TooFewPoints) };
    check_dimension(first.dimension())?;
    let mut coordinates = Vec::new();
    append_points(points, first.dimension(), &mut coordinates)?;
    Ok((first.dimension(), coordinates))
}

/// The spline through `points` that has the first `derivatives` there.
fn interpolate<P: Point>(
    points: &[P],
    spacing: KnotSpacing,
    closed: bool,
    derivatives: fn(&Nodes) -> Vec<f64>,
) -> Result<Nurbs, Fault> {
    let (dimension, coordinates) = checked_points(points)?;
    let mut rows: Vec<&[f64]> = coordinates.chunks_exact(dimension).collect();
    let first = rows[0];
    if rows.iter().all(|row| *row == first) {
        return Err(Fault::TooFewPoints);
    }
    if spacing != KnotSpacing::Uniform {
        rows.dedup();
    }
    if closed {
        rows.pop_if(|last| *last == first);
        rows.push(first);
    }
    let interval = |pair: &[&[f64]]| {
        let distance = norm(pair[1].iter().zip(pair[0]).map(|(to, from)| to - from));
        match spacing {
            KnotSpacing::Uniform => 1.0,
            KnotSpacing::Centripetal => distance.sqrt(),
            KnotSpacing::Chordal => distance,
        }
    };
    let intervals: Vec<f64> = rows.windows(2).map(interval).collect();
    let nodes =
        Nodes { dimension, points: &rows.concat(), intervals: &intervals, periodic: closed };
    spline(&nodes, &derivatives(&nodes), &nodes.parameters())
}

fn spline(nodes: &Nodes, derivatives: &[f64], parameters: &[f64]) -> Result<Nurbs, Fault> {
    let control = nodes.control_points(derivatives);
    Nurbs::new(&Vec::from_iter(control.chunks_exact(nodes.dimension)), &triple_knots(parameters))
}
