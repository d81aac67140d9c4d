//! The paths of one SVG element or DXF entity, in its own coordinates.

use std::f64::consts::FRAC_PI_2;

use glam::{DAffine2, DVec2, DVec3};

use super::expansion::Expansion;
use crate::formats::paths::Rect;
use crate::formats::read::net::spans;
use crate::geometry::curves::arc_pieces;

/// A path command, which consumes the next points of an [`Outline`].
#[derive(Debug, Clone)]
pub(super) enum Verb {
    Move,
    /// A polynomial curve of this degree, which takes as many points.
    Curve(usize),
    /// A rational curve with these weights. It takes one point fewer.
    Rational(Box<[f64]>),
    /// An arc that sweeps this many radians. It takes two axes and the end point. The first axis
    /// points from the centre to the start.
    Arc(f64),
    Close,
    /// A path of its own, which takes all points.
    Spline(Box<Spline>),
}

#[derive(Debug, Clone)]
pub(super) struct Spline {
    pub knots: Vec<f64>,
    /// Empty if the spline is polynomial.
    pub weights: Vec<f64>,
}

/// Lines, Bézier curves, arcs and splines. Each stays exact under any affine map.
#[derive(Debug, Default)]
pub(crate) struct Outline {
    pub(super) verbs: Vec<Verb>,
    pub(super) points: Vec<DVec3>,
    /// An upper bound on the number of Bézier curves that drawing the outline adds.
    pub pieces: u64,
}

impl Outline {
    /// An outline of one B-spline, which is not checked until it is drawn.
    pub fn spline(points: Vec<DVec3>, weights: Vec<f64>, knots: Vec<f64>) -> Self {
        let pieces = spans(&knots, points.len()).max(1) as u64;
        let verbs = vec![Verb::Spline(Box::new(Spline { knots, weights }))];
        Self { verbs, points, pieces }
    }

    pub fn expansion(&self) -> Expansion {
        let [Verb::Spline(spline)] = &self.verbs[..] else { return Expansion::leaf(self.pieces) };
        let degree = spline.knots.len().saturating_sub(self.points.len() + 1) as u64;
        Expansion::spline(self.pieces, (self.pieces * degree).max(self.points.len() as u64))
    }

    pub fn move_to(&mut self, start: DVec3) {
        self.verbs.push(Verb::Move);
        self.points.push(start);
    }

    pub fn line_to(&mut self, end: DVec3) {
        self.curve_to(&[end]);
    }

    pub fn curve_to(&mut self, points: &[DVec3]) {
        self.verbs.push(Verb::Curve(points.len()));
        self.points.extend_from_slice(points);
        self.pieces += 1;
    }

    /// Adds a rational curve, given by its points after the first and the weights of them all.
    pub fn rational_to(&mut self, points: &[DVec3], weights: &[f64]) {
        self.verbs.push(Verb::Rational(weights.into()));
        self.points.extend_from_slice(points);
        self.pieces += 1;
    }

    /// Adds an arc from the current point, which is centre + `axes[0]`, turning towards `axes[1]`.
    pub fn arc_to(&mut self, axes: [DVec3; 2], sweep: f64, end: DVec3) {
        self.verbs.push(Verb::Arc(sweep));
        self.points.extend([axes[0], axes[1], end]);
        self.pieces += arc_pieces(sweep) as u64;
    }

    /// Adds a whole ellipse from `centre + x_axis`, in quarters so that its extremes are exact.
    pub fn ellipse(&mut self, centre: DVec3, x_axis: DVec3, y_axis: DVec3) {
        self.move_to(centre + x_axis);
        for axes in [[x_axis, y_axis], [y_axis, -x_axis], [-x_axis, -y_axis], [-y_axis, x_axis]] {
            self.arc_to(axes, FRAC_PI_2, centre + axes[1]);
        }
        self.verbs.push(Verb::Close);
    }

