//! Vertices, edges, loops and faces (ISO 10303-42, the topology schema), as they go into a [`Brep`].

use std::collections::hash_map::Entry;
use std::rc::Rc;

use foldhash::HashMap;
use glam::DVec3;

use super::exchange::Exchange;
use super::geometry::{Geometry, MAX_CHAIN, Stretch, too_deep};
use super::parameters::{Entity, Parameters};
use super::pcurves::is_pcurve;
use super::{Result, at};
use crate::geometry::float::bits;
use crate::geometry::{Axes, Batch, Brep, EdgeId, Face, FaceSurface, Trim, VertexId};

pub(super) struct Topology<'a> {
    pub geometry: Geometry<'a>,
    pub brep: Brep,
    /// By their ids.
    vertices: HashMap<u64, VertexId>,
    /// An edge along a composite curve is several.
    edges: HashMap<u64, Rc<[EdgeId]>>,
    /// The corners of the present shell's polygons by their bits, since each face may have points of its own.
    corners: HashMap<[u64; 3], VertexId>,
    /// The sides of those polygons.
    lines: HashMap<[VertexId; 2], EdgeId>,
}

/// The edges as they run the other way, if `is_reversed`.
fn directed(mut edges: Vec<EdgeId>, is_reversed: bool) -> Vec<EdgeId> {
    if is_reversed {
        edges.reverse();
        edges.iter_mut().for_each(|edge| *edge = edge.reversed());
    }
    edges
}

impl<'a> Topology<'a> {
    pub fn new(file: &'a Exchange) -> Self {
        let (vertices, edges, corners, lines) = Default::default();
        Self { geometry: Geometry::new(file), brep: Brep::new(), vertices, edges, corners, lines }
    }

    /// The polygons that follow share nothing with those before.
    pub fn begin_shell(&mut self) {
        (self.corners, self.lines) = Default::default();
    }

    /// The vertex that is the next of the `parameters`.
    fn vertex(&mut self, parameters: &mut Parameters) -> Result<VertexId> {
        let (file, id) = (self.geometry.file, parameters.reference()?);
        if let Some(&known) = self.vertices.get(&id) {
            return Ok(known);
        }
        let entity = file.get(id, parameters.id)?;
        let point = if entity.name == "VERTEX_POINT" {
            file.point(&mut entity.attributes()?)
        } else {
            file.coordinates(entity)
        };
        let vertex = self.brep.add_vertex(point?).map_err(at(entity))?;
        self.vertices.insert(id, vertex);
        Ok(vertex)
    }

    /// Appends an edge, which may be an oriented one.
    pub fn add_edge(&mut self, mut entity: Entity<'a>, edges: &mut Vec<EdgeId>) -> Result<()> {
        let (file, mut is_reversed) = (self.geometry.file, false);
        for _ in 0..MAX_CHAIN {
            if entity.name != "ORIENTED_EDGE" {
                let own = self.edge(entity)?;
                match is_reversed {
                    true => edges.extend(own.iter().rev().map(|edge| edge.reversed())),
                    false => edges.extend(&*own),
                }
                return Ok(());
            }
            let mut attributes = entity.parameters().skipping(3)?;
            entity = file.next(&mut attributes)?;
            is_reversed ^= !attributes.flag()?;
        }
        Err(too_deep(entity))
    }

