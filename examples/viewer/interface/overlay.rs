//! What is painted over the scene: control polygons, De Casteljau's construction, and the outline of
//! a frozen view.

use egui::epaint::Hsva;
use egui::{Color32, Painter};
use glam::DVec3;

use super::picking;
use crate::camera::Projection;
use crate::scene::{Stroke, space};
use crate::state::State;

/// With more on the screen, control polygons hide the drawing.
const MOST_POLYGONS: usize = 5000;

const POLYGON: Color32 = Color32::from_rgb(110, 120, 135);
const HANDLE: Color32 = Color32::from_rgb(255, 255, 255);
const CHOSEN_HANDLE: Color32 = Color32::from_rgb(255, 214, 10);
const APEX: Color32 = Color32::from_rgb(255, 85, 95);
const FROZEN: Color32 = Color32::from_rgb(90, 230, 110);

pub fn paint(painter: &Painter, state: &State) {
    let projection = &state.camera.projection();
    for edge in state.frozen.iter().flat_map(|camera| camera.outline()) {
        if let Some(ends) = projection.segment(edge) {
            painter.line_segment(ends, (2.0, FROZEN));
        }
    }
    let level = |points: &[_], radius, colour| level(painter, projection, points, radius, colour);
    let polygon = |stroke: &Stroke| stroke.points().map(|(_, p)| Some(p)).collect::<Vec<_>>();
    if state.settings.polygons {
        let shown = picking::strokes_in(state, state.camera.canvas).take(MOST_POLYGONS + 1);
        let shown: Vec<_> = shown.collect();
        if shown.len() > MOST_POLYGONS {
            let (place, font) = (state.camera.canvas.min + [12.0; 2].into(), Default::default());
            painter.text(
                place,
                egui::Align2::LEFT_TOP,
                "Zoom in to see control polygons",
                font,
                HANDLE,
            );
        } else {
            shown.iter().for_each(|(_, stroke)| level(&polygon(stroke), 2.5, POLYGON));
        }
    }
    let Some(stroke) = state.curve.map(|curve| &state.scene.sketch.strokes[curve]) else { return };
    level(&polygon(stroke), 4.0, POLYGON);
    if state.settings.construction
        && let Ok(curve) = stroke.curve(state.scene.sketch.dimension)
    {
        let degree = curve.degree();
        let radius = (30.0 / degree as f32).clamp(1.5, 4.0);
        for (depth, points) in curve.triangle_scheme(state.settings.t).iter().enumerate().skip(1) {
            let points: Vec<_> = points.iter().map(|p| p.as_deref().map(space)).collect();
            match depth == degree {
                true => level(&points, 6.5, APEX),
                false => level(&points, radius, colour(depth, degree)),
            }
        }
    }
    for (index, point) in stroke.points() {
        let colour = if state.point == Some(index) { CHOSEN_HANDLE } else { HANDLE };
        level(&[Some(point)], 5.5, colour);
    }
}

/// Points joined by lines. One at infinity leaves a gap.
fn level(
    painter: &Painter,
    projection: &Projection,
    points: &[Option<DVec3>],
    radius: f32,
    colour: Color32,
) {
    for pair in points.windows(2) {
        if let [Some(from), Some(to)] = *pair
            && let Some(ends) = projection.segment([from, to])
        {
            painter.line_segment(ends, (0.35 * radius.max(2.5), colour));
        }
    }
    for position in points.iter().filter_map(|point| projection.point((*point)?)) {
        painter.circle_filled(position, radius, colour);
    }
}

/// Hues from teal by way of green and amber to violet, which leaves blue to the curve.
fn colour(depth: usize, degree: usize) -> Color32 {
    let share = (depth - 1) as f32 / (degree - 2).max(1) as f32;
    Hsva::new((0.46 - 0.68 * share.powf(1.3)).rem_euclid(1.0), 0.85, 0.8, 1.0).into()
}
