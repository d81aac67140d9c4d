//! Clicks, drags, pinches and the wheel on the canvas.

use egui::{Event, MouseWheelUnit, MultiTouchInfo, PointerButton, Pos2, TouchPhase};

use super::picking;
use crate::state::{Drag, State};

/// The zoom for one notch of the wheel, and the points that a touchpad scrolls for as much.
const NOTCH: f64 = 1.25;
const POINTS_A_NOTCH: f32 = 40.0;

pub fn take(state: &mut State, event: &Event) {
    let (canvas, pointer) = (state.camera.canvas, state.pointer);
    match *event {
        Event::PointerMoved(position) => follow(state, position),
        Event::PointerButton { pressed: false, .. }
        | Event::Touch { phase: TouchPhase::Cancel, .. }
        | Event::WindowFocused(false) => state.drag = None,
        Event::PointerButton { pos, button, .. } if canvas.contains(pos) => {
            state.pointer = pos;
            state.drag =
                Some(if button == PointerButton::Primary { grab(state) } else { Drag::Pan });
        }
        Event::MouseWheel { unit, delta, .. } if canvas.contains(pointer) => {
            let notches =
                if unit == MouseWheelUnit::Point { delta.y / POINTS_A_NOTCH } else { delta.y };
            zoom(state, NOTCH.powf(notches.into()));
        }
        Event::Zoom(factor) if canvas.contains(pointer) => zoom(state, factor.into()),
        _ => {}
    }
}

/// Two fingers pan and zoom, and end the drag that the first has begun.
pub fn pinch(state: &mut State, fingers: &MultiTouchInfo) {
    if state.camera.canvas.contains(fingers.start_pos) {
        (state.drag, state.pointer) = (None, fingers.center_pos);
        state.camera.pan(fingers.translation_delta);
        zoom(state, fingers.zoom_delta.into());
    }
}

/// In space, zooming flies towards what is under the pointer, by a share of the way there.
fn zoom(state: &mut State, factor: f64) {
    if !state.scene.is_flat() {
        let on_curve = || picking::curve(state).map(|(_, point)| state.camera.depth(point));
        if let Some(depth) = state.depths.depth_at(&state.camera, state.pointer).or_else(on_curve) {
            state.camera.focus(depth);
        }
    }
    state.camera.zoom_at(state.pointer, factor);
}

/// Chooses what is under the pointer, and tells what dragging will do.
fn grab(state: &mut State) -> Drag {
    if let Some((curve, point, position)) = picking::control_point(state) {
        (state.curve, state.point) = (Some(curve), Some(point));
        return Drag::Point(position - state.pointer);
    }
    if let Some((curve, _)) = picking::curve(state) {
        (state.curve, state.point) = (Some(curve), None);
    }
    if state.scene.is_flat() { Drag::Pan } else { Drag::Orbit }
}

fn follow(state: &mut State, position: Pos2) {
    let step = position - std::mem::replace(&mut state.pointer, position);
    match (state.drag, state.curve.zip(state.point)) {
        (Some(Drag::Pan), _) => state.camera.pan(step),
        (Some(Drag::Orbit), _) => state.camera.orbit(step),
        (Some(Drag::Point(offset)), Some((curve, point))) => {
            let from = state.scene.sketch.strokes[curve].controls[point].position;
            let to = state.camera.unproject(position + offset, from);
            state.edit(|sketch, curve| sketch.move_point(curve, point, to));
        }
        _ => {}
    }
}
