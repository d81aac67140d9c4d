//! Uses a `GpuMesher` under a view as a renderer does, and reads back what it would draw.

use casteljau::{GpuMesher, MeshReport, wgpu};

use super::engines::{device, download};
use super::screen::Drawn;

pub struct Renderer {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub mesher: GpuMesher,
}

impl Renderer {
    pub fn new(limits: wgpu::Limits) -> Self {
        let (device, queue) = device(limits);
        Self { mesher: GpuMesher::new(&device, &queue).unwrap(), device, queue }
    }

    /// Runs one frame. The triangles are those that the draw arguments ask for.
    pub fn frame(&self) -> (MeshReport, Drawn) {
        let Self { device, queue, mesher } = self;
        let mut encoder = device.create_command_encoder(&Default::default());
        mesher.record(&mut encoder);
        queue.submit([encoder.finish()]);
        let report = mesher.report().unwrap();
        let count = if report.overflowed { 0 } else { 3 * report.triangle_count as u32 };
        let draws: Vec<u32> = download(device, queue, mesher.indirect());
        assert_eq!(draws[..9], [count, 1, 0, 0, 0, count, 1, 0, 0]);
        let indices: Vec<u32> = download(device, queue, mesher.indices());
        let indices = &indices[..count as usize];
        assert!(indices.iter().all(|&vertex| (vertex as usize) < report.vertex_count));
        (report, Drawn::of_frame(&download(device, queue, mesher.vertices()), indices))
    }

    /// Runs a frame of which nothing may be reported.
    pub fn good_frame(&self) -> Drawn {
        let (report, drawn) = self.frame();
        assert!(report.is_ok(), "{report:?}");
        drawn
    }
}
