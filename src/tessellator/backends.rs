//! Chooses the back end of a job, and finishes on the CPU what the GPU of `Auto` fails at.

use super::auto::{Auto, Choice};
use crate::cpu::Cpu;
use crate::error::Error;
use crate::frame::{GpuFlattener, GpuMesher};
use crate::gpu::runtime::{Context, check_may_wait};
use crate::gpu::{Gpu, adapters_async};
use crate::options::Backend;
use crate::plan::Cost;

/// The back end that was chosen for one job.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Processor {
    Cpu,
    Gpu,
}

/// The back ends that one job works with. Without a GPU, the CPU evaluates.
pub(crate) struct Engine<'a> {
    pub cpu: &'a mut Cpu,
    pub gpu: Option<&'a mut Gpu>,
}

/// What is known of the machine's GPU.
pub(crate) enum GpuState {
    NotSought,
    Absent,
    Open(Box<Gpu>),
    /// It did not open, or failed during a job.
    Failed(Error),
}

pub(crate) struct Backends {
    pub policy: Backend,
    pub auto: Auto,
    pub cpu: Cpu,
    pub gpu: GpuState,
    /// The device that has done jobs under a camera, and its adapter.
    pub for_views: Option<(Context, wgpu::AdapterInfo)>,
    /// What flattens curves on that device.
    pub flattener: Option<Box<GpuFlattener>>,
    /// What has meshed under a camera on that device.
    pub mesher: Option<Box<GpuMesher>>,
    /// Where the last job ended.
    pub last: Processor,
    /// The cost of the last job that a GPU was considered for.
    pub last_cost: Option<Cost>,
}

impl Backends {
    /// With a `gpu`, every job is done there.
    pub fn new(policy: Backend, cpu: Cpu, gpu: Option<Context>) -> Self {
        let (policy, gpu, last) = match gpu {
            Some(context) => (Backend::Gpu, GpuState::Open(Gpu::new(&context)), Processor::Gpu),
            None => (policy, GpuState::NotSought, Processor::Cpu),
        };
        Self {
            policy,
            auto: Auto::default(),
            cpu,
            gpu,
            for_views: None,
            flattener: None,
            mesher: None,
            last,
            last_cost: None,
        }
    }

    pub fn adapter(&self) -> Option<&wgpu::AdapterInfo> {
        if let GpuState::Open(gpu) = &self.gpu { Some(&gpu.adapter) } else { None }
    }

    pub fn has_hardware_gpu(&self) -> Option<bool> {
        match &self.gpu {
            GpuState::NotSought => self.auto.has_hardware,
            GpuState::Absent => Some(false),
            GpuState::Open(gpu) => Some(gpu.adapter.device_type != wgpu::DeviceType::Cpu),
            GpuState::Failed(_) => Some(true),
        }
    }

    pub fn gpu_failure(&self) -> Option<&Error> {
        if let GpuState::Failed(error) = &self.gpu { Some(error) } else { None }
    }

    /// The back end for a job of this cost. `Auto` gives a job without one to the CPU, and opens a
    /// GPU for the first job that would gain by it.
    #[inline]
    pub async fn choose(&mut self, cost: Option<Cost>) -> Result<Processor, Error> {
        if self.policy == Backend::Cpu {
            return Ok(Processor::Cpu);
        } else if self.policy == Backend::Auto && check_may_wait().is_err() {
            self.auto.skip();
            return Ok(Processor::Cpu);
        }
        check_may_wait()?;
        self.last_cost = cost;
        let wanted = loop {
            match self.wants_gpu(cost) {
                Some(wanted) => break wanted,
                None => self.auto.keep_rates_of(&Box::pin(adapters_async()).await),
            }
        };
        if wanted && matches!(self.gpu, GpuState::NotSought) {
            self.gpu = Box::pin(seek_gpu(&self.auto)).await;
        }
        Ok(if wanted && self.adapter().is_some() { Processor::Gpu } else { Processor::Cpu })
    }

    /// As [`Auto::wants_gpu`], under any policy but the CPU.
    #[inline]
    fn wants_gpu(&mut self, cost: Option<Cost>) -> Option<bool> {
        let open = if let GpuState::Open(gpu) = &self.gpu { Some(&gpu.adapter) } else { None };
        match self.policy {
            Backend::Auto => self.auto.wants_gpu(cost, || self.cpu.host.threads(), open),
            _ => Some(true),
        }
    }

    /// The device for a job under a camera, which only the shaders can do. For such a job `Auto`
    /// opens a software adapter too, but gives it no other job.
    pub async fn context_for_view(&mut self) -> Result<Context, Error> {
        let context = match (&self.gpu, &self.for_views) {
            _ if self.policy == Backend::Cpu => {
                return Err(Error::argument("view", "needs a GPU, but the back end is the CPU"));
            }
            _ if check_may_wait().is_err() => return Err(Error::WouldBlock),
            (GpuState::Failed(error), _) => return Err(error.clone()),
            (_, Some((context, _))) => context.clone(),
            (GpuState::Open(gpu), _) => gpu.context().clone(),
            _ => Box::pin(Context::open(None)).await?,
        };
        self.for_views.get_or_insert_with(|| (context.clone(), context.device.adapter_info()));
        self.last = Processor::Gpu;
        self.auto.skip();
        Ok(context)
    }

    /// The back ends for a job on this processor. Once the GPU has been given up, that is the CPU.
    #[inline]
    pub fn engine(&mut self, processor: Processor) -> Engine<'_> {
        let gpu = match (processor, &mut self.gpu) {
            (Processor::Gpu, GpuState::Open(gpu)) => Some(gpu.recovered()),
            _ => None,
        };
        self.last = if gpu.is_some() { Processor::Gpu } else { Processor::Cpu };
        Engine { cpu: &mut self.cpu, gpu }
    }

    /// Gives the GPU up if `Auto` chose it and `error` is the device's. The job is then to be done
    /// afresh with another [`engine`](Self::engine). Any other error is returned.
    #[cold]
    pub fn fall_back(&mut self, error: Error) -> Result<(), Error> {
        if (self.policy, self.last) != (Backend::Auto, Processor::Gpu)
            || !matches!(error, Error::Device(_))
        {
            return Err(error);
        }
        // Dropping a device waits for it without a time limit, and this one may hang.
        std::mem::forget(std::mem::replace(&mut self.gpu, GpuState::Failed(error)));
        Ok(())
    }
}

/// Opens the adapter that `auto` has chosen by its rates, or else the best hardware.
async fn seek_gpu(auto: &Auto) -> GpuState {
    let opened = match auto.choice() {
        Choice::Measured(rates) => Some(Context::open(Some(rates.adapter())).await),
        _ if auto.has_hardware == Some(false) => None,
        _ => Context::open_hardware().await,
    };
    match opened {
        None => GpuState::Absent,
        Some(Ok(context)) => GpuState::Open(Gpu::new(&context)),
        Some(Err(error)) => GpuState::Failed(error),
    }
}
