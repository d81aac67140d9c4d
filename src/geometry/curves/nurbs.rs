//! NURBS curves: their points and derivatives, and their knot spans as Bézier curves.
//!
//! Method: C. de Boor, "On calculating with B-splines" (1972), and W. Boehm, "Inserting new knots
//! into B-spline curves" (1980).

use std::ops::{Range, RangeInclusive};

use super::batch::Batch;
use super::curve::Curve;
use super::de_boor;
use crate::geometry::Homogeneous;
use crate::geometry::fault::{CurveError, Fault, check_dimension, check_finite, check_weights};
use crate::geometry::float::largest;
use crate::geometry::knots::{check_knots, find_span, span_to_bezier};
use crate::geometry::point::{Point, append_points};
use crate::geometry::weights::{erase_weightless, weight_scale};

/// A B-spline curve, polynomial or rational, of degree knots − points − 1.
///
/// It is drawn from knot number `degree` to knot number `points`, counted from 0. The knots may
/// be unclamped, repeated and start anywhere.
///
/// ```
/// use casteljau::{Batch, Nurbs};
///
/// let points = [[0.0, 0.0], [1.0, 2.0], [3.0, 2.0], [4.0, 0.0]];
/// let spline = Nurbs::new(&points, &[0.0, 0.0, 0.0, 1.0, 2.0, 2.0, 2.0])?;
/// assert_eq!((spline.domain(), spline.eval(1.0)), (0.0..=2.0, vec![2.0, 2.0]));
/// let mut batch = Batch::new(2)?;
/// batch.push_nurbs(&spline)?;
/// assert_eq!((batch.path_count(), batch.curve_count()), (1, 2));
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Nurbs {
    dimension: usize,
    /// A point of weight zero holds a direction.
    pub(in crate::geometry) points: Vec<f64>,
    weights: Option<Vec<f64>>,
    knots: Vec<f64>,
}

impl Nurbs {
    /// A polynomial B-spline.
    pub fn new<P: Point>(control_points: &[P], knots: &[f64]) -> Result<Self, Fault> {
        let dimension = control_points.first().ok_or(Fault::NoPoints)?.dimension();
        check_dimension(dimension)?;
        let mut points = Vec::new();
        append_points(control_points, dimension, &mut points)?;
        check_knots(control_points.len(), knots)?;
        Ok(Self { dimension, points, weights: None, knots: knots.to_vec() })
    }

    /// A rational B-spline. A pole is found when the spline is added to a batch.
    pub fn rational<P: Point>(
        control_points: &[P],
        weights: &[f64],
        knots: &[f64],
    ) -> Result<Self, Fault> {
        let mut spline = Self::new(control_points, knots)?;
        check_weights(control_points.len(), weights)?;
        erase_weightless(&mut spline.points, spline.dimension, weights);
        spline.weights = Some(weights.to_vec());
        Ok(spline)
    }

    /// A rational B-spline from points (w·x, w·y, …, w). One with w = 0 is a direction.
    pub fn homogeneous<P: Point>(control_points: &[P], knots: &[f64]) -> Result<Self, Fault> {
        let stride = control_points.first().ok_or(Fault::NoPoints)?.dimension();
        let dimension = stride.saturating_sub(1);
        check_dimension(dimension)?;
        let mut values = Vec::new();
        append_points(control_points, stride, &mut values)?;
        check_knots(control_points.len(), knots)?;
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for row in values.chunks_exact(stride) {
            let divisor = if row[dimension] == 0.0 { 1.0 } else { row[dimension] };
            points.extend(row[..dimension].iter().map(|h| h / divisor));
            weights.push(row[dimension]);
        }
        check_finite(&points)?;
        Ok(Self { dimension, points, weights: Some(weights), knots: knots.to_vec() })
    }

    /// The degree: knots − points − 1.
    pub fn degree(&self) -> usize {
        self.knots.len() - self.points.len() / self.dimension - 1
    }

