//! Finds the groups that are layers, names them, and picks those that are wanted.
//!
//! A layer is a group that Inkscape marks as one, or else the outermost group with a name.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use roxmltree::{Node, NodeId};

use super::xml::{INKSCAPE, attribute, svg_name};
use crate::formats::read::Result;
use crate::formats::read::layer_filter::{LayerFilter, Verdict};

/// A path of names is shortened at its start to about this many bytes, so that long names deep within
/// each other take no more memory than the file.
const MAX_PATH_LENGTH: usize = 1024;

pub(super) struct Layer {
    pub name: Arc<str>,
    pub verdict: Verdict,
    /// Whether it is wanted only because a layer around it is.
    pub comes_with_parent: bool,
}

pub(super) struct Layers {
    by_node: HashMap<NodeId, Layer>,
    /// The elements that are or hold a wanted layer.
    revealed: HashSet<NodeId>,
    /// The verdict on what lies in no layer.
    pub outside: Verdict,
    pub is_filtered: bool,
}

/// A layer as it is found, after those around it.
struct Found<'a> {
    node: Node<'a, 'a>,
    label: &'a str,
    parent: Option<usize>,
}

impl Layers {
    pub fn of(root: Node, filter: &LayerFilter) -> Result<Self> {
        let mut found = Vec::new();
        find(root, None, &mut found);
        let mut uses: HashMap<_, usize> = HashMap::new();
        found.iter().for_each(|layer| *uses.entry(layer.label).or_default() += 1);
        // Each layer's name, its label, its path from the top, its label after its parent's, and its
        // label as its program shows it.
        let mut names: Vec<[String; 5]> = Vec::new();
        for Found { label, parent, .. } in &found {
            let under = |which: usize| match parent {
                Some(parent) => format!("{}/{label}", tail(&names[*parent][which])),
                None => label.to_string(),
            };
            let name = if uses[label] > 1 { under(0) } else { label.to_string() };
            let others = if filter.is_empty() {
                Default::default()
            } else {
                [label.to_string(), under(2), under(1), unescaped(label)]
            };
            let [label, path, short_path, shown] = others;
            names.push([name, label, path, short_path, shown]);
        }
        filter.check(names.iter())?;
        let (outside, is_filtered) = (filter.verdict(&[""; 0]), !filter.is_empty());
        let mut layers =
            Self { by_node: HashMap::new(), revealed: HashSet::new(), outside, is_filtered };
        for (Found { node, parent, .. }, names) in found.iter().zip(&names) {
            let own = filter.verdict(names);
            let verdict = parent
                .map_or(own, |parent| own.max(layers.by_node[&found[parent].node.id()].verdict));
            if verdict == Verdict::Wanted {
                node.ancestors()
                    .take_while(|node| layers.revealed.insert(node.id()))
                    .for_each(drop);
            }
            let comes_with_parent = verdict == Verdict::Wanted && own != verdict;
            layers.by_node.insert(
                node.id(),
                Layer { name: names[0].as_str().into(), verdict, comes_with_parent },
            );
        }
        Ok(layers)
    }

    pub fn get(&self, node: Node) -> Option<&Layer> {
        self.by_node.get(&node.id())
    }

    /// Whether an element is drawn even if the file hides it, since it is or holds a wanted layer.
    pub fn reveals(&self, node: Node) -> bool {
        self.revealed.contains(&node.id())
    }
}

/// The name that CorelDRAW or Illustrator has made an id of. `_x41_` stands for the character 41 in
/// hexadecimal, and any other `_` for a space.
fn unescaped(id: &str) -> String {
    let (mut name, mut rest) = (String::new(), id);
    while let Some((plain, after)) = rest.split_once('_') {
        let escape = after.strip_prefix('x').and_then(|it| it.split_once('_'));
        let escape = escape.filter(|(digits, _)| matches!(digits.len(), 2 | 4)).and_then(
            |(digits, after)| Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, after)),
        );
        let character;
        (character, rest) = escape.unwrap_or((' ', after));
        name.extend(plain.chars().chain([character]));
    }
    name + rest
}

fn tail(path: &str) -> &str {
    &path[path.ceil_char_boundary(path.len().saturating_sub(MAX_PATH_LENGTH))..]
}

fn find<'a>(node: Node<'a, 'a>, mut parent: Option<usize>, found: &mut Vec<Found<'a>>) {
    let is_marked = node.attribute((INKSCAPE, "groupmode")) == Some("layer");
    if svg_name(node) == Some("g")
        && (is_marked || parent.is_none())
        && let Some(label) = label(node)
    {
        found.push(Found { node, label, parent });
        parent = Some(found.len() - 1);
    }
    let groups =
        node.children().filter(|it| matches!(svg_name(*it), Some("g" | "a" | "svg" | "switch")));
    groups.for_each(|group| find(group, parent, found));
}

/// The name that Inkscape, Illustrator or LibreCAD shows for a group, or else its id.
fn label<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let mut attributes = node.attributes();
    let other = attributes.find(|it| matches!(it.name(), "data-name" | "layername"));
    let shown = node.attribute((INKSCAPE, "label")).or(other.map(|it| it.value()));
    shown.or(attribute(node, "id").filter(|id| !id.is_empty()))
}
