//! How large the placed bodies of a `Brep` are, which the default tolerance is a share of.

use glam::DVec3;

use super::{Job, mesh_faces};
use crate::geometry::Brep;
use crate::geometry::bounds::{box_of, corners_of, extent};
use crate::geometry::brep::{Body, FaceShape, Profile, Region, Surface};
use crate::plan::Host;

/// The points of a body that are furthest along each of 26 directions.
#[derive(Clone)]
struct Extremes([(f64, DVec3); 27]);

impl Extremes {
    const NONE: Self = Self([(f64::NEG_INFINITY, DVec3::ZERO); 27]);

    fn include(&mut self, point: DVec3) {
        for (index, best) in self.0.iter_mut().enumerate() {
            let along =
                point.dot(DVec3::from([1, 3, 9].map(|stride| (index / stride % 3) as f64 - 1.0)));
            if along > best.0 {
                *best = (along, point);
            }
        }
    }

    fn points(&self) -> impl Iterator<Item = DVec3> {
        self.0.iter().filter(|best| best.0.is_finite()).map(|best| best.1)
    }
}

/// A box around all of a surface that may bulge past the edges of a face on it.
fn bulge(region: &Region) -> Option<[DVec3; 2]> {
    match &region.surface {
        Surface::Spline(spline) => Some(spline.hull()),
        Surface::Lathe(lathe) => {
            let (centre, reach) = match lathe.profile {
                Profile::Circle { centre, radius } => (
                    centre.y,
                    DVec3::splat(radius) + DVec3::new(centre.x, centre.x, 0.0).max(DVec3::ZERO),
                ),
                Profile::Line { .. } => {
                    return region.surface.poles().first().map(|apex| [apex.point; 2]);
                }
            };
            let corners = corners_of([-reach, reach].map(|corner| corner + centre * DVec3::Z));
            Some(box_of(corners.map(|corner| lathe.axes.matrix().transform_point3(corner))))
        }
        Surface::Plane(_) => None,
    }
}

impl Brep {
    fn shapes<'a>(&'a self, body: &'a Body) -> impl Iterator<Item = &'a FaceShape> {
        body.faces.iter().map(|face| &self.faces[face.index()].shape)
    }

    /// The extremes of a body's edges, and of its faces that are given as triangles.
    fn extremes(&self, body: &Body) -> Extremes {
        let mut extremes = Extremes::NONE;
        for edge in self.edges_of(body).into_iter().filter(|_| !body.faces.is_empty()) {
            self.edges[edge].samples(24).for_each(|point| extremes.include(point));
        }
        for shape in self.shapes(body) {
            if let FaceShape::Facets(facets) = shape {
                facets.positions.iter().for_each(|&point| extremes.include(point));
            }
        }
        extremes
    }
}

/// The diagonal of the box around all placed faces, to about 1 %. Faces that may bulge past their body's
/// edges are meshed coarsely for it.
pub(super) fn diagonal(host: &Host, brep: &Brep) -> f64 {
    let mut extremes = host.map(brep.bodies.len(), |body| brep.extremes(&brep.bodies[body]));
    let boxes: Vec<[DVec3; 2]> = extremes.iter().map(|own| box_of(own.points())).collect();
    let sticks_out = |body: usize, region: &Region| {
        let ([low, high], margin) = (boxes[body], 0.005 * extent(extremes[body].points()));
        bulge(region)
            .is_some_and(|[min, max]| (min.cmplt(low - margin) | max.cmpgt(high + margin)).any())
    };
    let bulges = |(index, body): (usize, &Body)| {
        let regions = brep.shapes(body).filter_map(|shape| {
            if let FaceShape::Region(region) = shape { Some(region) } else { None }
        });
        Vec::from_iter(regions.filter(|it| sticks_out(index, it)).filter_map(bulge).flatten())
    };
    let bulges: Vec<_> = brep.bodies.iter().enumerate().map(bulges).collect();
    let tolerance = |(own, bulges): (&Extremes, &Vec<DVec3>)| {
        let most = extent(own.points().chain(bulges.iter().copied()));
        Some(0.01 * extent(own.points()).max(most / 16.0))
            .filter(|&tolerance| tolerance > 0.0 && !bulges.is_empty())
    };
    let tolerances: Vec<_> = extremes.iter().zip(&bulges).map(tolerance).collect();
    let job = Job {
        tolerances: &tolerances,
        angle: 0.5,
        limit: 1 << 22,
        wanted: &sticks_out,
        progress: &|_, _| (),
    };
    if tolerances.iter().any(Option::is_some)
        && let Ok(coarse) = mesh_faces(host, brep, &job)
    {
        for (own, body) in extremes.iter_mut().zip(&coarse.bodies) {
            let parts = coarse.parts()[body.parts.clone()].iter();
            parts
                .flat_map(|part| &coarse.mesh.positions[part.vertices.clone()])
                .for_each(|&point| own.include(point.into()));
        }
    }
    // A body without edges, whose coarse mesh has failed, is taken to be as large as its surfaces can be.
    for (own, bulges) in extremes.iter_mut().zip(bulges) {
        if extent(own.points()) == 0.0 {
            bulges.into_iter().for_each(|corner| own.include(corner));
        }
    }
    extent(brep.instances.iter().flat_map(|it| {
        extremes[it.body.index()].points().map(|point| it.placement.transform_point3(point))
    }))
}
