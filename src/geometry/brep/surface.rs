//! The surfaces of faces: as the caller describes them, and in the forms that are meshed.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::{
    Axes, EdgeCurve, Lathe, MAX_LENGTH, Profile, Spline, checked_direction, checked_length, sweep,
};
use crate::geometry::bounds::extent;
use crate::geometry::surfaces::rounding::NUDGES;
use crate::geometry::{BatchPatch, Fault, NurbsSurface, Patch, SurfaceBatch};

/// A whole surface, with a normal. A [`Face`](crate::Face) is the part of one within its loops.
///
/// A plane's normal is its z. That of a cylinder, cone, sphere or torus points outward, and any other
/// is ∂u × ∂v.
#[derive(Debug, Clone)]
pub struct FaceSurface {
    pub(super) kind: SurfaceKind,
    /// How far it is moved along ∂u × ∂v.
    pub(super) offset: f64,
    /// Whether the normal is against ∂u × ∂v.
    reversed: bool,
}

#[derive(Debug, Clone)]
pub(super) enum SurfaceKind {
    Given(Surface),
    Revolution(EdgeCurve, Axes),
    Extrusion(EdgeCurve, DVec3),
}

/// A surface over (u, v).
#[derive(Debug, Clone)]
pub(crate) enum Surface {
    /// `origin + u * x + v * y`.
    Plane(Axes),
    Lathe(Lathe),
    Spline(Arc<Spline>),
}

/// A side of a surface's domain that has shrunk to a point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pole {
    /// On the side, the parameter `axis` has `value`: its least if `end` is 0, and its greatest if 1.
    pub axis: usize,
    pub end: usize,
    pub value: f64,
    pub point: DVec3,
    /// How far the side's points may be from `point`.
    pub extent: f64,
}

impl FaceSurface {
    fn of(kind: SurfaceKind) -> Self {
        Self { kind, offset: 0.0, reversed: false }
    }

    fn lathe(axes: Axes, profile: Profile) -> Self {
        Self::of(SurfaceKind::Given(Surface::Lathe(Lathe { axes, profile })))
    }

    fn spline(spline: Spline) -> Self {
        Self::of(SurfaceKind::Given(Surface::Spline(spline.into())))
    }

    /// From the patches of one surface of a batch.
    pub(crate) fn of_cells(cells: Vec<BatchPatch>) -> Result<Self, Fault> {
        Spline::new(cells).map(Self::spline)
    }

    /// The plane of the x and y of `axes`.
    pub fn plane(axes: Axes) -> Self {
        Self::of(SurfaceKind::Given(Surface::Plane(axes)))
    }

    /// A cylinder about the z of `axes`.
    pub fn cylinder(axes: Axes, radius: f64) -> Result<Self, Fault> {
        Self::cone(axes, checked_length("a radius", radius)?, 0.0)
    }

    /// A cone about the z of `axes`, which has `radius` at their origin and widens along z by
    /// `half_angle`, in radians. A face lies on the side of the apex where its edges are.
    pub fn cone(axes: Axes, radius: f64, half_angle: f64) -> Result<Self, Fault> {
        if half_angle.is_nan() || half_angle.abs() >= FRAC_PI_2 {
            return Err(Fault::OutOfRange { name: "a cone's half angle", value: half_angle });
        }
        let direction = DVec2::from(half_angle.sin_cos());
        Ok(Self::lathe(axes, Profile::Line { point: DVec2::X * signed_length(radius)?, direction }))
    }

    /// A sphere about the origin of `axes`.
    pub fn sphere(axes: Axes, radius: f64) -> Result<Self, Fault> {
        Self::torus(axes, 0.0, radius)
    }

    /// A circle of the `minor` radius, turned about the z of `axes` at the `major` one. If it crosses the
    /// axis, a face lies on the sheet where its edges are. Without edges that is the outer one, or with
    /// a negative `major` the inner one.
    pub fn torus(axes: Axes, major: f64, minor: f64) -> Result<Self, Fault> {
        let (centre, radius) =
            (DVec2::X * signed_length(major)?, checked_length("a radius", minor)?);
        Ok(Self::lathe(axes, Profile::Circle { centre, radius }))
    }

