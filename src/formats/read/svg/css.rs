//! Splits CSS into rules and declarations (CSS 2.1, "Syntax and basic data types").
//!
//! simplecss is used only for selectors: its parser for whole style sheets takes quadratic time,
//! and drops the rest of a rule at a value that it does not know.

use std::borrow::Cow;

use glam::DVec2;

use super::media;

/// The text without its comments.
pub(super) fn uncommented(text: &str) -> Cow<'_, str> {
    if !text.contains("/*") {
        return Cow::Borrowed(text);
    }
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['/', '"', '\'']) {
        kept += &rest[..at];
        rest = &rest[at..];
        if let Some(comment) = rest.strip_prefix("/*") {
            rest = comment.split_once("*/").map_or("", |(_, after)| after);
        } else {
            let length = if rest.starts_with('/') { 1 } else { string_length(rest.as_bytes()) };
            kept += &rest[..length];
            rest = &rest[length..];
        }
    }
    Cow::Owned(kept + rest)
}

/// The length of the quoted string that `bytes` starts with. A line end also ends a string.
fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == bytes[0] || byte == b'\n' {
            return at;
        }
    }
    bytes.len()
}

/// Splits at the first delimiter outside strings and brackets, into (before, delimiter, after).
pub(super) fn split<'a>(text: &'a str, delimiters: &[u8]) -> (&'a str, Option<u8>, &'a str) {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0usize);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            _ if depth == 0 && delimiters.contains(&byte) => {
                return (&text[..at], Some(byte), &text[at + 1..]);
            }
            b'"' | b'\'' => at += string_length(&bytes[at..]) - 1,
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += 1;
    }
    (text, None, "")
}

/// The items between the separators that are outside strings and brackets.
pub(super) fn items(mut text: &str, separator: u8) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let item;
        (item, _, text) = (!text.is_empty()).then(|| split(text, &[separator]))?;
        Some(item.trim())
    })
}

/// The selectors or at-keyword of each rule, with its block. An `@media` block is unwrapped if it holds
/// in a window of this size, and passed over if it does not.
pub(super) fn rules(mut sheet: &str, window: DVec2) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        loop {
            let (prelude, delimiter, rest) = split(sheet, b"{};");
            let prelude = prelude.trim().trim_start_matches("<!--").trim_start();
            sheet = rest;
            let queries =
                prelude.split_at_checked(6).filter(|(word, _)| word.eq_ignore_ascii_case("@media"));
            match (delimiter?, queries.and_then(|(_, queries)| media::holds(queries, window))) {
                (b'{', Some(true)) => {}
                (b'{', Some(false)) => (_, _, sheet) = split(sheet, b"}"),
                (b'{', None) => {
                    let block;
                    (block, _, sheet) = split(sheet, b"}");
                    return Some((prelude, block));
                }
                _ => return Some((prelude, "")),
            }
        }
    })
}

/// The name and value of each declaration in a block, and whether it is `!important`. Rules that are
/// nested in the block are passed over.
pub(super) fn declarations(block: &str) -> impl Iterator<Item = (&str, &str, bool)> {
    items(block, b';').filter_map(|mut item| {
        while let (_, Some(_), nested) = split(item, b"{") {
            item = split(nested, b"}").2;
        }
        let (name, value) = item.split_once(':')?;
        let flagged = value.rsplit_once('!');
        let flagged = flagged.filter(|(_, flag)| flag.trim().eq_ignore_ascii_case("important"));
        let value = flagged.map_or(value, |(value, _)| value).trim();
        Some((name.trim(), value, flagged.is_some()))
    })
}

/// The fallback of a value that is one `var(--name, fallback)`.
pub(super) fn fallback(value: &str) -> Option<&str> {
    let (arguments, _, "") = split(value.strip_prefix("var(")?, b")") else { return None };
    Some(arguments.split_once(',')?.1.trim())
}
