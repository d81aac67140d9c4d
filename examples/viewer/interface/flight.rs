//! Moves the camera with the arrow keys, at a speed that suits its distance from the surfaces.

use egui::{Event, InputState, Key};
use glam::{DVec3, dvec3};

use crate::state::State;

/// Each key's direction, along right, down and away.
const KEYS: [(Key, DVec3); 6] = [
    (Key::ArrowRight, DVec3::X),
    (Key::ArrowLeft, DVec3::NEG_X),
    (Key::PageDown, DVec3::Y),
    (Key::PageUp, DVec3::NEG_Y),
    (Key::ArrowUp, DVec3::Z),
    (Key::ArrowDown, DVec3::NEG_Z),
];

/// In distances to the nearest surface a second, and with Shift.
const SPEED: f64 = 1.2;
const FAST_SPEED: f64 = 4.0;

/// The seconds that a key's press counts for, so that a tap between two frames is not lost.
const TAP: f64 = 0.04;

/// Flies for a frame of so many seconds, and tells whether any key asked for it.
pub fn fly(state: &mut State, input: &InputState, seconds: f64) -> bool {
    let speed = if input.modifiers.shift { FAST_SPEED } else { SPEED };
    let way = |(wanted, direction): (Key, DVec3)| {
        let is_tap = |event: &&Event| match **event {
            Event::Key { key, pressed, repeat, .. } => key == wanted && pressed && !repeat,
            _ => false,
        };
        match input.events.iter().filter(is_tap).count() {
            0 if input.key_down(wanted) => direction * seconds,
            taps => direction * TAP * taps as f64,
        }
    };
    let way = speed * KEYS.into_iter().map(way).sum::<DVec3>();
    let camera = &mut state.camera;
    if way == DVec3::ZERO {
        return KEYS.iter().any(|(key, _)| input.key_down(*key));
    }
    if state.scene.is_flat() {
        // Seen from above, ahead is up the canvas and sinking is zooming in.
        camera.fly(0.5 * dvec3(way.x, -way.z, 0.0));
        camera.zoom_at(camera.canvas.center(), (2.0 * way.y).exp());
    } else {
        if let Some(clearance) = state.depths.clearance(camera) {
            camera.focus(clearance);
        } else if state.scene.has_surfaces() && camera.pose.zoom > 1.0 {
            // With the surfaces out of view, the camera gathers speed.
            camera.focus(camera.distance() * way.length().exp());
        }
        // However long the frame took, the step is shorter than the way to the surface.
        camera.fly(way.normalize() * (1.0 - (-way.length()).exp()));
    }
    true
}
