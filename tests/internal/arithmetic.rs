//! The tolerance and the rounding bounds hold when the shaders compute as badly as WGSL allows.

use fastrand::Rng;

use super::camera::{Camera, in_space};
use super::engines::gpu;
use super::modes::ROUNDING;
use super::oracle::{Bezier, batch_of};
use super::renderer::{Frame, in_f32};
use super::within::{STRATEGIES, within};
use super::worst_case::{Direction, rewrite};
use super::{one_shader, screen, shapes};
use crate::geometry::rounding::{F32_FRACTION, UNIT_F32};
use crate::{FlattenOptions, MeshOptions, Strategy, SurfaceBatch, verify, verify_mesh};

const DIRECTIONS: [Direction; 2] = [Direction::AwayFromZero, Direction::TowardsZero];

#[test]
fn the_rewritten_operations_err_as_far_as_they_may_and_keep_exact_results() {
    const SHADER: &str = "
        @group(0) @binding(0) var<storage, read_write> v: array<f32>;
        @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) id: vec3u) {
            let i = 5u * id.x;
            let a = v[i];
            let b = v[i + 1u];
            v[i] += b;
            v[i + 1u] = (vec2(a, b) - b).x;
            v[i + 2u] = a * b;
            v[i + 3u] = a / b;
            v[i + 4u] = sqrt(abs(a));
        }";
    let mut rng = Rng::with_seed(40);
    let mut inputs: Vec<f32> = (0..1000).map(|_| 200.0 * rng.f32() - 100.0).collect();
    inputs[..2].copy_from_slice(&[3.0, 0.25]);
    for (direction, sign) in DIRECTIONS.into_iter().zip([1.0, -1.0]) {
        let results = one_shader::run(rewrite(SHADER, direction), &inputs, 200);
        let mut mean_ulps = [0.0; 5];
        for (given, found) in inputs.chunks(5).zip(results.chunks(5)) {
            let (a, b) = (f64::from(given[0]), f64::from(given[1]));
            for (i, exact) in [a + b, a - b, a * b, a / b, a.abs().sqrt()].into_iter().enumerate() {
                let ulp = 2f64.powi(exact.abs().log2().floor() as i32 - 23);
                let ulps = sign * (f64::from(found[i]).abs() - exact.abs()) / ulp;
                assert!(i > 2 || (0.0..1.0).contains(&ulps), "operation {i} of {a}, {b}: {ulps}");
                mean_ulps[i] += ulps / 200.0;
            }
        }
        assert!(mean_ulps[2] > 0.4 && mean_ulps[3] > 1.5 && mean_ulps[4] < -3.5, "{mean_ulps:?}");
    }
}

#[test]
fn curves_keep_their_bounds_at_the_least_tolerance_that_needs_no_subdivision() {
    let mut rng = Rng::with_seed(41);
    let cubics = [Bezier::random(&mut rng, 3, 2, false)];
    let sample = |mut gpu: crate::Tessellator| {
        gpu.flatten(&batch_of(&cubics), &FlattenOptions::segments(99)).unwrap().points().to_vec()
    };
    let usual = sample(gpu());
    for direction in DIRECTIONS {
        ROUNDING.set(Some(direction));
        assert!(sample(gpu()) != usual, "the mode has no effect");
        let mut gpu = gpu();
        for (degree, dimension, rational) in [(3, 2, false), (2, 2, true), (6, 3, true)] {
            let curves = [(); 8].map(|()| Bezier::random(&mut rng, degree, dimension, rational));
            let batch = batch_of(&curves);
            let least = 1.01 * batch.rounding_bound() * UNIT_F32 / F32_FRACTION;
            for strategy in STRATEGIES {
                within::<f64>(&mut gpu, &curves, least, strategy);
            }
            let steps = gpu.flatten(&batch, &FlattenOptions::segments(999)).unwrap();
            let found = verify(&batch, &steps).unwrap();
            assert!(found.passed(), "{direction:?}: {found}");
        }
    }
}

