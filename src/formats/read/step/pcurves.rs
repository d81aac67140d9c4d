//! Curves that are given only in a surface's (u, v), and the outlines of rectangles there (ISO 10303-42).

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::geometry::{Geometry, MAX_CHAIN, Stretch, too_deep};
use super::parameters::Entity;
use super::topology::Topology;
use super::{Flaw, Result, at};
use crate::geometry::brep::{Edge, Parametrised};
use crate::geometry::{EdgeCurve, EdgeId};

pub(super) fn is_pcurve(curve: Entity) -> bool {
    curve.parts().any(|part| matches!(part.0, "PCURVE" | "BOUNDED_PCURVE"))
}

/// The surface of a pcurve, and its curve in that one's (u, v).
pub(super) fn parts_of<'a>(geometry: &Geometry<'a>, pcurve: Entity<'a>) -> Result<[Entity<'a>; 2]> {
    let (file, mut attributes) = match pcurve.part("PCURVE").filter(|_| pcurve.name.is_empty()) {
        Some(own) => (geometry.file, own),
        None => (geometry.file, pcurve.attributes()?),
    };
    let (surface, representation) = (file.next(&mut attributes)?, file.next(&mut attributes)?);
    let mut items =
        representation.part("REPRESENTATION").unwrap_or(representation.parameters()).skipping(1)?;
    let curve = file
        .list(&mut items)?
        .next()
        .ok_or_else(|| Flaw::unusable(pcurve.id, "it has no curve"))?;
    Ok([surface, curve?])
}

impl<'a> Geometry<'a> {
    /// A rectangular trimmed surface's basis, its first corner there, and the step from that to the opposite one.
    fn rectangle(
        &mut self,
        entity: Entity<'a>,
        depth: usize,
    ) -> Result<(Parametrised, [DVec2; 2])> {
        let mut attributes = entity.attributes()?;
        let basis = self.parametrised(self.file.next(&mut attributes)?, depth + 1)?;
        let [u, u_end, v, v_end] = [
            attributes.number()?,
            attributes.number()?,
            attributes.number()?,
            attributes.number()?,
        ];
        let mut step = DVec2::new(u_end - u, v_end - v);
        for axis in 0..2 {
            // Only an angle may run against its sense, and then it goes the other way round.
            let sense = if attributes.flag()? { 1.0 } else { -1.0 };
            if step[axis] * sense <= 0.0 {
                step[axis] += sense * TAU / basis.scale[axis].abs();
            }
        }
        Ok((basis, [DVec2::new(u, v), step]))
    }

    /// A surface that is the basis of `depth` others, with the parameters that the standard gives it.
    fn parametrised(&mut self, entity: Entity<'a>, depth: usize) -> Result<Parametrised> {
        if depth == MAX_CHAIN {
            return Err(too_deep(entity));
        }
        let (file, surface, angle) = (self.file, self.surface(entity, depth)?, self.angle);
        let first = || file.next(&mut entity.attributes()?);
        let scale = match entity.name {
            "CYLINDRICAL_SURFACE" => [angle, 1.0],
            // Its v is measured along the axis.
            "CONICAL_SURFACE" => {
                [angle, self.half_angle(entity.parameters().skipping(3)?.number()?).cos().recip()]
            }
            "SPHERICAL_SURFACE" | "TOROIDAL_SURFACE" | "DEGENERATE_TOROIDAL_SURFACE" => [angle; 2],
            "SURFACE_OF_REVOLUTION" => [angle, self.parameter_unit(self.basis(first()?)?.0)?],
            "SURFACE_OF_LINEAR_EXTRUSION" => [
                self.parameter_unit(self.basis(first()?)?.0)?,
                file.vector(&mut entity.parameters().skipping(2)?)?.1,
            ],
            "OFFSET_SURFACE" | "CURVE_BOUNDED_SURFACE" => {
                return Ok(Parametrised { surface, ..self.parametrised(first()?, depth + 1)? });
            }
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (Parametrised { origin, scale, .. }, [corner, step]) =
                    self.rectangle(entity, depth)?;
                return Ok(Parametrised {
                    surface,
                    origin: origin + scale * corner,
                    scale: scale * step.signum(),
                });
            }
            _ => [1.0; 2],
        };
        Ok(Parametrised { surface, origin: DVec2::ZERO, scale: scale.into() })
    }

    /// The curve in space of a pcurve, and whether the pcurve runs against that. One along an endless line needs
    /// the `vertices` that it is to reach. `None` if it is one point, as along a pole.
    pub fn pcurve(
        &mut self,
        entity: Entity<'a>,
        vertices: Option<[DVec3; 2]>,
    ) -> Result<Option<(EdgeCurve, bool)>> {
        let [surface, curve] = parts_of(self, entity)?;
        if is_pcurve(self.basis(curve)?.0) {
            return Err(curve.is_no("a curve in (u, v)"));
        }
        let surface = self.parametrised(surface, 0)?;
        let Stretch { curve, ends, is_reversed } = match vertices.filter(|_| curve.name == "LINE") {
            Some(vertices) => {
                let line = self.curve(curve)?;
                let [start, next] = [0.0, 1.0].map(|t| line.point(t).truncate());
                let ends = surface.stretch_of_line(start, next - start, vertices);
                Stretch { curve: line, ends: ends.map(|end| end.extend(0.0)), is_reversed: false }
            }
            None => match self.stretch(curve)? {
                Some(stretch) => stretch,
                None => return Ok(None),
            },
        };
        let (edge, is_turned) = Edge::new([0, 1], ends, &curve).map_err(at(entity))?;
        Ok(surface.image(&edge).map_err(at(entity))?.map(|image| (image, is_reversed != is_turned)))
    }
}

impl<'a> Topology<'a> {
    /// The loop around the whole of a spline or of a rectangular trimmed surface.
    pub fn outline(&mut self, entity: Entity<'a>) -> Result<Vec<EdgeId>> {
        let (surface, [corner, step]) = match entity.name {
            "RECTANGULAR_TRIMMED_SURFACE" => self.geometry.rectangle(entity, 0)?,
            _ => {
                let surface = self.geometry.parametrised(entity, 0)?;
                let [low, high] =
                    surface.surface.domain().ok_or_else(|| entity.is_no("a bounded surface"))?;
                (surface, [low, high - low])
            }
        };
        let corners =
            [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y, DVec2::ZERO].map(|it| corner + it * step);
        let mut edges = Vec::new();
        for &side in corners.array_windows() {
            let line = Edge::straight([0, 1], side.map(|end: DVec2| end.extend(0.0)));
            if let Some(curve) = surface.image(&line).map_err(at(entity))? {
                let ends = side.map(|end| surface.point(end));
                edges.push(self.add_stretch(entity, Stretch { curve, ends, is_reversed: false })?);
            }
        }
        Ok(edges)
    }
}
