//! The [`Brep`], and the calls that fill it.

use std::ops::Range;

use glam::{DAffine3, DVec3};

use super::face::Given;
use super::{Edge, EdgeCurve, Face, FaceShape, Region, StoredFace, Surface, checked_point};
use crate::geometry::Fault;

/// The most vertices, edges, faces or bodies.
const MAX_ITEMS: usize = 1 << 30;

/// A boundary representation: solids and shells of trimmed faces, and where their copies are placed.
///
/// Faces that use the same edge get the same vertices along it, bit for bit. Each body is meshed once,
/// however often it is placed.
///
/// ```
/// use casteljau::glam::DAffine3;
/// use casteljau::{Axes, Brep, BrepOptions, EdgeCurve, Face, FaceSurface, Tessellator};
///
/// // Half a ball: a dome and a disc, which share a circle.
/// let mut brep = Brep::new();
/// let start = brep.add_vertex([5.0, 0.0, 0.0])?;
/// let rim = brep.add_edge([start, start], &EdgeCurve::circle(Axes::WORLD, 5.0)?)?;
/// let dome = Face::new(FaceSurface::sphere(Axes::WORLD, 5.0)?).with_loop([rim]);
/// let disc = Face::new(FaceSurface::plane(Axes::WORLD).reversed()).with_loop([rim.reversed()]);
/// let faces = [brep.add_face(dome)?, brep.add_face(disc)?];
/// let body = brep.add_solid(&faces, &[])?;
/// brep.place(body, DAffine3::IDENTITY)?;
///
/// let meshed = Tessellator::new()?.mesh_brep(&brep, &BrepOptions::tolerance(0.01))?;
/// assert_eq!(meshed.open_edge_count(), 0);
/// assert!(casteljau::verify_brep(&brep, &meshed)?.passed());
/// # Ok::<(), casteljau::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Brep {
    pub(crate) vertices: Vec<DVec3>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) faces: Vec<StoredFace>,
    pub(crate) bodies: Vec<Body>,
    pub(crate) instances: Vec<Instance>,
}

/// A vertex of a [`Brep`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct VertexId(pub(crate) u32);

/// An edge of a [`Brep`], in one of its two directions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct EdgeId(u32);

/// A face of a [`Brep`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct FaceId(pub(crate) u32);

/// A solid, a shell or a wire frame of a [`Brep`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct BodyId(pub(crate) u32);

impl EdgeId {
    pub(crate) fn new(index: usize, is_reversed: bool) -> Self {
        Self(2 * index as u32 + u32::from(is_reversed))
    }

    /// The same edge, in the other direction.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub(crate) fn is_reversed(self) -> bool {
        self.0 % 2 == 1
    }

    /// The edge's two `ends`, in this direction.
    pub(crate) fn directed<T>(self, [start, end]: [T; 2]) -> [T; 2] {
        if self.is_reversed() { [end, start] } else { [start, end] }
    }
}

impl FaceId {
    /// How many faces were added before this one.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl BodyId {
    /// How many bodies were added before this one.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A placed copy of a body.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The body.
    pub body: BodyId,
    /// The map from the body's coordinates to the result's.
    pub placement: DAffine3,
}

