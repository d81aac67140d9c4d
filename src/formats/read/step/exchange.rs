//! The exchange structure of a STEP file (ISO 10303-21): an index of its entities, which are parsed when they
//! are asked for.

use std::cell::Cell;

use memchr::{memchr, memchr2_iter, memchr3, memmem};

use super::parameters::{Entity, Parameters};
use super::{Flaw, Result};
use crate::formats::read::ReadError;
use crate::interrupt::checkpoint;

/// Entities may be read this many times over, and so many bytes more.
const REREADINGS: u64 = 64;
const FREE_BYTES: u64 = 256 << 20;

/// Where an entity's text is, between its `=` and its `;`.
#[derive(Debug, Clone, Copy)]
struct Record {
    id: u64,
    start: u32,
    end: u32,
}

pub(super) struct Exchange {
    /// The file without its line ends, which may stand anywhere, and with spaces for its comments.
    text: Vec<u8>,
    /// In ascending order of their ids.
    records: Vec<Record>,
    /// For each id, one more than its place in `records`. It is empty if the ids are too sparse.
    places: Vec<u32>,
    /// The addresses that the REFERENCE section names.
    pub references: Vec<String>,
    bytes_left: Cell<u64>,
}

impl Exchange {
    pub fn new(file: &[u8]) -> Result<Self, ReadError> {
        let (mut text, mut from) = (Vec::with_capacity(file.len()), 0);
        for end in memchr2_iter(b'\n', b'\r', file).chain([file.len()]) {
            text.extend_from_slice(&file[from..end]);
            from = end + 1;
        }
        let bytes_left = Cell::new(FREE_BYTES + REREADINGS * text.len() as u64);
        let mut exchange = Self {
            text,
            records: Vec::new(),
            places: Vec::new(),
            references: Vec::new(),
            bytes_left,
        };
        exchange.index().map_err(|(offset, cause)| {
            ReadError::at(format_args!("line {}", line_of(file, offset)), cause)
        })?;
        if !exchange.records.is_sorted_by_key(|record| record.id) {
            exchange.records.sort_unstable_by_key(|record| record.id);
        }
        if let Some([twice, _]) = exchange.records.array_windows().find(|[a, b]| a.id == b.id) {
            return Err(ReadError::at(
                format_args!("#{}", twice.id),
                "two entities have this number",
            ));
        }
        if let Some(last) =
            exchange.records.last().filter(|last| last.id / 16 <= exchange.records.len() as u64)
        {
            exchange.places = vec![0; last.id as usize + 1];
            (1..)
                .zip(&exchange.records)
                .for_each(|(place, record)| exchange.places[record.id as usize] = place);
        }
        Ok(exchange)
    }

    /// Lists the entities. An error has the offset at which its statement begins.
    fn index(&mut self) -> Result<(), (usize, String)> {
        let (mut start, mut section) = (0, Vec::new());
        loop {
            let end = self.statement_end(start);
            let statement = self.text[start..end.unwrap_or(self.text.len())].trim_ascii_start();
            let (at, is_first) = (end.unwrap_or(self.text.len()) - statement.len(), start == 0);
            if is_first && !statement.starts_with(b"ISO-10303-21") {
                return Err((at, "a STEP file begins with ISO-10303-21;".into()));
            } else if statement.starts_with(b"END-ISO-10303-21")
                || statement.is_empty() && end.is_none() && section == b"DONE"
            {
                return Ok(());
            }
            let Some(end) = end else { return Err((at, "the file ends early".into())) };
            match statement {
                [b'#', rest @ ..] if section == b"DATA" => {
                    let digits =
                        rest.iter().take(18).take_while(|byte| byte.is_ascii_digit()).count();
                    let id = rest[..digits]
                        .iter()
                        .fold(0, |id, digit| 10 * id + u64::from(digit - b'0'));
                    let body =
                        rest[digits..].trim_ascii_start().strip_prefix(b"=").filter(|_| digits > 0);
                    let body = body
                        .ok_or_else(|| (at, "an entity begins with #, its number and =".into()))?
                        .trim_ascii_start();
                    self.records.push(Record {
                        id,
                        start: (end - body.len()) as u32,
                        end: end as u32,
                    });
                }
                [b'#' | b'@', rest @ ..] if section == b"REFERENCE" => {
                    let address =
                        rest.split(|byte| b"<>".contains(byte)).nth(1).unwrap_or_default();
                    self.references.push(String::from_utf8_lossy(address).into());
                }
                _ if statement.starts_with(b"ENDSEC") => {
                    section = if section == b"DATA" { b"DONE".into() } else { Vec::new() }
                }
                [_, ..] if section == b"DATA" => {
                    return Err((at, "an entity begins with #, its number and =".into()));
                }
                _ if is_first || !matches!(&section[..], b"" | b"DONE") => {}
                _ => {
                    section =
                        statement.iter().copied().take_while(u8::is_ascii_alphabetic).collect()
                }
            }
            start = end + 1;
        }
    }

