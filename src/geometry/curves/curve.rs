//! A single Bézier curve, owned ([`Curve`]) or borrowed ([`CurveRef`]).
//!
//! Method: G. Farin, "Curves and Surfaces for CAGD", 5th edition (2002).

use crate::geometry::fault::{
    Fault, check_dimension, check_finite, check_point_count, check_weights,
};
use crate::geometry::float::norm;
use crate::geometry::homogeneous::{Homogeneous, de_casteljau, descend};
use crate::geometry::point::{Point, append_points};
use crate::geometry::weights::{erase_weightless, has_root, weight_scale};
use crate::geometry::{MAX_DEGREE, MAX_DIMENSION};

/// One Bézier curve, polynomial or rational, evaluated in `f64` for t from 0 to 1.
///
/// ```
/// use casteljau::Curve;
///
/// let cubic = Curve::new(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
/// assert_eq!(cubic.eval(0.5), [1.0, 2.625]);
/// let (left, right) = cubic.split(0.5)?;
/// assert_eq!(left.eval(1.0), right.eval(0.0));
/// # Ok::<(), casteljau::Fault>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Curve {
    dimension: usize,
    points: Vec<f64>,
    weights: Option<Vec<f64>>,
}

impl Curve {
    /// A polynomial curve, of one degree less than it has control points.
    pub fn new<P: Point>(control_points: &[P]) -> Result<Self, Fault> {
        check_point_count(control_points.len())?;
        let dimension = control_points[0].dimension();
        check_dimension(dimension)?;
        let mut points = Vec::with_capacity(dimension * control_points.len());
        append_points(control_points, dimension, &mut points)?;
        Ok(Self { dimension, points, weights: None })
    }

    /// A rational curve. Weights may be zero or negative as long as the denominator has no root.
    pub fn rational<P: Point>(control_points: &[P], weights: &[f64]) -> Result<Self, Fault> {
        let Self { dimension, mut points, .. } = Self::new(control_points)?;
        check_weights(control_points.len(), weights)?;
        erase_weightless(&mut points, dimension, weights);
        Self::weighted(dimension, points, weights.to_vec())
    }

    /// A rational curve from points (w·x, w·y, …, w). One with w = 0 is a direction.
    pub fn homogeneous<P: Point>(control_points: &[P]) -> Result<Self, Fault> {
        check_point_count(control_points.len())?;
        let stride = control_points[0].dimension();
        check_dimension(stride.saturating_sub(1))?;
        let mut values = Vec::new();
        append_points(control_points, stride, &mut values)?;
        let origin = vec![0.0; stride - 1];
        Self::from_homogeneous(&Homogeneous::new(stride, values), &origin, [None, None])
    }

    /// A rational curve from rows (w·(P − `origin`), w). `ends` replace the first and the last
    /// point where those are known exactly.
    pub(crate) fn from_homogeneous(
        homogeneous: &Homogeneous,
        origin: &[f64],
        ends: [Option<&[f64]>; 2],
    ) -> Result<Self, Fault> {
        let dimension = origin.len();
        let mut points = Vec::with_capacity(homogeneous.values.len());
        for row in homogeneous.rows() {
            let weight = row[dimension];
            let divided = |(h, o): (&f64, &f64)| if weight == 0.0 { *h } else { h / weight + o };
            points.extend(row.iter().zip(origin).map(divided));
        }
        for (at, end) in [0, points.len() - dimension].into_iter().zip(ends) {
            if let Some(end) = end {
                points[at..at + dimension].copy_from_slice(end);
            }
        }
        check_finite(&points)?;
        Self::weighted(dimension, points, homogeneous.weights().collect())
    }

    fn weighted(dimension: usize, points: Vec<f64>, weights: Vec<f64>) -> Result<Self, Fault> {
        if has_root(&weights) {
            return Err(Fault::Pole);
        }
        Ok(Self { dimension, points, weights: Some(weights) })
    }

