//! Which representations make up each product's shape, and which are placed in which (ISO 10303-41, -43 and
//! -44, as the CAx-IF's "Recommended Practices" for assemblies use them).

use foldhash::{HashMap, HashSet};

use super::Result;
use super::exchange::Exchange;
use super::parameters::{Entity, Parameters};

/// Representations that are in one space, and belong together.
#[derive(Default)]
pub(super) struct Shape {
    /// The product's name, if it is a product's shape.
    pub name: String,
    pub representations: Vec<u64>,
    /// Representations of which only the mapped items count.
    pub occurrences: Vec<u64>,
}

/// A relationship that places one representation in another.
pub(super) struct Placement {
    pub id: u64,
    /// As the relationship has them.
    pub representations: [u64; 2],
    /// What maps the first to the second, if they are not in one space.
    pub transformation: Option<u64>,
    /// Which of the two is placed in the other.
    pub child: usize,
}

#[derive(Default)]
pub(super) struct Products {
    pub shapes: Vec<Shape>,
    /// By the representation in which they place another.
    pub placements: HashMap<u64, Vec<Placement>>,
    /// The names of the other files that are referred to.
    pub files: Vec<String>,
    shape_of: HashMap<u64, usize>,
    /// The representations that each is in one space with.
    links: HashMap<u64, Vec<u64>>,
}

/// Whether an entity's text may be that of one which [`Products::new`] needs.
fn may_be_structure(text: &[u8]) -> bool {
    match text {
        [b'(', rest @ ..] => rest.trim_ascii_start().starts_with(b"REPRESENTATION_REL"),
        _ => [
            &b"SHAPE_DEF"[..],
            b"SHAPE_REPRESENTATION_REL",
            b"CONTEXT_DEPENDENT_SH",
            b"DOCUMENT_FILE",
        ]
        .iter()
        .any(|it| text.starts_with(it)),
    }
}

/// What a shape's `definition` is the shape of: a product's definition, or an occurrence in an assembly.
fn owner<'a>(file: &'a Exchange, definition: Entity<'a>) -> Result<Option<Entity<'a>>> {
    let is_shape = matches!(definition.name, "PRODUCT_DEFINITION_SHAPE" | "PROPERTY_DEFINITION");
    is_shape.then(|| file.next(&mut definition.parameters().skipping(2)?)).transpose()
}

/// The definitions of the assembly and of the component, if `entity` is an occurrence.
fn occurrence(entity: Entity) -> Result<Option<[u64; 2]>> {
    let parameters = match entity.name {
        "" => entity.part("PRODUCT_DEFINITION_RELATIONSHIP"),
        name => name.contains("ASSEMBLY").then(|| entity.parameters()),
    };
    let Some(mut parameters) = parameters.map(|it| it.skipping(3)).transpose()? else {
        return Ok(None);
    };
    Ok(Some([parameters.reference()?, parameters.reference()?]))
}

/// The name, or else the id, of the product that has this `definition`.
fn product_name(file: &Exchange, definition: Entity) -> Result<String> {
    let formation = file.next(&mut definition.parameters().skipping(2)?)?;
    let mut product: Parameters = file.next(&mut formation.parameters().skipping(2)?)?.parameters();
    let (id, name) = (product.text()?, product.text()?);
    Ok(if name.is_empty() { id } else { name })
}

