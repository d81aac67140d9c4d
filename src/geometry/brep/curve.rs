//! The curves that edges lie on and that surfaces are swept from, as the caller describes them.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use glam::{DVec3, DVec4};

use super::{Axes, Spline, checked_direction, checked_length, checked_point};
use crate::geometry::{Fault, Nurbs};

/// A whole curve in space, with a direction. An edge is the part of one between two vertices.
#[derive(Debug, Clone)]
pub struct EdgeCurve(pub(super) CurveKind);

#[derive(Debug, Clone)]
pub(super) enum CurveKind {
    /// `origin + t * direction`, where `direction` has unit length.
    Line {
        origin: DVec3,
        direction: DVec3,
    },
    /// `origin + cos t * radii[0] * x + sin t * radii[1] * y`.
    Ellipse {
        axes: Axes,
        radii: [f64; 2],
    },
    /// `origin + focus * (t² * x + 2 t * y)`.
    Parabola {
        axes: Axes,
        focus: f64,
    },
    /// `origin + cosh t * radii[0] * x + sinh t * radii[1] * y`.
    Hyperbola {
        axes: Axes,
        radii: [f64; 2],
    },
    Spline {
        net: Arc<CurveNet>,
        spline: Arc<Spline>,
    },
}

/// A NURBS curve as weighted points (P, w), and its knots.
#[derive(Debug, Clone)]
pub(super) struct CurveNet {
    pub points: Vec<DVec4>,
    pub knots: Vec<f64>,
}

/// A unit circle in four rational quadratics, as (x, y, weight), and its knots.
pub(super) const CIRCLE: [[f64; 3]; 9] = {
    let w = FRAC_1_SQRT_2;
    [
        [1., 0., 1.],
        [1., 1., w],
        [0., 1., 1.],
        [-1., 1., w],
        [-1., 0., 1.],
        [-1., -1., w],
        [0., -1., 1.],
        [1., -1., w],
        [1., 0., 1.],
    ]
};
pub(super) const CIRCLE_KNOTS: [f64; 12] = [0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.];

impl EdgeCurve {
    /// The line through `origin` along `direction`.
    pub fn line(origin: [f64; 3], direction: [f64; 3]) -> Result<Self, Fault> {
        let (origin, direction) = (checked_point(origin)?, checked_direction(direction)?);
        Ok(Self(CurveKind::Line { origin, direction }))
    }

    /// A circle about the origin of `axes`, which runs from their x towards their y.
    pub fn circle(axes: Axes, radius: f64) -> Result<Self, Fault> {
        Self::ellipse(axes, [radius; 2])
    }

    /// Like a [`circle`](Self::circle), with a radius along x and one along y.
    pub fn ellipse(axes: Axes, radii: [f64; 2]) -> Result<Self, Fault> {
        Ok(Self(CurveKind::Ellipse { axes, radii: checked_radii(radii)? }))
    }

    /// The parabola y² = 4 · `focus` · x on `axes`, which runs towards greater y.
    pub fn parabola(axes: Axes, focus: f64) -> Result<Self, Fault> {
        checked_length("a focal distance", focus.abs())?;
        Ok(Self(CurveKind::Parabola { axes, focus }))
    }

    /// The branch x > 0 of (x / `radii[0]`)² − (y / `radii[1]`)² = 1 on `axes`, which runs towards
    /// greater y.
    pub fn hyperbola(axes: Axes, radii: [f64; 2]) -> Result<Self, Fault> {
        Ok(Self(CurveKind::Hyperbola { axes, radii: checked_radii(radii)? }))
    }

    /// A spline in space. If its ends meet, an edge may run across them.
    pub fn nurbs(curve: &Nurbs) -> Result<Self, Fault> {
        if curve.dimension() != 3 {
            return Err(Fault::MixedDimensions { expected: 3, found: curve.dimension() });
        }
        let weight = |index: usize| curve.weights().map_or(1.0, |weights| weights[index]);
        let points = curve.control_points().enumerate();
        let points = points.map(|(index, point)| DVec3::from_slice(point).extend(weight(index)));
        Self::of_net(CurveNet { points: points.collect(), knots: curve.knots().into() })
    }

    pub(super) fn of_net(net: CurveNet) -> Result<Self, Fault> {
        Ok(Self(CurveKind::Spline { spline: net.to_spline()?.into(), net: net.into() }))
    }

