//! Reads `path` and the basic shapes (SVG 2, "Basic Shapes").

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use super::length::{Length, Metrics};
use super::path;
use super::style::Style;
use crate::formats::read::scene::Outline;

pub(super) enum Shape {
    Outline(Outline),
    /// An outline without the closed subpaths that are only a point, and with them. Caps show those.
    Dotted(Box<[Outline; 2]>),
    /// A basic shape keeps its lengths unresolved, since they may depend on where it is used.
    Basic(Basic),
}

pub(super) enum Basic {
    Line { from: [Length; 2], to: [Length; 2] },
    Circle { centre: [Length; 2], radius: Length },
    Ellipse { centre: [Length; 2], radii: Radii },
    Rect { corner: [Length; 2], size: [Length; 2], radii: Radii },
}

/// `rx` and `ry`. A missing one takes the value of the other.
#[derive(Clone, Copy)]
pub(super) struct Radii([Option<Length>; 2]);

impl Radii {
    fn of(style: &Style) -> Self {
        Self(["rx", "ry"].map(|name| style.length(name).filter(|it| !it.is_negative())))
    }

    fn are_positive(self) -> bool {
        self.0 != [None; 2] && self.0.iter().flatten().all(|radius| radius.is_positive())
    }

    fn resolve(self, metrics: &Metrics) -> DVec2 {
        let (x, y) = (self.0[0].map(|x| metrics.x(x)), self.0[1].map(|y| metrics.y(y)));
        DVec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0))
    }
}

impl Shape {
    pub const NAMES: [&str; 7] =
        ["path", "line", "polyline", "polygon", "rect", "circle", "ellipse"];

    /// The shape of an element with one of the [`Self::NAMES`], unless it has no extent.
    pub fn of(style: &Style) -> Option<Self> {
        let mut has_warned = false;
        let mut warn = |cause| {
            style.warn(cause);
            has_warned = true;
        };
        let mut outlines = |parse: &dyn Fn(&mut path::Reading) -> Outline| {
            let mut reading = path::Reading::default();
            let plain = parse(&mut reading);
            reading.warnings.into_iter().for_each(&mut warn);
            match reading.has_dots {
                true => Self::Dotted([plain, parse(&mut path::Reading::with_dots())].into()),
                false => Self::Outline(plain),
            }
        };
        let shape = match style.node.tag_name().name() {
            "path" => Some(outlines(&|reading| path::from_data(path_data(style), reading))),
            name @ ("polyline" | "polygon") => {
                let points = style.attribute("points").unwrap_or("");
                Some(outlines(&|reading| path::from_points(points, name == "polygon", reading)))
            }
            name => Basic::of(name, style).map(Self::Basic),
        };
        let shape = shape.filter(|shape| shape.pieces() > 0);
        if shape.is_none() && !has_warned {
            style.warn("a shape without a size is skipped");
        }
        shape
    }

    /// An upper bound on the number of Bézier curves that the shape draws.
    pub fn pieces(&self) -> u64 {
        match self {
            Self::Outline(outline) => outline.pieces,
            Self::Dotted(outlines) => outlines[1].pieces,
            Self::Basic(Basic::Line { .. }) => 1,
            Self::Basic(Basic::Rect { radii, .. }) if radii.are_positive() => 8,
            Self::Basic(_) => 4,
        }
    }
}

/// The `d` of CSS, which is `path("…")` or `none`, or else the attribute.
fn path_data<'a>(style: &'a Style) -> &'a str {
    let in_css = style.declared("d").and_then(|value| match value {
        "none" => Some(value),
        _ => Some(value.strip_prefix("path(")?.strip_suffix(')')?.trim().trim_matches(['"', '\''])),
    });
    in_css.or(style.attribute("d")).filter(|&data| data != "none").unwrap_or("")
}

impl Basic {
    pub fn rect(corner: [Length; 2], size: [Length; 2]) -> Self {
        Self::Rect { corner, size, radii: Radii([None; 2]) }
    }

    fn of(name: &str, style: &Style) -> Option<Self> {
        let positive = |name| style.length(name).filter(|it| it.is_positive());
        Some(match name {
            "circle" => Self::Circle { radius: positive("r")?, centre: style.point(["cx", "cy"]) },
            "rect" => Self::Rect {
                size: [positive("width")?, positive("height")?],
                corner: style.point(["x", "y"]),
                radii: Radii::of(style),
            },
            "ellipse" => Self::Ellipse {
                radii: Some(Radii::of(style)).filter(|radii| radii.are_positive())?,
                centre: style.point(["cx", "cy"]),
            },
            _ => Self::Line { from: style.point(["x1", "y1"]), to: style.point(["x2", "y2"]) },
        })
    }

    /// The path that SVG 2 gives as the shape's equivalent.
    pub fn outline(&self, metrics: &Metrics) -> Outline {
        let mut outline = Outline::default();
        let point = |lengths| metrics.point(lengths).extend(0.0);
        match *self {
            Self::Line { from, to } => {
                outline.move_to(point(from));
                outline.line_to(point(to));
            }
            Self::Circle { centre, radius } => {
                let radius = metrics.radius(radius);
                outline.ellipse(point(centre), DVec3::X * radius, DVec3::Y * radius);
            }
            Self::Ellipse { centre, radii } => {
                let radii = radii.resolve(metrics);
                outline.ellipse(point(centre), DVec3::X * radii.x, DVec3::Y * radii.y);
            }
            Self::Rect { corner, size, radii } => {
                let radii = if radii.are_positive() { radii.resolve(metrics) } else { DVec2::ZERO };
                add_rect(&mut outline, metrics.point(corner), metrics.point(size), radii);
            }
        }
        outline
    }
}

fn add_rect(outline: &mut Outline, min: DVec2, size: DVec2, radii: DVec2) {
    let (max, radii) = (min + size, radii.min(size / 2.0));
    // The centres of the corners' arcs. Where two are the same, no side lies between them.
    let near = min + radii;
    let far = DVec2::select(radii.cmpeq(size / 2.0), near, max - radii);
    let sides = [
        ([near.x, min.y], [far.x, min.y], DVec2::NEG_Y),
        ([max.x, near.y], [max.x, far.y], DVec2::X),
        ([far.x, max.y], [near.x, max.y], DVec2::Y),
        ([min.x, far.y], [min.x, near.y], DVec2::NEG_X),
    ];
    let point = |point| DVec2::from_array(point).extend(0.0);
    outline.move_to(point(sides[0].0));
    for (index, &(from, to, outward)) in sides.iter().enumerate() {
        if from != to {
            outline.line_to(point(to));
        }
        if radii != DVec2::ZERO {
            let axes = [outward, outward.perp()].map(|axis| (axis * radii).extend(0.0));
            outline.arc_to(axes, FRAC_PI_2, point(sides[(index + 1) % 4].0));
        }
    }
    outline.close_at(point(sides[0].0));
}
