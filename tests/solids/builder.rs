//! Builds solids without a file.

use casteljau::glam::{DAffine3, DVec3};
use casteljau::{Axes, Brep, EdgeCurve, EdgeId, Face, FaceSurface, VertexId};

pub fn axes(origin: [f64; 3], z: [f64; 3]) -> Axes {
    Axes::new(origin, z, [1.0, 0.3, 0.0]).unwrap()
}

pub fn level(z: f64) -> Axes {
    axes([0.0, 0.0, z], [0.0, 0.0, 1.0])
}

/// The plane y = 0, with its x along x and its y along z.
pub fn meridian(x: f64) -> Axes {
    Axes::new([x, 0.0, 0.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]).unwrap()
}

#[derive(Default)]
pub struct Builder(pub Brep);

impl Builder {
    pub fn vertex(&mut self, point: impl Into<[f64; 3]>) -> VertexId {
        self.0.add_vertex(point.into()).unwrap()
    }

    /// A whole circle, with its vertex.
    pub fn ring(&mut self, axes: Axes, radius: f64) -> (EdgeId, VertexId) {
        let start = self.vertex(axes.matrix().transform_point3(DVec3::X * radius));
        (self.0.add_edge([start; 2], &EdgeCurve::circle(axes, radius).unwrap()).unwrap(), start)
    }

    pub fn solid(mut self, faces: impl IntoIterator<Item = Face>) -> Brep {
        let faces: Vec<_> = faces.into_iter().map(|face| self.0.add_face(face).unwrap()).collect();
        let body = self.0.add_solid(&faces, &[]).unwrap();
        self.0.place(body, DAffine3::IDENTITY).unwrap();
        self.0
    }
}

/// The disc within a counter-clockwise `rim`, which faces along the z of `axes` or else against it.
pub fn disc(axes: Axes, rim: EdgeId, faces_up: bool) -> Face {
    let plane = FaceSurface::plane(axes);
    if faces_up {
        Face::new(plane).with_loop([rim])
    } else {
        Face::new(plane.reversed()).with_loop([rim.reversed()])
    }
}

pub fn whole(surface: FaceSurface) -> Brep {
    Builder::default().solid([Face::new(surface)])
}
