//! Clips a line: cuts it wherever a border touches it, and keeps the stretches that are inside.

use std::rc::Rc;

use glam::DVec2;

use super::Work;
use super::area::Side;
use super::bezier::{Bezier, Corridor, Piece, push_path};
use super::contact::{self, Event};
use super::rect::Rect;
use super::region::{self, Clip};
use crate::formats::paths::EditError;
use crate::geometry::Batch;
use crate::geometry::float::plane_length;

/// Where a stretch is tested, as shares of its parameters, until a point is off the borders. They are
/// uneven, so that a symmetric shape cannot touch at all of them.
const PROBES: [f64; 5] = [0.47, 0.19, 0.83, 0.04, 0.97];

/// A line that comes from outside and stays on a border for less than this share of the shape's size
/// only touches it.
const TOUCH: f64 = 1.0 / 256.0;

/// A part of a curve that is on one side of the clips.
pub(super) struct Stretch {
    /// The curve's index in its path.
    curve: usize,
    /// The curve's parameter and point at both ends.
    ends: [(f64, DVec2); 2],
    pub side: Side,
}

/// The parts of a shape's paths that are inside `clips`, or `None` if all are.
pub(super) fn clip(
    work: &mut Work,
    shape: &Batch,
    clips: &[Rc<Clip>],
) -> Result<Option<Batch>, EditError> {
    let (mut result, mut is_cut) = (Batch::new(2)?, false);
    for path in 0..shape.path_count() {
        let curves = shape.path_curves(path).map(|curve| Bezier::new(shape.curve_ref(curve)));
        let curves: Vec<_> = curves.collect();
        let stretches = stretches(work, &curves, clips)?;
        let is_kept = |stretch: &Stretch| stretch.side != Side::Outside;
        if stretches.iter().all(is_kept) {
            push_path(&mut result, &curves, shape.is_closed(path))?;
            continue;
        }
        is_cut = true;
        if work.clipper.only_seeks {
            break;
        }
        let runs = stretches.chunk_by(|a, b| is_kept(a) == is_kept(b));
        let mut runs: Vec<Vec<_>> = runs.map(|run| run.iter().collect()).collect();
        if shape.is_closed(path) && runs.len() % 2 == 1 && runs.len() > 1 {
            let first = runs.remove(0);
            runs.last_mut().into_iter().for_each(|last| last.extend(&first));
        }
        for run in runs.iter().filter(|run| is_kept(run[0])) {
            let span: f64 = run.iter().map(|it| plane_length(it.ends[1].1 - it.ends[0].1)).sum();
            if span > TOUCH * work.size || run.iter().any(|it| it.side == Side::Inside) {
                push_path(&mut result, &parts_of(&curves, run), false)?;
            }
        }
    }
    Ok(is_cut.then_some(result))
}

/// One part of a curve for all consecutive stretches of that curve.
fn parts_of(curves: &[Bezier], run: &[&Stretch]) -> Vec<Bezier> {
    let part = |same: &[&Stretch]| {
        let [(from, start), (to, end)] = [same[0].ends[0], same[same.len() - 1].ends[1]];
        curves[same[0].curve].part([from, to]).with_ends([start, end])
    };
    run.chunk_by(|a, b| a.curve == b.curve && a.ends[1].0 == b.ends[0].0).map(part).collect()
}

/// Cuts the curves of one path into stretches that each stay on one side of `clips`.
pub(super) fn stretches(
    work: &mut Work,
    curves: &[Bezier],
    clips: &[Rc<Clip>],
) -> Result<Vec<Stretch>, EditError> {
    let (mut stretches, mut borders, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
    // The side of the piece before, if no border came near it.
    let mut known = None;
    for (index, curve) in curves.iter().enumerate() {
        Piece::whole(*curve).push_monotone(work.window, work.grazing, &mut pieces);
        for piece in pieces.drain(..) {
            let corridor = Corridor(&piece, 2.0 * work.border());
            borders.clear();
            region::push_curves_near(work, clips, corridor, &mut borders)?;
            known = known.filter(|_| borders.is_empty());
            for &ends in cuts(work, &piece, &borders)?.array_windows() {
                let side = known.map_or_else(|| side_of(work, curve, ends, clips), Ok)?;
                known = borders.is_empty().then_some(side);
                stretches.push(Stretch { curve: index, ends, side });
            }
        }
    }
    Ok(stretches)
}

/// The parameters and points of a piece's ends, and of where `borders` touch it, in order.
fn cuts(
    work: &mut Work,
    piece: &Piece,
    borders: &[Bezier],
) -> Result<Vec<(f64, DVec2)>, EditError> {
    let ([start, end], [from, to]) = (piece.shape.ends(), piece.interval);
    let (mut cuts, mut others) = (Vec::new(), Vec::new());
    for border in borders {
        work.meets_border();
        Piece::whole(*border).push_monotone(work.window, work.grazing, &mut others);
        for other in others.drain(..) {
            if contact::are_same(work, piece, &other).is_some()
                || contact::overlap(work, piece, &other).is_some()
            {
                continue;
            }
            let grazing = work.grazing;
            contact::find(work, [piece, &other], &mut |event| {
                if let Event::Touch([own, _], point) = event {
                    let t = own.parameter_at(point);
                    let snapped = border.snap(piece.at(t));
                    let is_near = plane_length(snapped - piece.at(t)) <= grazing;
                    cuts.push((t, if is_near { snapped } else { piece.at(t) }));
                }
            })?;
        }
        // A line along a border leaves it at a corner, which it need not touch.
        for corner in border.ends() {
            if piece.shape.hull().grown(work.border()).contains(Rect::of([corner])) {
                work.spend(16)?;
                let t = piece.parameter_at(corner);
                let is_near = plane_length(corner - piece.at(t)) <= 2.0 * work.border();
                cuts.extend(is_near.then(|| (t, piece.at(t))));
            }
        }
    }
    let is_apart = |a: DVec2, b: DVec2| plane_length(a - b) > contact::SAME * work.fine;
    cuts.retain(|&(_, point)| is_apart(point, start) && is_apart(point, end));
    cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
    cuts.dedup_by(|later, earlier| !is_apart(later.1, earlier.1));
    Ok([(from, start)].into_iter().chain(cuts).chain([(to, end)]).collect())
}

fn side_of(
    work: &mut Work,
    curve: &Bezier,
    [(from, _), (to, _)]: [(f64, DVec2); 2],
    clips: &[Rc<Clip>],
) -> Result<Side, EditError> {
    for share in PROBES {
        match region::side_of(work, clips, curve.at(from + (to - from) * share))? {
            Side::Border => {}
            side => return Ok(side),
        }
    }
    Ok(Side::Border)
}
