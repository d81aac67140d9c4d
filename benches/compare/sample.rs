//! Equal steps, against kurbo, lyon_geom, curvo and a looped shader. The CPU's times include
//! filling the batch.

use std::hint::black_box;

use casteljau::{Batch, CurveError, FlattenOptions, Polylines, Scalar, Tessellator};
use curvo::prelude::{KnotVector, NurbsCurve3D};
use kurbo::ParamCurve;

use crate::Outcome;
use crate::device::{Device, Resident, cpu};
use crate::race::Race;
use crate::report::Report;

const POINTS: usize = 32;

/// Control points of `N` numbers from 1 to 2, curve after curve.
pub fn random_points<const N: usize>(curves: usize, degree: usize) -> Vec<[f64; N]> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..curves * (degree + 1))
        .map(|_| std::array::from_fn(|_| 1.0 + f64::from(rng.f32())))
        .collect()
}

pub fn plane_batch(points: &[[f64; 2]], degree: usize) -> Outcome<Batch> {
    let mut batch = Batch::new(2)?;
    batch.push_array(degree, points.as_flattened())?;
    Ok(batch)
}

/// Flattens into a result that stays warm.
pub fn ours<T: Scalar>(
    mut tessellator: Tessellator,
    batch: &Batch,
    options: FlattenOptions,
) -> impl FnMut() {
    let mut polylines = Polylines::<T>::new();
    move || {
        tessellator.flatten_into(batch, &options, &mut polylines).expect("the job is valid");
        black_box(&polylines);
    }
}

/// The same on one thread, from the user's arrays: `fill` puts those into a batch that stays warm.
fn ours_with_filling<T: Scalar>(
    dimension: usize,
    options: FlattenOptions,
    fill: impl Fn(&mut Batch) -> Result<(), CurveError>,
) -> Outcome<impl FnMut()> {
    let (mut tessellator, mut batch, mut polylines) =
        (cpu(1)?, Batch::new(dimension)?, Polylines::<T>::new());
    Ok(move || {
        batch.clear();
        fill(&mut batch).expect("the curves are valid");
        tessellator.flatten_into(&batch, &options, &mut polylines).expect("the job is valid");
        black_box(&polylines);
    })
}

/// Fills a warm buffer from a list of parameters, in a loop that the compiler can vectorise.
fn peer<C, P: Default + Copy, T: Copy>(
    curves: Vec<C>,
    parameters: Vec<T>,
    at: impl Fn(&C, T) -> P,
) -> impl FnMut() {
    let mut points = vec![P::default(); curves.len() * parameters.len()];
    move || {
        for (curve, points) in curves.iter().zip(points.chunks_exact_mut(parameters.len())) {
            points.iter_mut().zip(&parameters).for_each(|(point, &t)| *point = at(curve, t));
        }
        black_box(&points);
    }
}

fn steps(points: usize) -> impl Iterator<Item = f64> {
    (0..points).map(move |i| i as f64 / (points - 1) as f64)
}

pub fn lyon(cubics: &[[f64; 2]], points: usize) -> impl FnMut() + use<> {
    let cubic = |p: &[[f64; 2]]| {
        let [from, ctrl1, ctrl2, to] =
            [0, 1, 2, 3].map(|i| lyon_geom::point(p[i][0] as f32, p[i][1] as f32));
        lyon_geom::CubicBezierSegment { from, ctrl1, ctrl2, to }
    };
    peer(
        cubics.chunks(4).map(cubic).collect(),
        steps(points).map(|t| t as f32).collect(),
        |curve, t| curve.sample(t).to_array(),
    )
}

fn kurbo(cubics: &[[f64; 2]]) -> impl FnMut() + use<> {
    let cubic = |p: &[[f64; 2]]| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| kurbo::Point::new(p[i][0], p[i][1]));
        kurbo::CubicBez::new(a, b, c, d)
    };
    peer(cubics.chunks(4).map(cubic).collect(), steps(POINTS).collect(), |curve, t| {
        let point = curve.eval(t);
        [point.x as f32, point.y as f32]
    })
}

