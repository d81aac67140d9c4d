//! Bounds on the rounding errors of meshes.
//!
//! Method: docs/surfaces.md, "Rounding".

use super::batch::BatchPatch;
use crate::geometry::rounding::{UNIT_F32, UNIT_F64, of_vertex};

/// Borders closer than this fraction of their patches' size are welded into one.
pub(crate) const WELD_TOLERANCE: f64 = 1e-9;

/// A (u, v) near the middle of a patch, on none of its lines of symmetry. Where rounding hides a
/// vertex's normal, the normal is taken a little way towards this point.
pub(crate) const INTERIOR_UV: [f64; 2] = [0.47, 0.56];

/// The fractions of the way to [`INTERIOR_UV`] at which the CPU tries for a normal, in turn.
pub(crate) const NUDGES: [f64; 5] = [0.0, 1.0 / 65536.0, 1.0 / 2048.0, 1.0 / 64.0, 1.0 / 8.0];

/// The number type that vertices are evaluated in, and the one that they are kept in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    /// All in `f64`: the CPU.
    #[default]
    Double,
    /// In `f32` from the patch's origin, which is added in `f64`: the GPU, read back.
    Mixed,
    /// All in `f32`: the GPU, in the caller's frame.
    Single,
}

impl Arithmetic {
    /// The unit roundoff of the recurrence.
    pub fn unit(self) -> f64 {
        if self == Self::Double { UNIT_F64 } else { UNIT_F32 }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Double { "f64" } else { "f32" }
    }
}

impl BatchPatch {
    /// Bounds the distance of the patch's points from zero.
    #[inline]
    pub fn max_norm(&self) -> f64 {
        self.patch.max_norm
    }

    /// E in the docs: the error of De Casteljau's algorithm in u and then in v, as a multiple of
    /// the unit roundoff times the patch's radius.
    #[inline]
    pub fn evaluation_factor(&self) -> f64 {
        let [u, v] = self.patch.degrees();
        of_vertex(u + v, self.patch.rational) * self.patch.cancellation
    }

    /// Bounds how far knot insertion has moved the patch from its spline.
    fn insertion_error(&self) -> f64 {
        if self.spread == 0.0 {
            return 0.0;
        }
        UNIT_F64 * self.patch.cancellation * self.max_norm()
            + UNIT_F64 * 3.0 * self.evaluation_factor() * self.spread
    }

    /// Bounds the distance of a vertex from the patch's point of the same parameters.
    #[inline]
    pub fn vertex_error(&self, arithmetic: Arithmetic) -> f64 {
        // Products below the least normal `f32` may be flushed to zero.
        let (unit, min_normal) = match arithmetic {
            Arithmetic::Double => (UNIT_F64, f64::MIN_POSITIVE),
            _ => (UNIT_F32, f64::from(f32::MIN_POSITIVE)),
        };
        let factor = self.evaluation_factor();
        let relative = (unit + 4.0 * min_normal / self.patch.least_weight) * factor;
        let stored = match arithmetic {
            Arithmetic::Single => 2.0 * UNIT_F32 * self.max_norm() + 4.0 * min_normal,
            _ => UNIT_F64 * self.max_norm() + f64::MIN_POSITIVE,
        };
        // A border is measured from its own end, which is up to two radii from its points.
        (relative + UNIT_F64 * factor) * self.patch.radius + stored
    }

    /// Whether `arithmetic` can hold the patch's coordinates, and keeps some correct digits despite
    /// the patch's weights.
    #[inline]
    pub fn suits(&self, arithmetic: Arithmetic) -> bool {
        let precise = || {
            let lost = self.vertex_error(Arithmetic::Mixed) - self.vertex_error(Arithmetic::Double);
            lost <= self.patch.radius / 64.0
        };
        match arithmetic {
            Arithmetic::Double => true,
            Arithmetic::Mixed => precise(),
            Arithmetic::Single => precise() && self.max_norm() < f64::from(f32::MAX) / 4.0,
        }
    }

    /// Bounds all that rounding can add to a certified distance between the surface and the mesh.
    pub fn certificate_error(&self, arithmetic: Arithmetic) -> f64 {
        let samples = UNIT_F64 * 64.0 * self.evaluation_factor() * self.patch.radius;
        self.vertex_error(arithmetic) + self.insertion_error() + samples
    }

    /// How far apart rounding alone can put two copies of a point or a border.
    #[inline]
    pub fn rounding_gap(&self) -> f64 {
        UNIT_F64 * 16.0 * self.patch.cancellation * self.max_norm()
            + UNIT_F64 * 16.0 * self.evaluation_factor() * self.spread.max(self.patch.radius)
    }

    /// A tangent shorter than this, in the patch's own scale, may point anywhere.
    pub fn tangent_noise(&self, arithmetic: Arithmetic) -> f64 {
        let gap = (self.rounding_gap() * self.patch.scale()).min(1e-4);
        let width = self.patch.thin_axis().map_or(1.0, |(_, width)| width);
        (32.0 * arithmetic.unit()).max(4.0 * WELD_TOLERANCE * width).max(gap)
    }
}
