//! Shortcuts for what paths are mostly made of: lines, quadratics and cubics in the plane or in
//! space. They are inlined into the caller's loop, where dimension and degree are constants.
//! A debug build calls them instead, since each copy would take stack of its own there. One more is for
//! arrays of rational curves.
//!
//! Each does just what the steps in `building` would, or else changes nothing and returns `false`.
//! So it needs no rolling back, and leaves it to those steps to say what is wrong.

use super::records::{CurveRecord, NONE, NonlinearCurve, PathRecord};
use super::{Batch, Pen};
use crate::geometry::float::{larger, smaller, unit_scale};
use crate::geometry::rounding::MAX_WEIGHT_RATIO;
use crate::geometry::{CurveRef, IS_32_BIT, MAX_BATCH_BYTES, MAX_COORDINATE, Point};

/// Below this many coordinates, the batch is not full.
const SURELY_INDEXED: usize = if IS_32_BIT { MAX_BATCH_BYTES / size_of::<f64>() } else { 1 << 30 };

/// Evaluates `$body` with `$D` as the constant 2 or 3, if `$dimension` is one of those.
macro_rules! in_dimension {
    ($dimension:expr, $D:ident => $body:expr) => {
        match $dimension {
            2 => {
                const $D: usize = 2;
                $body.is_some()
            }
            3 => {
                const $D: usize = 3;
                $body.is_some()
            }
            _ => false,
        }
    };
}

impl Batch {
    #[inline(always)]
    pub(super) fn try_move_to(&mut self, start: &impl Point) -> bool {
        in_dimension!(start.dimension(), D => self.check::<D, 1>(std::slice::from_ref(start))
            .map(|[start]| self.begin_at(start)))
    }

    #[inline(always)]
    pub(super) fn try_curve_to<P: Point>(&mut self, points: &[P]) -> bool {
        in_dimension!(points.first().map_or(0, P::dimension), D => match points.len() {
            1 => self.continue_with::<D, 2>(points),
            2 => self.continue_with::<D, 3>(points),
            3 => self.continue_with::<D, 4>(points),
            _ => None,
        })
    }

    #[inline(always)]
    pub(super) fn try_push<P: Point>(&mut self, points: &[P]) -> bool {
        in_dimension!(points.first().map_or(0, P::dimension), D => match points.len() {
            2 => self.push_whole::<D, 2>(points),
            3 => self.push_whole::<D, 3>(points),
            4 => self.push_whole::<D, 4>(points),
            _ => None,
        })
    }

    /// For curves of `count` points each, one after another in `coordinates`.
    pub(super) fn try_push_run<T: Copy + Into<f64>>(
        &mut self,
        count: usize,
        coordinates: &[T],
    ) -> bool {
        in_dimension!(self.dimension, D => match count {
            2 => self.push_run::<D, 2>(coordinates),
            3 => self.push_run::<D, 3>(coordinates),
            4 => self.push_run::<D, 4>(coordinates),
            _ => None,
        })
    }

    /// For a rational curve of any degree that is a path of its own.
    #[inline(always)]
    pub(super) fn try_push_rational<T: Copy + Into<f64>>(
        &mut self,
        coordinates: &[T],
        weights: &[T],
    ) -> bool {
        in_dimension!(self.dimension, D => self.push_rational_whole::<D>(coordinates, weights))
    }

    #[inline(always)]
    pub(super) fn try_close(&mut self) -> bool {
        self.pen == Pen::Drawing && in_dimension!(self.dimension, D => self.close_in::<D>())
    }

    #[inline(always)]
    fn takes_shortcuts<const D: usize>(&self) -> bool {
        usize::from(self.shortcut_dimension) == D && self.points.len() < SURELY_INDEXED
    }

    /// The coordinates of `points`, if the batch can take them. They fill the end of the array.
    #[inline(always)]
    fn check<const D: usize, const POINTS: usize>(
        &self,
        points: &[impl Point],
    ) -> Option<[[f64; D]; POINTS]> {
        let (mut checked, mut size) = ([[0.0; D]; POINTS], [0.0; D]);
        for (index, point) in points.iter().enumerate() {
            if point.dimension() != D {
                return None;
            }
            for (axis, size) in size.iter_mut().enumerate() {
                let x = point.coordinate(axis);
                checked[POINTS - points.len() + index][axis] = x;
                // A sum keeps a NaN, where a maximum might not.
                *size = if index == 0 { x.abs() } else { *size + x.abs() };
            }
        }
        (size.iter().sum::<f64>() <= MAX_COORDINATE && self.takes_shortcuts::<D>())
            .then_some(checked)
    }

    #[inline(always)]
    fn begin_at<const D: usize>(&mut self, start: [f64; D]) {
        if std::mem::replace(&mut self.pen, Pen::Moved) == Pen::Moved {
            self.points.truncate(self.points.len() - D);
        }
        self.points.extend_from_slice(&start);
    }

    #[inline(always)]
    fn continue_with<const D: usize, const POINTS: usize>(
        &mut self,
        points: &[impl Point],
    ) -> Option<()> {
        let mut curve = self.check::<D, POINTS>(points)?;
        curve[0] = *self.points.last_chunk()?;
        if self.pen == Pen::Drawing {
            self.add_checked(curve, false);
        } else if self.pen == Pen::Moved {
            self.add_checked(curve, true);
        } else {
            return None;
        }
        Some(())
    }

