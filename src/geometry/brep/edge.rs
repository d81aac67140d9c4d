//! An edge: the part of a curve between two vertices.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::curve::CurveKind;
use super::{EdgeCurve, Spline};
use crate::geometry::Fault;

#[derive(Debug, Clone)]
pub(crate) struct Edge {
    /// The vertices at its start and its end. They may lie a little off the curve.
    pub vertices: [u32; 2],
    pub trace: Trace,
    /// The trace's parameters at the start and the end. The first is not the greater.
    pub range: [f64; 2],
}

/// The curve of an edge.
#[derive(Debug, Clone)]
pub(crate) enum Trace {
    /// `origin + t * direction`.
    Line {
        origin: DVec3,
        direction: DVec3,
    },
    /// `centre + cos t * arms[0] + sin t * arms[1]`, where the arms are at right angles.
    Ellipse {
        centre: DVec3,
        arms: [DVec3; 2],
    },
    Spline(Arc<Spline>),
}

impl Trace {
    #[inline]
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Line { origin, direction } => origin + t * direction,
            Self::Ellipse { centre, arms } => {
                let (sin, cos) = t.sin_cos();
                centre + cos * arms[0] + sin * arms[1]
            }
            Self::Spline(spline) => spline.point(DVec2::new(t, 0.0)),
        }
    }
}

impl Edge {
    /// The straight edge between two `vertices`, which are at `ends`.
    pub fn straight(vertices: [u32; 2], [start, end]: [DVec3; 2]) -> Self {
        Self {
            vertices,
            trace: Trace::Line { origin: start, direction: end - start },
            range: [0.0, 1.0],
        }
    }

    /// The edge along `curve` between two `vertices`, which are at `ends`. If the curve is open and
    /// leads from the second to the first, so does the edge, and `true` comes with it.
    pub fn new(
        vertices: [u32; 2],
        ends: [DVec3; 2],
        curve: &EdgeCurve,
    ) -> Result<(Self, bool), Fault> {
        let [from, to] = match &curve.0 {
            CurveKind::Spline { spline, .. } => spline_range(spline, ends),
            _ => ends.map(|end| curve.parameter(end)),
        };
        let mut range = [from.min(to), from.max(to)];
        let trace = match &curve.0 {
            &CurveKind::Line { origin, direction } => Trace::Line { origin, direction },
            CurveKind::Ellipse { axes, radii } => {
                let trace = Trace::Ellipse {
                    centre: axes.origin,
                    arms: [radii[0] * axes.x, radii[1] * axes.y],
                };
                return Ok((Self { vertices, trace, range: around(from, to, TAU) }, false));
            }
            CurveKind::Spline { spline, .. } => Trace::Spline(spline.clone()),
            _ => {
                let spline = curve.to_net(range).to_spline()?;
                range = spline.domain.map(|end| end.x);
                Trace::Spline(spline.into())
            }
        };
        let vertices = if to < from { [vertices[1], vertices[0]] } else { vertices };
        Ok((Self { vertices, trace, range }, to < from))
    }

    /// The parameter at a `share` of the range.
    #[inline]
    pub fn parameter(&self, share: f64) -> f64 {
        (1.0 - share) * self.range[0] + share * self.range[1]
    }

    /// The points at the ends of so many equal steps. A line has only its two ends.
    pub fn samples(&self, steps: usize) -> impl Iterator<Item = DVec3> + Clone {
        let steps = if matches!(self.trace, Trace::Line { .. }) { 1 } else { steps };
        (0..=steps).map(move |step| self.trace.point(self.parameter(step as f64 / steps as f64)))
    }
}

/// The range that leads forward from `from` to `to` on a closed curve: all of it if the two are equal.
fn around(from: f64, to: f64, period: f64) -> [f64; 2] {
    let sweep = (to - from).rem_euclid(period);
    [from, from + if sweep > 1e-12 * period { sweep } else { period }]
}

/// The parameters of an edge's `ends` on a spline. On a closed one the second is the greater.
fn spline_range(spline: &Spline, ends: [DVec3; 2]) -> [f64; 2] {
    let whole = spline.domain.map(|end| end.x);
    let tips = spline.domain.map(|end| spline.point(end));
    let misses = [0, 1].map(|end| tips[end].distance(ends[end]));
    let found = [0, 1].map(|end| match misses[end] <= 1e-7 * spline.size {
        true => (whole[end], misses[end]),
        false => {
            let nearest = spline.nearest(ends[end], None, 0.0);
            (nearest.at.x, nearest.distance)
        }
    });
    let [from, to] = found.map(|(t, _)| t);
    // The ends of a curve that nearly closes are easily taken for each other.
    let is_tip = |end: usize| {
        misses[end] <= 2.0 * found[end].1 + tips[0].distance(tips[1]).min(0.01 * spline.size)
    };
    if spline.is_periodic(0) && [from, to] != whole {
        around(from, if ends[0] == ends[1] { from } else { to }, spline.width(0))
    } else if ends[0] == ends[1] {
        whole
    } else if to <= from && (is_tip(0) || is_tip(1)) {
        [0, 1].map(|end| if is_tip(end) { whole[end] } else { found[end].0 })
    } else {
        [from, to]
    }
}
