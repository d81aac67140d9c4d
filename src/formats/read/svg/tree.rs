//! Parses each drawn element once, resolves `use`, and counts copies (SVG 2, "Document Structure").

use std::collections::HashMap;
use std::sync::Arc;

use roxmltree::{Document, Node};

use super::cascade::Cascade;
use super::clip_path::{ClipPath, ClipPaths};
use super::layers::Layers;
use super::length::Length;
use super::paint::PaintProperties;
use super::shape::Shape;
use super::style::Style;
use super::transform::Transform;
use super::viewport::ViewBox;
use super::xml::{Source, XLINK, attribute, svg_name};
use crate::formats::read::Result;
use crate::formats::read::layer_filter::Verdict;
use crate::formats::read::scene::{Expansion, check_nesting};
use crate::interrupt::checkpoint;

pub(super) const HIDDEN: &str = "a hidden element is left out";

/// Elements and clip paths that refer to each other by index, without a cycle.
#[derive(Default)]
pub(super) struct Tree {
    pub elements: Vec<Element>,
    pub clip_paths: Vec<ClipPath>,
    /// The index of the root, unless it draws nothing.
    pub root: Option<usize>,
    /// How many shapes the root expands to, if none of them can be hidden.
    pub sure_shapes: u64,
}

pub(super) struct Element {
    pub position: usize,
    pub transform: Option<Box<Transform>>,
    pub font_size: Option<Length>,
    /// `None` if the element inherits its visibility.
    pub visible: Option<bool>,
    pub paint: Option<Box<PaintProperties>>,
    pub clip_path: Option<usize>,
    pub content: Content,
}

/// What an element draws. A `Viewport` is a nested `svg` or a `symbol`.
pub(super) enum Content {
    Shape { shape: Shape, id: Option<Arc<str>> },
    Group { children: Vec<usize>, layer: Option<Arc<str>> },
    Viewport { children: Vec<usize>, area: Area, view_box: Option<ViewBox>, hides_overflow: bool },
    Use { target: usize, area: Area, id: Option<Arc<str>> },
}

/// `x`, `y`, `width` and `height`.
pub(super) struct Area {
    pub corner: [Length; 2],
    pub size: [Option<Length>; 2],
}

impl Area {
    fn of(style: &Style) -> Self {
        let side = |name| style.length(name).filter(|side| !side.is_negative());
        Self { size: ["width", "height"].map(side), corner: style.point(["x", "y"]) }
    }
}

/// An element's index in the tree, if it draws something, and what it expands to.
#[derive(Clone, Copy, Default)]
pub(super) struct Built {
    pub index: Option<usize>,
    expansion: Expansion,
}

/// Where an element is met.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// How many levels below the root it lies.
    pub depth: usize,
    /// The verdict on the layer around it. `None` in a copy, and if all layers are read as shown.
    pub verdict: Option<Verdict>,
}

pub(super) fn build(
    document: &Document,
    source: Source,
    cascade: &Cascade,
    layers: &Layers,
) -> Result<Tree> {
    let nodes = document.descendants().len();
    let (built, open) = (vec![None; nodes], vec![0; nodes]);
    let (tree, clip_paths) = Default::default();
    let mut builder = Builder { source, cascade, layers, tree, clip_paths, ids: None, built, open };
    let place = Place { depth: 0, verdict: layers.is_filtered.then_some(layers.outside) };
    let root = builder.element(document.root_element(), place)?;
    let may_hide = |element: &Element| {
        element.visible == Some(false)
            || matches!(
                element.content,
                Content::Viewport { .. } | Content::Shape { shape: Shape::Dotted(_), .. }
            )
    };
    let sure_shapes =
        if builder.tree.elements.iter().any(may_hide) { 0 } else { root.expansion.leaves };
    Ok(Tree { root: root.index, sure_shapes, ..builder.tree })
}

pub(super) struct Builder<'a> {
    pub source: Source<'a>,
    cascade: &'a Cascade<'a>,
    layers: &'a Layers,
    pub tree: Tree,
    pub clip_paths: ClipPaths,
    /// The nodes by id, collected when the first reference is met.
    ids: Option<HashMap<&'a str, Node<'a, 'a>>>,
    /// For each XML node, the result if the node has been built with all that it holds.
    built: Vec<Option<Built>>,
    /// For each XML node, how many `use` elements being built it contains or is. Detects cycles.
    open: Vec<u16>,
}

