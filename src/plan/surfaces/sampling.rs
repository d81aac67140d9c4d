//! Checks a job that evaluates surfaces on a grid of given parameters.

use crate::error::Error;
use crate::geometry::surfaces::Surface;
use crate::geometry::{BatchPatch, Scalar, SurfaceBatch};
use crate::options::GridOptions;
use crate::plan::{check_count, check_range};

/// Surfaces, and values of u and of v that are in the domain of each.
pub(crate) struct GridJob<'a> {
    pub surfaces: Vec<Surface<'a>>,
    pub parameters: [&'a [f64]; 2],
}

impl<'a> GridJob<'a> {
    /// Refuses too many points, parameters outside a domain, and points that `T` cannot hold.
    pub fn new<T: Scalar>(
        batch: &'a SurfaceBatch,
        options: &GridOptions<'a>,
    ) -> Result<Self, Error> {
        let [u, v] = options.parameters;
        let points = batch.surface_count() as f64 * u.len() as f64 * v.len() as f64;
        check_count(points, options.max_vertices)?;
        let surfaces: Vec<Surface> = batch.surfaces().collect();
        check_domains(&surfaces, 0, u)?;
        check_domains(&surfaces, 1, v)?;
        let reach =
            |piece: &BatchPatch| piece.patch.origin().abs().max_element() + piece.patch.radius;
        check_range::<T>(batch.pieces.iter().map(reach).fold(0.0, f64::max))?;
        Ok(Self { surfaces, parameters: [u, v] })
    }

    /// How many surfaces, values of u and values of v there are.
    pub fn counts(&self) -> [usize; 3] {
        [self.surfaces.len(), self.parameters[0].len(), self.parameters[1].len()]
    }

    pub fn point_count(&self) -> usize {
        // Without a point, the product of the other two counts has not been checked.
        self.counts().into_iter().fold(1, usize::wrapping_mul)
    }
}

/// Refuses the first of `values` that is outside the domain, along `axis`, of some surface.
fn check_domains(surfaces: &[Surface], axis: usize, values: &[f64]) -> Result<(), Error> {
    let domains = surfaces.iter().map(|surface| surface.domain()[axis].clone());
    let Some(common) =
        domains.clone().reduce(|a, b| a.start().max(*b.start())..=a.end().min(*b.end()))
    else {
        return Ok(());
    };
    let outside = values.iter().enumerate().find(|(_, value)| !common.contains(value));
    let refusal = outside.and_then(|(index, value)| {
        let (surface, domain) = domains.enumerate().find(|(_, it)| !it.contains(value))?;
        let (start, end) = domain.into_inner();
        Some(format!(
            "number {index} is {value:?}, outside the range of surface {surface}, {start:?} to {end:?}"
        ))
    });
    refusal.map_or(Ok(()), |problem| Err(Error::argument(["u", "v"][axis], problem)))
}
