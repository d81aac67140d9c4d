//! Finds the unit of a table's coordinates in its header.

use crate::formats::{Unit, quoted};

/// The names of units in lower case, without a plural's `s`, each with its length in millimetres.
const UNITS: [(&[&str], f64); 10] = [
    (&["mm", "millimetre", "millimeter"], 1.0),
    (&["cm", "centimetre", "centimeter"], 10.0),
    (&["m", "metre", "meter"], 1e3),
    (&["km", "kilometre", "kilometer"], 1e6),
    (&["µm", "μm", "um", "micron", "micrometre", "micrometer"], 1e-3),
    (&["in", "inch", "inche", "\""], 25.4),
    (&["ft", "foot", "feet"], 304.8),
    (&["mil", "thou"], 0.0254),
    (&["pt", "point"], 25.4 / 72.0),
    (&["px", "pixel"], Unit::Px.millimetres()),
];

/// What a column's name has in brackets: `X (mm)` has `mm`.
pub(super) fn in_brackets(cell: &str) -> Option<&str> {
    let (_, rest) = cell.split_once(['(', '['])?;
    Some(rest.split([')', ']']).next()?.trim()).filter(|unit| !unit.is_empty())
}

fn millimetres(name: &str) -> Option<f64> {
    let name = name.trim_end_matches('.').to_lowercase();
    let singular = name.strip_suffix('s').filter(|stem| stem.len() > 2).unwrap_or(&name);
    UNITS.iter().find(|(names, _)| names.contains(&singular)).map(|(_, length)| *length)
}

/// The length in millimetres of the unit that the coordinates' columns name, or a warning that says why
/// it is not used. A column that names none goes with the others.
pub(super) fn common(names: &[String]) -> Result<Option<f64>, String> {
    let Some(first) = names.first() else { return Ok(None) };
    if let Some(unknown) = names.iter().find(|name| millimetres(name).is_none()) {
        return Err(format!(
            "{} in the header is no known unit of length, and is not used",
            quoted(unknown)
        ));
    }
    match names.iter().find(|name| millimetres(name) != millimetres(first)) {
        Some(other) => Err(format!(
            "the columns have different units, {} and {}, which are not used",
            quoted(first),
            quoted(other)
        )),
        None => Ok(millimetres(first)),
    }
}
