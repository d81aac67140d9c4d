//! The area that closed paths enclose by a fill rule, and the test whether a point is in it.

use std::ops::Range;

use glam::DVec2;

use super::bezier::{Bezier, Piece, distance_to_segment};
use super::box_tree::{BoxTree, Found, Window, sort_by_place};
use super::rect::direction;
use super::{Rect, Work};
use crate::formats::paths::EditError;
use crate::geometry::Batch;
use crate::plan::polygon::overlay;

/// Which winding numbers are inside.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FillRule {
    #[default]
    NonZero,
    EvenOdd,
}

impl From<FillRule> for overlay::FillRule {
    fn from(rule: FillRule) -> Self {
        if rule == FillRule::EvenOdd { Self::EvenOdd } else { Self::NonZero }
    }
}

/// Where a point lies. The greatest holds for a union, and the least for an intersection.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Outside,
    Border,
    Inside,
}

pub(crate) struct Area {
    pub(super) rule: FillRule,
    /// The curves, contour after contour.
    curves: Vec<Bezier>,
    /// The index of each contour's first curve, and then the number of curves.
    starts: Vec<usize>,
    tree: BoxTree,
}

/// A stretch of an area's contours, as it is seen from a window.
pub(super) enum Stretch<'a> {
    Near(&'a Bezier),
    /// A line in place of curves whose box misses the window. That changes no winding number there.
    Far([DVec2; 2]),
}

impl Area {
    /// The area within the paths of a plane batch, each of which is taken to be closed.
    pub fn new(shape: &Batch, rule: FillRule) -> Self {
        let curves_of = |path| shape.path_curves(path).map(|it| Bezier::new(shape.curve_ref(it)));
        let hull = |path| curves_of(path).map(|curve| curve.hull()).fold(Rect::EMPTY, Rect::union);
        let mut paths: Vec<_> = (0..shape.path_count()).map(|path| (path, hull(path))).collect();
        sort_by_place(&mut paths, &|(_, hull)| *hull);
        let (mut curves, mut starts) = (Vec::new(), vec![0]);
        for (path, _) in paths {
            curves.extend(curves_of(path));
            let gap =
                [curves[curves.len() - 1].ends()[1], curves[starts[starts.len() - 1]].ends()[0]];
            curves.extend((gap[0] != gap[1]).then(|| Bezier::line(gap)));
            starts.push(curves.len());
        }
        Self::of_contours(curves, starts, rule)
    }

    pub(super) fn of_box(Rect { min, max }: Rect) -> Self {
        let corners = [min, min.with_x(max.x), max, max.with_x(min.x), min];
        let sides = corners.array_windows().map(|ends| Bezier::line(*ends));
        Self::of_contours(sides.collect(), vec![0, 4], FillRule::NonZero)
    }

    fn of_contours(curves: Vec<Bezier>, starts: Vec<usize>, rule: FillRule) -> Self {
        let tree = BoxTree::new(curves.iter().map(Bezier::hull).collect());
        Self { rule, curves, starts, tree }
    }

    pub(super) fn bounds(&self) -> Rect {
        self.tree.bounds()
    }

    pub(super) fn contours(&self) -> impl Iterator<Item = &[Bezier]> {
        self.starts.array_windows().map(|&[start, end]| &self.curves[start..end])
    }

    /// Whether the area is its own bounding box.
    pub(super) fn is_box(&self) -> bool {
        let ([_, _], [a, b, c, d]) = (&self.starts[..], &self.curves[..]) else { return false };
        let keeps = |side: &Bezier, axis: usize| matches!(side.points(), [from, to] if from[axis] == to[axis]);
        (0..2).any(|axis| {
            keeps(a, axis) && keeps(b, 1 - axis) && keeps(c, axis) && keeps(d, 1 - axis)
        })
    }

    /// Closed contours that wind about each point of `window` as the area's do.
    pub(super) fn seen_from(
        &self,
        work: &mut Work,
        window: impl Window,
    ) -> Result<Vec<Stretch<'_>>, EditError> {
        let (found, mut stretches) = (self.tree.search(window), Vec::new());
        work.spend(found.len() as u64)?;
        for found in found {
            match found {
                Found::Near(curve) => stretches.push(Stretch::Near(&self.curves[curve])),
                Found::Far(curves) => stretches.extend(self.shortcuts(curves).map(Stretch::Far)),
            }
        }
        Ok(stretches)
    }

    /// The chords of a range of curves: of the parts of its first and last contour. Whole contours
    /// between those need none.
    fn shortcuts(&self, curves: Range<usize>) -> impl Iterator<Item = [DVec2; 2]> {
        let next_start = |curve: usize| self.starts.partition_point(|&start| start <= curve);
        let head_end = self.starts[next_start(curves.start)].min(curves.end);
        let tail_start = self.starts[next_start(curves.end - 1) - 1].max(head_end);
        let parts = [curves.start..head_end, tail_start..curves.end].into_iter();
        parts
            .filter(|part| !part.is_empty())
            .map(|part| [self.curves[part.start].ends()[0], self.curves[part.end - 1].ends()[1]])
    }

    pub(super) fn side_of(&self, work: &mut Work, point: DVec2) -> Result<Side, EditError> {
        let (mut winding, mut pending) = (0, Vec::new());
        for stretch in self.seen_from(work, Rect::of([point]).grown(work.border()))? {
            match stretch {
                Stretch::Near(curve) => pending.push(Piece::whole(*curve)),
                Stretch::Far(chord) => winding += crosses_ray(chord, point),
            }
        }
        while let Some(piece) = pending.pop() {
            work.spend(1)?;
            let chord = piece.shape.ends();
            if distance_to_segment(point, chord) > piece.flatness + work.border() {
                winding += crosses_ray(chord, point);
            } else if piece.flatness <= work.grazing {
                return Ok(Side::Border);
            } else {
                pending.extend(piece.halves());
            }
        }
        let is_inside =
            if self.rule == FillRule::EvenOdd { winding % 2 != 0 } else { winding != 0 };
        Ok(if is_inside { Side::Inside } else { Side::Outside })
    }
}

/// 1 if a chord crosses the ray from `point` along x upwards, −1 if downwards, and else 0.
fn crosses_ray([start, end]: [DVec2; 2], point: DVec2) -> i64 {
    let rise = i64::from(end.y > point.y) - i64::from(start.y > point.y);
    if rise != 0 && direction(end - start).perp_dot(point - start) * rise as f64 > 0.0 {
        rise
    } else {
        0
    }
}
