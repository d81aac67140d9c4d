//! Refuses jobs that are too large, before they take any memory.

use crate::error::Error;
use crate::geometry::Scalar;

/// Refuses more vertices than the limit, or than can be counted exactly.
pub(crate) fn check_count(vertices: f64, limit: u64) -> Result<(), Error> {
    let limit = limit.min(1 << 48).min(usize::MAX as u64 / 64);
    if vertices <= limit as f64 { Ok(()) } else { Err(Error::TooManyVertices { limit }) }
}

/// Refuses coordinates that the result's type cannot hold.
#[inline]
pub(crate) fn check_range<T: Scalar>(max_coordinate: f64) -> Result<(), Error> {
    if max_coordinate <= T::LARGEST {
        return Ok(());
    }
    let problem = format!("reach {max_coordinate:e}, which is too large for f32");
    Err(Error::argument("coordinates", problem))
}