impl<'a> Builder<'a> {
    pub fn style(&self, node: Node<'a, 'a>) -> Result<Style<'a>> {
        self.cascade.style(node).map_err(|why| self.source.error(node.range().start, why))
    }

    pub fn element(&mut self, node: Node<'a, 'a>, mut place: Place) -> Result<Built> {
        checkpoint();
        let is_whole = place.verdict.is_none();
        if let Some(built) = self.built[node.id().get_usize()].filter(|_| is_whole) {
            return Ok(built);
        }
        let (source, position) = (self.source, node.range().start);
        let layer = self.layers.get(node).filter(|_| !is_whole);
        let is_revealed = !is_whole && self.layers.reveals(node);
        place.verdict = layer.map(|layer| layer.verdict).or(place.verdict);
        if place.verdict.is_some_and(Verdict::leaves_out) && !is_revealed {
            return Ok(Built::default());
        }
        check_nesting(place.depth.saturating_sub(1)).map_err(|why| source.error(position, why))?;
        let style = self.style(node)?;
        let mut built = Built { index: None, expansion: Expansion::leaf(0) };
        if is_revealed || is_drawn(&style) {
            if layer.is_some_and(|it| it.comes_with_parent) && is_hidden(&style) {
                style.warn("a hidden sublayer is drawn with the layer that is asked for");
            }
            let origin = if place.depth == 0 { Length::Percent(50.0) } else { Length::ZERO };
            let transform = Transform::of(&style, origin).map(Box::new);
            if transform.as_ref().is_some_and(|transform| transform.is_singular()) {
                style.warn("an element whose transform flattens it is skipped");
            } else if let Some((content, expansion)) = self.content(&style, place)? {
                let is_measured = transform.as_ref().is_some_and(|it| it.uses_bounds);
                built.expansion = if is_measured { expansion.measured() } else { expansion };
                if !expansion.draws_nothing() {
                    warn_of_effects(&style);
                    let clip_path = self.clip_path_of(&style)?;
                    let paint =
                        PaintProperties::of(&style, &mut |id| self.by_id(node, id).is_some())
                            .map(Box::new);
                    let (font_size, visible) = (
                        style.font_size(),
                        if is_revealed { Some(true) } else { visibility(&style) },
                    );
                    built.index = Some(self.tree.elements.len());
                    self.tree.elements.push(Element {
                        position,
                        transform,
                        font_size,
                        visible,
                        paint,
                        clip_path,
                        content,
                    });
                }
            }
        }
        if is_whole {
            self.built[node.id().get_usize()] = Some(built);
        }
        Ok(built)
    }

    fn content(&mut self, style: &Style<'a>, place: Place) -> Result<Option<(Content, Expansion)>> {
        let (node, name) = (style.node, style.node.tag_name().name());
        let id = || attribute(node, "id").filter(|id| !id.is_empty()).map(Arc::from);
        if Shape::NAMES.contains(&name) {
            return Ok(Shape::of(style).map(|shape| {
                let expansion = Expansion::leaf(shape.pieces());
                (Content::Shape { shape, id: id() }, expansion)
            }));
        }
        if name == "use" {
            let Built { index, expansion } = self.referenced(style, place.depth)?;
            let (target, area) = (index.unwrap_or(0), Area::of(style));
            return Ok(Some((Content::Use { target, area, id: id() }, expansion.nested(1))));
        }
        let (children, expansion) = self.children(node, place)?;
        let content = if place.depth > 0 && matches!(name, "svg" | "symbol") {
            let shows =
                |value: &str| ["visible", "auto"].iter().any(|it| value.eq_ignore_ascii_case(it));
            let (area, view_box) = (Area::of(style), ViewBox::of(style));
            Content::Viewport {
                children,
                area,
                view_box,
                hides_overflow: !style.get("overflow").is_some_and(shows),
            }
        } else {
            Content::Group {
                children,
                layer: self.layers.get(node).map(|layer| layer.name.clone()),
            }
        };
        Ok(Some((content, expansion.nested(1))))
    }

    fn children(&mut self, parent: Node<'a, 'a>, place: Place) -> Result<(Vec<usize>, Expansion)> {
        let is_switch = parent.tag_name().name() == "switch";
        let nodes = parent.children().filter(|&node| {
            matches!(Role::of(node), Role::Drawn | Role::Skipped(_))
                && (!is_switch || meets_conditions(node))
        });
        let (mut children, mut expansion) = (Vec::new(), Expansion::default());
        for node in nodes.take(if is_switch { 1 } else { usize::MAX }) {
            let built = self.element(node, Place { depth: place.depth + 1, ..place })?;
            children.extend(built.index);
            let added = expansion.add(built.expansion);
            added.map_err(|why| self.source.error(node.range().start, why))?;
        }
        Ok((children, expansion))
    }

    /// Builds what a `use` refers to.
    fn referenced(&mut self, style: &Style<'a>, depth: usize) -> Result<Built> {
        let node = style.node;
        node.ancestors().for_each(|ancestor| self.open[ancestor.id().get_usize()] += 1);
        let built = match self.target(node) {
            Ok(target) => self.element(target, Place { depth: depth + 1, verdict: None })?,
            Err(cause) => {
                style.warn(cause);
                Built::default()
            }
        };
        node.ancestors().for_each(|ancestor| self.open[ancestor.id().get_usize()] -= 1);
        Ok(built)
    }

    /// The first element that has this id, in the document of `any` node.
    pub fn by_id(&mut self, any: Node<'a, 'a>, id: &str) -> Option<Node<'a, 'a>> {
        let ids = self.ids.get_or_insert_with(|| {
            let nodes = any.document().descendants().rev();
            nodes.filter_map(|node| Some((attribute(node, "id")?, node))).collect()
        });
        ids.get(id).copied()
    }

    /// What a `use` refers to.
    pub fn target(&mut self, node: Node<'a, 'a>) -> Result<Node<'a, 'a>, &'static str> {
        const MISSING: &str = "a use of a missing element is skipped";
        let href = attribute(node, "href").or(node.attribute((XLINK, "href"))).unwrap_or("").trim();
        let id = match href.strip_prefix('#') {
            Some(id) => id,
            None if href.is_empty() => return Err(MISSING),
            None => return Err("a use of another file is skipped"),
        };
        match self.by_id(node, id).ok_or(MISSING)? {
            target if self.open[target.id().get_usize()] == 0 => Ok(target),
            _ => Err("a use that refers to itself is skipped"),
        }
    }
}

