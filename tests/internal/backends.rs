//! When `Auto` takes a GPU, and what it does when that fails.

use fastrand::Rng;

use super::engines::{cpu, device};
use super::oracle::{Bezier, batch_of};
use super::shapes;
use crate::gpu::Gpu;
use crate::gpu::runtime::Context;
use crate::options::Workload;
use crate::plan::Cost;
use crate::tessellator::backends::GpuState;
use crate::{
    Batch, Error, EvaluateOptions, FlattenOptions, MeshOptions, Parameters, Polylines,
    SurfaceBatch, Tessellator, TessellatorOptions, verify,
};

#[test]
fn no_gpu_is_started_for_a_job_that_the_cpu_finishes_sooner() {
    let cost =
        |work, values| Cost { workload: Workload::Evaluate, per_coordinate: 6.0, work, values };
    let (light, heavy) = (cost(1e9, 1e3), cost(1e11, 1e7));
    assert!(!light.suits_gpu(|| 1, false));
    assert!(light.suits_gpu(|| 1, true));
    assert!(heavy.suits_gpu(|| 8, false));
    assert!(!heavy.suits_gpu(|| 64, false));
    assert!(!cost(1e11, 1e10).suits_gpu(|| 1, true));
    assert!(!Cost { workload: Workload::Tabled, ..heavy }.suits_gpu(|| 1, true));
}

/// `Auto` on one thread, as if it had found this device to be a hardware GPU.
fn auto() -> (Tessellator, wgpu::Device) {
    let (device, queue) = device(Default::default());
    let options = TessellatorOptions::default().with_threads(1);
    let mut tessellator = Tessellator::with_options(&options).unwrap();
    tessellator.backends.gpu = GpuState::Open(Gpu::new(&Context::new(&device, &queue).unwrap()));
    (tessellator, device)
}

/// Does a job, and gives the coordinates of its vertices.
type Job<'a> = &'a dyn Fn(&mut Tessellator) -> Vec<f64>;

/// Curves of a degree at which an open GPU is worth its transfers.
fn heavy_curves(count: usize) -> Batch {
    let mut rng = Rng::with_seed(50);
    batch_of(&(0..count).map(|_| Bezier::random(&mut rng, 8, 2, false)).collect::<Vec<_>>())
}

#[test]
fn after_a_device_error_auto_gives_the_result_of_the_cpu_and_says_why() {
    let (curves, many) = (heavy_curves(1000), heavy_curves(30_000));
    let patch =
        SurfaceBatch::from_iter([shapes::random(&mut Rng::with_seed(51), [2, 14], 0.1, 0.0)]);
    let flatten = |tessellator: &mut Tessellator, options| {
        tessellator.flatten(&curves, &options).unwrap().points().to_vec()
    };
    let jobs: [Job; 5] = [
        &|it| flatten(it, FlattenOptions::tolerance(0.2).with_tangents(true)),
        &|it| flatten(it, FlattenOptions::segments(400)),
        &|it| it.flatten(&many, &FlattenOptions::spacing(12.0)).unwrap().points().to_vec(),
        &|it| {
            let options = EvaluateOptions::new(Parameters::Segments(400));
            it.evaluate(&curves, &options).unwrap().points().to_vec()
        },
        &|it| it.mesh(&patch, &MeshOptions::segments(250)).unwrap().positions().concat(),
    ];
    for (index, job) in jobs.iter().enumerate() {
        let (mut tessellator, device) = auto();
        device.destroy();
        assert!(job(&mut tessellator) == job(&mut cpu(1)), "job {index}");
        assert!(matches!(tessellator.gpu_failure(), Some(Error::Device(_))), "job {index}");
        assert_eq!((tessellator.adapter(), tessellator.has_hardware_gpu()), (None, Some(true)));
    }
}

#[test]
fn a_device_that_is_lost_between_chunks_loses_no_path() {
    let (batch, options) = (heavy_curves(3000), FlattenOptions::segments(400));
    let (mut tessellator, device) = auto();
    let (mut paths, mut errors) = (Vec::new(), Vec::new());
    let take = |chunk: &mut Polylines| {
        let found = verify(&batch, chunk)?;
        assert!(found.passed(), "{found}");
        errors.push(found.worst_error());
        paths.extend(chunk.iter().map(|polyline| polyline.path));
        device.destroy();
        Ok::<_, Error>(())
    };
    tessellator.flatten_chunks(&batch, &options, take).unwrap();
    assert!(paths.into_iter().eq(0..3000) && tessellator.gpu_failure().is_some());
    // The first chunk was made in f32, and the second in f64.
    assert!(errors[0] > 1e-7 && errors[1] < 1e-10, "{errors:?}");
}
