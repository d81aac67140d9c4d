//! Trimmed faces, STEP files and fills, held against shapes that have a formula.

mod assemblies;
mod bodies;
mod builder;
mod command;
mod entities;
mod faces;
mod fills;
mod pcurves;
mod refusals;
mod splines;
mod trims;
mod writer;

// The measures of the tests of surfaces, and the sandbox of those of the command, of which these use a part.
#[allow(dead_code)]
#[path = "../surfaces/measure.rs"]
mod measure;
#[allow(dead_code)]
#[path = "../command/sandbox.rs"]
mod sandbox;

use casteljau::formats::{Drawing, ReadOptions, read};
use casteljau::glam::DVec3;
use casteljau::{Backend, Brep, BrepMesh, BrepOptions, Mesh, Tessellator, TessellatorOptions};

fn tessellator(backend: Backend) -> Tessellator {
    Tessellator::with_options(&TessellatorOptions::default().with_backend(backend)).unwrap()
}

/// A mesh that has passed verification.
#[track_caller]
fn meshed_on(backend: Backend, brep: &Brep, options: &BrepOptions) -> BrepMesh {
    let mesh = tessellator(backend).mesh_brep(brep, options).unwrap();
    let found = casteljau::verify_brep(brep, &mesh).unwrap();
    assert!(found.passed(), "{found}");
    mesh
}

#[track_caller]
fn placed(brep: &Brep, tolerance: f64) -> Mesh {
    meshed_on(Backend::Cpu, brep, &BrepOptions::tolerance(tolerance)).to_placed()
}

#[track_caller]
fn drawing(text: &str) -> Drawing {
    read(text.as_bytes(), &ReadOptions::default()).unwrap()
}

/// The bodies of a file whose one product is `item`.
fn brep_of(mut step: writer::Step, item: &str) -> Brep {
    step.product("Part", &[item]);
    drawing(&step.text()).brep
}

fn area(mesh: &Mesh) -> f64 {
    measure::triangles(mesh).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

fn extents(mesh: &Mesh) -> [DVec3; 2] {
    [DVec3::min, DVec3::max]
        .map(|pick| mesh.positions().iter().map(|&point| point.into()).reduce(pick).unwrap())
}

/// Asserts that a body's mesh is closed and has so many handles, and that its volume is as near to the exact
/// one as the tolerance allows, from coarse to fine.
#[track_caller]
fn assert_solid(brep: &Brep, handles: i64, volume: f64) {
    for tolerance in [50.0, 0.1, 0.004] {
        let mesh = placed(brep, tolerance);
        measure::assert_closed(&mesh, handles);
        let found = measure::volume(&mesh);
        assert!(
            found > 0.0 && (found - volume).abs() <= 1.1 * tolerance * area(&mesh),
            "{found}, not {volume}, at {tolerance}"
        );
    }
}
