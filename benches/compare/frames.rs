//! Frames of `GpuMesher` under a view: against work on the host, and as the scene grows.

use casteljau::{GpuMesher, MeshOptions, View};

use crate::Outcome;
use crate::device::Device;
use crate::field::{Camera, Field, PIXELS};
use crate::host_frames::{Culling, Planned, Uploaded};
use crate::race::{Race, seconds};
use crate::report::Report;

/// The field has this many patches each way.
const SIDE: usize = 100;

const ROUNDS: usize = 9;

pub fn run(report: &mut Report) -> Outcome {
    let (device, field) = (Device::open()?, Field::new(SIDE, SIDE)?);
    against_the_host(&device, &field, report)?;
    scaling(&device, &field, report)
}

fn against_the_host(device: &Device, field: &Field, report: &mut Report) -> Outcome {
    let camera = Camera::inside()?;
    let mut ours = Frame::new(device, field, camera.view)?;
    let mut whole = Planned::new(device, Culling::new(field, &camera, f64::INFINITY));
    let mut banded = Planned::new(device, Culling::new(field, &camera, 2.0));
    let mut meshed = Uploaded::new(device, Culling::new(field, &camera, 2.0))?;
    let triangles = [ours.triangles, whole.run()?, banded.run()?, meshed.run()?];
    let again = |outcome: Outcome<usize>| _ = outcome.expect("the same frame has worked");
    let race = Race::run(
        ROUNDS,
        &mut [
            &mut || ours.run(),
            &mut || again(whole.run()),
            &mut || again(banded.run()),
            &mut || again(meshed.run()),
        ],
    );
    let names = [
        "under the view",
        "planned on the host, one tolerance",
        "planned on the host, in bands",
        "meshed on the CPU in bands, and uploaded",
    ];
    report.table("A frame from inside 10,000 patches", &COLUMNS, &rows(names, triangles, &race));
    report.ratio("frame_vs_host_planning", race.ratio(1, 0).min(race.ratio(2, 0)));
    report.ratio("frame_vs_cpu_meshing", race.ratio(3, 0));
    Ok(())
}

fn scaling(device: &Device, field: &Field, report: &mut Report) -> Outcome {
    let large = Field::new(10 * SIDE, SIDE)?;
    let mut frames = [
        Frame::new(device, field, field.parallel_view(SIDE))?,
        Frame::new(device, field, field.parallel_view(SIDE / 10))?,
        Frame::new(device, &large, large.parallel_view(10 * SIDE))?,
    ];
    let race = Race::of_times(ROUNDS, frames.len(), |at| seconds(&mut || frames[at].run()));
    let names = ["10,000, all in view", "10,000, a tenth in view", "100,000, all in view"];
    let rows = rows(names, frames.map(|frame| frame.triangles), &race);
    report.table("Frames of patches under a parallel view", &COLUMNS, &rows);
    report.ratio("frame_with_a_tenth_in_view", race.ratio(1, 0));
    report.ratio("frame_at_ten_times_the_patches", race.ratio(2, 0));
    Ok(())
}

const COLUMNS: [&str; 4] = ["Frame", "Triangles", "Time", "Over the first"];

fn rows<const N: usize>(names: [&str; N], triangles: [usize; N], race: &Race) -> [Vec<String>; N] {
    std::array::from_fn(|at| {
        let ratio = format!("{:.2}", race.ratio(at, 0));
        vec![names[at].into(), triangles[at].to_string(), race.time(at), ratio]
    })
}

/// A field that is uploaded once, with buffers that hold its mesh under one view.
struct Frame<'a> {
    device: &'a Device,
    mesher: GpuMesher,
    view: View,
    triangles: usize,
}

impl<'a> Frame<'a> {
    fn new(device: &'a Device, field: &Field, view: View) -> Outcome<Self> {
        let mut mesher = GpuMesher::new(&device.device, &device.queue)?;
        mesher.prepare(&field.batch, &MeshOptions::tolerance(PIXELS).with_view(view))?;
        let mut frame = Self { device, mesher, view, triangles: 0 };
        loop {
            frame.run();
            let report = frame.mesher.report()?;
            if report.is_ok() && report.triangle_count > 0 {
                return Ok(Self { triangles: report.triangle_count, ..frame });
            } else if !report.overflowed || report.vertex_count <= frame.mesher.capacity() {
                return Err(format!("the shaders did not do all the work: {report:?}").into());
            }
            frame.mesher.reserve(report.vertex_count)?;
        }
    }

    fn run(&mut self) {
        self.mesher.set_view(self.view).expect("the view has been accepted");
        self.device.run(|encoder| self.mesher.record(encoder));
    }
}
