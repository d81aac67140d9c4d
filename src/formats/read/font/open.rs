//! Opens one face of a font file, which may be compressed as WOFF or WOFF2, at one instance.

use std::borrow::Cow;

use read_fonts::model::Font;
use read_fonts::{FileRef, FontRef};

use crate::formats::quoted;
use crate::formats::read::{ReadOptions, check_size};

/// No deflated stream expands by more than this.
const MAX_DEFLATE_RATIO: u64 = 1032;

pub(super) fn face(bytes: &[u8], face: u32) -> Result<Font, String> {
    let bytes = unpacked(bytes)?;
    let damaged = |error| format!("this is not a font, or it is damaged or ends early: {error}");
    let faces = match FileRef::new(&bytes).map_err(damaged)? {
        FileRef::Font(_) => 1,
        FileRef::Collection(collection) => collection.len(),
    };
    if face >= faces {
        return Err(format!("there is no face {face}: the file has {faces}, counted from 0"));
    }
    let directory = FontRef::from_index(&bytes, face).map_err(damaged)?;
    for table in directory.table_directory().table_records() {
        if u64::from(table.offset()) + u64::from(table.length()) > bytes.len() as u64 {
            return Err(format!("the file ends before its table `{}` does", table.tag()));
        }
    }
    Font::new(bytes.into_owned(), face).ok_or_else(|| "the font's tables are damaged".into())
}

/// The font within a WOFF or WOFF2 file (W3C, "WOFF File Format" 1.0 and 2.0), or else the file itself.
fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, String> {
    const DAMAGED: &str = "the WOFF font is damaged or ends early";
    let number = |at: usize| bytes.get(at..at + 4)?.try_into().ok().map(u32::from_be_bytes);
    if bytes.starts_with(b"wOFF") {
        // The decoder takes as much memory as the directory says, so that is checked first.
        let tables = number(12).ok_or(DAMAGED)? as usize >> 16;
        let sizes = (0..tables).map(|table| number(44 + 20 * table + 12).map(u64::from));
        let size =
            sizes.sum::<Option<u64>>().filter(|it| *it / MAX_DEFLATE_RATIO <= bytes.len() as u64);
        check_size(size.ok_or(DAMAGED)?).map_err(|error| error.to_string())?;
        Ok(wuff::decompress_woff1(bytes).map_err(|_| DAMAGED)?.into())
    } else if bytes.starts_with(b"wOF2") {
        let cause =
            |_| format!("{DAMAGED}, or expands past the limit of 128 MiB or 100 times its size");
        Ok(wuff::decompress_woff2(bytes).map_err(cause)?.into())
    } else {
        Ok(bytes.into())
    }
}

/// The font at the options' values of its axes.
pub(super) fn instance(
    font: Font,
    options: &ReadOptions,
    warnings: &mut Vec<String>,
) -> Result<Font, String> {
    if options.variations.is_empty() {
        return Ok(font);
    }
    let mut values = Vec::new();
    for (name, value) in &options.variations {
        let axes =
            || font.axes().iter().map(|axis| (axis.tag().to_string().trim().to_owned(), axis));
        let Some((_, axis)) = axes().find(|(tag, _)| tag == name) else {
            let known: Vec<_> = axes()
                .map(|(tag, axis)| {
                    format!("{tag} from {} to {}", axis.min_value(), axis.max_value())
                })
                .collect();
            let known = if known.is_empty() {
                "it is not variable".into()
            } else {
                format!("it has {}", known.join(", "))
            };
            return Err(format!("the font has no axis {}: {known}", quoted(name)));
        };
        let (given, least, most) = (value.0 as f32, axis.min_value(), axis.max_value());
        let value = given.min(most).max(least);
        if value != given {
            warnings.push(format!(
                "the axis {name} runs from {least} to {most}, so {given} is clamped to {value}"
            ));
        }
        values.push((axis.tag(), value));
    }
    Ok(font.instance_builder().variations(values).build())
}
