//! Options for meshing surfaces.

use super::MAX_VERTICES;
use crate::geometry::{SurfaceBatch, View};

/// What decides how fine a mesh is: one variant for each [`MeshOptions`] constructor.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum Density {
    /// `None` takes the tolerance from the size of the batch.
    Tolerance(Option<f64>),
    Segments(u64),
}

/// How [`Tessellator::mesh`](crate::Tessellator::mesh) turns surfaces into triangles.
///
/// The default keeps the [`default_tolerance`](Self::default_tolerance). Values are checked when
/// the options are used.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct MeshOptions {
    #[cfg_attr(feature = "serde", serde(rename = "mode"))]
    pub(crate) density: Density,
    pub(crate) max_vertices: u64,
    pub(crate) view: Option<View>,
    pub(crate) budget: Option<u64>,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            density: Density::Tolerance(None),
            max_vertices: MAX_VERTICES,
            view: None,
            budget: None,
        }
    }
}

impl MeshOptions {
    /// The default tolerance, as a share of the diagonal.
    pub(crate) const DEFAULT_SHARE: f64 = 1e-3;

    /// No point of a surface is further than `tolerance` from the mesh, nor the reverse.
    pub fn tolerance(tolerance: f64) -> Self {
        Self { density: Density::Tolerance(Some(tolerance)), ..Self::default() }
    }

    /// This many equal steps in u and in v on every Bézier patch or pair of knot spans.
    pub fn segments(segments: u64) -> Self {
        Self { density: Density::Segments(segments), ..Self::default() }
    }

    /// 10⁻³ of the diagonal of the batch's bounding box, or of 1 where that is zero.
    pub fn default_tolerance(batch: &SurfaceBatch) -> f64 {
        let diagonal = batch.bounds().map(|bounds| bounds.diagonal());
        Self::DEFAULT_SHARE * diagonal.filter(|&diagonal| diagonal > 0.0).unwrap_or(1.0)
    }

    /// Keeps the tolerance in pixels under this camera, 0.5 unless one is given. The shaders then do
    /// all the work, and leave out what is out of view. In a frame,
    /// [`GpuMesher::set_view`](crate::GpuMesher::set_view) moves the camera.
    #[must_use]
    pub fn with_view(self, view: View) -> Self {
        Self { view: Some(view), ..self }
    }

    /// Gives a [`GpuMesher`](crate::GpuMesher) under a [view](Self::with_view) buffers for this many
    /// vertices. A frame that needs more is drawn whole but coarser, and its report
    /// [says by how much](crate::MeshReport::coarsening). A [`Tessellator`](crate::Tessellator)
    /// always keeps the tolerance, so it refuses a budget.
    #[must_use]
    pub fn with_budget(self, vertices: u64) -> Self {
        Self { budget: Some(vertices), ..self }
    }

    /// Refuses a job of more vertices than this before it takes their memory. The default is
    /// 500 million; indices have 32 bits, so no mesh has more than 2³² − 1.
    #[must_use]
    pub fn with_max_vertices(self, max_vertices: u64) -> Self {
        Self { max_vertices, ..self }
    }
}
