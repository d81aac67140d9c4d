//! A single tensor-product Bézier patch.
//!
//! Method: De Casteljau's algorithm in u and then in v, as in G. Farin, "Curves and Surfaces for
//! CAGD", 5th edition (2002).

use glam::{DVec3, DVec4};

use super::net::{
    corner_indices, homogenise, is_rational, line_indices, max_length, projected_points,
    weighted_points,
};
use crate::geometry::Point;
use crate::geometry::fault::{Fault, check_finite, check_point_count};
use crate::geometry::float::{largest, length, unit_scale};
use crate::geometry::homogeneous::{Homogeneous, de_casteljau};
use crate::geometry::rounding::MAX_WEIGHT_RATIO;
use crate::geometry::weights::weight_scale;
use crate::interrupt::checkpoint;

/// One Bézier patch in three dimensions, polynomial or rational, for u and v from 0 to 1.
///
/// `counts` says how many control points there are along u and along v, one more than each
/// degree. The points come in one list, v fastest.
///
/// ```
/// use casteljau::Patch;
///
/// let corners = [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 1.0]];
/// let saddle = Patch::new([2, 2], &corners)?;
/// assert_eq!(saddle.eval(0.5, 0.25), [0.5, 0.25, 0.125]);
/// # Ok::<(), casteljau::Fault>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Patch {
    pub(crate) counts: [usize; 2],
    /// The points (P, w), v fastest. The weights are all 1, or else scaled by [`weight_scale`].
    pub(crate) points: Vec<DVec4>,
    pub(crate) rational: bool,
    /// Bounds Σ|w·(P − P₀)|·B / Σw·B, where B is the Bernstein basis, and so the distance of the
    /// patch from its first point.
    pub(crate) radius: f64,
    /// Bounds the distance of the patch from zero.
    pub(crate) max_norm: f64,
    /// Bounds Σ|w|·B / Σw·B, by which negative weights magnify rounding.
    pub(crate) cancellation: f64,
    /// Bounds Σw·B from below.
    pub(crate) least_weight: f64,
}

impl Patch {
    /// A polynomial patch.
    pub fn new<P: Point>(counts: [usize; 2], control_points: &[P]) -> Result<Self, Fault> {
        Self::from_net(counts, weighted_points(counts, control_points, None)?)
    }

    /// A rational patch. Weights may be zero or negative as long as the denominator has no root.
    pub fn rational<P: Point>(
        counts: [usize; 2],
        control_points: &[P],
        weights: &[f64],
    ) -> Result<Self, Fault> {
        Self::from_net(counts, weighted_points(counts, control_points, Some(weights))?)
    }

    /// A rational patch from points (w·x, w·y, w·z, w). One with w = 0 is a direction.
    pub fn homogeneous<P: Point>(counts: [usize; 2], control_points: &[P]) -> Result<Self, Fault> {
        Self::from_net(counts, projected_points(counts, control_points)?)
    }

    /// Checks a net of finite weighted points (P, w), normalises the weights, and bounds the
    /// conditioning.
    pub(crate) fn from_net(counts: [usize; 2], mut points: Vec<DVec4>) -> Result<Self, Fault> {
        checkpoint();
        counts.into_iter().try_for_each(check_point_count)?;
        let rational = is_rational(&points);
        if rational {
            let scale = weight_scale(&[points[0].w, largest(points.iter().map(|point| point.w))]);
            for point in &mut points {
                *point = match point.w {
                    0.0 => *point * scale,
                    weight if weight * scale == 0.0 => DVec4::ZERO,
                    weight => point.with_w(weight * scale),
                };
                check_finite(&point.to_array())?;
            }
        } else if points[0].w != 1.0 {
            points.iter_mut().for_each(|point| point.w = 1.0);
        }
        let lighter = |least: f64, point: &DVec4| if point.w < least { point.w } else { least };
        let lightest = if rational { points.iter().fold(2.0, lighter) } else { 1.0 };
        let [radius, cancellation, least_weight] = if lightest * MAX_WEIGHT_RATIO >= 2.0 {
            // The patch lies in the convex hull of its control points, and no weights cancel.
            let origin = points[0].truncate();
            [max_length(points.iter().map(|point| point.truncate() - origin)), 1.0, lightest]
        } else {
            conditioning(counts, &points).ok_or(Fault::Pole)?
        };
        check_finite(&[radius / 4.0])?;
        let max_norm = length(points[0].truncate()) + radius;
        Ok(Self { counts, points, rational, radius, max_norm, cancellation, least_weight })
    }

    /// The degrees in u and in v.
    #[inline]
    pub fn degrees(&self) -> [usize; 2] {
        self.counts.map(|count| count - 1)
    }

