//! The forms in which serde stores geometry and results. docs/serde.md describes them.
//!
//! A form is a plain struct that borrows from the value when it is written, and owns its numbers when
//! it is read. What is read is checked as a constructor would check it. The forms are frozen, and no
//! internal layout may show in them.

/// Implements `Serialize` for a form. A text format leaves out each `optional` field that is `None`.
/// A binary one writes them all, since it may tell fields apart by their order alone.
macro_rules! serialize_form {
    ([$($generics:tt)*] $form:ty, $name:literal, [$($field:ident),*], optional [$($optional:ident),*]) => {
        impl<$($generics)*> serde::Serialize for $form {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let writes_all = !serializer.is_human_readable();
                let count = [$(stringify!($field)),*].len()
                    $(+ usize::from(writes_all || self.$optional.is_some()))*;
                let mut fields = serializer.serialize_struct($name, count)?;
                $(fields.serialize_field(stringify!($field), &self.$field)?;)*
                $(if writes_all || self.$optional.is_some() {
                    fields.serialize_field(stringify!($optional), &self.$optional)?;
                })*
                fields.end()
            }
        }
    };
}

/// Implements both traits for a type through its form, which has the functions
/// `of(&value) -> Self` and `check(self) -> Result<value, impl Display>`.
macro_rules! stored_as {
    ($type:ty, $form:ident $(, $scalar:ident)?) => {
        impl$(<$scalar: Scalar + serde::Serialize>)? serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $form::of(self).serialize(serializer)
            }
        }

        impl<'de $(, $scalar: Scalar + serde::Deserialize<'de>)?> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $form::deserialize(deserializer)?.check().map_err(serde::de::Error::custom)
            }
        }
    };
}

mod bodies;
mod curves;
mod results;
mod rows;
mod surfaces;
mod values;

/// Why a form is refused.
type Refusal = Box<dyn std::error::Error>;

fn require(holds: bool, cause: &str) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(cause.into()) }
}

/// Does `check` on each item, and names the `kind` and the index of the first that it refuses.
fn check_each<V>(
    kind: &str,
    items: impl IntoIterator<Item = V>,
    mut check: impl FnMut(V) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    items.into_iter().enumerate().try_for_each(|(index, item)| {
        check(item).map_err(|cause| format!("{kind} {index}: {cause}").into())
    })
}
