//! Outlines such as a font's, and short jobs. Each has a way of its own through the CPU back end, which
//! must give what the general way gives.

use casteljau::{
    Batch, Choice, Error, FlattenOptions, Polylines, Scalar, Strategy, Tessellator, verify,
};
use fastrand::Rng;

use crate::engines::cpu;
use crate::oracle::outlines;

fn flatten<T: Scalar>(
    tessellator: &mut Tessellator,
    batch: &Batch,
    options: &FlattenOptions,
) -> Result<Polylines<T>, Error> {
    let mut polylines = Polylines::new();
    tessellator.flatten_into(batch, options, &mut polylines).map(|()| polylines)
}

/// One curve of another degree makes a batch no outline, and changes no other curve's share of the
/// tolerance.
fn assert_as_among_other_curves<T: Scalar>(batch: &Batch, tolerance: f64) {
    let options = FlattenOptions::tolerance(tolerance).with_strategy(Strategy::Fastest);
    let mut mixed = batch.clone();
    mixed.push(&[[0.0; 2]; 5]).unwrap();
    let expected = flatten::<T>(&mut cpu(1), &mixed, &options).unwrap();
    for threads in [1, 3] {
        let found = flatten::<T>(&mut cpu(threads), batch, &options).unwrap();
        assert!(found.iter().eq(expected.iter().take(batch.path_count())), "{threads} threads");
    }
    let found = flatten::<T>(&mut cpu(1), batch, &options.with_parameters(true)).unwrap();
    let checked = verify(batch, &found).unwrap();
    assert!(checked.passed() && expected.points().starts_with(found.points()), "{checked}");
}

#[test]
fn equal_steps_on_outlines_are_those_that_the_curves_get_among_others() {
    let rng = &mut Rng::with_seed(130);
    for degree in [2, 3] {
        // From less than a vector to several blocks, and from no lines to more than a block holds.
        for (curves, most_lines, tolerance) in [
            (1, 0, 0.3),
            (15, 3, 0.3),
            (16, 0, 90.0),
            (17, 20, 0.3),
            (40, 400, 0.3),
            (1300, 2, 0.3),
            // More steps than the tables have, and then past what f32 proves for the larger curves.
            (700, 9, 0.01),
            (40, 2, 0.002),
        ] {
            let batch = outlines(rng, degree, curves, most_lines);
            assert_as_among_other_curves::<f32>(&batch, tolerance);
            assert_as_among_other_curves::<f64>(&batch, tolerance);
        }
    }
}

#[test]
fn an_outline_of_lines_alone_is_copied() {
    let options = FlattenOptions::tolerance(0.1).with_strategy(Strategy::Fastest);
    for count in [2, 7, 8, 9, 4096, 4097] {
        let points: Vec<_> = (0..count).map(|i| [f64::from(i), 0.1 * f64::from(i % 7)]).collect();
        let mut batch = Batch::new(2).unwrap();
        batch.move_to(points[0]).unwrap();
        points[1..].iter().for_each(|point| batch.line_to(point).unwrap());
        assert!(cpu(1).flatten(&batch, &options).unwrap().points() == points.as_flattened());
    }
}

#[test]
fn an_outline_needs_little_stack() {
    let batch = outlines(&mut Rng::with_seed(133), 3, 30, 2);
    let options = FlattenOptions::tolerance(0.3).with_strategy(Strategy::Fastest);
    let job = move || cpu(1).flatten(&batch, &options).unwrap().len();
    let thread = std::thread::Builder::new().stack_size(128 << 10).spawn(job).unwrap();
    assert!(thread.join().unwrap() > 0);
}

/// A streamed job is always planned in full.
fn assert_as_when_streamed<T: Scalar>(batch: &Batch, options: &FlattenOptions) -> bool {
    let shown = |it: &Polylines<T>| format!("{it:?} {:?}", it.tolerance());
    let (mut expected, mut tessellator) = (String::new(), cpu(1));
    let streamed = tessellator.flatten_chunks(batch, options, |chunk| {
        expected += &shown(chunk);
        Ok::<_, Error>(())
    });
    let mut found =
        flatten(&mut tessellator, batch, &FlattenOptions::segments(1)).unwrap_or_default();
    let done = tessellator.flatten_into(batch, options, &mut found);
    assert_eq!(format!("{done:?}"), format!("{streamed:?}"), "{options:?}");
    assert!(if done.is_ok() { shown(&found) == expected } else { found.is_empty() }, "{options:?}");
    done.is_ok()
}

#[test]
fn a_short_job_gives_the_polylines_and_the_errors_of_a_planned_one() {
    let (rng, mut outcomes) = (&mut Rng::with_seed(131), [0; 2]);
    let mut far = Batch::new(2).unwrap();
    far.push(&[[1e39, 0.0], [1e39, 1e38], [2e39, 0.0]]).unwrap();
    for (batch, size) in
        [(outlines(rng, 2, 9, 3), 1.0), (outlines(rng, 3, 20, 1), 1.0), (far, 1e36)]
    {
        let tolerances = [0.3, 1e-3, 1e-5, 1e-30, 0.0, -1.0, f64::NAN, f64::INFINITY];
        for options in tolerances.map(|tolerance| FlattenOptions::tolerance(size * tolerance)) {
            for strategy in [Strategy::Fewest, Strategy::Fastest] {
                for limit in [40, 400, 5000] {
                    let options = options.clone().with_strategy(strategy).with_max_vertices(limit);
                    outcomes[usize::from(assert_as_when_streamed::<f32>(&batch, &options))] += 1;
                    outcomes[usize::from(assert_as_when_streamed::<f64>(&batch, &options))] += 1;
                }
            }
        }
    }
    assert!(outcomes.iter().all(|&count| count >= 20), "{outcomes:?}");
}

#[test]
fn auto_gives_a_short_job_to_the_cpu_by_its_estimate() {
    let (batch, mut auto) =
        (outlines(&mut Rng::with_seed(132), 3, 9, 2), Tessellator::new().unwrap());
    let options = FlattenOptions::tolerance(0.3);
    let expected = cpu(1).flatten(&batch, &options).unwrap();
    assert!(auto.flatten(&batch, &options).unwrap().iter().eq(expected.iter()));
    assert_eq!(
        (auto.choice(), auto.adapter(), auto.has_hardware_gpu()),
        (Choice::Estimate, None, None)
    );
}
