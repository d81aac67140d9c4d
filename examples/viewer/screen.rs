//! The window, which in a browser is a canvas, its surface and the device.

use std::pin::pin;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use wgpu::CurrentSurfaceTexture as Current;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use crate::{IN_BROWSER, Result};

const NO_ADAPTER: &str = if IN_BROWSER {
    "the browser gives no WebGPU adapter that can draw"
} else {
    "no GPU adapter can draw to this display; install your GPU's driver, or the software one \
     (Debian and Ubuntu: `apt install mesa-vulkan-drivers`)"
};

/// How long to wait for a surface that gives no frame, and how often to renew a broken one.
const RETRY: Duration = Duration::from_millis(100);
const MOST_FAILURES: u32 = 50;

pub struct Screen {
    pub window: Arc<Window>,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub format: wgpu::TextureFormat,
    instance: wgpu::Instance,
    config: wgpu::SurfaceConfiguration,
    /// None until it is needed, and after it is lost.
    surface: Option<wgpu::Surface<'static>>,
    failures: u32,
    /// The device's errors, which would otherwise be panics.
    errors: Receiver<String>,
}

impl Screen {
    pub async fn new(window: Arc<Window>, display: OwnedDisplayHandle) -> Result<Self> {
        let instance = wgpu::Instance::new(
            wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(display)),
        );
        let surface = instance.create_surface(window.clone()).map_err(|_| NO_ADAPTER)?;
        let adapter = instance.request_adapter(&wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            compatible_surface: Some(&surface),
            ..Default::default()
        });
        let adapter = adapter.await.map_err(|_| NO_ADAPTER)?;
        let limits = wgpu::Limits::default().or_worse_values_from(&adapter.limits());
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: limits,
            ..Default::default()
        };
        let (device, queue) =
            adapter.request_device(&descriptor).await.map_err(|error| error.to_string())?;

        let (sender, errors) = channel();
        let (lost, watcher) = (sender.clone(), Arc::downgrade(&window));
        device.set_device_lost_callback(move |_, why| {
            drop(lost.send(format!("it is lost: {why}")));
            // A viewer at rest would not look.
            watcher.upgrade().inspect(|window| window.request_redraw());
        });
        device.on_uncaptured_error(Arc::new(move |error| drop(sender.send(error.to_string()))));

        let mut config = surface.get_default_config(&adapter, 1, 1).ok_or(NO_ADAPTER)?;
        // egui and the shaders here give colours that are encoded already.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        // The display's favourite comes first, and saves it a copy.
        let offered = surface.get_capabilities(&adapter).formats;
        let format = offered.into_iter().find(|format| plain.contains(format));
        let format = format.ok_or("the display takes no 8-bit colours")?;
        (config.format, config.present_mode) = (format, wgpu::PresentMode::AutoVsync);
        Ok(Self {
            window,
            device,
            queue,
            format,
            instance,
            config,
            surface: None,
            failures: 0,
            errors,
        })
    }

    /// The window's size in pixels, as far as a texture can be that large.
    pub fn size(&self) -> [u32; 2] {
        let size: [u32; 2] = self.window.inner_size().into();
        size.map(|side| side.min(self.device.limits().max_texture_dimension_2d))
    }

    /// Shows what `draw` makes, if the window can be seen. Both give the time until the next frame.
    pub fn present(&mut self, draw: impl FnOnce(&wgpu::Texture) -> Duration) -> Result<Duration> {
        if self.size().contains(&0) || self.window.is_minimized() == Some(true) {
            return Ok(RETRY);
        }
        // A surface can break while it is configured, which is no reason to stop.
        let scope = self.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let current = self.acquire();
        // A native device answers at once. A browser does not, and its canvas does not break.
        let fault = match pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(fault) => fault,
            Poll::Pending => None,
        };
        let (frame, is_stale) = match current? {
            Current::Success(frame) => (frame, false),
            Current::Suboptimal(frame) => (frame, true),
            Current::Timeout | Current::Occluded => return Ok(RETRY),
            Current::Outdated | Current::Lost | Current::Validation => {
                (self.surface, self.failures) = (None, self.failures + 1);
                if self.failures > MOST_FAILURES {
                    let cause = fault.map_or(String::new(), |fault| format!(": {fault}"));
                    return Err(format!("the window's surface cannot be restored{cause}").into());
                }
                return self.check().map(|()| RETRY);
            }
        };
        let pause = draw(&frame.texture);
        self.window.pre_present_notify();
        self.queue.present(frame);
        self.failures = 0;
        if is_stale {
            // No window has this width, so the next frame configures the surface again.
            self.config.width = 0;
        }
        self.check().map(|()| pause)
    }

    fn acquire(&mut self) -> Result<Current> {
        let [width, height] = self.size().map(|side| side.max(1));
        let is_ready =
            self.surface.is_some() && [width, height] == [self.config.width, self.config.height];
        let surface = match self.surface.take() {
            Some(surface) => surface,
            None => self.instance.create_surface(self.window.clone()).map_err(|e| e.to_string())?,
        };
        if !is_ready {
            (self.config.width, self.config.height) = (width, height);
            surface.configure(&self.device, &self.config);
        }
        Ok(self.surface.insert(surface).get_current_texture())
    }

    /// Fails if the device has.
    pub fn check(&self) -> Result<()> {
        self.errors
            .try_recv()
            .map_or(Ok(()), |error| Err(format!("the GPU failed: {error}").into()))
    }
}
