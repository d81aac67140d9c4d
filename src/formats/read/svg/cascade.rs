//! Finds the declarations of style sheets and of `style` that hold for an element (CSS Cascading and
//! Inheritance).

use std::borrow::Cow;
use std::collections::HashMap;

use glam::DVec2;
use roxmltree::{Document, Node};

use super::length::Units;
use super::selectors::{Selectors, TooManySteps};
use super::style::{Declaration, Style, declarations};
use super::xml::{attribute, svg_name};
use super::{css, media};
use crate::formats::read::scene::Warnings;

const EXTERNAL_SHEET: &str = "a style sheet in another file is not read";
const UNSUPPORTED_RULE: &str = "a style rule with an unsupported selector or condition is ignored";

/// A value of up to this many bytes counts as part of the step that matched its selector.
const SHORT_VALUE: usize = 32;

/// The text of the style sheets that hold in a window of this size, each with its position.
pub(super) fn style_sheets(
    document: &Document,
    window: DVec2,
    warnings: &Warnings,
) -> Vec<(String, usize)> {
    let mut sheets = Vec::new();
    for node in document.descendants() {
        if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
            warnings.add(EXTERNAL_SHEET, node.range().start);
        } else if svg_name(node) == Some("style")
            && matches!(attribute(node, "type"), None | Some("" | "text/css"))
        {
            let text: String = node.children().filter_map(|child| child.text()).collect();
            match media::holds(attribute(node, "media").unwrap_or(""), window) {
                Some(true) => {
                    sheets.push((css::uncommented(&text).into_owned(), node.range().start))
                }
                Some(false) => {}
                None => warnings.add(UNSUPPORTED_RULE, node.range().start),
            }
        }
    }
    sheets
}

/// The style rules that set a property that is read.
pub(super) struct Cascade<'a> {
    pub units: Units,
    selectors: Selectors<'a>,
    /// For each selector, the winning declarations of all its rules, each with the number of its rule.
    /// A sheet that is repeated for each of many icons thus costs no more to match than one.
    declarations: Vec<Vec<(usize, Declaration<'a>)>>,
    warnings: &'a Warnings,
}

impl<'a> Cascade<'a> {
    pub fn new(
        sheets: &'a [(String, usize)],
        window: DVec2,
        file_length: usize,
        warnings: &'a Warnings,
    ) -> Self {
        let (mut selectors, mut merged) = (Vec::new(), Vec::<Vec<(usize, Declaration)>>::new());
        // The index of each selector's text, or `None` if it cannot be parsed.
        let mut indices = HashMap::new();
        let rules = sheets
            .iter()
            .flat_map(|(sheet, at)| css::rules(sheet, window).map(move |rule| (rule, *at)));
        for (number, ((prelude, block), position)) in rules.enumerate() {
            if prelude.starts_with("@import") {
                warnings.add(EXTERNAL_SHEET, position);
            } else if prelude.starts_with('@') {
                let mut inner = css::rules(block, window);
                if inner.any(|(_, block)| declarations(block).next().is_some()) {
                    warnings.add(UNSUPPORTED_RULE, position);
                }
                continue;
            }
            let mut own = Vec::new();
            declarations(block).for_each(|new| merge(&mut own, number, new));
            let mut is_supported = css::split(block, b"{").1.is_none();
            for text in css::items(prelude, b',').filter(|_| !own.is_empty()) {
                let index = *indices.entry(text).or_insert_with(|| {
                    selectors.push((text, Selectors::parse(text)?));
                    merged.push(Vec::new());
                    Some(merged.len() - 1)
                });
                match index {
                    Some(index) => own
                        .iter()
                        .for_each(|(_, new)| merge(&mut merged[index], number, new.clone())),
                    None => is_supported = false,
                }
            }
            if !is_supported {
                warnings.add(UNSUPPORTED_RULE, position);
            }
        }
        let selectors = Selectors::new(selectors, file_length);
        Self { units: Units::default(), selectors, declarations: merged, warnings }
    }

    pub fn style<'s>(&'s self, node: Node<'s, 's>) -> Result<Style<'s>, TooManySteps> {
        let (mut style, mut found) = (Style::new(node, self.units, self.warnings), Vec::new());
        for (specificity, selector) in self.selectors.matching(node)? {
            for (rule, declaration) in &self.declarations[selector] {
                // An element may parse a long value anew.
                self.selectors.spend(declaration.value.len().saturating_sub(SHORT_VALUE))?;
                found.push(((specificity, *rule), declaration));
            }
        }
        found.sort_unstable_by_key(|(strength, _)| *strength);
        for (_, declaration) in found {
            style.set(Declaration { value: Cow::Borrowed(&declaration.value), ..*declaration });
        }
        match css::uncommented(attribute(node, "style").unwrap_or("")) {
            Cow::Borrowed(block) => declarations(block).for_each(|it| style.set(it)),
            Cow::Owned(block) => declarations(&block)
                .for_each(|it| style.set(Declaration { value: Cow::Owned(it.value.into()), ..it })),
        }
        Ok(style)
    }
}

/// Adds a declaration of a later rule, in place of one of the same property that it overrides.
fn merge<'a>(all: &mut Vec<(usize, Declaration<'a>)>, rule: usize, new: Declaration<'a>) {
    match all.iter_mut().find(|(_, it)| it.property == new.property) {
        Some((_, earlier)) if earlier.important && !new.important => {}
        Some(earlier) => *earlier = (rule, new),
        None => all.push((rule, new)),
    }
}
