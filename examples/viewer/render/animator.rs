//! Runs a scene's compute shader, which writes the control points that the mesher then reads.

use super::pipeline::{bind_group, buffer, compile};
use super::{Pass, Timer};
use crate::scene::Animation;

pub struct Animator {
    pub points: wgpu::Buffer,
    seconds: wgpu::Buffer,
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    workgroups: u32,
    queue: wgpu::Queue,
}

impl Animator {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, animation: &Animation) -> Self {
        let pipeline = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some("animation"),
            layout: None,
            module: &compile(device, &animation.shader),
            entry_point: None,
            compilation_options: Default::default(),
            cache: None,
        });
        let size = u64::from(animation.point_count) * Animation::STRIDE;
        let points = buffer(device, size, wgpu::BufferUsages::STORAGE);
        let seconds =
            buffer(device, 16, wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST);
        let group = bind_group(device, &pipeline.get_bind_group_layout(0), &[&seconds, &points]);
        let workgroups = animation.point_count.div_ceil(Animation::WORKGROUP_SIZE);
        Self { points, seconds, pipeline, group, workgroups, queue: queue.clone() }
    }

    /// Adds the pass that moves the points to where they are at this time.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, seconds: f64, timer: &mut Timer) {
        self.queue.write_buffer(&self.seconds, 0, bytemuck::bytes_of(&(seconds as f32)));
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some("animation"),
            timestamp_writes: timer.compute(Pass::Animate),
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.dispatch_workgroups(self.workgroups, 1, 1);
    }
}
