//! The public calls that do a whole job. Each plans it, picks a back end, and runs it there.

mod asynchronous;
pub(crate) mod auto;
pub(crate) mod backends;
pub(crate) mod bench;
mod brep;
mod curves;
mod curves_in_view;
mod frenet;
#[cfg(not(target_arch = "wasm32"))]
mod interruptible;
mod short_job;
mod started;
mod stream;
mod surfaces;

use std::pin::pin;

use crate::cpu::Cpu;
use crate::error::Error;
use crate::geometry::{Batch, Mesh, NearestPoint, Point, Polylines, Samples, Scalar, SurfaceBatch};
use crate::gpu::runtime::{Context, IN_BROWSER, block_on};
use crate::options::{
    Backend, EvaluateOptions, FlattenOptions, MeshOptions, Rates, TessellatorOptions,
};
use crate::plan::curves::Subdivision;
use crate::plan::curves::nearest::checked_queries;
pub use auto::Choice;
use backends::{Backends, Processor};
#[cfg(not(target_arch = "wasm32"))]
pub use interruptible::InterruptiblePool;

/// Does whole jobs in one call, on the GPU or the CPU.
///
/// It keeps its device, its compiled shaders and its buffers, so use one for many jobs. A job
/// gives the same bytes again on the same back end, with any number of threads.
///
/// Each call that may wait for a GPU has a twin that can be awaited, such as
/// [`flatten_async`](Self::flatten_async). A browser cannot block, so there the plain calls keep to the
/// CPU: [`Backend::Auto`] takes that, and a job that needs the GPU fails with [`Error::WouldBlock`].
///
/// ```
/// use casteljau::{Batch, FlattenOptions, Tessellator};
///
/// let mut batch = Batch::new(2)?;
/// batch.push(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
/// let polylines = Tessellator::new()?.flatten(&batch, &FlattenOptions::segments(2))?;
/// assert_eq!(polylines.points(), [0.0, 0.0, 1.0, 2.625, 2.0, 0.0]);
/// # Ok::<(), casteljau::Error>(())
/// ```
pub struct Tessellator {
    pub(crate) backends: Backends,
}

impl Tessellator {
    /// With [`Backend::Auto`]. It opens no device until a job is large enough to gain by one.
    pub fn new() -> Result<Self, Error> {
        Self::with_options(&TessellatorOptions::default())
    }

    /// Fails if the options ask for a GPU and there is none.
    pub fn with_options(options: &TessellatorOptions) -> Result<Self, Error> {
        block_on(pin!(Self::with_options_async(options)))
    }

    /// Does every job on the caller's device, within that device's limits. It submits and waits;
    /// [`GpuFlattener`](crate::GpuFlattener) does neither.
    pub fn with_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self, Error> {
        let gpu = Context::new(device, queue)?;
        Ok(Self { backends: Backends::new(Backend::Gpu, Cpu::new(None)?, Some(gpu)) })
    }

    /// The adapter that did the last job, or `None` if the CPU did.
    pub fn adapter(&self) -> Option<&wgpu::AdapterInfo> {
        let for_views = self.backends.for_views.as_ref().map(|(_, adapter)| adapter);
        self.backends.adapter().or(for_views).filter(|_| self.backends.last == Processor::Gpu)
    }

    /// Whether it has found a hardware GPU, or `None` if it has had no reason to look. A GPU that
    /// was found counts even if it [failed](Self::gpu_failure).
    pub fn has_hardware_gpu(&self) -> Option<bool> {
        self.backends.has_hardware_gpu()
    }

    /// Why [`Backend::Auto`] has given up the GPU: it did not open, or it failed during a job. The
    /// CPU has finished that job and does all later ones, so show this as a warning.
    pub fn gpu_failure(&self) -> Option<&Error> {
        self.backends.gpu_failure()
    }

