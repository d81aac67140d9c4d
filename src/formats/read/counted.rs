//! Reads the text formats that give a count before each list: `.bcv`, `.bspline`, `.nurbs`, `.bpt`
//! and Newell's patches. docs/formats.md gives their layouts.

use std::fmt::Display;

use super::net::{ControlNet, Points};
use super::rows::Rows;
use super::{ReadError, Result};
use crate::formats::Drawing;
use crate::geometry::{Fault, IS_32_BIT, MAX_DEGREE};

pub(super) fn read_bcv(text: &str) -> Result<Drawing> {
    let mut rows = Rows::new(text);
    let [count] = point_counts(&mut rows, "the degree")?;
    let net = ControlNet::new(rows.points(count)?);
    rows.end()?;
    let mut drawing = Drawing::default();
    drawing.add_curve(&net, None).map_err(|cause| ReadError::at("curve 0", cause))?;
    Ok(drawing)
}

/// Reads a curve or a surface. If it is `rational`, each point ends with its weight.
pub(super) fn read_spline(
    text: &str,
    rational: bool,
    max_vertices: Option<u64>,
) -> Result<Drawing> {
    let (mut rows, mut drawing) = (Rows::new(text), Drawing::default());
    let net = |rows: &mut Rows, count, dimension| {
        let points = rows.points(count)?;
        match rational {
            false => Ok(ControlNet::new(points)),
            true if count == 0 || points.width > dimension => Ok(ControlNet::weighted(&points)),
            true => Err(rows.error(format!(
                "a point needs {dimension} coordinates and a weight; without weights, \
                 the file is a .bspline"
            ))),
        }
    };
    match rows.whole_numbers("the counts")?[..] {
        [count] => {
            let net = net(&mut rows, count, 2)?;
            let [count] = rows.counts("the number of knots")?;
            let added = drawing.add_curve(&net, Some(&rows.knots(count)?));
            added.map_err(|cause| ReadError::at("curve 0", cause))?;
        }
        [m, n, k, l] => {
            let net = net(&mut rows, m.saturating_mul(n), 3)?;
            let knots = rows.knots(k.saturating_add(l))?;
            let added =
                drawing.add_surface(&net, [m, n], Some(knots.split_at(k).into()), max_vertices);
            added.map_err(|cause| ReadError::at("surface 0", cause))?;
        }
        _ => return Err(rows.error("expected a curve's point count, or a surface's `m n k l`")),
    }
    rows.end()?;
    Ok(drawing)
}

pub(super) fn read_bpt(text: &str) -> Result<Drawing> {
    let (mut rows, mut drawing) = (Rows::new(text), Drawing::default());
    let [count] = rows.counts("the number of patches")?;
    for patch in 0..count {
        let what = format_args!("the two degrees of patch {} of {count}", patch + 1);
        let [m, n] = point_counts(&mut rows, what)?;
        let net = ControlNet::new(rows.points(m * n)?);
        drawing.add_surface(&net, [m, n], None, None).map_err(|cause| rows.error(cause))?;
    }
    rows.end()?;
    Ok(drawing)
}

pub(super) fn read_newell(text: &str) -> Result<Drawing> {
    let (mut rows, mut drawing) = (Rows::new(text), Drawing::default());
    let [count] = rows.counts("the number of patches")?;
    let mut patches: Vec<[usize; 16]> = Vec::new();
    for patch in 0..count {
        patches.push(rows.counts(format_args!("the indices of patch {} of {count}", patch + 1))?);
    }
    let [count] = rows.counts("the number of vertices")?;
    let table = rows.points(count)?;
    rows.end()?;
    // A patch copies 16 vertices before they are checked, and one can be as long as the file.
    if IS_32_BIT && !patches.is_empty() && table.width > 3 {
        let fault = Fault::MixedDimensions { expected: 3, found: table.width };
        return Err(ReadError::at("patch 1", fault));
    }
    let vertices = table.rows();
    for (patch, indices) in patches.iter().enumerate() {
        let error = |cause| ReadError::at(format_args!("patch {}", patch + 1), cause);
        let mut points = Points { values: Vec::new(), width: table.width };
        for index in indices {
            let missing = || error(format!("index {index} is outside the vertices 1 to {count}"));
            points.values.extend(*vertices.get(index.wrapping_sub(1)).ok_or_else(missing)?);
        }
        drawing.add_surface(&ControlNet::new(points), [4, 4], None, None).map_err(error)?;
    }
    Ok(drawing)
}

/// Reads a line of degrees, and gives the number of control points for each.
fn point_counts<const N: usize>(rows: &mut Rows, what: impl Display) -> Result<[usize; N]> {
    let degrees = rows.counts(what)?;
    match degrees.iter().find(|degree| **degree > MAX_DEGREE) {
        Some(degree) => Err(rows.error(Fault::Degree(*degree))),
        None => Ok(degrees.map(|degree| degree + 1)),
    }
}
