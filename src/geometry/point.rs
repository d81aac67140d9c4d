//! The types that control points can be given in.

use super::fault::{Fault, check_finite};

/// A control point: an array, tuple, slice or `Vec` of `f32` or `f64`, or a glam vector.
///
/// Implement this trait for a point type of your own to pass such points without converting.
pub trait Point {
    /// How many coordinates the point has.
    fn dimension(&self) -> usize;

    /// The coordinate on `axis`, which is below [`dimension`](Self::dimension).
    fn coordinate(&self, axis: usize) -> f64;
}

impl<T: Copy + Into<f64>> Point for [T] {
    fn dimension(&self) -> usize {
        self.len()
    }

    fn coordinate(&self, axis: usize) -> f64 {
        self[axis].into()
    }
}

impl<P: Point + ?Sized> Point for &P {
    fn dimension(&self) -> usize {
        (**self).dimension()
    }

    fn coordinate(&self, axis: usize) -> f64 {
        (**self).coordinate(axis)
    }
}

macro_rules! indexed_point {
    ($([$($generics:tt)*] $type:ty, |$point:pat_param| $dimension:expr;)*) => {$(
        impl<$($generics)*> Point for $type {
            fn dimension(&self) -> usize {
                let $point = self;
                $dimension
            }

            fn coordinate(&self, axis: usize) -> f64 {
                self[axis].into()
            }
        }
    )*};
}

indexed_point! {
    [T: Copy + Into<f64>, const N: usize] [T; N], |_| N;
    [T: Copy + Into<f64>] Vec<T>, |point| point.len();
    [] glam::Vec2, |_| 2;
    [] glam::Vec3, |_| 3;
    [] glam::Vec3A, |_| 3;
    [] glam::Vec4, |_| 4;
    [] glam::DVec2, |_| 2;
    [] glam::DVec3, |_| 3;
    [] glam::DVec4, |_| 4;
}

macro_rules! tuple_point {
    ($($dimension:literal: $($type:ident $index:tt),+;)*) => {$(
        impl<$($type: Copy + Into<f64>),+> Point for ($($type,)+) {
            fn dimension(&self) -> usize {
                $dimension
            }

            fn coordinate(&self, axis: usize) -> f64 {
                [$(self.$index.into()),+][axis]
            }
        }
    )*};
}

tuple_point! {
    1: X 0;
    2: X 0, Y 1;
    3: X 0, Y 1, Z 2;
    4: X 0, Y 1, Z 2, W 3;
}

/// Checks `points` and appends them to `coordinates`. After a fault some may have been appended.
pub(crate) fn append_points<P: Point>(
    points: &[P],
    dimension: usize,
    coordinates: &mut Vec<f64>,
) -> Result<(), Fault> {
    let start = coordinates.len();
    for point in points {
        if point.dimension() != dimension {
            return Err(Fault::MixedDimensions { expected: dimension, found: point.dimension() });
        }
        coordinates.extend((0..dimension).map(|axis| point.coordinate(axis)));
    }
    check_finite(&coordinates[start..])
}
