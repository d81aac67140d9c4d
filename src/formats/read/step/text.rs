//! Decodes the strings of a STEP file (ISO 10303-21, "String").

use crate::formats::read::encoding;

/// The text between a string's quotes, trimmed. An escape that is not well formed stays as it is.
pub(super) fn decode(bytes: &[u8]) -> String {
    let raw = encoding::decode(bytes).replace("''", "'");
    let (mut text, mut rest) = (String::new(), raw.as_str());
    while let Some((before, after)) = rest.split_once('\\') {
        text += before;
        rest = escape(after, &mut text).unwrap_or_else(|| {
            text.push('\\');
            after
        });
    }
    (text + rest).trim().into()
}

/// Appends what the escape after a backslash stands for, and returns what follows it.
fn escape<'a>(after: &'a str, text: &mut String) -> Option<&'a str> {
    let number = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    match *after.as_bytes() {
        [b'\\', ..] => text.push('\\'),
        [b'P', b'A'..=b'I', b'\\', ..] => return after.get(3..),
        [b'S', b'\\', letter @ ..0x80, ..] => {
            text.push(char::from(letter + 0x80));
            return after.get(3..);
        }
        [b'X', b'\\', high, low, ..] => {
            text.push(char::from_u32(number(&[high, low])?)?);
            return after.get(4..);
        }
        [b'X', width @ (b'2' | b'4'), b'\\', ..] => {
            let (digits, rest) = after[3..].split_once('\\')?;
            let units: Option<Vec<u32>> =
                digits.as_bytes().chunks(2 * usize::from(width - b'0')).map(number).collect();
            let (units, rest) = (units?, rest.strip_prefix("X0\\")?);
            match width {
                b'2' => {
                    *text += &String::from_utf16_lossy(
                        &units.iter().map(|&unit| unit as u16).collect::<Vec<_>>(),
                    )
                }
                _ => text.extend(units.into_iter().filter_map(char::from_u32)),
            }
            return Some(rest);
        }
        _ => return None,
    }
    after.get(1..)
}
