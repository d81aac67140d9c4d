//! Measured times of one adapter against the CPU, as data. `tessellator/bench` measures them, and
//! `plan/cost.rs` predicts from them.

/// How long one adapter and this machine's CPU take over jobs of several kinds, degrees and sizes.
///
/// [`Rates::measure`] makes them, and [`TessellatorOptions::with_rates`](super::TessellatorOptions::with_rates)
/// has [`Backend::Auto`](super::Backend::Auto) go by them. They display as the table of
/// `casteljau bench`.
///
/// With the `serde` feature they can be kept from run to run. Deserializing refuses rates that
/// another version of this crate measured, so measure again if it fails.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(transparent))]
pub struct Rates(
    #[cfg_attr(feature = "serde", serde(deserialize_with = "checked"))] pub(crate) Measurements,
);

/// What [`Rates`] hold. Times are whole nanoseconds, so that rates are `Eq`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(crate) struct Measurements {
    /// The [`version`] that measured them.
    pub version: String,
    /// The adapter's name, with its graphics API in parentheses.
    pub adapter: String,
    pub driver: String,
    pub software: bool,
    pub threads: usize,
    /// Nanoseconds to find the adapter and open its device.
    pub open_ns: u64,
    /// In the order of their workloads, and then of their degrees.
    pub series: Vec<Series>,
}

/// Jobs whose times grow alike.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
pub(crate) enum Workload {
    /// Flattening to a tolerance, with either [`Strategy`](super::Strategy).
    Fewest,
    Fastest,
    /// Evaluating all curves at the same few parameters, which the CPU does from tables.
    Tabled,
    /// Evaluating curves at any other parameters.
    Evaluate,
    Mesh,
}

/// The times of one workload at one degree.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(crate) struct Series {
    pub workload: Workload,
    pub degree: usize,
    /// How many nanoseconds longer the GPU's first job took, mostly to compile its shaders.
    pub compile_ns: u64,
    /// One or more, from the smallest job to the largest.
    pub timings: Vec<Timing>,
}

/// One job on both back ends, warm, from the batch to the result in the host's memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(crate) struct Timing {
    pub vertices: u64,
    /// The job's size as it was planned: the values that a GPU is sent and sends back.
    pub values: u64,
    pub cpu_ns: u64,
    pub gpu_ns: u64,
}

impl Rates {
    /// The name of the adapter that was measured, with its graphics API in parentheses.
    pub fn adapter(&self) -> &str {
        &self.0.adapter
    }
}

impl Measurements {
    /// For an adapter, with no times yet.
    pub fn of(adapter: &wgpu::AdapterInfo, threads: usize) -> Self {
        Self {
            version: version(),
            adapter: adapter_label(adapter),
            driver: driver(adapter),
            software: adapter.device_type == wgpu::DeviceType::Cpu,
            threads,
            open_ns: 0,
            series: Vec::new(),
        }
    }

    /// Whether they were measured on this adapter, with any driver.
    pub fn name(&self, adapter: &wgpu::AdapterInfo) -> bool {
        self.adapter == adapter_label(adapter)
    }

    /// Whether they were measured on this adapter, with the driver that it has now.
    pub fn describe(&self, adapter: &wgpu::AdapterInfo) -> bool {
        self.name(adapter) && self.driver == driver(adapter)
    }
}

/// An adapter's name and graphics API. Browsers keep the name to themselves.
pub(crate) fn adapter_label(adapter: &wgpu::AdapterInfo) -> String {
    let name = if adapter.name.is_empty() { "unnamed adapter" } else { &adapter.name };
    format!("{name} ({})", adapter.backend)
}

fn driver(adapter: &wgpu::AdapterInfo) -> String {
    format!("{} {}", adapter.driver, adapter.driver_info).trim().into()
}

/// The crate's version. A debug build counts as another, since its CPU is far slower.
fn version() -> String {
    let build = if cfg!(debug_assertions) { " (debug)" } else { "" };
    format!("{}{build}", env!("CARGO_PKG_VERSION"))
}

/// Reads measurements, and refuses those of another version and those that cannot be true.
#[cfg(feature = "serde")]
fn checked<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Measurements, D::Error> {
    let read: Measurements = serde::Deserialize::deserialize(deserializer)?;
    let is_positive = |it: &Timing| ![it.vertices, it.values, it.cpu_ns, it.gpu_ns].contains(&0);
    let is_valid = |series: &Series| {
        (1..=crate::geometry::MAX_DEGREE).contains(&series.degree)
            && !series.timings.is_empty()
            && series.timings.iter().all(is_positive)
            && series.timings.is_sorted_by(|a, b| a.values < b.values)
    };
    let in_order = |a: &Series, b: &Series| (a.workload, a.degree) < (b.workload, b.degree);
    let cause = if read.version != version() {
        format!("the rates are from version {:?}, and this is {:?}", read.version, version())
    } else if read.threads == 0 || read.open_ns == 0 || !read.series.iter().all(is_valid) {
        "the rates have a time or a size that is missing, not positive or out of order".into()
    } else if read.series.is_empty() || !read.series.is_sorted_by(in_order) {
        "the rates have no jobs, or jobs that are out of order".into()
    } else {
        return Ok(read);
    };
    Err(serde::de::Error::custom(cause))
}
