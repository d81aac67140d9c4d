//! Finds the CSS selectors that match an element, without trying all of them.
//!
//! Each selector is filed under the rarest id, class, name or attribute that it needs of the element or
//! of an ancestor.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use roxmltree::{Node, NodeId};
use simplecss::{AttributeOperator, PseudoClass, Selector, SelectorToken, SelectorTokenizer};

use super::xml::attribute;

/// Matching recurses once for each part of a selector.
const MAX_SELECTOR_LENGTH: usize = 512;

/// Matching may take this many steps, and [`STEPS_PER_BYTE`] more for each byte of the file.
const STEP_ALLOWANCE: usize = 20_000_000;
const STEPS_PER_BYTE: usize = 16;

#[derive(Debug, thiserror::Error)]
#[error(
    "matching the style sheets is past the limit of {} million steps and {STEPS_PER_BYTE} for each \
     byte of the file",
    STEP_ALLOWANCE / 1_000_000
)]
pub(super) struct TooManySteps;

/// Something that an element has, and a selector may need.
#[derive(PartialEq, Eq, Hash, Clone, Copy)]
enum Key<'a> {
    Class(&'a str),
    Name(&'a str),
    /// An attribute, with any value or with this one. An id is one.
    Attribute(&'a str, Option<&'a str>),
    Any,
}

impl<'a> Key<'a> {
    /// The keys that a selector needs, each with whether an ancestor is to have it.
    fn needed_by(selector: &'a str) -> Vec<(bool, Self)> {
        let (mut keys, mut compound) = (Vec::new(), Vec::new());
        for token in SelectorTokenizer::from(selector).map_while(Result::ok) {
            match token {
                SelectorToken::IdSelector(id) => compound.push(Self::Attribute("id", Some(id))),
                SelectorToken::ClassSelector(class) => compound.push(Self::Class(class)),
                SelectorToken::TypeSelector(name) => compound.push(Self::Name(name)),
                SelectorToken::AttributeSelector(name, AttributeOperator::Matches(value)) => {
                    compound.push(Self::Attribute(name, Some(value)));
                }
                SelectorToken::AttributeSelector(name, _) => {
                    compound.push(Self::Attribute(name, None))
                }
                SelectorToken::DescendantCombinator | SelectorToken::ChildCombinator => {
                    keys.extend(compound.drain(..).map(|key| (true, key)));
                }
                SelectorToken::AdjacentCombinator => compound.clear(),
                _ => {}
            }
        }
        keys.into_iter().chain(compound.into_iter().map(|key| (false, key))).collect()
    }

    fn of(node: Node<'a, 'a>) -> impl Iterator<Item = Self> {
        let classes = attribute(node, "class").unwrap_or("").split_ascii_whitespace();
        // Path data is too long to be worth hashing.
        let values = |it: roxmltree::Attribute<'a, 'a>| {
            let value = (it.value().len() < MAX_SELECTOR_LENGTH).then(|| Some(it.value()));
            value.into_iter().chain([None]).map(move |value| Self::Attribute(it.name(), value))
        };
        let own = [Self::Any, Self::Name(node.tag_name().name())].into_iter();
        own.chain(classes.map(Self::Class)).chain(node.attributes().flat_map(values))
    }
}

pub(super) struct Selectors<'a> {
    all: Vec<Selector<'a>>,
    /// The indices of the selectors, by a key of the element itself and by one of an ancestor.
    filed: [HashMap<Key<'a>, Vec<usize>>; 2],
    /// For some elements, the selectors that are filed under a key of theirs or of their ancestors.
    handed_down: RefCell<HashMap<NodeId, Rc<[usize]>>>,
    steps_left: Cell<usize>,
}

impl<'a> Selectors<'a> {
    pub fn parse(text: &'a str) -> Option<Selector<'a>> {
        (text.len() <= MAX_SELECTOR_LENGTH).then(|| Selector::parse(text))?
    }

    /// Files selectors, which come with their text.
    pub fn new(selectors: Vec<(&'a str, Selector<'a>)>, file_length: usize) -> Self {
        let needs: Vec<_> = selectors.iter().map(|(text, _)| Key::needed_by(text)).collect();
        let mut counts: HashMap<_, usize> = HashMap::new();
        needs.iter().flatten().for_each(|need| *counts.entry(need).or_default() += 1);
        let mut filed: [HashMap<_, Vec<_>>; 2] = Default::default();
        for (index, needs) in needs.iter().enumerate() {
            // A name is had by many elements, however few selectors need it.
            let rarest = needs
                .iter()
                .min_by_key(|need| (counts[need], matches!(need.1, Key::Name(_)), need.0));
            let (of_ancestor, key) = rarest.copied().unwrap_or((false, Key::Any));
            filed[usize::from(of_ancestor)].entry(key).or_default().push(index);
        }
        let steps = file_length.saturating_mul(STEPS_PER_BYTE).saturating_add(STEP_ALLOWANCE);
        let all = selectors.into_iter().map(|(_, selector)| selector).collect();
        Self { all, filed, handed_down: RefCell::default(), steps_left: Cell::new(steps) }
    }

    /// The specificity and the index of each selector that matches.
    pub fn matching(&self, node: Node) -> Result<Vec<([u8; 3], usize)>, TooManySteps> {
        let mut found = Vec::new();
        if self.all.is_empty() {
            return Ok(found);
        }
        let own = Key::of(node).filter_map(|key| self.filed[0].get(&key)).flatten();
        for &index in own.chain(self.handed_down_by(node.parent_element())?.iter()) {
            if self.all[index].matches(&Subject { node, steps_left: &self.steps_left }) {
                found.push((self.all[index].specificity(), index));
            }
            self.spend(1)?;
        }
        Ok(found)
    }

    fn handed_down_by(&self, parent: Option<Node>) -> Result<Rc<[usize]>, TooManySteps> {
        let Some(node) = parent.filter(|_| !self.filed[1].is_empty()) else {
            return Ok(Rc::default());
        };
        if let Some(known) = self.handed_down.borrow().get(&node.id()) {
            return Ok(known.clone());
        }
        let mut all = self.handed_down_by(node.parent_element())?;
        let mut own = Vec::new();
        for filed in Key::of(node).filter_map(|key| self.filed[1].get(&key)) {
            self.spend(filed.len())?;
            own.extend(filed);
        }
        if !own.is_empty() {
            self.spend(all.len())?;
            own.extend(all.iter());
            own.sort_unstable();
            own.dedup();
            all = own.into();
        }
        self.handed_down.borrow_mut().insert(node.id(), all.clone());
        Ok(all)
    }

    pub fn spend(&self, steps: usize) -> Result<(), TooManySteps> {
        spend(&self.steps_left, steps)
    }
}

fn spend(steps_left: &Cell<usize>, steps: usize) -> Result<(), TooManySteps> {
    steps_left.set(steps_left.get().saturating_sub(steps));
    if steps_left.get() == 0 { Err(TooManySteps) } else { Ok(()) }
}

/// An element to match. Matching can backtrack, so its relatives vanish once the steps are spent.
struct Subject<'a> {
    node: Node<'a, 'a>,
    steps_left: &'a Cell<usize>,
}

impl simplecss::Element for Subject<'_> {
    fn parent_element(&self) -> Option<Self> {
        spend(self.steps_left, 1).ok()?;
        Some(Self { node: self.node.parent_element()?, ..*self })
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        let earlier = self.node.prev_siblings().skip(1);
        let mut earlier = earlier.take_while(|_| spend(self.steps_left, 1).is_ok());
        Some(Self { node: earlier.find(Node::is_element)?, ..*self })
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.node.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        let value = attribute(self.node, name);
        let steps = self.node.attributes().len() + value.map_or(0, str::len);
        spend(self.steps_left, 1 + steps / 8).is_ok() && value.is_some_and(|v| operator.matches(v))
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}
