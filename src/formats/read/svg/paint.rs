//! The properties that say whether and how a shape is filled and stroked (SVG 2, "Painting").

use std::rc::Rc;

use super::css;
use super::length::{Length, Metrics, quantity};
use super::style::Style;
use crate::formats::Colour;
use crate::formats::paths::{DashPattern, FillRule};

/// A longer dash array is taken to be damaged.
const MAX_DASH_LENGTHS: usize = 1024;

const BLACK: Colour = Colour::from_rgb([0; 3]);

#[derive(Clone, Copy, PartialEq)]
enum Paint {
    None,
    Colour(Colour),
    CurrentColour,
    /// A gradient, a pattern, or the black of a fill that the file does not state.
    Other,
}

/// What one element sets. It inherits what is `None`.
#[derive(Default, PartialEq)]
pub(super) struct PaintProperties {
    fill: Option<Paint>,
    stroke: Option<Paint>,
    /// The paint that `currentColor` stands for.
    colour: Option<Paint>,
    /// Whether `fill-opacity`, `stroke-opacity` and `stroke-width` are above zero.
    shows_fill: Option<bool>,
    shows_stroke: Option<bool>,
    has_width: Option<bool>,
    has_caps: Option<bool>,
    fill_rule: Option<FillRule>,
    dash_array: Option<Rc<[Length]>>,
    dash_offset: Option<Length>,
    /// Whether `opacity` is zero.
    is_transparent: bool,
    /// These two are not inherited.
    pub path_length: Option<f64>,
    pub strokes_in_px: bool,
}

impl PaintProperties {
    /// `None` if the element sets none. `exists` tells whether an id is in the file. A value that cannot
    /// be read is passed over, as in CSS.
    pub fn of(style: &Style, exists: &mut dyn FnMut(&str) -> bool) -> Option<Self> {
        let mut own = Self::default();
        for (name, value) in style.all() {
            let is = |word: &str| value.trim().eq_ignore_ascii_case(word);
            let length = || Length::parse(value.trim(), style.units);
            let is_positive = || quantity(value.trim()).map(|(number, _)| number > 0.0);
            match name {
                "fill" => set(&mut own.fill, value, || paint(value, style, exists), Paint::Other),
                "stroke" => {
                    set(&mut own.stroke, value, || paint(value, style, exists), Paint::None)
                }
                "color" if is("currentColor") => own.colour = None,
                "color" => set(
                    &mut own.colour,
                    value,
                    || paint(value, style, exists),
                    Paint::Colour(BLACK),
                ),
                "fill-opacity" => set(&mut own.shows_fill, value, is_positive, true),
                "stroke-opacity" => set(&mut own.shows_stroke, value, is_positive, true),
                "stroke-width" => {
                    let parse = || length().filter(|it| !it.is_negative()).map(Length::is_positive);
                    set(&mut own.has_width, value, parse, true);
                }
                "stroke-linecap" => {
                    let parse =
                        || ["butt", "round", "square"].into_iter().position(is).map(|at| at > 0);
                    set(&mut own.has_caps, value, parse, false);
                }
                "fill-rule" => {
                    set(&mut own.fill_rule, value, || fill_rule(value), FillRule::NonZero)
                }
                "stroke-dasharray" => {
                    set(&mut own.dash_array, value, || dash_array(value, style), Rc::default())
                }
                "stroke-dashoffset" => set(&mut own.dash_offset, value, length, Length::ZERO),
                "opacity" => own.is_transparent = is_positive() == Some(false),
                "pathLength" => {
                    own.path_length =
                        value.trim().parse().ok().filter(|it: &f64| it.is_normal() && *it > 0.0)
                }
                "vector-effect" => own.strokes_in_px = is("non-scaling-stroke"),
                _ => {}
            }
        }
        (own != Self::default()).then_some(own)
    }
}

/// Sets a property by a keyword that all have, or else to what `parse` gives, if that is anything.
fn set<T>(property: &mut Option<T>, value: &str, parse: impl FnOnce() -> Option<T>, initial: T) {
    let is = |word: &str| value.trim().eq_ignore_ascii_case(word);
    if is("inherit") || is("unset") {
        *property = None;
    } else if let Some(value) = if is("initial") { Some(initial) } else { parse() } {
        *property = Some(value);
    }
}

/// The paint of a value, with a warning if that cannot be read.
fn paint(text: &str, style: &Style, exists: &mut dyn FnMut(&str) -> bool) -> Option<Paint> {
    let mut text = text.trim();
    if let Some((id, fallback)) = url(text) {
        if id.is_none_or(exists) {
            return Some(Paint::Other);
        }
        text = if fallback.is_empty() { "none" } else { fallback };
    }
    let text = text.to_ascii_lowercase();
    // The first of `light-dark` is for a light screen, and what follows a colour is for a printer.
    let own = text.strip_prefix("light-dark(").map_or(&*text, |both| css::split(both, b",").0);
    match (own.trim(), color::parse_color_prefix(own.trim())) {
        ("none", _) => Some(Paint::None),
        ("currentcolor", _) => Some(Paint::CurrentColour),
        ("canvastext" | "windowtext", _) => Some(Paint::Colour(BLACK)),
        ("context-fill" | "context-stroke", _) => Some(Paint::Other),
        (_, Ok((_, colour))) => {
            let colour = colour.to_alpha_color::<color::Srgb>();
            let color::Rgba8 { r, g, b, .. } = colour.to_rgba8();
            let is_clear = colour.components[3] == 0.0;
            Some(if is_clear { Paint::None } else { Paint::Colour(Colour::from_rgb([r, g, b])) })
        }
        _ => {
            style.warn("a colour that cannot be read is not kept");
            // A variable or an unknown function paints too.
            text.ends_with(')').then_some(Paint::Other)
        }
    }
}

