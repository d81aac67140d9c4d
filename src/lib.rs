//! Tessellates Bézier and NURBS curves and surfaces on the GPU or the CPU, within a proven
//! tolerance: any degree up to 64, polynomial or rational.
//!
//! Put curves in a [`Batch`], and give that to a [`Tessellator`]:
//!
//! ```
//! use casteljau::{Batch, FlattenOptions, Tessellator};
//!
//! let mut batch = Batch::new(2)?;
//! batch.push(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
//! batch.push_rational(&[[1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[1.0, 1.0, 2.0])?;
//!
//! let polylines = Tessellator::new()?.flatten(&batch, &FlattenOptions::tolerance(0.01))?;
//! for polyline in polylines.iter() {
//!     let (points, _) = polyline.points.as_chunks::<2>();
//!     println!("path {}: {points:?}", polyline.path);
//! }
//! # Ok::<(), casteljau::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Describe curves | [`Batch`], with [`Nurbs`] and [`EllipticArc`]; [`Curve`] for a single one |
//! | Draw a curve through points | [`Nurbs::through`], [`Nurbs::catmull_rom`], [`Nurbs::hermite`] |
//! | Describe surfaces | [`SurfaceBatch`], with [`Patch`] and [`NurbsSurface`] |
//! | Get polylines | [`Tessellator::flatten`], or [`flatten_chunks`](Tessellator::flatten_chunks) in bounded memory |
//! | Get lines and circular arcs, for a cutter | [`fit_arcs`] |
//! | Get points and derivatives | [`Tessellator::evaluate`] |
//! | Measure and cut paths | [`Tessellator::nearest`], [`Tessellator::lengths`], [`Batch::path_bounds`], [`Batch::split_path`] |
//! | Get a watertight mesh | [`Tessellator::mesh`] |
//! | Mesh solids and trimmed faces | [`Brep`], and [`Tessellator::mesh_brep`] |
//! | Evaluate surfaces on a grid | [`Tessellator::evaluate_grid`] |
//! | Check a result in `f64` | [`verify`], [`verify_samples`], [`verify_mesh`], [`verify_brep`] |
//! | Choose between GPU and CPU by measurement | [`Rates`] |
//! | Keep the vertices on your own device | [`GpuFlattener`], [`GpuMesher`] |
//! | Follow a camera, to a tolerance in pixels | [`View`], with [`MeshOptions::with_view`] or [`FlattenOptions::with_view`] |
//! | Await the GPU, as a browser must | [`Tessellator::flatten_async`] and the other calls that end in `_async` |
//! | Stop a long job | `InterruptiblePool`, outside a browser |
//! | Evaluate in your own shader | [`Wgsl`] |
//! | Read and write files | the `formats` module, a default feature |
//! | Store geometry, results and options | the `serde` feature |
//!
//! # Promises
//!
//! 1. Every point of the input is within the tolerance of the output, and the reverse, rounding
//!    included. Under a view that holds on the screen, for what is in view.
//! 2. Polylines start and end on the input's own points, and what meets there meets here.
//! 3. Order is kept, and a job gives the same bytes again on the same back end.
//! 4. Size and place do not matter, and a job past a device's limits is cut up unseen. Only a frame,
//!    and a mesh under a view, must fit the device's buffers.
//! 5. What cannot be done is refused with an [`Error`].
//!
//! The CPU's kernels crawl unoptimised. For debug builds, put this in your `Cargo.toml`:
//!
//! ```toml
//! [profile.dev.package.casteljau]
//! opt-level = 1
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[cfg(all(feature = "cli", not(target_arch = "wasm32")))]
mod command;
mod cpu;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod frame;
mod geometry;
mod gpu;
mod interrupt;
mod options;
mod plan;
mod reference;
mod simd;
mod tessellator;

#[cfg(all(feature = "cli", not(target_arch = "wasm32")))]
#[doc(hidden)]
pub use command::run_command;
pub use error::Error;
pub use frame::{CurveLayout, FrameReport, GpuFlattener, GpuMesher, MeshReport, PatchLayout};
pub use geometry::{
    Axes, Batch, BodyId, Bounds, Brep, BrepMesh, Curve, CurveError, EdgeCurve, EdgeId, EllipticArc,
    Face, FaceError, FaceId, FaceSurface, Fault, Instance, KnotSpacing, MAX_DEGREE, MAX_DIMENSION,
    Mesh, MeshPart, MeshVecs, NearestPoint, Nurbs, NurbsSurface, OwnedPolyline, Patch, PathElement,
    Point, Polyline, PolylineIter, Polylines, Samples, Scalar, SplineOptions, SurfaceBatch,
    SurfaceError, SurfaceSamples, Trim, VertexId, View,
};
#[cfg(not(target_arch = "wasm32"))]
pub use gpu::adapters;
pub use gpu::{Wgsl, adapters_async};
pub use options::{
    Backend, BrepOptions, EvaluateOptions, FlattenOptions, GridOptions, MeshOptions, Parameters,
    Rates, Strategy, TessellatorOptions,
};
pub use plan::curves::fit_arcs;
pub use reference::{Verification, verify, verify_brep, verify_mesh, verify_samples};
#[cfg(not(target_arch = "wasm32"))]
pub use tessellator::InterruptiblePool;
pub use tessellator::{Choice, Tessellator};
pub use {glam, wgpu};

// The command and the tests' helpers name the crate as any user does.
#[cfg(any(test, all(feature = "cli", not(target_arch = "wasm32"))))]
extern crate self as casteljau;

// These tests need private items.
#[cfg(test)]
#[path = "../tests/internal/mod.rs"]
mod internal_tests;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/curves.md")]
struct CurvesPage;

#[cfg(all(doctest, feature = "serde", feature = "formats"))]
#[doc = include_str!("../docs/serde.md")]
struct SerdePage;