    fn edge(&mut self, entity: Entity<'a>) -> Result<Rc<[EdgeId]>> {
        if let Some(known) = self.edges.get(&entity.id) {
            return Ok(known.clone());
        }
        let (file, mut attributes) = (self.geometry.file, entity.expect("EDGE_CURVE", "an edge")?);
        let mut ends = [self.vertex(&mut attributes)?, self.vertex(&mut attributes)?];
        let (basis, is_reversed) = self.geometry.basis(file.next(&mut attributes)?)?;
        let (mut is_reversed, mut curve) = (is_reversed == attributes.flag()?, None);
        if is_pcurve(basis) {
            let vertices = ends.map(|end| self.brep.vertices[end.0 as usize]);
            let Some((image, is_turned)) = self.geometry.pcurve(basis, Some(vertices))? else {
                return Ok([].into());
            };
            (is_reversed, curve) = (is_reversed != is_turned, Some(image));
        }
        if is_reversed {
            ends.reverse();
        }
        let edges: Rc<[EdgeId]> = if basis.part("COMPOSITE_CURVE").is_some() {
            let edges = self.wire(basis, 0)?;
            for (edge, end) in edges
                .first()
                .map(|first| (*first, 0))
                .into_iter()
                .chain(edges.last().map(|last| (*last, 1)))
            {
                self.brep.edges[edge.index()].vertices[edge.directed([0, 1])[end]] = ends[end].0;
            }
            directed(edges, is_reversed).into()
        } else {
            let curve = curve.map_or_else(|| self.geometry.curve(basis), Ok)?;
            let edge = self.brep.add_edge(ends, &curve).map_err(at(entity))?;
            [if is_reversed { edge.reversed() } else { edge }].into()
        };
        self.edges.insert(entity.id, edges.clone());
        Ok(edges)
    }

    /// The edges along a bounded curve, which is a part of `depth` others. They have vertices of their own.
    pub fn wire(&mut self, curve: Entity<'a>, depth: usize) -> Result<Vec<EdgeId>> {
        let (file, curve) = (self.geometry.file, self.geometry.in_space(curve)?);
        let is_composite =
            |name: &str| name.starts_with("COMPOSITE_CURVE") || name.ends_with("BOUNDARY_CURVE");
        if depth == MAX_CHAIN {
            return Err(too_deep(curve));
        } else if curve.parts().any(|part| is_composite(part.0)) {
            let mut segments = if curve.name.is_empty() {
                curve.part("COMPOSITE_CURVE").unwrap_or(curve.parameters())
            } else {
                curve.attributes()?
            };
            let mut edges = Vec::new();
            for segment in file.list(&mut segments)? {
                let mut attributes = segment?.attributes()?;
                let is_reversed = !attributes.flag()?;
                edges.extend(directed(
                    self.wire(file.next(&mut attributes)?, depth + 1)?,
                    is_reversed,
                ));
            }
            return Ok(edges);
        }
        let stretch = self.geometry.stretch(curve)?;
        stretch.map(|stretch| self.add_stretch(curve, stretch)).into_iter().collect()
    }

    /// Adds the stretch of an `entity` as an edge with vertices of its own.
    pub fn add_stretch(&mut self, entity: Entity, stretch: Stretch) -> Result<EdgeId> {
        let Stretch { curve, ends, is_reversed } = stretch;
        let first = self.brep.add_vertex(ends[0].into()).map_err(at(entity))?;
        let is_closed = ends[0].distance(ends[1]) <= 1e-12 * ends[0].length();
        let last = if is_closed {
            first
        } else {
            self.brep.add_vertex(ends[1].into()).map_err(at(entity))?
        };
        let edge = self.brep.add_edge([first, last], &curve).map_err(at(entity))?;
        Ok(if is_reversed { edge.reversed() } else { edge })
    }

