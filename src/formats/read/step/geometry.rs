//! Points, placements, curves and surfaces (ISO 10303-42, the geometry schema).

use std::f64::consts::PI;

use foldhash::HashMap;
use glam::{DAffine3, DVec3};

use super::exchange::Exchange;
use super::parameters::{Entity, Parameters, Value};
use super::pcurves::{is_pcurve, parts_of};
use super::{Flaw, Result, at};
use crate::geometry::{Axes, EdgeCurve, FaceSurface};

/// The most curves or surfaces that are each defined by the next.
pub(super) const MAX_CHAIN: usize = 32;

pub(super) fn too_deep(entity: Entity) -> Flaw {
    Flaw::broken(
        entity.id,
        format_args!("it is defined by itself, or nested past the limit of {MAX_CHAIN}"),
    )
}

impl Exchange {
    pub fn coordinates(&self, point: Entity) -> Result<[f64; 3]> {
        point.expect("CARTESIAN_POINT", "a point")?.coordinates()
    }

    /// The point that is the next of the `parameters`.
    pub fn point(&self, parameters: &mut Parameters) -> Result<[f64; 3]> {
        self.coordinates(self.next(parameters)?)
    }

    fn direction(&self, parameters: &mut Parameters) -> Result<Option<[f64; 3]>> {
        let direction =
            parameters.optional_reference()?.map(|id| self.get(id, parameters.id)).transpose()?;
        direction.map(|it| it.expect("DIRECTION", "a direction")?.coordinates()).transpose()
    }

    /// The direction and the magnitude of the vector that is the next of the `parameters`.
    pub fn vector(&self, parameters: &mut Parameters) -> Result<([f64; 3], f64)> {
        let mut vector = self.next(parameters)?.expect("VECTOR", "a vector")?;
        Ok((self.direction(&mut vector)?.unwrap_or_default(), vector.number()?))
    }

    pub fn axes(&self, placement: Entity) -> Result<Axes> {
        let [has_z, has_x] = match placement.name {
            "AXIS2_PLACEMENT_3D" => [true, true],
            "AXIS1_PLACEMENT" => [true, false],
            "AXIS2_PLACEMENT_2D" => [false, true],
            _ => return Err(placement.is_no("a placement")),
        };
        let mut attributes = placement.attributes()?;
        let origin = self.point(&mut attributes)?;
        let z =
            if has_z { self.direction(&mut attributes)? } else { None }.unwrap_or([0.0, 0.0, 1.0]);
        let x = if has_x { self.direction(&mut attributes)? } else { None };
        let default = if z[1] == 0.0 && z[2] == 0.0 { [0.0, 1.0, 0.0] } else { [1.0, 0.0, 0.0] };
        Axes::new(origin, z, x.unwrap_or(default)).map_err(at(placement))
    }

    /// The map of a placement or a transformation operator, for lengths in millimetres. Its own are `unit`
    /// millimetres long.
    pub fn transformation(&self, entity: Entity, unit: f64) -> Result<DAffine3> {
        let map = match entity.part("CARTESIAN_TRANSFORMATION_OPERATOR_3D") {
            None => self.axes(entity)?.matrix(),
            Some(own) => {
                let mut parameters =
                    entity.part("CARTESIAN_TRANSFORMATION_OPERATOR").unwrap_or(own);
                // It inherits one name or three strings, depending on the writer.
                while matches!({ parameters }.value()?, Value::Text(_)) {
                    parameters.value()?;
                }
                let (x, y) = (self.direction(&mut parameters)?, self.direction(&mut parameters)?);
                let origin = self.point(&mut parameters)?;
                let scale = { parameters }.number().unwrap_or(1.0);
                let z = self.direction(&mut if entity.name.is_empty() {
                    own
                } else {
                    parameters.skipping(1)?
                })?;
                let axes =
                    Axes::new(origin, z.unwrap_or([0.0, 0.0, 1.0]), x.unwrap_or([1.0, 0.0, 0.0]))
                        .map_err(at(entity))?;
                let handedness =
                    if y.is_some_and(|y| axes.y.dot(y.into()) < 0.0) { -1.0 } else { 1.0 };
                axes.matrix() * DAffine3::from_scale(scale * DVec3::new(1.0, handedness, 1.0))
            }
        };
        Ok(DAffine3 { translation: unit * map.translation, ..map })
    }
}

