//! Reads CSV (RFC 4180) and TSV: the control points of curves, one a row.

mod decimal;
mod layout;
mod slips;
mod units;

use std::collections::HashMap;

use csv::StringRecord;

use super::net::{ControlNet, Points, Weights};
use super::{ReadError, Result, number};
use crate::formats::{Drawing, quoted};
use decimal::DecimalMarks;
use layout::{Columns, MAX_TITLE_LINES, cells, is_header, records};
use slips::Slips;

pub(super) fn read(text: &str) -> Result<Drawing> {
    let table = Table { text, separator: layout::separator(text) };
    let mut drawing = Drawing::default();
    let Some((skipped, columns)) = table.head(&mut drawing.warnings)? else { return Ok(drawing) };
    if let [first, ..] = &columns.others[..] {
        let (count, first) = (columns.others.len(), quoted(first));
        drawing.warnings.push(format!("columns were skipped: {count}, from {first} on"));
    }
    match units::common(&columns.units) {
        Ok(length) => drawing.millimetres_per_unit = length.map(|length| [length; 2]),
        Err(warning) => drawing.warnings.push(warning),
    }
    let (mut curves, mut slips) = (Curves::default(), Slips::default());
    for record in table.rows().skip(skipped) {
        let (line, cells) = (table.line(&record), cells(&record, table.separator));
        let lines = line..=line + record.as_slice().matches('\n').count() as u64;
        if is_comment(&record, &columns) {
            slips.pass(lines);
            continue;
        }
        let curve =
            curves.add_row(&cells, &columns).map_err(|cause| table.error(&record, cause))?;
        slips.note(lines, curve, &cells, &columns);
    }
    drawing.warnings.extend(slips.warnings(&curves.nets));
    curves.marks.check(table.separator).map_err(ReadError::new)?;
    for net in &curves.nets {
        let place = || format!("curve {}", net.name.as_deref().map_or("0".into(), quoted));
        drawing.add_curve(net, None).map_err(|cause| ReadError::at(place(), cause))?;
    }
    Ok(drawing)
}

/// Whether a row begins with "# ". A spreadsheet's `#N/A` does not, and a curve may be called `# 1`.
fn is_comment(record: &StringRecord, columns: &Columns) -> bool {
    let first = record[0].trim();
    (first == "#" || first.starts_with("# ")) && (columns.curve != Some(0) || record.len() == 1)
}

struct Table<'a> {
    text: &'a str,
    separator: u8,
}

