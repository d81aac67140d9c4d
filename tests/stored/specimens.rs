//! Values with all that a stored form must keep.

use casteljau::glam::DAffine3;
use casteljau::{
    Batch, Brep, BrepMesh, BrepOptions, Curve, EvaluateOptions, Face, FlattenOptions, Mesh,
    MeshOptions, Nurbs, NurbsSurface, Parameters, Patch, Polylines, Samples, Scalar, SurfaceBatch,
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

/// Two copies of a body of two faces, one mirrored, and a body that is not placed.
pub fn brep() -> Brep {
    let mut brep = Brep::new();
    let faces = [0.0, 1.0].map(|z| {
        let corners = [[0.0, 0.0, z], [1.0, 0.0, z], [0.0, 1.0, z]];
        brep.add_face(Face::from_triangles(&corners, &[], &[[0, 1, 2]]).unwrap()).unwrap()
    });
    brep.add_shell(&faces[..1]).unwrap();
    let body = brep.add_shell(&[faces[1], faces[0]]).unwrap();
    for placement in [DAffine3::from_rotation_x(0.3), DAffine3::from_scale([-2.0; 3].into())] {
        brep.place(body, placement).unwrap();
    }
    brep
}

pub fn brep_mesh() -> BrepMesh {
    cpu(1).mesh_brep(&brep(), &BrepOptions::tolerance(0.1)).unwrap()
}
