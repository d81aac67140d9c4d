//! Evaluates the inner vertices of a curve of a tuned shape, in the result's own type, with a vertex
//! in each lane.
//!
//! Whole vectors are written as far as the target reaches, so values past the curve's own are
//! overwritten. Curves must therefore be written in order.

use fearless_simd::prelude::*;

use super::plane::real::{SimdScalar, Vector};
use super::plane::{widen, write};
use crate::geometry::{Batch, NonlinearCurve};
use crate::simd::{Kernel, Shape, out_of_line};

/// The vertices between the segments of one curve, and where they go.
pub(super) struct InnerVertices<'a, S, T> {
    pub simd: S,
    pub batch: &'a Batch,
    pub curve: &'a NonlinearCurve,
    pub segments: usize,
    /// The t at the end of each segment and then a vector of padding, or `None` for equal steps.
    pub ends: Option<&'a [f32]>,
    pub target: &'a mut [T],
}

/// Writes the vertices between so many equal steps on a curve.
#[cold]
#[inline(never)]
pub(super) fn write_steps<S: Simd, T: SimdScalar>(
    simd: S,
    batch: &Batch,
    curve: &NonlinearCurve,
    segments: usize,
    target: &mut [T],
) {
    let vertices = InnerVertices { simd, batch, curve, segments, ends: None, target };
    curve.shape(batch.dimension()).specialise(vertices);
}

impl<S: Simd, T: SimdScalar> Kernel for InnerVertices<'_, S, T> {
    type Output = ();

    #[inline(always)]
    fn run<
        const DEGREE: usize,
        const DIMENSION: usize,
        const RATIONAL: bool,
        const VALUES: usize,
    >(
        self,
        degree: usize,
    ) {
        out_of_line(
            self.simd,
            #[inline(always)]
            || self.write::<DIMENSION, VALUES>(Shape::fixed::<DEGREE, DIMENSION, RATIONAL>(degree)),
        );
    }
}

impl<S: Simd, T: SimdScalar> InnerVertices<'_, S, T> {
    #[inline(always)]
    fn write<const DIMENSION: usize, const VALUES: usize>(self, shape: Shape) {
        let Self { simd, batch, curve, segments, ends, target } = self;
        let (points, weights) = batch.values_from(curve, DIMENSION, shape.rational);
        let mut net = [T::default(); VALUES];
        shape.localise(
            points,
            weights,
            #[inline(always)]
            |i, axis, value| net[i * shape.axes() + axis] = T::round(value),
        );
        let origin: [T; DIMENSION] = std::array::from_fn(|axis| T::round(points[axis]));
        let (lanes, one) = (Vector::<S, T>::LEN, Vector::<S, T>::splat(simd, T::round(1.0)));
        let whole = |number: usize| T::round(f64::from(number as i32));
        let (all, width) = (one * whole(segments), T::round(1.0 / f64::from(segments as i32)));
        let mut steps = Vector::<S, T>::from_fn(simd, |lane| whole(lane + 1));
        let mut done = 0;
        loop {
            let parameters = match ends {
                Some(ends) => {
                    let t = widen::<S, T>(simd, &ends[done..]);
                    [one - t, t]
                }
                None => [(all - steps) * width, steps * width],
            };
            let [point] = shape.level::<S, _, 1>(
                parameters,
                #[inline(always)]
                |index| Vector::<S, T>::splat(simd, net[index]),
            );
            let inverse = if shape.rational { one / point[DIMENSION] } else { one };
            let mut vertices = [one; DIMENSION];
            for (axis, vertex) in vertices.iter_mut().enumerate() {
                *vertex = match shape.rational {
                    true => point[axis].mul_add(inverse, origin[axis]),
                    false => point[axis] + origin[axis],
                };
            }
            let fits = write::<S, T>(&interleave(vertices), &mut target[done * DIMENSION..]);
            (done, steps) = (done + lanes, steps + whole(lanes));
            if !fits || done + 1 >= segments {
                break;
            }
        }
    }
}

/// Turns a vector for each axis into whole points, one after another.
#[inline(always)]
pub(super) fn interleave<S: Simd, V: SimdFloat<S>, const DIMENSION: usize>(
    axes: [V; DIMENSION],
) -> [V; DIMENSION] {
    let mut points = axes;
    if DIMENSION == 2 {
        (points[0], points[1]) = axes[0].interleave(axes[1]);
        return points;
    }
    for (index, vector) in points.iter_mut().enumerate() {
        *vector = V::from_fn(
            vector.token(),
            #[inline(always)]
            |lane| {
                let at = index * V::LEN + lane;
                axes[at % DIMENSION][at / DIMENSION]
            },
        );
    }
    points
}
