//! What the viewer's pipelines and passes have in common.

use super::uniforms::Uniforms;
use crate::camera::Camera;
use crate::screen::Screen;

pub const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// What sets one render pipeline apart from the others.
pub struct Description<'a> {
    pub shader: &'a str,
    /// None for a shader that fetches its vertices from storage buffers.
    pub vertices: Option<wgpu::VertexBufferLayout<'a>>,
    pub target: wgpu::ColorTargetState,
    pub has_depth: bool,
    pub samples: u32,
}

/// A render pipeline whose shader takes the [`Uniforms`].
pub struct Pipeline {
    raw: wgpu::RenderPipeline,
    uniforms: wgpu::Buffer,
    pub device: wgpu::Device,
    queue: wgpu::Queue,
}

impl Pipeline {
    pub fn new(screen: &Screen, description: Description) -> Self {
        let Description { shader, vertices, target, has_depth, samples } = description;
        let (device, queue) = (screen.device.clone(), screen.queue.clone());
        let module = &compile(&device, &[include_str!("uniforms.wgsl"), shader].concat());
        let buffers: Vec<_> = vertices.into_iter().map(Some).collect();
        let raw = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some("viewer"),
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(target)],
            }),
            primitive: Default::default(),
            depth_stencil: has_depth.then(|| wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(true),
                // The camera's depth is reversed.
                depth_compare: Some(wgpu::CompareFunction::Greater),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
            multiview_mask: None,
            cache: None,
        });
        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        Self { raw, uniforms: buffer(&device, size_of::<Uniforms>() as u64, usage), device, queue }
    }

    /// The tessellators may replace their buffers, so these are bound anew in each frame.
    pub fn bind(
        &self,
        pass: &mut wgpu::RenderPass,
        uniforms: &Uniforms,
        storage: &[&wgpu::Buffer],
    ) {
        self.queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(uniforms));
        let buffers = [&[&self.uniforms], storage].concat();
        let group = bind_group(&self.device, &self.raw.get_bind_group_layout(0), &buffers);
        pass.set_pipeline(&self.raw);
        pass.set_bind_group(0, &group, &[]);
    }
}

pub fn compile(device: &wgpu::Device, shader: &str) -> wgpu::ShaderModule {
    let source = wgpu::ShaderSource::Wgsl(shader.into());
    device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("viewer"), source })
}

pub fn buffer(device: &wgpu::Device, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
    let label = Some("viewer");
    device.create_buffer(&wgpu::BufferDescriptor { label, size, usage, mapped_at_creation: false })
}

/// Binds whole buffers, in order from binding 0.
pub fn bind_group(
    device: &wgpu::Device,
    layout: &wgpu::BindGroupLayout,
    buffers: &[&wgpu::Buffer],
) -> wgpu::BindGroup {
    let entries = buffers.iter().zip(0..).map(|(buffer, binding)| wgpu::BindGroupEntry {
        binding,
        resource: buffer.as_entire_binding(),
    });
    let entries = &entries.collect::<Vec<_>>();
    device.create_bind_group(&wgpu::BindGroupDescriptor { label: Some("viewer"), layout, entries })
}

/// Begins a pass that draws on `view` alone.
pub fn plain_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    load: wgpu::LoadOp<wgpu::Color>,
    timestamp_writes: Option<wgpu::RenderPassTimestampWrites>,
) -> wgpu::RenderPass<'a> {
    let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
    let colour =
        wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(colour)],
        timestamp_writes,
        ..Default::default()
    })
}

/// A depth buffer that starts at infinity, and is not needed after its pass.
pub fn cleared_depth(view: &wgpu::TextureView) -> wgpu::RenderPassDepthStencilAttachment<'_> {
    let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Discard };
    wgpu::RenderPassDepthStencilAttachment { view, depth_ops: Some(ops), stencil_ops: None }
}

/// Draws on the canvas alone, at the size that the tessellators are told of.
pub fn set_viewport(pass: &mut wgpu::RenderPass, camera: &Camera) {
    let corner = (camera.canvas.min * camera.pixels_per_point).round();
    let [width, height] = camera.viewport_size().map(|side| side as f32);
    pass.set_viewport(corner.x, corner.y, width, height, 0.0, 1.0);
}

/// A texture to draw on, which may have a further use.
pub fn attachment(
    device: &wgpu::Device,
    [width, height]: [u32; 2],
    format: wgpu::TextureFormat,
    sample_count: u32,
    usage: wgpu::TextureUsages,
) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: Some("viewer"),
        size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
    })
}
