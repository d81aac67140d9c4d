//! Parses `clipPath` elements, and the property that refers to them (CSS Masking, "SVG Clipping Path
//! Sources").

use std::collections::HashMap;

use roxmltree::{Node, NodeId};

use super::length::Length;
use super::paint::{fill_rule, url};
use super::shape::Shape;
use super::style::Style;
use super::transform::Transform;
use super::tree::{Builder, Content, Place};
use super::xml::svg_name;
use crate::formats::paths::FillRule;
use crate::formats::read::Result;

/// Clip paths may be clipped by others to this depth.
const MAX_DEPTH: usize = 16;

pub(super) struct ClipPath {
    /// Shapes, and `use` elements of shapes, each with its `clip-rule`.
    pub children: Vec<(usize, FillRule)>,
    pub transform: Option<Transform>,
    /// Whether its coordinates are shares of the bounding box of what it clips.
    pub is_in_bounds: bool,
    pub clip_path: Option<usize>,
    /// The longest chain of clip paths that begins with this one.
    depth: usize,
}

/// What is known of the file's clip paths.
#[derive(Default)]
pub(super) struct ClipPaths {
    /// The index in the tree of each that has been met. `None` while it is being built.
    indices: HashMap<NodeId, Option<usize>>,
    open: usize,
    /// The `clip-rule` that some elements hand down.
    rules: HashMap<NodeId, FillRule>,
}

impl<'a> Builder<'a> {
    /// Builds the clip path of an element, if it has one that can be applied.
    pub fn clip_path_of(&mut self, style: &Style<'a>) -> Result<Option<usize>> {
        let Some(value) = style.get("clip-path").filter(|value| value.contains('(')) else {
            return Ok(None);
        };
        let target = url(value).map(|(id, _)| id.and_then(|id| self.by_id(style.node, id)));
        let cause = match target.map(|node| node.filter(|node| svg_name(*node) == Some("clipPath")))
        {
            None => "a clip path that is a CSS shape is not applied",
            Some(None) => "a clip path that is missing is not applied",
            Some(Some(node)) => match self.clip_path(node)? {
                Some(index) if self.tree.clip_paths[index].depth <= MAX_DEPTH => {
                    return Ok(Some(index));
                }
                _ => {
                    "a clip path that refers to itself, or through more than 16 others, is not applied"
                }
            },
        };
        style.warn(cause);
        Ok(None)
    }

    fn clip_path(&mut self, node: Node<'a, 'a>) -> Result<Option<usize>> {
        let known = self.clip_paths.indices.get(&node.id()).copied();
        if known.is_some() || self.clip_paths.open == MAX_DEPTH {
            return Ok(known.flatten());
        }
        self.clip_paths.indices.insert(node.id(), None);
        self.clip_paths.open += 1;
        let style = self.style(node)?;
        let (mut children, clip_path) = (Vec::new(), self.clip_path_of(&style)?);
        for child in node.children() {
            children.extend(self.clip_child(child)?);
        }
        self.clip_paths.open -= 1;
        let elements = &self.tree.elements;
        let target = |child: usize| {
            if let Content::Use { target, .. } = elements[child].content { target } else { child }
        };
        let inner = children
            .iter()
            .flat_map(|&(child, _)| [child, target(child)].map(|it| elements[it].clip_path));
        let depth =
            inner.chain([clip_path]).flatten().map(|it| self.tree.clip_paths[it].depth).max();
        self.tree.clip_paths.push(ClipPath {
            children,
            transform: Transform::of(&style, Length::ZERO),
            is_in_bounds: style.attribute("clipPathUnits") == Some("objectBoundingBox"),
            clip_path,
            depth: 1 + depth.unwrap_or(0),
        });
        let index = Some(self.tree.clip_paths.len() - 1);
        self.clip_paths.indices.insert(node.id(), index);
        Ok(index)
    }

    /// Builds a child of a clip path. Only a shape counts, or a `use` that refers straight to one.
    fn clip_child(&mut self, node: Node<'a, 'a>) -> Result<Option<(usize, FillRule)>> {
        let shape =
            if svg_name(node) == Some("use") { self.target(node).unwrap_or(node) } else { node };
        match svg_name(shape) {
            Some(name) if Shape::NAMES.contains(&name) => {}
            Some("g" | "text" | "use" | "symbol" | "svg") => {
                self.style(node)?.warn("what is not a shape is left out of a clip path");
                return Ok(None);
            }
            _ => return Ok(None),
        }
        let Some(index) = self.element(node, Place { depth: 1, verdict: None })?.index else {
            return Ok(None);
        };
        let own = self.style(shape)?.get("clip-rule").and_then(fill_rule);
        Ok(Some((index, own.map_or_else(|| self.clip_rule(node), Ok)?)))
    }

    fn clip_rule(&mut self, node: Node<'a, 'a>) -> Result<FillRule> {
        if let Some(rule) = self.clip_paths.rules.get(&node.id()) {
            return Ok(*rule);
        }
        let rule =
            match (self.style(node)?.get("clip-rule").and_then(fill_rule), node.parent_element()) {
                (None, Some(parent)) => self.clip_rule(parent)?,
                (own, _) => own.unwrap_or_default(),
            };
        self.clip_paths.rules.insert(node.id(), rule);
        Ok(rule)
    }
}
