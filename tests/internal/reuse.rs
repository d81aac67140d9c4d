//! An object that is kept from job to job gives the same bytes as a new one, whatever it did before.
//!
//! Each test draws a pool of jobs of many sizes and degrees, some of which fail, and does each once
//! on a new object. A kept object then does them in a random order, first as they come and then with
//! its scratch memory full of rubbish before each.

use std::fmt::Write;

use fastrand::Rng;
use glam::{Mat4, Vec3};

use super::camera::cameras;
use super::engines::{cpu, device, download, storage};
use super::modes::{NO_MEMORY, RUBBISH};
use super::oracle::{Bezier, batch_of, mixed_paths, outlines};
use super::{screen, shapes};
use crate::{
    Batch, CurveLayout, Error, EvaluateOptions, FlattenOptions, GpuFlattener, GpuMesher, Mesh,
    MeshOptions, Parameters, PatchLayout, Polylines, Samples, Strategy, SurfaceBatch, Tessellator,
};

/// Does a job, and gives all that a caller can see of it, as text.
type Job<'a, Object> = Box<dyn Fn(&mut Object) -> String + 'a>;

/// `spoil` fills the object's memory on the host with rubbish. `failures` of the jobs must fail.
fn assert_forgets<Object>(
    new: impl Fn() -> Object,
    spoil: impl Fn(&mut Object),
    jobs: &[Job<Object>],
    failures: usize,
) {
    let expected: Vec<String> = jobs.iter().map(|job| job(&mut new())).collect();
    let errors = expected.iter().filter(|text| text.starts_with("Err"));
    let causes: Vec<_> = errors.map(|text| text.split(')').next()).collect();
    assert_eq!(causes.len(), failures, "{causes:#?}");
    let (mut rng, mut kept, mut done) = (Rng::with_seed(70), new(), Vec::new());
    for rubbish in [false, false, false, true, true] {
        RUBBISH.set(rubbish);
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        rng.shuffle(&mut order);
        for index in order {
            if rubbish {
                spoil(&mut kept);
            }
            done.push(index);
            assert!(jobs[index](&mut kept) == expected[index], "rubbish {rubbish}, jobs {done:?}");
        }
    }
    RUBBISH.set(false);
}

/// Separate curves, each of one of these degrees.
fn curves(rng: &mut Rng, count: usize, degrees: &[usize], dimension: usize) -> Batch {
    let curve = |_| {
        let degree = degrees[rng.usize(..degrees.len())];
        Bezier::random(rng, degree, dimension, false)
    };
    batch_of(&(0..count).map(curve).collect::<Vec<_>>())
}

/// Three of these fail: one before it starts, and two for their size.
fn curve_jobs(rng: &mut Rng) -> Vec<(Batch, FlattenOptions)> {
    let fewest = FlattenOptions::tolerance;
    let mut jobs = vec![
        (mixed_paths(rng, 150), fewest(0.3)),
        (mixed_paths(rng, 9), fewest(0.1).with_strategy(Strategy::Fastest)),
        (mixed_paths(rng, 40), FlattenOptions::segments(5)),
        (curves(rng, 70, &[3], 2), FlattenOptions::segments(19)),
        (curves(rng, 20, &[1], 2), fewest(1.0)),
        (curves(rng, 30, &[0, 4], 1), fewest(0.05)),
        (Batch::new(2).unwrap(), fewest(1.0)),
        (curves(rng, 5, &[2], 2), fewest(-1.0)),
        (curves(rng, 90, &[3], 2), FlattenOptions::segments(9).with_max_vertices(50)),
    ];
    // Just past the limit, so that it is refused only once most of it is done.
    let batch = curves(rng, 600, &[3], 2);
    let limit = cpu(1).flatten(&batch, &fewest(0.1)).unwrap().vertex_count() as u64 * 24 / 25;
    jobs.push((batch, fewest(0.1).with_max_vertices(limit)));
    jobs.extend([33, 4, 21, 12].map(|count| (curves(rng, count, &[1, 2, 3], 2), fewest(0.05))));
    // Lines between curves of two degrees, with so many segments to a curve that the shaders' search
    // for a segment's curve starts on the other side of the lines.
    for (count, tolerance) in [(31, 0.001), (5, 0.0005), (17, 0.002)] {
        let curve = |index: usize| Bezier::random(rng, [2, 1, 3][index % 3], 2, false);
        jobs.push((batch_of(&(0..count).map(curve).collect::<Vec<_>>()), fewest(tolerance)));
    }
    let fastest = fewest(0.1).with_strategy(Strategy::Fastest);
    jobs.extend(
        [(2, 40), (3, 21), (2, 3)]
            .map(|(degree, count)| (outlines(rng, degree, count, 9), fastest.clone())),
    );
    jobs
}

