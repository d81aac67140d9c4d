//! Joins egui to the window and to the device.

use std::sync::Arc;
use std::time::Duration;

use egui::{FontData, FontDefinitions, FontFamily, FullOutput, ViewportId};
use winit::event::WindowEvent;
use winit::window::Window;

use super::pipeline::plain_pass;
use crate::screen::Screen;

pub struct Gui {
    context: egui::Context,
    input: egui_winit::State,
    renderer: egui_wgpu::Renderer,
    unused: Vec<egui::TextureId>,
    window: Arc<Window>,
    device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Gui {
    pub fn new(screen: &Screen) -> Self {
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.set_fonts(fonts());
        let (window, device, queue) =
            (screen.window.clone(), screen.device.clone(), screen.queue.clone());
        let (density, side) =
            (window.scale_factor() as f32, device.limits().max_texture_dimension_2d);
        let (root, side) = (ViewportId::ROOT, Some(side as usize));
        let input =
            egui_winit::State::new(context.clone(), root, &window, Some(density), None, side);
        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let renderer = egui_wgpu::Renderer::new(&device, screen.format, options);
        Self { context, input, renderer, unused: Vec::new(), window, device, queue }
    }

    /// Keeps an event for the next frame, and asks for that frame.
    pub fn take(&mut self, event: &WindowEvent) {
        if self.input.on_window_event(&self.window, event).repaint {
            self.window.request_redraw();
        }
    }

    pub fn run(&mut self, show: impl FnMut(&mut egui::Ui)) -> FullOutput {
        self.context.run_ui(self.input.take_egui_input(&self.window), show)
    }

    /// Gives the time until egui wants another frame.
    pub fn draw(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        output: FullOutput,
    ) -> Duration {
        let FullOutput { mut textures_delta, shapes, pixels_per_point, .. } = output;
        let (device, queue, renderer) = (&self.device, &self.queue, &mut self.renderer);
        for (id, changes) in &textures_delta.set {
            changes.iter().for_each(|change| renderer.update_texture(device, queue, *id, change));
        }
        let size_in_pixels = [target.texture().width(), target.texture().height()];
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point };
        let meshes = self.context.tessellate(shapes, pixels_per_point);
        renderer.update_buffers(device, queue, encoder, &meshes, &screen);
        let mut pass = plain_pass(encoder, target, wgpu::LoadOp::Load, None).forget_lifetime();
        renderer.render(&mut pass, &meshes, &screen);
        // Textures may go only after the frame that uses them is submitted: so, in the next one.
        self.unused.drain(..).for_each(|id| renderer.free_texture(&id));
        self.unused.extend(&textures_delta.free);
        textures_delta.clear();
        self.input.handle_platform_output(&self.window, output.platform_output);
        output
            .viewport_output
            .get(&ViewportId::ROOT)
            .map_or(Duration::MAX, |root| root.repaint_delay)
    }
}

/// One font for all text, since each adds to the page's download.
fn fonts() -> FontDefinitions {
    let (mut fonts, name) = (FontDefinitions::empty(), "text".to_string());
    let font = FontData::from_static(epaint_default_fonts::UBUNTU_LIGHT);
    fonts.font_data.insert(name.clone(), font.into());
    for family in [FontFamily::Proportional, FontFamily::Monospace] {
        fonts.families.insert(family, vec![name.clone()]);
    }
    fonts
}
