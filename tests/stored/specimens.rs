//! Values with all that a stored form must keep.

use casteljau::{
    Batch, Curve, EvaluateOptions, FlattenOptions, Mesh, MeshOptions, Nurbs, NurbsSurface,
    Parameters, Patch, Polylines, Samples, Scalar, SurfaceBatch,
};

use crate::engines::cpu;

/// With a point at infinity, and numbers that change if they are multiplied by their weights.
const ROWS: [[f64; 3]; 4] = [[0.1, -0.0, 0.3], [0.0, 0.7, 0.0], [-1.0, 0.2, 0.7], [0.9, 1e-9, 4.9]];

pub fn curve() -> Curve {
    Curve::homogeneous(&ROWS).unwrap()
}

pub fn nurbs() -> Nurbs {
    Nurbs::homogeneous(&ROWS, &[-1.0, -1.0, -1.0, 0.1, 0.7, 0.7, 0.7]).unwrap()
}

/// A curve, a spline, a point, and a path that returns to its start, once closed and once open.
pub fn batch() -> Batch {
    let mut batch = Batch::new(2).unwrap();
    batch.push_curve(&curve()).unwrap();
    batch.push_nurbs(&nurbs()).unwrap();
    batch.push(&[(7, 7)]).unwrap();
    for closed in [true, false] {
        batch.move_to((0.1, 0.2)).unwrap();
        batch.line_to((3, 0)).unwrap();
        batch.curve_to(&[(3.0, 3.0), (0.1, 0.2)]).unwrap();
        closed.then(|| batch.close().unwrap());
    }
    batch
}

/// A net of 4 × 2 points.
fn net() -> Vec<[f64; 4]> {
    ROWS.iter().flat_map(|&[x, y, w]| [[x, y, 0.0, w], [x, y, w, w]]).collect()
}

pub fn patch() -> Patch {
    Patch::homogeneous([4, 2], &net()).unwrap()
}

pub fn surface() -> NurbsSurface {
    NurbsSurface::homogeneous([4, 2], &net(), [nurbs().knots(), &[0.0, 0.0, 3.0, 3.0]]).unwrap()
}

/// A patch without area, and a spline of two patches.
pub fn surfaces() -> SurfaceBatch {
    let mut batch = SurfaceBatch::from_iter([Patch::new([1, 1], &[(5, 5, 5)]).unwrap()]);
    batch.push_nurbs(&surface()).unwrap();
    batch
}

pub fn polylines<T: Scalar>() -> Polylines<T> {
    let options = FlattenOptions::tolerance(0.3).with_parameters(true).with_tangents(true);
    let mut polylines = Polylines::new();
    cpu(1).flatten_into(&batch(), &options.with_curvature(true), &mut polylines).unwrap();
    polylines
}

pub const SAMPLED: Parameters = Parameters::Shared(&[0.3]);

pub fn samples() -> Samples {
    cpu(1).evaluate(&batch(), &EvaluateOptions::new(SAMPLED).with_derivatives(true)).unwrap()
}

pub fn mesh() -> Mesh {
    cpu(1).mesh(&surfaces(), &MeshOptions::tolerance(0.3)).unwrap()
}
