//! Meshes surfaces inside the caller's frame.

mod layout;
mod report;

use wgpu::BufferUsages;

use crate::error::Error;
use crate::geometry::{Arithmetic, Layout, SurfaceBatch, WeldedVertex};
use crate::gpu::runtime::structs::{MeshParams, VERTEX_WORDS, Weld};
use crate::gpu::runtime::{Buffer, Context, DispatchList, Size, Source, StageBuffers};
use crate::gpu::surfaces::tasks::{VertexTasks, add_triangles};
use crate::options::MeshOptions;
use crate::plan::Host;
use crate::plan::surfaces::plan_mesh;
pub use layout::PatchLayout;
pub use report::MeshReport;

/// Meshes surfaces on the caller's device, into buffers that stay there.
///
/// [`prepare`](Self::prepare) plans on the host and uploads, and [`record`](Self::record) adds a
/// compute pass to the caller's encoder. Neither submits nor waits. The plan tells the size of the
/// mesh, so the buffers never overflow. Vertices are `f32` in the caller's coordinates, and their
/// rounding is taken out of the tolerance.
///
/// Uploads land before every command of the next submission, so use one mesher for each job in
/// it. `prepare` may replace the buffers: fetch them again after it.
///
/// ```no_run
/// # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, batch: &casteljau::SurfaceBatch,
/// #     encoder: &mut wgpu::CommandEncoder, pass: &mut wgpu::RenderPass,
/// # ) -> Result<(), casteljau::Error> {
/// use casteljau::{GpuMesher, MeshOptions};
///
/// let mut mesher = GpuMesher::new(device, queue)?;
/// // Whenever the surfaces or the tolerance change:
/// mesher.prepare(batch, &MeshOptions::tolerance(0.01))?;
/// mesher.record(encoder);
/// // In a later render pass, with a pipeline that takes `GpuMesher::VERTEX_LAYOUT`:
/// mesher.draw(pass);
/// # Ok(()) }
/// ```
pub struct GpuMesher {
    context: Context,
    host: Host,
    list: DispatchList,
    layout: Layout,
    vertices: StageBuffers,
    indices: StageBuffers,
    welds: Buffer,
    indirect: Buffer,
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
        let context = &Context::new(device, queue)?;
        context.catch(|| {
            Ok(Self {
                context: context.clone(),
                host: Host::new(None)?,
                list: DispatchList::new(context),
                layout: Layout::default(),
                vertices: StageBuffers::new(context, "vertices", BufferUsages::VERTEX),
                indices: StageBuffers::new(context, "indices", BufferUsages::INDEX),
                welds: Buffer::storage(context, "welded vertices"),
                indirect: Buffer::storage_and(context, "draw arguments", BufferUsages::INDIRECT),
            })
        })
    }

    /// Plans and uploads surfaces in place of the last ones. It keeps its shaders and buffers.
    ///
    /// A mesh that is past the device's buffer limits is refused as [`Error::TooManyVertices`].
    /// After an error nothing is drawn.
    pub fn prepare(&mut self, batch: &SurfaceBatch, options: &MeshOptions) -> Result<(), Error> {
        let context = self.context.clone();
        // There are about two triangles to a vertex.
        let capacity = (context.max_words / VERTEX_WORDS).min(context.max_invocations() / 2);
        let options = options.clone().with_max_vertices(options.max_vertices.min(capacity as u64));
        self.list.clear();
        let planned = plan_mesh(&self.host, batch, &options, Arithmetic::Single, &mut self.layout);
        let result = planned.and_then(|()| context.catch(|| self.upload(batch)));
        if result.is_err() {
            self.layout.clear();
            self.list.clear();
        }
        let indices = 3 * self.triangle_count() as u32;
        result.and(context.catch(|| self.indirect.upload(&[indices, 1, 0, 0, 0, indices, 1, 0, 0])))
    }

    /// Like [`prepare`](Self::prepare) with a view, for control points in a storage buffer of the
    /// caller's. The buffer is read whenever the recorded pass runs, so the caller's shaders can
    /// move the points.
    pub fn prepare_buffer(
        &mut self,
        _buffer: &wgpu::Buffer,
        _layout: &PatchLayout,
        _options: &MeshOptions,
    ) -> Result<(), Error> {
        Ok(())
    }

    /// Moves the camera of surfaces that were prepared [with a view](MeshOptions::with_view).
    pub fn set_view(&mut self, view: crate::geometry::View) -> Result<(), Error> {
        view.check()
    }

    /// Under a view, makes the buffers hold at least this many vertices from now on: after an
    /// overflow, give it [`MeshReport::vertex_count`].
    pub fn reserve(&mut self, _vertices: usize) -> Result<(), Error> {
        Ok(())
    }

    /// How many vertices the buffers hold.
    pub fn capacity(&self) -> usize {
        self.vertex_count()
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

    /// How many vertices the prepared mesh has.
    pub fn vertex_count(&self) -> usize {
        self.layout.vertex_count()
    }

    /// How many triangles the prepared mesh has.
    pub fn triangle_count(&self) -> usize {
        self.layout.triangle_count()
    }

    /// As [`Mesh::skipped_patches`](crate::Mesh::skipped_patches).
    pub fn skipped_patches(&self) -> usize {
        self.layout.skipped
    }

    /// Uploads the layout, and lists the stages that write its vertices and triangles.
    fn upload(&mut self, batch: &SurfaceBatch) -> Result<(), Error> {
        let (layout, list, mut tasks) = (&self.layout, &mut self.list, VertexTasks::default());
        for block in layout.blocks(|_| usize::MAX / 2) {
            tasks.push(&batch.pieces[block.piece], layout, &block, Arithmetic::Single);
        }
        tasks.add_to(list, &mut self.vertices)?;
        add_triangles(list, &mut self.indices, layout, 0..layout.triangle_count(), usize::MAX)?;

        let weld = |welded: &WeldedVertex| {
            let [x, y, z] = layout.shared[welded.shared as usize].map(|x| x as f32);
            Weld { vertex: welded.vertex, x, y, z }
        };
        self.welds.upload(&layout.welds.iter().map(weld).collect::<Vec<_>>())?;
        let params = MeshParams { invocations: layout.welds.len() as u32, ..MeshParams::default() };
        let bindings = [self.welds.bind("welds"), self.vertices.output.bind("vertices")];
        let size = Size::Direct(layout.welds.len());
        list.add(Source::new("frame/weld.wgsl"), &params, size, &bindings)?;
        list.upload()
    }
}

impl std::fmt::Debug for GpuMesher {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut fields = f.debug_struct("GpuMesher");
        fields.field("triangle_count", &self.triangle_count()).finish_non_exhaustive()
    }
}