impl Products {
    pub fn new(file: &Exchange) -> Result<Self> {
        let (mut all, mut of_product) = (Self::default(), HashMap::<u64, usize>::default());
        let (mut relationships, mut uses, mut occurrences) =
            (Vec::new(), HashMap::default(), Vec::new());
        for entity in file.entities(may_be_structure) {
            let mut parameters = entity.parameters();
            match entity.name {
                "SHAPE_DEFINITION_REPRESENTATION" => {
                    let Some(owner) = owner(file, file.next(&mut parameters)?)? else { continue };
                    let Some(representation) = parameters.optional_reference()? else { continue };
                    if let Some([assembly, _]) = occurrence(owner)? {
                        occurrences.push((owner.id, assembly, representation));
                    } else if matches!(
                        owner.name,
                        "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"
                    ) {
                        let shape = *of_product.entry(owner.id).or_insert(
                            *all.shape_of.get(&representation).unwrap_or(&all.shapes.len()),
                        );
                        if shape == all.shapes.len() {
                            all.shapes.push(Shape {
                                name: product_name(file, owner)?,
                                ..Shape::default()
                            });
                        }
                        all.shapes[shape].representations.push(representation);
                        all.shape_of.entry(representation).or_insert(shape);
                    }
                }
                "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                    let (relationship, owner) =
                        (file.next(&mut parameters)?.id, owner(file, file.next(&mut parameters)?)?);
                    uses.extend(
                        owner
                            .map(|it| {
                                occurrence(it).map(|ends| Some((relationship, (it.id, ends?))))
                            })
                            .transpose()?
                            .flatten(),
                    );
                }
                "DOCUMENT_FILE" => all.files.push(parameters.text()?),
                _ if entity.part("SHAPE_REPRESENTATION_RELATIONSHIP").is_some() => {
                    relationships.push(entity)
                }
                _ => {}
            }
        }
        let mut placements = Vec::new();
        for entity in relationships {
            let mut parameters = entity
                .part("REPRESENTATION_RELATIONSHIP")
                .unwrap_or(entity.parameters())
                .skipping(2)?;
            let [Some(first), Some(second)] =
                [parameters.optional_reference()?, parameters.optional_reference()?]
            else {
                continue;
            };
            let transformation = entity
                .part("REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION")
                .map(|mut it| it.reference())
                .transpose()?;
            if transformation.is_some() || uses.contains_key(&entity.id) {
                placements.push(Placement {
                    id: entity.id,
                    representations: [first, second],
                    transformation,
                    child: 0,
                });
            } else {
                [(first, second), (second, first)]
                    .into_iter()
                    .for_each(|(from, to)| all.links.entry(from).or_default().push(to));
            }
        }
        let owned: HashSet<u64> = all.shape_of.keys().copied().collect();
        (0..all.shapes.len()).for_each(|shape| all.spread(shape, &owned));
        for mut placement in placements {
            // The component should come first, and in some files the assembly does.
            let [first, second] =
                placement.representations.map(|it| all.shape_of.get(&it).copied());
            placement.child = usize::from(
                match uses
                    .get(&placement.id)
                    .map(|it| it.1.map(|product| of_product.get(&product).copied()))
                {
                    Some([assembly, component]) => {
                        first != component && (first == assembly || second == component)
                    }
                    None => first.is_some() && second.is_none(),
                },
            );
            all.placements
                .entry(placement.representations[1 - placement.child])
                .or_default()
                .push(placement);
        }
        let placed: HashSet<u64> = uses.values().map(|it| it.0).collect();
        for (_, assembly, representation) in
            occurrences.into_iter().filter(|it| !placed.contains(&it.0))
        {
            of_product
                .get(&assembly)
                .into_iter()
                .for_each(|&shape| all.shapes[shape].occurrences.push(representation));
        }
        Ok(all)
    }

    /// Adds to a shape all that is linked to its representations, short of those that are `owned` by products.
    fn spread(&mut self, shape: usize, owned: &HashSet<u64>) {
        let own = &mut self.shapes[shape].representations;
        let (mut seen, mut done): (HashSet<u64>, _) = (own.iter().copied().collect(), 0);
        while let Some(&representation) = own.get(done) {
            // One that is linked to several products is a part of each, and leads no further the second time.
            if *self.shape_of.entry(representation).or_insert(shape) == shape {
                own.extend(
                    self.links
                        .get(&representation)
                        .into_iter()
                        .flatten()
                        .filter(|it| !owned.contains(it) && seen.insert(**it)),
                );
            }
            done += 1;
        }
    }

    /// The shape that a representation is a part of. One that is no product's becomes a shape now.
    pub fn shape(&mut self, representation: u64) -> usize {
        if !self.shape_of.contains_key(&representation) {
            self.shapes.push(Shape { representations: vec![representation], ..Shape::default() });
            self.spread(self.shapes.len() - 1, &HashSet::default());
        }
        self.shape_of[&representation]
    }
}
