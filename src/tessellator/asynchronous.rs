//! The [`Tessellator`]'s calls that may wait for a GPU, as futures. The blocking calls run these.

use super::auto::Auto;
use super::backends::Backends;
use super::stream::{Stream, part_end};
use super::{Tessellator, refuse_budget};
use crate::cpu::Cpu;
use crate::error::Error;
use crate::geometry::{Batch, Mesh, Polylines, Samples, Scalar, SurfaceBatch};
use crate::gpu::runtime::Context;
use crate::options::{Backend, EvaluateOptions, FlattenOptions, MeshOptions, TessellatorOptions};
use crate::plan::curves::Job;

/// # Awaiting the GPU
///
/// These futures give the same results as the blocking calls, and work with any executor. Except in a
/// browser they are `Send`, and a helper thread polls the device while they wait. The host's share of a
/// job, which on the CPU back end is all of it, is done when the future is polled.
///
/// A future may be dropped at any time. The tessellator can then take other jobs, and a result that was
/// being written is empty.
///
/// ```
/// use casteljau::{Backend, Batch, FlattenOptions, Tessellator, TessellatorOptions};
///
/// async fn middle(batch: &Batch) -> Result<[f64; 2], casteljau::Error> {
///     let options = TessellatorOptions::default().with_backend(Backend::Gpu);
///     let mut tessellator = Tessellator::with_options_async(&options).await?;
///     let polylines = tessellator.flatten_async(batch, &FlattenOptions::segments(2)).await?;
///     Ok([polylines.points()[2], polylines.points()[3]])
/// }
/// # let mut batch = Batch::new(2)?;
/// # batch.push(&[[0.0, 0.0], [1.0, 2.0], [2.0, 0.0]])?;
/// # assert_eq!(pollster::block_on(middle(&batch))?, [1.0, 1.0]);
/// # Ok::<(), casteljau::Error>(())
/// ```
impl Tessellator {
    /// [`with_options`](Self::with_options), as a future.
    pub async fn with_options_async(options: &TessellatorOptions) -> Result<Self, Error> {
        let (cpu, name) = (Cpu::new(options.threads)?, options.adapter.as_deref());
        let gpu = match (options.backend, name) {
            (Backend::Cpu, _) | (Backend::Auto, None) => None,
            _ => Some(Box::pin(Context::open(name)).await?),
        };
        let auto = Auto::new(options.rates.clone());
        Ok(Self { backends: Backends { auto, ..Backends::new(options.backend, cpu, gpu) } })
    }

    /// [`flatten`](Self::flatten), as a future.
    pub async fn flatten_async(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
    ) -> Result<Polylines, Error> {
        let mut polylines = Polylines::new();
        self.flatten_into_async(batch, options, &mut polylines).await?;
        Ok(polylines)
    }

    /// [`flatten_into`](Self::flatten_into), as a future.
    #[inline]
    pub async fn flatten_into_async<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        let (backends, paths) = (&mut self.backends, 0..batch.path_count());
        if backends.try_short_job(batch, options, T::polylines(polylines)) {
            return Ok(());
        }
        polylines.reset(batch.dimension(), 0, options);
        refuse_budget(options.budget)?;
        if let Some(view) = options.view {
            let in_view = async {
                let (job, flattener) =
                    backends.plan_curves_in_view::<T>(batch, options, view).await?;
                job.flatten(flattener, polylines).await
            };
            return Box::pin(in_view).await;
        }
        let mut job = Job::new(batch, options);
        backends.plan_curves::<T>(&mut job)?;
        let processor = backends.choose(job.cost).await?;
        backends.flatten(&job, processor, paths, 0, T::polylines(polylines)).await
    }

    /// [`flatten_chunks`](Self::flatten_chunks), as a future.
    pub async fn flatten_chunks_async<T: Scalar, E: From<Error>>(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        mut take: impl FnMut(&mut Polylines<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (backends, mut stream) = (&mut self.backends, Stream::new(batch));
        refuse_budget(options.budget)?;
        if let Some(view) = options.view {
            let (job, flattener) = backends.plan_curves_in_view::<T>(batch, options, view).await?;
            while let Some((start, made, part)) = stream.next_part() {
                job.flatten_part(flattener, start, made, part).await?;
                stream.hand_on(&mut take)?;
            }
            return Ok(());
        }
        let mut job = Job::new(batch, options);
        backends.plan_curves::<T>(&mut job)?;
        let processor = backends.choose(job.cost).await?;
        while let Some((start, made, part)) = stream.next_part() {
            let paths = start..part_end(&job, processor, start);
            part.reset(batch.dimension(), start, options);
            backends.flatten(&job, processor, paths, made, T::polylines(part)).await?;
            stream.hand_on(&mut take)?;
        }
        Ok(())
    }

    /// [`evaluate`](Self::evaluate), as a future.
    pub async fn evaluate_async(
        &mut self,
        batch: &Batch,
        options: &EvaluateOptions<'_>,
    ) -> Result<Samples, Error> {
        let mut samples = Samples::new();
        self.evaluate_into_async(batch, options, &mut samples).await?;
        Ok(samples)
    }

    /// [`evaluate_into`](Self::evaluate_into), as a future.
    pub async fn evaluate_into_async<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &EvaluateOptions<'_>,
        samples: &mut Samples<T>,
    ) -> Result<(), Error> {
        self.backends.evaluate(batch, options, samples).await
    }

    /// [`mesh`](Self::mesh), as a future.
    pub async fn mesh_async(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
    ) -> Result<Mesh, Error> {
        let mut mesh = Mesh::new();
        self.mesh_into_async(batch, options, &mut mesh).await?;
        Ok(mesh)
    }

    /// [`mesh_into`](Self::mesh_into), as a future.
    pub async fn mesh_into_async(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        self.backends.mesh(batch, options, mesh).await
    }
}
