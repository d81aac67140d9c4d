//! A binary tree of bounding boxes over a list, in which each node covers consecutive items.

use std::ops::Range;

use super::Rect;

pub(super) struct BoxTree {
    /// The items' boxes, then those of their pairs, and so on up to one box.
    levels: Vec<Vec<Rect>>,
}

/// A part of the plane that is searched.
pub(super) trait Window: Copy {
    /// False only if the window and the box share no point.
    fn meets(self, rect: Rect) -> bool;
}

impl Window for Rect {
    fn meets(self, rect: Rect) -> bool {
        Rect::meets(self, rect)
    }
}

/// What a search finds, in the order of the list.
pub(super) enum Found {
    /// An item whose box meets the window.
    Near(usize),
    /// Items whose common box does not.
    Far(Range<usize>),
}

impl BoxTree {
    pub fn new(boxes: Vec<Rect>) -> Self {
        let mut levels = vec![boxes];
        while let Some(level @ [_, _, ..]) = levels.last().map(Vec::as_slice) {
            levels.push(level.chunks(2).map(|pair| pair[0].union(pair[pair.len() - 1])).collect());
        }
        Self { levels }
    }

    pub fn bounds(&self) -> Rect {
        self.levels[self.levels.len() - 1].first().copied().unwrap_or(Rect::EMPTY)
    }

    /// Lists every item once, as near to `window` or in a far range.
    pub fn search(&self, window: impl Window) -> Vec<Found> {
        let mut found = Vec::new();
        self.descend(self.levels.len() - 1, 0, window, &mut found);
        found
    }

    fn descend(&self, level: usize, index: usize, window: impl Window, found: &mut Vec<Found>) {
        match self.levels[level].get(index) {
            None => {}
            Some(node) if !window.meets(*node) => {
                found.push(Found::Far(
                    index << level..self.levels[0].len().min((index + 1) << level),
                ));
            }
            Some(_) if level == 0 => found.push(Found::Near(index)),
            Some(_) => {
                (0..2).for_each(|side| self.descend(level - 1, 2 * index + side, window, found))
            }
        }
    }
}

/// Sorts items so that each half, quarter and so on of the list lies together, as a tree needs.
pub(super) fn sort_by_place<T>(items: &mut [T], bounds: &impl Fn(&T) -> Rect) {
    if items.len() > 2 {
        let centre = |item: &T| bounds(item).min + bounds(item).max;
        let spread = Rect::of(items.iter().map(centre));
        let axis = (spread.max - spread.min).max_position();
        let middle = items.len().next_power_of_two() / 2;
        items.select_nth_unstable_by(middle, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
        items.chunks_mut(middle).for_each(|half| sort_by_place(half, bounds));
    }
}
