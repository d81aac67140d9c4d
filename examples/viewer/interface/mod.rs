//! The panel, and the canvas beside or above it.

mod flight;
mod keys;
mod overlay;
mod panel;
mod picking;
mod pointer;
mod readings;

use egui::emath::GuiRounding;
use egui::{Pos2, Rect, vec2};

use crate::state::State;
pub use readings::Readings;

/// The seconds that t takes from 0 to 1.
const PERIOD: f64 = 6.0;

/// A frame that takes longer, as when shaders are compiled, moves things by this many seconds only.
const LONGEST_STEP: f64 = 0.25;

/// In points. In a window that is not [`LEAST_WIDE`], the panel takes a share of the height instead.
const PANEL_WIDTH: f32 = 280.0;
const LEAST_WIDE: f32 = 600.0;
const PANEL_SHARE: f32 = 0.36;

pub fn show(ui: &mut egui::Ui, state: &mut State, readings: &Readings) {
    let (input, is_typing) = (ui.input(Clone::clone), ui.text_edit_focused());
    if let Some(file) = input.raw.dropped_files.last() {
        state.open(file.path().into());
    }
    let seconds = f64::from(input.stable_dt).min(LONGEST_STEP);
    if state.settings.playing && state.curve.is_some() {
        state.settings.t = (state.settings.t + seconds / PERIOD).fract();
        ui.request_repaint();
    }
    if state.scene.animation.is_some() && !state.is_paused {
        state.seconds += seconds;
        ui.request_repaint();
    }
    let room = ui.available_size();
    let side = match room.x < LEAST_WIDE {
        true => egui::Panel::bottom("panel below").exact_size((PANEL_SHARE * room.y).round()),
        false => egui::Panel::left("panel").exact_size(PANEL_WIDTH),
    };
    side.resizable(false).show(ui, |ui| {
        let scroll = egui::ScrollArea::vertical().auto_shrink(false);
        scroll.show(ui, |ui| panel::show(ui, state, readings));
    });
    let ([width, height], density) = (readings.target_size, ui.pixels_per_point());
    let target = Rect::from_min_size(Pos2::ZERO, vec2(width as f32, height as f32) / density);
    let canvas = ui.available_rect_before_wrap().intersect(target).round_to_pixels(density);
    // A window that the panel fills keeps a canvas of one pixel, out of sight.
    state.camera.canvas =
        Rect::from_min_size(canvas.min, canvas.size().max([1.0 / density; 2].into()));
    state.camera.pixels_per_point = density;
    state.is_touched = input.any_touches() || input.events.iter().any(is_touch);
    // Event by event, so that a slow frame loses no part of a quick drag.
    for event in &input.events {
        match event {
            egui::Event::Key { key, pressed: true, modifiers, .. }
                if !is_typing && !modifiers.command =>
            {
                keys::press(ui, state, *key);
            }
            event => pointer::take(state, event),
        }
    }
    if let Some(fingers) = input.multi_touch() {
        pointer::pinch(state, &fingers);
    }
    let is_flying = !is_typing && flight::fly(state, &input, seconds);
    if is_flying || !input.events.is_empty() {
        // The panel is laid out already, and shows what the events changed in the next frame.
        ui.request_repaint();
    }
    overlay::paint(&ui.painter_at(state.camera.canvas), state);
}

fn is_touch(event: &egui::Event) -> bool {
    matches!(event, egui::Event::Touch { .. })
}