/// Curves under cameras, which only the shaders flatten. One of these fails, for its size.
fn view_jobs(rng: &mut Rng) -> Vec<(Batch, FlattenOptions)> {
    let [before, among, level] = cameras().map(|it| FlattenOptions::default().with_view(it.view()));
    vec![
        (curves(rng, 60, &[1, 3], 3), among),
        (curves(rng, 7, &[3], 3), level),
        (curves(rng, 25, &[3], 3), before.clone()),
        (curves(rng, 25, &[3], 3), before.with_max_vertices(40)),
    ]
}

/// Two of these fail.
fn surface_jobs(rng: &mut Rng) -> Vec<(SurfaceBatch, MeshOptions)> {
    let mut mixed = shapes::can();
    mixed.push(shapes::random(rng, [4, 3], 0.1, 0.0));
    vec![
        (shapes::sphere(), MeshOptions::tolerance(0.002)),
        (shapes::sphere(), MeshOptions::segments(3)),
        (mixed, MeshOptions::tolerance(0.02)),
        (SurfaceBatch::from_iter([shapes::saddle()]), MeshOptions::segments(1)),
        (SurfaceBatch::new(), MeshOptions::default()),
        (shapes::torus(), MeshOptions::tolerance(0.01).with_max_vertices(300)),
        (shapes::torus(), MeshOptions::tolerance(1e-30)),
    ]
}

/// Surfaces under cameras. One of these fails, for its size.
fn surface_view_jobs(rng: &mut Rng) -> Vec<(SurfaceBatch, MeshOptions)> {
    let [far, close, away] = [[1.0, -60.0, 30.0], [3.0, 0.0, 1.2], [0.0, 9.0, 0.0]].map(|eye| {
        let target = [0.0, if eye[1] > 0.0 { 20.0 } else { 3.0 }, 0.0];
        MeshOptions::tolerance(9.0).with_view(screen::Camera::looking(eye, target, 0.01).view())
    });
    let ring = shapes::Ring::new(rng, [2, 2], 0.3).batch();
    vec![
        (shapes::torus(), far),
        (ring.clone(), close.clone()),
        (ring.clone(), away),
        (SurfaceBatch::new(), close.clone()),
        (ring, close.with_max_vertices(20)),
    ]
}

/// A tessellator, and results that are kept with it.
type Kept = (Tessellator, Polylines<f32>, Polylines<f64>, Samples<f64>, Mesh);

/// `view_failures` of the jobs under a camera must fail.
fn assert_tessellator_forgets(new: impl Fn() -> Tessellator, view_failures: usize) {
    let rng = &mut Rng::with_seed(71);
    let mut all = curve_jobs(rng);
    all.push((mixed_paths(rng, 20), FlattenOptions::spacing(7.0)));
    let mut jobs: Vec<Job<Kept>> = Vec::new();
    for (index, (batch, options)) in all.into_iter().enumerate() {
        let options = options.with_parameters(index % 3 == 0).with_tangents(index % 4 == 2);
        jobs.push(Box::new(move |(tessellator, single, double, ..)| match index % 2 {
            0 => format!("{:?} {single:?}", tessellator.flatten_into(&batch, &options, single)),
            _ => format!("{:?} {double:?}", tessellator.flatten_into(&batch, &options, double)),
        }));
    }
    for (parameters, derivatives) in [
        (Parameters::Segments(300), false),
        (Parameters::Shared(&[0.3, 1.0, 0.1]), false),
        (Parameters::Pairs(&[(7, 0.5), (0, 0.25), (7, 0.0)]), true),
        (Parameters::Pairs(&[(0, 2.0)]), true),
    ] {
        let batch = curves(rng, 12, &[1, 5], 3);
        let options = EvaluateOptions::new(parameters).with_derivatives(derivatives);
        jobs.push(Box::new(move |(tessellator, _, _, samples, _)| {
            format!("{:?} {samples:?}", tessellator.evaluate_into(&batch, &options, samples))
        }));
    }
    for (batch, options) in [surface_jobs(rng), surface_view_jobs(rng)].concat() {
        jobs.push(Box::new(move |(tessellator, .., mesh)| {
            format!("{:?} {mesh:?}", tessellator.mesh_into(&batch, &options, mesh))
        }));
    }
    for (batch, options) in view_jobs(rng) {
        jobs.push(Box::new(move |(tessellator, _, double, ..)| {
            format!("{:?} {double:?}", tessellator.flatten_into(&batch, &options, double))
        }));
    }
    let spoil = |(tessellator, single, double, samples, mesh): &mut Kept| {
        tessellator.backends.cpu.fill_with_rubbish();
        single.points.fill(f32::NAN);
        samples.values.iter_mut().chain([&mut double.points]).for_each(|it| it.fill(f64::NAN));
        mesh.positions.fill([f64::NAN; 3]);
        mesh.normals.fill([f32::NAN; 3]);
        mesh.uvs.fill([f32::NAN; 2]);
        mesh.triangles.fill([u32::MAX; 3]);
    };
    let new = || (new(), Polylines::new(), Polylines::new(), Samples::new(), Mesh::new());
    assert_forgets(new, spoil, &jobs, 6 + view_failures);
}

