//! The curve in space that a curve in a surface's (u, v) stands for, as a cubic spline through its points.

use std::f64::consts::TAU;

use glam::{DQuat, DVec2, DVec3};

use super::curve::{CurveKind, CurveNet};
use super::surface::{FaceSurface, SurfaceKind};
use super::{Edge, EdgeCurve, Spline, Surface, Trace};
use crate::geometry::Fault;
use crate::geometry::bounds::extent;
use crate::geometry::homogeneous::de_casteljau;

/// A piece is halved until it is within this share of the curve's size at its samples.
const FIT: f64 = 1e-8;

/// The most halvings of a piece, and the most pieces.
const MAX_DEPTH: u32 = 32;
const MAX_PIECES: usize = 1 << 14;

/// A surface, with the map `origin + scale * at` from the parameters that curves on it are given in to its own.
pub(crate) struct Parametrised {
    pub surface: FaceSurface,
    pub origin: DVec2,
    pub scale: DVec2,
}

/// How far one of a surface's parameters goes.
enum Limit {
    None,
    Period(f64),
    Range([f64; 2]),
}

impl FaceSurface {
    /// The point at the parameters that its constructor describes.
    fn point(&self, at: DVec2) -> DVec3 {
        let base = |at: DVec2| match &self.kind {
            SurfaceKind::Given(surface) => surface.point(at),
            SurfaceKind::Revolution(curve, axes) => {
                axes.origin
                    + DQuat::from_axis_angle(axes.z, at.x) * (curve.point(at.y) - axes.origin)
            }
            SurfaceKind::Extrusion(curve, along) => curve.point(at.x) + at.y * along,
        };
        let normal = || match &self.kind {
            SurfaceKind::Given(surface) => surface.normal(at),
            _ => {
                let [du, dv] =
                    DVec2::AXES.map(|axis| base(at + 1e-5 * axis) - base(at - 1e-5 * axis));
                du.cross(dv).normalize_or_zero()
            }
        };
        if self.offset == 0.0 { base(at) } else { base(at) + self.offset * normal() }
    }

    fn limit(&self, axis: usize) -> Limit {
        let of_spline = |spline: &Spline, axis: usize| match spline.is_periodic(axis) {
            true => Limit::Period(spline.width(axis)),
            false => Limit::Range(spline.domain.map(|end| end[axis])),
        };
        match (&self.kind, axis) {
            (SurfaceKind::Given(Surface::Spline(spline)), _) => of_spline(spline, axis),
            (SurfaceKind::Given(Surface::Lathe(lathe)), 1) if lathe.profile.bend() > 0.0 => {
                Limit::Period(TAU)
            }
            (SurfaceKind::Given(Surface::Lathe(_)) | SurfaceKind::Revolution(..), 0) => {
                Limit::Period(TAU)
            }
            (SurfaceKind::Revolution(curve, _), _) | (SurfaceKind::Extrusion(curve, _), 0) => {
                match &curve.0 {
                    CurveKind::Ellipse { .. } => Limit::Period(TAU),
                    CurveKind::Spline { spline, .. } => of_spline(spline, 0),
                    _ => Limit::None,
                }
            }
            _ => Limit::None,
        }
    }

    /// The least and the greatest (u, v), if it is a spline.
    pub(crate) fn domain(&self) -> Option<[DVec2; 2]> {
        if let SurfaceKind::Given(Surface::Spline(spline)) = &self.kind {
            Some(spline.domain)
        } else {
            None
        }
    }
}

impl Parametrised {
    pub fn point(&self, at: DVec2) -> DVec3 {
        self.surface.point(self.origin + self.scale * at)
    }

