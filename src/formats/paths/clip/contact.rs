//! Finds where two monotone pieces touch, by halving them until they are apart or flat.

use glam::DVec2;

use super::Work;
use super::bezier::{Piece, distance_to_segment};
use super::rect::direction;
use crate::formats::paths::EditError;
use crate::geometry::float::plane_length;

/// Chords whose directions have a smaller sine run along each other.
const PARALLEL: f64 = 1.0 / 256.0;

/// Points within this many times the finest distance are one.
pub(super) const SAME: f64 = 16.0;

/// What halving a piece, and finding a contact, count as. Each leaves something to be stored.
const STEPS_TO_HALVE: u64 = 4;
const STEPS_TO_TOUCH: u64 = 32;

/// What the search reports.
pub(super) enum Event<'a> {
    /// The first or the second piece was halved, and this is the second half.
    Halved(usize, &'a Piece),
    /// These parts of the two touch at this point, and nowhere else unless they run along each other.
    Touch([&'a Piece; 2], DVec2),
}

/// Whether two pieces are one, and if so whether they run opposite ways.
pub(super) fn are_same(work: &Work, a: &Piece, b: &Piece) -> Option<bool> {
    let is_same = |other| a.shape.is_same(&other, SAME * work.fine);
    if is_same(b.shape) { Some(false) } else { is_same(b.shape.reversed()).then_some(true) }
}

/// The ends of the stretch that two pieces of one conic have in common. Circles and ellipses can overlap
/// exactly without being cut at the same places.
pub(super) fn overlap(work: &Work, a: &Piece, b: &Piece) -> Option<[DVec2; 2]> {
    if !a.shape.is_conic() || !b.shape.is_conic() {
        return None;
    }
    let is_on = |piece: &Piece, point: DVec2| {
        distance_to_segment(point, piece.shape.ends()) <= piece.flatness + SAME * work.fine
            && plane_length(piece.at(piece.parameter_at(point)) - point) <= SAME * work.fine
    };
    let ends = |own: &Piece, other| own.shape.ends().map(|end| is_on(other, end).then_some(end));
    let mut common = ends(a, b).into_iter().chain(ends(b, a)).flatten();
    let start = common.next()?;
    let end = common.find(|end| plane_length(*end - start) > work.grazing)?;
    // Five points fix a conic.
    let [from, to] = [start, end].map(|point| a.parameter_at(point));
    [0.25, 0.5, 0.75]
        .iter()
        .all(|share| is_on(b, a.at(from + (to - from) * share)))
        .then_some([start, end])
}

pub(super) fn find(
    work: &mut Work,
    pair: [&Piece; 2],
    report: &mut impl FnMut(Event),
) -> Result<(), EditError> {
    work.spend(1)?;
    let [a, b] = pair;
    let common = a.shape.hull().grown(work.fine).intersection(b.shape.hull());
    if !common.meets(work.window) {
        return Ok(());
    }
    if let Some(joint) = only_joint(a, b) {
        report(Event::Touch(pair, joint));
        return Ok(());
    }
    if distance_between(a.shape.ends(), b.shape.ends()) > a.flatness + b.flatness + work.fine {
        return Ok(());
    }
    let is_parallel = a.direction().perp_dot(b.direction()).abs() < PARALLEL;
    let rougher = usize::from(b.flatness > a.flatness);
    if pair[rougher].flatness <= if is_parallel { work.grazing } else { work.fine } {
        report(Event::Touch(pair, crossing(a.shape.ends(), b.shape.ends())));
        return work.spend(STEPS_TO_TOUCH);
    }
    work.spend(STEPS_TO_HALVE)?;
    let halves = pair[rougher].halves();
    report(Event::Halved(rougher, &halves[1]));
    halves
        .iter()
        .try_for_each(|half| find(work, if rougher == 0 { [half, b] } else { [a, half] }, report))
}

/// An end that two pieces share, if a line through it has one piece on either side.
fn only_joint(a: &Piece, b: &Piece) -> Option<DVec2> {
    let joint = a.shape.ends().into_iter().find(|end| b.shape.ends().contains(end))?;
    let away =
        |piece: &Piece| piece.direction() * if piece.shape.ends()[0] == joint { 1.0 } else { -1.0 };
    let stays = |piece: &Piece, side: DVec2| {
        piece.shape.points().iter().all(|point| *point == joint || (point - joint).dot(side) > 0.0)
    };
    let side = away(a) - away(b);
    (stays(a, side) && stays(b, -side)).then_some(joint)
}

/// How far left of the line through `line` each of two points lies.
fn offsets(points: [DVec2; 2], line: [DVec2; 2]) -> [f64; 2] {
    let along = direction(line[1] - line[0]);
    points.map(|point| along.perp_dot(point - line[0]))
}

fn distance_between(a: [DVec2; 2], b: [DVec2; 2]) -> f64 {
    let straddles = |[first, second]: [f64; 2]| first.min(second) < 0.0 && first.max(second) > 0.0;
    if straddles(offsets(a, b)) && straddles(offsets(b, a)) {
        return 0.0;
    }
    let ends = [(a[0], b), (a[1], b), (b[0], a), (b[1], a)];
    ends.into_iter()
        .map(|(end, other)| distance_to_segment(end, other))
        .fold(f64::INFINITY, f64::min)
}

/// The point of the shorter of two chords that is nearest to the line through the longer.
pub(super) fn crossing(a: [DVec2; 2], b: [DVec2; 2]) -> DVec2 {
    let (short, long) =
        if plane_length(a[1] - a[0]) <= plane_length(b[1] - b[0]) { (a, b) } else { (b, a) };
    let [before, after] = offsets(short, long);
    match before / (before - after) {
        1.0.. => short[1],
        share @ 0.0.. => short[0] + (short[1] - short[0]) * share,
        _ => short[0],
    }
}
