//! Kernels are written once for any degree, dimension and weights. They take a [`Shape`] and are
//! always inlined, so a caller that gives constants gets straight-line code for that kind of curve.
//!
//! Method: the Bernstein form (G. Farin, "Curves and Surfaces for CAGD", 5th edition, 2002).

use fearless_simd::prelude::*;

use super::lerp;
use crate::geometry::NonlinearCurve;

/// The kind of a curve. Its homogeneous control points are stored point after point, each as
/// w·(P − P₀) and then, if the curve is rational, w.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shape {
    pub degree: usize,
    pub dimension: usize,
    pub rational: bool,
}

/// The highest degree and the most axes of a [tuned](Shape::is_tuned) shape.
pub(crate) const MAX_TUNED_DEGREE: usize = 15;
const MAX_TUNED_AXES: usize = 4;

/// The most values in the control points of a tuned shape.
pub(crate) const MAX_TUNED_VALUES: usize = (MAX_TUNED_DEGREE + 1) * MAX_TUNED_AXES;

/// Pascal's triangle, which `f32` holds exactly this far.
const BINOMIALS: [[f32; MAX_TUNED_DEGREE + 1]; MAX_TUNED_DEGREE + 1] = {
    let (mut rows, mut at) = ([[0.0; _]; _], 0);
    while at < rows.len() * rows.len() {
        let (n, i) = (at / rows.len(), at % rows.len());
        let row: &[f32; MAX_TUNED_DEGREE + 1] = &rows[n.saturating_sub(1)];
        rows[n][i] = if i == 0 {
            1.0
        } else if i > n {
            0.0
        } else {
            row[i - 1] + row[i]
        };
        at += 1;
    }
    rows
};

/// A job that is compiled for each tuned shape, by [`Shape::specialise`].
pub(crate) trait Kernel {
    type Output;

    /// `DEGREE` is the shape's degree, or zero for all above 3. `VALUES` is room enough for its
    /// control points. An implementation passes the constants on to [`Shape::fixed`].
    fn run<const DEGREE: usize, const DIMENSION: usize, const RATIONAL: bool, const VALUES: usize>(
        self,
        degree: usize,
    ) -> Self::Output;
}

impl NonlinearCurve {
    /// Its shape, in a batch of this dimension.
    #[inline(always)]
    pub fn shape(&self, dimension: usize) -> Shape {
        Shape { degree: self.degree.into(), dimension, rational: self.rational }
    }
}

impl Shape {
    /// The shape of these constants, with `degree` in the place of a `DEGREE` of zero.
    #[inline(always)]
    pub fn fixed<const DEGREE: usize, const DIMENSION: usize, const RATIONAL: bool>(
        degree: usize,
    ) -> Self {
        let degree = if DEGREE == 0 { degree.clamp(4, MAX_TUNED_DEGREE) } else { DEGREE };
        Self { degree, dimension: DIMENSION, rational: RATIONAL }
    }

    /// How many values a homogeneous control point has.
    #[inline(always)]
    pub fn axes(self) -> usize {
        self.dimension + usize::from(self.rational)
    }

    /// How many values all control points have.
    #[inline(always)]
    pub fn values(self) -> usize {
        (self.degree + 1) * self.axes()
    }

    /// Whether kernels are compiled for it: a curve in the plane or in space, of moderate degree.
    #[inline(always)]
    pub fn is_tuned(self) -> bool {
        (2..=MAX_TUNED_DEGREE).contains(&self.degree) & (2..=3).contains(&self.dimension)
    }

    /// Runs the kernel that is compiled for this shape, which must be tuned.
    #[inline(always)]
    pub fn specialise<K: Kernel>(self, kernel: K) -> K::Output {
        macro_rules! by_degree {
            ($dimension:literal, $rational:literal) => {
                match self.degree {
                    2 => kernel.run::<2, $dimension, $rational, 12>(2),
                    3 => kernel.run::<3, $dimension, $rational, 16>(3),
                    degree => kernel.run::<0, $dimension, $rational, MAX_TUNED_VALUES>(degree),
                }
            };
        }
        match (self.dimension, self.rational) {
            (2, false) => by_degree!(2, false),
            (2, true) => by_degree!(2, true),
            (_, false) => by_degree!(3, false),
            (_, true) => by_degree!(3, true),
        }
    }

