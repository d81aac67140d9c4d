//! What a small job costs.

use std::process::{Command, Stdio};

use casteljau::{Strategy, Tessellator};

use crate::Outcome;
use crate::device::Device;
use crate::font::{CJK, Method};
use crate::race::Race;
use crate::report::Report;

pub fn run(report: &mut Report) -> Outcome {
    if !report.has_tables() {
        return Ok(());
    }
    let glyphs = CJK.glyphs()?;
    let glyph = &glyphs[glyphs.len() / 2..][..1];
    let time = |rounds, mut method: Method| {
        Race::run(rounds, &mut [&mut || method.flatten(glyph)]).time(0)
    };
    let warm = [
        time(1001, Method::ours(Tessellator::new()?, Strategy::Fewest)?),
        time(101, Method::ours(Device::open()?.tessellator()?, Strategy::Fewest)?),
        time(1001, Method::Kurbo(Vec::new())),
    ];
    let command = |backend: &'static str| {
        move || {
            let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/part.svg");
            let mut command = Command::new(env!("CARGO_BIN_EXE_casteljau"));
            command
                .args(["flatten", sample, "--backend", backend])
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            assert!(command.status().is_ok_and(|status| status.success()), "{command:?} failed");
        }
    };
    let cold = Race::run(9, &mut [&mut command("auto"), &mut command("gpu")]);
    let glyph = format!("One glyph of {} curves, warm", glyph[0].segments().count());
    let rows = [
        [&[glyph][..], &warm].concat(),
        vec![
            "The command on samples/part.svg, cold".into(),
            cold.time(0),
            cold.time(1),
            String::new(),
        ],
    ];
    report.table("Small jobs", &["Job", "auto", "gpu", "kurbo"], &rows);
    Ok(())
}
