//! Walks from the shapes that nothing places down to the bodies, and places a copy of each that it meets.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use glam::{DAffine3, DVec3};

use super::bodies::{Bodies, Item, Kind};
use super::exchange::Exchange;
use super::parameters::{Entity, Parameters};
use super::products::{Placement, Products};
use super::units::Units;
use super::{Flaw, Result};
use crate::formats::read::MAX_PIECES;
use crate::formats::{Colour, Label};
use crate::geometry::{BodyId, IS_32_BIT};

const MAX_DEPTH: usize = 256;

/// The most placed bodies, and placements on the way to them.
const MAX_COPIES: u64 = if IS_32_BIT { 1_000_000 } else { 10_000_000 };

/// A body in a shape.
struct Leaf {
    body: BodyId,
    /// The millimetres in its unit.
    unit: f64,
    label: Label,
}

/// A shape that is placed in another.
struct Child {
    shape: usize,
    /// In millimetres.
    map: DAffine3,
    colour: Option<Colour>,
    is_visible: bool,
}

#[derive(Default)]
struct Node {
    leaves: Vec<Leaf>,
    children: Vec<Child>,
    /// With all that is below it: its copies, their faces and wires, and its depth.
    totals: [u64; 3],
}

pub(super) struct Assembly<'a> {
    file: &'a Exchange,
    pub products: Products,
    pub bodies: Bodies<'a>,
    /// By shape. A node that is `None` is being read.
    nodes: HashMap<usize, Option<Rc<Node>>>,
    units: HashMap<u64, Units>,
    /// Whether a body's representation has no unit of length.
    pub lacks_unit: bool,
    /// For each placed body.
    pub labels: Vec<Label>,
}

impl<'a> Assembly<'a> {
    pub fn new(file: &'a Exchange) -> Result<Self> {
        let (nodes, units, labels) = Default::default();
        Ok(Self {
            file,
            products: Products::new(file)?,
            bodies: Bodies::new(file)?,
            nodes,
            units,
            lacks_unit: false,
            labels,
        })
    }

    /// Places all bodies, in millimetres.
    pub fn place_all(&mut self) -> Result<()> {
        (0..self.products.shapes.len()).try_for_each(|shape| self.node(shape, 0).map(drop))?;
        if self.nodes.values().flatten().all(|node| node.leaves.is_empty()) {
            // Without products, the representations of shapes stand for themselves.
            for entity in self.file.entities(|_| true).filter(|it| {
                it.name.ends_with("SHAPE_REPRESENTATION") && !it.name.starts_with("CONTEXT")
            }) {
                let shape = self.products.shape(entity.id);
                self.node(shape, 0)?;
            }
        }
        let placed: HashSet<usize> = self
            .nodes
            .values()
            .flatten()
            .flat_map(|node| &node.children)
            .map(|child| child.shape)
            .collect();
        let roots: Vec<usize> =
            (0..self.products.shapes.len()).filter(|shape| !placed.contains(shape)).collect();
        let mut totals = [0; 3];
        for &shape in &roots {
            let own = self.node(shape, 0)?.totals;
            totals = checked(
                [totals[0] + own[0], totals[1] + own[1], 0],
                self.products.shapes[shape].representations[0],
            )?;
        }
        roots.into_iter().try_for_each(|shape| self.place(shape, DAffine3::IDENTITY, None))
    }

    fn place(&mut self, shape: usize, map: DAffine3, colour: Option<Colour>) -> Result<()> {
        let node = self.node(shape, 0)?;
        for Leaf { body, unit, label } in &node.leaves {
            let placed = self
                .bodies
                .topology
                .brep
                .place(*body, map * DAffine3::from_scale(DVec3::splat(*unit)));
            placed.map_err(|fault| {
                Flaw::broken(self.products.shapes[shape].representations[0], fault)
            })?;
            self.labels.push(Label { colour: colour.or(label.colour), ..label.clone() });
        }
        node.children
            .iter()
            .filter(|child| child.is_visible)
            .try_for_each(|child| self.place(child.shape, map * child.map, colour.or(child.colour)))
    }

