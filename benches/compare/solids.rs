//! From a STEP file to STL, time and memory grow in proportion to the faces.

use casteljau::formats::{MeshFormat, ReadOptions, read, write_brep_mesh};
use casteljau::{BrepOptions, Tessellator, TessellatorOptions};

use crate::Outcome;
use crate::race::{Race, seconds};
use crate::report::Report;
use crate::step_writer::Step;

const FACES: [usize; 3] = [1_000, 10_000, 100_000];

/// An assembly of hubs of 20 faces each. Their bores differ, so that each must be meshed.
fn assembly(faces: usize) -> String {
    let mut step = Step::new();
    let places: Vec<_> = (0..faces / 20)
        .map(|at| step.axes([(at % 100) as f64 * 100.0, (at / 100) as f64 * 100.0, 0.0], None))
        .collect();
    let assembly = step.product("Hubs", &places.iter().map(String::as_str).collect::<Vec<_>>());
    for (index, axes) in places.iter().enumerate() {
        let (faces, _) = step.hub(8.0 + 4.0 * index as f64 / places.len() as f64);
        let solid = step.solid(&faces);
        let hub = step.product(&format!("Hub {index}"), &[&solid]);
        step.place(&hub, &assembly, axes);
    }
    step.text()
}

/// Reads, meshes and writes a file on one thread, and gives the triangles.
fn convert(file: &str) -> Outcome<usize> {
    let drawing = read(file.as_bytes(), &ReadOptions::default())?;
    let mut tessellator =
        Tessellator::with_options(&TessellatorOptions::default().with_threads(1))?;
    let mesh = tessellator.mesh_brep(&drawing.brep, &BrepOptions::tolerance(0.5))?;
    write_brep_mesh(std::io::sink(), MeshFormat::Stl, &drawing, &mesh)?;
    if mesh.open_edge_count() == 0 {
        Ok(mesh.triangle_count())
    } else {
        Err("the mesh is open".into())
    }
}

pub fn run(report: &mut Report) -> Outcome {
    let files = FACES.map(assembly);
    let race =
        Race::of_times(2, files.len(), |index| seconds(&mut || drop(convert(&files[index]))));
    let (mut rows, mut bytes) = (Vec::new(), Vec::new());
    for (index, (file, faces)) in files.iter().zip(FACES).enumerate() {
        let mut triangles = Ok(0);
        bytes.push(
            allocation_counter::measure(|| triangles = convert(file)).bytes_max as f64
                / faces as f64,
        );
        let (size, each) = (file.len() as f64 / 1e6, 1e6 * race.seconds(index) / faces as f64);
        rows.push(vec![
            faces.to_string(),
            format!("{size:.1} MB"),
            triangles?.to_string(),
            race.time(index),
            format!("{each:.0} µs"),
            format!("{:.1} kB", bytes[index] / 1e3),
        ]);
    }
    report.table(
        "Solids",
        &["Faces", "File", "Triangles", "Time", "A face", "Peak memory, a face"],
        &rows,
    );
    report.ratio("solids_time_a_face_at_100_times_the_faces", race.ratio(2, 0) / 100.0);
    report.ratio("solids_memory_a_face_at_100_times_the_faces", bytes[2] / bytes[0]);
    Ok(())
}
