//! The part of the panel that tells of the GPU's work: counts, times, and where it fell short.

use std::collections::BTreeMap;

use casteljau::{FrameReport, MeshReport};
use egui::Ui;

use super::panel::table;
use crate::render::Pass;
use crate::state::State;

pub struct Readings<'a> {
    pub adapter: wgpu::AdapterInfo,
    /// Of the texture that the frame is drawn on, in pixels.
    pub target_size: [u32; 2],
    pub curves: &'a FrameReport,
    pub surfaces: &'a MeshReport,
    /// `None` on a device without timestamp queries.
    pub milliseconds: Option<&'a BTreeMap<Pass, f64>>,
}

pub fn show(ui: &mut Ui, state: &State, readings: &Readings) {
    let wgpu::AdapterInfo { name: adapter, backend, .. } = &readings.adapter;
    // A browser keeps the adapter's name to itself.
    ui.label(if adapter.is_empty() { "WebGPU".into() } else { format!("{adapter}, {backend}") });
    table(ui, "counts", counts(state, readings));
    ui.separator();
    ui.label(match (readings.milliseconds, readings.adapter.device_type) {
        (None, _) => "This adapter has no timestamp queries.",
        (Some(_), wgpu::DeviceType::Cpu) => "Passes, in software on the CPU",
        (Some(_), _) => "Passes on the GPU",
    });
    let passes =
        readings.milliseconds.into_iter().flatten().map(|(pass, time)| (name(*pass), *time));
    let times = passes.chain([("Frame on host", 1e3 * state.frame_time.as_secs_f64())]);
    table(ui, "times", times.map(|(name, time)| (name, format!("{time:.2} ms"))));
}

fn counts(state: &State, readings: &Readings) -> Vec<(&'static str, String)> {
    let Readings { curves, surfaces, .. } = readings;
    let mut rows = Vec::new();
    let mut add = |counts: [(&'static str, usize); 2], coarsening: f32| {
        if counts[0].1 > 0 {
            rows.extend(counts.map(|(name, count)| (name, grouped(count as u64))));
            rows.push(("Coarsening", format!("{coarsening:.2} ×")));
        }
    };
    let (curve_count, patch_count) = (state.scene.sketch.strokes.len(), state.scene.patch_count());
    add([("Curves", curve_count), ("Segments", curves.segment_count)], curves.coarsening());
    let solid = &state.scene.solid;
    add([("Faces", solid.face_count), ("Triangles", solid.triangles.len())], 1.0);
    add([("Patches", patch_count), ("Triangles", surfaces.triangle_count)], surfaces.coarsening());
    let zoom = state.camera.pose.zoom;
    let zoom = if zoom < 100.0 { format!("{zoom:.2}") } else { grouped(zoom as u64) };
    rows.push(("Zoom", zoom + " ×"));
    rows
}

fn name(pass: Pass) -> &'static str {
    match pass {
        Pass::Animate => "Animate",
        Pass::Flatten => "Flatten",
        Pass::Mesh => "Mesh",
        Pass::DrawCurves => "Draw curves",
        Pass::DrawSurfaces => "Draw surfaces",
    }
}

/// Says where the picture is not within the tolerance, and why.
pub fn warn(ui: &mut Ui, state: &State, readings: &Readings) {
    let Readings { curves, surfaces, .. } = readings;
    let mut warn = |text: String| _ = ui.colored_label(ui.visuals().warn_fg_color, text);
    let budgets = [
        ("Curves", state.curve_budget(), curves.overflowed, curves.coarsening()),
        ("Surfaces", state.surface_budget(), surfaces.overflowed, surfaces.coarsening()),
    ];
    for (kind, budget, overflowed, coarsening) in budgets {
        let budget = grouped(budget);
        if overflowed {
            warn(format!("{kind} do not fit in {budget} vertices at any tolerance."));
        } else if coarsening > 1.0 {
            warn(format!("{kind} are {coarsening:.1} times coarser, to fit in {budget} vertices."));
        }
    }
    if curves.unproven || surfaces.unproven {
        warn("This close, f32 cannot prove the tolerance.".into());
    }
    if let Some(curve) = curves.bad_path {
        warn(format!("Curve {curve} has a number that is out of range."));
    }
    if let Some(patch) = surfaces.bad_patch {
        warn(format!("Patch {patch} has a number that is out of range."));
    }
}

/// With commas between the thousands.
fn grouped(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}
