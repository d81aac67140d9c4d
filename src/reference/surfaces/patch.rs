//! A patch's points and tangents: De Casteljau in u, and then in v.

use glam::{DVec3, DVec4};

use crate::geometry::Patch;
use crate::reference::{de_casteljau, exact_scale, push_homogeneous};

/// One patch, measured from `origin` and multiplied by `scale`, which brings its radius near 1.
pub(in crate::reference) struct ExactPatch {
    pub origin: DVec3,
    pub scale: f64,
    /// How many control points there are along v.
    pub columns: usize,
    /// The homogeneous control points, four numbers each, v fastest.
    net: Vec<f64>,
    /// The u for which `curves` are cached.
    u: f64,
    /// The control points of the curve in v at that u, and of the patch's u-derivative along it.
    curves: [Vec<f64>; 2],
    scratch: Vec<f64>,
}

impl ExactPatch {
    pub fn new(patch: &Patch) -> Self {
        let origin = patch.points[0].truncate();
        let scale = exact_scale([patch.radius].into_iter());
        let mut net = Vec::new();
        for [x, y, z, weight] in patch.points.iter().map(DVec4::to_array) {
            push_homogeneous(&mut net, &[x, y, z], weight, &origin.to_array(), scale);
        }
        let (curves, scratch) = Default::default();
        Self { origin, scale, columns: patch.counts[1], net, u: f64::NAN, curves, scratch }
    }

    /// The homogeneous control points, v fastest.
    pub fn control_points(&self) -> impl Iterator<Item = DVec4> {
        self.net.chunks(4).map(DVec4::from_slice)
    }

    /// The point at `u` of the curve at v = 0, which is all of a patch of degree 0 in v.
    pub fn first_column_at(&mut self, u: f64) -> DVec3 {
        self.scratch.clone_from(&self.net);
        de_casteljau(&mut self.scratch, 4 * self.columns, 1.0 - u, u);
        DVec3::from_slice(&self.scratch) / self.scratch[3]
    }

    /// The point at (`u`, `v`), and the derivatives along u and v.
    pub fn jet(&mut self, u: f64, v: f64) -> [DVec3; 3] {
        let scratch = &mut self.scratch;
        if u != self.u {
            self.u = u;
            scratch.clone_from(&self.net);
            let [curve, derivative] = point_and_derivative(scratch, 4 * self.columns, u);
            curve.clone_into(&mut self.curves[0]);
            derivative.clone_into(&mut self.curves[1]);
        }
        let [[point, along_v], [along_u, _]] = self.curves.each_ref().map(|curve| {
            scratch.clone_from(curve);
            point_and_derivative(scratch, 4, v).map(DVec4::from_slice)
        });
        let divided = point.truncate() / point.w;
        let tangent = |along: DVec4| (along.truncate() - divided * along.w) / point.w;
        [divided, tangent(along_u), tangent(along_v)]
    }
}

/// The point and the derivative at `t` of a curve of degree 1 or more. Overwrites `points`.
fn point_and_derivative(points: &mut Vec<f64>, stride: usize, t: f64) -> [&[f64]; 2] {
    let count = points.len();
    let degree = (count / stride - 1) as f64;
    for i in stride..count {
        points.push(degree * (points[i] - points[i - stride]));
    }
    let (curve, hodograph) = points.split_at_mut(count);
    de_casteljau(curve, stride, 1.0 - t, t);
    de_casteljau(hodograph, stride, 1.0 - t, t);
    [&curve[..stride], &hodograph[..stride]]
}
