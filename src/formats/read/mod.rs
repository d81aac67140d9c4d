//! Turns the bytes of a file into a [`Drawing`]: decompresses them, and picks the format's reader.

mod compression;
mod counted;
mod detect;
mod dxf;
mod encoding;
mod error;
mod font;
mod json;
mod layer_filter;
mod net;
mod npy;
mod number;
mod options;
mod rows;
mod scene;
mod step;
mod svg;
mod table;

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use super::{Drawing, Label, Unit};
use crate::geometry::{IS_32_BIT, View};
use compression::decompressed;
use detect::Format;
use encoding::{decode, unicode, with_plain_line_ends};
pub use error::ReadError;
use error::Result;
pub use options::{Effect, ReadOptions};

/// The most bytes that a file may have, after decompression.
const MAX_FILE_SIZE: u64 = if IS_32_BIT { 256 << 20 } else { 2 << 30 };

/// On 32 bits, the most bytes of a format that is parsed into lists, which can take sixty times as
/// much memory. That is every format but fonts, NPY and STEP.
const MAX_PARSED_SIZE: usize = 32 << 20;

/// The most Bézier curves or patches that a file may hold.
const MAX_PIECES: u64 = if IS_32_BIT { 8_000_000 } else { 100_000_000 };

/// Reads a file. Its extension gives the format unless the options name one.
pub fn read_file(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Drawing, ReadError> {
    let path = path.as_ref();
    if path.is_dir() {
        return Err(ReadError::new("this is a folder; name the files in it"));
    }
    let file = File::open(path).map_err(ReadError::new)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    let mut options = options.clone();
    options.format = options.format.or_else(|| Format::of_name(path));
    read(&take_all(file, size)?, &options)
}

/// Reads a stream to its end.
pub fn read_stream(stream: impl Read, options: &ReadOptions) -> Result<Drawing, ReadError> {
    read(&take_all(stream, 0)?, options)
}

/// Reads the bytes of a file, which may be compressed with gzip, or if it is STEP with zip.
///
/// ```
/// use casteljau::formats::{ReadOptions, read};
///
/// let drawing = read(b"x;y\n0;0\n1,5;2\n3;0\n", &ReadOptions::default())?;
/// assert_eq!(drawing.batch.curve(0).unwrap().eval(0.5), [1.5, 1.0]);
/// # Ok::<(), casteljau::formats::ReadError>(())
/// ```
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Drawing, ReadError> {
    check_size(bytes.len() as u64)?;
    let (unread, bytes) = (compression::unread_files(bytes), &*decompressed(bytes)?);
    let format = Format::of_content(bytes, options.format)?;
    if !matches!(format, Format::Font | Format::Npy | Format::Step) {
        check_parsed_size(bytes.len())?;
    }
    options.check(format)?;
    let mut drawing = match format {
        Format::Svg => svg::read(bytes, options),
        Format::Dxf => dxf::read(bytes, options),
        Format::Font => font::read(bytes, options),
        Format::Npy => npy::read(bytes),
        Format::Step => step::read(bytes),
        Format::Json => read_text(bytes, |text| json::read(text, options)),
        Format::Table => read_text(bytes, table::read),
        Format::Bcv => read_text(bytes, counted::read_bcv),
        Format::Spline { rational } => {
            read_text(bytes, |t| counted::read_spline(t, rational, options.mesh_limit))
        }
        Format::Bpt => read_text(bytes, counted::read_bpt),
        Format::Newell => read_text(bytes, counted::read_newell),
    }?;
    if let Some(unit) = options.input_unit {
        drawing.px_length = if unit == Unit::Px { options.px_length().unwrap_or(1.0) } else { 1.0 };
        drawing.millimetres_per_unit = Some([unit.millimetres() * drawing.px_length; 2]);
    }
    drawing.warnings.extend(options.unused(format).map(String::from));
    drawing.warnings.extend(unread);
    Ok(drawing)
}

/// Reads SVG path data, the value of a `d` attribute: a path for each subpath, with y down and no unit.
/// Unlike in a file, bad data is an error.
///
/// ```
/// let drawing = casteljau::formats::read_svg_path("M0 0 h4 v3 z M9 9 Q10 12 11 9")?;
/// assert_eq!((drawing.batch.path_count(), drawing.batch.curve_count()), (2, 4));
/// # Ok::<(), casteljau::formats::ReadError>(())
/// ```
pub fn read_svg_path(data: &str) -> Result<Drawing, ReadError> {
    check_size(data.len() as u64)?;
    check_parsed_size(data.len())?;
    svg::read_path(data)
}

/// Reads a view file to its end: JSON with the viewport's `size`, and either a `matrix` of 16
/// numbers, column by column, or an `eye` and a `target`. Those may have an `up` (+z by default), a
/// vertical `fov` in degrees (45) and a `near` distance (0.01), and have no far plane.
///
/// ```
/// let file = br#"{"eye": [0, -8, 4], "target": [0, 0, 1], "size": [1920, 1080]}"#;
/// assert_eq!(casteljau::formats::read_view(&file[..])?.size(), [1920, 1080]);
/// # Ok::<(), casteljau::formats::ReadError>(())
/// ```
pub fn read_view(stream: impl Read) -> Result<View, ReadError> {
    let bytes = take_all(stream, 0)?;
    let bytes = decompressed(&bytes)?;
    check_parsed_size(bytes.len())?;
    json::view::read(&with_plain_line_ends(&decode(&bytes)))
}

/// Decodes `bytes` for `read`. A guessed code page can garble only names, so only they warn.
fn read_text(bytes: &[u8], read: impl FnOnce(&str) -> Result<Drawing>) -> Result<Drawing> {
    const GUESS: &str = "the file is not UTF-8, and was read as Windows-1252";
    if let Some(text) = unicode(bytes) {
        return read(&with_plain_line_ends(&text));
    }
    let mut drawing =
        read(&with_plain_line_ends(&decode(bytes))).map_err(|e| e.with_note(GUESS))?;
    let labels = drawing.labels.iter().chain(&drawing.surface_labels).chain(&drawing.face_labels);
    if labels.filter_map(|label| label.name.as_deref()).any(|name| !name.is_ascii()) {
        drawing.warnings.push(format!("{GUESS}; if names come out wrong, save it as UTF-8"));
    }
    Ok(drawing)
}

/// Gives `label` to the paths or surfaces that were just `added`. The list stays empty until the
/// first label that says something.
fn extend_labels(labels: &mut Vec<Label>, added: Range<usize>, label: &Label) {
    if !labels.is_empty() || *label != Label::default() {
        labels.resize(added.start, Label::default());
        labels.resize(added.end, label.clone());
    }
}

fn check_size(size: u64) -> Result<()> {
    if size > MAX_FILE_SIZE {
        let limit = if IS_32_BIT { "256 MiB" } else { "2 GiB" };
        let cause = format!("the file is past the limit of {limit}, after decompression");
        return Err(ReadError::new(cause));
    }
    Ok(())
}

fn check_parsed_size(size: usize) -> Result<()> {
    if IS_32_BIT && size > MAX_PARSED_SIZE {
        return Err(ReadError::new(format_args!(
            "the file is past the limit of {} MiB for its format on 32 bits, once it is expanded",
            MAX_PARSED_SIZE >> 20
        )));
    }
    Ok(())
}

fn take_all(stream: impl Read, expected: u64) -> Result<Vec<u8>> {
    check_size(expected)?;
    let (mut bytes, mut stream) = (Vec::new(), stream.take(MAX_FILE_SIZE));
    bytes.try_reserve_exact(expected as usize).map_err(ReadError::new)?;
    stream.read_to_end(&mut bytes).map_err(ReadError::new)?;
    if stream.limit() == 0 {
        let more = stream.into_inner().read(&mut [0]).map_err(ReadError::new)?;
        check_size(MAX_FILE_SIZE + more as u64)?;
    }
    Ok(bytes)
}
