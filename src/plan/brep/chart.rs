//! A face's surface as the mesher sees it: its periods and poles, the feet of points on it, and how
//! fine a mesh it needs near a point.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use crate::geometry::brep::{Derivatives, Kink, Pole, Profile, Spline, Surface};

pub(super) struct Chart<'a> {
    pub surface: &'a Surface,
    /// The surface again, if it is a spline, with the bounds on its derivatives.
    pub spline: Option<(&'a Spline, &'a Derivatives)>,
    /// Of u and of v, or zero where there is none.
    pub periods: DVec2,
    /// Each pole, and how near a point must be to count as on it.
    pub poles: Vec<(Pole, f64)>,
    /// What the face may use of the tolerance.
    pub tolerance: f64,
    /// The most that the normal should turn within a triangle, in radians.
    pub turn: f64,
    /// About how large the face is.
    pub size: f64,
}

/// The point of a surface that is nearest to some point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Foot {
    pub at: DVec2,
    pub point: DVec3,
    /// The index of the pole that it is on. One of its parameters then means nothing.
    pub pole: Option<u8>,
}

/// A point of a surface, with what refinement needs of it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sample {
    pub at: DVec2,
    pub point: DVec3,
    pub normal: DVec3,
    /// The inverse squares of the steps in u and in v that would use up the budget. It is an estimate.
    pub metric: DVec2,
    /// On a lathe, the distance from the axis.
    pub radius: f64,
    pub is_pole: bool,
}

