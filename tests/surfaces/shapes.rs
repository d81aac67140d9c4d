//! Surfaces whose formulas are known, and random ones.

use std::f32::consts::TAU;
use std::f64::consts::FRAC_1_SQRT_2;

use casteljau::glam::{DVec3, dvec3};
use casteljau::{NurbsSurface, Patch, SurfaceBatch};

/// The unit circle in four arcs: x, y and weight.
const CIRCLE: [[f64; 3]; 9] = {
    let w = FRAC_1_SQRT_2;
    [
        [1.0, 0.0, 1.0],
        [1.0, 1.0, w],
        [0.0, 1.0, 1.0],
        [-1.0, 1.0, w],
        [-1.0, 0.0, 1.0],
        [-1.0, -1.0, w],
        [0.0, -1.0, 1.0],
        [1.0, -1.0, w],
        [1.0, 0.0, 1.0],
    ]
};
const CIRCLE_KNOTS: [f64; 12] = [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0];

/// Turns a profile of radius, height and weight about the z axis. A rising profile faces outwards.
fn revolve(profile: &[[f64; 3]], knots: &[f64], place: impl Fn(DVec3) -> DVec3) -> NurbsSurface {
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for [x, y, around] in CIRCLE {
        for &[radius, z, along] in profile {
            points.push(place(dvec3(radius * x, radius * y, z)));
            weights.push(around * along);
        }
    }
    let counts = [CIRCLE.len(), profile.len()];
    NurbsSurface::rational(counts, &points, &weights, [&CIRCLE_KNOTS, knots]).unwrap()
}

pub fn spline(surface: &NurbsSurface) -> SurfaceBatch {
    let mut batch = SurfaceBatch::new();
    batch.push_nurbs(surface).unwrap();
    batch
}

pub fn sphere_at(centre: DVec3, radius: f64) -> SurfaceBatch {
    spline(&sphere_spline(centre, radius))
}

pub fn sphere_spline(centre: DVec3, radius: f64) -> NurbsSurface {
    let profile: Vec<_> = CIRCLE[..5].iter().map(|&[x, y, w]| [y, -x, w]).collect();
    revolve(&profile, &[0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 2.0], |point| centre + radius * point)
}

pub fn sphere() -> SurfaceBatch {
    sphere_at(DVec3::ZERO, 1.0)
}

/// A tube of radius 1 around a circle of radius 3.
pub fn torus() -> SurfaceBatch {
    spline(&revolve(&CIRCLE.map(|[x, y, w]| [3.0 + x, y, w]), &CIRCLE_KNOTS, |point| point))
}

pub fn from_torus(point: DVec3) -> f64 {
    ((point.truncate().length() - 3.0).hypot(point.z) - 1.0).abs()
}

/// Straight lines between points of radius and height, turned about the z axis.
pub fn lathe(profile: &[[f64; 2]]) -> SurfaceBatch {
    let last = profile.len() - 1;
    let knots: Vec<f64> = (0..last + 3).map(|at| (at.clamp(1, last + 1)) as f64).collect();
    let profile: Vec<_> = profile.iter().map(|&[radius, z]| [radius, z, 1.0]).collect();
    spline(&revolve(&profile, &knots, |point| point))
}

/// A cylinder of radius 1 and height 2, with both lids.
pub fn can() -> SurfaceBatch {
    lathe(&[[0.0, 0.0], [1.0, 0.0], [1.0, 2.0], [0.0, 2.0]])
}

/// z = x·y over the unit square.
pub fn saddle() -> Patch {
    Patch::new([2, 2], &[[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]]).unwrap()
}

/// Control points over the unit square, v fastest, at heights that `height` gives.
pub fn field(counts: [usize; 2], mut height: impl FnMut(usize, usize) -> f64) -> Vec<DVec3> {
    let along = |axis: usize, at: usize| at as f64 / (counts[axis] - 1) as f64;
    let cells = (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| (i, j)));
    cells.map(|(i, j)| dvec3(along(0, i), along(1, j), height(i, j))).collect()
}

/// A field whose points are moved by up to `disorder` each way, with weights up to e^`contrast`.
pub fn random(rng: &mut fastrand::Rng, counts: [usize; 2], disorder: f64, contrast: f64) -> Patch {
    let mut either_way = |size: f64| size * (2.0 * rng.f64() - 1.0);
    let mut points = field(counts, |_, _| either_way(0.5));
    for point in &mut points {
        *point += dvec3(either_way(disorder), either_way(disorder), 0.0);
    }
    let weights: Vec<f64> = points.iter().map(|_| either_way(contrast).exp()).collect();
    Patch::rational(counts, &points, &weights).unwrap()
}

/// A bumpy torus of 4 × 3 patches that share the control points of their borders.
pub struct Ring {
    pub counts: [usize; 2],
    /// Each point and its weight. They are exact in `f32`.
    pub points: Vec<[f32; 4]>,
    /// The points of one patch after another.
    pub indices: Vec<u32>,
}

impl Ring {
    /// With weights up to e^`contrast`.
    pub fn new(rng: &mut fastrand::Rng, degrees: [usize; 2], contrast: f32) -> Self {
        let grid = |[rows, columns]: [usize; 2]| {
            (0..rows).flat_map(move |i| (0..columns).map(move |j| (i, j)))
        };
        let (around, counts) = ([4 * degrees[0], 3 * degrees[1]], degrees.map(|it| it + 1));
        let mut either_way = |size: f32| size * (2.0 * rng.f32() - 1.0);
        let point = |(i, j): (usize, usize)| {
            let turn = |at: usize, all: usize| (TAU * at as f32 / all as f32).sin_cos();
            let ((y, x), (z, out)) = (turn(i, around[0]), turn(j, around[1]));
            let [x, y, z] = [(3.0 + out) * x, (3.0 + out) * y, z].map(|it| it + either_way(0.1));
            [x, y, z, either_way(contrast).exp()]
        };
        let net = |(a, b): (usize, usize)| {
            grid(counts).map(move |(i, j)| {
                let (i, j) = ((a * degrees[0] + i) % around[0], (b * degrees[1] + j) % around[1]);
                (i * around[1] + j) as u32
            })
        };
        let indices = grid([4, 3]).flat_map(net).collect();
        Self { counts, points: grid(around).map(point).collect(), indices }
    }

    pub fn batch(&self) -> SurfaceBatch {
        let patch = |indices: &[u32]| {
            let net = indices.iter().map(|&at| self.points[at as usize].map(f64::from));
            let (points, weights): (Vec<_>, Vec<_>) =
                net.map(|[x, y, z, w]| ([x, y, z], w)).unzip();
            Patch::rational(self.counts, &points, &weights).unwrap()
        };
        self.indices.chunks(self.counts[0] * self.counts[1]).map(patch).collect()
    }
}

/// Half of a sheet, from `x` to `x` + 1, with these inner knots along y. At x = 1 its border is the
/// parabola z = y², whose blossom at two knots is their product.
pub fn parabolic_sheet(inner: &[f64], x: f64) -> NurbsSurface {
    let knots = [&[0.0; 3], inner, &[1.0; 3]].concat();
    let pairs = || knots[1..knots.len() - 1].windows(2);
    let row = |x: f64| pairs().map(move |k| dvec3(x, k[0].midpoint(k[1]), x * x * k[0] * k[1]));
    let points: Vec<_> = row(x).chain(row(x + 1.0)).collect();
    NurbsSurface::new([2, points.len() / 2], &points, [&[0.0, 0.0, 1.0, 1.0], &knots]).unwrap()
}
