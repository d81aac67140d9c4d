//! Refuses XML on which the parser would take time or memory out of proportion to the file.

use std::collections::{HashMap, HashSet};

use roxmltree::Document;

use super::xml::Source;
use crate::formats::read::scene::check_nesting;
use crate::formats::read::{Result, check_parsed_size};

// The parser searches each of these three lists from its start, once for every use.
const MAX_ENTITIES: usize = 4096;
const MAX_ATTRIBUTES: usize = 1024;
const MAX_PREFIXES: usize = 256;

/// The parser's own limit.
const MAX_ENTITY_DEPTH: usize = 10;

/// Entities may add this many bytes, and [`ENTITY_GROWTH`] times the file's own.
const ENTITY_ALLOWANCE: usize = 4 << 20;
const ENTITY_GROWTH: usize = 10;

/// Runs the checks that precede parsing. Lists are counted inside comments too, so may count high.
pub(super) fn check_text(source: Source) -> Result<()> {
    check_entities(source)?;
    check_prefixes(source)?;
    check_attributes(source)?;
    check_tags(source)
}

/// Refuses deep nesting before the parser builds it.
fn check_tags(source: Source) -> Result<()> {
    let (mut rest, mut depth) = (source.text, 0_usize);
    while let Some((_, tag)) = rest.split_once('<') {
        let unparsed = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")];
        rest = tag;
        if let Some((_, end)) = unparsed.iter().find(|(start, _)| tag.starts_with(start)) {
            rest = tag.split_once(end).map_or("", |(_, after)| after);
        } else if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with('!') {
            let position = source.text.len() - tag.len();
            check_nesting(depth.saturating_sub(1)).map_err(|why| source.error(position, why))?;
            (_, rest) = attributes(tag);
            depth +=
                usize::from(!rest.split(['<', '>']).next().is_some_and(|end| end.ends_with('/')));
        }
    }
    Ok(())
}

/// Checks the nesting again after parsing, when entities have been expanded.
pub(super) fn check_depth(document: &Document, source: Source) -> Result<()> {
    let root = document.root_element();
    let mut open = vec![root];
    for element in root.descendants().skip(1).filter(|node| node.is_element()) {
        while open.last().copied() != element.parent() {
            open.pop();
        }
        check_nesting(open.len() - 1).map_err(|why| source.error(element.range().start, why))?;
        open.push(element);
    }
    Ok(())
}

fn check_prefixes(source: Source) -> Result<()> {
    let mut prefixes = HashSet::new();
    for (at, start) in source.text.match_indices("xmlns:") {
        prefixes.insert(source.text[at + start.len()..].split(['=', ':']).next());
        if prefixes.len() > MAX_PREFIXES {
            let cause = format!("past the limit of {MAX_PREFIXES} namespace prefixes");
            return Err(source.error(at, cause));
        }
    }
    Ok(())
}

fn check_attributes(source: Source) -> Result<()> {
    let mut at = 0;
    for tag in source.text.split('<') {
        let is_long = tag.len() > 5 * MAX_ATTRIBUTES && !tag.starts_with(['!', '?']);
        if is_long && attributes(tag).0 > MAX_ATTRIBUTES {
            let cause = format!("an element is past the limit of {MAX_ATTRIBUTES} attributes");
            return Err(source.error(at, cause));
        }
        at += tag.len() + 1;
    }
    Ok(())
}

/// How many attributes a tag has, and what follows the last.
fn attributes(mut tag: &str) -> (usize, &str) {
    let mut count = 0;
    while let Some((_, rest)) = tag.find(['"', '\'', '<', '>']).and_then(|at| quoted(&tag[at..])) {
        (count, tag) = (count + 1, rest);
    }
    (count, tag)
}

/// The string in quotes that `text` starts with, and what follows it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|first| matches!(first, '"' | '\''))?;
    text[1..].split_once(quote)
}

fn check_entities(source: Source) -> Result<()> {
    let mut entities = Entities::default();
    for (index, (at, start)) in source.text.match_indices("<!ENTITY").enumerate() {
        if index == MAX_ENTITIES {
            return Err(source.error(at, format!("past the limit of {MAX_ENTITIES} XML entities")));
        }
        let declaration = source.text[at + start.len()..].trim_ascii_start();
        let end = declaration.find([' ', '\t', '\r', '\n', '<']).unwrap_or(declaration.len());
        if let Some((value, _)) = quoted(declaration[end..].trim_ascii_start()) {
            entities.values.entry(&declaration[..end]).or_default().push(value);
        }
    }
    if entities.values.is_empty() {
        return Ok(());
    }
    let limit = source.text.len().saturating_mul(ENTITY_GROWTH).saturating_add(ENTITY_ALLOWANCE);
    let mut total: usize = 0;
    for (at, name) in references(source.text) {
        let Some(size) = entities.size(name, 0) else {
            let cause = format!(
                "the XML entity &{name:.40}; refers to itself, or is nested past the limit of \
                 {MAX_ENTITY_DEPTH} entities deep"
            );
            return Err(source.error(at, cause));
        };
        total = total.saturating_add(size);
        if total > limit {
            let cause = format!(
                "XML entities expand past the limit of {} MiB and {ENTITY_GROWTH} times the file",
                ENTITY_ALLOWANCE >> 20
            );
            return Err(source.error(at, cause));
        }
    }
    check_parsed_size(source.text.len().saturating_add(total))
}

/// The position and name of each `&name;`.
fn references(text: &str) -> impl Iterator<Item = (usize, &str)> {
    text.match_indices('&').filter_map(|(at, _)| {
        let rest = &text[at + 1..];
        Some((at, &rest[..rest.find([';', '&'])?]))
    })
}

#[derive(Default)]
struct Entities<'a> {
    /// Every value that is declared for a name.
    values: HashMap<&'a str, Vec<&'a str>>,
    sizes: HashMap<&'a str, usize>,
}

impl<'a> Entities<'a> {
    /// An upper bound on the bytes that a reference expands to, or `None` if it is nested too deep.
    fn size(&mut self, name: &'a str, depth: usize) -> Option<usize> {
        if let Some(&size) = self.sizes.get(name) {
            return Some(size);
        }
        let Some(values) = self.values.get(name).cloned() else { return Some(0) };
        if depth == MAX_ENTITY_DEPTH {
            return None;
        }
        let mut size: usize = 0;
        for value in values {
            size = size.saturating_add(value.len());
            for (_, inner) in references(value) {
                size = size.saturating_add(self.size(inner, depth + 1)?);
            }
        }
        self.sizes.insert(name, size);
        Some(size)
    }
}
