//! The normal of a spline in the cells at its poles, which an offset surface needs.
//!
//! There ∂u × ∂v vanishes along one side. Divided by the distance from that side, it is a polynomial of one
//! degree less that has the same direction, and at the pole its limit.

use std::collections::BTreeMap;

use glam::{DVec3, DVec4};

use super::Spline;
use super::derivatives::{Net, derivative, normal_net};
use crate::geometry::bounds::extent;
use crate::geometry::homogeneous::de_casteljau;
use crate::geometry::surfaces::net::line_indices;

/// By cell, a polynomial along the normal, and its derivatives along the sides of the unit square.
#[derive(Debug, Clone, Default)]
pub(super) struct PoleNormals(BTreeMap<usize, [Net; 3]>);

/// The cells along the side on which the parameter `axis` is at its `end`.
fn side_cells(spline: &Spline, axis: usize, end: usize) -> impl Iterator<Item = usize> {
    let span = end * (spline.span_count(axis) - 1);
    (0..spline.span_count(1 - axis)).map(move |across| spline.cell(axis, span, across))
}

/// A polynomial that vanishes where the parameter `axis` is at its `end`, over the distance from there.
fn deflated(net: &Net, axis: usize, end: usize) -> Net {
    let (mut counts, degree) = (net.counts, net.counts[axis] - 1);
    counts[axis] = degree;
    let mut values = vec![DVec4::ZERO; counts[0] * counts[1]];
    for line in 0..counts[1 - axis] {
        let kept = line_indices(counts, axis, line).zip(net.line(axis, line).skip(1 - end));
        for (index, (at, value)) in kept.enumerate() {
            values[at] = value * (degree as f64 / [index + 1, degree - index][end] as f64);
        }
    }
    Net { counts, values }
}

impl PoleNormals {
    /// For a spline without an offset.
    pub fn new(spline: &Spline) -> Self {
        let mut nets = BTreeMap::new();
        let sides = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        for (axis, end) in sides.filter(|&(axis, end)| spline.pole_extent(axis, end).is_some()) {
            for cell in side_cells(spline, axis, end) {
                let net = nets.entry(cell).or_insert_with(|| normal_net(&spline.cells[cell].patch));
                if net.counts[axis] > 1 {
                    *net = deflated(net, axis, end);
                }
            }
        }
        let with_slopes = |(cell, net): (usize, Net)| {
            let [du, dv] = [0, 1].map(|axis| derivative(&net, axis));
            (cell, [net, du, dv])
        };
        Self(nets.into_iter().map(with_slopes).collect())
    }

    /// The polynomial of a cell, if that is at a pole.
    pub fn net(&self, cell: usize) -> Option<&Net> {
        self.0.get(&cell).map(|nets| &nets[0])
    }

    /// Its value and its two derivatives, at these `shares` of the cell.
    pub fn jet(&self, cell: usize, [u, v]: [f64; 2]) -> Option<[DVec3; 3]> {
        let value = |net: &Net| {
            let mut values = net.values.clone();
            de_casteljau(&mut values, net.counts[1], u);
            de_casteljau(&mut values[..net.counts[1]], 1, v);
            values[0].truncate()
        };
        self.0.get(&cell).map(|nets| nets.each_ref().map(value))
    }

    /// How far apart the unit normals are at the pole where the parameter `axis` is at its `end`.
    pub fn spread(&self, spline: &Spline, axis: usize, end: usize) -> f64 {
        let nets = side_cells(spline, axis, end).filter_map(|cell| self.net(cell));
        let along = nets.flat_map(|net| net.line(1 - axis, end * (net.counts[axis] - 1)));
        extent(along.map(|normal| normal.truncate().normalize_or_zero()))
    }
}
