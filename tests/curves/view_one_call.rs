//! Flattening under a camera in one call, and verifying that in pixels.

use casteljau::glam::DVec3;
use casteljau::{Batch, Error, FlattenOptions, Nurbs, Polylines, Tessellator, verify, wgpu};
use fastrand::Rng;

use crate::camera::{Camera, cameras, in_space};
use crate::engines::{cpu, device, gpu};
use crate::oracle::{Bezier, CUBIC, batch_of, mixed_paths, outlines, rows};

/// Holds the result against the oracle and the reference, which must find the same distance.
fn within(tessellator: &mut Tessellator, curves: &[Bezier], camera: &Camera, pixels: f64) -> usize {
    let (batch, options) = (batch_of(curves), FlattenOptions::tolerance(pixels));
    let polylines = tessellator.flatten(&batch, &options.with_view(camera.view())).unwrap();
    let lines: Vec<_> = polylines.iter().map(|line| rows(line.points, batch.dimension())).collect();
    let share = camera.assert_within(pixels, curves, &lines);
    for (line, curve) in lines.iter().zip(curves) {
        assert_eq!((line.first(), line.last()), (curve.points.first(), curve.points.last()));
    }
    let found = verify(&batch, &polylines).unwrap();
    assert!(found.passed(), "{found} under {camera:?}");
    assert!(
        (found.worst_deviation().unwrap() / pixels - share).abs() < 0.05,
        "{found}, not {share}"
    );
    polylines.segment_count()
}

#[test]
fn the_tolerance_holds_whatever_the_size_and_place_of_the_scene() {
    let (rng, mut gpu) = (&mut Rng::with_seed(100), gpu());
    let curves: Vec<_> =
        (0..18).map(|i| Bezier::random(rng, [3, 2, 1][i % 3], 3, i % 3 == 1)).collect();
    for camera in cameras() {
        let counts = [(1.0, 0.0), (1e-8, 0.0), (1e22, 0.0), (1.0, 1e9)].map(|(scale, offset)| {
            let moved: Vec<_> = curves.iter().map(|curve| curve.moved(scale, offset)).collect();
            within(&mut gpu, &moved, &camera.moved(scale, offset), 0.5)
        });
        assert!(
            counts.iter().all(|count| count.abs_diff(counts[0]) <= counts[0] / 20),
            "{counts:?}"
        );
    }
}

#[test]
fn high_degrees_and_ill_conditioned_weights_keep_the_tolerance() {
    let (rng, mut gpu) = (&mut Rng::with_seed(101), gpu());
    let mut curves: Vec<_> = (0..3).map(|_| Bezier::random(rng, 24, 3, false)).collect();
    curves.push(Bezier::random(rng, 2, 3, false).weighted(&[1.0, -0.5, 1.0]));
    curves.push(Bezier::random(rng, 2, 3, false).weighted(&[1.0, 500.0, 1.0]));
    for camera in cameras() {
        within(&mut gpu, &curves, &camera, 0.5);
    }
}

#[test]
fn a_spline_circle_around_the_eye_is_half_a_pixel_from_its_circle_by_default() {
    let corners = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
    let points = corners.map(|corner| corner.map(|x| 50.0 * f64::from(x)));
    let weights: Vec<_> = (0..9).map(|i| [1.0, 0.5_f64.sqrt()][i % 2]).collect();
    let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from);
    let mut batch = Batch::new(2).unwrap();
    batch.push_nurbs(&Nurbs::rational(&points, &weights, &knots).unwrap()).unwrap();
    // What is in view lies on the first quarter, and the rest beside and behind the eye.
    let camera = Camera::looking([28.0, 28.0, 3.0], [35.0, 35.0, 0.0], 0.01);
    let polylines =
        gpu().flatten(&batch, &FlattenOptions::default().with_view(camera.view())).unwrap();
    assert_eq!((polylines.len(), polylines.tolerance()), (1, Some(0.5)));
    let quarter = Bezier::plane(&points[..3]).weighted(&weights[..3]);
    assert!(camera.assert_within(0.5, &[quarter], &[rows(polylines.points(), 2)]) > 0.5);
    assert!(verify(&batch, &polylines).unwrap().passed());
}

#[test]
fn a_job_past_the_devices_buffers_is_cut_up_and_gives_the_same_polylines() {
    let batch = mixed_paths(&mut Rng::with_seed(102), 300);
    let options = FlattenOptions::tolerance(0.2).with_view(cameras()[0].view());
    let expected = gpu().flatten(&batch, &options).unwrap();
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 1 << 15, ..Default::default() };
    let (device, queue) = device(limits);
    let (mut small, mut points) = (Tessellator::with_device(&device, &queue).unwrap(), Vec::new());
    let take = |chunk: &mut Polylines| {
        points.extend_from_slice(chunk.points());
        verify(&batch, chunk).map(|found| assert!(found.passed(), "{found}"))
    };
    small.flatten_chunks(&batch, &options, take).unwrap();
    assert!(points.len() > 1 << 14 && points == expected.points());
}

