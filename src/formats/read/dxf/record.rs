//! Joins DXF groups into records: a group of code 0 names the type, and the rest follow it.

use std::fmt::Display;

use glam::DVec3;

use super::group::{FileKind, Group, Groups};
use crate::formats::quoted;
use crate::formats::read::{ReadError, Result};

/// A record's type and its place in the file.
#[derive(Clone, Copy)]
pub(super) struct RecordHead<'a> {
    kind: &'a [u8],
    pub position: usize,
    file_kind: FileKind,
}

impl RecordHead<'_> {
    pub fn is(&self, kind: &str) -> bool {
        self.kind.eq_ignore_ascii_case(kind.as_bytes())
    }

    /// The record's type in capitals, shortened and escaped for a message.
    pub fn kind(&self) -> String {
        self.kind[..self.kind.len().min(40)].to_ascii_uppercase().escape_ascii().to_string()
    }

    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::at(format!("{}, {}", self.file_kind.place(self.position), self.kind()), cause)
    }
}

pub(super) struct Record<'a> {
    pub head: RecordHead<'a>,
    pub groups: Vec<Group<'a>>,
}

impl<'a> Record<'a> {
    /// Some of this record's groups, as a record of their own.
    pub fn part(&self, groups: &[Group<'a>]) -> Self {
        Self { head: self.head, groups: groups.into() }
    }

    fn find(&self, code: i16) -> Option<&Group<'a>> {
        self.groups.iter().find(|group| group.code == code)
    }

    /// The text of a group, or empty text if the group is missing.
    pub fn text(&self, code: i16) -> &'a [u8] {
        self.find(code).map_or(b"", Group::text)
    }

    pub fn number(&self, code: i16) -> Option<f64> {
        self.find(code)?.number()
    }

    /// The number of a group that must be there. `meaning` names the group in the error.
    pub fn required(&self, code: i16, meaning: &str) -> Result<f64> {
        let missing = || self.head.error(format!("its {meaning} (group {code}) is missing"));
        self.number(code).ok_or_else(missing)
    }

    /// The integer of a group, or zero if the group is missing.
    pub fn integer(&self, code: i16) -> i64 {
        self.number(code).map_or(0, |number| number as i64)
    }

    pub fn numbers(&self, code: i16) -> impl Iterator<Item = f64> {
        self.groups.iter().filter(move |group| group.code == code).filter_map(Group::number)
    }

    /// The vector whose x has this code. Missing coordinates are those of `default`.
    pub fn vector(&self, code: i16, default: DVec3) -> DVec3 {
        let coordinate = |axis| self.number(code + 10 * axis as i16).unwrap_or(default[axis]);
        DVec3::from_array(std::array::from_fn(coordinate))
    }

    /// The point whose x has this code. A missing z is the entity's elevation.
    pub fn point(&self, code: i16) -> Result<DVec3> {
        let z = self.number(code + 20).or_else(|| self.number(38)).unwrap_or(0.0);
        Ok(DVec3::new(self.required(code, "x")?, self.required(code + 10, "y")?, z))
    }

    /// The list of points whose x has this code.
    pub fn points(&self, code: i16) -> Result<Vec<DVec3>> {
        let mut points = Vec::new();
        for group in &self.groups {
            let Some(number) = group.number() else { continue };
            match (group.code - code, points.last_mut()) {
                (0, _) => points.push(DVec3::new(number, f64::NAN, 0.0)),
                (10, Some(point)) if point.y.is_nan() => point.y = number,
                (10, _) => return Err(self.head.error(format!("a point has no x (group {code})"))),
                (20, Some(point)) => point.z = number,
                _ => {}
            }
        }
        match points.iter().any(|point| point.y.is_nan()) {
            true => Err(self.head.error(format!("a point has no y (group {})", code + 10))),
            false => Ok(points),
        }
    }

    /// Refuses a list that is shorter than the group `code` announces.
    pub fn check_count(&self, code: i16, found: usize, items: &str) -> Result<()> {
        let count = self.integer(code);
        if count <= found as i64 {
            return Ok(());
        }
        Err(self.head.error(format!("its count of {items} is {count}, but it holds {found}")))
    }

    /// Refuses geometry that is not a finite number, so that the other methods need not check.
    pub fn check_numbers(&self) -> Result<()> {
        let is_bad = |group: &&Group| {
            matches!(group.code, 10..=38 | 40..=45 | 50 | 51 | 70..=74 | 90 | 210..=230)
                && !group.number().is_some_and(f64::is_finite)
        };
        let Some(group) = self.groups.iter().find(is_bad) else { return Ok(()) };
        let found = match group.number() {
            Some(number) => number.to_string(),
            None => quoted(&String::from_utf8_lossy(group.text())),
        };
        let place = RecordHead { position: group.position, ..self.head };
        Err(place.error(format!("{found} in group {} is not a finite number", group.code)))
    }
}

/// The records of a file, up to its EOF mark.
pub(super) struct Records<'a> {
    groups: Groups<'a>,
    next: Option<RecordHead<'a>>,
    /// The position of the last group that was read.
    pub position: usize,
}

impl<'a> Records<'a> {
    pub fn new(groups: Groups<'a>) -> Result<Self> {
        let mut records = Self { groups, next: None, position: 0 };
        records.body()?;
        Ok(records)
    }

    pub fn next(&mut self) -> Result<Option<Record<'a>>> {
        let Some(head) = self.next.take() else { return Ok(None) };
        let groups = if head.is("EOF") { Vec::new() } else { self.body()? };
        Ok(Some(Record { head, groups }))
    }

    pub fn next_if(&mut self, kind: &str) -> Result<Option<Record<'a>>> {
        if self.next.is_some_and(|head| head.is(kind)) { self.next() } else { Ok(None) }
    }

    /// Reads the groups up to the next record, leaving out comments and application data.
    fn body(&mut self) -> Result<Vec<Group<'a>>> {
        let (mut body, mut in_braces, mut is_embedded) = (Vec::with_capacity(16), false, false);
        while let Some(group) = self.groups.next()? {
            self.position = group.position;
            match group.code {
                0 => {
                    let (position, file_kind) = (group.position, self.groups.file_kind());
                    self.next = Some(RecordHead { kind: group.text(), position, file_kind });
                    break;
                }
                101 => is_embedded = true,
                102 => in_braces = group.text().starts_with(b"{"),
                1..999 if !in_braces && !is_embedded => body.push(group),
                _ => {}
            }
        }
        Ok(body)
    }
}
