//! Vectors in space, one in each SIMD lane.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f64x4, prelude::*};

/// The x, y and z of as many vectors as there are lanes.
#[derive(Clone, Copy)]
pub(crate) struct SimdVec3<S: Simd>(pub S::f64s, pub S::f64s, pub S::f64s);

impl<S: Simd> SimdVec3<S> {
    /// The x, y and z of a homogeneous point, in every lane.
    #[inline(always)]
    pub fn splat(simd: S, point: &f64x4<S>) -> Self {
        let point = point.as_array();
        Self(
            S::f64s::splat(simd, point[0]),
            S::f64s::splat(simd, point[1]),
            S::f64s::splat(simd, point[2]),
        )
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f64s {
        self.0.mul_add(other.0, self.1.mul_add(other.1, self.2 * other.2))
    }

    #[inline(always)]
    pub fn square(self) -> S::f64s {
        self.dot(self)
    }

    #[inline(always)]
    pub fn length(self) -> S::f64s {
        self.square().sqrt()
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self(
            self.1 * other.2 - self.2 * other.1,
            self.2 * other.0 - self.0 * other.2,
            self.0 * other.1 - self.1 * other.0,
        )
    }

    /// `self` in the lanes where `mask` is set, else `other`.
    #[inline(always)]
    pub fn select(self, mask: S::mask64s, other: Self) -> Self {
        Self(
            mask.select(self.0, other.0),
            mask.select(self.1, other.1),
            mask.select(self.2, other.2),
        )
    }

    /// `self` + `other` · `factor`.
    #[inline(always)]
    pub fn add_scaled(self, other: Self, factor: S::f64s) -> Self {
        Self(
            other.0.mul_add(factor, self.0),
            other.1.mul_add(factor, self.1),
            other.2.mul_add(factor, self.2),
        )
    }
}

impl<S: Simd> Add for SimdVec3<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1, self.2 + other.2)
    }
}

impl<S: Simd> Sub for SimdVec3<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1, self.2 - other.2)
    }
}

impl<S: Simd> Mul<S::f64s> for SimdVec3<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: S::f64s) -> Self {
        Self(self.0 * factor, self.1 * factor, self.2 * factor)
    }
}
