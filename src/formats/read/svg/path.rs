//! Turns path data (SVG 2, "Paths") and the `points` of polylines and polygons into outlines.

use std::borrow::Cow;
use std::f64::consts::TAU;

use glam::{DMat2, DVec2};
use svgtypes::{NumberListParser, PathParser, PathSegment};

use crate::formats::read::scene::{Outline, cos_sin};
use crate::interrupt::checkpoint;

pub(super) const LONE_POINT: &str = "a subpath that is only a point is skipped";

/// How path data is read, and what is found in it beside the outline.
#[derive(Default)]
pub(super) struct Reading {
    /// Whether a closed subpath that is only a point is drawn, as a line of no length.
    draws_dots: bool,
    pub has_dots: bool,
    /// One for each other thing that is left out.
    pub warnings: Vec<&'static str>,
    /// What is wrong with bad path data.
    pub error: Option<svgtypes::Error>,
}

impl Reading {
    pub fn with_dots() -> Self {
        Self { draws_dots: true, ..Self::default() }
    }
}

/// The outline of a `d` attribute.
pub(super) fn from_data(data: &str, reading: &mut Reading) -> Outline {
    // svgtypes refuses a space between an arc's flag and a comma, which the grammar allows.
    let data = match data.contains(" ,") {
        true => Cow::Owned(data.split(',').map(str::trim_end).collect::<Vec<_>>().join(",")),
        false => Cow::Borrowed(data),
    };
    let mut path = PathBuilder { draws_dots: reading.draws_dots, ..PathBuilder::default() };
    for segment in PathParser::from(&*data) {
        match segment {
            Ok(segment) => path.add_segment(segment),
            Err(error) => {
                reading.warnings.push("bad path data is drawn up to the error");
                reading.error = Some(error);
            }
        }
    }
    path.finish(reading)
}

/// The outline of the `points` of a polyline or polygon.
pub(super) fn from_points(text: &str, closed: bool, reading: &mut Reading) -> Outline {
    let mut path = PathBuilder { draws_dots: reading.draws_dots, ..PathBuilder::default() };
    let mut numbers = NumberListParser::from(text);
    while let Some(x) = numbers.next() {
        match (x, numbers.next()) {
            (Ok(x), Some(Ok(y))) => path.add_segment(match path.state {
                State::Idle => PathSegment::MoveTo { abs: true, x, y },
                _ => PathSegment::LineTo { abs: true, x, y },
            }),
            _ => reading.warnings.push("a bad list of points is drawn up to the error"),
        }
    }
    if closed {
        path.close();
    }
    path.finish(reading)
}

#[derive(Default, Clone, Copy, PartialEq)]
enum State {
    #[default]
    Idle,
    Moved,
    Drawing,
}

#[derive(Default)]
struct PathBuilder {
    outline: Outline,
    state: State,
    start: DVec2,
    current: DVec2,
    /// The degree and last inner control point of the curve before, for `S` and `T` to mirror.
    control: Option<(usize, DVec2)>,
    /// A bound on the rounding error that relative commands have accumulated since `start`.
    rounding_bound: DVec2,
    lone_points: usize,
    draws_dots: bool,
    has_dots: bool,
}

