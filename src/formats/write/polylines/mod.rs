//! Writes polylines, chunk by chunk.

mod csv;
mod dxf;
mod format;
mod json;
mod npz;
mod obj;
mod page;
mod plot;
mod svg;
mod text_format;
mod writers;

use std::io::{self, Seek, Write};

use crate::formats::Drawing;
use crate::geometry::{Polylines, Scalar};
pub use format::PolylineFormat;
pub use writers::{PolylineEncoder, PolylineWriter};

/// A file that is being written, apart from the stream that it goes to.
struct PolylineFile<'a, T: Scalar> {
    format: PolylineFormat,
    drawing: &'a Drawing,
    parameters: bool,
    /// Created with the first chunk, which determines the columns.
    body: Option<(Columns, Box<dyn Body<T> + 'a>)>,
    polylines: usize,
    warnings: Vec<String>,
}

impl<'a, T: Scalar> PolylineFile<'a, T> {
    fn new(format: PolylineFormat, drawing: &'a Drawing) -> Self {
        Self { format, drawing, parameters: true, body: None, polylines: 0, warnings: Vec::new() }
    }

    fn write(&mut self, out: &mut dyn Destination, chunk: &Polylines<T>) -> io::Result<()> {
        let columns = Columns {
            dimension: self.drawing.batch.dimension(),
            parameters: self.parameters && chunk.parameters().is_some(),
            tangents: chunk.tangents().is_some(),
            curvature: chunk.curvature().is_some(),
        };
        if chunk.bulges().is_some() && !self.format.holds_arcs() {
            return Err(misuse("the format cannot hold arcs"));
        }
        let follows = chunk.get(0).is_none_or(|first| {
            first.path == self.polylines
                && first.path + chunk.len() <= self.drawing.batch.path_count()
                && chunk.dimension() == columns.dimension
        });
        if !follows || self.body.as_ref().is_some_and(|(first, _)| *first != columns) {
            return Err(misuse("the chunk does not continue the drawing's polylines"));
        }
        let (_, body) = match &mut self.body {
            Some(body) => body,
            none => {
                let body = self.format.begin(out, self.drawing, columns, &mut self.warnings)?;
                none.insert((columns, body))
            }
        };
        self.polylines += chunk.len();
        body.chunk(out, chunk)
    }

    /// Ends and flushes the file, and tells what its format could not hold, a sentence each.
    fn finish(mut self, out: &mut dyn Destination) -> io::Result<Vec<String>> {
        if self.polylines != self.drawing.batch.path_count() {
            return Err(misuse("not all of the drawing's polylines were written"));
        }
        if self.body.is_none() {
            self.write(out, &Polylines::new())?;
        }
        if let Some((_, body)) = self.body {
            body.end(out)?;
        }
        out.flush()?;
        Ok(self.warnings)
    }
}

fn misuse(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

/// Which values are written for each vertex.
#[derive(Clone, Copy, PartialEq)]
struct Columns {
    dimension: usize,
    parameters: bool,
    tangents: bool,
    curvature: bool,
}

/// Writes the rest of a file whose beginning is written: chunks of polylines, then the end.
trait Body<T: Scalar>: Send {
    fn chunk(&mut self, out: &mut dyn Destination, chunk: &Polylines<T>) -> io::Result<()>;
    fn end(self: Box<Self>, out: &mut dyn Destination) -> io::Result<()>;
}

trait Destination: Write + Seek {}

impl<T: Write + Seek> Destination for T {}