/// The id in `url(#id)`, or `None` for another file, and the text after it.
pub(super) fn url(text: &str) -> Option<(Option<&str>, &str)> {
    let (_, rest) =
        text.split_at_checked(4).filter(|(start, _)| start.eq_ignore_ascii_case("url("))?;
    let (link, rest) = rest.split_once(')')?;
    Some((link.trim().trim_matches(['"', '\'']).strip_prefix('#'), rest.trim()))
}

pub(super) fn fill_rule(text: &str) -> Option<FillRule> {
    let rules = [("nonzero", FillRule::NonZero), ("evenodd", FillRule::EvenOdd)];
    rules.into_iter().find(|(name, _)| text.trim().eq_ignore_ascii_case(name)).map(|(_, rule)| rule)
}

fn dash_array(text: &str, style: &Style) -> Option<Rc<[Length]>> {
    let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
    let words = words.filter(|_| !text.trim().eq_ignore_ascii_case("none"));
    let lengths = words.map(|word| Length::parse(word, style.units).filter(|it| !it.is_negative()));
    let lengths = lengths.collect::<Option<Rc<[_]>>>().filter(|all| all.len() <= MAX_DASH_LENGTHS);
    style.or_warn(lengths, "a dash array that cannot be read is ignored")
}

/// The properties as a shape has them, after inheritance.
#[derive(Clone, Copy)]
pub(super) struct Brush<'a> {
    fill: Paint,
    stroke: Paint,
    colour: Paint,
    shows_fill: bool,
    shows_stroke: bool,
    has_width: bool,
    is_transparent: bool,
    pub has_caps: bool,
    pub fill_rule: FillRule,
    dash_array: &'a [Length],
    dash_offset: Length,
}

impl Default for Brush<'_> {
    fn default() -> Self {
        Self {
            fill: Paint::Other,
            stroke: Paint::None,
            colour: Paint::Colour(BLACK),
            shows_fill: true,
            shows_stroke: true,
            has_width: true,
            is_transparent: false,
            has_caps: false,
            fill_rule: FillRule::NonZero,
            dash_array: &[],
            dash_offset: Length::ZERO,
        }
    }
}

impl<'a> Brush<'a> {
    pub fn with(self, own: &'a PaintProperties) -> Self {
        Self {
            fill: own.fill.unwrap_or(self.fill),
            stroke: own.stroke.unwrap_or(self.stroke),
            colour: own.colour.unwrap_or(self.colour),
            shows_fill: own.shows_fill.unwrap_or(self.shows_fill),
            shows_stroke: own.shows_stroke.unwrap_or(self.shows_stroke),
            has_width: own.has_width.unwrap_or(self.has_width),
            is_transparent: own.is_transparent || self.is_transparent,
            has_caps: own.has_caps.unwrap_or(self.has_caps),
            fill_rule: own.fill_rule.unwrap_or(self.fill_rule),
            dash_array: own.dash_array.as_deref().unwrap_or(self.dash_array),
            dash_offset: own.dash_offset.unwrap_or(self.dash_offset),
        }
    }

    fn resolve(&self, paint: Paint) -> Paint {
        if paint == Paint::CurrentColour { self.colour } else { paint }
    }

    pub fn fills(&self) -> bool {
        self.resolve(self.fill) != Paint::None && self.shows_fill && !self.is_transparent
    }

    pub fn strokes(&self) -> bool {
        let shows = self.shows_stroke && self.has_width && !self.is_transparent;
        shows && self.resolve(self.stroke) != Paint::None
    }

    /// Whether there is a stroke whose width is 0.
    pub fn is_hairline(&self) -> bool {
        !self.has_width && Self { has_width: true, ..*self }.strokes()
    }

    /// The colour of the stroke, else of the fill. A stroke that does not show counts only if the fill
    /// does not either: some programs give a hairline the width 0.
    pub fn colour(&self) -> Option<Colour> {
        let has_stroke =
            self.resolve(self.stroke) != Paint::None && (self.strokes() || !self.fills());
        match self.resolve(if has_stroke { self.stroke } else { self.fill }) {
            Paint::Colour(colour) => Some(colour),
            _ => None,
        }
    }

    pub fn has_dashes(&self) -> bool {
        !self.dash_array.is_empty() && self.strokes()
    }

    /// The dashes and their offset, with all lengths times `scale`. `None` if the stroke is solid.
    pub fn dashes(&self, metrics: &Metrics, scale: f64) -> Option<(DashPattern, f64)> {
        let resolve = |length: &Length| metrics.radius(*length) * scale;
        let repeats = 1 + self.dash_array.len() % 2;
        let lengths = (0..repeats).flat_map(|_| self.dash_array).map(resolve).enumerate();
        // Only its caps show a dash of no length.
        let lengths = lengths
            .map(|(index, length)| (length, index % 2 == 0 && (length > 0.0 || self.has_caps)));
        DashPattern::new(lengths).zip(Some(resolve(&self.dash_offset)).filter(|it| it.is_finite()))
    }
}
