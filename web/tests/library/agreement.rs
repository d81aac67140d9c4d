//! The browser's GPU against the CPU back end and the `f64` reference.

use casteljau::{
    Batch, Error, EvaluateOptions, FlattenOptions, MeshOptions, Parameters, Polylines, Strategy,
    Tessellator, verify, verify_mesh,
};
use wasm_bindgen::prelude::*;

use crate::specimens::{assert_near, camera, close_camera, cpu, cubics, curves, gpu, saddle, vase};

/// Degree, dimension, and whether there are weights.
const KINDS: [(usize, usize, bool); 3] = [(3, 2, false), (2, 2, true), (5, 3, true)];

#[wasm_bindgen]
pub async fn equal_steps_and_derivatives_are_those_of_the_cpu() {
    let (mut gpu, mut cpu) = (gpu().await, cpu());
    for (degree, dimension, rational) in KINDS {
        let (batch, steps) =
            (curves(200, degree, dimension, rational), FlattenOptions::segments(9));
        let found = gpu.flatten_async(&batch, &steps).await.unwrap();
        assert!(gpu.adapter().is_some());
        assert_near(found.points(), cpu.flatten(&batch, &steps).unwrap().points(), 1e-5);
        let options = EvaluateOptions::new(Parameters::Segments(5)).with_derivatives(true);
        let found = gpu.evaluate_async(&batch, &options).await.unwrap();
        let expected = cpu.evaluate(&batch, &options).unwrap();
        assert_near(found.derivatives().unwrap(), expected.derivatives().unwrap(), 1e-3);
    }
}

/// Flattens with both strategies, verifies the results, and gives their numbers of segments.
async fn verified_counts(tessellator: &mut Tessellator, batch: &Batch, tolerance: f64) -> Vec<f64> {
    let mut counts = Vec::new();
    for strategy in [Strategy::Fewest, Strategy::Fastest] {
        let options = FlattenOptions::tolerance(tolerance).with_strategy(strategy);
        let found = tessellator.flatten_async(batch, &options.with_parameters(true)).await.unwrap();
        let verification = verify(batch, &found).unwrap();
        assert!(verification.passed(), "{verification}");
        counts.push(found.segment_count() as f64);
    }
    counts
}

#[wasm_bindgen]
pub async fn both_back_ends_keep_a_tolerance_with_about_as_many_segments() {
    let (mut gpu, mut cpu) = (gpu().await, cpu());
    for (degree, dimension, rational) in KINDS {
        let batch = curves(200, degree, dimension, rational);
        let expected = verified_counts(&mut cpu, &batch, 1e-3).await;
        assert_near(&verified_counts(&mut gpu, &batch, 1e-3).await, &expected, 0.1 * expected[0]);
    }
}

/// WebAssembly's SIMD treats NaN unlike x86's, and such curves divide zero by zero.
#[wasm_bindgen]
pub async fn the_cpu_keeps_a_tolerance_on_curves_with_cusps_and_repeated_points() {
    for (count, weights) in [(3, 1.0), (3, 0.5), (4, 1.0), (4, 3.0), (5, 1.0)] {
        let mut batch = Batch::new(2).unwrap();
        // Every polygon on a grid of 2 by 3 points.
        for number in 0..6_usize.pow(count) {
            let digits = (0..count).map(|place| number / 6_usize.pow(place) % 6);
            let points = Vec::from_iter(digits.map(|it| [(it / 3) as f64, (it % 3) as f64]));
            let weight = |index| if index == 1 { weights } else { 1.0 };
            batch.push_rational(&points, &Vec::from_iter((0..count).map(weight))).unwrap();
        }
        for tolerance in [1e-2, 1e-3] {
            let counts = verified_counts(&mut cpu(), &batch, tolerance).await;
            assert!(counts[0] <= counts[1], "{counts:?}");
        }
    }
}

#[wasm_bindgen]
pub async fn a_job_of_several_chunks_loses_no_path() {
    let (batch, options) = (cubics(3000), FlattenOptions::segments(1000));
    let (mut points, mut chunks) = (Vec::new(), 0);
    let take = |chunk: &mut Polylines| {
        points.extend_from_slice(chunk.points());
        chunks += 1;
        Ok::<_, Error>(())
    };
    gpu().await.flatten_chunks_async(&batch, &options, take).await.unwrap();
    assert!(chunks > 1);
    assert_near(&points, cpu().flatten(&batch, &options).unwrap().points(), 1e-5);
}

#[wasm_bindgen]
pub async fn curves_under_a_camera_keep_the_tolerance_in_pixels() {
    let (mut gpu, batch) = (gpu().await, curves(50, 3, 3, false));
    let mut counts = Vec::new();
    for pixels in [2.0, 0.125] {
        let options = FlattenOptions::tolerance(pixels).with_view(close_camera());
        let found = gpu.flatten_async(&batch, &options).await.unwrap();
        let verification = verify(&batch, &found).unwrap();
        assert!(verification.passed(), "{verification}");
        counts.push(found.segment_count());
    }
    assert!(counts[1] > 2 * counts[0], "{counts:?}");
}

#[wasm_bindgen]
pub async fn a_mesh_is_that_of_the_cpu() {
    let (batch, options) = (vase(), MeshOptions::segments(6));
    let found = gpu().await.mesh_async(&batch, &options).await.unwrap();
    let expected = cpu().mesh(&batch, &options).unwrap();
    assert_eq!(found.triangles(), expected.triangles());
    assert_near(found.positions().as_flattened(), expected.positions().as_flattened(), 1e-5);
}

#[wasm_bindgen]
pub async fn patches_under_a_camera_keep_the_tolerance_in_pixels() {
    let mut gpu = gpu().await;
    let scenes = [(vase(), camera([0.9, -2.2, 3.6], [0.0, 0.0, 2.3])), (saddle(), close_camera())];
    for (batch, view) in scenes {
        let options = MeshOptions::tolerance(0.5).with_view(view);
        let mesh = gpu.mesh_async(&batch, &options).await.unwrap();
        let verification = verify_mesh(&batch, &mesh).unwrap();
        assert!(verification.passed() && mesh.triangle_count() > 100, "{verification}");
        if batch.patch_count() == 1 {
            assert!(mesh.positions().iter().all(|[x, y, z]| (x * y - z).abs() < 1e-5));
        }
    }
}
