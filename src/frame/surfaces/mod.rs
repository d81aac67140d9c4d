//! Meshes surfaces inside the caller's frame.
//!
//! Without a view the host plans the mesh, in `planned`. With one, `viewed` uploads a `scene` once,
//! and the shaders that `stages` lists plan each frame.

pub(crate) mod fixed;
mod launches;
mod layout;
mod planned;
mod read_back;
mod report;
mod scene;
mod seams;
pub(crate) mod sources;
mod stages;
mod viewed;

use wgpu::BufferUsages;

use crate::error::Error;
use crate::geometry::{Layout, SurfaceBatch, View};
use crate::gpu::camera::Camera;
use crate::gpu::runtime::structs::VERTEX_WORDS;
use crate::gpu::runtime::{Buffer, Context, DispatchList, StageBuffers};
use crate::options::MeshOptions;
use crate::plan::{Host, check_count, mesh_limit};
pub use layout::PatchLayout;
pub use report::MeshReport;
use stages::TileStages;
use viewed::Viewed;

/// Meshes surfaces on the caller's device, into buffers that stay there.
///
/// [`prepare`](Self::prepare) uploads, and [`record`](Self::record) adds a compute pass to the
/// caller's encoder. Neither submits nor waits. Vertices are `f32` in the caller's coordinates, and
/// their rounding is taken out of the tolerance.
///
/// With [a view](MeshOptions::with_view) the tolerance is in pixels, and the pass makes a new mesh of
/// what is in view each time it runs. What goes wrong there shows in the [`report`](Self::report).
/// Without one, `prepare` plans one mesh of everything on the host, which always fits.
///
/// Uploads land before every command of the next submission, so use one mesher for each job in
/// it. `prepare`, `prepare_buffer` and `reserve` may replace the buffers: fetch them again after.
///
/// A browser reports a device's error after the call that caused it. The next call or report gives
/// it, and so do all later ones, until a later `prepare` starts afresh, with nothing reserved.
///
/// ```no_run
/// # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, batch: &casteljau::SurfaceBatch,
/// #     encoder: &mut wgpu::CommandEncoder, pass: &mut wgpu::RenderPass, to_clip: glam::Mat4,
/// # ) -> Result<(), casteljau::Error> {
/// use casteljau::{GpuMesher, MeshOptions, View};
///
/// let view = View::new(to_clip.to_cols_array_2d(), [1920, 1080]);
/// let mut mesher = GpuMesher::new(device, queue)?;
/// mesher.prepare(batch, &MeshOptions::tolerance(0.5).with_view(view).with_budget(1_000_000))?;
/// // In each frame:
/// mesher.set_view(view)?;
/// mesher.record(encoder);
/// // In a later render pass, with a pipeline that takes `GpuMesher::VERTEX_LAYOUT`:
/// mesher.draw(pass);
/// # Ok(()) }
/// ```
pub struct GpuMesher {
    context: Context,
    list: DispatchList,
    vertices: StageBuffers,
    indices: StageBuffers,
    indirect: Buffer,
    skipped: usize,
    /// Without a view: the host's plan, which is otherwise empty.
    host: Host,
    layout: Layout,
    welds: Buffer,
    /// With a view: the stages, the job if there is one, and the vertices that the caller has reserved.
    stages: TileStages,
    viewed: Option<Viewed>,
    reserved: usize,
}

