//! The curves along the sides of patches, and how far apart two of them are.

use glam::{DVec3, DVec4};

use crate::geometry::Patch;
use crate::geometry::bounds::box_of;
use crate::geometry::float::length;
use crate::geometry::homogeneous::{de_casteljau, descend};
use crate::geometry::surfaces::net::{homogenise, max_length};

/// The curve of one row or column of a patch's control points.
#[derive(Debug, Clone, Copy)]
pub(super) struct Border<'a> {
    patch: &'a Patch,
    /// How many control points the curve has, the index of the first, and the step to the next.
    count: usize,
    first: usize,
    stride: usize,
    /// The parameters at which the part that [`gap`](Self::gap) compares begins and ends.
    span: [f64; 2],
}

impl<'a> Border<'a> {
    #[inline]
    pub fn of_line(patch: &'a Patch, axis: usize, line: usize) -> Self {
        let [rows, columns] = patch.counts;
        let (count, first, stride) =
            if axis == 0 { (rows, line, columns) } else { (columns, line * columns, 1) };
        Self { patch, count, first, stride, span: [0.0, 1.0] }
    }

    /// Side `2 * axis + end` runs along `axis`, where the other parameter is `end`.
    #[inline]
    pub fn of_side(patch: &'a Patch, side: usize) -> Self {
        let [rows, columns] = patch.counts;
        Self::of_line(patch, side / 2, side % 2 * (if side < 2 { columns } else { rows } - 1))
    }

    pub fn part(self, span: [f64; 2]) -> Self {
        Self { span, ..self }
    }

    pub fn degree(self) -> usize {
        self.count - 1
    }

    /// A control point of the whole curve, as (P, w).
    #[inline]
    fn point(self, index: usize) -> DVec4 {
        self.patch.points[self.first + index * self.stride]
    }

    /// The control points of the whole curve, as (P, w).
    #[inline]
    fn points(self) -> impl Iterator<Item = DVec4> {
        (0..self.count).map(move |index| self.point(index))
    }

    /// The control points (w·(P − `origin`), w) of the part in `span`, found by blossoming.
    pub fn homogeneous(self, origin: DVec3) -> Vec<DVec4> {
        let whole: Vec<DVec4> = self.points().map(|point| homogenise(point, origin)).collect();
        let blossom = |ends: usize| {
            let mut scratch = whole.clone();
            for depth in 1..whole.len() {
                let t = self.span[usize::from(depth <= ends)];
                descend(&mut scratch[..=whole.len() - depth], 1, t);
            }
            scratch[0]
        };
        match self.span {
            [0.0, 1.0] => whole,
            [1.0, 0.0] => whole.into_iter().rev().collect(),
            _ => (0..whole.len()).map(blossom).collect(),
        }
    }

    #[inline]
    pub fn start(self) -> DVec3 {
        self.point(0).truncate()
    }

    /// Appends the whole curve's points at `parameters` to `out`.
    pub fn eval(self, parameters: &[f64], scratch: &mut Vec<DVec4>, out: &mut Vec<[f64; 3]>) {
        let origin = self.start();
        let control = |index: usize| homogenise(self.point(index), origin);
        let position = |sum: DVec4| (sum.truncate() / sum.w + origin).to_array();
        // The most common border. Its Bernstein sum takes a third of the work of the recurrence.
        if self.degree() == 3 && !self.patch.rational {
            let offset = |index: usize| self.point(index).truncate() - origin;
            let (b, c, d) = (offset(1), offset(2), offset(3));
            return out.extend(parameters.iter().map(|&t| {
                let inner = 3.0 * t * (1.0 - t);
                (b * (inner * (1.0 - t)) + c * (inner * t) + d * (t * t * t) + origin).to_array()
            }));
        }
        scratch.clear();
        scratch.extend((0..self.count).map(control));
        scratch.extend_from_within(..);
        let (control, scratch) = scratch.split_at_mut(self.count);
        out.extend(parameters.iter().map(|&t| {
            scratch.copy_from_slice(control);
            de_casteljau(scratch, 1, t);
            position(scratch[0])
        }));
    }

    /// Bounds Σ errorᵢ·Bᵢ / Σ wᵢ·Bᵢ, given each error and weight on the scale of the patch's.
    fn blend_bound(self, terms: impl Iterator<Item = (f64, f64)>) -> f64 {
        let Patch { cancellation, least_weight, .. } = *self.patch;
        let shares = terms.map(|(error, weight)| error / weight.abs().max(least_weight));
        (cancellation + 1.0) * shares.fold(0.0, f64::max)
    }

    /// Bounds the distance of the curve from its start.
    pub fn extent(self) -> f64 {
        let start = self.start();
        let term = |point: DVec4| (length(homogenise(point, start).truncate()), point.w);
        self.blend_bound(self.points().map(term))
    }

    pub fn patch_radius(self) -> f64 {
        self.patch.radius
    }