    /// Replaces the end point of the last curve.
    pub fn move_end(&mut self, end: DVec3) {
        if let Some(last) = self.points.last_mut() {
            *last = end;
        }
    }

    /// Closes the path. `start` is its first point.
    pub fn close_at(&mut self, start: DVec3) {
        if self.points.last() != Some(&start) {
            self.line_to(start);
        }
        self.verbs.push(Verb::Close);
    }

    /// Each verb with its points.
    pub(super) fn commands(&self) -> impl Iterator<Item = (&Verb, &[DVec3])> {
        self.verbs.iter().scan(&self.points[..], |rest, verb| {
            let count = match verb {
                Verb::Move => 1,
                Verb::Curve(degree) => *degree,
                Verb::Rational(weights) => weights.len() - 1,
                Verb::Arc(_) => 3,
                Verb::Close => 0,
                Verb::Spline(_) => rest.len(),
            };
            Some((verb, rest.split_off(..count)?))
        })
    }

    /// The verbs of each path.
    fn paths(&self) -> impl Iterator<Item = &[Verb]> {
        self.verbs.chunk_by(|_, next| !matches!(next, Verb::Move))
    }

    pub fn has_open_path(&self) -> bool {
        self.paths().any(|path| !matches!(path.last(), Some(Verb::Close)))
    }

    /// Whether each path is one straight line, there and perhaps back, so that a fill covers nothing.
    pub fn has_only_single_lines(&self) -> bool {
        use Verb::{Close, Curve};
        self.paths().all(|path| matches!(path, [_, Curve(1)] | [_, Curve(1), Curve(1), Close]))
    }

    /// A copy of an outline without a spline, with every path closed.
    pub fn closed(&self) -> Self {
        let (mut copy, mut start) = (Self { pieces: self.pieces, ..Self::default() }, DVec3::ZERO);
        for (index, (verb, points)) in self.commands().enumerate() {
            if let Verb::Move = verb {
                start = points[0];
            }
            copy.verbs.push(verb.clone());
            copy.points.extend_from_slice(points);
            let ends_path = matches!(self.verbs.get(index + 1), None | Some(Verb::Move));
            if ends_path && !matches!(verb, Verb::Close) {
                copy.close_at(start);
            }
        }
        copy
    }

    /// How many Bézier curves each line and arc of an outline of those becomes.
    pub fn pieces_by_segment(&self) -> impl Iterator<Item = usize> {
        self.verbs.iter().filter_map(|verb| match verb {
            Verb::Curve(_) | Verb::Rational(_) => Some(1),
            Verb::Arc(sweep) => Some(arc_pieces(*sweep) as usize),
            Verb::Move | Verb::Close | Verb::Spline(_) => None,
        })
    }

    /// A box about the x and y of the outline under a map, if its weights are positive. An arc counts
    /// as its whole ellipse.
    pub fn hull(&self, affine: &DAffine2) -> Rect {
        let (mut hull, mut current) = (Rect::EMPTY, DVec2::ZERO);
        for (verb, mut points) in self.commands() {
            if let (Verb::Arc(_), &[a, b, _]) = (verb, points) {
                let [a, b] = [a, b].map(|axis| affine.transform_vector2(axis.truncate()));
                let reach = DVec2::new(a.x.hypot(b.x), a.y.hypot(b.y));
                hull = hull.with(current - a - reach).with(current - a + reach);
                points = &points[2..];
            }
            for point in points {
                current = affine.transform_point2(point.truncate());
                hull = hull.with(current);
            }
        }
        hull
    }
}

/// The cosine and sine of an angle in degrees, exact at multiples of a right angle.
pub(crate) fn cos_sin(degrees: f64) -> DVec2 {
    let angle = degrees % 360.0;
    let quarters = (angle / 90.0).round();
    let rest = DVec2::from_angle((angle - 90.0 * quarters).to_radians());
    [rest, rest.perp(), -rest, -rest.perp()][(quarters as i32).rem_euclid(4) as usize]
}
