//! Parses `transform`, and the properties `translate`, `rotate` and `scale` (CSS Transforms Module,
//! Levels 1 and 2).

use std::f64::consts::PI;

use glam::{DAffine2, DMat2, DVec2, DVec3};
use svgtypes::NumberListParser;

use super::length::{Length, Units, quantity};
use super::style::Style;
use crate::formats::read::scene::cos_sin;

/// An affine map whose translation may hold percentages and ems.
#[derive(Debug, Clone, Copy)]
pub(super) struct Transform {
    linear: DMat2,
    /// The translation is the sum of these times 1, the reference box's width, its height, and
    /// the font size.
    terms: [DVec2; 4],
    /// Whether the reference box is the element's bounding box, not the viewport.
    pub uses_bounds: bool,
}

impl Transform {
    /// An element's transform about its `transform-origin`, or else about `default_origin`.
    pub fn of(style: &Style, default_origin: Length) -> Option<Self> {
        let texts = [style.declared("transform"), style.attribute("transform")];
        let or_warn = |parsed| style.or_warn(parsed, "a transform that cannot be read is ignored");
        let list =
            texts.into_iter().flatten().find_map(|text| or_warn(Self::parse(text, style.units)));
        let single = |name| {
            let text = style.declared(name).filter(|text| !text.eq_ignore_ascii_case("none"))?;
            or_warn(Self::property(name, text, style.units))
        };
        let singles = ["translate", "rotate", "scale"].into_iter().filter_map(single);
        let transform = singles.chain(list).reduce(Self::compose)?;
        let origin = style.get("transform-origin").and_then(|text| {
            style.or_warn(
                origin(text, style.units),
                "a transform-origin that cannot be read is ignored",
            )
        });
        let to_origin = Self::translation(origin.unwrap_or([default_origin; 2]));
        let back = Self { terms: to_origin.terms.map(|term| -term), ..to_origin };
        let boxes = ["fill-box", "stroke-box", "content-box", "border-box"];
        let uses_bounds = style.get("transform-box").is_some_and(|name| boxes.contains(&name));
        Some(Self { uses_bounds, ..to_origin.compose(transform).compose(back) })
    }

    /// The affine map, for a reference box with this minimum corner and size.
    pub fn resolve(&self, corner: DVec2, size: DVec2, font_size: f64) -> DAffine2 {
        let [fixed, by_width, by_height, by_font] = self.terms;
        let relative = by_width * size.x + by_height * size.y + by_font * font_size;
        let translation = fixed + relative + (corner - self.linear * corner);
        DAffine2::from_mat2_translation(self.linear, translation)
    }

    pub fn is_singular(&self) -> bool {
        // Scaled, so that the determinant of a very small map does not underflow.
        let largest = self.linear.x_axis.abs().max(self.linear.y_axis.abs()).max_element();
        largest == 0.0 || (self.linear / largest).determinant() == 0.0
    }

    fn matrix([a, b, c, d, e, f]: [f64; 6]) -> Self {
        let terms = [DVec2::new(e, f), DVec2::ZERO, DVec2::ZERO, DVec2::ZERO];
        Self { linear: DMat2::from_cols_array(&[a, b, c, d]), terms, uses_bounds: false }
    }

    fn scaling(x: f64, y: f64) -> Self {
        Self::matrix([x, 0.0, 0.0, y, 0.0, 0.0])
    }

    fn rotation(degrees: f64) -> Self {
        let DVec2 { x: cos, y: sin } = cos_sin(degrees);
        Self::matrix([cos, sin, -sin, cos, 0.0, 0.0])
    }

    fn skew(x_degrees: f64, y_degrees: f64) -> Option<Self> {
        let [x, y] = [x_degrees, y_degrees].map(cos_sin).map(|rotation| rotation.y / rotation.x);
        (x + y).is_finite().then(|| Self::matrix([1.0, y, x, 1.0, 0.0, 0.0]))
    }

    fn translation(lengths: [Length; 2]) -> Self {
        let mut translation = Self::scaling(1.0, 1.0);
        for (axis, length) in lengths.into_iter().enumerate() {
            let term = match length {
                Length::Percent(_) => 1 + axis,
                Length::Em(_) => 3,
                Length::Px(_) | Length::Millimetres(_) => 0,
            };
            translation.terms[term][axis] = length.resolve(1.0, 1.0);
        }
        translation
    }

    /// The map that applies `inner` first.
    fn compose(self, inner: Self) -> Self {
        let terms = std::array::from_fn(|i| self.terms[i] + self.linear * inner.terms[i]);
        Self { linear: self.linear * inner.linear, terms, ..self }
    }

    fn parse(text: &str, units: Units) -> Option<Self> {
        let mut product = Self::scaling(1.0, 1.0);
        let mut rest = if text.eq_ignore_ascii_case("none") { "" } else { text };
        while !rest.is_empty() {
            let (call, after) = rest.split_once(')')?;
            let (name, arguments) = call.split_once('(')?;
            product =
                product.compose(Self::function(name.trim(), &split_arguments(arguments)?, units)?);
            rest = after.trim_start_matches(|c: char| c == ',' || c.is_whitespace());
        }
        Some(product)
    }

