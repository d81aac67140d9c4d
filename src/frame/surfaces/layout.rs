//! How patches lie in the caller's buffer of control points.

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
    pub(super) runs: Vec<([usize; 2], Vec<u32>)>,
    pub(super) rational: bool,
    pub(super) offset: u64,
    pub(super) stride: Option<u64>,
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
}
