//! Readers and writers of files.
//!
//! [`read_file`] gives a [`Drawing`] for any format. Its polylines go to a [`PolylineWriter`], and
//! its mesh to [`write_mesh`]. [`read_view`] reads a camera.
//!
//! For a cutter or a plotter, [`ReadOptions`] picks layers and applies clips and dashes,
//! [`Drawing::join`] chains loose pieces, and [`fit_arcs`](crate::fit_arcs) keeps arcs as arcs.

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
pub use paths::Joined;
pub use read::{Effect, ReadError, ReadOptions, read, read_file, read_stream, read_view};
pub use unit::Unit;
pub use write::{MeshFormat, PolylineEncoder, PolylineFormat, PolylineWriter, write_mesh};

/// Quotes the first 40 characters of text from a file, for a message.
fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
