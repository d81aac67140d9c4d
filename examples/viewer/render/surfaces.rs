//! Meshes the surfaces on the GPU for the camera, and draws them from there. Only counts come back. A
//! solid comes meshed, and is uploaded once.

use casteljau::{GpuMesher, MeshOptions, MeshReport, View};
use glam::DVec3;
use wgpu::util::DeviceExt;

use super::animator::Animator;
use super::pipeline::{
    DEPTH, Description, Pipeline, attachment, cleared_depth, plain_pass, set_viewport,
};
use super::readback::Reports;
use super::uniforms::Uniforms;
use super::{Pass, Timer};
use crate::Result;
use crate::screen::Screen;
use crate::state::State;

const BACKGROUND: wgpu::Color = wgpu::Color { r: 0.07, g: 0.08, b: 0.1, a: 1.0 };
const SAMPLES: u32 = 4;

pub struct Surfaces {
    pub mesher: GpuMesher,
    pub reports: Reports<MeshReport>,
    animator: Option<Animator>,
    /// The vertices and the indices of the scene's solid, if it has one.
    solid: Option<[wgpu::Buffer; 2]>,
    /// The tolerance that the mesher is prepared for.
    tolerance: f64,
    is_prepared: bool,
    /// The view, and the time of the animation, that the mesh is for.
    meshed_for: Option<(View, f64)>,
    /// Whether the frame that is being recorded makes a new mesh.
    pub is_meshing: bool,
    pipeline: Pipeline,
    /// Colour and depth, with several samples a pixel.
    attachments: Option<[wgpu::TextureView; 2]>,
    queue: wgpu::Queue,
}

impl Surfaces {
    pub fn new(screen: &Screen) -> Result<Self> {
        let description = Description {
            shader: include_str!("surfaces.wgsl"),
            vertices: None,
            target: screen.format.into(),
            has_depth: true,
            samples: SAMPLES,
        };
        Ok(Self {
            mesher: GpuMesher::new(&screen.device, &screen.queue)?,
            reports: Reports::new(),
            animator: None,
            solid: None,
            tolerance: 0.0,
            is_prepared: false,
            meshed_for: None,
            is_meshing: false,
            pipeline: Pipeline::new(screen, description),
            attachments: None,
            queue: screen.queue.clone(),
        })
    }

    /// Adds the compute passes to the frame, unless the last mesh is still the right one.
    pub fn tessellate(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        state: &State,
        timer: &mut Timer,
    ) -> Result<()> {
        if state.is_new {
            self.reports = Reports::new();
            let animator = |animation| Animator::new(&self.pipeline.device, &self.queue, animation);
            self.animator = state.scene.animation.as_ref().map(animator);
            let upload = |contents: &[u8], usage| {
                let usage = usage | wgpu::BufferUsages::STORAGE;
                self.pipeline.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
                    label: None,
                    contents,
                    usage,
                })
            };
            let solid = &state.scene.solid;
            self.solid = (!solid.triangles.is_empty()).then(|| {
                let vertices =
                    upload(bytemuck::cast_slice(&solid.vertices()), wgpu::BufferUsages::VERTEX);
                [
                    vertices,
                    upload(bytemuck::cast_slice(&solid.triangles), wgpu::BufferUsages::INDEX),
                ]
            });
        }
        if state.scene.patch_count() == 0 {
            return Ok(());
        }
        let view = state.tessellation_camera().view(DVec3::ZERO);
        if state.is_new || self.tolerance != state.settings.surface_tolerance {
            self.is_prepared = false;
            self.prepare(state, view)?;
            self.is_prepared = true;
        }
        let wanted = (view, state.seconds);
        if self.is_prepared && self.meshed_for.replace(wanted) != Some(wanted) {
            if let Some(animator) = &self.animator {
                animator.record(encoder, state.seconds, timer);
            }
            self.mesher.set_view(view)?;
            self.mesher.record_timed(encoder, timer.compute(Pass::Mesh));
            self.is_meshing = true;
        }
        Ok(())
    }

    fn prepare(&mut self, state: &State, view: View) -> Result<()> {
        (self.tolerance, self.meshed_for) = (state.settings.surface_tolerance, None);
        let options = MeshOptions::tolerance(self.tolerance)
            .with_view(view)
            .with_budget(state.surface_budget());
        match self.animator.as_ref().zip(state.scene.animation.as_ref()) {
            Some((animator, animation)) => {
                self.mesher.prepare_buffer(&animator.points, &animation.layout, &options)?
            }
            None => self.mesher.prepare(&state.scene.surfaces, &options)?,
        }
        Ok(())
    }

    /// Clears the target, whether there are surfaces or not.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        state: &State,
        timer: &mut Timer,
    ) {
        let load = wgpu::LoadOp::Clear(BACKGROUND);
        if !state.scene.has_surfaces() {
            plain_pass(encoder, target, load, None);
            return;
        }
        let (device, texture) = (&self.pipeline.device, target.texture());
        self.attachments.take_if(|[colour, _]| colour.texture().size() != texture.size());
        let [colour, depth] = self.attachments.get_or_insert_with(|| {
            let (size, usage) = ([texture.width(), texture.height()], wgpu::TextureUsages::empty());
            let new = |format| attachment(device, size, format, SAMPLES, usage);
            [texture.format(), DEPTH].map(|format| new(format).create_view(&Default::default()))
        });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: colour,
                depth_slice: None,
                resolve_target: Some(target),
                ops: wgpu::Operations { load, store: wgpu::StoreOp::Discard },
            })],
            depth_stencil_attachment: Some(cleared_depth(depth)),
            timestamp_writes: timer.render(Pass::DrawSurfaces),
            ..Default::default()
        });
        set_viewport(&mut pass, &state.camera);
        let buffers = self
            .solid
            .as_ref()
            .map_or([self.mesher.vertices(), self.mesher.indices()], |it| it.each_ref());
        self.pipeline.bind(&mut pass, &Uniforms::new(state, DVec3::ZERO), &buffers);
        match &self.solid {
            Some([_, indices]) => pass.draw(0..indices.size() as u32 / 4, 0..1),
            None => pass.draw_indirect(self.mesher.indirect(), GpuMesher::DRAW_CORNERS),
        }
    }

    /// Draws the triangles with the pass's own pipeline, which takes `GpuMesher::VERTEX_LAYOUT`.
    pub fn draw_indexed(&self, pass: &mut wgpu::RenderPass) {
        let Some([vertices, indices]) = &self.solid else { return self.mesher.draw(pass) };
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..indices.size() as u32 / 4, 0, 0..1);
    }

    /// To call once the frame is submitted.
    pub fn ask_for_report(&mut self) {
        if std::mem::take(&mut self.is_meshing) {
            self.reports.expect(self.mesher.report_async());
        }
    }
}
