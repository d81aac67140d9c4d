//! Writes polylines and meshes, with a module for each format.

mod mesh;
mod png;
mod polylines;
mod text;
mod zip;

pub use mesh::{MeshFormat, write_brep_mesh, write_mesh};
pub use polylines::{PolylineEncoder, PolylineFormat, PolylineWriter};

/// How many bytes are buffered before a write to the destination.
const BUFFER_SIZE: usize = 1 << 16;
