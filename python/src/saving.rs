//! Where a result is written to.

use std::fs::File;
use std::io::{self, Cursor, Seek, Write};
use std::path::Path;

use crate::failure::Result;

pub trait Destination: Write + Seek {}

impl<T: Write + Seek> Destination for T {}

/// Has `write` fill the file at `path`, which Python has made and will rename. Without a path, it gives
/// the bytes instead.
pub fn write_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Destination) -> io::Result<()>,
) -> Result<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    match path {
        Some(path) => write(&mut File::options().write(true).open(path)?),
        None => write(&mut bytes),
    }?;
    Ok(bytes.into_inner())
}