    /// The face of a shell. It `is_reversed` if the shell turns it over.
    pub fn face(&mut self, entity: Entity<'a>, is_reversed: bool) -> Result<Face> {
        let (file, mut attributes) = (self.geometry.file, entity.attributes()?);
        let mut bounds = attributes;
        let (mut loops, mut points) = (Vec::new(), Vec::new());
        for bound in file.list(&mut bounds)? {
            let mut attributes = bound?.attributes()?;
            let (entity, mut edges) = (file.next(&mut attributes)?, Vec::new());
            match entity.name {
                "EDGE_LOOP" => file
                    .list(&mut entity.attributes()?)?
                    .try_for_each(|edge| self.add_edge(edge?, &mut edges))?,
                "POLY_LOOP" => edges = self.polygon(entity)?,
                "VERTEX_LOOP" => points.push(self.vertex(&mut entity.attributes()?)?),
                _ => return Err(entity.is_no("a loop")),
            }
            loops.push(directed(edges, attributes.flag()? == is_reversed));
        }
        attributes = bounds;
        let surface = match entity.name {
            "FACE" => self.plane_through(&loops).map_err(at(entity))?,
            "ADVANCED_FACE" | "FACE_SURFACE" => {
                let surface = self.geometry.surface(file.next(&mut attributes)?, 0)?;
                if attributes.flag()? == is_reversed { surface.reversed() } else { surface }
            }
            _ => return Err(entity.is_no("a face")),
        };
        Ok(points.into_iter().fold(
            loops.into_iter().fold(Face::new(surface), Face::with_loop),
            Face::with_vertex_loop,
        ))
    }

    /// A bounded surface that stands for a face.
    pub fn bounded_surface(&mut self, entity: Entity<'a>) -> Result<Face> {
        let (file, surface) = (self.geometry.file, self.geometry.surface(entity, 0)?);
        let (is_spline, mut face) = (surface.domain().is_some(), Face::new(surface));
        if entity.name == "CURVE_BOUNDED_SURFACE" {
            let mut attributes = entity.parameters().skipping(2)?;
            for boundary in file.list(&mut attributes)? {
                face = face.with_loop(self.wire(boundary?, 0)?);
            }
            if attributes.flag()? {
                face = face.with_loop(self.outline(file.next(&mut entity.attributes()?)?)?);
            }
        } else if entity.name == "RECTANGULAR_TRIMMED_SURFACE" && !is_spline {
            face = face.with_loop(self.outline(entity)?);
        } else if entity.name == "RECTANGULAR_TRIMMED_SURFACE" {
            let (mut range, mut outline) =
                (entity.parameters().skipping(2)?, Batch::new(2).map_err(at(entity))?);
            let [a, b, c, d] = [range.number()?, range.number()?, range.number()?, range.number()?];
            [[a, c], [b, c], [b, d], [a, d], [a, c]]
                .windows(2)
                .try_for_each(|side| outline.push(side))
                .map_err(at(entity))?;
            face = face.with_trim(outline, Trim::Keep);
        }
        Ok(face)
    }

    /// The sides of a loop of points.
    fn polygon(&mut self, entity: Entity<'a>) -> Result<Vec<EdgeId>> {
        let corners = entity.attributes()?.each(|list| {
            let point = self.geometry.file.point(list)?;
            Ok(match self.corners.entry(bits(point)) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(self.brep.add_vertex(point).map_err(at(entity))?),
            })
        })?;
        let sides = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| a != b);
        let line = |(&a, &b): (&VertexId, &VertexId)| match self.lines.get(&[b, a]) {
            Some(known) => Ok(known.reversed()),
            None => self
                .brep
                .add_line([a, b])
                .inspect(|&edge| _ = self.lines.insert([a, b], edge))
                .map_err(at(entity)),
        };
        sides.map(line).collect()
    }

    /// The plane of polygons, by Newell's sum of cross products.
    fn plane_through(&self, loops: &[Vec<EdgeId>]) -> Result<FaceSurface, crate::geometry::Fault> {
        let ends = |edge: &EdgeId| {
            edge.directed(self.brep.edges[edge.index()].vertices)
                .map(|at| self.brep.vertices[at as usize])
        };
        let origin = loops.iter().flatten().next().map_or(DVec3::ZERO, |edge| ends(edge)[0]);
        let normal: DVec3 =
            loops.iter().flatten().map(ends).map(|[a, b]| (a - origin).cross(b - origin)).sum();
        Axes::new(origin.into(), normal.try_normalize().unwrap_or(DVec3::Z).into(), [0.0; 3])
            .map(FaceSurface::plane)
    }
}
