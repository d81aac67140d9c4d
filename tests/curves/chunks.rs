//! The same bytes however a job is cut up, and no memory taken once warm.

use casteljau::{
    Batch, Error, EvaluateOptions, FlattenOptions, Parameters, Polylines, Strategy, Tessellator,
    verify, wgpu,
};
use fastrand::Rng;

use crate::engines::{both, cpu, device, gpu};
use crate::oracle::{Bezier, CUBIC, batch_of, mixed_paths};

fn modes() -> [FlattenOptions; 4] {
    let fastest = FlattenOptions::tolerance(0.1).with_strategy(Strategy::Fastest);
    [
        FlattenOptions::segments(9),
        FlattenOptions::tolerance(0.1),
        fastest,
        FlattenOptions::spacing(20.0),
    ]
}

fn bytes(
    tessellator: &mut Tessellator,
    batch: &Batch,
    options: &FlattenOptions,
) -> (Vec<u64>, Vec<usize>) {
    let polylines = tessellator.flatten(batch, options).unwrap();
    (polylines.points().iter().map(|x| x.to_bits()).collect(), polylines.offsets().to_vec())
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let batch = mixed_paths(&mut Rng::with_seed(13), 2000);
    for options in modes() {
        let expected = bytes(&mut cpu(1), &batch, &options);
        assert!(
            [2, 5]
                .into_iter()
                .all(|threads| bytes(&mut cpu(threads), &batch, &options) == expected)
        );
    }
}

#[test]
fn a_device_with_tiny_limits_gives_the_same_bytes() {
    let limits = wgpu::Limits {
        max_storage_buffer_binding_size: 2048,
        max_buffer_size: 4096,
        max_compute_workgroups_per_dimension: 3,
        ..Default::default()
    };
    let (device, queue) = device(limits);
    let (mut tiny, mut roomy) = (Tessellator::with_device(&device, &queue).unwrap(), gpu());
    let batch = mixed_paths(&mut Rng::with_seed(14), 30);
    for options in modes() {
        assert!(
            bytes(&mut tiny, &batch, &options) == bytes(&mut roomy, &batch, &options),
            "{options:?}"
        );
    }
    // One curve's vertices alone are past a buffer.
    let one = batch_of(&[Bezier::plane(&CUBIC)]);
    assert!(
        bytes(&mut tiny, &one, &FlattenOptions::segments(5000))
            == bytes(&mut roomy, &one, &FlattenOptions::segments(5000))
    );
    let wide = batch_of(&[Bezier::random(&mut Rng::with_seed(15), 3, 16, false)]);
    assert!(bytes(&mut tiny, &wide, &modes()[1]) == bytes(&mut roomy, &wide, &modes()[1]));
    let shared: Vec<f64> = (0..400).map(|i| f64::from(i) / 400.0).collect();
    let options = EvaluateOptions::new(Parameters::Shared(&shared)).with_derivatives(true);
    let [a, b] =
        [tiny, roomy].map(|mut tessellator| tessellator.evaluate(&wide, &options).unwrap());
    assert!((a.points(), a.second_derivatives()) == (b.points(), b.second_derivatives()));
}

#[test]
fn chunks_join_to_the_whole() {
    let batch = mixed_paths(&mut Rng::with_seed(16), 3500);
    for (name, mut tessellator) in both() {
        for options in [
            FlattenOptions::segments(150),
            FlattenOptions::tolerance(0.003).with_strategy(Strategy::Fastest).with_parameters(true),
        ] {
            let whole = tessellator.flatten(&batch, &options).unwrap();
            let (mut chunks, mut next) = (0, 0);
            let take = |chunk: &mut Polylines| {
                for polyline in chunk.iter() {
                    assert!(Some(polyline) == whole.get(next), "{name}: path {next}");
                    next += 1;
                }
                assert!(chunk.vertex_count() < 1_600_000 && verify(&batch, chunk)?.passed());
                chunks += 1;
                Ok::<_, Error>(())
            };
            tessellator.flatten_chunks(&batch, &options, take).unwrap();
            assert!(next == whole.len() && chunks > 1, "{name}: {chunks} chunks");
        }
    }
}

#[test]
fn an_empty_batch_gives_an_empty_result() {
    let batch = Batch::new(3).unwrap();
    for (_, mut tessellator) in both() {
        for options in modes().into_iter().chain([FlattenOptions::default()]) {
            let polylines = tessellator.flatten(&batch, &options.with_tangents(true)).unwrap();
            assert_eq!(
                (polylines.len(), polylines.offsets(), polylines.tangents()),
                (0, &[0][..], Some(&[][..]))
            );
            assert!(casteljau::verify(&batch, &polylines).unwrap().passed());
        }
    }
}

#[test]
fn the_cpu_allocates_nothing_for_a_warm_result() {
    let (batch, mut tessellator) = (mixed_paths(&mut Rng::with_seed(17), 500), cpu(1));
    for options in &modes()[..3] {
        let mut polylines = Polylines::<f32>::new();
        let mut allocations = || {
            allocation_counter::measure(|| {
                tessellator.flatten_into(&batch, options, &mut polylines).unwrap()
            })
            .count_total
        };
        assert!(allocations() > 0);
        assert_eq!(allocations(), 0, "{options:?}");
    }
}

#[test]
fn opengl_keeps_the_tolerance_where_curves_share_tiles_and_segments_are_refined() {
    let options = casteljau::TessellatorOptions::default()
        .with_adapter(if cfg!(target_os = "linux") { "gl" } else { "" });
    let mut tessellator = Tessellator::with_options(&options)
        .expect("no OpenGL adapter: on Debian `apt install libegl1 libegl-mesa0 libgl1-mesa-dri`");
    let mut rng = Rng::with_seed(30);
    let curves: Vec<_> = (0..60).map(|i| Bezier::random(&mut rng, 3, 2, i % 2 == 0)).collect();
    let collinear: Vec<_> = (0..60).map(|_| Bezier::random(&mut rng, 4, 1, false)).collect();
    for strategy in crate::within::STRATEGIES {
        for curves in [&curves, &collinear] {
            crate::within::within::<f64>(&mut tessellator, curves, 0.05, strategy);
        }
    }
}
