//! Finds the machine's adapters, and opens the best one.

use wgpu::{Adapter, AdapterInfo, Backends, DeviceType};

use super::{Context, IN_BROWSER, check_may_wait};
use crate::error::Error;
use crate::options::rates::adapter_label;

const INSTALL: &str = if IN_BROWSER {
    "this browser has no WebGPU, or has it switched off, or the page came by neither https nor \
     localhost; the CPU back end needs none"
} else {
    "install your GPU's Vulkan, Metal or DirectX 12 driver, or the software one \
     (Debian and Ubuntu: `apt install mesa-vulkan-drivers`), or use the CPU back end"
};

/// The adapters that wgpu finds, the best first. `WGPU_BACKEND` narrows the graphics APIs.
///
/// A browser has only [`adapters_async`].
#[cfg(not(target_arch = "wasm32"))]
pub fn adapters() -> Vec<AdapterInfo> {
    pollster::block_on(adapters_async())
}

/// The adapters that wgpu finds, the best first, as a future. A browser shows one at most.
pub async fn adapters_async() -> Vec<AdapterInfo> {
    let (mut all, software) = find_primary(Backends::all()).await;
    all.extend(find(Backends::SECONDARY, software).await);
    all.iter().map(Adapter::get_info).collect()
}

/// The hardware and the software adapters of these graphics APIs, leaving out OpenGL. That is slow to
/// start, so it is not asked until the hardware of the other APIs has been passed over.
async fn find_primary(apis: Backends) -> (Vec<Adapter>, Vec<Adapter>) {
    find(apis & Backends::PRIMARY, Vec::new()).await.into_iter().partition(is_hardware)
}

/// The adapters of these graphics APIs and those `found` before, with all hardware before all software.
async fn find(apis: Backends, mut found: Vec<Adapter>) -> Vec<Adapter> {
    // Outside a window or a worker, as under Node, wgpu would panic.
    #[cfg(target_arch = "wasm32")]
    if ["Window", "WorkerGlobalScope"].iter().all(|&scope| {
        js_sys::Reflect::get(&js_sys::global(), &scope.into()).is_ok_and(|it| it.is_undefined())
    }) {
        return found;
    }
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends &= apis;
    let instance = wgpu::Instance::new(descriptor);
    if IN_BROWSER {
        // Without the preference, a laptop's browser gives the weaker of its two GPUs.
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        found.extend(instance.request_adapter(&options).await);
    } else {
        found.extend(instance.enumerate_adapters(apis).await);
    }
    found.sort_by_key(|adapter| match adapter.get_info().device_type {
        DeviceType::DiscreteGpu => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::VirtualGpu | DeviceType::Other => 2,
        DeviceType::Cpu => 3,
    });
    found
}

fn is_hardware(adapter: &Adapter) -> bool {
    adapter.get_info().device_type != DeviceType::Cpu
}

impl Context {
    /// Opens the best adapter whose name or graphics API holds `name`.
    pub async fn open(name: Option<&str>) -> Result<Self, Error> {
        check_may_wait()?;
        let part = name.unwrap_or_default().to_lowercase();
        let api = wgpu::Backend::ALL.into_iter().find(|api| api.to_str() == part);
        let wanted = |adapter: &Adapter| {
            api.is_some() || adapter_label(&adapter.get_info()).to_lowercase().contains(&part)
        };
        let apis = api.map_or(Backends::all(), Backends::from);
        if let Some(opened) = Self::open_best(apis, wanted).await {
            return opened;
        }
        let known: Vec<String> = adapters_async().await.iter().map(adapter_label).collect();
        Err(Error::NoAdapter(match name {
            Some(name) if !known.is_empty() => {
                format!("no adapter is called {name:?}; there are: {}", known.join(", "))
            }
            _ => format!("no GPU adapter was found: {INSTALL}"),
        }))
    }

    /// Opens the best hardware adapter. `None` says that there is none.
    pub async fn open_hardware() -> Option<Result<Self, Error>> {
        Self::open_best(Backends::all(), is_hardware).await
    }

    /// The best of the `wanted` adapters that opens, or else the error of the best.
    async fn open_best(
        apis: Backends,
        wanted: impl Fn(&Adapter) -> bool,
    ) -> Option<Result<Self, Error>> {
        let (mut candidates, software) = find_primary(apis).await;
        let (mut software, mut first_error) = (Some(software), None);
        loop {
            candidates.retain(&wanted);
            for adapter in &candidates {
                match Self::on(adapter).await {
                    Ok(context) => return Some(Ok(context)),
                    Err(error) => _ = first_error.get_or_insert(error),
                }
            }
            let Some(software) = software.take() else { return first_error.map(Err) };
            candidates = find(apis & Backends::SECONDARY, software).await;
        }
    }
}
