//! Flattens curves inside the caller's frame.

mod budget;
mod input;
pub(crate) mod read_back;
mod report;
pub(crate) mod setup;
pub(crate) mod transform;

use glam::Mat4;
use wgpu::BufferUsages;

use super::texture::ControlTexture;
use crate::error::Error;
use crate::geometry::{Batch, View};
use crate::gpu::camera::Camera;
use crate::gpu::curves::stages::FlattenStages;
use crate::gpu::runtime::structs::{self, STATUS_VERTICES, STATUS_WORDS};
use crate::gpu::runtime::{Buffer, Context, DispatchList};
use crate::options::FlattenOptions;
pub use input::CurveLayout;
use input::{Input, Placement};
pub use report::FrameReport;
use transform::Transform;

/// Flattens curves on the caller's device, into buffers that stay there.
///
/// [`prepare`](Self::prepare) uploads curves, and [`record`](Self::record) adds a compute pass to
/// the caller's encoder. Neither submits nor waits. Vertices are `f32` in the caller's coordinates,
/// so ends are exact in `f32`. What goes wrong on the device shows in the [`report`](Self::report).
///
/// Uploads land before every command of the next submission, so use one flattener for each job in
/// it. A method that takes `&mut self` may replace the buffers: fetch them again after it.
///
/// A browser reports a device's error after the call that caused it. The next call or report gives
/// it, and so do all later ones, until a later `prepare` starts afresh, with nothing reserved.
///
/// ```no_run
/// # fn frame(device: &wgpu::Device, queue: &wgpu::Queue, batch: &casteljau::Batch,
/// #     encoder: &mut wgpu::CommandEncoder, pass: &mut wgpu::RenderPass,
/// #     to_pixels: glam::Mat4) -> Result<(), casteljau::Error> {
/// use casteljau::{FlattenOptions, GpuFlattener};
///
/// let mut flattener = GpuFlattener::new(device, queue)?;
/// flattener.prepare(batch, &FlattenOptions::tolerance(0.25))?;
/// // In each frame:
/// flattener.set_transform(to_pixels.to_cols_array_2d())?;
/// flattener.record(encoder);
/// // In a later render pass, with a line list pipeline:
/// flattener.draw(pass);
/// # Ok(()) }
/// ```
pub struct GpuFlattener {
    context: Context,
    list: DispatchList,
    stages: FlattenStages,
    control_points: ControlTexture,
    entries: Buffer,
    transform_uniform: Buffer,
    camera: Buffer,
    /// The arguments of the dispatches that count a frame again, if it is past its budget.
    gates: Buffer,
    vertices: Buffer,
    indices: Buffer,
    offsets: Buffer,
    indirect: Buffer,
    /// The status words of the frame that ran last. Unlike the stages' buffers, it is never replaced.
    status: Buffer,
    /// `None` until `prepare` succeeds, and after it fails.
    input: Option<Input>,
    transform: Mat4,
    /// How many vertices the caller has reserved, and how many the buffers hold.
    reserved: usize,
    capacity: usize,
}

impl GpuFlattener {
    /// The byte in [`indirect`](Self::indirect) of the arguments for `draw_indexed_indirect` that
    /// draw the segments as a line list.
    pub const DRAW_LINES: u64 = structs::DRAW_LINES as u64 * 4;

    /// The byte of the arguments for `draw_indirect` that draw each vertex once.
    pub const DRAW_POINTS: u64 = structs::DRAW_POINTS as u64 * 4;

    /// The byte of the arguments for `draw_indirect` that draw an instance of six vertices for each
    /// segment, to make wide or smooth lines of.
    pub const DRAW_QUADS: u64 = structs::DRAW_QUADS as u64 * 4;

