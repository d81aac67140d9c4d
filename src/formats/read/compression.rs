//! Undoes gzip (RFC 1952), and takes a STEP file out of a zip archive (PKWARE's APPNOTE, section 4.3).

use std::borrow::Cow;
use std::io::{self, Read};

use flate2::read::{DeflateDecoder, MultiGzDecoder};

use super::detect::Format;
use super::{MAX_FILE_SIZE, ReadError, Result, take_all};

/// The file that `bytes` hold. Any but gzip and a zip archive with a STEP file stay as they are.
pub(super) fn decompressed(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    match bytes {
        [0x1f, 0x8b, ..] => inflated("gzip", || MultiGzDecoder::new(bytes)).map(Cow::Owned),
        [b'P', b'K', 3, 4, ..]
            if let Some(Entry { method, checksum, data, .. }) = step_entry(bytes) =>
        {
            let file: Cow<[u8]> = match method {
                0 => data.into(),
                8 => inflated("zip", || DeflateDecoder::new(data))?.into(),
                _ => {
                    return Err(ReadError::new(
                        "the zip archive is not compressed with deflate; unpack it",
                    ));
                }
            };
            (crc32fast::hash(&file) == checksum)
                .then_some(file)
                .ok_or_else(|| ReadError::new("the zip data is damaged"))
        }
        _ => Ok(bytes.into()),
    }
}

/// The warning for a zip archive that has more STEP files than the one that is read.
pub(super) fn unread_files(bytes: &[u8]) -> Option<String> {
    let others = bytes.starts_with(b"PK\x03\x04").then(|| step_entry(bytes))??.others;
    (others > 0).then(|| format!("other STEP files of the zip archive were not read: {others}"))
}

/// All that a `decoder` gives. A stated size can be wrong, so a first pass counts without storing.
fn inflated<R: Read>(kind: &str, decoder: impl Fn() -> R) -> Result<Vec<u8>> {
    let size = io::copy(&mut decoder().take(MAX_FILE_SIZE + 1), &mut io::sink());
    take_all(
        decoder(),
        size.map_err(|error| {
            ReadError::new(format!("the {kind} data is damaged or ends early: {error}"))
        })?,
    )
}

struct Entry<'a> {
    method: usize,
    checksum: u32,
    data: &'a [u8],
    /// How many more STEP files the archive has.
    others: usize,
}

/// The STEP file of an archive: its root, if ISO 10303-21 names one, and else the first.
fn step_entry(archive: &[u8]) -> Option<Entry<'_>> {
    let number = |at: usize, size: usize| {
        Some(
            archive
                .get(at..at.checked_add(size)?)?
                .iter()
                .rev()
                .fold(0, |value, &byte| value << 8 | usize::from(byte)),
        )
    };
    let end = memchr::memmem::rfind(archive, b"PK\x05\x06")?;
    let (mut at, mut found, mut count) = (number(end + 16, 4)?, None, 0);
    while archive.get(at..)?.starts_with(b"PK\x01\x02") {
        let name = String::from_utf8_lossy(archive.get(at + 46..at + 46 + number(at + 28, 2)?)?);
        let is_step = Format::of_name(name.as_ref().as_ref()) == Some(Format::Step)
            && !name.starts_with("__MACOSX");
        count += usize::from(is_step || name == "ISO-10303.p21");
        if name == "ISO-10303.p21" || is_step && found.is_none() {
            found = Some(at);
        }
        at += 46 + number(at + 28, 2)? + number(at + 30, 2)? + number(at + 32, 2)?;
    }
    let (at, header) = (found?, number(found? + 42, 4)?.min(archive.len()));
    let data = archive.get(header + 30 + number(header + 26, 2)? + number(header + 28, 2)?..)?;
    // A size that is in a ZIP64 record is larger than the archive, and deflate ends by itself.
    Some(Entry {
        method: number(at + 10, 2)?,
        checksum: number(at + 16, 4)? as u32,
        data: &data[..number(at + 20, 4)?.min(data.len())],
        others: count - 1,
    })
}
