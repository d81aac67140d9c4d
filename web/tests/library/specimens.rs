//! Curves, patches, a camera and back ends for the checks.

use casteljau::formats::{ReadOptions, read, read_view};
use casteljau::{Backend, Batch, Patch, SurfaceBatch, Tessellator, TessellatorOptions, View};
use fastrand::Rng;

/// Curves in the unit cube.
pub fn curves(count: usize, degree: usize, dimension: usize, rational: bool) -> Batch {
    let (mut rng, mut batch) = (Rng::with_seed(degree as u64), Batch::new(dimension).unwrap());
    for _ in 0..count {
        let point = |_| Vec::from_iter((0..dimension).map(|_| rng.f64()));
        let points = Vec::from_iter((0..=degree).map(point));
        let weight = |_| if rational { 0.5 + rng.f64() } else { 1.0 };
        batch.push_rational(&points, &Vec::from_iter((0..=degree).map(weight))).unwrap();
    }
    batch
}

pub fn cubics(count: usize) -> Batch {
    curves(count, 3, 2, false)
}

/// A rational spline of many patches.
pub fn vase() -> SurfaceBatch {
    read(include_bytes!("../../../samples/vase.json"), &ReadOptions::default()).unwrap().surfaces
}

/// z = x·y over the unit square.
pub fn saddle() -> SurfaceBatch {
    let patch = Patch::new([2, 2], &[[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]]).unwrap();
    SurfaceBatch::from_iter([patch])
}

pub fn camera(eye: [f64; 3], target: [f64; 3]) -> View {
    let file = format!(r#"{{"eye": {eye:?}, "target": {target:?}, "size": [640, 360]}}"#);
    read_view(file.as_bytes()).unwrap()
}

/// It sees a part of the unit cube.
pub fn close_camera() -> View {
    camera([0.6, -0.5, 1.0], [0.5, 0.5, 0.3])
}

pub fn on(backend: Backend) -> TessellatorOptions {
    TessellatorOptions::default().with_backend(backend)
}

pub fn cpu() -> Tessellator {
    Tessellator::with_options(&on(Backend::Cpu)).unwrap()
}

pub async fn gpu() -> Tessellator {
    Tessellator::with_options_async(&on(Backend::Gpu)).await.unwrap()
}

pub async fn device() -> (wgpu::Device, wgpu::Queue) {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = instance.request_adapter(&Default::default()).await.unwrap();
    adapter.request_device(&Default::default()).await.unwrap()
}

/// Panics unless both lists have values, as many, and within `most` of each other.
#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64], most: f64) {
    assert!(!found.is_empty());
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!((found - expected).abs() <= most, "{found} for {expected}");
    }
}
