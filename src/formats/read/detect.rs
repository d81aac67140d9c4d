//! Detects a file's format from its name or its content.

use std::path::Path;

use super::check_parsed_size;
use super::encoding::{decode, with_plain_line_ends};
use super::rows::Rows;
use super::{ReadError, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Svg,
    Dxf,
    Font,
    Npy,
    Step,
    Json,
    Table,
    Bcv,
    Spline { rational: bool },
    Bpt,
    Newell,
}

/// The signatures of formats that are not read, each with advice for the user.
const UNSUPPORTED: [(&[&[u8]], &str); 5] = [
    (&[b"AC10", b"AC1.", b"AC2."], "this is a DWG file; export it as DXF"),
    (&[b"%PDF", b"%!PS"], "this is a PDF or PostScript file; export it as SVG"),
    (&[b"\x89PNG", b"\xff\xd8\xff", b"GIF8"], "this is a picture of pixels, without curves"),
    (
        &[b"PK\x03\x04"],
        "this is a zip archive without a STEP file; save a workbook as CSV, or an array as .npy",
    ),
    (&[b"\xd0\xcf\x11\xe0"], "this is an office document; save a workbook as CSV"),
];

const SIGNATURES: [(&[&[u8]], Format); 4] = [
    (&[b"\0\x01\0\0", b"OTTO", b"ttcf", b"true\0", b"wOFF", b"wOF2"], Format::Font),
    (&[b"\x93NUMPY"], Format::Npy),
    (&[b"ISO-10303-21"], Format::Step),
    (&[b"AutoCAD Binary DXF"], Format::Dxf),
];

impl Format {
    pub fn of_name(name: &Path) -> Option<Self> {
        Some(match name.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "gz" => return Self::of_name(name.file_stem()?.as_ref()),
            "svg" | "svgz" => Self::Svg,
            "dxf" => Self::Dxf,
            "ttf" | "otf" | "ttc" | "otc" | "woff" | "woff2" => Self::Font,
            "step" | "stp" | "stpz" | "p21" => Self::Step,
            "npy" => Self::Npy,
            "json" => Self::Json,
            "csv" | "tsv" => Self::Table,
            "bcv" => Self::Bcv,
            "bspline" => Self::Spline { rational: false },
            "nurbs" => Self::Spline { rational: true },
            "bpt" => Self::Bpt,
            _ => return None,
        })
    }

    /// Returns the `named` format, or else the content's. Refuses empty and unsupported files.
    pub fn of_content(bytes: &[u8], named: Option<Self>) -> Result<Self> {
        let begins = |signatures: &[&[u8]]| signatures.iter().any(|s| bytes.starts_with(s));
        let head = &bytes[..bytes.len().min(1 << 16)];
        let is_blank = |bytes: &[u8]| decode(bytes).trim().is_empty();
        // A table may have no rows. In any other format a blank file is one that was not saved.
        if named != Some(Self::Table) && is_blank(head) && is_blank(bytes) {
            return Err(ReadError::new("the file is empty"));
        }
        // A table's title may begin like another format's signature.
        if (named != Some(Self::Table) || head.contains(&0))
            && let Some((_, advice)) = UNSUPPORTED.iter().find(|(signatures, _)| begins(signatures))
        {
            return Err(ReadError::new(advice));
        }
        let by_signature = SIGNATURES.iter().find(|(signatures, _)| begins(signatures));
        if let Some(format) = named.or(by_signature.map(|(_, format)| *format)) {
            return Ok(format);
        }
        check_parsed_size(bytes.len())?;
        let text = decode(bytes);
        let mut lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        let first = lines.next().unwrap_or_default();
        match (first, lines.next()) {
            _ if first.starts_with('<') => Ok(Self::Svg),
            _ if first.starts_with(['{', '[']) => Ok(Self::Json),
            _ if first.starts_with("ISO-10303-21") => Ok(Self::Step),
            ("0", Some("SECTION")) | ("999", _) => Ok(Self::Dxf),
            _ if text.contains('\0') || !text.contains(|c: char| c.is_ascii_digit()) => {
                Err(ReadError::new(
                    "the format is not known; SVG, DXF, STEP, TrueType, OpenType and WOFF fonts, JSON, \
                     CSV, TSV, .npy, .bcv, .bspline, .nurbs, .bpt and Newell's patches are read",
                ))
            }
            _ => Ok(Self::of_numbers(&with_plain_line_ends(&text))),
        }
    }

    /// Tells the formats of bare numbers apart by how many numbers each line has.
    fn of_numbers(text: &str) -> Self {
        let mut rows = Rows::new(text);
        let Ok(counts) = rows.whole_numbers("the counts") else { return Self::Table };
        let mut widths = rows.widths().peekable();
        match (counts.len(), widths.next(), widths.peek().copied()) {
            (1, Some(2), Some(3)) => Self::Bpt,
            (1, Some(width), _) if width == 1 || widths.all(|later| later != 1) => Self::Bcv,
            (1, Some(16), _) => Self::Newell,
            (1, Some(width), _) => Self::Spline { rational: width > 2 },
            (4, Some(width @ (3 | 4)), _) if widths.any(|later| later != 4) => {
                Self::Spline { rational: width == 4 }
            }
            _ => Self::Table,
        }
    }
}
