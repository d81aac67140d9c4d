//! A field of hills: one bicubic B-spline of many patches, seen from just above the ground.

use std::f64::consts::TAU;

use casteljau::{NurbsSurface, SurfaceBatch};
use glam::{DVec2, dvec2, dvec3};

use super::Scene;
use crate::Result;
use crate::camera::Pose;

/// The patches along each side.
const SPANS: usize = 128;

/// The side of a patch. The field's is 1.
const SPAN: f64 = 1.0 / SPANS as f64;

/// The hills are a sum of this many plane waves, each shorter and lower than the one before.
const WAVES: i32 = 12;

pub fn scene() -> Result<Scene> {
    let count = SPANS + 3;
    let points = (0..count * count).map(|index| {
        let place = dvec2((index / count) as f64, (index % count) as f64) - (count / 2) as f64;
        place.extend(height(place)) * SPAN
    });
    let knots: Vec<_> = (0..count + 4).map(|knot| knot as f64).collect();
    let spline = NurbsSurface::new([count; 2], &points.collect::<Vec<_>>(), [&knots, &knots])?;
    let mut surfaces = SurfaceBatch::new();
    surfaces.push_nurbs(&spline)?;
    let pivot = dvec3(-40.0, -40.0, 1.0) * SPAN;
    let pose = Pose { pivot, turn: 0.8, tilt: 1.25, zoom: 22.0 };
    Ok(Scene { surfaces, ..Scene::empty("A field of hills", dvec3(1.0, 1.0, 8.0 * SPAN), pose) })
}

/// Both the place and the height are in sides of a patch.
fn height(place: DVec2) -> f64 {
    // The golden angle, so that no two waves line up.
    let turn = TAU * (3.0 - 5f64.sqrt()) / 2.0;
    let wave = |index: i32| {
        let (length, angle) = (48.0 * 0.79f64.powi(index), turn * f64::from(index));
        let phase = TAU * place.dot(DVec2::from_angle(angle)) / length + angle;
        0.07 * length.powf(0.6) * phase.sin()
    };
    (0..WAVES).map(wave).sum()
}