/// Each control point is x, y, z and the weight.
pub fn curvo(control_points: &[[f64; 4]], degree: usize, points: usize) -> impl FnMut() + use<> {
    let knots =
        || KnotVector::new([0.0, 1.0].iter().flat_map(|&knot| vec![knot; degree + 1]).collect());
    let lifted =
        |p: &[[f64; 4]]| p.iter().map(|&[x, y, z, w]| [w * x, w * y, w * z, w].into()).collect();
    let curves = control_points
        .chunks(degree + 1)
        .map(|p| NurbsCurve3D::<f64>::new_unchecked(degree, lifted(p), knots()));
    peer(curves.collect(), steps(points).collect(), |curve, t| <[f64; 3]>::from(curve.point_at(t)))
}

pub fn rational_batch(control_points: &[[f64; 4]], degree: usize) -> Outcome<Batch> {
    let mut batch = Batch::new(3)?;
    for curve in control_points.chunks(degree + 1) {
        let (points, weights): (Vec<_>, Vec<_>) = curve.iter().map(|p| (&p[..3], p[3])).unzip();
        batch.push_rational(&points, &weights)?;
    }
    Ok(batch)
}

pub fn run(report: &mut Report) -> Outcome {
    let (options, device) = (FlattenOptions::segments(POINTS as u64 - 1), Device::open()?);
    let show = |race: &Race, names: &[&str], curves: usize| -> Vec<Vec<String>> {
        let rate = |i| format!("{:.0}", (curves * POINTS) as f64 / race.seconds(i) / 1e6);
        names
            .iter()
            .enumerate()
            .map(|(i, name)| vec![name.to_string(), race.time(i), rate(i)])
            .collect()
    };
    let columns = ["Method", "Time", "Million points/s"];

    let (curves, cubics) = (100_000, random_points(100_000, 3));
    let (batch, mut bytes) = (plane_batch(&cubics, 3)?, vec![[0.0f32; 2]; curves * POINTS]);
    let on_cpu = Race::run(
        51,
        &mut [
            &mut ours_with_filling::<f32>(2, options.clone(), |batch| {
                batch.push_array(3, cubics.as_flattened())
            })?,
            &mut kurbo(&cubics),
            &mut lyon(&cubics, POINTS),
            &mut || black_box(&mut bytes).fill(black_box([1.0, 2.0])),
            &mut ours::<f32>(cpu(1)?, &batch, options.clone()),
        ],
    );
    report.ratio("sample_cubic_cpu_vs_best_peer", on_cpu.ratio(1, 0).min(on_cpu.ratio(2, 0)));
    let resident = Resident::new(&device, std::slice::from_ref(&batch), &options)?;
    let words: Vec<f32> = cubics.as_flattened().iter().map(|&x| x as f32).collect();
    let on_gpu = Race::run(
        21,
        &mut [
            &mut || resident.run(),
            &mut device.plain(include_str!("looped.wgsl"), &words, curves * POINTS),
            &mut device.store_only(curves * POINTS),
            &mut ours::<f32>(device.tessellator()?, &batch, options.clone()),
        ],
    );
    report.ratio("sample_cubic_wgsl_vs_looped", on_gpu.ratio(1, 0));
    let rows = [
        show(
            &on_cpu,
            &[
                "CPU, one thread",
                "kurbo",
                "lyon_geom",
                "a loop that only writes",
                "CPU, from a filled batch",
            ],
            curves,
        ),
        show(
            &on_gpu,
            &["shader", "looped shader", "a shader that only writes", "shader, with transfers"],
            curves,
        ),
    ];
    report.table("100,000 plane cubics × 32 points, into f32", &columns, &rows.concat());

    let (curves, rational) = (10_000, random_points(10_000, 7));
    let coordinates: Vec<f64> = rational.iter().flat_map(|p| &p[..3]).copied().collect();
    let weights: Vec<f64> = rational.iter().map(|p| p[3]).collect();
    let fill = |batch: &mut Batch| batch.push_rational_array(7, &coordinates, &weights);
    let race = Race::run(
        21,
        &mut [&mut ours_with_filling::<f64>(3, options, fill)?, &mut curvo(&rational, 7, POINTS)],
    );
    report.ratio("sample_rational_cpu_vs_curvo", race.ratio(1, 0));
    let title = "10,000 rational 3D curves of degree 7 × 32 points, into f64";
    report.table(title, &columns, &show(&race, &["CPU, one thread", "curvo"], curves));
    Ok(())
}
