//! Places the scaled and turned components of a TrueType glyph in `f64` (OpenType specification,
//! `glyf`). A 16-bit coordinate times a 16-bit scale does not fit the `f32` that read-fonts works in.

use glam::{DMat2, DVec2};
use read_fonts::model::Font;
use read_fonts::tables::glyf::outline::{OutlineContext, OutlineRef};
use read_fonts::tables::glyf::{Anchor, CompositeGlyphFlags, Glyph};
use read_fonts::types::GlyphId;

use super::outline::Command;

/// The points of a glyph that has been `loaded`, if rounding may have touched them. The loader has
/// checked the nesting and the number of points. An instance keeps the loader's points.
pub(super) fn exact_points(
    font: &Font,
    id: GlyphId,
    loaded: &OutlineRef<f32>,
) -> Option<Vec<DVec2>> {
    let is_whole =
        loaded.points().iter().all(|point| point.x.fract() == 0.0 && point.y.fract() == 0.0);
    let is_varied = font.normalized_coords().iter().any(|it| it.to_bits() != 0);
    if is_whole || is_varied || loaded.flags().iter().any(|flags| flags.is_off_curve_cubic()) {
        return None;
    }
    let mut points = Vec::new();
    push_points(font, id, &mut points).filter(|()| points.len() == loaded.points().len())?;
    // The loader moves a glyph by whole units, to agree with its left side bearing.
    let shift = (f64::from(loaded.points()[0].x) - points[0].x).round();
    points.iter_mut().for_each(|point| point.x += shift);
    Some(points)
}

fn push_points(font: &Font, id: GlyphId, points: &mut Vec<DVec2>) -> Option<()> {
    let (base, vector) = (points.len(), |x: i16, y: i16| DVec2::new(x.into(), y.into()));
    let composite = match OutlineContext::glyph(&font, id)?.into_glyph() {
        Some(Glyph::Composite(composite)) => composite,
        Some(Glyph::Simple(simple)) => {
            points.extend(simple.points().map(|point| vector(point.x, point.y)));
            return Some(());
        }
        None => return Some(()),
    };
    for component in composite.components() {
        let (first, it) = (points.len(), component.transform);
        push_points(font, component.glyph, points)?;
        let matrix =
            DMat2::from_cols_array(&[it.xx, it.yx, it.xy, it.yy].map(|it| it.to_f32().into()));
        points[first..].iter_mut().for_each(|point| *point = matrix * *point);
        let scales_offset = component.flags.contains(CompositeGlyphFlags::SCALED_COMPONENT_OFFSET)
            && !component.flags.contains(CompositeGlyphFlags::UNSCALED_COMPONENT_OFFSET);
        let offset = match component.anchor {
            Anchor::Offset { x, y } if scales_offset => {
                vector(x, y) * DVec2::new(matrix.row(0).length(), matrix.row(1).length())
            }
            Anchor::Offset { x, y } => vector(x, y),
            Anchor::Point { base: to, component: from } => {
                points.get(base + usize::from(to))? - points.get(first + usize::from(from))?
            }
        };
        points[first..].iter_mut().for_each(|point| *point += offset);
    }
    Some(())
}

/// Emits the contours of a loaded glyph through other `points`. A point on the curve is implied midway
/// between two that are off it.
pub(super) fn trace(
    points: &[DVec2],
    loaded: &OutlineRef<f32>,
    mut emit: impl FnMut(Command),
) -> Option<()> {
    let mut first = 0;
    for last in loaded.contours().iter().map(|&last| usize::from(last)) {
        let (points, flags) = (points.get(first..=last)?, loaded.flags().get(first..=last)?);
        first = last + 1;
        let [_, _, ..] = points else { continue };
        let at = |index: usize| {
            (points[index % points.len()], flags[index % points.len()].is_on_curve())
        };
        let on_curve_by = |control: usize, neighbour: usize| match at(neighbour) {
            (point, true) => point,
            (point, false) => point.midpoint(at(control).0),
        };
        emit(Command::Move(if at(0).1 { at(0).0 } else { on_curve_by(0, points.len() - 1) }));
        for index in 0..points.len() {
            match (at(index), at(index + 1)) {
                ((control, false), _) => {
                    emit(Command::Quadratic([control, on_curve_by(index, index + 1)]))
                }
                (_, (next, true)) => emit(Command::Line(next)),
                _ => {}
            }
        }
    }
    Some(())
}