    /// A curve turned about the z of `axes`. The angle is u, and v runs along the curve.
    pub fn revolution(curve: EdgeCurve, axes: Axes) -> Self {
        Self::of(SurfaceKind::Revolution(curve, axes))
    }

    /// A curve moved along `direction`, without end. u runs along the curve, and v along `direction`.
    pub fn extrusion(curve: EdgeCurve, direction: [f64; 3]) -> Result<Self, Fault> {
        Ok(Self::of(SurfaceKind::Extrusion(curve, checked_direction(direction)?)))
    }

    /// A spline. Where its opposite sides meet, a face may run across them.
    pub fn nurbs(surface: &NurbsSurface) -> Result<Self, Fault> {
        Spline::of_nurbs(surface).map(Self::spline)
    }

    /// A Bézier patch.
    pub fn patch(patch: Patch) -> Result<Self, Fault> {
        Self::of_cells(SurfaceBatch::from_iter([patch]).pieces)
    }

    /// The surface that is `distance` further along the normal.
    pub fn offset(self, distance: f64) -> Result<Self, Fault> {
        let along = if self.reversed { -distance } else { distance };
        Ok(Self { offset: signed_length(self.offset + along)?, ..self })
    }

    /// The same surface with the opposite normal.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { reversed: !self.reversed, ..self }
    }

    /// The form that is meshed, and whether the normal is against its ∂u × ∂v. `border` gives points of
    /// the face's edges, which choose a sheet and say how much of an endless surface is needed. If the face
    /// `has_edges`, a flat spline becomes a plane.
    pub(super) fn resolve(
        self,
        has_edges: bool,
        border: impl Fn() -> Vec<DVec3>,
    ) -> Result<(Surface, bool), Fault> {
        let (surface, flipped) = match self.kind {
            SurfaceKind::Given(Surface::Spline(spline))
                if has_edges && let Some(axes) = spline.plane() =>
            {
                (Surface::Plane(axes), false)
            }
            SurfaceKind::Given(surface) => (surface, false),
            SurfaceKind::Revolution(curve, axes) => {
                sweep::revolve(&curve, axes, &border(), self.offset)?
            }
            SurfaceKind::Extrusion(curve, along) => {
                sweep::extrude(&curve, along, &border(), self.offset)?
            }
        };
        let offset = if flipped { -self.offset } else { self.offset };
        let (surface, turned) = match surface {
            Surface::Plane(axes) => {
                (Surface::Plane(Axes { origin: axes.origin + offset * axes.z, ..axes }), false)
            }
            Surface::Lathe(Lathe { axes, profile }) => {
                let (profile, turned) = profile.offset(offset);
                let (lathe, mirrored) = sheet(Lathe { axes, profile }, border)?;
                (Surface::Lathe(lathe), turned != mirrored)
            }
            Surface::Spline(spline) if spline.counts.contains(&1) => return Err(Fault::NoArea),
            Surface::Spline(spline) if offset != 0.0 => {
                (Surface::Spline(spline.with_offset(offset).into()), false)
            }
            spline => (spline, false),
        };
        Ok((surface, self.reversed ^ flipped ^ turned))
    }
}

fn signed_length(value: f64) -> Result<f64, Fault> {
    if value.abs() <= MAX_LENGTH {
        Ok(value)
    } else {
        Err(Fault::OutOfRange { name: "a length", value })
    }
}

/// Of the two sheets of a profile that crosses its axis, the one that is nearer to the `border`, and
/// whether its ∂u × ∂v is against the whole profile's.
fn sheet(lathe: Lathe, border: impl Fn() -> Vec<DVec3>) -> Result<(Lathe, bool), Fault> {
    let (profile, flips) = lathe.profile.mirrored();
    let other = Lathe { profile, ..lathe };
    match [lathe, other].map(|it| it.profile.has_area()) {
        [false, false] => Err(Fault::NoArea),
        [false, true] => Ok((other, flips)),
        [true, false] => Ok((lathe, false)),
        [true, true] => {
            let border = border();
            let [own, others] = [lathe, other]
                .map(|it| border.iter().map(|&p| it.nearest(p).1.distance(p)).sum::<f64>());
            let is_other = others < 0.5 * own - 1e-9 * extent(border);
            Ok(if is_other { (other, flips) } else { (lathe, false) })
        }
    }
}