#[test]
fn a_kept_tessellator_on_the_cpu_gives_the_bytes_of_a_new_one() {
    assert_tessellator_forgets(|| cpu(1), 9);
    assert_tessellator_forgets(|| cpu(3), 9);
}

#[test]
fn a_kept_tessellator_on_the_gpu_gives_the_bytes_of_a_new_one() {
    // Small buffers make jobs of several chunks, which can fail while one is in flight.
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 1 << 15, ..Default::default() };
    let (device, queue) = device(limits);
    assert_tessellator_forgets(|| Tessellator::with_device(&device, &queue).unwrap(), 2);
}

/// Submits what `record` adds to an encoder.
fn submit(
    (device, queue): &(wgpu::Device, wgpu::Queue),
    record: impl FnOnce(&mut wgpu::CommandEncoder),
) {
    let mut encoder = device.create_command_encoder(&Default::default());
    record(&mut encoder);
    queue.submit([encoder.finish()]);
}

/// Appends so many of the first words of each buffer.
fn show(
    mut text: String,
    gpu: &(wgpu::Device, wgpu::Queue),
    buffers: &[(&wgpu::Buffer, usize)],
) -> String {
    for (buffer, words) in buffers {
        write!(text, "{:?}", &download::<u32>(&gpu.0, &gpu.1, buffer)[..*words]).unwrap();
    }
    text
}

#[test]
fn a_kept_flattener_gives_the_bytes_of_a_new_one() {
    let (gpu, rng) = (&device(Default::default()), &mut Rng::with_seed(72));
    // Runs a frame until it fits, as a renderer does.
    let finish = |flattener: &mut GpuFlattener, prepared: Result<(), Error>, dimension: usize| {
        let mut run = || loop {
            submit(gpu, |encoder| flattener.record(encoder));
            let report = flattener.report()?;
            if !report.overflowed {
                return Ok(report);
            }
            flattener.reserve(report.vertex_count)?;
        };
        let report: Result<_, Error> = run();
        let [vertices, segments] =
            report.as_ref().map_or([0; 2], |it| [it.vertex_count, it.segment_count]);
        let buffers = [
            (flattener.vertices(), vertices * dimension),
            (flattener.indices(), 2 * segments),
            (flattener.offsets(), vertices - segments + 1),
            (flattener.indirect(), 13),
        ];
        show(format!("{:?}", prepared.and(report)), gpu, &buffers)
    };
    let zoom =
        |index: usize| Mat4::from_scale(Vec3::splat([1.0, 0.3][index / 10 % 2])).to_cols_array_2d();
    let mut jobs: Vec<Job<GpuFlattener>> = Vec::new();
    let (mut all, tight) = (curve_jobs(rng), FlattenOptions::tolerance(1e-3));
    all.extend(view_jobs(rng));
    // In fixed point, and past a budget under a transform and under a camera.
    all.push((curves(rng, 4, &[3], 2), tight.clone()));
    all.push((curves(rng, 30, &[1, 3], 2), tight.clone().with_budget(300)));
    all.push((curves(rng, 30, &[1, 3], 3), tight.with_view(cameras()[1].view()).with_budget(300)));
    for (index, (batch, options)) in all.into_iter().enumerate() {
        jobs.push(Box::new(move |flattener| {
            flattener.set_transform(zoom(index)).unwrap();
            let prepared = flattener.prepare(&batch, &options);
            finish(flattener, prepared, batch.dimension())
        }));
    }
    // The last curve in the caller's buffer is invalid.
    let words: Vec<f32> = (0..399).map(|_| 900.0 * rng.f32()).chain([f32::INFINITY]).collect();
    for (count, options) in [(50, FlattenOptions::tolerance(0.2)), (9, FlattenOptions::segments(3))]
    {
        let (buffer, layout) = (storage(&gpu.0, &words), CurveLayout::new(count, 3, 2));
        jobs.push(Box::new(move |flattener| {
            flattener.set_transform(zoom(0)).unwrap();
            let prepared = flattener.prepare_buffer(&buffer, &layout, &options);
            finish(flattener, prepared, 2)
        }));
    }
    assert_forgets(|| GpuFlattener::new(&gpu.0, &gpu.1).unwrap(), |_| {}, &jobs, 4);
}

