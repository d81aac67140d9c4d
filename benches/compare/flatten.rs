//! The CJK font from a filled batch: threads, the shaders, and how time grows with the job.

use std::hint::black_box;

use casteljau::{Batch, FlattenOptions, Strategy};
use kurbo::BezPath;

use crate::Outcome;
use crate::accuracy::{Accuracy, sample};
use crate::device::{Device, Resident, cpu};
use crate::font::{CJK, Method, TOLERANCE, batch_of};
use crate::race::Race;
use crate::report::Report;
use crate::sample::ours;

/// Glyphs whose buffers are within WebGPU's default limits.
const PART: usize = 4500;

fn fewest() -> FlattenOptions {
    FlattenOptions::tolerance(TOLERANCE).with_strategy(Strategy::Fewest)
}

pub fn run(report: &mut Report) -> Outcome {
    let (glyphs, device) = (CJK.glyphs()?, Device::open()?);
    let (font, parts) = (batch_of(&glyphs)?, glyphs.chunks(PART).map(batch_of));
    let resident = Resident::new(&device, &parts.collect::<Outcome<Vec<_>>>()?, &fewest())?;
    let vertices = resident.segments + font.path_count();
    let (mut bytes, mut kurbo) = (vec![[0.0f32; 2]; vertices], Method::Kurbo(Vec::new()));
    let (tables, mut with_transfers) =
        (report.has_tables(), ours::<f32>(device.tessellator()?, &font, fewest()));
    let race = Race::run(
        5,
        &mut [
            &mut ours::<f32>(cpu(1)?, &font, fewest()),
            &mut ours::<f32>(cpu(2)?, &font, fewest()),
            &mut || kurbo.flatten(&glyphs),
            &mut || resident.run(),
            &mut || tables.then(&mut with_transfers).unwrap_or_default(),
            &mut || black_box(&mut bytes).fill(black_box([1.0, 2.0])),
            &mut device.store_only(vertices),
        ],
    );
    report.ratio("fewest_wgsl_vs_kurbo", race.ratio(2, 3));
    report.ratio("fewest_two_threads_vs_one", race.ratio(0, 1));

    if tables {
        let names = [
            "CPU, one thread",
            "CPU, two threads",
            "kurbo",
            "shader",
            "shader with transfers",
            "a loop that only writes",
            "a shader that only writes",
        ];
        let shader = shader_accuracy(&device, &sample(&glyphs))?.cells();
        let row = |(i, &name): (usize, &&str)| {
            let accuracy = if name == "shader" { shader.clone() } else { Default::default() };
            [&[name.into(), race.time(i)][..], &accuracy].concat()
        };
        let rows: Vec<_> = names.iter().enumerate().map(row).collect();
        let columns = [&["Method", "Time"][..], &Accuracy::COLUMNS].concat();
        report.table(&format!("{} from a filled batch, by fewest", CJK.name), &columns, &rows);
    }
    growth(report, &glyphs, &device)
}

/// A tenth of the font, against ten copies of that tenth.
fn growth(report: &mut Report, glyphs: &[BezPath], device: &Device) -> Outcome {
    let tenth = batch_of(&glyphs.iter().step_by(10).cloned().collect::<Vec<_>>())?;
    let mut whole = Batch::new(2)?;
    (0..10).try_for_each(|_| whole.append(&tenth))?;
    let (mut rows, mut worst) = (Vec::new(), 0.0f64);
    for (name, rounds, [small, large]) in [
        ("CPU, one thread", 21, [cpu(1)?, cpu(1)?]),
        ("shader with transfers", 5, [device.tessellator()?, device.tessellator()?]),
    ] {
        let race = Race::run(
            rounds,
            &mut [
                &mut ours::<f32>(small, &tenth, fewest()),
                &mut ours::<f32>(large, &whole, fewest()),
            ],
        );
        rows.push(vec![name.into(), race.time(0), race.time(1)]);
        worst = worst.max(race.ratio(1, 0));
    }
    report.table("Growth of fewest", &["Back end", "A tenth of the font", "Ten times that"], &rows);
    report.ratio("time_at_ten_times_the_curves", worst);
    Ok(())
}

fn shader_accuracy(device: &Device, curves: &[BezPath]) -> Outcome<Accuracy> {
    let resident = Resident::new(device, &[batch_of(curves)?], &fewest())?;
    let points = device.download::<[f32; 2]>(resident.flatteners[0].vertices())?;
    let offsets = device.download::<u32>(resident.flatteners[0].offsets())?;
    Ok(Accuracy::of(curves, |i| points[offsets[i] as usize..offsets[i + 1] as usize].to_vec()))
}
