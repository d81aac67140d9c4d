//! The calls that end in `_async`, outside a browser.

use std::time::Duration;

use casteljau::{
    Backend, Error, EvaluateOptions, FlattenOptions, Parameters, Polylines, Rates, Samples,
    Tessellator, TessellatorOptions, verify, verify_samples,
};
use fastrand::Rng;

use crate::camera::Camera;
use crate::engines::{both, cpu, gpu};
use crate::executor::{at_each_wait, dropped_after, elsewhere};
use crate::oracle::mixed_paths;

fn modes() -> [FlattenOptions; 3] {
    let camera = Camera::looking([50.0, -80.0, 90.0], [50.0, 50.0, 0.0], 1.0);
    let viewed = FlattenOptions::tolerance(0.5).with_view(camera.view());
    let with_parameters = FlattenOptions::tolerance(0.1).with_parameters(true);
    [FlattenOptions::segments(9), with_parameters, viewed]
}

fn assert_same(a: &Polylines, b: &Polylines) {
    assert!(a.vertex_count() > 0 && a.points() == b.points() && a.offsets() == b.offsets());
}

#[test]
fn futures_give_on_any_thread_what_the_blocking_calls_give() {
    let batch = mixed_paths(&mut Rng::with_seed(71), 40);
    for (name, mut tessellator) in both() {
        for options in &modes()[..if name == "gpu" { 3 } else { 2 }] {
            let awaited = elsewhere(tessellator.flatten_async(&batch, options)).unwrap();
            assert!(verify(&batch, &awaited).unwrap().passed(), "{name}, {options:?}");
            assert_same(&awaited, &tessellator.flatten(&batch, options).unwrap());

            let mut points = Vec::new();
            elsewhere(tessellator.flatten_chunks_async(&batch, options, |part: &mut Polylines| {
                points.extend_from_slice(part.points());
                Ok::<(), Error>(())
            }))
            .unwrap();
            assert!(points == awaited.points(), "{name}, {options:?}");
        }
        let parameters = Parameters::Shared(&[0.0, 0.3, 1.0]);
        let options = EvaluateOptions::new(parameters);
        let awaited = elsewhere(tessellator.evaluate_async(&batch, &options)).unwrap();
        assert!(verify_samples(&batch, parameters, &awaited).unwrap().passed(), "{name}");
        assert!(awaited.points() == tessellator.evaluate(&batch, &options).unwrap().points());
    }
}

#[test]
fn a_device_is_found_opened_and_measured_by_futures() {
    let options = TessellatorOptions::default().with_backend(Backend::Gpu);
    let adapters = elsewhere(casteljau::adapters_async());
    assert!(!adapters.is_empty() && adapters == casteljau::adapters());
    let opened = elsewhere(Tessellator::with_options_async(&options)).unwrap();
    assert!(opened.adapter().is_some() && opened.adapter() == gpu().adapter());

    let absent = options.with_adapter("no adapter has this name");
    let refusal = Tessellator::with_options(&absent).unwrap_err().to_string();
    assert_eq!(
        elsewhere(Tessellator::with_options_async(&absent)).unwrap_err().to_string(),
        refusal
    );
    let measured = elsewhere(Rates::measure_async(&absent, Duration::from_secs(1)));
    assert_eq!(measured.unwrap_err().to_string(), refusal);
}

#[test]
fn a_future_on_the_cpu_never_waits() {
    let (batch, options) =
        (mixed_paths(&mut Rng::with_seed(72), 2000), FlattenOptions::segments(50));
    let polylines = dropped_after(0, cpu(2).flatten_async(&batch, &options)).unwrap().unwrap();
    assert_same(&polylines, &cpu(1).flatten(&batch, &options).unwrap());
}

#[test]
fn a_dropped_flattening_leaves_no_result_and_a_working_tessellator() {
    let rng = &mut Rng::with_seed(73);
    let (dropped, next, mut tessellator) = (mixed_paths(rng, 500), mixed_paths(rng, 20), gpu());
    for options in modes() {
        let expected = tessellator.flatten(&next, &options).unwrap();
        at_each_wait(|waits| {
            let mut polylines = expected.clone();
            let job = tessellator.flatten_into_async(&dropped, &options, &mut polylines);
            let is_dropped = dropped_after(waits, job).map(Result::unwrap).is_none();
            assert_eq!(polylines.len(), if is_dropped { 0 } else { 500 }, "{options:?}");
            assert_eq!(polylines.points().is_empty(), is_dropped, "{options:?}");
            assert_same(&tessellator.flatten(&next, &options).unwrap(), &expected);
            is_dropped
        });
    }
}

#[test]
fn a_dropped_evaluation_leaves_no_result_and_a_working_tessellator() {
    let rng = &mut Rng::with_seed(74);
    let (dropped, next, mut tessellator) = (mixed_paths(rng, 500), mixed_paths(rng, 20), gpu());
    let options = EvaluateOptions::new(Parameters::Shared(&[0.1, 0.5, 0.7]));
    let expected: Samples = tessellator.evaluate(&next, &options).unwrap();
    at_each_wait(|waits| {
        let mut samples = expected.clone();
        let job = tessellator.evaluate_into_async(&dropped, &options, &mut samples);
        let is_dropped = dropped_after(waits, job).map(Result::unwrap).is_none();
        assert_eq!(samples.len(), if is_dropped { 0 } else { 3 * dropped.curve_count() });
        assert!(tessellator.evaluate(&next, &options).unwrap().points() == expected.points());
        is_dropped
    });
}