    /// The node of a shape that is `depth` placements down.
    fn node(&mut self, shape: usize, depth: usize) -> Result<Rc<Node>> {
        let id = self.products.shapes[shape].representations[0];
        match self.nodes.get(&shape) {
            Some(Some(node)) => return Ok(node.clone()),
            Some(None) => {
                return Err(Flaw::broken(
                    id,
                    "the assembly has a cycle: this shape is placed within itself",
                ));
            }
            None => checked([0, 0, depth as u64], id)?,
        };
        self.nodes.insert(shape, None);
        let mut node = self.read(shape)?;
        let size = |leaf: &Leaf| {
            let body = &self.bodies.topology.brep.bodies[leaf.body.index()];
            (body.faces.len() + body.wires.len()) as u64
        };
        node.totals = [node.leaves.len() as u64, node.leaves.iter().map(size).sum(), 0];
        for child in &node.children {
            let ([copies, faces, deepest], own) =
                (node.totals, self.node(child.shape, depth + 1)?.totals);
            node.totals =
                checked([copies + own[0] + 1, faces + own[1], deepest.max(own[2] + 1)], id)?;
        }
        let node = Rc::new(node);
        self.nodes.insert(shape, Some(node.clone()));
        Ok(node)
    }

    /// The list of a representation's items, and its units.
    fn representation(&mut self, id: u64, user: u64) -> Result<(Parameters<'a>, Units)> {
        let entity = self.file.get(id, user)?;
        let items = entity.part("REPRESENTATION").unwrap_or(entity.parameters()).skipping(1)?;
        let context = items.skipping(1)?.reference()?;
        if !self.units.contains_key(&context) {
            self.units.insert(context, self.file.units(self.file.get(context, id)?)?);
        }
        Ok((items, self.units[&context]))
    }

    /// A shape's own bodies, and what is placed in it.
    fn read(&mut self, shape: usize) -> Result<Node> {
        let (file, own) = (self.file, &self.products.shapes[shape]);
        let lists = [(&own.representations, true), (&own.occurrences, false)]
            .map(|(ids, is_own)| ids.iter().map(move |&id| (id, is_own)));
        let (lists, product): (Vec<_>, _) =
            (lists.into_iter().flatten().collect(), own.name.clone());
        let (mut node, mut mapped, mut found, mut seen) =
            (Node::default(), Vec::new(), Vec::new(), HashSet::default());
        for (id, is_own) in
            lists.into_iter().filter(|it| self.bodies.is_shown(it.0)).collect::<Vec<_>>()
        {
            let (mut items, units) = self.representation(id, id)?;
            let (unit, colour) =
                (units.length.unwrap_or(1.0), self.bodies.styles.colour(file, id, false)?);
            self.bodies.topology.geometry.angle = units.angle;
            for item in file
                .list(&mut items)?
                .filter(|item| item.as_ref().ok().is_none_or(|it| seen.insert(it.id)))
            {
                match item? {
                    item if item.name == "MAPPED_ITEM" => mapped.push(self.mapped(item, unit)?),
                    item if is_own => found.push((self.bodies.of(item)?, units.length, colour)),
                    _ => {}
                }
            }
            for placement in self.products.placements.remove(&id).into_iter().flatten() {
                node.children.push(self.related(&placement)?);
            }
        }
        // A component may be placed in both ways at once.
        let is_double = |own: &Child| {
            node.children
                .iter()
                .take(4096)
                .any(|it| it.shape == own.shape && it.map.abs_diff_eq(own.map, 1e-9))
        };
        mapped.retain(|own| !is_double(own));
        node.children.extend(mapped);

        let items = || {
            found.iter().flat_map(|(items, unit, colour)| {
                items.iter().map(move |item| (item, unit, colour))
            })
        };
        let has_exact = items().any(|(item, ..)| item.kind == Kind::Exact);
        let is_kept = |item: &Item| item.kind != Kind::Tessellated || !has_exact;
        let is_alone =
            items().filter(|(item, ..)| is_kept(item) && item.kind != Kind::Wires).count() == 1;
        for (item, unit, colour) in items().filter(|(item, ..)| is_kept(item)) {
            let names = if is_alone { [&product, &item.name] } else { [&item.name, &product] };
            let name = names
                .into_iter()
                .find(|name| !name.is_empty())
                .map_or_else(|| format!("body {}", item.body.index()), String::clone);
            let label = Label {
                name: Some(Arc::from(name)),
                colour: item.colour.or(*colour),
                ..Label::default()
            };
            node.leaves.push(Leaf { body: item.body, unit: unit.unwrap_or(1.0), label });
            self.lacks_unit |= unit.is_none();
        }
        Ok(node)
    }

