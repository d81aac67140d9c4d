//! A device's errors, which a browser reports late, and futures that are dropped.

use std::pin::pin;
use std::task::{Context, Waker};

use casteljau::{
    CurveLayout, Error, FlattenOptions, GpuFlattener, GpuMesher, MeshOptions, Polylines,
    Tessellator,
};
use wasm_bindgen::prelude::*;

use crate::specimens::{assert_near, close_camera, cpu, cubics, device, gpu, saddle};

#[wasm_bindgen]
extern "C" {
    /// From `library.test.js`: makes the next call of a `GPUDevice`'s method give an invalid object.
    #[wasm_bindgen(js_name = spoilNext)]
    fn spoil_next(method: &str);
}

const METHODS: [&str; 2] = ["createBuffer", "createShaderModule"];

#[track_caller]
fn assert_device_error<R>(result: Result<R, Error>) {
    let error = result.err();
    assert!(matches!(error, Some(Error::Device(_))), "{error:?}");
}

#[wasm_bindgen]
pub async fn a_job_gives_the_error_of_its_device_and_the_next_job_is_right() {
    let (batch, options) = (cubics(100), FlattenOptions::segments(8));
    let in_view = MeshOptions::tolerance(1.0).with_view(close_camera());
    for method in METHODS {
        let mut gpu = gpu().await;
        spoil_next(method);
        assert_device_error(gpu.flatten_async(&batch, &options).await);
        let found = gpu.flatten_async(&batch, &options).await.unwrap();
        assert_near(found.points(), cpu().flatten(&batch, &options).unwrap().points(), 1e-5);
        spoil_next(method);
        assert_device_error(gpu.mesh_async(&saddle(), &in_view).await);
        assert!(!gpu.mesh_async(&saddle(), &in_view).await.unwrap().is_empty());
    }
}

#[wasm_bindgen]
pub async fn a_report_gives_the_error_of_a_prepare_until_the_next_prepare() {
    let (device, queue) = device().await;
    for method in METHODS {
        let mut flattener = GpuFlattener::new(&device, &queue).unwrap();
        let mut mesher = GpuMesher::new(&device, &queue).unwrap();
        for is_spoiled in [true, false] {
            is_spoiled.then(|| spoil_next(method));
            flattener.prepare(&cubics(100), &FlattenOptions::segments(8)).unwrap();
            is_spoiled.then(|| spoil_next(method));
            mesher.prepare(&saddle(), &MeshOptions::segments(8)).unwrap();
            for _ in 0..2 {
                let counts = [
                    flattener.report_async().await.map(|report| report.segment_count),
                    mesher.report_async().await.map(|report| report.triangle_count),
                ];
                match is_spoiled {
                    true => counts.into_iter().for_each(assert_device_error),
                    false => assert_eq!(counts, [Ok(800), Ok(128)]),
                }
            }
        }
    }
}

#[wasm_bindgen]
pub async fn a_caller_that_only_prepares_is_given_the_error_once() {
    let (device, queue) = device().await;
    let (batch, steps, grid) = (cubics(9), FlattenOptions::segments(8), MeshOptions::segments(8));
    for method in METHODS {
        let mut flattener = GpuFlattener::new(&device, &queue).unwrap();
        let mut mesher = GpuMesher::new(&device, &queue).unwrap();
        spoil_next(method);
        flattener.prepare(&batch, &steps).unwrap();
        spoil_next(method);
        mesher.prepare(&saddle(), &grid).unwrap();
        // The browser answers in order, so the errors have come once this has.
        GpuFlattener::new(&device, &queue).unwrap().report_async().await.unwrap();
        assert_device_error(flattener.prepare(&batch, &steps));
        assert_device_error(mesher.prepare(&saddle(), &grid));
        flattener.prepare(&batch, &steps).unwrap();
        mesher.prepare(&saddle(), &grid).unwrap();
        assert_eq!(flattener.report_async().await.unwrap().segment_count, 72);
        assert_eq!(mesher.report_async().await.unwrap().triangle_count, 128);
    }
}

#[wasm_bindgen]
pub async fn a_buffer_of_another_device_is_no_good_frame() {
    let ((device, queue), (other, _)) = (device().await, device().await);
    let (label, usage) = (None, wgpu::BufferUsages::STORAGE);
    let descriptor = wgpu::BufferDescriptor { label, size: 32, usage, mapped_at_creation: false };
    let (buffer, layout) = (other.create_buffer(&descriptor), CurveLayout::new(1, 3, 2));
    let mut flattener = GpuFlattener::new(&device, &queue).unwrap();
    flattener.prepare_buffer(&buffer, &layout, &FlattenOptions::segments(8)).unwrap();
    assert_device_error(flattener.report_async().await);
    assert_device_error(flattener.set_transform(glam::Mat4::IDENTITY.to_cols_array_2d()));
}

#[wasm_bindgen]
pub async fn a_lost_device_is_an_error() {
    let (device, queue) = device().await;
    let mut tessellator = Tessellator::with_device(&device, &queue).unwrap();
    let flattener = GpuFlattener::new(&device, &queue).unwrap();
    device.destroy();
    assert_device_error(tessellator.flatten_async(&cubics(9), &FlattenOptions::segments(8)).await);
    assert_device_error(tessellator.mesh_async(&saddle(), &MeshOptions::segments(8)).await);
    assert_device_error(flattener.report_async().await);
}

#[wasm_bindgen]
pub async fn a_dropped_job_leaves_an_empty_result_and_the_next_is_right() {
    let (batch, options) = (cubics(100), FlattenOptions::segments(8));
    let (mut gpu, mut found) = (gpu().await, Polylines::<f64>::new());
    let first_poll = pin!(gpu.flatten_into_async(&batch, &options, &mut found))
        .poll(&mut Context::from_waker(Waker::noop()));
    assert!(first_poll.is_pending() && found.vertex_count() == 0);
    gpu.flatten_into_async(&batch, &options, &mut found).await.unwrap();
    assert_near(found.points(), cpu().flatten(&batch, &options).unwrap().points(), 1e-5);
}
