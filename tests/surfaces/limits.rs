//! What is refused, and what is left of it.

use casteljau::glam::DVec3;
use casteljau::{Backend, Error, Fault, MeshOptions, NurbsSurface, Patch, SurfaceBatch};

use crate::{BACKENDS, mesh, meshes, shapes, tessellator, try_mesh};

#[test]
fn tolerance_and_segments_must_be_positive() {
    let tolerances = [0.0, -1.0, f64::NAN, f64::INFINITY].map(MeshOptions::tolerance);
    for options in tolerances.into_iter().chain([MeshOptions::segments(0)]) {
        let refused = try_mesh(Backend::Cpu, &shapes::sphere(), &options);
        assert!(matches!(refused, Err(Error::Argument { .. })), "{refused:?}");
    }
}

#[test]
fn jobs_of_trillions_of_vertices_are_refused_before_they_take_memory() {
    let options = [
        MeshOptions::tolerance(1e-11),
        MeshOptions::segments(1 << 20),
        MeshOptions::segments(u64::MAX),
    ];
    for options in options {
        let refused = try_mesh(Backend::Cpu, &shapes::sphere(), &options);
        assert!(
            matches!(refused, Err(Error::TooManyVertices { limit: 500_000_000, .. })),
            "{refused:?}"
        );
    }
}

#[test]
fn limit_on_vertices_is_exact_and_leaves_an_empty_mesh() {
    let (batch, mut tessellator) = (shapes::torus(), tessellator(Backend::Cpu));
    for options in
        [MeshOptions::segments(9), MeshOptions::tolerance(0.01), MeshOptions::tolerance(2e-5)]
    {
        let mut mesh = tessellator.mesh(&batch, &options).unwrap();
        let limited = |limit: usize| options.clone().with_max_vertices(limit as u64);
        let count = mesh.vertex_count();
        tessellator.mesh_into(&batch, &limited(count), &mut mesh).unwrap();
        let refused = tessellator.mesh_into(&batch, &limited(count - 1), &mut mesh);
        assert!(matches!(refused, Err(Error::TooManyVertices { .. })));
        assert_eq!((mesh.vertex_count(), mesh.triangle_count()), (0, 0));
    }
}

#[test]
fn least_tolerance_that_a_refusal_names_works() {
    let strip = Patch::new([2, 2], &shapes::field([2, 2], |_, _| 1e3)).unwrap();
    let batch = SurfaceBatch::from_iter([strip]);
    for backend in BACKENDS {
        match try_mesh(backend, &batch, &MeshOptions::tolerance(1e-20)) {
            Err(Error::ToleranceTooSmall { least, .. }) => {
                assert_eq!(
                    mesh(backend, &batch, &MeshOptions::tolerance(least)).triangle_count(),
                    2
                );
            }
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn weights_past_what_parameters_resolve_are_refused_with_the_surface() {
    let mut batch = shapes::sphere();
    let points = shapes::field([3, 2], |i, _| (i % 2) as f64);
    batch.push(Patch::rational([3, 2], &points, &[1.0, 1.0, 1e40, 1e40, 1.0, 1.0]).unwrap());
    match try_mesh(Backend::Cpu, &batch, &MeshOptions::tolerance(0.01)) {
        Err(Error::Surface(error)) => assert_eq!((error.surface, error.fault), (1, Fault::Crowded)),
        other => panic!("{other:?}"),
    }
}

#[test]
fn weights_that_cancel_past_f32_are_refused_on_the_gpu_alone() {
    let weights = [1.0, -0.999_999, 1.0].map(|weight| [weight; 2]);
    // A higher arch would be so large that its sides count as meeting.
    let patch = Patch::rational(
        [3, 2],
        &shapes::field([3, 2], |i, _| 1e-3 * (i % 2) as f64),
        weights.as_flattened(),
    );
    let (batch, options) = (SurfaceBatch::from_iter([patch.unwrap()]), MeshOptions::segments(4));
    assert!(try_mesh(Backend::Gpu, &batch, &options).unwrap_err().to_string().contains("f32"));
    assert_eq!(mesh(Backend::Auto, &batch, &options).triangle_count(), 32);
}

#[test]
fn bad_nets_are_refused() {
    let square = shapes::field([2, 2], |_, _| 0.0);
    assert!(matches!(Patch::new([2, 3], &square), Err(Fault::NetSize { .. })));
    assert!(matches!(Patch::new([1, 1], &[DVec3::NAN]), Err(Fault::NotFinite(_))));
    assert!(matches!(Patch::new([1, 1], &[[0.0, 0.0]]), Err(Fault::MixedDimensions { .. })));
    assert_eq!(Patch::new([66, 2], &shapes::field([66, 2], |_, _| 0.0)), Err(Fault::Degree(65)));
    let dip = [1.0, 1.0, 1.0, 1.0, -4.0, 1.0, 1.0, 1.0, 1.0];
    assert_eq!(Patch::rational([3, 3], &shapes::field([3, 3], |_, _| 0.0), &dip), Err(Fault::Pole));
    let falling =
        NurbsSurface::new([2, 2], &square, [&[0.0, 0.0, 1.0, 1.0], &[0.0, 1.0, 0.5, 2.0]]);
    assert_eq!(falling, Err(Fault::FallingKnot(2)));
}

#[test]
fn points_curves_and_empty_batches_give_empty_meshes() {
    let line = [[0, 0, 0], [1, 2, 3]];
    let patches =
        [Patch::new([1, 1], &line[..1]), Patch::new([1, 2], &line), Patch::new([2, 1], &line)];
    for batch in [SurfaceBatch::new(), patches.into_iter().map(Result::unwrap).collect()] {
        for options in [MeshOptions::default(), MeshOptions::segments(3)] {
            for mesh in meshes(&batch, &options) {
                assert_eq!((mesh.vertex_count(), mesh.skipped_patches()), (0, batch.patch_count()));
            }
        }
    }
}
