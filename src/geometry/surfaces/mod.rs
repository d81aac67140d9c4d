//! Bézier patches and NURBS surfaces, batches of them and the meshes made from them.

mod batch;
mod bounds;
mod insertion;
pub(crate) mod layout;
pub(crate) mod mesh;
pub(crate) mod net;
mod nurbs;
mod nurbs_point;
mod patch;
pub(crate) mod rounding;
mod samples;

pub use batch::SurfaceBatch;
pub use mesh::{Mesh, MeshPart, MeshVecs};
pub use nurbs::NurbsSurface;
pub use patch::Patch;
pub use samples::SurfaceSamples;

pub(crate) use layout::{Block, Layout, PatchGrid, WeldedVertex};
pub(crate) use nurbs_point::{ORDERS, quotient_rule};
pub(crate) use {batch::BatchPatch, batch::Surface, rounding::Arithmetic};
