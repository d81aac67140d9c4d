//! Reads the unit, the scale of line types and the encoding of names from the header (DXF
//! Reference, "HEADER Section").

use encoding_rs::{Encoding, WINDOWS_1252};

use super::line_type::scale;
use super::record::Record;
use crate::formats::dxf_units::millimetres;
use crate::formats::read::scene::Warnings;

/// The `$ACADVER` of AutoCAD 2007, the first version whose text is UTF-8.
const FIRST_IN_UTF8: &[u8] = b"AC1021";

pub(super) struct Header {
    pub millimetres_per_unit: Option<f64>,
    pub is_imperial: Option<bool>,
    pub line_type_scale: f64,
    /// Whether a name that is valid UTF-8 is read as such, rather than in the code page.
    is_utf8: bool,
    code_page: &'static Encoding,
}

impl Header {
    pub fn new(is_utf8: bool) -> Self {
        Self {
            millimetres_per_unit: None,
            is_imperial: None,
            line_type_scale: 1.0,
            is_utf8,
            code_page: WINDOWS_1252,
        }
    }

    pub fn read(&mut self, section: &Record, warnings: &Warnings) {
        let pairs = section.groups.array_windows();
        for [name, value] in pairs.filter(|[name, value]| name.code == 9 && value.code != 9) {
            match &name.text().to_ascii_uppercase()[..] {
                b"$ACADVER" => self.is_utf8 |= value.text() >= FIRST_IN_UTF8,
                b"$DWGCODEPAGE" => self.code_page = code_page(value.text()),
                b"$MEASUREMENT" => self.is_imperial = value.number().map(|code| code == 0.0),
                b"$LTSCALE" => self.line_type_scale = scale(value.number()),
                b"$INSUNITS" if value.number() != Some(0.0) => {
                    self.millimetres_per_unit =
                        value.number().and_then(|code| millimetres(code as usize));
                    if self.millimetres_per_unit.is_none() {
                        warnings.add("an unknown $INSUNITS is ignored", value.position);
                    }
                }
                _ => {}
            }
        }
    }

    /// Decodes the bytes of a layer's or block's name, and undoes its escapes.
    pub fn decode(&self, name: &[u8]) -> String {
        match str::from_utf8(name) {
            Ok(name) if self.is_utf8 => unescaped(name),
            _ => unescaped(&self.code_page.decode_without_bom_handling(name).0),
        }
    }
}

fn code_page(name: &[u8]) -> &'static Encoding {
    let name = String::from_utf8_lossy(name).to_ascii_lowercase();
    let label = match name.strip_prefix("ansi_").or(name.strip_prefix("dos")) {
        Some("866") => "ibm866",
        Some("932") => "shift_jis",
        Some("936") => "gbk",
        Some("949") => "euc-kr",
        Some("950") => "big5",
        Some(number) => &format!("windows-{number}"),
        None => &name,
    };
    let encoding = Encoding::for_label_no_replacement(label.as_bytes());
    encoding.filter(|encoding| encoding.is_ascii_compatible()).unwrap_or(WINDOWS_1252)
}

/// Undoes `\U+XXXX`, a unit of UTF-16, and `\M+nXXXX`, two bytes of an East Asian code page.
fn unescaped(mut name: &str) -> String {
    let mut units = Vec::new();
    while let Some(first) = name.chars().next() {
        if let Some((unit, length)) = escape(name) {
            units.push(unit);
            name = &name[length..];
        } else {
            units.extend_from_slice(first.encode_utf16(&mut [0; 2]));
            name = &name[first.len_utf8()..];
        }
    }
    String::from_utf16_lossy(&units)
}

/// The UTF-16 unit and the length of the escape that `text` starts with.
fn escape(text: &str) -> Option<(u16, usize)> {
    let hexadecimal = |digits: &str| u16::from_str_radix(digits.get(..4)?, 16).ok();
    if let Some(digits) = text.strip_prefix("\\U+") {
        return Some((hexadecimal(digits)?, 7));
    }
    let (page, digits) = text.strip_prefix("\\M+")?.split_at_checked(1)?;
    let encoding = match page {
        "1" => encoding_rs::SHIFT_JIS,
        "2" => encoding_rs::BIG5,
        "3" => encoding_rs::EUC_KR,
        "5" => encoding_rs::GBK,
        _ => return None,
    };
    let bytes = hexadecimal(digits)?.to_be_bytes();
    Some((encoding.decode_without_bom_handling(&bytes).0.encode_utf16().next()?, 8))
}
