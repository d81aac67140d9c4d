//! `casteljau adapters`: what the shaders can run on.

use std::io::Write;

use casteljau::wgpu::DeviceType;

use super::failure::Failure;
use super::output::Target;
use super::report;

pub fn run() -> Result<(), Failure> {
    let adapters = casteljau::adapters();
    if adapters.is_empty() {
        report::line(
            "There is no adapter, so the CPU does all the work. Install the GPU's Vulkan driver; \
             on Debian and Ubuntu, mesa-vulkan-drivers also has a software one.",
        );
    }
    Target::Stdout.write(|out| {
        adapters.iter().try_for_each(|adapter| {
            let (name, kind) = (&adapter.name, kind(adapter.device_type));
            let driver = format!("{} {}", adapter.driver, adapter.driver_info);
            writeln!(out, "{name}\t{}\t{kind}\t{}", adapter.backend, driver.trim())
        })
    })
}

pub fn kind(device: DeviceType) -> &'static str {
    match device {
        DeviceType::DiscreteGpu => "discrete",
        DeviceType::IntegratedGpu => "integrated",
        DeviceType::VirtualGpu => "virtual",
        DeviceType::Cpu => "software",
        DeviceType::Other => "other",
    }
}