    /// The offset of the semicolon that ends the statement from `at` on. It blanks the comments on the way.
    fn statement_end(&mut self, mut at: usize) -> Option<usize> {
        checkpoint();
        loop {
            at += memchr3(b';', b'\'', b'/', &self.text[at..])?;
            at += match self.text[at..] {
                [b';', ..] => return Some(at),
                [b'\'', b'\'', ..] => 2,
                [b'\'', ..] => 2 + memchr(b'\'', &self.text[at + 1..])?,
                [b'/', b'*', ..] => {
                    let length = 4 + memmem::find(&self.text[at + 2..], b"*/")?;
                    self.text[at..at + length].fill(b' ');
                    length
                }
                _ => 1,
            };
        }
    }

    fn entity(&self, record: &Record) -> Entity<'_> {
        Entity::new(record.id, &self.text[record.start as usize..record.end as usize])
    }

    /// The entities whose text passes a quick test, in the order of their ids.
    pub fn entities(&self, is_wanted: impl Fn(&[u8]) -> bool) -> impl Iterator<Item = Entity<'_>> {
        let wanted = self
            .records
            .iter()
            .filter(move |it| is_wanted(&self.text[it.start as usize..it.end as usize]));
        wanted.map(|record| self.entity(record))
    }

    /// The entity `id`, which the entity `user` refers to.
    pub fn get(&self, id: u64, user: u64) -> Result<Entity<'_>> {
        checkpoint();
        let place = match self.places.is_empty() {
            true => self.records.binary_search_by_key(&id, |record| record.id).ok(),
            false => usize::try_from(id)
                .ok()
                .and_then(|id| (*self.places.get(id)? as usize).checked_sub(1)),
        };
        let record = &self.records[place.ok_or_else(|| {
            Flaw::broken(user, format_args!("it refers to #{id}, which the file does not have"))
        })?];
        let left = self.bytes_left.get().checked_sub(u64::from(record.end - record.start) + 32);
        let cause = "entities are used over and over, past the limit of 64 times the file's size";
        self.bytes_left.set(left.ok_or_else(|| Flaw::broken(user, cause))?);
        Ok(self.entity(record))
    }

    /// The entity that the next of the `parameters` refers to.
    pub fn next(&self, parameters: &mut Parameters) -> Result<Entity<'_>> {
        self.get(parameters.reference()?, parameters.id)
    }

    /// The entities that the next of the `parameters` is a list of.
    pub fn list<'a>(
        &'a self,
        parameters: &mut Parameters<'a>,
    ) -> Result<impl Iterator<Item = Result<Entity<'a>>> + use<'a>> {
        let mut list = parameters.list()?;
        Ok(std::iter::from_fn(move || {
            (!list.is_done()).then(|| self.next(&mut list).inspect_err(|_| list.finish()))
        }))
    }
}

/// The line of the `file` that has the byte which is at `offset` once line ends are left out.
fn line_of(file: &[u8], offset: usize) -> usize {
    let (mut line, mut seen) = (1, 0);
    for (index, byte) in file.iter().enumerate() {
        match byte {
            b'\r' if file.get(index + 1) == Some(&b'\n') => {}
            b'\n' | b'\r' => line += 1,
            _ if seen == offset => break,
            _ => seen += 1,
        }
    }
    line
}
