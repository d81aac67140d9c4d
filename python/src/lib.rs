//! `casteljau._native`, the compiled part of the Python package.
//!
//! The classes in `python/casteljau/` are what users see. They bring each array to C order and `f64`,
//! check its shape, and call the class of the same name here, which does the work by the library's
//! public API. `_native.pyi` declares this module for them.

mod arrays;
mod curves;
mod failure;
mod limits;
mod mesh;
mod meshing;
mod names;
mod polylines;
mod reading;
mod saving;
mod stored;
mod surfaces;
mod workers;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `casteljau` command, and gives its exit status.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| casteljau::run_command(arguments))
}

// `workers` counts on the GIL to keep a fork away from its lock.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use super::{
        curves::Curves, failure::CasteljauWarning, mesh::Mesh, polylines::Polylines, reading::read,
        run_command, surfaces::Surfaces,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
