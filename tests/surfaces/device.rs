//! On the caller's device: its limits, and its frame.

use casteljau::glam::{DVec3, Vec3};
use casteljau::{Backend, Error, GpuMesher, MeshOptions, SurfaceBatch, Tessellator, wgpu};

use crate::engines::{device, download};
use crate::measure::{largest, topology};
use crate::{assert_same, mesh, shapes};

fn tiny() -> wgpu::Limits {
    wgpu::Limits {
        max_storage_buffer_binding_size: 1024,
        max_compute_workgroups_per_dimension: 2,
        ..Default::default()
    }
}

/// Records the mesher's work, and reads its vertices, indices and draw arguments.
fn run(mesher: &GpuMesher, (device, queue): &(wgpu::Device, wgpu::Queue)) -> [Vec<u32>; 3] {
    let mut encoder = device.create_command_encoder(&Default::default());
    mesher.record(&mut encoder);
    queue.submit([encoder.finish()]);
    [mesher.vertices(), mesher.indices(), mesher.indirect()].map(|it| download(device, queue, it))
}

#[test]
fn device_with_tiny_limits_gives_the_same_bytes() {
    let mut batch = shapes::sphere();
    batch.append(&shapes::can());
    batch.push(shapes::saddle());
    let (device, queue) = device(tiny());
    let mut small = Tessellator::with_device(&device, &queue).unwrap();
    let saddle = SurfaceBatch::from_iter([shapes::saddle()]);
    let jobs = [
        (&batch, MeshOptions::tolerance(0.01)),
        (&batch, MeshOptions::segments(1)),
        (&saddle, MeshOptions::segments(40)),
    ];
    for (batch, options) in jobs {
        assert_same(&small.mesh(batch, &options).unwrap(), &mesh(Backend::Gpu, batch, &options));
    }
}

#[test]
fn both_back_ends_join_equal_steps_alike() {
    let [cpu, gpu] = crate::meshes(&shapes::can(), &MeshOptions::segments(91));
    assert!(cpu.triangles() == gpu.triangles());
}

#[test]
fn frame_holds_a_closed_mesh_within_the_tolerance_each_time_it_is_prepared() {
    let gpu = device(wgpu::Limits::default());
    let mut mesher = GpuMesher::new(&gpu.0, &gpu.1).unwrap();
    let centre = DVec3::new(5.0, -7.0, 100.0);
    for (radius, tolerance) in [(1.0, 0.05), (3.0, 0.002), (0.5, 0.01)] {
        mesher
            .prepare(&shapes::sphere_at(centre, radius), &MeshOptions::tolerance(tolerance))
            .unwrap();
        let [vertices, indices, draws] = run(&mesher, &gpu);
        let count = 3 * mesher.triangle_count();
        assert_eq!(draws[..9], [count as u32, 1, 0, 0, 0, count as u32, 1, 0, 0]);
        let vector = |at: usize| Vec3::from_slice(bytemuck::cast_slice(&vertices[at..])).as_dvec3();
        let corners = indices[..count].as_chunks::<3>().0.iter();
        let triangles = corners.map(|corners| corners.map(|at| vector(8 * at as usize) - centre));
        let found = topology(triangles.clone());
        assert_eq!((found.rim.len(), found.euler), (0, 2));
        let sags = triangles.map(|[a, b, c]| radius - a.dot((b - a).cross(c - a).normalize()));
        assert!(largest(sags) <= tolerance);
        let astray = |at: usize| vector(8 * at + 3).distance((vector(8 * at) - centre) / radius);
        assert!(largest((0..mesher.vertex_count()).map(astray)) < 5e-3);
    }
}

#[test]
fn frame_refuses_what_f32_or_its_buffers_cannot_hold_and_then_draws_nothing() {
    let gpu = device(tiny());
    let mut mesher = GpuMesher::new(&gpu.0, &gpu.1).unwrap();
    let saddle = SurfaceBatch::from_iter([shapes::saddle()]);
    let mut refusal = |batch: &SurfaceBatch, options| {
        mesher.prepare(&saddle, &MeshOptions::segments(2)).unwrap();
        assert_eq!(run(&mesher, &gpu)[2][0], 24);
        let error = mesher.prepare(batch, &options).unwrap_err();
        assert_eq!((run(&mesher, &gpu)[2][0], mesher.triangle_count()), (0, 0));
        error
    };
    let far = shapes::sphere_at(DVec3::splat(1e9), 1.0);
    assert!(matches!(refusal(&far, MeshOptions::tolerance(0.1)), Error::ToleranceTooSmall { .. }));
    assert!(matches!(
        refusal(&saddle, MeshOptions::segments(9)),
        Error::TooManyVertices { limit: 32, .. }
    ));
    let huge = shapes::sphere_at(DVec3::ZERO, 1e50);
    assert!(refusal(&huge, MeshOptions::segments(1)).to_string().contains("f32"));
}
