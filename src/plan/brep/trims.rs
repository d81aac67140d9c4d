//! Turns trims in (u, v) into edges: flattens them far finer than the mesh, cuts them against each other and
//! the domain, and parts what is left at its corners.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::chart::Chart;
use super::model::{Curve, Model, ModelEdge, TrimCurve};
use crate::geometry::bounds::extent;
use crate::geometry::brep::Spline;
use crate::geometry::{Batch, EdgeId, Homogeneous, Trim};
use crate::plan::polygon::overlay::{
    Edge, FillRule, Grid, IntPoint, Loops, OverlayRule, Tag, overlay,
};
use crate::plan::polygon::rectangle;

/// The share of the tolerance by which a trim's polygon may be off the trim, on the surface.
pub(super) const TRIM_SHARE: f64 = 1.0 / 64.0;

/// Ends meet within this share of the domain's size.
const MEETING: f64 = 1e-6;

/// The domain is this many steps of the grid wide.
const GRID_STEPS: f64 = (1u64 << 44) as f64;

/// The most points of one face's polygons.
const MAX_POINTS: usize = 1 << 22;

/// The polygons of the parts that `trims` leave of a spline. Each part lies to the left of its loops.
pub(super) fn parts(
    chart: &Chart,
    spline: &Spline,
    trims: &[(Batch, Trim)],
) -> Result<Vec<Vec<Vec<DVec2>>>, String> {
    let [low, high] = spline.domain;
    let grid = Grid { origin: low, spacing: (high - low) / GRID_STEPS };
    let edges = |points: &[DVec2]| grid.edges(points.iter().map(|&point| (point, Tag(0))));
    let simple = |loops: &Loops, rule| overlay(loops, &[], OverlayRule::Subject, rule).concat();
    let (mut by_kind, mut left) = ([Loops::new(), Loops::new(), Loops::new()], MAX_POINTS);
    for (index, (curves, trim)) in trims.iter().enumerate() {
        let points = polygon(chart, spline, curves, left)
            .map_err(|cause| format!("its trim {index} {cause}"))?;
        left = left.saturating_sub(points.len());
        by_kind[*trim as usize].extend(simple(&vec![edges(&points)], FillRule::EvenOdd));
    }
    let [even_odd, keep, cut] = by_kind;
    let mut kept = vec![edges(&[low, low.with_x(high.x), high, high.with_x(low.x)])];
    if trims.iter().any(|(_, trim)| *trim != Trim::Cut) {
        let inside = [simple(&even_odd, FillRule::EvenOdd), keep].concat();
        kept = overlay(&kept, &inside, OverlayRule::Intersect, FillRule::NonZero).concat();
    }
    let on_surface = |point| {
        DVec2::select(grid.point(point).cmpgt(high - grid.spacing / 2.0), high, grid.point(point))
    };
    let parts = overlay(&kept, &cut, OverlayRule::Difference, FillRule::NonZero).into_iter().map(
        |mut loops| {
            grid.face_up(&mut loops);
            loops.iter().map(|edges| corners(edges).map(on_surface).collect()).collect()
        },
    );
    Ok(parts.collect())
}

/// The corners of a loop. Where a trim runs into a side of the domain, the corner is rounded along that side
/// towards what is kept, since two borders decide there whether it is within the face.
fn corners(edges: &[Edge]) -> impl Iterator<Item = IntPoint<i64>> {
    const STEPS: i64 = 1 << 12;

    let is_side = |edge: &Edge| {
        [[edge.a.x, edge.b.x], [edge.a.y, edge.b.y]]
            .iter()
            .any(|ends| [[0; 2], [GRID_STEPS as i64; 2]].contains(ends))
    };
    let towards = |from: IntPoint<i64>, to: IntPoint<i64>| {
        let step = |from: i64, to: i64| from + ((to - from) / 4).clamp(-STEPS, STEPS);
        IntPoint::new(step(from.x, to.x), step(from.y, to.y))
    };
    edges.iter().cycle().skip(edges.len().saturating_sub(1)).zip(edges).map(
        move |(before, after)| match [before, after].map(is_side) {
            [true, false] => towards(after.a, before.a),
            [false, true] => towards(after.a, after.b),
            _ => after.a,
        },
    )
}