impl Table<'_> {
    /// The rows that are not empty.
    fn rows(&self) -> impl Iterator<Item = StringRecord> {
        // Valid text in memory, in rows of any length, gives the reader nothing to fail on.
        let rows = records(self.text, self.separator).into_records().flatten();
        rows.filter(|row| row.iter().any(|cell| !cell.trim().is_empty()))
    }

    fn error(&self, record: &StringRecord, cause: impl std::fmt::Display) -> ReadError {
        ReadError::at(format_args!("line {}", self.line(record)), cause)
    }

    fn line(&self, record: &StringRecord) -> u64 {
        // A record's position lies before the blank lines that precede it.
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let rest = self.text.as_bytes().get(byte as usize..).unwrap_or_default();
        line + rest.iter().take_while(|byte| **byte == b'\n').count() as u64
    }

    /// Returns how many rows precede the control points, and the columns, if there is any row.
    fn head(&self, warnings: &mut Vec<String>) -> Result<Option<(usize, Columns)>> {
        let records: Vec<_> = self.rows().take(MAX_TITLE_LINES).collect();
        let rows: Vec<_> = records.iter().map(|record| cells(record, self.separator)).collect();
        let is_number = |cell: &&str| number::parse(cell).is_some();
        let begins_with_number =
            |row: &Vec<&str>| row.iter().find(|cell| !cell.is_empty()).is_some_and(is_number);
        let all_numbers = |row: &Vec<&str>| {
            row.iter().all(|cell| cell.is_empty() || is_number(cell)) && row.len() > 1
        };
        let data = rows.iter().position(all_numbers);
        let header = rows[..data.unwrap_or(rows.len())].iter().rposition(|row| is_header(row));
        let (titles, skipped, columns) = if let Some(header) = header {
            let columns = Columns::named(&rows[header], self.separator);
            let mut columns = columns.map_err(|cause| self.error(&records[header], cause))?;
            let is_unit = |cell: &&str| {
                !is_number(cell) && !cell.contains(|c: char| c == '#' || c.is_numeric())
            };
            let has_units = rows.get(header + 1).is_some_and(|row| row.iter().all(is_unit));
            if has_units {
                let cells =
                    columns.coordinates.iter().filter_map(|&column| rows[header + 1].get(column));
                let names = cells.map(|cell| units::in_brackets(cell).unwrap_or(cell).to_owned());
                let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
                if let Ok(Some(_)) = units::common(&names) {
                    columns.units.extend(names);
                } else {
                    warnings.push("the row under the header has no number, and was skipped".into());
                }
            }
            (header, header + 1 + usize::from(has_units), columns)
        } else if let Some(data) = data.or_else(|| rows.iter().position(begins_with_number)) {
            let columns = Columns::unnamed(&rows[data..]);
            // A row that has a number and fits the columns is faulty data, not a title.
            let faulty = |row: &Vec<&str>| {
                row.iter().all(is_number)
                    || row.iter().any(is_number)
                        && row.len() == columns.count
                        && (self.separator != b' ' || begins_with_number(row))
            };
            let first = rows[..data].iter().position(faulty).unwrap_or(data);
            let names = |row: usize| rows[row].len() == columns.count && columns.count > 1;
            if first > 0 && names(first - 1) && self.separator != b' ' {
                return Err(self.error(&records[first - 1], NO_HEADER));
            }
            (first, first, columns)
        } else {
            return records.first().map_or(Ok(None), |first| Err(self.error(first, NO_HEADER)));
        };
        if titles > 0 {
            warnings.push(format!("rows above the table were skipped: {titles}"));
        }
        Ok(Some((skipped, columns)))
    }
}

const NO_HEADER: &str = "expected numbers, or a header that names the columns `x` and `y`";

/// The control points read so far, grouped by curve in the order of first appearance.
#[derive(Default)]
struct Curves {
    nets: Vec<ControlNet>,
    indices: HashMap<String, usize>,
    marks: DecimalMarks,
}

impl Curves {
    /// Adds a control point, and returns the index of its curve.
    fn add_row(&mut self, cells: &[&str], columns: &Columns) -> Result<usize, String> {
        if cells.iter().take(columns.leading_empty).any(|cell| !cell.is_empty()) {
            return Err("a cell is filled in a column that is empty in the rows above".into());
        } else if cells.len() > columns.count {
            return Err(format!(
                "the row has more cells than the {} columns; with decimal commas, put semicolons \
                 between the columns",
                columns.count
            ));
        }
        let cell = |column: usize| {
            let filled = cells.get(column).filter(|cell| !cell.is_empty());
            filled.copied().ok_or_else(|| format!("column {} is empty", column + 1))
        };
        let name = columns.curve.map(cell).transpose()?;
        let index = match self.indices.get(name.unwrap_or_default()) {
            Some(index) => *index,
            None => {
                self.indices.insert(name.unwrap_or_default().into(), self.nets.len());
                self.nets.push(ControlNet {
                    points: Points { values: Vec::new(), width: columns.coordinates.len() },
                    weights: columns.weight.map_or(Weights::None, |_| Weights::Listed(Vec::new())),
                    name: name.map(Into::into),
                });
                self.nets.len() - 1
            }
        };
        let net = &mut self.nets[index];
        for &column in &columns.coordinates {
            net.points.values.push(self.marks.number(cell(column)?)?);
        }
        if let (Some(column), Weights::Listed(weights)) = (columns.weight, &mut net.weights) {
            weights.push(self.marks.number(cell(column)?)?);
        }
        Ok(index)
    }
}
