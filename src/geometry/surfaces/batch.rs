//! Many surfaces, as Bézier patches.

use super::patch::Patch;

/// Valid surfaces of any mix of degrees, to be made into one mesh.
///
/// Patches whose borders coincide are joined without cracks, within a surface and between
/// surfaces, so put everything that belongs together into one batch.
#[derive(Debug, Clone, Default)]
pub struct SurfaceBatch {
    pub(crate) pieces: Vec<BatchPatch>,
}

/// One patch of a batch, with the index of its surface and the part of that surface it covers.
#[derive(Debug, Clone)]
pub(crate) struct BatchPatch {
    pub patch: Patch,
    pub surface: usize,
    /// The texture coordinates at which the patch begins and ends, as `range[axis][end]`.
    pub range: [[f64; 2]; 2],
    /// The surface's own parameters there: the knots of a spline, or else 0 and 1.
    pub knots: [[f64; 2]; 2],
    /// The extent of the spline's control points that knot insertion blended into this patch, which
    /// scales its rounding error. Zero for a patch that was pushed as such.
    pub spread: f64,
}

impl BatchPatch {
    /// The texture coordinate at the patch's parameter `t` along `axis`.
    #[inline]
    pub fn texture(&self, axis: usize, t: f64) -> f32 {
        ((1.0 - t) * self.range[axis][0] + t * self.range[axis][1]) as f32
    }
}

impl SurfaceBatch {
    /// An empty batch.
    pub fn new() -> Self {
        Self::default()
    }

    /// Removes all surfaces.
    pub fn clear(&mut self) {
        self.pieces.clear();
    }

    /// How many surfaces were added.
    pub fn surface_count(&self) -> usize {
        self.pieces.last().map_or(0, |piece| piece.surface + 1)
    }

    /// How many Bézier patches there are. A NURBS surface has one for each pair of knot spans.
    pub fn patch_count(&self) -> usize {
        self.pieces.len()
    }

    /// Whether there is no surface.
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    /// The patches, in order.
    pub fn patches(&self) -> impl ExactSizeIterator<Item = &Patch> + Clone {
        self.pieces.iter().map(|piece| &piece.patch)
    }

    /// Adds a patch as a surface of its own.
    pub fn push(&mut self, patch: Patch) {
        let (surface, range) = (self.surface_count(), [[0.0, 1.0]; 2]);
        self.pieces.push(BatchPatch { patch, surface, range, knots: range, spread: 0.0 });
    }

    /// Adds the surfaces of another batch.
    pub fn append(&mut self, other: &Self) {
        let first = self.surface_count();
        let renumbered =
            |piece: &BatchPatch| BatchPatch { surface: first + piece.surface, ..piece.clone() };
        self.pieces.extend(other.pieces.iter().map(renumbered));
    }
}

impl FromIterator<Patch> for SurfaceBatch {
    fn from_iter<I: IntoIterator<Item = Patch>>(patches: I) -> Self {
        let mut batch = Self::new();
        patches.into_iter().for_each(|patch| batch.push(patch));
        batch
    }
}
