//! A face that is given as triangles.

use glam::DVec3;

use super::checked_point;
use crate::geometry::Fault;

#[derive(Debug, Clone, Default)]
pub(crate) struct Facets {
    pub positions: Vec<DVec3>,
    /// A unit normal for each position.
    pub normals: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

impl Facets {
    /// Checks the lists. A normal that is missing or zero is taken from the triangles at its vertex.
    pub fn new(
        positions: &[[f64; 3]],
        normals: &[[f64; 3]],
        triangles: &[[u32; 3]],
    ) -> Result<Self, Fault> {
        let positions =
            positions.iter().map(|point| checked_point(*point)).collect::<Result<Vec<_>, _>>()?;
        if !normals.is_empty() && normals.len() != positions.len() {
            return Err(Fault::ValueCount {
                values: "normals",
                points: positions.len(),
                found: normals.len(),
            });
        }
        if let Some(&index) =
            triangles.as_flattened().iter().find(|&&at| at as usize >= positions.len())
        {
            return Err(Fault::NoSuchItem { kind: "vertex", index: index as usize });
        }
        let mut sums = vec![DVec3::ZERO; positions.len()];
        for triangle in triangles {
            let [a, b, c] = triangle.map(|at| positions[at as usize]);
            triangle.iter().for_each(|&at| sums[at as usize] += (b - a).cross(c - a));
        }
        for (at, sum) in sums.iter_mut().enumerate() {
            let given = normals.get(at).and_then(|normal| DVec3::from(*normal).try_normalize());
            *sum = given.unwrap_or_else(|| sum.normalize_or(DVec3::Z));
        }
        Ok(Self { positions, normals: sums, triangles: triangles.into() })
    }
}
