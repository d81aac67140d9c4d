//! The size of a job, and the estimate of whether it is done sooner on a GPU where nothing has been
//! measured. `forecast.rs` goes by measurements instead.

use crate::geometry::rounding::F32_FRACTION;
use crate::geometry::{Arithmetic, Batch, BatchPatch, Layout, PatchGrid, SurfaceBatch};
use crate::options::Workload;

/// Seconds for an interpolation on one CPU thread.
const INTERPOLATION: f64 = 1e-10;
/// Seconds to move a value over the bus, and into or out of the result.
const TRANSFER: f64 = 1.5e-9;
/// Seconds to open a device and compile shaders, and for a round trip to an open one.
const START: f64 = 0.2;
const ROUND_TRIP: f64 = 1e-3;

/// How many interpolations the recurrence of this degree takes for one coordinate of one point.
pub(crate) fn interpolations(degree: usize) -> f64 {
    (degree * (degree + 1) / 2) as f64
}

/// The size of a job, as far as it decides between the back ends.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cost {
    pub workload: Workload,
    /// The mean of [`interpolations`] over the degrees in the job.
    pub per_coordinate: f64,
    /// Interpolations of one coordinate.
    pub work: f64,
    /// `f32` values that a GPU would be sent or would send back.
    pub values: f64,
}

impl Cost {
    /// For vertices that each return `vectors` vectors.
    pub fn of_curves(batch: &Batch, vertices: f64, workload: Workload, vectors: f64) -> Self {
        // Placing a vertex by curvature, and certifying its segment, runs the recurrence too.
        let passes = if workload == Workload::Fewest { 5.0 } else { 1.0 };
        let each = batch.stats().work as f64 / batch.curve_count().max(1) as f64;
        let results = vertices * vectors * batch.dimension() as f64;
        Self {
            workload,
            per_coordinate: each / batch.dimension() as f64,
            work: each * vertices * passes,
            values: results + batch.coordinates().len() as f64,
        }
    }

    /// For the vertices and triangles of a layout. `None` if rounding in `f32` would take too much
    /// of its tolerance.
    pub fn of_mesh(batch: &SurfaceBatch, layout: &Layout) -> Option<Self> {
        let allowed = F32_FRACTION * layout.tolerance.unwrap_or(f64::INFINITY);
        // A row of vertices shares the recurrence in u.
        let work = |grid: &PatchGrid| {
            let [u, v] = batch.pieces[grid.piece].patch.degrees().map(|degree| degree as f64);
            let rows = grid.lines[0].len() as f64;
            3.0 * (v + 1.0) * (v * grid.vertices.len() as f64 + u * (u + 1.0) / 2.0 * rows)
        };
        let suits = |piece: &BatchPatch| {
            piece.suits(Arithmetic::Mixed) && piece.vertex_error(Arithmetic::Mixed) <= allowed
        };
        let in_v = |grid: &PatchGrid| {
            interpolations(batch.pieces[grid.piece].patch.degrees()[1]) * grid.vertices.len() as f64
        };
        batch.pieces.iter().all(suits).then(|| Self {
            workload: Workload::Mesh,
            per_coordinate: layout.grids.iter().map(in_v).sum::<f64>()
                / layout.vertex_count().max(1) as f64,
            work: layout.grids.iter().map(work).sum(),
            values: (8 * layout.vertex_count() + 3 * layout.triangle_count()) as f64,
        })
    }

    /// Whether the CPU would take longer than a GPU whose own work took no time. Counting the
    /// threads starts them, so that is left until one thread is known to be slower.
    ///
    /// From tables, the CPU is taken to make a value in less time than a GPU takes to send one.
    pub fn suits_gpu(self, threads: impl FnOnce() -> usize, device_is_open: bool) -> bool {
        let one_thread = self.work * INTERPOLATION;
        let gpu = if device_is_open { ROUND_TRIP } else { START } + self.values * TRANSFER;
        self.workload != Workload::Tabled && one_thread > gpu && one_thread > gpu * threads() as f64
    }
}
