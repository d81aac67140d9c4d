//! The points of a face's surface and of an edge's curve, by their definitions and De Casteljau's recurrence.

use std::collections::HashMap;

use glam::{DVec2, DVec3};

use crate::geometry::brep::{Profile, Spline, Surface, Trace};
use crate::reference::surfaces::patch::ExactPatch;

/// The patches of splines, as they are needed.
#[derive(Default)]
pub(super) struct Exact(HashMap<(*const Spline, usize), ExactPatch>);

/// The unit normal of a patch. At a pole it is extrapolated from two points further in.
fn normal(patch: &mut ExactPatch, at: DVec2) -> DVec3 {
    let mut across = |at: DVec2| {
        let [_, du, dv] = patch.jet(at.x, at.y);
        du.cross(dv) / (du.length_squared() + dv.length_squared())
    };
    let own = across(at);
    if own.length() > 1e-5 {
        return own.normalize();
    }
    let [near, far] =
        [1e-4, 2e-4].map(|share| across(at.lerp(DVec2::splat(0.5), share)).normalize_or_zero());
    (2.0 * near - far).normalize_or_zero()
}

impl Exact {
    fn on_spline(&mut self, spline: &Spline, at: DVec2) -> DVec3 {
        let [(row, u), (column, v)] = [0, 1].map(|axis| {
            let breaks = &spline.breaks[axis];
            let (first, last) = (breaks[0], breaks[breaks.len() - 1]);
            let wraps = spline.closure[axis].is_some() && (at[axis] < first || at[axis] > last);
            let t = if wraps {
                first + (at[axis] - first).rem_euclid(last - first)
            } else {
                at[axis].clamp(first, last)
            };
            let span = breaks.partition_point(|&start| start <= t).clamp(1, breaks.len() - 1) - 1;
            (span, (t - breaks[span]) / (breaks[span + 1] - breaks[span]))
        });
        let cell = row * (spline.breaks[1].len() - 1) + column;
        let patch = self
            .0
            .entry((spline, cell))
            .or_insert_with(|| ExactPatch::new(&spline.cells[cell].patch));
        if spline.counts[1] == 1 {
            return patch.origin + patch.first_column_at(u) / patch.scale;
        }
        let point = patch.origin + patch.jet(u, v)[0] / patch.scale;
        if spline.offset == 0.0 {
            point
        } else {
            point + spline.offset * normal(patch, DVec2::new(u, v))
        }
    }

    pub fn on_surface(&mut self, surface: &Surface, at: DVec2) -> DVec3 {
        match surface {
            Surface::Plane(axes) => axes.origin + axes.x * at.x + axes.y * at.y,
            Surface::Lathe(lathe) => {
                let meridian = match lathe.profile {
                    Profile::Line { point, direction } => point + direction * at.y,
                    Profile::Circle { centre, radius } => {
                        centre + DVec2::new(at.y.cos(), at.y.sin()) * radius
                    }
                };
                let axes = &lathe.axes;
                axes.origin
                    + (axes.x * at.x.cos() + axes.y * at.x.sin()) * meridian.x
                    + axes.z * meridian.y
            }
            Surface::Spline(spline) => self.on_spline(spline, at),
        }
    }

    pub fn on_trace(&mut self, trace: &Trace, t: f64) -> DVec3 {
        match trace {
            Trace::Line { origin, direction } => origin + direction * t,
            Trace::Ellipse { centre, arms } => centre + arms[0] * t.cos() + arms[1] * t.sin(),
            Trace::Spline(spline) => self.on_spline(spline, DVec2::new(t, 0.0)),
        }
    }

    /// Differences across `at`, which stand for ∂u and ∂v times `steps`.
    pub fn tangents(&mut self, surface: &Surface, at: DVec2, steps: DVec2) -> [DVec3; 2] {
        DVec2::AXES.map(|axis| {
            (self.on_surface(surface, at + axis * steps)
                - self.on_surface(surface, at - axis * steps))
                / 2.0
        })
    }

    /// An upper bound on the distance from `point` to the surface, by a descent from `at` within a triangle
    /// of these `widths`. It stops at `enough`.
    pub fn distance(
        &mut self,
        surface: &Surface,
        point: DVec3,
        mut at: DVec2,
        widths: DVec2,
        enough: f64,
    ) -> f64 {
        let (steps, mut distance) = (widths / 256.0, self.on_surface(surface, at).distance(point));
        for _ in 0..32 {
            if distance <= enough {
                break;
            }
            let ([du, dv], residual) =
                (self.tangents(surface, at, steps), point - self.on_surface(surface, at));
            let (pull, a, b, c) = (
                DVec2::new(residual.dot(du), residual.dot(dv)),
                du.length_squared(),
                du.dot(dv),
                dv.length_squared(),
            );
            let both =
                DVec2::new(pull.x * c - pull.y * b, pull.y * a - pull.x * b) / (a * c - b * b);
            let moves = [1.0, 0.25, 0.03].into_iter().flat_map(|share| {
                [both, DVec2::X * pull.x / a, DVec2::Y * pull.y / c].map(|it| it * steps * share)
            });
            let mut tries = moves
                .filter(|it| it.is_finite())
                .map(|it| (at + it, self.on_surface(surface, at + it).distance(point)));
            let Some(closer) = tries.find(|tried| tried.1 < 0.9999 * distance) else { break };
            (at, distance) = closer;
        }
        distance
    }
}
