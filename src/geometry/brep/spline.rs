//! A NURBS surface as a grid of Bézier patches, evaluated at one (u, v) at a time. A NURBS curve is
//! one of degree 0 in v.
//!
//! Method: sums of Bernstein polynomials, as in G. Farin, "Curves and Surfaces for CAGD", 5th
//! edition (2002).

use std::sync::OnceLock;

use glam::{DVec2, DVec3, DVec4};

use super::pole_normals::PoleNormals;
use super::{Axes, Derivatives, MAX_LENGTH};
use crate::geometry::bounds::{box_of, extent};
use crate::geometry::rounding::UNIT_F64;
use crate::geometry::surfaces::net::{homogenise, line_indices, unrolled};
use crate::geometry::surfaces::{ORDERS, quotient_rule};
use crate::geometry::{
    Arithmetic, BatchPatch, Fault, MAX_DEGREE, NurbsSurface, Patch, SurfaceBatch,
};

/// Opposite sides are one, and a side is a point, to within this share of the surface's width there.
const CLOSURE: f64 = 1e-4;

#[derive(Debug, Clone)]
pub(crate) struct Spline {
    /// The patches, v fastest. Each is called a cell.
    pub cells: Vec<BatchPatch>,
    /// How many control points a cell has along u and along v.
    pub counts: [usize; 2],
    /// The parameters at which the cells begin and end.
    pub breaks: [Vec<f64>; 2],
    /// The least and the greatest (u, v) that is used. On a closed axis it may pass the `breaks`.
    pub domain: [DVec2; 2],
    /// For each axis whose two ends meet, how far apart they are at most.
    pub closure: [Option<f64>; 2],
    /// How far the surface is moved along its normal.
    pub offset: f64,
    /// The diagonal of the box around the control points.
    pub size: f64,
    pub origin: DVec3,
    /// The control points of all cells as (w·(P − `origin`), w).
    nets: Vec<DVec4>,
    /// A binary tree of boxes, with the children of node i at 2i and 2i + 1 and the cells at the end.
    pub(super) boxes: Vec<[DVec3; 2]>,
    /// Empty without an offset.
    pub(super) pole_normals: PoleNormals,
    derivatives: OnceLock<Option<Derivatives>>,
}

impl Spline {
    pub fn of_nurbs(surface: &NurbsSurface) -> Result<Self, Fault> {
        let mut batch = SurfaceBatch::new();
        batch.push_nurbs(surface).map_err(|error| error.fault)?;
        Self::new(batch.pieces)
    }

    /// The curve with these weighted points (P, w) and knots.
    pub fn of_curve(points: Vec<DVec4>, knots: &[f64]) -> Result<Self, Fault> {
        Self::of_nurbs(&NurbsSurface::from_net([points.len(), 1], points, [knots, &[0.0, 1.0]])?)
    }

    /// From the patches of one surface of a batch.
    pub fn new(cells: Vec<BatchPatch>) -> Result<Self, Fault> {
        if let Some(cell) = cells.iter().find(|cell| cell.max_norm() > MAX_LENGTH) {
            return Err(Fault::OutOfRange { name: "a coordinate", value: cell.max_norm() });
        }
        let columns = cells.partition_point(|cell| cell.knots[0] == cells[0].knots[0]);
        let breaks = [(0, columns, cells.len()), (1, 1, columns)].map(|(axis, stride, end)| {
            let ends = cells[..end].iter().step_by(stride).map(|cell| cell.knots[axis][1]);
            std::iter::once(cells[0].knots[axis][0]).chain(ends).collect::<Vec<_>>()
        });
        let origin = cells[0].patch.origin();
        let points = cells.iter().flat_map(|cell| &cell.patch.points);
        let mut boxes = vec![[DVec3::ZERO; 2]; cells.len()];
        boxes.extend(cells.iter().map(|cell| hull(&cell.patch)));
        for node in (1..cells.len()).rev() {
            boxes[node] = box_of(boxes[2 * node..][..2].as_flattened().iter().copied());
        }
        let mut spline = Self {
            counts: cells[0].patch.counts,
            domain: [0, 1].map(|end| breaks.each_ref().map(|it| it[end * (it.len() - 1)]).into()),
            closure: [None; 2],
            offset: 0.0,
            size: extent(boxes[1]),
            nets: points.map(|point| homogenise(*point, origin)).collect(),
            origin,
            breaks,
            boxes,
            pole_normals: PoleNormals::default(),
            derivatives: OnceLock::new(),
            cells,
        };
        spline.closure = [0, 1].map(|axis| spline.closure_along(axis));
        Ok(spline)
    }

