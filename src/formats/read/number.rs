//! Parses numbers as people, spreadsheets and older programs write them.

use crate::formats::quoted;
use crate::interrupt::checkpoint;

/// Parses a number. Also accepts a decimal comma, a typographic minus sign and Fortran's `D`.
pub(super) fn parse(field: &str) -> Option<f64> {
    checkpoint();
    field.parse().ok().or_else(|| {
        let plain = |c| match c {
            ',' => '.',
            '\u{2212}' => '-',
            'd' | 'D' => 'e',
            _ => c,
        };
        // "1," is a number and its separator.
        field.chars().map(plain).collect::<String>().parse().ok().filter(|_| !field.ends_with(','))
    })
}

/// Parses a finite number, or says why the field is not one.
pub(super) fn finite(field: &str) -> Result<f64, String> {
    const GROUPING: [char; 6] = [',', '.', '\'', ' ', '\u{a0}', '\u{202f}'];
    match parse(field) {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(format!("{} is not a finite number", quoted(field))),
        None if parse(&field.replace(GROUPING, "")).is_some() => {
            Err(format!("{} is not a number; write it without thousands separators", quoted(field)))
        }
        None => Err(format!("{} is not a number", quoted(field))),
    }
}
