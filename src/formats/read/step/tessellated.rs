//! Faces that are given as triangles (ISO 10303-42, tessellated geometry, as AP242 uses it).

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::exchange::Exchange;
use super::parameters::{Entity, Parameters};
use super::{Flaw, Result, at};
use crate::geometry::Face;

/// Whether an entity of this type has triangles.
pub(super) fn is_triangulated(name: &str) -> bool {
    matches!(
        name.strip_prefix("COMPLEX_").unwrap_or(name),
        "TRIANGULATED_FACE" | "TRIANGULATED_SURFACE_SET"
    )
}

/// The lists of coordinates that have been read, which many faces may share.
#[derive(Default)]
pub(super) struct Tessellations(HashMap<u64, Vec<[f64; 3]>>);

impl Tessellations {
    pub fn face(&mut self, file: &Exchange, entity: Entity) -> Result<Face> {
        let mut attributes = entity.attributes()?;
        let list = attributes.reference()?;
        if let Entry::Vacant(unread) = self.0.entry(list) {
            let mut positions = file
                .get(list, entity.id)?
                .expect("COORDINATES_LIST", "coordinates")?
                .skipping(1)?;
            unread.insert(positions.each(Parameters::coordinates)?);
        }
        attributes = attributes.skipping(1)?;
        let normals = attributes.each(Parameters::coordinates)?;
        attributes = attributes.skipping(usize::from(entity.name.ends_with("FACE")))?;
        let indices = attributes.each(Parameters::count)?;
        let mut triangles = Vec::new();
        // A plain face's triangles are read as strips of one. A complex one has strips and then fans.
        for is_fan in
            [false, true].into_iter().take(1 + usize::from(entity.name.starts_with("COMPLEX")))
        {
            for run in attributes.each(|list| list.each(Parameters::count))? {
                let corners = run.array_windows().enumerate().map(|(index, &[a, b, c])| {
                    match (is_fan, index % 2) {
                        (true, _) => [run[0], b, c],
                        (false, 0) => [a, b, c],
                        (false, _) => [b, a, c],
                    }
                });
                triangles.extend(corners.filter(|[a, b, c]| a != b && b != c && c != a));
            }
        }
        // Only the points that the face uses are kept.
        let (mut numbers, mut positions, mut own_normals) =
            (HashMap::default(), Vec::new(), Vec::new());
        for corner in triangles.as_flattened_mut() {
            let (index, next) = ((*corner as usize).wrapping_sub(1), positions.len() as u32);
            *corner = *numbers.entry(index).or_insert(next);
            if *corner == next {
                let place = if indices.is_empty() {
                    Some(index)
                } else {
                    indices.get(index).map(|&it| (it as usize).wrapping_sub(1))
                };
                let position = place.and_then(|place| self.0[&list].get(place));
                positions.push(*position.ok_or_else(|| {
                    Flaw::unusable(entity.id, "a triangle names a point that it does not have")
                })?);
                own_normals.push(
                    normals
                        .get(if normals.len() == 1 { 0 } else { index })
                        .copied()
                        .unwrap_or_default(),
                );
            }
        }
        Face::from_triangles(&positions, &own_normals, &triangles).map_err(at(entity))
    }
}