impl Instance {
    /// Bounds the factor by which the placement stretches a length.
    pub(crate) fn stretch(&self) -> f64 {
        let matrix = self.placement.matrix3;
        let gram = (matrix.transpose() * matrix).to_cols_array_2d();
        gram.iter().map(|column| column.iter().map(|x| x.abs()).sum()).fold(0.0, f64::max).sqrt()
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Body {
    /// The faces, shell after shell.
    pub faces: Vec<FaceId>,
    pub shells: Vec<Shell>,
    /// Edges that belong to no face.
    pub wires: Vec<EdgeId>,
}

#[derive(Debug, Clone)]
pub(crate) struct Shell {
    /// In [`Body::faces`].
    pub faces: Range<usize>,
    /// The sign that its volume must have: 1 around a solid, −1 around a void, and 0 if it faces as its
    /// faces say.
    pub sign: f64,
}

/// The index of the next item of a list, if there is room for it.
fn next<T>(items: &[T]) -> Result<u32, Fault> {
    if items.len() < MAX_ITEMS { Ok(items.len() as u32) } else { Err(Fault::BatchFull) }
}

fn get<'a, T>(items: &'a [T], kind: &'static str, index: usize) -> Result<&'a T, Fault> {
    items.get(index).ok_or(Fault::NoSuchItem { kind, index })
}

impl Brep {
    /// An empty one.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether no body is placed.
    pub fn is_empty(&self) -> bool {
        self.instances.is_empty()
    }

    /// How many faces were added.
    pub fn face_count(&self) -> usize {
        self.faces.len()
    }

    /// How many faces the placed bodies have in all.
    pub fn placed_face_count(&self) -> usize {
        self.instances.iter().map(|it| self.bodies[it.body.index()].faces.len()).sum()
    }

    /// The placed bodies, in order.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// Adds a point at which edges end. The mesh has it bit for bit, even if it is off their curves.
    pub fn add_vertex(&mut self, point: [f64; 3]) -> Result<VertexId, Fault> {
        let id = VertexId(next(&self.vertices)?);
        self.vertices.push(checked_point(point)?);
        Ok(id)
    }

    fn positions(&self, [start, end]: [VertexId; 2]) -> Result<[DVec3; 2], Fault> {
        Ok([
            *get(&self.vertices, "vertex", start.0 as usize)?,
            *get(&self.vertices, "vertex", end.0 as usize)?,
        ])
    }

    /// Adds the straight edge from the first vertex to the second.
    pub fn add_line(&mut self, ends: [VertexId; 2]) -> Result<EdgeId, Fault> {
        let index = next(&self.edges)?;
        self.edges.push(Edge::straight(ends.map(|end| end.0), self.positions(ends)?));
        Ok(EdgeId::new(index as usize, false))
    }

    /// Adds the edge along `curve` from the first vertex to the second. On a closed curve it runs in the
    /// curve's direction, and all the way round if the two are in one place.
    pub fn add_edge(&mut self, ends: [VertexId; 2], curve: &EdgeCurve) -> Result<EdgeId, Fault> {
        let index = next(&self.edges)?;
        let (edge, is_reversed) = Edge::new(ends.map(|end| end.0), self.positions(ends)?, curve)?;
        self.edges.push(edge);
        Ok(EdgeId::new(index as usize, is_reversed))
    }

    /// Adds a face, whose edges and vertices must be this one's.
    pub fn add_face(&mut self, face: Face) -> Result<FaceId, Fault> {
        let (index, Face { shape, mut loops, points, trims, id }) = (next(&self.faces)?, face);
        let shape = match shape {
            Given::Finished(shape) => shape,
            Given::Surface(surface) => {
                loops.retain(|edges| !edges.is_empty());
                loops
                    .iter()
                    .flatten()
                    .try_for_each(|edge| get(&self.edges, "edge", edge.index()).map(drop))?;
                points.iter().try_for_each(|&point| self.positions([point; 2]).map(drop))?;
                let border = || {
                    let edges =
                        loops.iter().flatten().flat_map(|edge| self.edges[edge.index()].samples(7));
                    edges
                        .chain(points.iter().map(|point| self.vertices[point.0 as usize]))
                        .collect()
                };
                let (surface, reversed) = surface.resolve(!loops.is_empty(), border)?;
                let takes_trims = loops.is_empty() && matches!(surface, Surface::Spline(_));
                if !trims.is_empty() && !takes_trims {
                    return Err(Fault::MisplacedTrim);
                } else if let Some((curves, _)) =
                    trims.iter().find(|(curves, _)| curves.dimension() != 2)
                {
                    return Err(Fault::MixedDimensions { expected: 2, found: curves.dimension() });
                }
                FaceShape::Region(Region { surface, reversed, loops, points, trims })
            }
        };
        self.faces.push(StoredFace { shape, id });
        Ok(FaceId(index))
    }

    /// Adds a solid within the `outer` faces, with a list of faces around each of its `voids`. Its
    /// triangles face away from the material, whatever the faces say.
    pub fn add_solid(&mut self, outer: &[FaceId], voids: &[&[FaceId]]) -> Result<BodyId, Fault> {
        self.add_body(
            std::iter::once((outer, 1.0)).chain(voids.iter().map(|faces| (*faces, -1.0))),
            &[],
        )
    }

    /// Adds a shell, which may be open. Its triangles face as its faces do.
    pub fn add_shell(&mut self, faces: &[FaceId]) -> Result<BodyId, Fault> {
        self.add_body([(faces, 0.0)], &[])
    }

    /// Adds edges without faces. They are among the [`edges`](Self::edges), and in no mesh.
    pub fn add_wires(&mut self, edges: &[EdgeId]) -> Result<BodyId, Fault> {
        self.add_body([], edges)
    }

    fn add_body<'a>(
        &mut self,
        shells: impl IntoIterator<Item = (&'a [FaceId], f64)>,
        wires: &[EdgeId],
    ) -> Result<BodyId, Fault> {
        let (id, mut body) =
            (BodyId(next(&self.bodies)?), Body { wires: wires.into(), ..Body::default() });
        wires.iter().try_for_each(|edge| get(&self.edges, "edge", edge.index()).map(drop))?;
        for (faces, sign) in shells {
            faces.iter().try_for_each(|face| get(&self.faces, "face", face.index()).map(drop))?;
            body.shells
                .push(Shell { faces: body.faces.len()..body.faces.len() + faces.len(), sign });
            body.faces.extend(faces);
        }
        self.bodies.push(body);
        Ok(id)
    }

    /// Places a copy of a body. Only what is placed is meshed. The map may scale and mirror, and the
    /// tolerance holds after it.
    pub fn place(&mut self, body: BodyId, placement: DAffine3) -> Result<(), Fault> {
        get(&self.bodies, "body", body.index())?;
        self.instances.push(Instance { body, placement: checked_placement(placement)? });
        Ok(())
    }

    /// Moves all placed bodies by one more map. After an error they are as they were.
    pub fn transform(&mut self, map: DAffine3) -> Result<(), Fault> {
        self.instances.iter().try_for_each(|it| checked_placement(map * it.placement).map(drop))?;
        self.instances.iter_mut().for_each(|it| it.placement = map * it.placement);
        Ok(())
    }

    /// Adds all that `other` has. Its faces, bodies and instances come after those that are here.
    pub fn append(&mut self, other: Self) -> Result<(), Fault> {
        let firsts =
            [next(&self.vertices)?, next(&self.edges)?, next(&self.faces)?, next(&self.bodies)?];
        let [vertex, edge, face, body] = firsts;
        let renumber = |id: &mut EdgeId| id.0 += 2 * edge;
        self.vertices.extend(other.vertices);
        for own in other.edges {
            self.edges.push(Edge { vertices: own.vertices.map(|at| at + vertex), ..own });
        }
        for mut own in other.faces {
            if let FaceShape::Region(region) = &mut own.shape {
                region.loops.iter_mut().flatten().for_each(renumber);
                region.points.iter_mut().for_each(|id| id.0 += vertex);
            }
            self.faces.push(own);
        }
        for mut own in other.bodies {
            own.faces.iter_mut().for_each(|id| id.0 += face);
            own.wires.iter_mut().for_each(renumber);
            self.bodies.push(own);
        }
        let moved = |own: Instance| Instance { body: BodyId(own.body.0 + body), ..own };
        self.instances.extend(other.instances.into_iter().map(moved));
        Ok(())
    }
}

/// Refuses a map that is not finite, or that flattens space.
fn checked_placement(placement: DAffine3) -> Result<DAffine3, Fault> {
    placement
        .to_cols_array_2d()
        .into_iter()
        .try_for_each(|column| checked_point(column).map(drop))?;
    match placement.matrix3.determinant() {
        value if value.abs() >= 1e-180 => Ok(placement),
        value => Err(Fault::OutOfRange { name: "a placement's determinant", value }),
    }
}
