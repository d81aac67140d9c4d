//! The `serde` feature, through a text format and through one that stores no names.

mod damage;
mod forms;
mod specimens;
mod trips;

#[allow(dead_code)]
#[path = "../curves/engines.rs"]
mod engines;
