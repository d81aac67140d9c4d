//! Makes one drawing of several inputs.

use casteljau::formats::{Drawing, Label};
use casteljau::{CurveError, Error};

/// Adds the curves of `next`. With `upright`, they are mirrored if their y points the other way.
pub fn curves(all: &mut Drawing, mut next: Drawing, upright: bool) -> Result<(), CurveError> {
    if all.batch.is_empty() {
        *all = next;
        return Ok(());
    } else if next.batch.is_empty() {
        return Ok(());
    }
    let dimension = all.batch.dimension().max(next.batch.dimension());
    let mirrored = mirrors(all, &next, upright);
    for (drawing, y) in [(&mut *all, 1.0), (&mut next, if mirrored { -1.0 } else { 1.0 })] {
        if drawing.batch.dimension() < dimension || y < 0.0 {
            let factors: Vec<_> =
                (0..dimension).map(|axis| if axis == 1 { y } else { 1.0 }).collect();
            drawing.batch = drawing.batch.scaled(&factors)?;
        }
    }
    join(&mut all.labels, all.batch.path_count(), next.labels, next.batch.path_count());
    share_unit(all, next.millimetres_per_unit);
    all.page = all.page.zip(next.page.filter(|_| !mirrored)).map(|(a, b)| {
        let (x, y) = (a[0].min(b[0]), a[1].min(b[1]));
        [x, y, (a[0] + a[2]).max(b[0] + b[2]) - x, (a[1] + a[3]).max(b[1] + b[3]) - y]
    });
    all.clip_error = all.clip_error.max(next.clip_error);
    all.batch.append(&next.batch)
}

/// Whether adding the [`curves`] of `next` mirrors them.
pub fn mirrors(all: &Drawing, next: &Drawing, upright: bool) -> bool {
    upright && all.y_down != next.y_down && !all.batch.is_empty() && !next.batch.is_empty()
}

/// Adds the surfaces and the bodies of `next`. Once there is a body, the surfaces become one too.
pub fn shapes(all: &mut Drawing, mut next: Drawing) -> Result<(), Error> {
    if all.surfaces.is_empty() && all.brep.is_empty() {
        *all = next;
        return Ok(());
    } else if all.brep.is_empty() && next.brep.is_empty() {
        let (before, added) = (all.surfaces.surface_count(), next.surfaces.surface_count());
        join(&mut all.surface_labels, before, next.surface_labels, added);
        all.surfaces.append(&next.surfaces);
        return Ok(());
    }
    all.move_surfaces_to_brep()?;
    next.move_surfaces_to_brep()?;
    join(&mut all.face_labels, all.brep.face_count(), next.face_labels, next.brep.face_count());
    join(
        &mut all.instance_labels,
        all.brep.instances().len(),
        next.instance_labels,
        next.brep.instances().len(),
    );
    all.warnings.extend(next.warnings);
    if !next.brep.is_empty() {
        share_unit(all, next.millimetres_per_unit);
    }
    Ok(all.brep.append(next.brep)?)
}

/// Warns, and forgets the drawing's unit, unless it is that of the `next`.
fn share_unit(all: &mut Drawing, next: Option<[f64; 2]>) {
    if all.millimetres_per_unit != next {
        all.millimetres_per_unit = None;
        all.warnings.push(
            "its unit differs from that of the inputs before it; --unit converts them all".into(),
        );
    }
}

/// Joins lists of labels, of which either may be empty instead of complete.
fn join(all: &mut Vec<Label>, before: usize, next: Vec<Label>, added: usize) {
    if !all.is_empty() || !next.is_empty() {
        all.resize(before, Label::default());
        all.extend(next);
        all.resize(before + added, Label::default());
    }
}