    /// The control points, v fastest. One of weight zero lies at infinity, and its direction is
    /// given.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + Clone {
        self.points.iter().map(|point| point.truncate().to_array())
    }

    /// The weights, if the patch is rational. They may all differ by a factor from those given.
    pub fn weights(&self) -> Option<impl ExactSizeIterator<Item = f64> + Clone> {
        self.rational.then(|| self.points.iter().map(|point| point.w))
    }

    /// The point at (`u`, `v`). At a corner it is the control point, bit for bit.
    pub fn eval(&self, u: f64, v: f64) -> [f64; 3] {
        let corners = [(0.0, 0.0), (0.0, 1.0), (1.0, 0.0), (1.0, 1.0)];
        if let Some(corner) = corners.iter().position(|&corner| corner == (u, v)) {
            return self.corners()[corner].to_array();
        }
        let mut values = self.to_homogeneous().values;
        de_casteljau(&mut values, self.counts[1], u);
        de_casteljau(&mut values[..self.counts[1]], 1, v);
        (values[0].truncate() / values[0].w + self.origin()).to_array()
    }

    /// The corners at (u, v) = (0, 0), (0, 1), (1, 0) and (1, 1).
    #[inline]
    pub(crate) fn corners(&self) -> [DVec3; 4] {
        let ([a, b, c, d], at) =
            (corner_indices(self.counts), |at: usize| self.points[at].truncate());
        [at(a), at(b), at(c), at(d)]
    }

    /// The first control point, which every back end measures the others from.
    #[inline]
    pub(crate) fn origin(&self) -> DVec3 {
        self.points[0].truncate()
    }

    /// The homogeneous control points, measured from the [origin](Self::origin).
    pub(crate) fn to_homogeneous(&self) -> Homogeneous<DVec4> {
        let values = self.points.iter().map(|&point| homogenise(point, self.origin())).collect();
        Homogeneous { counts: self.counts, values }
    }

    /// The power of two that brings the radius near 1, so that no product overflows or vanishes.
    #[inline]
    pub(crate) fn scale(&self) -> f64 {
        unit_scale(self.radius)
    }

    /// If the patch is a thin strip, as that of a narrow knot span is: the axis across it, and its width in the
    /// patch's own scale.
    #[inline]
    pub(crate) fn thin_axis(&self) -> Option<(usize, f64)> {
        const THIN: f64 = 1.0 / 2048.0;

        let (corners, most) = (self.corners(), THIN * self.radius);
        let is_near = |a: usize, b: usize| (corners[a] - corners[b]).abs().max_element() < most;
        let width = |axis: usize| {
            let lines = (0..self.counts[1 - axis]).map(|line| {
                line_indices(self.counts, axis, line).map(|at| self.points[at].truncate())
            });
            lines
                .map(|line| max_length(line.clone().zip(line.skip(1)).map(|(a, b)| b - a)))
                .fold(0.0, f64::max)
        };
        let axes = (0..2).filter(|&axis| is_near(0, 2 - axis) && is_near(1 + axis, 3));
        axes.map(|axis| (axis, width(axis)))
            .find(|&(_, width)| 0.0 < width && width < most)
            .map(|(axis, width)| (axis, width * self.scale()))
    }

    /// If the patch is [thin](Self::thin_axis), the [local](Self::local) net of one that has nearly the same
    /// normals, and is wide enough for `f32` to find them.
    pub(crate) fn widened(&self) -> Option<Vec<DVec4>> {
        const WIDTH: f64 = 1.0 / 512.0;

        let ((axis, width), mut net) = (self.thin_axis()?, Vec::from_iter(self.local()));
        for line in (0..self.counts[1 - axis]).map(|line| line_indices(self.counts, axis, line)) {
            // Weights that change across the strip only change its pace.
            let first = line.clone().next().map(|at| net[at]).filter(|first| first.w != 0.0)?;
            line.for_each(|at| {
                net[at] = first + (net[at] - first * (net[at].w / first.w)) * (WIDTH / width)
            });
        }
        Some(net)
    }

    /// The homogeneous control points relative to the origin and multiplied by the
    /// [scale](Self::scale): what every back end computes with.
    #[inline]
    pub(crate) fn local(&self) -> impl Iterator<Item = DVec4> {
        let (origin, scale) = (self.origin(), DVec3::splat(self.scale()).extend(1.0));
        self.points.iter().map(move |&point| homogenise(point, origin) * scale)
    }
}

/// Returns a [`Patch`]'s `radius`, `cancellation` and `least_weight`, or `None` if its denominator
/// comes within rounding of zero. The net is halved until each part's control points bound them.
fn conditioning(counts: [usize; 2], points: &[DVec4]) -> Option<[f64; 3]> {
    /// A sum this small beside the sum of its terms' magnitudes has few correct digits left.
    const CANCELLED: f64 = 1e-12;
    /// A corner weight this small beside the largest one would underflow in products.
    const VANISHED: f64 = 1e-100;
    /// The net is halved at least this often, to blend away a far point of little weight.
    const MIN_DEPTH: u32 = 2;

    if corner_indices(counts).iter().any(|&corner| points[corner].w < VANISHED) {
        return None;
    }
    // (|w·(P − P₀)|, |w|, 0, w), so that all three sums are subdivided together.
    let size = |&point: &DVec4| {
        let offset = homogenise(point, points[0].truncate()).truncate();
        DVec4::new(length(offset), point.w.abs(), 0.0, point.w)
    };
    let sizes = Homogeneous { counts, values: points.iter().map(size).collect() };
    let [mut radius, mut cancellation, mut weight] = [0.0, 1.0, f64::INFINITY];
    let budget = sizes.affordable_halvings();
    let mut pending = vec![(sizes, 0)];
    for _ in 0..budget {
        let Some((part, depth)) = pending.pop() else {
            return Some([radius, cancellation, weight]);
        };
        let uncancelled = |point: &DVec4| point.w / point.y;
        let least = part.corners().iter().map(uncancelled).fold(1.0, f64::min);
        if least <= CANCELLED {
            return None;
        }
        let tight = part.values.iter().all(|p| p.w > 0.0 && 4.0 * uncancelled(p) >= least);
        if tight && depth >= MIN_DEPTH {
            for point in &part.values {
                radius = radius.max(point.x / point.w);
                cancellation = cancellation.max(point.y / point.w);
                weight = weight.min(point.w);
            }
        } else {
            let axis =
                if depth < MIN_DEPTH { depth as usize } else { part.most_curved_axis(|p| p.w) };
            pending.extend(part.split(axis, 0.5).map(|half| (half, depth + 1)));
        }
    }
    None
}
