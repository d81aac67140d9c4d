//! Options for jobs, and for the tessellator that runs them.

mod brep;
mod curves;
mod grid;
pub(crate) mod rates;
mod surfaces;
mod view;

pub use brep::BrepOptions;
pub(crate) use curves::Mode;
pub use curves::{EvaluateOptions, FlattenOptions, Parameters, Strategy};
pub use grid::GridOptions;
pub use rates::Rates;
pub(crate) use rates::Workload;
pub(crate) use surfaces::Density;
pub use surfaces::MeshOptions;
pub(crate) use view::DEFAULT_PIXELS;

/// The most vertices that a job may make unless its options say otherwise.
pub(crate) const MAX_VERTICES: u64 = 500_000_000;

/// Where the work is done.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU where there is one and the job suits it, else the CPU. The choice is an
    /// estimate unless it has [rates](TessellatorOptions::with_rates). It depends on the threads and
    /// on earlier jobs, so for repeatable bytes name a back end.
    #[default]
    Auto,
    /// Any wgpu adapter, software ones too.
    Gpu,
    /// SIMD instructions chosen at run time, and threads.
    Cpu,
}

/// How a [`Tessellator`](crate::Tessellator) is set up.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TessellatorOptions {
    pub(crate) backend: Backend,
    pub(crate) adapter: Option<String>,
    pub(crate) threads: Option<usize>,
    pub(crate) rates: Vec<Rates>,
}

impl TessellatorOptions {
    /// Where the work is done.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Takes the best adapter whose name, or whose graphics API's name, holds this text in any
    /// letter case. [`Backend::Auto`] then acts as [`Backend::Gpu`]; [`Backend::Cpu`] ignores it.
    #[must_use]
    pub fn with_adapter(self, name: impl Into<String>) -> Self {
        Self { adapter: Some(name.into()), ..self }
    }

    /// How many threads the CPU works with. The default is rayon's global pool.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Has [`Backend::Auto`] go by these measured rates, in place of any earlier ones for their
    /// adapter. Call it once for each adapter. `Auto` takes no software adapter, whatever its rates.
    #[must_use]
    pub fn with_rates(mut self, rates: Rates) -> Self {
        self.rates.retain(|earlier| earlier.adapter() != rates.adapter());
        self.rates.push(rates);
        self
    }
}