/// The part of a curve from the first of its `ends` to the second.
pub(super) struct Stretch {
    pub curve: EdgeCurve,
    pub ends: [DVec3; 2],
    /// Whether the entity runs the other way.
    pub is_reversed: bool,
}

/// Reads curves and surfaces, and keeps the splines, which take long to make.
pub(super) struct Geometry<'a> {
    pub file: &'a Exchange,
    /// The radians in the unit of angle of the representation that is being read.
    pub angle: f64,
    curves: HashMap<u64, EdgeCurve>,
    surfaces: HashMap<u64, FaceSurface>,
}

impl<'a> Geometry<'a> {
    pub fn new(file: &'a Exchange) -> Self {
        Self { file, angle: 1.0, curves: HashMap::default(), surfaces: HashMap::default() }
    }

    /// The curve in space that a curve on surfaces stands for, or else the entity itself.
    pub fn in_space(&self, mut curve: Entity<'a>) -> Result<Entity<'a>> {
        for _ in 0..MAX_CHAIN {
            curve = match (
                curve.name,
                curve.name.is_empty().then(|| curve.part("SURFACE_CURVE")).flatten(),
            ) {
                (
                    "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE",
                    _,
                ) => self.file.next(&mut curve.attributes()?)?,
                (_, Some(mut parameters)) => self.file.next(&mut parameters)?,
                _ => return Ok(curve),
            };
        }
        Err(too_deep(curve))
    }

    /// The curve without its trims, and whether the entity runs against that.
    pub fn basis(&self, mut curve: Entity<'a>) -> Result<(Entity<'a>, bool)> {
        let mut is_reversed = false;
        for _ in 0..MAX_CHAIN {
            curve = self.in_space(curve)?;
            if curve.name != "TRIMMED_CURVE" {
                return Ok((curve, is_reversed));
            }
            let mut attributes = curve.attributes()?;
            curve = self.file.next(&mut attributes)?;
            is_reversed ^= !attributes.skipping(2)?.flag()?;
        }
        Err(too_deep(curve))
    }

    /// A curve that is its own [`basis`](Self::basis).
    pub fn curve(&mut self, entity: Entity<'a>) -> Result<EdgeCurve> {
        let (file, mut attributes) = (
            self.file,
            if entity.name.is_empty() { entity.parameters() } else { entity.attributes()? },
        );
        let attributes = &mut attributes;
        let axes = |attributes: &mut Parameters| file.axes(file.next(attributes)?);
        match entity.name {
            "LINE" => EdgeCurve::line(file.point(attributes)?, file.vector(attributes)?.0),
            "CIRCLE" => EdgeCurve::circle(axes(attributes)?, attributes.number()?),
            "ELLIPSE" => {
                EdgeCurve::ellipse(axes(attributes)?, [attributes.number()?, attributes.number()?])
            }
            "HYPERBOLA" => EdgeCurve::hyperbola(
                axes(attributes)?,
                [attributes.number()?, attributes.number()?],
            ),
            "PARABOLA" => EdgeCurve::parabola(axes(attributes)?, attributes.number()?),
            _ if let Some(known) = self.curves.get(&entity.id) => Ok(known.clone()),
            _ => EdgeCurve::nurbs(&file.spline_curve(entity)?)
                .inspect(|curve| drop(self.curves.insert(entity.id, curve.clone()))),
        }
        .map_err(at(entity))
    }

    /// What one unit of the parameter that the standard gives a [`basis`](Self::basis) is in its curve's own.
    pub fn parameter_unit(&self, basis: Entity<'a>) -> Result<f64> {
        Ok(match basis.name {
            "LINE" => self.file.vector(&mut basis.parameters().skipping(2)?)?.1,
            "CIRCLE" | "ELLIPSE" => self.angle,
            _ => 1.0,
        })
    }

    /// A cone's half angle in radians.
    pub fn half_angle(&self, stated: f64) -> f64 {
        // No cone is that wide in radians, so the file has not stated its degrees.
        stated * if stated * self.angle > PI / 2.0 { PI / 180.0 } else { self.angle }
    }

    /// A bounded curve that is not a composite one. `None` if it is a pcurve that stays in one point.
    pub fn stretch(&mut self, entity: Entity<'a>) -> Result<Option<Stretch>> {
        let (file, (basis, mut is_reversed)) = (self.file, self.basis(entity)?);
        let (curve, unit) = if is_pcurve(basis) {
            let Some((curve, is_turned)) = self.pcurve(basis, None)? else { return Ok(None) };
            is_reversed ^= is_turned && entity.name != "TRIMMED_CURVE";
            (curve, self.parameter_unit(self.basis(parts_of(self, basis)?[1])?.0)?)
        } else {
            (self.curve(basis)?, self.parameter_unit(basis)?)
        };
        let ends = if entity.name == "TRIMMED_CURVE" {
            let mut trims = entity.parameters().skipping(2)?;
            let mut end = || {
                let mut ways = trims.each(|list| match { *list }.value()? {
                    Value::Reference(_) => Ok((0, DVec3::from(file.point(list)?))),
                    _ => Ok((1, curve.point(unit * list.number()?))),
                })?;
                ways.sort_by_key(|way| way.0);
                ways.first()
                    .map(|way| way.1)
                    .ok_or_else(|| Flaw::unusable(entity.id, "it has no trim"))
            };
            let [first, last] = [end()?, end()?];
            if is_reversed { [last, first] } else { [first, last] }
        } else {
            curve.ends().ok_or_else(|| Flaw::unusable(entity.id, "the curve has no ends"))?
        };
        Ok(Some(Stretch { curve, ends, is_reversed }))
    }

    /// The profile that is the next of a swept surface's `attributes`, and whether it is reversed.
    fn profile(&mut self, attributes: &mut Parameters) -> Result<(EdgeCurve, bool)> {
        let (basis, is_reversed) = self.basis(self.file.next(attributes)?)?;
        Ok((self.curve(basis)?, is_reversed))
    }

    /// A surface that is the basis of `depth` others.
    pub fn surface(&mut self, entity: Entity<'a>, depth: usize) -> Result<FaceSurface> {
        if depth == MAX_CHAIN {
            return Err(too_deep(entity));
        }
        let (file, mut attributes) = (
            self.file,
            if entity.name.is_empty() { entity.parameters() } else { entity.attributes()? },
        );
        let attributes = &mut attributes;
        let axes = |attributes: &mut Parameters| file.axes(file.next(attributes)?);
        let turned = |surface: FaceSurface, is_reversed: bool| {
            if is_reversed { surface.reversed() } else { surface }
        };
        match entity.name {
            "PLANE" => Ok(FaceSurface::plane(axes(attributes)?)),
            "CYLINDRICAL_SURFACE" => FaceSurface::cylinder(axes(attributes)?, attributes.number()?),
            "CONICAL_SURFACE" => {
                let (axes, radius, angle) =
                    (axes(attributes)?, attributes.number()?, attributes.number()?);
                FaceSurface::cone(axes, radius, self.half_angle(angle))
            }
            "SPHERICAL_SURFACE" => FaceSurface::sphere(axes(attributes)?, attributes.number()?),
            "TOROIDAL_SURFACE" => {
                FaceSurface::torus(axes(attributes)?, attributes.number()?, attributes.number()?)
            }
            "DEGENERATE_TOROIDAL_SURFACE" => {
                let (axes, major, minor) =
                    (axes(attributes)?, attributes.number()?, attributes.number()?);
                FaceSurface::torus(
                    axes,
                    if attributes.flag()? { major } else { -major.abs() },
                    minor,
                )
            }
            "SURFACE_OF_REVOLUTION" => {
                let (curve, is_reversed) = self.profile(attributes)?;
                Ok(turned(FaceSurface::revolution(curve, axes(attributes)?), is_reversed))
            }
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (curve, is_reversed) = self.profile(attributes)?;
                FaceSurface::extrusion(curve, file.vector(attributes)?.0)
                    .map(|surface| turned(surface, is_reversed))
            }
            "OFFSET_SURFACE" => {
                self.surface(file.next(attributes)?, depth + 1)?.offset(attributes.number()?)
            }
            "CURVE_BOUNDED_SURFACE" => Ok(self.surface(file.next(attributes)?, depth + 1)?),
            "RECTANGULAR_TRIMMED_SURFACE" => {
                let (basis, mut senses) =
                    (self.surface(file.next(attributes)?, depth + 1)?, attributes.skipping(4)?);
                Ok(turned(basis, senses.flag()? != senses.flag()?))
            }
            _ if let Some(known) = self.surfaces.get(&entity.id) => Ok(known.clone()),
            _ => FaceSurface::nurbs(&file.spline_surface(entity)?)
                .inspect(|surface| drop(self.surfaces.insert(entity.id, surface.clone()))),
        }
        .map_err(at(entity))
    }
}