/// The closed polygon, of at most `most` points, along the paths of a loop.
fn polygon(
    chart: &Chart,
    spline: &Spline,
    curves: &Batch,
    most: usize,
) -> Result<Vec<DVec2>, String> {
    let size = spline.domain[1] - spline.domain[0];
    let (mut paths, mut count) = (Vec::new(), 0);
    for path in 0..curves.path_count() {
        let mut points =
            vec![DVec2::from_slice(curves.curve_ref(curves.path_curves(path).start).first())];
        for curve in curves.path_curves(path).map(|curve| curves.curve_ref(curve)) {
            flatten(
                chart,
                spline,
                curve.to_homogeneous(),
                DVec2::from_slice(curve.first()),
                &mut points,
                most.saturating_sub(count),
            )?;
            points.pop();
            points.push(DVec2::from_slice(curve.last()));
        }
        count += points.len();
        paths.push(points);
    }
    let ends = |points: &Vec<DVec2>| [points[0], points[points.len() - 1]];
    let apart = |a: DVec2, b: DVec2| ((a - b) / size).abs().max_element();
    if let [first, second, ..] = &mut paths[..] {
        let to_second = |end: DVec2| {
            ends(second).map(|other| apart(end, other)).into_iter().fold(f64::INFINITY, f64::min)
        };
        if to_second(ends(first)[0]) + MEETING < to_second(ends(first)[1]) {
            first.reverse();
        }
    }
    let (mut all, mut paths) = (Vec::with_capacity(count), std::collections::VecDeque::from(paths));
    while !paths.is_empty() {
        let end = all.last().copied().unwrap_or(paths[0][0]);
        let meets = |points: &Vec<DVec2>| {
            ends(points).map(|other| apart(end, other)).into_iter().any(|gap| gap <= MEETING)
        };
        let next = paths.iter().position(meets).and_then(|at| paths.remove(at));
        let mut next = next.ok_or_else(|| format!("is open at ({}, {})", end.x, end.y))?;
        if apart(end, ends(&next)[1]) < apart(end, ends(&next)[0]) {
            next.reverse();
        }
        all.extend(&next[usize::from(!all.is_empty())..]);
    }
    match all.pop().zip(all.first()) {
        Some((end, &start)) if apart(end, start) > MEETING => {
            Err(format!("is open at ({}, {})", end.x, end.y))
        }
        _ => Ok(all),
    }
}

/// Appends the points after the first of a polyline along a Bézier curve, whose homogeneous control points
/// are measured from `origin`.
fn flatten(
    chart: &Chart,
    spline: &Spline,
    curve: Homogeneous,
    origin: DVec2,
    points: &mut Vec<DVec2>,
    most: usize,
) -> Result<(), String> {
    let mut pending = vec![(curve, 0)];
    while let Some((part, depth)) = pending.pop() {
        let control = || part.rows().map(|row| origin + DVec2::new(row[0], row[1]) / row[2]);
        let (Some(start), Some(end)) = (control().next(), control().next_back()) else { continue };
        let [low, high] = rectangle(control());
        let [inner_low, inner_high] =
            [low, high].map(|corner| corner.clamp(spline.domain[0], spline.domain[1]));
        let is_outside = (high.cmplt(spline.domain[0]) | low.cmpgt(spline.domain[1])).any();
        let speeds =
            chart.spline.map_or(DVec2::ONE, |(_, it)| it.over(spline, inner_low, inner_high).first);
        let scaled = |point: DVec2| ((point - start) * speeds).extend(0.0);
        let off = control()
            .map(|point| super::certificate::to_segment(scaled(point), [DVec3::ZERO, scaled(end)]))
            .fold(0.0, f64::max);
        // A small loop stays round, too.
        let allowed = (TRIM_SHARE * chart.tolerance)
            .min(scaled(end).length() / 32.0)
            .max(1e-4 * TRIM_SHARE * chart.tolerance);
        if part.weights().all(|weight| weight > 0.0)
            && (is_outside || std::f64::consts::SQRT_2 * off <= allowed)
        {
            points.push(end);
        } else if depth == 60 || points.len() > most {
            return Err("needs too many points at this tolerance".into());
        } else {
            pending.extend(part.split(0, 0.5).into_iter().rev().map(|half| (half, depth + 1)));
        }
    }
    Ok(())
}

