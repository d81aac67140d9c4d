//! The CPU's kernels are right at every SIMD width that this machine can run.

use fastrand::Rng;
use fearless_simd::{Level, Simd, SimdBase, dispatch};

use super::engines::cpu;
use super::measure::{assert_closed, largest, points};
use super::oracle::{Bezier, batch_of, distance, mixed_paths, outlines, rows};
use super::shapes;
use super::within::{STRATEGIES, within};
use crate::{
    EvaluateOptions, FlattenOptions, MeshOptions, Parameters, Polylines, Strategy, Tessellator,
    verify, verify_mesh,
};

/// The levels of this machine, from the narrowest to the widest.
fn levels() -> Vec<Level> {
    let widest = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        widest.as_sse2().map(Level::Sse2),
        widest.as_sse4_2().map(Level::Sse4_2),
        widest.as_avx2().map(Level::Avx2),
        widest.as_avx512().map(Level::Avx512),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [Some(Level::baseline()), Some(widest)];
    levels.into_iter().flatten().collect()
}

fn at_each_level(test: impl Fn(&mut Tessellator, &mut Rng)) {
    for level in levels() {
        // The harness shows this if the test fails.
        println!("{level:?}");
        let mut tessellator = cpu(1);
        tessellator.backends.cpu.host.level = level;
        test(&mut tessellator, &mut Rng::with_seed(60));
    }
}

#[test]
fn the_levels_reach_from_the_narrowest_vectors_to_the_widest() {
    fn lanes<S: Simd>(_: S) -> usize {
        S::f32s::LEN
    }
    let width = |level: Level| dispatch!(level, simd => lanes(simd));
    let mut widths: Vec<_> = levels().into_iter().map(width).collect();
    widths.dedup();
    let all = std::iter::successors(Some(width(Level::baseline())), |lanes| Some(2 * lanes));
    assert_eq!(widths, all.take_while(|&lanes| lanes <= width(Level::new())).collect::<Vec<_>>());
}

#[test]
fn flattening_keeps_the_tolerance() {
    at_each_level(|tessellator, rng| {
        for (count, degree, dimension, rational) in [
            (37, 2, 2, false),
            (37, 3, 2, false),
            (5, 2, 2, true),
            (3, 9, 3, true),
            (1, 64, 2, false),
        ] {
            let curves: Vec<_> =
                (0..count).map(|_| Bezier::random(rng, degree, dimension, rational)).collect();
            for strategy in STRATEGIES {
                within::<f64>(tessellator, &curves, 0.03, strategy);
                within::<f32>(tessellator, &curves, 2.0, strategy);
            }
        }
    });
}

#[test]
fn every_way_of_placing_vertices_on_paths_passes_verification() {
    at_each_level(|tessellator, rng| {
        let cubics = batch_of(&[(); 33].map(|()| Bezier::random(rng, 3, 2, false)));
        let steps = [1, 15, 16, 33, 300].map(FlattenOptions::segments);
        let others = [
            FlattenOptions::spacing(9.0),
            FlattenOptions::tolerance(0.3),
            FlattenOptions::tolerance(0.05).with_strategy(Strategy::Fastest),
        ];
        for batch in
            [mixed_paths(rng, 40), cubics, outlines(rng, 2, 35, 12), outlines(rng, 3, 35, 2)]
        {
            for options in steps.iter().chain(&others).map(|it| it.clone().with_parameters(true)) {
                let mut single = Polylines::<f32>::new();
                tessellator.flatten_into(&batch, &options, &mut single).unwrap();
                let double = tessellator.flatten(&batch, &options).unwrap();
                for found in [verify(&batch, &single).unwrap(), verify(&batch, &double).unwrap()] {
                    assert!(found.passed(), "{options:?}: {found}");
                }
            }
        }
    });
}

#[test]
fn points_derivatives_and_lengths_agree_with_formulas() {
    at_each_level(|tessellator, rng| {
        let shared: Vec<f64> = (0..19).map(|_| rng.f64()).collect();
        for (dimension, derivatives) in [(1, false), (3, false), (5, false), (3, true)] {
            let curve = [Bezier::random(rng, 6, dimension, true)];
            let options = EvaluateOptions::new(Parameters::Shared(&shared));
            let samples =
                tessellator.evaluate(&batch_of(&curve), &options.with_derivatives(derivatives));
            let samples = samples.unwrap();
            for (point, &t) in rows(samples.points(), dimension).iter().zip(&shared) {
                assert!(distance(point, &curve[0].at(t)) < 1e-11);
            }
            for (first, &t) in
                rows(samples.derivatives().unwrap_or_default(), dimension).iter().zip(&shared)
            {
                assert!(distance(first, &curve[0].derivatives(t)[0]) < 1e-2);
            }
        }
        let arc = Bezier::plane(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]).weighted(&[1.0, 1.0, 2.0]);
        let length = tessellator.lengths(&batch_of(&[arc])).unwrap()[0];
        assert!((length - std::f64::consts::FRAC_PI_2).abs() < 1e-9);
    });
}

#[test]
fn meshes_are_closed_and_keep_the_tolerance() {
    at_each_level(|tessellator, rng| {
        let mesh = tessellator.mesh(&shapes::torus(), &MeshOptions::tolerance(0.01)).unwrap();
        assert_closed(&mesh, 1);
        assert!(largest(points(&mesh).map(shapes::from_torus)) <= 0.01);
        let mut batch = shapes::sphere();
        batch.push(shapes::random(rng, [4, 7], 0.2, 0.5));
        let mesh = tessellator.mesh(&batch, &MeshOptions::tolerance(0.003)).unwrap();
        let found = verify_mesh(&batch, &mesh).unwrap();
        assert!(found.passed(), "{found}");
    });
}

#[test]
fn grids_have_the_points_of_de_casteljaus_algorithm() {
    at_each_level(|tessellator, rng| {
        let patches = [[4, 4], [3, 3], [6, 9]].map(|counts| shapes::random(rng, counts, 0.2, 0.5));
        let (batch, t) = (patches.iter().cloned().collect(), [(); 11].map(|()| rng.f64()));
        let grid = tessellator.evaluate_grid(&batch, &crate::GridOptions::new(&t, &t)).unwrap();
        for (at, point) in grid.points().iter().enumerate() {
            assert!(distance(point, &patches[at / 121].eval(t[at / 11 % 11], t[at % 11])) < 1e-14);
        }
    });
}
