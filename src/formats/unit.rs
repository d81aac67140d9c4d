//! Units of length, and a drawing's conversion to one.

use glam::{DAffine3, DVec3};

use super::Drawing;
use crate::geometry::{Batch, CurveError};

/// CSS has 96 px to the inch.
pub(super) const MILLIMETRES_PER_PX: f64 = 25.4 / 96.0;

/// A unit of length.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unit {
    /// The pixel of CSS, 96 to the inch.
    Px,
    /// The millimetre.
    Mm,
    /// The inch.
    In,
    /// The centimetre.
    Cm,
    /// The metre.
    M,
}

impl Unit {
    /// Every unit.
    pub const ALL: &[Self] = &[Self::Px, Self::Mm, Self::In, Self::Cm, Self::M];

    /// `px`, `mm`, `in`, `cm` or `m`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Px => "px",
            Self::Mm => "mm",
            Self::In => "in",
            Self::Cm => "cm",
            Self::M => "m",
        }
    }

    /// Its length in millimetres.
    pub const fn millimetres(self) -> f64 {
        match self {
            Self::Px => MILLIMETRES_PER_PX,
            Self::Mm => 1.0,
            Self::In => 25.4,
            Self::Cm => 10.0,
            Self::M => 1000.0,
        }
    }
}

impl Drawing {
    /// Converts the drawing to a unit, measured from the corner of the page if there is one. A
    /// drawing without a physical size is taken to be in that unit, with a warning. The px of an
    /// SVG stay px, however many of them make an inch.
    ///
    /// It fails, and changes nothing, if a coordinate leaves the range of numbers.
    pub fn convert(&mut self, unit: Unit) -> Result<(), CurveError> {
        if let Some(scale) = self.millimetres_per_unit {
            let px_length = if unit == Unit::Px { self.px_length } else { 1.0 };
            let [x, y] =
                scale.map(|length| snap_decimal(length / (unit.millimetres() * px_length)));
            let corner = self.page.map(|[left, top, ..]| [left, top]).filter(|it| *it != [0.0; 2]);
            let moved = corner.map(|corner| from_corner(&self.batch, corner)).transpose()?;
            let (mut batch, fault) = (None, |fault| CurveError { curve: 0, fault });
            let surfaces =
                (x != 1.0).then(|| self.surfaces.scaled(x)).transpose().map_err(fault)?;
            if moved.is_some() || [x, y] != [1.0; 2] {
                let factor = |axis| if axis == 1 { y } else { x };
                let factors: Vec<_> = (0..self.batch.dimension()).map(factor).collect();
                batch = Some(moved.as_ref().unwrap_or(&self.batch).scaled(&factors)?);
            }
            self.brep.transform(DAffine3::from_scale(DVec3::splat(x))).map_err(fault)?;
            batch.into_iter().for_each(|batch| self.batch = batch);
            surfaces.into_iter().for_each(|surfaces| self.surfaces = surfaces);
            self.clip_error *= x.max(y);
            self.page =
                self.page.map(|[.., w, h]| [0.0, 0.0, snap_decimal(w * x), snap_decimal(h * y)]);
        } else {
            let symbol = unit.symbol();
            self.warnings.push(format!("the file has no unit, so it is taken to be in {symbol}"));
        }
        (self.millimetres_per_unit, self.px_length) = (Some([unit.millimetres(); 2]), 1.0);
        Ok(())
    }
}

/// Rounds `value` to 12 digits if that changes it only by rounding error. A ratio that has been
/// through millimetres and back should be 1 again, and leave coordinates as they are.
pub(super) fn snap_decimal(value: f64) -> f64 {
    let near = |short: &f64| (short - value).abs() <= 4.0 * f64::EPSILON * value.abs();
    format!("{value:.11e}").parse().ok().filter(near).unwrap_or(value)
}

/// A copy of `batch` with `corner` moved to the origin.
fn from_corner(batch: &Batch, corner: [f64; 2]) -> Result<Batch, CurveError> {
    let axes = 0..batch.dimension();
    let unit_vector = |axis| Vec::from_iter(axes.clone().map(|other| f64::from(other == axis)));
    let identity: Vec<_> = axes.clone().map(unit_vector).collect();
    batch.transformed(&identity, axes.map(|axis| corner.get(axis).map_or(0.0, |x| -x)).collect())
}
