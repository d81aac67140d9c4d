//! Places the lines of a grid along one axis.
//!
//! Method: docs/surfaces.md, the step "Certify" under "Method".

use super::tiles::MIN_WIDTH;
use crate::geometry::Fault;
use crate::geometry::float::unit_scale;

/// Lines are rounded to a binary lattice about this much finer than their steps. So 1 − t is exact,
/// and the lines of two neighbouring patches either coincide or are clearly apart.
const LATTICE: f64 = 64.0;

/// Sets `lines` to `count` steps from 0 to 1. Step i between the `old` lines gets a share of them
/// in proportion to `splits[i]`, unless equal steps are fine enough everywhere.
pub(super) fn place_lines(
    old: &[f64],
    splits: &[f64],
    count: usize,
    lines: &mut Vec<f64>,
) -> Result<(), Fault> {
    lines.clear();
    let widths = old.windows(2).map(|step| step[1] - step[0]);
    // Equal steps are more likely to meet a neighbour's.
    if widths.zip(splits).all(|(width, &split)| split <= width * count as f64) {
        lines.extend((0..=count).map(|line| line as f64 / count as f64));
    } else {
        let share = splits.iter().sum::<f64>() / count as f64;
        let (mut step, mut before) = (0, 0.0);
        lines.push(0.0);
        lines.extend((1..count).map(|line| {
            let wanted = line as f64 * share;
            while step + 1 < splits.len() && before + splits[step] < wanted {
                before += splits[step];
                step += 1;
            }
            old[step] + (old[step + 1] - old[step]) * (wanted - before) / splits[step]
        }));
        lines.push(1.0);
    }
    let mut before = 0.0;
    for line in 1..count {
        let exact = lines[line];
        let width = (exact - before).min(lines[line + 1] - exact);
        let points = lattice_points(width)?;
        (before, lines[line]) = (exact, (exact * points + 0.5) as i64 as f64 / points);
    }
    Ok(())
}

/// How many lattice points lie between 0 and 1 for a step of this width, unless it is too narrow.
fn lattice_points(width: f64) -> Result<f64, Fault> {
    if width < 2.0 * MIN_WIDTH {
        return Err(Fault::Crowded);
    }
    Ok((unit_scale(width) * LATTICE).min(4.0 / MIN_WIDTH))
}

/// Sets `lines` to the `old` ones and the middles of the steps that are marked.
pub(super) fn halve(old: &[f64], marked: &[bool], lines: &mut Vec<f64>) -> Result<(), Fault> {
    lines.clear();
    lines.push(0.0);
    for (step, &marked) in old.windows(2).zip(marked) {
        if marked {
            let width = step[1] - step[0];
            let points = lattice_points(width)?;
            lines.push(((step[0] + width / 2.0) * points).round() / points);
        }
        lines.push(step[1]);
    }
    Ok(())
}