impl Surface {
    #[inline]
    pub fn point(&self, at: DVec2) -> DVec3 {
        match self {
            Self::Plane(axes) => axes.origin + at.x * axes.x + at.y * axes.y,
            Self::Lathe(lathe) => lathe.point(at),
            Self::Spline(spline) => spline.point(at),
        }
    }

    /// The unit normal along ∂u × ∂v. Where that vanishes it is taken a little way inside the domain.
    #[inline]
    pub fn normal(&self, at: DVec2) -> DVec3 {
        match self {
            Self::Plane(axes) => axes.z,
            Self::Lathe(lathe) => lathe.point_and_normal(at).1,
            Self::Spline(spline) => {
                let [low, high] = spline.domain;
                let inward = (low.midpoint(high) - at).clamp(low - high, high - low);
                let normal = |nudge: f64| {
                    let at = at + nudge * inward;
                    let [_, du, dv] = spline.base_jet(at);
                    let over = |widths: DVec2| {
                        let (du, dv) = (du * widths.x, dv * widths.y);
                        let (across, size) =
                            (du.cross(dv), du.length_squared() + dv.length_squared());
                        (across.length() > 1e-6 * size || nudge > 0.1)
                            .then(|| across.try_normalize())?
                    };
                    // In a very narrow knot span, one derivative dwarfs the other without a pole.
                    over(high - low).or_else(|| over(spline.span_widths(at)))
                };
                NUDGES.into_iter().find_map(normal).unwrap_or(DVec3::Z)
            }
        }
    }

    /// The parameters of the nearest point to `point`, and that point. On a spline, a descent from the
    /// `hint` is trusted if it ends within `enough`.
    #[inline]
    pub fn nearest(&self, point: DVec3, hint: Option<DVec2>, enough: f64) -> (DVec2, DVec3) {
        match self {
            Self::Plane(axes) => {
                let local = axes.local(point);
                (local.truncate(), point - local.z * axes.z)
            }
            Self::Lathe(lathe) => lathe.nearest(point),
            Self::Spline(spline) => {
                let nearest = spline.nearest(point, hint, enough);
                (nearest.at, nearest.point)
            }
        }
    }

    /// The periods of u and v, or zero where there is none.
    pub fn periods(&self) -> DVec2 {
        match self {
            Self::Plane(_) => DVec2::ZERO,
            Self::Lathe(lathe) => lathe.periods(),
            Self::Spline(spline) => [0, 1]
                .map(|axis| if spline.is_periodic(axis) { spline.width(axis) } else { 0.0 })
                .into(),
        }
    }

    pub fn poles(&self) -> Vec<Pole> {
        let pole = |axis: usize, end: usize, at: DVec2, extent: f64| Pole {
            axis,
            end,
            value: at[axis],
            point: self.point(at),
            extent,
        };
        match self {
            Self::Plane(_) => Vec::new(),
            Self::Lathe(lathe) => {
                let ends =
                    lathe.profile.range().into_iter().enumerate().filter(|(_, v)| v.is_finite());
                ends.map(|(end, v)| pole(1, end, DVec2::new(0.0, v), 0.0)).collect()
            }
            Self::Spline(spline) => {
                let side = |(axis, end): (usize, usize)| {
                    let value = spline.domain[end][axis];
                    // A domain is only narrowed to where a profile meets its axis.
                    let is_cut = value != spline.breaks[axis][end * spline.span_count(axis)]
                        || spline.closure[axis].is_some() && !spline.is_periodic(axis);
                    let extent = if is_cut { 0.0 } else { spline.pole_extent(axis, end)? };
                    Some(pole(axis, end, spline.domain[end], extent))
                };
                [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter_map(side).collect()
            }
        }
    }
}