impl<'a> Chart<'a> {
    /// For a face of this `size`, whose edges turn by at most `angle` at a vertex.
    pub fn new(
        surface: &'a Surface,
        tolerance: f64,
        angle: f64,
        size: f64,
    ) -> Result<Self, &'static str> {
        let spline = match surface {
            Surface::Spline(spline) => Some((
                &**spline,
                spline.derivatives().ok_or(match spline.offset {
                    0.0 => "its weights differ too widely to resolve the shape",
                    _ => "its surface is offset from one that has a point without a normal",
                })?,
            )),
            _ => None,
        };
        let poles = surface
            .poles()
            .into_iter()
            .map(|pole| (pole, pole.extent + (tolerance / 16.0).min(size / 64.0)))
            .collect();
        Ok(Self {
            surface,
            spline,
            periods: surface.periods(),
            poles,
            tolerance,
            turn: FRAC_PI_2.min(1.5 * angle),
            size,
        })
    }

    pub fn is_plane(&self) -> bool {
        matches!(self.surface, Surface::Plane(_))
    }

    /// Whether both ends of one parameter are poles in one place, as on a torus that touches its axis.
    pub fn has_twin_poles(&self) -> bool {
        matches!(self.poles[..], [(first, reach), (second, _)]
            if first.axis == second.axis && first.point.distance(second.point) <= reach)
    }

    /// Whether triangles may be matched with the surface by turning their points about its axis.
    pub fn may_slide(&self) -> bool {
        let Surface::Lathe(lathe) = self.surface else { return false };
        !matches!(lathe.profile, Profile::Line { direction, .. } if direction.x == 0.0)
    }

    /// How far the surface is from being whole where the mesh takes it to be: between its cells, across
    /// its closed sides, and at its poles.
    pub fn flaw(&self) -> f64 {
        let within = self.spline.map_or(0.0, |(_, derivatives)| derivatives.step);
        self.poles.iter().map(|(pole, _)| pole.extent).fold(within, f64::max)
    }

    /// The foot of `point`. On a spline a descent from the `hint` is trusted if it ends not much further
    /// away than `gap`.
    pub fn foot(&self, point: DVec3, hint: Option<DVec2>, gap: f64) -> Foot {
        if let Some(foot) = self.pole_at(point, hint) {
            return foot;
        }
        let slack = self
            .spline
            .filter(|_| hint.is_some())
            .map_or(0.0, |(spline, _)| 1e-4 * spline.size.min(self.size));
        let (at, point) = self.surface.nearest(point, hint, 3.0 * gap + slack);
        Foot { at: self.onto_kinks(at), point, pole: None }
    }

    /// The foot of a `point` that is on a pole, on the meridian of the `hint`.
    pub fn pole_at(&self, point: DVec3, hint: Option<DVec2>) -> Option<Foot> {
        let index =
            self.poles.iter().position(|(pole, reach)| pole.point.distance(point) <= *reach)?;
        let (pole, _) = self.poles[index];
        let mut at =
            hint.unwrap_or_else(|| self.spline.map_or(DVec2::ZERO, |(spline, _)| spline.domain[0]));
        at[pole.axis] = pole.value;
        Some(Foot { at, point: pole.point, pole: Some(index as u8) })
    }

    /// On a lathe, 1 for each parameter that is an angle, and else 0.
    pub fn turning_axes(&self) -> DVec2 {
        let is_round = matches!(self.surface, Surface::Lathe(lathe) if lathe.profile.bend() > 0.0);
        DVec2::new(1.0, f64::from(is_round))
    }

    /// How many times too long a `step` of a border is, where a lathe's angles may change by `turn`.
    pub fn excess(&self, step: DVec2, turn: f64) -> f64 {
        let longest =
            if self.spline.is_some() { self.periods / 5.0 } else { turn * self.turning_axes() };
        DVec2::select(longest.cmpgt(DVec2::ZERO), step.abs() / longest, DVec2::ZERO).max_element()
    }

    /// Puts parameters that are on a kink but for the error of a descent exactly on it.
    pub fn onto_kinks(&self, mut at: DVec2) -> DVec2 {
        for axis in 0..2 {
            at[axis] = self.kink_at(axis, at[axis]).map_or(at[axis], |kink| kink.value);
        }
        at
    }

    /// How far from a kink across `axis` a parameter still counts as on it.
    #[inline]
    pub fn kink_slack(&self, axis: usize) -> f64 {
        self.spline.map_or(0.0, |(spline, _)| 1e-8 * spline.width(axis))
    }

    /// Whether the surface has a crease anywhere.
    pub fn has_creases(&self) -> bool {
        self.spline.is_some_and(|(_, it)| it.kinks.iter().flatten().any(|kink| kink.is_crease))
    }

    /// The kink on which the parameter `axis` has `value`.
    #[inline]
    pub fn kink_at(&self, axis: usize, value: f64) -> Option<Kink> {
        let (spline, derivatives) = self.spline.filter(|(_, it)| !it.kinks[axis].is_empty())?;
        let slack = self.kink_slack(axis);
        derivatives.kinks_within(spline, axis, [value - slack, value + slack]).next()
    }

    /// Moves each parameter onto a crease that is within its `reach`.
    pub fn onto_creases(&self, mut at: DVec2, reach: DVec2) -> DVec2 {
        let Some((spline, derivatives)) = self.spline else { return at };
        for axis in (0..2).filter(|&axis| !derivatives.kinks[axis].is_empty()) {
            let (own, reach) = (at[axis], reach[axis].min(spline.width(axis) / 4.0));
            let near = derivatives.kinks_within(spline, axis, [own - reach, own + reach]);
            let creases = near.filter(|kink| kink.is_crease).map(|kink| kink.value);
            at[axis] =
                creases.min_by(|a, b| (a - own).abs().total_cmp(&(b - own).abs())).unwrap_or(own);
        }
        at
    }

    /// The normal at a corner of a triangle. On a crease it is that of the side with the `middle`.
    pub fn normal_towards(&self, corner: &Sample, middle: DVec2) -> DVec3 {
        let is_crease = |axis| self.kink_at(axis, corner.at[axis]).is_some_and(|it| it.is_crease);
        if (0..2).any(is_crease) {
            self.surface.normal(corner.at.lerp(middle, 1e-5))
        } else {
            corner.normal
        }
    }

    /// `at`, moved by whole periods to where it is nearest to `near`.
    #[inline]
    pub fn unwrapped(&self, mut at: DVec2, near: DVec2) -> DVec2 {
        for axis in 0..2 {
            let (period, away) = (self.periods[axis], near[axis] - at[axis]);
            if period > 0.0 && 2.0 * away.abs() > period {
                at[axis] += (away / period).round() * period;
            }
        }
        at
    }

    /// The ends of the segment between two feet. One on a pole is reached along the other's meridian.
    pub fn segment(&self, feet: [Foot; 2]) -> [DVec2; 2] {
        let mut ends = [feet[0].at, self.unwrapped(feet[1].at, feet[0].at)];
        for end in [1, 0] {
            if let Some(index) = feet[end].pole {
                ends[end] = self.onto_pole(index, ends[1 - end]).1;
            }
        }
        ends
    }

    /// The pole that a meridian leads to from `from`, and the parameters at which it arrives. That is pole
    /// number `index`, unless a nearer one is in the same place.
    pub fn onto_pole(&self, index: u8, from: DVec2) -> (Pole, DVec2) {
        let (own, reach) = self.poles[usize::from(index)];
        let twins = self
            .poles
            .iter()
            .map(|(pole, _)| pole)
            .filter(|it| it.axis == own.axis && it.point.distance(own.point) <= reach);
        let away = |pole: &Pole| (pole.value - from[pole.axis]).abs();
        let (pole, mut at) =
            (*twins.min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(&own), from);
        at[pole.axis] = pole.value;
        (pole, at)
    }

    /// The surface at `at`, with the metric for this `budget`. It `slides` as the certificate does.
    pub fn sample(&self, at: DVec2, budget: f64, slides: bool) -> Sample {
        // Where a surface is straight, a step is still no longer than a few times the face.
        let flat = (4.0 * self.size).powi(-2);
        let (mut radius, turn) = (0.0, self.turn.powi(-2));
        let (point, normal, floor, bends) = match self.surface {
            Surface::Plane(axes) => (self.surface.point(at), axes.z, DVec2::ONE, DVec3::ZERO),
            Surface::Lathe(lathe) => {
                let ([meridian, tangent], bend) = (lathe.profile.jet(at.y), lathe.profile.bend());
                radius = meridian.x.max(0.0);
                let floor = DVec2::new(
                    turn.max(radius * radius * flat),
                    if bend > 0.0 { turn.max(bend * bend * flat) } else { flat },
                );
                let twist = if slides { 0.0 } else { tangent.x.abs() };
                let (point, normal) = lathe.point_and_normal(at);
                (point, normal, floor, DVec3::new(radius, twist, bend))
            }
            Surface::Spline(spline) => {
                let [point, du, dv, duu, duv, dvv] = spline.jet(at);
                let widths = spline.domain[1] - spline.domain[0];
                let speeds = DVec2::new(du.length_squared(), dv.length_squared());
                let is_regular = spline.offset == 0.0
                    && du.cross(dv).length() * widths.element_product()
                        > 1e-6 * speeds.dot(widths * widths);
                let normal =
                    if is_regular { du.cross(dv).normalize() } else { self.surface.normal(at) };
                // A change of pace along an edge costs a fraction of what bending does.
                let bend = |second: DVec3, first: DVec3| {
                    let along = second.dot(first.normalize_or_zero());
                    (second.length_squared() - 0.9 * along * along).max(0.0).sqrt()
                };
                let bends = DVec3::new(bend(duu, du), duv.length(), bend(dvv, dv));
                let normal_parts = DVec2::new(duu.dot(normal), dvv.dot(normal));
                let turning = (turn * normal_parts * normal_parts / (speeds + 1e-300))
                    .min(8.0 * normal_parts.abs() / budget);
                let around = DVec2::select(
                    self.periods.cmpgt(DVec2::ZERO),
                    DVec2::splat(16.0),
                    DVec2::splat(0.01),
                );
                (point, normal, (speeds * flat).max(turning).max(around / (widths * widths)), bends)
            }
        };
        let own = (DVec2::new(bends.x, bends.z) / (8.0 * budget)).max(floor);
        let balance = (own.x / own.y).sqrt();
        let metric = own + bends.y / (8.0 * budget) * DVec2::new(balance, balance.recip());
        let is_pole = self.poles.iter().any(|(pole, _)| at[pole.axis] == pole.value);
        Sample { at, point, normal, metric, radius: if is_pole { 0.0 } else { radius }, is_pole }
    }
}
