//! Parses lengths and resolves them to user units (SVG 2, "Units"; CSS Values and Units).

use glam::DVec2;

use super::style::Style;

/// CSS's `medium`.
pub(super) const DEFAULT_FONT_SIZE: f64 = 16.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Length {
    /// User units.
    Px(f64),
    /// Kept apart from px, so that a page in millimetres has a scale without rounding.
    Millimetres(f64),
    Em(f64),
    Percent(f64),
}

/// What the units that are the same for a whole file stand for.
#[derive(Debug, Clone, Copy)]
pub(super) struct Units {
    /// The root's font size.
    pub rem: f64,
    /// How many of CSS's px, at 96 to the inch, a user unit is long. It scales `mm`, `pt` and the like.
    pub px_length: f64,
}

impl Default for Units {
    fn default() -> Self {
        Self { rem: DEFAULT_FONT_SIZE, px_length: 1.0 }
    }
}

/// The inherited sizes that percentages and ems refer to.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Metrics {
    pub viewport: DVec2,
    pub font_size: f64,
}

impl Metrics {
    pub fn x(&self, length: Length) -> f64 {
        length.resolve(self.viewport.x, self.font_size)
    }

    pub fn y(&self, length: Length) -> f64 {
        length.resolve(self.viewport.y, self.font_size)
    }

    pub fn point(&self, [x, y]: [Length; 2]) -> DVec2 {
        DVec2::new(self.x(x), self.y(y))
    }

    /// Resolves a length without a direction, whose percentage is of the normalised diagonal.
    pub fn radius(&self, length: Length) -> f64 {
        length.resolve(self.viewport.length() / std::f64::consts::SQRT_2, self.font_size)
    }
}

/// Splits text into a finite number and the unit after it.
pub(super) fn quantity(text: &str) -> Option<(f64, &str)> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
    let number = digits.trim_end().parse().ok().filter(|number: &f64| number.is_finite())?;
    Some((number, &text[digits.len()..]))
}

impl Length {
    pub const ZERO: Self = Self::Px(0.0);

    pub fn parse(text: &str, units: Units) -> Option<Self> {
        quantity(text).and_then(|(number, unit)| Self::with_unit(number, unit, units))
    }

    pub fn with_unit(number: f64, unit: &str, units: Units) -> Option<Self> {
        if unit.is_empty() {
            return Some(Self::Px(number));
        }
        let physical = number / units.px_length;
        Some(match unit.to_ascii_lowercase().as_str() {
            "px" => Self::Px(number),
            "pt" => Self::Px(physical * 96.0 / 72.0),
            "pc" => Self::Px(physical * 16.0),
            "in" => Self::Px(physical * 96.0),
            "mm" => Self::Millimetres(physical),
            "cm" => Self::Millimetres(physical * 10.0),
            "q" => Self::Millimetres(physical / 4.0),
            "em" => Self::Em(number),
            // CSS prescribes half an em where the font is not known.
            "ex" | "ch" => Self::Em(number / 2.0),
            "rem" => Self::Px(number * units.rem),
            "%" => Self::Percent(number),
            _ => return None,
        })
    }

    /// The length in user units, where 100 % is `whole`.
    pub fn resolve(self, whole: f64, font_size: f64) -> f64 {
        match self {
            Self::Px(px) => px,
            Self::Millimetres(millimetres) => millimetres * 96.0 / 25.4,
            Self::Em(ems) => ems * font_size,
            Self::Percent(percent) => percent * whole / 100.0,
        }
    }

    pub fn is_negative(self) -> bool {
        self.resolve(1.0, 1.0) < 0.0
    }

    pub fn is_positive(self) -> bool {
        self.resolve(1.0, 1.0) > 0.0
    }
}

impl Style<'_> {
    /// The length `name`, unless it is missing or `auto`. CSS can set it only where SVG 2 allows.
    pub fn length(&self, name: &str) -> Option<Length> {
        let in_css = matches!(self.node.tag_name().name(), "rect" | "circle" | "ellipse");
        let text = if in_css { self.get(name) } else { self.attribute(name) }?;
        let text = Some(text).filter(|text| !matches!(*text, "auto" | ""))?;
        self.or_warn(
            Length::parse(text, self.units),
            "a length that cannot be read is taken as not given",
        )
    }

    /// Two coordinates, each zero where it is not given.
    pub fn point(&self, names: [&str; 2]) -> [Length; 2] {
        names.map(|name| self.length(name).unwrap_or(Length::ZERO))
    }

    /// The element's font size. A percentage or em refers to the parent's font size.
    pub fn font_size(&self) -> Option<Length> {
        let is_root = self.node.parent_element().is_none();
        let rem = if is_root { DEFAULT_FONT_SIZE } else { self.units.rem };
        font_size(self.get("font-size")?, Units { rem, ..self.units })
    }
}

fn font_size(text: &str, units: Units) -> Option<Length> {
    Some(Length::Px(match text.to_ascii_lowercase().as_str() {
        "xx-small" => 9.0,
        "x-small" => 10.0,
        "small" => 13.0,
        "medium" | "initial" => DEFAULT_FONT_SIZE,
        "large" => 18.0,
        "x-large" => 24.0,
        "xx-large" => 32.0,
        "xxx-large" => 48.0,
        "larger" => return Some(Length::Em(1.2)),
        "smaller" => return Some(Length::Em(1.0 / 1.2)),
        "inherit" | "unset" => return Some(Length::Em(1.0)),
        _ => return Length::parse(text, units).filter(|size| !size.is_negative()),
    }))
}

/// The size in a value of `font`, such as `italic 700 12px/1.5 serif`. A bare number is a weight.
pub(super) fn font_size_in_shorthand(value: &str) -> Option<&str> {
    let is_weight = |word: &str| word.parse::<f64>().is_ok_and(|number| number != 0.0);
    let mut words = value.split(|c: char| c.is_whitespace() || c == '/');
    words.find(|word| !is_weight(word) && font_size(word, Units::default()).is_some())
}