/// A polygon with a point wherever it crosses a crease of the surface.
fn with_crease_crossings(chart: &Chart, points: &[DVec2]) -> Vec<DVec2> {
    let mut all = Vec::with_capacity(points.len());
    for (&from, &to) in points.iter().zip(points.iter().cycle().skip(1)) {
        all.push(chart.onto_kinks(from));
        all.extend(chart.crease_crossings([from, to]));
    }
    all.dedup();
    all
}

impl<'a> Model<'a> {
    /// Adds a polygon in the (u, v) of `chart` as a loop of edges from corner to corner.
    pub fn add_polygon(&mut self, chart: &Arc<Chart<'a>>, points: &[DVec2]) -> Vec<EdgeId> {
        let points = &with_crease_crossings(chart, points)[..];
        let (count, surface) = (points.len(), chart.surface);
        let speeds = chart.spline.map_or(DVec2::ONE, |(spline, it)| {
            it.over(spline, spline.domain[0], spline.domain[1]).first
        });
        let step = |at: usize| {
            (points[(at + 1) % count] - points[at % count]) * speeds.max(DVec2::splat(1e-300))
        };
        let is_corner = |&at: &usize| {
            let (before, after) = (step(at + count - 1), step(at));
            let turn = before.angle_to(after).abs();
            let leaves_crease = |axis: usize| {
                chart.kink_at(axis, points[at][axis]).is_some_and(|kink| kink.is_crease)
                    && (before[axis] != 0.0 || after[axis] != 0.0)
            };
            (0..2).any(leaves_crease)
                || turn > 0.35
                || turn * before.length().min(after.length()) > 64.0 * TRIM_SHARE * chart.tolerance
        };
        let mut corners: Vec<usize> = (0..count).filter(is_corner).collect();
        corners.extend(corners.is_empty().then_some(0));
        corners.push(corners[0] + count);
        let on_pole = |ends: &[usize; 2]| {
            chart.poles.iter().any(|(pole, _)| {
                (ends[0]..=ends[1]).all(|at| points[at % count][pole.axis] == pole.value)
            })
        };
        let stretches: Vec<[usize; 2]> =
            corners.array_windows().copied().filter(|ends| !on_pole(ends)).collect();
        let vertices: Vec<u32> = stretches
            .iter()
            .map(|ends| self.add_vertex(surface.point(points[ends[0] % count])))
            .collect();
        let edge = |(index, ends): (usize, &[usize; 2])| {
            let points: Vec<DVec2> = (ends[0]..=ends[1]).map(|at| points[at % count]).collect();
            let length =
                |[a, b]: &[DVec2; 2]| extent([*a, a.lerp(*b, 0.4), *b].map(|at| surface.point(at)));
            let mut parameters = vec![0.0];
            for ends in points.array_windows() {
                parameters.push(
                    parameters[parameters.len() - 1] * (1.0 + 1e-15)
                        + length(ends).max(1e-9 * chart.tolerance),
                );
            }
            let (range, vertices) = (
                [0.0, parameters[points.len() - 1]],
                [vertices[index], vertices[(index + 1) % vertices.len()]],
            );
            let curve =
                Curve::Trim(Arc::new(TrimCurve { chart: chart.clone(), points, parameters }));
            self.edges.push(ModelEdge { vertices, curve, range, source: None });
            EdgeId::new(self.edges.len() - 1, false)
        };
        stretches.iter().enumerate().map(edge).collect()
    }
}
