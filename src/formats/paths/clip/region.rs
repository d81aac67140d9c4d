//! A clip: a union of areas, each of which may be clipped itself.

use std::rc::Rc;

use glam::DVec2;

use super::area::{Area, Side, Stretch};
use super::bezier::Bezier;
use super::box_tree::{BoxTree, Found, Window, sort_by_place};
use super::{Rect, Work};
use crate::formats::paths::EditError;

/// An area, of which only what is inside all these clips counts.
pub(super) type Part = (Area, Vec<Rc<Clip>>);

pub(crate) struct Clip {
    parts: Vec<Part>,
    tree: BoxTree,
    /// If the clip is one box, that box, grown by the rounding of its sides.
    sure: Option<Rect>,
}

impl Clip {
    pub fn new(mut parts: Vec<Part>) -> Self {
        sort_by_place(&mut parts, &|(area, _)| area.bounds());
        let tree = BoxTree::new(parts.iter().map(|(area, _)| area.bounds()).collect());
        let is_box = matches!(&parts[..], [(area, clips)] if clips.is_empty() && area.is_box());
        let sure = is_box.then(|| tree.bounds().grown(f64::EPSILON * tree.bounds().magnitude()));
        Self { parts, tree, sure }
    }

    pub(super) fn bounds(&self) -> Rect {
        self.tree.bounds()
    }

    pub(super) fn is_box(&self) -> bool {
        self.sure.is_some()
    }

    /// Whether a glance shows that a box is inside.
    pub fn surely_contains(&self, rect: Rect) -> bool {
        self.sure.is_some_and(|sure| sure.contains(rect))
    }

    /// The parts whose boxes meet `window`.
    pub(super) fn parts_near(
        &self,
        work: &mut Work,
        window: impl Window,
    ) -> Result<Vec<&Part>, EditError> {
        let found = self.tree.search(window);
        work.spend(found.len() as u64)?;
        let near =
            |found| if let Found::Near(part) = found { Some(&self.parts[part]) } else { None };
        Ok(found.into_iter().filter_map(near).collect())
    }
}

/// Where a point lies in the intersection of `clips`.
pub(super) fn side_of(
    work: &mut Work,
    clips: &[Rc<Clip>],
    point: DVec2,
) -> Result<Side, EditError> {
    let mut in_all = Side::Inside;
    for clip in clips {
        let mut in_any = Side::Outside;
        for (area, own) in clip.parts_near(work, Rect::of([point]).grown(work.border()))? {
            in_any = match area.side_of(work, point)? {
                side if side > in_any => in_any.max(side.min(side_of(work, own, point)?)),
                _ => in_any,
            };
            if in_any == Side::Inside {
                break;
            }
        }
        in_all = in_all.min(in_any);
        if in_all == Side::Outside {
            break;
        }
    }
    Ok(in_all)
}

/// Adds the curves of all areas of `clips` whose boxes meet `window`.
pub(super) fn push_curves_near(
    work: &mut Work,
    clips: &[Rc<Clip>],
    window: impl Window,
    curves: &mut Vec<Bezier>,
) -> Result<(), EditError> {
    for clip in clips {
        for (area, own) in clip.parts_near(work, window)? {
            let near =
                |stretch| if let Stretch::Near(curve) = stretch { Some(*curve) } else { None };
            curves.extend(area.seen_from(work, window)?.into_iter().filter_map(near));
            push_curves_near(work, own, window, curves)?;
        }
    }
    Ok(())
}