    #[inline]
    pub(crate) fn as_ref(&self) -> CurveRef<'_> {
        CurveRef { dimension: self.dimension, points: &self.points, weights: self.weights() }
    }

    /// One less than the number of control points.
    pub fn degree(&self) -> usize {
        self.as_ref().degree()
    }

    /// How many coordinates a point has.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The control points. One of weight zero lies at infinity, and its direction is given.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.points.chunks_exact(self.dimension)
    }

    /// The weights, if the curve is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The point at `t`. At 0 and 1 it is the end point, bit for bit.
    #[inline]
    pub fn eval(&self, t: f64) -> Vec<f64> {
        // With the length known, the point goes from registers into its `Vec`.
        match self.dimension {
            2 => self.eval_array::<2>(t).into(),
            3 => self.eval_array::<3>(t).into(),
            dimension => self.eval_array::<MAX_DIMENSION>(t)[..dimension].to_vec(),
        }
    }

    /// Like [`eval`](Self::eval), without allocating. Axes past `N` are dropped, and those that the
    /// curve lacks are zero.
    ///
    /// ```
    /// let cubic = casteljau::Curve::new(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
    /// let [x, y] = cubic.eval_array(0.5);
    /// assert_eq!((x, y), (1.0, 2.625));
    /// # Ok::<(), casteljau::Fault>(())
    /// ```
    #[inline]
    pub fn eval_array<const N: usize>(&self, t: f64) -> [f64; N] {
        let points = &self.points[..];
        let polynomial = CurveRef { dimension: N, points, weights: None };
        match (self.dimension == N && self.weights.is_none(), points.len()) {
            (true, length) if length == 3 * N => polynomial.point::<N, 3>(t),
            (true, length) if length == 4 * N => polynomial.point::<N, 4>(t),
            _ => self.as_ref().any_point(t),
        }
    }

    /// The first derivative at `t`.
    pub fn derivative(&self, t: f64) -> Vec<f64> {
        let [_, first, _] = self.as_ref().jet(t);
        first
    }

    /// The second derivative at `t`.
    pub fn second_derivative(&self, t: f64) -> Vec<f64> {
        let [_, _, second] = self.as_ref().jet(t);
        second
    }

    /// The curves before and after `t`, each with a parameter of its own from 0 to 1.
    ///
    /// Fails only for a `t` outside 0 to 1 that reaches a pole or numbers that are not finite.
    pub fn split(&self, t: f64) -> Result<(Self, Self), Fault> {
        let curve = self.as_ref();
        let middle = self.eval(t);
        check_finite(&middle)?;
        let half = |rows: &Homogeneous, from: &[f64], to: &[f64]| {
            let mut half = Self::from_homogeneous(rows, curve.first(), [Some(from), Some(to)])?;
            half.weights.take_if(|_| self.weights.is_none());
            Ok(half)
        };
        let [left, right] = curve.to_homogeneous().split(0, t);
        Ok((half(&left, curve.first(), &middle)?, half(&right, &middle, curve.last())?))
    }

    /// De Casteljau's triangle scheme at `t`, as `levels[level][index]`.
    ///
    /// Level 0 holds the control points, and the last level the curve's point alone. The points
    /// are divided by their weights; one whose weight is zero is `None`.
    pub fn triangle_scheme(&self, t: f64) -> Vec<Vec<Option<Vec<f64>>>> {
        let curve = self.as_ref();
        let finite = |(i, point): (usize, &[f64])| (curve.weight(i) != 0.0).then(|| point.to_vec());
        let mut levels = vec![self.control_points().enumerate().map(finite).collect()];
        let mut level = curve.to_homogeneous().values;
        let stride = self.dimension + 1;
        for count in (1..=self.degree()).rev() {
            descend(&mut level[..(count + 1) * stride], stride, t);
            let divided = |row: &[f64]| {
                let weight = row[self.dimension];
                let point = row.iter().zip(curve.first()).map(|(h, o)| h / weight + o);
                (weight != 0.0).then(|| point.collect())
            };
            levels.push(level.chunks_exact(stride).take(count).map(divided).collect());
        }
        levels
    }
}

/// A borrowed, valid curve. `points` holds the control points' coordinates, point after point; a
/// point of weight zero holds a direction.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CurveRef<'a> {
    pub dimension: usize,
    pub points: &'a [f64],
    pub weights: Option<&'a [f64]>,
}

impl<'a> CurveRef<'a> {
    #[inline]
    pub fn degree(&self) -> usize {
        self.points.len() / self.dimension - 1
    }

