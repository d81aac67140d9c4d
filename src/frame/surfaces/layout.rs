//! How patches lie in the caller's buffer of control points.

use crate::error::Error;
use crate::geometry::fault::check_point_count;

/// Bézier patches whose control points are in a buffer of `f32`, given by their indices there.
///
/// Patches that name the same points along a border, in either direction, are joined without
/// cracks, and a border that names one point throughout is a pole. Coordinates must be within
/// ±10³⁰ and weights from 10⁻⁶ to 10⁶; a patch with other numbers is named in the
/// [`MeshReport`](super::MeshReport).
///
/// ```
/// // Two bilinear patches that share the border from point 2 to point 3.
/// let layout = casteljau::PatchLayout::new([2, 2], &[0, 1, 2, 3, 2, 3, 4, 5]).with_stride(16);
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatchLayout {
    /// For each call that added patches, their `counts` and their indices.
    runs: Vec<([usize; 2], Vec<u32>)>,
    pub(super) rational: bool,
    offset: u64,
    stride: Option<u64>,
}

impl PatchLayout {
    /// Polynomial patches with `counts` control points along u and along v, at least two each.
    /// `indices` names the points of one patch after another, v fastest. The points lie from the
    /// buffer's start, three numbers each.
    pub fn new(counts: [usize; 2], indices: &[u32]) -> Self {
        Self { runs: vec![(counts, indices.to_vec())], rational: false, offset: 0, stride: None }
    }

    /// Adds further patches, which may have other degrees.
    #[must_use]
    pub fn with_patches(mut self, counts: [usize; 2], indices: &[u32]) -> Self {
        self.runs.push((counts, indices.to_vec()));
        self
    }

    /// Whether each point's coordinates are followed by its weight. They are not multiplied by it.
    #[must_use]
    pub fn with_weights(self, rational: bool) -> Self {
        Self { rational, ..self }
    }

    /// The byte at which the first point begins, a multiple of 4.
    #[must_use]
    pub fn with_offset(self, offset: u64) -> Self {
        Self { offset, ..self }
    }

    /// The bytes from one point to the next, a multiple of 4: 16 for an `array<vec3f>`. By default
    /// there is no padding.
    #[must_use]
    pub fn with_stride(self, stride: u64) -> Self {
        Self { stride: Some(stride), ..self }
    }

    /// The counts and the indices of each patch.
    pub(super) fn patches(&self) -> impl Iterator<Item = ([usize; 2], &[u32])> {
        self.runs.iter().flat_map(|(counts, indices)| {
            indices.chunks_exact(counts[0] * counts[1]).map(|own| (*counts, own))
        })
    }

    /// Checks the layout against a buffer of which `size` bytes can be bound. Returns the word at
    /// which the points begin, and the words from one to the next.
    pub(super) fn check(&self, size: u64) -> Result<[u32; 2], Error> {
        let refused = |problem: String| Err(Error::argument("layout", problem));
        for (counts, indices) in &self.runs {
            counts.iter().try_for_each(|&count| check_point_count(count))?;
            if counts.contains(&1) {
                return refused("needs at least two control points along u and along v".into());
            } else if !indices.len().is_multiple_of(counts[0] * counts[1]) {
                let ([u, v], given) = (counts, indices.len());
                return refused(format!("has {given} indices for patches of {u} × {v} points"));
            }
        }
        let point = if self.rational { 16 } else { 12 };
        let (offset, stride) = (self.offset, self.stride.unwrap_or(point));
        if !offset.is_multiple_of(4) || !stride.is_multiple_of(4) || stride < point {
            return refused(format!(
                "needs an offset and a stride that are multiples of 4, the stride at least {point}"
            ));
        }
        if let Some(&last) = self.runs.iter().flat_map(|(_, indices)| indices).max() {
            let end =
                stride.saturating_mul(last.into()).saturating_add(offset).saturating_add(point);
            if end > size {
                return refused(format!("reaches byte {end}, but only {size} can be bound"));
            }
        }
        Ok([offset, stride].map(|bytes| (bytes / 4) as u32))
    }
}
