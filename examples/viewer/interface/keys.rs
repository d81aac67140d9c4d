//! The keys, and the edits that the panel's buttons share with them.

use egui::Key;

use super::{panel, picking};
use crate::IN_BROWSER;
use crate::scene::Bundled;
use crate::state::State;

pub const HELP: [(&str, &str); 12] = [
    ("Click", "choose a curve"),
    ("Drag", "move a point; pan or orbit"),
    ("Right drag", "pan"),
    ("Wheel, F", "zoom, fit"),
    ("Arrows", "fly; faster with Shift"),
    ("PgUp, PgDn", "rise, sink"),
    ("T, W", "freeze, wireframe"),
    ("A, Delete", "add, remove a point"),
    ("+, -", "change its weight"),
    ("Space, C", "play, construction"),
    ("V, P", "vertices, polygons"),
    if IN_BROWSER {
        ("1 to 5", "open a bundled scene")
    } else {
        ("O, 1 to 5", "open a file, a bundled scene")
    },
];

pub fn press(context: &egui::Context, state: &mut State, key: Key) {
    let settings = &mut state.settings;
    match key {
        Key::Space if state.scene.animation.is_some() => state.is_paused ^= true,
        Key::Space => settings.playing ^= true,
        Key::C => settings.construction ^= true,
        Key::V => settings.vertices ^= true,
        Key::P => settings.polygons ^= true,
        Key::W => settings.wireframe ^= true,
        Key::T => state.toggle_frozen(),
        Key::F => state.camera.pose = state.scene.pose,
        Key::A | Key::Insert if state.camera.canvas.contains(state.pointer) => {
            add_at_pointer(state)
        }
        Key::Delete | Key::Backspace => remove_point(state),
        Key::Plus | Key::Equals => scale_weight(state, 1.25),
        Key::Minus => scale_weight(state, 0.8),
        Key::Escape => (state.curve, state.point, state.error) = (None, None, None),
        Key::O if !IN_BROWSER => {
            context.memory_mut(|memory| memory.request_focus(panel::path_field()))
        }
        _ => {
            let digits = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5];
            if let Some(index) = digits.iter().position(|digit| *digit == key) {
                state.show(Bundled::ALL[index].scene());
            }
        }
    }
}

fn add_at_pointer(state: &mut State) {
    if let Some((index, beside)) = picking::nearest_edge(state) {
        let position = state.camera.unproject(state.pointer, beside);
        state.edit(|sketch, curve| sketch.insert(curve, index, position));
    }
}

/// Halves the edge after the chosen control point, or the last edge.
pub fn add_point(state: &mut State) {
    let chosen = state.point.unwrap_or(0);
    state.edit(|sketch, curve| {
        let points: Vec<_> = sketch.strokes[curve].points().collect();
        let mut edges = points.windows(2);
        let edge = edges.clone().find(|edge| edge[0].0 == chosen).or(edges.next_back());
        let edge = edge.ok_or("a single point has no edge to add one to")?;
        sketch.insert(curve, edge[1].0, edge[0].1.midpoint(edge[1].1))
    });
}

pub fn remove_point(state: &mut State) {
    if let Some(point) = state.point {
        state.drag = None;
        state.edit(|sketch, curve| sketch.remove(curve, point));
    }
}

pub fn scale_weight(state: &mut State, factor: f64) {
    if let Some(point) = state.point {
        state.edit(|sketch, curve| {
            let weight = sketch.strokes[curve].controls[point].weight;
            sketch.set_weight(curve, point, weight * factor)
        });
    }
}
