//! Splits a text file into groups of two lines each (DXF Reference, "ASCII DXF Files").

use super::group::{FileKind, Group, Value, ValueType};
use crate::formats::quoted;
use crate::formats::read::Result;

/// A blank line is told from an empty value by at most this many lines after it.
const LOOKAHEAD: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Lines<'a> {
    pub rest: &'a [u8],
    /// The number of the line that was read last.
    number: usize,
    /// How many blank lines follow every code. Converting line ends twice leaves such lines.
    spacing: usize,
    /// The whole file, and once that is needed, whether it has blank lines that cannot be values.
    file: &'a [u8],
    has_stray_lines: Option<bool>,
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let end = bytes.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |at| at + 1);
        let file = &bytes[..end];
        let lines = Self { rest: file, number: 0, spacing: 0, file, has_stray_lines: None };
        let mut ahead = lines;
        let gaps = std::iter::from_fn(|| {
            let code = ahead.non_blank_line().map(|_| ahead.number)?;
            ahead.non_blank_line().map(|_| ahead.number - code - 1)
        });
        Self { spacing: gaps.take(4).min().unwrap_or(0), ..lines }
    }

    /// The next group. One whose number is empty is passed over.
    pub fn group(&mut self) -> Result<Option<Group<'a>>> {
        while let Some(line) = self.non_blank_line() {
            let Some(code) = parse_code(line) else {
                let line = quoted(&String::from_utf8_lossy(line));
                return Err(
                    FileKind::Text.error(self.number, format!("{line} is not a DXF group code"))
                );
            };
            let is_number =
                matches!(ValueType::of(code), ValueType::Double | ValueType::Integer(_));
            let line = if code == 0 { self.non_blank_line() } else { self.value_line(is_number) };
            let line = line.ok_or_else(|| FileKind::Text.cut_off(self.number))?;
            if !(is_number && line.is_empty()) {
                let number = is_number.then(|| parse_number(line)).flatten();
                let value = number.map_or(Value::Text(line), Value::Number);
                return Ok(Some(Group { code, value, position: self.number }));
            }
        }
        Ok(None)
    }

    fn line(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let end = self.rest.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let (line, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest.strip_prefix(b"\r\n").unwrap_or(&rest[rest.len().min(1)..]);
        self.number += 1;
        Some(line.trim_ascii())
    }

    fn non_blank_line(&mut self) -> Option<&'a [u8]> {
        std::iter::from_fn(|| self.line()).find(|line| !line.is_empty())
    }

    /// Reads a value. A blank line may be an empty one, or a stray line before the value.
    fn value_line(&mut self, is_number: bool) -> Option<&'a [u8]> {
        for _ in 0..=self.spacing {
            let line = self.line()?;
            if !line.is_empty() {
                return Some(line);
            }
        }
        let is_empty = match self.readings_ahead() {
            Some([as_code, as_value]) if as_code != as_value => as_code,
            Some([true, true]) if is_number => !self.has_stray_lines(),
            _ => !is_number,
        };
        if is_empty { Some(b"") } else { self.non_blank_line() }
    }

    /// Whether the lines ahead can be groups if a code comes next, and if a value does. The first line
    /// that is no code tells, for it must be a value. `None` if that line is too far off.
    fn readings_ahead(mut self) -> Option<[bool; 2]> {
        // For each reading, whether a code may come next, and whether a value may.
        let mut readings = [[true, false], [false, true]];
        let mut line = self.non_blank_line()?;
        for _ in 0..LOOKAHEAD {
            let code = parse_code(line).filter(|code| (-5..=1071).contains(code));
            match code {
                Some(_) => readings.iter_mut().for_each(|next| next.reverse()),
                None if line.is_empty() => readings.iter_mut().for_each(|next| next[0] |= next[1]),
                None => return Some(readings.map(|[_, value]| value)),
            }
            if readings == [[true; 2]; 2] {
                return Some([true; 2]);
            }
            line = self.line()?;
        }
        None
    }

    /// Whether a blank line follows one that is no code, anywhere before the file's last line.
    fn has_stray_lines(&mut self) -> bool {
        let mut all = Self { rest: self.file.trim_ascii(), ..*self };
        *self.has_stray_lines.get_or_insert_with(|| {
            let mut follows_code = false;
            std::iter::from_fn(|| all.line()).any(|line| {
                !std::mem::replace(&mut follows_code, parse_code(line).is_some()) && line.is_empty()
            })
        })
    }
}

fn parse_code(line: &[u8]) -> Option<i16> {
    str::from_utf8(line).ok()?.parse().ok()
}

/// Some programs write the decimal comma of their locale. DXF has no other use for a comma.
fn parse_number(line: &[u8]) -> Option<f64> {
    let text = str::from_utf8(line).ok()?;
    text.parse().or_else(|_| text.replacen(',', ".", 1).parse()).ok()
}