#[test]
fn squeezed_curves_keep_a_tolerance_that_is_finer_than_their_rounding() {
    let mut rng = Rng::with_seed(44);
    for direction in DIRECTIONS {
        ROUNDING.set(Some(direction));
        let curves =
            [1e-4, 1e-3, 0.01].map(|it| Bezier::random(&mut rng, 3, 2, false).flattened(it));
        let tolerance = batch_of(&curves).rounding_bound() * UNIT_F32 / 4.0;
        within::<f64>(&mut gpu(), &curves, tolerance, Strategy::Fewest);
    }
}

#[test]
fn a_frame_keeps_a_tolerance_of_which_rounding_may_take_nearly_half() {
    let mut rng = Rng::with_seed(42);
    for direction in DIRECTIONS {
        ROUNDING.set(Some(direction));
        let mut frame = Frame::new();
        // Far from zero, storing a vertex is the largest error, and its bound has the least slack.
        let curves =
            [(); 12].map(|()| in_f32(Bezier::random(&mut rng, 2, 2, true).moved(0.1, 65_600.0)));
        for strategy in STRATEGIES {
            let options = FlattenOptions::tolerance(0.025).with_strategy(strategy);
            frame.flattener.prepare(&batch_of(&curves), &options).unwrap();
            frame.flattener.reserve(5000).unwrap();
            let report = frame.run();
            assert!(report.is_ok(), "{report:?}");
            for (curve, polyline) in curves.iter().zip(frame.polylines(&report, 2)) {
                let distance = curve.distance_from(&polyline, 1e-5);
                assert!(distance <= 0.025 + 1e-5, "{direction:?}, {strategy:?}: {distance}");
            }
        }
    }
}

#[test]
fn a_frame_under_a_close_camera_keeps_a_tolerance_of_which_rounding_takes_much() {
    let mut rng = Rng::with_seed(44);
    for direction in DIRECTIONS {
        ROUNDING.set(Some(direction));
        let mut frame = Frame::new();
        for _ in 0..6 {
            // A pixel there is 1.1e-3 long, and a vertex is stored to about 1e-5.
            let curves = [in_f32(Bezier::random(&mut rng, 2, 3, true))];
            let target = in_space(&curves[0].at(0.5));
            let camera = Camera::looking(target + glam::DVec3::X, target, 0.95);
            let options = FlattenOptions::tolerance(0.15).with_view(camera.view());
            frame.flattener.prepare(&batch_of(&curves), &options).unwrap();
            let report = frame.run_to_fit();
            assert!(report.is_ok(), "{direction:?}: {report:?}");
            assert!(camera.assert_within(0.15, &curves, &frame.polylines(&report, 3)) > 0.0);
        }
    }
}

#[test]
fn meshes_keep_their_bounds() {
    let mut rng = Rng::with_seed(43);
    for direction in DIRECTIONS {
        ROUNDING.set(Some(direction));
        let (mut gpu, mut batch) = (gpu(), shapes::sphere());
        batch.append(&SurfaceBatch::from_iter([shapes::random(&mut rng, [4, 4], 0.2, 0.0)]));
        let mesh = gpu.mesh(&batch, &MeshOptions::tolerance(2e-3)).unwrap();
        let found = verify_mesh(&batch, &mesh).unwrap();
        assert!(found.passed(), "{direction:?}: {found}");
    }
}

#[test]
fn a_mesh_under_a_close_camera_keeps_its_tolerance() {
    let mut rng = Rng::with_seed(45);
    for direction in DIRECTIONS {
        ROUNDING.set(Some(direction));
        let (mut gpu, batch) = (gpu(), shapes::Ring::new(&mut rng, [2, 1], 0.3).batch());
        let target = glam::DVec3::from(batch.patches().next().unwrap().eval(0.3, 0.6));
        for distance in [2.0, 0.01] {
            let eye = target + distance * glam::DVec3::ONE;
            let camera = screen::Camera::looking(eye.into(), target.into(), 1e-3);
            let options = MeshOptions::tolerance(0.5).with_view(camera.view());
            let drawn = screen::Drawn::of_mesh(&gpu.mesh(&batch, &options).unwrap());
            assert!((0.01..=0.5).contains(&drawn.error(&batch, &camera)), "{direction:?}");
            drawn.assert_no_crack(&camera);
        }
    }
}
