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
use crate::geometry::float::plane_length;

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
    /// Adds an area's contours, and returns the indices of their curves.
    pub fn add(&mut self, work: &mut Work, area: &Area) -> Result<Range<usize>, EditError> {
        let (first_curve, first_piece) = (self.curves.len(), self.pieces.len());
        for stretch in area.seen_from(work, work.window)? {
            let curve = match stretch {
                Stretch::Near(curve) => *curve,
                Stretch::Far(chord) => Bezier::line(chord),
            };
            Piece::whole(curve).push_monotone(work.window, work.grazing, &mut self.pieces);
            self.owners.resize(self.pieces.len(), self.curves.len());
            self.curves.push(curve);
        }
        work.spend(8 * (self.pieces.len() - first_piece) as u64)?;
        Ok(first_curve..self.curves.len())
    }

    fn tree(&self, work: &Work) -> BoxTree {
        BoxTree::new(self.pieces.iter().map(|piece| piece.shape.hull().grown(work.fine)).collect())
    }

    /// The earlier pieces that may touch the piece of this index within the window.
    fn earlier_neighbours(
        &self,
        work: &mut Work,
        tree: &BoxTree,
        index: usize,
    ) -> Result<Vec<usize>, EditError> {
        let piece = &self.pieces[index];
        if !piece.shape.hull().meets(work.window) {
            return Ok(Vec::new());
        }
        let found = tree.search(piece.surroundings(work.grazing));
        work.spend(found.len() as u64)?;
        let earlier = |found| match found {
            Found::Near(other) if other < index => Some(other),
            _ => None,
        };
        Ok(found.into_iter().filter_map(earlier).collect())
    }

    /// Splits pieces of one conic at each other's ends, so that they are the same where they overlap.
    pub fn split_at_overlaps(&mut self, work: &mut Work) -> Result<(), EditError> {
        let (tree, mut cuts) = (self.tree(work), Vec::new());
        for index in (0..self.pieces.len()).filter(|&index| self.pieces[index].shape.is_conic()) {
            for other in self.earlier_neighbours(work, &tree, index)? {
                for end in contact::overlap(work, &self.pieces[index], &self.pieces[other])
                    .into_iter()
                    .flatten()
                {
                    work.spend(32)?;
                    cuts.extend(
                        [index, other]
                            .map(|piece| (piece, self.pieces[piece].parameter_at(end), end)),
                    );
                }
            }
        }
        cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut cuts = cuts.into_iter().peekable();
        let whole =
            std::mem::take(&mut self.pieces).into_iter().zip(std::mem::take(&mut self.owners));
        for (index, (mut rest, owner)) in whole.enumerate() {
            while let Some((_, t, point)) = cuts.next_if(|cut| cut.0 == index) {
                if rest
                    .shape
                    .ends()
                    .iter()
                    .all(|end| plane_length(end - point) > 2.0 * contact::SAME * work.fine)
                {
                    let [before, after] = rest.split(t, point);
                    self.pieces.push(before);
                    rest = after;
                }
            }
            self.pieces.push(rest);
            self.owners.resize(self.pieces.len(), owner);
        }
        Ok(())
    }

    /// The chords of all pieces, in their order.
    pub fn chords(&self, work: &mut Work) -> Result<Vec<Chord>, EditError> {
        let tree = self.tree(work);
        // For each piece, an earlier one that it repeats, and whether it does so backwards.
        let mut repeats: Vec<Option<(usize, bool)>> = vec![None; self.pieces.len()];
        let mut splits = vec![Vec::new(); self.pieces.len()];
        for (index, piece) in self.pieces.iter().enumerate() {
            let mut others = self.earlier_neighbours(work, &tree, index)?;
            others.retain(|&other| repeats[other].is_none());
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
            let own = |&(t, point): &(f64, DVec2)| {
                (if model == index { t } else { piece.parameter_at(point) }, point)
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
