//! Surfaces of revolution and of extrusion, as the analytic surface or the NURBS that each equals.
//!
//! Both functions also say whether the result's ∂u × ∂v is against the swept surface's.
//!
//! Method: L. Piegl and W. Tiller, "The NURBS Book", 2nd edition (1997), chapter 8.

use glam::{DVec2, DVec3, DVec4};

use super::curve::{CIRCLE, CIRCLE_KNOTS, CurveKind, CurveNet};
use super::{Axes, EdgeCurve, Lathe, Profile, Spline, Surface};
use crate::geometry::bounds::extent;
use crate::geometry::{Fault, NurbsSurface};

/// Directions are parallel or at right angles to within this angle, and points lie in a plane to within
/// this share of their distances.
const ALIGNED: f64 = 1e-10;

/// How much more of an endless curve or direction is taken than the samples of a border reach.
const MARGIN: f64 = 1.5;

/// Turns `curve` about the z of `axes`, for a face with these `border` points at this `offset`.
pub(super) fn revolve(
    curve: &EdgeCurve,
    axes: Axes,
    border: &[DVec3],
    offset: f64,
) -> Result<(Surface, bool), Fault> {
    let in_meridian =
        |axes: &Axes, vector: DVec3| DVec2::new(vector.dot(axes.x), vector.dot(axes.z));
    match curve.0 {
        CurveKind::Line { origin, direction } => {
            let arm = origin - axes.origin;
            let [a, b] = [arm, direction * arm.length().max(extent(border.iter().copied()))]
                .map(|vector| vector.reject_from_normalized(axes.z));
            let axes = axes.facing(if a.length() > b.length() { a } else { b });
            if arm.dot(axes.y).abs() <= ALIGNED * arm.length()
                && direction.dot(axes.y).abs() <= ALIGNED
            {
                let (point, direction) = (in_meridian(&axes, arm), in_meridian(&axes, direction));
                let lathe = Lathe { axes, profile: Profile::Line { point, direction } };
                return Ok((Surface::Lathe(lathe), false));
            }
        }
        CurveKind::Ellipse { axes: own, radii: [radius, other] } if radius == other => {
            let (arm, axes) = (own.origin - axes.origin, axes.facing(own.z.cross(axes.z)));
            if own.z.dot(axes.z).abs() <= ALIGNED
                && arm.dot(axes.y).abs() <= ALIGNED * (arm.length() + radius)
            {
                let axes = if arm.dot(axes.x) < 0.0 { axes.facing(-axes.x) } else { axes };
                let profile = Profile::Circle { centre: in_meridian(&axes, arm), radius };
                return Ok((Surface::Lathe(Lathe { axes, profile }), own.z.dot(axes.y) > 0.0));
            }
        }
        _ => {}
    }
    // Turning keeps the distance from a point of the axis.
    let reach = |origin: DVec3| {
        let furthest = border.iter().map(|point| point.distance(axes.origin)).fold(0.0, f64::max);
        furthest + offset.abs() + origin.distance(axes.origin)
    };
    let net = bounded(curve, border, reach)?;
    let turned = |[x, y, weight]: [f64; 3]| {
        net.points.iter().map(move |point| {
            let local = axes.local(point.truncate());
            let across = DVec2::new(x, y).rotate(local.truncate());
            axes.matrix().transform_point3(across.extend(local.z)).extend(point.w * weight)
        })
    };
    let points = CIRCLE.into_iter().flat_map(turned).collect();
    let surface = NurbsSurface::from_net(
        [CIRCLE.len(), net.points.len()],
        points,
        [&CIRCLE_KNOTS, &net.knots],
    )?;
    let mut spline = Spline::of_nurbs(&surface)?;
    if let Some([from, to]) = one_side(&net, axes, border)? {
        (spline.domain[0].y, spline.domain[1].y) = (from, to);
    }
    Ok((Surface::Spline(spline.into()), false))
}

/// Moves `curve` along the unit vector `along`, for a face with these `border` points at this `offset`.
pub(super) fn extrude(
    curve: &EdgeCurve,
    along: DVec3,
    border: &[DVec3],
    offset: f64,
) -> Result<(Surface, bool), Fault> {
    let own = match curve.0 {
        CurveKind::Line { origin, direction } => {
            let axes = Axes::new(origin.into(), direction.cross(along).into(), direction.into());
            return Ok((Surface::Plane(axes.map_err(|_| Fault::NoArea)?), false));
        }
        CurveKind::Ellipse { axes, radii: [a, b] }
            if a == b && axes.z.cross(along).length() <= ALIGNED =>
        {
            let profile = Profile::Line { point: DVec2::X * a, direction: DVec2::Y };
            return Ok((Surface::Lathe(Lathe { axes, profile }), axes.z.dot(along) < 0.0));
        }
        CurveKind::Parabola { axes, .. } | CurveKind::Hyperbola { axes, .. } => axes,
        _ => Axes::WORLD,
    };
    let reach = |origin: DVec3| {
        let in_plane = |point: &DVec3| point - along * (own.local(*point).z / along.dot(own.z));
        border.iter().map(|point| in_plane(point).distance(origin)).fold(0.0, f64::max)
            + offset.abs()
    };
    let net = bounded(curve, border, reach)?;
    let heights = |points: &mut dyn Iterator<Item = DVec3>| {
        let heights = points.map(|point| point.dot(along));
        heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], h| [low.min(h), high.max(h)])
    };
    let [low, high] = heights(&mut border.iter().copied());
    let [own_low, own_high] = heights(&mut net.points.iter().map(|point| point.truncate()));
    let [low, high] = [low - own_high, high - own_low];
    if low >= high {
        return Err(Fault::Unbounded);
    }
    let [from, to] = [-0.5, 0.5].map(|side| low.midpoint(high) + side * MARGIN * (high - low));
    let moved = |point: &DVec4| [from, to].map(|height| point + (height * along).extend(0.0));
    let points = net.points.iter().flat_map(moved).collect();
    let surface =
        NurbsSurface::from_net([net.points.len(), 2], points, [&net.knots, &[from, from, to, to]])?;
    Ok((Surface::Spline(Spline::of_nurbs(&surface)?.into()), false))
}