    /// Calls `store(point, axis, value)` for the homogeneous control points of a well-conditioned
    /// curve. The first point's coordinates are zero, and are left out.
    #[inline(always)]
    pub fn localise(
        self,
        points: &[f64],
        weights: &[f64],
        mut store: impl FnMut(usize, usize, f64),
    ) {
        let Self { degree, dimension, rational } = self;
        let points = &points[..(degree + 1) * dimension];
        let weights = if rational { &weights[..degree + 1] } else { &[] };
        if rational {
            store(0, dimension, weights[0]);
        }
        for i in 1..degree + 1 {
            let mut values = [if rational { weights[i] } else { 1.0 }; MAX_TUNED_AXES];
            for axis in 0..dimension {
                values[axis] *= points[i * dimension + axis] - points[axis];
            }
            for (axis, value) in values[..self.axes()].iter().enumerate() {
                store(i, axis, *value);
            }
        }
    }

    /// The level of De Casteljau's triangle that has `K` points, at t and s = 1 − t, for a tuned
    /// shape. `control(index)` gives the control points' values, counted through them all.
    ///
    /// Each point of the level is a sum over the control points below it, weighted by Bernstein
    /// polynomials. That takes time in proportion to the degree, and rounds like the recurrence.
    #[inline(always)]
    pub fn level<S: Simd, V: SimdFloat<S, Element: From<f32>>, const K: usize>(
        self,
        [s, t]: [V; 2],
        control: impl Fn(usize) -> V,
    ) -> [[V; MAX_TUNED_AXES]; K] {
        let (n, axes) = (self.degree + 1 - K, self.axes());
        let one = V::splat(s.token(), 1.0.into());
        let mut level = [[one; MAX_TUNED_AXES]; K];
        // Horner's rule in s: once control point i is in, every earlier one gains a factor s.
        for (k, point) in level.iter_mut().enumerate() {
            for (axis, value) in point.iter_mut().enumerate().take(axes) {
                let is_zero = k == 0 && axis < self.dimension;
                *value = if is_zero {
                    V::splat(s.token(), 0.0.into())
                } else {
                    control(k * axes + axis)
                };
            }
        }
        let mut power = one;
        for (i, &binomial) in (1..).zip(&BINOMIALS[n][1..n + 1]) {
            power *= t;
            let share = power * V::Element::from(binomial);
            for (k, point) in level.iter_mut().enumerate() {
                for (axis, value) in point.iter_mut().enumerate().take(axes) {
                    let term = control((i + k) * axes + axis) * share;
                    let is_first = i == 1 && k == 0 && axis < self.dimension && n <= 3;
                    *value = if is_first { term } else { value.mul_add(s, term) };
                }
            }
        }
        level
    }

    /// P′ / n and P″ / (n(n − 1)) at t, with arguments as for [`level`](Self::level). On a rational
    /// curve the second leaves out a part along P′, which does not bend the curve.
    #[inline(always)]
    pub fn derivatives<S: Simd, V: SimdFloat<S, Element: From<f32>>>(
        self,
        [s, t]: [V; 2],
        control: impl Fn(usize) -> V,
    ) -> [[V; MAX_TUNED_AXES]; 2] {
        let [a, b, c] = self.level::<S, V, 3>([s, t], control);
        let [mut point, mut first, mut second] = [a; 3];
        for axis in 0..self.axes() {
            let (before, after) = (b[axis] - a[axis], c[axis] - b[axis]);
            (first[axis], second[axis]) = (lerp(before, after, s, t), after - before);
            point[axis] = (first[axis] + before).mul_add(t, a[axis]);
        }
        if self.rational {
            let (w, one) = (self.dimension, V::splat(s.token(), 1.0.into()));
            let inverse = one / point[w];
            for axis in 0..w {
                let divided = point[axis] * inverse;
                first[axis] = (first[axis] - divided * first[w]) * inverse;
                second[axis] = (second[axis] - divided * second[w]) * inverse;
            }
        }
        [first, second]
    }

    /// |a × b|², for vectors of a tuned shape's dimension.
    #[inline(always)]
    pub fn cross_square<S: Simd, V: SimdFloat<S>>(self, a: &[V], b: &[V]) -> V {
        let z = a[0].mul_sub(b[1], a[1] * b[0]);
        if self.dimension == 2 {
            return z * z;
        }
        let (x, y) = (a[1].mul_sub(b[2], a[2] * b[1]), a[2].mul_sub(b[0], a[0] * b[2]));
        x.mul_add(x, y.mul_add(y, z * z))
    }
}
