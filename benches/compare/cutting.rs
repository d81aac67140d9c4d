//! Joining, clipping, dashing and fitting arcs take time in proportion to the drawing.

use std::f64::consts::TAU;

use casteljau::formats::{Drawing, Effect, ReadOptions, read};
use casteljau::glam::DVec2;
use casteljau::{Batch, FlattenOptions, Tessellator, fit_arcs};
use fastrand::Rng;

use crate::Outcome;
use crate::race::{Race, seconds};
use crate::report::Report;

const GAP: f64 = 0.01;

/// Does a job of some size once, checks its result, and gives its seconds.
type Job = fn(usize) -> Outcome<f64>;

/// The centre of a cell of a grid that is 1,000 wide.
fn cell(index: usize) -> DVec2 {
    DVec2::new((index % 1000) as f64, (index / 1000) as f64) * 10.0 + 5.0
}

fn checked(time: f64, found: usize, expected: usize) -> Outcome<f64> {
    if found == expected { Ok(time) } else { Err(format!("{found} paths, not {expected}").into()) }
}

/// The sides of decagons, shuffled, half of them reversed, and with ends that miss each other.
fn join(pieces: usize) -> Outcome<f64> {
    let mut rng = Rng::with_seed(1);
    let side = |piece: usize| {
        let corners = if rng.bool() { [piece, piece + 1] } else { [piece + 1, piece] };
        corners.map(|corner| {
            let miss = DVec2::new(rng.f64(), rng.f64()) * GAP / 2.0;
            cell(piece / 10) + DVec2::from_angle(TAU * (corner % 10) as f64 / 10.0) * 4.0 + miss
        })
    };
    let mut sides: Vec<_> = (0..pieces).map(side).collect();
    rng.shuffle(&mut sides);
    let (mut drawing, mut joined) = (Drawing::default(), None);
    sides.iter().try_for_each(|side| drawing.batch.push(side).map(drop))?;
    let time = seconds(&mut || joined = Some(drawing.join(GAP)));
    checked(time, joined.ok_or("nothing ran")??.loops, pieces / 10)
}

/// Reads SVG elements with one effect, which must leave so many paths.
fn apply(effect: Effect, paths: usize, body: String) -> Outcome<f64> {
    let (file, mut drawing) = (format!("<svg>{body}</svg>"), None);
    let options = ReadOptions::default().with_effect(effect);
    let time = seconds(&mut || drawing = Some(read(file.as_bytes(), &options)));
    checked(time, drawing.ok_or("nothing ran")??.batch.path_count(), paths)
}

fn circles(count: usize, shift: f64) -> String {
    let circle = |DVec2 { x, y }| format!("<circle cx='{}' cy='{y}' r='3'/>", x + shift);
    (0..count).map(cell).map(circle).collect()
}

/// Circles, each of which crosses one of the circles of a clip path.
fn clip(count: usize, stroke: &str) -> Outcome<f64> {
    let clip = format!("<clipPath id='c'>{}</clipPath>", circles(count, 1.0));
    let shapes = format!("<g clip-path='url(#c)' stroke='{stroke}'>{}</g>", circles(count, 0.0));
    apply(Effect::Clips, count, clip + &shapes)
}

/// Circles of ten dashes each.
fn dash(dashes: usize) -> Outcome<f64> {
    let pattern = format!("stroke='red' stroke-dasharray='{}'", 3.0 * TAU / 20.0);
    apply(Effect::Dashes, dashes, format!("<g {pattern}>{}</g>", circles(dashes / 10, 0.0)))
}

/// Random cubics in a box, at a tolerance of 1/4,000 of its side, on all threads.
fn arcs(curves: usize) -> Outcome<f64> {
    let (mut rng, mut batch, mut fitted) = (Rng::with_seed(1), Batch::new(2)?, None);
    for _ in 0..curves {
        batch.push(&[0; 4].map(|_| [rng.f64(), rng.f64()]))?;
    }
    let options = FlattenOptions::tolerance(1.0 / 4000.0).with_parameters(true);
    let polylines = Tessellator::new()?.flatten(&batch, &options)?;
    let time = seconds(&mut || fitted = Some(fit_arcs(&batch, &polylines)));
    checked(time, fitted.ok_or("nothing ran")??.len(), curves)
}

pub fn run(report: &mut Report) -> Outcome {
    let jobs: [(&str, usize, Job); 5] = [
        ("loose pieces, joined", 100_000, join),
        ("strokes, read and clipped", 2_000, |count| clip(count, "red")),
        ("fills, read and clipped", 1_000, |count| clip(count, "none")),
        ("dashes, read and cut", 30_000, dash),
        ("cubics, fitted with arcs", 5_000, arcs),
    ];
    let (mut rows, mut worst) = (Vec::new(), 0.0f64);
    for (name, size, job) in jobs {
        let race = Race::of_times(3, 2, |i| job([size, 10 * size][i]).expect("the job is right"));
        let ratio = race.ratio(1, 0);
        rows.push(vec![
            format!("{size} {name}"),
            race.time(0),
            race.time(1),
            format!("{ratio:.1}"),
        ]);
        worst = worst.max(ratio);
    }
    report.table("Cutting and plotting", &["Job", "Time", "Ten times the job", "Ratio"], &rows);
    report.ratio("cutting_at_ten_times_the_job", worst);
    Ok(())
}
