//! A device with its queue and limits, and the scopes that turn its failures into errors.

use std::sync::{Arc, OnceLock};

use super::late_errors::LateErrors;
use super::structs::WORKGROUP;
use crate::error::Error;
use crate::options::rates::adapter_label;

/// The workgroups in each row of a dispatch, as `shaders/include/grid.wgsl` folds it. Narrow rows
/// leave few idle workgroups in the last, and 65,535 of these hold about 2³⁰ invocations.
const ROW_WORKGROUPS: u32 = 256;

#[derive(Clone)]
pub(crate) struct Context {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// The most 32-bit words in one storage buffer.
    pub max_words: usize,
    /// The most workgroups in a row of a dispatch, and the most rows.
    pub grid: [u32; 2],
    /// A uniform must begin at a multiple of this many bytes in its buffer.
    pub uniform_alignment: usize,
    /// Why the device was lost, if it is this crate's own and was.
    lost: Arc<OnceLock<String>>,
    late: LateErrors,
}

impl Context {
    /// Refuses a device that cannot run the shaders.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self, Error> {
        let limits = device.limits();
        let bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size).min(1 << 31);
        let threads =
            limits.max_compute_invocations_per_workgroup.min(limits.max_compute_workgroup_size_x);
        let rows = limits.max_compute_workgroups_per_dimension.min(1 << 16);
        for (what, has, needed) in [
            ("invocations in a workgroup", threads.into(), WORKGROUP as u64),
            ("storage buffers in a shader", limits.max_storage_buffers_per_shader_stage.into(), 8),
            ("workgroups in a dispatch", rows.into(), 1),
            ("bytes in a buffer", bytes, 1024),
        ] {
            if has < needed {
                let name = adapter_label(&device.adapter_info());
                return Err(Error::Device(format!(
                    "{name} allows {has} {what}, and the shaders need {needed}"
                )));
            }
        }
        Ok(Self {
            device: device.clone(),
            queue: queue.clone(),
            max_words: (bytes / 16 * 4) as usize,
            grid: [rows.min(ROW_WORKGROUPS), rows],
            uniform_alignment: limits.min_uniform_buffer_offset_alignment as usize,
            lost: Arc::default(),
            late: LateErrors::default(),
        })
    }

    /// Opens a device of this crate's own, within WebGPU's default limits.
    pub(super) async fn on(adapter: &wgpu::Adapter) -> Result<Self, Error> {
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("casteljau"),
            required_limits: wgpu::Limits::default().or_worse_values_from(&adapter.limits()),
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await.map_err(|error| {
            Error::Device(format!("{}: {error}", adapter_label(&adapter.get_info())))
        })?;
        let context = Self::new(&device, &queue)?;
        let lost = Arc::clone(&context.lost);
        device.set_device_lost_callback(move |_, message| drop(lost.set(message)));
        Ok(context)
    }

    /// The most invocations in one dispatch.
    pub fn max_invocations(&self) -> usize {
        self.grid[0] as usize * self.grid[1] as usize * WORKGROUP
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        let descriptor = wgpu::CommandEncoderDescriptor { label: Some("casteljau") };
        self.device.create_command_encoder(&descriptor)
    }

    /// Catches the errors that wgpu would otherwise panic with, on this thread, while the result
    /// lives. The innermost scope comes first, as they must be closed.
    pub fn error_scope(&self) -> [wgpu::ErrorScopeGuard; 3] {
        use wgpu::ErrorFilter::{Internal, OutOfMemory, Validation};
        let mut scopes =
            [Validation, Internal, OutOfMemory].map(|kind| self.device.push_error_scope(kind));
        scopes.reverse();
        scopes
    }

    /// Does `work`, and gives the first thing that went wrong on the device, or else its result. A
    /// browser tells of an error only later: a further call gives it then, and [`settle`](Self::settle)
    /// waits for it.
    pub fn catch<R>(&self, work: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
        let (scopes, result) = (self.error_scope(), work());
        self.failure(self.close(scopes)).map_or(result, Err)
    }

    /// Waits until a browser has judged all work so far, and gives the first error that it has found.
    pub async fn settle(&self) -> Result<(), Error> {
        self.late.answered().await;
        self.failure(self.late.tell()).map_or(Ok(()), Err)
    }

    /// Whether a browser has reported an error late. What was made with this context is then unusable.
    pub fn is_spoiled(&self) -> bool {
        self.late.has_any()
    }

    /// Gives a late error that no call has given yet, so that an owner can be made anew without hiding it.
    pub fn tell_late_error(&self) -> Result<(), Error> {
        let untold = if self.late.is_told() { None } else { self.late.tell() };
        untold.map_or(Ok(()), |cause| Err(Error::Device(cause)))
    }

    /// The same device for a new owner, which shares no late error with the present one.
    pub fn renewed(&self) -> Self {
        Self { late: LateErrors::default(), ..self.clone() }
    }

    /// Closes the scopes, and gives the cause of the first error in them.
    #[cfg(not(target_arch = "wasm32"))]
    fn close(&self, scopes: [wgpu::ErrorScopeGuard; 3]) -> Option<String> {
        let errors = scopes.map(|scope| super::waiting::now(std::pin::pin!(scope.pop())).flatten());
        errors.into_iter().flatten().next().map(cause_of)
    }

    /// Closes the scopes, and gives the cause of the first error that earlier ones have had.
    #[cfg(target_arch = "wasm32")]
    fn close(&self, scopes: [wgpu::ErrorScopeGuard; 3]) -> Option<String> {
        // wgpu 30 panics on reading an internal error. The pipeline that had it is invalid, and
        // `Kernel::compile` turns that into an error of validation.
        let [memory, _internal, validation] = scopes.map(wgpu::ErrorScopeGuard::pop);
        self.late.expect(async { memory.await.or(validation.await).map(cause_of) });
        self.late.tell()
    }

    /// The error for what a scope has caught, or for a device that is lost.
    fn failure(&self, caught: Option<String>) -> Option<Error> {
        let lost = self.lost.get().filter(|_| caught.as_deref() != Some(NO_MEMORY));
        lost.map(|message| format!("the device was lost: {message}")).or(caught).map(Error::Device)
    }
}

const NO_MEMORY: &str = "it is out of memory";

fn cause_of(error: wgpu::Error) -> String {
    match error {
        wgpu::Error::OutOfMemory { .. } => NO_MEMORY.into(),
        _ => error.to_string().split_whitespace().collect::<Vec<_>>().join(" "),
    }
}
