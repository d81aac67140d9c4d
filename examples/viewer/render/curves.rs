//! Flattens the curves on the GPU for the camera, and draws them from there. Only counts come back.

use casteljau::{FlattenOptions, FrameReport, GpuFlattener, View};

use super::pipeline::{Description, Pipeline, plain_pass, set_viewport};
use super::readback::Reports;
use super::uniforms::Uniforms;
use super::{Pass, Timer};
use crate::Result;
use crate::scene::Origin;
use crate::screen::Screen;
use crate::state::State;

pub struct Curves {
    flattener: GpuFlattener,
    pub reports: Reports<FrameReport>,
    /// The tolerance and the origin that the flattener is prepared for.
    tolerance: f64,
    origin: Origin,
    is_prepared: bool,
    /// The view that the vertices are for.
    flattened_for: Option<View>,
    /// Whether the frame that is being recorded makes new vertices.
    is_flattening: bool,
    pipeline: Pipeline,
}

impl Curves {
    pub fn new(screen: &Screen) -> Result<Self> {
        // Segments overlap at their ends. Keeping the lighter colour leaves no beads there.
        let lighter = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::One,
            dst_factor: wgpu::BlendFactor::One,
            operation: wgpu::BlendOperation::Max,
        };
        let blend = Some(wgpu::BlendState { color: lighter, alpha: lighter });
        let description = Description {
            shader: include_str!("curves.wgsl"),
            vertices: None,
            target: wgpu::ColorTargetState { blend, ..screen.format.into() },
            has_depth: false,
            samples: 1,
        };
        Ok(Self {
            flattener: GpuFlattener::new(&screen.device, &screen.queue)?,
            reports: Reports::new(),
            tolerance: 0.0,
            origin: Origin::default(),
            is_prepared: false,
            flattened_for: None,
            is_flattening: false,
            pipeline: Pipeline::new(screen, description),
        })
    }

    /// Adds the compute pass to the frame, unless the last vertices are still the right ones.
    pub fn tessellate(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        state: &State,
        timer: &mut Timer,
    ) -> Result<()> {
        if state.is_new {
            self.reports = Reports::new();
        }
        if state.scene.sketch.strokes.is_empty() {
            return Ok(());
        }
        let (camera, tolerance) = (state.tessellation_camera(), state.settings.curve_tolerance);
        let pixels_per_unit = camera.scale() * f64::from(camera.pixels_per_point);
        let origin = match state.scene.is_flat() {
            true => self.origin.follow(camera.pose.pivot, pixels_per_unit),
            false => Origin::default(),
        };
        let view = camera.view(origin.point);
        if state.is_new || state.is_edited || tolerance != self.tolerance || origin != self.origin {
            (self.tolerance, self.origin, self.flattened_for) = (tolerance, origin, None);
            self.is_prepared = false;
            let options = FlattenOptions::tolerance(tolerance)
                .with_view(view)
                .with_budget(state.curve_budget());
            self.flattener.prepare(&origin.batch(&state.scene.sketch)?, &options)?;
            self.is_prepared = true;
        }
        if self.is_prepared && self.flattened_for.replace(view) != Some(view) {
            self.flattener.set_view(view)?;
            self.flattener.record_timed(encoder, timer.compute(Pass::Flatten));
            self.is_flattening = true;
        }
        Ok(())
    }

    pub fn draw(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        state: &State,
        timer: &mut Timer,
    ) {
        if state.scene.sketch.strokes.is_empty() {
            return;
        }
        let (flattener, timestamps) = (&self.flattener, timer.render(Pass::DrawCurves));
        let mut pass = plain_pass(encoder, target, wgpu::LoadOp::Load, timestamps);
        set_viewport(&mut pass, &state.camera);
        let buffers = [flattener.vertices(), flattener.indices(), flattener.offsets()];
        self.pipeline.bind(&mut pass, &Uniforms::new(state, self.origin.point), &buffers);
        pass.draw_indirect(flattener.indirect(), GpuFlattener::DRAW_QUADS);
    }

    /// To call once the frame is submitted.
    pub fn ask_for_report(&mut self) {
        if std::mem::take(&mut self.is_flattening) {
            self.reports.expect(self.flattener.report_async());
        }
    }
}