    /// How many coordinates a point has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The control points. One of weight zero lies at infinity, and its direction is given.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.points.chunks_exact(self.dimension)
    }

    /// The weights, if the spline is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The knots, each as often as it is repeated.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// The valid range of the parameter: from knot number `degree` to knot number `points`.
    pub fn domain(&self) -> RangeInclusive<f64> {
        self.knots[self.degree()]..=self.knots[self.control_points().len()]
    }

    /// The point at the parameter `u`. Where a knot is repeated `degree` times, as at a clamped
    /// end, it is the control point, bit for bit.
    ///
    /// A knot belongs to the span that begins there, and the domain's end to the last span. Outside
    /// the [`domain`](Self::domain) the first or the last span is extended. At a pole, and for a
    /// `u` that is not finite, the coordinates are not finite.
    pub fn eval(&self, u: f64) -> Vec<f64> {
        let span = self.span_at(u);
        let at_knot = (0..2).find(|end| u == self.knots[span + end]);
        match at_knot.and_then(|end| self.interpolated(span)[end]) {
            Some(index) if self.weight(index) != 0.0 => self.point(index).to_vec(),
            _ => self.derivative_of_order(0, span, u),
        }
    }

    /// The first derivative by `u`, on the span that [`eval`](Self::eval) takes.
    pub fn derivative(&self, u: f64) -> Vec<f64> {
        self.derivative_of_order(1, self.span_at(u), u)
    }

    /// The second derivative by `u`, on the span that [`eval`](Self::eval) takes.
    pub fn second_derivative(&self, u: f64) -> Vec<f64> {
        self.derivative_of_order(2, self.span_at(u), u)
    }

    /// The point for order 0, else a derivative, of the polynomial or rational piece on `span`.
    fn derivative_of_order(&self, order: usize, span: usize, u: f64) -> Vec<f64> {
        let Some((rows, origin)) = self.active_rows(span).filter(|_| u.is_finite()) else {
            return vec![f64::NAN; self.dimension];
        };
        let (knots, rational) = (self.span_knots(span), self.weights.is_some());
        let mut value = de_boor::derivative(rows, knots, rational, u, order);
        if order == 0 {
            value.iter_mut().zip(origin).for_each(|(x, origin)| *x += origin);
        }
        value
    }

    /// The index of the knot that begins the non-empty span with `u` in it, or nearest to `u`.
    fn span_at(&self, u: f64) -> usize {
        find_span(&self.knots, self.degree(), u)
    }

    fn point(&self, index: usize) -> &[f64] {
        &self.points[index * self.dimension..][..self.dimension]
    }

    fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index])
    }

    /// The 2·degree knots around a span. The middle two are its ends.
    fn span_knots(&self, span: usize) -> &[f64] {
        &self.knots[span + 1 - self.degree()..span + 1 + self.degree()]
    }

    /// The control points that the spline passes through at the start and at the end of a span.
    /// There is one where the knot is repeated `degree` times.
    fn interpolated(&self, span: usize) -> [Option<usize>; 2] {
        let (degree, knots) = (self.degree(), &self.knots);
        [
            (knots[span + 1 - degree] >= knots[span]).then_some(span - degree),
            (knots[span + degree] <= knots[span + 1]).then_some(span),
        ]
    }

    /// The control points that act on a span as rows (w·(P − origin), w), with the weights scaled
    /// near 1, and that origin. `None` if all their weights are zero.
    fn active_rows(&self, span: usize) -> Option<(Homogeneous, &[f64])> {
        let active = span - self.degree()..span + 1;
        let scale = self.weights().map_or(1.0, |weights| weight_scale(&weights[active.clone()]));
        let origin = self.point(active.clone().find(|&index| self.weight(index) != 0.0)?);
        let mut values = Vec::with_capacity(active.len() * (self.dimension + 1));
        for index in active {
            let (is_direction, w) = (self.weight(index) == 0.0, self.weight(index) * scale);
            let local = |(p, o): (&f64, &f64)| if is_direction { p * scale } else { w * (p - o) };
            values.extend(self.point(index).iter().zip(origin).map(local));
            values.push(w);
        }
        Some((Homogeneous::new(self.dimension + 1, values), origin))
    }

    /// The Bézier curve between knot `span` and the next. `end`, if given, replaces its last point
    /// unless that is one of the spline's control points.
    fn span_curve(&self, span: usize, end: Option<&[f64]>) -> Result<Curve, Fault> {
        let (mut rows, origin) = self.active_rows(span).ok_or(Fault::Pole)?;
        let (stride, weight) = (self.dimension + 1, rows.values[self.dimension]);
        let equal_weights = rows.weights().all(|w| w == weight);
        span_to_bezier(&mut rows.values, stride, self.span_knots(span));
        if equal_weights {
            // Equal weights stay equal, whatever the rounding.
            rows.values.chunks_exact_mut(stride).for_each(|row| row[self.dimension] = weight);
        }
        let [first, last] = self.interpolated(span).map(|index| Some(self.point(index?)));
        Curve::from_homogeneous(&rows, origin, [first, last.or(end)])
    }

    /// Whether `end` differs from `start` by rounding only, as on a periodic spline. The knots'
    /// rounding grows with their number, so the margin scales with all `active` control points.
    fn closes_within_rounding(&self, end: &[f64], start: &[f64], active: Range<usize>) -> bool {
        let distance = |point: &[f64]| largest(point.iter().zip(start).map(|(a, b)| a - b));
        let is_finite = |&index: &usize| self.weight(index) != 0.0;
        let extent = largest(active.filter(is_finite).map(|index| distance(self.point(index))));
        distance(end) <= f64::EPSILON * (2.0 * largest(start.iter().copied()) + 64.0 * extent)
    }
}

impl Batch {
    /// Adds a spline as a path with one curve for each knot span. Parameters come back as the
    /// spline's own.
    ///
    /// A spline that jumps, at a knot repeated more often than its degree, becomes one path for
    /// each connected part.
    pub fn push_nurbs(&mut self, spline: &Nurbs) -> Result<(), CurveError> {
        self.atomically(|batch| {
            let (degree, knots) = (spline.degree(), &spline.knots);
            let all = degree..knots.len() - degree - 1;
            let spans: Vec<usize> = all.filter(|&span| knots[span] < knots[span + 1]).collect();
            let joined = |&a: &usize, &b: &usize| {
                b - a <= degree || spline.point(a) == spline.point(b - degree)
            };
            spans.chunk_by(joined).try_for_each(|spans| batch.push_spans(spline, spans))
        })
    }

    /// Adds connected knot spans of `spline` as one path.
    fn push_spans(&mut self, spline: &Nurbs, spans: &[usize]) -> Result<(), Fault> {
        let first = spline.span_curve(spans[0], None)?;
        let start = first.as_ref().first();
        self.begin(start)?;
        let mut knots = vec![spline.knots[spans[0]]];
        let last = spans[spans.len() - 1];
        for &span in spans {
            let mut curve = spline.span_curve(span, None)?;
            let active = spans[0] - spline.degree()..last + 1;
            if span == last && spline.closes_within_rounding(curve.as_ref().last(), start, active) {
                curve = spline.span_curve(span, Some(start))?;
            }
            self.join(curve.as_ref())?;
            knots.push(spline.knots[span + 1]);
        }
        self.set_knots(&knots);
        self.end_path(false);
        Ok(())
    }
}
