//! Picks layers by names in which `*` matches any text.

use std::collections::HashSet;

use super::{ReadError, Result};
use crate::formats::quoted;

/// An error lists at most this many layers.
const MAX_LISTED: usize = 64;

/// The names of the layers that are to be read, and of those that are not.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct LayerFilter {
    pub wanted: Vec<String>,
    pub skipped: Vec<String>,
}

/// What a filter says of a layer. A sublayer gets the greater of its own and its parent's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    /// Only other layers are wanted.
    Unwanted,
    /// The layer is read if the file shows it.
    AsShown,
    /// The layer is read even if the file hides it.
    Wanted,
    Skipped,
}

impl Verdict {
    pub fn leaves_out(self) -> bool {
        matches!(self, Self::Unwanted | Self::Skipped)
    }
}

impl LayerFilter {
    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty() && self.skipped.is_empty()
    }

    /// The verdict on a layer that answers to any of these names.
    pub fn verdict(&self, names: &[impl AsRef<str>]) -> Verdict {
        let any = |patterns: &[String]| patterns.iter().any(|it| matches_one(it, names));
        match () {
            () if any(&self.skipped) => Verdict::Skipped,
            () if any(&self.wanted) => Verdict::Wanted,
            () if self.wanted.is_empty() => Verdict::AsShown,
            () => Verdict::Unwanted,
        }
    }

    /// Refuses a name that matches none of the layers. Each has the name that is shown first.
    pub fn check<N: AsRef<str>, L: AsRef<[N]>>(
        &self,
        layers: impl Iterator<Item = L> + Clone,
    ) -> Result<()> {
        let is_unknown =
            |it: &&String| !layers.clone().any(|names| matches_one(it, names.as_ref()));
        let Some(unknown) = self.wanted.iter().chain(&self.skipped).find(is_unknown) else {
            return Ok(());
        };
        let mut seen = HashSet::new();
        let mut names: Vec<_> = layers.map(|names| quoted(names.as_ref()[0].as_ref())).collect();
        names.retain(|name| seen.insert(name.clone()));
        let known = match names.len() {
            0 => "the file has no layers".into(),
            1..=MAX_LISTED => format!("the layers are {}", names.join(", ")),
            count => format!("the first of {count} layers are {}", names[..MAX_LISTED].join(", ")),
        };
        Err(ReadError::new(format!("no layer is called {}; {known}", quoted(unknown))))
    }
}

fn matches_one(pattern: &str, names: &[impl AsRef<str>]) -> bool {
    let pattern = pattern.to_uppercase();
    names.iter().any(|name| matches(&pattern, &name.as_ref().to_uppercase()))
}

fn matches(pattern: &str, name: &str) -> bool {
    let mut parts = pattern.split('*');
    let Some(rest) = name.strip_prefix(parts.next().unwrap_or_default()) else { return false };
    let Some(last) = parts.next_back() else { return rest.is_empty() };
    let rest = parts.try_fold(rest, |rest, part| Some(rest.split_once(part)?.1));
    rest.is_some_and(|rest| rest.ends_with(last))
}
