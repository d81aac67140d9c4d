//! Times STEP assemblies of growing size from the file to STL, and counts their memory.
//!
//! Method and figures: docs/performance.md, "Solids".

// The tests' writer of STEP files, of which this uses a part.
#[allow(dead_code)]
#[path = "../tests/solids/writer.rs"]
mod writer;

use std::time::Instant;

use casteljau::formats::{MeshFormat, ReadOptions, read, write_brep_mesh};
use casteljau::{BrepOptions, Tessellator, TessellatorOptions};
use writer::Step;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// A time is the least of so many runs.
const RUNS: usize = 3;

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

fn main() -> Outcome {
    println!("| Faces | File | Triangles | Time | A face | Peak memory, a face |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for faces in FACES {
        let (file, mut triangles, mut seconds) = (assembly(faces), Ok(0), f64::INFINITY);
        let bytes = allocation_counter::measure(|| triangles = convert(&file)).bytes_max;
        for _ in 0..RUNS {
            let start = Instant::now();
            convert(&file)?;
            seconds = seconds.min(start.elapsed().as_secs_f64());
        }
        println!(
            "| {faces} | {:.1} MB | {} | {:.0} ms | {:.0} µs | {:.1} kB |",
            file.len() as f64 / 1e6,
            triangles?,
            1e3 * seconds,
            1e6 * seconds / faces as f64,
            bytes as f64 / 1e3 / faces as f64,
        );
    }
    Ok(())
}
