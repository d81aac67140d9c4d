//! The panel: the scene, the counts, the settings and the keys.

use egui::{Button, Grid, RichText, Slider, SliderClamping, TextEdit, Ui};

use super::{Readings, keys, readings};
use crate::IN_BROWSER;
use crate::scene::Bundled;
use crate::state::{State, TOLERANCES};

pub fn show(ui: &mut Ui, state: &mut State, readings: &Readings) {
    ui.visuals_mut().override_text_color = Some(egui::Color32::from_gray(205));
    ui.spacing_mut().slider_width = 130.0;
    ui.add_space(8.0);
    ui.add(egui::Label::new(RichText::new(&state.scene.name).heading()).truncate());
    opening(ui, state);
    ui.separator();
    readings::show(ui, state, readings);
    ui.separator();
    settings(ui, state);
    if let Some(curve) = state.curve {
        ui.separator();
        chosen_curve(ui, state, curve);
    }
    ui.separator();
    table(ui, "keys", keys::HELP.map(|(key, action)| (key, action.into())));
    // Last, so that a warning that comes and goes moves no slider from under the pointer.
    readings::warn(ui, state, readings);
    for warning in &state.scene.warnings {
        ui.colored_label(ui.visuals().warn_fg_color, warning);
    }
}

pub fn path_field() -> egui::Id {
    egui::Id::unique("path")
}

fn opening(ui: &mut Ui, state: &mut State) {
    ui.horizontal(|ui| {
        let spacing = ui.spacing_mut();
        (spacing.item_spacing.x, spacing.button_padding.x) = (4.0, 5.0);
        for bundled in Bundled::ALL {
            if ui.button(format!("{bundled:?}")).clicked() {
                state.show(bundled.scene());
            }
        }
    });
    // The page around a browser's canvas opens the files.
    if !IN_BROWSER {
        let field =
            TextEdit::singleline(&mut state.file).hint_text("Drop a file, or type its path");
        if ui.add(field.id(path_field())).lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter))
        {
            state.open(state.file.trim().into());
        }
    }
    if state.is_opening() {
        ui.label("Reading…");
    }
    if let Some(error) = &state.error {
        ui.colored_label(egui::Color32::from_rgb(255, 90, 90), error);
    }
}

fn settings(ui: &mut Ui, state: &mut State) {
    let (has_curves, has_surfaces) =
        (!state.scene.sketch.strokes.is_empty(), state.scene.patch_count() > 0);
    let settings = &mut state.settings;
    let tolerance = |ui: &mut Ui, pixels: &mut f64, kind: &str| {
        let slider = Slider::new(pixels, TOLERANCES).logarithmic(true).max_decimals(2);
        ui.add(slider.suffix(" px").text(if has_curves && has_surfaces {
            kind
        } else {
            "Tolerance"
        }));
    };
    if has_curves {
        tolerance(ui, &mut settings.curve_tolerance, "Curves");
        ui.horizontal(|ui| {
            ui.checkbox(&mut settings.vertices, "Vertices");
            ui.checkbox(&mut settings.polygons, "Polygons");
        });
    }
    if has_surfaces {
        tolerance(ui, &mut settings.surface_tolerance, "Surfaces");
    }
    if state.scene.has_surfaces() {
        ui.horizontal(|ui| {
            ui.checkbox(&mut settings.wireframe, "Wireframe");
            if state.scene.animation.is_some() {
                ui.checkbox(&mut state.is_paused, "Pause");
            }
        });
    }
    if ui.checkbox(&mut state.frozen.is_some(), "Freeze the tessellation").changed() {
        state.toggle_frozen();
    }
}

fn chosen_curve(ui: &mut Ui, state: &mut State, curve: usize) {
    let (controls, settings) = (&state.scene.sketch.strokes[curve].controls, &mut state.settings);
    ui.label(format!("Curve {curve}, of degree {}", controls.len() - 1));
    ui.horizontal(|ui| {
        ui.checkbox(&mut settings.construction, "Construction");
        settings.playing ^= ui.button(if settings.playing { "Pause" } else { "Play" }).clicked();
    });
    ui.add(
        Slider::new(&mut settings.t, 0.0..=1.0)
            .clamping(SliderClamping::Edits)
            .max_decimals(3)
            .text("t"),
    );
    // Only the ratios of weights matter, so they are shown beside that of another point.
    let other = if state.point == Some(0) { controls.len() - 1 } else { 0 };
    let before = state.point.map_or(1.0, |point| controls[point].weight / controls[other].weight);
    let mut weight = before;
    let slider =
        Slider::new(&mut weight, 0.05..=20.0).logarithmic(true).clamping(SliderClamping::Never);
    let slider = ui.add_enabled(state.point.is_some(), slider.max_decimals(2).text("Weight"));
    if slider.changed() && weight != 0.0 {
        keys::scale_weight(state, weight / before);
    }
    ui.horizontal(|ui| {
        if ui.button("Add a point").clicked() {
            keys::add_point(state);
        }
        if ui.add_enabled(state.point.is_some(), Button::new("Remove it")).clicked() {
            keys::remove_point(state);
        }
    });
}

pub fn table(ui: &mut Ui, id: &str, rows: impl IntoIterator<Item = (&'static str, String)>) {
    Grid::new(id).min_col_width(84.0).min_row_height(0.0).show(ui, |ui| {
        for (name, value) in rows {
            ui.colored_label(egui::Color32::from_gray(145), name);
            ui.label(value);
            ui.end_row();
        }
    });
}
