//! Changes the control points of curves that a batch holds: one point, or all by an affine map.

use std::sync::OnceLock;

use super::Batch;
use crate::geometry::fault::{CurveError, Fault};
use crate::geometry::point::append_points;
use crate::geometry::{CurveRef, Point};

impl Batch {
    /// Moves control point `index` of a curve. A point that two curves share moves for both, and so
    /// do the two ends of a closed path. For a point of weight zero, `point` is its direction, to go
    /// with the weights that [`curve`](Self::curve) gives.
    ///
    /// The time does not grow with the batch, but the next job reads all curves once more.
    ///
    /// ```
    /// let mut batch = casteljau::Batch::new(2)?;
    /// batch.push(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
    /// batch.set_control_point(0, 1, [1.0, 4.0])?;
    /// assert_eq!(batch.curve(0).unwrap().eval(0.5), [1.0, 2.0]);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn set_control_point(
        &mut self,
        curve: usize,
        index: usize,
        point: impl Point,
    ) -> Result<(), CurveError> {
        self.move_point(curve, index, point).map_err(|fault| CurveError { curve, fault })
    }

    fn move_point(&mut self, curve: usize, index: usize, point: impl Point) -> Result<(), Fault> {
        let record = self.curves.get(curve).filter(|record| index <= record.degree.into());
        let moved = record.ok_or(Fault::NoControlPoint(index))?.first_point as usize + index;
        let mut coordinates = Vec::new();
        append_points(&[point], self.dimension, &mut coordinates)?;

        let path = self.path_of(curve);
        let curves = self.path_curves(path);
        let records = &self.curves[curves.clone()];
        let last_point = |curve: usize| {
            self.curves[curve].first_point as usize + usize::from(self.curves[curve].degree)
        };
        let ends = [records[0].first_point as usize, last_point(curves.end - 1)];
        let points = if self.closed[path] && ends.contains(&moved) { ends } else { [moved; 2] };
        let users = points.map(|point| {
            let end = curves.start + records.partition_point(|it| it.first_point as usize <= point);
            let count = (curves.start..end).rev().take_while(|&it| last_point(it) >= point).count();
            end - count..end
        });

        let dimension = self.dimension;
        let before = self.points[moved * dimension..][..dimension].to_vec();
        let write = |batch: &mut Self, values: &[f64]| {
            for point in points {
                batch.points[point * dimension..][..dimension].copy_from_slice(values);
            }
        };
        write(self, &coordinates);
        if users.into_iter().flatten().any(|user| self.curve_ref(user).underflows()) {
            write(self, &before);
            return Err(Fault::Crowded);
        }
        (self.recount, self.shortcut_dimension) = (Some(OnceLock::new()), 0);
        Ok(())
    }

    /// A copy under an affine map: the point (x, y, …) goes to x·`axes[0]` + y·`axes[1]` + … +
    /// `translation`. So the axes are the columns of the map's matrix, one for each of the batch's
    /// dimensions, and the copy has the dimension of `translation`.
    ///
    /// ```
    /// use casteljau::{Batch, glam};
    ///
    /// let mut batch = Batch::new(2)?;
    /// batch.push(&[[0.0, 0.0], [3.0, 0.0]])?;
    /// let map = glam::DAffine2::from_cols_array(&[0.0, 1.0, -1.0, 0.0, 5.0, 5.0]);
    /// let turned = batch.transformed(&[map.matrix2.x_axis, map.matrix2.y_axis], map.translation)?;
    /// assert_eq!(turned.curve(0).unwrap().eval(1.0), [5.0, 8.0]);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn transformed<P: Point>(&self, axes: &[P], translation: P) -> Result<Self, CurveError> {
        let (dimension, mut matrix) = (translation.dimension(), Vec::new());
        let checked = match axes.len() {
            found if found != self.dimension => {
                Err(Fault::MixedDimensions { expected: self.dimension, found })
            }
            _ => append_points(&[translation], dimension, &mut matrix)
                .and_then(|()| append_points(axes, dimension, &mut matrix)),
        };
        checked.map_err(|fault| CurveError { curve: 0, fault })?;
        let (translation, columns) = matrix.split_at(dimension);
        self.mapped(dimension, |point, is_direction, axis| {
            let row = columns[axis..].iter().step_by(dimension);
            let linear: f64 = point.iter().zip(row).map(|(x, factor)| x * factor).sum();
            if is_direction { linear } else { linear + translation[axis] }
        })
    }

    /// A copy with each axis multiplied by its factor, and of one dimension for each factor:
    /// further axes are dropped, and new ones are zero.
    pub fn scaled(&self, factors: &[f64]) -> Result<Self, CurveError> {
        self.mapped(factors.len(), |point, _, axis| {
            point.get(axis).map_or(0.0, |x| x * factors[axis])
        })
    }

    /// A copy whose coordinates are `map(point, whether it is a direction, axis)`.
    fn mapped(
        &self,
        dimension: usize,
        map: impl Fn(&[f64], bool, usize) -> f64,
    ) -> Result<Self, CurveError> {
        let mut copy =
            Self::with_capacity(dimension, self.curves.len(), self.points.len() / self.dimension)
                .map_err(|fault| CurveError { curve: 0, fault })?;
        let map_curve = |curve: CurveRef, points: &mut Vec<f64>| {
            for (index, point) in curve.points.chunks_exact(self.dimension).enumerate() {
                points.extend(
                    (0..dimension).map(|axis| map(point, curve.weight(index) == 0.0, axis)),
                );
            }
        };
        copy.atomically(|batch| batch.copy_paths(self, map_curve))?;
        Ok(copy)
    }
}
