//! Meshes a batch on either back end, and evaluates it on a grid.

use super::Tessellator;
use super::backends::{Backends, Engine, Processor};
use super::started::Unfinished;
use crate::error::{Error, try_grow};
use crate::frame::GpuMesher;
use crate::geometry::scalar::sealed::Typed;
use crate::geometry::{Arithmetic, Mesh, Scalar, SurfaceBatch, SurfaceSamples};
use crate::options::{Backend, GridOptions, MeshOptions};
use crate::plan::Cost;
use crate::plan::surfaces::plan_mesh;
use crate::plan::surfaces::sampling::GridJob;

impl Tessellator {
    /// Evaluates every surface of the batch at every pair of given values of u and of v.
    ///
    /// The CPU does it, in `f64`, whatever the back end: it computes a point in less time than a
    /// GPU takes to send one back. A knot belongs to the span that begins there, and the domain's
    /// end to the last span. At a clamped corner the point is the control point, bit for bit.
    ///
    /// ```
    /// use casteljau::{GridOptions, Patch, SurfaceBatch, Tessellator};
    ///
    /// let saddle = Patch::new([2, 2], &[[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]])?;
    /// let batch = SurfaceBatch::from_iter([saddle]);
    /// let options = GridOptions::new(&[0.0, 0.5], &[0.25, 0.5, 1.0]).with_derivatives(true);
    /// let grid = Tessellator::new()?.evaluate_grid(&batch, &options)?;
    /// assert_eq!(grid.counts(), [1, 2, 3]);
    /// assert_eq!(grid.points()[3], [0.5, 0.25, 0.125]);
    /// let [by_u, by_v] = grid.derivatives().expect("they were asked for");
    /// assert_eq!((by_u[3], by_v[3]), ([1.0, 0.0, 0.25], [0.0, 1.0, 0.5]));
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn evaluate_grid(
        &mut self,
        batch: &SurfaceBatch,
        options: &GridOptions,
    ) -> Result<SurfaceSamples, Error> {
        let mut samples = SurfaceSamples::new();
        self.evaluate_grid_into(batch, options, &mut samples)?;
        Ok(samples)
    }

    /// Like [`evaluate_grid`](Self::evaluate_grid), into a result of `f32` or `f64` whose memory is
    /// used again. After an error it is empty.
    pub fn evaluate_grid_into<T: Scalar>(
        &mut self,
        batch: &SurfaceBatch,
        options: &GridOptions,
        samples: &mut SurfaceSamples<T>,
    ) -> Result<(), Error> {
        let done = GridJob::new::<T>(batch, options).and_then(|job| {
            (samples.counts, samples.derivatives) = (job.counts(), options.derivatives);
            for (index, values) in samples.values.iter_mut().enumerate() {
                let wanted = index == 0 || options.derivatives;
                resize(values, if wanted { job.point_count() } else { 0 })?;
            }
            self.fill_grid(&job, samples.values.each_mut().map(Vec::as_mut_slice));
            Ok(())
        });
        done.inspect_err(|_| samples.clear())
    }

    /// Like [`evaluate_grid`](Self::evaluate_grid), into memory of the caller's, such as an array
    /// of another library. `points` must have exactly one place for each point, and the options
    /// may not ask for derivatives. After an error it is as it was.
    pub fn evaluate_grid_into_slice<T: Scalar>(
        &mut self,
        batch: &SurfaceBatch,
        options: &GridOptions,
        points: &mut [[T; 3]],
    ) -> Result<(), Error> {
        if options.derivatives {
            let problem = "do not fit a slice of points; use `evaluate_grid_into`";
            return Err(Error::argument("derivatives", problem));
        }
        let job = GridJob::new::<T>(batch, options)?;
        if points.len() != job.point_count() {
            let (room, [surfaces, u, v]) = (points.len(), job.counts());
            let problem = format!("has room for {room}, and the grid has {surfaces} × {u} × {v}");
            return Err(Error::argument("points", problem));
        }
        self.fill_grid(&job, [points, &mut [], &mut []]);
        Ok(())
    }

    fn fill_grid<T: Scalar>(&mut self, job: &GridJob, out: [&mut [[T; 3]]; 3]) {
        let out = match size_of::<T>() == size_of::<f32>() {
            true => Typed::F32(out.map(bytemuck::cast_slice_mut)),
            false => Typed::F64(out.map(bytemuck::cast_slice_mut)),
        };
        self.backends.cpu.evaluate_grid(job, out);
        self.backends.last = Processor::Cpu;
        self.backends.auto.skip();
    }
}

impl Backends {
    pub async fn mesh(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        let unfinished = Unfinished::new(mesh, Mesh::clear);
        let mesh = &mut *unfinished.result;
        super::refuse_budget(options.budget)?;
        if let Some(view) = options.view {
            let context = self.context_for_view().await?;
            let mesher = match &mut self.mesher {
                Some(mesher) => mesher,
                none => none.insert(Box::new(GpuMesher::on(&context)?)),
            };
            mesh.clear();
            Box::pin(mesher.mesh(batch, options, view, mesh)).await?;
        } else {
            (mesh.view, mesh.listed_parts) = (None, None);
            mesh.parameters.clear();
            mesh.arithmetic = arithmetic(self.policy == Backend::Gpu);
            plan_mesh(&self.cpu.host, batch, options, mesh.arithmetic, &mut mesh.layout)?;
            let processor = self.choose(Cost::of_mesh(batch, &mesh.layout)).await?;
            while let Err(error) = self.engine(processor).mesh(batch, options, mesh).await {
                self.fall_back(error)?;
            }
        }
        unfinished.keep();
        Ok(())
    }
}

impl Engine<'_> {
    /// Fills a mesh that has a layout.
    async fn mesh(
        self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        let Self { cpu, gpu } = self;
        // The cost is known only from a plan, and a plan holds only for its own arithmetic.
        if mesh.arithmetic != arithmetic(gpu.is_some()) {
            mesh.arithmetic = arithmetic(gpu.is_some());
            plan_mesh(&cpu.host, batch, options, mesh.arithmetic, &mut mesh.layout)?;
        }
        let vertices = mesh.layout.vertex_count();
        resize(&mut mesh.positions, vertices)?;
        resize(&mut mesh.normals, vertices)?;
        resize(&mut mesh.uvs, vertices)?;
        resize(&mut mesh.triangles, mesh.layout.triangle_count())?;
        match gpu {
            Some(gpu) => {
                Box::pin(gpu.mesh(batch, mesh)).await?;
                cpu.part_crowded_vertices(batch, mesh);
            }
            None => cpu.mesh(batch, mesh),
        }
        mesh.weld_vertices();
        Ok(())
    }
}

fn arithmetic(on_gpu: bool) -> Arithmetic {
    if on_gpu { Arithmetic::Mixed } else { Arithmetic::Double }
}

fn resize<T: Clone + Default>(values: &mut Vec<T>, length: usize) -> Result<(), Error> {
    values.truncate(length);
    try_grow(values, length)
}
