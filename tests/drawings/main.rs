//! SVG, DXF, splines, arcs and joining, held against formulas.

mod arcs;
mod damage;
mod dxf;
mod fitted_arcs;
#[cfg(feature = "kurbo")]
mod from_kurbo;
mod joining;
mod probe;
mod splines;
mod svg;