/// Whether an element is drawn. Warns if a viewer would show the element, or if it is hidden.
fn is_drawn(style: &Style) -> bool {
    let cause = match Role::of(style.node) {
        Role::Definition => return false,
        Role::Symbol => return true,
        _ if has_no_display(style) || !meets_conditions(style.node) => HIDDEN,
        Role::Drawn => return true,
        Role::Skipped(cause) => cause,
    };
    style.warn(cause);
    false
}

fn has_no_display(style: &Style) -> bool {
    style.get("display").is_some_and(|value| value.eq_ignore_ascii_case("none"))
}

fn is_hidden(style: &Style) -> bool {
    has_no_display(style) || visibility(style) == Some(false)
}

fn warn_of_effects(style: &Style) {
    for (properties, cause) in [
        (&["mask"][..], "a mask is not applied"),
        (&["marker", "marker-start", "marker-mid", "marker-end"], "markers are not drawn"),
    ] {
        let mut values = properties.iter().filter_map(|property| style.get(property));
        if values.any(|value| value.contains('(')) {
            style.warn(cause);
        }
    }
}

fn visibility(style: &Style) -> Option<bool> {
    match style.get("visibility")?.to_ascii_lowercase().as_str() {
        "hidden" | "collapse" => Some(false),
        "visible" | "initial" => Some(true),
        _ => None,
    }
}

/// Evaluates conditional processing attributes, for an English viewer without extensions.
fn meets_conditions(node: Node) -> bool {
    let is_english = |tag: &str| tag.trim().split('-').next() == Some("en");
    attribute(node, "requiredExtensions").is_none()
        && attribute(node, "systemLanguage").is_none_or(|tags| tags.split(',').any(is_english))
}

/// How this reader treats a kind of element.
enum Role {
    Drawn,
    /// Drawn only through `use`.
    Symbol,
    /// A viewer would show the element, but this reader skips it with this warning.
    Skipped(&'static str),
    /// A viewer does not show the element where it stands.
    Definition,
}

impl Role {
    fn of(node: Node) -> Self {
        let Some(name) = svg_name(node) else { return Self::Definition };
        match name {
            "svg" | "g" | "a" | "switch" | "use" => Self::Drawn,
            _ if Shape::NAMES.contains(&name) => Self::Drawn,
            "symbol" => Self::Symbol,
            "text" | "flowRoot" => Self::Skipped("text is skipped: convert it to paths"),
            "image" => Self::Skipped("an image is skipped"),
            "foreignObject" => Self::Skipped("the text or HTML of a foreignObject is skipped"),
            "defs" | "title" | "desc" | "metadata" | "style" | "script" | "view" | "cursor"
            | "clipPath" | "mask" | "marker" | "pattern" | "filter" | "linearGradient"
            | "radialGradient" | "font" | "font-face" | "color-profile" | "animate"
            | "animateColor" | "animateMotion" | "animateTransform" | "set" => Self::Definition,
            _ => Self::Skipped("an unknown element is skipped with all that it holds"),
        }
    }
}