    /// Fails if the device cannot run compute shaders with eight storage buffers.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self, Error> {
        Self::on(&Context::new(device, queue)?)
    }

    pub(crate) fn on(context: &Context) -> Result<Self, Error> {
        let (device, context) = (&context.device, &context.renewed());
        let uniform = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        let indices = BufferUsages::INDEX | BufferUsages::VERTEX;
        context.catch(|| {
            Ok(Self {
                context: context.clone(),
                list: DispatchList::new(context),
                stages: FlattenStages::new(context),
                control_points: ControlTexture::new(device, wgpu::TextureFormat::Rgba32Float),
                entries: Buffer::storage(context, "curve entries"),
                transform_uniform: Buffer::new(
                    context,
                    "transform",
                    uniform,
                    size_of::<Transform>() / 4,
                ),
                camera: Buffer::new(context, "camera", uniform, size_of::<Camera>() / 4),
                gates: Buffer::storage_and(context, "dispatch gates", BufferUsages::INDIRECT),
                vertices: Buffer::storage_and(context, "vertices", BufferUsages::VERTEX),
                indices: Buffer::storage_and(context, "indices", indices),
                offsets: Buffer::storage(context, "path offsets"),
                indirect: Buffer::storage_and(context, "draw arguments", BufferUsages::INDIRECT),
                status: Buffer::storage(context, "status words"),
                input: None,
                transform: Mat4::IDENTITY,
                reserved: 0,
                capacity: 0,
            })
        })
    }

    /// Uploads curves in place of the last ones. Call it again when control points change: it keeps
    /// its shaders and buffers.
    ///
    /// The options may ask for a tolerance or for segments, and for positions alone. With a view they
    /// must ask for a tolerance, and the curves have at most three dimensions. A batch that is past
    /// the device's buffer limits is refused, and so is a budget below one segment for each curve.
    /// After an error nothing is drawn. Whether `f32` can prove a tolerance depends on the transform
    /// or the view, so that shows in the report.
    pub fn prepare(&mut self, batch: &Batch, options: &FlattenOptions) -> Result<(), Error> {
        self.context.tell_late_error()?;
        self.recover()?;
        self.change(|this| this.upload_batch(batch, options))
    }

    /// Like [`prepare`](Self::prepare), for curves in a storage buffer of the caller's. Each is a
    /// path of its own. The buffer is read whenever the recorded pass runs, so the caller's shaders
    /// can move the points.
    pub fn prepare_buffer(
        &mut self,
        buffer: &wgpu::Buffer,
        layout: &CurveLayout,
        options: &FlattenOptions,
    ) -> Result<(), Error> {
        self.context.tell_late_error()?;
        self.recover()?;
        self.change(|this| this.adopt_buffer(buffer, layout, options))
    }

    /// Measures the tolerance after the matrix of these columns, so that it can be in pixels as the
    /// view zooms. The vertices themselves are not transformed.
    ///
    /// It acts on the first three coordinates; for 2D curves only the x and y that it gives count.
    /// It must be affine; for perspective, prepare the curves [with a view](FlattenOptions::with_view).
    /// Those ignore the transform, which is kept for the next curves that have none.
    pub fn set_transform(&mut self, columns: [[f32; 4]; 4]) -> Result<(), Error> {
        let transform = Mat4::from_cols_array_2d(&columns);
        if !transform.is_finite() || transform.row(3) != glam::Vec4::W {
            return Err(Error::argument("transform", "must be finite and affine"));
        }
        self.transform = transform;
        self.context.clone().catch(|| self.upload_transform())
    }

    /// Moves the camera of curves that were prepared [with a view](FlattenOptions::with_view). It is
    /// one small upload, whatever the scene. After an error the camera stays where it was.
    ///
    /// Fails if the curves were prepared without a view, which takes other shaders.
    pub fn set_view(&mut self, view: View) -> Result<(), Error> {
        let Some(Input { placement: Placement::Pixels(pixels, camera), host_error, .. }) =
            &mut self.input
        else {
            return Err(Error::argument(
                "view",
                "can be set only for curves that were prepared with one",
            ));
        };
        *camera = Camera::new(&view, *pixels)?;
        self.context.catch(|| self.camera.upload(&[camera.with_host_error(*host_error)]))
    }

    /// Makes the buffers hold at least this many vertices from now on: after an overflow, give it
    /// [`FrameReport::vertex_count`]. `prepare` starts with a guess for the transform of that time.
    /// This does not raise a [budget](FlattenOptions::with_budget).
    pub fn reserve(&mut self, vertices: usize) -> Result<(), Error> {
        if let Some(input) = &self.input {
            input.check_capacity(&self.context, vertices)?;
        }
        let before = self.reserved;
        self.reserved = before.max(vertices);
        match self.input.take_if(|_| vertices > self.capacity) {
            Some(input) => self.change(|_| Ok(input)).inspect_err(|_| self.reserved = before),
            None => Ok(()),
        }
    }

    /// How many vertices the buffers hold.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Adds the work to `encoder`.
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
        self.record_status(encoder);
    }

    /// Copies the status words of the recorded frame to where a report reads them.
    fn record_status(&self, encoder: &mut wgpu::CommandEncoder) {
        // No shader counts equal steps, so `prepare` has written their counts.
        let counted = self.input.as_ref().and_then(Input::known_counts).is_none();
        let words = if counted { STATUS_WORDS } else { STATUS_VERTICES };
        let (from, to) = (&self.stages.refinements.raw, &self.status.raw);
        encoder.copy_buffer_to_buffer(from, 0, to, 0, words as u64 * 4);
    }

    /// Draws the segments with the pass's pipeline, which takes a line list of vertices from slot 0.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(0, self.vertices().slice(..));
        pass.set_index_buffer(self.indices().slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed_indirect(self.indirect(), Self::DRAW_LINES);
    }

    /// The `f32` coordinates, vertex after vertex without padding, and path after path. It can be
    /// a vertex or storage buffer, or the source of a copy.
    pub fn vertices(&self) -> &wgpu::Buffer {
        &self.vertices.raw
    }

    /// Two `u32` for each segment. It can be an index, vertex or storage buffer, or be copied.
    pub fn indices(&self) -> &wgpu::Buffer {
        &self.indices.raw
    }

    /// A `u32` for each path, its first vertex, and then the number of vertices.
    pub fn offsets(&self) -> &wgpu::Buffer {
        &self.offsets.raw
    }

    /// Draw arguments, at [`DRAW_LINES`](Self::DRAW_LINES) and its like. After an overflow they
    /// draw nothing.
    pub fn indirect(&self) -> &wgpu::Buffer {
        &self.indirect.raw
    }

    /// Replaces all buffers and shaders, if a browser has reported an error with one of them.
    fn recover(&mut self) -> Result<(), Error> {
        if self.context.is_spoiled() {
            *self = Self { transform: self.transform, ..Self::on(&self.context)? };
        }
        Ok(())
    }

    /// Sets the flattener up for a new input. If that fails, it is left with no curves.
    fn change(
        &mut self,
        input: impl FnOnce(&mut Self) -> Result<Input, Error>,
    ) -> Result<(), Error> {
        let context = self.context.clone();
        let result = context.catch(|| input(self).and_then(|input| self.set_up(input)));
        if result.is_err() {
            self.input = None;
            self.list.clear();
            self.list.zero(&self.stages.refinements, STATUS_WORDS);
            let _ignored = context.error_scope();
            self.upload_paths(&[0])?;
        }
        result
    }
}

impl std::fmt::Debug for GpuFlattener {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("GpuFlattener").field("capacity", &self.capacity).finish_non_exhaustive()
    }
}
