//! Piecewise cubics through points: the derivatives that each kind of spline has at the points, and
//! the B-spline that has those derivatives.
//!
//! Method: G. Farin, "Curves and Surfaces for CAGD", 5th edition (2002), on cubic spline
//! interpolation; and P. Barry and R. Goldman, "A recursive evaluation algorithm for a class of
//! Catmull-Rom splines" (1988).

use crate::interrupt::checkpoint;

/// Gauss–Seidel iterations. Each diagonal entry is twice the rest of its row, so an iteration at
/// least halves the error. Unlike elimination, this needs no special case for a closed spline.
const ITERATIONS: usize = 60;

/// Two or more points to pass through. Derivatives are laid out like `points`.
pub(crate) struct Nodes<'a> {
    pub dimension: usize,
    /// The coordinates, point after point. A closed curve repeats its first point.
    pub points: &'a [f64],
    /// The positive step of the parameter from each point to the next.
    pub intervals: &'a [f64],
    /// Whether the last point is the first again, with the same derivatives.
    pub periodic: bool,
}

impl Nodes<'_> {
    /// The first derivatives that make the second derivative continuous. Unless the curve is
    /// periodic, `ends` are the derivatives at its ends; where one is `None`, the second is zero.
    pub fn c2_derivatives(&self, ends: [Option<&[f64]>; 2]) -> Vec<f64> {
        let last = self.intervals.len() - 1;
        self.for_each_axis(|axis, secants, slopes| {
            // Twice the derivative at one end of a chord, if the second derivative is zero there.
            let natural = |chord: usize, other_end: f64| 3.0 * secants[chord] - other_end;
            let joint = |before: usize, after: usize, slopes: &[f64]| {
                let sides = [natural(before, slopes[before]), natural(after, slopes[after + 1])];
                self.blend(before, after, sides) / 2.0
            };
            let [start, end] = ends.map(|end| Some(end?[axis]));
            for _ in 0..ITERATIONS {
                checkpoint();
                for index in 1..=last {
                    slopes[index] = joint(index - 1, index, slopes);
                }
                if self.periodic {
                    slopes[0] = joint(last, 0, slopes);
                    slopes[last + 1] = slopes[0];
                } else {
                    slopes[0] = start.unwrap_or(natural(0, slopes[1]) / 2.0);
                    slopes[last + 1] = end.unwrap_or(natural(last, slopes[last]) / 2.0);
                }
            }
        })
    }

    /// At each point the derivative of the parabola through it and its two neighbours, and at an open
    /// end that of the chord.
    pub fn catmull_rom_derivatives(&self) -> Vec<f64> {
        let last = self.intervals.len() - 1;
        self.for_each_axis(|_, secants, slopes| {
            let joint =
                |before, after| self.blend(before, after, [secants[before], secants[after]]);
            (1..=last).for_each(|index| slopes[index] = joint(index - 1, index));
            [slopes[0], slopes[last + 1]] =
                if self.periodic { [joint(last, 0); 2] } else { [secants[0], secants[last]] };
        })
    }

    /// The control points of the cubic B-spline with these derivatives and [`triple_knots`]. Every
    /// third is one of the points, so the spline passes through them bit for bit.
    pub fn control_points(&self, derivatives: &[f64]) -> Vec<f64> {
        let dimension = self.dimension;
        let mut control = self.points[..dimension].to_vec();
        for (index, interval) in self.intervals.iter().enumerate() {
            let third = interval / 3.0;
            for (node, step) in [(index, third), (index + 1, -third)] {
                let coordinates = node * dimension..(node + 1) * dimension;
                control.extend(coordinates.map(|i| self.points[i] + derivatives[i] * step));
            }
            control.extend_from_slice(&self.points[(index + 1) * dimension..][..dimension]);
        }
        control
    }

    /// The parameter at each point, from 0. It rises even where an interval is lost in rounding.
    pub fn parameters(&self) -> Vec<f64> {
        let sums = self.intervals.iter().scan(0.0_f64, |sum, interval| {
            *sum = (*sum + interval).max(sum.next_up());
            Some(*sum)
        });
        [0.0].into_iter().chain(sums).collect()
    }

    /// The mean of two values that belong to the chords at a point, each weighted by the other
    /// chord's interval.
    fn blend(&self, before: usize, after: usize, values: [f64; 2]) -> f64 {
        let weight = self.intervals[after] / (self.intervals[before] + self.intervals[after]);
        weight * values[0] + (1.0 - weight) * values[1]
    }

    /// Collects derivatives axis by axis. `solve` gets the axis, the difference quotient of each
    /// chord, and a zero for each point, which it replaces by the derivative there.
    fn for_each_axis(&self, solve: impl Fn(usize, &[f64], &mut [f64])) -> Vec<f64> {
        let (points, dimension) = (self.points, self.dimension);
        let mut derivatives = vec![0.0; points.len()];
        for axis in 0..dimension {
            let at = |node: usize| points[node * dimension + axis];
            let secant = |(node, interval): (usize, &f64)| (at(node + 1) - at(node)) / interval;
            let secants: Vec<f64> = self.intervals.iter().enumerate().map(secant).collect();
            let mut slopes = vec![0.0; secants.len() + 1];
            solve(axis, &secants, &mut slopes);
            let targets = derivatives[axis..].iter_mut().step_by(dimension);
            targets.zip(slopes).for_each(|(target, slope)| *target = slope);
        }
        derivatives
    }
}

/// The knots of a cubic B-spline that is one Bézier curve between each two of `parameters`.
pub(crate) fn triple_knots(parameters: &[f64]) -> Vec<f64> {
    let inner = parameters.iter().flat_map(|parameter| [parameter; 3]);
    parameters.first().into_iter().chain(inner).chain(parameters.last()).copied().collect()
}
