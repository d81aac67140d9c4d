//! Chains loose paths into outlines.

mod chain;
mod doubles;
mod intact;
mod kd_tree;
mod pairs;
mod path;
mod spans;

use std::collections::HashMap;

use crate::error::Error;
use crate::formats::{Colour, Drawing};
use crate::geometry::{Batch, Fault};
use chain::Chain;
use pairs::{Ends, LOOSE};
use path::Path;

/// What [`Drawing::join`] has made.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Joined {
    /// How many paths are closed now.
    pub loops: usize,
    /// How many ends the other paths have. A path that is only a point has none.
    pub open_ends: usize,
    /// How many paths were left out because they repeat another.
    pub doubles: usize,
}

impl Drawing {
    /// Chains open paths whose ends lie within `gap` of each other, and reverses them as needed.
    ///
    /// Only paths of one layer and one colour are chained, and a path that is drawn twice is first
    /// reduced to one. Where three ends meet, the straightest pair joins. A chain that returns is closed.
    /// It takes the place, the label and the direction of its earliest path. No point moves by more than
    /// `gap`. An outline that closes without the gap stays as it is, and so do the gaps between
    /// [dashes](crate::formats::Effect::Dashes).
    ///
    /// It fails, and changes nothing, if `gap` is negative or the curves have more than three coordinates.
    ///
    /// ```
    /// use casteljau::formats::{ReadOptions, read};
    ///
    /// let file = br#"<svg><path d="M0 0H4 M0 3L4 0 M0 0.001V3"/></svg>"#;
    /// let mut drawing = read(file, &ReadOptions::default())?;
    /// let joined = drawing.join(0.01)?;
    /// assert_eq!((drawing.batch.path_count(), joined.loops, joined.open_ends), (1, 1, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn join(&mut self, gap: f64) -> Result<Joined, Error> {
        if !(0.0..f64::INFINITY).contains(&gap) {
            return Err(Error::argument(
                "gap",
                format!("must be finite and not negative, not {gap}"),
            ));
        }
        if let dimension @ 4.. = self.batch.dimension() {
            let problem = format!("is for curves of up to 3 coordinates, not {dimension}");
            return Err(Error::argument("joining", problem));
        }
        let (batch, groups) = (&self.batch, self.groups());
        let mut is_double = vec![false; batch.path_count()];
        let mut partners = vec![LOOSE; 2 * batch.path_count()];
        for paths in by_group(&groups) {
            let ends = Ends::of(self, &paths, gap);
            let intact =
                ends.as_ref().map(|ends| intact::pair(batch, &ends.tree, gap, &mut partners));
            let mut ordered = intact.unwrap_or_default();
            let kept = ordered.len();
            ordered.extend(paths.into_iter().filter(|path| partners[2 * path] == LOOSE));
            doubles::mark(batch, &ordered, kept, gap, &mut is_double);
            if let Some(ends) = ends {
                ends.pair(&mut partners, &mut is_double);
            }
        }
        let mut doubles = is_double.iter().filter(|it| **it).count();
        let (mut batch, mut origins) = chained(batch, &partners, is_double)?;

        // An outline may be there once in pieces and once whole.
        let groups: Vec<_> = origins.iter().map(|&path| groups[path]).collect();
        let mut is_double = vec![false; batch.path_count()];
        for paths in by_group(&groups) {
            let is_chain = |&path: &usize| partners[2 * origins[path]..][..2] != [LOOSE; 2];
            if paths.iter().any(is_chain) {
                doubles::mark(&batch, &paths, 0, gap, &mut is_double);
            }
        }
        if is_double.contains(&true) {
            doubles += is_double.iter().filter(|it| **it).count();
            let kept;
            (batch, kept) = chained(&batch, &vec![LOOSE; 2 * origins.len()], is_double)?;
            origins = kept.into_iter().map(|path| origins[path]).collect();
        }

        if !self.labels.is_empty() {
            let label = |&path: &usize| self.labels.get(path).cloned().unwrap_or_default();
            self.labels = origins.iter().map(label).collect();
        }
        let paths = (0..batch.path_count()).map(|index| Path { batch: &batch, index });
        let lines = paths.filter(|path| path.size() > 0.0);
        let loops = lines.clone().filter(|path| path.is_closed()).count();
        let open_ends = 2 * (lines.count() - loops);
        self.batch = batch;
        Ok(Joined { loops, open_ends, doubles })
    }

    /// For each path, a number that it shares with those of its layer and colour.
    fn groups(&self) -> Vec<usize> {
        let (mut numbers, mut before) = (HashMap::new(), None);
        let group = |path: usize| {
            let (key, next) =
                ((self.layer(path), self.colour(path).map(Colour::rgb)), numbers.len());
            let same = before.filter(|(known, _)| *known == key).map(|(_, number)| number);
            before.insert((key, same.unwrap_or_else(|| *numbers.entry(key).or_insert(next)))).1
        };
        (0..self.batch.path_count()).map(group).collect()
    }
}

/// The paths of each group, in order.
fn by_group(groups: &[usize]) -> Vec<Vec<usize>> {
    let mut lists = vec![Vec::new(); groups.iter().max().map_or(0, |last| last + 1)];
    groups.iter().enumerate().for_each(|(path, &group)| lists[group].push(path));
    lists
}

/// A batch with a path for each chain, and each chain's earliest path. Paths that are `done` are left out.
fn chained(
    batch: &Batch,
    partners: &[usize],
    mut done: Vec<bool>,
) -> Result<(Batch, Vec<usize>), Fault> {
    let (mut out, mut origins) = (Batch::new(batch.dimension())?, Vec::new());
    let (mut chain, mut entries) = (Chain::default(), Vec::new());
    for index in 0..batch.path_count() {
        if done[index] {
            continue;
        }
        origins.push(index);
        if partners[2 * index..][..2] == [LOOSE; 2] {
            let path = Path { batch, index };
            out.push_path(path.curves(), batch.path_knots(index), path.is_closed())?;
        } else {
            let returns = chain::follow(partners, index, &mut entries);
            entries.iter().for_each(|entry| done[entry / 2] = true);
            chain.push(batch, &entries, returns, &mut out)?;
        }
    }
    Ok((out, origins))
}
