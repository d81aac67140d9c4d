//! Many surfaces, as Bézier patches.

use std::ops::RangeInclusive;

use super::patch::Patch;

/// Valid surfaces of any mix of degrees, to be made into one mesh.
///
/// Patches whose borders coincide are joined without cracks, within a surface and between
/// surfaces, so put everything that belongs together into one batch.
#[derive(Debug, Clone, Default)]
pub struct SurfaceBatch {
    pub(crate) pieces: Vec<BatchPatch>,
    /// The memory of the patches that `push_nurbs` made. It is counted on 32 bits only.
    pub(crate) spline_bytes: u64,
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
    /// The memory that one with `counts` control points takes.
    pub fn bytes(counts: [usize; 2]) -> u64 {
        (size_of::<Self>() + counts[0] * counts[1] * size_of::<glam::DVec4>()) as u64
    }

    /// The texture coordinate at the patch's parameter `t` along `axis`.
    #[inline]
    pub fn texture(&self, axis: usize, t: f64) -> f32 {
        ((1.0 - t) * self.range[axis][0] + t * self.range[axis][1]) as f32
    }
}

/// One surface of a batch: a rectangle of patches of equal degrees, v fastest.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Surface<'a> {
    pub pieces: &'a [BatchPatch],
    /// How many patches, or knot spans, there are along v.
    pub columns: usize,
}

impl Surface<'_> {
    /// How many spans there are along `axis`.
    pub fn span_count(self, axis: usize) -> usize {
        if axis == 0 { self.pieces.len() / self.columns } else { self.columns }
    }

    /// The surface's parameters at the ends of a span along `axis`.
    #[inline]
    pub fn span(self, axis: usize, span: usize) -> [f64; 2] {
        self.pieces[span * [self.columns, 1][axis]].knots[axis]
    }

    /// The last span along `axis` that does not begin after `t`.
    pub fn find_span(self, axis: usize, t: f64) -> usize {
        let (mut low, mut high) = (0, self.span_count(axis));
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.span(axis, middle)[0] <= t { low = middle } else { high = middle }
        }
        low
    }

    pub fn domain(self) -> [RangeInclusive<f64>; 2] {
        let (first, last) = (&self.pieces[0], &self.pieces[self.pieces.len() - 1]);
        [0, 1].map(|axis| first.knots[axis][0]..=last.knots[axis][1])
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
        self.spline_bytes = 0;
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

    /// The valid ranges of u and of v of each surface, in order. A patch's are from 0 to 1.
    pub fn domains(&self) -> impl Iterator<Item = [RangeInclusive<f64>; 2]> {
        self.surfaces().map(Surface::domain)
    }

    pub(crate) fn surfaces(&self) -> impl Iterator<Item = Surface<'_>> {
        self.pieces.chunk_by(|a, b| a.surface == b.surface).map(|pieces| {
            let columns = pieces.partition_point(|piece| piece.knots[0] == pieces[0].knots[0]);
            Surface { pieces, columns }
        })
    }

    /// Adds a patch as a surface of its own.
    pub fn push(&mut self, patch: Patch) {
        let (surface, range) = (self.surface_count(), [[0.0, 1.0]; 2]);
        self.pieces.push(BatchPatch { patch, surface, range, knots: range, spread: 0.0 });
    }

    /// The surfaces with all coordinates multiplied by `factor`.
    #[cfg(feature = "formats")]
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self, crate::geometry::Fault> {
        let scaled = |piece: &BatchPatch| {
            let points =
                piece.patch.points.iter().map(|point| (factor * point.truncate()).extend(point.w));
            Ok(BatchPatch {
                patch: Patch::from_net(piece.patch.counts, points.collect())?,
                spread: factor * piece.spread,
                ..*piece
            })
        };
        Ok(Self { pieces: self.pieces.iter().map(scaled).collect::<Result<_, _>>()?, ..*self })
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
