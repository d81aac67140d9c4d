//! The properties of one element, from its attributes and from CSS (SVG 2, "Styling").

use std::borrow::Cow;

use roxmltree::Node;

use super::css;
use super::length::{Units, font_size_in_shorthand};
use super::xml::attribute;
use crate::formats::read::scene::Warnings;

/// The properties that bear on geometry, on colour, or on a warning.
#[rustfmt::skip]
const PROPERTIES: [&str; 39] = [
    "display", "visibility", "font-size", "transform", "transform-origin", "transform-box",
    "translate", "rotate", "scale", "clip-path", "clip-rule", "overflow",
    "mask", "marker", "marker-start", "marker-mid", "marker-end",
    "x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "d",
    "color", "opacity", "fill", "fill-opacity", "fill-rule", "stroke", "stroke-opacity",
    "stroke-width", "stroke-linecap", "stroke-dasharray", "stroke-dashoffset", "vector-effect",
];

/// A declaration of one of the [`PROPERTIES`].
#[derive(Clone)]
pub(super) struct Declaration<'a> {
    pub property: &'static str,
    pub value: Cow<'a, str>,
    pub important: bool,
}

pub(super) fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    let mut before = "";
    css::declarations(block).filter_map(move |(name, value, important)| {
        let (property, value) = match name.eq_ignore_ascii_case("font") {
            true => ("font-size", font_size_in_shorthand(value)?),
            false => {
                (PROPERTIES.into_iter().find(|known| known.eq_ignore_ascii_case(name))?, value)
            }
        };
        // Programs put the sRGB colour that their user chose before one for wider screens.
        let is_wide_twin =
            std::mem::replace(&mut before, property) == property && value.starts_with("color(");
        (!is_wide_twin).then_some(Declaration { property, value: Cow::Borrowed(value), important })
    })
}

pub(super) struct Style<'a> {
    pub node: Node<'a, 'a>,
    pub units: Units,
    /// The winning CSS declaration of each property.
    declarations: Vec<Declaration<'a>>,
    warnings: &'a Warnings,
}

impl<'a> Style<'a> {
    /// The style of an element by its attributes alone.
    pub fn new(node: Node<'a, 'a>, units: Units, warnings: &'a Warnings) -> Self {
        Self { node, units, declarations: Vec::new(), warnings }
    }

    /// A property's value from CSS alone.
    pub fn declared(&self, property: &str) -> Option<&str> {
        self.declarations.iter().find(|it| it.property == property).map(|it| &*it.value)
    }

    pub fn attribute(&self, name: &str) -> Option<&'a str> {
        attribute(self.node, name).map(str::trim)
    }

    /// A property's value from CSS, or else from the attribute of the same name.
    pub fn get(&self, property: &str) -> Option<&str> {
        self.declared(property).or_else(|| self.attribute(property))
    }

    /// The name and value of each attribute, and then of each declaration, which overrides it.
    pub fn all(&self) -> impl Iterator<Item = (&str, &str)> {
        let plain = self.node.attributes().filter(|it| it.namespace().is_none());
        let declared = self.declarations.iter().map(|it| (it.property, &*it.value));
        plain
            .map(|it| (it.name(), it.value()))
            .chain(declared.map(|(name, value)| (name as &str, value)))
    }

    /// Adds a warning at the element's position.
    pub fn warn(&self, cause: &'static str) {
        self.warnings.add(cause, self.node.range().start);
    }

    /// Passes on the result of parsing a value, with a warning if there is none.
    pub fn or_warn<T>(&self, parsed: Option<T>, cause: &'static str) -> Option<T> {
        if parsed.is_none() {
            self.warn(cause);
        }
        parsed
    }

    /// Adds a declaration that is stronger than those before it, unless they are `!important`.
    pub fn set(&mut self, mut new: Declaration<'a>) {
        if new.value.contains("var(") {
            self.warn("a CSS variable is not looked up; its fallback is used, if it has one");
            if let Some(fallback) = css::fallback(&new.value) {
                new.value = Cow::Owned(fallback.into());
            }
        }
        match self.declarations.iter_mut().find(|it| it.property == new.property) {
            Some(earlier) if earlier.important && !new.important => {}
            Some(earlier) => *earlier = new,
            None => self.declarations.push(new),
        }
    }
}
