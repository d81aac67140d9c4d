//! A `GpuFlattener` on a device, used as a renderer does and read back.

use casteljau::{FrameReport, GpuFlattener, wgpu};

use super::engines::{device, download};
use super::oracle::{Bezier, Point, rows};

pub struct Frame {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub flattener: GpuFlattener,
}

impl Frame {
    pub fn new() -> Self {
        Self::within(Default::default())
    }

    pub fn within(limits: wgpu::Limits) -> Self {
        let (device, queue) = device(limits);
        Self { flattener: GpuFlattener::new(&device, &queue).unwrap(), device, queue }
    }

    pub fn run(&self) -> FrameReport {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        self.flattener.record(&mut encoder);
        self.queue.submit([encoder.finish()]);
        self.flattener.report().unwrap()
    }

    /// Runs the frame, and after an overflow once more with the size that the report names.
    pub fn run_to_fit(&mut self) -> FrameReport {
        let report = self.run();
        if !report.overflowed {
            return report;
        }
        self.flattener.reserve(report.vertex_count).unwrap();
        self.run()
    }

    pub fn words(&self, buffer: &wgpu::Buffer) -> Vec<u32> {
        download(&self.device, &self.queue, buffer)
    }

    /// The polylines, once the indices and draw arguments are seen to describe them.
    pub fn polylines(&self, report: &FrameReport, dimension: usize) -> Vec<Vec<Point>> {
        let (vertices, segments) = (report.vertex_count as u32, report.segment_count as u32);
        let offsets = &self.words(self.flattener.offsets())[..=(vertices - segments) as usize];
        let pairs: Vec<u32> = offsets
            .windows(2)
            .flat_map(|ends| ends[0]..ends[1] - 1)
            .flat_map(|i| [i, i + 1])
            .collect();
        let indices = self.words(self.flattener.indices());
        assert_eq!(pairs.iter().zip(indices).position(|(a, b)| *a != b), None, "{offsets:?}");
        let draws = [2 * segments, 1, 0, 0, 0, vertices, 1, 0, 0, 6, segments, 0, 0];
        assert_eq!(self.words(self.flattener.indirect())[..13], draws);
        let points =
            rows(&download::<f32>(&self.device, &self.queue, self.flattener.vertices()), dimension);
        offsets.windows(2).map(|ends| points[ends[0] as usize..ends[1] as usize].to_vec()).collect()
    }
}

/// The curve as `f32` holds it.
pub fn in_f32(mut curve: Bezier) -> Bezier {
    curve
        .points
        .iter_mut()
        .flatten()
        .chain(&mut curve.weights)
        .for_each(|x| *x = f64::from(*x as f32));
    curve
}
