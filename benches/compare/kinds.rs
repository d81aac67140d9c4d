//! What a segment costs on each kind of curve, and what one point of a single curve costs.

use std::hint::black_box;

use casteljau::{Batch, Curve, FlattenOptions};
use kurbo::{CubicBez, ParamCurve};

use crate::Outcome;
use crate::device::cpu;
use crate::race::Race;
use crate::report::Report;
use crate::sample::{ours, random_points};

const CURVES: usize = 20_000;

/// Of a box of side 1, in which the control points lie.
const TOLERANCE: f64 = 2.5e-4;

/// Name, degree, dimension, whether it has weights, and whether tangents are asked for.
const KINDS: [(&str, usize, usize, bool, bool); 6] = [
    ("plane_cubic", 3, 2, false, false),
    ("conic", 2, 2, true, false),
    ("space_cubic", 3, 3, false, false),
    ("tangents", 3, 2, false, true),
    ("rational_space_cubic", 3, 3, true, false),
    ("degree_7", 7, 2, false, false),
];

pub fn run(report: &mut Report) -> Outcome {
    let mut jobs = Vec::new();
    for (_, degree, dimension, rational, tangents) in KINDS {
        let (mut batch, points) = (Batch::new(dimension)?, random_points::<4>(CURVES, degree));
        let coordinates: Vec<_> = points.iter().flat_map(|p| &p[..dimension]).copied().collect();
        let weights: Vec<_> =
            points.iter().map(|p| if rational { p[3] - 0.5 } else { 1.0 }).collect();
        batch.push_rational_array(degree, &coordinates, &weights)?;
        let options = FlattenOptions::tolerance(TOLERANCE).with_tangents(tangents);
        let segments = cpu(1)?.flatten(&batch, &options)?.segment_count() as f64;
        jobs.push((batch, options, segments));
    }
    let rivals =
        jobs.iter().map(|(batch, options, _)| Ok(ours::<f32>(cpu(1)?, batch, options.clone())));
    let mut rivals = rivals.collect::<Outcome<Vec<_>>>()?;
    let race = Race::run(21, &mut rivals.iter_mut().map(|job| job as _).collect::<Vec<_>>());
    let mut rows = Vec::new();
    for (i, ((name, ..), (_, _, segments))) in KINDS.iter().zip(&jobs).enumerate() {
        if i > 0 {
            report.ratio(&format!("segment_cost_{name}"), race.ratio(i, 0) * jobs[0].2 / segments);
        }
        let cost = format!("{:.1} ns", race.seconds(i) / segments * 1e9);
        rows.push(vec![name.replace('_', " "), format!("{:.1}", segments / CURVES as f64), cost]);
    }
    report.table("Random curves, by fewest", &["Kind", "Segments a curve", "A segment"], &rows);
    one_point(report)
}

fn one_point(report: &mut Report) -> Outcome {
    const POINTS: u32 = 100_000;
    fn each<P>(at: impl Fn(f64) -> P) -> impl FnMut() {
        move || (1..=POINTS).for_each(|i| _ = black_box(at(f64::from(i) / f64::from(POINTS + 1))))
    }
    let points = random_points::<2>(1, 3);
    let [a, b, c, d] = [0, 1, 2, 3].map(|i| (points[i][0], points[i][1]));
    let (curve, cubic) = (Curve::new(&points)?, CubicBez::new(a, b, c, d));
    let race = Race::run(
        51,
        &mut [
            &mut each(|t| black_box(&cubic).eval(t)),
            &mut each(|t| black_box(&curve).eval(t)),
            &mut each(|t| black_box(&curve).eval_array::<2>(t)),
        ],
    );
    report.ratio("eval_cost_over_kurbo", race.ratio(1, 0));
    report.ratio("eval_array_cost_over_kurbo", race.ratio(2, 0));
    Ok(())
}