#[test]
fn a_streamed_job_hands_whole_paths_on_once_they_have_many_vertices() {
    let batch = outlines(&mut Rng::with_seed(104), 3, 180, 0);
    let camera = Camera::looking([0.0, 0.0, 500.0], [0.0; 3], 1.0);
    let options = FlattenOptions::tolerance(0.01).with_view(camera.view());
    let expected = gpu().flatten(&batch, &options).unwrap();
    // The curves fit these buffers, and their vertices do not.
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 1 << 15, ..Default::default() };
    let (device, queue) = device(limits);
    let (mut small, mut parts) = (Tessellator::with_device(&device, &queue).unwrap(), Vec::new());
    let take = |part: &mut Polylines| {
        parts.push(part.clone());
        Ok::<_, Error>(())
    };
    small.flatten_chunks(&batch, &options, take).unwrap();
    assert!(parts.len() > 1, "{} vertices", expected.vertex_count());
    assert!(parts.iter().flatten().eq(expected.iter()));
}

#[test]
fn verification_measures_in_pixels_and_only_what_is_in_view() {
    // A parabola is half its middle control point's height from its chord, and a unit is 10 pixels.
    let arch = |height: f64| batch_of(&[Bezier::plane(&[[0.0, 0.0], [5.0, height], [10.0, 0.0]])]);
    let above = |x: f64| {
        let camera = Camera::looking([x, 0.0, 5.0], [x, 0.0, 0.0], 1.0);
        Camera { depths: [1.0, 9.0], zoom: Some(10.0), ..camera }
    };
    let mut gpu = gpu();
    let mut chord = |camera: Camera| {
        gpu.flatten(&arch(0.1), &FlattenOptions::tolerance(1.0).with_view(camera.view())).unwrap()
    };
    // The second camera's picture ends a little past the middle of the arch.
    for polylines in [chord(above(0.0)), chord(above(-83.0))] {
        assert_eq!(polylines.segment_count(), 1);
        for (height, passes) in [(0.1, true), (0.199, true), (0.201, false)] {
            let found = verify(&arch(height), &polylines).unwrap();
            assert_eq!(found.passed(), passes, "{found}");
            assert!((found.worst_deviation().unwrap() / height - 5.0).abs() < 0.03, "{found}");
        }
    }
    assert!(verify(&arch(9.0), &chord(above(500.0))).unwrap().passed());
}

#[test]
fn verification_catches_a_wrong_vertex() {
    let (rng, camera) = (&mut Rng::with_seed(103), cameras()[0]);
    let batch = batch_of(&[(); 20].map(|()| Bezier::random(rng, 3, 3, false)));
    let polylines =
        gpu().flatten(&batch, &FlattenOptions::default().with_view(camera.view())).unwrap();
    for shift in [1e-2, f64::NAN, f64::INFINITY] {
        let mut wrong = polylines.clone();
        wrong.points_mut()[rng.usize(..polylines.points().len())] += shift;
        assert!(!verify(&batch, &wrong).unwrap().passed(), "{shift}");
    }
}

#[test]
fn a_point_at_the_eye_is_out_of_view_however_near_the_near_plane_is() {
    let conic = Bezier::plane(&[[-1.0, 0.0], [0.0, 1.0], [1.0, 0.0]]).weighted(&[1.0, 1e6, 1.0]);
    let batch = batch_of(&[conic, Bezier::plane(&[[0.0; 2]; 4])]);
    let view = Camera::looking([0.0; 3], [1.0, 0.3, 0.0], 1e-6).view();
    let polylines = gpu().flatten(&batch, &FlattenOptions::default().with_view(view)).unwrap();
    let found = verify(&batch, &polylines).unwrap();
    assert!(found.passed(), "{found}");
}

#[test]
fn an_unprovable_tolerance_is_refused_with_one_that_works() {
    let (curves, mut gpu) = ([Bezier::plane(&CUBIC)], gpu());
    let target = in_space(&curves[0].at(0.25));
    let camera = Camera::looking(target + 0.1 * DVec3::Z, target, 0.01);
    let options = FlattenOptions::tolerance(1e-7).with_view(camera.view());
    match gpu.flatten(&batch_of(&curves), &options) {
        Err(Error::ToleranceTooSmall { least, .. }) if least < 0.1 => {
            within(&mut gpu, &curves, &camera, least);
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn what_cannot_be_done_under_a_view_is_refused() {
    let (batch, view) = (batch_of(&[Bezier::plane(&CUBIC)]), cameras()[0].view());
    let (options, mut gpu) = (FlattenOptions::tolerance(0.001).with_view(view), gpu());
    for result in [
        cpu(1).flatten(&batch, &options),
        gpu.flatten(&batch, &options.clone().with_tangents(true)),
        gpu.flatten(&batch, &FlattenOptions::spacing(1.0).with_view(view)),
        gpu.flatten(&Batch::new(4).unwrap(), &options),
    ] {
        assert!(matches!(result, Err(Error::Argument { name: "view", .. })), "{result:?}");
    }
    let limited = gpu.flatten(&batch, &options.clone().with_max_vertices(10));
    assert!(matches!(limited, Err(Error::TooManyVertices { limit: 10, .. })), "{limited:?}");
    assert_eq!(gpu.flatten(&Batch::new(2).unwrap(), &options).unwrap().len(), 0);
}
