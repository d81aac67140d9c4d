//! Finds where the segments of loops cross or touch, and the least move of a point that parts them.

use glam::DVec2;

use super::rectangle;
use crate::geometry::float::bits;
use crate::interrupt::checkpoint;

/// Two segments that meet where they may not.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tangle {
    pub segments: [usize; 2],
    /// An end of one of them, and where it would no longer be in the way.
    pub point: usize,
    pub target: DVec2,
}

/// The tangles of the `segments` between `points`. Each target clears the other segment by `margin`.
pub(crate) fn tangles(points: &[DVec2], segments: &[[u32; 2]], margin: f64) -> Vec<Tangle> {
    let doubles = doubles(points, segments, margin);
    if !doubles.is_empty() {
        return doubles;
    }
    let ends = |segment: usize| segments[segment].map(|end| points[end as usize]);
    let [low, high] = rectangle(points.iter().copied());
    // The sweep is oblique, since all segments of a side along u or v would overlap across that side.
    let sweep = DVec2::new(1.0, 0.618) / (high - low).max(DVec2::splat(1e-300));
    let key = move |corner: DVec2| (corner - low).dot(sweep);
    let mut order: Vec<_> =
        (0..segments.len()).map(|segment| (rectangle(ends(segment)), segment)).collect();
    order.sort_unstable_by(|a, b| key(a.0[0]).total_cmp(&key(b.0[0])));
    let mut found = Vec::new();
    for (place, &([low, high], segment)) in order.iter().enumerate() {
        checkpoint();
        let later = order[place + 1..].iter().take_while(|other| key(other.0[0]) <= key(high));
        let near =
            later.filter(|other| other.0[0].cmple(high).all() && other.0[1].cmpge(low).all());
        found.extend(
            near.filter_map(|other| tangle(points, segments, [segment, other.1], margin)).take(4),
        );
    }
    found
}

/// A tangle for each point that is on another. It moves into the smaller angle between its own segments.
pub(crate) fn doubles(points: &[DVec2], segments: &[[u32; 2]], margin: f64) -> Vec<Tangle> {
    let mut pulls = vec![(DVec2::ZERO, DVec2::X, 0); points.len()];
    for (segment, ends) in segments.iter().enumerate() {
        let [from, to] = ends.map(|end| end as usize);
        let along = (points[to] - points[from]).normalize_or_zero();
        pulls[from] = (pulls[from].0 + along, along.perp().normalize_or(DVec2::X), segment);
        pulls[to].0 -= along;
    }
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_unstable_by_key(|&at| (bits(points[at]), at));
    let same =
        order.chunk_by(|&a, &b| points[a] == points[b]).filter(|same| same.len() > 1).flatten();
    let part = |&point: &usize| {
        let (pull, inward, segment) = pulls[point];
        let direction = if pull.length() > 1e-6 { pull.normalize() } else { inward };
        Tangle { segments: [segment; 2], point, target: points[point] + margin * direction }
    };
    same.map(part).collect()
}

/// Exactly: 1 if `point` is to the left of the line, −1 if to the right, and 0 if on it.
fn side([from, to]: [DVec2; 2], point: DVec2) -> f64 {
    let [from, to, point] = [from, to, point].map(|it| robust::Coord { x: it.x, y: it.y });
    match robust::orient2d(from, to, point) {
        0.0 => 0.0,
        area => area.signum(),
    }
}

/// The tangle of a `pair` of segments, if they meet anywhere but in an end that they share.
fn tangle(
    points: &[DVec2],
    segments: &[[u32; 2]],
    pair: [usize; 2],
    margin: f64,
) -> Option<Tangle> {
    let indices = pair.map(|segment| segments[segment]);
    let ends = indices.map(|ends| ends.map(|end| points[end as usize]));
    let sides = [0, 1].map(|own| ends[own].map(|end| side(ends[1 - own], end)));
    let crosses = sides.iter().all(|[a, b]| a * b < 0.0);
    let moves = (0..4).filter_map(|choice| {
        let (own, end) = (choice / 2, choice % 2);
        let (point, [from, to]) = (ends[own][end], ends[1 - own]);
        let is_between =
            (point - from).dot(point - to) < 0.0 && !indices[1 - own].contains(&indices[own][end]);
        if !(crosses || sides[own][end] == 0.0 && is_between) {
            return None;
        }
        // To the side of its segment's other end. If that is on the line too, to the inside.
        let left = (to - from).perp().normalize_or_zero();
        let across = if sides[own][1 - end] < 0.0 { -left } else { left };
        let depth = (point - from).dot(left).abs();
        let target = point + across * (1.125 * depth + margin);
        Some((depth, Tangle { segments: pair, point: indices[own][end] as usize, target }))
    });
    moves.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, tangle)| tangle)
}
