//! The items of a representation as bodies: solids, shells, surfaces and wires, with their names and colours.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::HashMap;

use super::exchange::Exchange;
use super::geometry::{MAX_CHAIN, too_deep};
use super::parameters::Entity;
use super::styles::Styles;
use super::tessellated::{Tessellations, is_triangulated};
use super::topology::Topology;
use super::{Flaw, Result, at};
use crate::formats::Colour;
use crate::geometry::{BodyId, EdgeId, Face, FaceId};

/// A body of the file.
pub(super) struct Item {
    pub body: BodyId,
    /// The entity's own name, which may be empty.
    pub name: String,
    pub colour: Option<Colour>,
    pub kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Exact,
    Tessellated,
    Wires,
}

pub(super) struct Bodies<'a> {
    file: &'a Exchange,
    pub styles: Styles<'a>,
    pub topology: Topology<'a>,
    tessellations: Tessellations,
    known: HashMap<u64, Rc<[Item]>>,
    /// For each face of the `Brep`, the colour that it or its shell has.
    pub face_colours: Vec<Option<Colour>>,
    /// How many items of each kind were left out.
    pub skipped: BTreeMap<String, usize>,
}

impl<'a> Bodies<'a> {
    pub fn new(file: &'a Exchange) -> Result<Self> {
        let (tessellations, known, face_colours, skipped) = Default::default();
        Ok(Self {
            file,
            styles: Styles::new(file)?,
            topology: Topology::new(file),
            tessellations,
            known,
            face_colours,
            skipped,
        })
    }

    /// The bodies of one item of a representation. They are made when they are first asked for.
    pub fn of(&mut self, entity: Entity<'a>) -> Result<Rc<[Item]>> {
        if let Some(known) = self.known.get(&entity.id) {
            return Ok(known.clone());
        }
        let mut items = Vec::new();
        self.add(entity, &mut items)?;
        for item in &mut items {
            item.colour = item.colour.or(self.styles.colour(
                self.file,
                entity.id,
                item.kind == Kind::Wires,
            )?);
        }
        Ok(self.known.entry(entity.id).or_insert(items.into()).clone())
    }

