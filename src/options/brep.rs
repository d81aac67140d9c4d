//! Options for meshing trimmed faces.

use super::MAX_VERTICES;

/// How [`Tessellator::mesh_brep`](crate::Tessellator::mesh_brep) turns faces into triangles.
///
/// The default tolerance is 10⁻³ of the diagonal of the box around all placed bodies. Values are checked
/// when the options are used.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct BrepOptions {
    pub(crate) tolerance: Option<f64>,
    pub(crate) angle: f64,
    pub(crate) keep_going: bool,
    pub(crate) max_vertices: u64,
}

impl Default for BrepOptions {
    fn default() -> Self {
        Self { tolerance: None, angle: 30.0, keep_going: false, max_vertices: MAX_VERTICES }
    }
}

impl BrepOptions {
    /// No point of a face or an edge is further than `tolerance` from the mesh, nor the reverse, but for
    /// the input's own [gap](crate::BrepMesh::gap).
    pub fn tolerance(tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..Self::default() }
    }

    /// Limits the turn between neighbouring segments of an edge, so that a small hole stays round. The
    /// default is 30 degrees, and more than 60 counts as 60.
    #[must_use]
    pub fn with_angle(self, degrees: f64) -> Self {
        Self { angle: degrees, ..self }
    }

    /// Whether a face that cannot be meshed is left out and [listed](crate::BrepMesh::failures), instead
    /// of failing the job.
    #[must_use]
    pub fn with_keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// Refuses a job whose placed bodies have more vertices than this. The default is 500 million. Counting
    /// each body once, no job has more than 50 million.
    #[must_use]
    pub fn with_max_vertices(self, max_vertices: u64) -> Self {
        Self { max_vertices, ..self }
    }
}
