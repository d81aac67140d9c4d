//! One entity of a STEP file, and a cursor over its parameters. Nothing here allocates or recurses.

use super::text::decode;
use super::{Flaw, Result};

#[derive(Clone, Copy)]
pub(super) struct Entity<'a> {
    pub id: u64,
    /// Its type. That of a complex entity, which is a list of partial ones, is empty.
    pub name: &'a str,
    /// What follows the name, from the parenthesis on.
    rest: &'a [u8],
}

/// What is left of a list of parameters, of the entity `id`.
#[derive(Clone, Copy)]
pub(super) struct Parameters<'a> {
    pub id: u64,
    rest: &'a [u8],
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    /// `$` or `*`.
    Absent,
    Reference(u64),
    /// A number, or an enumeration between its dots.
    Word(&'a [u8]),
    /// Between its quotes.
    Text(&'a [u8]),
    List(Parameters<'a>),
    /// A value with the name of its type, or a partial entity.
    Typed(&'a str, Parameters<'a>),
}

/// The keyword that `text` begins with, and what follows it.
fn keyword(text: &[u8]) -> (&str, &[u8]) {
    let (name, rest) = text.split_at(
        text.iter().position(|byte| matches!(byte, b'(' | ..=b' ')).unwrap_or(text.len()),
    );
    (str::from_utf8(name).unwrap_or("?"), rest.trim_ascii_start())
}

impl<'a> Entity<'a> {
    pub fn new(id: u64, text: &'a [u8]) -> Self {
        let (name, rest) = keyword(text);
        Self { id, name, rest }
    }

    /// All parameters, or the partial entities of a complex one.
    pub fn parameters(self) -> Parameters<'a> {
        Parameters { id: self.id, rest: self.rest.strip_prefix(b"(").unwrap_or(b"") }
    }

    /// The parameters after the first, which in most entities is a name.
    pub fn attributes(self) -> Result<Parameters<'a>> {
        self.parameters().skipping(1)
    }

    /// The partial entities of a complex one, or else the entity itself.
    pub fn parts(self) -> impl Iterator<Item = (&'a str, Parameters<'a>)> {
        let mut list = self.parameters();
        let partial =
            std::iter::from_fn(move || match self.name.is_empty().then(|| list.value()) {
                Some(Ok(Value::Typed(name, parameters))) => Some((name, parameters)),
                _ => None,
            });
        partial.chain((!self.name.is_empty()).then(|| (self.name, self.parameters())))
    }

    /// The parameters of the entity if it has this type, or of its partial entity that has.
    pub fn part(self, name: &str) -> Option<Parameters<'a>> {
        self.parts().find(|part| part.0 == name).map(|part| part.1)
    }

    /// The flaw of an entity that stands where a `wanted` one must.
    pub fn is_no(self, wanted: &str) -> Flaw {
        let names: Vec<_> =
            self.parts().map(|part| part.0.chars().take(64).collect::<String>()).take(8).collect();
        Flaw::unusable(self.id, format_args!("{} is not supported as {wanted}", names.join(" + ")))
    }

    /// The attributes of an entity that must have the type `name`, to be what is `wanted`.
    pub fn expect(self, name: &str, wanted: &str) -> Result<Parameters<'a>> {
        if self.name == name { self.attributes() } else { Err(self.is_no(wanted)) }
    }
}

impl<'a> Parameters<'a> {
    pub fn is_done(&self) -> bool {
        matches!(self.rest.trim_ascii_start(), [] | [b')', ..])
    }

    pub fn finish(&mut self) {
        self.rest = &[];
    }

    fn lacks(&self, wanted: &str) -> Flaw {
        Flaw::broken(self.id, format_args!("expected {wanted} among its parameters"))
    }

