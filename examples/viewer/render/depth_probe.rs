//! Draws the mesh into a small image of depths and reads that back, to give the camera its speed.

use casteljau::GpuMesher;
use glam::DVec3;

use super::pipeline::{DEPTH, Description, Pipeline, attachment, cleared_depth};
use super::readback::{self, InFlight};
use super::uniforms::Uniforms;
use crate::Result;
use crate::camera::{Camera, DepthMap};
use crate::screen::Screen;
use crate::state::State;

const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;

/// The bytes of a row, a multiple of 256 as a copy needs.
const ROW: u32 = 4 * DepthMap::SIDE;

pub struct DepthProbe {
    pipeline: Pipeline,
    /// Colour and depth.
    attachments: [wgpu::TextureView; 2],
    /// The camera of the last image.
    drawn_for: Option<Camera>,
    in_flight: InFlight<DepthMap>,
}

impl DepthProbe {
    pub fn new(screen: &Screen) -> Self {
        let description = Description {
            shader: include_str!("depth_probe.wgsl"),
            vertices: Some(GpuMesher::VERTEX_LAYOUT),
            target: FORMAT.into(),
            has_depth: true,
            samples: 1,
        };
        let usages =
            [(FORMAT, wgpu::TextureUsages::COPY_SRC), (DEPTH, wgpu::TextureUsages::empty())];
        let attachments = usages.map(|(format, usage)| {
            let texture = attachment(&screen.device, [DepthMap::SIDE; 2], format, 1, usage);
            texture.create_view(&Default::default())
        });
        let pipeline = Pipeline::new(screen, description);
        Self { pipeline, attachments, drawn_for: None, in_flight: InFlight::new() }
    }

    /// Adds the pass and the copy, if the mesh or the camera has changed.
    pub fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        state: &State,
        surfaces: &super::Surfaces,
    ) {
        if state.is_new {
            self.in_flight.clear();
        }
        let camera = state.camera;
        let is_current =
            self.drawn_for.replace(camera) == Some(camera) && !surfaces.is_meshing && !state.is_new;
        if is_current || !state.scene.has_surfaces() {
            return;
        }
        let [colour, depth] = &self.attachments;
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: colour,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: Some(cleared_depth(depth)),
            ..Default::default()
        });
        self.pipeline.bind(&mut pass, &Uniforms::new(state, DVec3::ZERO), &[]);
        surfaces.draw_indexed(&mut pass);
        drop(pass);

        let (image, size) = (colour.texture(), u64::from(ROW * DepthMap::SIDE));
        let samples = readback::read(&self.pipeline.device, encoder, size, |encoder, buffer| {
            let layout =
                wgpu::TexelCopyBufferLayout { bytes_per_row: Some(ROW), ..Default::default() };
            let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
            encoder.copy_texture_to_buffer(image.as_image_copy(), destination, image.size());
        });
        self.in_flight.push(async move { Ok(DepthMap::new(&camera, &samples.await?)) });
    }

    /// Replaces `map` with the latest that has come.
    pub fn receive(&mut self, map: &mut DepthMap) -> Result<()> {
        while let Some(latest) = self.in_flight.take()? {
            *map = latest;
        }
        Ok(())
    }

    pub fn is_waiting(&self) -> bool {
        !self.in_flight.is_empty()
    }
}
