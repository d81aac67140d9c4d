//! Finds what is under the pointer.

use casteljau::Curve;
use egui::{Pos2, Rect};
use glam::DVec3;

use crate::scene::{Stroke, space};
use crate::state::State;

/// How near the pointer must be, in points. A finger is less exact than a mouse.
fn reach(state: &State) -> f32 {
    if state.is_touched { 24.0 } else { 10.0 }
}

/// The strokes that may come into this part of the window, by their control points' hull.
pub fn strokes_in(state: &State, area: Rect) -> impl Iterator<Item = (usize, &Stroke)> {
    let projection = state.camera.projection();
    state.scene.sketch.strokes.iter().enumerate().filter(move |(_, stroke)| {
        let (mut hull, mut is_behind) = (Rect::NOTHING, false);
        for (_, point) in stroke.points() {
            match projection.point(point) {
                Some(position) => hull.extend_with(position),
                None => is_behind = true,
            }
        }
        // A hull that crosses the near plane may reach anywhere.
        hull.intersects(area)
            || (is_behind && hull != Rect::NOTHING)
            || stroke.controls.iter().any(|control| control.weight <= 0.0)
    })
}

fn strokes_in_reach(state: &State) -> impl Iterator<Item = (usize, &Stroke)> {
    strokes_in(state, Rect::from_pos(state.pointer).expand(reach(state)))
}

/// The curve, the index and the place of the nearest control point that is shown. The chosen
/// curve's come first.
pub fn control_point(state: &State) -> Option<(usize, usize, Pos2)> {
    let projection = state.camera.projection();
    let of = |curve: usize| {
        let points = state.scene.sketch.strokes[curve].points();
        let rated = points.filter_map(move |(index, point)| {
            let position = projection.point(point)?;
            Some((position.distance(state.pointer), (curve, index, position)))
        });
        rated.filter(|(distance, _)| *distance <= reach(state))
    };
    let of_others = || least(strokes_in_reach(state).flat_map(|(curve, _)| of(curve)));
    least(state.curve.into_iter().flat_map(of))
        .or_else(|| state.settings.polygons.then(of_others)?)
}

/// The nearest curve in reach, and its nearest point.
pub fn curve(state: &State) -> Option<(usize, DVec3)> {
    let rated = strokes_in_reach(state).filter_map(|(index, stroke)| {
        let (distance, point) = nearest(state, &stroke.curve(state.scene.sketch.dimension).ok()?);
        Some((distance, (index, point)))
    });
    least(rated.filter(|(distance, _)| *distance <= reach(state)))
}

/// The distance from the pointer to a curve, and the point there: samples the curve, and then ever
/// closer around the nearest sample.
fn nearest(state: &State, curve: &Curve) -> (f32, DVec3) {
    let projection = state.camera.projection();
    let distance = |t: f64| {
        let position = projection.point(space(&curve.eval(t)));
        position.map_or(f32::INFINITY, |position| position.distance(state.pointer))
    };
    let (mut nearest, mut radius, steps) = (0.5, 0.5, 4 * curve.degree().max(1) as i32);
    while radius * state.camera.pose.zoom.max(100.0) > 1e-5 {
        let step = radius / f64::from(steps);
        let samples = (-steps..=steps).map(|i| (nearest + step * f64::from(i)).clamp(0.0, 1.0));
        (nearest, radius) = (least(samples.map(|t| (distance(t), t))).unwrap_or(nearest), step);
    }
    (distance(nearest), space(&curve.eval(nearest)))
}

/// Of the chosen curve's control polygon, the edge that a detour over the pointer lengthens least:
/// the index of its end, and its middle.
pub fn nearest_edge(state: &State) -> Option<(usize, DVec3)> {
    let projection = state.camera.projection();
    let points: Vec<_> = state.scene.sketch.strokes[state.curve?].points().collect();
    least(points.windows(2).filter_map(|edge| {
        let (from, to) = (projection.point(edge[0].1)?, projection.point(edge[1].1)?);
        let detour = from.distance(state.pointer) + state.pointer.distance(to) - from.distance(to);
        Some((detour, (edge[1].0, edge[0].1.midpoint(edge[1].1))))
    }))
}

fn least<T>(rated: impl Iterator<Item = (f32, T)>) -> Option<T> {
    rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}