    /// Takes the list that `rest` begins with.
    fn nested(&self, rest: &'a [u8]) -> Result<(Self, &'a [u8])> {
        let (mut depth, mut is_text) = (0_usize, false);
        for (index, byte) in rest.iter().enumerate() {
            match byte {
                b'\'' => is_text = !is_text,
                b'(' if !is_text => depth += 1,
                b')' if !is_text && depth == 1 => {
                    return Ok((Self { id: self.id, rest: &rest[1..index] }, &rest[index + 1..]));
                }
                b')' if !is_text => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        Err(self.lacks("a closing parenthesis"))
    }

    pub fn value(&mut self) -> Result<Value<'a>> {
        let rest = self.rest.trim_ascii_start();
        let word = || {
            rest.split_at(
                rest.iter()
                    .position(|byte| matches!(byte, b',' | b')' | ..=b' '))
                    .unwrap_or(rest.len()),
            )
        };
        let (value, rest) = match rest {
            [] | [b')' | b',', ..] => return Err(self.lacks("more values")),
            [b'$' | b'*', rest @ ..] => (Value::Absent, rest),
            [b'#', rest @ ..] => {
                let (digits, rest) = rest.split_at(
                    rest.iter().take(18).take_while(|byte| byte.is_ascii_digit()).count(),
                );
                (
                    Value::Reference(
                        digits.iter().fold(0, |id, digit| 10 * id + u64::from(digit - b'0')),
                    ),
                    rest,
                )
            }
            [b'\'', text @ ..] => {
                let mut end = 0;
                while end < text.len() && (text[end] != b'\'' || text.get(end + 1) == Some(&b'\''))
                {
                    end += 1 + usize::from(text[end] == b'\'');
                }
                (Value::Text(&text[..end]), text.get(end + 1..).unwrap_or_default())
            }
            [b'(', ..] => self.nested(rest).map(|(list, rest)| (Value::List(list), rest))?,
            [b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'!', ..] => {
                let (name, rest) = keyword(rest);
                let rest = Some(rest)
                    .filter(|rest| rest.starts_with(b"(") && !name.contains(','))
                    .ok_or_else(|| self.lacks("a value"))?;
                self.nested(rest).map(|(list, rest)| (Value::Typed(name, list), rest))?
            }
            _ => (Value::Word(word().0), word().1),
        };
        self.rest = match rest.trim_ascii_start() {
            [b',', rest @ ..] => rest,
            rest if matches!(rest, [] | [b')', ..]) || matches!(value, Value::Typed(..)) => rest,
            _ => return Err(self.lacks("a comma")),
        };
        Ok(value)
    }

    /// The parameters after so many more.
    pub fn skipping(mut self, count: usize) -> Result<Self> {
        (0..count).try_for_each(|_| self.value().map(drop))?;
        Ok(self)
    }

    pub fn optional_reference(&mut self) -> Result<Option<u64>> {
        match self.value()? {
            Value::Reference(id) => Ok(Some(id)),
            Value::Absent => Ok(None),
            _ => Err(self.lacks("an #id")),
        }
    }

    pub fn reference(&mut self) -> Result<u64> {
        self.optional_reference()?.ok_or_else(|| self.lacks("an #id"))
    }

    /// A list. An absent one is empty.
    pub fn list(&mut self) -> Result<Self> {
        match self.value()? {
            Value::List(list) => Ok(list),
            Value::Absent => Ok(Self { id: self.id, rest: &[] }),
            _ => Err(self.lacks("a list")),
        }
    }

    /// A finite number, which may have the name of a measure.
    pub fn number(&mut self) -> Result<f64> {
        let value = match self.value()? {
            Value::Typed(_, mut inner) => inner.value()?,
            value => value,
        };
        let Value::Word(word) = value else { return Err(self.lacks("a number")) };
        let number = str::from_utf8(word).ok().and_then(|word| word.parse::<f64>().ok());
        number.filter(|number| number.is_finite()).ok_or_else(|| self.lacks("a finite number"))
    }

    /// A whole number from 0 to 2³² − 1.
    pub fn count(&mut self) -> Result<u32> {
        let number = self.number()?;
        Some(number as u32)
            .filter(|&count| f64::from(count) == number)
            .ok_or_else(|| self.lacks("a count"))
    }

    /// Each item of the next list, as `read` takes it.
    pub fn each<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let (mut list, mut items) = (self.list()?, Vec::new());
        while !list.is_done() {
            items.push(read(&mut list)?);
        }
        Ok(items)
    }

    /// A list of two or three numbers. The third is 0 if it is missing.
    pub fn coordinates(&mut self) -> Result<[f64; 3]> {
        let mut list = self.list()?;
        Ok([list.number()?, list.number()?, if list.is_done() { 0.0 } else { list.number()? }])
    }

    /// An enumeration without its dots, or nothing if it is absent.
    pub fn enumeration(&mut self) -> Result<&'a [u8]> {
        match self.value()? {
            Value::Word([b'.', word @ .., b'.']) => Ok(word),
            Value::Absent => Ok(b""),
            _ => Err(self.lacks("an enumeration")),
        }
    }

    /// A Boolean, which is true unless it says false.
    pub fn flag(&mut self) -> Result<bool> {
        Ok(!matches!(self.enumeration()?, [b'F' | b'f', ..]))
    }

    /// A string, which may have the name of its type. Anything else counts as an empty one.
    pub fn text(&mut self) -> Result<String> {
        let value = match self.value()? {
            Value::Typed(_, mut inner) => inner.value()?,
            value => value,
        };
        Ok(if let Value::Text(text) = value { decode(text) } else { String::new() })
    }
}
