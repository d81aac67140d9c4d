//! Bounds on a spline's first and second derivatives over any rectangle of parameters.
//!
//! Each cell has a tree of parts, each with its bounds from differences of control points. For a
//! rational part those are of the numerators X_u w − X w_u, which do not depend on where the origin is.
//!
//! Method: docs/solids.md, "The proof".

use glam::{DVec2, DVec3, DVec4};

use super::Spline;
use super::kinks::{Kink, kinks};
use crate::geometry::bounds::extent;
use crate::geometry::surfaces::net::{line_indices, max_length};
use crate::geometry::{Homogeneous, Patch};

pub(super) type Net = Homogeneous<DVec4>;

/// A part is halved until its weights are within this ratio.
const WEIGHT_RATIO: f64 = 2.0;

/// The most halvings of a part, and the most parts of a cell.
const MAX_DEPTH: u32 = 96;
const MAX_PARTS: usize = 1 << 14;

/// Upper bounds on lengths.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Rates {
    /// Of S_u and S_v.
    pub first: DVec2,
    /// Of S_uu, S_uv and S_vv.
    pub second: DVec3,
}

impl Rates {
    fn max(self, other: Self) -> Self {
        Self { first: self.first.max(other.first), second: self.second.max(other.second) }
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Part {
    rates: Rates,
    /// The axis along which it is halved, and the index of its first half.
    halves: Option<(usize, usize)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Derivatives {
    /// The cells, and then their parts.
    parts: Vec<Part>,
    /// For each axis, the lines across which the first derivative jumps, in ascending order.
    pub kinks: [Vec<Kink>; 2],
    /// The furthest that neighbouring cells are apart.
    pub step: f64,
}

/// A part that is still to be bounded. `normals` is along ∂u × ∂v, on an offset surface only.
struct Pending {
    net: Net,
    normals: Option<Net>,
    widths: DVec2,
    depth: u32,
}

impl Derivatives {
    /// `None` if the weights differ too widely, or an offset surface has a point without a normal.
    pub(super) fn new(spline: &Spline) -> Option<Self> {
        let mut all = Self {
            parts: vec![Part::default(); spline.cells.len()],
            kinks: Default::default(),
            step: 0.0,
        };
        let mut normals = Vec::new();
        for (index, cell) in spline.cells.iter().enumerate() {
            let net = cell.patch.to_homogeneous();
            let widths = cell.knots.map(|[from, to]| to - from).into();
            let own = (spline.offset != 0.0).then(|| {
                spline.pole_normals.net(index).cloned().unwrap_or_else(|| normal_net(&cell.patch))
            });
            let (most, mut least) =
                (all.parts.len() + MAX_PARTS.min(net.affordable_halvings()), f64::INFINITY);
            all.bound(
                spline,
                index,
                Pending { net, normals: own.clone(), widths, depth: 0 },
                most,
                &mut least,
            )?;
            normals.extend(own.map(|own| (own, least)));
        }
        all.kinks = [0, 1].map(|axis| kinks(spline, &normals, axis, &mut all.step));
        Some(all)
    }

    /// Fills in the part at `index` and its halves, within the `most` parts. `least` falls to a lower
    /// bound on the length of the part's normals.
    fn bound(
        &mut self,
        spline: &Spline,
        index: usize,
        part: Pending,
        most: usize,
        least: &mut f64,
    ) -> Option<()> {
        let Pending { net, normals, widths, depth } = part;
        let (lightest, heaviest) = net
            .values
            .iter()
            .fold((f64::INFINITY, 0.0_f64), |(a, b), it| (a.min(it.w), b.max(it.w)));
        let shortest = normals.as_ref().map(least_length);
        // A high degree says too little about a large part.
        let is_wide = |axis: &usize| {
            net.counts[*axis] > 4 && 4.0 * widths[*axis] > spline.width(*axis) * 1.01
        };
        let axis = if heaviest > WEIGHT_RATIO * lightest {
            Some(steepest_axis(&net, |it| DVec3::X * it.w))
        } else if let Some(normals) =
            normals.as_ref().filter(|it| 1.25 * shortest.unwrap_or(0.0) <= longest(it))
        {
            Some(steepest_axis(normals, DVec4::truncate))
        } else {
            (0..2).find(is_wide).filter(|_| self.parts.len() + 64 < most)
        };
        let Some(axis) = axis else {
            let mut rates = rates_of(&net, lightest, heaviest > lightest);
            if let Some((normals, shortest)) = normals.zip(shortest) {
                let Rates { first, second } = rates_of(&normals, shortest, false);
                let products = DVec3::new(first.x * first.x, first.x * first.y, first.y * first.y);
                rates.first += spline.offset.abs() * first;
                rates.second += spline.offset.abs() * (second + 3.0 * products);
                *least = least.min(shortest);
            }
            let areas = DVec3::new(widths.x * widths.x, widths.x * widths.y, widths.y * widths.y);
            self.parts[index].rates =
                Rates { first: rates.first / widths, second: rates.second / areas };
            return self.parts[index].rates.second.is_finite().then_some(());
        };
        let first = self.parts.len();
        if depth == MAX_DEPTH || first >= most {
            return None;
        }
        self.parts.extend([Part::default(); 2]);
        let mut widths = widths;
        widths[axis] /= 2.0;
        let normals = normals.map_or([None, None], |it| it.split(axis, 0.5).map(Some));
        for (half, (net, normals)) in net.split(axis, 0.5).into_iter().zip(normals).enumerate() {
            self.bound(
                spline,
                first + half,
                Pending { net, normals, widths, depth: depth + 1 },
                most,
                least,
            )?;
        }
        let rates = self.parts[first].rates.max(self.parts[first + 1].rates);
        self.parts[index] = Part { rates, halves: Some((axis, first)) };
        Some(())
    }

    /// The bounds over the rectangle from `low` to `high`, within each cell.
    pub fn over(&self, spline: &Spline, low: DVec2, high: DVec2) -> Rates {
        let (mut rates, columns) = (Rates::default(), spline.spans(1, [low.y, high.y]));
        for (row, along_u) in spline.spans(0, [low.x, high.x]) {
            for (column, along_v) in columns.clone() {
                self.include(spline.cell(0, row, column), [along_u, along_v], &mut rates);
            }
        }
        rates
    }

    /// Raises `rates` to those of a part, between these `shares` of each of its axes.
    #[inline]
    fn include(&self, index: usize, shares: [[f64; 2]; 2], rates: &mut Rates) {
        let Part { rates: own, halves } = self.parts[index];
        let is_whole = shares.iter().all(|&[from, to]| from <= 0.0 && to >= 1.0);
        let Some((axis, first)) = halves.filter(|_| !is_whole) else {
            return *rates = rates.max(own);
        };
        for (half, meets) in [shares[axis][0] <= 0.5, shares[axis][1] > 0.5].into_iter().enumerate()
        {
            if meets {
                let mut within = shares;
                within[axis] = shares[axis].map(|share| 2.0 * share - half as f64);
                self.include(first + half, within, rates);
            }
        }
    }
}

/// The bounds for a part over the unit square, whose weights are at least `lightest`.
fn rates_of(net: &Net, lightest: f64, is_rational: bool) -> Rates {
    if !is_rational {
        let second = DVec3::from([[2, 0], [1, 1], [0, 2]].map(|orders| steepness(net, orders)));
        let first = DVec2::from([[1, 0], [0, 1]].map(|orders| steepness(net, orders)));
        return Rates { first: first / lightest, second: second / lightest };
    }
    // S_a = N_a / w², so S_ab = (N_a)_b / w² − 2 S_a w_b / w.
    let slopes = [0, 1].map(|axis| derivative(net, axis));
    let numerators = slopes.each_ref().map(|slope| numerator(net, slope));
    let growth =
        slopes.map(|slope| slope.values.iter().fold(0.0, |max, it| it.w.abs().max(max)) / lightest);
    let first = numerators.each_ref().map(|it| longest(it) / (lightest * lightest));
    let second = |a: usize, b: usize| {
        steepness(&numerators[a], [1 - b, b]) / (lightest * lightest) + 2.0 * first[a] * growth[b]
    };
    Rates {
        first: first.into(),
        second: DVec3::new(second(0, 0), second(0, 1).min(second(1, 0)), second(1, 1)),
    }
}

fn longest(net: &Net) -> f64 {
    max_length(net.values.iter().map(|point| point.truncate()))
}

/// A lower bound on the length of a polynomial's vectors. It may be negative.
fn least_length(net: &Net) -> f64 {
    let mean = net.values.iter().sum::<DVec4>().truncate().normalize_or_zero();
    net.values.iter().map(|vector| vector.truncate().dot(mean)).fold(f64::INFINITY, f64::min)
}

/// Bounds a polynomial's derivative of these `orders` in u and in v, which add up to 1 or 2.
fn steepness(net: &Net, orders: [usize; 2]) -> f64 {
    let [rows, columns] = net.counts;
    let steps = match orders {
        [1, 1] => [columns, 1],
        [2, 0] => [columns; 2],
        [0, 2] => [1; 2],
        _ => [orders[0] * columns + orders[1], 0],
    };
    let difference = |at: usize| net.values[at + steps[0]] - net.values[at];
    let mut square = 0.0_f64;
    for row in 0..rows.saturating_sub(orders[0]) {
        for at in (0..columns.saturating_sub(orders[1])).map(|column| row * columns + column) {
            let value = if steps[1] == 0 {
                difference(at)
            } else {
                difference(at + steps[1]) - difference(at)
            };
            square = square.max(value.truncate().length_squared());
        }
    }
    let factor = |axis: usize| {
        (1..=orders[axis]).map(|k| net.counts[axis].saturating_sub(k)).product::<usize>()
    };
    (factor(0) * factor(1)) as f64 * square.sqrt()
}

/// The axis along which `value` changes most from end to end of a line of control points.
fn steepest_axis(net: &Net, value: impl Fn(DVec4) -> DVec3) -> usize {
    let change = |axis: usize| {
        let lines = (0..net.counts[1 - axis]).map(|line| extent(net.line(axis, line).map(&value)));
        lines.fold(0.0, f64::max)
    };
    usize::from(change(1) > change(0))
}

/// The derivative of a polynomial along `axis`.
pub(super) fn derivative(net: &Net, axis: usize) -> Net {
    let (mut counts, degree) = (net.counts, net.counts[axis] - 1);
    counts[axis] = degree.max(1);
    let mut values = vec![DVec4::ZERO; counts[0] * counts[1]];
    for line in 0..counts[1 - axis] {
        let pairs = net.line(axis, line).zip(net.line(axis, line).skip(1));
        for (at, (a, b)) in line_indices(counts, axis, line).zip(pairs) {
            values[at] = (b - a) * degree as f64;
        }
    }
    Net { counts, values }
}

/// X_a w − X w_a, from the homogeneous points and their derivative along one axis.
fn numerator(net: &Net, slope: &Net) -> Net {
    product(net, slope, |point, slope| slope * point.w - point * slope.w)
}

/// A polynomial that is along ∂u × ∂v.
pub(super) fn normal_net(patch: &Patch) -> Net {
    let net = &patch.to_homogeneous();
    let tangent = |axis| {
        if patch.rational { numerator(net, &derivative(net, axis)) } else { derivative(net, axis) }
    };
    product(&tangent(0), &tangent(1), |a, b| a.truncate().cross(b.truncate()).extend(0.0))
}

/// The Bernstein form of a bilinear function of two polynomials.
fn product(a: &Net, b: &Net, times: impl Fn(DVec4, DVec4) -> DVec4) -> Net {
    let counts = [0, 1].map(|axis| a.counts[axis] + b.counts[axis] - 1);
    let [in_u, in_v] = [0, 1].map(|axis| {
        let [own, other, both] = [a.counts[axis], b.counts[axis], counts[axis]].map(binomials);
        let share = |at: usize| (at / other.len(), at % other.len());
        (0..own.len() * other.len())
            .map(share)
            .map(|(i, k)| own[i] * other[k] / both[i + k])
            .collect::<Vec<_>>()
    });
    let mut values = vec![DVec4::ZERO; counts[0] * counts[1]];
    for (i, row) in a.rows().enumerate() {
        for (k, other) in b.rows().enumerate() {
            let (factor, sums) = (in_u[i * b.counts[0] + k], &mut values[(i + k) * counts[1]..]);
            for (j, (point, shares)) in row.iter().zip(in_v.chunks_exact(b.counts[1])).enumerate() {
                for ((sum, other), share) in sums[j..].iter_mut().zip(other).zip(shares) {
                    *sum += times(*point, *other) * (factor * share);
                }
            }
        }
    }
    Net { counts, values }
}

/// The row of Pascal's triangle that has `count` numbers.
fn binomials(count: usize) -> Vec<f64> {
    let next = |value: &mut f64, at: usize| {
        Some(std::mem::replace(value, *value * (count - 1 - at) as f64 / (at + 1) as f64))
    };
    (0..count).scan(1.0, next).collect()
}