/// The NURBS form of `curve`. Of an endless one it is the part within `reach(origin)` of its origin.
fn bounded(
    curve: &EdgeCurve,
    border: &[DVec3],
    reach: impl Fn(DVec3) -> f64,
) -> Result<CurveNet, Fault> {
    let end = match curve.0 {
        CurveKind::Line { origin, .. } => MARGIN * reach(origin),
        CurveKind::Parabola { axes, focus } => {
            let reach = MARGIN * reach(axes.origin) / focus.abs();
            reach.sqrt().min(reach / 2.0)
        }
        CurveKind::Hyperbola { axes, radii } => (MARGIN * reach(axes.origin) / radii[1]).asinh(),
        _ => return Ok(curve.to_net([0.0; 2])),
    };
    if border.is_empty() || !end.is_normal() {
        return Err(Fault::Unbounded);
    }
    Ok(curve.to_net([-end, end]))
}

/// If a profile crosses the axis, the stretch between two crossings that is nearest to the `border`.
fn one_side(net: &CurveNet, axes: Axes, border: &[DVec3]) -> Result<Option<[f64; 2]>, Fault> {
    const STEPS: usize = 8;

    let profile = net.to_spline()?;
    let arms = || net.points.iter().map(|point| axes.local(point.truncate()).truncate());
    let widest = arms().fold(DVec2::ZERO, |a, b| if b.length() > a.length() { b } else { a });
    let (noise, outward) = (1e-9 * widest.length(), widest.normalize_or_zero());
    if arms().any(|arm| arm.perp_dot(outward).abs() > 1e3 * noise) {
        return Ok(None);
    }
    let meridian = |t: f64| {
        let local = axes.local(profile.point(DVec2::new(t, 0.0)));
        DVec2::new(local.truncate().dot(outward), local.z)
    };
    let steps = |&[from, to]: &[f64; 2]| {
        (0..STEPS).map(move |at| from + (to - from) * (at as f64 + 0.5) / STEPS as f64)
    };
    let mut samples: Vec<f64> = profile.breaks[0].array_windows().flat_map(steps).collect();
    samples.retain(|&t| meridian(t).x.abs() > noise);
    let period = if profile.is_periodic(0) { profile.width(0) } else { 0.0 };
    samples.extend(samples.first().map(|first| first + period).filter(|_| period > 0.0));
    let is_out = |t: f64| meridian(t).x > 0.0;
    let crossing = |&(mut pair): &[f64; 2]| {
        let side = is_out(pair[0]);
        (side != is_out(pair[1])).then(|| {
            for _ in 0..60 {
                let middle = pair[0].midpoint(pair[1]);
                pair[usize::from(is_out(middle) != side)] = middle;
            }
            pair[0]
        })
    };
    let mut cuts: Vec<f64> = samples.array_windows().filter_map(crossing).collect();
    let Some(&first) = cuts.first() else { return Ok(None) };
    match period > 0.0 {
        true => cuts.push(first + period),
        false => cuts = [&[profile.domain[0].x], &cuts[..], &[profile.domain[1].x]].concat(),
    }
    let misfit = |stretch: &[f64; 2]| -> f64 {
        let mut part = profile.clone();
        [part.domain[0].x, part.domain[1].x] = *stretch;
        let side = meridian(stretch[0].midpoint(stretch[1])).x.signum() * outward;
        let distance = |point: &DVec3| {
            let local = axes.local(*point);
            let turned = (side * local.truncate().length()).extend(local.z);
            part.nearest(axes.matrix().transform_point3(turned), None, 0.0).distance
        };
        // Of two stretches that sweep the same sheet, the later is taken.
        border.iter().take(32).map(distance).sum::<f64>()
            - noise * 1e3 * f64::from(stretch[0] > cuts[0])
    };
    let fits = cuts.array_windows().take(64).map(|stretch| (misfit(stretch), *stretch));
    Ok(fits.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, stretch)| stretch))
}
