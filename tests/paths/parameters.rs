//! Evaluating paths at their own parameter, on both back ends.

use casteljau::{Batch, Error, EvaluateOptions, FlattenOptions, Nurbs, Parameters, verify_samples};
use fastrand::Rng;

use crate::basis::{Spline, assert_near, batch_of_splines, bits};
use crate::engines::{both, cpu};
use crate::oracle::{Bezier, batch_of, mixed_paths};

#[test]
fn the_parameters_of_flatten_lead_back_to_its_points() {
    let mut rng = Rng::with_seed(3);
    let mut batch = mixed_paths(&mut rng, 10);
    for degree in 1..6 {
        batch.push_nurbs(&Spline::random(&mut rng, degree, 2, degree % 2 == 0).nurbs()).unwrap();
    }
    // It jumps at 1, so two paths have that parameter.
    let jump = Nurbs::new(&[(0, 0), (1, 0), (5, 5), (6, 5)], &[0.0, 0.0, 1.0, 1.0, 2.0, 2.0]);
    batch.push_nurbs(&jump.unwrap()).unwrap();
    for ((name, mut tessellator), limit) in both().into_iter().zip([1e-11, 1e-3]) {
        for options in [
            FlattenOptions::tolerance(0.2),
            FlattenOptions::segments(3),
            FlattenOptions::spacing(9.0),
        ] {
            let lines = tessellator.flatten(&batch, &options.with_parameters(true)).unwrap();
            let pairs: Vec<_> = (lines.iter())
                .flat_map(|line| line.parameters.unwrap().iter().map(move |&u| (line.path, u)))
                .collect();
            let parameters = Parameters::PathPairs(&pairs);
            let samples = tessellator.evaluate(&batch, &EvaluateOptions::new(parameters)).unwrap();
            assert_eq!(samples.len(), lines.vertex_count());
            let points: Vec<_> = samples.iter().zip(lines.points().chunks(2)).collect();
            points.iter().for_each(|(found, vertex)| assert_near(found, vertex, limit));
            for end in lines.offsets().windows(2).flat_map(|ends| [ends[0], ends[1] - 1]) {
                assert_eq!(bits(points[end].0), bits(points[end].1), "{name}");
            }
            assert!(verify_samples(&batch, parameters, &samples).unwrap().passed(), "{name}");
        }
    }
}

#[test]
fn shared_parameters_give_each_spline_its_derivatives_by_the_knot_value() {
    let mut rng = Rng::with_seed(4);
    let mut splines = [false, true, true].map(|rational| Spline::random(&mut rng, 3, 3, rational));
    for spline in &mut splines {
        let (start, end) = spline.nurbs().domain().into_inner();
        spline
            .knots
            .iter_mut()
            .for_each(|knot| *knot = (*knot - start) / (end - start) * 32.0 - 8.0);
    }
    let batch = batch_of_splines(&splines.each_ref().map(Spline::nurbs));
    let list = [23.0, -8.0, 0.25, splines[0].knots[5], 11.0];
    let parameters = Parameters::PathShared(&list);
    for ((_, mut tessellator), limit) in both().into_iter().zip([1e-11, 1e-3]) {
        let options = EvaluateOptions::new(parameters).with_derivatives(true);
        let samples = tessellator.evaluate(&batch, &options).unwrap();
        let orders = [Some(samples.points()), samples.derivatives(), samples.second_derivatives()];
        let jets: Vec<_> = splines.iter().flat_map(|spline| list.map(|u| spline.jet(u))).collect();
        for (order, found) in orders.into_iter().enumerate() {
            let expected: Vec<f64> = jets.iter().flat_map(|jet| jet[order].clone()).collect();
            assert_near(found.unwrap(), &expected, limit);
        }
        assert!(verify_samples(&batch, parameters, &samples).unwrap().passed());
        let other = Parameters::PathShared(&[23.0, -8.0, 0.26, list[3], 11.0]);
        assert!(!verify_samples(&batch, other, &samples).unwrap().passed());
    }
}

#[test]
fn on_single_curves_a_path_parameter_is_t() {
    let mut rng = Rng::with_seed(5);
    let curves = [2, 5].map(|degree| Bezier::random(&mut rng, degree, 2, true));
    let options = EvaluateOptions::new(Parameters::PathShared(&[0.3, 1.0]));
    let samples = cpu(1).evaluate(&batch_of(&curves), &options).unwrap();
    let expected = curves.map(|curve| [curve.at(0.3), curve.at(1.0)].concat()).concat();
    assert_near(samples.points(), &expected, 1e-12);
}

#[test]
fn a_parameter_outside_its_path_is_refused_with_the_place_and_the_domain() {
    let mut batch = Batch::new(1).unwrap();
    batch.push_nurbs(&Nurbs::new(&[[0], [1]], &[0.0, 0.0, 4.0, 4.0]).unwrap()).unwrap();
    batch.push(&[[0], [1]]).unwrap();
    for (parameters, words) in [
        (Parameters::PathShared(&[0.5, 2.0]), "number 1: path 1 runs from 0 to 1"),
        (Parameters::PathShared(&[0.0, 0.5, f64::NAN, 1.0]), "number 2: path 0"),
        (Parameters::PathShared(&[0.0, -f64::NAN]), "no parameter NaN"),
        (Parameters::PathPairs(&[(0, 2.0), (0, -0.1)]), "number 1: path 0 runs from 0 to 4"),
        (Parameters::PathPairs(&[(2, 0.0)]), "there is no path 2"),
    ] {
        let error = cpu(1).evaluate(&batch, &EvaluateOptions::new(parameters)).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
    let many = EvaluateOptions::new(Parameters::PathShared(&[0.5; 3])).with_max_vertices(5);
    assert!(matches!(cpu(1).evaluate(&batch, &many), Err(Error::TooManyVertices { .. })));
}
