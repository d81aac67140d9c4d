//! One curve of any degree and dimension, evaluated at eight parameters at once.

use fearless_simd::prelude::*;

use super::{Lanes, Shape, descend, lerp};
use crate::geometry::float::unit_scale;
use crate::geometry::{CurveRef, MAX_DEGREE, MAX_DIMENSION};

/// A reusable buffer that holds one curve, relative to its first point, with one array per axis.
pub(crate) struct SimdCurve<S: Simd> {
    pub simd: S,
    pub degree: usize,
    pub dimension: usize,
    pub rational: bool,
    /// The coordinates of w·(P − P₀)·scale, then the weights.
    columns: [[f64; MAX_DEGREE + 1]; MAX_DIMENSION + 1],
    /// Scratch space for one level of De Casteljau's triangle.
    level: [Lanes<S>; MAX_DEGREE + 1],
}

impl<S: Simd> SimdCurve<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self {
            simd,
            degree: 0,
            dimension: 0,
            rational: false,
            columns: [[0.0; _]; _],
            level: [Lanes::splat(simd, 0.0); _],
        }
    }

    /// Replaces the held curve by `curve`, with its coordinates multiplied by `scale`.
    #[inline(always)]
    pub fn load(&mut self, curve: CurveRef, scale: f64) {
        (self.degree, self.dimension) = (curve.degree(), curve.dimension);
        self.rational = curve.weights.is_some();
        let (axes, origin) = (&mut self.columns[..=curve.dimension], curve.first());
        for (index, point) in (0..=MAX_DEGREE).zip(curve.points.chunks_exact(curve.dimension)) {
            let weight = curve.weight(index);
            for ((column, x), origin) in axes.iter_mut().zip(point).zip(origin) {
                column[index] = if weight == 0.0 { *x } else { weight * (x - origin) } * scale;
            }
            axes[curve.dimension][index] = weight;
        }
    }

    /// Loads `curve` at a scale at which no product underflows, and returns that scale.
    #[inline(always)]
    pub fn load_scaled(&mut self, curve: CurveRef) -> f64 {
        let scale =
            if curve.is_well_conditioned() { 1.0 } else { unit_scale(curve.homogeneous_size()) };
        self.load(curve, scale);
        scale
    }

    /// Coordinate `axis` of a control point, or its weight if `axis` equals the dimension.
    #[inline(always)]
    pub fn value(&self, axis: usize, index: usize) -> f64 {
        self.columns[axis][index]
    }

    #[inline(always)]
    pub fn shape(&self) -> Shape {
        Shape { degree: self.degree, dimension: self.dimension, rational: self.rational }
    }

    #[inline(always)]
    pub fn splat(&self, value: f64) -> Lanes<S> {
        Lanes::splat(self.simd, value)
    }

    /// Homogeneous coordinate `axis` and its first two derivatives at t, with s = 1 − t. The
    /// derivatives are differences within the triangle's last levels.
    #[inline(always)]
    fn column_jet(&mut self, axis: usize, s: Lanes<S>, t: Lanes<S>) -> [Lanes<S>; 3] {
        let (simd, n, zero) = (self.simd, self.degree, self.splat(0.0));
        for (point, value) in self.level.iter_mut().zip(&self.columns[axis][..=n]) {
            *point = Lanes::splat(simd, *value);
        }
        for remaining in (3..=n).rev() {
            descend(&mut self.level[..=remaining], s, t);
        }
        let [mut a, mut b, c, ..] = self.level;
        let mut second = zero;
        match n {
            0 => return [a, zero, zero],
            1 => {}
            _ => {
                second = ((c - b) - (b - a)) * (n * (n - 1)) as f64;
                (a, b) = (lerp(a, b, s, t), lerp(b, c, s, t));
            }
        }
        [lerp(a, b, s, t), (b - a) * n as f64, second]
    }

    /// Calls `visit(axis, [P − P₀, P′, P″])` for each axis: the values at t, in the loaded scale.
    #[inline(always)]
    pub fn jets(&mut self, s: Lanes<S>, t: Lanes<S>, mut visit: impl FnMut(usize, [Lanes<S>; 3])) {
        let weight = if self.rational { Some(self.column_jet(self.dimension, s, t)) } else { None };
        let inverse = match weight {
            Some([w, ..]) => self.splat(1.0) / w,
            None => self.splat(1.0),
        };
        for axis in 0..self.dimension {
            let [mut point, mut first, mut second] = self.column_jet(axis, s, t);
            if let Some([_, w1, w2]) = weight {
                point *= inverse;
                first = (first - point * w1) * inverse;
                second = (second - first * w1 * 2.0 - point * w2) * inverse;
            }
            visit(axis, [point, first, second]);
        }
    }
}