impl PathBuilder {
    fn add_segment(&mut self, segment: PathSegment) {
        checkpoint();
        let (from, control) = (self.current, self.control.take());
        let origin = if segment.is_abs() { DVec2::ZERO } else { from };
        let point = |x, y| origin + DVec2::new(x, y);
        let mirrored = |degree| match control {
            Some((before, control)) if before == degree => from + (from - control),
            _ => from,
        };
        match segment {
            PathSegment::MoveTo { x, y, .. } => return self.move_to(point(x, y)),
            PathSegment::ClosePath { .. } => return self.close(),
            PathSegment::LineTo { x, y, .. } => self.curve_to([point(x, y)]),
            PathSegment::HorizontalLineTo { x, .. } => self.curve_to([from.with_x(origin.x + x)]),
            PathSegment::VerticalLineTo { y, .. } => self.curve_to([from.with_y(origin.y + y)]),
            PathSegment::Quadratic { x1, y1, x, y, .. } => {
                self.curve_to([point(x1, y1), point(x, y)]);
            }
            PathSegment::SmoothQuadratic { x, y, .. } => self.curve_to([mirrored(2), point(x, y)]),
            PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                self.curve_to([point(x1, y1), point(x2, y2), point(x, y)]);
            }
            PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                self.curve_to([mirrored(3), point(x2, y2), point(x, y)]);
            }
            PathSegment::EllipticalArc {
                rx, ry, x_axis_rotation, large_arc, sweep, x, y, ..
            } => {
                let radii = DVec2::new(rx, ry).abs();
                self.arc_to(radii, cos_sin(x_axis_rotation), large_arc, sweep, point(x, y));
            }
        }
        if !segment.is_abs() {
            self.rounding_bound += f64::EPSILON * from.abs().max(self.current.abs());
        }
    }

    fn move_to(&mut self, start: DVec2) {
        self.lone_points += usize::from(self.state == State::Moved);
        (self.state, self.start, self.current) = (State::Moved, start, start);
    }

    /// Begins the subpath, if this is its first curve.
    fn begin_subpath(&mut self) {
        if self.state != State::Drawing {
            self.outline.move_to(self.start.extend(0.0));
            (self.state, self.rounding_bound) = (State::Drawing, DVec2::ZERO);
        }
    }

    fn curve_to<const DEGREE: usize>(&mut self, points: [DVec2; DEGREE]) {
        self.begin_subpath();
        self.outline.curve_to(&points.map(|point| point.extend(0.0)));
        self.control = DEGREE.checked_sub(2).map(|inner| (DEGREE, points[inner]));
        self.current = points[DEGREE - 1];
    }

    /// Adds an arc by SVG 2, appendix B.2, in the space where the ellipse is a unit circle. The
    /// centre is never computed, since that of a nearly straight arc is far away.
    fn arc_to(&mut self, radii: DVec2, rotation: DVec2, large: bool, positive: bool, end: DVec2) {
        if end == self.current {
            return;
        }
        let half_chord = rotation.with_y(-rotation.y).rotate((end - self.current) / 2.0) / radii;
        let length = half_chord.x.hypot(half_chord.y);
        if radii.min_element() == 0.0 || length == 0.0 {
            return self.curve_to([end]);
        }
        // The centre moves with the root of 1 - length, so rounding would distort a half ellipse.
        let magnitude = self.current.abs().max(end.abs()).max_element() / radii.min_element();
        let rounding = (4.0 * f64::EPSILON * (1.0 + magnitude)).min(1e-10);
        let (growth, sine) = if length >= 1.0 - rounding { (length, 1.0) } else { (1.0, length) };
        let cosine = ((1.0 - sine) * (1.0 + sine)).sqrt();
        let along = half_chord / length;
        let side = if large == positive { -1.0 } else { 1.0 };
        let radial = -along * sine - along.perp() * (side * cosine);
        let small = 2.0 * sine.atan2(cosine);
        let sweep = if large { TAU - small } else { small };
        let shape = DMat2::from_cols(rotation * radii.x, rotation.perp() * radii.y) * growth;
        let axes = [radial, radial.perp()].map(|axis| (shape * axis).extend(0.0));
        self.begin_subpath();
        self.outline.arc_to(axes, if positive { sweep } else { -sweep }, end.extend(0.0));
        self.current = end;
    }

    fn close(&mut self) {
        if self.state == State::Moved {
            (self.state, self.has_dots) = (State::Idle, true);
            if self.draws_dots {
                self.curve_to([self.start]);
            }
        }
        if self.state == State::Drawing {
            let start = self.start.extend(0.0);
            // Relative commands that miss the start only by rounding must not add a tiny line.
            if (self.current - self.start).abs().cmple(self.rounding_bound).all() {
                self.outline.move_end(start);
            }
            self.outline.close_at(start);
            self.state = State::Idle;
        }
        self.current = self.start;
    }

    fn finish(self, reading: &mut Reading) -> Outline {
        let lone_points = self.lone_points + usize::from(self.state == State::Moved);
        reading.warnings.extend(std::iter::repeat_n(LONE_POINT, lone_points));
        reading.has_dots = self.has_dots;
        self.outline
    }
}