    /// The image of `edge`, whose x and y are u and v, with the same parameter. `None` if that is one point.
    pub fn image(&self, edge: &Edge) -> Result<Option<EdgeCurve>, Fault> {
        let point = |t: f64| self.point(edge.trace.point(t).truncate());
        let spans = match &edge.trace {
            Trace::Spline(spline) => spline.spans(0, edge.range).count(),
            _ => 0,
        };
        let steps = (2 * spans).max(8);
        let parameters: Vec<f64> =
            (0..=steps).map(|step| edge.parameter(step as f64 / steps as f64)).collect();
        // Even steps could all fall on one point of a closed surface.
        let size =
            extent((0..32).map(|step| point(edge.parameter((f64::from(step) / 31.0).powi(2)))));
        let rounding = 1e-13 * point(edge.range[0]).length();
        if size <= 1e3 * rounding {
            return Ok(None);
        }
        let mut net = CurveNet {
            points: vec![point(parameters[0]).extend(1.0)],
            knots: vec![parameters[0]; 4],
        };
        let mut pending: Vec<_> =
            parameters.array_windows().rev().map(|&range| (range, 0)).collect();
        while let Some(([from, to], depth)) = pending.pop() {
            let at = |share: f64| point(from + share * (to - from));
            let [a, b, c, d] = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at);
            let inner = [
                a + (18.0 * (b - a) - 9.0 * (c - a) + 2.0 * (d - a)) / 6.0,
                d + (18.0 * (c - d) - 9.0 * (b - d) + 2.0 * (a - d)) / 6.0,
            ];
            let is_near = |t: f64| {
                let mut cubic = [a, inner[0], inner[1], d];
                de_casteljau(&mut cubic, 1, t);
                cubic[0].distance(at(t)) <= FIT * size + rounding
            };
            if depth == MAX_DEPTH || [0.127, 0.5, 0.873].into_iter().all(is_near) {
                net.points.extend([inner[0], inner[1], d].map(|point| point.extend(1.0)));
                net.knots.extend([to; 3]);
            } else {
                let middle = from.midpoint(to);
                pending.extend([[middle, to], [from, middle]].map(|range| (range, depth + 1)));
            }
            if net.points.len() / 3 > MAX_PIECES + steps {
                return Err(Fault::OutOfRange {
                    name: "the pieces of a curve in (u, v)",
                    value: (net.points.len() / 3) as f64,
                });
            }
        }
        net.knots.push(edge.range[1]);
        EdgeCurve::of_net(net).map(Some)
    }

    /// The ends of a stretch of the endless line through `start` along `direction`, whose image has all points
    /// of the line's that are as near to the image of `start` as the `vertices` are.
    pub fn stretch_of_line(
        &self,
        start: DVec2,
        direction: DVec2,
        vertices: [DVec3; 2],
    ) -> [DVec2; 2] {
        let (own, pace) = (self.origin + self.scale * start, self.scale * direction);
        let (mut range, mut turn, mut is_closed) = ([f64::NEG_INFINITY, f64::INFINITY], None, true);
        let moves = |axis: &usize| direction[*axis].abs() > 1e-9 * direction.length();
        for axis in (0..2).filter(moves) {
            match self.surface.limit(axis) {
                Limit::Period(period) => {
                    is_closed &= turn.is_none();
                    turn = Some(period / pace[axis].abs());
                }
                Limit::Range(ends) => {
                    let [a, b] = ends.map(|end| (end - own[axis]) / pace[axis]);
                    (range, is_closed) = ([range[0].max(a.min(b)), range[1].min(a.max(b))], false);
                }
                Limit::None => {
                    let first = self.point(start);
                    let reach = 2.0 * vertices[0].distance(first).max(vertices[1].distance(first));
                    // Along this axis alone, so that a helix does not count its turning.
                    let is_far = |t: &f64| {
                        self.point(start + t * direction * DVec2::AXES[axis]).distance(first)
                            > reach
                    };
                    let end = |sign: f64| {
                        (-60..200)
                            .map(|power| sign * 2_f64.powi(power))
                            .find(is_far)
                            .unwrap_or(sign)
                    };
                    (range, is_closed) = ([range[0].max(end(-1.0)), range[1].min(end(1.0))], false);
                }
            }
        }
        match turn {
            Some(turn) if is_closed => range = [0.0, turn],
            Some(turn) if range[0].is_infinite() => range = [-turn, turn],
            _ => {}
        }
        range.map(|t| start + t * direction)
    }
}
