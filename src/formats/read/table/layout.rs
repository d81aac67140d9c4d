//! Finds how a table is laid out: its separator, its header and what its columns hold.

use csv::{Reader, ReaderBuilder, StringRecord, Trim};

use super::units::in_brackets;
use crate::formats::quoted;
use crate::formats::read::number;

/// Tried in this order, since a comma may be a decimal mark and a space may be padding.
const SEPARATORS: [u8; 5] = *b";\t|, ";

/// How many lines are searched for the header or the first row of numbers.
pub(super) const MAX_TITLE_LINES: usize = 100;

pub(super) fn records(text: &str, separator: u8) -> Reader<&[u8]> {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).trim(Trim::None).delimiter(separator);
    builder.from_reader(text.as_bytes())
}

/// The cells of a row without their padding, and without the empty ones at its end.
pub(super) fn cells(record: &StringRecord, separator: u8) -> Vec<&str> {
    let trimmed = record.iter().map(|cell| cell.trim().trim_matches('"'));
    let mut cells: Vec<_> = trimmed.filter(|cell| separator != b' ' || !cell.is_empty()).collect();
    cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
    cells
}

/// Finds the separator that splits some line into a header or, failing that, into several numbers.
pub(super) fn separator(text: &str) -> u8 {
    let find = |fits: &dyn Fn(&[&str]) -> bool| {
        text.lines().filter(|line| !line.trim().is_empty()).take(MAX_TITLE_LINES).find_map(|line| {
            SEPARATORS.into_iter().find(|&separator| {
                let record = records(line, separator).into_records().next();
                record.and_then(Result::ok).is_some_and(|row| fits(&cells(&row, separator)))
            })
        })
    };
    let numbers = |cells: &[&str]| {
        let mut filled = cells.iter().filter(|cell| !cell.is_empty());
        filled.clone().count() > 1 && filled.all(|cell| number::parse(cell).is_some())
    };
    // A title can pass for a header, so a header's separator must also be in the last line of data.
    let numbers_beside_a_name = |cells: &[&str]| cells.len() > 2 && numbers(&cells[1..]);
    let mut data = text.lines().rev().filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let last = data.next().unwrap_or_default();
    let header = |separator: &u8| last.is_empty() || last.contains(char::from(*separator));
    find(&is_header)
        .filter(header)
        .or_else(|| find(&numbers))
        .or_else(|| find(&numbers_beside_a_name))
        .or_else(|| find(&is_header))
        .unwrap_or(b',')
}

/// A column's name without case, a comment mark or a unit: `# X (mm)` is `x`.
fn key(cell: &str) -> String {
    let name = cell.trim_start_matches('#').split(['(', '[']).next().unwrap_or_default();
    name.trim().to_lowercase()
}

pub(super) fn is_header(cells: &[&str]) -> bool {
    ["x", "y"].iter().all(|axis| cells.iter().any(|cell| key(cell) == *axis))
}

/// Which cells of a row hold what.
#[derive(Default)]
pub(super) struct Columns {
    pub count: usize,
    /// How many columns at the left are empty, in a table without a header.
    pub leading_empty: usize,
    pub coordinates: Vec<usize>,
    pub weight: Option<usize>,
    pub curve: Option<usize>,
    /// The names of the columns that are not read.
    pub others: Vec<String>,
    /// The units that the coordinates' columns name.
    pub units: Vec<String>,
}

impl Columns {
    pub fn named(header: &[&str], separator: u8) -> Result<Self, String> {
        // With spaces as separators, a comment mark or a unit is a cell of its own but no column.
        let is_column = |cell: &str| separator != b' ' || !key(cell).is_empty();
        let (mut found, mut others, mut units, mut count) = ([None; 5], Vec::new(), Vec::new(), 0);
        for (column, cells) in
            header.chunk_by(|_, next| !is_column(next)).filter(|it| is_column(it[0])).enumerate()
        {
            let cell = cells[0];
            count += 1;
            let role = match key(cell).as_str() {
                "x" => 0,
                "y" => 1,
                "z" => 2,
                "w" | "weight" | "weights" => 3,
                "curve" => 4,
                _ => {
                    others.push(cell.to_owned());
                    continue;
                }
            };
            units.extend(
                cells
                    .iter()
                    .find_map(|cell| in_brackets(cell))
                    .filter(|_| role < 3)
                    .map(String::from),
            );
            if found[role].replace(column).is_some() {
                return Err(format!("the column {} means the same as one before it", quoted(cell)));
            }
        }
        let [x, y, z, weight, curve] = found;
        let coordinates = [x, y, z].into_iter().flatten().collect();
        Ok(Self { count, leading_empty: 0, coordinates, weight, curve, others, units })
    }

    /// The columns of a table without a header: all are coordinates, except empty ones at the left.
    pub fn unnamed(rows: &[Vec<&str>]) -> Self {
        let empty = |row: &Vec<&str>| row.iter().take_while(|cell| cell.is_empty()).count();
        let (row, leading_empty) = (&rows[0], rows.iter().map(empty).min().unwrap_or(0));
        let coordinates = (leading_empty..row.len()).collect();
        Self { count: row.len(), leading_empty, coordinates, ..Self::default() }
    }
}
