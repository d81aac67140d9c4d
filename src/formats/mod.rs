//! Readers and writers of files.
//!
//! [`read_file`] gives a [`Drawing`] for any format. Its polylines go to a [`PolylineWriter`], and
//! its mesh to [`write_mesh`], or that of its solids to [`write_brep_mesh`]. [`Drawing::fill`] makes a solid of
//! its shapes. [`read_view`] reads a camera.
//!
//! For a cutter or a plotter, [`ReadOptions`] picks layers and applies clips and dashes,
//! [`Drawing::join`] chains loose pieces, and [`fit_arcs`](crate::fit_arcs) keeps arcs as arcs.

mod bodies;
mod colour;
mod drawing;
mod dxf_colours;
mod dxf_units;
pub mod figure;
mod paths;
mod read;
mod unit;
mod write;

pub use colour::Colour;
pub use drawing::{Drawing, Label};
pub use paths::{FillOptions, Joined};
pub use read::{
    Effect, ReadError, ReadOptions, read, read_file, read_stream, read_svg_path, read_view,
};
pub use unit::Unit;
pub use write::{
    MeshFormat, PolylineEncoder, PolylineFormat, PolylineWriter, write_brep_mesh, write_mesh,
};

/// Quotes the first 40 characters of text from a file, for a message.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
