//! A flat array that is stored as a list of rows, such as points.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Error, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Rows of `width` values each, which is zero only if there is no row.
pub(super) struct Rows<'a, V: Clone = f64> {
    pub width: usize,
    pub values: Cow<'a, [V]>,
}

impl<'a, V: Clone> Rows<'a, V> {
    pub fn new(width: usize, values: impl Into<Cow<'a, [V]>>) -> Self {
        Self { width, values: values.into() }
    }

    pub fn iter(&self) -> std::slice::ChunksExact<'_, V> {
        self.values.chunks_exact(self.width.max(1))
    }

    /// Whether there are `count` rows of this width.
    pub fn has_shape(&self, count: usize, width: usize) -> bool {
        self.iter().len() == count && (count == 0 || self.width == width)
    }
}

impl<V: Clone + Serialize> Serialize for Rows<'_, V> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de, V: Clone + Deserialize<'de>> Deserialize<'de> for Rows<'_, V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Self::new(0, Vec::new()))
    }
}

/// Empty rows fill themselves from a list.
impl<'de, V: Clone + Deserialize<'de>> Visitor<'de> for Rows<'_, V> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of lists of equal length")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(row) = list.next_element::<Vec<V>>()? {
            let (index, length, width) = (self.iter().len(), row.len(), self.width);
            if length == 0 {
                return Err(Error::custom(format!("row {index} is empty")));
            } else if index > 0 && length != width {
                let cause = format!("row {index} has {length} values, and row 0 has {width}");
                return Err(Error::custom(cause));
            }
            self.width = length;
            self.values.to_mut().extend(row);
        }
        Ok(self)
    }
}