    /// The offset of a spline that has none.
    pub fn with_offset(&self, offset: f64) -> Self {
        Self {
            offset,
            pole_normals: PoleNormals::new(self),
            derivatives: OnceLock::new(),
            ..self.clone()
        }
    }

    /// The bounds on its derivatives, which are found when they are first asked for. There are none if the
    /// weights differ too widely, or if an offset surface has a point without a normal.
    #[inline]
    pub fn derivatives(&self) -> Option<&Derivatives> {
        self.derivatives.get_or_init(|| Derivatives::new(self)).as_ref()
    }

    /// The axes of the plane that all control points are in, if there is one, with z along ∂u × ∂v.
    pub fn plane(&self) -> Option<Axes> {
        let [point, du, dv] = self.base_jet(self.domain[0].lerp(self.domain[1], 0.47));
        let axes = Axes::new(
            point.into(),
            du.normalize_or_zero().cross(dv.normalize_or_zero()).into(),
            du.normalize_or_zero().into(),
        )
        .ok()?;
        let is_in_plane =
            |it: &DVec4| it.w > 0.0 && axes.local(it.truncate()).z.abs() <= 1e-11 * self.size;
        self.cells.iter().all(|cell| cell.patch.points.iter().all(is_in_plane)).then_some(axes)
    }

    /// Bounds what rounding adds to the error of a point.
    pub fn rounding(&self) -> f64 {
        let of_cell = |cell: &BatchPatch| {
            // The sums are from the spline's origin, not the cell's.
            cell.certificate_error(Arithmetic::Double)
                + UNIT_F64 * cell.evaluation_factor() * self.size
        };
        self.cells.iter().map(of_cell).fold(0.0, f64::max)
    }

    /// A box around the whole surface.
    pub fn hull(&self) -> [DVec3; 2] {
        [self.boxes[1][0] - self.offset.abs(), self.boxes[1][1] + self.offset.abs()]
    }

    #[inline]
    pub fn span_count(&self, axis: usize) -> usize {
        self.breaks[axis].len() - 1
    }

    /// The distance between the first and the last break.
    #[inline]
    pub fn width(&self, axis: usize) -> f64 {
        self.breaks[axis][self.span_count(axis)] - self.breaks[axis][0]
    }