    /// What decided between the back ends for the last job.
    pub fn choice(&self) -> Choice<'_> {
        self.backends.auto.choice()
    }

    /// The [rates](TessellatorOptions::with_rates) that [`Backend::Auto`] ignores because their
    /// adapter has another driver now, so show these as a warning. It looks at the adapters only once
    /// a job is long enough.
    pub fn outdated_rates(&self) -> &[Rates] {
        &self.backends.auto.outdated
    }

    /// Turns each path of the batch into a polyline.
    ///
    /// A job [with a view](FlattenOptions::with_view) is done by the shaders, so it needs an adapter,
    /// if only a software one.
    pub fn flatten(&mut self, batch: &Batch, options: &FlattenOptions) -> Result<Polylines, Error> {
        let mut polylines = Polylines::new();
        self.flatten_into(batch, options, &mut polylines)?;
        Ok(polylines)
    }

    /// Like [`flatten`](Self::flatten), into a result of `f32` or `f64` whose memory is used again.
    /// After an error it is empty.
    ///
    /// Rounding to `f32` is taken out of the tolerance, and ends are the input's, rounded.
    #[inline]
    pub fn flatten_into<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        // The future begins with the same shortcut, but a short job is spared the making of it.
        if !IN_BROWSER && self.backends.try_short_job(batch, options, T::polylines(polylines)) {
            return Ok(());
        }
        self.block_on_flattening(batch, options, polylines)
    }

    #[inline(never)]
    fn block_on_flattening<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        polylines: &mut Polylines<T>,
    ) -> Result<(), Error> {
        block_on(pin!(self.flatten_into_async(batch, options, polylines)))
    }

    /// Like [`flatten`](Self::flatten), but hands the result to `take` in chunks of about a million
    /// vertices, in order, so that memory does not grow with it. To have enough curves, a GPU works on
    /// up to 16 chunks at a time. At a tolerance past the reach of `f32` it needs more memory still:
    /// all curves are then subdivided first.
    ///
    /// A chunk holds whole paths, so it is as long as the longest. There is at least one, even for
    /// an empty batch. The first error of either side ends the job.
    pub fn flatten_chunks<T: Scalar, E: From<Error>>(
        &mut self,
        batch: &Batch,
        options: &FlattenOptions,
        take: impl FnMut(&mut Polylines<T>) -> Result<(), E>,
    ) -> Result<(), E> {
        block_on(pin!(async { Ok(self.flatten_chunks_async(batch, options, take).await) }))?
    }

    /// The arc length of each path, to about 10⁻⁹ of it. It is measured on the CPU, in `f64`.
    pub fn lengths(&self, batch: &Batch) -> Result<Vec<f64>, Error> {
        let subdivision = Subdivision::of_ill_conditioned(batch)?;
        let pieces = subdivision.as_ref().map_or(batch, |pieces| &pieces.batch);
        let lengths = self.backends.cpu.host.arc_lengths(pieces);
        Ok((0..pieces.path_count())
            .map(|path| lengths[pieces.path_curves(path)].iter().sum())
            .collect())
    }

    /// For each of `points`, the nearest point on any path of the batch. It is found on the CPU's
    /// threads, in `f64`.
    ///
    /// The distance is the global minimum but for rounding. Of points that are equally near, one
    /// is given. Each call first builds a bounding hierarchy over the batch, so pass many points at
    /// once. Fails if there are points but no curve.
    ///
    /// ```
    /// use casteljau::{Batch, Tessellator};
    ///
    /// let mut batch = Batch::new(2)?;
    /// batch.push(&[(0, 0), (1, 2), (2, 0)])?;
    /// batch.push(&[(0, 5), (4, 5)])?;
    /// let nearest = Tessellator::new()?.nearest(&batch, &[(1.0, 2.0), (3.0, 4.5)])?;
    /// assert_eq!((nearest[0].path, nearest[0].distance), (0, 1.0));
    /// assert_eq!((nearest[1].path, nearest[1].parameter), (1, 0.75));
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn nearest<P: Point>(
        &self,
        batch: &Batch,
        points: &[P],
    ) -> Result<Vec<NearestPoint>, Error> {
        self.backends.cpu.host.nearest(batch, &checked_queries(points, batch.dimension())?)
    }

    /// Evaluates curves at given parameters. At t = 0 and 1 the points are the ends, bit for bit.
    ///
    /// ```
    /// use casteljau::{Batch, EvaluateOptions, Parameters, Tessellator};
    ///
    /// let mut batch = Batch::new(2)?;
    /// batch.push(&[[0.0, 0.0], [7.0, 4.0], [-5.0, 3.0], [2.0, 0.0]])?;
    /// let options = EvaluateOptions::new(Parameters::Pairs(&[(0, 0.5)])).with_derivatives(true);
    /// let samples = Tessellator::new()?.evaluate(&batch, &options)?;
    /// assert_eq!(samples.points(), [1.0, 2.625]);
    /// assert_eq!(samples.derivatives(), Some(&[-7.5, -0.75][..]));
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn evaluate(&mut self, batch: &Batch, options: &EvaluateOptions) -> Result<Samples, Error> {
        let mut samples = Samples::new();
        self.evaluate_into(batch, options, &mut samples)?;
        Ok(samples)
    }

    /// Like [`evaluate`](Self::evaluate), into a result of `f32` or `f64` whose memory is used
    /// again. After an error it is empty.
    pub fn evaluate_into<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &EvaluateOptions,
        samples: &mut Samples<T>,
    ) -> Result<(), Error> {
        block_on(pin!(self.evaluate_into_async(batch, options, samples)))
    }

    /// Like [`evaluate`](Self::evaluate), into memory of the caller's, such as an array of another library.
    /// The CPU does it, whatever the back end. `coordinates` must have exactly one place for each coordinate
    /// of each point, and the options may not ask for derivatives. After an error it is as it was.
    pub fn evaluate_into_slice<T: Scalar>(
        &mut self,
        batch: &Batch,
        options: &EvaluateOptions,
        coordinates: &mut [T],
    ) -> Result<(), Error> {
        self.backends.evaluate_into_slice(batch, options, coordinates)
    }

    /// Turns all surfaces of the batch into one mesh, without cracks where they meet.
    ///
    /// ```
    /// use casteljau::{MeshOptions, Patch, SurfaceBatch, Tessellator};
    ///
    /// let saddle = Patch::new([2, 2], &[[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 1]])?;
    /// let batch = SurfaceBatch::from_iter([saddle]);
    /// let mesh = Tessellator::new()?.mesh(&batch, &MeshOptions::segments(2))?;
    /// assert_eq!((mesh.vertex_count(), mesh.triangle_count()), (9, 8));
    /// assert_eq!(mesh.positions()[4], [0.5, 0.5, 0.25]);
    /// # Ok::<(), casteljau::Error>(())
    /// ```
    pub fn mesh(&mut self, batch: &SurfaceBatch, options: &MeshOptions) -> Result<Mesh, Error> {
        let mut mesh = Mesh::new();
        self.mesh_into(batch, options, &mut mesh)?;
        Ok(mesh)
    }

    /// Like [`mesh`](Self::mesh), into a result whose memory is used again. Planning still
    /// takes a little for each patch. After an error the result is empty.
    pub fn mesh_into(
        &mut self,
        batch: &SurfaceBatch,
        options: &MeshOptions,
        mesh: &mut Mesh,
    ) -> Result<(), Error> {
        block_on(pin!(self.mesh_into_async(batch, options, mesh)))
    }
}

fn refuse_budget(budget: Option<u64>) -> Result<(), Error> {
    let problem = "is for work in a frame; a Tessellator always keeps the tolerance";
    budget.map_or(Ok(()), |_| Err(Error::argument("budget", problem)))
}

impl std::fmt::Debug for Tessellator {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (backend, adapter) = (self.backends.policy, self.backends.adapter().map(|it| &it.name));
        let mut fields = f.debug_struct("Tessellator");
        fields.field("backend", &backend).field("adapter", &adapter).finish_non_exhaustive()
    }
}
