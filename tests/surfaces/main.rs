//! Meshes, held against shapes that have a formula.

mod awaiting;
mod caller_buffer;
mod cracks;
mod device;
mod frames;
mod grids;
mod limits;
mod measure;
mod renderer;
mod screen;
mod shapes;
mod splines;
mod tolerance;
mod vertices;
mod views;

// The devices of the tests of curves, of which these use a part.
#[allow(dead_code)]
#[path = "../curves/engines.rs"]
mod engines;
#[path = "../curves/executor.rs"]
mod executor;

use std::sync::{LazyLock, Mutex, PoisonError};

use casteljau::{Backend, Error, Mesh, MeshOptions, SurfaceBatch, Tessellator, TessellatorOptions};

const BACKENDS: [Backend; 2] = [Backend::Cpu, Backend::Gpu];

fn tessellator(backend: Backend) -> Tessellator {
    Tessellator::with_options(&TessellatorOptions::default().with_backend(backend)).unwrap()
}

fn try_mesh(backend: Backend, batch: &SurfaceBatch, options: &MeshOptions) -> Result<Mesh, Error> {
    // One for all tests, so that each shader is compiled once.
    static GPU: LazyLock<Mutex<Tessellator>> = LazyLock::new(|| tessellator(Backend::Gpu).into());
    match backend {
        Backend::Gpu => GPU.lock().unwrap_or_else(PoisonError::into_inner).mesh(batch, options),
        _ => tessellator(backend).mesh(batch, options),
    }
}

/// A mesh that has passed verification.
fn mesh(backend: Backend, batch: &SurfaceBatch, options: &MeshOptions) -> Mesh {
    let mesh = try_mesh(backend, batch, options).unwrap();
    let found = casteljau::verify_mesh(batch, &mesh).unwrap();
    assert!(found.passed(), "{backend:?}, {options:?}: {found}");
    mesh
}

/// The verified meshes of both back ends.
fn meshes(batch: &SurfaceBatch, options: &MeshOptions) -> [Mesh; 2] {
    BACKENDS.map(|backend| mesh(backend, batch, options))
}

fn assert_same(a: &Mesh, b: &Mesh) {
    assert!(a.positions() == b.positions() && a.triangles() == b.triangles());
    assert!(a.normals() == b.normals() && a.uvs() == b.uvs());
}