    #[inline]
    pub fn first(&self) -> &'a [f64] {
        &self.points[..self.dimension]
    }

    #[inline]
    pub fn last(&self) -> &'a [f64] {
        &self.points[self.points.len() - self.dimension..]
    }

    #[inline]
    pub fn weight(&self, index: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[index])
    }

    /// Coordinate `axis` of w·(P − P₀) for the control point `index`, or of its direction if w = 0.
    #[inline]
    pub fn local(&self, index: usize, axis: usize) -> f64 {
        let value = self.points[index * self.dimension + axis];
        let weight = self.weight(index);
        if weight == 0.0 { value } else { weight * (value - self.points[axis]) }
    }

    /// The homogeneous control points, with the curve's first point as the origin.
    pub fn to_homogeneous(self) -> Homogeneous {
        let stride = self.dimension + 1;
        let mut values = Vec::with_capacity((self.degree() + 1) * stride);
        for index in 0..=self.degree() {
            values.extend((0..self.dimension).map(|axis| self.local(index, axis)));
            values.push(self.weight(index));
        }
        Homogeneous::new(stride, values)
    }

    /// Like [`Self::to_homogeneous`], with the points times `scale`, and with two more columns before
    /// the weight: |w·(P − P₀)| and |w|. Subdivision turns those into bounds on the sizes before
    /// cancellation, from which its rounding error follows.
    pub fn to_homogeneous_with_sizes(self, scale: f64) -> Homogeneous {
        let row = |index| {
            let point = (0..self.dimension).map(move |axis| self.local(index, axis) * scale);
            point.clone().chain([norm(point), self.weight(index).abs(), self.weight(index)])
        };
        Homogeneous::new(self.dimension + 3, (0..=self.degree()).flat_map(row).collect())
    }

    /// The first `N` coordinates of the point at `t`, on a curve of at most `POINTS` control points.
    #[inline(always)]
    fn point<const N: usize, const POINTS: usize>(&self, t: f64) -> [f64; N] {
        let (mut point, axes) = ([0.0; N], N.min(self.dimension));
        if t == 0.0 || t == 1.0 {
            point[..axes]
                .copy_from_slice(&if t == 0.0 { self.first() } else { self.last() }[..axes]);
            return point;
        }
        let level = &mut [0.0; POINTS][..=self.degree()];
        let (mut scale, mut weight) = (1.0, 1.0);
        if let Some(weights) = self.weights {
            scale = weight_scale(weights);
            level.iter_mut().zip(weights).for_each(|(value, weight)| *value = weight * scale);
            de_casteljau(level, 1, t);
            weight = level[0];
        }
        for (axis, x) in point[..axes].iter_mut().enumerate() {
            for (index, value) in level.iter_mut().enumerate() {
                *value = self.local(index, axis) * scale;
            }
            de_casteljau(level, 1, t);
            *x = level[0] / weight + self.points[axis];
        }
        point
    }

    #[inline(never)]
    fn any_point<const N: usize>(&self, t: f64) -> [f64; N] {
        match self.degree() {
            ..8 => self.point::<N, 8>(t),
            _ => self.point::<N, { MAX_DEGREE + 1 }>(t),
        }
    }

    /// P(t) − P₀, P′(t) and P″(t), from the homogeneous curve's derivatives by the quotient rule.
    fn jet(&self, t: f64) -> [Vec<f64>; 3] {
        let mut derivative = self.to_homogeneous();
        let scale = self.weights.map_or(1.0, weight_scale);
        derivative.values.iter_mut().for_each(|value| *value *= scale);
        let [h0, h1, h2] = std::array::from_fn(|_| {
            let mut level = derivative.values.clone();
            de_casteljau(&mut level, self.dimension + 1, t);
            derivative = hodograph(&derivative);
            level
        });
        let (w, axes) = (self.dimension, 0..self.dimension);
        let p: Vec<f64> = axes.clone().map(|a| h0[a] / h0[w]).collect();
        let d1: Vec<f64> = axes.clone().map(|a| (h1[a] - p[a] * h1[w]) / h0[w]).collect();
        let d2 = axes.map(|a| (h2[a] - 2.0 * d1[a] * h1[w] - p[a] * h2[w]) / h0[w]).collect();
        [p, d1, d2]
    }

    pub fn to_curve(self) -> Curve {
        let weights = self.weights.map(<[f64]>::to_vec);
        Curve { dimension: self.dimension, points: self.points.to_vec(), weights }
    }
}

/// The control points of a polynomial curve's derivative.
fn hodograph(curve: &Homogeneous) -> Homogeneous {
    let (stride, degree) = (curve.counts[1], curve.degree() as f64);
    let differences = curve.values.iter().zip(&curve.values[stride..]);
    let mut values: Vec<f64> = differences.map(|(a, b)| degree * (b - a)).collect();
    values.resize(values.len().max(stride), 0.0);
    Homogeneous::new(stride, values)
}
