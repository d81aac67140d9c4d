//! Replaces the curves of a shape and its clips by chords that cross each other where the curves do,
//! and nowhere else.

use std::ops::Range;

use glam::DVec2;

use super::Work;
use super::area::{Area, Stretch};
use super::bezier::{Bezier, Piece};
use super::box_tree::{BoxTree, Found};
use super::contact::{self, Event};
use crate::formats::paths::EditError;

/// A straight line in place of a part of a curve.
#[derive(Clone, Copy)]
pub(super) struct Chord {
    /// The indices of the curve and of its monotone piece in [`Contours`].
    pub curve: usize,
    pub piece: usize,
    /// The curve's parameter and point at both ends.
    pub ends: [(f64, DVec2); 2],
}

/// The contours of some areas, as far as they matter within the window.
#[derive(Default)]
pub(super) struct Contours {
    pub curves: Vec<Bezier>,
    /// The curves' monotone pieces, and the index of each one's curve.
    pub pieces: Vec<Piece>,
    owners: Vec<usize>,
}

impl Contours {
    /// Adds an area's contours, and returns the indices of their pieces.
    pub fn add(&mut self, work: &mut Work, area: &Area) -> Result<Range<usize>, EditError> {
        let first = self.pieces.len();
        for stretch in area.seen_from(work, work.window)? {
            let curve = match stretch {
                Stretch::Near(curve) => *curve,
                Stretch::Far(chord) => Bezier::line(chord),
            };
            Piece::whole(curve).push_monotone(work.window, work.grazing, &mut self.pieces);
            self.owners.resize(self.pieces.len(), self.curves.len());
            self.curves.push(curve);
        }
        work.spend(8 * (self.pieces.len() - first) as u64)?;
        Ok(first..self.pieces.len())
    }

    /// The chords of all pieces, in their order.
    pub fn chords(&self, work: &mut Work) -> Result<Vec<Chord>, EditError> {
        let boxes = self.pieces.iter().map(|piece| piece.shape.hull().grown(work.fine));
        let tree = BoxTree::new(boxes.collect());
        // For each piece, an earlier one that it repeats, and whether it does so backwards.
        let mut repeats: Vec<Option<(usize, bool)>> = vec![None; self.pieces.len()];
        let mut splits = vec![Vec::new(); self.pieces.len()];
        for (index, piece) in self.pieces.iter().enumerate() {
            let found = tree.search(piece.shape.hull().intersection(work.window));
            work.spend(found.len() as u64)?;
            let earlier = |found| match found {
                Found::Near(other) if other < index && repeats[other].is_none() => Some(other),
                _ => None,
            };
            let others: Vec<_> = found.into_iter().filter_map(earlier).collect();
            let is_same = |&other: &usize| {
                Some((other, contact::are_same(work, piece, &self.pieces[other])?))
            };
            repeats[index] = others.iter().find_map(is_same);
            for other in others.into_iter().filter(|_| repeats[index].is_none()) {
                contact::find(work, [piece, &self.pieces[other]], &mut |event| {
                    if let Event::Halved(which, half) = event {
                        splits[[index, other][which]]
                            .push((half.interval[0], half.shape.ends()[0]));
                    }
                })?;
            }
        }
        for splits in &mut splits {
            splits.sort_by(|a, b| a.0.total_cmp(&b.0));
            splits.dedup_by_key(|split| split.0);
        }
        let mut chords = Vec::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let ([from, to], [start, end]) = (piece.interval, piece.shape.ends());
            let (model, is_reversed) = repeats[index].unwrap_or((index, false));
            let [low, high] = self.pieces[model].interval;
            let own = |&(t, point): &(f64, DVec2)| {
                let share = if is_reversed { high - t } else { t - low } / (high - low);
                (from + (to - from) * share, point)
            };
            let mut inner: Vec<_> = splits[model].iter().map(own).collect();
            if is_reversed {
                inner.reverse();
            }
            work.spend(inner.len() as u64)?;
            let vertices = [&[(from, start)], &inner[..], &[(to, end)]].concat();
            let chord = |&ends| Chord { curve: self.owners[index], piece: index, ends };
            chords.extend(vertices.array_windows().map(chord));
        }
        Ok(chords)
    }
}