    /// The child that a mapped item places, in a representation of this `unit`.
    fn mapped(&mut self, item: Entity<'a>, unit: f64) -> Result<Child> {
        let (file, mut attributes) = (self.file, item.attributes()?);
        let (source, target) = (file.next(&mut attributes)?, file.next(&mut attributes)?);
        let mut source = source.part("REPRESENTATION_MAP").ok_or_else(|| source.is_no("a map"))?;
        let (origin, representation) = (file.next(&mut source)?, source.reference()?);
        let own_unit = self.representation(representation, source.id)?.1.length.unwrap_or(1.0);
        let map =
            file.transformation(target, unit)? * file.transformation(origin, own_unit)?.inverse();
        let colour = self.bodies.styles.colour_of_placement(file, item.id)?;
        Ok(Child {
            shape: self.products.shape(representation),
            map,
            colour,
            is_visible: self.bodies.is_shown(item.id),
        })
    }

    /// The child that a relationship places.
    fn related(&mut self, placement: &Placement) -> Result<Child> {
        let (file, &Placement { id, representations: [first, second], transformation, child }) =
            (self.file, placement);
        let sides = [self.representation(first, id)?, self.representation(second, id)?];
        let units = sides.map(|side| side.1.length.unwrap_or(1.0));
        let map = match transformation.map(|it| file.get(it, id)).transpose()? {
            None => DAffine3::IDENTITY,
            Some(entity) if entity.name == "ITEM_DEFINED_TRANSFORMATION" => {
                let mut parameters = entity.parameters().skipping(2)?;
                let mut items = [file.next(&mut parameters)?, file.next(&mut parameters)?];
                // Each item should be of the representation in its place, and in some files it is of the other.
                let own = { sides[child].0 }.each(Parameters::reference)?;
                if own.contains(&items[1 - child].id) && !own.contains(&items[child].id) {
                    items.reverse();
                }
                file.transformation(items[1], units[1])?
                    * file.transformation(items[0], units[0])?.inverse()
            }
            Some(operator) => file.transformation(operator, units[1])?,
        };
        let (map, colour) = (
            if child == 0 { map } else { map.inverse() },
            self.bodies.styles.colour_of_placement(file, id)?,
        );
        Ok(Child {
            shape: self.products.shape([first, second][child]),
            map,
            colour,
            is_visible: self.bodies.is_shown(id),
        })
    }
}

/// Refuses copies, faces and a depth past their limits, which the shape `id` has come to.
fn checked(totals @ [copies, faces, depth]: [u64; 3], id: u64) -> Result<[u64; 3]> {
    let cause = match () {
        () if depth > MAX_DEPTH as u64 => {
            format!("the assembly is nested past the limit of {MAX_DEPTH}")
        }
        () if copies > MAX_COPIES => format!(
            "the assembly's copies are past the limit of {} million",
            MAX_COPIES / 1_000_000
        ),
        () if faces > MAX_PIECES => format!(
            "the assembly's copies are past the limit of {} million faces",
            MAX_PIECES / 1_000_000
        ),
        () => return Ok(totals),
    };
    Err(Flaw::broken(id, cause))
}
