//! Blocking calls, which a browser cannot let wait.

use std::time::Duration;

use casteljau::{
    Backend, Choice, Error, EvaluateOptions, FlattenOptions, GpuFlattener, GpuMesher, MeshOptions,
    Parameters, Polylines, Rates, Tessellator,
};
use wasm_bindgen::prelude::*;

use crate::specimens::{close_camera, cubics, curves, device, gpu, on, saddle};

#[wasm_bindgen]
pub async fn each_blocking_call_that_needs_the_gpu_fails_and_spoils_nothing() {
    let ((device, queue), mut gpu, mut auto) =
        (device().await, gpu().await, Tessellator::new().unwrap());
    let (batch, steps) = (cubics(3), FlattenOptions::segments(4));
    let in_view = FlattenOptions::tolerance(1.0).with_view(close_camera());
    let errors = [
        Tessellator::with_options(&on(Backend::Gpu)).err(),
        Tessellator::with_device(&device, &queue).unwrap().flatten(&batch, &steps).err(),
        gpu.flatten(&batch, &steps).err(),
        gpu.flatten_chunks(&batch, &steps, |_: &mut Polylines| Ok(())).err(),
        gpu.evaluate(&batch, &EvaluateOptions::new(Parameters::Segments(4))).err(),
        gpu.mesh(&saddle(), &MeshOptions::segments(4)).err(),
        auto.flatten(&batch, &in_view).err(),
        auto.mesh(&saddle(), &MeshOptions::tolerance(1.0).with_view(close_camera())).err(),
        GpuFlattener::new(&device, &queue).unwrap().report().err(),
        GpuMesher::new(&device, &queue).unwrap().report().err(),
        Rates::measure(&on(Backend::Auto), Duration::ZERO).err(),
    ];
    assert_eq!(errors, [(); 11].map(|()| Some(Error::WouldBlock)));
    assert_eq!(gpu.flatten_async(&batch, &steps).await.unwrap().vertex_count(), 15);
}

#[wasm_bindgen]
pub async fn auto_blocks_on_the_cpu_for_a_job_that_it_would_await_a_gpu_for() {
    let (batch, options) = (curves(2000, 64, 2, false), FlattenOptions::segments(300));
    let mut auto = Tessellator::new().unwrap();
    assert_eq!(auto.flatten(&batch, &options).unwrap().vertex_count(), 602_000);
    assert_eq!((auto.choice(), auto.has_hardware_gpu()), (Choice::Fixed, None));
    assert_eq!(auto.flatten_async(&batch, &options).await.unwrap().vertex_count(), 602_000);
    assert!(auto.has_hardware_gpu().is_some());
}

#[wasm_bindgen]
pub async fn without_webgpu_there_is_no_adapter_and_auto_takes_the_cpu() {
    assert!(casteljau::adapters_async().await.is_empty());
    let error = Tessellator::with_options_async(&on(Backend::Gpu)).await.unwrap_err();
    assert!(matches!(&error, Error::NoAdapter(text) if text.contains("no WebGPU")), "{error}");
    let (batch, options) = (curves(2000, 64, 2, false), FlattenOptions::segments(300));
    let mut auto = Tessellator::new().unwrap();
    assert_eq!(auto.flatten_async(&batch, &options).await.unwrap().vertex_count(), 602_000);
    assert_eq!(auto.has_hardware_gpu(), Some(false));
}