    /// Whether the domain is one whole turn of a closed axis.
    #[inline]
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.closure[axis].is_some() && (self.domain[1] - self.domain[0])[axis] == self.width(axis)
    }

    /// The index of the cell that is span `along` of `axis`, and span `across` of the other.
    #[inline]
    pub fn cell(&self, axis: usize, along: usize, across: usize) -> usize {
        let [row, column] = if axis == 0 { [along, across] } else { [across, along] };
        row * self.span_count(1) + column
    }

    /// A cell's control points as (w·(P − `origin`), w), v fastest.
    #[inline]
    pub fn net(&self, cell: usize) -> &[DVec4] {
        let size = self.counts[0] * self.counts[1];
        &self.nets[cell * size..][..size]
    }

    /// The span of `t`, and the share of it that lies before `t`. A closed axis goes round, and any
    /// other stops at its ends.
    #[inline(always)]
    pub fn locate(&self, axis: usize, mut t: f64) -> (usize, f64) {
        let breaks = &self.breaks[axis][..];
        let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
        if (t < first || t > last) && self.closure[axis].is_some() {
            // This is far quicker than a remainder.
            t -= ((t - first) / (last - first)).floor() * (last - first);
        }
        let span = breaks[1..breaks.len() - 1].partition_point(|&start| start <= t);
        (span, ((t - breaks[span]) / (breaks[span + 1] - breaks[span])).clamp(0.0, 1.0))
    }

    /// The spans that a `range` of at most one turn covers, in order, each with the shares of it at which
    /// the range enters and leaves. A span that the range only touches is left out, unless it is alone.
    #[inline]
    pub fn spans(
        &self,
        axis: usize,
        range: [f64; 2],
    ) -> impl Iterator<Item = (usize, [f64; 2])> + Clone {
        let (count, width) = (self.span_count(axis), range[1] - range[0]);
        let (mut start, mut end) = (self.locate(axis, range[0]), self.locate(axis, range[1]));
        let is_closed = self.closure[axis].is_some();
        if is_closed && width >= self.width(axis) * (1.0 - 1e-12) {
            end = (start.0 + count, start.1);
        } else if is_closed && end < start {
            end.0 += count;
        }
        if start.1 == 1.0 && start.0 < end.0 {
            start = (start.0 + 1, 0.0);
        }
        if end.1 == 0.0 && start.0 < end.0 {
            end = (end.0 - 1, 1.0);
        }
        (start.0..=end.0).map(move |span| {
            let shares = [
                if span == start.0 { start.1 } else { 0.0 },
                if span == end.0 { end.1 } else { 1.0 },
            ];
            (span % count, shares)
        })
    }

    /// The widths of the knot spans at `at`, in u and in v.
    pub fn span_widths(&self, at: DVec2) -> DVec2 {
        DVec2::from([0, 1].map(|axis| {
            let (span, _) = self.locate(axis, at[axis]);
            self.breaks[axis][span + 1] - self.breaks[axis][span]
        }))
    }

    /// The first `N` of S, S_u, S_v, S_uu, S_uv and S_vv. Those of an offset surface's second
    /// derivatives are its base's.
    #[inline]
    pub fn jet<const N: usize>(&self, at: DVec2) -> [DVec3; N] {
        if self.offset == 0.0 {
            return self.base_jet(at);
        }
        let mut jet @ [_, du, dv, duu, duv, dvv] = self.base_jet(at);
        let [(row, u), (column, v)] = [0, 1].map(|axis| self.locate(axis, at[axis]));
        let cell = self.cell(0, row, column);
        let [across, along_u, along_v] = match self.pole_normals.jet(cell, [u, v]) {
            Some([across, along_u, along_v]) => {
                let widths = self.cells[cell].knots.map(|[from, to]| to - from);
                [across, along_u / widths[0], along_v / widths[1]]
            }
            None => [du.cross(dv), duu.cross(dv) + du.cross(duv), duv.cross(dv) + du.cross(dvv)],
        };
        let normal = across.normalize_or_zero();
        let turn = |change: DVec3| {
            change.reject_from_normalized(normal) / across.length().max(f64::MIN_POSITIVE)
        };
        jet[0] += self.offset * normal;
        jet[1] += self.offset * turn(along_u);
        jet[2] += self.offset * turn(along_v);
        std::array::from_fn(|index| jet[index])
    }

    #[inline]
    pub fn point(&self, at: DVec2) -> DVec3 {
        self.jet::<1>(at)[0]
    }

    /// The [`jet`](Self::jet) without the offset.
    pub fn base_jet<const N: usize>(&self, at: DVec2) -> [DVec3; N] {
        match self.counts[0].max(self.counts[1]) {
            ..=4 => self.sums::<N, 4>(at),
            5..=8 => self.sums::<N, 8>(at),
            9..=16 => self.sums::<N, 16>(at),
            _ => self.sums::<N, { MAX_DEGREE + 1 }>(at),
        }
    }

    /// The base's jet, for cells of at most `MOST` control points along each axis.
    #[inline(always)]
    fn sums<const N: usize, const MOST: usize>(&self, at: DVec2) -> [DVec3; N] {
        let (mut bases, mut spans) = ([[[0.0; MOST]; 3]; 2], [0; 2]);
        let mut sums = [DVec4::ZERO; N];
        for axis in 0..2 {
            let (span, t) = self.locate(axis, at[axis]);
            let width = self.breaks[axis][span + 1] - self.breaks[axis][span];
            let orders = &mut bases[axis][..N / 3 + 1];
            unrolled(
                self.counts[axis],
                #[inline(always)]
                |count| bernstein(count - 1, t, width, orders),
            );
            spans[axis] = span;
            // Most points are of curves, which are done here.
            if N == 1 && self.counts[1] == 1 {
                let sum: DVec4 = self
                    .net(span)
                    .iter()
                    .zip(&bases[0][0])
                    .map(|(point, share)| *point * *share)
                    .sum();
                return [self.origin + sum.truncate() / sum.w; N];
            }
        }
        let rows = self.net(self.cell(0, spans[0], spans[1])).chunks_exact(self.counts[1]);
        for (index, row) in rows.enumerate() {
            let mut in_v = [DVec4::ZERO; 3];
            for (sum, basis) in in_v.iter_mut().zip(&bases[1]).take(N / 3 + 1) {
                *sum = row.iter().zip(basis).map(|(point, share)| *point * *share).sum();
            }
            for (sum, [i, j]) in sums.iter_mut().zip(ORDERS) {
                *sum += in_v[j] * bases[0][i][index];
            }
        }
        let mut jet = quotient_rule(sums);
        jet[0] += self.origin;
        jet
    }

    /// The weighted control points of the curve on which the parameter `axis` is at its `end`, span
    /// after span, each with its patch.
    fn side(&self, axis: usize, end: usize) -> impl Iterator<Item = (&Patch, DVec4)> + Clone {
        (0..self.span_count(1 - axis)).flat_map(move |across| {
            let patch =
                &self.cells[self.cell(axis, end * (self.span_count(axis) - 1), across)].patch;
            let line = line_indices(self.counts, 1 - axis, end * (self.counts[axis] - 1));
            line.map(move |index| (patch, patch.points[index]))
        })
    }

    /// How wide the surface is along `axis`, by samples on lines that are unlikely to be poles.
    fn breadth(&self, axis: usize) -> f64 {
        let sample = |line: u8, step: u8| {
            let shares = DVec2::new(f64::from(step) / 3.0, 0.13 + 0.35 * f64::from(line));
            let shares = if axis == 0 { shares } else { DVec2::new(shares.y, shares.x) };
            self.base_jet::<1>(self.domain[0] + shares * (self.domain[1] - self.domain[0]))[0]
        };
        (0..3).map(|line| extent((0..3).map(|step| sample(line, step)))).fold(0.0, f64::max)
    }

    /// Bounds the distance between the two ends of `axis`, if they meet.
    fn closure_along(&self, axis: usize) -> Option<f64> {
        let (mut gap, mut ratio) = (0.0_f64, 1.0);
        for (index, ((patch, a), (_, b))) in self.side(axis, 0).zip(self.side(axis, 1)).enumerate()
        {
            if index % self.counts[1 - axis] == 0 {
                ratio = a.w / b.w;
            }
            let uneven = (ratio * b.w - a.w).abs() / a.w.abs().max(patch.least_weight);
            let apart = a.truncate().distance(b.truncate()) + 2.0 * patch.radius * uneven;
            gap = gap.max(apart * patch.cancellation);
            if gap > CLOSURE * self.size {
                return None;
            }
        }
        (self.counts[axis] > 1 && gap < CLOSURE * self.breadth(axis)).then_some(gap)
    }

    /// If the side on which the parameter `axis` is at its `end` has shrunk to a point, its extent.
    pub fn pole_extent(&self, axis: usize, end: usize) -> Option<f64> {
        if self.closure[axis].is_some() {
            return None;
        }
        let position = |(patch, point): (&Patch, DVec4)| match point.w {
            0.0 => patch.origin() + point.truncate(),
            _ => point.truncate(),
        };
        let width = extent(self.side(axis, end).map(position))
            + self.offset.abs() * self.pole_normals.spread(self, axis, end);
        (width <= CLOSURE * self.size && width < CLOSURE * self.breadth(1 - axis)).then_some(width)
    }
}

