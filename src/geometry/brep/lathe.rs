//! Cylinders, cones, spheres and tori: a line or a circle that is turned about an axis in its plane.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};

use super::Axes;

/// The surface at the angle u about the z of `axes`, and at the parameter v of the `profile`. Only the
/// part of the profile at a distance ρ ≥ 0 from the axis belongs to it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lathe {
    pub axes: Axes,
    pub profile: Profile,
}

/// A curve of points (ρ, z).
#[derive(Debug, Clone, Copy)]
pub(crate) enum Profile {
    /// `point + v * direction`, where `direction` has unit length.
    Line { point: DVec2, direction: DVec2 },
    /// `centre + radius * (cos v, sin v)`.
    Circle { centre: DVec2, radius: f64 },
}

impl Profile {
    /// The point at `v`, and the derivative there.
    #[inline]
    pub fn jet(self, v: f64) -> [DVec2; 2] {
        match self {
            Self::Line { point, direction } => [point + v * direction, direction],
            Self::Circle { centre, radius } => {
                let arm = radius * DVec2::from_angle(v);
                [centre + arm, arm.perp()]
            }
        }
    }

    /// The length of the second derivative.
    #[inline]
    pub fn bend(self) -> f64 {
        if let Self::Circle { radius, .. } = self { radius } else { 0.0 }
    }

    /// The range of v on which ρ ≥ 0. It is infinite where the profile never meets the axis.
    pub fn range(self) -> [f64; 2] {
        let all = [f64::NEG_INFINITY, f64::INFINITY];
        match self {
            Self::Line { direction, .. } if direction.x.abs() < 1e-12 => all,
            Self::Line { point, direction } if direction.x > 0.0 => {
                [-point.x / direction.x, all[1]]
            }
            Self::Line { point, direction } => [all[0], -point.x / direction.x],
            Self::Circle { centre, radius } if centre.x > radius * (1.0 + 1e-9) => all,
            Self::Circle { centre, radius } => {
                let end = (-centre.x / radius).clamp(-1.0, 1.0).acos();
                [-end, end]
            }
        }
    }

    /// The v of the point of [`range`](Self::range) that is nearest to `to`.
    #[inline]
    pub fn nearest(self, to: DVec2) -> f64 {
        let v = match self {
            Self::Line { point, direction } => (to - point).dot(direction),
            Self::Circle { centre, .. } => (to - centre).to_angle(),
        };
        match self {
            Self::Circle { centre, .. } if centre.x >= 0.0 && to.x >= centre.x => v,
            _ => v.max(self.range()[0]).min(self.range()[1]),
        }
    }

    /// Whether any part of it has ρ > 0.
    pub fn has_area(self) -> bool {
        match self {
            Self::Line { point, direction } => point.x > 0.0 || direction.x.abs() >= 1e-12,
            Self::Circle { centre, radius } => radius > 0.0 && centre.x + radius > 0.0,
        }
    }

    /// The profile of the sheet that the part with ρ < 0 sweeps, and whether that reverses ∂u × ∂v.
    pub fn mirrored(self) -> (Self, bool) {
        let mirror = DVec2::new(-1.0, 1.0);
        match self {
            Self::Line { point, direction } => {
                (Self::Line { point: point * mirror, direction: direction * mirror }, false)
            }
            Self::Circle { centre, radius } => {
                (Self::Circle { centre: centre * mirror, radius }, true)
            }
        }
    }

    /// The profile that is `distance` further along the normal, and whether that reverses ∂u × ∂v.
    pub fn offset(self, distance: f64) -> (Self, bool) {
        match self {
            Self::Line { point, direction } => {
                (Self::Line { point: point - distance * direction.perp(), direction }, false)
            }
            Self::Circle { centre, radius } => (
                Self::Circle { centre, radius: (radius + distance).abs() },
                radius + distance < 0.0,
            ),
        }
    }
}

impl Lathe {
    /// The unit vector from the axis at the angle `u`.
    #[inline]
    fn radial(&self, u: f64) -> DVec3 {
        let (sin, cos) = u.sin_cos();
        cos * self.axes.x + sin * self.axes.y
    }

    #[inline]
    pub fn point(&self, at: DVec2) -> DVec3 {
        self.point_and_normal(at).0
    }

    /// The point, and the unit normal along ∂u × ∂v. At a pole that is the limit along the meridian.
    #[inline]
    pub fn point_and_normal(&self, at: DVec2) -> (DVec3, DVec3) {
        let ([point, tangent], radial) = (self.profile.jet(at.y), self.radial(at.x));
        let normal = (tangent.y * radial - tangent.x * self.axes.z) / tangent.length();
        (self.axes.origin + point.x * radial + point.y * self.axes.z, normal)
    }

    /// The parameters of the nearest point to `point`, and that point.
    #[inline]
    pub fn nearest(&self, point: DVec3) -> (DVec2, DVec3) {
        let local = self.axes.local(point);
        let (across, radius) = (local.truncate(), local.truncate().length());
        let v = self.profile.nearest(DVec2::new(radius, local.z));
        let ([meridian, _], across) =
            (self.profile.jet(v), if radius > 0.0 { across / radius } else { DVec2::X });
        (
            DVec2::new(across.to_angle(), v),
            self.axes.matrix().transform_point3((across * meridian.x).extend(meridian.y)),
        )
    }

    /// The periods of u and v, or zero where there is none.
    pub fn periods(&self) -> DVec2 {
        let is_ring = self.profile.bend() > 0.0 && self.profile.range()[1] > PI;
        DVec2::new(TAU, if is_ring { TAU } else { 0.0 })
    }
}