impl GpuMesher {
    /// A vertex: the position at location 0, the unit normal at 1, and the texture coordinates at 2.
    pub const VERTEX_LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: 4 * VERTEX_WORDS as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2],
    };

    /// The byte in [`indirect`](Self::indirect) of the arguments for `draw_indexed_indirect` that
    /// draw the triangle list.
    pub const DRAW_TRIANGLES: u64 = 0;

    /// The byte of the arguments for `draw_indirect` that draw a vertex for each index, for a
    /// shader that fetches them itself, as one that draws a wireframe does.
    pub const DRAW_CORNERS: u64 = 20;

    /// Fails if the device cannot run compute shaders with eight storage buffers.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self, Error> {
        Self::on(&Context::new(device, queue)?)
    }

    pub(crate) fn on(context: &Context) -> Result<Self, Error> {
        let context = &context.renewed();
        context.catch(|| {
            Ok(Self {
                context: context.clone(),
                list: DispatchList::new(context),
                vertices: StageBuffers::new(context, "vertices", BufferUsages::VERTEX),
                indices: StageBuffers::new(context, "indices", BufferUsages::INDEX),
                indirect: Buffer::storage_and(context, "draw arguments", BufferUsages::INDIRECT),
                skipped: 0,
                host: Host::new(None)?,
                layout: Layout::default(),
                welds: Buffer::storage(context, "welded vertices"),
                stages: TileStages::new(context),
                viewed: None,
                reserved: 0,
            })
        })
    }

    /// Uploads surfaces in place of the last ones. It keeps its shaders and buffers.
    ///
    /// Without a view, a mesh that is past the device's buffer limits is refused as
    /// [`Error::TooManyVertices`]. After an error nothing is drawn.
    pub fn prepare(&mut self, batch: &SurfaceBatch, options: &MeshOptions) -> Result<(), Error> {
        self.context.tell_late_error()?;
        self.recover()?;
        self.change(|this| match options.view {
            Some(_) => this.upload_batch(batch, options, None).map(drop),
            None => this.plan(batch, options),
        })
    }

    /// Like [`prepare`](Self::prepare) with a view, for control points in a storage buffer of the
    /// caller's. The buffer is read whenever the recorded pass runs, so the caller's shaders can
    /// move the points.
    pub fn prepare_buffer(
        &mut self,
        buffer: &wgpu::Buffer,
        layout: &PatchLayout,
        options: &MeshOptions,
    ) -> Result<(), Error> {
        self.context.tell_late_error()?;
        self.recover()?;
        self.change(|this| this.adopt_buffer(buffer, layout, options))
    }

    /// Moves the camera of surfaces that were prepared [with a view](MeshOptions::with_view). It is
    /// one small upload. After an error the camera stays where it was.
    pub fn set_view(&mut self, view: View) -> Result<(), Error> {
        let Some(viewed) = &self.viewed else {
            return Err(Error::argument("view", "can be set only for surfaces prepared with one"));
        };
        let camera = Camera::new(&view, viewed.tolerance)?;
        self.context.catch(|| self.stages.camera.upload(&[camera]))
    }

    /// Makes the buffers hold at least this many vertices under a view from now on: after an
    /// overflow, give it [`MeshReport::vertex_count`]. This does not raise a
    /// [budget](MeshOptions::with_budget).
    pub fn reserve(&mut self, vertices: usize) -> Result<(), Error> {
        let must_grow = |it: &Viewed| vertices > it.capacity.vertices && !it.capacity.is_budget;
        let Some(mut viewed) = self.viewed.filter(must_grow) else {
            self.reserved = self.reserved.max(vertices);
            return Ok(());
        };
        check_count(vertices as f64, viewed.capacity.limit as u64)?;
        viewed.capacity.vertices = vertices;
        let skipped = self.skipped;
        self.change(|this| this.set_up(viewed))?;
        (self.reserved, self.skipped) = (self.reserved.max(vertices), skipped);
        Ok(())
    }

    /// How many vertices a frame may have: under a view what the buffers hold, and else the mesh's.
    pub fn capacity(&self) -> usize {
        self.viewed.map_or(self.vertex_count(), |viewed| viewed.capacity.vertices)
    }

    /// Adds the work to `encoder`. The buffers keep its result until it runs again.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        self.record_timed(encoder, None);
    }

    /// Like [`record`](Self::record), with timestamps at the beginning and the end of its pass.
    pub fn record_timed(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites>,
    ) {
        self.list.record(encoder, timestamp_writes);
    }

    /// Draws the mesh with the pass's pipeline, which takes a triangle list of vertices from slot 0.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.vertices().slice(..));
        pass.set_index_buffer(self.indices().slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed_indirect(self.indirect(), Self::DRAW_TRIANGLES);
    }

    /// Eight `f32` for each vertex, as in [`VERTEX_LAYOUT`](Self::VERTEX_LAYOUT). It can be a
    /// vertex or storage buffer, or the source of a copy.
    pub fn vertices(&self) -> &wgpu::Buffer {
        &self.vertices.output.raw
    }

    /// Three `u32` for each triangle, counter-clockwise about the normal. It can be an index or
    /// storage buffer, or be copied.
    pub fn indices(&self) -> &wgpu::Buffer {
        &self.indices.output.raw
    }

    /// Draw arguments, at [`DRAW_TRIANGLES`](Self::DRAW_TRIANGLES) and
    /// [`DRAW_CORNERS`](Self::DRAW_CORNERS).
    pub fn indirect(&self) -> &wgpu::Buffer {
        &self.indirect.raw
    }

    /// How many vertices the prepared mesh has. Under a view it is 0: the report has the count.
    pub fn vertex_count(&self) -> usize {
        self.layout.vertex_count()
    }

    /// How many triangles the prepared mesh has. Under a view it is 0: the report has the count.
    pub fn triangle_count(&self) -> usize {
        self.layout.triangle_count()
    }

    /// As [`Mesh::skipped_patches`](crate::Mesh::skipped_patches).
    pub fn skipped_patches(&self) -> usize {
        self.skipped
    }

    /// The most vertices that the device and the options allow.
    fn max_capacity(&self, options: &MeshOptions) -> usize {
        // There are about two triangles to a vertex.
        let most = (self.context.max_words / VERTEX_WORDS).min(self.context.max_invocations() / 2);
        most.min(mesh_limit(options.max_vertices) as usize)
    }

    /// Replaces all buffers and shaders, if a browser has reported an error with one of them.
    fn recover(&mut self) -> Result<(), Error> {
        if self.context.is_spoiled() {
            *self = Self::on(&self.context)?;
        }
        Ok(())
    }

    /// Has `job` set the mesher up and list its dispatches. If that fails, it is left with nothing.
    fn change<R>(&mut self, job: impl FnOnce(&mut Self) -> Result<R, Error>) -> Result<R, Error> {
        let context = self.context.clone();
        self.clear();
        let result = context.catch(|| job(self).and_then(|it| self.list.upload().map(|()| it)));
        if result.is_err() {
            self.clear();
        }
        // Under a view, a shader writes the counts.
        let indices = 3 * self.triangle_count() as u32;
        let draws =
            context.catch(|| self.indirect.upload(&[indices, 1, 0, 0, 0, indices, 1, 0, 0]));
        result.and_then(|it| draws.map(|()| it))
    }

    fn clear(&mut self) {
        self.list.clear();
        self.layout.clear();
        (self.viewed, self.skipped) = (None, 0);
    }
}

impl std::fmt::Debug for GpuMesher {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = f.debug_struct("GpuMesher");
        fields.field("triangle_count", &self.triangle_count()).finish_non_exhaustive()
    }
}
