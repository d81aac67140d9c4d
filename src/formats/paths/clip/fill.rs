//! Clips a filled shape: intersects polygons of chords with i_overlay, and follows the edges of the
//! result back to the curves that they stand for. An edge's tag is the index of its chord. The shape's
//! chords come first, so where it runs along a clip its own curves are kept.

use std::ops::Range;
use std::rc::Rc;

use glam::DVec2;

use super::area::{Area, FillRule, Side};
use super::bezier::{Bezier, push_path};
use super::chords::{Chord, Contours};
use super::region::{self, Clip};
use super::{Rect, Work, contact, stroke};
use crate::formats::paths::EditError;
use crate::geometry::Batch;
use crate::geometry::float::{plane_length, unit_scale};
use crate::plan::polygon::overlay::{self, Edge, IntPoint, Loops, OverlayRule, Tag};

/// i_overlay takes integers up to 2⁶², and a scaled coordinate is up to twice this.
const GRID_RANGE: f64 = (1u64 << 59) as f64;

/// What one edge counts as in one pass of i_overlay.
const STEPS_PER_EDGE: u64 = 4;

/// An area as curves in [`Contours`], and for each of its clips the areas that make that clip.
struct Operand {
    curves: Range<usize>,
    rule: FillRule,
    clips: Vec<Vec<Operand>>,
}

/// The border of what is inside `clips` of an area, or `None` if that is the whole area.
pub(super) fn clip(
    work: &mut Work,
    shape: &Area,
    clips: &[Rc<Clip>],
) -> Result<Option<Batch>, EditError> {
    let is_outline_inside = is_outline_inside(work, shape, clips)?;
    if is_outline_inside && !may_have_hole(work, clips)? {
        return Ok(None);
    }
    if !is_outline_inside && work.clipper.only_seeks {
        return Ok(Some(Batch::new(2)?));
    }
    let mut contours = Contours::default();
    let operand = gather(work, &mut contours, shape, clips)?;
    contours.split_at_overlaps(work)?;
    let chords = contours.chords(work)?;
    let extent = Rect::of(chords.iter().map(|chord| chord.ends[0].1)).magnitude();
    let scale = unit_scale((16.0 * work.fine).max(extent / GRID_RANGE));
    work.meets_border();
    work.clipper.error = work.clipper.error.max(4.0 / scale);
    let polygons = Polygons { contours, chords, scale };
    let whole = polygons.own_loops(work, &operand)?;
    let mut loops = polygons.within(work, whole.clone(), &operand.clips)?;
    if is_outline_inside {
        let lost = overlay(work, &whole, &loops, OverlayRule::Difference, FillRule::NonZero)?;
        if !lost.iter().any(|edges| polygons.has_width(work, edges)) {
            return Ok(None);
        }
    }
    loops.retain(|edges| polygons.has_width(work, edges));
    let mut result = Batch::new(2)?;
    for curves in loops.iter().map(|edges| polygons.curves_along(work, edges)) {
        if !curves.is_empty() {
            push_path(&mut result, &curves, true)?;
        }
    }
    Ok(Some(result))
}