    fn add(&mut self, entity: Entity<'a>, items: &mut Vec<Item>) -> Result<()> {
        let file = self.file;
        let is_solid =
            |name: &str| matches!(name, "MANIFOLD_SOLID_BREP" | "BREP_WITH_VOIDS" | "FACETED_BREP");
        match entity.name {
            _ if !self.is_shown(entity.id) => {}
            _ if entity.parts().any(|part| is_solid(part.0)) => items.push(self.solid(entity)?),
            "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL" => {
                for shell in file.list(&mut entity.attributes()?)? {
                    let (shell, before) = (shell?, items.len());
                    self.add(shell, items)?;
                    let name = entity.parameters().text()?;
                    items[before..]
                        .iter_mut()
                        .filter(|item| item.name.is_empty())
                        .for_each(|item| item.name.clone_from(&name));
                }
            }
            "OPEN_SHELL"
            | "CLOSED_SHELL"
            | "CONNECTED_FACE_SET"
            | "ORIENTED_OPEN_SHELL"
            | "ORIENTED_CLOSED_SHELL" => {
                let faces = self.shell(entity, false)?;
                items.push(self.shell_item(entity, &faces, Kind::Exact)?);
            }
            "ADVANCED_FACE" | "FACE_SURFACE" => {
                let face = self.face(entity, false, None)?;
                items.push(self.shell_item(entity, &[face], Kind::Exact)?);
            }
            "TESSELLATED_SOLID" | "TESSELLATED_SHELL" => {
                let mut faces = Vec::new();
                for item in file.list(&mut entity.attributes()?)? {
                    faces.extend(self.tessellated(item?)?);
                }
                items.push(self.shell_item(entity, &faces, Kind::Tessellated)?);
            }
            name if is_triangulated(name) => {
                let faces = Vec::from_iter(self.tessellated(entity)?);
                items.push(self.shell_item(entity, &faces, Kind::Tessellated)?);
            }
            "GEOMETRIC_SET" | "GEOMETRIC_CURVE_SET" | "EDGE_BASED_WIREFRAME_MODEL" => {
                self.set(entity, items)?
            }
            name if ["SOLID", "_MODEL", "BOOLEAN"].iter().any(|word| name.contains(word)) => {
                self.skip(name)
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether an item is visible. One that is not is counted as left out.
    pub fn is_shown(&mut self, item: u64) -> bool {
        let is_invisible = self.styles.is_invisible(item);
        if is_invisible {
            self.skip("invisible items");
        }
        !is_invisible
    }

    fn skip(&mut self, kind: &str) {
        *self.skipped.entry(kind.chars().take(64).collect()).or_default() += 1;
    }

    fn item(&self, entity: Entity, body: BodyId, kind: Kind) -> Result<Item> {
        let mut name = entity.part("REPRESENTATION_ITEM").unwrap_or(entity.parameters()).text()?;
        if name.eq_ignore_ascii_case("none") {
            name.clear();
        }
        Ok(Item {
            body,
            name,
            colour: self.styles.colour(self.file, entity.id, kind == Kind::Wires)?,
            kind,
        })
    }

    fn shell_item(&mut self, entity: Entity, faces: &[FaceId], kind: Kind) -> Result<Item> {
        let body = self.topology.brep.add_shell(faces).map_err(at(entity))?;
        self.item(entity, body, kind)
    }

    fn solid(&mut self, entity: Entity<'a>) -> Result<Item> {
        let is_complex = entity.name.is_empty();
        let mut attributes = if is_complex {
            entity.part("MANIFOLD_SOLID_BREP").unwrap_or(entity.parameters())
        } else {
            entity.attributes()?
        };
        let (outer, mut voids) = (self.shell(self.file.next(&mut attributes)?, true)?, Vec::new());
        if let Some(own) = entity.part("BREP_WITH_VOIDS") {
            for shell in self.file.list(&mut if is_complex { own } else { attributes })? {
                voids.push(self.shell(shell?, true)?);
            }
        }
        let body = self
            .topology
            .brep
            .add_solid(&outer, &voids.iter().map(Vec::as_slice).collect::<Vec<_>>());
        self.item(entity, body.map_err(at(entity))?, Kind::Exact)
    }

    /// The shell or the face that oriented ones lead to, and whether they turn it over.
    fn unoriented(&self, mut entity: Entity<'a>) -> Result<(Entity<'a>, bool)> {
        let mut is_reversed = false;
        for _ in 0..MAX_CHAIN {
            if !entity.name.starts_with("ORIENTED_") {
                return Ok((entity, is_reversed));
            }
            let mut attributes = entity.parameters().skipping(2)?;
            entity = self.file.next(&mut attributes)?;
            is_reversed ^= !attributes.flag()?;
        }
        Err(too_deep(entity))
    }

    /// The faces of a shell. One that `bounds_solid` keeps those that are invisible, so as to stay closed.
    fn shell(&mut self, entity: Entity<'a>, bounds_solid: bool) -> Result<Vec<FaceId>> {
        let (shell, is_reversed) = self.unoriented(entity)?;
        if !matches!(shell.name, "OPEN_SHELL" | "CLOSED_SHELL" | "CONNECTED_FACE_SET") {
            return Err(shell.is_no("a shell"));
        }
        let colour = self.styles.colour(self.file, shell.id, false)?;
        let (file, mut faces) = (self.file, Vec::new());
        self.topology.begin_shell();
        for face in file.list(&mut shell.attributes()?)? {
            let face = face?;
            if bounds_solid || self.is_shown(face.id) {
                faces.push(self.face(face, is_reversed, colour)?);
            }
        }
        Ok(faces)
    }

    fn face(
        &mut self,
        entity: Entity<'a>,
        is_reversed: bool,
        colour: Option<Colour>,
    ) -> Result<FaceId> {
        let (entity, is_turned) = self.unoriented(entity)?;
        let face = self.topology.face(entity, is_reversed != is_turned);
        self.add_face(entity, face, colour)
    }

    fn tessellated(&mut self, entity: Entity<'a>) -> Result<Option<FaceId>> {
        let face = match entity.name {
            name if is_triangulated(name) => self.tessellations.face(self.file, entity),
            name if name.ends_with("FACE") => Err(entity.is_no("a face")),
            _ => return Ok(None),
        };
        self.add_face(entity, face, None).map(Some)
    }

    /// Adds a face. One that is unusable is added too, and fails when it is meshed.
    fn add_face(
        &mut self,
        entity: Entity,
        face: Result<Face>,
        colour: Option<Colour>,
    ) -> Result<FaceId> {
        let brep = &mut self.topology.brep;
        let added = match face
            .and_then(|face| brep.add_face(face.with_id(entity.id)).map_err(at(entity)))
        {
            Err(Flaw::Unusable(id, cause)) => {
                let cause = if id == entity.id { cause } else { format!("#{id}: {cause}") };
                brep.add_face(Face::unreadable(cause).with_id(entity.id)).map_err(at(entity))
            }
            other => other,
        };
        self.face_colours.push(self.styles.colour(self.file, entity.id, false)?.or(colour));
        added
    }

    /// Adds the surfaces of a set as one shell, and its curves as one wire frame.
    fn set(&mut self, set: Entity<'a>, items: &mut Vec<Item>) -> Result<()> {
        let (file, mut faces, mut wires) = (self.file, Vec::new(), Vec::<EdgeId>::new());
        for element in file.list(&mut set.attributes()?)? {
            let element = element?;
            let is = |word: &str| element.parts().any(|part| part.0.contains(word));
            let added = match element.name {
                // Points, and what has no ends, are there for construction.
                "LINE" | "PLANE" | "CYLINDRICAL_SURFACE" | "CONICAL_SURFACE" => continue,
                name if name.contains("POINT") || name.starts_with("AXIS") => continue,
                _ if !self.is_shown(element.id) => continue,
                "CONNECTED_EDGE_SET" => file
                    .list(&mut element.attributes()?)?
                    .try_for_each(|edge| self.topology.add_edge(edge?, &mut wires)),
                _ if is("SURFACE") && (element.name == "CURVE_BOUNDED_SURFACE" || !is("CURVE")) => {
                    let face = self.topology.bounded_surface(element);
                    self.add_face(element, face, None).map(|face| faces.push(face))
                }
                _ => self.topology.wire(element, 0).map(|edges| wires.extend(edges)),
            };
            match added {
                Err(Flaw::Unusable(..)) => self.skip("curves that cannot be read"),
                other => other?,
            }
        }
        if !faces.is_empty() {
            items.push(self.shell_item(set, &faces, Kind::Exact)?);
        }
        if !wires.is_empty() {
            let body = self.topology.brep.add_wires(&wires).map_err(at(set))?;
            items.push(self.item(set, body, Kind::Wires)?);
        }
        Ok(())
    }
}
