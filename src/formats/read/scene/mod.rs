//! What SVG and DXF share: outlines that are defined once and placed many times.
//!
//! Both readers build a graph of definitions, check its expanded size, and only then draw it.

mod canvas;
mod expansion;
mod outline;
mod warnings;

pub(super) use canvas::{Canvas, DrawError};
pub(super) use expansion::{Expansion, check_nesting};
pub(super) use outline::{Outline, cos_sin};
pub(super) use warnings::Warnings;
