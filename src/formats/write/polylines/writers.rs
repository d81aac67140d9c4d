//! The two public writers. They differ only in how they hold their stream.

use std::fmt;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use super::{Destination, PolylineFile, PolylineFormat};
use crate::formats::Drawing;
use crate::formats::write::BUFFER_SIZE;
use crate::geometry::{Polylines, Scalar};

/// Writes the polylines of a drawing as they are made, so that they need not all be in memory.
/// For `f32`, or to write on another thread, use a [`PolylineEncoder`].
///
/// ```
/// use casteljau::formats::{PolylineFormat, PolylineWriter, ReadOptions, read};
/// use casteljau::{FlattenOptions, Tessellator};
///
/// let drawing = read(b"[[0, 0], [1, 2], [2, 0]]", &ReadOptions::default())?;
/// let polylines = Tessellator::new()?.flatten(&drawing.batch, &FlattenOptions::segments(2))?;
/// let mut file = Vec::new();
/// let mut writer = PolylineWriter::new(&mut file, PolylineFormat::Csv, &drawing);
/// writer.write(&polylines)?;
/// writer.finish()?;
/// assert_eq!(file, b"polyline,x,y\n0,0.0,0.0\n0,1.0,1.0\n0,2.0,0.0\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PolylineWriter<'a> {
    out: BufWriter<Box<dyn Destination + 'a>>,
    file: PolylineFile<'a, f64>,
}

impl<'a> PolylineWriter<'a> {
    /// A buffered writer to any stream. The drawing gives the names, the unit and the page.
    pub fn new(out: impl Write + 'a, format: PolylineFormat, drawing: &'a Drawing) -> Self {
        Self::seekable(Stream::unseekable(out), format, drawing)
    }

    /// A writer to a file. The bytes are the same as from [`Self::new`], but the points of an npz
    /// archive need not wait in a temporary file until their number is known.
    pub fn seekable(
        out: impl Write + Seek + 'a,
        format: PolylineFormat,
        drawing: &'a Drawing,
    ) -> Self {
        let file = PolylineFile::new(format, drawing);
        Self { out: BufWriter::with_capacity(BUFFER_SIZE, Box::new(out)), file }
    }

    /// Whether to write the parameters of polylines that have them. The default is true; pass false
    /// if the parameters were computed only for verification.
    #[must_use]
    pub fn with_parameters(self, parameters: bool) -> Self {
        Self { file: PolylineFile { parameters, ..self.file }, ..self }
    }

    /// Writes all polylines of the drawing's batch, or the next chunk of them.
    pub fn write(&mut self, chunk: &Polylines) -> io::Result<()> {
        self.file.write(&mut self.out, chunk)
    }

    /// Ends and flushes the file, and tells what its format could not hold, a sentence each.
    pub fn finish(mut self) -> io::Result<Vec<String>> {
        self.file.finish(&mut self.out)
    }
}

impl fmt::Debug for PolylineWriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("PolylineWriter").field("format", &self.file.format).finish_non_exhaustive()
    }
}

/// A [`PolylineWriter`] for polylines of `f32` or `f64`, which is `Send` if its stream `W` is.
///
/// Text formats give an `f32` the shortest digits that read back to the same `f32`, and npz stores
/// it as such. Parameters are always `f64`.
///
/// ```
/// use casteljau::formats::{PolylineEncoder, PolylineFormat, ReadOptions, read};
/// use casteljau::{FlattenOptions, Polylines, Tessellator};
///
/// let drawing = read(b"[[0, 0], [0.1, 2]]", &ReadOptions::default())?;
/// let mut polylines = Polylines::<f32>::new();
/// Tessellator::new()?.flatten_into(&drawing.batch, &FlattenOptions::default(), &mut polylines)?;
/// let mut file = Vec::new();
/// let mut encoder = PolylineEncoder::new(&mut file, PolylineFormat::Csv, &drawing);
/// std::thread::scope(|scope| {
///     scope.spawn(move || encoder.write(&polylines).and_then(|()| encoder.finish())).join().unwrap()
/// })?;
/// assert_eq!(file, b"polyline,x,y\n0,0.0,0.0\n0,0.1,2.0\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PolylineEncoder<'a, W: Write, T: Scalar = f64> {
    out: BufWriter<Stream<W>>,
    file: PolylineFile<'a, T>,
}

impl<'a, W: Write, T: Scalar> PolylineEncoder<'a, W, T> {
    /// See [`PolylineWriter::new`].
    pub fn new(out: W, format: PolylineFormat, drawing: &'a Drawing) -> Self {
        Self::on(Stream::unseekable(out), format, drawing)
    }

    /// See [`PolylineWriter::seekable`].
    pub fn seekable(out: W, format: PolylineFormat, drawing: &'a Drawing) -> Self
    where
        W: Seek,
    {
        Self::on(Stream { out, seek: W::seek }, format, drawing)
    }

    fn on(stream: Stream<W>, format: PolylineFormat, drawing: &'a Drawing) -> Self {
        let file = PolylineFile::new(format, drawing);
        Self { out: BufWriter::with_capacity(BUFFER_SIZE, stream), file }
    }

    /// See [`PolylineWriter::with_parameters`].
    #[must_use]
    pub fn with_parameters(self, parameters: bool) -> Self {
        Self { file: PolylineFile { parameters, ..self.file }, ..self }
    }

    /// Writes all polylines of the drawing's batch, or the next chunk of them.
    pub fn write(&mut self, chunk: &Polylines<T>) -> io::Result<()> {
        self.file.write(&mut self.out, chunk)
    }

    /// See [`PolylineWriter::finish`].
    pub fn finish(mut self) -> io::Result<Vec<String>> {
        self.file.finish(&mut self.out)
    }
}

impl<W: Write, T: Scalar> fmt::Debug for PolylineEncoder<'_, W, T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("PolylineEncoder").field("format", &self.file.format).finish_non_exhaustive()
    }
}

/// A stream, and its way to seek.
struct Stream<W> {
    out: W,
    seek: fn(&mut W, SeekFrom) -> io::Result<u64>,
}

impl<W> Stream<W> {
    /// One that refuses to seek, as a pipe does.
    fn unseekable(out: W) -> Self {
        Self { out, seek: |_, _| Err(io::ErrorKind::NotSeekable.into()) }
    }
}

impl<W: Write> Write for Stream<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl<W> Seek for Stream<W> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        (self.seek)(&mut self.out, position)
    }
}
