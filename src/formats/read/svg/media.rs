//! Evaluates media queries (CSS Media Queries, Level 4) for a screen with a light background.
//!
//! Results are `None` where they hang on something that is not known.

use std::cmp::Ordering;

use glam::DVec2;

use super::css;
use super::length::{DEFAULT_FONT_SIZE, Length, Units};

/// Brackets may be nested this deep.
const MAX_DEPTH: usize = 16;

/// Whether a list of queries holds in a window of this size in px. An empty one does.
pub(super) fn holds(queries: &str, window: DVec2) -> Option<bool> {
    let queries = queries.trim().to_ascii_lowercase().replace(char::is_whitespace, " ");
    let results = css::items(&queries, b',').map(|query| condition(query, window, 0));
    if queries.is_empty() { Some(true) } else { combine(results, true) }
}

/// The `or` of results if `decisive` is true, and else their `and`.
fn combine(results: impl Iterator<Item = Option<bool>>, decisive: bool) -> Option<bool> {
    let results: Vec<_> = results.collect();
    match results.contains(&Some(decisive)) {
        true => Some(decisive),
        false => (!results.contains(&None)).then_some(!decisive),
    }
}

fn condition(text: &str, window: DVec2, depth: usize) -> Option<bool> {
    let words: Vec<_> = words(text).collect();
    let (is_negated, words) = match &words[..] {
        ["not", rest @ ..] => (true, rest),
        ["only", rest @ ..] | rest => (false, rest),
    };
    let operator = words.get(1).copied().unwrap_or("and");
    let is_regular =
        words.len() % 2 == 1 && words.iter().skip(1).step_by(2).all(|it| *it == operator);
    if !is_regular || !matches!(operator, "and" | "or") || depth == MAX_DEPTH {
        return None;
    }
    let operand = |word: &&str| match word
        .strip_prefix('(')
        .and_then(|it| it.strip_suffix(')'))
        .map(str::trim)
    {
        Some(inner) if inner.starts_with('(') || inner.starts_with("not ") => {
            condition(inner, window, depth + 1)
        }
        Some(inner) => feature(inner, window),
        None => Some(matches!(*word, "all" | "screen")),
    };
    Some(combine(words.iter().step_by(2).map(operand), operator == "or")? != is_negated)
}

/// The words and the bracketed groups of a condition.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let length = match text.strip_prefix('(') {
            Some(inner) => text.len() - css::split(inner, b")").2.len(),
            None => text.find([' ', '(']).unwrap_or(text.len()),
        };
        let word;
        (word, text) = text.split_at(length);
        Some(word).filter(|word| !word.is_empty())
    })
}

/// A test such as `min-width: 5em` or `100px < width <= 200px`.
fn feature(text: &str, window: DVec2) -> Option<bool> {
    let value = |text: &str| match text.trim() {
        "width" => Some(window.x),
        "height" => Some(window.y),
        "aspect-ratio" => Some(window.x / window.y),
        text => match text.split_once('/') {
            Some((a, b)) => Some(a.trim().parse::<f64>().ok()? / b.trim().parse::<f64>().ok()?),
            None => Length::parse(text, Units::default())
                .map(|it| it.resolve(f64::NAN, DEFAULT_FONT_SIZE)),
        },
    };
    let order = |a: &str, b: &str| value(a)?.partial_cmp(&value(b)?);
    if let Some((name, given)) = text.split_once(':') {
        return match (name.trim(), given.trim()) {
            ("orientation", given) => {
                Some(given == if window.x > window.y { "landscape" } else { "portrait" })
            }
            ("prefers-color-scheme", given) => Some(given == "light"),
            (name, given) => match name.split_at_checked(4) {
                Some(("min-", name)) => order(name, given).map(Ordering::is_ge),
                Some(("max-", name)) => order(name, given).map(Ordering::is_le),
                _ => order(name, given).map(Ordering::is_eq),
            },
        };
    }
    let is_sign = |c: char| "<>=".contains(c);
    let operands: Vec<_> = text.split(is_sign).filter(|it| !it.is_empty()).collect();
    let signs = text.split(|c| !is_sign(c)).filter(|it| !it.is_empty());
    let compare = |([a, b], sign): (&[&str; 2], &str)| {
        Some(sign.contains(['<', '=', '>'][(order(a, b)? as i8 + 1) as usize]))
    };
    match operands[..] {
        [_, _, ..] => combine(operands.array_windows().zip(signs).map(compare), false),
        _ => value(text).map(|value| value != 0.0),
    }
}
