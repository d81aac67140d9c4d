//! Refuses jobs that are too large, before they take any memory.

use crate::error::Error;
use crate::geometry::{IS_32_BIT, Scalar};

/// Lowers the caller's limit on 32 bits, so that a count times the words of a vertex cannot wrap.
#[inline]
pub(crate) fn vertex_limit(limit: u64) -> u64 {
    if IS_32_BIT { limit.min(usize::MAX as u64 / 64) } else { limit }
}

/// Lowers the caller's limit to what a mesh can index. On 32 bits it is what leaves room for both
/// the mesh, of 68 bytes a vertex, and the search for its grids, of up to 40.
pub(crate) fn mesh_limit(limit: u64) -> u64 {
    limit.min(if IS_32_BIT { 1 << 24 } else { u32::MAX.into() })
}

/// On 32 bits, refuses work whose lists would not find so many bytes. It asks for them in one
/// piece, and gives them back.
#[inline]
pub(crate) fn check_memory(bytes: impl FnOnce() -> f64) -> Result<(), Error> {
    if IS_32_BIT {
        let (bytes, mut probe) = (bytes(), Vec::<u8>::new());
        let exhausted = |_| Error::Exhausted(format!("memory for {:.0} MB", bytes / 1e6));
        probe.try_reserve_exact(bytes as usize).map_err(exhausted)?;
        // The compiler may take an unused allocation to succeed.
        std::hint::black_box(probe);
    }
    Ok(())
}

/// Refuses more vertices than the limit, or than can be counted exactly.
pub(crate) fn check_count(vertices: f64, limit: u64) -> Result<(), Error> {
    let limit = vertex_limit(limit).min(1 << 48);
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