    /// A box around the whole curve.
    pub fn hull(self) -> [DVec3; 2] {
        match self.points().all(|point| point.w > 0.0) {
            true => box_of(self.points().map(DVec4::truncate)),
            false => [self.start() - self.extent(), self.start() + self.extent()],
        }
    }

    /// Whether the patch goes much further from its first side along `axis` than its last side is.
    pub fn is_closed_across(self, axis: usize) -> bool {
        let across = Self::of_line(self.patch, 1 - axis, self.patch.counts[axis] / 2);
        4.0 * length(across.point(across.degree()).truncate() - across.start()) < across.extent()
    }

    /// Bounds the length of the derivative.
    pub fn max_speed(self) -> f64 {
        let points = self.part([0.0, 1.0]).homogeneous(self.start());
        let size = |step: DVec4| length(step.truncate()) + 2.0 * self.patch.radius * step.w.abs();
        let most = points.windows(2).map(|pair| size(pair[1] - pair[0])).fold(0.0, f64::max);
        (points.len() - 1) as f64 * most / self.patch.least_weight
    }

    /// The parameter in `span` at which the curve passes within `slack` of `point`, and the
    /// distance there. Samples the span, and narrows it around the nearest sample until done.
    pub fn locate(self, point: DVec3, mut span: [f64; 2], slack: f64) -> Option<(f64, f64)> {
        let (mut scratch, mut samples) = (Vec::new(), Vec::new());
        let mut steps = 4 * self.count;
        loop {
            let between = |step| span[0] + (span[1] - span[0]) * step as f64 / steps as f64;
            let parameters: Vec<f64> = (0..=steps).map(between).collect();
            samples.clear();
            self.eval(&parameters, &mut scratch, &mut samples);
            let distance = |at: usize, to: DVec3| length(DVec3::from(samples[at]) - to);
            let nearest =
                (0..=steps).min_by(|&a, &b| distance(a, point).total_cmp(&distance(b, point)))?;
            let around = [nearest.saturating_sub(1), steps.min(nearest + 1)];
            let miss = distance(nearest, point);
            let spacing: f64 = around.map(|at| distance(at, samples[nearest].into())).iter().sum();
            if miss > 2.0 * spacing + slack {
                return None;
            } else if miss == 0.0 || (span[1] - span[0]).abs() <= f64::EPSILON {
                return (miss <= slack).then_some((parameters[nearest], miss));
            }
            (span, steps) = (around.map(|at| parameters[at]), 8);
        }
    }

    /// The [`gap`](Self::gap) between two whole curves, the `other` perhaps `reversed`.
    #[inline]
    pub fn whole_gap(self, other: Self, reversed: bool) -> f64 {
        if self.count != other.count {
            return self.gap(other.part(if reversed { [1.0, 0.0] } else { [0.0, 1.0] }));
        }
        let last = self.degree();
        let pair = |at| [self.point(at), other.point(if reversed { last - at } else { at })];
        let mut pairs = (0..self.count).map(pair);
        if !self.patch.rational && !other.patch.rational {
            // What `gap_of_points` comes to when all weights are 1.
            2.0 * max_length(pairs.map(|[a, b]| (a - b).truncate()))
        } else if pairs.all(|[a, b]| a == b) {
            0.0
        } else {
            let origin = self.start();
            self.gap_of_points(other, last, |at| pair(at).map(|it| homogenise(it, origin)))
        }
    }

    /// Bounds the distance between the two curves at equal parameters, whatever their degrees.
    pub fn gap(self, other: Self) -> f64 {
        let degree = self.degree().max(other.degree());
        let [own, others] = [self, other].map(|border| {
            let mut points = border.homogeneous(self.start());
            (points.len()..=degree).for_each(|_| elevate(&mut points));
            points
        });
        self.gap_of_points(other, degree, |at| [own[at], others[at]])
    }

    /// The [`gap`](Self::gap), given each `pair` of homogeneous control points of the two curves, at
    /// one degree and measured from this curve's start.
    #[inline]
    fn gap_of_points(self, other: Self, degree: usize, pair: impl Fn(usize) -> [DVec4; 2]) -> f64 {
        // A common factor of the weights does not change a curve.
        let (first, last) = (pair(0), pair(degree));
        let factor = (first[0].w + last[0].w) / (first[1].w + last[1].w);
        let radius = 2.0 * other.patch.radius + length(other.start() - self.start());
        if !factor.is_finite() {
            return f64::INFINITY;
        }
        self.blend_bound((0..degree + 1).map(pair).map(|[own, other]| {
            let difference = own - other * factor;
            (length(difference.truncate()) + radius * difference.w.abs(), own.w)
        }))
    }
}

/// Degree elevation: writes the same curve with one more control point.
fn elevate(points: &mut Vec<DVec4>) {
    let degree = points.len();
    points.push(points[degree - 1]);
    for at in (1..degree).rev() {
        let share = at as f64 / degree as f64;
        points[at] = share * points[at - 1] + (1.0 - share) * points[at];
    }
}
