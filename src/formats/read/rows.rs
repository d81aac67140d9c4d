//! Reads lines of numbers, for the formats that give a count before each list.
//!
//! A count is never trusted for allocation: memory grows only with the lines that are really there.

use std::fmt::Display;
use std::iter::Enumerate;
use std::str::Lines;

use super::net::Points;
use super::{ReadError, Result, number};
use crate::geometry::IS_32_BIT;

/// The lines of a text that are not blank or `#` comments.
pub(super) struct Rows<'a> {
    lines: Enumerate<Lines<'a>>,
    /// The number of the line that was read last.
    line: usize,
    decimal_commas: bool,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str) -> Self {
        // A line such as "1,5 2" is already split by spaces, so its commas are decimal marks.
        let shows_decimal_commas = |line: &str| {
            let fields = content(line).split(is_separator).filter(|field| !field.is_empty());
            fields.clone().count() > 1
                && fields.clone().any(|field| field.contains(','))
                && fields.clone().all(|field| number::parse(field).is_some())
        };
        let decimal_commas = text.contains(',') && text.lines().any(shows_decimal_commas);
        Self { lines: text.lines().enumerate(), line: 1, decimal_commas }
    }

    /// An error on the line that was read last.
    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError::at(format_args!("line {}", self.line), cause)
    }

    fn next_fields(&mut self) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
        let commas_separate = !self.decimal_commas;
        let separates = move |c| is_separator(c) || c == ',' && commas_separate;
        let fields = |line| content(line).split(separates).filter(|field| !field.is_empty());
        let (index, line) = self.lines.find(|(_, line)| fields(line).next().is_some())?;
        self.line = index + 1;
        Some(fields(line))
    }

    /// Appends the next line's numbers to `values` and counts them. `what` names them in an error.
    fn append(&mut self, what: impl Display, values: &mut Vec<f64>) -> Result<usize> {
        let before = values.len();
        let fields = self.next_fields();
        for field in fields.ok_or_else(|| self.error(format!("the file ends before {what}")))? {
            values.push(number::finite(field).map_err(|cause| self.error(cause))?);
        }
        Ok(values.len() - before)
    }

    /// How many fields each further line has.
    pub fn widths(mut self) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || self.next_fields().map(Iterator::count))
    }

    /// Reads a line of exactly `N` counts. `what` names them in an error.
    pub fn counts<const N: usize>(&mut self, what: impl Display) -> Result<[usize; N]> {
        self.whole_numbers(&what)?.try_into().map_err(|found: Vec<_>| {
            let found = found.len();
            self.error(format!("expected {what}, but the line has {found} numbers, not {N}"))
        })
    }

    /// Reads a line of any number of counts. `what` names them in an error.
    pub fn whole_numbers(&mut self, what: impl Display) -> Result<Vec<usize>> {
        let mut values = Vec::new();
        self.append(&what, &mut values)?;
        let is_huge = |value: f64| IS_32_BIT && value > usize::MAX as f64;
        match values.iter().find(|&&value| value < 0.0 || value.fract() != 0.0 || is_huge(value)) {
            Some(value) => Err(self.error(format!("expected {what}, but {value:?} is no count"))),
            None => Ok(values.into_iter().map(|value| value as usize).collect()),
        }
    }

    /// Reads `count` points, one a line, all of the same dimension.
    pub fn points(&mut self, count: usize) -> Result<Points> {
        let mut points = Points::default();
        for index in 0..count {
            let what = format_args!("point {} of {count}", index + 1);
            let found = self.append(what, &mut points.values)?;
            if index > 0 && found != points.width {
                let width = points.width;
                let cause = format!("{what} has {found} coordinates, but the first has {width}");
                return Err(self.error(cause));
            }
            points.width = found;
        }
        Ok(points)
    }

    /// Reads `count` knots, on as many lines as they take.
    pub fn knots(&mut self, count: usize) -> Result<Vec<f64>> {
        let mut knots = Vec::new();
        while knots.len() < count {
            let next = knots.len() + 1;
            self.append(format_args!("knot {next} of {count}"), &mut knots)?;
        }
        if knots.len() > count {
            return Err(self.error(format!("there are more knots than the {count} announced")));
        }
        Ok(knots)
    }

    /// Refuses further lines, which would mean that a count is too low.
    pub fn end(mut self) -> Result<()> {
        match self.next_fields() {
            Some(_) => Err(self.error("there are more lines than the counts in the file announce")),
            None => Ok(()),
        }
    }
}

fn content(line: &str) -> &str {
    line.split_once('#').map_or(line, |(content, _)| content)
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ';'
}