    /// The map of the property `translate`, `rotate` or `scale`.
    fn property(name: &str, text: &str, units: Units) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let (axes, values): (Vec<_>, Vec<_>) =
            text.split_whitespace().partition(|word| matches!(*word, "x" | "y" | "z"));
        let mut arguments = values.into_iter().map(quantity).collect::<Option<Vec<_>>>()?;
        if name == "rotate" && arguments.first().is_some_and(|(_, unit)| !unit.is_empty()) {
            arguments.rotate_left(1);
        }
        let suffix = match (&axes[..], arguments.len()) {
            ([], ..=1) => "",
            ([], 2) if name != "rotate" => "",
            ([], _) => "3d",
            ([axis], 1) if name == "rotate" => axis,
            _ => return None,
        };
        Self::function(&format!("{name}{suffix}"), &arguments, units)
    }

    /// The map of one transform function. A 3D function is projected onto the xy plane.
    fn function(name: &str, arguments: &[Argument], units: Units) -> Option<Self> {
        let numbers = |indices: [usize; 6]| -> Option<Self> {
            let [a, b, c, d, e, f] = indices.map(|index| factor(arguments[index]));
            Some(Self::matrix([a?, b?, c?, d?, e?, f?]))
        };
        let length = |(number, unit)| Length::with_unit(number, unit, units);
        Some(match (name.to_ascii_lowercase().as_str(), arguments) {
            ("matrix", [_, _, _, _, _, _]) => numbers([0, 1, 2, 3, 4, 5])?,
            ("matrix3d", _) if arguments.len() == 16 => numbers([0, 1, 4, 5, 12, 13])?,
            ("translate" | "translatex", &[x]) => Self::translation([length(x)?, Length::ZERO]),
            ("translatey", &[y]) => Self::translation([Length::ZERO, length(y)?]),
            ("translate", &[x, y]) | ("translate3d", &[x, y, _]) => {
                Self::translation([length(x)?, length(y)?])
            }
            ("translatez" | "scalez", [_]) => Self::scaling(1.0, 1.0),
            ("scale", &[both]) => Self::scaling(factor(both)?, factor(both)?),
            ("scalex", &[x]) => Self::scaling(factor(x)?, 1.0),
            ("scaley", &[y]) => Self::scaling(1.0, factor(y)?),
            ("scale", &[x, y]) | ("scale3d", &[x, y, _]) => Self::scaling(factor(x)?, factor(y)?),
            ("rotate" | "rotatez", &[angle]) => Self::rotation(degrees(angle)?),
            ("rotate", &[angle, (x, ""), (y, "")]) => Self::matrix([1.0, 0.0, 0.0, 1.0, x, y])
                .compose(Self::rotation(degrees(angle)?))
                .compose(Self::matrix([1.0, 0.0, 0.0, 1.0, -x, -y])),
            ("rotate3d", &[(x, ""), (y, ""), (z, ""), angle]) => {
                let axis = DVec3::new(x, y, z).try_normalize()?;
                let DVec2 { x: cos, y: sin } = cos_sin(degrees(angle)?);
                let (along, turn) = (axis.truncate() * (1.0 - cos), axis.z * sin);
                let [a, b] = (along * axis.x + DVec2::new(cos, turn)).to_array();
                let [c, d] = (along * axis.y + DVec2::new(-turn, cos)).to_array();
                Self::matrix([a, b, c, d, 0.0, 0.0])
            }
            ("rotatex", &[angle]) => Self::scaling(1.0, cos_sin(degrees(angle)?).x),
            ("rotatey", &[angle]) => Self::scaling(cos_sin(degrees(angle)?).x, 1.0),
            ("skew" | "skewx", &[x]) => Self::skew(degrees(x)?, 0.0)?,
            ("skewy", &[y]) => Self::skew(0.0, degrees(y)?)?,
            ("skew", &[x, y]) => Self::skew(degrees(x)?, degrees(y)?)?,
            _ => return None,
        })
    }
}

/// A number and its unit.
type Argument<'a> = (f64, &'a str);

fn split_arguments(text: &str) -> Option<Vec<Argument<'_>>> {
    let mut arguments = Vec::new();
    for word in text.split(|c: char| c == ',' || c.is_whitespace()) {
        match quantity(word) {
            Some(argument) => arguments.push(argument),
            // In the attribute, numbers need no separator: `translate(1-2)`.
            None => {
                for number in NumberListParser::from(word) {
                    arguments.push((number.ok()?, ""));
                }
            }
        }
    }
    Some(arguments)
}

fn factor((number, unit): Argument) -> Option<f64> {
    match unit {
        "" => Some(number),
        "%" => Some(number / 100.0),
        _ => None,
    }
}

fn degrees((number, unit): Argument) -> Option<f64> {
    match unit.to_ascii_lowercase().as_str() {
        "" | "deg" => Some(number),
        "rad" => Some(number / PI * 180.0),
        "grad" => Some(number * 90.0 / 100.0),
        "turn" => Some(number * 360.0),
        _ => None,
    }
}

fn origin(text: &str, units: Units) -> Option<[Length; 2]> {
    let text = text.to_ascii_lowercase();
    let mut words = text.split_whitespace();
    let (mut x, mut y) = (words.next()?, words.next().unwrap_or("center"));
    if matches!(x, "top" | "bottom") || matches!(y, "left" | "right") {
        (x, y) = (y, x);
    }
    let coordinate = |word, [min, max]: [&str; 2]| match word {
        "center" => Some(Length::Percent(50.0)),
        _ if word == min => Some(Length::ZERO),
        _ if word == max => Some(Length::Percent(100.0)),
        _ => Length::parse(word, units),
    };
    Some([coordinate(x, ["left", "right"])?, coordinate(y, ["top", "bottom"])?])
}