#[test]
fn a_kept_mesher_gives_the_bytes_of_a_new_one() {
    let (gpu, rng) = (&device(Default::default()), &mut Rng::with_seed(73));
    let finish = |mesher: &GpuMesher, prepared: Result<(), Error>| {
        submit(gpu, |encoder| mesher.record(encoder));
        let report = mesher.report().unwrap();
        let drawn = usize::from(!report.overflowed);
        let buffers = [
            (mesher.vertices(), 8 * drawn * report.vertex_count),
            (mesher.indices(), 3 * drawn * report.triangle_count),
            (mesher.indirect(), 9),
        ];
        show(format!("{prepared:?} {report:?} {}", mesher.skipped_patches()), gpu, &buffers)
    };
    let mut all = [surface_jobs(rng), surface_view_jobs(rng)].concat();
    let view = screen::Camera::looking([3.0, 0.0, 1.2], [0.0, 3.0, 0.0], 0.01).view();
    let fine = MeshOptions::tolerance(0.5).with_view(view);
    all.push((shapes::torus(), fine.clone().with_budget(400)));
    let mut jobs: Vec<Job<GpuMesher>> = Vec::new();
    for (batch, options) in all {
        jobs.push(Box::new(move |mesher| {
            let prepared = mesher.prepare(&batch, &options);
            finish(mesher, prepared)
        }));
    }
    let ring = shapes::Ring::new(rng, [2, 2], 0.3);
    let buffer = storage(&gpu.0, ring.points.as_flattened());
    let layout = PatchLayout::new(ring.counts, &ring.indices).with_weights(true);
    jobs.push(Box::new(move |mesher| {
        let prepared = mesher.prepare_buffer(&buffer, &layout, &fine);
        finish(mesher, prepared)
    }));
    assert_forgets(|| GpuMesher::new(&gpu.0, &gpu.1).unwrap(), |_| {}, &jobs, 2);
}

#[test]
fn a_job_that_finds_no_memory_does_not_spoil_the_next() {
    let (gpu, rng) = (&device(Default::default()), &mut Rng::with_seed(74));
    let (small, large) = (curves(rng, 3, &[3], 2), curves(rng, 900, &[3], 2));
    let options = FlattenOptions::tolerance(0.1);
    let mut tessellator = Tessellator::with_device(&gpu.0, &gpu.1).unwrap();
    let mut flattener = GpuFlattener::new(&gpu.0, &gpu.1).unwrap();
    let mut mesher = GpuMesher::new(&gpu.0, &gpu.1).unwrap();
    let mut run = |batch: &Batch, segments: u64, no_memory: bool| {
        NO_MEMORY.set(no_memory);
        let polylines = tessellator.flatten(batch, &options);
        let prepared = flattener.prepare(batch, &options);
        let meshed = mesher.prepare(&shapes::can(), &MeshOptions::segments(segments));
        NO_MEMORY.set(false);
        assert_eq!([polylines.is_err(), prepared.is_err(), meshed.is_err()], [no_memory; 3]);
        submit(gpu, |encoder| flattener.record(encoder));
        submit(gpu, |encoder| mesher.record(encoder));
        let text = format!("{polylines:?} {:?}", flattener.report());
        show(text, gpu, &[(flattener.vertices(), 16), (mesher.vertices(), 16)])
    };
    let expected = run(&small, 2, false);
    run(&large, 50, true);
    assert!(run(&small, 2, false) == expected);
}