fn is_outline_inside(work: &mut Work, shape: &Area, clips: &[Rc<Clip>]) -> Result<bool, EditError> {
    for contour in shape.contours() {
        if stroke::stretches(work, contour, clips)?.iter().any(|it| it.side == Side::Outside) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether a clip that holds a shape's outline may yet miss some of its inside. A box cannot.
fn may_have_hole(work: &mut Work, clips: &[Rc<Clip>]) -> Result<bool, EditError> {
    let others: Vec<_> = clips.iter().filter(|clip| !clip.is_box()).cloned().collect();
    let mut borders = Vec::new();
    region::push_curves_near(work, &others, work.window, &mut borders)?;
    Ok(!borders.is_empty())
}

fn gather(
    work: &mut Work,
    contours: &mut Contours,
    area: &Area,
    clips: &[Rc<Clip>],
) -> Result<Operand, EditError> {
    let mut operand =
        Operand { curves: contours.add(work, area)?, rule: area.rule, clips: Vec::new() };
    for clip in clips {
        let parts = clip.parts_near(work, work.window)?.into_iter();
        let parts = parts.map(|(area, own)| gather(work, contours, area, own));
        operand.clips.push(parts.collect::<Result<_, _>>()?);
    }
    Ok(operand)
}

/// The chords of a shape and its clips, on a grid of integers.
struct Polygons {
    contours: Contours,
    chords: Vec<Chord>,
    /// Steps of the grid to a unit. It is a power of two, so round numbers lie on the grid.
    scale: f64,
}

impl Polygons {
    fn on_grid(&self, point: DVec2) -> IntPoint<i64> {
        let [x, y] = (point * self.scale).round().to_array();
        IntPoint::new(x as i64, y as i64)
    }

    fn off_grid(&self, point: IntPoint<i64>) -> DVec2 {
        DVec2::new(point.x as f64, point.y as f64) / self.scale
    }

    /// The loops about an operand's area, without its clips. They wind once about every point inside.
    fn own_loops(&self, work: &mut Work, operand: &Operand) -> Result<Loops, EditError> {
        let first_chord = |curve: usize| self.chords.partition_point(|chord| chord.curve < curve);
        let edge = |index: usize| {
            let [a, b] = self.chords[index].ends.map(|(_, point)| self.on_grid(point));
            Edge { a, b, data: Tag(index) }
        };
        let edges = (first_chord(operand.curves.start)..first_chord(operand.curves.end)).map(edge);
        overlay(work, &[edges.collect()], &[], OverlayRule::Subject, operand.rule)
    }

    /// The loops about what `loops` enclose within `clips`.
    fn within(
        &self,
        work: &mut Work,
        mut loops: Loops,
        clips: &[Vec<Operand>],
    ) -> Result<Loops, EditError> {
        for parts in clips {
            let mut union = Vec::new();
            for part in parts {
                let own = self.own_loops(work, part)?;
                union.extend(self.within(work, own, &part.clips)?);
            }
            loops = overlay(work, &loops, &union, OverlayRule::Intersect, FillRule::NonZero)?;
        }
        Ok(loops)
    }

    /// Whether a loop is more than the sliver that rounding leaves between two borders.
    fn has_width(&self, work: &Work, edges: &[Edge]) -> bool {
        let place = |point| (self.off_grid(point) - self.off_grid(edges[0].a)) / work.size;
        let ends = edges.iter().map(|edge| [edge.a, edge.b].map(place));
        let sums: DVec2 = ends.map(|[a, b]| DVec2::new(a.perp_dot(b) / 2.0, a.distance(b))).sum();
        sums.x.abs() > sums.y * work.grazing / work.size
    }

    /// The parts of curves that a loop of edges stands for. They meet bit for bit.
    fn curves_along(&self, work: &Work, edges: &[Edge]) -> Vec<Bezier> {
        let chord = |edge: &Edge| &self.chords[edge.data.0];
        let stays_on_curve = |before: &Edge, after: &Edge| {
            let at_joint = |edge| self.parameter_of_vertex(chord(edge), after.a);
            before.data == after.data
                || chord(before).curve == chord(after).curve
                    && at_joint(before).is_some_and(|t| at_joint(after) == Some(t))
        };
        let before = |index: usize| &edges[(index + edges.len() - 1) % edges.len()];
        // At each change of curve: the edge after it, and the parameters on both curves.
        let changes =
            (0..edges.len()).filter(|&index| !stays_on_curve(before(index), &edges[index]));
        let changes: Vec<_> = changes
            .map(|index| {
                let pair = [before(index), &edges[index]].map(chord);
                let point = self.meeting(work, pair, edges[index].a);
                (
                    pair[1].curve,
                    pair.map(|chord| self.parameter(work, chord, edges[index].a, point)),
                )
            })
            .collect();
        let mut parts = Vec::new();
        for (index, &(curve, [_, from])) in changes.iter().enumerate() {
            let (curve, to) =
                (&self.contours.curves[curve], changes[(index + 1) % changes.len()].1[0]);
            let part = curve.part([from, to]);
            if (from - to).abs() == 1.0 || part.hull().diagonal() > work.grazing {
                parts.push((part, curve, [from, to].map(|t| t == 0.0 || t == 1.0)));
            }
        }
        // A curve's own end point is kept as it is.
        let joint = |index: usize| {
            let (before, after) = (&parts[(index + parts.len() - 1) % parts.len()], &parts[index]);
            match (before.2[1], after.2[0]) {
                (true, _) => before.0.ends()[1],
                (_, true) => after.0.ends()[0],
                _ => before.1.snap(after.1.snap(after.0.ends()[0])),
            }
        };
        let joined = |index: usize| {
            parts[index].0.with_ends([joint(index), joint((index + 1) % parts.len())])
        };
        (0..parts.len()).map(joined).collect()
    }

    fn parameter_of_vertex(&self, chord: &Chord, vertex: IntPoint<i64>) -> Option<f64> {
        chord.ends.iter().find(|(_, point)| self.on_grid(*point) == vertex).map(|(t, _)| *t)
    }

    /// Where two chords meet at a vertex of the grid, without the grid's rounding if they cross clearly.
    fn meeting(&self, work: &Work, pair: [&Chord; 2], vertex: IntPoint<i64>) -> DVec2 {
        let [a, b] = pair.map(|chord| chord.ends.map(|(_, point)| point));
        let (exact, rounded) = (contact::crossing(a, b), self.off_grid(vertex));
        if plane_length(exact - rounded) <= work.grazing { exact } else { rounded }
    }

    /// The parameter of a chord's curve at a `vertex`, which stands for `point`.
    fn parameter(&self, work: &Work, chord: &Chord, vertex: IntPoint<i64>, point: DVec2) -> f64 {
        let (curve, piece) =
            (&self.contours.curves[chord.curve], &self.contours.pieces[chord.piece]);
        let is_at = |t: f64| {
            piece.interval.contains(&t) && plane_length(curve.at(t) - point) <= 64.0 * work.fine
        };
        let known = [0.0, 1.0].into_iter().find(|t| is_at(*t));
        known
            .or_else(|| self.parameter_of_vertex(chord, vertex))
            .unwrap_or_else(|| piece.parameter_at(point))
    }
}

/// The loops about the result of an operation on two areas, each filled by `rule`.
fn overlay(
    work: &mut Work,
    subject: &[Vec<Edge>],
    clip: &[Vec<Edge>],
    operation: OverlayRule,
    rule: FillRule,
) -> Result<Loops, EditError> {
    let edges: usize = subject.iter().chain(clip).map(Vec::len).sum();
    work.spend(STEPS_PER_EDGE * edges as u64)?;
    Ok(overlay::overlay(subject, clip, operation, rule.into()).concat())
}
