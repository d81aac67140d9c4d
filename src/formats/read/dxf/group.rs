//! Groups, the (code, value) pairs that make a file (DXF Reference, "Group Code Value Types").

use std::fmt::Display;

use super::binary::Binary;
use super::lines::Lines;
use crate::formats::read::{ReadError, Result};
use crate::interrupt::checkpoint;

#[derive(Clone, Copy)]
pub(super) struct Group<'a> {
    pub code: i16,
    pub value: Value<'a>,
    /// The value's line, or its byte offset in a binary file.
    pub position: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Number(f64),
    /// Text, or a number that could not be parsed.
    Text(&'a [u8]),
}

impl<'a> Group<'a> {
    pub fn number(&self) -> Option<f64> {
        match self.value {
            Value::Number(number) => Some(number),
            Value::Text(_) => None,
        }
    }

    pub fn text(&self) -> &'a [u8] {
        match self.value {
            Value::Number(_) => b"",
            Value::Text(text) => text,
        }
    }
}

/// The type that a group code gives its value, as a binary file stores it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ValueType {
    Text,
    Double,
    /// An integer of this many bytes.
    Integer(usize),
    /// A length of one byte, and that many bytes.
    Chunk,
}

impl ValueType {
    pub fn of(code: i16) -> Self {
        match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Self::Double,
            290..=299 => Self::Integer(1),
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Self::Integer(2)
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => Self::Integer(4),
            160..=169 => Self::Integer(8),
            310..=319 | 1004 => Self::Chunk,
            _ => Self::Text,
        }
    }
}

/// Whether a position in the file is a line number or a byte offset.
#[derive(Clone, Copy)]
pub(super) enum FileKind {
    Text,
    Binary,
}

impl FileKind {
    pub fn place(self, position: usize) -> String {
        match self {
            Self::Text => format!("line {position}"),
            Self::Binary => format!("byte {position}"),
        }
    }

    pub fn error(self, position: usize, cause: impl Display) -> ReadError {
        ReadError::at(self.place(position), cause)
    }

    pub fn cut_off(self, position: usize) -> ReadError {
        self.error(position, "the file ends before its EOF mark: it is cut off")
    }
}

/// Reads the groups of a text or binary file in order.
pub(super) enum Groups<'a> {
    Text(Lines<'a>),
    Binary(Binary<'a>),
}

impl<'a> Groups<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Binary::new(bytes).map_or_else(|| Self::Text(Lines::new(bytes)), Self::Binary)
    }

    pub fn next(&mut self) -> Result<Option<Group<'a>>> {
        checkpoint();
        match self {
            Self::Text(lines) => lines.group(),
            Self::Binary(binary) => binary.group(),
        }
    }

    pub fn file_kind(&self) -> FileKind {
        match self {
            Self::Text(_) => FileKind::Text,
            Self::Binary(_) => FileKind::Binary,
        }
    }

    /// Whether the rest of the file is text in valid UTF-8.
    pub fn is_utf8(&self) -> bool {
        matches!(self, Self::Text(lines) if str::from_utf8(lines.rest).is_ok())
    }
}