/// A box around a patch.
fn hull(patch: &Patch) -> [DVec3; 2] {
    match patch.points.iter().all(|point| point.w > 0.0) {
        true => box_of(patch.points.iter().map(|point| point.truncate())),
        false => [patch.origin() - patch.radius, patch.origin() + patch.radius],
    }
}

/// Sets `orders[k]` to the k-th derivatives of the Bernstein polynomials of `degree` at `t`, on a span
/// that is `width` wide. All values must be zero before.
#[inline(always)]
fn bernstein<const MOST: usize>(degree: usize, t: f64, width: f64, orders: &mut [[f64; MOST]]) {
    orders[0][0] = 1.0;
    for level in 1..=degree {
        // A derivative is the difference of two polynomials of one degree less.
        for order in (1..(level + orders.len()).saturating_sub(degree)).rev() {
            let (mut before, factor) = (0.0, level as f64 / width);
            let (done, rest) = orders.split_at_mut(order);
            for (value, &lower) in rest[0][..=level].iter_mut().zip(&done[order - 1]) {
                (*value, before) = (factor * (before - lower), lower);
            }
        }
        let mut before = 0.0;
        for value in &mut orders[0][..=level] {
            (*value, before) = ((1.0 - t) * *value + t * before, *value);
        }
    }
}