    /// The point at the parameter `t`: a length on a line, an angle on an ellipse, a knot value on a
    /// spline, and on the others as [`CurveKind`] says.
    pub(crate) fn point(&self, t: f64) -> DVec3 {
        let on = |axes: &Axes, x: f64, y: f64| axes.origin + x * axes.x + y * axes.y;
        match &self.0 {
            CurveKind::Line { origin, direction } => origin + t * direction,
            CurveKind::Ellipse { axes, radii: [a, b] } => on(axes, a * t.cos(), b * t.sin()),
            CurveKind::Parabola { axes, focus } => on(axes, focus * t * t, 2.0 * focus * t),
            CurveKind::Hyperbola { axes, radii: [a, b] } => on(axes, a * t.cosh(), b * t.sinh()),
            CurveKind::Spline { spline, .. } => spline.point([t, 0.0].into()),
        }
    }

    /// The first and the last point, if the curve has them. They are one on an ellipse.
    #[cfg(feature = "formats")]
    pub(crate) fn ends(&self) -> Option<[DVec3; 2]> {
        match &self.0 {
            CurveKind::Ellipse { .. } => Some([self.point(0.0); 2]),
            CurveKind::Spline { spline, .. } => Some(spline.domain.map(|end| spline.point(end))),
            _ => None,
        }
    }

    /// The parameter of a `point` that is on the curve, or nearly so.
    pub(super) fn parameter(&self, point: DVec3) -> f64 {
        match &self.0 {
            CurveKind::Line { origin, direction } => (point - origin).dot(*direction),
            CurveKind::Ellipse { axes, radii: [a, b] } => {
                let local = axes.local(point);
                (local.y / b).atan2(local.x / a)
            }
            CurveKind::Parabola { axes, focus } => axes.local(point).y / (2.0 * focus),
            CurveKind::Hyperbola { axes, radii } => (axes.local(point).y / radii[1]).asinh(),
            CurveKind::Spline { spline, .. } => spline.nearest(point, None, 0.0).at.x,
        }
    }

    /// The exact NURBS form. A curve without ends is taken over the `range` of its parameter.
    pub(super) fn to_net(&self, range: [f64; 2]) -> CurveNet {
        let ([from, to], middle) = (range, range[0].midpoint(range[1]));
        let [first, last] = range.map(|t| self.point(t).extend(1.0));
        let clamped = |degree: usize| [vec![0.0; degree + 1], vec![1.0; degree + 1]].concat();
        let (points, knots) = match &self.0 {
            CurveKind::Line { .. } => (vec![first, last], clamped(1)),
            CurveKind::Ellipse { axes, radii: [a, b] } => {
                let place =
                    |[x, y, w]: [f64; 3]| (axes.origin + a * x * axes.x + b * y * axes.y).extend(w);
                (CIRCLE.map(place).into(), CIRCLE_KNOTS.into())
            }
            CurveKind::Parabola { axes, focus } => {
                let apex = axes.origin + focus * (from * to * axes.x + (from + to) * axes.y);
                (vec![first, apex.extend(1.0), last], clamped(2))
            }
            CurveKind::Hyperbola { axes, .. } => {
                // Short pieces keep the weights close to each other.
                let pieces = (middle - from).ceil().clamp(1.0, 256.0);
                let half = (middle - from) / pieces;
                let (mut points, mut knots) = (vec![first], vec![0.0; 3]);
                for end in (1..=pieces as u32).map(f64::from) {
                    let arm = self.point(from + (2.0 * end - 1.0) * half) - axes.origin;
                    points.push((axes.origin + arm / half.cosh()).extend(half.cosh()));
                    points.push(self.point(from + 2.0 * end * half).extend(1.0));
                    knots.extend([end; 2]);
                }
                knots.push(pieces);
                (points, knots)
            }
            CurveKind::Spline { net, .. } => return CurveNet::clone(net),
        };
        CurveNet { points, knots }
    }
}

impl CurveNet {
    pub fn to_spline(&self) -> Result<Spline, Fault> {
        Spline::of_curve(self.points.clone(), &self.knots)
    }
}

fn checked_radii([a, b]: [f64; 2]) -> Result<[f64; 2], Fault> {
    Ok([checked_length("a radius", a)?, checked_length("a radius", b)?])
}