    #[inline(always)]
    fn push_whole<const D: usize, const POINTS: usize>(
        &mut self,
        points: &[impl Point],
    ) -> Option<()> {
        let curve = self.check::<D, POINTS>(points)?;
        self.begin_at(curve[0]);
        self.add_checked(curve, true);
        if curve[0] == curve[POINTS - 1] {
            self.end_path(false);
        }
        self.pen = Pen::Up;
        Some(())
    }

    /// Adds a curve that is open, and whose weights are well-conditioned and not all equal.
    fn push_rational_whole<const D: usize>(
        &mut self,
        coordinates: &[impl Copy + Into<f64>],
        weights: &[impl Copy + Into<f64>],
    ) -> Option<()> {
        let (points, mut sizes) = (coordinates.as_chunks::<D>().0, [0.0; D]);
        let (mut least, mut most) = (f64::INFINITY, 0.0);
        for (point, &weight) in points.iter().zip(weights) {
            let weight: f64 = weight.into();
            (least, most) = (smaller(least, weight), larger(most, weight));
            for (size, &x) in sizes.iter_mut().zip(point) {
                *size += x.into().abs() + weight.abs();
            }
        }
        let is_open = points.first()?.map(Into::into) != points.last()?.map(Into::into);
        let suits = sizes.iter().sum::<f64>() <= MAX_COORDINATE
            && (f64::MIN_POSITIVE..most).contains(&least)
            && least * MAX_WEIGHT_RATIO >= most;
        if !(suits && is_open && self.pen == Pen::Up && self.takes_shortcuts::<D>()) {
            return None;
        }
        let (start, first_weight, scale) =
            (self.points.len(), self.weights.len(), unit_scale(most));
        self.points.extend(coordinates.iter().map(|&x| x.into()));
        self.weights.extend(weights.iter().map(|&weight| weight.into() * scale));
        self.first_weights.resize(self.curves.len() + 1, first_weight as u32);
        let (points, scaled) = (&self.points[start..], &self.weights[first_weight..]);
        self.stats.add(CurveRef { dimension: D, points, weights: Some(scaled) }, true);
        self.push_records((start / D) as u32, true, weights.len() - 1, true);
        self.pen = Pen::Up;
        Some(())
    }

    /// Adds curves that are all open, a list at a time.
    fn push_run<const D: usize, const POINTS: usize>(
        &mut self,
        coordinates: &[impl Copy + Into<f64>],
    ) -> Option<()> {
        let (curves, mut stats) =
            (coordinates.as_chunks::<D>().0.as_chunks::<POINTS>().0, self.stats);
        for curve in curves {
            let curve = self.check::<D, POINTS>(curve).filter(|it| it[0] != it[POINTS - 1])?;
            stats.add(CurveRef { dimension: D, points: curve.as_flattened(), weights: None }, true);
        }
        if std::mem::replace(&mut self.pen, Pen::Up) == Pen::Moved {
            self.points.truncate(self.points.len() - D);
        }
        let [point, curve, nonlinear] =
            [self.points.len() / D, self.curves.len(), self.nonlinear.len()].map(|it| it as u32);
        let (degree, rational, curved) = (POINTS as u8 - 1, false, u32::from(POINTS > 2));
        let each = || (0..curves.len() as u32).map(|i| (i, point + i * POINTS as u32));
        self.stats = stats;
        self.points.extend(coordinates.iter().map(|&x| x.into()));
        self.curves.extend(each().map(|(_, first_point)| CurveRecord {
            first_point,
            degree,
            starts_path: true,
            rational,
        }));
        if curved == 1 {
            self.nonlinear.extend(each().map(|(i, first_point)| NonlinearCurve {
                curve: curve + i,
                first_point,
                degree,
                rational,
            }));
        }
        self.paths.extend(each().map(|(i, first_point)| PathRecord {
            first_curve: curve + i,
            first_nonlinear: nonlinear + i * curved,
            first_point,
            first_knot: NONE,
        }));
        self.closed.resize(self.paths.len(), false);
        Some(())
    }

    #[inline(always)]
    fn close_in<const D: usize>(&mut self) -> Option<()> {
        let first = self.paths.last().filter(|_| self.takes_shortcuts::<D>())?.first_point;
        let start: [f64; D] = *self.points[first as usize * D..].first_chunk()?;
        match self.points.last_chunk_mut()? {
            // 0.0 equals −0.0, but a closed polyline must repeat its first vertex bit for bit.
            end if *end == start => *end = start,
            &mut end => self.add_checked([end, start], false),
        }
        *self.closed.last_mut()? = true;
        self.pen = Pen::Up;
        Some(())
    }

    /// Continues the open path with a curve whose first point is the current one.
    #[inline(always)]
    fn add_checked<const D: usize, const POINTS: usize>(
        &mut self,
        curve: [[f64; D]; POINTS],
        starts_path: bool,
    ) {
        let (points, first_point) = (curve.as_flattened(), self.points.len() / D - 1);
        // First, so that the coordinates need not be saved across a call that grows a list.
        self.stats.add(CurveRef { dimension: D, points, weights: None }, starts_path);
        self.points.extend_from_slice(&points[D..]);
        self.push_records(first_point as u32, false, POINTS - 1, starts_path);
    }
}
