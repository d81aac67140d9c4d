//! Right-handed coordinate systems, which place analytic curves and surfaces.

use glam::{DAffine3, DVec3};

use super::{checked_direction, checked_point};
use crate::geometry::Fault;

/// An origin and three unit vectors at right angles, with x × y = z.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axes {
    pub(crate) origin: DVec3,
    pub(crate) x: DVec3,
    pub(crate) y: DVec3,
    pub(crate) z: DVec3,
}

impl Axes {
    /// The axes of the coordinates themselves.
    pub const WORLD: Self = Self { origin: DVec3::ZERO, x: DVec3::X, y: DVec3::Y, z: DVec3::Z };

    /// The axes whose z is along `z`, and whose x is as near to `x` as it can be. Neither needs unit
    /// length. If `x` is zero or along `z`, some other direction is taken.
    pub fn new(origin: [f64; 3], z: [f64; 3], x: [f64; 3]) -> Result<Self, Fault> {
        let axes = Self { origin: checked_point(origin)?, z: checked_direction(z)?, ..Self::WORLD };
        Ok(axes.facing(checked_point(x)?))
    }

    /// The map from coordinates on these axes to those that the axes are given in.
    pub fn matrix(&self) -> DAffine3 {
        DAffine3::from_cols(self.x, self.y, self.z, self.origin)
    }

    /// These axes, turned about z until x is nearest to `direction`.
    pub(crate) fn facing(self, direction: DVec3) -> Self {
        let across = self.z.cross(direction.normalize_or_zero());
        let y = if across.length() > 1e-9 { across } else { self.z.any_orthonormal_vector() };
        let x = y.cross(self.z).normalize();
        Self { x, y: self.z.cross(x), ..self }
    }

    /// The coordinates of `point` on these axes.
    #[inline]
    pub(crate) fn local(&self, point: DVec3) -> DVec3 {
        let offset = point - self.origin;
        DVec3::new(offset.dot(self.x), offset.dot(self.y), offset.dot(self.z))
    }
}
