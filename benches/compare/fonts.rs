//! Two fonts from the user's own paths to `f32` vertices, against kurbo, vello_common and lyon_geom.
//! Our times include filling the batch.

use std::hint::black_box;

use casteljau::Strategy;
use kurbo::{BezPath, PathSeg};

use crate::Outcome;
use crate::accuracy::{Accuracy, sample};
use crate::device::cpu;
use crate::font::{CJK, Font, Method, TOLERANCE, TRUETYPE, lyon_path, with_lyon};
use crate::race::{Race, seconds};
use crate::report::Report;

const NAMES: [&str; 6] =
    ["fewest", "kurbo", "vello_common", "fastest", "lyon_geom", "lyon_geom, from its own paths"];

pub fn run(report: &mut Report) -> Outcome {
    compare(report, &CJK, "", 9)?;
    compare(report, &TRUETYPE, "truetype_", 101)
}

fn compare(report: &mut Report, font: &Font, prefix: &str, rounds: usize) -> Outcome {
    let glyphs = font.glyphs()?;
    let (compact, mut points): (Vec<_>, _) = (glyphs.iter().map(lyon_path).collect(), Vec::new());
    let mut methods = [
        Method::ours(cpu(1)?, Strategy::Fewest)?,
        Method::Kurbo(Vec::new()),
        Method::vello(),
        Method::ours(cpu(1)?, Strategy::Fastest)?,
        Method::Lyon(Vec::new()),
    ];
    let races = [(glyphs.len(), ""), (1, "_by_glyph")].map(|(at_once, suffix)| {
        let race = Race::of_times(rounds, NAMES.len(), |rival| match methods.get_mut(rival) {
            Some(method) => {
                seconds(&mut || glyphs.chunks(at_once).for_each(|it| method.flatten(it)))
            }
            None => seconds(&mut || {
                for paths in compact.chunks(at_once) {
                    points.clear();
                    paths.iter().for_each(|path| with_lyon(path.iter(), &mut points));
                    black_box(&points);
                }
            }),
        });
        report.ratio(&format!("{prefix}fewest_cpu_vs_kurbo{suffix}"), race.ratio(1, 0));
        report.ratio(&format!("{prefix}fewest_cpu_vs_vello{suffix}"), race.ratio(2, 0));
        report.ratio(
            &format!("{prefix}fastest_cpu_vs_lyon{suffix}"),
            race.ratio(4, 3).min(race.ratio(5, 3)),
        );
        race
    });

    let curves = sample(&glyphs);
    let measure = |method: &mut Method| {
        Accuracy::of(&curves, |index| {
            method.flatten(&curves[index..=index]);
            method.vertices()
        })
    };
    let measured = if report.has_tables() { methods.len() } else { 2 };
    let found: Vec<_> = methods[..measured].iter_mut().map(measure).collect();
    report
        .ratio(&format!("{prefix}fewest_segments_vs_kurbo"), found[0].segments / found[1].segments);

    let row = |i: usize| {
        let accuracy = found.get(i).map(Accuracy::cells).unwrap_or_default();
        [[NAMES[i].into(), races[0].time(i), races[1].time(i)], accuracy].concat()
    };
    let pieces = || glyphs.iter().flat_map(BezPath::segments);
    let lines = pieces().filter(|piece| matches!(piece, PathSeg::Line(_))).count();
    let (name, count, curves) = (font.name, glyphs.len(), pieces().count() - lines);
    report.table(
        &format!("{name}, {count} glyphs of {curves} curves and {lines} lines, at T = {TOLERANCE}"),
        &[["Method", "Whole font", "Glyph by glyph"], Accuracy::COLUMNS].concat(),
        &(0..NAMES.len()).map(row).collect::<Vec<_>>(),
    );
    Ok(())
}
