//! Nested lists of numbers, read into one flat list and a shape.

use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, Error, SeqAccess, Visitor};

use crate::formats::read::net::Points;
use crate::interrupt::checkpoint;

/// A surface's `points[u][v][axis]` is the deepest list.
const MAX_DEPTH: usize = 3;

/// A rectangular array: all lists at one depth have the same length.
#[derive(Debug, Default)]
pub(super) struct Array {
    values: Vec<f64>,
    lengths: [Option<usize>; MAX_DEPTH],
    /// How many lists enclose each number. `None` until the first number is read.
    pub depth: Option<usize>,
}

impl Array {
    /// Returns the values and the shape. Fails if there are numbers that are not `N` lists deep.
    pub fn shaped<const N: usize>(self, what: &str) -> Result<(Vec<f64>, [usize; N]), String> {
        if self.depth.is_some_and(|depth| depth != N) {
            return Err(format!("expected {what}"));
        }
        Ok((self.values, std::array::from_fn(|depth| self.lengths[depth].unwrap_or(0))))
    }

    /// Takes the array as a list of points.
    pub fn points(self) -> Result<Points, String> {
        let (values, [_, width]) = self.shaped("a list of points such as [[0, 0], [1, 2]]")?;
        Ok(Points { values, width })
    }
}

impl<'de> Deserialize<'de> for Array {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut array = Self::default();
        deserializer.deserialize_seq(Element { array: &mut array, depth: 0 })?;
        Ok(array)
    }
}

/// A number or a list, inside `depth` lists.
struct Element<'a> {
    array: &'a mut Array,
    depth: usize,
}

const UNEVEN: &str = "numbers and lists stand side by side";

impl<'de> DeserializeSeed<'de> for Element<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Element<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.depth == 0 { "a list" } else { "a number or a list of numbers" })
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<(), E> {
        let beside_list = self.array.lengths.get(self.depth).is_some_and(Option::is_some);
        if beside_list || *self.array.depth.get_or_insert(self.depth) != self.depth {
            return Err(E::custom(UNEVEN));
        }
        self.array.values.push(value);
        Ok(())
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<(), E> {
        self.visit_f64(value as f64)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        checkpoint();
        let Self { array, depth } = self;
        if array.depth == Some(depth) {
            return Err(Error::custom(UNEVEN));
        }
        if depth == MAX_DEPTH {
            return Err(Error::custom("the lists are nested deeper than any points are"));
        }
        let mut length = 0;
        while list.next_element_seed(Element { array, depth: depth + 1 })?.is_some() {
            length += 1;
        }
        let first = *array.lengths[depth].get_or_insert(length);
        if length != first {
            let what = if array.depth == Some(depth + 1) { "coordinates" } else { "points" };
            let cause = format!("a list has {length} {what}, but the first has {first}");
            return Err(Error::custom(cause));
        }
        Ok(())
    }
}
