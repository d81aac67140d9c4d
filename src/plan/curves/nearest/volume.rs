//! A bounding volume in any dimension: the intersection of a box with sides along the axes and a
//! capsule. The box is tight around scattered curves, and the capsule around long ones that run side
//! by side, as in a hatching.
//!
//! Method: E. Larsen, S. Gottschalk, M. Lin and D. Manocha, "Fast proximity queries with swept sphere
//! volumes" (1999).

use crate::geometry::MAX_DIMENSION;
use crate::geometry::float::norm;

/// A volume as it is stored in a row of numbers, in the order of these fields.
#[derive(Clone, Copy)]
pub(super) struct Volume<'a> {
    min: &'a [f64],
    max: &'a [f64],
    /// The capsule is all within `radius` of the segment `centre` ± `half_length` · `axis`. The axis
    /// is a unit vector, or zero.
    centre: &'a [f64],
    axis: &'a [f64],
    half_length: f64,
    radius: f64,
}

/// The coordinates of a vector, followed by zeros.
type Vector = [f64; MAX_DIMENSION];

fn vector(dimension: usize, coordinate: impl Fn(usize) -> f64) -> Vector {
    let mut vector = [0.0; MAX_DIMENSION];
    (0..dimension).for_each(|axis| vector[axis] = coordinate(axis));
    vector
}

impl<'a> Volume<'a> {
    /// How many numbers a row has.
    pub fn stride(dimension: usize) -> usize {
        4 * dimension + 2
    }

    #[inline]
    pub fn new(row: &'a [f64], dimension: usize) -> Self {
        let ((min, row), half_length, radius) =
            (row.split_at(dimension), row[4 * dimension], row[4 * dimension + 1]);
        let (max, row) = row.split_at(dimension);
        let (centre, row) = row.split_at(dimension);
        Self { min, max, centre, axis: &row[..dimension], half_length, radius }
    }

    /// Sets `row` to a volume around `points`, about their mean and along the line from the first
    /// of them to the last.
    pub fn around_points(points: &[f64], dimension: usize, row: &mut [f64]) {
        let (first, last) = (&points[..dimension], &points[points.len() - dimension..]);
        for axis in 0..dimension {
            let coordinates = points[axis..].iter().step_by(dimension).copied();
            row[axis] = coordinates.clone().fold(f64::MAX, f64::min);
            row[dimension + axis] = coordinates.fold(f64::MIN, f64::max);
        }
        let share = dimension as f64 / points.len() as f64;
        let centre =
            vector(dimension, |a| points[a..].iter().step_by(dimension).map(|x| share * x).sum());
        let direction = vector(dimension, |a| last[a] - first[a]);
        let balls = points.chunks_exact(dimension).map(|point| (point, 0.0));
        fit_capsule(&centre[..dimension], &direction[..dimension], balls, row);
    }

    /// Sets `row` to a volume around both.
    pub fn around_both(a: Self, b: Self, row: &mut [f64]) {
        let dimension = a.min.len();
        for axis in 0..dimension {
            row[axis] = a.min[axis].min(b.min[axis]);
            row[dimension + axis] = a.max[axis].max(b.max[axis]);
        }
        let agreement: f64 = a.axis.iter().zip(b.axis).map(|(a, b)| a * b).sum();
        let signed = b.half_length.copysign(agreement);
        let centre = vector(dimension, |i| a.centre[i].midpoint(b.centre[i]));
        let direction = vector(dimension, |i| a.half_length * a.axis[i] + signed * b.axis[i]);
        let ends = [(a, -1.0), (a, 1.0), (b, -1.0), (b, 1.0)].map(|(it, side)| {
            (vector(dimension, |i| it.centre[i] + side * it.half_length * it.axis[i]), it.radius)
        });
        let balls = ends.iter().map(|(end, radius)| (&end[..dimension], *radius));
        fit_capsule(&centre[..dimension], &direction[..dimension], balls, row);
    }

    /// A lower bound on the distance from `point` to what is inside. It may stop short once it has
    /// reached `enough`.
    #[inline]
    pub fn distance(&self, point: &[f64], enough: f64) -> f64 {
        let sides = point.iter().zip(self.min).zip(self.max);
        let to_box = norm(sides.map(|((x, min), max)| (min - x).max(x - max).max(0.0)));
        if to_box >= enough {
            return to_box;
        }
        to_box.max(to_segment(point, self.centre, self.axis, self.half_length).1 - self.radius)
    }
}

/// Sets the capsule of `row` to one about `centre` and along `direction` that holds the `balls`, each
/// a centre and a radius.
fn fit_capsule<'a>(
    centre: &[f64],
    direction: &[f64],
    balls: impl Iterator<Item = (&'a [f64], f64)>,
    row: &mut [f64],
) {
    let (dimension, length) = (centre.len(), norm(direction.iter().copied()));
    let (own_centre, rest) = row[2 * dimension..].split_at_mut(dimension);
    let (axis, sizes) = rest.split_at_mut(dimension);
    own_centre.copy_from_slice(centre);
    for (axis, x) in axis.iter_mut().zip(direction) {
        *axis = if length.is_normal() { x / length } else { 0.0 };
    }
    sizes.fill(0.0);
    for (point, radius) in balls {
        let (along, across) = to_segment(point, centre, axis, f64::INFINITY);
        (sizes[0], sizes[1]) = (sizes[0].max(along.abs()), sizes[1].max(across + radius));
    }
}

/// How far along a segment the nearest point to `point` lies from its centre, and how far from `point`.
#[inline]
fn to_segment(point: &[f64], centre: &[f64], axis: &[f64], half_length: f64) -> (f64, f64) {
    let pairs = point.iter().zip(centre).zip(axis).map(|((x, centre), axis)| (x - centre, axis));
    let along = pairs.clone().map(|(offset, axis)| offset * axis).sum::<f64>();
    let along = along.max(-half_length).min(half_length);
    (along, norm(pairs.map(|(offset, axis)| offset - along * axis)))
}
