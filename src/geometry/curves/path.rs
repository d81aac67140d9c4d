//! A path's own parameter: its domain, the curve and t that it stands for, and splitting there.

use std::ops::{Range, RangeInclusive};

use super::batch::Batch;
use super::curve::CurveRef;
use super::parameter::CurveParameter;
use crate::geometry::Fault;

impl Batch {
    /// The range of a path's own parameter, or `None` if there is no such path.
    ///
    /// On a spline that parameter is the knot value. On any other path it is the index of a curve
    /// in the path plus t, so it runs from 0 to 1 on a single curve.
    pub fn path_domain(&self, path: usize) -> Option<RangeInclusive<f64>> {
        (path < self.path_count()).then(|| self.path_parameters(path).domain())
    }

    /// The parts of a path before and after its [own parameter](Self::path_domain), each as an open
    /// path in a batch of its own. They meet bit for bit.
    ///
    /// The parts of a spline keep its parameters. Those of any other path count their curves from 0.
    /// At an end of the domain one batch is empty, and the other has the path as it is.
    ///
    /// ```
    /// use casteljau::{Batch, Nurbs};
    ///
    /// let mut batch = Batch::new(2)?;
    /// batch.push_nurbs(&Nurbs::new(&[(0, 0), (4, 0), (4, 4)], &[10.0, 10.0, 20.0, 30.0, 30.0])?)?;
    /// let (before, after) = batch.split_path(0, 25.0)?;
    /// assert_eq!(before.path_domain(0), Some(10.0..=25.0));
    /// assert_eq!(after.curve(0).unwrap().eval(0.0), [4.0, 2.0]);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn split_path(&self, path: usize, parameter: f64) -> Result<(Self, Self), Fault> {
        self.check_parameter(path, parameter)?;
        let parameters = self.path_parameters(path);
        let (at, curves) = (parameters.locate(parameter), parameters.curves.clone());
        let whole = |curves: Range<usize>| curves.map(|curve| self.curve_ref(curve));
        let (mut before, mut after) = (Self::new(self.dimension())?, Self::new(self.dimension())?);
        let (start, end) = parameters.domain().into_inner();
        if parameter == start || parameter == end {
            let all = if parameter == start { &mut after } else { &mut before };
            all.push_path(whole(curves), parameters.knots, self.is_closed(path))?;
            return Ok((before, after));
        }
        let at_joint = parameter == parameters.interval(at.curve)[0];
        let curve = self.curve_ref(at.curve).to_curve();
        let (left, right) =
            if at_joint { (None, curve) } else { curve.split(at.t).map(|(a, b)| (Some(a), b))? };
        let knots = |keep: &dyn Fn(f64) -> bool| {
            let clamped = |&knot: &f64| if keep(knot) { knot } else { parameter };
            let mut knots: Vec<f64> = parameters.knots?.iter().map(clamped).collect();
            knots.dedup();
            Some(knots)
        };
        let first = whole(curves.start..at.curve).chain(left.iter().map(|left| left.as_ref()));
        before.push_path(first, knots(&|knot| knot < parameter).as_deref(), false)?;
        let second = [right.as_ref()].into_iter().chain(whole(at.curve + 1..curves.end));
        after.push_path(second, knots(&|knot| knot > parameter).as_deref(), false)?;
        Ok((before, after))
    }

    /// Adds one or more valid curves that meet as a path. `knots` are its parameters at their ends.
    /// It is closed only if it returns to its start and `closed` is set.
    pub(crate) fn push_path<'a>(
        &mut self,
        curves: impl Iterator<Item = CurveRef<'a>>,
        knots: Option<&[f64]>,
        closed: bool,
    ) -> Result<(), Fault> {
        let mut curves = curves.peekable();
        let start = curves.peek().ok_or(Fault::NoPoints)?.first();
        let pushed = self.atomically(|batch| {
            batch.begin(start)?;
            curves.try_for_each(|curve| batch.join(curve))?;
            knots.inspect(|knots| batch.set_knots(knots));
            if closed {
                batch.end_path(true);
                return Ok(());
            }
            // `end_path` would close a path that returns to its start. Beginning another leaves it
            // open, and `close` drops that other, since it has no curve.
            batch.begin(start)?;
            batch.close().map_err(|error| error.fault)
        });
        pushed.map_err(|error| error.fault)
    }

    /// Refuses a path that the batch does not have, and a parameter outside its domain.
    pub(crate) fn check_parameter(&self, path: usize, parameter: f64) -> Result<(), Fault> {
        match self.path_domain(path) {
            None => Err(Fault::NoSuchPath { path, paths: self.path_count() }),
            Some(domain) if domain.contains(&parameter) => Ok(()),
            Some(domain) => {
                Err(Fault::OutsideDomain { path, parameter, domain: domain.into_inner().into() })
            }
        }
    }

    pub(crate) fn path_parameters(&self, path: usize) -> PathParameters<'_> {
        PathParameters { curves: self.path_curves(path), knots: self.path_knots(path) }
    }
}

/// Converts between one path's own parameter and the t of its curves.
pub(crate) struct PathParameters<'a> {
    /// The indices of the path's curves in their batch.
    curves: Range<usize>,
    /// If the path is a spline, its parameter at the ends of the curves.
    knots: Option<&'a [f64]>,
}

impl PathParameters<'_> {
    fn domain(&self) -> RangeInclusive<f64> {
        self.interval(self.curves.start)[0]..=self.interval(self.curves.end - 1)[1]
    }

    /// The path's parameter at both ends of the batch's curve of this index.
    pub fn interval(&self, curve: usize) -> [f64; 2] {
        let index = curve - self.curves.start;
        [index, index + 1].map(|joint| self.knots.map_or(joint as f64, |knots| knots[joint]))
    }

    /// The curve and t at a parameter in the domain. A joint belongs to the curve that begins there.
    pub fn locate(&self, parameter: f64) -> CurveParameter {
        let index = match self.knots {
            Some(knots) => knots.partition_point(|&knot| knot <= parameter) - 1,
            None => parameter as usize,
        };
        let curve = self.curves.start + index.min(self.curves.len() - 1);
        let [from, to] = self.interval(curve);
        // The smaller of s and t is computed from its own end, where it is the more precise.
        let (s, t) = ((to - parameter) / (to - from), (parameter - from) / (to - from));
        if t <= s { CurveParameter::new(curve, t) } else { CurveParameter { curve, s, t: 1.0 - s } }
    }

    /// The inverse of [`locate`](Self::locate).
    pub fn parameter(&self, at: CurveParameter) -> f64 {
        let [from, to] = self.interval(at.curve);
        if at.t <= at.s { from + at.t * (to - from) } else { to - at.s * (to - from) }
    }
}
