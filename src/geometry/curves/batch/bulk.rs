//! Adds many curves to a batch in one call: whole arrays, and the elements of paths.

use super::{Batch, Pen};
use crate::geometry::fault::{CurveError, Fault, check_point_count};
use crate::geometry::{MAX_DEGREE, Point};
use crate::interrupt::checkpoint;

/// How many curves of an array are tried by the shortcut at once. They stay in the first-level cache.
const RUN: usize = 64;

/// One step of drawing a path, for [`Batch::push_elements`]. Control points come before the end.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum PathElement<P> {
    /// Begins a path.
    MoveTo(P),
    /// A straight line.
    LineTo(P),
    /// A quadratic Bézier curve.
    QuadTo(P, P),
    /// A rational quadratic. The number is its middle point's weight; the ends weigh 1.
    ConicTo(P, P, f64),
    /// A cubic Bézier curve.
    CubicTo(P, P, P),
    /// Ends the path as [`Batch::close`] does.
    Close,
}

impl Batch {
    /// An empty batch with memory for this many polynomial curves, and for this many control points
    /// in all. Two curves of a path share the point where they meet.
    pub fn with_capacity(dimension: usize, curves: usize, points: usize) -> Result<Self, Fault> {
        let mut batch = Self::new(dimension)?;
        batch.reserve(curves, points);
        Ok(batch)
    }

    /// Capacity is a hint: where the system refuses it, the lists grow as they are filled.
    fn reserve(&mut self, curves: usize, points: usize) {
        // Every path has one point more than its curves add, and a nonlinear curve adds two.
        let spare = points.saturating_sub(curves).min(curves);
        let _ = self.points.try_reserve(points.saturating_mul(self.dimension)).and_then(|()| {
            self.curves.try_reserve(curves)?;
            self.nonlinear.try_reserve(spare)?;
            self.paths.try_reserve(spare)?;
            self.closed.try_reserve(spare)
        });
    }

    /// Adds polynomial curves of one degree, each as a path of its own. `coordinates` is laid out
    /// like an array of shape (curves, degree + 1, dimension).
    ///
    /// ```
    /// let quadratics = [[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]], [[5.0, 0.0], [6.0, 1.0], [9.0, 1.0]]];
    /// let mut batch = casteljau::Batch::new(2)?;
    /// batch.push_array(2, quadratics.as_flattened().as_flattened())?;
    /// assert_eq!(batch.path_count(), 2);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn push_array<T: Copy + Into<f64>>(
        &mut self,
        degree: usize,
        coordinates: &[T],
    ) -> Result<(), CurveError> {
        self.atomically(|batch| batch.add_array(degree, coordinates, None))
    }

    /// Like [`push_array`](Self::push_array), with a weight for each control point.
    pub fn push_rational_array<T: Copy + Into<f64>>(
        &mut self,
        degree: usize,
        coordinates: &[T],
        weights: &[T],
    ) -> Result<(), CurveError> {
        self.atomically(|batch| batch.add_array(degree, coordinates, Some(weights)))
    }

    fn add_array<T: Copy + Into<f64>>(
        &mut self,
        degree: usize,
        coordinates: &[T],
        weights: Option<&[T]>,
    ) -> Result<(), Fault> {
        check_point_count(degree.saturating_add(1))?;
        let (count, dimension, length) = (degree + 1, self.dimension, coordinates.len());
        if !length.is_multiple_of(count * dimension) {
            return Err(Fault::ArrayLength { length, per_curve: count * dimension });
        }
        let points = length / dimension;
        if let Some(weights) = weights.filter(|weights| weights.len() != points) {
            return Err(Fault::WeightCount { points, weights: weights.len() });
        }
        self.reserve(points / count, points);
        let _ = self.weights.try_reserve(weights.map_or(0, <[T]>::len));
        let (mut rows, mut widened) = ([&[][..]; MAX_DEGREE + 1], [0.0; MAX_DEGREE + 1]);
        for (first, run) in (0..).step_by(RUN).zip(coordinates.chunks(RUN * count * dimension)) {
            checkpoint();
            if weights.is_none() && self.try_push_run(count, run) {
                continue;
            }
            for (index, curve) in (first..).zip(run.chunks_exact(count * dimension)) {
                let given = weights.map_or(&[][..], |all| &all[index * count..][..count]);
                if weights.is_some() && self.try_push_rational(curve, given) {
                    continue;
                }
                rows.iter_mut().zip(curve.chunks_exact(dimension)).for_each(|(row, p)| *row = p);
                widened.iter_mut().zip(given).for_each(|(wide, &weight)| *wide = weight.into());
                self.add_path(&rows[..count], weights.map(|_| &widened[..count]))?;
            }
        }
        Ok(())
    }

    /// Adds the paths that these elements draw. Without a `MoveTo`, they continue the open path,
    /// or after a `Close` in the same call begin a new one where the closed one began.
    ///
    /// ```
    /// use casteljau::PathElement::{Close, LineTo, MoveTo, QuadTo};
    ///
    /// let mut batch = casteljau::Batch::new(2)?;
    /// batch.push_elements([MoveTo([0, 0]), LineTo([4, 0]), QuadTo([4, 3], [0, 3]), Close])?;
    /// assert_eq!((batch.path_count(), batch.curve_count()), (1, 3));
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn push_elements<P: Point>(
        &mut self,
        elements: impl IntoIterator<Item = PathElement<P>>,
    ) -> Result<(), CurveError> {
        self.atomically(|batch| batch.add_elements(elements))
    }

    fn add_elements<P: Point>(
        &mut self,
        elements: impl IntoIterator<Item = PathElement<P>>,
    ) -> Result<(), Fault> {
        // Whether there has been a `Close` since the last `MoveTo`.
        let mut closed = false;
        for element in elements {
            match element {
                PathElement::MoveTo(a) => {
                    closed = false;
                    if !self.try_move_to(&a) {
                        self.begin(a)?;
                    }
                }
                PathElement::LineTo(a) => self.draw([a], closed)?,
                PathElement::QuadTo(a, b) => self.draw([a, b], closed)?,
                PathElement::ConicTo(a, b, w) => {
                    self.resume(closed)?.extend(&[a, b], Some(&[1.0, w, 1.0]))?
                }
                PathElement::CubicTo(a, b, c) => self.draw([a, b, c], closed)?,
                // A path without a curve keeps its start, for the elements that may follow.
                PathElement::Close => {
                    if !self.try_close() && self.resume(closed)?.pen != Pen::Moved {
                        self.close_path()?;
                    }
                    closed = true;
                }
            }
        }
        if closed && self.pen == Pen::Moved { self.close_path() } else { Ok(()) }
    }

    /// Adds a polynomial curve, by the shortcut if it can.
    #[inline(always)]
    fn draw<P: Point, const N: usize>(
        &mut self,
        points: [P; N],
        closed: bool,
    ) -> Result<(), Fault> {
        if self.try_curve_to(&points) { Ok(()) } else { self.resume(closed)?.extend(&points, None) }
    }

    /// If the last path was just `closed`, begins another at its start.
    #[cold]
    fn resume(&mut self, closed: bool) -> Result<&mut Self, Fault> {
        if closed && self.pen == Pen::Up {
            self.begin(self.points[self.path_start()].to_vec())?;
        }
        Ok(self)
    }
}
